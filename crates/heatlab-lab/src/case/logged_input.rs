//! An input that is a column of the data file, and what its blank cells mean.

use heatlab::prelude::*;
use heatlab_data::{Channel, SkipReason};

use crate::columns::{Columns, column_called};
use crate::report::numbers::tidy;

/// An input may be missing over this share of the record at either end, as when two loggers are started by hand.
const MOST_MISSING: f64 = 0.05;

/// A log of at least this many values has a rate, so it may also stop one of its own intervals short of an end.
const FEWEST_FOR_A_RATE: usize = 5;

/// A log that repeats its last value this many times is written whether or not the value changes.
const FEWEST_REPEATS: usize = 4;

/// What a case says of an input's column.
#[derive(Debug, Clone)]
pub(super) struct LoggedInput {
    /// The name of its signal.
    pub(super) name: String,
    /// What one unit of the column stands for.
    pub(super) scale: f64,
    /// Whether each value holds until the next. Otherwise the input is linear between them.
    pub(super) is_held: bool,
}

impl LoggedInput {
    /// Fills the blank cells whose values follow from the rest of the file, inside the window or outside it.
    pub(super) fn complete(&self, channel: &mut Channel, times: &[Time]) {
        if self.is_held {
            carry_forward(channel);
        } else if !times.is_empty() {
            interpolate_ends(channel, times);
        }
    }

    /// Whether the input is known over these `rows`, but for a small share at either end. If not, says what to do.
    pub(super) fn check_covers(
        &self,
        channel: &Channel,
        columns: &Columns,
        [start, end]: [usize; 2],
    ) -> Result<(), String> {
        let Some([first, last]) = rows_spanned(channel) else {
            let remedy = if channel.before.is_some() { self.remedy_at_end() } else { self.remedy_at_start() };
            return Err(self.missing(channel, columns, [start, end], &remedy));
        };
        let time = |row: usize| columns.time[row].value;
        let mut allowed = MOST_MISSING * (time(end) - time(start));
        let values = channel.si.iter().flatten().count();
        if values >= FEWEST_FOR_A_RATE {
            allowed = allowed.max((time(last) - time(first)) / (values - 1) as f64);
        }
        if time(first) - time(start) > allowed {
            return Err(self.missing(channel, columns, [start, end.min(first - 1)], &self.remedy_at_start()));
        }
        if time(end) - time(last) > allowed {
            return Err(self.missing(channel, columns, [start.max(last + 1), end], &self.remedy_at_end()));
        }
        Ok(())
    }

    fn missing(
        &self,
        channel: &Channel,
        columns: &Columns,
        [first, last]: [usize; 2],
        remedy: &str,
    ) -> String {
        format!(
            "the {} has no value from line {} to line {} of {} ({} to {} s); {remedy}",
            column_called(channel),
            columns.lines[first],
            columns.lines[last],
            columns.record.file,
            tidy(columns.time[first].value),
            tidy(columns.time[last].value),
        )
    }

    fn remedy_at_start(&self) -> String {
        format!(
            "{} is unknown there, so leave those rows out with `from` under [data], or fill in its first value",
            self.name
        )
    }

    fn remedy_at_end(&self) -> String {
        let other = if self.is_held {
            "give its value in the last row if it did hold"
        } else {
            "add hold = true if it is logged only when it changes"
        };
        format!("{} is unknown there, so leave those rows out with `to` under [data], or {other}", self.name)
    }
}

/// The first and the last row in which a channel has a value.
pub(super) fn rows_spanned(channel: &Channel) -> Option<[usize; 2]> {
    Some([channel.si.iter().position(Option::is_some)?, channel.si.iter().rposition(Option::is_some)?])
}

/// Gives each blank cell the value in force. Such a cell is no fault, though one that cannot be read still is.
fn carry_forward(channel: &mut Channel) {
    let mut in_force = channel.before.map(|(_, value)| value);
    let end = row_after_log_stops(channel).unwrap_or(channel.si.len());
    for value in &mut channel.si[..end] {
        in_force = value.or(in_force);
        *value = in_force;
    }
    channel.skipped.retain(|row| row.reason != SkipReason::MissingCell);
}

/// Where a held input's log breaks off, if it does: it repeats values that have not changed, so its silence does not
/// mean that nothing changed, and it ends with a longer silence than any before.
fn row_after_log_stops(channel: &Channel) -> Option<usize> {
    let rows: Vec<usize> = (0..channel.si.len()).filter(|&row| channel.si[row].is_some()).collect();
    let repeats = rows.windows(2).filter(|pair| channel.si[pair[0]] == channel.si[pair[1]]).count();
    if channel.after.is_some() || repeats < FEWEST_REPEATS {
        return None;
    }
    let longest_step = rows.windows(2).map(|pair| pair[1] - pair[0]).max()?;
    let end = rows.last()? + 1;
    if channel.si.len() - end > longest_step { Some(end) } else { None }
}

/// Gives the first and the last row their values on the lines that cross the window's edges.
fn interpolate_ends(channel: &mut Channel, times: &[Time]) {
    let inside = times.iter().zip(&channel.si).filter_map(|(time, value)| Some((*time, (*value)?)));
    let known: Vec<(Time, f64)> = channel.before.into_iter().chain(inside).chain(channel.after).collect();
    for row in [0, times.len() - 1] {
        let time = times[row].value;
        let next = known.partition_point(|(known, _)| known.value <= time);
        if channel.si[row].is_some() || next == 0 || next == known.len() {
            continue;
        }
        let (earlier, from) = known[next - 1];
        let (later, to) = known[next];
        let share = (time - earlier.value) / (later.value - earlier.value);
        channel.si[row] = Some(from + share * (to - from));
    }
}
