//! `not-steady`: repeats of a steady state that have a trend.

use heatlab_core::{Finding, FindingCode, Sampling};
use heatlab_estimate::student::critical;

use super::evidence::Evidence;
use super::thresholds::{FALSE_ALARM_CHANCE, FEWEST_FOR_TREND, LEAST_TREND, ONE_SETTING};
use crate::words::rough;

/// The straight line through some values, against their order.
struct Trend {
    /// The line's rise from the first value to the last.
    change: f64,
    /// That rise's standard error.
    error: f64,
}

impl Trend {
    fn through(values: &[f64]) -> Self {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let from_middle = |i: usize| i as f64 - (count - 1.0) / 2.0;
        let spread = count * (count * count - 1.0) / 12.0;
        let slope =
            values.iter().enumerate().map(|(i, value)| from_middle(i) * (value - mean)).sum::<f64>() / spread;
        let residuals = values.iter().enumerate().map(|(i, value)| value - mean - slope * from_middle(i));
        let variance = residuals.map(|residual| residual * residual).sum::<f64>() / (count - 2.0);
        Self { change: slope * (count - 1.0), error: (variance / spread).sqrt() * (count - 1.0) }
    }
}

pub(super) fn finding(evidence: &Evidence, residuals: &[f64]) -> Option<Finding> {
    let readings = evidence.model.observations();
    let groups = repeats(evidence, residuals);
    let mut worst: Option<(f64, &[usize])> = None;
    for group in &groups {
        let pick = |values: &[f64]| group.iter().map(|&i| values[i]).collect::<Vec<f64>>();
        // Readings that follow a creeping power are steady enough, and so are readings that stay still under one.
        let read = Trend::through(&pick(readings));
        let unexplained = Trend::through(&pick(residuals));
        let by_chance =
            critical(FALSE_ALARM_CHANCE / groups.len() as f64, group.len() as f64 - 2.0) * read.error;
        let is_trend =
            read.change.abs() > LEAST_TREND.max(by_chance) && unexplained.change.abs() > LEAST_TREND;
        if is_trend && worst.is_none_or(|(change, _)| read.change.abs() > change.abs()) {
            worst = Some((read.change, group));
        }
    }
    let (change, group) = worst?;
    let (lines, _) = evidence.diagnosis.name_lines(group.iter().copied());
    let (direction, state) = if change > 0.0 { ("rise", "warming") } else { ("fall", "cooling") };
    let message = format!(
        "These rows are reduced as repeats of a steady state, but the readings {direction} by up to {} from {} {} to {}. \
         The body is still {state}, and the heat that it stores or gives up is counted as if it crossed the surface. \
         Wait until the readings stop changing, or fit them in time.",
        rough(change.abs(), "K"),
        evidence.diagnosis.line_noun(),
        lines.first()?,
        lines.last()?
    );
    Some(Finding::new(FindingCode::NotSteady, message).with_value(change))
}

/// Each run of one sensor's readings that are all of one setting, and are enough to show a trend.
fn repeats(evidence: &Evidence, residuals: &[f64]) -> Vec<Vec<usize>> {
    let model = evidence.model;
    let count = residuals.len();
    let by_sensor: Vec<Vec<usize>> = match model.sampling() {
        _ if model.times().is_some() => Vec::new(),
        Sampling::Repeats(sensors) => {
            let mut by_sensor = vec![Vec::new(); sensors.iter().max().map_or(0, |last| last + 1)];
            for (reading, &sensor) in sensors.iter().enumerate().take(count) {
                by_sensor[sensor].push(reading);
            }
            by_sensor
        }
        Sampling::Channels(channels) => {
            channels.iter().map(|channel| channel.readings.clone().filter(|&i| i < count).collect()).collect()
        }
        // Independent readings are repeats only where they are steady states of a surface.
        Sampling::Independent if !evidence.surfaces.is_empty() => vec![(0..count).collect()],
        _ => Vec::new(),
    };

    let predicted = |i: usize| model.observations()[i] - residuals[i];
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for own in by_sensor {
        let mut rest = &own[..];
        while let Some(&first) = rest.first() {
            let is_same_setting = |&&i: &&usize| (predicted(i) - predicted(first)).abs() <= ONE_SETTING;
            let length = rest.iter().take_while(is_same_setting).count().max(1);
            if length >= FEWEST_FOR_TREND {
                groups.push(rest[..length].to_vec());
            }
            rest = &rest[length..];
        }
    }
    groups
}
