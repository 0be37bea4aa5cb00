//! Logs whose values follow labels, on one line or several: `Humidity: 45 %  Temp: 80.5 C`. They are written out as
//! tab-separated text with a column for each label, and keep their line numbers.

use std::collections::BTreeMap;

use super::heading::{Heading, Hint};
use super::rows::{lines, sample};
use super::terminal::unstamped;
use crate::parse::cell::Cell;
use crate::parse::{number, stamp, units};
use crate::{Role, RowFilter};

/// Lines whose times are closer than this, in seconds, were printed together.
const TOGETHER: f64 = 0.25;
const MOST_LABELS: usize = 64;
/// What may stand between one value and the next label.
const FILLERS: [char; 11] = [' ', '\t', ',', ';', '|', '/', '{', '}', '"', '\'', '>'];

pub(super) struct Log {
    pub text: String,
    /// One for each column.
    pub names: Vec<String>,
    pub preamble: Vec<String>,
    pub note: Option<String>,
}

#[derive(Clone, Copy)]
struct Entry<'a> {
    label: &'a str,
    value: &'a str,
    /// The value's unit, if it is a temperature's: one label may serve both °C and °F.
    scale: &'a str,
}

/// The log, if most of the lines with digits are labelled values. Words get a column only if a filter reads it.
pub(super) fn read(text: &str, filters: &[RowFilter]) -> Option<Log> {
    let mut reader = Reader::default();
    let (columns, is_timed) = columns(text, filters, &mut reader)?;
    let blank_time = if is_timed { Some("") } else { None };
    let names =
        blank_time.into_iter().chain(columns.iter().map(|column| column.label)).map(str::to_owned).collect();
    let mut log = Log { text: String::new(), names, preamble: Vec::new(), note: None };
    let is_temperature = |column: &Entry<'_>| {
        !column.scale.is_empty() || Heading::new(column.label).hint == Hint::Role(Role::Temperature)
    };
    let main = columns.iter().position(is_temperature);

    let mut row = Row { line: 0, written: 0, time: blank_time, cells: vec![""; columns.len()] };
    let mut entries = Vec::new();
    let mut began = None;
    let mut others = (0, 0);
    for (index, (line, ending)) in lines(text).enumerate() {
        let time = reader.line(line, &mut entries);
        let mut is_used = false;
        for entry in &entries {
            let same_label = |column: &Entry<'_>| column.label == entry.label;
            let exact = columns.iter().position(|column| same_label(column) && column.scale == entry.scale);
            let Some(column) = exact.or_else(|| columns.iter().position(same_label)) else { continue };
            let seconds = time.map(|(_, seconds)| seconds);
            let is_later =
                seconds.zip(began).is_some_and(|(now, then): (f64, f64)| (now - then).abs() > TOGETHER);
            if is_later || !row.cells[column].is_empty() {
                row.write(&mut log.text);
            }
            if row.is_empty() || main == Some(column) {
                row.line = index;
                began = seconds;
                if is_timed {
                    row.time = Some(time.map_or("", |(text, _)| text));
                }
            }
            (row.cells[column], is_used) = (entry.value, true);
        }
        if is_used && ending.is_empty() && row.line == index {
            // The last line may be cut off, which only a row with no ending shows.
            row.write(&mut log.text);
            log.text.truncate(log.text.trim_end().len());
        } else if !is_used && unstamped(line).map_or(line, |(_, sent)| sent).contains(char::is_alphanumeric) {
            if !log.text.is_empty() || !row.is_empty() {
                others = (others.0 + 1, if others.0 == 0 { index + 1 } else { others.1 });
            } else if log.preamble.len() < 200 {
                log.preamble.push(line.chars().take(500).collect());
            }
        }
    }
    row.write(&mut log.text);
    let (count, first) = others;
    if count > 0 {
        log.note = Some(format!("{count} line(s), from line {first}, hold no reading."));
    }
    Some(log)
}

/// The labels that come again and again, and whether the lines start with times.
fn columns<'a>(
    text: &'a str,
    filters: &[RowFilter],
    reader: &mut Reader<'a>,
) -> Option<(Vec<Entry<'a>>, bool)> {
    let mut seen = Vec::<(Entry<'a>, usize)>::new();
    let mut entries = Vec::new();
    let mut with_digits = 0;
    let mut labelled = 0;
    let mut timed = 0;
    let has_digits = |text: &str| text.contains(|c: char| c.is_ascii_digit());
    for line in sample(text) {
        let time = reader.line(line, &mut entries);
        with_digits += usize::from(has_digits(unstamped(line).map_or(line, |(_, sent)| sent)));
        let is_filtered =
            |label: &str| filters.iter().any(|filter| filter.column.as_typed().eq_ignore_ascii_case(label));
        entries.retain(|entry| has_digits(entry.value) || is_filtered(entry.label));
        let mut recurs = false;
        for entry in &entries {
            match seen.iter_mut().find(|(own, _)| (own.label, own.scale) == (entry.label, entry.scale)) {
                Some((_, count)) => (*count, recurs) = (*count + 1, true),
                None => seen.push((*entry, 1)),
            }
        }
        labelled += usize::from(recurs);
        timed += usize::from(recurs && time.is_some());
    }
    seen.retain(|(_, count)| *count > 2);
    // With no labels at all, only lines that take turns between two units need columns of their own.
    let is_needed = seen.iter().any(|(entry, _)| !entry.label.is_empty())
        || seen.iter().filter(|(_, count)| count * 5 > labelled * 2).count() > 1;
    if !is_needed || labelled * 2 <= with_digits || seen.len() > MOST_LABELS {
        return None;
    }
    Some((seen.into_iter().map(|(entry, _)| entry).collect(), timed * 2 > labelled))
}

/// The values that were printed together.
struct Row<'a> {
    /// The line that it is to stand on, from 0, and how many lines have been written.
    line: usize,
    written: usize,
    time: Option<&'a str>,
    cells: Vec<&'a str>,
}

impl Row<'_> {
    fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_empty())
    }

    fn write(&mut self, text: &mut String) {
        if self.is_empty() {
            return;
        }
        text.extend(std::iter::repeat_n('\n', self.line.saturating_sub(self.written)));
        for (column, cell) in self.time.iter().chain(&self.cells).enumerate() {
            text.extend([if column > 0 { "\t" } else { "" }, cell]);
        }
        text.push('\n');
        self.written = self.written.max(self.line) + 1;
        self.cells.fill("");
    }
}

#[derive(Default)]
struct Reader<'a> {
    /// Text seen after numbers: `None` if it is no unit, or else whether it is a temperature's.
    units: BTreeMap<&'a str, Option<bool>>,
}

impl<'a> Reader<'a> {
    /// Puts a line's values in `entries`, or none if it holds anything else, and gives its time, also in seconds.
    fn line(&mut self, line: &'a str, entries: &mut Vec<Entry<'a>>) -> Option<(&'a str, f64)> {
        let leading = || {
            let stamped =
                |end: usize| Some(((&line[..end], stamp::parse(&line[..end])?.seconds), &line[end..]));
            word_ends(line).filter(|&end| line[..end].contains(':')).filter_map(stamped).last()
        };
        let (time, rest) =
            unstamped(line).or_else(leading).map_or((None, line), |(time, rest)| (Some(time), rest));
        entries.clear();
        if self.entries(rest, entries).is_none() {
            entries.clear();
        }
        time
    }

    fn entries(&mut self, mut rest: &'a str, entries: &mut Vec<Entry<'a>>) -> Option<()> {
        while entries.len() < MOST_LABELS {
            rest = rest.trim_start_matches(FILLERS);
            if rest.is_empty() {
                return Some(());
            }
            let (mut value, mut scale) =
                if rest.starts_with(char::is_alphabetic) { ("", "") } else { self.value(rest) };
            let mut label = entries.last().map_or("", |entry| entry.label);
            if scale.is_empty() {
                let marked = rest.split_once([':', '=']).or_else(|| rest.split_once(" is "));
                let Some((before, after)) = marked else {
                    return if rest.contains(|c: char| c.is_ascii_digit()) { None } else { Some(()) };
                };
                label = before.trim_start_matches(['-', ' ']).trim_end_matches(FILLERS);
                if !is_label(label, after) {
                    return None;
                }
                rest = after.trim_start_matches([' ', '\t', '"', '\'']);
                (value, scale) = self.value(rest);
            }
            if !value.is_empty() {
                entries.push(Entry { label, value, scale });
            }
            rest = &rest[value.len()..];
        }
        None
    }

    /// The first word, with those after it that finish its unit or its date, and the unit if it is a temperature's.
    fn value(&mut self, text: &'a str) -> (&'a str, &'a str) {
        let mut ends = word_ends(text).peekable();
        let mut found = (&text[..ends.peek().copied().unwrap_or(0)], "");
        let is_moment =
            matches!(number::leading(found.0), Some((_, rest)) if rest.starts_with([':', '-', '/', '.']));
        for end in ends {
            let value = &text[..end];
            if is_moment {
                found.0 = if matches!(Cell::of(value), Cell::Stamp(_)) { value } else { found.0 };
            } else if let Some((_, unit)) = number::leading(value).map(|(number, unit)| (number, unit.trim()))
                && !unit.is_empty()
                && !text[end..].trim_start().starts_with([':', '='])
                && let Some(is_temperature) = self.unit(unit)
            {
                found = (value, if is_temperature { unit } else { "" });
            }
        }
        found
    }

    fn unit(&mut self, text: &'a str) -> Option<bool> {
        if self.units.len() > 1024 {
            self.units.clear();
        }
        *self.units.entry(text).or_insert_with(|| {
            units::parse(text).map(|_| Role::measured_in(text).is_some_and(Role::is_temperature))
        })
    }
}

/// Whether this is a name, or a sensor's number, and no part of a row of values.
fn is_label(label: &str, after: &str) -> bool {
    let bytes = label.as_bytes();
    let has_value = bytes.windows(3).any(|run| matches!(run, [b'0'..=b'9', b'.', b'0'..=b'9']));
    let is_clock = bytes.last().is_some_and(u8::is_ascii_digit)
        && label.contains(' ')
        && after.starts_with(|c: char| c.is_ascii_digit());
    let is_numbered = label.parse::<u8>().is_ok() && after.starts_with(' ');
    let is_name = label.starts_with(char::is_alphabetic) && !label.contains([',', ';', '\t']);
    is_numbered || is_name && label.len() <= 80 && !has_value && !is_clock
}

/// Where each of the first three words ends, as far as single spaces part them. A comma between digits parts nothing.
fn word_ends(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let is_digit = |at: usize| bytes.get(at).is_some_and(u8::is_ascii_digit);
    let ends = move |&at: &usize| match bytes.get(at) {
        Some(b',') => !(is_digit(at.wrapping_sub(1)) && is_digit(at + 1)),
        byte => matches!(byte, None | Some(b' ' | b'\t' | b';' | b'|' | b'}' | b'"')),
    };
    let word = move |from: usize| (from..=bytes.len()).find(ends).filter(|end| *end > from);
    std::iter::successors(
        word(0),
        move |&end| if bytes.get(end) == Some(&b' ') { word(end + 1) } else { None },
    )
    .take(3)
}
