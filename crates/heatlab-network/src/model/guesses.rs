//! The orders of magnitude that the readings suggest.

use heatlab_core::Result;
use heatlab_core::units::*;

use super::Sensor;
use crate::layout::{Guesses, Layout, Path};
use crate::solver::Shape;
use crate::{Network, Signal, link, node};

/// A run is usually planned to last a few of its longest time constants, and most lumps are quicker than that.
const TIME_CONSTANTS_IN_RUN: f64 = 10.0;

/// How many values stand for a signal's mean.
const SAMPLES: usize = 97;

/// The least rise of temperature in K that is taken to show a conductance.
const LEAST_RISE: f64 = 0.01;

pub(super) fn from_readings(network: &Network, start: Option<f64>, sensors: &[Sensor]) -> Result<Guesses> {
    let mut guesses = Guesses::none(network);
    for sensor in sensors.iter().rev() {
        guesses.first_readings[network.node_position(&sensor.node)?] = Some(sensor.readings[0]);
    }
    guesses.temperature = mean(sensors.iter().map(|sensor| sensor.readings[0]));

    let first = start.unwrap_or(0.0);
    let last = sensors.iter().map(|sensor| sensor.places[sensor.places.len() - 1]).fold(first, f64::max);
    let time_constant = (last - first) / TIME_CONSTANTS_IN_RUN;
    let mut power = 0.0;
    let mut held = Vec::new();
    for (_, node) in network.nodes() {
        if let Some(signal) = &node.power {
            power += mean_size(signal, first, last);
        }
        if let node::Kind::Held(signal) = &node.kind {
            held.push(mean_size(signal, first, last));
        }
    }
    let base = if held.is_empty() { guesses.temperature } else { mean(held.into_iter()) };
    let rises =
        sensors.iter().map(|sensor| mean(sensor.readings.iter().map(|reading| (reading - base).abs())));
    let rise = rises.fold(LEAST_RISE, f64::max);

    if power > 0.0 {
        guesses.conductance = power / rise;
    } else {
        // With no power, the readings show only ratios, and what is stated sets the scale.
        let stated = stated_conductances(&Layout::new(network, start, &guesses)?, time_constant)?;
        if !stated.is_empty() {
            guesses.conductance = mean(stated.into_iter().map(f64::ln)).exp();
        }
    }
    guesses.capacity = guesses.conductance * time_constant;
    Ok(guesses)
}

/// The stated conductances, and those that would give the stated capacities this time constant.
fn stated_conductances(layout: &Layout, time_constant: f64) -> Result<Vec<f64>> {
    let values = heatlab_core::Parameter::values(&layout.parameters);
    let mut conductances = Vec::new();
    if layout.start.is_some() {
        let lumps = layout.network.nodes().filter(|(_, node)| !node.is_held());
        for ((_, node), capacity) in lumps.zip(layout.capacities(&values)?) {
            if !matches!(node.kind, node::Kind::Capacity(None)) {
                conductances.push(capacity / time_constant);
            }
        }
    }
    for (joined, law) in layout.network.links.iter().zip(&layout.laws) {
        let is_unknown =
            matches!(joined.link.kind, link::Kind::Conductance(None) | link::Kind::Resistance(None));
        if let Path::Conductance(conductance) = layout.path(law, &values)?
            && !is_unknown
        {
            conductances.push(conductance);
        }
    }
    Ok(conductances)
}

fn mean_size<Q: Quantity>(signal: &Signal<Q>, first: f64, last: f64) -> f64 {
    let time = |sample: usize| first + (last - first) * sample as f64 / (SAMPLES - 1) as f64;
    let sampled = mean((0..SAMPLES).map(|sample| signal.at(seconds(time(sample))).si().abs()));
    // A short pulse may fall between the samples.
    if sampled == 0.0 && *signal.shape() != Shape::CONSTANT {
        return signal.shape().largest() / SAMPLES as f64;
    }
    sampled
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len();
    values.sum::<f64>() / count as f64
}
