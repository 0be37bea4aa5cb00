//! Why a quantity or a file was refused.

use std::io;

use crate::{Role, Skipped};

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a quantity or a file was refused. Each message names the cause and the remedy.
///
/// No message names the file or the case key that was being read: the caller knows them, and puts them in front.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Typed text is not a finite number with a unit.
    #[error("cannot read \"{text}\": {problem}")]
    #[non_exhaustive]
    InvalidQuantity {
        /// The text as typed.
        text: String,
        /// What is wrong, and what to write.
        problem: &'static str,
    },
    /// A dimensional value has no unit.
    #[error("\"{text}\" has no unit; write one, as in \"{text} {example}\"")]
    #[non_exhaustive]
    MissingUnit {
        /// The text as typed.
        text: String,
        /// A unit that would do.
        example: &'static str,
    },
    /// A unit is not known.
    #[error("the unit in \"{text}\" is not known; write {expected}")]
    #[non_exhaustive]
    UnknownUnit {
        /// The text as typed.
        text: String,
        /// What would do, in words.
        expected: String,
    },
    /// A unit measures something else.
    #[error("the unit in \"{text}\" measures something else; write {expected}")]
    #[non_exhaustive]
    WrongDimension {
        /// The text as typed.
        text: String,
        /// What would do, in words.
        expected: String,
    },
    /// A temperature is not above absolute zero.
    #[error("\"{text}\" is at or below absolute zero (-273.15 °C); check its sign and its unit")]
    #[non_exhaustive]
    BelowAbsoluteZero {
        /// The text as typed.
        text: String,
    },
    /// An option has a value that it cannot take.
    #[error("{setting} cannot be \"{value}\"; give {allowed}")]
    #[non_exhaustive]
    InvalidOption {
        /// The flag and the case key.
        setting: String,
        /// The value given.
        value: String,
        /// What it may be, in words.
        allowed: &'static str,
    },
    /// The file or stream could not be read.
    #[error("cannot be read: {message}; check the path and its permissions")]
    #[non_exhaustive]
    Io {
        /// The kind of failure.
        kind: io::ErrorKind,
        /// The system's own words.
        message: String,
    },
    /// The input is past one of the [`limits`](crate::limits).
    #[error(
        "there are more than {limit} {what}, which is the limit; split the record or keep fewer readings"
    )]
    #[non_exhaustive]
    TooLarge {
        /// What there is too much of.
        what: &'static str,
        /// The most that is read.
        limit: u64,
    },
    /// The bytes are neither text nor a workbook.
    #[error(
        "this is neither text nor an xlsx, xls or ods workbook; export it as CSV, or if it is text, give {}",
        setting("encoding")
    )]
    NotText,
    /// A workbook is damaged, or protected by a password.
    #[error(
        "the workbook cannot be opened ({message}); if it is a spreadsheet, save it again without a password, or export it as CSV"
    )]
    #[non_exhaustive]
    Workbook {
        /// What went wrong inside it.
        message: String,
    },
    /// The sheet asked for does not exist.
    #[error("there is no sheet {asked}; give {} one of: {}", setting("sheet"), list(sheets))]
    #[non_exhaustive]
    NoSuchSheet {
        /// The name or number given.
        asked: String,
        /// The sheets that exist.
        sheets: Vec<String>,
    },
    /// Several sheets hold a table.
    #[error("several sheets hold readings: {}; choose one with {}", list(sheets), setting("sheet"))]
    #[non_exhaustive]
    AmbiguousSheet {
        /// Their names.
        sheets: Vec<String>,
    },
    /// No row of numbers was found.
    #[error(
        "no rows of numbers were found; if there are some, say how they are laid out with {} or {}",
        setting("delimiter"),
        setting("header_line")
    )]
    NoData,
    /// The rows have more cells than the header has names, so no name can be trusted.
    #[error(
        "the header on line {line} has {names} name(s), but the rows have {cells} cells, as when commas both part \
         the cells and mark decimals; save the file with semicolons or tabs, or if the first cells do go with \
         those names, give {}",
        setting("header_line")
    )]
    #[non_exhaustive]
    HeaderMismatch {
        /// The header's line.
        line: usize,
        /// How many names it has.
        names: usize,
        /// How many cells the rows have.
        cells: usize,
    },
    /// A mark may be a decimal mark or a thousands separator.
    #[error(
        "\"{example}\" in column {column} may have a decimal mark or a thousands separator; give {} as point or comma",
        setting("decimal")
    )]
    #[non_exhaustive]
    AmbiguousDecimal {
        /// The column's number and header.
        column: String,
        /// One such cell.
        example: String,
    },
    /// Dates can be read in more than one order, with different times between the readings.
    #[error(
        "dates such as \"{example}\" in column {column} can be read in more than one order; give {} as dmy, mdy or ymd",
        setting("date_order")
    )]
    #[non_exhaustive]
    AmbiguousDate {
        /// The column's number and header.
        column: String,
        /// One such cell.
        example: String,
    },
    /// A column's unit is in doubt, or does not suit its role.
    #[error("column {column} {problem}; state its unit with {}", role.unit_setting())]
    #[non_exhaustive]
    ColumnUnit {
        /// What the column is for.
        role: Role,
        /// Its number and header.
        column: String,
        /// What was seen.
        problem: String,
        /// The likely units, each with its meaning in words.
        units: &'static [(&'static str, &'static str)],
    },
    /// The column asked for does not exist.
    #[error("there is no column {asked}; give {} one of: {}", role.setting(), list(columns))]
    #[non_exhaustive]
    NoSuchColumn {
        /// What the column is for.
        role: Role,
        /// The name or number given.
        asked: String,
        /// The numbers and headers of those that exist.
        columns: Vec<String>,
    },
    /// No column looks as if it has the role.
    #[error(
        "no column looks like the {role} (there are: {}); choose one with {}{}",
        list(columns), role.setting(),
        or_interval(*role)
    )]
    #[non_exhaustive]
    ColumnNotFound {
        /// What was looked for.
        role: Role,
        /// The numbers and headers of the columns that exist.
        columns: Vec<String>,
    },
    /// Several columns could have the role, or have the name given.
    #[error("several columns could be the {role}: {}; choose one by number with {}", list(candidates), role.setting())]
    #[non_exhaustive]
    AmbiguousColumn {
        /// What was looked for.
        role: Role,
        /// Their numbers and headers.
        candidates: Vec<String>,
        /// Their numbers alone, from 1.
        numbers: Vec<usize>,
    },
    /// A chosen column cannot serve: it is dead, holds no numbers, or is chosen twice.
    #[error("column {column} {problem}; choose another with {}", role.setting())]
    #[non_exhaustive]
    UnusableColumn {
        /// What the column is for.
        role: Role,
        /// Its number and header.
        column: String,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// A second header, or a unit beside a reading, gives a chosen column another unit.
    #[error("line {line} gives column {column} another unit; put each table in a file or sheet of its own")]
    #[non_exhaustive]
    UnitChanges {
        /// The line that does.
        line: usize,
        /// The column's number and header.
        column: String,
    },
    /// The time goes back too often or too far for a few rows to be at fault.
    #[error(
        "the time goes back at line {line}, and {rows} rows are out of order; if several runs follow one another, \
         repeat the header above each and choose one with {}, or put each in a file or sheet of its own; otherwise \
         sort the rows, or choose another column with {}",
        setting("header_line"),
        setting("time")
    )]
    #[non_exhaustive]
    TimeOutOfOrder {
        /// The first line at which it does.
        line: usize,
        /// How many rows would have to go.
        rows: usize,
    },
    /// Several runs stand one under another, each under its own header.
    #[error(
        "{} runs follow one another, under the headers on lines {}; choose one by its line with {}",
        headers.len(),
        list(&headers.iter().map(usize::to_string).collect::<Vec<_>>()),
        setting("header_line")
    )]
    #[non_exhaustive]
    StackedRuns {
        /// The line of each run's header.
        headers: Vec<usize>,
    },
    /// One column holds the readings of several sensors in turn.
    #[error(
        "column {column} jumps back and forth, as if {sensors} sensors took turns in it; give each sensor a column \
         of its own, or if another column names them, keep one sensor's rows with {}",
        setting("where")
    )]
    #[non_exhaustive]
    SensorsTakeTurns {
        /// The column's number and header.
        column: String,
        /// After how many rows the pattern repeats.
        sensors: usize,
    },
    /// No row has a usable value in every chosen column.
    #[error(
        "no row has a usable value in all of {}; choose columns of one run with {} and {}",
        list(columns),
        setting("time"),
        setting("temperature")
    )]
    #[non_exhaustive]
    NoUsableRows {
        /// The chosen columns' numbers and headers.
        columns: Vec<String>,
    },
    /// The window holds no readings, or does not suit the file's time axis.
    #[error("{problem}; change {} or {}", setting("from"), setting("to"))]
    #[non_exhaustive]
    Window {
        /// What is wrong with it.
        problem: String,
    },
    /// The column that a channel names does not exist.
    #[error("there is no column {asked}; name one of: {}", list(columns))]
    #[non_exhaustive]
    NoSuchChannel {
        /// The name or number given.
        asked: String,
        /// The numbers and headers of those that exist.
        columns: Vec<String>,
    },
    /// The column that a channel names cannot serve.
    #[error("column {column} {problem}; check what the case says of it")]
    #[non_exhaustive]
    UnusableChannel {
        /// Its number and header.
        column: String,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// One column holds the readings of several sensors or runs, and another says which each row is of.
    #[error(
        "the rows are of several sensors or runs, which column {column} tells apart: {}; keep one of them with {}, \
         as in \"{column}={}\"",
        list(values),
        setting("where"),
        values.first().map_or("", String::as_str)
    )]
    #[non_exhaustive]
    SeveralSensors {
        /// The header of the column that names them, or its number if it has none.
        column: String,
        /// Their names.
        values: Vec<String>,
    },
    /// The column that a filter names does not exist.
    #[error("there is no column {asked}; give {} one of: {}", setting("where"), list(columns))]
    #[non_exhaustive]
    NoSuchFilterColumn {
        /// The name or number given.
        asked: String,
        /// The numbers and headers of those that exist.
        columns: Vec<String>,
    },
    /// No row has the value that a filter asks for.
    #[error("no row has \"{asked}\" in column {column}; give {} one of: {}", setting("where"), list(values))]
    #[non_exhaustive]
    NoSuchValue {
        /// The column's name or number, as given.
        column: String,
        /// The value given.
        asked: String,
        /// The first of the values that the column does have.
        values: Vec<String>,
    },
    /// A workbook was saved by a program that writes formulas but does not compute them.
    #[error(
        "column {column} holds formulas whose results were not saved; open the workbook in a spreadsheet program, \
         let it calculate and save it again, or choose columns of plain numbers"
    )]
    #[non_exhaustive]
    UncomputedFormulas {
        /// The column's number and header.
        column: String,
    },
    /// Over a fifth of the rows cannot be used, so a result from the rest could mislead.
    #[error(
        "{skipped} of the {rows} rows cannot be used, which is over a fifth, starting at {first}; mend or delete \
         those rows, or keep to a sound stretch with {} and {}",
        setting("from"),
        setting("to")
    )]
    #[non_exhaustive]
    TooManySkipped {
        /// How many cannot be used.
        skipped: usize,
        /// How many there are in the window.
        rows: usize,
        /// The first that cannot be used.
        first: Skipped,
    },
}

impl Error {
    pub(crate) fn io(error: &io::Error) -> Self {
        Self::Io { kind: error.kind(), message: error.to_string() }
    }

    /// A doubt about a column's unit, which any of the role's usual ones might settle.
    pub(crate) fn unit(role: Role, column: String, problem: impl Into<String>) -> Self {
        Self::ColumnUnit { role, column, problem: problem.into(), units: crate::choices::usual_units(role) }
    }

    /// A doubt about whether the first of a time's two fields is minutes or hours.
    pub(crate) fn minutes_or_hours(column: String, problem: impl Into<String>) -> Self {
        let units = &[("min", "minutes and seconds"), ("h", "hours and minutes")];
        Self::ColumnUnit { role: Role::Time, column, problem: problem.into(), units }
    }

    pub(crate) fn option(key: &str, value: impl ToString, allowed: &'static str) -> Self {
        Self::InvalidOption { setting: setting(key), value: value.to_string(), allowed }
    }
}

/// The flag and the case key of a setting.
pub(crate) fn setting(key: &str) -> String {
    format!("--{} (`{key}` under [data])", key.replace('_', "-"))
}

fn or_interval(role: Role) -> String {
    match role {
        Role::Time => format!(", or give the time between readings with {}", setting("interval")),
        _ => String::new(),
    }
}

/// Items parted by commas, cut short so that a very wide table still gives a message that can be read.
fn list(items: &[String]) -> String {
    const SHOWN: usize = 24;
    match items.split_at_checked(SHOWN) {
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => items.join(", "),
    }
}

/// For a function that returns `heatlab::Result`. The message is kept whole.
impl From<Error> for heatlab_core::Error {
    fn from(error: Error) -> Self {
        Self::InvalidReadings(error.to_string())
    }
}
