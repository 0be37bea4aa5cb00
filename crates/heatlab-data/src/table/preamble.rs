//! Units that the lines above a table state: `Y_Unit_Label  Deg F`, `Model:X1 Unit:F`, `Time in minutes`.

use super::heading::{Heading, Hint};
use super::layout::Line;
use super::vocabulary::{could_name_sensor, hint_of_name, words};
use crate::Role;
use crate::parse::among;

const SEPARATORS: [char; 6] = ['\t', ',', ';', ':', '=', '：'];
/// A preamble's line with more parts than this is a row of something else.
const MOST_PARTS: usize = 64;

/// Gives the units that `line` states to the columns that have none.
pub(super) fn offer_units(headings: &mut [Heading], line: &Line<'_>) {
    offer_from_phrases(headings, line.text);
    let parts: Vec<&str> = line.text.split(SEPARATORS).map(|part| part.trim().trim_matches('"')).collect();
    let stated = parts.iter().skip(1).filter(|part| !part.is_empty()).count();
    let has_more_keys =
        parts.iter().skip(1).any(|part| is_unit_key(part)) || line.text.matches(':').count() > 1;
    if is_unit_key(parts[0]) && stated > 1 && line.cells.len() > 2 && !has_more_keys {
        offer_to_each(headings, &parts);
        return;
    }
    for (at, key) in parts.iter().enumerate().take(MOST_PARTS) {
        if is_unit_key(key) {
            offer_after_key(headings, key, &parts[at + 1..]);
        }
    }
    if let Some(unit) = scale_of_temperatures(line.text) {
        offer_after_key(headings, "", &[unit]);
    }
}

/// Whether text is such as "Unit", "Time units" or "Temperature scale".
pub(crate) fn is_unit_key(text: &str) -> bool {
    let lower = text.to_lowercase();
    let is_scale = words(text).last().is_some_and(|word| word == "scale")
        && (among(text, "scale") || hint_of_name(text) == Hint::Role(Role::Temperature));
    is_scale || ["unit", "einheit", "unidad", "单位", "単位"].iter().any(|word| lower.contains(word))
}

/// The unit that ends a line which says nothing else: `All temperatures are in °F`, `Temperature: °F`, `Unit (F)`.
fn scale_of_temperatures(text: &str) -> Option<&str> {
    const SUBJECTS: &str = "temp temps temperature temperatures readings values unit units uom";
    const FILLERS: &str = "all are is in given measured recorded deg degree degrees note";
    let is_gap = |c: char| SEPARATORS.contains(&c) || " #().[]\"".contains(c);
    let words: Vec<&str> = text.split(is_gap).filter(|word| !word.is_empty()).take(MOST_PARTS).collect();
    let (unit, before) = words.split_last()?;
    let is_statement = before.iter().any(|word| among(word, SUBJECTS))
        && before.iter().all(|word| among(word, SUBJECTS) || among(word, FILLERS));
    // A lone K is as likely the thermocouple's type.
    if is_statement && *unit != "K" && Role::measured_in(unit) == Some(Role::Temperature) {
        Some(unit)
    } else {
        None
    }
}

/// `Time in minutes`.
fn offer_from_phrases(headings: &mut [Heading], text: &str) {
    for phrase in text.split(['\t', ',', ';']).take(8).filter(|part| part.contains(" in ")) {
        let stated = Heading::new(phrase);
        if let Some(unit) = &stated.unit
            && stated.name.chars().all(char::is_alphabetic)
            && Heading::new(&stated.name).hint == stated.hint
        {
            for heading in headings.iter_mut().filter(|heading| heading.hint == stated.hint) {
                heading.offer_unit(unit);
            }
        }
    }
}

/// A line that has its key in the first column, and each other column's unit above that column.
fn offer_to_each(headings: &mut [Heading], parts: &[&str]) {
    for (heading, unit) in headings.iter_mut().zip(parts).skip(1) {
        if let Some(role) = Role::measured_in(unit)
            && (heading.hint == Hint::Unknown || heading.hint == Hint::Role(role))
        {
            heading.offer_unit(unit);
        }
    }
}

/// The units that follow a key, each of which goes to every column that it suits.
fn offer_after_key(headings: &mut [Heading], key: &str, after: &[&str]) {
    let is_lone = headings.len() == 1;
    let has_temperature = headings.iter().any(|heading| heading.hint == Hint::Role(Role::Temperature));
    for unit in after.iter().take(4).map_while(|part| leading_unit(part)) {
        let Some(role) = Role::measured_in(unit) else { continue };
        // "Interval unit: min" is not the unit of the time column.
        if role == Role::Time
            && words(key).iter().any(|word| among(word, "interval sample sampling rate delay"))
        {
            continue;
        }
        for (column, heading) in headings.iter_mut().enumerate() {
            let may_be_temperature = heading.hint == Hint::Unknown
                && (column > 0 || is_lone)
                && (!has_temperature || could_name_sensor(&heading.name));
            if heading.hint == Hint::Role(role) || (role.is_temperature() && may_be_temperature) {
                heading.offer_unit(unit);
            }
        }
    }
}

/// The unit at the start of a part that may run on into the next key, as in `F Interval` and `°F/%RH`. A part that is
/// empty gives an empty unit.
fn leading_unit(part: &str) -> Option<&str> {
    if part.is_empty() {
        return Some(part);
    }
    let ends = part.match_indices([' ', '/', '(']).map(|(at, _)| at).take(2);
    let mut starts: Vec<&str> = ends.map(|end| part[..end].trim()).collect();
    starts.push(part);
    starts.into_iter().rfind(|start| Role::measured_in(start).is_some())
}
