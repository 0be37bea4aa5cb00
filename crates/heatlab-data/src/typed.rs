//! Quantities as people type them.

use std::str::FromStr;

use heatlab_core::units::Quantity;

use crate::parse::fraction;
use crate::parse::number::{self, Mark};
use crate::unit::is_absolute;
use crate::{DecimalMark, Error, Result, Unit};

/// A quantity as a person typed it: `"9mm"`, `"1/2 in"`, `"6.51 ± 0.01 kg"`, `"6.51 kg +- 10 g"`, `"900 J/(kg K) ± 2 %"`.
///
/// A pure number is a `Typed<f64>`. A percentage after `±` is a share of the number as typed, so 2 % of 25 °C
/// is 0.5 K.
///
/// # Errors
///
/// Parsing refuses text that is not a finite number ([`Error::InvalidQuantity`]), a unit that is absent
/// ([`Error::MissingUnit`]), unknown ([`Error::UnknownUnit`]) or of another quantity
/// ([`Error::WrongDimension`]), and an impossible temperature ([`Error::BelowAbsoluteZero`]).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Typed<Q: Quantity> {
    /// The value.
    pub value: Q,
    /// Its standard uncertainty, if one was given. It is never negative.
    pub uncertainty: Option<Q::Difference>,
    /// The unit that the value was typed in.
    pub unit: Unit<Q>,
}

impl<Q: Quantity> FromStr for Typed<Q> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let invalid = |problem| Error::InvalidQuantity { text: text.to_owned(), problem };
        let plain = without_parentheses(text.trim());
        let (value, spread) = ["±", "+/-", "+-", "+/−"]
            .iter()
            .find_map(|sign| plain.split_once(sign))
            .map_or((plain.as_str(), None), |(value, spread)| (value, Some(spread)));
        let (number, own_unit) = number_and_unit(value).map_err(invalid)?;
        let spread = spread.map(number_and_unit).transpose().map_err(invalid)?;

        let after_spread = spread.map_or("", |(_, unit)| unit);
        let relative = if own_unit == "%" { None } else { after_spread.strip_prefix('%').map(str::trim) };
        let shared_unit = relative.unwrap_or(after_spread);
        let unit = if own_unit.is_empty() { shared_unit } else { own_unit };
        if unit.is_empty() && !Q::UNIT.is_empty() {
            let example = if is_absolute::<Q>() { "°C" } else { Q::UNIT };
            return Err(Error::MissingUnit { text: text.to_owned(), example });
        }
        let unit = Unit::<Q>::parse_within(unit, text)?;
        let spread_unit =
            if shared_unit.is_empty() { unit.clone() } else { Unit::parse_within(shared_unit, text)? };

        let value = unit.quantity(number);
        let uncertainty = spread.map(|(spread, _)| match relative {
            Some(_) => unit.difference().quantity(number.abs() * spread / 100.0),
            None => spread_unit.difference().quantity(spread),
        });
        if !value.si().is_finite() || uncertainty.is_some_and(|u| !u.si().is_finite()) {
            return Err(invalid("it is too large; check the exponent"));
        }
        if spread.is_some_and(|(spread, _)| spread < 0.0) {
            return Err(invalid("an uncertainty cannot be negative; leave out its sign"));
        }
        if is_absolute::<Q>() && value.si() <= 0.0 {
            return Err(Error::BelowAbsoluteZero { text: text.to_owned() });
        }
        Ok(Self { value, uncertainty, unit })
    }
}

/// `(6.51 ± 0.01) kg` as `6.51 ± 0.01 kg`.
fn without_parentheses(text: &str) -> String {
    match text.strip_prefix('(').and_then(|rest| rest.split_once(')')) {
        Some((inside, unit)) => format!("{inside} {unit}"),
        None => text.to_owned(),
    }
}

fn number_and_unit(text: &str) -> Result<(f64, &str), &'static str> {
    if let Some((value, unit)) = fraction::leading(text.trim()) {
        return Ok((value, unit.trim()));
    }
    let (number, unit) = number::leading(text.trim())
        .ok_or("a finite number must come first, as in 0.9, \"6.51 kg\" or \"6.51 ± 0.01 kg\"")?;
    if number.mark == Mark::Unsure(DecimalMark::Comma) {
        return Err("its comma may mark decimals or thousands; write a decimal point, or no separator");
    }
    Ok((number.value, unit.trim()))
}
