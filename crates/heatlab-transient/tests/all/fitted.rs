//! A model with fitted values: its predictions, and what it tells the checks. Expected values are closed forms.

use std::sync::Arc;

use approx::assert_relative_eq;
use heatlab_core::units::*;
use heatlab_core::{Model, PowerLaw, Sphere, ThermalModel};
use heatlab_transient::{Cooling, Exponential, Heater, LumpedBody, Transient};

use crate::support::*;

/// Readings from 100 s to 600 s of a body with no stated h, and the values that fit them.
fn fitted() -> (Cooling, Vec<f64>) {
    let body = LumpedBody::new(Sphere::new(meters(0.05)).unwrap(), kilograms(0.5), joules_per_kg_k(400.0));
    let log: Vec<f64> = times(11, 500.0).iter().map(|t| t + 100.0).collect();
    let model = Cooling::new(body.unwrap(), kelvin(ROOM), decay(&log, 900.0)).unwrap();
    let mut values = stated(&model);
    values[position(&model, "h")] = h_for(900.0);
    (model, values)
}

#[test]
fn a_fitted_model_predicts_beyond_its_last_reading() {
    let (model, values) = fitted();
    let exponential = Exponential::new(model.readings().clone()).unwrap();
    let own = [900.0, ROOM + 60.0, ROOM];
    let time = 100.0 + 900.0 * 6f64.ln();
    let target = kelvin(ROOM + 10.0);
    for found in [model.time_to_reach(&values, target), exponential.time_to_reach(&own, target)] {
        assert_relative_eq!(found.unwrap().unwrap().value, time, epsilon = 1e-3);
    }
    for found in
        [model.temperature_at(&values, seconds(time)), exponential.temperature_at(&own, seconds(time))]
    {
        assert_relative_eq!(found.unwrap().value, target.value, epsilon = 1e-6);
    }
    for never in [ROOM - 1.0, ROOM, ROOM + 61.0].map(kelvin) {
        assert_eq!(model.time_to_reach(&values, never), Ok(None));
        assert_eq!(exponential.time_to_reach(&own, never), Ok(None));
    }
    for bad in [99.0, f64::NAN, f64::INFINITY].map(seconds) {
        assert!(model.temperature_at(&values, bad).is_err() && model.trajectory_until(&values, bad).is_err());
        assert!(exponential.temperature_at(&own, bad).is_err());
    }
}

#[test]
fn a_model_s_transient_does_not_predict_with_the_placeholder() {
    let (model, _) = fitted();
    let hot = kelvin(350.0);
    let error = model.transient().time_to_reach(hot, kelvin(300.0)).unwrap_err();
    assert!(error.to_string().contains("estimate.values()"), "{error}");
    assert!(model.transient().simulate(hot, seconds(1.0)).is_err());
    // An h of 10 that is stated is no placeholder.
    let restated = model.transient().clone().with_body(ball(10.0)).unwrap();
    assert!(restated.simulate(hot, seconds(1.0)).is_ok());
}

#[test]
fn the_surface_and_the_time_constant_are_those_of_the_values() {
    let (model, mut values) = fitted();
    assert_relative_eq!(model.derived(&values).unwrap()[0].value, 900.0, max_relative = 1e-12);
    values[position(&model, "emissivity")] = 0.5;
    values[position(&model, "mass")] = 0.7;
    let run = model.surfaces(&values).unwrap().remove(0);
    assert_eq!(run.surface.emissivity(), 0.5);
    assert_relative_eq!(run.mass.unwrap().value, 0.7, max_relative = 1e-12);
    assert_relative_eq!(run.mean_h.unwrap().value, h_for(900.0), max_relative = 1e-12);
    assert_relative_eq!(run.states[0].conditions.difference().value, 60.0, epsilon = 1e-9);
    assert!(model.surfaces(&values[1..]).is_err() && model.derived(&[]).is_err());
}

/// Under h = h₅₀ ΔT/50, ΔT = ΔT₀/(1 + k t), whose integral is a logarithm.
#[test]
fn the_mean_h_is_the_heat_convected_over_the_integral_of_the_difference() {
    let (model, _) = fitted();
    let other = model.with_law(Arc::new(PowerLaw::new(watts_per_m2_k(80.0), 1.0).unwrap())).unwrap();
    let k = 80.0 * AREA / CAPACITY * 60.0 / 50.0;
    let convected = CAPACITY * (60.0 - 60.0 / (1.0 + k * 500.0));
    let integral = 60.0 / k * (k * 500.0).ln_1p();
    let mean = other.surfaces(&stated(&other)).unwrap()[0].mean_h.unwrap();
    assert_relative_eq!(mean.value, convected / (AREA * integral), max_relative = 1e-5);
}

#[test]
fn a_copy_under_another_law_keeps_what_was_stated() {
    let model = fitted().0.with_initial_temperature(kelvin(360.0)).unwrap();
    let other = model.with_law(Arc::new(PowerLaw::new(watts_per_m2_k(7.0), 0.25).unwrap())).unwrap();
    let value = |name| other.parameters()[position(&other, name)].value;
    assert_eq!([value("initial_temperature"), value("h"), value("exponent")], [360.0, 7.0, 0.25]);
    assert_eq!(other.times(), model.times());

    let heated =
        Transient::new(ball(1.0), kelvin(ROOM)).unwrap().with_heater(Heater::constant(watts(1.0)).unwrap());
    assert!(other.is_free_decay());
    assert!(!Cooling::from_transient(heated, model.readings().clone()).unwrap().is_free_decay());
}
