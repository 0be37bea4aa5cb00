//! First-order propagation, against Python's `uncertainties` 3.2.3 (scripts/uncertainty_values.py prints its
//! values), against seeded Monte Carlo, and against closed forms.

use approx::assert_relative_eq;
use heatlab_core::keys::*;
use heatlab_core::numeric::fraction;
use heatlab_core::units::*;
use heatlab_core::{Error, Inputs, Parameter, Result, Source, Uncertain, propagate};
use proptest::prelude::RngExt;
use proptest::test_runner::TestRunner;

/// A heated cylinder's inputs: name, value and standard uncertainty, in SI.
const CYLINDER: [(&str, f64, f64); 5] = [
    ("surface", 384.15, 2.0),
    ("air", 295.15, 0.5),
    ("power", 4.05, 0.1),
    ("area", 2.2e-3, 3e-5),
    ("emissivity", 0.95, 0.02),
];

fn cylinder() -> [Uncertain<f64>; 5] {
    CYLINDER.map(|(name, value, uncertainty)| Uncertain::new(name, value, uncertainty).unwrap())
}

fn radiated(surface: f64, air: f64, area: f64, emissivity: f64) -> f64 {
    STEFAN_BOLTZMANN.value * emissivity * area * (surface.powi(4) - air.powi(4))
}

/// The area and both temperatures each enter twice.
fn h((surface, air, power, area, emissivity): (f64, f64, f64, f64, f64)) -> Result<f64> {
    Ok((power - radiated(surface, air, area, emissivity)) / (area * (surface - air)))
}

#[track_caller]
fn assert_budget(result: &Uncertain<f64>, expected: &[(&str, f64)], tolerance: f64) {
    let budget = result.budget();
    assert_eq!(budget.len(), expected.len(), "{budget:?}");
    for (found, expected) in budget.iter().zip(expected) {
        assert_eq!(found.0, expected.0);
        assert_relative_eq!(found.1, expected.1, max_relative = tolerance);
    }
}

const BUDGET_OF_H: [(&str, f64); 5] = [
    ("surface", 0.54633027),
    ("power", 0.51072523),
    ("area", 0.28205962),
    ("emissivity", 0.18079575),
    ("air", 0.099082874),
];

#[test]
fn inputs_that_enter_twice_match_python() {
    let [surface, air, power, area, emissivity] = &cylinder();
    let h = propagate((surface, air, power, area, emissivity), h).unwrap();
    assert_relative_eq!(h.value(), 12.09657388, max_relative = 1e-9);
    assert_relative_eq!(h.uncertainty(), 0.82545694, max_relative = 1e-7);
    assert_budget(&h, &BUDGET_OF_H, 1e-7);
}

#[test]
fn a_calculation_in_steps_keeps_the_correlations() {
    let [surface, air, power, area, emissivity] = &cylinder();
    let lost =
        propagate((surface, air, area, emissivity), |(s, a, area, e)| Ok(radiated(s, a, area, e))).unwrap();
    assert_relative_eq!(lost.uncertainty(), 0.068591068, max_relative = 1e-7);
    let excess = propagate((surface, air), |(s, a)| Ok(s - a)).unwrap();
    let h =
        propagate((power, &lost, area, &excess), |(p, lost, area, excess)| Ok((p - lost) / (area * excess)));
    assert_budget(&h.unwrap(), &BUDGET_OF_H, 1e-7);
}

#[test]
#[ignore = "slow unless optimised"]
fn propagation_matches_monte_carlo() {
    const TRIALS: usize = 40_000;
    let mut runner = TestRunner::deterministic();
    let random = runner.rng();
    // Box and Muller's transform makes a normal number of two uniform ones.
    let mut draw = |(_, value, spread): (&str, f64, f64)| {
        let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
        let angle = std::f64::consts::TAU * random.random::<f64>();
        value + spread * radius * angle.cos()
    };
    let trials: Vec<f64> = (0..TRIALS).map(|_| h(CYLINDER.map(&mut draw).into()).unwrap()).collect();
    let mean = trials.iter().sum::<f64>() / TRIALS as f64;
    let variance = trials.iter().map(|h| (h - mean).powi(2)).sum::<f64>() / (TRIALS - 1) as f64;

    let [surface, air, power, area, emissivity] = &cylinder();
    let linear = propagate((surface, air, power, area, emissivity), h).unwrap();
    // A standard deviation from this many trials is itself uncertain by 0.35 %.
    assert_relative_eq!(linear.uncertainty(), variance.sqrt(), max_relative = 0.015);
    assert!((linear.value() - mean).abs() < 0.05 * variance.sqrt());
}

#[test]
fn a_clone_is_the_same_input_and_a_namesake_is_not() {
    let rod = || Uncertain::new("rod", meters(2.0), meters(0.1)).unwrap();
    let (one, other) = (rod(), rod());
    let gap = |b: &Uncertain<Length>| propagate((&one, b), |(a, b)| Ok(a - b)).unwrap().uncertainty().value;
    assert!(gap(&one.clone()) < 1e-10);
    assert_relative_eq!(gap(&other), 0.1 * 2f64.sqrt(), max_relative = 1e-8);
    // d(x²) = 2 x dx, where two independent factors would give √2 x dx.
    let square: Uncertain<Area> = propagate((&one, &one), |(a, b)| Ok(a * b)).unwrap();
    assert_relative_eq!(square.uncertainty().value, 0.4, max_relative = 1e-8);
}

#[test]
fn an_input_on_a_bound_keeps_its_whole_slope() {
    let [surface, air, ..] = &cylinder();
    let coefficient = |emissivity: f64| {
        let emissivity = Uncertain::new("emissivity", emissivity, 0.02).unwrap();
        let function = |(s, a, e)| Ok(radiated(s, a, 1.0, fraction("emissivity", e)?) / (s - a));
        propagate((surface, air, &emissivity), function).unwrap()
    };
    let black = [("emissivity", 0.18079575), ("surface", 0.085803078), ("air", 0.018022591)];
    assert_budget(&coefficient(1.0), &black, 1e-7);
    assert_budget(&coefficient(0.0), &black[..1], 1e-7);
}

#[test]
fn an_offset_of_zero_reaches_a_large_reading() {
    for spread in [1e-4, 0.5, 30.0] {
        let offset = Uncertain::new("offset", 0.0, spread).unwrap();
        let fourth = propagate(&offset, |offset: f64| Ok((800.0 - offset).powi(4))).unwrap();
        assert_relative_eq!(fourth.uncertainty(), 4.0 * 800f64.powi(3) * spread, max_relative = 1e-5);
    }
}

#[test]
fn inputs_give_every_result_a_budget_by_parameter() {
    let parameters = [
        Parameter::new(LENGTH, meters(3.0)),
        Parameter::new(WIDTH, meters(4.0)),
        Parameter::new(THICKNESS, meters(0.5)),
    ];
    let inputs = Inputs::new(&parameters).with_uncertainty(LENGTH, meters(0.1)).unwrap();
    let inputs = inputs.with_uncertainty_si("width", 0.2).unwrap();
    let results = inputs.propagate(|x| Ok(vec![x[0] * x[1] * x[2], x[0].hypot(x[1]), x[2]])).unwrap();
    // By hand: ∂V = (w t, l t), and the diagonal's slopes are (3/5, 4/5).
    assert_budget(&results[0], &[("width", 0.3), ("length", 0.2)], 1e-8);
    assert_budget(&results[1], &[("width", 0.16), ("length", 0.06)], 1e-8);
    assert_eq!(results[2], Uncertain::exact(0.5));

    // A result stays correlated with the input that it came from: V/w = l t.
    let face = propagate((&results[0], &inputs.get(WIDTH).unwrap()), |(v, w)| Ok(v / w.value)).unwrap();
    assert_relative_eq!(face.uncertainty(), 0.05, max_relative = 1e-8);
}

#[test]
fn correlated_values_follow_the_law_of_propagation() {
    // A fit leaves its values like this: u = 0.3 and 0.5, correlated by −0.8.
    let (first, second) = (Source::new("scatter"), Source::new("scatter"));
    let values = vec![
        Uncertain::from_contributions(3.0, [(first.clone(), 0.3)]),
        Uncertain::from_contributions(4.0, [(first, -0.4), (second, 0.3)]),
    ];
    let parameters = [Parameter::new(LENGTH, meters(1.0)), Parameter::new(WIDTH, meters(1.0))];
    let sum = Inputs::from_values(&parameters, values).unwrap().propagate(|x| Ok(vec![x[0] + x[1]])).unwrap();
    let expected = f64::sqrt(0.3 * 0.3 + 0.5 * 0.5 - 2.0 * 0.8 * 0.3 * 0.5);
    assert_budget(&sum[0], &[("scatter", expected)], 1e-8);
}

#[test]
fn an_unlimited_input_spoils_only_what_depends_on_it() {
    let unknown = Uncertain::from_contributions(0.5, [(Source::new("unknown"), f64::INFINITY)]);
    let known = Uncertain::new("known", 2.0, 0.1).unwrap();
    assert_eq!(propagate((&unknown, &known), |(u, k)| Ok(u * k)).unwrap().uncertainty(), f64::INFINITY);
    assert_budget(&propagate((&unknown, &known), |(_, k)| Ok(3.0 * k)).unwrap(), &[("known", 0.3)], 1e-8);
}

#[test]
fn what_cannot_be_propagated_is_refused() {
    let x = Uncertain::new("x", 1.0, 0.1).unwrap();
    assert!(propagate(&x, |x: f64| Ok((-x).sqrt())).is_err());
    assert!(propagate(&x, |x: f64| Ok((-(x - 1.0).abs()).sqrt())).is_err(), "defined at one point only");
    assert!(Uncertain::new("x", 1.0, -0.1).is_err() && Uncertain::new("x", f64::NAN, 0.1).is_err());

    let parameters = [Parameter::new(LENGTH, meters(1.0))];
    let unknown = Inputs::new(&parameters).with_uncertainty(WIDTH, meters(0.1));
    assert!(matches!(unknown, Err(Error::UnknownName { .. })));
    assert!(Inputs::from_values(&parameters, Vec::new()).is_err());
}
