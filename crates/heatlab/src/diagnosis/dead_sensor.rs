//! `dead-sensor`: a column that is stuck.
//!
//! A working thermometer can show one value for a long time, if it reads coarsely or the body has settled. So a stuck
//! column counts only where the other sensors, or the model, show that it should not be.

use heatlab_core::numeric::median;
use heatlab_core::{Finding, FindingCode, Sampling};

use super::evidence::{Evidence, range};
use super::thresholds::*;
use crate::words::{in_degrees, list};

/// What an unplugged input reads, in kelvin: 0 °C or 0 °F.
const ZEROS: [f64; 2] = [273.15, 459.67 / 1.8];

/// One sensor's readings.
struct Log {
    name: String,
    readings: Vec<f64>,
    /// Readings minus predictions, where the model has this sensor to itself.
    residuals: Option<Vec<f64>>,
}

impl Log {
    /// The share of the record, at its end, over which the reading never changes; `None` unless that is long.
    fn stuck_share(&self) -> Option<f64> {
        let last = *self.readings.last()?;
        let length = self.readings.iter().rev().take_while(|&&reading| reading == last).count();
        let share = length as f64 / self.readings.len() as f64;
        if length >= SHORTEST_STUCK_RUN && share >= LEAST_STUCK_SHARE { Some(share) } else { None }
    }

    /// The readings in the last `share` of the record.
    fn tail(&self, share: f64) -> &[f64] {
        tail(&self.readings, share)
    }
}

fn tail(values: &[f64], share: f64) -> &[f64] {
    let length = (share * values.len() as f64).round() as usize;
    &values[values.len() - length.clamp(1, values.len())..]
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

pub(super) fn finding(evidence: &Evidence, residuals: Option<&[f64]>) -> Option<Finding> {
    let logs = logs(evidence, residuals);
    let mut names = Vec::new();
    let mut values = Vec::new();
    for log in &logs {
        if let Some(share) = log.stuck_share()
            && is_dead(log, share, &logs)
        {
            let value = log.tail(share)[0];
            let when = if share < 1.0 {
                format!("for the last {:.0} % of the record", 100.0 * share)
            } else {
                "throughout".to_owned()
            };
            names.push(format!("{} reads {} {when}", log.name, in_degrees(value)));
            values.push(value);
        }
    }
    let (subject, them) = if names.len() == 1 { ("It looks", "it") } else { ("They look", "them") };
    let message = format!(
        "{}. {subject} stuck or unplugged, and the result rests on {them}. Leave {them} out, and check the wiring.",
        list(&names, "and")
    );
    Some(Finding::new(FindingCode::DeadSensor, message).with_value(*values.first()?))
}

fn is_dead(log: &Log, share: f64, all: &[Log]) -> bool {
    let stuck = log.tail(share);
    let value = stuck[0];
    if let Some(residuals) = &log.residuals {
        let residuals = tail(residuals, share);
        if span(residuals) > HIDDEN_CHANGE && all.len() > 1 {
            return true;
        }
        // The model agrees with it, as with a face that is held in ice.
        if residuals.iter().all(|residual| residual.abs() < HIDDEN_CHANGE) {
            return false;
        }
    }
    let is_zero = |reading: f64| ZEROS.iter().any(|zero| (reading - zero).abs() < 1e-6);
    let others: Vec<&[f64]> =
        all.iter().map(|other| other.tail(share)).filter(|other| other != &stuck).collect();
    if others.is_empty() {
        return false;
    }
    let typical = |measure: fn(&[f64]) -> f64| {
        median(&mut others.iter().map(|other| measure(other)).collect::<Vec<_>>())
    };
    let is_lone_zero = is_zero(value)
        && others.iter().all(|other| other.iter().all(|reading| (reading - value).abs() > FAR_FROM_ZERO));
    let others_change = typical(span) > HIDDEN_CHANGE;
    let others_are_noisy = stuck.len() >= STILL_AMONG_NOISY && typical(turning_share) > NOISY_SHARE;
    is_lone_zero || others_change || others_are_noisy
}

/// The model's channels if it has any, or else the columns that the diagnosis was given, or else the model's repeats.
fn logs(evidence: &Evidence, residuals: Option<&[f64]>) -> Vec<Log> {
    let readings = evidence.model.observations();
    let given = &evidence.diagnosis.sensors;
    let mut logs = Vec::new();
    match evidence.model.sampling() {
        Sampling::Channels(channels) => {
            for channel in channels {
                let own = |all: &[f64]| all.get(channel.readings.clone()).map(<[f64]>::to_vec);
                let readings = own(readings).unwrap_or_default();
                logs.push(Log { name: channel.name.clone(), readings, residuals: residuals.and_then(own) });
            }
        }
        Sampling::Repeats(sensors) if given.is_empty() => {
            for (&sensor, &reading) in sensors.iter().zip(readings) {
                while logs.len() <= sensor {
                    logs.push(Log {
                        name: format!("sensor {}", logs.len() + 1),
                        readings: Vec::new(),
                        residuals: None,
                    });
                }
                logs[sensor].readings.push(reading);
            }
        }
        // A lone column has nothing to be compared with.
        _ if given.len() < 2 => {}
        _ => {
            for (name, readings) in given {
                logs.push(Log { name: name.clone(), readings: readings.clone(), residuals: None });
            }
        }
    }
    logs.retain(|log| !log.readings.is_empty());
    logs
}

/// The one series of a body in time, if it never changes.
pub(super) fn of_lone_series(evidence: &Evidence) -> Option<Finding> {
    let readings = evidence.model.observations();
    let is_series =
        matches!(evidence.model.sampling(), Sampling::TimeSeries) && readings.len() >= SHORTEST_SERIES;
    if !is_series || readings.iter().any(|&reading| reading != readings[0]) {
        return None;
    }
    let name = match &evidence.diagnosis.sensors[..] {
        [(name, _)] => name,
        _ => "The sensor",
    };
    let message = format!(
        "{name} reads {} throughout. It looks stuck or unplugged. Choose another column, and check the wiring.",
        in_degrees(readings[0])
    );
    Some(Finding::new(FindingCode::DeadSensor, message).with_value(readings[0]))
}
