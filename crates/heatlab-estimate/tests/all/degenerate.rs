//! Readings and requests that leave a method little to work with.

use heatlab_core::{Error, Key, units::Length};
use heatlab_estimate::{Estimate, Fit, LeastSquares, Problem};

use crate::support::*;

#[track_caller]
fn assert_sound(estimate: &Estimate) {
    assert!(estimate.rms_residual().is_finite());
    for fitted in estimate.parameters() {
        let ([low, high], value) = (fitted.interval, fitted.value.value());
        assert!(value.is_finite() && low <= value && value <= high, "{fitted:?}");
        assert!(fitted.value.uncertainty() >= 0.0, "{fitted:?}");
    }
}

#[test]
fn constant_readings_leave_a_rate_undetermined() {
    let settling = |p: &[f64], x: f64| p[2] + decay(p, x);
    for method in every_method() {
        for (count, start) in [(4, 0.0), (40, 0.0), (40, 5.0)] {
            let curve = Curve::exact(settling, &[0.0, 1.0, 300.0], count).timed().starting(&[start]);
            let estimate = curve.within(1, 1e-9, INFINITY).by(&*method);
            assert_sound(&estimate);
            assert!(!estimate.is_determined(), "{method:?}: {:?}", estimate.parameters());
        }
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn exact_data_of_any_size_give_a_tight_interval() {
    for method in every_method() {
        for size in [1e-20, 1.0, 1e20] {
            let estimate = Curve::exact(line, &[size, size], 20).timed().by(&*method);
            assert_sound(&estimate);
            let [low, high] = estimate.interval(B).unwrap();
            assert!(
                high - low < 1e-9 * size && (low / size - 1.0).abs() < 1e-9,
                "{method:?}: {low} to {high}"
            );
        }
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn readings_that_are_all_zero_are_fitted() {
    for method in &every_method()[..4] {
        let estimate = Curve::exact(line, &[0.0, 0.0], 20).starting(&[1.0, 1.0]).by(&**method);
        assert_sound(&estimate);
        assert!(estimate.values().iter().all(|x| x.abs() < 1e-12), "{method:?}: {:?}", estimate.values());
    }
}

#[test]
fn with_nothing_free_the_misfit_is_still_reported() {
    for method in every_method() {
        let estimate = method.fit(&Curve::exact(line, &[1.0, 2.0], 4).plus([0.5; 4]), [""; 0]).unwrap();
        assert!(estimate.parameters().is_empty() && (estimate.rms_residual() - 0.5).abs() < 1e-12);
    }
}

#[test]
fn equal_bounds_hold_a_parameter() {
    for method in every_method() {
        let estimate =
            Curve::exact(line, &[1.0, 2.0], 9).plus(white(1, 0.01)).within(1, 2.0, 2.0).by(&*method);
        assert_sound(&estimate);
        assert!(estimate.values()[1] == 2.0 && (estimate.values()[0] - 1.0).abs() < 0.02);
    }
}

#[test]
fn a_reading_that_is_not_finite_is_named() {
    for method in every_method() {
        for (bad, free) in [(f64::NAN, &["a", "b"][..]), (INFINITY, &["a"]), (f64::NAN, &[])] {
            let error =
                method.fit(&Curve::exact(line, &[1.0, 2.0], 9).plus([0.0, 0.0, bad]), free).unwrap_err();
            assert!(matches!(&error, Error::InvalidReadings(text) if text.contains("reading 3")), "{error}");
        }
    }
}

#[test]
fn a_model_that_always_fails_gives_its_own_error() {
    for method in every_method() {
        let curve = Curve { f: |_, _| f64::NAN, ..Curve::exact(line, &[1.0, 2.0], 9) };
        assert_eq!(method.fit(&curve, A).unwrap_err().to_string(), "out of range");
    }
}

#[test]
fn names_and_points_are_checked() {
    let (curve, method) = (Curve::exact(line, &[1.0, 2.0], 9), LeastSquares::default());
    assert!(matches!(method.fit(&curve, "z"), Err(Error::UnknownName { .. })));
    assert!(method.fit(&curve, Key::<Length>::new("a")).is_err());
    let estimate = method.fit(&curve, (B, "b")).unwrap();
    assert!(estimate.parameters().len() == 1 && estimate.interval(A).is_err());
    let problem = Problem::new(&curve, A).unwrap();
    assert_eq!([problem.cost(&[]), problem.cost(&[f64::NAN])], [INFINITY; 2]);
    assert!(problem.starting_from(&[1.0, 2.0]).is_err());
}
