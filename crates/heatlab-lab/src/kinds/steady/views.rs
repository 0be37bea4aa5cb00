//! How a body held hot is shown.

use heatlab::units::STEFAN_BOLTZMANN;
use heatlab_report::{Block, Table};

use super::{SteadyRun, plots};
use crate::experiment::Fitted;
use crate::kinds::Views;
use crate::report::comparison::{Entry, fits_h, name_among, share_of_gap};
use crate::report::figures::{Abscissa, Figures};
use crate::report::numbers::{NONE, fixed, number, percent, plus_minus, range};
use crate::report::sheets::{Record, Sheet};
use crate::report::{HeadlineRow, MOST_ROWS, Style, TEXTBOOK, headline, hidden_rows, speed_law, words};
use crate::results::{CaseResult, Quantity, Row, RowComparison, predicting};

const H_UNIT: &str = "W/(m² K)";
/// A correlation is good to some percent, so an uncertainty from the inputs under this share would only mislead.
const FINEST_PREDICTION: f64 = 1e-3;

pub(crate) struct SteadyViews;

impl Views for SteadyViews {
    fn result(&self, result: &CaseResult) -> Vec<Block> {
        let mut blocks = headline(result, own_headline(result));
        blocks.extend(against_the_textbook(result).map(Block::Paragraph));
        blocks.push(Block::Table(rows_table(result)));
        blocks.push(Block::Note(rows_note(result)));
        blocks.extend(hidden_rows(result.rows.len()));
        blocks.extend(result.speed_law.as_ref().map(speed_law));
        blocks
    }

    fn details(&self, result: &CaseResult) -> Vec<Block> {
        [each_correlation(result), balance(result)].concat()
    }

    fn describe(&self, result: &CaseResult) -> Vec<Block> {
        let (loss, symbols) = words::surface_loss(result);
        let mut blocks = vec![
            Block::Equation(format!("P = {loss}")),
            Block::Paragraph(format!(
                "P is the power that reaches the body and T its surface temperature. {symbols} Source: {TEXTBOOK}, chapter 1."
            )),
        ];
        if result.free.is_empty() {
            blocks.push(Block::paragraph("Each row is solved for its own h."));
        } else {
            blocks.extend(words::law_in_full(result).map(Block::Paragraph));
        }
        blocks
    }

    fn figures(&self, result: &CaseResult) -> Figures {
        plots::all(result)
    }

    fn abscissa(&self, fitted: &Fitted, _: &Style) -> Abscissa {
        let readings = fitted.subject::<SteadyRun>().map_or(&[][..], |run| run.model.readings());
        Abscissa::in_si("power", "Heater power", "W", readings.iter().map(|row| row.power().value).collect())
    }

    /// Heated surfaces are set side by side against speed instead.
    fn overlay(&self) -> Option<(&'static str, &'static str)> {
        None
    }

    fn sheets(&self, result: &CaseResult) -> Vec<Sheet> {
        let degrees = Style::of(result).temperature;
        let is_determined = result.is_determined();
        let record = |row: &Row| {
            let derived = |quantity| if is_determined { Some(quantity) } else { None };
            Record::default()
                .with("line", row.line)
                .with(&degrees.title("fluid_temperature"), degrees.tidy_value(row.fluid_temperature.value))
                .with("velocity (m/s)", row.velocity.value)
                .quantity("temperature", &degrees, Some(&row.temperature))
                .in_si("power", "W", Some(&row.power))
                .in_si("q_radiation", "W", derived(&row.q_radiation))
                .in_si("q_convection", "W", derived(&row.q_convection))
                .in_si("h_radiation", H_UNIT, derived(&row.h_radiation))
                .in_si("h_measured", H_UNIT, derived(&row.h_measured))
        };
        Sheet::of_records("steady-rows", result.rows.iter().map(record).collect()).into_iter().collect()
    }
}

/// Whether each row's h is a measurement. It is not if it rests on a fit that is open, or on one that took h as known.
pub(super) fn measures_h(result: &CaseResult) -> bool {
    result.is_determined() && (result.free.is_empty() || fits_h(result))
}

/// Where a row's predicted h comes from.
fn prediction<'a>(result: &CaseResult, row: &'a Row) -> Option<(&'a String, &'a RowComparison)> {
    let (id, _) = predicting(result, row.comparisons())?;
    row.correlations.get_key_value(id)
}

fn own_headline(result: &CaseResult) -> Vec<HeadlineRow> {
    let degrees = Style::of(result).temperature;
    let mut rows = Vec::new();
    if result.free.is_empty() {
        rows.extend(measured_h(result));
    }
    if result.is_determined() && !result.combined {
        let share = |row: &Row| row.q_radiation.value / (row.q_radiation.value + row.q_convection.value);
        let shares = result.rows.iter().map(share).filter(|share| (0.0..=1.0).contains(share));
        let shares = range(shares, |share| format!("{:.0}", 100.0 * share));
        rows.extend(
            shares.map(|shares| HeadlineRow::new("Radiation's share of the loss", format!("{shares} %"))),
        );
    }
    if let Some(crossover) = &result.crossover_temperature
        && result.is_determined()
    {
        let mut row = HeadlineRow::new("Radiation overtakes convection at", degrees.quantity(crossover));
        if result.rows.iter().all(|row| row.temperature.value < crossover.value) {
            row.interval = "extrapolated".to_owned();
        }
        rows.push(row);
    }
    rows.extend(result.area.iter().map(|area| HeadlineRow::of_quantity(&words::label("area"), area)));
    rows
}

fn measured_h(result: &CaseResult) -> Option<HeadlineRow> {
    let label = if result.combined { "Measured combined h" } else { "Measured convective h" };
    let mut row = match &result.rows[..] {
        [only] => HeadlineRow::of_quantity(label, &only.h_measured),
        rows => {
            let values = range(rows.iter().map(|row| row.h_measured.value), |h| fixed(h, 3))?;
            HeadlineRow::new(label, format!("{values} {H_UNIT}"))
        }
    };
    let degrees = Style::of(result).temperature;
    let surfaces = result.rows.iter().map(|row| degrees.value(row.temperature.value));
    row.interval = format!("at {} {}", range(surfaces, |surface| format!("{surface:.1}"))?, degrees.symbol);
    Some(row)
}

/// Each row has its own temperature, so there its h and the correlation's are like with like.
fn against_the_textbook(result: &CaseResult) -> Option<String> {
    if !result.is_determined() {
        return None;
    }
    if !measures_h(result) {
        return Some("h was not fitted, so these readings do not test a correlation.".to_owned());
    }
    let compared: Vec<(&Row, &String, f64)> = result
        .rows
        .iter()
        .filter_map(|row| prediction(result, row).map(|(id, found)| (row, id, found.comparison.h.value)))
        .filter(|&(_, _, predicted)| predicted > 0.0)
        .collect();
    // The row farthest from the fluid's temperature has the surest h.
    let rise = |row: &Row| (row.temperature.value - row.fluid_temperature.value).abs();
    let &(surest, id, predicted) = compared.iter().max_by(|a, b| rise(a.0).total_cmp(&rise(b.0)))?;
    let factor = surest.h_measured.value / predicted;
    let mut text = format!(
        "Against the textbook: the measured h is {factor:.2} times that from {}",
        words::correlation(id)
    );
    if compared.len() > 1 {
        let factors = compared.iter().map(|(row, _, predicted)| row.h_measured.value / predicted);
        text += &format!(
            " at line {}, where ΔT is greatest, and {} times the predicted h over all the rows",
            surest.line,
            range(factors, |factor| format!("{factor:.2}"))?
        );
    }
    text += ".";
    if result.combined {
        let radiation = black_body_h(surest) / predicted;
        let place = if compared.len() > 1 { " at that line" } else { "" };
        text += &format!(
            " This h includes radiation, which could add up to {} to the factor{place}{}.",
            fixed(radiation, 2),
            share_of_gap(factor - 1.0, radiation)
        );
    }
    Some(text)
}

/// The most that radiation can add to a row's h, with the surroundings at the fluid's temperature.
fn black_body_h(row: &Row) -> f64 {
    let surface = row.temperature.value;
    let fluid = row.fluid_temperature.value;
    STEFAN_BOLTZMANN.value * (surface + fluid) * (surface * surface + fluid * fluid)
}

fn bare(quantity: &Quantity) -> String {
    plus_minus(quantity.value, quantity.uncertainty)
}

fn predicted_h(h: &Quantity) -> String {
    plus_minus(h.value, if h.uncertainty < FINEST_PREDICTION * h.value { 0.0 } else { h.uncertainty })
}

fn rows_table(result: &CaseResult) -> Table {
    let degrees = Style::of(result).temperature;
    let predicted = |row: &Row, show: fn(&RowComparison) -> String| {
        prediction(result, row).map_or(NONE.to_owned(), |(_, found)| show(found))
    };
    type Column<'a> = (String, Box<dyn Fn(&Row) -> String + 'a>);
    let mut columns: Vec<Column> = vec![
        ("line".to_owned(), Box::new(|row| row.line.to_string())),
        (degrees.title("T"), Box::new(|row| format!("{:.1}", degrees.value(row.temperature.value)))),
    ];
    if result.rows.iter().any(|row| row.velocity != result.rows[0].velocity) {
        columns.push(("U (m/s)".to_owned(), Box::new(|row| number(row.velocity.value, 3))));
    }
    columns.push(("power (W)".to_owned(), Box::new(|row| bare(&row.power))));
    if result.is_determined() && !result.combined {
        columns.push(("radiated (W)".to_owned(), Box::new(|row| bare(&row.q_radiation))));
        columns.push(("h radiation".to_owned(), Box::new(|row| bare(&row.h_radiation))));
    }
    if measures_h(result) {
        columns.push(("h measured".to_owned(), Box::new(|row| bare(&row.h_measured))));
    }
    columns.push((
        "h predicted".to_owned(),
        Box::new(|row| predicted(row, |found| predicted_h(&found.comparison.h))),
    ));
    if result.is_determined() {
        columns.push((
            "closure".to_owned(),
            Box::new(|row| predicted(row, |found| percent(found.closure_error.value))),
        ));
    }
    let cells = |row: &Row| columns.iter().map(|(_, cell)| cell(row)).collect::<Vec<_>>();
    Table::new(columns.iter().map(|(title, _)| title.as_str()), result.rows.iter().take(MOST_ROWS).map(cells))
}

fn rows_note(result: &CaseResult) -> String {
    let middle = if result.is_determined() {
        "Closure is the share of the power that radiation and the predicted h leave unexplained."
    } else {
        "The readings do not determine the fit, so they do not say how the power divides between convection and radiation."
    };
    format!(
        "h in {H_UNIT}. {middle} A predicted h's ± is from the inputs alone, not the correlation's own scatter."
    )
}

/// Each row's h against every correlation.
fn each_correlation(result: &CaseResult) -> Vec<Block> {
    let rows = &result.rows[..result.rows.len().min(MOST_ROWS)];
    let mut all: Vec<Entry> = rows.iter().flat_map(Row::comparisons).collect();
    let any_out_of_range = all.iter().any(|(_, comparison)| !comparison.in_range);
    all.sort_by_key(|(id, _)| *id);
    all.dedup_by_key(|(id, _)| *id);
    if all.is_empty() {
        return Vec::new();
    }
    let is_measured = measures_h(result);
    let cell = |id: &str, row: &Row| {
        let Some(found) = row.correlations.get(id) else { return NONE.to_owned() };
        let mark = if found.comparison.in_range { "" } else { "*" };
        let h = format!("{}{mark}", fixed(found.comparison.h.value, 3));
        match found.comparison.difference {
            Some(difference) if is_measured => format!("{h} ({})", percent(difference)),
            _ => h,
        }
    };
    let line = |name: String, cell: &dyn Fn(&Row) -> String| -> Vec<String> {
        [name].into_iter().chain(rows.iter().map(cell)).collect()
    };

    let mut table = Table::with_header(line(String::new(), &|row| format!("line {}", row.line)));
    let mut notes = Vec::new();
    if is_measured {
        table.push(line("Measured".to_owned(), &|row| fixed(row.h_measured.value, 3)));
        notes.push("In brackets, (measured − predicted)/predicted.");
    }
    for &(id, comparison) in &all {
        table.push(line(name_among(id, comparison, &all), &|row| cell(id, row)));
    }
    if any_out_of_range {
        notes.push("* marks a use outside the stated range.");
    }
    let mut blocks = vec![Block::Heading(format!("Beside the correlations: h in {H_UNIT}"))];
    blocks.extend(table.split().into_iter().map(Block::Table));
    if !notes.is_empty() {
        blocks.push(Block::Note(notes.join(" ")));
    }
    blocks
}

/// Each row's power beside the loss that is predicted.
fn balance(result: &CaseResult) -> Vec<Block> {
    let mut table =
        Table::with_header(["line", "power", "convected", "radiated", "their sum", "convection from"]);
    for row in result.rows.iter().take(MOST_ROWS) {
        let Some((id, predicted)) = prediction(result, row) else { continue };
        let heats = [&row.power, &predicted.q_convection, &row.q_radiation, &predicted.q_total].map(bare);
        table.push([row.line.to_string()].into_iter().chain(heats).chain([words::correlation_title(id)]));
    }
    if table.is_empty() || result.combined || !result.is_determined() {
        return Vec::new();
    }
    vec![Block::heading("Predicted loss beside the power, in W"), Block::Table(table)]
}
