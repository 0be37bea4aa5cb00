//! The effects that a lumped body offers as explanations. Readings are computed with a known effect.

use approx::assert_relative_eq;
use heatlab_core::units::*;
use heatlab_core::{Ambient, Circumstances, Effect, Expectation, Parameter, PowerLaw, Rival, ThermalModel};
use heatlab_estimate::{Estimate, Fit, LeastSquares, Problem};
use heatlab_transient::{Cooling, Transient};

use crate::support::*;

fn usual() -> Circumstances {
    let mut circumstances = Circumstances::default();
    circumstances.free = vec!["h".into(), "initial_temperature".into()];
    circumstances
}

fn ids(model: &dyn ThermalModel, circumstances: &Circumstances) -> Vec<&'static str> {
    model.rivals(&stated(model), circumstances).iter().map(|rival| rival.effect.id()).collect()
}

/// Fits the rival that adds `effect` to a fitted model, from its own values and within its limits.
fn add(
    model: &dyn ThermalModel,
    values: &[f64],
    circumstances: &mut Circumstances,
    effect: Effect,
) -> (Rival, Estimate) {
    let rival = model.rivals(values, circumstances).into_iter().find(|rival| rival.effect == effect).unwrap();
    for parameter in &rival.free {
        if !circumstances.free.iter().any(|name| *name == parameter.name) {
            circumstances.free.push(parameter.name.to_string());
        }
    }
    let names: Vec<&str> = circumstances.free.iter().map(String::as_str).collect();
    let problem = Problem::new(&*rival.model, names).unwrap();
    let start: Vec<f64> = problem.free().map(|parameter| parameter.value).collect();
    let mut problem = problem.starting_from(&start).unwrap();
    for Parameter { name, lower, upper, .. } in &rival.free {
        problem = problem.with_bounds_si(name, *lower, *upper).unwrap();
    }
    let estimate = LeastSquares::default().solve(&problem).unwrap();
    (rival, estimate)
}

fn plain_fit(model: &Cooling) -> Vec<f64> {
    LeastSquares::default().fit(model, ["h", "initial_temperature"]).unwrap().values()
}

#[test]
fn only_effects_that_could_apply_are_offered() {
    let model =
        |transient: Transient| Cooling::from_transient(transient, decay(&times(30, 1e3), 400.0)).unwrap();
    let still = model(in_room(ball(10.0)));
    assert_eq!(ids(&still, &usual()), ["h-growth", "fluid-offset", "fluid-drift", "sensor-lag"]);

    let wind = Ambient::new(kelvin(ROOM)).unwrap().with_velocity(meters_per_second(3.0)).unwrap();
    assert_eq!(ids(&model(Transient::new(ball(10.0), wind).unwrap()), &usual())[0], "fluid-offset");
    let logged = in_room(ball(10.0)).with_fluid_temperature(series(&[0.0], |_| ROOM)).unwrap();
    assert_eq!(ids(&model(logged), &usual()), ["h-growth", "fluid-offset", "sensor-lag"]);
    let mut offset_is_free = usual();
    offset_is_free.free.push("temperature_offset".into());
    assert!(!ids(&still, &offset_is_free).contains(&"fluid-offset"));
    assert!(still.rivals(&[], &usual()).is_empty());
}

#[test]
fn each_effect_has_its_limits() {
    let model = Cooling::new(ball(10.0), kelvin(ROOM), decay(&times(30, 1e3), 400.0)).unwrap();
    let rivals = model.rivals(&stated(&model), &usual());
    let limits: Vec<[f64; 2]> =
        rivals.iter().map(|rival| [rival.free[0].lower, rival.free[0].upper]).collect();
    assert_eq!(limits, [[0.0, 0.35], [ROOM - 5.0, ROOM + 5.0], [-5e-3, 5e-3], [0.0, 200.0]]);
    assert_eq!(rivals[0].expectation, Expectation::Implied);
}

#[test]
fn a_rival_of_a_rival_recovers_a_pair_of_effects() {
    let law = PowerLaw::new(watts_per_m2_k(40.0), 0.22).unwrap();
    let drift = |transient: Transient| transient.with_fluid_drift(kelvin_per_hour(3.6)).unwrap();
    let lag = |transient: Transient| transient.with_sensor_lag(seconds(25.0)).unwrap();
    let growing = in_room(ball(0.0).with_convection(law));
    let warmer = Transient::new(ball(40.0), kelvin(ROOM + 2.0)).unwrap();
    let rigs = [
        (drift(growing.clone()), [(Effect::H_GROWTH, 0.22), (Effect::FLUID_DRIFT, 1e-3)]),
        (lag(growing), [(Effect::SENSOR_LAG, 25.0), (Effect::H_GROWTH, 0.22)]),
        (lag(warmer), [(Effect::FLUID_OFFSET, ROOM + 2.0), (Effect::SENSOR_LAG, 25.0)]),
    ];
    for (truth, effects) in rigs {
        let model =
            Cooling::new(ball(10.0), kelvin(ROOM), computed(&truth, 354.0, &times(80, 2e3), 0.0)).unwrap();
        let mut circumstances = usual();
        let (single, estimate) = add(&model, &plain_fit(&model), &mut circumstances, effects[0].0);
        let (pair, estimate) = add(&*single.model, &estimate.values(), &mut circumstances, effects[1].0);
        let found = |name: &str| estimate.values()[position(&*pair.model, name)];
        assert_relative_eq!(found("h"), 40.0, max_relative = 1e-4);
        assert_relative_eq!(found(&single.free[0].name), effects[0].1, max_relative = 1e-3);
        assert_relative_eq!(found(&pair.free[0].name), effects[1].1, max_relative = 1e-3);
    }
}

#[test]
fn a_window_that_opens_in_mid_run_starts_earlier() {
    let truth = in_room(ball(40.0)).with_sensor_lag(seconds(60.0)).unwrap();
    let window: Vec<f64> = times(100, 1500.0).iter().map(|t| t + 40.0).collect();
    let model = Cooling::new(ball(10.0), kelvin(ROOM), computed(&truth, 354.0, &window, 0.0)).unwrap();
    let mut circumstances = usual();
    circumstances.record_start = Some(seconds(-20.0));
    circumstances.record_range = Some([kelvin(ROOM), kelvin(354.5)]);
    let (rival, estimate) = add(&model, &plain_fit(&model), &mut circumstances, Effect::SENSOR_LAG);
    let limits: Vec<[f64; 2]> = rival.free[1..].iter().map(|free| [free.lower, free.upper]).collect();
    assert_eq!(limits, [[-20.0, 40.0], [ROOM, 354.5]]);
    let found = |name: &str| estimate.values()[position(&*rival.model, name)];
    assert_relative_eq!(found("h"), 40.0, max_relative = 1e-4);
    assert_relative_eq!(found("start_time"), 0.0, epsilon = 0.1);
}
