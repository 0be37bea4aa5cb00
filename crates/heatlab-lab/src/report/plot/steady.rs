//! A body held hot: its temperature against power, the residuals, and where the heat went.

use heatlab::prelude::*;

use super::curves::{Curve, FIT, matched, spaced};
use super::{MOST_GROUPS, Mark, Marker, Plot, residuals};
use crate::kinds::steady::SteadyRun;
use crate::report::case::is_determined;
use crate::report::numbers::{Style, speed};
use crate::results::{CaseResult, Quantity, Row};

/// The rows at each speed, slowest first, with the speed in words. One unnamed group holds them all where there
/// is one speed, or too many to tell apart.
pub(super) fn by_speed(result: &CaseResult) -> Vec<(Option<String>, Vec<&Row>)> {
    let mut rows: Vec<&Row> = result.rows.iter().collect();
    rows.sort_by(|a, b| a.velocity.value.total_cmp(&b.velocity.value));
    let groups: Vec<_> = rows.chunk_by(|a, b| is_alike(a.velocity.value, b.velocity.value)).collect();
    if (2..=MOST_GROUPS).contains(&groups.len()) {
        groups.into_iter().map(|rows| (Some(speed(rows[0].velocity.value)), rows.to_vec())).collect()
    } else {
        vec![(None, rows)]
    }
}

/// Whether two speeds, or two powers, are one setting.
pub(super) fn is_alike(a: f64, b: f64) -> bool {
    (a - b).abs() <= 0.05 * a.abs() + 0.02
}

pub(super) fn has_one_speed(rows: &[&Row]) -> bool {
    rows.iter().all(|row| is_alike(rows[0].velocity.value, row.velocity.value))
}

/// A quantity of each row against its surface temperature. Bars are left off where the fit is open.
pub(super) fn against_temperature(result: &CaseResult, rows: &[&Row], pick: fn(&Row) -> &Quantity) -> Mark {
    let (style, has_bars) = (Style::of(result), is_determined(result));
    let marker = |row: &&Row| {
        let errors = [style.difference(row.temperature.uncertainty), pick(row).uncertainty];
        Marker::new(
            [style.degrees(row.temperature.value), pick(row).value],
            if has_bars { errors } else { [0.0; 2] },
        )
    };
    Mark::measured(rows.iter().map(marker).collect())
}

pub(super) fn split_warning(result: &CaseResult) -> &'static str {
    if is_determined(result) {
        ""
    } else {
        "The readings do not determine the fit, so this is one of many ways to divide the loss."
    }
}

pub(crate) fn plots(result: &CaseResult) -> Vec<Plot> {
    if result.rows.is_empty() {
        return Vec::new();
    }
    [Some(against_power(result)), misses(result), (!result.combined).then(|| heat(result))]
        .into_iter()
        .flatten()
        .collect()
}

fn against_power(result: &CaseResult) -> Plot {
    let style = Style::of(result);
    let surface = style.temperature_label("Surface temperature");
    let mut plot =
        Plot::new("temperature-power", "Surface temperature against power", "Heater power (W)", surface);
    let most = result.rows.iter().map(|row| row.power.value).fold(0.0, f64::max);
    // Closer together at low power, where free convection bends the curve.
    let powers: Vec<f64> = spaced(0.02, 1.03, 60).into_iter().map(|share| share * share * most).collect();
    for (ink, (name, rows)) in (FIT..).zip(by_speed(result)) {
        let ink = if name.is_some() { ink } else { 0 };
        let marker = |row: &&Row| {
            let errors = [row.power.uncertainty, style.difference(row.temperature.uncertainty)];
            Marker::new([row.power.value, style.degrees(row.temperature.value)], errors)
        };
        plot.add(
            name.as_deref().unwrap_or("readings"),
            ink,
            Mark::measured(rows.iter().map(marker).collect()),
        );
        let Some((fitted, model)) = result.fitted().zip(sparse(result, &rows, &powers)) else {
            continue;
        };
        // The rows have had the instruments' offsets taken off.
        let values = matched(model.parameters(), fitted.inputs(), |name| !name.ends_with("_offset"));
        let curve = Curve { model: &model, x: &powers, values, style: &style };
        let law = if result.free.is_empty() { law_name(result) } else { "the fitted values".to_owned() };
        if name.is_some() {
            plot.add("", ink, Mark::Solid(curve.points()));
            plot.say(format!("The lines are the balance at each speed, with {law}."));
        } else {
            plot.add(
                if result.free.is_empty() { format!("predicted with {law}") } else { "fit".to_owned() },
                FIT,
                Mark::Solid(curve.points()),
            );
            curve.band(&mut plot, result, fitted.estimate());
        }
    }
    plot.explain_bars();
    plot
}

pub(super) fn law_name(result: &CaseResult) -> String {
    match result.law.as_deref() {
        Some("recommended") => "the recommended correlation".to_owned(),
        Some("constant" | "power") | None => "the stated h".to_owned(),
        Some(law) => law.to_owned(),
    }
}

/// The case's balance at these powers, and at the rows' speed and mean fluid temperature, if it has an h.
fn sparse(result: &CaseResult, rows: &[&Row], powers: &[f64]) -> Option<SteadyModel> {
    let fitted = result.fitted()?;
    let SteadyRun { exposure: case, model } = fitted.subject()?;
    (has_one_speed(rows) && (case.law.is_known || fitted.estimate().is_some())).then_some(())?;
    let mean = |pick: fn(&Row) -> f64| rows.iter().map(|row| pick(row)).sum::<f64>() / rows.len() as f64;
    let (fluid, speed) = (mean(|row| row.fluid_temperature.value), mean(|row| row.velocity.value));
    // Where the file has no such column, the parameter serves, and brings its uncertainty.
    let like = model.readings().first()?;
    let reading = |&power: &f64| {
        let reading = SteadyReading::new(watts(power), kelvin(fluid + 1.0))?;
        let reading = like
            .fluid_temperature()
            .map_or(Ok(reading), |_| reading.with_fluid_temperature(kelvin(fluid)))?;
        like.velocity().map_or(Ok(reading), |_| reading.with_velocity(meters_per_second(speed)))
    };
    SteadyModel::new(model.balance().clone(), powers.iter().map(reading).collect::<Result<Vec<_>>>().ok()?)
        .ok()
}

fn misses(result: &CaseResult) -> Option<Plot> {
    let (fitted, style) = (result.fitted()?, Style::of(result));
    let SteadyRun { model, .. } = fitted.subject()?;
    let predicted = model.predict(&fitted.estimate()?.values()).ok()?;
    let point = |(reading, fit): (&SteadyReading, &f64)| {
        [reading.power().value, style.difference(reading.surface_temperature().value - fit)]
    };
    let points = Mark::readings(model.readings().iter().zip(&predicted).map(point));
    Some(residuals("Heater power (W)".to_owned(), &style, [(String::new(), points)]))
}

fn heat(result: &CaseResult) -> Plot {
    let surface = Style::of(result).temperature_label("Surface temperature");
    let mut plot = Plot::new("heat-loss", "Convection and radiation", surface, "Heat leaving the body (W)");
    let rows: Vec<&Row> = result.rows.iter().collect();
    plot.add("", 0, Mark::Rule(1, 0.0));
    let [convection, radiation]: [fn(&Row) -> &Quantity; 2] =
        [|row| &row.q_convection, |row| &row.q_radiation];
    for (name, ink, pick) in [("convection", FIT, convection), ("radiation", 0, radiation)] {
        let points = against_temperature(result, &rows, pick);
        if let (Mark::Markers(markers), true) = (&points, has_one_speed(&rows)) {
            let mut line: Vec<_> = markers.iter().map(|marker| marker.at).collect();
            line.sort_by(|a, b| a[0].total_cmp(&b[0]));
            plot.add("", ink, if ink == FIT { Mark::Solid(line) } else { Mark::Dashed(line) });
        }
        plot.add(name, ink, points);
    }
    plot.say("Convection is the power that reaches the body, less what it radiates.");
    plot.say(split_warning(result));
    plot.explain_bars();
    plot
}
