//! The shape of a time series' noise: white noise, plus a drift that forgets itself exponentially along the clock
//! (an Ornstein-Uhlenbeck process).
//!
//! One record cannot fix the drift's strength and correlation time, so no single shape is chosen. Each of a fixed
//! set is weighed by its restricted likelihood, which allows for what the fit absorbed, and the intervals that they
//! give least squares are mixed. A Kalman filter over the blocks gives every likelihood in one sweep.

use std::array::from_fn;

use super::Spread;
use super::blocks::{Block, Series};
use crate::matrix::{Matrix, add_multiple, dot};

/// The drift's spectral density at zero frequency, as multiples of the white noise's.
const STRENGTHS: [f64; 5] = [2.0, 10.0, 50.0, 250.0, 2000.0];
/// How many correlation times are tried, in equal ratios.
const TIMES: usize = 5;
/// The longest and the shortest correlation time, as shares of the record. Slower drift cannot be told from the
/// model, and faster drift is white once it is summed over a block.
const LONGEST_TIME: f64 = 0.32;
const SHORTEST_TIME: f64 = 0.01;
/// A burst's short blocks call for shorter times, down to this share of the record.
const SHORTEST_TIME_IN_A_BURST: f64 = 1e-5;
/// The prior probability that there is no drift. The other shapes share the rest equally.
const PRIOR_OF_WHITE: f64 = 0.5;
/// Every strength at every correlation time, and then white noise.
const SHAPES: usize = STRENGTHS.len() * TIMES + 1;
const WHITE: usize = SHAPES - 1;
/// With fewer spare readings than this, the prior alone would decide the shape.
const LEAST_SPARE: usize = 8;
/// Blocks whose counts and durations agree within this share use the same transition.
const SIMILAR: f64 = 0.1;
/// A shape with less weight than this is left out of the mixture.
const NEGLIGIBLE_WEIGHT: f64 = 1e-4;

/// A number for each shape. Loops over these compile to vector instructions.
type PerShape = [f64; SHAPES];
type PerTime = [f64; TIMES];

pub(super) fn can_be_fitted(readings: usize, regressors: usize) -> bool {
    readings >= regressors + LEAST_SPARE
}

/// The covariance of results that are linear in a series' errors; `None` if too few blocks are spare.
///
/// `regressors` holds the block sums of all that the fit may have taken out of the residuals, and `influence` those
/// of each result's coefficients. `white` is the results' covariance under white noise of unit variance.
pub(super) fn fit(
    series: &Series,
    regressors: &Matrix,
    influence: &Matrix,
    white: &Matrix,
    least_variance: f64,
) -> Option<Spread> {
    let (columns, rank) = orthonormal_columns(series, regressors);
    if !can_be_fitted(series.blocks.len(), rank) {
        return None;
    }
    let degrees_of_freedom = (series.blocks.len() - rank) as f64;
    let shapes = Shapes::new(&series.blocks);
    let mut filter = Filter::new(&shapes, rank + 1);
    let mut sandwich = Sandwich::new(influence.rows());
    let mut transition = Transition::new(&shapes, &series.blocks, 0);
    for b in 0..series.blocks.len() {
        if !transition.suits(&series.blocks, b) {
            transition = Transition::new(&shapes, &series.blocks, b);
        }
        filter.add_block(&transition, &columns, b);
        sandwich.add_block(&transition, influence, b);
    }
    let (weights, mut variances) = filter.weights_and_variances(degrees_of_freedom);

    // Each shape's covariance is its variance times (white + amplitude × its correlation time's sandwich).
    let mut of_white = 0.0;
    let mut of_drift = [0.0; TIMES];
    for s in 0..SHAPES {
        variances[s] = variances[s].max(least_variance / (1.0 + strength(s)));
        of_white += weights[s] * variances[s];
        of_drift[time_of(s)] += weights[s] * variances[s] * shapes.amplitudes[s];
    }
    let n = white.rows();
    let mean = Matrix::from_fn(n, n, |i, j| of_white * white[(i, j)] + dot(&of_drift, sandwich.entry(i, j)));
    let (shapes, sandwich) = (&shapes, &sandwich);
    Some(Spread::of_mixture(mean, degrees_of_freedom, |k| {
        (0..SHAPES).filter(move |&s| weights[s] > NEGLIGIBLE_WEIGHT).map(move |s| {
            let unit = white[(k, k)] + shapes.amplitudes[s] * sandwich.entry(k, k)[time_of(s)];
            (weights[s], variances[s] * unit)
        })
    }))
}

fn time_of(shape: usize) -> usize {
    (shape / STRENGTHS.len()).min(TIMES - 1)
}

fn strength(shape: usize) -> f64 {
    if shape == WHITE { 0.0 } else { STRENGTHS[shape % STRENGTHS.len()] }
}

/// An orthonormal basis of the regressors, then the residuals less their part in it, as the first rows of a matrix;
/// and the basis's rank. Each sum is over the root of its count, so that white noise has one variance in all blocks.
fn orthonormal_columns(series: &Series, regressors: &Matrix) -> (Matrix, usize) {
    let scales: Vec<f64> = series.blocks.iter().map(|block| block.count.sqrt().recip()).collect();
    let mut columns = Matrix::zeros(regressors.rows() + 1, scales.len());
    let mut column = vec![0.0; scales.len()];
    let mut rank = 0;
    for k in 0..=regressors.rows() {
        let is_regressor = k < regressors.rows();
        let sums = if is_regressor { regressors.row(k) } else { &series.residuals };
        for ((entry, sum), scale) in column.iter_mut().zip(sums).zip(&scales) {
            *entry = sum * scale;
        }
        let before = dot(&column, &column);
        for known in 0..rank {
            let part = dot(&column, columns.row(known));
            add_multiple(&mut column, -part, columns.row(known));
        }
        let after = dot(&column, &column);
        if !is_regressor {
            columns.row_mut(rank).copy_from_slice(&column);
        } else if after > 1e-12 * before {
            add_multiple(columns.row_mut(rank), after.sqrt().recip(), &column);
            rank += 1;
        }
    }
    (columns, rank)
}

struct Shapes {
    /// One over each correlation time.
    rates: PerTime,
    /// The drift's variance, as a multiple of the white noise's.
    amplitudes: PerShape,
}

impl Shapes {
    fn new(blocks: &[Block]) -> Self {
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

/// How a drift of unit variance relates to its mean over one block, whose readings are taken as evenly spaced.
struct Transition {
    count: f64,
    /// The time from the block's first reading to the next block's.
    advance: f64,
    span: f64,
    /// The correlation between the drift at those two readings.
    decay: PerTime,
    /// The covariances of the block's mean with each of them, and its own variance.
    with_start: PerTime,
    with_next: PerTime,
    variance: PerTime,
    for_filter: FilterTransition,
}

/// The same for each shape, in the terms of the filter. Its observation is a block's sum over the root of its count.
struct FilterTransition {
    decay: PerShape,
    /// The observation's coefficient on the state.
    loading: PerShape,
    /// Given the state: the variances of the observation and the next state, and their covariance.
    observation_noise: PerShape,
    state_noise: PerShape,
    shared_noise: PerShape,
}

impl Transition {
    fn new(shapes: &Shapes, blocks: &[Block], b: usize) -> Self {
        let Block { count, first, last } = blocks[b];
        let span = last - first;
        let advance = blocks.get(b + 1).map_or(span, |next| next.first - first);
        let mut decay = [1.0; TIMES];
        let mut with_start = [1.0; TIMES];
        let mut with_next = [1.0; TIMES];
        let mut variance = [1.0; TIMES];
        for (t, rate) in shapes.rates.into_iter().enumerate() {
            let across_gap = (-rate * (advance - span)).exp();
            let across_span = if span > 0.0 { (-rate * span).exp() } else { 1.0 };
            // Below this the drift is constant over the block, and the sums of the geometric series lose their digits.
            if rate * span > 1e-3 {
                let forgotten = -(-rate * span / (count - 1.0)).exp_m1();
                let rho = 1.0 - forgotten;
                with_start[t] = (1.0 - rho * across_span) / (count * forgotten);
                variance[t] = (1.0 + rho - 2.0 * rho * with_start[t]) / (count * forgotten);
            }
            decay[t] = across_span * across_gap;
            with_next[t] = with_start[t] * across_gap;
        }
        let root = count.sqrt();
        let each = |term: &dyn Fn(usize) -> f64| -> PerShape {
            let per_time: PerTime = from_fn(term);
            from_fn(|s| per_time[time_of(s)])
        };
        let scaled = |unit: PerShape| -> PerShape { from_fn(|s| shapes.amplitudes[s] * unit[s]) };
        let for_filter = FilterTransition {
            decay: each(&|t| decay[t]),
            loading: each(&|t| root * with_start[t]),
            observation_noise: scaled(each(&|t| count * (variance[t] - with_start[t].powi(2))))
                .map(|v| 1.0 + v),
            state_noise: scaled(each(&|t| 1.0 - decay[t] * decay[t])),
            shared_noise: scaled(each(&|t| root * (with_next[t] - decay[t] * with_start[t]))),
        };
        Self { count, advance, span, decay, with_start, with_next, variance, for_filter }
    }

    fn suits(&self, blocks: &[Block], b: usize) -> bool {
        let block = blocks[b];
        let advance = blocks.get(b + 1).map_or(self.advance, |next| next.first - block.first);
        (block.count - self.count).abs() <= SIMILAR * self.count
            && (block.last - block.first - self.span).abs() <= SIMILAR * self.advance
            && (advance - self.advance).abs() <= SIMILAR * self.advance
    }
}

/// A Kalman filter for every shape at once. It whitens the regressors and the residuals, and sums their products.
struct Filter {
    state_variance: PerShape,
    /// For each column, the drift that the earlier blocks predict, and its latest innovation.
    states: Vec<PerShape>,
    innovations: Vec<PerShape>,
    /// XᵀV⁻¹X, where X holds the columns and V is the blocks' covariance. Only the lower triangle is filled.
    products: Vec<PerShape>,
    /// |V| is this factor times the exponential of that logarithm.
    determinant: PerShape,
    log_determinant: PerShape,
}

impl Filter {
    /// The determinant is moved into its logarithm after this many blocks, before it can overflow.
    const BLOCKS_IN_A_PRODUCT: usize = 32;

    fn new(shapes: &Shapes, columns: usize) -> Self {
        Self {
            state_variance: shapes.amplitudes,
            states: vec![[0.0; SHAPES]; columns],
            innovations: vec![[0.0; SHAPES]; columns],
            products: vec![[0.0; SHAPES]; columns * columns],
            determinant: [1.0; SHAPES],
            log_determinant: [0.0; SHAPES],
        }
    }

    fn add_block(&mut self, transition: &Transition, columns: &Matrix, b: usize) {
        let FilterTransition { decay, loading, observation_noise, state_noise, shared_noise } =
            &transition.for_filter;
        let mut precision = [0.0; SHAPES];
        let mut gain = [0.0; SHAPES];
        for s in 0..SHAPES {
            let with_state = loading[s] * self.state_variance[s];
            let variance = loading[s] * with_state + observation_noise[s];
            let with_next = decay[s] * with_state + shared_noise[s];
            precision[s] = 1.0 / variance;
            gain[s] = with_next * precision[s];
            self.state_variance[s] =
                decay[s] * decay[s] * self.state_variance[s] + state_noise[s] - gain[s] * with_next;
            self.determinant[s] *= variance;
        }
        let count = self.states.len();
        for i in 0..count {
            let observed = columns[(i, b)];
            let state = &mut self.states[i];
            let innovation = &mut self.innovations[i];
            let mut weighted = [0.0; SHAPES];
            for s in 0..SHAPES {
                innovation[s] = observed - loading[s] * state[s];
                state[s] = decay[s] * state[s] + gain[s] * innovation[s];
                weighted[s] = precision[s] * innovation[s];
            }
            for (product, other) in self.products[i * count..].iter_mut().zip(&self.innovations[..=i]) {
                for s in 0..SHAPES {
                    product[s] += weighted[s] * other[s];
                }
            }
        }
        if (b + 1).is_multiple_of(Self::BLOCKS_IN_A_PRODUCT) {
            for s in 0..SHAPES {
                self.log_determinant[s] += self.determinant[s].ln();
            }
            self.determinant = [1.0; SHAPES];
        }
    }

    /// Each shape's posterior probability, and the variance of its white noise.
    ///
    /// With the variance integrated out, the restricted likelihood is (|V| |JᵀV⁻¹J| Q^ν)^(−½), where Q is the
    /// generalised least sum of squares. Eliminating the regressors from the products gives both.
    fn weights_and_variances(mut self, degrees_of_freedom: f64) -> (PerShape, PerShape) {
        let count = self.states.len();
        for k in 0..count - 1 {
            let pivot = self.products[k * count + k];
            self.determinant = from_fn(|s| self.determinant[s] * pivot[s]);
            for i in k + 1..count {
                let multiple: PerShape = from_fn(|s| self.products[i * count + k][s] / pivot[s]);
                for j in k + 1..=i {
                    let taken = self.products[j * count + k];
                    let entry = &mut self.products[i * count + j];
                    *entry = from_fn(|s| entry[s] - multiple[s] * taken[s]);
                }
            }
        }
        let squares = self.products[count * count - 1].map(|q| q.max(0.0));
        let deviances: PerShape = from_fn(|s| {
            let determinant = self.determinant[s].max(f64::MIN_POSITIVE).ln() + self.log_determinant[s];
            determinant + degrees_of_freedom * squares[s].max(f64::MIN_POSITIVE).ln()
        });
        let least = deviances.into_iter().fold(f64::INFINITY, f64::min);
        let prior =
            |s: usize| if s == WHITE { PRIOR_OF_WHITE } else { (1.0 - PRIOR_OF_WHITE) / WHITE as f64 };
        let weights: PerShape = from_fn(|s| prior(s) * (0.5 * (least - deviances[s])).exp());
        let total: f64 = weights.iter().sum();
        (weights.map(|weight| weight / total), squares.map(|q| q / degrees_of_freedom))
    }
}

/// H K Hᵀ for each correlation time, where H holds the results' coefficients and K is the covariance of a drift of
/// unit variance.
struct Sandwich {
    /// For each result, the covariance of its sum so far with the drift at the next block's start.
    carried: Vec<PerTime>,
    /// Only the lower triangle is filled.
    entries: Vec<PerTime>,
}

impl Sandwich {
    fn new(results: usize) -> Self {
        Self { carried: vec![[0.0; TIMES]; results], entries: vec![[0.0; TIMES]; results * results] }
    }

    fn add_block(&mut self, transition: &Transition, influence: &Matrix, b: usize) {
        let n = self.carried.len();
        for i in 0..n {
            let own = influence[(i, b)];
            let with_block: PerTime =
                from_fn(|t| transition.variance[t] * own + transition.with_start[t] * self.carried[i][t]);
            for j in 0..=i {
                let other = influence[(j, b)];
                let entry = &mut self.entries[i * n + j];
                for t in 0..TIMES {
                    entry[t] += other * with_block[t] + own * transition.with_start[t] * self.carried[j][t];
                }
            }
        }
        for (i, carried) in self.carried.iter_mut().enumerate() {
            let own = influence[(i, b)];
            *carried = from_fn(|t| transition.decay[t] * carried[t] + transition.with_next[t] * own);
        }
    }

    fn entry(&self, i: usize, j: usize) -> &PerTime {
        &self.entries[i.max(j) * self.carried.len() + i.min(j)]
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::DMatrix;

    use super::*;

    /// The reference writes out the covariance of every pair of readings, and inverts it with nalgebra.
    #[test]
    fn the_recursions_match_the_dense_covariance() {
        let mut blocks = Vec::new();
        let mut readings = Vec::new();
        let mut time = 0.0;
        for b in 0..14 {
            let count = 1 + b * 5 % 7;
            let spacing = 0.1 + (b % 3) as f64;
            readings.extend((0..count).map(|i| (b, time + spacing * i as f64)));
            blocks.push(Block {
                count: count as f64,
                first: time,
                last: time + spacing * (count - 1) as f64,
            });
            time += spacing * count as f64 + (b % 2) as f64;
        }
        let n = blocks.len();
        let columns = Matrix::from_fn(2, n, |i, b| ((1 + i) as f64 * b as f64).cos());
        let shapes = Shapes::new(&blocks);
        let mut filter = Filter::new(&shapes, 2);
        let mut sandwich = Sandwich::new(2);
        for b in 0..n {
            let transition = Transition::new(&shapes, &blocks, b);
            filter.add_block(&transition, &columns, b);
            sandwich.add_block(&transition, &columns, b);
        }
        let x = DMatrix::from_fn(n, 2, |b, i| columns[(i, b)]);
        for s in 0..SHAPES {
            let mut means = DMatrix::<f64>::zeros(n, n);
            for &(a, first) in &readings {
                for &(b, second) in &readings {
                    let correlation = (-shapes.rates[time_of(s)] * (first - second).abs()).exp();
                    means[(a, b)] += correlation / (blocks[a].count * blocks[b].count);
                }
            }
            let covariance = DMatrix::from_fn(n, n, |a, b| {
                f64::from(a == b)
                    + shapes.amplitudes[s] * means[(a, b)] * (blocks[a].count * blocks[b].count).sqrt()
            });
            let products = x.transpose() * covariance.clone().try_inverse().unwrap() * &x;
            let dense_sandwich = x.transpose() * means * &x;
            assert!((filter.determinant[s] / covariance.determinant() - 1.0).abs() < 1e-8);
            for (i, j) in [(0, 0), (1, 0), (1, 1)] {
                assert!((filter.products[2 * i + j][s] - products[(i, j)]).abs() < 1e-8);
                assert!((sandwich.entry(i, j)[time_of(s)] - dense_sandwich[(i, j)]).abs() < 1e-8);
            }
        }
    }
}
