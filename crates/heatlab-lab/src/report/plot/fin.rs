//! Temperatures along a fin, with all of a case's runs together.

use heatlab::prelude::*;

use super::curves::{COMBINED, Curve, FIT, few, label, matched, spaced};
use super::{MOST_GROUPS, Mark, Plot, residuals};
use crate::CaseResult;
use crate::kinds::fin::FinRun;
use crate::report::case::runs_of;
use crate::report::numbers::{Style, number, speed};

const POSITION: &str = "Distance from the base (mm)";

pub(crate) fn plots(result: &CaseResult) -> Vec<Plot> {
    let (style, runs) = (Style::of(result), runs_of(result));
    let mut profile = Plot::new(
        "fin-profile",
        "Temperature along the fin",
        POSITION,
        style.temperature_label("Temperature"),
    );
    let misses: Vec<_> = (0..)
        .zip(runs)
        .take(MOST_GROUPS)
        .filter_map(|(i, run)| add_run(&mut profile, run, i, runs.len() == 1))
        .collect();
    if misses.is_empty() {
        return Vec::new();
    } else if runs.len() > MOST_GROUPS {
        profile.say(format!("These are the first {MOST_GROUPS} of {} runs.", runs.len()));
    }
    vec![profile, residuals(POSITION.to_owned(), &style, misses)]
}

/// Draws one run, and gives its name and residuals.
fn add_run(plot: &mut Plot, run: &CaseResult, index: usize, is_alone: bool) -> Option<(String, Mark)> {
    let (fitted, style) = (run.fitted()?, Style::of(run));
    let fin: &FinRun = fitted.subject()?;
    let case = &fin.exposure;
    let estimate = fitted.estimate()?;
    let readings: Vec<[f64; 2]> = fin.model.readings().map(|(x, t)| [1e3 * x.value, t.value]).collect();
    let points = Mark::readings(readings.iter().map(|&[x, t]| [x, style.degrees(t)]));
    let predicted = fin.model.predict(&estimate.values()).ok()?;
    let misses =
        Mark::readings(readings.iter().zip(&predicted).map(|(&[x, t], fit)| [x, style.difference(t - fit)]));

    let (x, fluid) = (spaced(0.0, 1e3 * fin.model.fin().length().value, 60), case.ambient.temperature());
    let model = FinModel::new(fin.model.fin(), fluid, x.iter().map(|&x| (millimeters(x), fluid))).ok()?;
    let curve = Curve {
        model: &model,
        x: &x,
        values: matched(model.parameters(), estimate.inputs(), |_| true),
        style: &style,
    };
    if !is_alone {
        let setting = [
            run.velocity.as_ref().map(|v| speed(v.value)),
            run.power.as_ref().map(|p| format!("{} W", number(p.value, 3))),
        ];
        let name =
            format!("run {}: {}", index + 1, setting.into_iter().flatten().collect::<Vec<_>>().join(", "));
        plot.add(&name, index, points);
        plot.add("", index, Mark::Solid(curve.points()));
        plot.say("Each line is the fit to its run.");
        return Some((name, misses));
    }
    plot.add("readings", 0, points);
    plot.add("fit", FIT, Mark::Solid(curve.points()));
    curve.band(plot, run, Some(estimate));
    for (ink, candidate) in (FIT + 1..).zip(few(case, run, 0)) {
        let mut values = curve.values.clone();
        values[H.position(model.parameters()).ok()?] = Uncertain::exact(candidate.coefficient.h.value);
        plot.add(label(&candidate), ink, Mark::Dashed(Curve { values, ..curve }.points()));
        plot.say("A broken curve is the profile from the same base temperature with that correlation's h.");
        plot.say(COMBINED);
    }
    Some((String::new(), misses))
}
