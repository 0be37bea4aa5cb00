//! The temperature through layers.

use heatlab::prelude::*;
use heatlab::{LayersModel, Profile};
use heatlab_report::{Mark, Plot, Point};

use super::views::POSITION_AXIS;
use crate::report::figures::{FIT, FitView, READINGS};
use crate::report::numbers::{number, span};

/// More profiles than this cannot be told apart.
const MOST_PROFILES: usize = 6;

fn position_title() -> String {
    format!("{POSITION_AXIS} (mm)")
}

/// An empty plot of temperature against position, with a line at each contact.
fn frame(fit: &FitView, model: &LayersModel, name: &'static str, title: &str) -> Plot {
    let mut plot = Plot::new(name, title, position_title(), fit.style.temperature.title("Temperature"));
    let layers = model.layers().layers();
    let mut position = 0.0;
    for layer in &layers[..layers.len() - 1] {
        position +=
            fit.result.value_of(&format!("{}_thickness", layer.name())).unwrap_or(layer.thickness().value);
        plot.add("", READINGS, Mark::Vertical(1e3 * position));
    }
    if layers.len() > 1 {
        let names: Vec<&str> = layers.iter().map(|layer| layer.name()).collect();
        plot.say(format!(
            "The layers are, from the left: {}. A step at a grey line is a contact resistance.",
            names.join(", ")
        ));
    }
    plot
}

fn line(fit: &FitView, profile: &Profile) -> Mark {
    let point = |(position, temperature): (Length, Temperature)| {
        [1e3 * position.value, fit.style.temperature.value(temperature.value)]
    };
    Mark::Solid(profile.points().into_iter().map(point).collect())
}

/// The rows that are drawn: all of them, or some from the first to the last.
fn drawn_rows(fit: &FitView) -> Vec<usize> {
    let count = fit.fitted.experiment.columns.lines.len();
    let drawn = count.min(MOST_PROFILES);
    (0..drawn).map(|i| i * (count - 1) / (drawn - 1).max(1)).collect()
}

/// One row's readings, each turned into a height by `y`. `rows` has the row of every reading.
fn points_of_row(fit: &FitView, rows: &[usize], row: usize, y: impl Fn(usize) -> f64) -> Vec<Point> {
    (0..rows.len()).filter(|&i| rows[i] == row).map(|i| [fit.abscissa.in_plot(i), y(i)]).collect()
}

pub(super) fn steady_profiles(fit: &FitView, model: &LayersModel) -> Option<Plot> {
    let solution = model.solution(&fit.estimate.values()).ok()?;
    let rows = model.rows()?;
    let lines = &fit.fitted.experiment.columns.lines;
    let mut plot = frame(fit, model, "fit", "Temperature against position");
    for (ink, row) in (FIT..).zip(drawn_rows(fit)) {
        let profile = solution.steady(row).ok()?;
        let heat = profile.heat_flow(meters(0.0)).ok()?;
        let label = format!("line {}, {} W", lines[row], number(heat.value, 3));
        let readings = points_of_row(fit, &rows, row, |i| fit.style.temperature.value(fit.observations()[i]));
        plot.add(label, ink, Mark::Points(readings));
        plot.add("", ink, line(fit, &profile));
    }
    plot.say(format!(
        "Each line is the {} for one row of the data file, with the heat that enters the front.",
        fit.curve_name()
    ));
    if lines.len() > MOST_PROFILES {
        plot.say(format!("{MOST_PROFILES} of the {} rows are drawn.", lines.len()));
    }
    Some(plot)
}

pub(super) fn steady_residuals(fit: &FitView, model: &LayersModel) -> Plot {
    let lines = &fit.fitted.experiment.columns.lines;
    if lines.len() > MOST_PROFILES {
        return fit.residuals_plot();
    }
    let rows = model.rows().unwrap_or_default();
    let unit = fit.style.temperature.difference();
    let mut plot = fit.residual_frame("residuals", "Residuals");
    for (ink, row) in (FIT..).zip(drawn_rows(fit)) {
        let residuals =
            points_of_row(fit, &rows, row, |i| unit.value(fit.observations()[i] - fit.predicted[i]));
        plot.add(format!("line {}", lines[row]), ink, Mark::Points(residuals));
    }
    plot
}

pub(super) fn profiles_in_time(fit: &FitView, model: &LayersModel) -> Option<Plot> {
    let solution = model.solution(&fit.estimate.values()).ok()?;
    let [start, end] = span(model.times()?.iter().copied())?;
    let mut plot = frame(fit, model, "profiles", "Through the layers");
    for (ink, i) in (FIT..).zip(1..=MOST_PROFILES) {
        // They are closest together at first, and so do not all fall in one phase of a periodic input.
        let time = start + (end - start) * (i as f64 / MOST_PROFILES as f64).powi(2);
        plot.add(
            format!("at {}", fit.style.time.rough(time, 3)),
            ink,
            line(fit, &solution.profile(seconds(time)).ok()?),
        );
    }
    plot.say(format!("The profiles follow from the {}.", fit.curve_name()));
    Some(plot)
}
