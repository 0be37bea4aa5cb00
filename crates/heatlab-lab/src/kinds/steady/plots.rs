//! The plots of a body held hot.

use heatlab::ParameterRole;
use heatlab::prelude::*;
use heatlab_report::{Mark, Marker, Plot};

use super::SteadyRun;
use super::views::measures_h;
use crate::experiment::Fitted;
use crate::report::figures::{
    Curve, FIT, Figures, FitView, READINGS, add_law_curves, carried, coefficient_frame, explain_bars, spaced,
};
use crate::report::numbers::{span, speed};
use crate::report::{Style, words};
use crate::results::{CaseResult, Quantity, Row};
use crate::speeds::is_same_speed;

const CURVE_POINTS: usize = 60;
/// A crossover is drawn if its rise above the fluid is under this many times the greatest that was measured.
const FARTHEST_CROSSOVER: f64 = 2.0;

pub(super) fn all(result: &CaseResult) -> Figures {
    let mut figures = Figures::default();
    figures.show([against_power(result)]);
    if let Some(fit) = FitView::of(result) {
        figures.show([fit.residuals_plot()]);
        figures.append(fit.averaged_sensors_plot());
    }
    // How the loss divides between convection and radiation is open if any parameter is.
    if result.is_determined() {
        figures.show([coefficients(result)]);
        if !result.combined {
            figures.append([heat(result)]);
        }
    }
    figures.add_nusselt(result);
    figures
}

/// Rows that share a curve.
struct Group<'a> {
    /// Their speed in words, unless they are all the rows.
    name: Option<String>,
    rows: Vec<&'a Row>,
}

/// The rows at each speed, slowest first; or all together, if there is one speed or too many to tell apart.
fn by_speed(result: &CaseResult) -> Vec<Group<'_>> {
    let mut rows: Vec<&Row> = result.rows.iter().collect();
    rows.sort_by(|a, b| a.velocity.value.total_cmp(&b.velocity.value));
    let groups: Vec<&[&Row]> =
        rows.chunk_by(|a, b| is_same_speed(a.velocity.value, b.velocity.value)).collect();
    if (2..=Plot::INKS).contains(&groups.len()) {
        groups
            .iter()
            .map(|rows| Group { name: Some(speed(rows[0].velocity.value)), rows: rows.to_vec() })
            .collect()
    } else {
        vec![Group { name: None, rows }]
    }
}

fn has_one_speed(rows: &[&Row]) -> bool {
    rows.iter().all(|row| is_same_speed(rows[0].velocity.value, row.velocity.value))
}

/// A quantity of each row against its surface temperature.
fn against_temperature(style: &Style, rows: &[&Row], pick: fn(&Row) -> &Quantity) -> Mark {
    let marker = |row: &&Row| {
        let at = [style.temperature.value(row.temperature.value), pick(row).value];
        Marker::new(
            at,
            [style.temperature.difference().value(row.temperature.uncertainty), pick(row).uncertainty],
        )
    };
    Mark::Markers(rows.iter().map(marker).collect())
}

fn against_power(result: &CaseResult) -> Plot {
    let degrees = Style::of(result).temperature;
    let surface = degrees.title("Surface temperature");
    let mut plot =
        Plot::new("temperature-power", "Surface temperature against power", "Heater power (W)", surface);
    let most = result.rows.iter().map(|row| row.power.value).fold(0.0, f64::max);
    // Closer together at low power, where free convection bends the curve.
    let powers: Vec<f64> =
        spaced(0.02, 1.03, CURVE_POINTS).into_iter().map(|share| share * share * most).collect();
    let law = match words::law(result) {
        Some(law) if result.free.is_empty() => format!("predicted with {law}"),
        _ => "fit".to_owned(),
    };
    for (ink, group) in (FIT..).zip(by_speed(result)) {
        let marker = |row: &&Row| {
            let errors = [row.power.uncertainty, degrees.difference().value(row.temperature.uncertainty)];
            Marker::new([row.power.value, degrees.value(row.temperature.value)], errors)
        };
        let markers = Mark::Markers(group.rows.iter().map(marker).collect());
        match &group.name {
            Some(name) => plot.add(name, ink, markers),
            None => plot.add("readings", READINGS, markers),
        }

        let Some(fitted) = result.fitted() else { continue };
        let Some(model) = balance_at(fitted, &group.rows, &powers) else { continue };
        // The rows have had the instruments' errors taken off.
        let is_kept = |parameter: &Parameter| parameter.role != ParameterRole::InstrumentError;
        let predict =
            |values: &[f64]| model.predict(&carried(fitted.inputs(), values, model.parameters(), is_kept));
        let curve = Curve { x: &powers, unit: &degrees, predict: &predict };
        let line = Mark::Solid(curve.points(&fitted.inputs().values()));
        if group.name.is_some() {
            plot.add("", ink, line);
            plot.say(format!(
                "The lines are the balance at each speed: the temperature {}.",
                as_clause(result, &law)
            ));
        } else if let Some(estimate) = fitted.estimate().cloned().or_else(|| as_stated(fitted)) {
            curve.draw(&mut plot, &law, FIT, &estimate);
        } else {
            plot.add(&law, FIT, line);
        }
    }
    explain_bars(&mut plot);
    plot
}

fn as_clause<'a>(result: &CaseResult, law: &'a str) -> &'a str {
    if result.free.is_empty() { law } else { "that the fit gives" }
}

/// An estimate with nothing free, which carries the stated uncertainties into a band.
fn as_stated(fitted: &Fitted) -> Option<Estimate> {
    let model = fitted.model();
    let nothing: &[String] = &[];
    let problem = Problem::new(&*model, nothing).ok()?.with_inputs(fitted.inputs().clone()).ok()?;
    LeastSquares::default().solve(&problem).ok()
}

/// The case's balance at these powers, and at the rows' speed and mean fluid temperature, if it has an h.
fn balance_at(fitted: &Fitted, rows: &[&Row], powers: &[f64]) -> Option<SteadyModel> {
    let SteadyRun { exposure, model } = fitted.subject()?;
    let has_h = exposure.law.is_known || fitted.estimate().is_some();
    if !has_h || !has_one_speed(rows) {
        return None;
    }
    let mean = |pick: fn(&Row) -> f64| rows.iter().map(|row| pick(row)).sum::<f64>() / rows.len() as f64;
    let fluid = mean(|row| row.fluid_temperature.value);
    let speed = mean(|row| row.velocity.value);
    // Where the file has no such column, the parameter serves, and brings its uncertainty.
    let like = model.readings().first()?;
    let mut readings = Vec::new();
    for &power in powers {
        let mut reading = SteadyReading::new(watts(power), kelvin(fluid + 1.0)).ok()?;
        if like.fluid_temperature().is_some() {
            reading = reading.with_fluid_temperature(kelvin(fluid)).ok()?;
        }
        if like.velocity().is_some() {
            reading = reading.with_velocity(meters_per_second(speed)).ok()?;
        }
        readings.push(reading);
    }
    SteadyModel::new(model.balance().clone(), readings).ok()
}

fn coefficients(result: &CaseResult) -> Plot {
    let style = Style::of(result);
    let rows: Vec<&Row> = result.rows.iter().collect();
    let mut plot = coefficient_frame(&style);
    if measures_h(result) {
        for (ink, group) in (FIT..).zip(by_speed(result)) {
            let label = group.name.map_or("measured h".to_owned(), |speed| format!("measured h, {speed}"));
            plot.add(label, ink, against_temperature(&style, &group.rows, |row| &row.h_measured));
        }
    }
    if !result.combined {
        plot.add(
            "radiative h of each row",
            READINGS,
            against_temperature(&style, &rows, |row| &row.h_radiation),
        );
    }
    if has_one_speed(&rows)
        && let Some(temperatures) = curve_range(&mut plot, result, &style)
    {
        add_law_curves(&mut plot, result, temperatures);
    }
    explain_bars(&mut plot);
    plot
}

/// The temperatures that the curves span: a little beyond the rows, and past the crossover, which this marks.
fn curve_range(plot: &mut Plot, result: &CaseResult, style: &Style) -> Option<[f64; 2]> {
    let fluid = result.rows.first()?.fluid_temperature.value;
    let [least, greatest] = span(result.rows.iter().map(|row| row.temperature.value - fluid))?;
    let mut rises = [0.5 * least, 1.08 * greatest];
    if let Some(crossover) = &result.crossover_temperature {
        let rise = crossover.value - fluid;
        let shown = style.temperature.quantity(crossover);
        if rise < FARTHEST_CROSSOVER * rises[1] {
            rises = [rises[0].min(0.8 * rise), rises[1].max(1.15 * rise)];
            plot.add(
                format!("crossover, {shown}"),
                READINGS,
                Mark::Vertical(style.temperature.value(crossover.value)),
            );
        } else {
            plot.say(format!(
                "Radiation would overtake convection only at {shown}, far beyond the readings."
            ));
        }
    }
    Some(rises.map(|rise| fluid + rise))
}

fn heat(result: &CaseResult) -> Plot {
    let style = Style::of(result);
    let surface = style.temperature.title("Surface temperature");
    let mut plot = Plot::new("heat-loss", "Convection and radiation", surface, "Heat leaving the body (W)");
    let mut rows: Vec<&Row> = result.rows.iter().collect();
    rows.sort_by(|a, b| a.temperature.value.total_cmp(&b.temperature.value));
    plot.add("", READINGS, Mark::Horizontal(0.0));
    let mut add = |label: &str, ink: usize, pick: fn(&Row) -> &Quantity| {
        if has_one_speed(&rows) {
            let line =
                rows.iter().map(|row| [style.temperature.value(row.temperature.value), pick(row).value]);
            plot.add("", ink, Mark::Faint(line.collect()));
        }
        plot.add(label, ink, against_temperature(&style, &rows, pick));
    };
    add("convection", FIT, |row| &row.q_convection);
    add("radiation", READINGS, |row| &row.q_radiation);
    plot.say("Convection is the power that reaches the body, less what it radiates.");
    explain_bars(&mut plot);
    plot
}
