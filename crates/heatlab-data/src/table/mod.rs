//! From bytes to a table whose layout is known.

mod align;
mod decode;
pub(crate) mod delimiter;
pub(crate) mod filter;
mod from_cells;
mod header;
pub(crate) mod heading;
mod labelled;
mod labview;
mod layout;
mod ods;
pub(crate) mod preamble;
pub(crate) mod profile;
pub(crate) mod rows;
mod sheet;
mod terminal;
mod transposed;
pub(crate) mod vocabulary;
mod workbook;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use self::decode::decode_text;
use self::heading::Heading;
use self::layout::Layout;
use self::profile::Profile;
use self::rows::Rows;
use crate::description::label;
use crate::limits::{self, MAX_BYTES, MAX_ROWS};
use crate::{ColumnUse, Columns, Delimiter, Description, Error, ReadOptions, Result, Role, Selection};

/// A text file or a sheet, with its layout worked out. It keeps the text, and no cell is converted until
/// [`Table::extract`] asks for its column.
///
/// The format is told from the content, never from the file's name.
#[derive(Clone)]
pub struct Table {
    text: String,
    /// Where the rows start in `text`, and how many lines come before.
    start: (usize, usize),
    /// About how many rows there are.
    pub(crate) length: usize,
    pub(crate) delimiter: Delimiter,
    /// How many cells a row has, where one with other than that cannot be trusted.
    pub(crate) width: Option<usize>,
    /// The first column that rows usually have a value in.
    pub(crate) anchor: usize,
    pub(crate) headings: Vec<Heading>,
    /// The headings beyond the last column that any row reaches.
    over_nothing: Vec<Heading>,
    pub(crate) profiles: Vec<Profile>,
    /// The indices of a sheet's columns of formulas that were saved without their results.
    pub(crate) uncomputed: Vec<usize>,
    pub(crate) options: ReadOptions,
    pub(crate) description: Description,
}

impl Table {
    /// Reads the file at `path`.
    ///
    /// # Errors
    ///
    /// As [`Table::from_reader`].
    pub fn open(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let file = File::open(path).map_err(|error| Error::io(&error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        limits::check(size, MAX_BYTES, "bytes")?;
        Self::read(file, size as usize, options)
    }

    /// Reads a stream, such as standard input, to its end.
    ///
    /// # Errors
    ///
    /// [`Error::Io`] if reading fails; otherwise as [`Table::from_bytes`].
    pub fn from_reader(reader: impl Read, options: &ReadOptions) -> Result<Self> {
        Self::read(reader, 0, options)
    }

    fn read(reader: impl Read, size: usize, options: &ReadOptions) -> Result<Self> {
        let mut bytes = Vec::with_capacity(size);
        reader.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(|error| Error::io(&error))?;
        Self::from_bytes(bytes, options)
    }

    /// Reads a file's content.
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] past the [`limits`]; [`Error::NotText`], [`Error::Workbook`] or [`Error::NoData`] if it
    /// holds no table; [`Error::NoSuchSheet`] or [`Error::InvalidOption`] if an option does not suit it;
    /// [`Error::NoSuchFilterColumn`] or [`Error::NoSuchValue`] if a filter does not;
    /// [`Error::AmbiguousSheet`] or [`Error::HeaderMismatch`] if an option must settle how to read it.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Self> {
        let bytes = bytes.into();
        limits::check(bytes.len() as u64, MAX_BYTES, "bytes")?;
        if workbook::is_workbook(&bytes) {
            return workbook::read(&bytes, options);
        }
        let (text, encoding) = decode::text(bytes, options.encoding.as_deref())?;
        // Before any search for the layout, and only where the text is long enough to be past the limit.
        if text.len() as u64 > MAX_ROWS {
            count_lines(&text)?;
        }
        let mut table = Self::from_lines(delimiter::unwrap_lines(decode::narrow_digits(text)), options)?;
        table.description.encoding = Some(encoding.to_owned());
        Ok(table)
    }

    /// Reads a table, or a log that must first be made into one.
    fn from_lines(text: String, options: &ReadOptions) -> Result<Self> {
        if options.delimiter.is_none()
            && options.header_line.is_none()
            && let Some(log) = labelled::read(&text, &options.filters)
        {
            drop(text);
            return Self::from_log(log, options);
        }
        match terminal::as_column(&text, options.delimiter) {
            Some((table, delimiter)) => {
                drop(text);
                Self::from_cells(table, Some(delimiter), options)
            }
            None => Self::from_cells(text, options.delimiter, options),
        }
    }

    fn from_log(log: labelled::Log, options: &ReadOptions) -> Result<Self> {
        let mut text = log.text;
        let mut notes = vec!["The columns are named by the labels in the lines.".to_owned()];
        notes.extend(log.note);
        for filter in &options.filters {
            text = filter::apply(&text, Delimiter::Tab, filter, &log.names)?;
            notes.push(filter.note());
        }
        let options = ReadOptions { header_line: Some(0), ..options.clone() };
        let mut table = Self::from_text(text, Some(Delimiter::Tab), &options)?;
        table.headings = header::from_labels(&log.names, &table.profiles);
        table.description.delimiter = None;
        table.description.preamble = log.preamble;
        table.description.notes = notes;
        Ok(table)
    }

    /// Reads lines of cells, once they have been made into one table that runs down the page, and filtered.
    fn from_cells(mut text: String, stated: Option<Delimiter>, options: &ReadOptions) -> Result<Self> {
        let mut delimiter = stated;
        let mut notes = Vec::new();
        let mut beside = None;
        if let Some(joined) = labview::join(&text)? {
            text = joined.text;
            delimiter = stated.or(Some(joined.delimiter));
            notes = joined.notes;
        } else if options.header_line.is_none()
            && let Some(turned) = transposed::turn(&text, stated)
        {
            text = turned.text;
            delimiter = Some(Delimiter::Tab);
            beside = Some((turned.delimiter, turned.other_lines));
            notes.push(transposed::NOTE.to_owned());
        }
        for filter in &options.filters {
            let delimiter = *delimiter.get_or_insert_with(|| delimiter::detect(&text));
            text = filter::apply(&text, delimiter, filter, &[])?;
            notes.push(filter.note());
        }
        let mut table = Self::from_text(text, delimiter, options)?;
        if let Some((delimiter, other_lines)) = beside {
            table.description.delimiter = Some(delimiter);
            table.description.preamble = other_lines;
        }
        table.description.notes = notes;
        Ok(table)
    }

    fn from_text(text: String, stated: Option<Delimiter>, options: &ReadOptions) -> Result<Self> {
        let length = count_lines(&text)?;
        let delimiter = stated.unwrap_or_else(|| delimiter::detect(&text));
        let layout = Layout::find(&text, delimiter, options.header_line)?;
        let (profiles, width) = profile::columns(&text[layout.start.0..], delimiter)?;
        if !profiles.iter().any(Profile::has_values) {
            return Err(Error::NoData);
        }
        if stated.is_none() && header::is_one_column_with_decimal_commas(&layout, delimiter, &profiles) {
            drop(layout);
            return Self::from_text(text, Some(Delimiter::Tab), options);
        }
        let header = header::read(&layout, delimiter, &profiles, width, options)?;
        let description = Description {
            delimiter: if profiles.len() > 1 { Some(delimiter) } else { None },
            decimal: options.decimal.or_else(|| profile::decimal_mark(&profiles)),
            header_line: header.line,
            preamble: header.preamble,
            ..Description::default()
        };
        let start = layout.start;
        let anchor = layout.anchor();
        Ok(Self {
            text,
            start,
            length,
            delimiter,
            width: Some(if delimiter == Delimiter::Space { width } else { width.max(header.width) }),
            anchor,
            headings: header.headings,
            over_nothing: header.over_nothing,
            profiles,
            uncomputed: Vec::new(),
            options: options.clone(),
            description,
        })
    }

    /// Notes the columns of formulas that have no results. They are empty, so they may lie beyond the others.
    fn mark_uncomputed(&mut self, columns: Vec<usize>) {
        if let Some(last) = columns.last()
            && *last >= self.headings.len()
        {
            self.headings.append(&mut self.over_nothing);
            self.headings.resize_with(last + 1, Heading::default);
            self.profiles.resize_with(last + 1, Profile::default);
        }
        self.uncomputed = columns;
    }

    /// Each column's header, in order; empty where a column has none.
    pub fn headers(&self) -> impl ExactSizeIterator<Item = &str> {
        self.headings.iter().map(|heading| heading.header.as_str())
    }

    /// The header of the first column that is plainly of this role and is not among those `used`.
    #[doc(hidden)]
    pub fn unread_header(&self, role: Role, used: &[ColumnUse]) -> Option<&str> {
        let mut columns = (1..).zip(self.headings.iter().zip(&self.profiles));
        let (_, (heading, _)) = columns.find(|(number, (heading, profile))| {
            heading.hint == heading::Hint::Role(role)
                && profile.is_numeric()
                && used.iter().all(|column| column.number != *number)
        })?;
        Some(&heading.header)
    }

    /// Whether `selection` names a time column or an interval, or else one of the columns that it leaves is plainly
    /// the time: by its name, by holding clock times, or by rising in equal steps without merely numbering the rows.
    pub fn has_time(&self, selection: &Selection) -> bool {
        crate::extract::has_time(self, selection)
    }

    /// Takes the columns and rows that `selection` names.
    ///
    /// # Errors
    ///
    /// - A column does not exist or cannot serve: [`Error::NoSuchColumn`], [`Error::ColumnNotFound`],
    ///   [`Error::UnusableColumn`], [`Error::UnitChanges`], [`Error::NoSuchChannel`], [`Error::UnusableChannel`],
    ///   [`Error::UncomputedFormulas`].
    /// - The file can be read in two ways: [`Error::AmbiguousColumn`], [`Error::AmbiguousDecimal`],
    ///   [`Error::AmbiguousDate`], [`Error::ColumnUnit`].
    /// - The rows are not one record: [`Error::StackedRuns`], [`Error::SeveralSensors`],
    ///   [`Error::SensorsTakeTurns`].
    /// - A stated unit or interval is wrong: [`Error::InvalidOption`].
    /// - No record is left: [`Error::NoUsableRows`], [`Error::TimeOutOfOrder`], [`Error::TooManySkipped`],
    ///   [`Error::Window`].
    pub fn extract(&self, selection: &Selection) -> Result<Columns> {
        crate::extract::readings(self, selection)
    }

    pub(crate) fn rows(&self) -> Rows<'_> {
        Rows::new(&self.text[self.start.0..], self.delimiter, self.start.1)
    }

    /// A column's number and header, from its index.
    pub(crate) fn label(&self, column: usize) -> String {
        label(column + 1, &self.headings[column].header)
    }

    pub(crate) fn labels(&self, columns: impl IntoIterator<Item = usize>) -> Vec<String> {
        columns.into_iter().map(|column| self.label(column)).collect()
    }
}

/// About how many lines there are, unless they are past the limit.
fn count_lines(text: &str) -> Result<usize> {
    let count = |end| memchr::memchr_iter(end, text.as_bytes()).count();
    let feeds = count(b'\n');
    // Up to two returns may belong to each line feed.
    let endings = feeds + count(b'\r').saturating_sub(2 * feeds);
    limits::check(endings as u64, MAX_ROWS, "lines")?;
    Ok(endings + 1)
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let headers: Vec<_> = self.headers().collect();
        f.debug_struct("Table")
            .field("headers", &headers)
            .field("description", &self.description)
            .finish_non_exhaustive()
    }
}
