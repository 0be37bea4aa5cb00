//! Where each of several sensors is: `depths` or `positions` under `[data]`.

use heatlab::prelude::*;
use heatlab::{Probe, SourceKind};

use super::{Section, Uncertainties};
use crate::Result;

/// The name of a sensor's `depth` or `position` among a model's parameters. Sensors count from 0.
fn parameter_name(sensor: usize, what: &str) -> String {
    format!("sensor_{}_{what}", sensor + 1)
}

/// Reads `depths` or `positions`, where `what` is the singular: a length for each of `count` sensors, each of which must pass
/// `check`. It is empty if the key is absent.
pub(crate) fn read(
    data: &Section,
    what: &str,
    count: usize,
    check: impl Fn(Length) -> heatlab::Result<()>,
) -> Result<Vec<Length>> {
    let Some(entry) = data.get(&format!("{what}s")) else { return Ok(Vec::new()) };
    let items = entry.items();
    if items.len() != count || count == 0 {
        return Err(entry.error(format_args!("give one {what} for each `temperature` column")));
    }
    let mut places = Vec::new();
    for (sensor, item) in items.iter().enumerate() {
        let typed = item.typed::<Length>()?;
        check(typed.value).map_err(|error| item.error(error))?;
        if let Some(uncertainty) = typed.uncertainty {
            data.state_uncertainty(&parameter_name(sensor, what), SourceKind::Input, uncertainty.value);
        }
        places.push(typed.value);
    }
    Ok(places)
}

/// Gives `[data.uncertainty] position` to each sensor that states no uncertainty, as an error of its own.
pub(crate) fn give_errors(uncertainties: &mut Uncertainties, what: &str, probes: &[Probe]) {
    for sensor in 0..probes.len() {
        let name = parameter_name(sensor, what);
        if uncertainties.size(&name).is_none() {
            uncertainties.give_alike(POSITION_OFFSET.name(), &name);
        }
    }
}
