//! The positions, speeds and base temperatures at which a fin is simulated.

use std::any::Any;
use std::sync::Arc;

use heatlab::prelude::*;
use heatlab_data::Role;

use super::{FinCase, FinRun, build, under_law};
use crate::case::{Exposure, LawForm, is_among};
use crate::columns::{Columns, mean};
use crate::error::InFile;
use crate::simulate::{Plan, Rows};
use crate::{Case, Result, SimulationOptions};

/// Unless told otherwise, the fin is divided into this many equal parts, with a reading at each end of each.
const USUAL_PARTS: u32 = 10;
/// Stands in for the base's temperature until its heater decides it.
const UNKNOWN: Temperature = kelvin(0.0);
/// In kelvin. The search for the base's rise above the fluid goes no higher.
const GREATEST_RISE: f64 = 4096.0;

pub(super) fn plan(stated: &FinCase, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan> {
    case.refuse_times(options)?;
    let mut setup = stated.clone();
    setup.exposure = stated.exposure.with_known_law();
    let is_planned = !setup.set_points.is_empty() || !setup.planned_positions.is_empty();
    let mut columns = match setup.exposure.rows_to_simulate(case, is_planned)? {
        Rows::OfFile(columns) => *columns,
        Rows::Planned { first_reading } => planned_columns(&setup, case, first_reading)?,
    };
    if setup.base_temperature.is_none() {
        set_base_temperatures(&setup, case, &mut columns).in_file(case.name())?;
    }
    let mut experiments = build::experiments(&setup, case, columns.clone(), &[])?;
    for experiment in &mut experiments {
        let subject: Arc<dyn Any + Send + Sync> = experiment.subject.clone();
        if let Some(run) = subject.downcast_ref::<FinRun>()
            && follows_law_along_fin(&run.exposure, case)
        {
            under_law::apply(experiment, &run.model, &run.exposure.law.convection).in_file(case.name())?;
        }
    }
    Ok(setup.exposure.plan(case, &columns, experiments, H.to_string()))
}

/// Whether the loss is to be worked out point by point, and not from the law's h at the base.
///
/// In a flow the two agree to some tenths of a percent, unless the fin radiates or the law is a power of ΔT. A case that
/// does not fit h is computed as it will be reduced, with that one h.
fn follows_law_along_fin(exposure: &Exposure, case: &Case) -> bool {
    let varies = match exposure.law.form {
        LawForm::Constant => false,
        LawForm::Power => true,
        _ => exposure.ambient.velocity().value == 0.0 || exposure.surface.emissivity() > 0.0,
    };
    varies && is_among(H, &case.free_names(&[]))
}

/// A row for each position at each speed, or just one for each speed where every sensor has its own column.
fn planned_columns(setup: &FinCase, case: &Case, first_reading: Option<Temperature>) -> Result<Columns> {
    let points = &setup.set_points;
    if points.heater_settings() == 0 && case.settings.has(Role::Voltage) {
        return Err(case.lacks("simulate", "voltages", "\"98 V\", with `currents`"));
    }
    if points.heater_settings() == 0 && case.settings.has(Role::Power) {
        return Err(case.lacks("simulate", "powers", "\"15 W\""));
    }
    let is_heated = points.heater_settings() > 0 || setup.power.is_some();
    let base = setup.base_temperature.or(if is_heated { Some(UNKNOWN) } else { first_reading });
    let base =
        base.ok_or_else(|| case.lacks("body", "base_temperature", "\"60 °C\", or [heater] needs `power`"))?;

    let mut positions = setup.planned_positions.clone();
    if positions.is_empty() && setup.positions.is_empty() {
        let share = |part: u32| f64::from(part) / f64::from(USUAL_PARTS);
        positions = (0..=USUAL_PARTS).map(|part| setup.fin.length() * share(part)).collect();
    }
    let rows_per_run = positions.len().max(1);
    let rows = rows_per_run * points.runs();
    // The heater has one setting at most, which holds at every speed.
    Ok(Columns {
        position: positions.repeat(points.runs()),
        voltage: points.voltages.repeat(rows),
        current: points.currents.repeat(rows),
        power: points.powers.repeat(rows),
        velocity: points.velocity_column(rows_per_run),
        ..setup.exposure.blank_columns(case, rows, base)
    })
}

/// Gives each run of a heated fin the base temperature at which it sheds the heater's power.
fn set_base_temperatures(setup: &FinCase, case: &Case, columns: &mut Columns) -> heatlab::Result<()> {
    for rows in build::runs(columns) {
        let logged = mean(rows.iter().filter_map(|&row| columns.heater_power(row)));
        let Some(power) = logged.or(setup.power) else { continue };
        // A file's power says nothing of one fin's base, unless the case says how many fins share it.
        if setup.array.is_none() && columns.temperature(rows[0]) != UNKNOWN {
            continue;
        }
        let base = base_temperature(setup, case, &build::exposure(setup, case, columns, &rows)?, power)?;
        for column in &mut columns.temperatures {
            for &row in &rows {
                column[row] = base;
            }
        }
    }
    Ok(())
}

/// The base temperature at which the fin, or its array, sheds this power.
fn base_temperature(
    setup: &FinCase,
    case: &Case,
    exposure: &Exposure,
    power: Power,
) -> heatlab::Result<Temperature> {
    if follows_law_along_fin(exposure, case) {
        let array = match setup.array {
            Some(array) => array,
            None => FinArray::new(setup.fin, 1, setup.fin.cross_section())?,
        };
        return array.base_temperature_under(&exposure.convecting_surface(), &exposure.ambient, power);
    }
    let fluid = exposure.ambient.temperature();
    let surplus = |rise: f64| {
        let base = kelvin(fluid.value + rise);
        let h =
            exposure.law.convection.coefficient(exposure.geometry(), &exposure.conditions(base, fluid)?)?.h;
        let shed = match setup.array {
            Some(array) => array.heat_rate(h, base, fluid)?,
            None => setup.fin.solve(h, base, fluid)?.heat_rate(),
        };
        Ok((shed - power).value)
    };
    let mut high = 1.0;
    while high < GREATEST_RISE && surplus(high).is_ok_and(|surplus| surplus < 0.0) {
        high *= 2.0;
    }
    Ok(kelvin(fluid.value + heatlab::numeric::root(surplus, 1e-6, high, 1e-9)?))
}
