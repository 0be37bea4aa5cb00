//! The numbers that sensors and loggers write in place of a reading.

use super::field::Field;
use super::record::Record;
use crate::parse::units::Scale;
use crate::table::heading::Hint;
use crate::table::profile::Profile;
use crate::{Role, SkipReason, Table};

/// Codes in °C that could also be real temperatures, and so are judged by the readings around them. A logger that is
/// set to another scale writes them as they are, or converts them as it does its readings.
/// - what a converter with no sensor gives;
/// - a DS18B20's value at power-on, and its driver's for a lost sensor;
/// - the ends of the ranges of thermocouple and RTD converters, and of 8- and 16-bit counts;
/// - rows of nines and eights.
const CODES: [f64; 29] = [
    0.0, 85.0, -127.0, 1023.75, 1024.0, 2047.75, -2048.0, 1372.0, 1370.0, -270.0, -242.02, 988.79, 255.0,
    -128.0, 127.94, 327.67, 655.35, 3276.7, 6553.5, -99.0, -99.9, -99.99, 999.0, 999.9, 999.99, 888.8,
    8888.0, 6999.0, 7999.0,
];

/// The least jump, in K, that sets a suspect apart from its neighbours.
const LEAST_JUMP: f64 = 3.0;
/// The °C that a laboratory's body may well be held at.
const ORDINARY: std::ops::Range<f64> = 0.0..330.0;
/// The share of a column's cells that must be codes for it to be dead.
const DEAD_SHARE: f64 = 0.95;

/// Whether no instrument can have measured `value`.
#[inline]
pub(super) fn is_impossible(role: Role, scale: &Scale, value: f64) -> bool {
    // SCPI instruments write 9.9e37 for an overload.
    if value.abs() >= 1e30 {
        return true;
    }
    match role {
        Role::Time => false,
        Role::Temperature | Role::FluidTemperature => {
            let degrees = if scale.factor > 0.5 { value } else { value * scale.factor };
            value + scale.offset <= 0.0 || degrees >= 9999.0
        }
        _ => {
            [-999.0, -999.9, -9999.0, -99999.0, 99999.0].contains(&value)
                || (value == 9999.0 && scale.factor >= 1.0)
        }
    }
}

/// Whether a column holds whole numbers that change as readings do, but are mostly impossible as degrees. They are
/// thousandths of a degree, or an instrument's raw counts.
pub(super) fn is_too_large_for_degrees(profile: &Profile) -> bool {
    let too_large =
        profile.values().filter(|value| (9999.0..2e6).contains(value) || (-1e5..-460.0).contains(value));
    profile.is_whole()
        && too_large.count() * 2 > profile.numbers.len()
        && profile.distinct_numbers() * 2 > profile.numbers.len().clamp(5, 12)
}

/// The values, in a column's own unit, that may be codes.
struct Suspects(Vec<f64>);

impl Suspects {
    fn new(scale: &Scale) -> Self {
        let mut values = CODES.to_vec();
        for code in CODES {
            let mut converted = vec![scale.number(code + 273.15)];
            // A file with no unit may be in °F, but its 32 is far more likely a reading.
            if code != 0.0 {
                converted.push(code * 1.8 + 32.0);
            }
            for value in converted {
                values.extend([(value * 100.0).round() / 100.0, (value * 10.0).round() / 10.0]);
            }
        }
        // Adding zero turns −0 into 0.
        values.iter_mut().for_each(|value| *value += 0.0);
        values.sort_by(f64::total_cmp);
        values.dedup();
        Self(values)
    }

    #[inline]
    fn has(&self, value: f64) -> bool {
        // Nearly all readings lie between the common codes.
        if value > 0.0 && value < 85.0 && value != 32.0 {
            return false;
        }
        self.0.binary_search_by(|code| code.total_cmp(&(value + 0.0))).is_ok()
    }
}

fn celsius(scale: &Scale, value: f64) -> f64 {
    // Rounded, so that 32 °F is exactly 0.
    ((scale.si(value) - 273.15) * 1e6).round() / 1e6
}

/// The share of a column's sampled cells that are codes, if it is a temperature in `scale`.
fn dead_share(profile: &Profile, scale: &Scale) -> f64 {
    if is_too_large_for_degrees(profile) {
        return 0.0;
    }
    let is_stuck_at_code = profile.is_flat() && {
        let value = profile.numbers[0].value;
        !ORDINARY.contains(&value)
            && !ORDINARY.contains(&celsius(scale, value))
            && Suspects::new(scale).has(value)
    };
    let codes =
        profile.values().filter(|value| is_stuck_at_code || is_impossible(Role::Temperature, scale, *value));
    let cells = profile.missing + profile.numbers.len() + profile.stamps.len();
    (profile.missing + codes.count()) as f64 / cells.max(1) as f64
}

fn header_scale(table: &Table, column: usize) -> Option<Scale> {
    let role = Role::Temperature;
    role.scale(table.headings[column].unit.as_deref().unwrap_or(role.default_unit()))
}

/// Whether a sensor's column holds next to nothing but codes.
pub(super) fn is_dead(table: &Table, column: usize) -> bool {
    let profile = &table.profiles[column];
    let is_sensor = match table.headings[column].hint {
        Hint::Role(role) => role.is_temperature(),
        Hint::Unknown => !profile.rises(),
        _ => false,
    };
    is_sensor && header_scale(table, column).is_some_and(|scale| dead_share(profile, &scale) >= DEAD_SHARE)
}

/// Whether a column holds nothing but codes, in the `stated` unit or else its own.
pub(super) fn is_wholly_dead(table: &Table, column: usize, stated: Option<&Scale>) -> bool {
    let scale = stated.cloned().or_else(|| header_scale(table, column));
    scale.is_some_and(|scale| dead_share(&table.profiles[column], &scale) == 1.0)
}

/// Skips the suspects that stand apart from the readings around them.
pub(super) fn remove(record: &mut Record, fields: &mut [Field]) {
    for (index, field) in fields.iter_mut().enumerate().filter(|(_, field)| field.role.is_temperature()) {
        let suspects = Suspects::new(&field.scale);
        let series =
            Series { values: &record.columns[index], times: &record.times, scale: &field.scale, suspects };
        let codes = series.codes();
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

/// A column of temperatures in its own unit. `times` is empty for steady rows.
struct Series<'a> {
    values: &'a [f64],
    times: &'a [f64],
    scale: &'a Scale,
    suspects: Suspects,
}

impl Series<'_> {
    /// The rows that hold codes.
    fn codes(&self) -> Vec<usize> {
        let values = self.values;
        let mut codes = Vec::new();
        let mut start = 0;
        while let Some(offset) = values[start..].iter().position(|value| self.suspects.has(*value)) {
            start += offset;
            let length = values[start..].iter().take_while(|value| self.suspects.has(**value)).count();
            let run = start..start + length;
            let before = self.sound((0..run.start).rev());
            let after = self.sound(run.end..values.len());
            start = run.end;
            codes.extend(run.filter(|&row| self.is_apart(row, length, &before, &after)));
        }
        codes
    }

    fn celsius(&self, row: usize) -> f64 {
        celsius(self.scale, self.values[row])
    }

    /// The three nearest of these rows that are not suspects.
    fn sound(&self, rows: impl Iterator<Item = usize>) -> Vec<usize> {
        let is_sound = |row: &usize| !self.values[*row].is_nan() && !self.suspects.has(self.values[*row]);
        rows.take(64).filter(is_sound).take(3).collect()
    }

    /// Whether a row, in a run of `length` suspects, is out of reach of the trend on each side of the run.
    fn is_apart(&self, row: usize, length: usize, before: &[usize], after: &[usize]) -> bool {
        let value = self.celsius(row);
        if self.times.is_empty() {
            // Steady rows need not resemble one another, so only codes far below any of them are believed.
            return self.values[row] < -90.0
                && before.iter().chain(after).any(|&other| self.celsius(other) > -50.0);
        }
        let is_zero = value == 0.0 || self.values[row] == 0.0;
        match (before.first(), after.first()) {
            (None, None) => false,
            (Some(&earlier), Some(&later)) => {
                let lies_between = (value - self.celsius(earlier)) * (value - self.celsius(later)) <= 0.0;
                !lies_between
                    && self.is_out_of_reach(row, before, false)
                    && self.is_out_of_reach(row, after, false)
            }
            // A body may be held at 85 °C before or after its run, but even an ice bath does not read exactly 0.
            _ if ORDINARY.contains(&value) && length > 3 && !is_zero => false,
            (Some(_), None) => self.is_out_of_reach(row, before, true),
            (None, Some(_)) => self.is_out_of_reach(row, after, true),
        }
    }

    /// Whether the trend of the sound rows on one `side`, nearest first, cannot have led to this row's value.
    fn is_out_of_reach(&self, row: usize, side: &[usize], at_edge: bool) -> bool {
        let value = self.celsius(row);
        let jump = value - self.celsius(side[0]);
        let step = |at: usize| side.get(at + 1).map(|&next| self.celsius(side[at]) - self.celsius(next));
        let Some(near) = step(0) else { return !ORDINARY.contains(&value) && jump.abs() > 50.0 };
        let mut reach = near.abs();
        if at_edge && near * jump > 0.0 {
            // The trend heads this way, and a decay steepens towards its start.
            let steepening = step(1).map_or(5.0, |far| (near / far).abs().clamp(1.0, 5.0));
            let times = self.times;
            let spacing = ((times[row] - times[side[0]]) / (times[side[0]] - times[side[1]])).abs();
            // A body that reached 0 by its trend did so in the first row of the run.
            let is_zero = value == 0.0 || self.values[row] == 0.0;
            let steps = if spacing.is_finite() && !is_zero { spacing.max(1.0) } else { 1.0 };
            reach *= 2.0 * steepening * steps;
        }
        jump.abs() > LEAST_JUMP + reach
    }
}
