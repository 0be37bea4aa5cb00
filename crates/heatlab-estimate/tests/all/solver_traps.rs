//! One test for each way in which `levenberg-marquardt` can go wrong when it is used plainly.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use approx::assert_relative_eq;
use heatlab_core::{Error, Model, Parameter, Result};
use heatlab_estimate::random::Random;
use heatlab_estimate::{Bound, Doubt, Fit, LeastSquares};

use crate::support::*;

/// With the slope held, the best intercept is the mean of y − b x.
#[test]
fn the_result_at_a_bound_is_the_constrained_optimum() {
    for (lower, upper, held, bound) in [(0.0, 1.0, 1.0, Bound::Upper), (3.0, INFINITY, 3.0, Bound::Lower)] {
        for start in [0.0, 0.5, 1.0, 40.0] {
            let curve = Curve::exact(line, &[5.0, 2.0], 20).plus(white(1, 0.1));
            let intercept = curve.y.iter().sum::<f64>() / 20.0 - 0.5 * held;
            let estimate = curve.starting(&[-30.0, start]).within(1, lower, upper).fitted();
            assert_relative_eq!(estimate.values()[..], [intercept, held][..], max_relative = 1e-9);
            assert_eq!(
                estimate.parameters().iter().map(|p| p.bound).collect::<Vec<_>>(),
                [None, Some(bound)]
            );
        }
    }
}

#[test]
fn a_parameter_is_released_from_a_bound() {
    let curve = Curve::exact(line, &[5.0, 0.5], 20).plus(white(2, 0.01));
    let (expected, _) = regression(&curve.x, &curve.y, None);
    for start in [[0.0, 0.0], [9.0, 1.0], [0.0, 1.0], [9.0, 0.0]] {
        let estimate = curve.clone().starting(&start).within(0, 0.0, 9.0).within(1, 0.0, 1.0).fitted();
        assert_relative_eq!(estimate.values()[..], expected[..], max_relative = 1e-9);
    }
}

/// The problem is convex, so the Karush-Kuhn-Tucker conditions prove the optimum.
fn assert_cubics_in_a_box_reach_the_optimum(cubics: u64) {
    let cubic = |p: &[f64], x: f64| p[0] + x * (p[1] + x * (p[2] + x * p[3]));
    for seed in 0..cubics {
        let mut random = Random::new(seed, 0);
        let (truth, start) = ([(); 4].map(|()| 1.5 * random.normal()), [(); 4].map(|()| random.normal()));
        let curve = Curve::exact(cubic, &truth, 12).plus(white(seed, 0.05)).starting(&start);
        let curve = (0..4).fold(curve, |curve, j| curve.within(j, -1.0, 1.0));
        let estimate = curve.fitted();
        let values = estimate.values();
        for (k, fitted) in (0..).zip(estimate.parameters()) {
            let pull: f64 =
                curve.x.iter().zip(&curve.y).map(|(&x, y)| (y - cubic(&values, x)) * x.powi(k)).sum();
            let unmet = if fitted.bound.is_some() { -pull * fitted.value.value() } else { pull.abs() };
            assert!(unmet < 1e-6 && fitted.doubt != Some(Doubt::NotConverged), "{seed}: {unmet} {fitted:?}");
        }
    }
}

#[test]
fn correlated_parameters_in_a_box_reach_the_optimum() {
    assert_cubics_in_a_box_reach_the_optimum(10);
}

#[test]
#[ignore = "slow unless optimised"]
fn two_hundred_random_cubics_in_a_box_reach_the_optimum() {
    assert_cubics_in_a_box_reach_the_optimum(200);
}

#[test]
fn rank_deficiency_is_never_a_success() {
    let product = |p: &[f64], x: f64| p[0] * p[1] * x + p[2];
    for (method, noise) in every_method().iter().flat_map(|m| [(m, 0.0), (m, 0.01)]) {
        let estimate = Curve::exact(product, &[2.0, 3.0, 1.0], 30).plus(white(3, noise)).by(&**method);
        let [a, b, c] = estimate.parameters() else { panic!("three parameters were free") };
        for (fitted, other) in [(a, "b"), (b, "a")] {
            assert!(matches!(&fitted.doubt, Some(Doubt::Inseparable { partner, .. }) if partner == other));
            assert_eq!((fitted.value.uncertainty(), fitted.interval), (INFINITY, [-INFINITY, INFINITY]));
        }
        assert!(c.is_determined() && (c.value.value() - 1.0).abs() < 0.02, "{method:?}: {c:?}");
    }
}

#[test]
fn a_parameter_that_does_nothing_is_not_determined() {
    let estimate = Curve::exact(line, &[1.0, 2.0, 3.0], 10).plus(white(4, 0.01)).fitted();
    let doubts: Vec<_> = estimate.parameters().iter().map(|p| p.doubt.clone()).collect();
    assert_eq!(doubts, [None, None, Some(Doubt::Insensitive)]);
}

#[test]
fn too_few_readings_are_never_a_success() {
    for method in every_method() {
        let result = method.fit(&Curve::exact(line, &[1.0, 2.0], 1), (A, B));
        assert!(matches!(result, Err(Error::TooFewReadings { readings: 1, parameters: 2, .. })));
        let estimate = Curve::exact(line, &[1.0, 2.0], 2).by(&*method);
        assert!(estimate.parameters().iter().all(|p| p.doubt == Some(Doubt::NoSpareReadings)), "{method:?}");
    }
}

#[test]
fn a_trial_step_at_which_the_model_fails_is_only_shortened() {
    static REFUSALS: AtomicUsize = AtomicUsize::new(0);
    let logarithm = |p: &[f64], x: f64| {
        REFUSALS.fetch_add(usize::from(p[0] < 10.0), Relaxed);
        (p[0] - 10.0).ln() + x
    };
    let estimate = Curve::exact(logarithm, &[10.01], 5).starting(&[15.0]).fitted();
    assert!(REFUSALS.load(Relaxed) > 0 && estimate.is_determined());
    assert_relative_eq!(estimate.values()[0], 10.01, max_relative = 1e-10);
}

#[test]
fn a_search_stopped_by_the_edge_of_the_model_has_not_converged() {
    let walled = |p: &[f64], x: f64| if p[1] > 1.9 { f64::NAN } else { line(p, x) };
    let curve = Curve { f: walled, ..Curve::exact(line, &[5.0, 2.0], 50).plus(white(5, 0.01)) };
    let estimate = curve.starting(&[4.0, 1.0]).fitted();
    assert!(estimate.parameters().iter().all(|p| !p.is_determined()), "{estimate:?}");
}

#[test]
fn a_wrong_jacobian_is_never_a_success() {
    #[derive(Debug)]
    struct Backwards(Curve);
    impl Model for Backwards {
        fn parameters(&self) -> &[Parameter] {
            self.0.parameters()
        }
        fn observations(&self) -> &[f64] {
            self.0.observations()
        }
        fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
            self.0.predict(values)
        }
        fn jacobian(&self, _: &[f64], _: &[usize]) -> Result<Vec<Vec<f64>>> {
            Ok(vec![self.0.x.iter().map(|x| -x).collect()])
        }
    }
    let model = Backwards(Curve::exact(line, &[0.0, 2.0], 50).plus(white(6, 0.01)).starting(&[0.0, 1.9]));
    let estimate = LeastSquares::default().fit(&model, B).unwrap();
    assert_eq!(estimate.parameters()[0].doubt, Some(Doubt::NotConverged));
}

/// The solver's first step is no longer than the start is large.
#[test]
fn a_start_at_or_near_zero_is_no_obstacle() {
    for start in [0.0, 1e-30, 1e-12, 1e-6] {
        let estimate = Curve::exact(line, &[300.0, 2.0], 10).starting(&[start, start]).fitted();
        assert_relative_eq!(estimate.values()[..], [300.0, 2.0][..], max_relative = 1e-8);
    }
}

#[test]
fn a_step_does_not_strand_a_time_constant_at_zero() {
    let settling = |p: &[f64], x: f64| p[2] + p[0] * (-x / p[1]).exp();
    for start in [0.01, 0.015, 0.03] {
        let curve = Curve::exact(settling, &[60.0, 0.005, 294.0], 101).within(1, 1e-11, INFINITY);
        let estimate = curve.starting(&[15.0, start]).fitted();
        assert_relative_eq!(estimate.values()[..], [60.0, 0.005, 294.0][..], max_relative = 1e-7);
    }
}
