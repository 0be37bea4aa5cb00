//! `dead-sensor`: a column that is stuck.
//!
//! A working thermometer can show one value for a long time, if it reads coarsely or the body has settled. So a stuck
//! column counts only where the other sensors, or the model, show that it should not be. A model that agrees with
//! the column clears it, unless the fit bent the model to agree.

use std::ops::Range;

use heatlab_core::numeric::{median, resolution};
use heatlab_core::{Finding, FindingCode, Sampling};

use super::evidence::{Evidence, range};
use super::thresholds::*;
use crate::words::{in_degrees, list};

/// What an unplugged input reads, in kelvin: 0 °C or 0 °F.
const ZEROS: [f64; 2] = [273.15, 459.67 / 1.8];
/// The steps in kelvin to which thermometers commonly round, largest first. Two are 1 °F and 0.1 °F.
const COMMON_STEPS: [f64; 7] = [1.0, 1.0 / 1.8, 0.5, 0.25, 0.2, 0.1, 0.1 / 1.8];
/// Rounding alone scatters readings by 0.29 of their last digit. From this share on, noise changes that digit often.
const FLICKERING_SCATTER: f64 = 0.5;
/// The same for a record too short to show its scatter well.
const FLICKERING_SCATTER_OF_FEW: f64 = 1.0;
/// The model misfits a sensor whose residuals scatter this many times as much as they do from one row to the next.
const MISFIT_OVER_NOISE: f64 = 3.0;

/// One sensor's readings.
#[derive(Clone, Default)]
struct Log {
    name: String,
    readings: Vec<f64>,
    /// Readings minus predictions; empty unless the model has this sensor to itself.
    residuals: Vec<f64>,
    /// Where its readings are among the model's; empty unless it is one of the model's channels.
    places: Range<usize>,
}

/// The share of a record, at its end, over which the reading never changes; `None` unless that is long.
fn stuck_share(readings: &[f64]) -> Option<f64> {
    let last = *readings.last()?;
    let length = readings.iter().rev().take_while(|&&reading| reading == last).count();
    let share = length as f64 / readings.len() as f64;
    if length >= SHORTEST_STUCK_RUN && share >= LEAST_STUCK_SHARE { Some(share) } else { None }
}

/// The last `share` of some values.
fn tail(values: &[f64], share: f64) -> &[f64] {
    let length = (share * values.len() as f64).round() as usize;
    &values[values.len().saturating_sub(length.max(1))..]
}

fn span(values: &[f64]) -> f64 {
    let (least, greatest) = range(values);
    greatest - least
}

/// The share of readings at which a series turns back, which noise makes it do and a trend does not.
fn turning_share(values: &[f64]) -> f64 {
    let turns = values.windows(3).filter(|three| (three[1] - three[0]) * (three[2] - three[1]) < 0.0);
    turns.count() as f64 / values.len() as f64
}

fn greatest_size(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).fold(0.0, f64::max)
}

fn standard_deviation(values: &[f64]) -> f64 {
    let count = values.len().max(1) as f64;
    let mean = values.iter().sum::<f64>() / count;
    (values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / count).sqrt()
}

/// The step to which readings are rounded, or zero if none shows.
fn last_digit(readings: &[f64]) -> f64 {
    let divides_all = |step: &f64| {
        let mut counts = readings.iter().map(|reading| (reading - readings[0]) / step);
        counts.all(|count| (count - count.round()).abs() < 1e-6)
    };
    COMMON_STEPS.into_iter().find(divides_all).unwrap_or_else(|| resolution(readings))
}

/// The white noise that would give a series its changes from one row to the next.
fn noise(values: &[f64]) -> f64 {
    let changes: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    standard_deviation(&changes) / std::f64::consts::SQRT_2
}

/// `residuals` is empty where the model gives none.
pub(super) fn finding(evidence: &Evidence, residuals: &[f64]) -> Option<Finding> {
    let logs = logs(evidence, residuals);
    // Each dead sensor's name, its last reading, and the share of the record for which it is stuck.
    let mut dead: Vec<(&str, f64, f64)> = Vec::new();
    for log in &logs {
        if let Some(share) = stuck_share(&log.readings)
            && is_dead_among(log, share, &logs, evidence)
        {
            dead.push((&log.name, *log.readings.last()?, share));
        }
    }
    let readings = evidence.model.observations();
    if dead.is_empty()
        && let Some(share) = stuck_share(readings)
        && is_dead_alone(evidence, residuals, share)
    {
        let name = match &evidence.diagnosis.sensors[..] {
            [(name, _)] => name,
            _ => "The sensor",
        };
        dead.push((name, *readings.last()?, share));
    }

    let described = |&(name, reading, share): &(&str, f64, f64)| {
        if share < 1.0 {
            format!("{name} reads {} for the last {:.0} % of the record", in_degrees(reading), 100.0 * share)
        } else {
            format!("{name} reads {} throughout", in_degrees(reading))
        }
    };
    let message = format!(
        "{}. That looks like a stuck or unplugged sensor, and the result rests on it. Leave those readings out, and check \
         the wiring.",
        list(&dead.iter().map(described).collect::<Vec<_>>(), "and")
    );
    let &(_, reading, _) = dead.first()?;
    Some(Finding::new(FindingCode::DeadSensor, message).with_value(reading))
}

/// Whether a sensor that is stuck for the last `share` of the record should not be, by the others and the model.
fn is_dead_among(log: &Log, share: f64, all: &[Log], evidence: &Evidence) -> bool {
    let stuck = tail(&log.readings, share);
    let others: Vec<&Log> = all.iter().filter(|other| tail(&other.readings, share) != stuck).collect();
    if others.is_empty() {
        return false;
    }
    let residuals = tail(&log.residuals, share);
    let miss = greatest_size(residuals);
    if matches!(evidence.model.sampling(), Sampling::Channels(_))
        && miss < HIDDEN_CHANGE
        && !residuals.is_empty()
    {
        // The model agrees with it, as it rightly does with a face that is held in ice.
        return is_pinned_by_the_fit(log, &others, evidence);
    }
    let model_changes = span(residuals) > HIDDEN_CHANGE;
    let misses_most = miss > FAR_FROM_THE_REST
        && others.iter().all(|other| greatest_size(tail(&other.residuals, share)) < miss);

    let value = stuck[0];
    let is_far = |reading: &f64| (reading - value).abs() > FAR_FROM_THE_REST;
    let is_lone_zero = ZEROS.iter().any(|zero| (value - zero).abs() < 1e-6)
        && others.iter().all(|other| tail(&other.readings, share).iter().all(is_far));

    let typical = |measure: fn(&[f64]) -> f64| {
        median(&mut others.iter().map(|other| measure(tail(&other.readings, share))).collect::<Vec<_>>())
    };
    let others_change = typical(span) > HIDDEN_CHANGE;
    let others_are_noisy = stuck.len() >= STILL_AMONG_NOISY && typical(turning_share) > NOISY_SHARE;
    model_changes || misses_most || is_lone_zero || others_change || others_are_noisy
}

/// Whether the model agrees with a sensor that never moved only because the fit holds it still, as a huge capacity or
/// conductance holds a network's node.
///
/// A node may truly be that steady. So another sensor must change, and scatter by enough that a working one like it
/// would not keep one last digit.
fn is_pinned_by_the_fit(log: &Log, others: &[&Log], evidence: &Evidence) -> bool {
    let Some(estimate) = evidence.estimate else { return false };
    let is_long = log.readings.len() >= STILL_AMONG_NOISY;
    let least_scatter = if is_long { FLICKERING_SCATTER } else { FLICKERING_SCATTER_OF_FEW };
    let is_lively = |other: &&Log| {
        span(&other.readings) > HIDDEN_CHANGE
            && standard_deviation(&other.residuals) > least_scatter * last_digit(&other.readings)
    };
    if span(&log.readings) > HIDDEN_CHANGE || !others.iter().any(is_lively) {
        return false;
    }

    // A fitted value is suspect if the readings do not fix it, or if it costs another sensor its fit.
    let is_misfitted =
        |other: &&Log| standard_deviation(&other.residuals) > MISFIT_OVER_NOISE * noise(&other.residuals);
    let has_misfit = is_long && others.iter().any(is_misfitted);
    let is_suspect = |name: &str| {
        let fitted = estimate.parameters().iter().find(|fitted| fitted.name == name);
        fitted.is_some_and(|fitted| has_misfit || !fitted.is_determined() || fitted.bound.is_some())
    };
    // Would the sensor move, with those values as they were before the fit?
    let mut values = evidence.inputs.values();
    for (value, parameter) in values.iter_mut().zip(evidence.model.parameters()) {
        if is_suspect(&parameter.name) {
            *value = parameter.value;
        }
    }
    let Ok(predictions) = evidence.model.predict(&values) else { return false };
    predictions.get(log.places.clone()).is_some_and(|own| span(own) > HIDDEN_CHANGE)
}

/// Whether a model's only sensor should not be stuck. It has nothing but the model to be held against.
fn is_dead_alone(evidence: &Evidence, residuals: &[f64], share: f64) -> bool {
    let readings = evidence.model.observations();
    match evidence.model.sampling() {
        Sampling::TimeSeries if share == 1.0 => readings.len() >= SHORTEST_SERIES,
        Sampling::TimeSeries => stops_short_of_the_fluid(evidence, share),
        Sampling::Independent => {
            !evidence.surfaces.is_empty() && span(tail(residuals, share)) > FAR_FROM_THE_REST
        }
        _ => false,
    }
}

/// Whether a decay that was under way stops dead, far from the fluid's temperature.
fn stops_short_of_the_fluid(evidence: &Evidence, share: f64) -> bool {
    let Some(last_state) = evidence.surfaces.first().and_then(|run| run.states.last()) else { return false };
    let readings = evidence.model.observations();
    let stuck = tail(readings, share);
    let is_far = (stuck[0] - last_state.conditions.fluid_temperature().value).abs() > FAR_FROM_THE_REST;
    // A decay that settles has hardly moved over the last eighth of its way.
    let stop = readings.len() - stuck.len();
    let before = &readings[stop - stop.div_ceil(8)..=stop];
    evidence.model.is_free_decay() && is_far && span(before) > HIDDEN_CHANGE
}

/// Each sensor's log, where there are several.
fn logs(evidence: &Evidence, residuals: &[f64]) -> Vec<Log> {
    let readings = evidence.model.observations();
    let mut given = Vec::new();
    // A lone column, which may be long, has nothing to be compared with.
    if evidence.diagnosis.sensors.len() > 1 {
        for (name, readings) in &evidence.diagnosis.sensors {
            given.push(Log { name: name.clone(), readings: readings.clone(), ..Log::default() });
        }
    }
    let mut logs = match evidence.model.sampling() {
        Sampling::Channels(channels) => {
            let log = |channel: &heatlab_core::Channel| {
                let own = |all: &[f64]| all.get(channel.readings.clone()).unwrap_or_default().to_vec();
                Log {
                    name: channel.name.clone(),
                    readings: own(readings),
                    residuals: own(residuals),
                    places: channel.readings.clone(),
                }
            };
            channels.iter().map(log).collect()
        }
        Sampling::Repeats(sensors) => of_repeats(sensors, readings, residuals, given),
        _ => given,
    };
    logs.retain(|log| !log.readings.is_empty());
    logs
}

/// The model's own repeats, under the names of the `given` columns. If it has merged those, the columns themselves.
fn of_repeats(sensors: &[usize], readings: &[f64], residuals: &[f64], given: Vec<Log>) -> Vec<Log> {
    let mut logs = vec![Log::default(); sensors.iter().max().map_or(0, |last| last + 1)];
    for (i, (&sensor, &reading)) in sensors.iter().zip(readings).enumerate() {
        logs[sensor].readings.push(reading);
        logs[sensor].residuals.extend(residuals.get(i));
    }
    if given.len() > logs.len() {
        return given;
    }
    let mut unclaimed = given;
    for (number, log) in (1..).zip(&mut logs) {
        log.name = match unclaimed.iter().position(|column| column.readings == log.readings) {
            Some(place) => unclaimed.remove(place).name,
            None => format!("sensor {number}"),
        };
    }
    logs
}
