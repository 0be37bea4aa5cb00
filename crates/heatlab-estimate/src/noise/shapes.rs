//! The shapes that a time series' noise may have: white noise, plus a drift that forgets itself exponentially along the
//! clock (an Ornstein-Uhlenbeck process).

use std::array::from_fn;

use super::blocks::Block;

/// The drift's spectral density at zero frequency, as multiples of the white noise's.
const STRENGTHS: [f64; 6] = [0.0, 3.0, 16.0, 80.0, 400.0, 2000.0];
/// The prior probability of each strength. Half of it is on no drift at all.
const PRIORS: [f64; 6] = [0.5, 0.1, 0.1, 0.1, 0.1, 0.1];
/// How many correlation times are tried, in equal ratios.
pub(super) const TIMES: usize = 4;
/// The longest and the shortest correlation time, as shares of the record. Slower drift cannot be told from the
/// model, and faster drift is white once it is summed over a block.
const LONGEST_TIME: f64 = 0.27;
const SHORTEST_TIME: f64 = 0.01;
/// A burst's short blocks call for shorter times, down to this share of the record.
const SHORTEST_TIME_IN_A_BURST: f64 = 1e-5;
/// Every strength at every correlation time.
pub(super) const SHAPES: usize = STRENGTHS.len() * TIMES;

/// A number for each shape. Loops over these compile to vector instructions.
pub(super) type PerShape = [f64; SHAPES];
pub(super) type PerTime = [f64; TIMES];

#[inline]
pub(super) fn time_of(shape: usize) -> usize {
    shape % TIMES
}

#[inline]
pub(super) fn strength(shape: usize) -> f64 {
    STRENGTHS[shape / TIMES]
}

#[inline]
pub(super) fn prior(shape: usize) -> f64 {
    PRIORS[shape / TIMES]
}

pub(super) struct Shapes {
    /// One over each correlation time.
    pub(super) rates: PerTime,
    /// The drift's variance, as a multiple of the white noise's.
    pub(super) amplitudes: PerShape,
}

impl Shapes {
    pub(super) fn new(blocks: &[Block]) -> Self {
        let duration = blocks[blocks.len() - 1].last - blocks[0].first;
        let count: f64 = blocks.iter().map(|block| block.count).sum();
        // The blocks that hold their share of the readings; a sliver between two ends says nothing of a burst.
        let is_full = |block: &&Block| block.count > 1.0 && block.count * blocks.len() as f64 >= count;
        let briefest =
            blocks.iter().filter(is_full).map(|block| block.last - block.first).fold(duration, f64::min);
        let shortest = (briefest / duration).clamp(SHORTEST_TIME_IN_A_BURST, SHORTEST_TIME);
        let ratio = (LONGEST_TIME / shortest).powf(1.0 / (TIMES - 1) as f64);
        let rates: PerTime = from_fn(|t| ratio.powi(t as i32) / (LONGEST_TIME * duration));
        // A drift of unit variance whose neighbours correlate by ρ has a density of (1 + ρ)/(1 − ρ).
        let per_density = rates.map(|rate| (0.5 * rate * duration / (count - 1.0)).tanh());
        Self { rates, amplitudes: from_fn(|s| strength(s) * per_density[time_of(s)]) }
    }
}
