//! A column of numbers: its unit, its decimal mark, and the reading of its cells.

use std::collections::BTreeMap;

use super::{codes, record_use};
use crate::parse::cell::{Cell, is_missing, unit_in, unlabelled};
use crate::parse::number::{self, Mark};
use crate::parse::units::{self, Scale};
use crate::table::heading::Heading;
use crate::table::profile::decimal_mark;
use crate::{DecimalMark, Delimiter, Description, Error, Result, Role, Selection, SkipReason, Table};

/// How many different units the cells of one column may carry.
const SUFFIXES: usize = 16;

pub(super) struct Field {
    pub role: Role,
    pub column: usize,
    pub scale: Scale,
    /// Whether a row is kept when this column has no value in it. The value is then NaN.
    pub is_channel: bool,
    /// By line, why a channel has no value in a cell that is not blank.
    pub faults: BTreeMap<usize, SkipReason>,
    decimal: DecimalMark,
    /// The text seen after numbers, and the unit that each is.
    suffixes: Vec<(String, Option<Scale>)>,
}

impl Field {
    pub(super) fn new(
        table: &Table,
        role: Role,
        column: usize,
        selection: &Selection,
        description: &mut Description,
    ) -> Result<Self> {
        let unusable = |problem| Err(Error::UnusableColumn { role, column: table.label(column), problem });
        let profile = &table.profiles[column];
        if role.is_temperature() && codes::is_wholly_dead(table, column) {
            return unusable("is dead: it holds only error codes");
        }
        if profile.is_stamped() || profile.numbers.is_empty() && !profile.is_empty() {
            return unusable("does not hold numbers");
        }
        let scale = match stated_unit(selection, role)? {
            Some(scale) => scale,
            None if role == Role::Number => Scale::coherent(""),
            None => own_unit(table, role, column, description)?,
        };
        record_use(description, table, role, column, &scale.symbol);
        let field = Self::with_scale(table, role, column, scale)?;
        if profile.unsure.is_some() && description.sheet.is_none() {
            description.decimal.get_or_insert(field.decimal);
        }
        Ok(field)
    }

    pub(super) fn with_scale(table: &Table, role: Role, column: usize, scale: Scale) -> Result<Self> {
        let decimal = decimal(table, role, column)?;
        Ok(Self {
            role,
            column,
            scale,
            is_channel: false,
            faults: BTreeMap::new(),
            decimal,
            suffixes: Vec::new(),
        })
    }

    /// The cell's value in the column's unit.
    #[inline]
    pub(super) fn read(&mut self, cell: &str) -> Result<f64, SkipReason> {
        let text = unlabelled(cell).1;
        let value = match number::leading(text) {
            Some((number, "")) => Some(number.with(self.decimal)),
            Some((number, _)) if self.role == Role::Number && Cell::of(text).is_value() => {
                Some(number.with(self.decimal))
            }
            Some((number, suffix)) => self.convert(number.with(self.decimal), unit_in(suffix)),
            None => None,
        };
        match value {
            Some(value) if codes::is_impossible(self.role, &self.scale, value) => Err(SkipReason::ErrorCode),
            Some(value) => Ok(value),
            None => Err(why_not(text)),
        }
    }

    fn convert(&mut self, number: f64, suffix: &str) -> Option<f64> {
        let known = self.suffixes.iter().position(|(known, _)| known == suffix);
        if known.is_none() {
            if self.suffixes.len() == SUFFIXES {
                self.suffixes.pop();
            }
            // "80°" leaves the scale to the header.
            let is_bare = suffix.is_empty() || self.role.is_temperature() && suffix == "°";
            let scale = if is_bare { Some(self.scale.clone()) } else { self.role.scale(suffix) };
            self.suffixes.push((suffix.to_owned(), scale));
        }
        let own = self.suffixes[known.unwrap_or(self.suffixes.len() - 1)].1.as_ref()?;
        Some(if own.symbol == self.scale.symbol { number } else { self.scale.number(own.si(number)) })
    }
}

/// Why a cell that gave no value is of no use.
pub(super) fn why_not(text: &str) -> SkipReason {
    if text.is_empty() || is_missing(text) { SkipReason::MissingCell } else { SkipReason::Unreadable }
}

pub(super) fn stated_unit(selection: &Selection, role: Role) -> Result<Option<Scale>> {
    let parse = |unit: &String| {
        let allowed = match role {
            Role::Time => "a unit of time, such as ms, s, min or h",
            _ if role.is_temperature() => "°C, °F or K",
            _ => "a unit of that quantity",
        };
        role.scale(unit).ok_or_else(|| Error::InvalidOption {
            setting: role.unit_setting(),
            value: unit.clone(),
            allowed,
        })
    };
    selection.units.get(&role).map(parse).transpose()
}

/// The unit that the file gives a column, or else the role's default, unless something speaks against that.
fn own_unit(table: &Table, role: Role, column: usize, description: &mut Description) -> Result<Scale> {
    let (heading, profile) = (&table.headings[column], &table.profiles[column]);
    let doubt = |problem: String| Error::ColumnUnit { role, column: table.label(column), problem };
    let all_within =
        |low: f64, high: f64| profile.is_numeric() && profile.values().all(|v| (low..high).contains(&v));
    if let Some(unit) = heading.unit.as_ref().filter(|unit| !(role.is_temperature() && is_bare_degree(unit)))
    {
        let scale =
            role.scale(unit).ok_or_else(|| doubt(format!("is in {unit}, which is not a unit of {role}")))?;
        if scale.symbol == "K" && all_within(0.0, 200.0) && heading.name.to_lowercase().contains("couple") {
            return Err(doubt(
                "is marked K, which may be the thermocouple's type and not its unit".to_owned(),
            ));
        }
        let scaled = heading.remark.as_deref().filter(|remark| has_factor(remark));
        return scaled.map_or(Ok(scale), |remark| Err(doubt(format!("is scaled by \"{remark}\""))));
    }
    if let Some(remark) = &heading.remark
        && (has_factor(remark) || role == Role::Time && !is_harmless(remark))
    {
        return Err(doubt(format!("is marked \"{remark}\", which is not a known unit of {role}")));
    }
    let scale = role.scale(role.default_unit()).unwrap_or_else(|| Scale::coherent(role.si_unit()));
    // Names that could not be matched to the columns may still show that the default is wrong.
    if table.description.header_line.is_none()
        && let Some(line) = table.description.preamble.last()
        && let Some(unit) = other_unit_in(line, role, &scale)
    {
        return Err(doubt(format!("has no header, but the line above it mentions {unit}")));
    }
    let kelvin = if role.is_temperature() && all_within(250.0, 400.0) {
        ", though its values would suit kelvin"
    } else {
        ""
    };
    description.assumptions.push(format!(
        "Column {} has no unit, so {} is assumed{kelvin}; {} states another.",
        table.label(column),
        scale.symbol,
        role.unit_setting()
    ));
    Ok(scale)
}

fn is_bare_degree(unit: &str) -> bool {
    units::parse(unit).is_some_and(|scale| scale.symbol == "°")
}

/// Whether a remark is like `0.1 °C` or `x10`.
fn has_factor(remark: &str) -> bool {
    let bare = remark.trim_start_matches(['x', '×', '*', '/', ' ']);
    number::leading(bare).is_some_and(|(_, rest)| {
        bare.len() < remark.len()
            || matches!(Role::measured_in(rest), Some(Role::Temperature | Role::Time))
                && (bare.starts_with("0.") || bare.starts_with("10"))
    })
}

/// Whether a remark on a time says nothing about its unit.
fn is_harmless(remark: &str) -> bool {
    let remark = remark.to_lowercase();
    ["elapsed", "relative", "run", "utc", "local", "unix", "epoch"].iter().any(|word| remark.contains(word))
}

fn other_unit_in(line: &str, role: Role, default: &Scale) -> Option<String> {
    let words: Vec<&str> = line.split([' ', '\t', ',', ';']).take(64).collect();
    let after_number = |at: usize| at > 0 && number::leading(words[at - 1]).is_some();
    let units =
        (0..words.len()).filter(|at| !after_number(*at)).filter_map(|at| Heading::new(words[at]).unit);
    units
        .filter_map(|unit| role.scale(&unit))
        .map(|scale| scale.symbol)
        .find(|symbol| *symbol != default.symbol)
}

/// The mark that settles numbers such as `1,234`: by the option, the column's other numbers, or the file's.
fn decimal(table: &Table, role: Role, column: usize) -> Result<DecimalMark> {
    let profile = &table.profiles[column];
    let shown = table.options.decimal.or_else(|| decimal_mark([profile]));
    let Some((mark, example)) = profile.unsure.clone().filter(|_| shown.is_none()) else {
        return Ok(shown.or_else(|| decimal_mark(&table.profiles)).unwrap_or(DecimalMark::Point));
    };
    let unsure = || profile.numbers.iter().filter(|number| number.mark == Mark::Unsure(mark));
    if role.is_temperature() && unsure().any(|number| number.value.abs() >= 10.0) {
        return Ok(mark);
    }
    // 960 followed by 1.020 is how thousands look.
    let hundreds =
        profile.numbers.iter().any(|number| number.mark == Mark::Absent && number.value.abs() >= 100.0);
    let usual = if table.delimiter == Delimiter::Semicolon { DecimalMark::Comma } else { DecimalMark::Point };
    match decimal_mark(&table.profiles) {
        Some(shown) if shown != mark || !hundreds => Ok(shown),
        None if mark == usual && !hundreds => Ok(mark),
        _ => Err(Error::AmbiguousDecimal { column: table.label(column), example }),
    }
}
