//! The numerical helpers that the other crates share, against closed forms.

use heatlab_core::numeric::{Figure, cosine_terms, fraction, non_negative, positive, root};

#[test]
fn root_finds_closed_forms_and_jumps() {
    assert!((root(|x| Ok(x * x - 2.0), 0.0, 1e3, 1e-13).unwrap() - 2f64.sqrt()).abs() < 1e-12);
    assert!((root(|x| Ok(x.powi(9) - 1e-9), -1.0, 4.0, 1e-13).unwrap() - 0.1).abs() < 1e-12);
    let jump = |x: f64| Ok(if x < 0.3 { -1e-6 } else { 5.0 });
    assert!((root(jump, 0.0, 1.0, 1e-12).unwrap() - 0.3).abs() < 1e-11);
    assert!(root(|x| Ok(x + 1.0), 0.0, 1.0, 1e-9).is_err());
}

#[test]
fn cosine_terms_match_the_definition() {
    let values = [1.0, -2.0, 0.5, 4.0, 3.0];
    for (k, term) in cosine_terms(&values, 9).into_iter().enumerate() {
        let wave = |i: usize| (std::f64::consts::PI * k as f64 * (i as f64 + 0.5) / 5.0).cos();
        let norm = if k == 0 { 0.2f64 } else { 0.4 }.sqrt();
        assert!((term - norm * (0..5).map(|i| values[i] * wave(i)).sum::<f64>()).abs() < 1e-13);
    }
}

#[test]
fn figures_are_short() {
    assert_eq!(Figure(3000.0, "K").to_string(), "3000 K");
    assert_eq!(Figure(-26.849_999_9, "").to_string(), "-26.85");
    assert_eq!(format!("{:.2}", Figure(3.58e6, "")), "3.6e6");
}

#[test]
fn checks_refuse_what_is_not_a_number() {
    for bad in [f64::NAN, f64::INFINITY, -1.0, 1e200] {
        assert!(
            positive("x", bad).is_err() && non_negative("x", bad).is_err() && fraction("x", bad).is_err()
        );
    }
}
