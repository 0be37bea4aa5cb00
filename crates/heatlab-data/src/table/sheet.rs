//! One sheet of a workbook, written out as tab-separated text with one line to a row.

use std::collections::BTreeMap;
use std::fmt::Write;

use calamine::{Data, ExcelDateTime};

use super::workbook::{UNPACKED, damaged};
use crate::Result;
use crate::limits::{self, MAX_COLUMNS, MAX_ROWS, MAX_UNPACKED_BYTES};
use crate::parse::stamp;

/// Fewer formulas than this in a column are a summary, and not its readings.
const FEWEST_FORMULAS: usize = 3;
/// This many are readings even beside a greater number of typed ones.
const MANY_FORMULAS: usize = 10;

#[derive(Default)]
pub(super) struct SheetText {
    pub text: String,
    pub has_numbers: bool,
    /// The row and column of the last cell written.
    last: Option<(u32, u32)>,
    columns: BTreeMap<u32, Counts>,
}

/// How many of a column's cells are of each sort.
#[derive(Default)]
struct Counts {
    /// Formulas with no stored result, or with the 0 that some programs store in place of one.
    uncomputed: usize,
    computed: usize,
    typed: usize,
}

impl SheetText {
    /// Counts a cell's formula, whose stored result is `value`.
    pub(super) fn count_formula(&mut self, column: u32, value: &Data) {
        let counts = self.columns.entry(column).or_default();
        match value {
            Data::Empty | Data::Int(0) | Data::Float(0.0) => counts.uncomputed += 1,
            _ => counts.computed += 1,
        }
    }

    /// The indices of the columns that are largely formulas, none of which has been computed.
    pub(super) fn uncomputed_columns(&self) -> Vec<usize> {
        let is_uncomputed = |counts: &Counts| {
            let are_most = counts.uncomputed >= FEWEST_FORMULAS && counts.uncomputed > counts.typed;
            let are_over_a_fifth = counts.uncomputed >= MANY_FORMULAS && counts.uncomputed * 4 > counts.typed;
            counts.computed == 0 && (are_most || are_over_a_fifth)
        };
        self.columns.iter().filter(|(_, counts)| is_uncomputed(counts)).map(|(at, _)| *at as usize).collect()
    }

    /// Writes a cell. The cells must come row by row.
    pub(super) fn put(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        if *value == Data::Empty {
            return Ok(());
        }
        if self.last.is_some_and(|last| (row, column) <= last) {
            return Err(damaged("its cells are out of order"));
        }
        limits::check(u64::from(row), MAX_ROWS, "rows")?;
        limits::check(u64::from(column) + 1, MAX_COLUMNS, "columns")?;
        if matches!(value, Data::Float(number) if *number != 0.0) {
            self.columns.entry(column).or_default().typed += 1;
        }
        let (last_row, last_column) = self.last.replace((row, column)).unwrap_or_default();
        let tabs = if row == last_row { column - last_column } else { column };
        self.text.extend(std::iter::repeat_n('\n', (row - last_row) as usize));
        self.text.extend(std::iter::repeat_n('\t', tabs as usize));
        self.write(value).map_err(damaged)?;
        limits::check(self.text.len() as u64, MAX_UNPACKED_BYTES, UNPACKED)
    }

    fn write(&mut self, value: &Data) -> std::fmt::Result {
        let start = self.text.len();
        self.has_numbers |= matches!(value, Data::Float(_) | Data::Int(_));
        match value {
            Data::String(text) => {
                self.text.extend(text.chars().map(|c| if c.is_control() { ' ' } else { c }));
                Ok(())
            }
            Data::Float(number) if *number != 0.0 && !(1e-9..1e18).contains(&number.abs()) => {
                write!(self.text, "{number:e}")
            }
            Data::Float(number) => {
                write!(self.text, "{number}")?;
                // With a fourth decimal, 1.234 cannot be taken for thousands.
                let three =
                    self.text[start..].split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
                self.text.write_str(if three { "0" } else { "" })
            }
            Data::DateTime(moment) => self.write_moment(moment),
            Data::DurationIso(text) => match stamp::duration(text) {
                Some(seconds) => self.write_clock(seconds),
                None => self.text.write_str("#VALUE!"),
            },
            Data::Error(_) => self.text.write_str("#N/A"),
            other => write!(self.text, "{other}"),
        }
    }

    fn write_moment(&mut self, moment: &ExcelDateTime) -> std::fmt::Result {
        let days = moment.as_f64();
        if !(0.0..2_958_466.0).contains(&days) {
            return self.text.write_str("#VALUE!");
        }
        // A time of day is stored as a date in the calendar's first days.
        if moment.is_duration() || days < 60.0 {
            return self.write_clock(days * 86_400.0);
        }
        let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
        write!(self.text, "{year:04}-{month:02}-{day:02}")?;
        if days.fract() == 0.0 {
            return Ok(());
        }
        write!(self.text, " {hour:02}:{minute:02}:{second:02}.{milli:03}")
    }

    fn write_clock(&mut self, seconds: f64) -> std::fmt::Result {
        let millis = (seconds * 1000.0).round() as u64;
        let hour = millis / 3_600_000;
        let minute = millis / 60_000 % 60;
        let second = millis / 1000 % 60;
        write!(self.text, "{hour}:{minute:02}:{second:02}.{:03}", millis % 1000)
    }
}
