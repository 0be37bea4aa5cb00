//! The one pass over a table's rows.

use super::axis::Axis;
use super::field::Field;
use super::gaps::{self, Gap, Unused};
use super::record::Record;
use crate::parse::cell::{Cell, is_missing};
use crate::parse::{among, number, units};
use crate::table::delimiter::is_parted_otherwise;
use crate::table::heading::Heading;
use crate::table::rows::is_comment;
use crate::{Delimiter, Error, Result, SkipReason, Skipped, Table};

type Fault = (Gap, SkipReason, Option<usize>);

pub(super) fn rows(
    table: &Table,
    mut axis: Option<&mut Axis>,
    fields: &mut [Field],
    notes: &mut Vec<String>,
) -> Result<Record> {
    let mut chosen: Vec<usize> = axis.iter().filter_map(|axis| axis.column()).collect();
    chosen.extend(fields.iter().map(|field| field.column));
    let room = if fields.len() <= 16 { table.length } else { 0 };
    let mut record = Record {
        lines: Vec::with_capacity(table.length),
        times: Vec::with_capacity(if axis.is_some() { table.length } else { 0 }),
        columns: fields.iter().map(|_| Vec::with_capacity(room)).collect(),
        ..Record::default()
    };
    let mut rows = table.rows();
    let mut cells = Vec::new();
    let mut values = vec![0.0; fields.len()];
    let mut unused = Vec::new();
    let mut blank_lines = Vec::new();
    let mut unit_change = None;
    let is_counted = axis.as_ref().is_some_and(|axis| axis.column().is_none());
    let is_timed = axis.is_some() && !is_counted;

    while let Some(line) = rows.read(&mut cells) {
        if cells.iter().all(|cell| cell.is_empty()) {
            // A filter leaves blank lines in place of the rows that it takes out.
            if is_counted && !record.lines.is_empty() && table.options.filters.is_empty() {
                blank_lines.push(line);
            }
            continue;
        }
        let row = Row { table, line, cells: &cells, chosen: &chosen };
        if is_comment(cells[0])
            || !is_counted
                && chosen.iter().all(|&column| row.cell(column).is_empty())
                && !rows.ended_abruptly()
        {
            continue;
        }
        let outcome = if row.is_remark(is_timed) {
            Err((Gap::Note, SkipReason::Unreadable, None))
        } else {
            row.read(axis.as_deref_mut(), fields, &mut values)
        };
        let outcome = if rows.ended_abruptly() { row.check_last(outcome, fields, &record) } else { outcome };
        if matches!(outcome, Err((Gap::Note, ..))) && unit_change.is_none() {
            unit_change = row.changes_unit().map(|column| (line, column));
        }
        match outcome {
            Ok(time) => {
                if let Some((line, column)) = unit_change {
                    return Err(Error::UnitChanges { line, column: table.label(column) });
                }
                record.lines.push(line);
                record.times.extend(time);
                record.columns.iter_mut().zip(&values).for_each(|(column, value)| column.push(*value));
            }
            Err((Gap::Note, ..)) if row.repeats_header() => record.headers.push((line, record.lines.len())),
            Err((gap, reason, column)) => {
                let skipped = Skipped { line, reason, column: column.map(|column| column + 1) };
                unused.push(Unused { skipped, gap, after: record.lines.len() });
            }
        }
    }
    blank_lines.retain(|line| Some(line) < record.lines.last());
    if let Some(first) = blank_lines.first() {
        let count = blank_lines.len();
        notes.push(format!("{count} blank line(s), from line {first}, are not counted as readings."));
    }
    record.skipped = gaps::faults(&unused, record.lines.len(), notes);
    Ok(record)
}

struct Row<'a> {
    table: &'a Table,
    line: usize,
    cells: &'a [&'a str],
    chosen: &'a [usize],
}

impl Row<'_> {
    #[inline]
    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).copied().unwrap_or("")
    }

    /// Whether it is a line of words or a summary. With a time column, that column alone decides.
    #[inline]
    fn is_remark(&self, is_timed: bool) -> bool {
        const SUMMARIES: &str =
            "mean average avg total sum min max minimum maximum median std stdev sd mittelwert";
        let is_word = |cell: &str| cell.starts_with(char::is_alphabetic) && Cell::of(cell) == Cell::Text;
        let anchor = self.cell(self.table.anchor);
        !is_timed
            && (is_word(anchor)
                || self.table.anchor > 0 && among(self.cells[0].trim_end_matches([':', '.']), SUMMARIES))
    }

    /// The chosen column to which this row, if it is a header, gives another unit.
    fn changes_unit(&self) -> Option<usize> {
        let symbol = |heading: &Heading| Some(units::parse(heading.unit.as_deref()?)?.symbol);
        let is_header = self.chosen.iter().all(|&column| Cell::of(self.cell(column)) == Cell::Text);
        if !is_header {
            return None;
        }
        self.chosen.iter().copied().find(|&column| {
            let old = &self.table.headings[column];
            let new = Heading::new(self.cell(column));
            old.hint == new.hint && symbol(old).zip(symbol(&new)).is_some_and(|(old, new)| old != new)
        })
    }

    fn repeats_header(&self) -> bool {
        self.chosen.first().is_some_and(|&column| {
            let heading = &self.table.headings[column];
            let cell = self.cell(column);
            let first_word = heading.header.split(' ').next();
            !cell.is_empty()
                && (first_word == Some(cell)
                    || cell.len() < 200
                        && heading.header.ends_with(cell)
                        && heading.header.ends_with(&Heading::new(cell).header))
        })
    }

    /// The row's time, with its other values put in `values`.
    #[inline]
    fn read(
        &self,
        axis: Option<&mut Axis>,
        fields: &mut [Field],
        values: &mut [f64],
    ) -> Result<Option<f64>, Fault> {
        let time = match axis {
            Some(axis) => {
                Some(axis.read(self.cells).map_err(|reason| self.time_fault(reason, axis.column()))?)
            }
            None => None,
        };
        if self.is_misaligned() {
            return Err((Gap::Fault, SkipReason::Misaligned, None));
        }
        let mut blank = None;
        let mut first_gap = None;
        for (field, value) in fields.iter_mut().zip(values.iter_mut()) {
            let cell = self.cell(field.column);
            match field.read(cell) {
                Ok(read) => *value = read,
                Err(reason) if field.is_channel => {
                    *value = f64::NAN;
                    first_gap = first_gap.or(Some((field.column, reason)));
                    if !cell.is_empty() {
                        field.faults.insert(self.line, reason);
                    }
                }
                Err(_) if cell.is_empty() => blank = blank.or(Some(field.column)),
                Err(reason) => return Err((Gap::Fault, reason, Some(field.column))),
            }
        }
        if let Some((column, reason)) = first_gap
            && values.iter().all(|value| value.is_nan())
        {
            if !self.cell(column).is_empty() {
                return Err((Gap::Fault, reason, Some(column)));
            }
            blank = Some(column);
        }
        let Some(column) = blank else { return Ok(time) };
        let other = |(column, cell): (usize, &&str)| {
            !self.chosen.contains(&column) && column != self.table.anchor && number::leading(cell).is_some()
        };
        let beside_others = self.cells.iter().enumerate().any(other);
        Err((Gap::Blank { beside_others }, SkipReason::MissingCell, Some(column)))
    }

    /// A time that is damaged is a fault anywhere; words in its place may be a note.
    #[cold]
    fn time_fault(&self, reason: SkipReason, column: Option<usize>) -> Fault {
        if is_parted_otherwise(self.cells) {
            return (Gap::Fault, SkipReason::Misaligned, None);
        }
        let time = column.map_or("", |column| self.cell(column));
        let has_values =
            self.chosen.iter().skip(1).any(|&column| number::leading(self.cell(column)).is_some());
        if !has_values {
            return (Gap::Note, reason, None);
        }
        let gap = if time.starts_with(|c: char| c.is_ascii_digit()) || is_missing(time) {
            Gap::Fault
        } else if time.is_empty() || time.chars().filter(char::is_ascii_digit).count() > 2 {
            Gap::Untimed
        } else {
            Gap::Note
        };
        (gap, reason, column)
    }

    /// Whether there is a number beyond the last column, or between spaces, a cell short of it.
    #[inline]
    fn is_misaligned(&self) -> bool {
        let Some(width) = self.table.width.filter(|width| *width != self.cells.len()) else { return false };
        match self.cells.get(width) {
            Some(extra) => matches!(number::leading(extra), Some((_, ""))),
            None => {
                let lacks_value = self.table.profiles.get(width - 1).is_some_and(|last| last.has_values());
                self.table.delimiter == Delimiter::Space && self.cells.len() > 1 && lacks_value
            }
        }
    }

    /// Judges a last line that has no line ending. Its last number may have lost digits and still be a number.
    #[cold]
    fn check_last(
        &self,
        outcome: Result<Option<f64>, Fault>,
        fields: &[Field],
        record: &Record,
    ) -> Result<Option<f64>, Fault> {
        let cut_off = Err((Gap::Fault, SkipReason::CutOff, None));
        let last = self.cells.len() - 1;
        let starts_as_row = self.cells[0].starts_with(|c: char| c.is_ascii_digit())
            && !self.cells[0].contains(char::is_alphabetic);
        if outcome.is_err() {
            let is_short = self
                .chosen
                .iter()
                .any(|&column| column > last || column == last && self.cells[last].is_empty());
            return if starts_as_row
                && is_short
                && self.table.width.is_some_and(|width| self.cells.len() < width)
            {
                cut_off
            } else {
                outcome
            };
        }
        if fields.iter().any(|field| field.is_channel && field.column > last)
            && self.table.width.is_some_and(|width| self.cells.len() < width)
        {
            return cut_off;
        }
        if !self.chosen.contains(&last) {
            return outcome;
        }
        let Some((number, _)) = number::leading(self.cells[last]) else { return outcome };
        let lost_decimals =
            self.table.profiles[last].fixed_decimals().is_some_and(|usual| number.decimals < usual);
        let earlier =
            fields.iter().position(|field| field.column == last).map_or(&[][..], |at| &record.columns[at]);
        let collapses = |a: f64, b: f64| {
            b.abs() >= 10.0 && (a - b).abs() * 4.0 < b.abs() && number.value.abs() * 5.0 < b.abs()
        };
        let lost_digits = !record.times.is_empty()
            && number.decimals == 0
            && matches!(earlier, [.., a, b] if collapses(*a, *b));
        if lost_decimals || lost_digits { cut_off } else { outcome }
    }
}
