//! A heater and the sensor beside it. The readings are computed, for 5.8 J/K, 0.042 W/K and 0.028 W/K.

use heatlab::prelude::*;
use heatlab::units::joules_per_k;
use heatlab::{Link, Network, NetworkModel, Node, Sensor};

const SECONDS: [f64; 10] = [0.0, 10.0, 20.0, 40.0, 60.0, 120.0, 180.0, 300.0, 450.0, 600.0];
const CELSIUS: [f64; 10] = [22.0, 22.78, 24.54, 29.14, 33.85, 45.45, 53.35, 62.25, 66.88, 68.6];

fn main() -> Result<()> {
    let network = Network::new()
        .with_node("heater", Node::of_capacity(joules_per_k(5.0)).with_power(watts(2.0)))?
        .with_node("sensor", Node::of_capacity(joules_per_k(0.5)))?
        .with_node("room", Node::held(celsius(22.0)))?
        .with_link("loss", ["heater", "room"], Link::unknown())?
        .with_link("contact", ["heater", "sensor"], Link::unknown())?;
    let sensor = Sensor::new("sensor", SECONDS.map(seconds), CELSIUS.map(celsius))?;
    let model = NetworkModel::new(&network, [sensor])?;
    println!("{}", LeastSquares::default().fit(&model, (model.unknowns(), "heater_capacity"))?);
    Ok(())
}
