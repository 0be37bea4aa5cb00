//! What steady rows and fins tell the checks on a fit. All readings are computed.

use std::sync::Arc;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use heatlab_core::keys::FLUID_TEMPERATURE;
use heatlab_core::units::*;
use heatlab_core::*;
use heatlab_steady::*;

use crate::common::*;

fn freeing(names: &[&str]) -> Circumstances {
    let mut circumstances = Circumstances::default();
    circumstances.free = names.iter().map(ToString::to_string).collect();
    circumstances
}

fn effects(rivals: &[Rival]) -> Vec<Effect> {
    rivals.iter().map(|rival| rival.effect).collect()
}

/// Rows of a cylinder with h = 12 in air at 302 K, in a model that states 300 K.
fn rows(speed: f64) -> SteadyModel {
    let ambient = Ambient::new(kelvin(300.0)).unwrap().with_velocity(meters_per_second(speed)).unwrap();
    let reading =
        |excess: f64| SteadyReading::new(watts(12.0 * AREA * excess), kelvin(302.0 + excess)).unwrap();
    let balance = SteadyBalance::new(cylinder(constant(10.0), 0.0), ambient).unwrap();
    SteadyModel::new(balance, [18.0, 38.0, 78.0].map(reading)).unwrap()
}

#[test]
fn steady_states_hold_the_measured_h_and_balances_the_laws() {
    let model = rows(0.0);
    let run = &model.surfaces(&Parameter::values(model.parameters())).unwrap()[0];
    assert_relative_eq!(run.states[0].coefficient.h.value, 12.0 * 18.0 / 20.0, max_relative = 1e-12);
    assert_relative_eq!(run.mean_h.unwrap().value, 10.0, max_relative = 1e-12);
    let law: Arc<dyn Convection> = Arc::new(constant(5.0));
    let balances = model.heat_balances(&law, &Inputs::new(model.parameters()));
    assert_relative_eq!(
        balances[2].imbalance.value().value,
        AREA * (12.0 * 78.0 - 5.0 * 80.0),
        max_relative = 1e-12
    );
    let other = model.with_law(law).unwrap();
    let predicted = other.predict(&Parameter::values(other.parameters())).unwrap();
    assert_relative_eq!(predicted[0], 300.0 + 12.0 * 18.0 / 5.0, max_relative = 1e-12);
}

#[test]
fn steady_rivals_start_at_the_fit_and_recover_an_offset() {
    let model = rows(0.0);
    let (values, _) = start(&model, ["h"]);
    let rivals = model.rivals(&values, &freeing(&["h"]));
    assert_eq!(effects(&rivals), [Effect::H_GROWTH, Effect::FLUID_OFFSET, Effect::HEATER_LOSS]);
    for rival in &rivals {
        let predicted = rival.model.predict(&Parameter::values(rival.model.parameters())).unwrap();
        assert_abs_diff_eq!(predicted[..], model.predict(&values).unwrap()[..], epsilon = 1e-9);
    }
    assert_abs_diff_eq!(
        fit(&rivals[1].model, ["h", &rivals[1].free[0].name]).1[..],
        [12.0, 302.0],
        epsilon = 1e-6
    );
    let blown = rows(2.0);
    let under_a_fan = blown.rivals(&start(&blown, ["h"]).0, &freeing(&["h", "fluid_temperature"]));
    assert_eq!(effects(&under_a_fan), [Effect::HEATER_LOSS]);
}

/// An endless rod in air at 300 K with h = 25 (ΔT/50 K)^(1/4), from the closed form of its algebraic decay.
fn rod() -> FinModel {
    let fin = Fin::pin(millimeters(10.0), meters(1.0), watts_per_m_k(100.0)).unwrap();
    let reading = |x: f64| (meters(x), kelvin(300.0 + 50.0 * (1.0 + 2.5 * x / 4.5f64.sqrt()).powi(-8)));
    let readings = [0.0, 0.05, 0.1, 0.2, 0.3, 0.5].map(reading);
    FinModel::new(fin.with_tip(FinTip::Infinite).unwrap(), kelvin(300.0), readings).unwrap()
}

#[test]
fn a_fin_meets_a_law_at_its_own_temperatures() {
    let model = rod();
    let (_, [uniform, _]) = fit(&model, ["h", "base_temperature"]);
    assert!(uniform < 0.9 * 25.0, "the law at the base alone would seem {uniform}/25 too high");
    let under = model.with_law(Arc::new(PowerLaw::new(watts_per_m2_k(3.0), 0.25).unwrap())).unwrap();
    assert_relative_eq!(fit(&under, ["h", "base_temperature"]).1[0], 25.0, max_relative = 2e-3);
}

#[test]
fn a_fins_rivals_recover_the_growth_of_h() {
    let model = rod();
    let (values, _) = start(&model, ["h"]);
    let rivals = model.rivals(&values, &freeing(&["h"]));
    assert_eq!(effects(&rivals), [Effect::H_GROWTH, Effect::FLUID_OFFSET]);
    assert_relative_eq!(fit(&rivals[0].model, ["h", "exponent"]).1[..], [25.0, 0.25], max_relative = 1e-2);
    let wind = Ambient::new(kelvin(300.0)).unwrap().with_velocity(meters_per_second(3.0)).unwrap();
    let blown = model.with_ambient(wind).unwrap();
    assert_eq!(effects(&blown.rivals(&values, &freeing(&["h"]))), [Effect::FLUID_OFFSET]);
}

#[test]
fn a_fins_states_have_its_ambient_and_surface() {
    let upright = Cylinder::vertical(millimeters(10.0), meters(1.0)).unwrap();
    let pressed = Ambient::new(kelvin(290.0)).unwrap().with_pressure(pascals(3e5)).unwrap();
    let model = rod().with_surface(upright).with_ambient(pressed).unwrap();
    let values = Parameter::values(model.parameters());
    assert_eq!(FLUID_TEMPERATURE.value(model.parameters(), &values).unwrap(), kelvin(290.0));
    let run = &model.surfaces(&values).unwrap()[0];
    assert_eq!(run.states[0].conditions.pressure(), pascals(3e5));
    assert_abs_diff_eq!(run.states[0].conditions.difference().value, 60.0, epsilon = 1e-9);
    assert_eq!(run.surface.geometry().situation(Flow::Free), upright.situation(Flow::Free));
    assert_relative_eq!(run.lumped_depth.unwrap().value, 0.0025, max_relative = 1e-12);
    assert!(run.h_includes_radiation);
}
