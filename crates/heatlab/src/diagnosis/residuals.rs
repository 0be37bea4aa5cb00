//! What the residuals of a fit show: a lead-in, outliers, and a misfit beyond those.

use std::ops::Range;

use heatlab_core::keys::{CONDUCTIVITY, HEATER_FACTOR, START_TIME};
use heatlab_core::{Result, Sampling, ThermalModel};
use heatlab_estimate::Estimate;

use super::lead_in::{self, LeadIn};
use super::misfit::{self, Misfit};
use super::outliers::{self, Outlier};
use super::thresholds::{GROSS_MISFIT, SHORTEST_BEND, SHORTEST_OPENING_RUN, SHORTEST_SERIES};

/// Readings minus predictions.
pub(crate) fn residuals(model: &dyn heatlab_core::Model, values: &[f64]) -> Result<Vec<f64>> {
    let mut residuals = Vec::with_capacity(model.observations().len());
    model.visit_residuals(values, &mut |chunk| residuals.extend_from_slice(chunk))?;
    Ok(residuals)
}

/// Where each series in time stands among a model's readings. Steady readings have none.
pub(super) fn series(model: &dyn ThermalModel) -> Vec<Range<usize>> {
    let count = model.observations().len();
    match model.sampling() {
        Sampling::TimeSeries => std::iter::once(0..count).collect(),
        Sampling::Channels(channels) if model.times().is_some() => {
            let ranges = channels.iter().map(|channel| channel.readings.clone());
            ranges.filter(|range| range.start < range.end && range.end <= count).collect()
        }
        _ => Vec::new(),
    }
}

/// The faults in one fit's residuals.
pub(super) struct ResidualFaults {
    pub(super) lead_in: Option<LeadIn>,
    pub(super) outliers: Vec<Outlier>,
    /// `None` after a lead-in too, which is a misfit whose cause is known.
    pub(super) misfit: Option<Misfit>,
}

impl ResidualFaults {
    pub(super) fn find(model: &dyn ThermalModel, estimate: &Estimate, residuals: &[f64]) -> Self {
        let lead_in = find_lead_in(model, estimate, residuals);
        let mut outliers = find_outliers(model, estimate, residuals);
        if let Some(lead_in) = &lead_in {
            let times = model.times().unwrap_or_default();
            outliers.retain(|outlier| times[outlier.reading] >= times[lead_in.first_good_reading]);
            let runs = outliers.chunk_by(|a, b| b.reading == a.reading + 1);
            outliers = runs.filter(|run| run.len() < SHORTEST_BEND).flatten().copied().collect();
        }
        let mut opening = None;
        if matches!(model.sampling(), Sampling::TimeSeries) {
            opening = take_opening_run(&mut outliers, residuals);
        }
        outliers.extend(outliers::left_out(estimate, residuals));
        outliers.sort_by_key(|outlier| outlier.reading);
        outliers.dedup_by_key(|outlier| outlier.reading);

        let misfit = match lead_in {
            Some(_) => None,
            None => misfit::find(model, estimate, residuals, &outliers).or(opening),
        };
        Self { lead_in, outliers, misfit }
    }

    /// Whether fitted outliers leave so much residual that no model could be told from another.
    pub(super) fn is_ruled_by_outliers(&self, estimate: &Estimate) -> bool {
        !self.outliers.is_empty() && estimate.rms_residual() > GROSS_MISFIT
    }

    /// Whether the model departs from the readings by more than noise and single faults explain.
    pub(super) fn rejects_model(&self) -> bool {
        self.lead_in.is_some() || self.misfit.is_some()
    }
}

fn find_lead_in(model: &dyn ThermalModel, estimate: &Estimate, residuals: &[f64]) -> Option<LeadIn> {
    let times = model.times()?;
    if times.len() != residuals.len() {
        return None;
    }
    if is_plunged_at_first_reading(model, estimate, times) {
        lead_in::of_conducting_body(&series(model), times, model.observations(), residuals)
    } else if model.is_free_decay() {
        lead_in::find(times, model.observations(), residuals)
    } else {
        None
    }
}

/// Whether the model is of one conducting body with no heater, whose decay is taken to begin with the record.
fn is_plunged_at_first_reading(model: &dyn ThermalModel, estimate: &Estimate, times: &[f64]) -> bool {
    let parameters = model.parameters();
    let is_conducting = parameters.iter().any(|parameter| parameter.is(&CONDUCTIVITY));
    let is_heated = parameters.iter().any(|parameter| parameter.is(&HEATER_FACTOR));
    if !is_conducting || is_heated {
        return false;
    }
    let first_time = times.iter().copied().fold(f64::INFINITY, f64::min);
    START_TIME.value(parameters, &estimate.values()).is_ok_and(|start| start.value == first_time)
}

fn find_outliers(model: &dyn ThermalModel, estimate: &Estimate, residuals: &[f64]) -> Vec<Outlier> {
    let readings = model.observations();
    let all_series = series(model);
    if all_series.iter().any(|range| range.len() >= SHORTEST_SERIES) {
        let mut found = Vec::new();
        for range in all_series {
            for outlier in outliers::in_series(&residuals[range.clone()], &readings[range.clone()]) {
                found.push(Outlier { reading: range.start + outlier.reading, ..outlier });
            }
        }
        return found;
    }
    let mut found = outliers::by_robust_fit(model, estimate);
    if let Sampling::Repeats(sensors) = model.sampling() {
        found.extend(outliers::among_repeats(residuals, sensors, readings));
    }
    found
}

/// Takes a fading run of outliers at the very start out of the list. A curve that begins otherwise than its model is a
/// misfit, however smooth the long record after it.
fn take_opening_run(outliers: &mut Vec<Outlier>, residuals: &[f64]) -> Option<Misfit> {
    // The run goes on while at least half of the readings so far are outliers.
    let length = outliers.iter().enumerate().take_while(|(k, outlier)| outlier.reading <= 2 * k).count();
    if length < SHORTEST_OPENING_RUN {
        return None;
    }
    let fades = outliers[0].deviation.abs() > 2.0 * outliers[length - 1].deviation.abs();
    if !fades {
        return None;
    }
    let squares: f64 = outliers.drain(..length).map(|outlier| residuals[outlier.reading].powi(2)).sum();
    Some(Misfit { rms: (squares / length as f64).sqrt(), is_at_start: true })
}
