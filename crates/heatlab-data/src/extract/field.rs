//! A column of numbers: its decimal mark, and the reading of its cells.

use std::collections::BTreeMap;

use super::{codes, column_unit, record_use};
use crate::parse::cell::{Cell, is_error_word, is_missing, unit_in, unlabelled};
use crate::parse::number::{self, Mark};
use crate::parse::units::Scale;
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
        let stated = column_unit::stated(selection, role)?;
        if role.is_temperature() && codes::is_wholly_dead(table, column, stated.as_ref()) {
            return unusable("is dead: it holds only error codes");
        }
        if profile.is_stamped() || profile.numbers.is_empty() && !profile.is_empty() {
            return unusable("does not hold numbers");
        }
        let scale = match stated {
            Some(scale) => scale,
            None if role == Role::Number => Scale::coherent(""),
            None => column_unit::own(table, role, column, description)?,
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
            None if is_error_word(text) => Err(SkipReason::ErrorCode),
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
            let is_bare = suffix.is_empty() || (self.role.is_temperature() && suffix == "°");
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

/// The mark that settles numbers such as `1,234`: by the option, the column's other numbers, or the file's.
fn decimal(table: &Table, role: Role, column: usize) -> Result<DecimalMark> {
    let profile = &table.profiles[column];
    if let Some(shown) = table.options.decimal.or_else(|| decimal_mark([profile])) {
        return Ok(shown);
    }
    let Some((mark, example)) = profile.unsure.clone() else {
        return Ok(decimal_mark(&table.profiles).unwrap_or(DecimalMark::Point));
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
