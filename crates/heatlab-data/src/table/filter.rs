//! Keeps the rows that have a stated value in a stated column. The others become empty lines, so that lines keep their
//! numbers, and the layout and the units are then judged from the kept rows alone.

use super::heading::Heading;
use super::rows::{Rows, is_comment};
use crate::description::label;
use crate::parse::cell::{Cell, unlabelled};
use crate::parse::number;
use crate::{Choice, Delimiter, Error, Result, RowFilter};

/// How far down the header is looked for.
const HEADER_LINES: usize = 250;
/// How many of a column's values an error lists.
pub(crate) const MOST_VALUES: usize = 32;

/// `text` with only the rows that `filter` keeps. `names` are the columns' names, if the text has no header.
pub(super) fn apply(
    text: &str,
    delimiter: Delimiter,
    filter: &RowFilter,
    names: &[String],
) -> Result<String> {
    let (header_line, column) = find_column(text, delimiter, &filter.column, names)?;
    let mut kept = String::new();
    let mut others: Vec<String> = Vec::new();
    let mut matches = 0;
    let mut rows = Rows::new(text, delimiter, 0);
    let mut cells = Vec::new();
    let mut has_begun = false;
    loop {
        let start = rows.position().0;
        let Some(line) = rows.read(&mut cells) else { break };
        let end = rows.position().0;
        let cell = match cells.get(column) {
            Some(cell) if !is_comment(cells[0]) => Some(*cell),
            _ => None,
        };
        let is_match = line > header_line && cell.is_some_and(|cell| is_same(cell, &filter.value));
        has_begun = has_begun || is_match || (line > header_line && cell.is_some() && is_row(&cells));
        matches += usize::from(is_match);
        if is_match || !has_begun {
            kept.push_str(&text[start..end]);
            continue;
        }
        kept.extend(text[start..end].matches(['\r', '\n']));
        if let Some(cell) = cell
            && matches == 0
            && others.len() < MOST_VALUES
            && !cell.is_empty()
            && !others.iter().any(|other| other == cell)
        {
            others.push(cell.to_owned());
        }
    }
    if matches == 0 {
        return Err(Error::NoSuchValue {
            column: filter.column.as_typed(),
            asked: filter.value.clone(),
            values: others,
        });
    }
    Ok(kept)
}

fn is_row(cells: &[&str]) -> bool {
    cells.iter().any(|cell| Cell::of(cell).is_value())
}

/// Whether two cells are the same word in any letter case, or the same number.
fn is_same(cell: &str, wanted: &str) -> bool {
    if cell.eq_ignore_ascii_case(wanted) || unlabelled(cell).1 == wanted {
        return true;
    }
    if !cell.is_ascii() {
        return cell.to_lowercase() == wanted.to_lowercase();
    }
    // A long serial number has more digits than an f64 keeps.
    match (number::leading(wanted), cell.len() < 16) {
        (Some((wanted, "")), true) => {
            matches!(number::leading(cell), Some((own, "")) if own.value == wanted.value)
        }
        _ => false,
    }
}

/// The line of the header, or 0 if it is not known, and the column's index.
fn find_column(
    text: &str,
    delimiter: Delimiter,
    choice: &Choice,
    names: &[String],
) -> Result<(usize, usize)> {
    let position = |cells: &[&str]| match choice {
        Choice::Name(name) => cells.iter().position(|cell| is_named(cell, name.trim())),
        Choice::Number(_) => None,
    };
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    if let Some(column) = position(&names) {
        return Ok((0, column));
    }
    let mut rows = Rows::new(text, delimiter, 0);
    let mut cells = Vec::new();
    let mut header = names;
    let mut widest = 0;
    let mut found: Option<(usize, usize, usize)> = None;
    while let Some(line) = rows.read(&mut cells).filter(|line| *line <= HEADER_LINES) {
        widest = widest.max(cells.len());
        if is_row(&cells) {
            continue;
        }
        // A line of the preamble may have the same word, as in "Sensor, PT100". The header is the wider.
        if let Some(column) = position(&cells)
            && found.is_none_or(|(_, _, width)| cells.len() > width)
        {
            found = Some((line, column, cells.len()));
        }
        if cells.len() > header.len() {
            header.clone_from(&cells);
        }
    }
    match (choice, found) {
        (_, Some((line, column, _))) => Ok((line, column)),
        (Choice::Number(number), _) if (1..=widest).contains(number) => Ok((0, number - 1)),
        _ => {
            let name =
                |column: usize| header.get(column).map(|cell| Heading::new(cell).header).unwrap_or_default();
            let columns = (0..widest).map(|column| label(column + 1, &name(column))).collect();
            Err(Error::NoSuchFilterColumn { asked: choice.to_string(), columns })
        }
    }
}

fn is_named(cell: &str, name: &str) -> bool {
    let heading = Heading::new(cell);
    let name = name.to_lowercase();
    !name.is_empty() && (heading.header.to_lowercase() == name || heading.name.to_lowercase() == name)
}
