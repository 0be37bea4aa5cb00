//! Names and units that the rows themselves carry: `T=80.5`, `Temp: 80.5 F`, or a column of units.

use super::header::offer;
use super::heading::{Heading, Hint};
use super::profile::Profile;
use super::vocabulary::{could_name_sensor, hint_of_name, words};
use crate::Role;
use crate::parse::{among, units};

pub(super) fn from_cells(headings: &mut [Heading], profiles: &[Profile]) {
    let word = |column: usize| profiles.get(column).and_then(Profile::only_word);
    // A column of units follows its values, unless it is headed "Unit" and has none before it.
    let follows_values = |column: usize| column > 0 && profiles[column - 1].is_numeric();
    let named_unit: Vec<bool> = (0..profiles.len())
        .map(|column| among(&headings[column].name, "unit units") && !follows_values(column))
        .collect();
    let titled_after: Vec<bool> = (1..=profiles.len())
        .map(|next| headings.get(next).is_some_and(|h| among(&h.name, "unit units")))
        .collect();
    let is_lettered = headings.iter().any(|heading| heading.header == "E");
    for (column, (heading, profile)) in headings.iter_mut().zip(profiles).enumerate() {
        if !profile.has_values() {
            continue;
        }
        // Spaces part a date such as `Dec 31` as they do the readings.
        let mut neighbours =
            [column.wrapping_sub(1), column + 1].into_iter().filter_map(|at| profiles.get(at));
        if profile.is_whole() && neighbours.any(Profile::holds_months) {
            heading.hint = Hint::Other;
            continue;
        }
        if heading.header == "F" && !is_lettered {
            heading.offer_unit("F");
        }
        // A meter may put the channel and the sensor before the unit: "T1 KTemp F".
        if titled_after[column]
            && let Some(unit) = word(column + 1).and_then(|w| Heading::new(w).unit)
        {
            heading.offer_unit(&unit);
        }
        let before = || (0..column).rev().take(2).map_while(word).find(|word| *word != "=");
        let label = Some(profile.label.as_str()).filter(|label| !label.is_empty()).or_else(before);
        if let Some(label) = label.filter(|label| heading.header.is_empty() && units::parse(label).is_none())
        {
            *heading = Heading::new(label.trim_end_matches([':', '=']));
        }
        if !profile.suffix.is_empty() && Role::measured_in(&profile.suffix).is_some() {
            heading.unit = None;
        }
        offer(heading, &profile.suffix);
        let titled_unit = column.checked_sub(1).filter(|&before| named_unit[before]).and_then(word);
        if let Some(unit) =
            titled_unit.or_else(|| word(column + 1)).map(|unit| unit.trim_end_matches([',', ';']))
        {
            // A column of "A" or "S" is as likely a status as a unit.
            if unit.len() > 1
                || among(unit, "C F K")
                || Role::measured_in(unit).map(Hint::Role) == Some(heading.hint)
            {
                offer(heading, unit);
            }
        }
    }
    offer_from_afar(headings, profiles);
}

/// Gives a lone column of values the unit that any other column states for every row, as a log with one reading to
/// a line does: `°F` under "Unit", or `temp_f` as the quantity's name.
fn offer_from_afar(headings: &mut [Heading], profiles: &[Profile]) {
    let holds_values = |column: &usize| {
        let name = &headings[*column].name;
        profiles[*column].is_numeric()
            && match headings[*column].hint {
                Hint::Unknown => could_name_sensor(name) || among(name, "state wert valeur valor"),
                Hint::Other => among(name, "state"),
                hint => hint == Hint::Role(Role::Temperature),
            }
    };
    let mut columns: Vec<usize> = (0..profiles.len()).filter(holds_values).collect();
    // A sensor's number is the same in every row.
    columns.retain(|&column| !profiles[column].is_flat());
    let [values] = columns[..] else { return };
    let mut stated = Vec::new();
    for (column, (heading, profile)) in headings.iter().zip(profiles).enumerate() {
        let Some(word) = profile.only_word() else { continue };
        let is_titled = words(&heading.name).iter().any(|word| among(word, "unit units uom"));
        // "Unit" may also head a device's letter.
        let is_unit = is_titled && (word.len() > 1 || heading.name.contains(['_', ' ']));
        let is_of_neighbour =
            column > 0 && column - 1 != values && is_measured(&headings[column - 1], &profiles[column - 1]);
        let named = Heading::new(word);
        if is_unit && !is_of_neighbour {
            stated.push(word.to_owned());
        } else if hint_of_name(&named.name) == Hint::Role(Role::Temperature)
            && !word.contains(char::is_numeric)
        {
            stated.extend(named.unit);
        }
    }
    if let Some(unit) = stated.iter().find(|unit| Role::Temperature.scale(unit).is_some()) {
        headings[values].offer_unit(unit);
    }
}

/// Whether a column holds numbers that are neither times nor indices.
fn is_measured(heading: &Heading, profile: &Profile) -> bool {
    profile.is_numeric() && !matches!(heading.hint, Hint::Role(Role::Time) | Hint::Counter)
}
