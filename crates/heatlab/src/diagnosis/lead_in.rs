//! `lead-in`: the logger was started before the decay.
//!
//! The readings stay on a plateau about their peak until the decay starts. A decay that began with the record would
//! leave that plateau at once, so the test is how far the body would have fallen during the wait.
//!
//! The inside of a conducting body stays on its plateau for a while even so. There the wait is only the time by which
//! the readings' plateau outlasts the model's.

use std::ops::Range;

use heatlab_core::numeric::{Figure, median, resolution};
use heatlab_core::{Finding, FindingCode};

use super::thresholds::*;
use crate::words::figure;

/// This many points show the shape of any record.
const OUTLINE_POINTS: usize = 4000;
/// This many readings show its noise and its rounding.
const NOISE_SAMPLE: usize = 1000;
/// The decay's first rate is measured over this share of its whole fall.
const FIRST_FALL: f64 = 0.1;
/// The first moments of a decay are seldom clean either, so a fit should start after this share of its fall.
const UNCLEAN_FALL: f64 = 0.04;

/// A wait or a rise before the decay.
#[derive(Debug, Clone, Copy)]
pub(super) struct LeadIn {
    /// The reading from which to fit.
    pub(super) first_good_reading: usize,
    /// Its time.
    start: f64,
    /// How long after the first reading the decay begins.
    wait: f64,
    /// The greatest residual until then.
    worst_residual: f64,
    /// Whether the body conducts, so that it is uniform only until the decay begins.
    is_conducting: bool,
}

/// One point of a record's outline.
#[derive(Clone, Copy)]
struct Point {
    reading: usize,
    time: f64,
    /// How far the decay has come from its peak, whether the body cools or warms.
    fallen: f64,
}

/// The median of a reading and two on each side, which a spike does not move.
fn smoothed(readings: &[f64], i: usize) -> f64 {
    let reach = 2.min(i).min(readings.len() - 1 - i);
    let mut window = [0.0; 5];
    let window = &mut window[..=2 * reach];
    window.copy_from_slice(&readings[i - reach..=i + reach]);
    median(window)
}

/// The record from its peak on, which is the first point farthest from where it ends, and the whole fall from there.
fn outline_from_peak(times: &[f64], readings: &[f64]) -> (Vec<Point>, f64) {
    let count = readings.len();
    let end = smoothed(readings, count - 3);
    let sampled = (0..count - 1).step_by(count.div_ceil(OUTLINE_POINTS));
    let heights: Vec<(usize, f64)> = sampled.map(|i| (i, smoothed(readings, i) - end)).collect();
    let mut peak = 0;
    for (k, (_, height)) in heights.iter().enumerate() {
        if height.abs() > heights[peak].1.abs() {
            peak = k;
        }
    }
    let top = heights[peak].1;
    let point = |&(reading, height): &(usize, f64)| Point {
        reading,
        time: times[reading],
        fallen: (top - height) * top.signum(),
    };
    (heights[peak..].iter().map(point).collect(), top.abs())
}

/// How far below their peak the readings can be without having begun to fall.
fn plateau_band(readings: &[f64], residuals: &[f64], fall: f64) -> f64 {
    let pairs = residuals.windows(2).step_by(residuals.len().div_ceil(NOISE_SAMPLE));
    let mut steps: Vec<f64> = pairs.map(|pair| (pair[1] - pair[0]).abs()).collect();
    let noise = 4.0 * median(&mut steps);
    let rounding = 1.5 * resolution(&readings[..readings.len().min(2 * NOISE_SAMPLE)]);
    let band = LEAST_PLATEAU_BAND.max(0.01 * fall).max(noise).max(rounding);
    band.min(0.2 * fall)
}

/// The last point of an outline before it falls out of the band.
fn last_within(outline: &[Point], band: f64) -> Option<Point> {
    let first_beyond = outline.iter().position(|point| point.fallen > band)?;
    Some(outline[first_beyond.checked_sub(1)?])
}

/// How one sensor's readings leave their peak.
struct Plateau {
    band: f64,
    /// When they leave the band.
    end: f64,
    /// How fast they then fall.
    rate: f64,
    /// The greatest residual until the decay is under way.
    worst_residual: f64,
    /// The first point of the decay that is clean.
    first_good: Point,
}

impl Plateau {
    fn find(times: &[f64], readings: &[f64], residuals: &[f64]) -> Option<Self> {
        if readings.len() < SHORTEST_SERIES {
            return None;
        }
        let (outline, fall) = outline_from_peak(times, readings);
        if fall < LEAST_DECAY {
            return None;
        }
        let band = plateau_band(readings, residuals, fall);
        let first_beyond = |depth: f64| outline.iter().find(|point| point.fallen > band + depth);
        let end = last_within(&outline, band)?;
        let under_way = first_beyond((FIRST_FALL * fall).max(2.0 * band))?;
        let rate = (under_way.fallen - end.fallen) / (under_way.time - end.time);
        let worst_residual =
            residuals[..=under_way.reading].iter().map(|residual| residual.abs()).fold(0.0, f64::max);
        let first_good = *first_beyond(UNCLEAN_FALL * fall)?;
        Some(Self { band, end: end.time, rate, worst_residual, first_good })
    }

    /// Whether a wait of this length is more than noise, and the fit shows it.
    fn is_lead_in(&self, wait: f64) -> bool {
        let missed_fall = self.rate * wait;
        missed_fall >= MISSED_FALL_IN_BANDS * self.band + LEAST_MISSED_FALL
            && self.worst_residual >= self.band
    }
}

/// The lead-in of a model that leaves its plateau at once.
pub(super) fn find(times: &[f64], readings: &[f64], residuals: &[f64]) -> Option<LeadIn> {
    let plateau = Plateau::find(times, readings, residuals)?;
    let wait = plateau.end - times[0];
    if !plateau.is_lead_in(wait) {
        return None;
    }
    Some(LeadIn {
        first_good_reading: plateau.first_good.reading,
        start: plateau.first_good.time,
        wait,
        worst_residual: plateau.worst_residual,
        is_conducting: false,
    })
}

/// The lead-in of a conducting body, given where each sensor's readings stand. Every sensor that shows a decay must
/// wait, and the shortest wait counts.
pub(super) fn of_conducting_body(
    sensors: &[Range<usize>],
    times: &[f64],
    readings: &[f64],
    residuals: &[f64],
) -> Option<LeadIn> {
    let mut shortest: Option<LeadIn> = None;
    for range in sensors {
        let times = &times[range.clone()];
        let readings = &readings[range.clone()];
        let residuals = &residuals[range.clone()];
        let Some(plateau) = Plateau::find(times, readings, residuals) else { continue };
        let predictions: Vec<f64> =
            readings.iter().zip(residuals).map(|(reading, residual)| reading - residual).collect();
        let (predicted_outline, _) = outline_from_peak(times, &predictions);
        let wait = plateau.end - last_within(&predicted_outline, plateau.band)?.time;
        if !plateau.is_lead_in(wait) {
            return None;
        }
        if shortest.is_none_or(|shortest| wait < shortest.wait) {
            let last_waiting = times.partition_point(|&time| time <= times[0] + wait).saturating_sub(1);
            shortest = Some(LeadIn {
                first_good_reading: range.start + last_waiting,
                start: times[last_waiting],
                wait,
                worst_residual: plateau.worst_residual,
                is_conducting: true,
            });
        }
    }
    shortest
}

pub(super) fn finding(lead_in: LeadIn) -> Finding {
    // Enough figures to tell the start from the first reading, on a clock that began long before.
    let clock_over_wait = lead_in.start.abs().max(1.0) / lead_in.wait;
    let figures = 3 + clock_over_wait.log10().clamp(0.0, 12.0).ceil() as usize;
    let proviso = if lead_in.is_conducting {
        ", with \"start_time\" free, since the body is uniform only until its plunge"
    } else {
        ""
    };
    let message = format!(
        "The decay starts about {} into the record, and the readings before it pull the fit up to {} off. Fit from \
         {:.figures$} on{proviso}.",
        figure(lead_in.wait, "s"),
        figure(lead_in.worst_residual, "K"),
        Figure(lead_in.start, "s")
    );
    Finding::new(FindingCode::LeadIn, message).with_value(lead_in.start)
}
