//! Several starts, bounds for one fit, and the checks on a problem and on what a method returns.

use approx::assert_relative_eq;
use heatlab_core::{Key, Parameter, Result, units::kelvin};
use heatlab_estimate::{Bound, Doubt, Fit, FitMethod, Joint, LeastSquares, Optimum, Problem};

use crate::support::*;

/// The two rates may change places, and the amplitude is the same either way.
fn two_decays() -> Curve {
    let f = |p: &[f64], x: f64| p[2] * ((-p[0] * x).exp() + (-p[1] * x).exp());
    let curve = Curve::exact(f, &[1.0, 8.0, 30.0], 40).plus(white(1, 0.01));
    Curve {
        other_starts: vec![vec![9.0, 2.0, 20.0], vec![7.0, 0.5, 20.0], vec![0.7, 9.0, 20.0], vec![1.0]],
        ..curve
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn every_method_searches_the_other_starts() {
    let curve =
        Curve::exact(|p, x| 2.0 + (p[0] * x).sin(), &[31.0], 100).starting(&[5.0]).plus(white(1, 0.01));
    assert!((curve.fitted().values()[0] - 31.0).abs() > 5.0);
    let curve = Curve { other_starts: vec![vec![12.0], vec![30.5], vec![f64::NAN]], ..curve };
    for method in every_method() {
        let estimate = curve.by(&*method);
        assert_relative_eq!(estimate.values()[0], 31.0, max_relative = 1e-3);
        assert!(estimate.is_determined() && estimate.alternatives().is_empty(), "{method:?}");
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn the_first_start_wins_a_tie_and_what_differs_is_not_determined() {
    let curve = Curve { guess: Some(vec![2.0, 6.0, 25.0]), ..two_decays() };
    for method in [0, 1, 3].map(|i| every_method().into_iter().nth(i).unwrap()) {
        let estimate = curve.by(&*method);
        assert_relative_eq!(estimate.values()[..], [1.0, 8.0, 30.0][..], max_relative = 0.01);
        let [other] = estimate.alternatives() else { panic!("{method:?}: {:?}", estimate.alternatives()) };
        assert_relative_eq!(other.values[..], [8.0, 1.0, 30.0][..], max_relative = 0.01);
        assert!(other.differing == ["a", "b"] && !other.is_set_aside);
        let doubts: Vec<_> = estimate.parameters().iter().map(|fitted| fitted.doubt.clone()).collect();
        assert_eq!(doubts, [Some(Doubt::Ambiguous), Some(Doubt::Ambiguous), None]);
        assert!(estimate.interval(A).unwrap()[1] > 7.9 && estimate.get(A).unwrap().uncertainty() > 3.0);

        let derived = estimate.derive_all(|p| Ok(vec![p[0] + p[1], p[0] / p[1]])).unwrap();
        assert!(derived[0].is_determined() && derived[0].value.uncertainty() < 0.05);
        assert_eq!(derived[1].doubt, Some(Doubt::Ambiguous));
    }
}

#[test]
fn stated_values_choose_only_if_they_are_clearly_nearer_to_one_optimum() {
    let chosen = two_decays().starting(&[6.0, 1.5, 25.0]).fitted();
    assert_relative_eq!(chosen.values()[..], [8.0, 1.0, 30.0][..], max_relative = 0.01);
    assert!(chosen.is_determined() && chosen.alternatives()[0].is_set_aside);
    assert!(!two_decays().starting(&[2.6, 3.0, 25.0]).fitted().is_determined());
}

#[test]
fn a_joint_fit_searches_its_cases_other_starts() {
    let case = Curve { guess: Some(vec![2.0, 6.0, 25.0]), ..two_decays() };
    let joint = Joint::new(&[&case, &case], (A, B)).unwrap();
    let estimate = LeastSquares::default().fit(&joint, ["a", "b", "c (case 1)", "c (case 2)"]).unwrap();
    for part in joint.split(&estimate).unwrap() {
        assert_relative_eq!(part.alternatives()[0].values[..], [8.0, 1.0, 30.0][..], max_relative = 0.01);
    }
}

/// With the slope held, the best intercept is the mean of y − b x.
#[test]
#[ignore = "slow unless optimised"]
fn bounds_for_one_fit_hold_every_method() {
    let curve = Curve::exact(line, &[5.0, 2.0], 20).plus(white(1, 0.1)).within(1, 0.0, 9.0);
    let problem = Problem::new(&curve, (A, B)).unwrap().with_bounds(B, -5.0, 1.5).unwrap();
    assert_eq!(problem.bounds().nth(1), Some([0.0, 1.5]));
    assert_eq!(problem.cost(&[5.0, 2.0]), INFINITY);
    for method in &every_method()[..4] {
        let estimate = method.solve(&problem).unwrap();
        let intercept = curve.y.iter().sum::<f64>() / 20.0 - 0.75;
        assert_relative_eq!(estimate.values()[..], [intercept, 1.5][..], max_relative = 1e-7);
        let slope = estimate.parameter(B).unwrap();
        assert!(slope.bound == Some(Bound::Upper) && slope.interval[1] == 1.5, "{method:?}");
    }
    for [lower, upper] in [[1.0, 0.5], [f64::NAN, 1.0], [0.0, f64::NAN], [3.0, 4.0], [INFINITY, INFINITY]] {
        assert!(problem.clone().with_bounds(B, lower, upper).is_err(), "{lower} to {upper}");
    }
}

#[test]
fn repeated_names_and_impossible_bounds_are_refused() {
    let curve = Curve::exact(line, &[5.0, 2.0], 20);
    let mut twice = curve.clone();
    twice.parameters[1].name = "a".into();
    assert!(Problem::new(&twice, A).unwrap_err().to_string().contains("two parameters are called `a`"));
    for [lower, upper] in [[3.0, 1.0], [f64::NAN, 3.0], [1.0, f64::NAN]] {
        let error = Problem::new(&curve.clone().within(1, lower, upper), A).unwrap_err();
        assert!(error.to_string().contains("the bounds of `b`"), "{error}");
    }
}

/// Ends at this multiple of the least-squares rate.
#[derive(Debug)]
struct Short(f64);

impl FitMethod for Short {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        let best = LeastSquares::default().optimize(problem)?;
        Ok(Optimum::new([best.point()[0], self.0 * best.point()[1]]))
    }
}

#[test]
fn a_method_that_stops_short_never_gets_a_determined_interval_that_misses() {
    for (count, noise, in_time) in [(13, 0.01, false), (13, 0.5, true), (1000, 0.1, false), (1000, 0.1, true)]
    {
        let curve = Curve { in_time, ..Curve::exact(decay, &[60.0, 1.0], count).plus(white(1, noise)) };
        let proper = curve.fitted().interval(B).unwrap();
        for share in [0.99, 0.9999, 1.05] {
            let estimate = curve.by(&Short(share));
            let rate = estimate.parameter(B).unwrap();
            let is_inside = (proper[0]..=proper[1]).contains(&rate.value.value());
            assert_eq!(rate.doubt, (!is_inside).then_some(Doubt::NotConverged));
            let expected = [proper[0].min(rate.value.value()), proper[1].max(rate.value.value())];
            assert_relative_eq!(rate.interval[..], expected[..], max_relative = 1e-6);
        }
    }
}

/// The readings fix a + b, a + c and d, but a only through a faint ripple.
#[test]
fn every_parameter_tied_to_an_undetermined_one_is_undetermined() {
    let f =
        |p: &[f64], x: f64| p[0] + p[1] + (p[0] + p[2]) * x + p[3] * x * x + 1e-4 * p[0] * (20.0 * x).sin();
    let curve = Curve::exact(f, &[5.0, 100.0, 200.0, 3.0], 50).plus(white(2, 0.005)).within(0, 0.0, INFINITY);
    let estimate = curve.fitted();
    let determined: Vec<bool> = estimate.parameters().iter().map(|fitted| fitted.is_determined()).collect();
    assert_eq!(determined, [false, false, false, true], "{estimate}");
}

#[test]
#[ignore = "slow unless optimised"]
fn an_interval_holds_its_estimate_and_keeps_within_the_bounds() {
    for seed in 0..12 {
        let mut curve =
            Curve::exact(|p, x| p[2] + decay(p, x), &[60.0, 0.1, 294.0], 6).plus(white(seed, 0.5));
        curve.parameters[2] = Parameter::new(Key::new("c"), kelvin(294.0));
        let curve = curve.within(1, 1e-4, 5.0);
        for method in &every_method()[..if seed == 0 { 4 } else { 1 }] {
            let estimate = curve.by(&**method);
            for (fitted, parameter) in estimate.parameters().iter().zip(&curve.parameters) {
                let [low, high] = fitted.interval;
                assert!((low..=high).contains(&fitted.value.value()), "{method:?}: {fitted}");
                assert!(low >= parameter.lower && high <= parameter.upper, "{method:?}: {fitted}");
            }
            // The model gives its temperature no bound, but no interval may run below absolute zero by itself.
            let level = &estimate.parameters()[2];
            assert!(level.interval[0] >= level.value.value().min(0.0), "{method:?}: {estimate}");
        }
    }
}
