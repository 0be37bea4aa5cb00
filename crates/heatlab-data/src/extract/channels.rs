//! Columns that are read each with its own gaps.

use heatlab_core::units::{Quantity, Time};

use super::choose::named;
use super::field::Field;
use super::gaps::{self, Gap, Unused};
use crate::{Channel, Choice, Description, Error, Result, Role, Selection, SkipReason, Skipped, Table};

/// The column that a channel names.
pub(super) fn column(table: &Table, role: Role, choice: &Choice) -> Result<usize> {
    named(table, role, choice).map_err(without_role)
}

/// The reader of a channel's cells.
pub(super) fn field(
    table: &Table,
    role: Role,
    column: usize,
    selection: &Selection,
    description: &mut Description,
) -> Result<Field> {
    let mut field = Field::new(table, role, column, selection, description).map_err(without_role)?;
    field.is_channel = true;
    Ok(field)
}

/// A channel is not chosen by its role's flag or key, so its errors must not point there.
fn without_role(error: Error) -> Error {
    match error {
        Error::NoSuchColumn { asked, columns, .. } => Error::NoSuchChannel { asked, columns },
        Error::AmbiguousColumn { candidates, .. } => Error::UnusableChannel {
            column: candidates.join(" or "),
            problem: "could be meant, so the name must be replaced by a number",
        },
        Error::UnusableColumn { column, problem, .. } => Error::UnusableChannel { column, problem },
        other => other,
    }
}

/// A channel from its `numbers`, which are in the column's unit, and NaN where it has none. Its `neighbours` are
/// the times and numbers of its nearest values before and after the window.
pub(super) fn finish(
    table: &Table,
    field: &Field,
    numbers: &[f64],
    neighbours: [Option<(f64, f64)>; 2],
    lines: &[usize],
    notes: &mut Vec<String>,
) -> Result<Channel> {
    let mut si = Vec::with_capacity(numbers.len());
    let mut unused = Vec::new();
    for (&number, &line) in numbers.iter().zip(lines) {
        if !number.is_nan() {
            si.push(Some(field.scale.si(number)));
            continue;
        }
        let (gap, reason) = match field.faults.get(&line) {
            Some(&reason) => (Gap::Fault, reason),
            None => (Gap::Blank { beside_others: true }, SkipReason::MissingCell),
        };
        let skipped = Skipped { line, reason, column: Some(field.column + 1) };
        unused.push(Unused { skipped, gap, after: si.len() - unused.len() });
        si.push(None);
    }
    let label = table.label(field.column);
    let readings = si.len() - unused.len();
    let [before, after] =
        neighbours.map(|value| value.map(|(time, number)| (Time::from_si(time), field.scale.si(number))));
    // An input, unlike a sensor, acts within the window though it was logged outside it.
    let acts_from_outside = field.role != Role::Temperature && (before.is_some() || after.is_some());
    if readings == 0 && !acts_from_outside {
        return Err(Error::UnusableChannel {
            column: label,
            problem: "has no usable value in the rows read",
        });
    }
    let mut own_notes = Vec::new();
    let mut skipped = gaps::faults(&unused, readings, &mut own_notes);
    skipped.sort_by_key(|row| row.line);
    notes.extend(own_notes.iter().map(|note| format!("In column {label}, {note}")));
    Ok(Channel {
        role: field.role,
        number: field.column + 1,
        header: table.headings[field.column].header.clone(),
        unit: field.scale.symbol.clone(),
        si,
        skipped,
        before,
        after,
    })
}
