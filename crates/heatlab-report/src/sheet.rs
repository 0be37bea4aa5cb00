//! A table for a spreadsheet.

use std::io::{self, Write};

use crate::spreadsheet_text;

/// Without it, Excel takes a file for Windows-1252 and spoils each ° and ².
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// A cell of a [`Csv`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Nothing.
    Empty,
    /// Written in full, or as nothing if it is not finite.
    Number(f64),
    /// A whole number.
    Count(usize),
    /// `true` or `false`.
    Flag(bool),
    /// Text. It gets a leading `'` if a spreadsheet would take it for a formula.
    Text(String),
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Count(count)
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

/// Writes CSV one row at a time, as UTF-8 with a byte-order mark. Give it a `Vec<u8>` to keep it in memory.
///
/// ```
/// use heatlab_report::{Csv, Value};
///
/// let mut csv = Csv::new(Vec::new(), ["file", "h"])?;
/// csv.row([Value::from("a, b.csv"), Value::from(5.25)])?;
/// assert!(csv.finish()?.ends_with(b"file,h\n\"a, b.csv\",5.25\n"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Csv<W: Write> {
    writer: csv::Writer<W>,
}

impl<W: Write> Csv<W> {
    /// Starts a table with the names of its columns.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn new(mut out: W, header: impl IntoIterator<Item: Into<String>>) -> io::Result<Self> {
        out.write_all(BYTE_ORDER_MARK.as_bytes())?;
        let mut csv = Self { writer: csv::WriterBuilder::new().buffer_capacity(1 << 16).from_writer(out) };
        csv.row(header.into_iter().map(|name| Value::Text(name.into())))?;
        Ok(csv)
    }

    /// Adds a row.
    ///
    /// # Errors
    /// If the output fails, or the row is not as long as the header.
    pub fn row(&mut self, values: impl IntoIterator<Item: Into<Value>>) -> io::Result<()> {
        for value in values {
            match value.into() {
                Value::Number(x) if x.is_finite() => self.writer.write_field(ryu::Buffer::new().format(x))?,
                Value::Number(_) | Value::Empty => self.writer.write_field("")?,
                Value::Count(count) => self.writer.write_field(count.to_string())?,
                Value::Flag(flag) => self.writer.write_field(flag.to_string())?,
                Value::Text(text) => self.writer.write_field(spreadsheet_text(&text))?,
            }
        }
        Ok(self.writer.write_record(None::<&[u8]>)?)
    }

    /// Writes what is still buffered, and gives the output back.
    ///
    /// # Errors
    /// If the output fails.
    pub fn finish(self) -> io::Result<W> {
        self.writer.into_inner().map_err(csv::IntoInnerError::into_error)
    }
}
