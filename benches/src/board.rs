//! A heater and its sensor on a teaching board, under a logged power.

use heatlab::prelude::*;
use heatlab::units::{joules_per_k, watts_per_k};
use heatlab::{Link, Network, NetworkModel, Node, Sensor, Signal};

use crate::{Work, time};

const ROOM: Temperature = celsius(22.2);
const FREE: [&str; 3] = ["loss_conductance", "contact_conductance", "heater_capacity"];

/// Its columns are the times, the powers and the readings.
pub const WORKS: &[(&str, Work)] = &[("board", |columns| time(|| fit(columns[0], columns[1], columns[2])))];

fn network(times: &[f64], powers: &[f64], heater: f64, [loss, contact]: [Link; 2]) -> Result<Network> {
    let power = Signal::held(times.iter().copied().map(seconds), powers.iter().copied().map(watts))?;
    let at_rest = |capacity| Node::of_capacity(joules_per_k(capacity)).with_initial_temperature(ROOM);
    Network::new()
        .with_node("heater", at_rest(heater).with_power(power))?
        .with_node("sensor", at_rest(0.5))?
        .with_node("room", Node::held(ROOM))?
        .with_link("loss", ["heater", "room"], loss)?
        .with_link("contact", ["heater", "sensor"], contact)
}

/// The board with its conductances unknown, and a rough value for its heater.
pub fn model(times: &[f64], powers: &[f64], readings: &[f64]) -> Result<NetworkModel> {
    let sensor =
        Sensor::new("sensor", times.iter().copied().map(seconds), readings.iter().copied().map(kelvin))?;
    NetworkModel::new(&network(times, powers, 5.0, [Link::unknown(), Link::unknown()])?, [sensor])
}

/// Builds the model, searches for its solutions, and fits it with intervals.
pub fn fit(times: &[f64], powers: &[f64], readings: &[f64]) -> Result<Vec<f64>> {
    let estimate = LeastSquares::default().fit(&model(times, powers, readings)?, FREE)?;
    Ok(estimate.parameters().iter().map(|fitted| fitted.value.value()).collect())
}

/// The times, powers and readings of 15 minutes under a sine wave of power. The readings are rounded to 0.3 K.
pub fn computed(rows: u32) -> Result<[Vec<f64>; 3]> {
    let times: Vec<f64> = (0..rows).map(|row| 900.0 * f64::from(row) / f64::from(rows - 1)).collect();
    let powers: Vec<f64> = times.iter().map(|time| 1.6 + 1.6 * (time / 48.0).sin()).collect();
    let links = [0.042, 0.028].map(|conductance| Link::conductance(watts_per_k(conductance)));
    let states = network(&times, &powers, 5.8, links)?.run(times.iter().copied().map(seconds))?;
    let readings = states.temperatures("sensor")?.iter().map(|t| (t.value / 0.3).round() * 0.3).collect();
    Ok([times, powers, readings])
}

/// A chain of hot lumps, the first of which loses heat by free convection and radiation.
pub fn chain(lumps: usize) -> Result<Network> {
    let skin = Surface::new(Sphere::new(millimeters(200.0))?)
        .with_convection(PowerLaw::new(watts_per_m2_k(7.0), 0.25)?)
        .with_emissivity(0.9)?;
    let mut network = Network::new().with_node("0", Node::held(ROOM))?;
    for lump in 1..=lumps {
        let name = lump.to_string();
        let node = Node::of_capacity(joules_per_k(8.0)).with_initial_temperature(celsius(90.0));
        let link = if lump == 1 { Link::surface(skin.clone()) } else { Link::conductance(watts_per_k(50.0)) };
        network = network.with_node(&name, node)?.with_link(&name, [&name, &(lump - 1).to_string()], link)?;
    }
    Ok(network)
}
