//! A fin's rows, sorted into runs, and the model of each.

use std::sync::Arc;

use heatlab::prelude::*;

use super::{FinCase, FinRun, Profile};
use crate::case::{Exposure, Uncertainties, heater, is_among};
use crate::columns::{Columns, mean_of_rows};
use crate::error::InFile;
use crate::experiment::Experiment;
use crate::speeds::is_same_speed;
use crate::{Case, Result};

/// Powers that differ by no more than this share are one setting of the heater.
const SAME_POWER: f64 = 0.05;
/// A meter's last digit flickers by about this share of the greatest power that it reads in a file.
const FLICKER: f64 = 0.002;

/// The rows of each run, in the order in which the runs first appear. A run is at one speed and one power.
pub(super) fn runs(columns: &Columns) -> Vec<Vec<usize>> {
    let speed = |row: usize| columns.velocity.get(row).map_or(0.0, |speed| speed.value);
    let power = |row: usize| columns.heater_power(row).map_or(0.0, |power| power.value);
    let greatest_power = (0..columns.lines.len()).map(power).fold(0.0, f64::max);
    let is_same_run = |first: usize, row: usize| {
        let tolerance = SAME_POWER * power(first).abs() + FLICKER * greatest_power;
        is_same_speed(speed(first), speed(row)) && (power(first) - power(row)).abs() <= tolerance
    };
    let mut runs: Vec<Vec<usize>> = Vec::new();
    for row in 0..columns.lines.len() {
        match runs.iter_mut().find(|run| is_same_run(run[0], row)) {
            Some(run) => run.push(row),
            None => runs.push(vec![row]),
        }
    }
    runs
}

pub(super) fn experiments(
    setup: &FinCase,
    case: &Arc<Case>,
    columns: Columns,
    free: &[String],
) -> Result<Vec<Experiment>> {
    Exposure::check_fluid_is_known(case, &columns, free)?;
    heater::check_stated_once(case)?;
    check_positions(setup, case, &columns)?;
    if !free.is_empty() {
        setup.exposure.check_h_is_known(case, free)?;
        check_free(setup, case, &columns, free)?;
    }
    let columns = Arc::new(columns);
    let mut experiments = Vec::new();
    for rows in runs(&columns) {
        let mut experiment = experiment(setup, case, &columns, &rows, free).in_file(case.name())?;
        // A skipped row belongs to no run, so only the first reports it.
        if !experiments.is_empty() {
            experiment.skipped.clear();
        }
        experiments.push(experiment);
    }
    Ok(experiments)
}

/// Refuses a position that is not on the fin, at the line that gives it.
fn check_positions(setup: &FinCase, case: &Case, columns: &Columns) -> Result<()> {
    let fluid = setup.exposure.ambient.temperature();
    let check = |position: Length| FinModel::new(setup.fin, fluid, [(position, fluid)]);
    for (&position, line) in columns.position.iter().zip(&columns.lines) {
        check(position).in_file(&format!("{}, line {line}", columns.record.file))?;
    }
    for &position in &setup.positions {
        check(position).map_err(|error| case.origin.error("data.positions", error))?;
    }
    Ok(())
}

/// Refuses a fit that leaves the base's temperature unknown, or that would pull a square out of shape.
fn check_free(setup: &FinCase, case: &Case, columns: &Columns, free: &[String]) -> Result<()> {
    let is_measured = columns.position.iter().chain(&setup.positions).any(|position| position.value <= 0.0);
    if !is_measured && setup.base_temperature.is_none() && !is_among(BASE_TEMPERATURE, free) {
        let remedy = "no sensor is at the base, so its temperature is not known; add base_temperature here, or state it under [body]";
        return Err(case.origin.error("fit.free", remedy));
    }
    if matches!(setup.profile, Profile::Square { .. }) && (is_among(WIDTH, free) || is_among(THICKNESS, free))
    {
        let remedy = "one side of a square fin cannot be fitted without the other; describe it as a plate to fit either";
        return Err(case.origin.error("fit.free", remedy));
    }
    Ok(())
}

/// The surroundings of the run that these rows make.
pub(super) fn exposure(
    setup: &FinCase,
    case: &Case,
    columns: &Columns,
    rows: &[usize],
) -> heatlab::Result<Exposure> {
    let fluid = mean_of_rows(&columns.fluid_temperature, rows);
    let mut exposure = setup.exposure.in_run(case, fluid, mean_of_rows(&columns.velocity, rows))?;
    // The fluid's temperature and speed are each one number in a run, so an instrument's error is that number's.
    exposure.uncertainties.pass_on(FLUID_TEMPERATURE_OFFSET.name(), FLUID_TEMPERATURE.name(), 1.0);
    exposure.uncertainties.pass_on(VELOCITY_OFFSET.name(), VELOCITY.name(), 1.0);
    Ok(exposure)
}

fn experiment(
    setup: &FinCase,
    case: &Arc<Case>,
    columns: &Arc<Columns>,
    rows: &[usize],
    free: &[String],
) -> heatlab::Result<Experiment> {
    let mut exposure = exposure(setup, case, columns, rows)?;
    let stated = setup.profile.as_fin(&exposure.uncertainties);
    exposure.uncertainties = setup.profile.as_shape(&exposure.uncertainties);

    let readings = RunReadings::of(setup, columns, rows);
    let fluid = exposure.ambient.temperature();
    let mut model = FinModel::new(setup.fin, fluid, readings.points)?
        .with_surface(exposure.surface.clone())
        .with_ambient(exposure.ambient)?;
    if let Some(base) = setup.base_temperature {
        model = model.with_base_temperature(base)?;
    }
    let base = model.solution(&Parameter::values(model.parameters()))?.base_temperature();
    let at_base = exposure.conditions(base, fluid)?;
    if exposure.law.is_known {
        model = model.with_h(exposure.law.convection.coefficient(exposure.geometry(), &at_base)?.h)?;
    }
    let mut inputs = stated.inputs(model.parameters())?;
    let is_h_given = exposure.law.is_known && !is_among(H, free);
    if is_h_given {
        // The law's h is then an input like any other, and as uncertain as what it is made from.
        let mut values: Vec<Uncertain<f64>> = inputs.iter().map(|(_, value)| value.clone()).collect();
        values[H.position(model.parameters())?] = exposure.own_h(&at_base)?.si();
        inputs = Inputs::from_values(model.parameters(), values)?;
    }

    let diagnosis = exposure.diagnosis()?;
    let power = heater_power(setup, &stated, columns, rows)?;
    let run = FinRun { model: Arc::new(model), exposure, is_h_given, array: setup.array, power };
    let mut experiment = Experiment::new(case, run, inputs, free, columns.clone());
    experiment.lines = readings.lines;
    experiment.sensors = readings.sensors;
    experiment.diagnosis = diagnosis;
    experiment.statable_effects = &[heatlab::Effect::FLUID_OFFSET];
    Ok(experiment)
}

/// A run's readings, with the line and the temperature column that each is from.
#[derive(Default)]
struct RunReadings {
    points: Vec<(Length, Temperature)>,
    lines: Vec<usize>,
    /// Empty where each row has its position, and its temperatures are averaged.
    sensors: Vec<usize>,
}

impl RunReadings {
    fn of(setup: &FinCase, columns: &Columns, rows: &[usize]) -> Self {
        let mut readings = Self::default();
        for &row in rows {
            if let Some(&position) = columns.position.get(row) {
                readings.points.push((position, columns.temperature(row)));
                readings.lines.push(columns.lines[row]);
                continue;
            }
            for (sensor, (&position, column)) in setup.positions.iter().zip(&columns.temperatures).enumerate()
            {
                readings.points.push((position, column[row]));
                readings.lines.push(columns.lines[row]);
                readings.sensors.push(sensor);
            }
        }
        readings
    }
}

/// The heater's mean power in a run, if it is known, with its instruments' errors.
fn heater_power(
    setup: &FinCase,
    stated: &Uncertainties,
    columns: &Columns,
    rows: &[usize],
) -> heatlab::Result<Option<Uncertain<Power>>> {
    if let Some((voltage, current)) =
        mean_of_rows(&columns.voltage, rows).zip(mean_of_rows(&columns.current, rows))
    {
        let voltage = stated.value(VOLTAGE_OFFSET.name(), voltage);
        let current = stated.value(CURRENT_OFFSET.name(), current);
        return heatlab::propagate((&voltage, &current), |(voltage, current)| Ok(voltage * current))
            .map(Some);
    }
    let power = mean_of_rows(&columns.power, rows).or(setup.power);
    Ok(power.map(|power| stated.value(POWER_OFFSET.name(), power)))
}
