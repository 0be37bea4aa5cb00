//! What one cell holds.

use super::number::{self, Number};
use super::stamp::{self, Stamp};
use super::{among, units};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Cell<'a> {
    Blank,
    /// A word that stands for no reading.
    Missing,
    /// A number, and the unit after it, if any.
    Number(Number, &'a str),
    Stamp(Stamp),
    Text,
}

impl<'a> Cell<'a> {
    pub(crate) fn of(text: &'a str) -> Self {
        let text = unlabelled(text).1;
        if text.is_empty() {
            return Self::Blank;
        }
        let number = number::leading(text);
        match number {
            // Fourteen digits may be a date and a time.
            Some((number, "")) if text.len() != 14 => return Self::Number(number, ""),
            None if is_missing(text) => return Self::Missing,
            _ => {}
        }
        if let Some(stamp) = stamp::parse(text) {
            return Self::Stamp(stamp);
        }
        match number.map(|(number, rest)| (number, unit_in(rest))) {
            Some((number, unit)) if unit.is_empty() || is_unit(unit) => Self::Number(number, unit),
            _ => Self::Text,
        }
    }

    pub(crate) fn is_value(self) -> bool {
        matches!(self, Self::Number(..) | Self::Stamp(_))
    }
}

/// The text after a number, less any `± 0.5` before its unit.
pub(crate) fn unit_in(rest: &str) -> &str {
    let rest = rest.trim_start();
    let tolerance = rest.strip_prefix('±').or_else(|| rest.strip_prefix("+/-"));
    tolerance.and_then(|text| number::leading(text.trim_start())).map_or(rest, |(_, unit)| unit.trim_start())
}

fn is_unit(text: &str) -> bool {
    !text.starts_with(|c: char| c.is_ascii_digit() || ",;.-/(".contains(c)) && units::parse(text).is_some()
}

/// The label and the value of a cell such as `T=80.5` or `Temp: 80.5`. A spreadsheet's leading `'` is dropped.
#[inline]
pub(crate) fn unlabelled(text: &str) -> (&str, &str) {
    if !text.as_bytes().first().is_some_and(u8::is_ascii_alphabetic) {
        return ("", text.strip_prefix('\'').unwrap_or(text));
    }
    let Some((label, value)) = text.split_once([':', '=']) else { return ("", text) };
    let is_clock = label.ends_with(|c: char| c.is_ascii_digit()) && label.contains([' ', '-']);
    let value = value.trim_start();
    let is_value = value.starts_with(|c: char| c.is_ascii_digit() || c == '-') || is_missing(value);
    if is_value && !is_clock && !label.contains([',', ';', '\t']) {
        (label.trim_end(), value)
    } else {
        ("", text)
    }
}

/// Whether `text` is how loggers, spreadsheets and people write that there is no reading.
pub(crate) fn is_missing(text: &str) -> bool {
    const WORDS: &str =
        "nan na n/a n.a. null none nil missing inf infinity #n/a #na #nv 1.#qnan 1.#ind 1.#inf";
    let spreadsheet_error = text.starts_with('#') && text.ends_with(['!', '?']) && !text.contains(' ');
    let rule = !text.is_empty() && text.chars().all(|c| "-–—?*.=_".contains(c));
    spreadsheet_error || rule || is_error_word(text) || among(text.trim_start_matches(['+', '-']), WORDS)
}

/// Whether `text` is how an instrument says that its sensor has failed or is out of range.
pub(crate) fn is_error_word(text: &str) -> bool {
    const WORDS: &str = "err error fault open over ovf ol o.l. overload overflow burnout";
    among(text.trim_start_matches(['+', '-']), WORDS)
}
