//! The times at which a transient is simulated.

use std::sync::Arc;

use heatlab::prelude::*;

use super::TransientCase;
use crate::columns::Columns;
use crate::error::InFile;
use crate::kinds::CaseKind;
use crate::simulate::{Plan, Rows, USUAL_STEPS};
use crate::{Case, Result, SimulationOptions};

/// Unless told otherwise, a simulation runs until this share of the gap to the fluid is left.
const GAP_LEFT: f64 = 0.1;

pub(super) fn plan(stated: &TransientCase, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan> {
    let mut setup = stated.clone();
    setup.duration = options.duration.or(stated.duration);
    setup.interval = options.interval.or(stated.interval);
    let is_planned = setup.duration.is_some() || setup.interval.is_some();

    setup.exposure = stated.exposure.with_known_law();
    let columns = match setup.exposure.rows_to_simulate(case, is_planned)? {
        Rows::OfFile(columns) => *columns,
        Rows::Planned { first_reading } => planned_columns(&setup, case, first_reading)?,
    };
    let experiments = setup.build(case, columns.clone(), &[])?;
    Ok(setup.exposure.plan(case, &columns, experiments, setup.exposure.law.factor()))
}

fn planned_columns(
    setup: &TransientCase,
    case: &Case,
    first_reading: Option<Temperature>,
) -> Result<Columns> {
    if case.settings.is_metered() {
        let remedy = "the heater's power is a column, so only the data file's own times can be simulated; \
            supply the file and give no duration or interval, or describe the heater under [heater]";
        return Err(case.origin.error("data", remedy));
    }
    let initial = match setup.initial_temperature.or(first_reading) {
        Some(initial) => initial,
        None if setup.heating.is_scheduled() => setup.exposure.ambient.temperature(),
        None => return Err(case.lacks("body", "initial_temperature", "\"80 °C\"")),
    };
    let duration = match setup.duration {
        Some(duration) => duration,
        None => natural_duration(setup, case, initial)?,
    };
    let time = case.planned_times(duration, setup.interval)?;
    let columns = setup.exposure.blank_columns(case, time.len(), initial);
    Ok(Columns { time, ..columns })
}

/// About the time in which an unheated body closes most of its gap to the fluid, in steps of one significant figure.
fn natural_duration(setup: &TransientCase, case: &Case, initial: Temperature) -> Result<Time> {
    let fluid = setup.exposure.ambient.temperature();
    let target = kelvin(fluid.value + GAP_LEFT * (initial.value - fluid.value));
    let transient = setup.transient(&setup.exposure, &Columns::default()).in_file(case.name())?;
    match transient.time_to_reach(initial, target).in_file(case.name())? {
        Some(mut time) if time.value > 0.0 && !setup.heating.is_scheduled() => {
            let wait = setup.effects.start_time.map_or(0.0, |start| start.value.max(0.0));
            if let (Some(_), Some(conductivity)) = (&setup.interior, setup.exposure.solid.conductivity) {
                let numbers =
                    transient.conducting(conductivity).and_then(|body| body.simulate(initial)?.numbers());
                time = time.max(-GAP_LEFT.ln() * numbers.in_file(case.name())?.time_constant);
            }
            let step = (wait + time.value) / USUAL_STEPS;
            let rounded: f64 = format!("{step:.0e}").parse().unwrap_or(step);
            Ok(seconds(USUAL_STEPS * rounded))
        }
        _ => Err(case.lacks("simulate", "duration", "\"30 min\"")),
    }
}
