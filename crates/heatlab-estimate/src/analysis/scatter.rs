//! The covariance that the readings' own errors give the free parameters.

use heatlab_core::{NormalEquations, Result, Sampling};

use crate::Problem;
use crate::cases::Case;
use crate::linear::Inverse;
use crate::matrix::Matrix;
use crate::noise::{CaseNoise, Noise, Sample};
use crate::solver::Objective;
use crate::student::{Z95, t95};

/// Two parameters share the null space if their parts in it have a product above this.
const LEAST_NULL_TIE: f64 = 1e-4;

/// The linear approximation to a fit.
#[derive(Debug, Clone)]
pub(crate) struct Scatter {
    pub(crate) inverse: Inverse,
    /// Finite throughout; [`Scatter::variance`] says which entries mean nothing.
    pub(crate) covariance: Matrix,
    /// For each parameter. Zero where no spare reading shows the noise.
    pub(crate) degrees_of_freedom: Vec<f64>,
    pub(crate) rms_residual: f64,
    /// How many readings have any weight.
    pub(crate) used: usize,
    /// Whether the covariance includes a disagreement between a joint fit's cases.
    pub(crate) cases_disagree: bool,
}

impl Scatter {
    /// `normal` holds the sums for the problem's free parameters at `values`.
    pub(crate) fn new(
        problem: &Problem,
        objective: Objective,
        values: &[f64],
        normal: &NormalEquations,
    ) -> Result<Self> {
        let free = &problem.free[..];
        let inverse = Inverse::new(objective, values, free, normal)?;
        let (noise, cases_disagree) = if matches!(objective.model.sampling(), Sampling::Joint(_)) {
            joint_noise(problem, objective, values, &inverse.matrix)?
        } else {
            let sample = Sample {
                objective,
                values,
                free,
                normal,
                inverse: &inverse.matrix,
                influence: &inverse.matrix,
                white: &inverse.matrix,
                leverage: inverse.rank() as f64,
                stated: &|j| problem.stated_uncertainty(j),
            };
            (sample.noise()?, false)
        };
        Ok(Self::from_noise(inverse, noise, cases_disagree))
    }

    pub(crate) fn from_noise(inverse: Inverse, noise: Noise, cases_disagree: bool) -> Self {
        Self {
            inverse,
            covariance: noise.spread.covariance,
            degrees_of_freedom: noise.spread.degrees_of_freedom,
            rms_residual: (noise.sum_of_squares / noise.used.max(1) as f64).sqrt(),
            used: noise.used,
            cases_disagree,
        }
    }

    fn count(&self) -> usize {
        self.degrees_of_freedom.len()
    }

    /// Infinite where the data set no limit.
    pub(crate) fn variance(&self, k: usize) -> f64 {
        if self.inverse.is_in_null_space(k) || self.degrees_of_freedom[k] == 0.0 {
            return f64::INFINITY;
        }
        self.covariance[(k, k)].max(0.0)
    }

    /// The half-width of parameter `k`'s 95 % interval in the linear approximation.
    pub(crate) fn half_width(&self, k: usize) -> f64 {
        let variance = self.variance(k);
        if variance > 0.0 { t95(self.degrees_of_freedom[k]) * variance.sqrt() } else { 0.0 }
    }

    /// A parameter between two bounds is no less sure than one spread evenly between them. Where the covariance
    /// says otherwise, this narrows it, and with it all that is correlated with it.
    pub(crate) fn confine(&mut self, k: usize, range: f64) {
        let kept = range * range / 12.0 / self.variance(k);
        if !(kept > 0.0 && kept < 1.0) {
            return;
        }
        for matrix in [&mut self.covariance, &mut self.inverse.matrix] {
            let row = matrix.row(k).to_vec();
            if row[k] > 0.0 {
                matrix.add_outer((kept - 1.0) / row[k], &row);
            }
        }
    }

    /// The variance of the white noise that would give parameter `k` its variance. It is also the rise in the sum of
    /// squares that one standard deviation of the parameter stands for.
    pub(crate) fn equivalent_variance(&self, k: usize) -> f64 {
        let ratio = |k: usize| self.covariance[(k, k)] / self.inverse.matrix[(k, k)];
        if ratio(k).is_finite() {
            return ratio(k);
        }
        (0..self.count()).map(ratio).filter(|ratio| ratio.is_finite()).fold(0.0, f64::max)
    }

    /// The variance of the white noise that, if it were known exactly, would give parameter `k` its interval.
    pub(crate) fn effective_variance(&self, k: usize) -> f64 {
        if self.degrees_of_freedom[k] == 0.0 {
            return f64::INFINITY;
        }
        self.equivalent_variance(k) * (t95(self.degrees_of_freedom[k]) / Z95).powi(2)
    }

    /// How well a change in parameter `j` makes up for one in `k`, from −1 to 1. It depends on the model alone.
    pub(crate) fn correlation(&self, k: usize, j: usize) -> f64 {
        if self.inverse.is_in_null_space(k) {
            let tie = self.null_tie(k, j);
            return if tie.abs() > LEAST_NULL_TIE { tie.signum() } else { 0.0 };
        }
        let matrix = &self.inverse.matrix;
        let correlation = matrix[(k, j)] / (matrix[(k, k)] * matrix[(j, j)]).sqrt();
        if correlation.is_finite() { correlation } else { 0.0 }
    }

    /// The parameter that best makes up for a change in `k`.
    pub(crate) fn partner(&self, k: usize) -> Option<usize> {
        let is_null = self.inverse.is_in_null_space(k);
        let strength = |j: usize| if is_null { self.null_tie(k, j) } else { self.correlation(k, j) }.abs();
        (0..self.count()).filter(|&j| j != k).max_by(|&a, &b| strength(a).total_cmp(&strength(b)))
    }

    fn null_tie(&self, k: usize, j: usize) -> f64 {
        self.inverse.null_space.iter().map(|vector| vector.unit[k] * vector.unit[j]).sum()
    }
}

/// The sum over a joint model's cases, each with its own noise, and whether they disagree.
fn joint_noise(
    problem: &Problem,
    objective: Objective,
    values: &[f64],
    inverse: &Matrix,
) -> Result<(Noise, bool)> {
    let every: Vec<usize> = (0..inverse.rows()).collect();
    let mut each = Vec::new();
    for case in Case::all(objective, &problem.free)? {
        let values = case.values(values);
        let normal = case.normal_equations(&values)?;
        let own_inverse = inverse.select(&case.places, &case.places);
        let influence = inverse.select(&every, &case.places);
        each.push(CaseNoise::new(problem, &case, &values, &normal, &own_inverse, &influence)?);
    }
    Ok(CaseNoise::total(each, inverse))
}
