//! A lump turned into a conducting body. The two have separate solvers, so each checks the other.

use heatlab_core::units::*;
use heatlab_core::{
    Circumstances, Cylinder, Effect, Expectation, Model, Parameter, PowerLaw, Result, ThermalModel,
};
use heatlab_transient::{Cooling, Heater, LumpedBody, Readings, Series, Transient};

fn cooling() -> Result<Cooling> {
    let times: Vec<Time> = (0..200).map(|i| seconds(5.0 * f64::from(i))).collect();
    let wave = |mean: f64, size: f64| times.iter().map(move |time| mean + size * (time.value / 90.0).sin());
    let rod = Cylinder::horizontal(millimeters(20.0), millimeters(80.0))?;
    let body = LumpedBody::new(rod, grams(60.0), joules_per_kg_k(900.0))?
        .with_emissivity(0.7)?
        .with_convection(PowerLaw::new(watts_per_m2_k(15.0), 0.25)?);
    let voltage = Series::new(&times, wave(6.0, 2.0).map(volts))?;
    let current = Series::new(&times, wave(0.5, 0.1).map(amperes))?;
    let transient = Transient::new(body, kelvin(290.0))?
        .with_heater(Heater::metered(voltage, current)?.with_hold().with_factor(0.9)?.with_loss(watts(0.1))?)
        .with_fluid_temperature(Series::new(&times, wave(295.0, 1.0).map(kelvin))?)?
        .with_sensor_lag(seconds(8.0))?
        .with_fluid_drift(kelvin_per_hour(3.0))?
        .with_start_time(seconds(22.0))?;
    Cooling::from_transient(transient, Readings::new(&times, wave(340.0, 5.0).map(kelvin))?)
}

#[test]
fn as_the_biot_number_goes_to_zero_every_parameter_means_what_the_lump_s_does() -> Result<()> {
    let lump = cooling()?;
    let solid = lump.conducting(watts_per_m_k(1e7))?;
    for (j, parameter) in lump.parameters().iter().enumerate() {
        let moved = parameter.clamp(parameter.value + 0.02 * parameter.magnitude(parameter.value).min(100.0));
        let mut of_lump = Parameter::values(lump.parameters());
        let mut of_solid = Parameter::values(solid.parameters());
        of_lump[j] = moved;
        of_solid[Parameter::position(solid.parameters(), &parameter.name)?] = moved;
        for (a, b) in lump.predict(&of_lump)?.into_iter().zip(solid.predict(&of_solid)?) {
            assert!((a - b).abs() < 3e-4, "{a} K against {b} K, with {} moved", parameter.name);
        }
    }
    Ok(())
}

#[test]
fn conduction_is_a_certain_rival_where_the_conductivity_is_known_and_low_enough() -> Result<()> {
    let lump = cooling()?;
    let expectation = |conductivity: Option<f64>| {
        let mut circumstances = Circumstances::default();
        circumstances.conductivity = conductivity.map(watts_per_m_k);
        let rivals = lump.rivals(&Parameter::values(lump.parameters()), &circumstances);
        rivals.into_iter().find(|rival| rival.effect == Effect::CONDUCTION).map(|rival| rival.expectation)
    };
    assert_eq!([Some(2.0), Some(400.0), None].map(expectation), [Some(Expectation::Certain), None, None]);
    Ok(())
}
