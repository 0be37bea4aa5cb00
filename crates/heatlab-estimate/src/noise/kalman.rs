//! One sweep over a series' blocks that gives, for every shape of noise at once, the likelihood of the residuals and
//! the covariance of the results. It is exact on any clock.

use multiversion::multiversion;

use super::blocks::Block;
use super::shapes::{PerShape, PerTime, SHAPES, Shapes, TIMES, time_of};
use crate::matrix::Matrix;

/// Blocks whose counts and durations agree within this share use the same transition.
const SIMILAR: f64 = 0.1;
/// A determinant is moved into its logarithm above this, before the next block's factor can overflow it.
const LARGEST_PRODUCT: f64 = 1e200;

pub(super) struct Sweep {
    pub(super) filter: Filter,
    pub(super) sandwich: Sandwich,
}

/// Filters the first `count` rows of `columns`, and sums the sandwich of `influence`. Both have a column for each
/// block.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx2+fma", "x86_64+avx2+fma"))]
pub(super) fn sweep(
    shapes: &Shapes,
    blocks: &[Block],
    columns: &Matrix,
    count: usize,
    influence: &Matrix,
) -> Sweep {
    let mut filter = Filter::new(shapes, count);
    let mut sandwich = Sandwich::new(influence.rows());
    let mut transition = Transition::new(shapes, blocks, 0);
    let mut for_filter = FilterTransition::new(shapes, &transition);
    for b in 0..blocks.len() {
        if !transition.suits(blocks, b) {
            transition = Transition::new(shapes, blocks, b);
            for_filter = FilterTransition::new(shapes, &transition);
        }
        filter.add_block(&for_filter, columns, b);
        sandwich.add_block(&transition, influence, b);
    }
    Sweep { filter, sandwich }
}

/// How a drift of unit variance relates to its mean over one block, whose readings are taken as evenly spaced.
struct Transition {
    count: f64,
    /// The time from the block's first reading to its last, and to the next block's first.
    span: f64,
    advance: f64,
    /// The correlation between the drift at this block's start and at the next one's.
    decay: PerTime,
    /// The covariances of the block's mean with each of those, and its own variance.
    with_start: PerTime,
    with_next: PerTime,
    variance: PerTime,
}

impl Transition {
    fn new(shapes: &Shapes, blocks: &[Block], b: usize) -> Self {
        let Block { count, first, last } = blocks[b];
        let span = last - first;
        let advance = blocks.get(b + 1).map_or(span, |next| next.first - first);
        let ones = [1.0; TIMES];
        let mut new =
            Self { count, span, advance, decay: ones, with_start: ones, with_next: ones, variance: ones };
        for (t, rate) in shapes.rates.into_iter().enumerate() {
            let across_gap = (-rate * (advance - span)).exp();
            let across_span = if span > 0.0 { (-rate * span).exp() } else { 1.0 };
            // Below this the drift is constant over the block, and the sums of the geometric series lose their digits.
            if rate * span > 1e-3 {
                let forgotten = -(-rate * span / (count - 1.0)).exp_m1();
                let rho = 1.0 - forgotten;
                new.with_start[t] = (1.0 - rho * across_span) / (count * forgotten);
                new.variance[t] = (1.0 + rho - 2.0 * rho * new.with_start[t]) / (count * forgotten);
            }
            new.decay[t] = across_span * across_gap;
            new.with_next[t] = new.with_start[t] * across_gap;
        }
        new
    }

    #[inline(always)]
    fn suits(&self, blocks: &[Block], b: usize) -> bool {
        let block = blocks[b];
        let advance = blocks.get(b + 1).map_or(self.advance, |next| next.first - block.first);
        (block.count - self.count).abs() <= SIMILAR * self.count
            && (block.last - block.first - self.span).abs() <= SIMILAR * self.advance
            && (advance - self.advance).abs() <= SIMILAR * self.advance
    }
}

/// A [`Transition`] for each shape, in the terms of the filter. The state is the drift at a block's start, and the
/// observation is the block's sum over the root of its count.
#[derive(Default)]
struct FilterTransition {
    decay: PerShape,
    /// The observation's coefficient on the state.
    loading: PerShape,
    /// Given the state: the variances of the observation and the next state, and their covariance.
    observation_noise: PerShape,
    state_noise: PerShape,
    shared_noise: PerShape,
}

impl FilterTransition {
    #[inline(always)]
    fn new(shapes: &Shapes, transition: &Transition) -> Self {
        let Transition { count, decay, with_start, with_next, variance, .. } = transition;
        let root = count.sqrt();
        let mut new = Self::default();
        for (s, amplitude) in shapes.amplitudes.iter().enumerate() {
            let t = time_of(s);
            new.decay[s] = decay[t];
            new.loading[s] = root * with_start[t];
            new.observation_noise[s] =
                1.0 + amplitude * count * (variance[t] - with_start[t] * with_start[t]);
            new.state_noise[s] = amplitude * (1.0 - decay[t] * decay[t]);
            new.shared_noise[s] = amplitude * root * (with_next[t] - decay[t] * with_start[t]);
        }
        new
    }
}

/// A Kalman filter for every shape. It whitens the regressors and the residuals, and sums their products.
pub(super) struct Filter {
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

    #[inline(always)]
    fn add_block(&mut self, transition: &FilterTransition, columns: &Matrix, b: usize) {
        let FilterTransition { decay, loading, observation_noise, state_noise, shared_noise } = transition;
        let mut precision = [0.0; SHAPES];
        let mut gain = [0.0; SHAPES];
        for s in 0..SHAPES {
            let state_variance = self.state_variance[s];
            let with_state = loading[s] * state_variance;
            let variance = loading[s] * with_state + observation_noise[s];
            let with_next = decay[s] * with_state + shared_noise[s];
            precision[s] = 1.0 / variance;
            gain[s] = with_next * precision[s];
            self.state_variance[s] =
                decay[s] * decay[s] * state_variance + state_noise[s] - gain[s] * with_next;
            self.determinant[s] *= variance;
        }
        let count = self.states.len();
        for i in 0..count {
            let observed = columns[(i, b)];
            let mut state = self.states[i];
            let mut innovation = [0.0; SHAPES];
            let mut weighted = [0.0; SHAPES];
            for s in 0..SHAPES {
                innovation[s] = observed - loading[s] * state[s];
                state[s] = decay[s] * state[s] + gain[s] * innovation[s];
                weighted[s] = precision[s] * innovation[s];
            }
            self.states[i] = state;
            self.innovations[i] = innovation;
            for j in 0..=i {
                add_products(&mut self.products[i * count + j], &weighted, &self.innovations[j]);
            }
        }
        // The last shapes have the strongest drift, and so the largest determinants.
        if self.determinant[SHAPES - TIMES..].iter().sum::<f64>() > LARGEST_PRODUCT {
            self.take_logarithms();
        }
    }

    fn take_logarithms(&mut self) {
        for (logarithm, factor) in self.log_determinant.iter_mut().zip(&mut self.determinant) {
            *logarithm += factor.max(f64::MIN_POSITIVE).ln();
            *factor = 1.0;
        }
    }

    /// For each shape, ln(|V| |JᵀV⁻¹J|) and the generalised least sum of squares of the last column on the others, J.
    pub(super) fn eliminate_regressors(mut self) -> (PerShape, PerShape) {
        let count = self.states.len();
        for k in 0..count - 1 {
            let pivot = self.products[k * count + k];
            for (determinant, pivot) in self.determinant.iter_mut().zip(&pivot) {
                *determinant *= pivot;
            }
            for i in k + 1..count {
                let mut multiple = self.products[i * count + k];
                for (multiple, pivot) in multiple.iter_mut().zip(&pivot) {
                    *multiple /= -pivot;
                }
                for j in k + 1..=i {
                    let column = self.products[j * count + k];
                    add_products(&mut self.products[i * count + j], &multiple, &column);
                }
            }
        }
        self.take_logarithms();
        (self.log_determinant, self.products[count * count - 1])
    }
}

#[inline(always)]
fn add_products<const N: usize>(sums: &mut [f64; N], a: &[f64; N], b: &[f64; N]) {
    // On a copy, the compiler need not fear that the arrays overlap.
    let mut new = *sums;
    for s in 0..N {
        new[s] += a[s] * b[s];
    }
    *sums = new;
}

/// H K Hᵀ for each correlation time, where H holds the results' coefficients and K is the covariance of a drift of
/// unit variance.
pub(super) struct Sandwich {
    /// For each result, the covariance of its sum so far with the drift at the next block's start.
    carried: Vec<PerTime>,
    /// Only the lower triangle is filled.
    entries: Vec<PerTime>,
}

impl Sandwich {
    fn new(results: usize) -> Self {
        Self { carried: vec![[0.0; TIMES]; results], entries: vec![[0.0; TIMES]; results * results] }
    }

    #[inline(always)]
    fn add_block(&mut self, transition: &Transition, influence: &Matrix, b: usize) {
        let n = self.carried.len();
        // Downward, so that each row still finds the earlier results' covariances as they were before this block.
        for i in (0..n).rev() {
            let own = influence[(i, b)];
            let carried = self.carried[i];
            let mut with_block = [0.0; TIMES];
            let mut with_start = [0.0; TIMES];
            let mut next = [0.0; TIMES];
            for t in 0..TIMES {
                with_block[t] = transition.variance[t] * own + transition.with_start[t] * carried[t];
                with_start[t] = transition.with_start[t] * own;
                next[t] = transition.decay[t] * carried[t] + transition.with_next[t] * own;
            }
            for j in 0..=i {
                let entry = &mut self.entries[i * n + j];
                add_products(entry, &with_block, &[influence[(j, b)]; TIMES]);
                add_products(entry, &with_start, &self.carried[j]);
            }
            self.carried[i] = next;
        }
    }

    pub(super) fn entry(&self, i: usize, j: usize) -> &PerTime {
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
        let Sweep { filter, sandwich } = sweep(&shapes, &blocks, &columns, 2, &columns);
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
