//! What a kind hands over to be simulated, and the parts of that which kinds share.

use heatlab::prelude::*;
use heatlab_data::Role;

use super::{SimulatedColumn, SimulationOptions};
use crate::case::Exposure;
use crate::columns::{Columns, mean};
use crate::error::{InFile, input};
use crate::experiment::Experiment;
use crate::{Case, Error, Result};

/// The number of steps in a simulated record whose interval is not given.
pub(crate) const USUAL_STEPS: f64 = 60.0;
const MOST_STEPS: f64 = 1e7;

/// Models, and the rows for which they are to predict readings.
pub(crate) struct Plan {
    /// Each run, with nothing free. Between them they have a reading for every sensor on every line.
    pub(crate) experiments: Vec<Experiment>,
    /// The line of each row.
    pub(crate) lines: Vec<usize>,
    /// The columns to write, in order. Those of [`Role::Temperature`] are the sensors, whose values are yet to come.
    pub(crate) columns: Vec<SimulatedColumn>,
    /// The name of the convection law, or nothing where the case has no single one.
    pub(crate) law: String,
    /// The parameters that the summary gives first, whether or not they are free.
    pub(crate) leading: Vec<String>,
}

impl Plan {
    pub(super) fn sensor_count(&self) -> usize {
        self.columns.iter().filter(|column| column.is_sensor()).count()
    }
}

impl Case {
    /// The refusal of a case that lacks a key which a simulation needs.
    pub(crate) fn lacks(&self, table: &str, key: &str, example: &str) -> Error {
        self.origin
            .error(table, format_args!("to simulate, [{table}] needs `{key}`, as in {key} = {example}"))
    }

    /// Refuses a duration or an interval, for a case that is not in time.
    pub(crate) fn refuse_times(&self, options: &SimulationOptions) -> Result<()> {
        if options.duration.is_none() && options.interval.is_none() {
            return Ok(());
        }
        Err(input(format_args!(
            "{}: a {} case has no times; leave out the duration and the interval",
            self.name(),
            self.kind.name()
        )))
    }

    /// The data file's columns, if there is such a file. Where the rows are `planned` anyway, it need not be readable.
    pub(crate) fn columns_if_any(&self, is_planned: bool) -> Result<Option<Columns>> {
        // A shell that is to put the readings in the case's data file has already emptied it.
        if self.file.as_ref().is_none_or(|file| file.is_absent_or_empty()) {
            return Ok(None);
        }
        match self.read_columns() {
            Err(_) if is_planned => Ok(None),
            read => read.map(Some),
        }
    }

    /// Evenly spaced times from zero. The interval is `[data]`'s, if that has one.
    pub(crate) fn planned_times(&self, duration: Time, interval: Option<Time>) -> Result<Vec<Time>> {
        if interval.zip(self.settings.interval).is_some_and(|(asked, read)| asked != read) {
            let remedy = "the readings would be read back at this interval; simulate at the same one";
            return Err(self.origin.error("data.interval", remedy));
        }
        let interval = interval.or(self.settings.interval).unwrap_or(duration / USUAL_STEPS);
        // Rounding must not lose the last reading.
        let steps = (duration / interval).value + 1e-9;
        if interval.value > 0.0 && (1.0..=MOST_STEPS).contains(&steps) {
            return Ok((0..=steps as u32).map(|i| interval * f64::from(i)).collect());
        }
        Err(input(format_args!(
            "{}: the duration must be from one interval to ten million of them; change one or the other",
            self.name()
        )))
    }
}

/// Where the rows of a simulation of one body come from.
pub(crate) enum Rows {
    /// They are those of the case's data file.
    OfFile(Box<Columns>),
    /// The kind is to lay them out. The data file, if there is one, gives a temperature to start from.
    Planned { first_reading: Option<Temperature> },
}

impl Exposure {
    /// The rows to simulate. Where they are planned, the fluid takes from the data file what the case does not state.
    pub(crate) fn rows_to_simulate(&mut self, case: &Case, is_planned: bool) -> Result<Rows> {
        let read = case.columns_if_any(is_planned)?;
        let logged = read.as_ref().and_then(|read| mean(read.fluid_temperature.iter().copied()));
        let is_stated = case.origin.has("fluid.temperature");
        if logged.is_none() && !is_stated {
            return Err(case.lacks("fluid", "temperature", "\"22 °C\""));
        }
        let Some(read) = read else { return Ok(Rows::Planned { first_reading: None }) };
        if !is_planned {
            return Ok(Rows::OfFile(Box::new(read)));
        }
        let temperature = if is_stated { None } else { logged };
        let speed =
            if case.origin.has("fluid.velocity") { None } else { mean(read.velocity.iter().copied()) };
        *self = self.in_run(case, temperature, speed).in_file(case.name())?;
        Ok(Rows::Planned { first_reading: Some(read.temperature(0)) })
    }

    /// This many rows with no settings yet. Every sensor reads `temperature`, for a model to start from.
    pub(crate) fn blank_columns(&self, case: &Case, rows: usize, temperature: Temperature) -> Columns {
        let mut columns = Columns {
            lines: (1..=rows).collect(),
            temperatures: vec![vec![temperature; rows]; case.settings.sensors()],
            ..Columns::default()
        };
        if case.settings.has(Role::FluidTemperature) && !case.origin.has("fluid.temperature") {
            columns.fluid_temperature = vec![self.ambient.temperature(); rows];
        }
        columns
    }

    /// The plan that writes these columns under the names that `[data]` gives them. The summary leads with `factor`.
    pub(crate) fn plan(
        &self,
        case: &Case,
        rows: &Columns,
        experiments: Vec<Experiment>,
        factor: String,
    ) -> Plan {
        fn add<Q: Quantity>(columns: &mut Vec<SimulatedColumn>, case: &Case, role: Role, values: &[Q]) {
            if !values.is_empty() {
                columns.push(SimulatedColumn::of_role(case, role, 0, values));
            }
        }
        /// A column that the case names but the rows lack holds the stated value.
        fn or_stated<Q: Quantity>(case: &Case, role: Role, values: &[Q], stated: Q, count: usize) -> Vec<Q> {
            if values.is_empty() && case.settings.has(role) { vec![stated; count] } else { values.to_vec() }
        }
        let count = rows.lines.len();
        let speeds = or_stated(case, Role::Velocity, &rows.velocity, self.ambient.velocity(), count);
        let fluid = or_stated(
            case,
            Role::FluidTemperature,
            &rows.fluid_temperature,
            self.ambient.temperature(),
            count,
        );

        let mut columns = Vec::new();
        add(&mut columns, case, Role::Time, &rows.time);
        add(&mut columns, case, Role::Position, &rows.position);
        add(&mut columns, case, Role::Voltage, &rows.voltage);
        add(&mut columns, case, Role::Current, &rows.current);
        add(&mut columns, case, Role::Power, &rows.power);
        add(&mut columns, case, Role::Velocity, &speeds);
        for sensor in 0..rows.temperatures.len() {
            columns.push(SimulatedColumn::of_role::<Temperature>(case, Role::Temperature, sensor, &[]));
        }
        add(&mut columns, case, Role::FluidTemperature, &fluid);
        Plan {
            experiments,
            lines: rows.lines.clone(),
            columns,
            law: self.law.name.clone(),
            leading: vec![factor],
        }
    }
}
