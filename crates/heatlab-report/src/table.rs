//! A table for people to read.

use unicode_width::UnicodeWidthStr;

use crate::Link;
use crate::escape::plain;
use crate::terminal::{COLUMN_GAP, LINE_WIDTH};

/// A cell of a [`Table`]: made from text, or from a [`Link`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Cell {
    pub(crate) text: String,
    pub(crate) target: Option<String>,
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self { text, target: None }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Link> for Cell {
    fn from(link: Link) -> Self {
        Self { text: link.text, target: Some(link.target) }
    }
}

/// Rows of cells, which need not be equally long. In a terminal only the last column wraps, so put long text there.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Table {
    pub(crate) header: Vec<Cell>,
    pub(crate) rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with a header and rows.
    pub fn new(
        header: impl IntoIterator<Item: Into<Cell>>,
        rows: impl IntoIterator<Item: IntoIterator<Item: Into<Cell>>>,
    ) -> Self {
        Self { header: cells(header), rows: rows.into_iter().map(cells).collect() }
    }

    /// A table with a header, to which rows are then pushed.
    pub fn with_header(header: impl IntoIterator<Item: Into<Cell>>) -> Self {
        Self { header: cells(header), rows: Vec::new() }
    }

    /// A table with no header.
    pub fn of_rows(rows: impl IntoIterator<Item: IntoIterator<Item: Into<Cell>>>) -> Self {
        Self { header: Vec::new(), rows: rows.into_iter().map(cells).collect() }
    }

    /// Adds a row.
    pub fn push(&mut self, row: impl IntoIterator<Item: Into<Cell>>) {
        self.rows.push(cells(row));
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// As few tables as each fit a line of text, with nearly equal numbers of columns. Each repeats the first column.
    pub fn split(&self) -> Vec<Self> {
        let widths = self.column_widths();
        let others: Vec<usize> = (1..widths.len()).collect();
        let fits = |part: &Vec<usize>| {
            let width: usize = [0].iter().chain(part).map(|&column| widths[column] + COLUMN_GAP).sum();
            width <= LINE_WIDTH
        };
        let mut count = 1;
        while count < others.len() && !shares(&others, count).iter().all(fits) {
            count += 1;
        }
        shares(&others, count).iter().map(|part| self.with_columns(part)).collect()
    }

    fn with_columns(&self, columns: &[usize]) -> Self {
        let pick = |row: &Vec<Cell>| [0].iter().chain(columns).filter_map(|&c| row.get(c).cloned()).collect();
        Self { header: pick(&self.header), rows: self.rows.iter().map(pick).collect() }
    }

    /// How many places of a terminal each column needs.
    pub(crate) fn column_widths(&self) -> Vec<usize> {
        let mut widths = Vec::new();
        for row in [&self.header].into_iter().chain(&self.rows) {
            widths.resize(widths.len().max(row.len()), 0);
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = plain(&cell.text).width().max(*width);
            }
        }
        widths
    }
}

fn cells(row: impl IntoIterator<Item: Into<Cell>>) -> Vec<Cell> {
    row.into_iter().map(Into::into).collect()
}

/// The items in `count` runs of nearly equal length.
fn shares(items: &[usize], count: usize) -> Vec<Vec<usize>> {
    let start = |share: usize| (share * items.len()).div_ceil(count);
    (0..count).map(|share| items[start(share)..start(share + 1)].to_vec()).collect()
}
