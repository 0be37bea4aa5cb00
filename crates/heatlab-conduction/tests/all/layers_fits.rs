//! Fits of layers, with no starting values.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use heatlab_conduction::{Face, Layers, LayersModel, Probe, Signal};
use heatlab_core::units::*;
use heatlab_core::{ConstantH, Model, Result};
use heatlab_estimate::{Fit, LeastSquares};

use crate::layers::layer;
use crate::support::*;

/// A specimen between two brass bars, 25 mm across, read at two powers. The readings are resistances in series.
fn composite_bar(conductivity: f64, contact: f64) -> Result<LayersModel> {
    let resistance_to_back = |x: f64| match x {
        _ if x < 0.03 => (0.03 - x) / 120.0 + contact + 0.03 / conductivity + 0.03 / 120.0,
        _ if x < 0.06 => (0.06 - x) / conductivity + 0.03 / 120.0,
        _ => (0.09 - x) / 120.0,
    };
    let powers = [1.0, 2.0].map(|multiple| multiple * conductivity.min(10.0));
    let sensor = |x: f64| {
        let readings =
            powers.map(|power| kelvin(290.0 + power * resistance_to_back(x) / (PI * 0.0125f64.powi(2))));
        Probe::steady(format!("at {x}"), readings)?.at(meters(x))
    };
    let bar = Layers::rod(meters(0.025))?
        .with_layer(layer("hot", 0.03, 120.0, 1.0))?
        .with_layer(layer("specimen", 0.03, 1.0, 1.0))?
        .with_layer(layer("cold", 0.03, 120.0, 1.0))?
        .with_front(Face::heated(Signal::rows(powers.map(watts))?))?
        .with_back(Face::held(kelvin(300.0)))?;
    LayersModel::new(bar, [0.005, 0.025, 0.035, 0.055, 0.065, 0.085].map(|x| sensor(x).unwrap()))
}

#[test]
fn a_composite_bar_gives_its_conductivity_and_contact() -> Result<()> {
    let mut draws = Draws(3);
    for _ in 0..20 {
        let conductivity = draws.log_uniform(0.02, 400.0);
        let contact = draws.log_uniform(1e-5, 1e-2);
        let truth = [
            ("specimen_conductivity", conductivity),
            ("specimen_contact_resistance", contact),
            ("back_temperature", 290.0),
        ];
        assert_recovers(&composite_bar(conductivity, contact)?, &truth, 1e-4);
    }
    Ok(())
}

#[test]
fn straight_lines_give_each_conductivity_and_the_step_at_a_contact() -> Result<()> {
    let model = composite_bar(16.0, 2e-4)?;
    let lines = model.gradients(&values(&model, &[("back_temperature", 290.0)]), 1)?;
    for (line, conductivity) in lines.iter().zip([120.0, 16.0, 120.0]) {
        assert_relative_eq!(line.conductivity.value, conductivity, max_relative = 1e-8);
    }
    assert_eq!((lines.len(), lines[0].contact_resistance), (3, None));
    assert_relative_eq!(lines[1].contact_resistance.unwrap().value, 2e-4, max_relative = 1e-8);
    Ok(())
}

/// A rod 300 mm long and 20 mm across, heated by a square wave at one end, from the cosine series of its Green's function.
fn rod_reading(position: f64, time: f64, [conductivity, h, power]: [f64; 3], period: f64) -> f64 {
    let capacity = 2.4e6 * PI * 1e-4 * 0.3;
    let mut rise = 0.0;
    for n in 0..300 {
        let wavenumber = f64::from(n) * PI / 0.3;
        let rate = (conductivity * wavenumber * wavenumber + 4.0 * h / 0.02) / 2.4e6;
        let switches = (0..).map(|i| (f64::from(i) * 0.5 * period, if i % 2 == 0 { 1.0 } else { -1.0 }));
        let past = switches.take_while(|&(switch, _)| switch < time);
        let amplitude: f64 =
            past.map(|(switch, sign)| -sign * (-rate * (time - switch)).exp_m1() / rate).sum();
        rise += if n == 0 { 1.0 } else { 2.0 } * (wavenumber * position).cos() * amplitude;
    }
    295.0 + power * rise / capacity
}

fn rod(truth: [f64; 3], period: f64, offsets: [f64; 3]) -> Result<LayersModel> {
    let times = even_times(2.3 * period, 70);
    let sensor = |(position, offset): (f64, f64)| {
        let readings =
            times.iter().map(|time| kelvin(rod_reading(position, time.value, truth, period) + offset));
        Probe::new(format!("at {position}"), &times, readings)?.at(meters(position))
    };
    let rod = Layers::rod(meters(0.02))?
        .with_layer(layer("rod", 0.3, 1.0, 2.4e6))?
        .with_front(Face::heated(Signal::square(watts(1.0), watts(0.0), seconds(period), 0.5)?))?
        .with_sides(Face::convecting(ConstantH::default()))?
        .with_ambient(kelvin(295.0))?
        .with_initial_temperature(kelvin(295.0))?;
    LayersModel::new(rod, [0.03, 0.1, 0.2].into_iter().zip(offsets).map(sensor).collect::<Result<Vec<_>>>()?)
}

fn assert_rods_are_recovered(rods: usize) -> Result<()> {
    let mut draws = Draws(4);
    for _ in 0..rods {
        let truth =
            [draws.log_uniform(10.0, 400.0), draws.log_uniform(3.0, 100.0), draws.log_uniform(0.5, 50.0)];
        let model = rod(truth, draws.log_uniform(500.0, 3000.0), [0.0; 3])?;
        assert_recovers(
            &model,
            &[("rod_conductivity", truth[0]), ("sides_h", truth[1]), ("front_power", truth[2])],
            1e-3,
        );
    }
    Ok(())
}

#[test]
fn a_rod_s_waves_give_its_conductivity_its_loss_and_the_power() -> Result<()> {
    assert_rods_are_recovered(1)
}

#[test]
#[ignore = "slow unless optimised"]
fn eight_random_rods_are_recovered_from_their_waves() -> Result<()> {
    assert_rods_are_recovered(8)
}

#[test]
fn the_sensors_own_offsets_widen_the_interval_to_hold_the_truth() -> Result<()> {
    let model = rod([200.0, 8.0, 6.0], 1200.0, [0.5, 0.0, -0.5])?;
    let estimate = LeastSquares::default().fit(&model, ["rod_conductivity", "sides_h", "front_power"])?;
    let [low, high] = estimate.interval(heatlab_core::Key::<Conductivity>::new("rod_conductivity"))?;
    assert!(low.value < 200.0 && 200.0 < high.value, "{low:?} to {high:?}");
    Ok(())
}

#[test]
fn a_sensor_at_a_contact_has_the_slope_of_its_own_layer() -> Result<()> {
    let wall = Layers::wall(square_meters(1.0))?
        .with_layer(layer("a", 0.1, 2.0, 1.0))?
        .with_layer(layer("b", 0.1, 1.0, 1.0).with_contact_resistance(m2_k_per_watt(0.5))?)?
        .with_front(Face::insulated().with_flux(watts_per_m2(100.0)))?
        .with_back(Face::held(kelvin(300.0)))?;
    let model = LayersModel::new(wall, [Probe::steady("T", [kelvin(360.0)])?.at(meters(0.1))?])?;
    let position = heatlab_core::Parameter::position(model.parameters(), "sensor_1_position")?;
    assert_relative_eq!(model.jacobian(&values(&model, &[]), &[position])?[0][0], -50.0, max_relative = 1e-5);
    Ok(())
}
