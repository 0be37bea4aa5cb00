//! The convective and the radiative h against the surface's temperature.

use heatlab::exchange::Exchange;
use heatlab::prelude::*;

use super::curves::{COMBINED, FIT, best, conditions, few, label, matched, spaced};
use super::steady::{against_temperature, by_speed, has_one_speed, law_name, split_warning};
use super::{Mark, Plot};
use crate::kinds::fin::FinRun;
use crate::report::case::is_determined;
use crate::report::numbers::Style;
use crate::results::{CaseResult, Row};

pub(super) fn plot(result: &CaseResult) -> Option<Plot> {
    let (style, rows) = (Style::of(result), result.rows.iter().collect::<Vec<&Row>>());
    let surface = style.temperature_label("Surface temperature");
    let mut plot = Plot::new("h-temperature", "h against surface temperature", surface, "h (W/(m² K))");
    for (ink, (speed, rows)) in (FIT..).zip(&by_speed(result)) {
        let name = speed.as_ref().map_or("measured h".to_owned(), |speed| format!("measured h, {speed}"));
        plot.add(name, ink, against_temperature(result, rows, |row| &row.h_measured));
    }
    if !result.combined {
        plot.add("radiative h of each row", 0, against_temperature(result, &rows, |row| &row.h_radiation));
    }
    if has_one_speed(&rows) {
        curves(result, &style, &mut plot);
    }
    plot.series.first()?;
    plot.add("", 0, Mark::Rule(1, 0.0));
    plot.say(split_warning(result));
    plot.explain_bars();
    Some(plot)
}

fn curves(result: &CaseResult, style: &Style, plot: &mut Plot) -> Option<()> {
    let fitted = result.fitted()?;
    if fitted.subject::<FinRun>().is_some() {
        return None;
    }
    let case = fitted.exposure()?;
    let at = conditions(case, result, 0)?;
    let surface = case.surface.clone().with_convection(case.law.convection.clone());
    let exchange = Exchange::new(&surface, &case.ambient).ok()?;
    let mut losses = exchange.at(&best(&matched(exchange.parameters(), fitted.inputs(), |_| true))).ok()?;
    losses.velocity = at.velocity().value;

    let (fluid, model) = (at.fluid_temperature().value, fitted.model());
    let span =
        |all: &[f64]| all.iter().fold((f64::INFINITY, 0.0f64), |(low, high), &t| (low.min(t), high.max(t)));
    let (mut low, mut high) = if result.rows.is_empty() {
        // A wild reading is no temperature that the body had.
        span(&model.predict(&fitted.inputs().values()).ok()?)
    } else {
        let (low, high) = span(model.observations());
        (fluid + 0.5 * (low - fluid), fluid + 1.08 * (high - fluid))
    };
    if let Some(crossover) = result.crossover_temperature.as_ref().filter(|_| is_determined(result)) {
        let (rise, shown) = (crossover.value - fluid, style.quantity("crossover_temperature", crossover));
        if rise < 2.0 * (high - fluid) {
            (low, high) = (low.min(fluid + 0.8 * rise), high.max(fluid + 1.15 * rise));
            plot.add(format!("crossover, {shown}"), 0, Mark::Rule(0, style.degrees(crossover.value)));
        } else {
            plot.say(format!(
                "Radiation would overtake convection only at {shown}, far beyond the readings."
            ));
        }
    }
    let temperatures = spaced(low, high, 80);
    let curve = |h: &dyn Fn(f64) -> Option<f64>| {
        temperatures.iter().filter_map(|&t| Some([style.degrees(t), h(t)?])).collect()
    };

    let mut correlations: Vec<_> = (FIT + 1..).zip(few(case, result, 0)).collect();
    if !result.free.is_empty() || case.law.is_known {
        let name = if result.free.is_empty() { law_name(result) } else { "fitted h".to_owned() };
        plot.add(name, FIT, Mark::Solid(curve(&|t| Some(losses.coefficient(t, fluid).ok()?.h.value))));
        if result.free.is_empty() && losses.factor == 1.0 {
            correlations
                .retain(|(_, c)| c.id != case.law.name && !(c.recommended && case.law.name == "recommended"));
        }
    }
    if !result.combined {
        plot.add("radiative h", 0, Mark::Dashed(curve(&|t| Some(losses.radiation_coefficient(t, fluid)))));
    }
    for (ink, candidate) in correlations {
        let h = |t| {
            Some(
                candidate
                    .law
                    .coefficient(losses.geometry(), &losses.conditions(t, fluid).ok()?)
                    .ok()?
                    .h
                    .value,
            )
        };
        plot.add(label(&candidate), ink, Mark::Dashed(curve(&h)));
        plot.say(if result.combined { COMBINED } else { "" });
    }
    plot.say(format!("The curves are for fluid at {:.1} {}.", style.degrees(fluid), style.temperature));
    Some(())
}
