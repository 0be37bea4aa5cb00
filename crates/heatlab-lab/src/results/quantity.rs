//! Numbers with their units and uncertainties.

use std::collections::BTreeMap;

use heatlab::units::Quantity as Typed;
use heatlab::{Derived, Uncertain};
use serde::{Deserialize, Deserializer, Serialize};

use super::AcrossModels;

/// The key under which a budget lists the readings' own scatter.
pub(crate) const SCATTER: &str = "scatter";

/// The key under which a budget lists a source. An instrument's error goes by its column's key, as it does under
/// `[data.uncertainty]`.
pub(crate) fn budget_key(source: &str) -> String {
    source.replace("_offset", "")
}

/// A value in SI.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Quantity {
    /// The best estimate.
    pub value: f64,
    /// Its unit; empty for a pure number.
    pub unit: String,
    /// Its combined standard uncertainty. JSON leaves out a zero, and writes an infinite one as `null`.
    #[serde(default, skip_serializing_if = "is_zero", deserialize_with = "null_as_infinite")]
    pub uncertainty: f64,
    /// What each input contributes to that; `None` where there is no limit to it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub budget: BTreeMap<String, Option<f64>>,
}

fn is_zero(value: &f64) -> bool {
    *value == 0.0
}

pub(super) fn null_as_infinite<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::INFINITY))
}

pub(crate) fn finite(value: f64) -> Option<f64> {
    if value.is_finite() { Some(value) } else { None }
}

impl Quantity {
    /// Whether anything limits its uncertainty. Nothing does where it rests on a parameter that the readings leave open.
    pub fn is_determined(&self) -> bool {
        self.uncertainty.is_finite()
    }

    /// The same value, with no limit to its uncertainty unless it `is_determined`.
    pub(crate) fn known_if(mut self, is_determined: bool) -> Self {
        self.doubt_unless(is_determined);
        self
    }

    pub(crate) fn doubt_unless(&mut self, is_determined: bool) {
        if !is_determined {
            self.uncertainty = f64::INFINITY;
        }
    }

    pub(crate) fn exact<Q: Typed>(value: Q) -> Self {
        Self::of(&Uncertain::exact(value))
    }

    pub(crate) fn of<Q: Typed>(value: &Uncertain<Q>) -> Self {
        Self::in_unit(&value.si(), Q::UNIT)
    }

    pub(crate) fn in_unit(value: &Uncertain<f64>, unit: &str) -> Self {
        let mut budget = BTreeMap::new();
        for (name, part) in value.budget() {
            let entry = budget.entry(budget_key(name)).or_insert(Some(0.0));
            *entry = entry.and_then(|sum: f64| finite(sum.hypot(part)));
        }
        Self { value: value.value(), unit: unit.to_owned(), uncertainty: value.uncertainty(), budget }
    }
}

/// What a fit found for one free parameter, in SI.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FittedParameter {
    /// The best estimate.
    pub value: f64,
    /// Its unit; empty for a pure number.
    pub unit: String,
    /// Its combined standard uncertainty. JSON writes an infinite one as `null`.
    #[serde(deserialize_with = "null_as_infinite")]
    pub uncertainty: f64,
    /// Its 95 % interval; `None` for an end that nothing limits.
    pub interval: [Option<f64>; 2],
    /// Whether the data determine it.
    pub determined: bool,
    /// Whether it ended on a physical limit.
    pub at_bound: bool,
    /// What each input, and the readings' `scatter`, contributes to the uncertainty; `None` where there is no limit.
    pub budget: BTreeMap<String, Option<f64>>,
    /// The same parameter allowing for every plausible explanation, where there is one. JSON otherwise leaves it out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub across_models: Option<AcrossModels>,
}

impl FittedParameter {
    pub(crate) fn new(value: &Uncertain<f64>, unit: &str, interval: [f64; 2]) -> Self {
        let Quantity { value, unit, uncertainty, mut budget } = Quantity::in_unit(value, unit);
        budget.entry(SCATTER.to_owned()).or_insert(Some(0.0));
        let interval = interval.map(finite);
        Self {
            value,
            unit,
            uncertainty,
            determined: uncertainty.is_finite(),
            at_bound: false,
            interval,
            budget,
            across_models: None,
        }
    }

    pub(crate) fn derived(derived: &Derived<f64>, unit: &str) -> Self {
        Self { determined: derived.is_determined(), ..Self::new(&derived.value, unit, derived.interval) }
    }

    /// A best fit whose uncertainty was not worked out.
    pub(crate) fn without_interval(value: f64, unit: &str, at_bound: bool) -> Self {
        Self {
            value,
            unit: unit.to_owned(),
            uncertainty: f64::INFINITY,
            interval: [None; 2],
            determined: false,
            at_bound,
            budget: BTreeMap::from([(SCATTER.to_owned(), None)]),
            across_models: None,
        }
    }

    pub(crate) fn of(fitted: &heatlab::Fitted) -> Self {
        Self {
            determined: fitted.is_determined(),
            at_bound: fitted.bound.is_some(),
            ..Self::new(&fitted.value, fitted.unit, fitted.interval)
        }
    }

    pub(crate) fn quantity(&self) -> Quantity {
        Quantity {
            value: self.value,
            unit: self.unit.clone(),
            uncertainty: self.uncertainty,
            budget: self.budget.clone(),
        }
    }
}
