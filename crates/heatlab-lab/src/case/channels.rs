//! The columns of a case that has several sensors and inputs, each with its own gaps and its own error.

use std::collections::BTreeSet;
use std::sync::Arc;

use heatlab::Sampling;
use heatlab::prelude::*;
use heatlab_data::{Channel, Choice, Role};

use super::logged_input::{LoggedInput, rows_spanned};
use super::signal::{Imposed, StatedSignal};
use super::{Section, Tables, Uncertainties};
use crate::columns::{Columns, DataTable, NamedColumn};
use crate::error::InFile;
use crate::experiment::{Experiment, Subject};
use crate::simulate::{Plan, SimulatedColumn};
use crate::{Case, Result, SimulationOptions};

/// The keys of `[simulate]` that [`Channels::read`] takes.
pub(crate) const SIMULATE_KEYS: &str = "duration interval powers";

/// The roles that `[data.units]` and `[data.uncertainty]` may have.
pub(crate) const INSTRUMENTS: &[Role] = &[Role::Temperature, Role::FluidTemperature, Role::Power];

/// What a sensor reads in a planned row, until it is computed.
const SOME_READING: Temperature = celsius(20.0);

/// The columns that a case names, in the order of [`Columns::channels`].
#[derive(Debug, Clone)]
pub(crate) struct Channels {
    named: Vec<NamedColumn>,
    /// For each column that is an input and not a sensor, what the case says of it.
    inputs: Vec<Option<LoggedInput>>,
    /// What `steady` says.
    is_steady: Option<bool>,
    duration: Option<Time>,
    interval: Option<Time>,
    powers: Vec<Power>,
}

/// One sensor's readings.
#[derive(Debug, Clone)]
pub(crate) struct SensorColumn {
    /// Its header, or else its number.
    pub(crate) name: String,
    /// Its reading in each row, where it has one.
    pub(crate) rows: Vec<Option<Temperature>>,
    /// Those readings alone, and their times unless they are steady.
    pub(crate) readings: Vec<Temperature>,
    pub(crate) times: Vec<Time>,
}

impl Channels {
    /// Reads `steady` and `[simulate]`. The kind then adds its inputs and sensors.
    pub(crate) fn read(tables: &Tables) -> Result<Self> {
        let table = &tables.simulate;
        let time =
            |key| table.read(key, |entry| table.at(key, heatlab::numeric::positive(key, entry.exact()?)));
        Ok(Self {
            named: Vec::new(),
            inputs: Vec::new(),
            is_steady: tables.top.read("steady", |entry| entry.boolean())?,
            duration: time("duration")?,
            interval: time("interval")?,
            powers: table.amounts("powers")?,
        })
    }

    /// Reads a power, a flux or a temperature that may change, if the table has it.
    pub(crate) fn signal<Q: Imposed>(
        &mut self,
        table: &Section,
        key: &str,
    ) -> Result<Option<StatedSignal<Q>>> {
        StatedSignal::read(table, key, self)
    }

    pub(super) fn add_input(&mut self, role: Role, choice: Choice, key: String, input: LoggedInput) -> usize {
        self.named.push(NamedColumn { role, choice, key });
        self.inputs.push(Some(input));
        self.named.len() - 1
    }

    /// Adds a sensor, which the key at this path names. The model must have its sensors in the same order.
    pub(crate) fn add_sensor(&mut self, choice: Choice, key: String) {
        self.named.push(NamedColumn { role: Role::Temperature, choice, key });
        self.inputs.push(None);
    }

    /// Reads the columns. They have no times if the rows are steady states, and each input then has a value in every row.
    pub(crate) fn columns(&self, table: &DataTable) -> Result<Columns> {
        let mut columns = table.read_named(&self.named, self.is_steady != Some(true))?;
        if self.is_steady == Some(true) {
            columns.time.clear();
        }
        for (channel, input) in columns.channels.iter_mut().zip(&self.inputs) {
            if let Some(input) = input {
                input.complete(channel, &columns.time);
            }
        }
        if columns.time.is_empty() {
            self.drop_rows_without_inputs(&mut columns);
        } else {
            self.check_inputs_cover(table, &columns)?;
        }
        // A row that lacks several inputs is reported once.
        columns.skipped.sort_by_key(|(line, _)| *line);
        columns.skipped.dedup_by_key(|(line, _)| *line);
        Ok(columns)
    }

    fn drop_rows_without_inputs(&self, columns: &mut Columns) {
        let mut is_kept = vec![true; columns.lines.len()];
        for (channel, input) in columns.channels.iter().zip(&self.inputs) {
            let Some(LoggedInput { name, .. }) = input else { continue };
            for row in (0..is_kept.len()).filter(|&row| channel.si[row].is_none()) {
                is_kept[row] = false;
                columns.skipped.push((columns.lines[row], format!("it has no value for {name}")));
            }
        }
        fn keep<T>(values: &mut Vec<T>, is_kept: &[bool]) {
            let mut flags = is_kept.iter();
            values.retain(|_| flags.next() == Some(&true));
        }
        keep(&mut columns.lines, &is_kept);
        let kept_lines: BTreeSet<usize> = columns.lines.iter().copied().collect();
        for channel in &mut columns.channels {
            keep(&mut channel.si, &is_kept);
            channel.skipped.retain(|row| kept_lines.contains(&row.line));
        }
    }

    fn sensor_channels<'a>(&'a self, columns: &'a Columns) -> impl Iterator<Item = &'a Channel> {
        columns
            .channels
            .iter()
            .zip(&self.inputs)
            .filter(|(_, input)| input.is_none())
            .map(|(channel, _)| channel)
    }

    /// The sensors' readings, in the order in which the sensors were added.
    pub(crate) fn sensors(&self, columns: &Columns) -> Vec<SensorColumn> {
        let sensor = |channel: &Channel| {
            let rows: Vec<Option<Temperature>> = channel.si.iter().map(|value| value.map(kelvin)).collect();
            let timed = columns.time.iter().zip(&rows);
            SensorColumn {
                name: name_of(channel),
                readings: rows.iter().flatten().copied().collect(),
                times: timed.filter(|(_, reading)| reading.is_some()).map(|(time, _)| *time).collect(),
                rows,
            }
        };
        self.sensor_channels(columns).map(sensor).collect()
    }

    /// The experiment of a model that has these sensors. Each sensor, and each logged input, gets an error of its own from
    /// `[data.uncertainty]`, beside the `uncertainties` that it has.
    pub(crate) fn experiment(
        &self,
        case: &Arc<Case>,
        subject: impl Subject,
        free: &[String],
        columns: Columns,
        mut uncertainties: Uncertainties,
    ) -> Result<Experiment> {
        if self.is_steady == Some(false) && columns.time.is_empty() {
            return Err(case.origin.error(
                "steady",
                "the case is not steady, but its data have no time; name `time` or `interval` under [data]",
            ));
        }
        let model = subject.model();
        if let Sampling::Channels(channels) = model.sampling() {
            for offset in channels.iter().filter_map(|channel| channel.offset) {
                uncertainties.give_alike(TEMPERATURE_OFFSET.name(), &model.parameters()[offset].name);
            }
        }
        for (column, input) in self.named.iter().zip(&self.inputs) {
            let Some(LoggedInput { name, .. }) = input else { continue };
            let offset = format!("{name}_offset");
            if column.role == Role::FluidTemperature {
                uncertainties.give_alike(TEMPERATURE_OFFSET.name(), &offset);
                uncertainties.give_alike(FLUID_TEMPERATURE_OFFSET.name(), &offset);
            } else if model.parameters().iter().any(|p| p.name == offset && p.unit == Power::UNIT) {
                uncertainties.give_alike(POWER_OFFSET.name(), &offset);
            }
        }
        let inputs = uncertainties.inputs(model.parameters()).in_file(case.name())?;

        let columns = Arc::new(columns);
        let mut experiment = Experiment::new(case, subject, inputs, free, columns.clone());
        experiment.lines.clear();
        for (sensor, channel) in self.sensor_channels(&columns).enumerate() {
            let lines = columns.lines.iter().zip(&channel.si).filter(|(_, reading)| reading.is_some());
            experiment.lines.extend(lines.map(|(line, _)| line));
            experiment.sensors.resize(experiment.lines.len(), sensor);
        }
        experiment.notes.extend(self.short_logs(&columns));
        Ok(experiment)
    }

    /// The rows of the first and the last reading of any sensor.
    fn rows_measured(&self, columns: &Columns) -> Option<[usize; 2]> {
        let spans = self.sensor_channels(columns).filter_map(rows_spanned);
        spans.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])])
    }

    /// Refuses an input that is missing over more than a small share of the record at either end.
    fn check_inputs_cover(&self, table: &DataTable, columns: &Columns) -> Result<()> {
        let Some(rows) = self.rows_measured(columns) else { return Ok(()) };
        for ((named, channel), input) in self.named.iter().zip(&columns.channels).zip(&self.inputs) {
            if let Some(input) = input {
                input
                    .check_covers(channel, columns, rows)
                    .map_err(|problem| table.error_at(&named.key, problem))?;
            }
        }
        Ok(())
    }

    /// A note for each input whose log starts a little after the sensors' readings do, or ends a little before them.
    fn short_logs(&self, columns: &Columns) -> Vec<String> {
        let Some([start, end]) = self.rows_measured(columns) else { return Vec::new() };
        let mut notes = Vec::new();
        for (channel, input) in columns.channels.iter().zip(&self.inputs) {
            let (Some(input), Some([first, last])) = (input, rows_spanned(channel)) else { continue };
            if start < first || end > last {
                notes.push(format!(
                    "{} is logged only from line {} to line {}, and is taken as constant outside them.",
                    input.name, columns.lines[first], columns.lines[last]
                ));
            }
        }
        notes
    }

    /// The rows to simulate, with no gaps: those of the data file, unless `[simulate]` or the options plan others. The
    /// flag says whether the sensors hold real first readings. `natural_duration` serves a case in time that gives none.
    pub(crate) fn columns_to_simulate(
        &self,
        case: &Case,
        options: &SimulationOptions,
        natural_duration: impl FnOnce() -> Result<Time>,
    ) -> Result<(Columns, bool)> {
        let duration = options.duration.or(self.duration);
        let interval = options.interval.or(self.interval);
        let has_times = duration.is_some() || interval.is_some();
        let is_planned = has_times || !self.powers.is_empty();
        let read = match case.columns_if_any(is_planned)? {
            Some(mut columns) if !is_planned => {
                columns.channels.iter_mut().for_each(fill_gaps);
                return Ok((columns, true));
            }
            read => read,
        };
        let is_timed = has_times || case.settings.has(Role::Time) || case.settings.interval.is_some();
        let mut columns = Columns::default();
        let mut rows = self.powers.len().max(1);
        if self.is_steady.unwrap_or(!is_timed) {
            if has_times {
                return Err(case
                    .origin
                    .error("steady", "a steady case has no times; leave out the duration and the interval"));
            }
        } else if self.powers.is_empty() {
            columns.time = case.planned_times(duration.map_or_else(natural_duration, Ok)?, interval)?;
            rows = columns.time.len();
        } else {
            return Err(case.origin.error("simulate.powers", "`powers` are steady settings, but the case is in time; remove them, or add steady = true at the top"));
        }
        columns.lines = (1..=rows).collect();
        for (index, (column, input)) in self.named.iter().zip(&self.inputs).enumerate() {
            let values = match input {
                None => {
                    let first =
                        read.as_ref().and_then(|read| read.channels[index].si.iter().flatten().next());
                    vec![Some(first.copied().unwrap_or(SOME_READING.value)); rows]
                }
                Some(LoggedInput { scale, .. })
                    if !self.powers.is_empty() && matches!(column.role, Role::Power | Role::Number) =>
                {
                    self.powers.iter().map(|power| Some(power.value / scale)).collect()
                }
                Some(LoggedInput { name, .. }) => {
                    let remedy = format!(
                        "{name} is a column, so only the data file's own rows can be simulated; supply the file and plan no others, or state its value here"
                    );
                    return Err(case.origin.error(&column.key, remedy));
                }
            };
            columns.channels.push(Channel::new(column.role, values));
        }
        Ok((columns, read.is_some()))
    }

    /// Makes each sensor read one temperature in every row, for a model to start from.
    pub(crate) fn set_readings(&self, columns: &mut Columns, temperatures: &[Temperature]) {
        let sensors = columns.channels.iter_mut().zip(&self.inputs).filter(|(_, input)| input.is_none());
        for ((channel, _), temperature) in sensors.zip(temperatures) {
            channel.si.fill(Some(temperature.value));
        }
    }

    /// The plan that writes these columns under the names that the case gives them. The summary leads with `leading`.
    pub(crate) fn plan(
        &self,
        case: &Case,
        rows: &Columns,
        experiments: Vec<Experiment>,
        leading: Vec<String>,
    ) -> Plan {
        fn column<Q: Quantity>(case: &Case, named: &NamedColumn, values: &[f64]) -> SimulatedColumn {
            let values: Vec<Q> = values.iter().copied().map(Q::from_si).collect();
            SimulatedColumn::new(case, named.role, Some(&named.choice), true, &values)
        }
        let mut columns = Vec::new();
        if !rows.time.is_empty() {
            columns.push(SimulatedColumn::of_role(case, Role::Time, 0, &rows.time));
        }
        for (index, (named, channel)) in self.named.iter().zip(&rows.channels).enumerate() {
            let is_written = self.named[..index].iter().any(|earlier| earlier.choice == named.choice);
            if is_written && self.inputs[index].is_some() {
                continue;
            }
            let values: Vec<f64> = channel.si.iter().flatten().copied().collect();
            columns.push(match named.role {
                Role::Power => column::<Power>(case, named, &values),
                Role::HeatFlux => column::<HeatFlux>(case, named, &values),
                Role::Number => column::<f64>(case, named, &values),
                _ => column::<Temperature>(case, named, &values),
            });
        }
        Plan { experiments, lines: rows.lines.clone(), columns, law: String::new(), leading }
    }
}

fn name_of(channel: &Channel) -> String {
    match channel.header.as_str() {
        "" => format!("column {}", channel.number),
        header => header.to_owned(),
    }
}

/// Gives each gap the value before it, or at the start the first value.
fn fill_gaps(channel: &mut Channel) {
    let mut last = channel.si.iter().flatten().next().copied();
    for value in &mut channel.si {
        last = value.or(last);
        *value = last;
    }
}
