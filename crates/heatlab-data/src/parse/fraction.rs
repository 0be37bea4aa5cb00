//! Fractions, as inch sizes are written: `1/2`, `1 1/2`, `1-1/2`, `½` and `1½`.

use super::digits;

const GLYPHS: [(char, f64); 10] = [
    ('½', 1.0 / 2.0),
    ('⅓', 1.0 / 3.0),
    ('⅔', 2.0 / 3.0),
    ('¼', 1.0 / 4.0),
    ('¾', 3.0 / 4.0),
    ('⅕', 1.0 / 5.0),
    ('⅛', 1.0 / 8.0),
    ('⅜', 3.0 / 8.0),
    ('⅝', 5.0 / 8.0),
    ('⅞', 7.0 / 8.0),
];

/// The fraction or mixed number at the start of `text`, and what follows it.
pub(crate) fn leading(text: &str) -> Option<(f64, &str)> {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => unsigned(rest).map(|(value, rest)| (-value, rest)),
        None => unsigned(text),
    }
}

fn unsigned(text: &str) -> Option<(f64, &str)> {
    if let Some(fraction) = simple(text) {
        return Some(fraction);
    }
    let (whole, rest) = digits(text);
    let whole: f64 = whole.parse().ok()?;
    let (part, rest) = simple(rest.trim_start_matches([' ', '\u{a0}', '-']))?;
    if part < 1.0 { Some((whole + part, rest)) } else { None }
}

fn simple(text: &str) -> Option<(f64, &str)> {
    for (glyph, value) in GLYPHS {
        if let Some(rest) = text.strip_prefix(glyph) {
            return Some((value, rest));
        }
    }
    let (numerator, rest) = digits(text);
    let (denominator, rest) = digits(rest.strip_prefix(['/', '⁄'])?);
    // A date or a decimal is not a fraction.
    if rest.starts_with(['/', '.', ',']) {
        return None;
    }
    let value = numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?;
    if value.is_finite() { Some((value, rest)) } else { None }
}
