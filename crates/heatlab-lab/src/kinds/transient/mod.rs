//! A body cooling, warming or being heated in time.

mod conducting;
mod effects;
mod heater;
mod plots;
mod run;
mod simulate;
mod views;

use std::sync::Arc;

use conducting::Interior;
use effects::Effects;
use heater::Heating;
use heatlab::Effect;
use heatlab::numeric::Figure;
use heatlab::prelude::*;
use heatlab_data::Role;
pub(crate) use run::TransientRun;

use super::{CaseKind, Outline};
use crate::case::body::{self, Solid};
use crate::case::{Exposure, Section, Tables, fluid};
use crate::columns::{COLUMNS_OF_ONE_BODY, Columns, DataTable, mean};
use crate::error::InFile;
use crate::experiment::Experiment;
use crate::simulate::Plan;
use crate::{Case, Result, SimulationOptions};

const NAME: &str = "transient";

/// What a transient's case file says.
#[derive(Debug, Clone)]
pub(crate) struct TransientCase {
    exposure: Exposure,
    initial_temperature: Option<Temperature>,
    heating: Heating,
    effects: Effects,
    /// `None` for a lump.
    interior: Option<Interior>,
    /// How long a simulation lasts, and the time between its readings.
    duration: Option<Time>,
    interval: Option<Time>,
}

impl CaseKind for TransientCase {
    fn outline() -> Outline {
        Outline {
            name: NAME,
            template: include_str!("template.toml"),
            tables: "body sensor fluid convection heater",
            data_keys: "depths",
            simulate_keys: "duration interval",
            roles: COLUMNS_OF_ONE_BODY,
            instruments: &[Role::Temperature, Role::Position],
            views: &views::TransientViews,
        }
    }

    fn parse(tables: &Tables) -> Result<Self> {
        let table = body::section(&tables.top)?;
        let surface = body::surface(&table, body::geometry(&table)?)?;
        let solid = Solid::read(&table)?;
        let initial_temperature = table.quantity("initial_temperature")?;
        let sensor = tables.top.section("sensor", "lag depth")?;
        let interior = Interior::read(tables, &table, &sensor, &surface)?;
        let around = tables.top.section("fluid", &format!("{} drift", fluid::KEYS))?;
        let effects = Effects::read(&table, &sensor, &around)?;
        body::finish(&table, NAME)?;
        solid.check_capacity(&table, surface.geometry())?;

        Ok(Self {
            exposure: Exposure::read(tables, &around, surface, solid)?,
            initial_temperature,
            heating: Heating::read(tables)?,
            effects,
            interior,
            duration: positive_time(&tables.simulate, "duration")?,
            interval: positive_time(&tables.simulate, "interval")?,
        })
    }

    fn columns(&self, table: &DataTable) -> Result<Columns> {
        table.read_series()
    }

    fn default_free(&self, _: &Case) -> Vec<String> {
        let mut free = vec![self.exposure.law.factor(), INITIAL_TEMPERATURE.to_string()];
        if self.interior.is_some() && self.exposure.solid.conductivity.is_none() {
            free.push(CONDUCTIVITY.to_string());
        }
        free
    }

    fn build(&self, case: &Arc<Case>, columns: Columns, free: &[String]) -> Result<Vec<Experiment>> {
        Exposure::check_log_is_not_free(case, &columns, free)?;
        Exposure::check_fluid_is_known(case, &columns, free)?;
        self.exposure.check_h_is_known(case, free)?;
        self.heating.check(case, &columns)?;
        if self.interior.is_some() {
            Interior::check(case, &self.exposure.solid, free)?;
        }
        Ok(vec![self.experiment(case, columns, free).in_file(case.name())?])
    }

    fn simulate(&self, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan> {
        simulate::plan(self, case, options)
    }
}

impl TransientCase {
    fn experiment(&self, case: &Arc<Case>, columns: Columns, free: &[String]) -> heatlab::Result<Experiment> {
        let speed = mean(columns.velocity.iter().copied());
        let mut exposure =
            self.exposure.in_run(case, mean(columns.fluid_temperature.iter().copied()), speed)?;
        // The speed is one number here, so its instrument's error is that number's.
        exposure.uncertainties.pass_on(VELOCITY_OFFSET.name(), VELOCITY.name(), 1.0);

        let readings = columns.readings()?;
        let transient = self.effects.apply(self.transient(&exposure, &columns)?, free, readings.start())?;
        let mut model = Cooling::from_transient(transient, readings)?;
        if let Some(initial) = self.initial_temperature {
            model = model.with_initial_temperature(initial)?;
        }
        let diagnosis = exposure.diagnosis()?;
        let mut experiment = match &self.interior {
            Some(interior) => interior.experiment(case, &model, exposure, free, columns)?,
            None => {
                let inputs = exposure.uncertainties.inputs(model.parameters())?;
                let run = TransientRun { model: Arc::new(model), exposure };
                Experiment::new(case, run, inputs, free, Arc::new(columns))
            }
        };
        experiment.diagnosis = diagnosis;
        experiment.statable_effects = &[
            Effect::H_GROWTH,
            Effect::FLUID_OFFSET,
            Effect::FLUID_DRIFT,
            Effect::SENSOR_LAG,
            Effect::CONDUCTION,
            Effect::RADIATION,
            Effect::EARLIER_START,
        ];
        if let Some(speed) = speed {
            let speed = Figure(speed.value, "m/s");
            experiment.notes.push(format!("The speed is taken as its column's mean, {speed:.3}."));
        }
        experiment.doubtful_assumption = self.heating.ramp_note(&experiment.columns);
        Ok(experiment)
    }

    /// The body in its surroundings, with whatever of them the columns log.
    fn transient(&self, exposure: &Exposure, columns: &Columns) -> heatlab::Result<Transient> {
        let surface = exposure.convecting_surface();
        let solid = &exposure.solid;
        let specific_heat = solid.specific_heat.unwrap_or_default();
        let body = match solid.mass {
            Some(mass) => LumpedBody::new(surface, mass, specific_heat)?,
            None => LumpedBody::from_density(surface, solid.density.unwrap_or_default(), specific_heat)?,
        };
        let mut transient = Transient::new(body, exposure.ambient)?;
        if !columns.fluid_temperature.is_empty() {
            transient =
                transient.with_fluid_temperature(Series::new(&columns.time, &columns.fluid_temperature)?)?;
        }
        if let Some(heater) = self.heating.heater(columns)? {
            transient = transient.with_heater(heater);
        }
        Ok(transient)
    }
}

fn positive_time(table: &Section, key: &str) -> Result<Option<Time>> {
    table.read(key, |entry| table.at(key, heatlab::numeric::positive(key, entry.exact()?)))
}
