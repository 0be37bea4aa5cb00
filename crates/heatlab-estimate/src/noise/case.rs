//! The noise of a joint fit, in which each case has its own.

use heatlab_core::{NormalEquations, Result};

use super::{Noise, Sample, Spread, Witness, disagreement};
use crate::Problem;
use crate::cases::Case;
use crate::matrix::Matrix;

/// A case with no spare reading leaves in doubt each result that has more than this share of its variance from it.
const LEAST_SHARE: f64 = 1e-6;

/// One case's part in the errors of a joint fit's results.
pub(crate) struct CaseNoise {
    noise: Noise,
    witness: Witness,
    /// Its part of each result's variance, under white noise of unit variance.
    white: Vec<f64>,
}

impl CaseNoise {
    /// The arguments after `case` are as in [`Sample`].
    pub(crate) fn new(
        problem: &Problem,
        case: &Case,
        values: &[f64],
        normal: &NormalEquations,
        inverse: &Matrix,
        influence: &Matrix,
    ) -> Result<Self> {
        let information = Matrix::of_normal(normal);
        let white = influence.times(&information).times_transposed(influence);
        let sample = Sample {
            objective: case.objective,
            values,
            free: &case.free,
            normal,
            inverse,
            influence,
            white: &white,
            leverage: inverse.times(&information).trace(),
            stated: &|j| problem.stated_uncertainty(case.positions[j]),
        };
        Ok(Self {
            noise: sample.noise()?,
            witness: Witness::new(&information, &normal.gradient, inverse, influence),
            white: white.diagonal(),
        })
    }

    /// The sum over all the cases, with any disagreement between them, and whether there is one. `inverse` is the
    /// results' (JᵀWJ)⁻¹.
    pub(crate) fn total(cases: Vec<Self>, inverse: &Matrix) -> (Noise, bool) {
        let mut total = Noise { spread: Spread::zero(inverse.rows()), sum_of_squares: 0.0, used: 0 };
        let mut witnesses = Vec::with_capacity(cases.len());
        for mut case in cases {
            for (k, &white) in case.white.iter().enumerate() {
                if white <= LEAST_SHARE * inverse[(k, k)] {
                    case.noise.spread.exempt(k);
                }
            }
            total.spread.add(&case.noise.spread);
            total.sum_of_squares += case.noise.sum_of_squares;
            total.used += case.noise.used;
            witnesses.push(case.witness.with_own_variance(case.noise.spread.covariance.diagonal()));
        }
        let excess = disagreement(&witnesses, &total.spread.covariance.diagonal());
        if let Some(excess) = &excess {
            total.spread.add(excess);
        }
        (total, excess.is_some())
    }
}
