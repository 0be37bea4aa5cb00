//! Rows that are not one record: runs under one another, and sensors that take turns in one column.

use super::field::Field;
use super::record::Record;
use super::sensors::median;
use crate::{Error, Result, Table};

/// The least jump, in K, that parts two runs or two sensors.
const LEAST_JUMP: f64 = 3.0;

/// Finds the repeated headers under which a new run starts, and gives their lines with the first header's.
///
/// A stated header line chooses the run under it. Otherwise, runs whose time restarts are left to the check of the
/// order, and those that it could not tell apart are refused.
pub(super) fn under_headers(
    table: &Table,
    record: &mut Record,
    fields: &[Field],
    notes: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let Some(first) = table.description.header_line else { return Ok(Vec::new()) };
    let temperatures = fields.iter().position(|field| field.role.is_temperature());
    let values = temperatures.map_or(&[][..], |at| &record.columns[at]);
    let least_jump = temperatures.map_or(LEAST_JUMP, |at| LEAST_JUMP / fields[at].scale.factor);
    let restarts = |row: usize| matches!(record.times[row - 2..], [a, b, c, ..] if a <= b && c < b);
    // Two readings on each side, so that one error code is no jump.
    let jumps = |row: usize| match values.get(row - 2..) {
        Some(&[a, b, c, d, ..]) => (c - b).abs() > least_jump + 4.0 * (b - a).abs().max((d - c).abs()),
        _ => false,
    };
    let mut starts = record.headers.clone();
    starts.retain(|&(_, row)| (2..record.lines.len()).contains(&row) && (restarts(row) || jumps(row)));
    let Some(&(line, row)) = starts.first() else { return Ok(Vec::new()) };
    if table.options.header_line.is_some() {
        let last = record.lines[row - 1];
        record.trim(0..row);
        record.skipped.retain(|skipped| skipped.line < last);
        notes.push(format!("Another run starts at line {line}, and is left out."));
        return Ok(Vec::new());
    }
    let headers = [first].into_iter().chain(starts.iter().map(|(line, _)| *line)).collect();
    if starts.iter().all(|&(_, row)| restarts(row)) {
        Ok(headers)
    } else {
        Err(Error::StackedRuns { headers })
    }
}

/// Refuses a column whose readings are far from the next, but close to those a few rows on.
pub(super) fn check_turns(table: &Table, record: &Record, fields: &[Field]) -> Result<()> {
    for (field, values) in fields.iter().zip(&record.columns).filter(|(field, _)| field.role.is_temperature())
    {
        let values: Vec<f64> = values.iter().copied().filter(|value| !value.is_nan()).take(200).collect();
        let usual_step = |rows: usize| {
            let steps = values.iter().zip(&values[rows..]).map(|(a, b)| (a - b).abs() * field.scale.factor);
            median(steps.collect()).unwrap_or(0.0)
        };
        let take_turns = |&sensors: &usize| usual_step(1) > LEAST_JUMP.max(5.0 * usual_step(sensors));
        if let Some(sensors) = (2..=(values.len() / 6).min(8)).find(take_turns) {
            return Err(Error::SensorsTakeTurns { column: table.label(field.column), sensors });
        }
    }
    Ok(())
}
