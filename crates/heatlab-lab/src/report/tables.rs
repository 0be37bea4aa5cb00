//! A case's tables as CSV: unrounded, with times and temperatures in the user's units and all else in SI.

use std::io::{self, Write};

use heatlab::prelude::Time;
use serde::Serialize;

use super::case::runs_of;
use super::numbers::Style;
use super::spreadsheet_text;
use crate::experiment::Fitted;
use crate::kinds::fin::FinRun;
use crate::kinds::steady::SteadyRun;
use crate::results::{CaseResult, Comparison, Quantity};

/// A table that is ready to be written.
pub(super) enum Csv<'a> {
    /// Rows of cells, each under the name of its column.
    Rows(Vec<Record>),
    /// Written as they are worked out, since there may be millions.
    Readings(&'a CaseResult),
}

#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
enum Cell {
    /// Empty where there is no finite value.
    Number(Option<f64>),
    Count(usize),
    Flag(bool),
    Text(String),
}

#[derive(Debug, Clone, Default)]
pub(super) struct Record(Vec<(String, Cell)>);

fn titled(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.to_owned() } else { format!("{name} ({unit})") }
}

/// Without the last digits that a change of unit leaves, so that 80.6 °C is written as it was read.
fn tidy(value: f64) -> f64 {
    if value.abs() < 1e6 { (value * 1e9).round() / 1e9 + 0.0 } else { value }
}

impl Record {
    fn with(mut self, name: &str, cell: Cell) -> Self {
        self.0.push((name.to_owned(), cell));
        self
    }

    fn text(self, name: &str, text: &str) -> Self {
        self.with(name, Cell::Text(spreadsheet_text(text)))
    }

    fn number(self, name: &str, value: impl Into<Option<f64>>) -> Self {
        self.with(name, Cell::Number(value.into().filter(|x| x.is_finite())))
    }

    /// A quantity, and its standard uncertainty.
    fn quantity(self, style: &Style, name: &str, unit: &str, quantity: Option<&Quantity>) -> Self {
        let (shown_unit, shown) = style.scale(name, unit);
        let is_converted = shown_unit != unit;
        self.number(
            &titled(name, shown_unit),
            quantity.map(|q| if is_converted { tidy(shown(q.value)) } else { q.value }),
        )
        .number(
            &titled(&format!("u_{name}"), shown_unit),
            quantity.map(|q| q.uncertainty * style.slope(name, unit)),
        )
    }
}

const H: &str = "W/(m² K)";

/// Each table that has any rows, with the stem of its file's name.
pub(super) fn of_case(case: &CaseResult) -> Vec<(&'static str, Csv<'_>)> {
    let style = Style::of(case);
    let has_fit = case.fitted().is_some_and(|fitted| fitted.estimate().is_some());
    let tables = [
        ("parameters", parameters(case, &style)),
        ("budget", budget(case, &style)),
        ("correlations", correlations(case, &style)),
        ("steady-rows", steady_rows(case, &style)),
        ("fin-runs", fin_runs(case, &style)),
    ];
    let tables =
        tables.into_iter().filter(|(_, rows)| !rows.is_empty()).map(|(name, rows)| (name, Csv::Rows(rows)));
    has_fit.then_some(("fitted-readings", Csv::Readings(case))).into_iter().chain(tables).collect()
}

/// Each run, with the start of a record that names it where there are several.
fn numbered(case: &CaseResult) -> impl Iterator<Item = (Record, &CaseResult)> {
    let start = |number| {
        if case.runs.is_empty() {
            Record::default()
        } else {
            Record::default().with("run", Cell::Count(number))
        }
    };
    (1..).map(start).zip(runs_of(case))
}

fn parameters(case: &CaseResult, style: &Style) -> Vec<Record> {
    let mut records = Vec::new();
    for (start, run) in numbered(case) {
        let free = run
            .free
            .iter()
            .filter_map(|name| run.parameters.get(name).map(|p| (name, p.quantity(), Some(p))));
        for (name, quantity, fitted) in free.chain(run.inputs.iter().map(|(name, q)| (name, q.clone(), None)))
        {
            let (unit, converted) = style.scale(name, &quantity.unit);
            let shown = |value| if unit == quantity.unit { value } else { tidy(converted(value)) };
            let status = match fitted {
                None => "stated",
                Some(p) if !p.determined => "not determined",
                Some(p) if p.at_bound => "at its limit",
                Some(_) => "fitted",
            };
            let record = start.clone().text("name", name).number("value", shown(quantity.value));
            let record =
                record.number("uncertainty", quantity.uncertainty * style.slope(name, &quantity.unit));
            let [low, high] = [0, 1].map(|end| fitted.and_then(|p| p.interval[end]).map(shown));
            records.push(
                record
                    .number("low_95", low)
                    .number("high_95", high)
                    .text("unit", unit)
                    .text("status", status),
            );
        }
    }
    records
}

fn budget(case: &CaseResult, style: &Style) -> Vec<Record> {
    let mut records = Vec::new();
    for (start, run) in numbered(case) {
        let free =
            run.free.iter().filter_map(|name| Some((name.clone(), run.parameters.get(name)?.quantity())));
        let rows =
            run.rows.iter().map(|row| (format!("h_measured at line {}", row.line), row.h_measured.clone()));
        for (name, quantity) in free.chain(rows) {
            for (input, part) in &quantity.budget {
                let record = start.clone().text("result", &name).text("input", input);
                let record =
                    record.number("contribution", part.map(|part| part * style.slope(&name, &quantity.unit)));
                let share = part.map(|part| (part / quantity.uncertainty).powi(2));
                records.push(
                    record
                        .text("unit", style.scale(&name, &quantity.unit).0)
                        .number("share_of_variance", share),
                );
            }
        }
    }
    records
}

fn correlations(case: &CaseResult, style: &Style) -> Vec<Record> {
    let record = |start: Record, id: &str, c: &Comparison, measured: Option<&Quantity>| {
        let steps = c.steps.as_ref();
        start
            .text("correlation", id)
            .number("Re", steps.and_then(|s| s.reynolds))
            .number("Ra", steps.and_then(|s| s.rayleigh))
            .number("Pr", steps.map(|s| s.prandtl))
            .number("Nu", steps.map(|s| s.nusselt))
            .quantity(style, "h_predicted", H, Some(&c.h))
            .number(&titled("h_measured", H), measured.map(|h| h.value))
            .number("difference_over_predicted", c.difference)
            .with("in_range", Cell::Flag(c.in_range))
            .with("recommended", Cell::Flag(c.recommended))
    };
    let mut records = Vec::new();
    for (start, run) in numbered(case) {
        records.extend(
            run.correlations.iter().map(|(id, c)| record(start.clone(), id, c, run.h_compared.as_ref())),
        );
    }
    for (row, (id, c)) in
        case.rows.iter().flat_map(|row| row.correlations.iter().map(move |found| (row, found)))
    {
        let start = record(
            Record::default().with("line", Cell::Count(row.line)),
            id,
            &c.comparison,
            Some(&row.h_measured),
        );
        let start = start.quantity(style, "q_convection", "W", Some(&c.q_convection)).quantity(
            style,
            "q_total",
            "W",
            Some(&c.q_total),
        );
        records.push(start.quantity(style, "closure_error", "", Some(&c.closure_error)));
    }
    records
}

fn steady_rows(case: &CaseResult, style: &Style) -> Vec<Record> {
    let record = |row: &crate::results::Row| {
        let start = Record::default()
            .with("line", Cell::Count(row.line))
            .number(
                &style.temperature_label("fluid_temperature"),
                tidy(style.degrees(row.fluid_temperature.value)),
            )
            .number("velocity (m/s)", row.velocity.value);
        let columns = [
            ("temperature", &row.temperature),
            ("power", &row.power),
            ("q_radiation", &row.q_radiation),
            ("q_convection", &row.q_convection),
            ("h_radiation", &row.h_radiation),
            ("h_measured", &row.h_measured),
        ];
        columns.into_iter().fold(start, |record, (name, q)| record.quantity(style, name, &q.unit, Some(q)))
    };
    case.rows.iter().map(record).collect()
}

fn fin_runs(case: &CaseResult, style: &Style) -> Vec<Record> {
    let record = |(start, run): (Record, &CaseResult)| {
        let found =
            |name: &str| run.parameters.get(name).map(|p| p.quantity()).or(run.inputs.get(name).cloned());
        start
            .number("velocity (m/s)", run.velocity.as_ref().map(|q| q.value))
            .number("power (W)", run.power.as_ref().map(|q| q.value))
            .quantity(style, "base_temperature", "K", found("base_temperature").as_ref())
            .quantity(style, "h", H, found("h").as_ref())
            .quantity(style, "efficiency", "", run.efficiency.as_ref())
            .quantity(style, "effectiveness", "", run.effectiveness.as_ref())
            .quantity(style, "heat_rate", "W", run.heat_rate.as_ref())
            .quantity(style, "array_heat_rate", "W", run.array_heat_rate.as_ref())
            .with("determined", Cell::Flag(super::case::is_determined(run)))
    };
    numbered(case).filter(|_| case.kind == "fin").map(record).collect()
}

/// The name of what the readings were taken against, and its value at each.
fn abscissa<'a>(fitted: &'a Fitted, style: &'a Style) -> (String, Box<dyn Iterator<Item = f64> + 'a>) {
    let (time, shown) = (titled("time", style.time.symbol()), |time: Time| style.time.number(time));
    if let Some(run) = fitted.subject::<SteadyRun>() {
        (titled("power", "W"), Box::new(run.model.readings().iter().map(|r| r.power().value)))
    } else if let Some(run) = fitted.subject::<FinRun>() {
        (titled("position", "m"), Box::new(run.model.readings().map(|(x, _)| x.value)))
    } else {
        (time, Box::new(fitted.experiment.columns.time.iter().copied().map(shown)))
    }
}

fn write_readings(case: &CaseResult, writer: &mut csv::Writer<&mut dyn Write>) -> io::Result<()> {
    let (style, has_runs) = (Style::of(case), !case.runs.is_empty());
    let fits = || runs_of(case).iter().filter_map(|run| run.fitted().and_then(|f| Some((f, f.estimate()?))));
    let has_weights = fits().any(|(_, estimate)| estimate.weights().is_some());
    for (number, (fitted, estimate)) in (1usize..).zip(fits()) {
        let ((name, xs), model) = (abscissa(fitted, &style), fitted.model());
        if number == 1 {
            let [reading, fit] = ["temperature", "fit"].map(|name| style.temperature_label(name));
            let columns =
                ["line".to_owned(), name, reading, fit, titled("residual", style.difference_unit())];
            let (run, weight) =
                (has_runs.then(|| "run".to_owned()), has_weights.then(|| "weight".to_owned()));
            writer.write_record(run.into_iter().chain(columns).chain(weight))?;
        }
        let predicted = model.predict(&estimate.values()).map_err(io::Error::other)?;
        let rows = fitted.experiment.lines.iter().zip(xs).zip(model.observations().iter().zip(predicted));
        for (i, ((line, x), (&reading, fit))) in rows.enumerate() {
            let cells =
                [x, style.degrees(reading), style.degrees(fit), style.difference(reading - fit)].map(tidy);
            let weight = has_weights.then(|| estimate.weights().map_or(1.0, |weights| weights[i]));
            writer.serialize((has_runs.then_some(number).as_slice(), line, cells, weight.as_slice()))?;
        }
    }
    Ok(())
}

impl Csv<'_> {
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        // Without the mark, Excel takes the file for Windows-1252 and spoils each ° and ².
        out.write_all("\u{feff}".as_bytes())?;
        let mut writer =
            csv::WriterBuilder::new().has_headers(false).buffer_capacity(1 << 16).from_writer(out);
        match self {
            Self::Readings(case) => write_readings(case, &mut writer)?,
            Self::Rows(records) => {
                writer.write_record(
                    records.iter().take(1).flat_map(|r| &r.0).map(|(name, _)| spreadsheet_text(name)),
                )?;
                for record in records {
                    writer.serialize(record.0.iter().map(|(_, cell)| cell).collect::<Vec<_>>())?;
                }
            }
        }
        writer.flush()
    }
}
