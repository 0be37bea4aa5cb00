//! A table typed along rows, with each quantity's name at the start of its row.

use super::delimiter;
use super::heading::{Heading, Hint};
use super::rows::{is_comment, lines, split};
use crate::parse::cell::Cell;
use crate::parse::units;
use crate::{Delimiter, Role};

/// A file with more lines than this has its readings down the page.
const MOST_LINES: usize = 64;
/// Unless its name says so, only this many times in equal steps show that a row is the time.
const FEWEST_UNNAMED: usize = 8;

pub(super) const NOTE: &str = "The table is typed along its rows, so its columns are counted as lines.";

/// One quantity.
struct Series<'a> {
    name: String,
    cells: Vec<&'a str>,
}

pub(super) struct Turned {
    /// The table the usual way round, with tabs between its cells.
    pub text: String,
    /// What parted the cells in the file.
    pub delimiter: Delimiter,
    pub other_lines: Vec<String>,
}

pub(super) fn turn(text: &str, stated: Option<Delimiter>) -> Option<Turned> {
    let filled: Vec<&str> = lines(text)
        .map(|(line, _)| line)
        .filter(|line| line.contains(char::is_alphanumeric))
        .take(MOST_LINES + 1)
        .collect();
    if filled.len() > MOST_LINES {
        return None;
    }
    let delimiter = stated.unwrap_or_else(|| delimiter::detect(text));
    let parsed: Vec<Option<Series<'_>>> = filled.iter().map(|line| Series::of(line, delimiter)).collect();
    let longest = parsed.iter().flatten().map(|series| series.cells.len()).max()?;
    let mut table = Vec::new();
    let mut others = Vec::new();
    for (line, series) in filled.iter().zip(parsed) {
        match series {
            // A line such as "Mass, 6.51" is a note.
            Some(series) if series.cells.len() * 2 > longest => table.push(series),
            _ => others.push(line.chars().take(500).collect()),
        }
    }
    let is_bare = others.is_empty() && table.iter().all(|series| series.name.is_empty());
    let runs_along_rows = if is_bare { starts_with_times(&table) } else { is_named_table(&table) };
    if !runs_along_rows {
        return None;
    }

    let names: Vec<&str> = table.iter().map(|series| series.name.as_str()).collect();
    let mut turned = if names[0].is_empty() { String::new() } else { names.join("\t") + "\n" };
    for reading in 0..longest {
        let row: Vec<&str> =
            table.iter().map(|series| series.cells.get(reading).copied().unwrap_or("")).collect();
        turned.push_str(&row.join("\t"));
        turned.push('\n');
    }
    Some(Turned { text: turned, delimiter, other_lines: others })
}

/// Whether every row has a name of its own, and the names are those of a time and its readings, or of two quantities.
fn is_named_table(table: &[Series<'_>]) -> bool {
    let is_own =
        |at: usize| !table[at].name.is_empty() && table[..at].iter().all(|s| s.name != table[at].name);
    if table.len() < 2 || !(0..table.len()).all(is_own) {
        return false;
    }
    let hints: Vec<Hint> = table.iter().map(|series| Heading::new(&series.name).hint).collect();
    let has_time =
        table.iter().zip(&hints).any(|(series, hint)| *hint == Hint::Role(Role::Time) && series.rises());
    let mut roles = hints.iter().filter(|hint| matches!(hint, Hint::Role(role) if *role != Role::Time));
    let first_role = roles.next();
    has_time || starts_with_times(table) || roles.any(|role| Some(role) != first_role)
}

/// Whether there are a few long rows, of which the first rises in equal steps.
fn starts_with_times(table: &[Series<'_>]) -> bool {
    let [times, _, ..] = table else { return false };
    let times = times.values();
    let step = |at: usize| times[at + 1] - times[at];
    times.len() >= FEWEST_UNNAMED.max(2 * table.len())
        && (0..times.len() - 1).all(|at| (step(at) - step(0)).abs() < 0.1 * step(0))
}

impl<'a> Series<'a> {
    /// A line that has words, or none, and then nothing but values.
    fn of(line: &'a str, delimiter: Delimiter) -> Option<Self> {
        let mut cells = split(line, delimiter);
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        if is_comment(cells.first()?) {
            return None;
        }
        let last_word = cells.iter().take(4).rposition(|cell| Cell::of(cell) == Cell::Text);
        let first_value = match last_word {
            Some(last) => last + 1,
            None => cells.iter().position(|cell| !cell.is_empty())?,
        };
        let values = cells.split_off(first_value);
        let count = values.iter().filter(|cell| Cell::of(cell).is_value()).count();
        // In a row of the usual kind, a date or a number may come before a word.
        if count < 2
            || count * 2 < values.len()
            || cells.first().is_some_and(|cell| Cell::of(cell).is_value())
        {
            return None;
        }
        Some(Self { name: name(&cells), cells: values })
    }

    fn values(&self) -> Vec<f64> {
        let value = |cell: &&str| match Cell::of(cell) {
            Cell::Number(number, _) => Some(number.value),
            Cell::Stamp(stamp) => Some(stamp.seconds),
            _ => None,
        };
        self.cells.iter().filter_map(value).collect()
    }

    /// Whether it rises, but for a slip or two.
    fn rises(&self) -> bool {
        let values = self.values();
        let rises = values.windows(2).filter(|pair| pair[1] > pair[0]).count();
        values.len() > 2 && rises * 4 >= (values.len() - 1) * 3
    }
}

/// One name from the cells before the values, of which the last may be a unit.
fn name(cells: &[&str]) -> String {
    let words: Vec<&str> =
        cells.iter().map(|cell| cell.trim_end_matches(':')).filter(|cell| !cell.is_empty()).collect();
    let name = match words.split_last() {
        Some((unit, name @ [_, ..])) if !unit.starts_with('(') && units::parse(unit).is_some() => {
            format!("{} ({unit})", name.join(" "))
        }
        _ => words.join(" "),
    };
    name.replace('\t', " ")
}
