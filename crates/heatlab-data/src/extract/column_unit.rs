//! The unit of a column: as stated, as the file gives it, or as assumed.

use super::field::Field;
use super::{codes, sensors};
use crate::parse::units::{self, Scale};
use crate::parse::{among, number};
use crate::table::heading::Heading;
use crate::table::preamble::is_unit_key;
use crate::table::profile::Profile;
use crate::table::vocabulary::{foreign_unit, is_description, names_volts};
use crate::{Description, Error, Result, Role, Selection, Table};

/// The unit that the selection states for a role.
pub(super) fn stated(selection: &Selection, role: Role) -> Result<Option<Scale>> {
    let Some(unit) = selection.units.get(&role) else { return Ok(None) };
    let allowed = match role {
        Role::Time => "a unit of time, such as ms, s, min or h",
        Role::Temperature | Role::FluidTemperature => "°C, °F or K, or mC for thousandths of a °C",
        _ => "a unit of that quantity",
    };
    match role.scale(unit) {
        Some(scale) => Ok(Some(scale)),
        None => Err(Error::InvalidOption { setting: role.unit_setting(), value: unit.clone(), allowed }),
    }
}

/// The unit that the file gives a column, or else the role's default, unless something speaks against that.
pub(super) fn own(table: &Table, role: Role, column: usize, description: &mut Description) -> Result<Scale> {
    let heading = &table.headings[column];
    let profile = &table.profiles[column];
    let doubt = |problem: String| Error::unit(role, table.label(column), problem);
    let written = written_unit(heading, role).map_err(doubt)?;
    let is_written = written.is_some();
    let scale = written
        .or_else(|| role.scale(role.default_unit()))
        .unwrap_or_else(|| Scale::coherent(role.si_unit()));

    if role.is_temperature() && scale.factor > 0.5 && codes::is_too_large_for_degrees(profile) {
        let example = &profile.numbers[profile.numbers.len() / 2].value;
        return Err(doubt(format!(
            "holds whole numbers such as {example}, which may be thousandths of a degree (mC)"
        )));
    }
    if let Some(factor) = factor_in_header(heading, profile, role) {
        return Err(doubt(format!(
            "is scaled by \"{factor}\", and must be converted unless its header is wrong"
        )));
    }
    if is_written {
        return match doubt_of_written(heading, profile, &scale) {
            Some(problem) => Err(doubt(problem)),
            None => Ok(scale),
        };
    }
    if let Some(problem) = doubt_of_default(table, role, column, &scale) {
        return Err(doubt(problem));
    }
    let reservation = reservation(table, role, column);
    let guess = format!(
        "no unit, so {} is assumed{reservation}; {} states another.",
        scale.symbol,
        role.unit_setting()
    );
    assume_once(&mut description.assumptions, &table.label(column), &guess);
    Ok(scale)
}

/// Refuses a temperature whose unit stands in the next column and changes within these `lines`, as it does when a
/// meter's °C/°F button is pressed.
pub(super) fn check_unchanged(table: &Table, field: &Field, lines: &[usize]) -> Result<()> {
    let Some(next) = table.profiles.get(field.column + 1) else { return Ok(()) };
    let has_own_unit = Heading::new(&table.headings[field.column].header).unit.is_some();
    if !field.role.is_temperature() || has_own_unit || next.has_values() {
        return Ok(());
    }
    let symbol = |word: &str| field.role.scale(word).map(|scale| scale.symbol);
    if next.different_words().count() < 2 || next.different_words().any(|word| symbol(word).is_none()) {
        return Ok(());
    }
    let cells = sensors::labels(table, field.column + 1, lines);
    let mut symbols = lines.iter().zip(cells).filter_map(|(line, cell)| Some((*line, symbol(cell)?)));
    let Some((_, first)) = symbols.next() else { return Ok(()) };
    match symbols.find(|(_, symbol)| *symbol != first) {
        Some((line, _)) => Err(Error::UnitChanges { line, column: table.label(field.column) }),
        None => Ok(()),
    }
}

/// Says that a column has no unit, in the same sentence as any earlier columns of which the `guess` is the same.
fn assume_once(assumptions: &mut Vec<String>, column: &str, guess: &str) {
    for sentence in assumptions.iter_mut() {
        let Some(start) = sentence.strip_suffix(guess) else { continue };
        let one = start.strip_prefix("Column ").and_then(|rest| rest.strip_suffix(" has "));
        let several = start.strip_prefix("Columns ").and_then(|rest| rest.strip_suffix(" have "));
        let Some(earlier) = one.or(several) else { continue };
        if !format!(", {earlier}, ").contains(&format!(", {column}, ")) {
            *sentence = format!("Columns {earlier}, {column} have {guess}");
        }
        return;
    }
    assumptions.push(format!("Column {column} has {guess}"));
}

/// The unit in the header, if there is one; or why it does not suit the role.
fn written_unit(heading: &Heading, role: Role) -> Result<Option<Scale>, String> {
    let Some(unit) = &heading.unit else { return Ok(unit_in_name(&heading.name, role)) };
    // A name that cannot hold a slash, such as `WS_ms`.
    let unit = if role == Role::Velocity && unit == "ms" { "m/s" } else { unit };
    if let Some(scale) = role.scale(unit) {
        return Ok(Some(scale));
    }
    if role.is_temperature() && units::parse(unit).is_some_and(|scale| scale.symbol == "°") {
        return Ok(None);
    }
    if role.is_temperature() && Role::Voltage.scale(unit).is_some() {
        return Err(format!(
            "is a voltage, in {unit}, and must be converted to degrees unless its header is wrong"
        ));
    }
    Err(format!("is in {unit}, which is not a unit of {role}"))
}

/// A unit among the words of a name that shows as one only once the column's role is known: `x_mm`, `U_ft_min`,
/// `Heater_mW_Avg`.
fn unit_in_name(name: &str, role: Role) -> Option<Scale> {
    if role == Role::Time || role.is_temperature() {
        return None;
    }
    let words: Vec<&str> = name.split([' ', '_', '-', '.']).filter(|word| !word.is_empty()).collect();
    if let [unit] = words[..] {
        return if unit.len() > 1 { role.scale(unit) } else { None };
    }
    (1..words.len()).find_map(|at| {
        let word = words[at];
        // "Speed at 10 mph" names a setting, and "Length in fin" has no inches.
        let follows_number = number::leading(words[at - 1]).is_some();
        if follows_number || (among(word, "in") && at + 1 < words.len()) {
            return None;
        }
        let rate = words.get(at + 1).and_then(|next| role.scale(&format!("{word}/{next}")));
        // HP is as often a heat pump.
        if word.len() > 1 && word != "HP" { rate.or_else(|| role.scale(word)) } else { rate }
    })
}

fn doubt_of_written(heading: &Heading, profile: &Profile, scale: &Scale) -> Option<String> {
    let name = &heading.name;
    if scale.symbol == "K" && all_within(profile, 0.0..200.0) && name.to_lowercase().contains("couple") {
        return Some("is marked K, which may be the thermocouple's type and not its unit".to_owned());
    }
    if scale.symbol == "MW" && name.len() > 3 && *name == name.to_uppercase() {
        return Some("is all in capitals, so its MW may be milliwatts (mW)".to_owned());
    }
    let remark = heading.remark.as_deref()?;
    if has_factor(remark) { Some(format!("is scaled by \"{remark}\"")) } else { None }
}

/// What shows that a column with no known unit may not be in the role's `default`.
fn doubt_of_default(table: &Table, role: Role, column: usize, default: &Scale) -> Option<String> {
    if let Some(remark) = &table.headings[column].remark {
        let may_be_unit = match role {
            Role::Time => !is_harmless_to_time(remark),
            // A lone R after a temperature is more often "right" than Rankine.
            Role::Temperature | Role::FluidTemperature => {
                remark.contains('%')
                    || foreign_unit(remark).is_some()
                    || (remark == "R" && all_within(&table.profiles[column], 400.0..1500.0))
            }
            _ => !is_description(remark),
        };
        if may_be_unit || has_factor(remark) {
            return Some(format!("is marked \"{remark}\", which is not a known unit of {role}"));
        }
    }
    // Names that could not be matched to the columns may still show that the default is wrong.
    if table.description.header_line.is_none()
        && let Some(line) = table.description.preamble.last()
        && let Some(unit) = other_unit_in(line, role, default)
    {
        return Some(format!("has no header, but the line above it mentions {unit}"));
    }
    None
}

/// What speaks against the assumed unit, but too weakly to refuse the file: a clause, or nothing.
fn reservation(table: &Table, role: Role, column: usize) -> &'static str {
    if !role.is_temperature() {
        return "";
    }
    let labels_volts = |line: &String| is_unit_key(line) && names_volts(line);
    if names_volts(&table.headings[column].header) || table.description.preamble.iter().any(labels_volts) {
        ", though the file suggests volts: if so, a time constant holds as far as the signal is linear in \
         temperature, and no temperature does"
    } else if table.description.preamble.iter().any(|line| line.contains("°F") || line.contains("Fahrenheit"))
    {
        ", though the preamble mentions °F"
    } else if all_within(&table.profiles[column], 250.0..400.0) {
        ", though its values would suit kelvin"
    } else {
        ""
    }
}

fn all_within(profile: &Profile, range: std::ops::Range<f64>) -> bool {
    profile.is_numeric() && profile.values().all(|value| range.contains(&value))
}

/// A factor anywhere in a header, as in `Temp (°C x10)` and `Speed (FPM x100)`.
fn factor_in_header<'a>(heading: &'a Heading, profile: &Profile, role: Role) -> Option<&'a str> {
    const FACTORS: &str = "x10 x100 ×10 ×100 1/10 1/100 tenths hundredths deci centi";
    /// `T_x10` may also be the thermocouple at x = 10, so its numbers must look like tenths of a degree.
    const TENTHS: std::ops::Range<f64> = 100.0..f64::INFINITY;
    let may_be_scaled = match role {
        Role::Temperature | Role::FluidTemperature => profile.is_whole() && all_within(profile, TENTHS),
        Role::Velocity | Role::Power => true,
        _ => false,
    };
    if !may_be_scaled {
        return None;
    }
    let is_factor = |word: &&str| match word.split_once(['*', '/']) {
        Some((unit, "10" | "100")) if role.scale(unit).is_some() => true,
        _ => among(word, FACTORS),
    };
    heading.header.split([' ', '_', ',', '(', ')', '[', ']']).find(is_factor)
}

/// Whether a remark is like `0.1 °C` or `x10`.
fn has_factor(remark: &str) -> bool {
    let bare = remark.trim_start_matches(['x', '×', '*', '/', ' ']);
    let Some((_, rest)) = number::leading(bare) else { return false };
    let is_power_of_ten = bare.starts_with("0.") || bare.starts_with("10");
    let has_unit = matches!(Role::measured_in(rest), Some(Role::Temperature | Role::Time));
    bare.len() < remark.len() || (is_power_of_ten && has_unit)
}

/// Whether a remark on a time says nothing about its unit.
fn is_harmless_to_time(remark: &str) -> bool {
    let remark = remark.to_lowercase();
    ["elapsed", "relative", "run", "utc", "local", "unix", "epoch"].iter().any(|word| remark.contains(word))
}

/// A unit of the role, other than its default, that a line mentions and that belongs to no number.
fn other_unit_in(line: &str, role: Role, default: &Scale) -> Option<String> {
    let words: Vec<&str> = line.split([' ', '\t', ',', ';']).take(64).collect();
    let follows_number = |at: usize| at > 0 && number::leading(words[at - 1]).is_some();
    (0..words.len())
        .filter(|at| !follows_number(*at))
        .filter_map(|at| role.scale(&Heading::new(words[at]).unit?))
        .map(|scale| scale.symbol)
        .find(|symbol| *symbol != default.symbol)
}
