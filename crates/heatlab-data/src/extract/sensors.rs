//! Logs that hold several sensors or runs in one column, and name each row's in another.

use std::collections::HashMap;

use super::field::Field;
use super::record::Record;
use crate::parse::units;
use crate::table::filter::MOST_VALUES;
use crate::{Error, Result, Table};

/// How many rows show whether sensors take turns.
const TURN_ROWS: usize = 400;
/// How many columns of labels are tried.
const MOST_COLUMNS: usize = 8;
/// The step from one sensor's reading to another's must be this many times a sensor's own step, and at least
/// [`LEAST_DIFFERENCE`] in the column's unit, so that noise in the last digit cannot pass for it.
const STEP_RATIO: f64 = 3.0;
const LEAST_DIFFERENCE: f64 = 0.25;

/// Refuses a record, still in the file's order, whose rows some column of labels parts into several.
pub(super) fn check(table: &Table, record: &Record, fields: &[Field], used: &[usize]) -> Result<()> {
    let mut candidates: Vec<usize> = (0..table.profiles.len())
        .filter(|column| !used.contains(column) && table.profiles[*column].holds_labels())
        .collect();
    // A name is a better handle than a number, and either is better than the unit that goes with it.
    candidates.sort_by_key(|&column| {
        let profile = &table.profiles[column];
        (profile.example.len() < 8 && units::parse(&profile.example).is_some(), profile.has_values())
    });
    let temperatures = fields.iter().position(|field| field.role.is_temperature());
    let values = temperatures.map_or(&[][..], |at| &record.columns[at]);
    let restarts = restarts(&record.times);
    let rows = if restarts.is_empty() { TURN_ROWS.min(record.lines.len()) } else { record.lines.len() };

    for column in candidates.into_iter().take(MOST_COLUMNS) {
        let labels = labels(table, column, &record.lines[..rows]);
        let parts_runs = !restarts.is_empty() && restarts.iter().all(|&row| labels[row] != labels[row - 1]);
        if (parts_runs && each_runs_on(&labels, &record.times)) || take_turns(&labels, values) {
            return Err(refusal(table, column, &labels));
        }
    }
    Ok(())
}

/// The rows at which the time goes back and stays back, unless it does so in most.
fn restarts(times: &[f64]) -> Vec<usize> {
    let stays_back = |rows: &[f64]| rows[1..].iter().all(|time| *time < rows[0]);
    let rows: Vec<usize> =
        (1..).zip(times.windows(3)).filter(|(_, rows)| stays_back(rows)).map(|(row, _)| row).collect();
    if rows.len() * 3 > times.len() { Vec::new() } else { rows }
}

/// The cells of a column in these lines, which ascend.
pub(super) fn labels<'a>(table: &'a Table, column: usize, lines: &[usize]) -> Vec<&'a str> {
    let mut labels = Vec::with_capacity(lines.len());
    let mut rows = table.rows();
    let mut cells = Vec::new();
    while labels.len() < lines.len()
        && let Some(line) = rows.read(&mut cells)
    {
        if line == lines[labels.len()] {
            labels.push(cells.get(column).copied().unwrap_or(""));
        }
    }
    labels
}

/// Whether the time never goes back among the rows of one label.
fn each_runs_on(labels: &[&str], times: &[f64]) -> bool {
    let mut latest = HashMap::new();
    labels
        .iter()
        .zip(times)
        .all(|(label, time)| latest.insert(label, time).is_none_or(|before| before <= time))
}

/// Whether the label changes often, and the value jumps when it does, but hardly moves from one row with a label to
/// the next with the same.
fn take_turns(labels: &[&str], values: &[f64]) -> bool {
    let mut latest = HashMap::new();
    let mut own_steps = Vec::new();
    let mut steps_between = Vec::new();
    for (row, (label, value)) in labels.iter().zip(values).enumerate().take(TURN_ROWS) {
        if let Some(before) = latest.insert(label, value) {
            own_steps.push((value - before).abs());
        }
        if row > 0 && labels[row - 1] != *label {
            steps_between.push((value - values[row - 1]).abs());
        }
    }
    let changes_often = steps_between.len() >= 4 && steps_between.len() * 8 > own_steps.len();
    // A label that follows the value, such as its whole part, never comes back after a change.
    let comes_back = steps_between.len() >= 2 * latest.len();
    match (median(own_steps), median(steps_between)) {
        (Some(own), Some(between)) => {
            changes_often && comes_back && between > LEAST_DIFFERENCE.max(STEP_RATIO * own)
        }
        _ => false,
    }
}

/// The median of the values that are numbers.
pub(super) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.retain(|value| !value.is_nan());
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

fn refusal(table: &Table, column: usize, labels: &[&str]) -> Error {
    let mut values: Vec<String> = Vec::new();
    for label in labels {
        if values.len() < MOST_VALUES && !label.is_empty() && !values.iter().any(|value| value == label) {
            values.push((*label).to_owned());
        }
    }
    let header = &table.headings[column].header;
    // Only a name that stands in the header's own line, once, can be found again by a filter.
    let is_findable = table.description.header_line.is_some()
        && table.headings[column].aliases.is_empty()
        && table.headings.iter().filter(|heading| heading.header == *header).count() == 1
        && header.starts_with(char::is_alphabetic)
        && !header.contains('=');
    Error::SeveralSensors {
        column: if is_findable { header.clone() } else { (column + 1).to_string() },
        values,
    }
}
