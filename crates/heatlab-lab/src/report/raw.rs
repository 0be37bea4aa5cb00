//! The readings as the file gave them, before anything was averaged or multiplied.

use heatlab::units::Quantity;
use heatlab_report::{Block, Table, Value};

use super::numbers::NONE;
use super::sheets::Sheet;
use super::style::ShownUnit;
use super::{MOST_ROWS, Style};
use crate::CaseResult;
use crate::columns::Columns;

/// A column is shown to as many decimals as its readings have, up to this.
const MOST_DECIMALS: usize = 4;

/// One column, with its value in each row.
struct RawColumn<'a> {
    title: String,
    value: Box<dyn Fn(usize) -> Option<f64> + 'a>,
}

impl<'a> RawColumn<'a> {
    /// `si` gives each row's value in SI.
    fn new(name: &str, unit: &ShownUnit, si: impl Fn(usize) -> Option<f64> + 'a) -> Self {
        let unit = unit.clone();
        // A header from the file may name the unit already.
        let endings =
            [format!("({})", unit.symbol), format!("[{}]", unit.symbol), format!(", {}", unit.symbol)];
        let title = if endings.iter().any(|ending| name.ends_with(ending)) {
            name.to_owned()
        } else {
            unit.title(name)
        };
        Self { title, value: Box::new(move |row| si(row).map(|value| unit.tidy_value(value))) }
    }

    /// `None` if the file has no such column.
    fn of<Q: Quantity>(name: &str, unit: &ShownUnit, values: &'a [Q]) -> Option<Self> {
        if values.is_empty() { None } else { Some(Self::new(name, unit, |row| Some(values.get(row)?.si()))) }
    }

    /// The first rows, all to the same number of decimals.
    fn texts(&self, rows: usize) -> Vec<String> {
        let values: Vec<Option<f64>> = (0..rows).map(&self.value).collect();
        let holds_all = |&decimals: &usize| {
            let scaled = values.iter().flatten().map(|value| value * 10f64.powi(decimals as i32));
            scaled.into_iter().all(|scaled| (scaled - scaled.round()).abs() < 1e-4)
        };
        let decimals = (0..MOST_DECIMALS).find(holds_all).unwrap_or(MOST_DECIMALS);
        values
            .iter()
            .map(|value| value.map_or(NONE.to_owned(), |value| format!("{value:.decimals$}")))
            .collect()
    }
}

fn raw_columns<'a>(columns: &'a Columns, style: &Style) -> Vec<RawColumn<'a>> {
    let degrees = &style.temperature;
    let mut all = Vec::new();
    all.extend(RawColumn::of("Time", &style.time, &columns.time));
    all.extend(RawColumn::of("Position", &ShownUnit::scaled("mm", 1e3), &columns.position));
    all.extend(RawColumn::of("Voltage V", &ShownUnit::si("V"), &columns.voltage));
    all.extend(RawColumn::of("Current I", &ShownUnit::si("A"), &columns.current));
    all.extend(RawColumn::of("Power", &ShownUnit::si("W"), &columns.power));
    all.extend(RawColumn::of("Speed U", &ShownUnit::si("m/s"), &columns.velocity));
    all.extend(RawColumn::of("Fluid T∞", degrees, &columns.fluid_temperature));
    for (header, readings) in columns.headers.iter().zip(&columns.temperatures) {
        all.extend(RawColumn::of(header, degrees, readings));
    }
    for channel in &columns.channels {
        let unit = match channel.role {
            heatlab_data::Role::Temperature | heatlab_data::Role::FluidTemperature => degrees.clone(),
            heatlab_data::Role::Power => ShownUnit::si("W"),
            heatlab_data::Role::HeatFlux => ShownUnit::si("W/m²"),
            _ => ShownUnit::si(""),
        };
        let name =
            if channel.header.is_empty() { &format!("column {}", channel.number) } else { &channel.header };
        all.push(RawColumn::new(name, &unit, |row| *channel.si.get(row)?));
    }
    all
}

fn columns_of(result: &CaseResult) -> Option<&Columns> {
    Some(&result.fitted()?.experiment.columns)
}

/// Whether [`table`] holds every row.
pub(super) fn is_short(result: &CaseResult) -> bool {
    columns_of(result).is_none_or(|columns| columns.lines.len() <= MOST_ROWS)
}

/// The first rows, with every column that was read.
pub(super) fn table(result: &CaseResult) -> Vec<Block> {
    let Some(columns) = columns_of(result) else { return Vec::new() };
    let raw = raw_columns(columns, &Style::of(result));
    if raw.is_empty() {
        return Vec::new();
    }
    let shown = columns.lines.len().min(MOST_ROWS);
    let texts: Vec<Vec<String>> = raw.iter().map(|column| column.texts(shown)).collect();
    let mut table =
        Table::with_header(["line"].into_iter().chain(raw.iter().map(|column| column.title.as_str())));
    for (row, line) in columns.lines.iter().take(shown).enumerate() {
        table.push([line.to_string()].into_iter().chain(texts.iter().map(|column| column[row].clone())));
    }
    let mut blocks = vec![Block::Table(table)];
    if shown < columns.lines.len() {
        blocks.push(Block::Note(format!("These are the first {shown} of {} rows.", columns.lines.len())));
    }
    blocks
}

/// Every row, unless the file has only the two columns that the table of fitted readings repeats.
pub(super) fn sheet(result: &CaseResult) -> Option<Sheet> {
    let columns = columns_of(result)?;
    let raw = raw_columns(columns, &Style::of(result));
    if raw.len() <= 2 {
        return None;
    }
    let header = ["line".to_owned()].into_iter().chain(raw.iter().map(|column| column.title.clone()));
    let raw = &raw;
    let rows = columns.lines.iter().enumerate().map(|(row, &line)| {
        [Value::Count(line)].into_iter().chain(raw.iter().map(move |column| (column.value)(row).into()))
    });
    Sheet::new("raw-readings", header, rows)
}
