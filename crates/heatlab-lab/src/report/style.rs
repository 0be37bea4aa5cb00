//! The units in which a result is shown: those that its user typed.

use heatlab::keys::{H, INITIAL_TEMPERATURE, SCALE, START_TIME, SURROUNDINGS};
use heatlab::units::{Quantity as _, Temperature, Time, kelvin, seconds};
use heatlab::{Parameter, ParameterRole};
use heatlab_data::Unit;

use super::numbers::{Interval, number, plus_minus, tidy, titled, with_unit};
use crate::results::{CaseResult, FittedParameter, Quantity};

/// Fahrenheit's 1.8 is the most of any scale in common use.
const MOST_DEGREES_PER_KELVIN: f64 = 2.0;

/// A unit to show values in.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ShownUnit {
    pub(crate) symbol: String,
    /// How many of it make one of the SI unit.
    factor: f64,
    /// What absolute zero is in it, for a scale of temperature.
    zero: Option<f64>,
}

impl ShownUnit {
    pub(crate) fn si(symbol: &str) -> Self {
        Self::scaled(symbol, 1.0)
    }

    /// A unit of which `factor` make one of the SI unit.
    pub(crate) fn scaled(symbol: &str, factor: f64) -> Self {
        Self { symbol: symbol.to_owned(), factor, zero: None }
    }

    fn of_temperature(unit: &Unit<Temperature>) -> Self {
        let zero = unit.number(kelvin(0.0));
        Self { zero: Some(zero), ..Self::scaled(unit.symbol(), tidy(unit.number(kelvin(1.0)) - zero)) }
    }

    /// A value in SI, in this unit.
    pub(crate) fn value(&self, si: f64) -> f64 {
        si * self.factor + self.zero.unwrap_or(0.0)
    }

    /// The same, without the stray digits that a change of unit leaves.
    pub(crate) fn tidy_value(&self, si: f64) -> f64 {
        if self.factor == 1.0 && self.zero.is_none() { si } else { tidy(self.value(si)) }
    }

    /// The unit of a difference or an uncertainty: kelvin, unless the user's degree is of another size.
    pub(crate) fn difference(&self) -> Self {
        let is_kelvin = self.zero.is_some() && self.factor == 1.0;
        Self::scaled(if is_kelvin { "K" } else { &self.symbol }, self.factor)
    }

    /// A column's or an axis's label.
    pub(crate) fn title(&self, name: &str) -> String {
        titled(name, &self.symbol)
    }

    /// A value to at most so many significant figures, with the unit.
    pub(crate) fn rough(&self, si: f64, figures: usize) -> String {
        with_unit(number(self.tidy_value(si), figures), &self.symbol)
    }

    /// A value to one decimal, with the unit.
    pub(crate) fn to_tenths(&self, si: f64) -> String {
        with_unit(format!("{:.1}", self.value(si)), &self.symbol)
    }

    /// Value ± uncertainty, without the unit.
    pub(crate) fn bare(&self, quantity: &Quantity) -> String {
        plus_minus(self.value(quantity.value), quantity.uncertainty * self.factor)
    }

    /// Value ± uncertainty, with the unit.
    pub(crate) fn quantity(&self, quantity: &Quantity) -> String {
        with_unit(self.bare(quantity), &self.symbol)
    }

    /// An estimate with an interval, both in SI.
    pub(crate) fn interval(&self, value: f64, ends: [Option<f64>; 2]) -> Interval {
        let low = ends[0].unwrap_or(f64::NEG_INFINITY);
        let high = ends[1].unwrap_or(f64::INFINITY);
        let interval = Interval::around(self.value(value), [self.value(low), self.value(high)]);
        Interval { least: self.zero.unwrap_or(f64::NEG_INFINITY), ..interval }
    }

    /// A fitted value's interval, to be rounded by its uncertainty.
    pub(crate) fn interval_of(&self, fitted: &FittedParameter) -> Interval {
        Interval {
            uncertainty: fitted.uncertainty * self.factor,
            ..self.interval(fitted.value, fitted.interval)
        }
    }
}

/// Chooses the units for one result.
#[derive(Debug, Clone)]
pub(crate) struct Style<'a> {
    result: &'a CaseResult,
    /// That of the data file's temperatures.
    pub(crate) temperature: ShownUnit,
    /// That of its times.
    pub(crate) time: ShownUnit,
}

impl<'a> Style<'a> {
    pub(crate) fn of(result: &'a CaseResult) -> Self {
        let temperature: Unit<Temperature> = result.data.temperature_unit.parse().unwrap_or_default();
        let mut temperature = ShownUnit::of_temperature(&temperature);
        // Thousandths of a degree are how a logger counts, and not how anyone reads.
        if temperature.factor > MOST_DEGREES_PER_KELVIN {
            temperature = ShownUnit::of_temperature(&"°C".parse().unwrap_or_default());
        }
        let time: Unit<Time> = result.data.time_unit.parse().unwrap_or_default();
        Self { result, temperature, time: ShownUnit::scaled(time.symbol(), time.number(seconds(1.0))) }
    }

    /// The unit for a parameter or a derived value: the one that it was typed in, or else the data file's, or else SI.
    pub(crate) fn unit(&self, name: &str, si: &str) -> ShownUnit {
        if self.is_absolute_temperature(name, si) {
            self.temperature.clone()
        } else if let Some(typed) = self.typed_unit(name) {
            ShownUnit::scaled(&typed.symbol, typed.per_si)
        } else if si == Temperature::UNIT {
            self.temperature.difference()
        } else if si == heatlab::units::Diffusivity::UNIT {
            ShownUnit::scaled("mm²/s", 1e6)
        } else if si == Time::UNIT && self.time.factor < 1.0 {
            self.time.clone()
        } else {
            ShownUnit::si(si)
        }
    }

    /// The same for the table of inputs, in which a temperature too stays as it was typed.
    pub(crate) fn input_unit(&self, name: &str, si: &str) -> ShownUnit {
        if self.is_absolute_temperature(name, si)
            && let Some(unit) = self.typed_unit(name).and_then(|typed| typed.symbol.parse().ok())
        {
            return ShownUnit::of_temperature(&unit);
        }
        self.unit(name, si)
    }

    /// The unit for a spreadsheet: the data file's for a temperature, and otherwise SI.
    pub(crate) fn sheet_unit(&self, name: &str, si: &str) -> ShownUnit {
        if self.is_absolute_temperature(name, si) { self.temperature.clone() } else { ShownUnit::si(si) }
    }

    fn typed_unit(&self, name: &str) -> Option<&crate::case::TypedUnit> {
        self.result.fitted()?.experiment.case.as_ref()?.typed_units.get(name)
    }

    fn is_absolute_temperature(&self, name: &str, si: &str) -> bool {
        match self.parameter(name) {
            Some(parameter) => parameter.is_absolute_temperature,
            // JSON holds no roles, and its format fixes these names.
            None => si == Temperature::UNIT && (name.ends_with("temperature") || name == SURROUNDINGS.name()),
        }
    }

    /// What a parameter stands for.
    pub(crate) fn role(&self, name: &str) -> ParameterRole {
        match self.parameter(name) {
            Some(parameter) => parameter.role,
            // JSON holds no roles, and its format fixes these names.
            None if name == H.name() || name == SCALE.name() => ParameterRole::ConvectionFactor,
            None if name.ends_with(INITIAL_TEMPERATURE.name()) || name == START_TIME.name() => {
                ParameterRole::InitialValue
            }
            None => ParameterRole::Other,
        }
    }

    /// The model's parameter or derived value of this name, unless the result was read from JSON.
    pub(crate) fn parameter(&self, name: &str) -> Option<&'a Parameter> {
        let fitted = self.result.fitted()?;
        let inputs = fitted.inputs().iter().map(|(parameter, _)| parameter);
        let derived = fitted.analysis().into_iter().flat_map(|analysis| analysis.derived());
        inputs.chain(derived.map(|derived| &derived.parameter)).find(|parameter| parameter.name == name)
    }
}
