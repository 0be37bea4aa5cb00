//! `[heater]`.

use heatlab::prelude::*;

use super::section::{Entry, Section};
use crate::{Case, Result};

/// A time before any record, for a heater that has no `on`.
const LONG_AGO: Time = seconds(-1e15);

/// `[heater]`, of which each kind reads the keys that it has a use for.
pub(crate) fn section<'a>(top: &Section<'a>) -> Result<Section<'a>> {
    top.section("heater", "power on off switches hold factor loss")
}

/// The heater's constant `power`, if it is stated.
pub(crate) fn power(table: &Section) -> Result<Option<Power>> {
    match table.parameter("power", POWER_OFFSET.name())? {
        Some(power) => table.at("power", heatlab::numeric::positive("power", power)).map(Some),
        None => Ok(None),
    }
}

/// Refuses a case that both states the heater's power and reads it from a column.
pub(crate) fn check_stated_once(case: &Case) -> Result<()> {
    if case.origin.has("heater.power") && case.settings.is_metered() {
        return Err(case
            .origin
            .error("heater.power", "the heater's power is also a column; remove one of them"));
    }
    Ok(())
}

/// What becomes of a heater's power on its way to the body.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Delivery {
    /// The share that reaches the body.
    pub(crate) factor: f64,
    /// A constant power that is lost elsewhere.
    pub(crate) loss: Power,
}

impl Delivery {
    pub(crate) fn read(table: &Section) -> Result<Self> {
        let factor = table.parameter("factor", HEATER_FACTOR.name())?.unwrap_or(1.0);
        table.at("factor", heatlab::numeric::fraction("factor", factor))?;
        let loss = table.parameter("loss", HEATER_LOSS.name())?.unwrap_or(watts(0.0));
        Ok(Self { factor, loss })
    }
}

/// Each time at which a value changes, and its new value, from the table's `on` and `off`.
pub(crate) fn on_and_off<Q: Quantity>(table: &Section, value: Q) -> Result<Vec<(Time, Q)>> {
    let on = table.read("on", |entry| entry.exact())?.unwrap_or(LONG_AGO);
    let mut switches = vec![(on, value)];
    if let Some(off) = table.read("off", |entry| entry.exact())? {
        if off <= on {
            return Err(table.error("the heater's `off` must come after its `on`"));
        }
        switches.push((off, Q::from_si(0.0)));
    }
    Ok(switches)
}

/// Each time at which a value changes, and its new value, from a list of pairs.
pub(crate) fn switches<Q: Quantity>(entry: &Entry) -> Result<Vec<(Time, Q)>> {
    let switch = |pair: &Entry| match &pair.items()[..] {
        [time, value] => Ok((time.exact()?, value.exact()?)),
        _ => Err(pair.error(
            "expected pairs of a time and a power, as in [[\"0 s\", \"5 W\"], [\"10 min\", \"0 W\"]]",
        )),
    };
    entry.items().iter().map(switch).collect()
}
