//! When readings begin to move, judged from their shape alone.

use super::tame;
use crate::Readings;

/// How many readings are looked at to find each crossing, before it is narrowed down.
const LOOKS: usize = 128;

#[derive(Debug, Clone, Copy)]
pub(super) struct Onset {
    /// When a plain decay with the readings' shape would have begun. A sensor's lag delays it by about that lag.
    pub(super) time: f64,
    /// Roughly the time constant of that decay, or the record's length if that is shorter.
    pub(super) duration: f64,
    /// The readings' level before it.
    pub(super) level: f64,
}

impl Onset {
    /// `None` if the readings do not move.
    pub(super) fn find(readings: &Readings) -> Option<Self> {
        let times = &readings.times[..];
        let values = &readings.values[..];
        let level = tame(values, 0);
        let looked_at = (0..values.len()).step_by(values.len().div_ceil(LOOKS)).chain([values.len() - 1]);
        let change =
            looked_at.clone().map(|i| tame(values, i) - level).max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
        let progress = |i: usize| (tame(values, i) - level) / change;

        let crossing = |share: f64| {
            let mut after = looked_at.clone().find(|&i| progress(i) >= share)?;
            let mut before = after.saturating_sub(values.len().div_ceil(LOOKS));
            while after - before > 1 {
                let middle = (before + after) / 2;
                if progress(middle) >= share {
                    after = middle;
                } else {
                    before = middle;
                }
            }
            let part = (share - progress(before)) / (progress(after) - progress(before));
            Some(times[before] + part.clamp(0.0, 1.0) * (times[after] - times[before]))
        };
        // The parabola through the times of a tenth, two tenths and three tenths of the change, taken back to none.
        let [first, second, third] = [crossing(0.1)?, crossing(0.2)?, crossing(0.3)?];
        let time = (first + 2.0 * (first - second) + (third - second)).min(first);
        let duration = 4.0 * (third - first);
        if duration > 0.0 && time.is_finite() { Some(Self { time, duration, level }) } else { None }
    }
}
