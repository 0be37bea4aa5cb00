//! The time axis: where each row's time comes from, where it is counted from, and the window on it.

use heatlab_core::numeric::Figure;

use super::choose::TimeSource;
use super::clock::{Clock, HOUR};
use super::field::Field;
use super::packed::Packing;
use super::record::Record;
use super::{column_unit, record_use};
use crate::parse::stamp::Form;
use crate::parse::units::Scale;
use crate::selection::Bound;
use crate::{Description, Error, Result, Role, Selection, SkipReason, Table, TimeBound};

/// Unix times from 2001 to 2096, in seconds.
const UNIX_TIMES: std::ops::Range<f64> = 1e9..4e9;

pub(super) enum Axis {
    /// Numbers in a unit; Unix times if `is_unix`.
    Numbers {
        field: Field,
        is_unix: bool,
    },
    Clock(Clock),
    /// Numbers that are times with no colons.
    Packed(Field, Packing),
    /// Columns that add up to the time.
    Parts(Vec<Field>),
    /// Sample numbers, an interval apart, counted from the first one seen.
    Samples {
        field: Field,
        interval: f64,
        first: Option<f64>,
    },
    /// The rows themselves, an interval apart.
    Rows {
        interval: f64,
        count: f64,
    },
}

impl Axis {
    pub(super) fn new(
        table: &Table,
        source: TimeSource,
        selection: &Selection,
        description: &mut Description,
    ) -> Result<Self> {
        let stated = column_unit::stated(selection, Role::Time)?;
        match source {
            TimeSource::Interval(interval, None) => {
                description.notes.push(format!("The rows are {} apart, as stated.", Figure(interval, "s")));
                Ok(Self::Rows { interval, count: 0.0 })
            }
            TimeSource::Interval(interval, Some(column)) => {
                record_use(
                    description,
                    table,
                    Role::Time,
                    column,
                    &format!("steps of {}", Figure(interval, "s")),
                );
                let field = Field::with_scale(table, Role::Time, column, Scale::coherent("s"))?;
                Ok(Self::Samples { field, interval, first: None })
            }
            TimeSource::Parts(first, last) => {
                description.notes.push(format!(
                    "The time is the sum of columns {} to {}.",
                    first + 1,
                    last + 1
                ));
                let own_units = Selection::new();
                let parts = (first..=last)
                    .map(|column| Field::new(table, Role::Time, column, &own_units, description));
                parts.collect::<Result<_>>().map(Self::Parts)
            }
            TimeSource::Column(column) if table.profiles[column].is_stamped() => {
                let clock = Clock::new(table, column, stated, description)?;
                record_use(description, table, Role::Time, clock.column, clock.form());
                Ok(Self::Clock(clock))
            }
            TimeSource::Column(column) => {
                let has_unit = stated.is_some() || table.headings[column].unit.is_some();
                match Self::packed(table, column, stated, description)? {
                    Some(axis) => Ok(axis),
                    None => Self::numbers(table, column, has_unit, selection, description),
                }
            }
        }
    }

    fn packed(
        table: &Table,
        column: usize,
        stated: Option<Scale>,
        description: &mut Description,
    ) -> Result<Option<Self>> {
        let Some(packing) = Packing::of(&table.profiles[column]) else { return Ok(None) };
        let unit = stated.or_else(|| Role::Time.scale(table.headings[column].unit.as_deref()?));
        let (scale, form) = match (packing, unit) {
            (Packing::Clock, None) => (Scale::coherent("s"), "hhmmss"),
            (Packing::Sixtieths, Some(unit)) if unit.symbol == "min" => (unit, "minutes.seconds"),
            (Packing::Sixtieths, Some(unit)) if unit.symbol == "h" => (unit, "hours.minutes"),
            (Packing::Sixtieths, None) => {
                let problem =
                    "has decimals that stop at 59, as minutes.seconds (min) and hours.minutes (h) do";
                return Err(Error::minutes_or_hours(table.label(column), problem));
            }
            _ => return Ok(None),
        };
        description.notes.push(format!("The times are read as {form}, for only then are their steps even."));
        record_use(description, table, Role::Time, column, form);
        Ok(Some(Self::Packed(Field::with_scale(table, Role::Time, column, scale)?, packing)))
    }

    fn numbers(
        table: &Table,
        column: usize,
        has_unit: bool,
        selection: &Selection,
        description: &mut Description,
    ) -> Result<Self> {
        let profile = &table.profiles[column];
        let is_unix = |factor: f64| {
            profile.values().filter(|v| UNIX_TIMES.contains(&(v * factor))).count() * 2
                > profile.numbers.len()
        };
        let unix_unit = ["s", "ms", "µs", "ns"]
            .iter()
            .filter_map(|unit| Role::Time.scale(unit))
            .find(|unit| is_unix(unit.factor));
        if !has_unit && let Some(scale) = unix_unit {
            let label = table.label(column);
            let setting = Role::Time.unit_setting();
            description.assumptions.push(format!(
                "Column {label} is taken as Unix time in {}; {setting} states another unit.",
                scale.symbol
            ));
            record_use(description, table, Role::Time, column, &scale.symbol);
            return Ok(Self::Numbers {
                field: Field::with_scale(table, Role::Time, column, scale)?,
                is_unix: true,
            });
        }
        // A spreadsheet stores a time as a fraction of a day, which shows once the cell has lost its format.
        let low = profile.values().fold(f64::MAX, f64::min);
        let high = profile.values().fold(f64::MIN, f64::max);
        let long_fractions = profile.numbers.iter().any(|number| number.decimals > 3);
        let like_days =
            high < 2.0 && high - low < 1.0 || (30_000.0..60_000.0).contains(&low) && high - low < 30.0;
        if !has_unit && long_fractions && like_days && high > low {
            let problem =
                "has no unit, and its numbers may be a spreadsheet's days (d) rather than seconds (s)";
            return Err(Error::unit(Role::Time, table.label(column), problem));
        }
        let field = Field::new(table, Role::Time, column, selection, description)?;
        Ok(Self::Numbers { is_unix: field.scale.factor <= 1.0 && is_unix(field.scale.factor), field })
    }

    pub(super) fn column(&self) -> Option<usize> {
        match self {
            Self::Numbers { field, .. } | Self::Samples { field, .. } | Self::Packed(field, _) => {
                Some(field.column)
            }
            Self::Clock(clock) => Some(clock.column),
            Self::Parts(parts) => parts.last().map(|part| part.column),
            Self::Rows { .. } => None,
        }
    }

    /// The unit to show times in.
    pub(super) fn scale(&self) -> Scale {
        match self {
            Self::Numbers { field, is_unix: false } | Self::Packed(field, _) => field.scale.clone(),
            _ => Scale::coherent("s"),
        }
    }

    /// The next row's time in seconds.
    #[inline]
    pub(super) fn read(&mut self, cells: &[&str]) -> Result<f64, SkipReason> {
        let number = |field: &mut Field| field.read(cells.get(field.column).unwrap_or(&""));
        match self {
            Self::Numbers { field, .. } => Ok(number(field)? * field.scale.factor),
            Self::Clock(clock) => clock.read(cells),
            Self::Packed(field, packing) => {
                Ok(packing.unpack(number(field)?).ok_or(SkipReason::Unreadable)? * field.scale.factor)
            }
            Self::Parts(parts) => parts.iter_mut().map(|part| Ok(number(part)? * part.scale.factor)).sum(),
            Self::Samples { field, interval, first } => {
                let sample = number(field)?;
                Ok((sample - *first.get_or_insert(sample)) * *interval)
            }
            Self::Rows { interval, count } => {
                *count += 1.0;
                Ok((*count - 1.0) * *interval)
            }
        }
    }

    /// Counts a clock's times from the first reading, and applies the window. The record is in order and not empty.
    pub(super) fn finish(
        &self,
        record: &mut Record,
        selection: &Selection,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let first = record.times[0];
        let last = record.times[record.times.len() - 1];
        let origin = match self {
            Self::Numbers { is_unix: true, .. }
            | Self::Clock(Clock { is_stopwatch: false, .. })
            | Self::Packed(_, Packing::Clock) => first,
            Self::Samples { .. } => first.min(0.0),
            _ => 0.0,
        };
        let place = |bound: &TimeBound| self.place(bound, [first, last], origin);
        let from = selection.start.as_ref().map(place).transpose()?.unwrap_or(f64::NEG_INFINITY);
        let to = selection.end.as_ref().map(place).transpose()?.unwrap_or(f64::INFINITY);
        record.times.iter_mut().for_each(|time| *time -= origin);
        if let Self::Clock(clock @ Clock { is_stopwatch: false, .. }) = self {
            note_summer_time(record, notes);
            notes.extend(clock.note_on_year());
        }
        if keep_window(record, [from, to], origin) {
            return Ok(());
        }
        let scale = self.scale();
        let [first, last] = [first, last].map(|time| Figure(scale.number(time - origin), &scale.symbol));
        Err(Error::Window {
            problem: format!("the window holds no readings: they run from {first:.6} to {last:.6}"),
        })
    }

    /// The seconds from `origin` to an end of the window, in a record that runs from `first` to `last`.
    fn place(&self, bound: &TimeBound, [first, last]: [f64; 2], origin: f64) -> Result<f64> {
        let (stamp, text) = match &bound.0 {
            Bound::Seconds(seconds) => return Ok(*seconds),
            Bound::Stamp(stamp, text) => (stamp, text),
        };
        let placed = match (self, stamp.form) {
            (Self::Clock(clock), _) => clock.place(stamp, first, last).map(|time| time - origin),
            (_, Form::Elapsed | Form::ThreeFields) => Some(stamp.seconds),
            _ => None,
        };
        placed.ok_or_else(|| Error::Window {
            problem: format!(
                "\"{text}\" has no place on this file's time axis, where a time such as \"3 min\" does"
            ),
        })
    }
}

/// Keeps the rows in a window, and the skipped ones among them. Does nothing and gives `false` if there are none.
fn keep_window(record: &mut Record, [from, to]: [f64; 2], origin: f64) -> bool {
    // The ends are included, even where converting a unit has rounded them.
    let slack = |time: f64| 1e-12 * time.abs().min(1e15) + 1e-15 * origin.abs();
    let start = record.times.partition_point(|time| *time < from - slack(from));
    let end = record.times.partition_point(|time| *time <= to + slack(to));
    if start >= end || from.is_nan() {
        return false;
    }
    // Skipped rows have no time. They lie beyond an end of the window if the readings on their other side reach it.
    let cuts_start = start > 0 || from >= record.times[0] - slack(from);
    let cuts_end = end < record.times.len() || to <= record.times[end - 1] + slack(to);
    let first_line = record.lines[start];
    let last_line = record.lines[end - 1];
    let ascends = record.lines[0] <= record.lines[record.lines.len() - 1];
    record.skipped.retain(|row| {
        let is_early = (row.line < first_line) == ascends;
        let is_late = (row.line > last_line) == ascends;
        !((cuts_start && is_early) || (cuts_end && is_late))
    });
    record.note_neighbours(start..end);
    record.trim(start..end);
    true
}

/// Points out a step that is just an hour longer than the one before it.
fn note_summer_time(record: &Record, notes: &mut Vec<String>) {
    let jumps = |t: &[f64]| t[1] - t[0] < HOUR / 4.0 && ((t[2] - t[1]) - (t[1] - t[0]) - HOUR).abs() < 2.0;
    if let Some(row) = record.times.windows(3).position(jumps) {
        let line = record.lines[row + 2];
        notes.push(format!(
            "The clock jumps by an hour at line {line}; if that is summer time, keep to one side of it."
        ));
    }
}
