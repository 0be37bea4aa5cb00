//! Numbers with either decimal mark, and with thousands separators.

use super::digits;
use crate::DecimalMark;

/// What a number shows of the convention that it was written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    /// `12`
    Absent,
    /// `12,5` or `1.234.567`: the decimal mark can only be this.
    Sure(DecimalMark),
    /// `1,234`: this mark parts either decimals or thousands.
    Unsure(DecimalMark),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Number {
    /// The value, if an unsure mark is a decimal mark. It is finite.
    pub value: f64,
    pub mark: Mark,
    /// How many digits follow the decimal mark.
    pub decimals: usize,
}

impl Number {
    /// The value in a column whose decimal mark is `decimal`.
    #[inline]
    pub(crate) fn with(self, decimal: DecimalMark) -> f64 {
        match self.mark {
            Mark::Unsure(mark) if mark != decimal => (self.value * 1000.0).round(),
            _ => self.value,
        }
    }
}

const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// The number at the start of `text`, and what follows it.
#[inline]
pub(crate) fn leading(text: &str) -> Option<(Number, &str)> {
    match plain(text.as_bytes()) {
        Some(number) => Some((number, "")),
        None => long_decimal(text).map(|number| (number, "")).or_else(|| general(text)),
    }
}

/// A number with all the digits of an `f64`, as Python writes one. Its point cannot part thousands.
fn long_decimal(text: &str) -> Option<Number> {
    let (_, rest) = digits(text.strip_prefix('-').unwrap_or(text));
    let (fraction, rest) = digits(rest.strip_prefix('.')?);
    if fraction.len() <= 3 || !rest.is_empty() {
        return None;
    }
    let value = text.parse().ok().filter(|value: &f64| value.is_finite())?;
    Some(Number { value, mark: Mark::Sure(DecimalMark::Point), decimals: fraction.len() })
}

/// Nearly every cell: a few digits and at most one mark. Both operands of the division are exact, so it is
/// correctly rounded.
#[inline]
fn plain(text: &[u8]) -> Option<Number> {
    let (sign, text) = if let [b'-', rest @ ..] = text { (-1.0, rest) } else { (1.0, text) };
    if text.len() > 15 || !text.last()?.is_ascii_digit() {
        return None;
    }
    let mut mantissa = 0_i64;
    let mut mark_at = None;
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => mantissa = mantissa * 10 + i64::from(byte - b'0'),
            b'.' | b',' if mark_at.is_none() => mark_at = Some(at),
            _ => return None,
        }
    }
    let decimals = mark_at.map_or(0, |at| text.len() - at - 1);
    let mark = mark_at.map_or(Mark::Absent, |at| lone_mark(&text[..at], text[at], decimals));
    Some(Number { value: sign * mantissa as f64 / POWERS_OF_TEN[decimals], mark, decimals })
}

#[inline]
fn could_lead_groups(whole: &[u8]) -> bool {
    matches!(whole, [b'1'..=b'9', ..]) && whole.len() <= 3
}

#[inline]
fn lone_mark(whole: &[u8], mark: u8, decimals: usize) -> Mark {
    let mark = if mark == b',' { DecimalMark::Comma } else { DecimalMark::Point };
    if decimals == 3 && could_lead_groups(whole) { Mark::Unsure(mark) } else { Mark::Sure(mark) }
}

/// The separator of the groups of three digits that start `text`, and what follows them.
fn thousands(text: &str) -> Option<(char, &str)> {
    let separator = text.chars().next().filter(|c| ".,'’ \u{a0}\u{2009}\u{202f}".contains(*c))?;
    let mut rest = text;
    let mut groups = 0;
    while let Some((_, after)) =
        rest.strip_prefix(separator).map(digits).filter(|(group, _)| group.len() == 3)
    {
        rest = after;
        groups += 1;
    }
    let alone = groups == 1 && matches!(separator, '.' | ',') && !rest.starts_with(['.', ',']);
    let is_grouped = separator == ' ' || (!alone && !rest.starts_with(separator));
    if groups > 0 && is_grouped { Some((separator, rest)) } else { None }
}

fn general(text: &str) -> Option<(Number, &str)> {
    let (sign, text) = match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    };
    let (first, mut rest) = digits(text);
    let mut mark = Mark::Absent;
    if could_lead_groups(first.as_bytes())
        && let Some((separator, after)) = thousands(rest)
    {
        rest = after;
        mark = match separator {
            '.' => Mark::Sure(DecimalMark::Comma),
            ',' => Mark::Sure(DecimalMark::Point),
            _ => Mark::Absent,
        };
    }
    let whole = &text[..text.len() - rest.len()];
    let mut fraction = "";
    if let Some((found, after)) = rest.strip_prefix(['.', ',']).map(digits) {
        if !found.is_empty() {
            mark = lone_mark(whole.as_bytes(), rest.as_bytes()[0], found.len());
            fraction = found;
            rest = after;
        } else if rest.starts_with('.') {
            rest = after;
        }
    }
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let (exponent, rest) = exponent(rest);
    if let (Mark::Unsure(unsure), false) = (mark, exponent.is_empty()) {
        mark = Mark::Sure(unsure);
    }

    let mut buffer = [0; 96];
    let mut length = 0;
    let whole = whole.bytes().filter(u8::is_ascii_digit);
    for byte in whole.chain(*b".").chain(fraction.bytes()).chain(exponent.bytes()) {
        *buffer.get_mut(length)? = byte;
        length += 1;
    }
    let value: f64 = std::str::from_utf8(&buffer[..length]).ok()?.parse().ok()?;
    if !value.is_finite() {
        return None;
    }
    Some((Number { value: sign * value, mark, decimals: fraction.len() }, rest))
}

fn exponent(text: &str) -> (&str, &str) {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return ("", text) };
    let (power, rest) = digits(signed.strip_prefix(['+', '-']).unwrap_or(signed));
    if power.is_empty() { ("", text) } else { text.split_at(text.len() - rest.len()) }
}
