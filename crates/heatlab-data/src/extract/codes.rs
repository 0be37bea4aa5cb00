//! The numbers that sensors and loggers write in place of a reading.

use super::field::Field;
use super::record::Record;
use crate::parse::units::Scale;
use crate::table::heading::Hint;
use crate::{Role, SkipReason, Table};

/// Codes that could also be real temperatures, and so are judged by the readings around them:
/// - a DS18B20's value at power-on and its driver's for a lost sensor, in °C and in °F;
/// - the ends of the ranges of thermocouple and RTD converters, and of 8- and 16-bit counts;
/// - rows of nines and eights.
const SUSPECTS: [f64; 26] = [
    85.0, 185.0, -127.0, -196.6, 1023.75, 1024.0, 2047.75, -2048.0, 1372.0, -270.0, -242.02, 988.79, 255.0,
    -128.0, 327.67, 655.35, 3276.7, 6553.5, -99.0, -99.9, -99.99, 999.0, 999.9, 999.99, 888.8, 8888.0,
];

/// The least jump, in the column's unit, that sets a suspect apart from its neighbours.
const LEAST_JUMP: f64 = 3.0;

/// Whether no instrument can have measured `value`.
#[inline]
pub(super) fn is_impossible(role: Role, scale: &Scale, value: f64) -> bool {
    // SCPI instruments write 9.9e37 for an overload.
    value.abs() >= 1e30
        || match role {
            Role::Time => false,
            _ if role.is_temperature() => {
                value + scale.offset <= 0.0 || value >= 9999.0 && scale.factor > 0.5
            }
            _ => {
                [-999.0, -999.9, -9999.0, -99999.0, 99999.0].contains(&value)
                    || value == 9999.0 && scale.factor >= 1.0
            }
        }
}

/// The share of a column's sampled cells that are codes, if it could be a temperature.
fn dead_share(table: &Table, column: usize) -> f64 {
    let (heading, profile) = (&table.headings[column], &table.profiles[column]);
    let role = Role::Temperature;
    let Some(scale) = role.scale(heading.unit.as_deref().unwrap_or(role.default_unit())) else { return 0.0 };
    let stuck = profile.is_flat();
    let is_code = |value: f64| {
        is_impossible(role, &scale, value)
            || stuck && SUSPECTS.contains(&value) && !(0.0..330.0).contains(&value)
    };
    let codes = profile.missing + profile.values().filter(|value| is_code(*value)).count();
    codes as f64 / (profile.missing + profile.numbers.len() + profile.stamps.len()).max(1) as f64
}

/// Whether a sensor's column holds next to nothing but codes.
pub(super) fn is_dead(table: &Table, column: usize) -> bool {
    let is_sensor = match table.headings[column].hint {
        Hint::Role(role) => role.is_temperature(),
        hint => hint == Hint::Unknown && !table.profiles[column].rises(),
    };
    is_sensor && dead_share(table, column) >= 0.95
}

pub(super) fn is_wholly_dead(table: &Table, column: usize) -> bool {
    dead_share(table, column) == 1.0
}

/// Skips the suspects that stand apart from the readings around them.
pub(super) fn remove(record: &mut Record, fields: &mut [Field]) {
    for (index, field) in fields.iter_mut().enumerate().filter(|(_, field)| field.role.is_temperature()) {
        let values = &record.columns[index];
        let mut codes = Vec::new();
        let mut start = 0;
        while let Some(offset) = values[start..].iter().position(|value| is_suspect(*value)) {
            start += offset;
            let end = start + values[start..].iter().take_while(|value| is_suspect(**value)).count();
            let before: Vec<usize> = sound(values, (0..start).rev()).collect();
            let after: Vec<usize> = sound(values, end..values.len()).collect();
            let stands_apart = |&row: &usize| match record.times[..] {
                // Steady rows need not resemble one another, so only codes far below any of them are believed.
                [] => values[row] < -90.0 && before.iter().chain(&after).any(|&other| values[other] > -50.0),
                _ => is_apart(values, &record.times, row, end - start, [&before, &after]),
            };
            codes.extend((start..end).filter(stands_apart));
            start = end;
        }
        if !field.is_channel {
            record.skip(&codes, SkipReason::ErrorCode, Some(field.column + 1));
            continue;
        }
        for row in codes {
            record.columns[index][row] = f64::NAN;
            field.faults.insert(record.lines[row], SkipReason::ErrorCode);
        }
    }
}

#[inline]
fn is_suspect(value: f64) -> bool {
    !(-99.0 < value && value < 85.0) && SUSPECTS.contains(&value)
}

/// The three nearest of these rows that are not suspects.
fn sound(values: &[f64], rows: impl Iterator<Item = usize>) -> impl Iterator<Item = usize> {
    rows.take(64).filter(|&row| !values[row].is_nan() && !is_suspect(values[row])).take(3)
}

/// Whether a row, in a run of `run` suspects, is out of reach of the trend on each side of the run.
fn is_apart(values: &[f64], times: &[f64], row: usize, run: usize, sides: [&[usize]; 2]) -> bool {
    let value = values[row];
    let is_ordinary = (0.0..330.0).contains(&value);
    match sides {
        [[], []] => return false,
        [[before, ..], [after, ..]] if (value - values[*before]) * (value - values[*after]) <= 0.0 => {
            return false;
        }
        // A body may be held at 85 °C before or after its run.
        [[], _] | [_, []] if is_ordinary && run > 3 => return false,
        _ => {}
    }
    let at_edge = sides.iter().any(|side| side.is_empty());
    sides.iter().filter(|side| !side.is_empty()).all(|side| {
        let jump = value - values[side[0]];
        let step = |at: usize| side.get(at + 1).map(|&next| values[side[at]] - values[next]);
        let Some(near) = step(0) else { return !is_ordinary && jump.abs() > 50.0 };
        let reach = if at_edge && near * jump > 0.0 {
            // The trend heads this way, and a decay steepens towards its start.
            let steepening = step(1).map_or(5.0, |far| (near / far).abs().clamp(1.0, 5.0));
            let spacing = ((times[row] - times[side[0]]) / (times[side[0]] - times[side[1]])).abs();
            2.0 * near.abs() * steepening * if spacing.is_finite() { spacing.max(1.0) } else { 1.0 }
        } else {
            near.abs()
        };
        jump.abs() > LEAST_JUMP + reach
    })
}
