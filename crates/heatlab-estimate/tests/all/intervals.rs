//! Uncertainties, intervals and budgets against closed forms.

use approx::assert_relative_eq;
use heatlab_core::Parameter;
use heatlab_estimate::{Doubt, Fit, LeastSquares, Problem};

use crate::support::*;

/// `scipy.stats.t.ppf(0.975, n)` for 4 and 10 degrees of freedom.
const T4: f64 = 2.776_445_105;
const T10: f64 = 2.228_138_852;

/// Large values take the quadratic form, and small ones the profile. For a line the two are the same.
#[test]
fn a_line_has_the_textbook_errors_and_student_intervals() {
    for truth in [[50.0, 20.0], [0.1, -0.05]] {
        let curve = Curve::exact(line, &truth, 12).plus(white(1, 0.1));
        let ((values, deviations), estimate) = (regression(&curve.x, &curve.y, None), curve.fitted());
        assert_relative_eq!(estimate.values()[..], values[..], max_relative = 1e-8);
        assert_relative_eq!(errors(&estimate)[..], deviations[..], max_relative = 1e-8);
        for (k, fitted) in estimate.parameters().iter().enumerate() {
            let expected = [-T10, T10].map(|t| values[k] + t * deviations[k]);
            assert_relative_eq!(fitted.interval[..], expected[..], epsilon = 0.01 * deviations[k]);
        }
        // −x̄/√(mean of x²), for twelve points from 0 to 1.
        let correlation = estimate.get(A).unwrap().correlation(&estimate.get(B).unwrap());
        assert_relative_eq!(correlation, -0.5 / (23.0f64 / 66.0).sqrt(), max_relative = 1e-8);
    }
}

#[test]
fn an_estimate_that_happens_to_be_zero_has_its_proper_interval() {
    for level in [0.0, 1e-13, 1e-8] {
        let curve = Curve::exact(|p, _| p[0], &[level], 5).plus([-2.0, -1.0, 0.0, 1.0, 2.0]).starting(&[1.0]);
        let half = T4 * 0.5f64.sqrt();
        assert_relative_eq!(curve.fitted().parameters()[0].interval[..], [-half, half][..], epsilon = 0.01);

        let flat = Curve::exact(line, &[300.0, level], 6).plus([1.0, -2.0, 1.0, 1.0, -2.0, 1.0]);
        let (_, deviations) = regression(&flat.x, &flat.y, None);
        let estimate = flat.starting(&[290.0, 1.0]).fitted();
        assert_relative_eq!(errors(&estimate)[..], deviations[..], max_relative = 1e-4);
        assert_relative_eq!(estimate.interval(B).unwrap()[1], T4 * deviations[1], max_relative = 0.01);
    }
}

#[test]
fn weights_give_the_weighted_regression_and_zero_leaves_a_reading_out() {
    let mut curve = Curve::exact(line, &[5.0, 2.0], 13).plus(white(2, 0.1));
    let mut weights: Vec<f64> = curve.x.iter().map(|x| 0.2 + 9.0 * x * x).collect();
    (curve.y[12], weights[12]) = (1e3, 0.0);
    let (values, deviations) = regression(&curve.x[..12], &curve.y[..12], Some(&weights));
    let problem = Problem::new(&curve, (A, B)).unwrap();
    let estimate = LeastSquares::default().solve(&problem.clone().with_weights(&weights).unwrap()).unwrap();
    assert_relative_eq!(estimate.values()[..], values[..], max_relative = 1e-8);
    assert_relative_eq!(errors(&estimate)[..], deviations[..], max_relative = 1e-8);
    assert!(estimate.observations() == 12 && estimate.rms_residual() < 0.2);
    for bad in [vec![1.0; 12], vec![-1.0; 13], vec![f64::NAN; 13], vec![0.0; 13]] {
        assert!(problem.clone().with_weights(bad).is_err());
    }
}

/// For a fixed rate the best amplitude has a closed form, so the profile can be scanned with no solver.
#[test]
fn a_lopsided_profile_matches_a_scan() {
    let curve = Curve::exact(decay, &[1.0, 4.0], 12).plus(white(3, 0.15));
    let misfit = |rate: f64| {
        let dot = |f: &dyn Fn(f64, f64) -> f64| -> f64 {
            curve.x.iter().zip(&curve.y).map(|(x, &y)| f((-rate * x).exp(), y)).sum()
        };
        dot(&|_, y| y * y) - dot(&|e, y| e * y).powi(2) / dot(&|e, _| e * e)
    };
    let rates = || (0..30_000).map(|i| f64::from(i) / 1000.0);
    let limit = rates().map(misfit).fold(INFINITY, f64::min) * (1.0 + T10 * T10 / 10.0);
    let inside: Vec<f64> = rates().filter(|&rate| misfit(rate) <= limit).collect();
    let estimate = curve.fitted();
    let ([low, high], best) = (estimate.interval(B).unwrap(), estimate.values()[1]);
    assert_relative_eq!([low, high][..], [inside[0], inside[inside.len() - 1]][..], max_relative = 3e-3);
    assert!(high - best > 1.2 * (best - low));
}

#[test]
fn a_rate_with_only_a_lower_limit_is_not_determined() {
    // The decay is over, to within the noise, by the second reading. If that is negative, no finite rate is best.
    for (second, lowest) in [(0.0, 10.0), (-0.05, 0.0)] {
        let noise = [0.0, second].into_iter().chain(white(4, 0.05));
        let curve = Curve::exact(decay, &[1.0, 40.0], 12).plus(noise).within(1, 0.0, INFINITY);
        let estimate = curve.starting(&[1.0, 5.0]).fitted();
        let rate = estimate.parameter(B).unwrap();
        assert!(rate.interval[1] == INFINITY && !rate.is_determined(), "{rate:?}");
        assert!((lowest..40.0).contains(&rate.interval[0]), "{rate:?}");
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn pressure_against_a_bound_does_not_narrow_the_interval() {
    let curve = Curve::exact(line, &[5.0, 2.0], 12).plus(white(5, 0.01)).within(1, 0.0, 1.0);
    for method in &every_method()[..4] {
        let estimate = curve.by(&**method);
        // Σ(x − x̄)² is 13/11 for twelve points from 0 to 1.
        let half = T10 * estimate.rms_residual() * (1.2f64 * 11.0 / 13.0).sqrt();
        assert_relative_eq!(estimate.interval(B).unwrap()[..], [1.0 - half, 1.0][..], epsilon = 1e-3);
    }
}

#[test]
fn repeats_count_only_as_their_sensors_do() {
    let means = Curve::exact(line, &[50.0, 20.0], 6).plus(white(6, 0.2));
    let sensors: Vec<usize> = (0..60).map(|i| i % 6).collect();
    let spread = |values: &[f64]| sensors.iter().map(|&s| values[s]).collect();
    let repeats =
        Curve { x: spread(&means.x), y: spread(&means.y), sensors: sensors.clone(), ..means.clone() };
    let estimate = repeats.plus((0..60).map(|i| if i < 30 { 0.01 } else { -0.01 })).fitted();
    let (values, deviations) = regression(&means.x, &means.y, None);
    assert_relative_eq!(errors(&estimate)[..], deviations[..], max_relative = 1e-7);
    assert_relative_eq!(estimate.interval(B).unwrap()[1], values[1] + T4 * deviations[1], epsilon = 1e-6);

    let one_sensor = Curve { sensors: vec![0; 6], ..means };
    let estimate = LeastSquares::default().fit(&one_sensor, A).unwrap();
    assert_eq!(estimate.parameters()[0].doubt, Some(Doubt::NoSpareReadings));
}

/// In y = a b x + c with b and c fixed, ∂a/∂b = −a/b and ∂a/∂c = −Σx/(b Σx²).
#[test]
fn the_budget_carries_each_fixed_input() {
    let curve = Curve::exact(|p, x| p[0] * p[1] * x + p[2], &[3.0, 2.0, 1.0], 11).plus(white(7, 0.01));
    let problem = Problem::new(&curve, A).unwrap().with_uncertainty(B, 0.04).unwrap();
    let estimate = LeastSquares::default().solve(&problem.with_uncertainty(C, 0.02).unwrap()).unwrap();
    let a = estimate.get(A).unwrap();
    let scatter = estimate.rms_residual() * (1.1f64 / 3.85).sqrt() / 2.0;
    let expected = [("b", 0.02 * a.value()), ("c", 0.01 * 5.5 / 3.85), ("scatter", scatter)];
    assert_eq!(a.budget().len(), 3);
    for ((name, part), (expected_name, expected_part)) in a.budget().into_iter().zip(expected) {
        assert_eq!(name, expected_name);
        assert_relative_eq!(part, expected_part, max_relative = 1e-6);
    }
    let half = (T10 * scatter).hypot(1.959_964 * expected[0].1.hypot(expected[1].1));
    assert_relative_eq!(estimate.interval(A).unwrap()[1] - a.value(), half, max_relative = 1e-6);
    // The product a b owes nothing to b.
    let product = &estimate.inputs().propagate(|p| Ok(vec![p[0] * p[1]])).unwrap()[0];
    assert_relative_eq!(product.uncertainty(), 2.0 * scatter.hypot(expected[1].1), max_relative = 1e-5);
}

#[test]
fn a_fixed_value_copied_from_a_reading_has_the_scatter_of_one() {
    let mut curve = Curve::exact(line, &[5.0, 2.0], 11).plus(white(8, 0.1));
    curve.parameters[0] = Parameter::new(A, curve.y[0]);
    curve.parameters[0].from_reading = true;
    let estimate = LeastSquares::default().fit(&curve, B).unwrap();
    let slope = estimate.get(B).unwrap();
    assert_eq!(slope.budget()[0].0, "a");
    assert_relative_eq!(slope.budget()[0].1, estimate.rms_residual() * 5.5 / 3.85, max_relative = 1e-7);
}
