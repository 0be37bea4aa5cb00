//! The spread that a time series' noise gives, when the noise's shape is not known.
//!
//! One record cannot fix a drift's strength and correlation time, so no single shape is chosen. Each of a fixed set is
//! weighed by its restricted likelihood, which allows for what the fit absorbed, and the intervals that they give
//! least squares are mixed.

use super::Spread;
use super::blocks::Series;
use super::kalman::{Sweep, sweep};
use super::shapes::{PerShape, SHAPES, Shapes, TIMES, prior, strength, time_of};
use crate::matrix::{Matrix, add_multiple, dot};

/// With fewer spare readings than this, the prior alone would decide the shape.
const LEAST_SPARE: usize = 8;
/// A shape with less weight than this is left out of the mixture.
const NEGLIGIBLE_WEIGHT: f64 = 1e-4;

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
    let Sweep { filter, sandwich } = sweep(&shapes, &series.blocks, &columns, rank + 1, influence);
    let (log_determinants, squares) = filter.eliminate_regressors();
    let weights = posterior_weights(&log_determinants, &squares, degrees_of_freedom);

    // Each shape's covariance is its variance times (white + amplitude × its correlation time's sandwich).
    let mut variances = [0.0; SHAPES];
    let mut of_white = 0.0;
    let mut of_drift = [0.0; TIMES];
    for s in 0..SHAPES {
        variances[s] = (squares[s] / degrees_of_freedom).max(least_variance / (1.0 + strength(s)));
        of_white += weights[s] * variances[s];
        of_drift[time_of(s)] += weights[s] * variances[s] * shapes.amplitudes[s];
    }
    let n = white.rows();
    let mean = Matrix::from_fn(n, n, |i, j| of_white * white[(i, j)] + dot(&of_drift, sandwich.entry(i, j)));
    let component = &|k: usize, s: usize| {
        let unit = white[(k, k)] + shapes.amplitudes[s] * sandwich.entry(k, k)[time_of(s)];
        (weights[s], variances[s] * unit)
    };
    let likely = |s: &usize| weights[*s] > NEGLIGIBLE_WEIGHT;
    Some(Spread::of_mixture(mean, degrees_of_freedom, |k| {
        (0..SHAPES).filter(likely).map(move |s| component(k, s))
    }))
}

/// With the noise's level integrated out, the restricted likelihood is (|V| |JᵀV⁻¹J| Q^ν)^(−½), where Q is the
/// generalised least sum of squares.
fn posterior_weights(log_determinants: &PerShape, squares: &PerShape, degrees_of_freedom: f64) -> PerShape {
    let mut deviances = *log_determinants;
    for (deviance, squares) in deviances.iter_mut().zip(squares) {
        *deviance += degrees_of_freedom * squares.max(f64::MIN_POSITIVE).ln();
    }
    let least = deviances.into_iter().fold(f64::INFINITY, f64::min);
    let mut weights = [0.0; SHAPES];
    for (s, weight) in weights.iter_mut().enumerate() {
        *weight = prior(s) * (0.5 * (least - deviances[s])).exp();
    }
    let total: f64 = weights.iter().sum();
    weights.map(|weight| weight / total)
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
