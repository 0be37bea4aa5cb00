//! Matches names to columns where the header is not parted as the rows are.

use super::heading::{Heading, Hint, tidy};
use super::layout::Line;
use super::profile::Profile;
use crate::parse::{among, units};

/// A line's cells. Where doubled delimiters line up the rows but not the names, or the reverse, the names are moved
/// to the columns that are filled.
pub(super) fn close_gaps(line: &Line<'_>, profiles: &[Profile]) -> Vec<String> {
    let cells: Vec<String> = line.cells.iter().map(|cell| tidy(cell)).collect();
    let names = || cells.iter().filter(|cell| !cell.is_empty());
    let first_is_named = cells.first().is_some_and(|cell| !cell.is_empty()) || profiles[0].is_empty();
    if !line.text.contains('\t')
        || !first_is_named
        || names().count() != profiles.iter().filter(|p| !p.is_empty()).count()
    {
        return cells;
    }
    let mut names = names();
    profiles
        .iter()
        .map(|profile| if profile.is_empty() { None } else { names.next().cloned() }.unwrap_or_default())
        .collect()
}

/// One name for each column, from a line in which spaces part both the names and the words in them.
pub(super) fn align(line: &Line<'_>, profiles: &[Profile], width: usize) -> Option<Vec<String>> {
    let text = line.text.trim_start_matches(['#', '%', '/']);
    let words = || line.cells.iter().map(|cell| tidy(cell));
    let uncommented = || words().filter(|word| !among(word, "# % //"));
    let wide = text.split('\t').flat_map(|part| part.split("  ")).map(tidy).filter(|name| !name.is_empty());
    let joined = |rule: fn(&str, &str) -> bool| {
        let mut names: Vec<String> = Vec::new();
        for word in uncommented() {
            match names.last_mut() {
                Some(name) if name.len() < 200 && (is_bound(name, &word) || rule(name, &word)) => {
                    *name = format!("{name} {word}");
                }
                _ => names.push(word),
            }
        }
        names
    };
    let mut ways = vec![
        wide.collect(),
        joined(|_, _| false),
        joined(completes),
        joined(|name, _| !name.ends_with([')', ']'])),
    ];
    if line.cells.first() == Some(&"#") {
        ways.push([&["#".to_owned()], &ways[1][..]].concat());
    }
    if let Some(names) = ways.iter().find(|names| names.len() == width) {
        return Some(names.clone());
    }
    // One name may stand over both a date and a time.
    let date = profiles.iter().position(Profile::is_date_only).filter(|date| date + 1 < width)?;
    let mut names = ways.into_iter().find(|names| names.len() + 1 == width)?;
    names.insert(date, String::new());
    Some(names)
}

/// Whether brackets or a slash tie a word to the name before it.
fn is_bound(name: &str, word: &str) -> bool {
    name.matches(['(', '[']).count() > name.matches([')', ']']).count()
        || name.ends_with('/')
        || word.starts_with(['(', '[', '/', '°'])
}

/// Whether a word finishes the name before it: `time min`, `Probe 2`, `Water temp`.
fn completes(name: &str, word: &str) -> bool {
    units::parse(word).is_some()
        || word.parse::<u8>().is_ok()
        || among(word, "time temp temperature") && Heading::new(name).hint == Hint::Unknown
}
