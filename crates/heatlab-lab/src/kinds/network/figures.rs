//! A network's diagram, and the plots of what its sensors do not see.

use std::collections::BTreeMap;

use heatlab::prelude::*;
use heatlab::{NetworkModel, NetworkStates};
use heatlab_report::{BoxStyle, Diagram, Mark, Plot, Point};

use super::NetworkRun;
use crate::CaseResult;
use crate::report::Style;
use crate::report::figures::FIT;
use crate::report::numbers::number;

pub(super) const STEADY_AXIS: &str = "Line of the data file";

/// A fitted network, and its state in each row that has a reading.
pub(super) struct Run<'a> {
    pub(super) model: &'a NetworkModel,
    pub(super) states: NetworkStates,
    /// Each row's time as it is shown, or its line if it is steady.
    pub(super) places: Vec<f64>,
    pub(super) column_title: String,
    axis_title: String,
    /// The columns that measure each node.
    sensors: &'a [(String, String)],
}

impl<'a> Run<'a> {
    /// `None` if the result was read from JSON.
    pub(super) fn of(result: &'a CaseResult) -> Option<Self> {
        let fitted = result.fitted()?;
        let subject = fitted.subject::<NetworkRun>()?;
        let model = &*subject.model;
        let states = model.states(&fitted.inputs().values()).ok()?;
        let time = Style::of(result).time;
        let mut run = Self {
            model,
            states,
            places: Vec::new(),
            column_title: time.title("time"),
            axis_title: time.title("Time"),
            sensors: &subject.sensors,
        };
        if let Some(times) = model.times() {
            let mut times = times.to_vec();
            times.sort_by(f64::total_cmp);
            times.dedup();
            run.places = times.into_iter().map(|seconds| time.value(seconds)).collect();
        } else {
            run.places = fitted.experiment.lines.iter().map(|&line| line as f64).collect();
            run.places.sort_by(f64::total_cmp);
            run.places.dedup();
            run.column_title = "line".to_owned();
            run.axis_title = STEADY_AXIS.to_owned();
        }
        Some(run)
    }

    /// A curve in time, or a point for each steady row.
    fn mark(&self, values: impl Iterator<Item = f64>, line: fn(Vec<Point>) -> Mark) -> Mark {
        let points = self.places.iter().zip(values).map(|(&x, y)| [x, y]).collect();
        if self.model.times().is_some() { line(points) } else { Mark::Points(points) }
    }
}

/// The first of these parameters of a node or link that the result has, as a line of a label.
fn first_value(result: &CaseResult, owner: &str, keys: &[(&str, &str)]) -> Option<String> {
    let style = Style::of(result);
    for (key, symbol) in keys {
        let name = format!("{owner}_{key}");
        if let Some(fitted) = result.parameters.get(&name) {
            let value = style.unit(&name, &fitted.unit).rough(fitted.value, 3);
            return Some(if fitted.determined {
                format!("{symbol}{value}")
            } else {
                format!("{symbol}({value})")
            });
        }
        if let Some(stated) = result.inputs.get(&name) {
            return Some(format!("{symbol}{}", style.unit(&name, &stated.unit).rough(stated.value, 3)));
        }
    }
    None
}

pub(super) fn diagram(result: &CaseResult, run: &Run) -> Diagram {
    let mut diagram = Diagram::new("network", "The network");
    let mut boxes = BTreeMap::new();
    for (name, node) in run.model.network().nodes() {
        let mut lines = vec![name.to_owned()];
        lines.extend(first_value(result, name, &[("capacity", ""), ("mass", ""), ("temperature", "")]));
        if let Ok(powers) = run.states.power(name) {
            let greatest = powers.iter().map(|power| power.value).max_by(|a, b| a.abs().total_cmp(&b.abs()));
            let varies = powers.iter().any(|power| *power != powers[0]);
            let bound = if varies { "up to " } else { "" };
            lines.extend(greatest.map(|power| format!("power {bound}{} W", number(power, 3))));
        }
        let columns = run.sensors.iter().filter(|(node, _)| node == name);
        lines.extend(columns.map(|(_, column)| format!("read as {column}")));
        let style = if node.is_held() {
            BoxStyle::Dashed
        } else if run.sensors.iter().any(|(node, _)| node == name) {
            BoxStyle::Marked
        } else {
            BoxStyle::Plain
        };
        boxes.insert(name, diagram.add_box(&lines.join("\n"), style));
    }
    let keys =
        [("conductance", ""), ("resistance", ""), ("h", "h "), ("scale", "h × "), ("emissivity", "ε ")];
    for (name, [from, to]) in run.model.network().links() {
        let mut lines = vec![name.to_owned()];
        lines.extend(first_value(result, name, &keys));
        diagram.add_arrow(boxes[from], boxes[to], &lines.join("\n"));
    }
    diagram.say("A link's heat counts in the direction of its arrow. A tinted node is measured, and a grey one is held at its temperature.");
    if !result.is_determined() {
        diagram.say("A value in brackets is not determined.");
    }
    diagram
}

pub(super) fn temperatures(result: &CaseResult, run: &Run) -> Plot {
    let degrees = Style::of(result).temperature;
    let mut plot =
        Plot::new("nodes", "Temperature of each node", &run.axis_title, degrees.title("Temperature"));
    for (ink, (name, node)) in (FIT..).zip(run.model.network().nodes()) {
        let values = run.states.temperatures(name).unwrap_or_default();
        let line = if node.is_held() { Mark::Dashed } else { Mark::Solid };
        plot.add(name, ink, run.mark(values.iter().map(|t| degrees.value(t.value)), line));
    }
    plot.say(
        "These are the model's temperatures. That of a node with no sensor is only as good as the model.",
    );
    say_if_open(result, &mut plot);
    plot
}

pub(super) fn heat(result: &CaseResult, run: &Run) -> Plot {
    let mut plot = Plot::new("heat", "Heat along each link", &run.axis_title, "Heat (W)");
    let network = run.model.network();
    let mut inks = FIT..;
    for ((name, [from, to]), ink) in network.links().zip(&mut inks) {
        let heat = run.states.heat(name).unwrap_or_default();
        plot.add(format!("{name}: {from} → {to}"), ink, run.mark(heat.iter().map(|q| q.value), Mark::Solid));
    }
    for ((name, _), ink) in network.nodes().filter(|(_, node)| node.is_heated()).zip(inks) {
        let power = run.states.power(name).unwrap_or_default();
        plot.add(format!("power into {name}"), ink, run.mark(power.iter().map(|q| q.value), Mark::Dashed));
    }
    say_if_open(result, &mut plot);
    plot
}

fn say_if_open(result: &CaseResult, plot: &mut Plot) {
    if !result.is_determined() {
        plot.say("Some values are not determined, so other curves would fit the readings as well.");
    }
}
