//! A case's tables as CSV: unrounded, with times and temperatures in the user's units and all else in SI.

use heatlab_report::{Csv, Value};

use super::figures::FitView;
use super::numbers::tidy;
use super::style::ShownUnit;
use super::{Style, raw};
use crate::kinds::views_of;
use crate::results::{CaseResult, Comparison, FittedParameter, Quantity};

const H_UNIT: &str = "W/(m² K)";

/// A finished CSV file.
pub(crate) struct Sheet {
    /// The stem of its name.
    pub(super) name: &'static str,
    pub(super) bytes: Vec<u8>,
}

impl Sheet {
    /// `None` only if a row is not as long as the header, since writing to memory cannot fail.
    pub(crate) fn new(
        name: &'static str,
        header: impl IntoIterator<Item = String>,
        rows: impl IntoIterator<Item: IntoIterator<Item = Value>>,
    ) -> Option<Self> {
        let mut csv = Csv::new(Vec::new(), header).ok()?;
        for row in rows {
            csv.row(row).ok()?;
        }
        Some(Self { name, bytes: csv.finish().ok()? })
    }

    /// A sheet of records that all have the same columns; `None` if there are none.
    pub(crate) fn of_records(name: &'static str, records: Vec<Record>) -> Option<Self> {
        let header: Vec<String> = records.first()?.0.iter().map(|(column, _)| column.clone()).collect();
        Self::new(
            name,
            header,
            records.into_iter().map(|record| record.0.into_iter().map(|(_, value)| value)),
        )
    }
}

/// One row, with each cell under the name of its column.
#[derive(Debug, Clone, Default)]
pub(crate) struct Record(Vec<(String, Value)>);

impl Record {
    pub(crate) fn with(mut self, column: &str, value: impl Into<Value>) -> Self {
        self.0.push((column.to_owned(), value.into()));
        self
    }

    /// Adds a quantity, and its standard uncertainty.
    pub(crate) fn quantity(self, name: &str, unit: &ShownUnit, quantity: Option<&Quantity>) -> Self {
        self.with(&unit.title(name), quantity.map(|q| unit.tidy_value(q.value)))
            .with(&unit.title(&format!("u_{name}")), quantity.map(|q| unit.difference().value(q.uncertainty)))
    }

    /// The same for a quantity that stays in this SI unit.
    pub(crate) fn in_si(self, name: &str, unit: &str, quantity: Option<&Quantity>) -> Self {
        self.quantity(name, &ShownUnit::si(unit), quantity)
    }
}

/// Each run, with the start of a record that names it where there are several.
pub(crate) fn numbered_runs(result: &CaseResult) -> impl Iterator<Item = (Record, &CaseResult)> {
    let start = |number: usize| {
        if result.runs.is_empty() { Record::default() } else { Record::default().with("run", number) }
    };
    (1..).map(start).zip(result.each_run())
}

/// Each table that has any rows.
pub(super) fn of_case(result: &CaseResult) -> Vec<Sheet> {
    let style = Style::of(result);
    let shared = [
        fitted_readings(result, &style),
        raw::sheet(result),
        Sheet::of_records("parameters", parameters(result, &style)),
        Sheet::of_records("budget", budget(result, &style)),
        Sheet::of_records("correlations", correlations(result)),
    ];
    shared.into_iter().flatten().chain(views_of(result).sheets(result)).collect()
}

fn parameters(result: &CaseResult, style: &Style) -> Vec<Record> {
    let record =
        |start: &Record, name: &str, quantity: &Quantity, interval: [Option<f64>; 2], status: &str| {
            let unit = style.sheet_unit(name, &quantity.unit);
            start
                .clone()
                .with("name", name)
                .with("value", unit.tidy_value(quantity.value))
                .with("uncertainty", unit.difference().value(quantity.uncertainty))
                .with("low_95", interval[0].map(|end| unit.tidy_value(end)))
                .with("high_95", interval[1].map(|end| unit.tidy_value(end)))
                .with("unit", unit.symbol)
                .with("status", status)
        };
    let mut records = Vec::new();
    for (start, run) in numbered_runs(result) {
        for (name, fitted) in free_parameters(run) {
            records.push(record(&start, name, &fitted.quantity(), fitted.interval, status(fitted, "fitted")));
        }
        for (name, derived) in &run.derived {
            records.push(record(
                &start,
                name,
                &derived.quantity(),
                derived.interval,
                status(derived, "derived"),
            ));
        }
        for (name, input) in &run.inputs {
            records.push(record(&start, name, input, [None; 2], "stated"));
        }
    }
    records
}

fn free_parameters(run: &CaseResult) -> impl Iterator<Item = (&String, &FittedParameter)> {
    run.free.iter().filter_map(|name| run.parameters.get_key_value(name))
}

fn status(fitted: &FittedParameter, usual: &'static str) -> &'static str {
    if !fitted.determined {
        "not determined"
    } else if fitted.at_bound {
        "at its limit"
    } else {
        usual
    }
}

fn budget(result: &CaseResult, style: &Style) -> Vec<Record> {
    let mut records = Vec::new();
    for (start, run) in numbered_runs(result) {
        let fitted =
            free_parameters(run).chain(&run.derived).map(|(name, value)| (name.clone(), value.quantity()));
        let of_rows =
            run.rows.iter().map(|row| (format!("h_measured at line {}", row.line), row.h_measured.clone()));
        for (name, quantity) in fitted.chain(of_rows) {
            let unit = style.sheet_unit(&name, &quantity.unit);
            for (input, part) in &quantity.budget {
                let record = start
                    .clone()
                    .with("result", name.as_str())
                    .with("input", input.as_str())
                    .with("contribution", part.map(|part| unit.difference().value(part)))
                    .with("unit", unit.symbol.as_str())
                    .with("share_of_variance", part.map(|part| (part / quantity.uncertainty).powi(2)));
                records.push(record);
            }
        }
    }
    records
}

fn correlation(start: Record, id: &str, comparison: &Comparison, measured: Option<&Quantity>) -> Record {
    let steps = comparison.steps.as_ref();
    start
        .with("correlation", id)
        .with("Re", steps.and_then(|steps| steps.reynolds))
        .with("Ra", steps.and_then(|steps| steps.rayleigh))
        .with("Pr", steps.map(|steps| steps.prandtl))
        .with("Nu", steps.map(|steps| steps.nusselt))
        .in_si("h_predicted", H_UNIT, Some(&comparison.h))
        .with(&format!("h_measured ({H_UNIT})"), measured.map(|h| h.value))
        .with("difference_over_predicted", measured.and(comparison.difference))
        .with("in_range", comparison.in_range)
        .with("recommended", comparison.recommended)
}

fn correlations(result: &CaseResult) -> Vec<Record> {
    let mut records = Vec::new();
    for (start, run) in numbered_runs(result) {
        let measured = if super::comparison::fits_h(run) { run.h_compared.as_ref() } else { None };
        for (id, comparison) in &run.correlations {
            let scale = comparison.scale.as_ref();
            let record = correlation(start.clone(), id, comparison, measured)
                .with("scale", scale.map(|scale| scale.value))
                .with("scale_low_95", scale.and_then(|scale| scale.interval[0]))
                .with("scale_high_95", scale.and_then(|scale| scale.interval[1]));
            records.push(record);
        }
    }
    for row in &result.rows {
        for (id, found) in &row.correlations {
            let start = Record::default().with("line", row.line);
            let record = correlation(start, id, &found.comparison, Some(&row.h_measured))
                .in_si("q_convection", "W", Some(&found.q_convection))
                .in_si("q_total", "W", Some(&found.q_total))
                .in_si("closure_error", "", Some(&found.closure_error));
            records.push(record);
        }
    }
    records
}

/// Each reading with its fit. The rows are made one at a time, since there may be millions.
fn fitted_readings(result: &CaseResult, style: &Style) -> Option<Sheet> {
    let fits: Vec<FitView> = result.each_run().iter().filter_map(FitView::of).collect();
    let has_runs = !result.runs.is_empty();
    let has_sensors = fits.first()?.sensors.len() > 1;
    let has_weights = fits.iter().any(|fit| fit.estimate.weights().is_some());
    let degrees = &style.temperature;
    let difference = &degrees.difference();

    let mut header = Vec::new();
    if has_runs {
        header.push("run".to_owned());
    }
    if has_sensors {
        header.push("sensor".to_owned());
    }
    header.extend(["line".to_owned(), fits[0].abscissa.column_title()]);
    header.extend([degrees.title("temperature"), degrees.title("fit"), difference.title("residual")]);
    if has_weights {
        header.push("weight".to_owned());
    }

    let mut csv = Csv::new(Vec::new(), header).ok()?;
    let mut row: Vec<Value> = Vec::new();
    for (run, fit) in (1usize..).zip(&fits) {
        for sensor in &fit.sensors {
            for i in sensor.readings.clone() {
                if has_runs {
                    row.push(run.into());
                }
                if has_sensors {
                    row.push(sensor.name.as_str().into());
                }
                row.push(fit.fitted.experiment.lines.get(i).copied().into());
                let reading = fit.observations()[i];
                let numbers = [
                    fit.abscissa.in_sheet(i),
                    degrees.value(reading),
                    degrees.value(fit.predicted[i]),
                    difference.value(reading - fit.predicted[i]),
                ];
                row.extend(numbers.map(|number| tidy(number).into()));
                if has_weights {
                    row.push(fit.estimate.weights().map_or(1.0, |weights| weights[i]).into());
                }
                csv.row(row.drain(..)).ok()?;
            }
        }
    }
    Some(Sheet { name: "fitted-readings", bytes: csv.finish().ok()? })
}
