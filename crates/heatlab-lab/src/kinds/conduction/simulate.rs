//! The rows for which layers are simulated.

use std::sync::Arc;

use super::ConductionCase;
use crate::case::unknown::refuse_to_simulate;
use crate::simulate::Plan;
use crate::{Case, Result, SimulationOptions};

pub(super) fn plan(setup: &ConductionCase, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan> {
    let no_duration = || Err(case.lacks("simulate", "duration", "\"30 min\""));
    let (columns, has_readings) = setup.channels.columns_to_simulate(case, options, no_duration)?;
    let is_steady = columns.time.is_empty();
    // A boundary that only [fit] names must not be simulated as an insulated one.
    let free = case.fit.free.clone().unwrap_or_default();
    refuse_to_simulate(case, &setup.unknowns(is_steady, &free))?;
    if !is_steady && !has_readings && !case.origin.has("body.initial_temperature") {
        return Err(case.lacks("body", "initial_temperature", "\"22 °C\""));
    }
    let experiment = setup.experiment(case, columns.clone(), &[])?;
    Ok(setup.channels.plan(case, &columns, vec![experiment], Vec::new()))
}
