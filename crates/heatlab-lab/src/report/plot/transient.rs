//! A body in time: its readings with the fit, the residuals, and where the heat went.

use heatlab::prelude::*;

use super::curves::{COMBINED, Curve, FIT, few, is_shared_by_laws, label, matched, spaced};
use super::{Mark, Plot, residuals};
use crate::CaseResult;
use crate::kinds::exponential::ExponentialRun;
use crate::kinds::transient::TransientRun;
use crate::report::numbers::Style;

const CURVE_POINTS: usize = 300;

pub(crate) fn plots(result: &CaseResult) -> Vec<Plot> {
    build(result).unwrap_or_default()
}

fn build(result: &CaseResult) -> Option<Vec<Plot>> {
    let fitted = result.fitted()?;
    let (subject, estimate, style) =
        (fitted.subject::<TransientRun>(), fitted.estimate()?, Style::of(result));
    let readings = match subject {
        Some(run) => run.model.readings(),
        None => fitted.subject::<ExponentialRun>()?.model.readings(),
    };
    let (values, time_label) = (estimate.values(), format!("Time ({})", style.time));
    let shown = || readings.times().map(|time| style.time.number(time));
    let whole = fitted.model();
    let observed = whole.observations();

    // The same model with a few evenly spaced readings gives a smooth curve, at a cost that is not the file's.
    let times: Vec<Time> =
        spaced(readings.start().value, readings.end().value, CURVE_POINTS).into_iter().map(seconds).collect();
    let sample = (0..CURVE_POINTS).map(|i| kelvin(observed[i * (observed.len() - 1) / (CURVE_POINTS - 1)]));
    let sparse = Readings::new(&times, sample).ok()?;
    let x: Vec<f64> = times.iter().map(|&time| style.time.number(time)).collect();
    let model: Box<dyn Model> = match subject {
        Some(TransientRun { model, .. }) => {
            Box::new(Cooling::from_transient(model.transient().clone(), sparse.clone()).ok()?)
        }
        _ => Box::new(Exponential::new(sparse.clone()).ok()?),
    };

    let mut fit = Plot::new("fit", "Readings and fit", &time_label, style.temperature_label("Temperature"));
    fit.add("readings", 0, Mark::readings(shown().zip(observed).map(|(t, &y)| [t, style.degrees(y)])));
    let curve = Curve {
        model: &*model,
        x: &x,
        values: matched(model.parameters(), estimate.inputs(), |_| true),
        style: &style,
    };
    fit.add(if result.free.is_empty() { "model as stated" } else { "fit" }, FIT, Mark::Solid(curve.points()));
    curve.band(&mut fit, result, Some(estimate));

    let predicted = fitted.model().predict(&values).ok()?;
    let misses = observed.iter().zip(&predicted).map(|(reading, fit)| style.difference(reading - fit));
    let misses = Mark::readings(shown().zip(misses).map(<[f64; 2]>::from));
    let misses = residuals(time_label.clone(), &style, [(String::new(), misses)]);

    let Some(TransientRun { exposure: case, model: cooling }) = subject else {
        return Some(vec![fit, misses]);
    };
    for (ink, candidate) in (FIT + 1..).zip(few(case, result, 0)) {
        let transient = cooling.transient().clone();
        let body = transient.body().clone().with_convection(candidate.law.clone());
        let Ok(model) = transient.with_body(body).and_then(|t| Cooling::from_transient(t, sparse.clone()))
        else {
            continue;
        };
        let values = matched(model.parameters(), estimate.inputs(), is_shared_by_laws);
        fit.add(label(&candidate), ink, Mark::Dashed(Curve { model: &model, values, ..curve }.points()));
        fit.say("A broken curve is what the same body would do under that correlation.");
        fit.say(if result.combined { COMBINED } else { "" });
    }

    let heat = cooling.states(&values, &times).ok().filter(|_| !result.combined).map(|states| {
        let states: Vec<_> = x.iter().copied().zip(states.into_iter().map(|(_, state)| state)).collect();
        let mut plot =
            Plot::new("heat-loss", "Convection and radiation", time_label, "Heat leaving the body (W)");
        plot.add("", 0, Mark::Rule(1, 0.0));
        plot.add(
            "convection",
            FIT,
            Mark::Solid(states.iter().map(|(x, s)| [*x, s.convection.value]).collect()),
        );
        plot.add("radiation", 0, Mark::Dashed(states.iter().map(|(x, s)| [*x, s.radiation.value]).collect()));
        plot.say("Both follow from the fit.");
        plot.say(super::steady::split_warning(result));
        plot
    });
    Some([fit, misses].into_iter().chain(heat).collect())
}
