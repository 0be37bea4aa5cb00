//! The column that a name or a number means.

use super::ambiguous;
use crate::table::heading::Heading;
use crate::{Choice, Error, Result, Role, Table};

/// The column with this number or name. The closest kind of match wins, so `t` and `T` stay apart.
pub(crate) fn named(table: &Table, role: Role, choice: &Choice) -> Result<usize> {
    let all = 0..table.headings.len();
    if let Choice::Number(number) = choice
        && all.contains(&number.wrapping_sub(1))
    {
        return Ok(number - 1);
    }
    let name = choice.as_typed().trim().to_owned();
    let matches: Vec<Option<Match>> =
        table.headings.iter().map(|heading| compare(heading, &name, role)).collect();
    let Some(closest) = matches.iter().flatten().min() else {
        return Err(Error::NoSuchColumn { role, asked: choice.to_string(), columns: table.labels(all) });
    };
    let found: Vec<usize> = all.filter(|&column| matches[column] == Some(*closest)).collect();
    match found[..] {
        [column] => Ok(column),
        _ => Err(ambiguous(table, role, found)),
    }
}

/// The ways in which a name can fit a heading, from the closest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Match {
    Exact,
    ExactAlias,
    /// But for letter case and punctuation.
    Loose,
    LooseAlias,
    /// But for the run's name in front.
    WithoutRun,
    /// But for the spelling of the unit.
    SameUnit,
}

fn compare(heading: &Heading, name: &str, role: Role) -> Option<Match> {
    if name.is_empty() {
        return None;
    }
    let asked = loose(name);
    let is_like = |text: &str| !asked.is_empty() && loose(text) == asked;
    if heading.header == name || heading.name == name {
        Some(Match::Exact)
    } else if heading.aliases.iter().any(|alias| alias == name) {
        Some(Match::ExactAlias)
    } else if is_like(&heading.header) || is_like(&heading.name) {
        Some(Match::Loose)
    } else if heading.aliases.iter().any(|alias| is_like(alias)) {
        Some(Match::LooseAlias)
    } else if heading.name.rsplit(':').next().is_some_and(is_like) {
        Some(Match::WithoutRun)
    } else if has_same_name_and_unit(heading, &Heading::new(name), role) {
        Some(Match::SameUnit)
    } else {
        None
    }
}

fn has_same_name_and_unit(heading: &Heading, asked: &Heading, role: Role) -> bool {
    let symbol = |heading: &Heading| Some(role.scale(heading.unit.as_deref()?)?.symbol);
    loose(&heading.name) == loose(&asked.name) && symbol(asked).is_some() && symbol(heading) == symbol(asked)
}

fn loose(text: &str) -> String {
    text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}
