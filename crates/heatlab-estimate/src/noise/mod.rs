//! How far the readings' own errors move an estimate, judged from the residuals.
//!
//! To first order an estimate's error is a linear function of the readings' errors. Each way of
//! [sampling](Sampling) has its own model of those errors, and gives that function's covariance.

mod blocks;
mod case;
mod channels;
mod disagreement;
mod drift;
mod kalman;
mod shapes;
mod spread;

use heatlab_core::{Channel, NormalEquations, Result, Sampling};

pub(crate) use case::CaseNoise;
pub(crate) use spread::Spread;

use self::blocks::{Rows, Series};
use self::disagreement::{Witness, disagreement};
use crate::matrix::Matrix;
use crate::solver::Objective;

/// The readings of one model that is not joint, at the optimum of a fit that they are all or part of.
#[derive(Clone, Copy)]
pub(crate) struct Sample<'a> {
    pub(crate) objective: Objective<'a>,
    pub(crate) values: &'a [f64],
    pub(crate) free: &'a [usize],
    /// These readings' own sums.
    pub(crate) normal: &'a NormalEquations,
    /// The rows and columns for `free` of the whole fit's (JᵀWJ)⁻¹.
    pub(crate) inverse: &'a Matrix,
    /// How much each result of the whole fit moves with each entry of these readings' JᵀWr.
    pub(crate) influence: &'a Matrix,
    /// The covariance that white noise of unit variance in these readings gives the results.
    pub(crate) white: &'a Matrix,
    /// How many degrees of freedom the fit takes from these readings.
    pub(crate) leverage: f64,
    /// The standard uncertainty stated for the parameter at a position.
    pub(crate) stated: &'a dyn Fn(usize) -> f64,
}

/// What a sample's residuals show.
pub(crate) struct Noise {
    /// The covariance of the results.
    pub(crate) spread: Spread,
    /// The unweighted sum of squares of the readings used.
    pub(crate) sum_of_squares: f64,
    /// How many readings have any weight.
    pub(crate) used: usize,
}

impl Sample<'_> {
    pub(crate) fn noise(&self) -> Result<Noise> {
        match self.objective.model.sampling() {
            Sampling::TimeSeries => self.time_series(),
            Sampling::Channels(channels) if self.rests_on_stated_errors(channels) => self.stated_alone(),
            Sampling::Channels([_]) if self.objective.model.times().is_some() => self.time_series(),
            Sampling::Channels(channels) if channels.len() > 1 => channels::noise(self, channels),
            Sampling::Repeats(sensors) => self.repeats(sensors),
            _ => self.independent(),
        }
    }

    /// The least variance: readings that the model matches exactly still leave its numerical error.
    fn least_variance(&self) -> f64 {
        self.objective.numerical_error().powi(2)
    }

    /// The spread under white noise whose level is shown by this many terms with this sum of squares.
    fn white_spread(&self, sum_of_squares: f64, terms: usize) -> Spread {
        Spread::white(self.white, sum_of_squares, terms as f64 - self.leverage, self.least_variance())
    }

    /// Whether no reading is to spare, but each is the only one of a sensor whose error is stated.
    fn rests_on_stated_errors(&self, channels: &[Channel]) -> bool {
        let is_stated = |offset: usize| {
            offset < self.values.len() && !self.free.contains(&offset) && (self.stated)(offset) > 0.0
        };
        channels.len() as f64 - self.leverage < spread::LEAST_DEGREES_OF_FREEDOM
            && channels
                .iter()
                .all(|channel| channel.readings.len() == 1 && channel.offset.is_some_and(is_stated))
    }

    /// The budget carries the stated errors, so this adds only the model's numerical error.
    fn stated_alone(&self) -> Result<Noise> {
        let spread = Spread::known(self.white.clone().scaled(self.least_variance()));
        Ok(Noise { spread, ..self.independent()? })
    }

    fn independent(&self) -> Result<Noise> {
        let objective = self.objective;
        let (rms_residual, used) = objective.rms_residual(self.values)?;
        let sum_of_squares = rms_residual * rms_residual * used as f64;
        let weighted = match objective.weights {
            Some(weights) => objective.model.sum_of_squares(self.values, Some(weights))?,
            None => sum_of_squares,
        };
        Ok(Noise { spread: self.white_spread(weighted, used), sum_of_squares, used })
    }

    /// The sensors' means are the observations.
    fn repeats(&self, sensors: &[usize]) -> Result<Noise> {
        let count = sensors.iter().max().map_or(0, |last| last + 1);
        let mut sums = vec![0.0; count];
        let mut weights = vec![0.0; count];
        let mut sum_of_squares = 0.0;
        let mut used = 0;
        for (i, (residual, &sensor)) in self.objective.residuals(self.values)?.iter().zip(sensors).enumerate()
        {
            let weight = self.objective.weight(i);
            if weight > 0.0 {
                sums[sensor] += weight * residual;
                weights[sensor] += weight;
                sum_of_squares += residual * residual;
                used += 1;
            }
        }
        let read = || (0..count).filter(|&sensor| weights[sensor] > 0.0);
        let between: f64 = read().map(|sensor| sums[sensor] * sums[sensor] / weights[sensor]).sum();
        Ok(Noise { spread: self.white_spread(between, read().count()), sum_of_squares, used })
    }

    fn time_series(&self) -> Result<Noise> {
        let model = self.objective.model;
        let count = model.observations().len();
        if self.free.is_empty() || !drift::can_be_fitted(count, self.free.len()) {
            return self.independent();
        }
        let series = if self.objective.weights.is_none() {
            Series::of_model(model, self.values, self.free)?
        } else {
            let residuals = self.objective.residuals(self.values)?;
            let jacobian = blocks::checked_jacobian(model, self.values, self.free)?;
            let rows = Rows::new(self.objective, &residuals, &jacobian, 0..count);
            if !drift::can_be_fitted(rows.count(), self.free.len()) {
                return self.independent();
            }
            rows.series()
        };
        let influence = self.influence.times(&series.derivatives);
        match drift::fit(&series, &series.derivatives, &influence, self.white, self.least_variance()) {
            Some(spread) => Ok(Noise { spread, sum_of_squares: series.sum_of_squares, used: series.count() }),
            None => self.independent(),
        }
    }
}
