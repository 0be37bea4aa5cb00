//! Case files as people type them: what is really wrong with a line that is not TOML.
//!
//! Each common slip has a repair. A slip is named only if its repair makes the line TOML, and the message shows the
//! repaired line.

use toml::de::DeTable;

use super::{Entry, Origin};
use crate::{Error, Result};

const CURLY_QUOTES: [char; 9] = ['“', '”', '„', '‟', '″', '«', '»', '‘', '’'];
const BACKSLASH: &str = "between double quotes a backslash starts an escape, so a Windows path takes single quotes or forward slashes";

/// A slip, in words, and the line without it. The line is the same if it does not have that slip.
type Repair = (&'static str, fn(&str) -> String);

/// Those that change the least come first, since a later one may also happen to give TOML.
const REPAIRS: [Repair; 14] = [
    (
        "it has a no-break space or another invisible character, as text from a web page often does",
        plain_spaces,
    ),
    ("it has curly quotes, as a word processor types them", straight_quotes),
    (BACKSLASH, forward_slashes),
    ("a line ends without a semicolon", no_semicolon),
    ("a comment starts with #", hash_comment),
    ("a key and its value are parted by =", equals_sign),
    ("a key has _ between its words", joined_key),
    ("a number needs a digit on each side of its point, as in 0.98", digits_around_point),
    ("a number takes a decimal point, not a comma", decimal_point),
    ("true and false are in lower case", lower_case_flag),
    ("a quote is missing, or there is one too many", paired_quotes),
    ("a list has square brackets, with quotes around each name and commas between them", bracketed_list),
    ("a word, or a value with a unit, goes in quotes", quoted_value),
    ("a table's name stands alone between square brackets", closed_header),
];

/// The error for a case file that is not TOML.
pub(super) fn error(origin: &Origin, error: &toml::de::Error) -> Error {
    let text = &origin.text;
    if text.starts_with("{\\rtf") {
        return origin.error_at(0, "this is rich text; save the case file as plain text");
    }
    let offset = error.span().map_or(0, |span| span.start).min(text.len());
    let start = text.as_bytes()[..offset].iter().rposition(|byte| *byte == b'\n').map_or(0, |end| end + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    if is_toml(line) && error.message().contains("duplicate") {
        return origin.error_at(start, "this is given twice; delete one, or put its lines under the first");
    }
    if let Some(message) = diagnosis(line) {
        return origin.error_at(start, message);
    }
    // A list that is never closed shows only on a later line.
    if let Some(before) = text[..start].lines().rfind(|line| !line.trim().is_empty())
        && before.matches('[').count() > before.matches(']').count()
        && !before.trim_end().ends_with(['[', ','])
    {
        let offset = text[..start].rfind(before).unwrap_or(start);
        return origin.error_at(offset, "this list has no closing bracket; end it with ]");
    }
    let remedy = match key_and_value(line) {
        Some((_, "")) => "this key has no value; give one, or delete the line".to_owned(),
        Some(_) => format!("{}; check the line's quotes, commas and brackets", error.message().trim()),
        None => {
            format!("{}; a line is `key = value`, a [table], or a comment after #", error.message().trim())
        }
    };
    origin.error_at(offset, remedy)
}

/// A file's path. One such as `"runs\new.csv"` is TOML, but has a line break where its backslash was.
pub(super) fn path(entry: Entry<'_>) -> Result<&str> {
    let path = entry.text()?;
    if path.contains(char::is_control) { Err(entry.error(BACKSLASH)) } else { Ok(path) }
}

/// What to say of a name in `free` that is none of the `known` parameters.
pub(crate) fn unknown_parameter(name: &str, known: &[&str], free: &[String]) -> String {
    if name.contains(',') {
        let names: Vec<String> = name.split(',').map(|name| format!("\"{}\"", name.trim())).collect();
        return format!(
            "\"{name}\" is not a parameter of this case; for several, write [{}]",
            names.join(", ")
        );
    }
    let typed = name.trim().to_lowercase().replace([' ', '-'], "_");
    match meant_parameter(&typed, known, free) {
        Some(meant) => format!("\"{name}\" is not a parameter of this case; did you mean \"{meant}\"?"),
        None => format!("\"{name}\" is not a parameter of this case; choose from {}", known.join(", ")),
    }
}

/// The parameter that a name was probably meant for. It is never one that is `free` already.
fn meant_parameter<'a>(typed: &str, known: &[&'a str], free: &[String]) -> Option<&'a str> {
    let mut candidates = known.to_vec();
    let mut reciprocal = None;
    if let Some((owner, key)) = typed.rsplit_once('_') {
        // A name that starts with one node or link was not meant for another.
        let prefix = format!("{owner}_");
        if known.iter().any(|name| name.starts_with(&prefix)) {
            candidates.retain(|name| name.starts_with(&prefix));
        }
        reciprocal = match key {
            "resistance" => Some(format!("{owner}_conductance")),
            "conductance" => Some(format!("{owner}_resistance")),
            _ => None,
        };
    }
    candidates.retain(|name| !free.iter().any(|free| free == name));
    if let Some(name) = candidates.iter().find(|name| reciprocal.as_deref() == Some(**name)) {
        return Some(*name);
    }
    let distances = candidates.into_iter().map(|name| (strsim::damerau_levenshtein(name, typed), name));
    let (distance, nearest) = distances.min()?;
    // Every one-letter name is within one slip of every other.
    let most_slips = typed.len().div_ceil(4).min(typed.len().saturating_sub(1));
    if distance <= most_slips { Some(nearest) } else { None }
}

/// The slips in a line, and the line without them.
fn diagnosis(line: &str) -> Option<String> {
    if is_toml(line) {
        return None;
    }
    let mut repaired = line.to_owned();
    let mut causes = Vec::new();
    for (cause, repair) in REPAIRS {
        let next = repair(&repaired);
        if next == repaired {
            continue;
        }
        causes.push(cause);
        repaired = next;
        if is_toml(&repaired) {
            return Some(format!("{}; write {}", causes.join(", and "), repaired.trim()));
        }
    }
    None
}

fn is_toml(line: &str) -> bool {
    DeTable::parse(line).is_ok()
}

/// A line's key and its value, without any comment.
fn key_and_value(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.split_once('=')?;
    let end = outside_quotes(value).find(|(_, c)| *c == '#').map_or(value.len(), |(at, _)| at);
    Some((key.trim(), value[..end].trim()))
}

/// The characters that are not between double quotes, and their offsets.
fn outside_quotes(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_quoted = false;
    text.char_indices().filter(move |(_, c)| {
        is_quoted ^= *c == '"';
        !is_quoted && *c != '"'
    })
}

/// The line with another value, if `change` gives one.
fn with_value(line: &str, change: impl Fn(&str) -> Option<String>) -> String {
    match key_and_value(line).and_then(|(key, value)| Some((key, change(value)?))) {
        Some((key, value)) => format!("{key} = {value}"),
        None => line.to_owned(),
    }
}

fn plain_spaces(line: &str) -> String {
    let mut plain = line.to_owned();
    let odd: Vec<(usize, char)> = outside_quotes(line).filter(|(_, c)| !c.is_ascii()).collect();
    for (at, c) in odd.into_iter().rev() {
        if c.is_whitespace() {
            plain.replace_range(at..at + c.len_utf8(), " ");
        } else if matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}') {
            plain.remove(at);
        }
    }
    plain
}

fn straight_quotes(line: &str) -> String {
    // An apostrophe inside a title is no quote.
    let has_double = line.contains(|c| c == '"' || CURLY_QUOTES[..7].contains(&c));
    line.replace(if has_double { &CURLY_QUOTES[..7] } else { &CURLY_QUOTES[..] }, "\"")
}

fn forward_slashes(line: &str) -> String {
    line.replace("\\\\", "\\").replace('\\', "/")
}

fn no_semicolon(line: &str) -> String {
    line.trim_end().strip_suffix(';').unwrap_or(line).to_owned()
}

fn hash_comment(line: &str) -> String {
    let starts_comment = |at: usize| {
        let is_first = line[..at].trim().is_empty();
        line[at..].starts_with("//")
            || line[at..].starts_with(';')
            || (is_first && line[at..].starts_with('%'))
    };
    match outside_quotes(line).find(|(at, _)| starts_comment(*at)) {
        Some((at, _)) if is_toml(&line[..at]) => {
            format!("{} # {}", line[..at].trim_end(), line[at..].trim_start_matches(['/', ';', '%', ' ']))
        }
        _ => line.to_owned(),
    }
}

fn equals_sign(line: &str) -> String {
    let is_key =
        |text: &str| !text.is_empty() && text.chars().all(|c| c.is_ascii_lowercase() || "_. ".contains(c));
    if let Some((key, value)) = line.split_once("==").or_else(|| line.split_once([':', '＝']))
        && is_key(key.trim())
    {
        return format!("{} = {}", key.trim(), value.trim());
    }
    match line.find(|c: char| c == '"' || c.is_ascii_digit()) {
        Some(at) if line[..at].ends_with(' ') && is_key(line[..at].trim()) => {
            format!("{} = {}", line[..at].trim(), &line[at..])
        }
        _ => line.to_owned(),
    }
}

fn joined_key(line: &str) -> String {
    match line.split_once('=') {
        Some((key, value)) if key.trim().contains(' ') && !key.contains(['"', '[', '#']) => {
            format!("{} ={value}", key.split_whitespace().collect::<Vec<_>>().join("_"))
        }
        _ => line.to_owned(),
    }
}

fn digits_around_point(line: &str) -> String {
    with_value(line, |value| {
        let is_unfinished = value.trim_start_matches(['-', '+']).starts_with('.') || value.ends_with('.');
        let number: f64 = value.parse().ok()?;
        if is_unfinished { Some(format!("{number:?}")) } else { None }
    })
}

fn decimal_point(line: &str) -> String {
    with_value(line, |value| {
        let (whole, fraction) = value.split_once(',')?;
        let number: f64 = format!("{whole}.{fraction}").parse().ok()?;
        Some(format!("{number:?}"))
    })
}

fn lower_case_flag(line: &str) -> String {
    with_value(line, |value| {
        let lower = value.to_lowercase();
        if lower == "true" || lower == "false" { Some(lower) } else { None }
    })
}

fn paired_quotes(line: &str) -> String {
    with_value(line, |value| {
        if value.starts_with(['[', '{']) || value.matches('"').count().is_multiple_of(2) {
            return None;
        }
        let inside = value.trim_matches(['"', '\'']);
        let ends_in_inch_mark = inside.ends_with(|c: char| c.is_ascii_digit())
            && (value.ends_with("\"\"") || !value.starts_with('"'));
        Some(if ends_in_inch_mark { format!("\"{inside} in\"") } else { format!("\"{inside}\"") })
    })
}

fn bracketed_list(line: &str) -> String {
    with_value(line, |value| {
        let is_closed = value.starts_with(['[', '(']) && value.ends_with([']', ')']);
        let is_bare_list = value.starts_with('"') && value.ends_with('"') && value.matches('"').count() > 2;
        if !is_closed && !is_bare_list {
            return None;
        }
        let inside = if is_closed { &value[1..value.len() - 1] } else { value };
        let items = inside.split([',', '"']).map(str::trim).filter(|item| !item.is_empty());
        let quoted: Vec<String> = items.map(|item| format!("\"{item}\"")).collect();
        Some(format!("[{}]", quoted.join(", ")))
    })
}

fn quoted_value(line: &str) -> String {
    with_value(line, |value| {
        if value.is_empty() || value.starts_with(['[', '{']) || is_toml(&format!("key = {value}")) {
            return None;
        }
        // The unit may stand after the closing quote.
        let words: Vec<&str> = value.split(['"', ' ']).filter(|word| !word.is_empty()).collect();
        Some(format!("\"{}\"", words.join(" ")))
    })
}

fn closed_header(line: &str) -> String {
    if !line.trim().starts_with('[') || line.contains('=') {
        return line.to_owned();
    }
    let line = line.trim();
    let name = line.trim_matches(['[', ']', ':', ' ']).replace(' ', "_");
    if line.starts_with("[[") { format!("[[{name}]]") } else { format!("[{name}]") }
}
