//! Parsers for one cell or one typed value.

pub(crate) mod cell;
pub(crate) mod date;
pub(crate) mod fraction;
pub(crate) mod number;
pub(crate) mod stamp;
mod unit_names;
pub(crate) mod units;

/// The digits at the start of `text`, and the rest.
#[inline]
fn digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

/// The letters at the start of `text`, and the rest.
fn letters(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len()))
}

/// Whether `word` is one of the words in `list`, which spaces part, ignoring ASCII case.
pub(crate) fn among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known.eq_ignore_ascii_case(word))
}
