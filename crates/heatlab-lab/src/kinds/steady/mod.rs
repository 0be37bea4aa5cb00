//! A body held hot by a heater, with a row for each setting.

mod plots;
mod run;
mod simulate;
mod views;

use std::sync::Arc;

use heatlab::Effect;
use heatlab::prelude::*;
use heatlab_data::Role;
pub(crate) use run::SteadyRun;

use super::{CaseKind, Outline};
use crate::case::body::{self, Solid};
use crate::case::heater::{self, Delivery};
use crate::case::{Exposure, SetPoints, Tables, fluid, is_among};
use crate::columns::{COLUMNS_OF_ONE_BODY, Columns, DataTable, mean};
use crate::error::{InFile, input};
use crate::experiment::Experiment;
use crate::simulate::Plan;
use crate::{Case, Result, SimulationOptions};

const NAME: &str = "steady";

/// What a steady case's file says.
#[derive(Debug, Clone)]
pub(crate) struct SteadyCase {
    exposure: Exposure,
    /// The heater's power, unless it is a column.
    power: Option<Power>,
    delivery: Delivery,
    set_points: SetPoints,
}

impl CaseKind for SteadyCase {
    fn outline() -> Outline {
        Outline {
            name: NAME,
            template: include_str!("template.toml"),
            tables: "body fluid convection heater",
            data_keys: "",
            simulate_keys: "powers voltages currents velocities",
            roles: COLUMNS_OF_ONE_BODY,
            instruments: &[Role::Temperature],
            views: &views::SteadyViews,
        }
    }

    fn parse(tables: &Tables) -> Result<Self> {
        let table = body::section(&tables.top)?;
        let surface = body::surface(&table, body::geometry(&table)?)?;
        let solid = Solid::read(&table)?;
        body::finish(&table, NAME)?;

        let table = heater::section(&tables.top)?;
        let power = heater::power(&table)?;
        let delivery = Delivery::read(&table)?;
        table.finish("this heater in a steady case")?;

        let set_points = SetPoints::read(tables)?;
        let around = tables.top.section("fluid", fluid::KEYS)?;
        Ok(Self { exposure: Exposure::read(tables, &around, surface, solid)?, power, delivery, set_points })
    }

    fn columns(&self, table: &DataTable) -> Result<Columns> {
        if self.power.is_some() || table.settings.has(Role::Voltage) {
            table.read(&[Role::Temperature])
        } else {
            table.read(&[Role::Temperature, Role::Power])
        }
    }

    fn default_free(&self, case: &Case) -> Vec<String> {
        if case.fit.is_requested { vec![self.exposure.law.factor()] } else { Vec::new() }
    }

    fn build(&self, case: &Arc<Case>, columns: Columns, free: &[String]) -> Result<Vec<Experiment>> {
        Exposure::check_log_is_not_free(case, &columns, free)?;
        Exposure::check_fluid_is_known(case, &columns, free)?;
        if !free.is_empty() {
            self.exposure.check_h_is_known(case, free)?;
        }
        heater::check_stated_once(case)?;

        let rows = self.usable_rows(&columns, is_among(FLUID_TEMPERATURE, free))?;
        Ok(vec![self.experiment(case, columns, rows, free).in_file(case.name())?])
    }

    fn simulate(&self, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan> {
        simulate::plan(self, case, options)
    }
}

/// A file's rows, sorted into those that a heat balance can use and those that it cannot.
#[derive(Default)]
struct SortedRows {
    readings: Vec<SteadyReading>,
    /// The line of each reading.
    lines: Vec<usize>,
    skipped: Vec<(usize, String)>,
}

impl SteadyCase {
    fn usable_rows(&self, columns: &Columns, is_fluid_free: bool) -> Result<SortedRows> {
        let mut rows = SortedRows::default();
        for (row, &line) in columns.lines.iter().enumerate() {
            let is_last_chance = rows.readings.is_empty() && row + 1 == columns.lines.len();
            match self.reading(columns, row, is_fluid_free) {
                Ok(reading) => {
                    rows.readings.push(reading);
                    rows.lines.push(line);
                }
                Err(error) if is_last_chance => {
                    let file = &columns.record.file;
                    return Err(input(format_args!("{file}: no row can be used; at line {line}, {error}")));
                }
                Err(error) => rows.skipped.push((line, run::cause(&error))),
            }
        }
        Ok(rows)
    }

    fn reading(&self, columns: &Columns, row: usize, is_fluid_free: bool) -> heatlab::Result<SteadyReading> {
        let temperature = columns.temperature(row);
        let mut reading = match columns.voltage.get(row).zip(columns.current.get(row)) {
            Some((&voltage, &current)) => SteadyReading::electrical(voltage, current, temperature)?,
            None => {
                SteadyReading::new(columns.heater_power(row).or(self.power).unwrap_or_default(), temperature)?
            }
        };
        if let Some(&fluid) = columns.fluid_temperature.get(row) {
            reading = reading.with_fluid_temperature(fluid)?;
        }
        if let Some(&speed) = columns.velocity.get(row) {
            reading = reading.with_velocity(speed)?;
        }
        if !is_fluid_free {
            reading.check(&self.exposure.ambient)?;
        }
        Ok(reading)
    }

    fn experiment(
        &self,
        case: &Arc<Case>,
        columns: Columns,
        rows: SortedRows,
        free: &[String],
    ) -> heatlab::Result<Experiment> {
        let logged_fluid = mean(rows.readings.iter().filter_map(SteadyReading::fluid_temperature));
        let mut exposure = self.exposure.in_run(case, logged_fluid, None)?;
        // With no h of its own, stated or fitted, the case rests on the textbook's, if that has one for every row.
        if !exposure.law.is_known && free.is_empty() {
            let textbook = exposure.with_known_law();
            let trial = self.model(&textbook, &rows.readings)?;
            let exact = Inputs::new(trial.parameters());
            if (0..rows.readings.len()).all(|row| trial.reduce(row, &exact).is_ok()) {
                exposure = textbook;
            }
        }
        let model = self.model(&exposure, &rows.readings)?;
        let inputs = exposure.uncertainties.inputs(model.parameters())?;

        // A fitted h closes the balance by itself. A correlation is held to its own prediction, scaled or not.
        let mut diagnosis = exposure.diagnosis()?;
        if exposure.law.is_known && !is_among(H, free) {
            diagnosis = diagnosis.with_reference(exposure.law.convection.clone());
        }

        let run = SteadyRun { model: Arc::new(model), exposure };
        let mut experiment = Experiment::new(case, run, inputs, free, Arc::new(columns));
        experiment.has_fit = !free.is_empty();
        experiment.lines = rows.lines;
        experiment.skipped.extend(rows.skipped);
        experiment.diagnosis = diagnosis;
        experiment.statable_effects = &[Effect::H_GROWTH, Effect::FLUID_OFFSET, Effect::HEATER_LOSS];
        Ok(experiment)
    }

    fn model(&self, exposure: &Exposure, readings: &[SteadyReading]) -> heatlab::Result<SteadyModel> {
        let balance = SteadyBalance::new(exposure.convecting_surface(), exposure.ambient)?
            .with_heater_factor(self.delivery.factor)?
            .with_heater_loss(self.delivery.loss)?;
        SteadyModel::new(balance, readings.iter().copied())
    }
}
