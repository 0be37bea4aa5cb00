//! The noise of several sensors. Thousands of rows average their white noise away, and leave each sensor's offset and
//! drift.
//!
//! The errors are split as in a split-plot analysis of variance. Those of the sensors' means are judged by how the
//! means scatter about the fit, and those about each mean by that sensor's own residuals.

use heatlab_core::{Channel, Error, Result};

use super::blocks::{Rows, checked_jacobian};
use super::{Noise, Sample, Spread, Witness, disagreement, drift};
use crate::matrix::{Matrix, add_multiple, dot};

/// Offsets are estimated only if the fit leaves at least this share of one in the sensors' mean residuals.
const LEAST_VISIBLE: f64 = 0.03;

struct Sensor {
    rows: Rows,
    /// The sum of the weights.
    weight: f64,
    /// The weighted sums of the residuals, and of the derivatives against each free parameter.
    residual_sum: f64,
    derivative_sums: Vec<f64>,
    /// JᵀWJ over its readings.
    information: Matrix,
    /// How far an offset of one moves each result.
    offset_influence: Vec<f64>,
    offset: Offset,
}

#[derive(Clone, Copy, PartialEq)]
enum Offset {
    /// It is a free parameter.
    Fitted,
    /// It has this standard uncertainty, which the budget carries.
    Stated(f64),
    Unknown,
}

impl Sensor {
    fn new(sample: &Sample, channel: &Channel, rows: Rows) -> Self {
        let derivative_sums = rows.derivatives.times_vector(&rows.scales);
        let offset = match channel.offset.filter(|&j| j < sample.values.len()) {
            Some(j) if sample.free.contains(&j) => Offset::Fitted,
            Some(j) if (sample.stated)(j) > 0.0 => Offset::Stated((sample.stated)(j)),
            _ => Offset::Unknown,
        };
        Self {
            weight: dot(&rows.scales, &rows.scales),
            residual_sum: dot(&rows.scales, &rows.residuals),
            information: rows.derivatives.times_transposed(&rows.derivatives),
            offset_influence: sample.influence.times_vector(&derivative_sums),
            derivative_sums,
            offset,
            rows,
        }
    }

    /// Each result's coefficient on each reading's error; with `about_mean`, on its difference from the sensor's mean.
    fn coefficients(&self, sample: &Sample, about_mean: bool) -> Matrix {
        let mut coefficients = sample.influence.times(&self.rows.derivatives);
        if about_mean {
            for (k, influence) in self.offset_influence.iter().enumerate() {
                add_multiple(coefficients.row_mut(k), -influence / self.weight, &self.rows.scales);
            }
        }
        coefficients
    }

    /// The spread from its white noise and drift, if it has readings enough to show their shape.
    fn drift(&self, sample: &Sample, coefficients: &Matrix, white: &Matrix) -> Option<Spread> {
        let n = sample.free.len();
        if !drift::can_be_fitted(self.rows.count(), 1) {
            return None;
        }
        let series = self.rows.series();
        let constant = series.sums(&Matrix::from_entries(1, self.rows.count(), self.rows.scales.clone()));
        let regressors = Matrix::from_fn(n + 1, series.blocks.len(), |k, b| {
            if k < n { series.derivatives[(k, b)] } else { constant[(0, b)] }
        });
        drift::fit(&series, &regressors, &series.sums(coefficients), white, sample.least_variance())
    }

    /// The weighted sum of squares of its residuals about their mean, and its degrees of freedom.
    fn scatter_about_mean(&self, sample: &Sample) -> (f64, f64) {
        let squares =
            dot(&self.rows.residuals, &self.rows.residuals) - self.residual_sum.powi(2) / self.weight;
        let of_mean =
            dot(&self.derivative_sums, &sample.inverse.times_vector(&self.derivative_sums)) / self.weight;
        let leverage = sample.inverse.times(&self.information).trace() - of_mean;
        (squares.max(0.0), self.rows.count() as f64 - 1.0 - leverage)
    }
}

pub(super) fn noise(sample: &Sample, channels: &[Channel]) -> Result<Noise> {
    let sensors = sensors(sample, channels)?;
    let offsets = offset_spread(sample, &sensors);
    let n = sample.influence.rows();
    let mut spread = Spread::zero(n);

    // Sensors with too few readings to show a shape of their own share one white noise.
    let mut pooled_white = Matrix::zeros(n, n);
    let mut pooled_squares = 0.0;
    let mut pooled_degrees_of_freedom = 0.0;
    let mut is_any_pooled = false;
    for sensor in &sensors {
        let coefficients = sensor.coefficients(sample, offsets.is_some() && sensor.offset == Offset::Unknown);
        let white = coefficients.times_transposed(&coefficients);
        if let Some(own) = sensor.drift(sample, &coefficients, &white) {
            spread.add(&own);
            continue;
        }
        let (squares, degrees_of_freedom) = sensor.scatter_about_mean(sample);
        pooled_white.add(1.0, &white);
        pooled_squares += squares;
        pooled_degrees_of_freedom += degrees_of_freedom;
        is_any_pooled = true;
    }
    if pooled_degrees_of_freedom >= 1.0 {
        spread.add(&Spread::white(
            &pooled_white,
            pooled_squares,
            pooled_degrees_of_freedom,
            sample.least_variance(),
        ));
    } else if is_any_pooled {
        // With a reading or so of each, an offset is just one more independent error.
        let independent = sample.independent()?;
        if spread.covariance.trace() == 0.0 {
            return Ok(independent);
        }
        let squares = sample.normal.sum_of_squares;
        let degrees_of_freedom = independent.used as f64 - sample.leverage;
        spread.add(&Spread::white(&pooled_white, squares, degrees_of_freedom, sample.least_variance()));
    }
    if let Some(offsets) = &offsets {
        spread.add_poorly_known(offsets);
    }
    if let Some(excess) = unexplained(sample, &sensors, &spread) {
        spread.add(&excess);
    }
    Ok(Noise {
        spread,
        sum_of_squares: sensors.iter().map(|sensor| sensor.rows.sum_of_squares).sum(),
        used: sensors.iter().map(|sensor| sensor.rows.count()).sum(),
    })
}

/// The channels that have any reading in use.
fn sensors(sample: &Sample, channels: &[Channel]) -> Result<Vec<Sensor>> {
    let model = sample.objective.model;
    let count = model.observations().len();
    let mut end = 0;
    let in_order = channels.iter().all(|channel| {
        let follows = channel.readings.start == end && channel.readings.end >= end;
        end = channel.readings.end;
        follows
    });
    if !in_order || end != count {
        return Err(Error::NotApplicable(format!(
            "the model's channels must cover its {count} readings, one after another; correct their ranges"
        )));
    }
    let residuals = sample.objective.residuals(sample.values)?;
    let jacobian = checked_jacobian(model, sample.values, sample.free)?;
    let mut sensors = Vec::with_capacity(channels.len());
    for channel in channels {
        let rows = Rows::new(sample.objective, &residuals, &jacobian, channel.readings.clone());
        if rows.count() > 0 {
            sensors.push(Sensor::new(sample, channel, rows));
        }
    }
    Ok(sensors)
}

/// The spread from the unknown offsets, which are taken to be independent and of one size. There is none if the fit
/// absorbs offsets whole, so that the residuals cannot show them.
///
/// Offsets b give the sensors' residual sums G b. The size is found by setting Σ (sum² / weight) equal to its
/// expectation, and has Satterthwaite's degrees of freedom.
fn offset_spread(sample: &Sample, sensors: &[Sensor]) -> Option<Spread> {
    let count = sensors.len();
    let moved: Vec<Vec<f64>> =
        sensors.iter().map(|s| sample.inverse.times_vector(&s.derivative_sums)).collect();
    // The transpose of G, with each sum over the root of its weight.
    let response = Matrix::from_fn(count, count, |offset, seen| {
        let direct = if offset == seen { sensors[seen].weight } else { 0.0 };
        (direct - dot(&sensors[seen].derivative_sums, &moved[offset])) / sensors[seen].weight.sqrt()
    });
    let form = response.times_transposed(&response);
    let mean_weight = sensors.iter().map(|sensor| sensor.weight).sum::<f64>() / count as f64;
    if form.trace() < LEAST_VISIBLE.powi(2) * mean_weight {
        return None;
    }
    let squares: f64 = sensors.iter().map(|sensor| sensor.residual_sum.powi(2) / sensor.weight).sum();
    let between = squares.max(sample.least_variance()) / form.trace();
    // A mean is known no better than the scatter of its own rows allows, however well the means happen to fit.
    let variance = between.max(variance_about_means(sample, sensors) / mean_weight);
    let degrees_of_freedom = form.trace().powi(2) / dot(form.entries(), form.entries());

    let n = sample.influence.rows();
    let mut covariance = Matrix::zeros(n, n);
    for sensor in sensors.iter().filter(|sensor| sensor.offset == Offset::Unknown) {
        covariance.add_outer(variance, &sensor.offset_influence);
    }
    Some(Spread::new(covariance, degrees_of_freedom))
}

/// The pooled variance of the readings about their sensors' means, or zero if they are too few to show it.
fn variance_about_means(sample: &Sample, sensors: &[Sensor]) -> f64 {
    let mut squares = 0.0;
    let mut degrees_of_freedom = 0.0;
    for sensor in sensors {
        let (own_squares, own_degrees_of_freedom) = sensor.scatter_about_mean(sample);
        squares += own_squares;
        degrees_of_freedom += own_degrees_of_freedom;
    }
    if degrees_of_freedom >= 1.0 { squares / degrees_of_freedom } else { 0.0 }
}

/// The disagreement between the sensors that their noise and offsets do not explain.
fn unexplained(sample: &Sample, sensors: &[Sensor], spread: &Spread) -> Option<Spread> {
    let mut explained = spread.covariance.diagonal();
    let mut witnesses = Vec::with_capacity(sensors.len());
    for sensor in sensors {
        if let Offset::Stated(uncertainty) = sensor.offset {
            for (variance, influence) in explained.iter_mut().zip(&sensor.offset_influence) {
                *variance += (uncertainty * influence).powi(2);
            }
        }
        let gradient = sensor.rows.derivatives.times_vector(&sensor.rows.residuals);
        witnesses.push(Witness::new(&sensor.information, &gradient, sample.inverse, sample.influence));
    }
    disagreement(&witnesses, &explained)
}
