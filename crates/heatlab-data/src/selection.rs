//! Which columns and rows to take from a table.

use std::collections::BTreeMap;
use std::str::FromStr;

use heatlab_core::units::Time;

use crate::parse::stamp::{self, Stamp};
use crate::{Choice, Error, Result, Role, Typed};

/// Which columns and rows [`Table::extract`](crate::Table::extract) takes. A role that is not named is not read.
///
/// ```
/// use heatlab_data::{Role, Selection};
///
/// let selection = Selection::new()
///     .detect(Role::Time)
///     .column(Role::Temperature, "specimen")
///     .unit(Role::Temperature, "°F")
///     .start("3 min".parse()?);
/// # Ok::<(), heatlab_data::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Selection {
    /// An empty list asks for the column to be detected.
    pub(crate) columns: BTreeMap<Role, Vec<Choice>>,
    pub(crate) channels: Vec<(Role, Choice)>,
    pub(crate) units: BTreeMap<Role, String>,
    pub(crate) interval: Option<Time>,
    pub(crate) start: Option<TimeBound>,
    pub(crate) end: Option<TimeBound>,
}

impl Selection {
    /// A selection of nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes this column for the role. Each call adds a [`Role::Temperature`]; for another role the last holds.
    pub fn column(mut self, role: Role, column: impl Into<Choice>) -> Self {
        let chosen = self.columns.entry(role).or_default();
        if role != Role::Temperature {
            chosen.clear();
        }
        chosen.push(column.into());
        self
    }

    /// Adds a column to [`Columns::channels`](crate::Columns::channels), to be read as this role's quantity.
    ///
    /// There may be any number of channels, and a column may be named more than once. Each has its own gaps: a row is
    /// kept as long as one channel has a value in it.
    pub fn channel(mut self, role: Role, column: impl Into<Choice>) -> Self {
        self.channels.push((role, column.into()));
        self
    }

    /// Finds the role's column from the headers and values, unless [`Selection::column`] names it.
    pub fn detect(mut self, role: Role) -> Self {
        self.columns.entry(role).or_default();
        self
    }

    /// States the unit of the role's columns, in place of what their headers say.
    ///
    /// For times such as `12:30`, `min` means minutes and seconds, and `h` hours and minutes.
    pub fn unit(mut self, role: Role, unit: impl Into<String>) -> Self {
        self.units.insert(role, unit.into());
        self
    }

    /// States the time between readings, for a file with no time or only a sample number.
    pub fn interval(mut self, interval: Time) -> Self {
        self.interval = Some(interval);
        self.detect(Role::Time)
    }

    /// Leaves out the readings before this time: a case's `from`.
    pub fn start(mut self, from: TimeBound) -> Self {
        self.start = Some(from);
        self.detect(Role::Time)
    }

    /// Leaves out the readings after this time: a case's `to`.
    pub fn end(mut self, to: TimeBound) -> Self {
        self.end = Some(to);
        self.detect(Role::Time)
    }
}

/// One end of a window: a time on the file's axis (`"3 min"`), or a time as the file writes it (`"23:55:00"`,
/// `"2025-03-31 23:55"`).
///
/// # Errors
///
/// Parsing refuses text that is neither, as [`Typed`] does.
#[derive(Debug, Clone, PartialEq)]
pub struct TimeBound(pub(crate) Bound);

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Bound {
    Seconds(f64),
    /// A stamp, and its text as typed.
    Stamp(Stamp, String),
}

impl From<Time> for TimeBound {
    fn from(time: Time) -> Self {
        Self(Bound::Seconds(time.value))
    }
}

impl FromStr for TimeBound {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        text.parse::<Typed<Time>>().map(|typed| typed.value.into()).or_else(|error| {
            stamp::parse(text.trim()).map(|stamp| Self(Bound::Stamp(stamp, text.to_owned()))).ok_or(error)
        })
    }
}
