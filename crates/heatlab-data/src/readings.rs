//! What is taken from a table.

use std::fmt;

use heatlab_core::units::{Current, Length, Power, Temperature, Time, Velocity, Voltage};

use crate::{Channel, Description, Unit};

/// The chosen columns of a table. All but the channels have one finite value for each of [`lines`](Self::lines), and
/// there is at least one row.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Columns {
    /// The time, which never decreases. Numbers and stopwatch times are as the file has them; Unix times, clock
    /// times and dates count from the file's first reading, whatever the window.
    pub time: Option<Column<Time>>,
    /// The body's temperatures, in the order chosen.
    pub temperatures: Vec<Column<Temperature>>,
    /// The fluid's temperature.
    pub fluid_temperature: Option<Column<Temperature>>,
    /// The heater's voltage.
    pub voltage: Option<Column<Voltage>>,
    /// The heater's current.
    pub current: Option<Column<Current>>,
    /// The heater's power.
    pub power: Option<Column<Power>>,
    /// The fluid's speed.
    pub velocity: Option<Column<Velocity>>,
    /// The distance from a fin's base.
    pub position: Option<Column<Length>>,
    /// The columns that [`Selection::channel`](crate::Selection::channel) named, in that order.
    pub channels: Vec<Channel>,
    /// Each row's line in the file, or row in the sheet, from 1.
    pub lines: Vec<usize>,
    /// The rows inside the data and the window that could not be used, by line.
    pub skipped: Vec<Skipped>,
    /// The columns, none of them chosen, that hold error codes in place of readings.
    pub dead_channels: Vec<DeadChannel>,
    /// How the file was read.
    pub description: Description,
}

/// One column of [`Columns`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Column<Q> {
    /// Its header, which is empty if it has none.
    pub header: String,
    /// The unit that the file has it in; seconds for clock times and dates.
    pub unit: Unit<Q>,
    /// Its values.
    pub values: Vec<Q>,
}

/// A row that could not be used. It prints as "line 7: a cell is missing (column 2)".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// Its line, from 1.
    pub line: usize,
    /// Why.
    pub reason: SkipReason,
    /// The column at fault, from 1, if one is.
    pub column: Option<usize>,
}

/// Why a row could not be used.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum SkipReason {
    /// A cell is empty, or says so: `NaN`, `#N/A`, `---`.
    MissingCell,
    /// A cell holds something other than a value.
    Unreadable,
    /// A cell holds a sensor's error code.
    ErrorCode,
    /// The time breaks the order.
    OutOfOrder,
    /// The file ends in the middle of the row.
    CutOff,
    /// The row has more or fewer cells than the others, so its values may be in the wrong columns.
    Misaligned,
}

impl fmt::Display for SkipReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::MissingCell => "a cell is missing",
            Self::Unreadable => "a cell cannot be read",
            Self::ErrorCode => "a sensor gave an error code",
            Self::OutOfOrder => "the time is out of order",
            Self::CutOff => "the line is cut off",
            Self::Misaligned => "the cells do not line up with the columns",
        })
    }
}

impl fmt::Display for Skipped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.reason)?;
        self.column.map_or(Ok(()), |column| write!(f, " (column {column})"))
    }
}

/// A column that holds error codes in place of readings.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeadChannel {
    /// Its number, from 1.
    pub number: usize,
    /// Its header, which is empty if it has none.
    pub header: String,
    /// One of its cells.
    pub example: String,
}
