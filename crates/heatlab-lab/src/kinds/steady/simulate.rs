//! The heater settings and speeds at which a steady body is simulated.

use std::sync::Arc;

use heatlab::prelude::*;
use heatlab_data::Role;

use super::SteadyCase;
use crate::columns::Columns;
use crate::kinds::CaseKind;
use crate::simulate::{Plan, Rows};
use crate::{Case, Result, SimulationOptions};

/// Stands in for a row's temperature, which must be above the fluid's for the row to count.
const HOT: Temperature = kelvin(1e4);

pub(super) fn plan(stated: &SteadyCase, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan> {
    case.refuse_times(options)?;
    let mut setup = stated.clone();
    setup.exposure = stated.exposure.with_known_law();
    let mut columns = match setup.exposure.rows_to_simulate(case, !setup.set_points.is_empty())? {
        Rows::OfFile(columns) => *columns,
        Rows::Planned { .. } => planned_columns(&setup, case)?,
    };
    for column in &mut columns.temperatures {
        column.fill(HOT);
    }
    let mut experiments = setup.build(case, columns.clone(), &[])?;
    // The checks on a steady model go by its readings, so it is built again on those that it predicts.
    if let [first] = &experiments[..]
        && first.lines == columns.lines
        && let Ok(predicted) = first.subject.model().predict(&first.inputs.values())
    {
        columns.temperatures.fill(predicted.into_iter().map(kelvin).collect());
        let again = setup.build(case, columns.clone(), &[]);
        if let Some(again) = again.ok().filter(|again| again.iter().all(|run| run.lines == columns.lines)) {
            experiments = again;
        }
    }
    Ok(setup.exposure.plan(case, &columns, experiments, setup.exposure.law.factor()))
}

/// A row for each heater setting at each speed.
fn planned_columns(setup: &SteadyCase, case: &Case) -> Result<Columns> {
    let points = &setup.set_points;
    let settings = match points.heater_settings() {
        0 if setup.power.is_some() => 1,
        0 if case.settings.has(Role::Voltage) => {
            return Err(case.lacks("simulate", "voltages", "[\"5 V\", \"8 V\"], with as many `currents`"));
        }
        0 => return Err(case.lacks("simulate", "powers", "[\"2 W\", \"5 W\"]")),
        count => count,
    };
    Ok(Columns {
        voltage: points.voltages.repeat(points.runs()),
        current: points.currents.repeat(points.runs()),
        power: points.powers.repeat(points.runs()),
        velocity: points.velocity_column(settings),
        ..setup.exposure.blank_columns(case, settings * points.runs(), HOT)
    })
}
