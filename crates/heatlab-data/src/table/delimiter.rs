//! Which character parts the cells.

use super::rows::{sample, split};
use crate::Delimiter::{self, Comma, Pipe, Semicolon, Space, Tab};
use crate::parse::cell::{Cell, unlabelled};

/// In order of preference. A line with no tab in it, split at tabs, stands for a single column.
const CANDIDATES: [(Delimiter, &[char]); 6] =
    [(Tab, &['\t']), (Semicolon, &[';']), (Pipe, &['|']), (Comma, &[',']), (Tab, &[]), (Space, &[' ', '\t'])];

/// Each line votes for the delimiter that leaves the largest share of its digits in cells that can be read.
pub(super) fn detect(text: &str) -> Delimiter {
    let lines = sample(text);
    // Excel's own way to state it.
    let stated = lines.first().and_then(|line| line.trim_matches('"').strip_prefix("sep=")?.parse().ok());
    stated.unwrap_or_else(|| {
        let mut votes = [0; CANDIDATES.len()];
        let step = lines.len().div_ceil(48).max(1);
        for (candidate, values) in lines.iter().rev().step_by(step).filter_map(|line| vote(line)) {
            votes[candidate] += if values > 1 { 8 } else { 1 };
        }
        (0..votes.len())
            .rev()
            .max_by_key(|&candidate| votes[candidate])
            .map_or(Tab, |best| CANDIDATES[best].0)
    })
}

/// Whether `cells` are a whole row of values that another delimiter parts, as where two files were pasted together.
pub(crate) fn is_parted_otherwise(cells: &[&str]) -> bool {
    let [line, rest @ ..] = cells else { return false };
    if !line.starts_with(|c: char| c.is_ascii_digit())
        || rest.iter().any(|cell| !cell.is_empty())
        || Cell::of(line) != Cell::Text
    {
        return false;
    }
    let Some((candidate, values)) = vote(line) else { return false };
    // Most cells must be values, or a sentence with two numbers in it would pass.
    values > 1 && values * 2 > split(line, CANDIDATES[candidate].0).len()
}

/// The best candidate for one line, and how many values it finds there.
fn vote(line: &str) -> Option<(usize, usize)> {
    let mut best = None;
    let mut best_score = (0, false);
    for (candidate, (delimiter, marks)) in CANDIDATES.iter().enumerate() {
        let cells = split(line, *delimiter);
        if marks.is_empty() != (cells.len() == 1) {
            continue;
        }
        let with_digits = || cells.iter().filter(|cell| cell.contains(|c: char| c.is_ascii_digit()));
        // `1 166,5` is two numbers with a decimal comma, not a thousand and a 5.
        let is_value = |cell: &str| match Cell::of(cell) {
            Cell::Number(_, "") if *delimiter == Comma => !unlabelled(cell).1.contains(' '),
            other => other.is_value(),
        };
        let values = with_digits().filter(|cell| is_value(cell)).count();
        let score = (1000 * values / with_digits().count().max(1), values > 1);
        if score > best_score {
            best = Some((candidate, values));
            best_score = score;
        }
        if score == (1000, true) {
            break;
        }
    }
    best
}

/// Undoes what a spreadsheet does to a CSV file that it opened as one column: quotes around each whole line.
pub(super) fn unwrap_lines(text: String) -> String {
    fn inside(line: &str) -> Option<String> {
        let inner = line.strip_prefix('"')?.strip_suffix('"')?;
        (!inner.replace("\"\"", "").contains('"')).then(|| inner.replace("\"\"", "\""))
    }
    let lines = sample(&text);
    let holds_row = |row: &String| vote(row).is_some_and(|(_, values)| values > 1);
    let wrapped: Vec<String> = lines.iter().filter_map(|line| inside(line)).filter(holds_row).collect();
    // A column of quoted numbers with decimal commas looks the same, but then every line is one value.
    if wrapped.len() * 2 <= lines.len() || wrapped.iter().all(|row| Cell::of(row).is_value()) {
        return text;
    }
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive(['\n', '\r']) {
        let content = line.trim_end_matches(['\n', '\r']);
        plain.push_str(inside(content).as_deref().unwrap_or(content));
        plain.push_str(&line[content.len()..]);
    }
    plain
}
