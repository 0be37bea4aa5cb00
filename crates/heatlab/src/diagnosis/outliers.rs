//! `outlier`: single readings, or short bursts, that stand far from the rest.

use heatlab_core::numeric::{median, resolution};
use heatlab_core::{Finding, FindingCode, Model, Result};
use heatlab_estimate::student::critical;
use heatlab_estimate::{Estimate, Fit, Robust};

use super::Diagnosis;
use super::thresholds::*;
use crate::refit;
use crate::words::figure;

/// The standard deviation of normal errors, over the median of their sizes.
const DEVIATION_PER_MEDIAN: f64 = 1.4826;
/// That median is worth this share of the readings that their root mean square would be.
const MEDIAN_EFFICIENCY: f64 = 0.37;
/// How many neighbours on each side show the level about one reading.
const NEAR: usize = 3;
/// How many readings show the level about a burst.
const WIDE: usize = 41;
/// This many deviations are enough to show the noise's size.
const SAMPLE: usize = 2000;

/// A reading that stands apart.
#[derive(Debug, Clone, Copy)]
pub(super) struct Outlier {
    pub(super) reading: usize,
    /// How far it is from where the others put it.
    pub(super) deviation: f64,
}

/// How far one of `count` deviations may go by chance, given a sample of their sizes and the step in which
/// readings are rounded.
fn greatest_by_chance(mut sizes: Vec<f64>, count: usize, rounding: f64) -> f64 {
    let degrees_of_freedom = MEDIAN_EFFICIENCY * sizes.len() as f64;
    let noise = (DEVIATION_PER_MEDIAN * median(&mut sizes)).max(0.5 * rounding);
    let factor = critical(FALSE_ALARM_CHANCE / count as f64, degrees_of_freedom);
    (OUTLIER_MARGIN * noise * factor).max(LEAST_OUTLIER)
}

/// The readings of one series in time that stand apart from their neighbours.
pub(super) fn in_series(residuals: &[f64], readings: &[f64]) -> Vec<Outlier> {
    let count = residuals.len();
    if count < SHORTEST_SERIES {
        return Vec::new();
    }
    let sampled = (0..count).step_by(count.div_ceil(SAMPLE));
    let sizes = sampled.map(|i| deviation_from_neighbours(residuals, i).abs()).collect();
    let limit = greatest_by_chance(sizes, count, resolution(readings));

    let mut spikes = Vec::new();
    for reading in (0..count).filter(|&i| has_a_jump_beside_it(residuals, i, limit)) {
        let deviation = deviation_from_neighbours(residuals, reading);
        if deviation.abs() > limit {
            spikes.push(Outlier { reading, deviation });
        }
    }
    if count < 2 * WIDE { spikes } else { whole_bursts(residuals, &spikes, limit) }
}

/// A residual less the median of its nearest neighbours.
fn deviation_from_neighbours(residuals: &[f64], i: usize) -> f64 {
    let first = i.saturating_sub(NEAR).min(residuals.len() - (2 * NEAR + 1));
    let mut neighbours = [0.0; 2 * NEAR];
    for (neighbour, j) in neighbours.iter_mut().zip((first..).filter(|&j| j != i)) {
        *neighbour = residuals[j];
    }
    residuals[i] - median(&mut neighbours)
}

/// A quick test that spares nearly every reading the median of its neighbours.
fn has_a_jump_beside_it(residuals: &[f64], i: usize, limit: f64) -> bool {
    let jumps_to = |j: usize| (residuals[i] - residuals[j]).abs() > limit;
    if i >= NEAR && i + NEAR < residuals.len() {
        return jumps_to(i - 2) || jumps_to(i - 1) || jumps_to(i + 1) || jumps_to(i + 2);
    }
    // Near an end the neighbours are all on one side, and a trend would pass for a spike.
    let (near, far) = if i < NEAR { (i + 1, i + 3) } else { (i - 1, i - 3) };
    let on_the_trend = 1.5 * residuals[near] - 0.5 * residuals[far];
    jumps_to(near) && (residuals[i] - on_the_trend).abs() > limit
}

/// At the edge of a burst, good readings stand apart too. A wider view tells which readings are the burst.
fn whole_bursts(residuals: &[f64], spikes: &[Outlier], limit: f64) -> Vec<Outlier> {
    let mut outliers: Vec<Outlier> = Vec::new();
    for spike in spikes {
        let window_start = spike.reading.saturating_sub(WIDE / 2).min(residuals.len() - WIDE);
        let window_end = window_start + WIDE;
        let level = median(&mut residuals[window_start..window_end].to_vec());
        let is_far = |i: usize| (residuals[i] - level).abs() > limit;

        let mut reading = spike.reading;
        while is_far(reading) && reading > window_start && is_far(reading - 1) {
            reading -= 1;
        }
        if let Some(last) = outliers.last() {
            reading = reading.max(last.reading + 1);
        }
        while reading < window_end && is_far(reading) {
            outliers.push(Outlier { reading, deviation: residuals[reading] - level });
            reading += 1;
        }
    }
    outliers
}

/// Repeat readings that stand apart from the others of their sensor.
pub(super) fn among_repeats(residuals: &[f64], sensors: &[usize], readings: &[f64]) -> Vec<Outlier> {
    let mut by_sensor = vec![Vec::new(); sensors.iter().max().map_or(0, |last| last + 1)];
    let mut readings_by_sensor = by_sensor.clone();
    for ((&sensor, &residual), &reading) in sensors.iter().zip(residuals).zip(readings) {
        by_sensor[sensor].push(residual);
        readings_by_sensor[sensor].push(reading);
    }
    let centres: Vec<f64> = by_sensor.iter_mut().map(|own| median(own)).collect();

    let mut candidates = Vec::new();
    for (reading, (&sensor, &residual)) in sensors.iter().zip(residuals).enumerate() {
        if by_sensor[sensor].len() >= FEWEST_REPEATS {
            candidates.push(Outlier { reading, deviation: residual - centres[sensor] });
        }
    }
    let sizes = candidates.iter().map(|candidate| candidate.deviation.abs()).collect();
    // A sensor that never flickers does not show its rounding. One whose only change is an outlier overstates it.
    let mut roundings: Vec<f64> = readings_by_sensor.iter().map(|own| resolution(own)).collect();
    roundings.retain(|&rounding| rounding > 0.0);
    let rounding = if roundings.len() > 1 { median(&mut roundings) } else { 0.0 };
    let limit = greatest_by_chance(sizes, residuals.len(), rounding);
    candidates.retain(|candidate| candidate.deviation.abs() > limit);
    candidates
}

/// The readings that a robust fit would leave out.
pub(super) fn by_robust_fit(model: &dyn Model, estimate: &Estimate) -> Vec<Outlier> {
    if model.observations().len() < estimate.parameters().len() + SPARE_READINGS_FOR_ROBUST_FIT {
        return Vec::new();
    }
    let find = || -> Result<Vec<Outlier>> {
        let free = refit::free_parameters(estimate);
        let problem = refit::problem(model, refit::exact(model, estimate.inputs())?, &free, None)?;
        let robust = Robust::default().solve(&problem)?;
        Ok(left_out(&robust, &super::residuals::residuals(model, &robust.values())?))
    };
    let mut outliers = find().unwrap_or_default();
    outliers.retain(|outlier| outlier.deviation.abs() > LEAST_OUTLIER);
    outliers
}

/// The readings that a fit left out, where it weighed all the others alike.
pub(super) fn left_out(estimate: &Estimate, residuals: &[f64]) -> Vec<Outlier> {
    let Some(weights) = estimate.weights() else { return Vec::new() };
    if weights.iter().any(|&weight| weight != 0.0 && weight != 1.0) {
        return Vec::new();
    }
    let readings = (0..residuals.len()).filter(|&i| weights[i] == 0.0);
    readings.map(|reading| Outlier { reading, deviation: residuals[reading] }).collect()
}

pub(super) fn finding(outliers: &[Outlier], estimate: &Estimate, diagnosis: &Diagnosis) -> Option<Finding> {
    let largest = outliers.iter().map(|outlier| outlier.deviation.abs()).reduce(f64::max)?;
    let (lines, place) = diagnosis.name_lines(outliers.iter().map(|outlier| outlier.reading));
    let are_left_out = estimate
        .weights()
        .is_some_and(|weights| outliers.iter().all(|outlier| weights[outlier.reading] == 0.0));
    let (subject, them) = match outliers.len() {
        1 => ("One reading stands".to_owned(), "it"),
        count => (format!("{count} readings stand up to"), "them"),
    };
    let advice = if are_left_out {
        format!("The fit left {them} out; check {them} in the record.")
    } else {
        format!(
            "The fit includes {them}. Check {them} in the record, or fit with the robust method, which leaves such \
             readings out."
        )
    };
    let message = format!("{subject} {} from the rest: {place}. {advice}", figure(largest, "K"));
    Some(Finding::new(FindingCode::Outlier, message).with_lines(lines).with_value(largest))
}
