//! Which of the lines above the rows name the columns, and what else gives a column its name or unit.

use super::align::{align, close_gaps};
use super::from_cells::from_cells;
use super::heading::{Heading, Hint, tidy};
use super::layout::{Layout, Line};
use super::preamble;
use super::profile::Profile;
use super::rows::is_comment;
use crate::parse::{among, units};
use crate::{Delimiter, Error, ReadOptions, Result, Role};

#[derive(Default)]
pub(super) struct Header {
    pub line: Option<usize>,
    /// How many cells the line of names has.
    pub width: usize,
    /// One for each column.
    pub headings: Vec<Heading>,
    /// Those beyond the last column that any row reaches.
    pub over_nothing: Vec<Heading>,
    pub preamble: Vec<String>,
}

pub(super) fn read(
    layout: &Layout<'_>,
    delimiter: Delimiter,
    profiles: &[Profile],
    width: usize,
    options: &ReadOptions,
) -> Result<Header> {
    let above = &layout.above;
    let cells_of = |line: &Line<'_>| match delimiter {
        Delimiter::Space => align(line, profiles, width),
        _ => Some(close_gaps(line, profiles)),
    };
    let found = match options.header_line {
        Some(0) => None,
        Some(number) => Some(above.iter().position(|line| line.number == number).ok_or_else(|| {
            Error::option("header_line", number, "the line that names the columns, or 0 for none")
        })?),
        None => names_line(layout),
    };
    let named = found.and_then(|at| {
        let stated = || options.header_line.map(|_| above[at].cells.iter().map(|cell| tidy(cell)).collect());
        Some((at, cells_of(&above[at]).or_else(stated)?))
    });

    let mut header = Header::default();
    let mut used = 0..0;
    if let Some((at, names)) = named {
        let filled = profiles.iter().take(width).rposition(Profile::has_values).map_or(0, |last| last + 1);
        let split_numbers =
            delimiter == Delimiter::Comma && profiles[..filled].last().is_some_and(Profile::is_whole);
        let row_names = filled == names.len() + 1 && profiles[0].counts_rows();
        if filled > names.len() && (split_numbers || row_names) && options.header_line.is_none() {
            return Err(Error::HeaderMismatch { line: above[at].number, names: names.len(), cells: filled });
        }
        header.line = Some(above[at].number);
        header.width = names.len();
        header.headings = names.iter().map(|name| Heading::new(name)).collect();
        used = at..at + 1;
        for line in above[at + 1..].iter().take_while(|line| line.could_be_header || is_units(line, layout)) {
            // Beside a known unit, an unknown word is a unit too.
            let is_units = is_units(line, layout)
                || line.cells.iter().any(|cell| Role::measured_in(cell).is_some_and(Role::is_temperature));
            if is_units || !is_comment(line.text) {
                let below = cells_of(line).unwrap_or_default();
                header
                    .headings
                    .iter_mut()
                    .zip(below)
                    .for_each(|(heading, cell)| extend(heading, &cell, is_units));
            }
            used.end += 1;
        }
        if is_units(&above[at], layout) {
            header.headings.iter_mut().zip(&names).for_each(|(heading, cell)| offer(heading, cell));
        }
        if let Some(groups) = at.checked_sub(1).and_then(|upper| cells_of(&above[upper]))
            && groups.iter().filter(|group| !group.is_empty()).count() > 1
            && (1..names.len().min(64)).any(|i| !names[i].is_empty() && names[..i].contains(&names[i]))
        {
            group(&mut header.headings, &groups);
            used.start -= 1;
        }
    }
    if header.headings.len() > profiles.len() {
        header.over_nothing = header.headings.split_off(profiles.len());
    }
    header.headings.resize_with(profiles.len(), Heading::default);
    from_cells(&mut header.headings, profiles);
    for (_, line) in above.iter().enumerate().filter(|(at, _)| !used.contains(at)) {
        preamble::offer_units(&mut header.headings, line);
        header.preamble.push(line.text.chars().take(500).collect());
    }
    Ok(header)
}

/// The headings of a log whose values follow labels.
pub(super) fn from_labels(labels: &[String], profiles: &[Profile]) -> Vec<Heading> {
    let mut headings: Vec<Heading> = labels.iter().map(|label| Heading::new(label)).collect();
    headings.resize_with(profiles.len(), Heading::default);
    from_cells(&mut headings, profiles);
    headings
}

/// Whether rows such as `80,5` under the one name "Temperature" have been split at their decimal marks.
pub(super) fn is_one_column_with_decimal_commas(
    layout: &Layout<'_>,
    delimiter: Delimiter,
    columns: &[Profile],
) -> bool {
    let names_one_temperature = |line: &Line<'_>| {
        line.cells.len() == 1 && Heading::new(line.text).hint == Hint::Role(Role::Temperature)
    };
    delimiter == Delimiter::Comma
        && matches!(columns, [whole, fraction] if whole.is_whole() && fraction.is_whole() && !whole.rises())
        && layout.above.last().is_some_and(names_one_temperature)
}

/// The index of the line of names: the lowest that could be it, unless one just above is plainly better.
fn names_line(layout: &Layout<'_>) -> Option<usize> {
    let above = &layout.above;
    let nearby =
        || (above.len().saturating_sub(5)..above.len()).rev().filter(|&at| above[at].could_be_header);
    let mut best = nearby().next()?;
    // With other lines between it and the rows, it is more likely a line of the preamble.
    let is_last = above[best + 1..].iter().all(|line| is_units(line, layout) || is_comment(line.text));
    if !is_last && above[best].known_names() < 2 {
        return None;
    }
    for at in nearby().skip(1) {
        let lower = &above[best];
        let upper = &above[at];
        let covers = layout
            .usual_columns()
            .skip(1)
            .all(|column| upper.cells.get(column).is_some_and(|c| !c.is_empty()));
        let under_names = at + 1 == best && covers && is_units(lower, layout);
        let remark =
            is_comment(lower.text) && !is_comment(upper.text) && lower.known_names() < upper.known_names();
        if under_names || remark || covers && upper.known_names() > 1 && lower.known_names() == 0 {
            best = at;
        }
    }
    Some(best)
}

fn unbracketed(cell: &str) -> &str {
    let inside = cell.strip_prefix(['(', '[']).and_then(|rest| rest.strip_suffix([')', ']']));
    inside.unwrap_or(cell).trim()
}

/// Whether a line has units under the names.
fn is_units(line: &Line<'_>, layout: &Layout<'_>) -> bool {
    // TS and RN are Campbell Scientific's "units" for its timestamp and record number.
    if line.cells.starts_with(&["TS", "RN"]) {
        return true;
    }
    let skip = usize::from(line.cells.first() == Some(&"#") && line.text.starts_with("# "));
    let cells: Vec<String> =
        layout.usual_columns().filter_map(|at| line.cells.get(at + skip)).map(|c| tidy(c)).collect();
    let is_unit = |cell: &String| units::parse(unbracketed(cell)).is_some() || is_time_pattern(cell);
    let is_neutral =
        |cell: &String| cell.is_empty() || unbracketed(cell) != cell || among(cell, "- # TS RN unit units");
    let units = cells.iter().filter(|cell| is_unit(cell)).count();
    let words = cells.iter().filter(|cell| !is_unit(cell) && !is_neutral(cell)).count();
    let letters = cells.iter().all(|cell| cell.len() == 1);
    units > 0 && words == 0 || units > 2 * words && !letters
}

fn is_time_pattern(cell: &str) -> bool {
    let cell = cell.to_lowercase();
    ["h:m", "m:s", "min:s", "yy"].iter().any(|pattern| cell.contains(pattern))
}

pub(super) fn offer(heading: &mut Heading, cell: &str) {
    if units::parse(unbracketed(cell)).is_some() {
        heading.offer_unit(unbracketed(cell));
    }
}

/// Adds what a lower header row has under a name.
fn extend(heading: &mut Heading, cell: &str, is_units: bool) {
    if cell.is_empty() || among(cell, "- # TS RN unit units unitless") {
        return;
    }
    let is_unit = is_units || cell.len() > 1 && units::parse(unbracketed(cell)).is_some();
    let joined = if is_unit {
        format!("{} ({})", heading.header, unbracketed(cell))
    } else {
        format!("{} {cell}", heading.header)
    };
    let upper = std::mem::replace(heading, Heading::new(&joined));
    heading.aliases = upper.aliases;
    heading.aliases.extend([upper.header, upper.name]);
    if !is_unit {
        heading.aliases.push(cell.to_owned());
    }
}

/// Puts the name of each run in front of its columns' names. A merged cell has its name in the first column only.
fn group(headings: &mut [Heading], groups: &[String]) {
    let mut current = "";
    for (column, heading) in headings.iter_mut().enumerate() {
        current = groups.get(column).filter(|group| !group.is_empty()).map_or(current, String::as_str);
        if !current.is_empty() && !heading.header.is_empty() {
            heading.aliases.extend([
                format!("{current}: {}", heading.name),
                heading.header.clone(),
                current.to_owned(),
            ]);
            heading.header = format!("{current}: {}", heading.header);
            Heading::new(current).unit.inspect(|unit| heading.offer_unit(unit));
        }
    }
}
