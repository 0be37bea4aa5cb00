//! Conduction: waves along a heated rod, and a sphere in a fluid.

use heatlab::prelude::*;
use heatlab::{ConductingBody, Face, Layer, Layers, LayersModel, Plunge, PlungeModel, Probe, Signal};

use crate::{Work, time};

const POSITIONS: [f64; 5] = [0.01, 0.08, 0.15, 0.22, 0.29];
const FREE: [&str; 3] = ["rod_conductivity", "sides_h", "front_power"];

/// The columns of `rod` are the times and each sensor's readings. Those of the sphere are the times alone.
pub const WORKS: &[(&str, Work)] = &[
    ("rod", |columns| time(|| fit(columns[0], &columns[1..]))),
    ("sphere-solve", |columns| {
        let model = sphere(columns[0], true)?;
        let values = Parameter::values(model.parameters());
        time(|| Ok(vec![model.sum_of_squares(&values, None)?]))
    }),
];

fn rod([conductivity, h, power]: [f64; 3]) -> Result<Layers> {
    let layer = Layer::new("rod", millimeters(300.0), watts_per_m_k(conductivity))?;
    Layers::rod(millimeters(20.0))?
        .with_layer(layer.with_storage(kilograms_per_m3(2700.0), joules_per_kg_k(902.0))?)?
        .with_front(Face::heated(Signal::square(watts(power), watts(0.0), minutes(20.4), 0.5)?))?
        .with_sides(Face::convecting(ConstantH::new(watts_per_m2_k(h))?))?
        .with_ambient(celsius(22.0))?
        .with_initial_temperature(celsius(23.3))
}

/// Builds the model with no good starting value, and fits it with intervals.
pub fn fit(times: &[f64], sensors: &[impl AsRef<[f64]>]) -> Result<Vec<f64>> {
    let mut probes = Vec::new();
    for (readings, position) in sensors.iter().zip(POSITIONS) {
        let readings = readings.as_ref().iter().copied().map(kelvin);
        probes.push(Probe::new("", times.iter().copied().map(seconds), readings)?.at(meters(position))?);
    }
    let model = LayersModel::new(rod([10.0, 10.0, 1.0])?, probes)?;
    let estimate = LeastSquares::default().fit(&model, FREE)?;
    Ok(estimate.parameters().iter().map(|fitted| fitted.value.value()).collect())
}

/// Evenly spaced times over an hour.
pub fn hour(rows: u32) -> Vec<f64> {
    (0..rows).map(|row| 3600.0 * f64::from(row) / f64::from(rows - 1)).collect()
}

/// Each sensor's computed readings, rounded to 0.5 K.
pub fn computed(times: &[f64]) -> Result<Vec<Vec<f64>>> {
    let times: Vec<Time> = times.iter().copied().map(seconds).collect();
    let curves = rod([190.0, 8.0, 5.3])?.solve()?.temperatures(&POSITIONS.map(meters), &times)?;
    Ok(curves.iter().map(|curve| curve.iter().map(|t| (2.0 * t.value).round() / 2.0).collect()).collect())
}

/// A glass ball that cools in still air, under a constant h or with free convection and radiation.
pub fn sphere(times: &[f64], is_nonlinear: bool) -> Result<PlungeModel> {
    let shape = Sphere::new(millimeters(30.0))?;
    let mut ball = ConductingBody::from_density(
        shape,
        kilograms_per_m3(2500.0),
        joules_per_kg_k(750.0),
        watts_per_m_k(1.4),
    )?;
    if is_nonlinear {
        ball = ball.with_convection(PowerLaw::new(watts_per_m2_k(10.0), 0.25)?).with_emissivity(0.9)?;
    }
    let readings = times.iter().map(|time| celsius(22.0 + 70.0 * (-time / 700.0).exp()));
    let centre = Probe::new("centre", times.iter().copied().map(seconds), readings)?;
    PlungeModel::new(Plunge::new(ball, celsius(22.0))?, [centre])
}
