//! The readings that a case predicts.

mod chance;
mod output;
mod plan;

use std::collections::BTreeMap;
use std::sync::Arc;

use heatlab::prelude::*;
use output::Headline;
pub use output::{SimulatedColumn, Simulation};
pub(crate) use plan::{Plan, Rows, USUAL_STEPS};

use crate::error::{InFile, input};
use crate::experiment::Experiment;
use crate::results::{FORMAT, Quantity};
use crate::{Case, Result};

/// What to simulate. Each field that is set overrides the case's `[simulate]` table.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct SimulationOptions {
    /// Turns on the noise, and fixes it. Without a seed or a `noise`, `drift` or `vary` here, readings are exact.
    pub seed: Option<u64>,
    /// The standard deviation of each reading's own error.
    pub noise: Option<TemperatureDifference>,
    /// The standard deviation of an error that wanders over some twenty readings.
    pub drift: Option<TemperatureDifference>,
    /// The step to which readings are rounded.
    pub resolution: Option<TemperatureDifference>,
    /// How long a case in time is logged.
    pub duration: Option<Time>,
    /// The time between its readings.
    pub interval: Option<Time>,
    /// Parameters whose true values are drawn from their stated uncertainties, so that each seed has its own.
    pub vary: Vec<String>,
}

impl Case {
    /// The readings that the case predicts. Where it has no h of its own, the recommended correlation gives one.
    ///
    /// The times, powers or positions are those of `[simulate]`, or else those of the case's data file.
    ///
    /// # Errors
    /// If the case does not say enough, such as where a transient starts, or the model fails.
    pub fn simulate(&self, options: &SimulationOptions) -> Result<Simulation> {
        let plan = self.setup.simulate(&Arc::new(self.clone()), options)?;
        let is_random = options.noise.is_some() || options.drift.is_some() || !options.vary.is_empty();
        let seed = if is_random { options.seed.or(Some(1)) } else { options.seed };
        let vary = if options.vary.is_empty() { &self.chance.vary } else { &options.vary };

        // What a fit would look for, and what was drawn, is what the summary should give away.
        let mut headline = Headline::default();
        let parameters = plan.experiments.first().map(|experiment| experiment.subject.model());
        for name in plan.leading.iter().chain(&self.free_names(vary)) {
            headline.add_parameter(parameters.iter().flat_map(|model| model.parameters()), name);
        }

        let mut sensors = vec![vec![f64::NAN; plan.lines.len()]; plan.sensor_count()];
        let mut truths = Vec::new();
        let mut findings = Vec::new();
        for experiment in &plan.experiments {
            let inputs = chance::true_inputs(self, experiment, seed, vary)?;
            predict(experiment, &inputs, &plan.lines, &mut sensors).in_file(self.name())?;
            let mut truth = BTreeMap::new();
            for (parameter, value) in inputs.iter() {
                truth.insert(parameter.name.to_string(), Quantity::in_unit(value, parameter.unit));
            }
            for (name, derived) in experiment.subject.truth(&inputs).in_file(self.name())? {
                headline.add_derived(&name, &derived);
                truth.insert(name, Quantity { uncertainty: 0.0, budget: BTreeMap::new(), ..derived });
            }
            truths.push(truth);
            // One warning serves all the runs. A model that cannot be checked still has its readings.
            if findings.is_empty() {
                findings =
                    experiment.diagnosis.biot(&experiment.subject.model(), &inputs).unwrap_or_default();
            }
        }
        self.check_all_predicted(&plan.lines, &sensors)?;
        chance::add_errors(self, &mut sensors, options, seed).map_err(input)?;

        let Plan { law, mut columns, .. } = plan;
        for (column, readings) in columns.iter_mut().filter(|column| column.is_sensor()).zip(sensors) {
            column.values = readings;
        }
        Ok(Simulation {
            format: FORMAT,
            seed,
            law,
            truth: truths,
            findings,
            columns,
            headline,
            options: self.settings.options.clone(),
        })
    }

    fn check_all_predicted(&self, lines: &[usize], sensors: &[Vec<f64>]) -> Result<()> {
        let is_missing = |row: usize| sensors.iter().any(|sensor| sensor[row].is_nan());
        let Some(row) = (0..lines.len()).find(|&row| is_missing(row)) else { return Ok(()) };
        Err(input(format_args!(
            "{}: line {} has no power, or a negative speed, to predict a temperature from; remove it",
            self.file.as_ref().map_or(self.name(), |file| file.name()),
            lines[row]
        )))
    }
}

/// Writes the experiment's predictions into the rows that it has. Sensors that are averaged all read the same.
fn predict(
    experiment: &Experiment,
    inputs: &Inputs,
    lines: &[usize],
    sensors: &mut [Vec<f64>],
) -> heatlab::Result<()> {
    // A file with its newest row first has its lines in falling order.
    let rows: BTreeMap<usize, usize> = lines.iter().copied().zip(0..).collect();
    let predicted = experiment.subject.model().predict(&inputs.values())?;
    for (reading, (line, value)) in experiment.lines.iter().zip(predicted).enumerate() {
        let row = rows[line];
        match experiment.sensors.get(reading) {
            Some(&sensor) => sensors[sensor][row] = value,
            None => sensors.iter_mut().for_each(|sensor| sensor[row] = value),
        }
    }
    Ok(())
}
