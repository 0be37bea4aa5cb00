//! The rows that have been read so far, as plain numbers.

use crate::{SkipReason, Skipped};

#[derive(Default)]
pub(super) struct Record {
    pub lines: Vec<usize>,
    /// In seconds; empty if there is no time.
    pub times: Vec<f64>,
    /// One for each field, in its own unit.
    pub columns: Vec<Vec<f64>>,
    pub skipped: Vec<Skipped>,
    /// The line of each repeated header, and how many rows were read before it.
    pub headers: Vec<(usize, usize)>,
    /// For each column, the time and the number of its nearest values before and after the window, once that is cut.
    pub neighbours: Vec<[Option<(f64, f64)>; 2]>,
}

impl Record {
    /// Notes each column's nearest values outside these rows, before the rest are trimmed away.
    pub(super) fn note_neighbours(&mut self, rows: std::ops::Range<usize>) {
        for column in &self.columns {
            let has_value = |row: &usize| !column[*row].is_nan();
            let before = (0..rows.start).rfind(has_value);
            let after = (rows.end..column.len()).find(has_value);
            self.neighbours.push([before, after].map(|row| row.map(|row| (self.times[row], column[row]))));
        }
    }

    /// Moves the rows with these indices, which must ascend, to `skipped`.
    pub(super) fn skip(&mut self, rows: &[usize], reason: SkipReason, column: Option<usize>) {
        if rows.is_empty() {
            return;
        }
        self.skipped.extend(rows.iter().map(|&row| Skipped { line: self.lines[row], reason, column }));
        remove(&mut self.lines, rows);
        self.numbers().for_each(|numbers| remove(numbers, rows));
    }

    /// Keeps only the rows in `range`.
    pub(super) fn trim(&mut self, range: std::ops::Range<usize>) {
        self.lines.truncate(range.end);
        self.lines.drain(..range.start);
        for numbers in self.numbers() {
            numbers.truncate(range.end);
            numbers.drain(..range.start);
        }
    }

    pub(super) fn reverse(&mut self) {
        self.lines.reverse();
        self.numbers().for_each(|numbers| numbers.reverse());
    }

    fn numbers(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.columns.iter_mut().chain([&mut self.times])
    }
}

fn remove<T>(values: &mut Vec<T>, rows: &[usize]) {
    let mut rows = rows.iter().peekable();
    let mut index = 0..;
    values.retain(|_| {
        let here = index.next();
        rows.next_if(|row| Some(**row) == here).is_none()
    });
}
