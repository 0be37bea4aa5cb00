//! What settles a file's layout where the file does not.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// How to read a file. Whatever is left as `None` is worked out from the file.
///
/// ```
/// let mut options = heatlab_data::ReadOptions::default();
/// options.sheet = Some("Run 2".into());
/// options.date_order = Some("dmy".parse()?);
/// # Ok::<(), heatlab_data::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The sheet of a workbook. A text file ignores it.
    pub sheet: Option<Choice>,
    /// What parts the cells of a text file.
    pub delimiter: Option<Delimiter>,
    /// The decimal mark in numbers such as `1,234`, which can be read either way.
    pub decimal: Option<DecimalMark>,
    /// The order of the fields in dates such as `01/02/24`.
    pub date_order: Option<DateOrder>,
    /// The line that names the columns, from 1; 0 says that there is none.
    pub header_line: Option<usize>,
    /// A text file's encoding, by any of its usual labels, such as `utf-16le` or `windows-1252`.
    pub encoding: Option<String>,
    /// Only the rows that pass all of these are read.
    pub filters: Vec<RowFilter>,
}

/// Keeps the rows that have one value in one column, for logs that hold several sensors' readings in turn.
///
/// It parses from `COLUMN=VALUE`. The value matches in any letter case, or as the same number.
///
/// ```
/// use heatlab_data::{ReadOptions, Role, Selection, Table};
///
/// let mut options = ReadOptions::default();
/// options.filters.push("sensor=cup".parse()?);
/// let table = Table::from_bytes("time,sensor,value\n0,cup,80\n0,room,21\n60,cup,74\n60,room,21\n", &options)?;
/// assert_eq!(table.extract(&Selection::new().detect(Role::Time).detect(Role::Temperature))?.lines, [2, 4]);
/// # Ok::<(), heatlab_data::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RowFilter {
    /// The column that is looked at.
    pub column: Choice,
    /// What it must hold.
    pub value: String,
}

impl RowFilter {
    /// The sentence that a description has for it.
    pub(crate) fn note(&self) -> String {
        format!("Only the rows with \"{}\" in column {} are read.", self.value, self.column)
    }
}

impl FromStr for RowFilter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bare = |part: &str| part.trim().trim_matches(['"', '\'']).to_owned();
        match text.split_once("==").or_else(|| text.split_once('=')) {
            Some((column, value)) if !bare(column).is_empty() && !bare(value).is_empty() => {
                Ok(Self { column: bare(column).as_str().into(), value: bare(value) })
            }
            _ => Err(Error::option("where", text, "a column and a value, as in sensor=probe1")),
        }
    }
}

/// A column or a sheet. Converting from text gives a [`Choice::Number`] if the text is all digits.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// By name, in any letter case. A column's name may be given with or without its unit.
    Name(String),
    /// By position, from 1.
    Number(usize),
}

impl Choice {
    /// The name or the number, without quotes.
    pub(crate) fn as_typed(&self) -> String {
        match self {
            Self::Name(name) => name.clone(),
            Self::Number(number) => number.to_string(),
        }
    }
}

impl From<&str> for Choice {
    fn from(text: &str) -> Self {
        text.trim().parse().map_or_else(|_| Self::Name(text.to_owned()), Self::Number)
    }
}

impl From<usize> for Choice {
    fn from(number: usize) -> Self {
        Self::Number(number)
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => write!(f, "\"{name}\""),
            Self::Number(number) => write!(f, "{number}"),
        }
    }
}

/// An option with a few named values. The first spelling of each is the one that is printed.
macro_rules! named_values {
    ($(#[$doc:meta])* $type:ident, $key:literal, $allowed:literal;
     $($(#[$value_doc:meta])* $value:ident = $name:literal $(| $alias:literal)*,)*) => {
        $(#[$doc])*
        #[doc = concat!("\n\nIt parses from ", $allowed, ".")]
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$value_doc])* $value,)*
        }

        impl FromStr for $type {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                match text.to_lowercase().as_str() {
                    $($name $(| $alias)* => Ok(Self::$value),)*
                    _ => Err(Error::option($key, text, $allowed)),
                }
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$value => $name,)* })
            }
        }
    };
}

named_values! {
    /// What parts the cells of a line.
    Delimiter, "delimiter", "comma, semicolon, tab, pipe or space";
    /// `,`
    Comma = "comma" | ",",
    /// `;`
    Semicolon = "semicolon" | ";",
    /// One tab.
    Tab = "tab" | "\t" | "\\t",
    /// `|`
    Pipe = "pipe" | "|",
    /// Any run of spaces and tabs.
    Space = "space" | " " | "spaces" | "whitespace",
}

named_values! {
    /// What parts a number's whole part from its fraction.
    DecimalMark, "decimal", "point or comma";
    /// `12.5`
    Point = "point" | "." | "dot" | "period",
    /// `12,5`
    Comma = "comma" | ",",
}

named_values! {
    /// The order of a date's fields.
    DateOrder, "date_order", "dmy, mdy or ymd";
    /// `31/03/25`
    DayMonthYear = "dmy" | "day-first",
    /// `03/31/25`
    MonthDayYear = "mdy" | "month-first",
    /// `25/03/31`
    YearMonthDay = "ymd" | "year-first",
}
