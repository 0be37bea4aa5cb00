//! LabVIEW measurement files, made into one plain table that keeps its line numbers.
//!
//! Such a file holds any number of segments, each of which may have a header of its own, and may count its time from
//! zero again. Its `X_Value` column may be empty, in which case a row's time is `X0` plus a multiple of `Delta_X`.

use std::fmt::Write;

use super::rows::lines;
use crate::parse::cell::is_missing;
use crate::parse::{number, stamp};
use crate::{DateOrder, Delimiter, Error, Result};

const END_OF_HEADER: &str = "***End_of_Header***";
const TIME_COLUMN: &str = "X_Value";
/// A segment of at least this many rows, after which the logger pauses for [`RUN_PAUSE`] seconds and as many steps,
/// is a run of its own. Shorter ones are what a slow loop writes on each turn.
const RUN_ROWS: usize = 10;
const RUN_PAUSE: f64 = 60.0;

pub(super) struct Joined {
    pub text: String,
    pub delimiter: Delimiter,
    pub notes: Vec<String>,
}

/// The file as one table, or `None` if it is no LabVIEW file, or is one plain table already.
pub(super) fn join(text: &str) -> Result<Option<Joined>> {
    let head = || lines(text).take(40).map(|(line, _)| line);
    let Some(end) = head().find_map(|line| line.strip_prefix(END_OF_HEADER)) else { return Ok(None) };
    let has_commas = end.starts_with(',') || head().any(|line| line.starts_with("Separator,"));
    let delimiter = if has_commas { Delimiter::Comma } else { Delimiter::Tab };
    let separator = char::from(delimiter.byte());
    let states = |key: &str, value: &str| head().any(|line| line.split(separator).take(2).eq([key, value]));
    let headers = memchr::memmem::find_iter(text.as_bytes(), END_OF_HEADER).take(3).count();
    if headers < 3 && !states("X_Columns", "No") {
        return Ok(None);
    }

    let mut joiner =
        Joiner { separator, decimal_comma: states("Decimal_Separator", ","), ..Joiner::default() };
    for (index, (line, ending)) in lines(text).enumerate() {
        joiner.line(index + 1, line)?;
        joiner.text.push_str(ending);
    }
    let mut notes = Vec::new();
    if joiner.joins > 0 {
        notes.push(format!("{} LabVIEW segments are read as one record.", joiner.joins + 1));
    }
    if joiner.has_filled {
        notes
            .push("The file has no column of times, so they are counted from its X0 and Delta_X.".to_owned());
    }
    Ok(Some(Joined { text: joiner.text, delimiter, notes }))
}

/// What the latest header says.
#[derive(Default)]
struct Segment<'a> {
    first_x: f64,
    step: Option<f64>,
    /// Days since 1970, and seconds since midnight.
    day: Option<f64>,
    time_of_day: Option<f64>,
    is_not_timed: bool,
    /// The line of names, unless it has been written.
    names: Option<&'a str>,
    rows: usize,
}

impl Segment<'_> {
    fn clock(&self) -> Option<f64> {
        Some(self.day.unwrap_or(0.0) * 86_400.0 + self.time_of_day?)
    }
}

#[derive(Default)]
struct Joiner<'a> {
    separator: char,
    decimal_comma: bool,
    text: String,
    segment: Segment<'a>,
    /// Whether a header has come since the last row.
    is_new_segment: bool,
    /// Where the latest line of names would stand in `text`.
    names_at: usize,
    time_columns: Vec<usize>,
    units: Option<&'a str>,
    /// The clock's reading at time zero of the present run.
    origin: Option<f64>,
    /// What is added to the present segment's times.
    shift: f64,
    last_time: Option<f64>,
    joins: usize,
    has_filled: bool,
}

impl<'a> Joiner<'a> {
    fn line(&mut self, number: usize, line: &'a str) -> Result<()> {
        let cells: Vec<&str> = line.split(self.separator).map(str::trim).collect();
        let is_row = !self.time_columns.is_empty()
            && (cells[0].is_empty() || is_missing(cells[0]) || number::leading(cells[0]).is_some());
        if cells.iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        if is_row {
            self.row(&cells);
            return Ok(());
        }
        if cells[0] == "Y_Unit_Label" && self.units.replace(line.trim()).is_some_and(|old| old != line.trim())
        {
            return Err(Error::UnitChanges { line: number, column: "2".to_owned() });
        }
        self.header_line(line, &cells);
        if self.last_time.is_none() && self.segment.rows == 0 {
            self.segment.names = None;
            self.text.push_str(line);
        }
        Ok(())
    }

    fn header_line(&mut self, line: &'a str, cells: &[&str]) {
        let value = cells[1..].iter().copied().find(|cell| !cell.is_empty()).unwrap_or_default();
        let segment = &mut self.segment;
        match cells[0] {
            "X0" => segment.first_x = plain_number(value).unwrap_or(0.0),
            "Delta_X" => segment.step = plain_number(value).filter(|step| *step > 0.0),
            "X_Dimension" => segment.is_not_timed = value != "Time",
            "Date" => {
                let date = stamp::parse(value).and_then(|stamp| stamp.date);
                segment.day = date.and_then(|date| date.day(DateOrder::YearMonthDay)).map(|day| day as f64);
            }
            "Time" => segment.time_of_day = stamp::parse(value).map(|stamp| stamp.seconds),
            END_OF_HEADER => self.is_new_segment = true,
            TIME_COLUMN => {
                self.time_columns = (0..cells.len()).filter(|&column| cells[column] == TIME_COLUMN).collect();
                segment.names = Some(line);
                self.names_at = self.text.len();
            }
            _ => {}
        }
    }

    fn row(&mut self, cells: &[&str]) {
        let written = plain_number(cells[0]);
        if std::mem::take(&mut self.is_new_segment) {
            self.start_segment(written.unwrap_or(self.segment.first_x));
        }
        let counted = match self.segment.step {
            Some(step) if cells[0].is_empty() && !self.segment.is_not_timed => {
                Some(self.segment.first_x + step * self.segment.rows as f64)
            }
            _ => None,
        };
        self.has_filled |= counted.is_some();
        self.segment.rows += 1;
        if let Some(time) = written.or(counted) {
            self.last_time = Some(time + self.shift);
        }
        for (column, cell) in cells.iter().enumerate() {
            if column > 0 {
                self.text.push(self.separator);
            }
            let is_shifted = self.shift != 0.0 && self.time_columns.contains(&column);
            match (counted, plain_number(cell)) {
                (Some(time), _) if column == 0 => self.write_time(time + self.shift),
                (_, Some(time)) if is_shifted => self.write_time(time + self.shift),
                _ => self.text.push_str(cell),
            }
        }
    }

    /// Places a segment whose first row has the time `start`: after the one before, or as a run of its own.
    fn start_segment(&mut self, start: f64) {
        let earlier_rows = std::mem::take(&mut self.segment.rows);
        let own_origin = self.segment.clock().map(|clock| clock - start);
        let Some(last) = self.last_time else {
            self.origin = own_origin;
            return;
        };
        let step = self.segment.step.unwrap_or(0.0);
        let by_clock = own_origin.zip(self.origin).map(|(own, first)| own - first);
        self.shift = match by_clock {
            _ if start > last => 0.0,
            Some(shift) if start + shift > last => shift,
            _ => last + step - start,
        };
        let pause = start + self.shift - last;
        if earlier_rows < RUN_ROWS || pause < RUN_PAUSE + RUN_ROWS as f64 * step {
            self.joins += 1;
            return;
        }
        // With its names above it, it is judged as any run under a repeated header is.
        self.shift = 0.0;
        self.origin = own_origin;
        if let Some(names) = self.segment.names.take() {
            self.text.insert_str(self.names_at, names);
        }
    }

    fn write_time(&mut self, seconds: f64) {
        let start = self.text.len();
        // Writing to a string cannot fail.
        let _ = write!(self.text, "{seconds:.6}");
        if self.decimal_comma
            && self.separator != ','
            && let Some(point) = self.text[start..].find('.')
        {
            self.text.replace_range(start + point..=start + point, ",");
        }
    }
}

fn plain_number(cell: &str) -> Option<f64> {
    match number::leading(cell)? {
        (number, "") => Some(number.value),
        _ => None,
    }
}
