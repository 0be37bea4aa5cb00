//! The error that shows only when sensors, or cases, pull a fit in different directions.
//!
//! A sensor's wrong gain or a run's different h leaves residuals that the model could have fitted, had that sensor
//! or run been alone. Its own noise says nothing of this. The cluster-robust covariance, which takes each as one
//! observation, does.

use super::Spread;
use crate::matrix::{Matrix, dot};

/// The witnesses must be able to show at least this share of some result's variance.
const LEAST_VISIBLE: f64 = 0.02;
/// Two witnesses have one degree of freedom, and Student's t of 12.7 would turn any difference between them into no
/// result at all. A disagreement that is counted is already beyond chance, so the gap is not a lucky small one.
const LEAST_DEGREES_OF_FREEDOM: f64 = 3.0;

/// One sensor's or one case's part in some results.
pub(crate) struct Witness {
    /// How far its residuals pull each result.
    pull: Vec<f64>,
    /// Under white noise of unit variance: its part of each result's variance, and the variance of its pull, which is
    /// less by what the fit absorbs.
    variance: Vec<f64>,
    visible: Vec<f64>,
    /// Its part of each result's variance under its own noise, where that is known.
    own_variance: Option<Vec<f64>>,
}

impl Witness {
    /// `information` and `gradient` are its JᵀWJ and JᵀWr. The others are as in [`Sample`](super::Sample).
    pub(crate) fn new(information: &Matrix, gradient: &[f64], inverse: &Matrix, influence: &Matrix) -> Self {
        let leverage = influence.times(information);
        let absorbed = leverage.times(inverse);
        let results = 0..influence.rows();
        let variance: Vec<f64> = results.clone().map(|k| dot(leverage.row(k), influence.row(k))).collect();
        Self {
            pull: results.clone().map(|k| dot(influence.row(k), gradient)).collect(),
            visible: results.map(|k| variance[k] - dot(absorbed.row(k), leverage.row(k))).collect(),
            variance,
            own_variance: None,
        }
    }

    pub(crate) fn with_own_variance(self, variance: Vec<f64>) -> Self {
        Self { own_variance: Some(variance), ..self }
    }
}

/// The part of the witnesses' disagreement that is clearly more than the `explained` variance of each result.
pub(crate) fn disagreement(witnesses: &[Witness], explained: &[f64]) -> Option<Spread> {
    let n = explained.len();
    let mut most_visible = 0.0f64;
    for k in 0..n {
        let variance: f64 = witnesses.iter().map(|witness| witness.variance[k]).sum();
        if variance > 0.0 {
            most_visible =
                most_visible.max(witnesses.iter().map(|witness| witness.visible[k]).sum::<f64>() / variance);
        }
    }
    if witnesses.len() < 2 || most_visible < LEAST_VISIBLE {
        return None;
    }
    let mut clustered = Matrix::zeros(n, n);
    for witness in witnesses {
        clustered.add_outer(1.0 / most_visible.min(1.0), &witness.pull);
    }

    // By chance the ratio of the two variances is χ²/ν, and this is two standard deviations above its mean.
    let degrees_of_freedom = (witnesses.len() - 1) as f64;
    let by_chance = 1.0 + 2.0 * (2.0 / degrees_of_freedom).sqrt();
    let mut excess = 0.0f64;
    for k in 0..n {
        if clustered[(k, k)] > 0.0 {
            let expected = explained[k].max(expected_pull(witnesses, k) / most_visible);
            excess = excess.max(1.0 - by_chance * expected / clustered[(k, k)]);
        }
    }
    if excess <= 0.0 {
        return None;
    }
    Some(Spread::new(clustered.scaled(excess), degrees_of_freedom.max(LEAST_DEGREES_OF_FREEDOM)))
}

/// The sum of the squared pulls on result `k` that the witnesses' own noises give. It is far above the `visible` share
/// of the variance where a witness with little weight is very noisy.
///
/// A witness with the share λ of the information pulls by its own error, less λ times the sum of all the errors.
fn expected_pull(witnesses: &[Witness], k: usize) -> f64 {
    let total: f64 = witnesses.iter().map(|witness| witness.variance[k]).sum();
    let share = |witness: &Witness| witness.variance[k] / total;
    let squared_shares: f64 = witnesses.iter().map(|witness| share(witness).powi(2)).sum();
    let part = |witness: &Witness| {
        let variance = witness.own_variance.as_ref().map_or(0.0, |variance| variance[k]);
        variance * (1.0 - 2.0 * share(witness) + squared_shares)
    };
    witnesses.iter().map(part).sum()
}
