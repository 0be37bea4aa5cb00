//! What the tests share.

use heatlab_core::units::*;
use heatlab_core::{Model, ThermalModel};
use heatlab_estimate::Estimate;
use heatlab_network::{Link, Network, NetworkModel, Node, Sensor, Signal};

pub(crate) const ROOM: f64 = 295.0;

pub(crate) fn evenly(rows: usize, end: f64) -> Vec<Time> {
    (0..rows).map(|row| seconds(end * row as f64 / (rows - 1) as f64)).collect()
}

/// A heater that loses heat to a room, and warms a sensor. `None` leaves a value unknown.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Board {
    pub(crate) heater: Option<f64>,
    pub(crate) sensor: Option<f64>,
    pub(crate) loss: Option<f64>,
    pub(crate) contact: Option<f64>,
}

pub(crate) fn lump(capacity: Option<f64>) -> Node {
    capacity.map_or_else(Node::unknown, |capacity| Node::of_capacity(joules_per_k(capacity)))
}

pub(crate) fn link(conductance: Option<f64>) -> Link {
    conductance.map_or_else(Link::unknown, |conductance| Link::conductance(watts_per_k(conductance)))
}

impl Board {
    pub(crate) fn new(heater: f64, sensor: f64, loss: f64, contact: f64) -> Self {
        Self { heater: Some(heater), sensor: Some(sensor), loss: Some(loss), contact: Some(contact) }
    }

    pub(crate) fn network(self, power: impl Into<Signal<Power>>) -> Network {
        let at_rest = |capacity| lump(capacity).with_initial_temperature(kelvin(ROOM));
        Network::new()
            .with_node("heater", at_rest(self.heater).with_power(power))
            .and_then(|network| network.with_node("sensor", at_rest(self.sensor)))
            .and_then(|network| network.with_node("room", Node::held(kelvin(ROOM))))
            .and_then(|network| network.with_link("loss", ["heater", "room"], link(self.loss)))
            .and_then(|network| network.with_link("contact", ["heater", "sensor"], link(self.contact)))
            .unwrap()
    }

    /// The slow and the fast rate of decay: the roots of the characteristic quadratic.
    pub(crate) fn rates(self) -> [f64; 2] {
        let [heater, sensor, loss, contact] =
            [self.heater, self.sensor, self.loss, self.contact].map(Option::unwrap);
        let sum = (loss + contact) / heater + contact / sensor;
        let product = loss * contact / (heater * sensor);
        let fast = 0.5 * (sum + (sum * sum - 4.0 * product).sqrt());
        [product / fast, fast]
    }

    /// The sensor's rise, a time after one watt comes on, by Laplace's transform.
    pub(crate) fn step_response(self, time: f64) -> f64 {
        let [slow, fast] = self.rates();
        let time = time.max(0.0);
        (1.0 - (fast * (-slow * time).exp() - slow * (-fast * time).exp()) / (fast - slow))
            / self.loss.unwrap()
    }
}

/// A sensor that reads a network's node exactly.
pub(crate) fn exact_sensor(network: &Network, node: &str, times: &[Time]) -> Sensor {
    Sensor::new(node, times, network.run(times).unwrap().temperatures(node).unwrap()).unwrap()
}

pub(crate) fn fitted(estimate: &Estimate, name: &str) -> f64 {
    estimate.parameters().iter().find(|parameter| parameter.name == name).unwrap().value.value()
}

pub(crate) fn derived(model: &NetworkModel, values: &[f64], name: &str) -> f64 {
    model.derived(values).unwrap().iter().find(|parameter| parameter.name == name).unwrap().value
}

pub(crate) fn stated(model: &impl Model) -> Vec<f64> {
    heatlab_core::Parameter::values(model.parameters())
}
