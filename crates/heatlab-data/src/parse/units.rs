//! Units as people write them: `W/m2K`, `kJ/kg·K`, `J kg^-1 K^-1`, `deg F`.

use super::unit_names::{self, Dimension, MILLIDEGREE, NONE, Named};
use super::{among, digits};
use crate::Error;

/// A unit, as a conversion to SI.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Scale {
    pub symbol: String,
    pub factor: f64,
    /// What is added to a reading, before the factor, to count it from absolute zero.
    pub offset: f64,
    dimension: Dimension,
}

impl Scale {
    /// The SI unit with this symbol.
    pub(crate) fn coherent(symbol: &str) -> Self {
        let dimension = parse(symbol).map_or(NONE, |scale| scale.dimension);
        Self { symbol: symbol.to_owned(), factor: 1.0, offset: 0.0, dimension }
    }

    #[inline]
    pub(crate) fn si(&self, number: f64) -> f64 {
        (number + self.offset) * self.factor
    }

    #[inline]
    pub(crate) fn number(&self, si: f64) -> f64 {
        si / self.factor - self.offset
    }
}

/// Why text is not a unit of the quantity asked for.
pub(crate) enum Mismatch {
    Unknown,
    Dimension,
}

impl Mismatch {
    pub(crate) fn error(self, typed: &str, si_unit: &str) -> Error {
        let text = typed.to_owned();
        let expected = match si_unit {
            "" => "a pure number".to_owned(),
            "K" => "°C, °F or K".to_owned(),
            unit => format!("{unit} or a unit that converts to it"),
        };
        match self {
            Self::Unknown => Error::UnknownUnit { text, expected },
            Self::Dimension => Error::WrongDimension { text, expected },
        }
    }
}

/// The unit that `text` spells, of whatever quantity.
pub(crate) fn parse(text: &str) -> Option<Scale> {
    if text.trim().is_empty() { None } else { product(text, false) }
}

/// The unit that `text` spells, which must measure what `si_unit` does.
pub(crate) fn parse_as(text: &str, si_unit: &str) -> Result<Scale, Mismatch> {
    let wanted = product(si_unit, false).ok_or(Mismatch::Unknown)?.dimension;
    let usual = product(text, false).ok_or(Mismatch::Unknown)?;
    if usual.dimension == wanted {
        return Ok(usual);
    }
    product(text, true).filter(|scale| scale.dimension == wanted).ok_or(Mismatch::Dimension)
}

/// The longest text that is tried as a unit, in bytes.
const LONGEST_UNIT: usize = 48;

/// Everything after a `/` divides, as engineers mean by `W/m K`. With `m_is_metre`, `mK`, `Km` and `ms` are products.
fn product(text: &str, m_is_metre: bool) -> Option<Scale> {
    if text.len() > LONGEST_UNIT {
        return None;
    }
    let plain = normalise(text.trim());
    let factors = if is_millidegree(&plain) { vec![(&MILLIDEGREE, 1)] } else { factors(&plain, m_is_metre)? };
    let mut scale = Scale { symbol: text.trim().to_owned(), factor: 1.0, offset: 0.0, dimension: NONE };
    for (unit, power) in &factors {
        scale.factor *= unit.factor.powi(*power);
        for (sum, own) in scale.dimension.iter_mut().zip(unit.dimension) {
            *sum += own * power;
        }
    }
    if let [(unit, 1)] = factors[..] {
        scale.symbol = unit.symbol.to_owned();
        scale.offset = unit.offset;
    } else if scale.dimension == MILLIDEGREE.dimension {
        // A product such as "°C m/m" has lost its zero.
        return None;
    }
    if scale.factor.is_normal() { Some(scale) } else { None }
}

fn is_millidegree(plain: &str) -> bool {
    plain == "mC" || among(plain, "m°C m℃ milli°C milliC millicelsius millidegree millidegrees")
}

/// The named units in normalised text, each with its power.
fn factors(plain: &str, m_is_metre: bool) -> Option<Vec<(&'static Named, i32)>> {
    if plain.ends_with(['/', '-', '*']) || plain.matches('(').count() != plain.matches(')').count() {
        return None;
    }
    let mut rest = if plain.starts_with("1/") { &plain[1..] } else { plain };
    let mut factors = Vec::new();
    let mut sign = 1;
    while let Some(next) = rest.chars().next() {
        if " ()*·⋅×.-/".contains(next) {
            if next == '/' {
                sign = -1;
            }
            rest = &rest[next.len_utf8()..];
            continue;
        }
        let (word, after) = word(rest);
        let (power, after) = power(after)?;
        let word = match word {
            "oC" => "°C",
            "oF" => "°F",
            // A lone R is more often a thermocouple's type, or "right".
            "R" if plain.contains('/') => "°R",
            other => other,
        };
        // Nobody means watts per millikelvin by `W/mK`.
        let is_per_metre_kelvin = sign * power < 0 && among(word, "mK");
        let (first, last) = names(word, m_is_metre || is_per_metre_kelvin)?;
        factors.extend(first.map(|unit| (unit, sign)));
        factors.push((last, sign * power));
        rest = after;
    }
    if factors.is_empty() && !plain.is_empty() { None } else { Some(factors) }
}

/// One spelling for powers and for the degree sign, which wrong encodings and keyboards turn into many things.
fn normalise(text: &str) -> String {
    let mut plain: String = text
        .chars()
        .filter(|c| !matches!(c, 'Â' | '^' | '{' | '}'))
        .map(|c| match c {
            'º' | '˚' | '∘' | '⁰' | '¡' | 'ø' => '°',
            '¹' => '1',
            '²' => '2',
            '³' => '3',
            '⁴' => '4',
            '⁻' | '−' => '-',
            '\u{212a}' => 'K',
            'С' | 'Ｃ' => 'C',
            'Ｆ' => 'F',
            '_' => ' ',
            c if c.is_whitespace() => ' ',
            c => c,
        })
        .collect();
    plain = plain.replace("**", "").replace(" per ", "/").replace("sq ft", "ft2").replace("sq in", "in2");
    if let Some((length, metal)) = plain.split_once([' ', '.', '-'])
        && among(metal.trim_start_matches("of ").trim(), "Hg mercury")
    {
        let length = if among(length, "inch inches") { "in" } else { length };
        return format!("{length}Hg");
    }
    if plain == "″" {
        return "in".to_owned();
    }
    if let Some(scale) = garbled_scale(&plain) {
        return scale.to_owned();
    }
    if let Some(scale) = plain.strip_suffix('°').filter(|rest| among(rest, "C F")) {
        return format!("°{scale}");
    }
    for degree in ["degrees", "degree", "deg.", "deg", "graus", "grados", "grad", "°"] {
        if let Some(at) = plain.to_ascii_lowercase().find(degree) {
            let scale = plain[at + degree.len()..].trim_start();
            if scale.starts_with(char::is_alphabetic) && !among(scale, "ree rees s") {
                return format!("{}°{scale}", &plain[..at]);
            }
        }
    }
    plain
}

/// The temperature scale that `text` is, if its degree sign has been imitated, or has been through a wrong encoding.
fn garbled_scale(text: &str) -> Option<&'static str> {
    // ℃ and ℉ in UTF-8 and in GBK, each read as Windows-1252.
    match text {
        "â„ƒ" | "°æ" => return Some("°C"),
        "â„‰" | "¨H" => return Some("°F"),
        _ => {}
    }
    let (sign, letter) = text.split_at(text.char_indices().last()?.0);
    // µF is a capacitance, and ΔF a difference.
    let is_garble = |c: char| c == '?' || !(c.is_ascii() || "µμΔ∆".contains(c));
    let is_sign = matches!(sign, "o" | "*" | "'")
        || ((1..=3).contains(&sign.chars().count()) && sign.chars().all(is_garble));
    match letter {
        "C" | "c" if is_sign => Some("°C"),
        "F" | "f" if is_sign => Some("°F"),
        _ => None,
    }
}

/// A degree sign starts a new word, as in `kg°C`.
fn word(text: &str) -> (&str, &str) {
    let ends = |&(at, c): &(usize, char)| !(c.is_alphabetic() || "℃℉%".contains(c) || c == '°' && at == 0);
    text.split_at(text.char_indices().find(ends).map_or(text.len(), |(at, _)| at))
}

fn power(text: &str) -> Option<(i32, &str)> {
    let (sign, unsigned) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    match digits(unsigned) {
        ("", _) => Some((1, text)),
        (power, rest) => Some((sign * power.parse().ok().filter(|p: &i32| (1..=4).contains(p))?, rest)),
    }
}

/// The one unit that `word` is, or the two that are run together in it, as in `kgK` and `Pas`.
fn names(word: &str, m_is_metre: bool) -> Option<(Option<&'static Named>, &'static Named)> {
    if m_is_metre && word == "Km" {
        return Some((unit_names::find("K"), unit_names::find("m")?));
    }
    if !(m_is_metre && among(word, "mK ms"))
        && let Some(unit) = unit_names::find(word)
    {
        return Some((None, unit));
    }
    let (first, last) = word.split_at(word.char_indices().last()?.0);
    if among(last, "K C F s") && among(first, "m cm kg g lb Pa mPa µPa uPa N W h hr") {
        return Some((Some(unit_names::find(first)?), unit_names::find(last)?));
    }
    // As in `Kcm²/W` and `Wm⁻²`.
    let (first, last) = word.split_at_checked(1)?;
    if matches!(first, "K" | "W") && matches!(last, "m" | "cm" | "mm" | "in") {
        return Some((Some(unit_names::find(first)?), unit_names::find(last)?));
    }
    None
}
