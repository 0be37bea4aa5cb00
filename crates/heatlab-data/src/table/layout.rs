//! Where the rows of readings start.

use std::collections::{BTreeMap, VecDeque};

use super::delimiter::is_parted_otherwise;
use super::heading::{Heading, Hint};
use super::rows::{Rows, is_comment, sample, split};
use crate::parse::cell::{Cell, unlabelled};
use crate::parse::{among, units};
use crate::{Delimiter, Error, Result};

/// How many lines above the table are kept.
const KEPT: usize = 200;
/// After this many complete rows, the table has surely begun.
const SURE: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Empty,
    Text,
    Number,
    Labelled,
    Stamp,
}

impl Kind {
    fn of(text: &str) -> Self {
        match Cell::of(text) {
            Cell::Blank | Cell::Missing => Self::Empty,
            Cell::Text => Self::Text,
            _ if !unlabelled(text).0.is_empty() => Self::Labelled,
            Cell::Number(..) => Self::Number,
            Cell::Stamp(_) => Self::Stamp,
        }
    }

    fn is_value(self) -> bool {
        self > Self::Text
    }
}

/// A line above the rows.
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
    pub cells: Vec<&'a str>,
    /// Whether it has words where the rows have values.
    pub could_be_header: bool,
}

impl Line<'_> {
    /// How many of its cells name a quantity or a unit.
    pub(super) fn known_names(&self) -> usize {
        self.cells.iter().take(64).filter(|cell| Heading::new(cell).hint != Hint::Unknown).count()
    }
}

pub(super) struct Layout<'a> {
    /// The offset of the first row, and how many lines come before it.
    pub start: (usize, usize),
    pub above: Vec<Line<'a>>,
    /// The columns in which the commonest kind of row has values. There is at least one.
    usual: Vec<(usize, Kind)>,
    /// Whether the rows are one value after an empty cell, so that `Samples  40` is no row.
    is_indented: bool,
}

impl<'a> Layout<'a> {
    pub(super) fn find(text: &'a str, delimiter: Delimiter, header_line: Option<usize>) -> Result<Self> {
        let mut rows = Rows::new(text, delimiter, 0);
        let mut cells = Vec::new();
        while rows.position().1 < header_line.unwrap_or(0) && rows.read(&mut cells).is_some() {}
        let usual = usual_values(&text[rows.position().0..], delimiter).ok_or(Error::NoData)?;
        let is_indented = matches!(usual[..], [(1.., _)]) && {
            let lines = sample(text);
            let indented = |line: &&&str| split(line, delimiter).first().is_some_and(|cell| cell.is_empty());
            lines.iter().filter(indented).count() * 2 > lines.len()
        };
        let mut layout = Self { start: (0, 0), above: Vec::new(), usual, is_indented };
        let start = layout.first_row(rows, header_line.is_some()).ok_or(Error::NoData)?;
        layout.start = start;

        layout.read_above(text, delimiter, header_line.is_some());
        Ok(layout)
    }

    /// Collects the lines above the first sound row. Damaged rows among them are rows to report and no part of the
    /// header, so the start moves up to take them in.
    fn read_above(&mut self, text: &'a str, delimiter: Delimiter, header_is_stated: bool) {
        let mut rows = Rows::new(&text[..self.start.0], delimiter, 0);
        let mut cells = Vec::new();
        let mut above: VecDeque<(Line<'a>, (usize, usize))> = VecDeque::new();
        // Where the latest unbroken run of damaged rows starts, and how many it has.
        let mut damaged = ((0, 0), 0);
        loop {
            let position = rows.position();
            let Some(number) = rows.read(&mut cells) else { break };
            let line = text[position.0..rows.position().0].trim();
            if !line.contains(|c: char| c.is_alphanumeric() || "°℃℉".contains(c)) {
                continue;
            }
            let is_damaged = self.lacks_only_its_time(&cells) || is_parted_otherwise(&cells);
            damaged = match damaged {
                _ if !is_damaged => (position, 0),
                (_, 0) => (position, 1),
                (start, count) => (start, count + 1),
            };
            if damaged.1 <= SURE {
                let could_be_header = self.could_be_header(&cells);
                above.push_back((
                    Line { number, text: line, cells: cells.clone(), could_be_header },
                    position,
                ));
            }
            if above.len() > KEPT {
                above.pop_front();
            }
        }
        if damaged.1 >= SURE {
            self.start = damaged.0;
        } else if !header_is_stated
            && let [.., (header, _), (last, position)] = above.make_contiguous()
            && self.is_damaged_first_row(last, header)
        {
            self.start = *position;
        }
        self.above =
            above.into_iter().filter(|(_, position)| *position < self.start).map(|(line, _)| line).collect();
        if let [.., _, units, last] = &self.above[..]
            && is_processing_row(last, units)
        {
            self.above.pop();
        }
    }

    /// Whether a line is like the rows, except that its first value cannot be read.
    fn lacks_only_its_time(&self, cells: &[&str]) -> bool {
        let first = cells.get(self.anchor()).copied().unwrap_or_default();
        self.usual.len() > 1
            && first.chars().filter(char::is_ascii_digit).count() > 2
            && !is_comment(cells[0])
            && self.kinds(cells).zip(&self.usual).skip(1).all(|(kind, (_, usual))| kind == *usual)
    }

    fn is_damaged_first_row(&self, line: &Line<'_>, header: &Line<'_>) -> bool {
        let is_name = |cell: &&str| Kind::of(cell) == Kind::Text && Heading::new(cell).hint != Hint::Unknown;
        let names_all =
            self.usual_columns().all(|column| header.cells.get(column).is_some_and(|c| !c.is_empty()));
        header.could_be_header
            && names_all
            && self.kinds(&line.cells).any(Kind::is_value)
            && !line.cells.iter().any(is_name)
    }

    pub(super) fn anchor(&self) -> usize {
        self.usual[0].0
    }

    pub(super) fn usual_columns(&self) -> impl Iterator<Item = usize> {
        self.usual.iter().map(|(column, _)| *column)
    }

    /// What a row has in the columns that usually have values.
    fn kinds(&self, cells: &[&str]) -> impl Iterator<Item = Kind> {
        self.usual_columns().map(|column| cells.get(column).map_or(Kind::Empty, |cell| Kind::of(cell)))
    }

    fn could_be_header(&self, cells: &[&str]) -> bool {
        let words = self.kinds(cells).filter(|kind| *kind == Kind::Text).count();
        let anchor = self.kinds(cells).next();
        let enough = words >= self.usual.len().min(2) || words == 1 && anchor == Some(Kind::Empty);
        enough && !anchor.is_some_and(Kind::is_value) || self.is_numbered_header(cells)
    }

    /// Whether known names follow a number, as when a logger heads its first column with its own name.
    fn is_numbered_header(&self, cells: &[&str]) -> bool {
        let known = self.usual_columns().skip(1).filter_map(|column| cells.get(column));
        self.kinds(cells).skip(1).all(|kind| kind == Kind::Text)
            && known.take(64).filter(|cell| matches!(Heading::new(cell).hint, Hint::Role(_))).count() > 1
    }

    fn could_be_row(&self, cells: &[&str]) -> bool {
        let mut filled = cells.iter().map(|cell| Kind::of(cell)).filter(|kind| *kind != Kind::Empty);
        let mut two_values = || filled.next().is_some_and(Kind::is_value) && filled.any(Kind::is_value);
        let placeholder = self.usual.len() == 1 && cells.len() == 1 && is_placeholder(cells[0]);
        !cells
            .first()
            .is_some_and(|first| is_comment(first) || self.is_indented && Kind::of(first) == Kind::Text)
            && !self.is_numbered_header(cells)
            && (self.kinds(cells).next() == Some(self.usual[0].1)
                || placeholder
                || self.kinds(cells).all(|kind| kind != Kind::Text) && two_values())
    }

    /// The first row. Numbers in a preamble can pass for rows, so a header below them starts the search again.
    fn first_row(&self, mut rows: Rows<'_>, header_is_stated: bool) -> Option<(usize, usize)> {
        let mut cells = Vec::new();
        let mut header = Vec::new();
        let mut first = None;
        let mut complete = 0;
        let mut again = true;
        loop {
            let position = rows.position();
            if complete == SURE || first.is_some_and(|(_, line)| position.1 > line + KEPT) {
                return first;
            }
            let Some(number) = rows.read(&mut cells) else { return first };
            if !cells.iter().any(|cell| !cell.is_empty()) {
                continue;
            }
            if self.could_be_row(&cells) {
                if std::mem::take(&mut again) {
                    first = Some(position);
                    complete = 0;
                }
                complete += usize::from(self.kinds(&cells).all(Kind::is_value));
            } else if !header_is_stated && cells != header && self.could_be_header(&cells) {
                let line = Line { number, text: "", cells: cells.clone(), could_be_header: true };
                again |= complete == 0 || line.known_names() >= self.usual.len().min(2);
                header = line.cells;
            }
        }
    }
}

/// Whether a line is the last of Campbell Scientific's header rows, which says how each value was taken over its
/// interval. It would pass for names, and its "Min" for minutes.
fn is_processing_row(line: &Line<'_>, units: &Line<'_>) -> bool {
    const WAYS: &str = "Smp Avg Min Max Tot Std WVc TMx TMn SMM Med Hst Cov FFT Mom ETsz Rso";
    let has_units = units.cells.iter().any(|cell| among(cell, "TS RN") || units::parse(cell).is_some());
    has_units && line.cells.len() > 1 && line.cells.iter().all(|cell| cell.is_empty() || among(cell, WAYS))
}

/// Whether a lone cell is a word for a missing reading, which takes up its turn in a single column.
fn is_placeholder(cell: &str) -> bool {
    Cell::of(cell) == Cell::Missing && cell.contains(char::is_alphabetic)
}

/// The columns and kinds of the values in the commonest kind of row. Rows with many values and no words count most.
fn usual_values(text: &str, delimiter: Delimiter) -> Option<Vec<(usize, Kind)>> {
    let mut weights = BTreeMap::new();
    for line in sample(text) {
        let cells = split(line, delimiter);
        if cells.first().is_some_and(|first| is_comment(first)) {
            continue;
        }
        let kinds: Vec<Kind> = cells.iter().map(|cell| Kind::of(cell)).collect();
        let values: Vec<_> = kinds.iter().copied().enumerate().filter(|(_, kind)| kind.is_value()).collect();
        let keyed = matches!(kinds.first(), Some(Kind::Text | Kind::Labelled));
        let weight = values.len().min(3) * if keyed { 1 } else { 8 };
        *weights.entry(values).or_insert(0) += weight;
    }
    weights
        .into_iter()
        .filter(|(_, weight)| *weight > 0)
        .max_by_key(|(_, weight)| *weight)
        .map(|(values, _)| values)
}
