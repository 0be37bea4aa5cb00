//! The posterior distribution of a problem: its density, for a sampler, and the draws that a sampler returns.

use heatlab_core::numeric::{finite, median};
use heatlab_core::{Error, NormalEquations, Result};

use crate::analysis::{Centre, Scatter};
use crate::linear::{Reduced, cholesky};
use crate::matrix::{Matrix, add_multiple, dot};
use crate::problem::Prior;
use crate::surrogate::Surrogate;
use crate::{FitMethod, LeastSquares, Optimum, Problem, convergence};

/// The fewest draws in a chain from which its convergence can be judged.
const LEAST_DRAWS: usize = 20;
/// Two bounds stand in for a normal prior whose standard deviation is this share of their range.
const SPREAD_BETWEEN_BOUNDS: f64 = 0.3;
/// With this many readings a polynomial may stand in for the cost, if it moves the deviance by no more than this.
const READINGS_FOR_SURROGATE: usize = 4096;
const SURROGATE_ERROR: f64 = 0.005;

/// Samples from a posterior distribution, and the check on them.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Posterior {
    /// For each free parameter, its draws in SI, chain after chain.
    pub samples: Vec<Vec<f64>>,
    /// The larger of the rank-normalised split R̂ and the folded one (Vehtari and others, Bayesian Analysis 16, 2021),
    /// for the worst parameter. It nears 1.
    pub r_hat: f64,
    /// The lesser of that paper's bulk and tail effective sample sizes, for the worst parameter.
    pub effective_draws: f64,
}

impl Posterior {
    /// Gathers a sampler's chains and checks their convergence. Each chain lists its points in the order visited,
    /// without its warm-up.
    ///
    /// # Errors
    /// If there is no chain, the chains differ in length or have under 20 points, or the points differ in length or
    /// are not finite.
    pub fn from_chains(chains: &[Vec<Vec<f64>>]) -> Result<Self> {
        let length = chains.first().map_or(0, Vec::len);
        if length < LEAST_DRAWS || chains.iter().any(|chain| chain.len() != length) {
            return Err(Error::NotApplicable(format!(
                "a posterior needs chains of one length, with at least {LEAST_DRAWS} draws each; draw more"
            )));
        }
        let mut samples = vec![Vec::with_capacity(length * chains.len()); chains[0][0].len()];
        for point in chains.iter().flatten() {
            heatlab_core::numeric::expect_values(point, samples.len())?;
            for (draws, &x) in samples.iter_mut().zip(point) {
                draws.push(finite("a draw", x)?);
            }
        }
        Ok(Self::from_samples(samples, chains.len()))
    }

    /// `samples` are laid out as in the field of that name.
    pub(crate) fn from_samples(samples: Vec<Vec<f64>>, chains: usize) -> Self {
        let mut r_hat = 1.0f64;
        let mut effective_draws = f64::MAX;
        for draws in &samples {
            let check = convergence::check(draws, chains);
            r_hat = r_hat.max(check.r_hat);
            effective_draws = effective_draws.min(check.effective_draws);
        }
        Self { samples, r_hat, effective_draws }
    }

    /// Whether R̂ is under 1.05 with at least 100 effective draws.
    pub fn converged(&self) -> bool {
        self.r_hat < 1.05 && self.effective_draws >= 100.0
    }
}

/// The density that [`Bayesian`](crate::Bayesian) samples, for a sampler of your own.
///
/// The prior is flat within the bounds, or normal for a free parameter that has a
/// [stated uncertainty](Problem::with_uncertainty). The likelihood has the noise that gives least squares its
/// intervals, and integrates over that noise's level.
///
/// A sampler is a [`FitMethod`] that makes one of these, walks over [`PosteriorDensity::log_density`] from
/// [`PosteriorDensity::approximate_draw`], and hands its chains to [`Posterior::from_chains`] and then to
/// [`PosteriorDensity::optimum`].
#[derive(Debug, Clone)]
pub struct PosteriorDensity<'a> {
    problem: &'a Problem<'a>,
    priors: Vec<Option<Prior>>,
    least_squares: Optimum,
    least_cost: f64,
    /// The noise's variance times its degrees of freedom.
    noise_squares: f64,
    /// The degrees of freedom, and those that the fit absorbed.
    terms: f64,
    /// Stretches a point's distance from the least-squares optimum before the model is asked, where the noise moves
    /// some parameters more than others.
    adjustment: Option<Matrix>,
    /// The centre and the covariance's Cholesky factor of a normal approximation.
    centre: Vec<f64>,
    factor: Matrix,
    /// The cost less the least, against the deviates of the normal approximation.
    surrogate: Option<Surrogate>,
}

impl<'a> PosteriorDensity<'a> {
    /// The density for a problem; `None` if it is improper, because neither the readings, the bounds nor the priors
    /// limit some parameter. A sampler should then return what [`LeastSquares`] finds.
    ///
    /// # Errors
    /// As [`LeastSquares`], which finds the mode and the noise.
    pub fn new(problem: &'a Problem<'a>) -> Result<Option<Self>> {
        Self::about(problem, LeastSquares.optimize(problem)?)
    }

    pub(crate) fn about(problem: &'a Problem<'a>, least_squares: Optimum) -> Result<Option<Self>> {
        let n = problem.free.len();
        let objective = problem.objective();
        let mode = &least_squares.point;
        let values = problem.all_values(mode)?;
        let mut normal = objective.model.normal_equations(&values, &problem.free, objective.weights)?;
        let scatter = Scatter::new(problem, objective, &values, &normal)?;
        let degrees_of_freedom = scatter.degrees_of_freedom.iter().copied().fold(f64::INFINITY, f64::min);
        // A sampler cannot follow a density that is finer than the model's numerical error.
        let finest =
            (100.0 * objective.numerical_error()).powi(2) / objective.model.observations().len() as f64;
        let variance = (0..n).map(|k| scatter.equivalent_variance(k)).fold(finest, f64::max);
        if degrees_of_freedom == 0.0 || variance == 0.0 {
            return Ok(None);
        }

        // The adjustment is linear, so it is only for a fit that nearly is. Elsewhere every parameter gets the noise of
        // the one that is moved most.
        let is_nearly_linear =
            Centre { objective, values: &values, free: &problem.free, scatter: &scatter }.is_nearly_linear();
        let mut adjustment = None;
        if is_nearly_linear && variance > finest {
            adjustment = adjust_curvature(&mut normal, &scatter.covariance, variance);
        }

        let priors = problem.priors();
        for (k, [lower, upper]) in problem.bounds().enumerate() {
            let between_bounds =
                Prior { mean: mode[k], uncertainty: SPREAD_BETWEEN_BOUNDS * (upper - lower) };
            let prior = priors[k].unwrap_or(between_bounds);
            let weight = variance / prior.uncertainty.powi(2);
            normal.matrix[k * n + k] += weight;
            normal.gradient[k] = weight * (prior.mean - mode[k]);
        }
        let Some(reduced) = Reduced::from_normal(&normal) else { return Ok(None) };
        let mut centre = reduced.step();
        for (k, [lower, upper]) in problem.bounds().enumerate() {
            centre[k] = (mode[k] + centre[k]).clamp(lower, upper);
        }
        let factor = cholesky(reduced.inverse().matrix.scaled(variance).entries(), n, 1e-15);
        let mut density = Self {
            problem,
            priors,
            least_cost: problem.cost(mode),
            least_squares,
            noise_squares: degrees_of_freedom * variance,
            terms: degrees_of_freedom + scatter.inverse.rank() as f64,
            adjustment,
            centre,
            factor: factor.transposed(),
            surrogate: None,
        };
        if objective.model.observations().len() >= READINGS_FOR_SURROGATE {
            let excess = |deviates: &[f64]| density.cost(&density.point_at(deviates)) - density.least_cost;
            density.surrogate =
                Surrogate::new(n, excess, SURROGATE_ERROR * density.noise_squares / density.terms);
        }
        Ok(Some(density))
    }

    /// The logarithm of the density at a point, less a constant. It is −∞ outside the bounds and where the model fails.
    pub fn log_density(&self, point: &[f64]) -> f64 {
        let cost = self.cost(point);
        if cost.is_infinite() {
            return f64::NEG_INFINITY;
        }
        // With Jeffreys's prior on the noise's level integrated out, the likelihood is Student's.
        let mut deviance = self.terms * ((cost - self.least_cost).max(0.0) / self.noise_squares).ln_1p();
        for (prior, x) in self.priors.iter().zip(point) {
            if let Some(prior) = prior {
                deviance += ((x - prior.mean) / prior.uncertainty).powi(2);
            }
        }
        -0.5 * deviance
    }

    fn cost(&self, point: &[f64]) -> f64 {
        if let Some(surrogate) = &self.surrogate
            && point.len() == self.centre.len()
            && self.problem.is_within_bounds(point)
            && let Some(excess) = surrogate.at(&self.deviates(point))
        {
            return self.least_cost + excess;
        }
        let mode = &self.least_squares.point;
        let Some(adjustment) = &self.adjustment else { return self.problem.cost(point) };
        if point.len() != mode.len() || !self.problem.is_within_bounds(point) {
            return f64::INFINITY;
        }
        let distance: Vec<f64> = point.iter().zip(mode).map(|(x, mode)| x - mode).collect();
        let mut adjusted = adjustment.times_vector(&distance);
        add_multiple(&mut adjusted, 1.0, mode);
        self.problem.cost(&adjusted)
    }

    /// A close and cheap approximation to [`PosteriorDensity::log_density`], if the fit is nearly linear.
    pub(crate) fn rough_log_density(&self, point: &[f64]) -> Option<f64> {
        self.adjustment.as_ref()?;
        Some(-0.5 * self.terms * (self.squared_distance(point) / self.degrees_of_freedom()).ln_1p())
    }

    /// Those of the Student distribution that the posterior is, where the fit is linear and the prior flat.
    pub(crate) fn degrees_of_freedom(&self) -> f64 {
        self.terms - self.centre.len() as f64
    }

    /// The squared length of the deviates from which [`PosteriorDensity::approximate_draw`] would make this point.
    pub(crate) fn squared_distance(&self, point: &[f64]) -> f64 {
        let deviates = self.deviates(point);
        dot(&deviates, &deviates)
    }

    fn deviates(&self, point: &[f64]) -> Vec<f64> {
        let mut deviates = Vec::with_capacity(point.len());
        for (k, (x, centre)) in point.iter().zip(&self.centre).enumerate() {
            let rest = x - centre - dot(self.factor.row(k), &deviates);
            deviates.push(if self.factor[(k, k)] > 0.0 { rest / self.factor[(k, k)] } else { 0.0 });
        }
        deviates
    }

    /// A draw from a normal approximation to the posterior, made from standard normal deviates. It may lie outside
    /// the bounds. Deviates of zero give its centre, and the difference of two draws is a step of the right shape.
    pub fn approximate_draw(&self, mut deviate: impl FnMut() -> f64) -> Vec<f64> {
        let deviates: Vec<f64> = self.centre.iter().map(|_| deviate()).collect();
        self.point_at(&deviates)
    }

    fn point_at(&self, deviates: &[f64]) -> Vec<f64> {
        self.centre.iter().enumerate().map(|(k, x)| x + dot(self.factor.row(k), deviates)).collect()
    }

    /// What a sampler returns. Its point is the posterior's mode or, where there is a normal prior, its median.
    pub fn optimum(&self, posterior: Posterior) -> Optimum {
        let mut optimum = self.least_squares.clone();
        if self.priors.iter().any(Option::is_some) {
            optimum.point = posterior.samples.iter().map(|draws| median(&mut draws.clone())).collect();
        }
        optimum.with_posterior(posterior)
    }
}

/// The matrix C for which the sum of squares at θ̂ + C (θ − θ̂), over `variance`, has the curvature that `covariance`
/// calls for. `normal` is given that curvature too.
fn adjust_curvature(normal: &mut NormalEquations, covariance: &Matrix, variance: f64) -> Option<Matrix> {
    let n = covariance.rows();
    let present = Reduced::from_normal(normal)?;
    let mut of_covariance = NormalEquations::zeros(n);
    of_covariance.matrix.copy_from_slice(covariance.entries());
    let wanted = Reduced::from_normal(&of_covariance)?.inverse().matrix.scaled(variance);
    // With JᵀJ = RᵀR and the wanted curvature SᵀS, C is R⁻¹ S.
    let mut columns = cholesky(wanted.entries(), n, 1e-15).transposed();
    for k in 0..n {
        present.solve(columns.row_mut(k));
    }
    normal.matrix.copy_from_slice(wanted.entries());
    Some(columns.transposed())
}

#[cfg(test)]
mod tests {
    use heatlab_core::{Key, Model, Parameter};

    use super::*;
    use crate::random::Random;

    /// a exp(−b x), for x from 0 to 1.
    #[derive(Debug)]
    struct Decay([Parameter; 2], Vec<f64>);

    fn curve(values: &[f64]) -> impl Iterator<Item = f64> {
        let x = |i: usize| i as f64 / READINGS_FOR_SURROGATE as f64;
        (0..READINGS_FOR_SURROGATE).map(move |i| values[0] * (-values[1] * x(i)).exp())
    }

    impl Model for Decay {
        fn parameters(&self) -> &[Parameter] {
            &self.0
        }
        fn observations(&self) -> &[f64] {
            &self.1
        }
        fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
            Ok(curve(values).collect())
        }
    }

    /// A sampler sees only the density, so draws from two densities that agree everywhere have one distribution.
    #[test]
    #[ignore = "slow unless optimised"]
    fn the_surrogate_gives_the_exact_density() {
        let mut random = Random::new(5, 0);
        let readings = curve(&[60.0, 2.0]).map(|y| y + 5.0 * random.normal()).collect();
        let model =
            Decay([Parameter::new(Key::new("a"), 60.0), Parameter::new(Key::new("b"), 2.0)], readings);
        let problem = Problem::new(&model, ["a", "b"]).unwrap();
        let quick = PosteriorDensity::new(&problem).unwrap().unwrap();
        assert!(quick.surrogate.is_some());
        let exact = PosteriorDensity { surrogate: None, ..quick.clone() };
        for _ in 0..300 {
            let point = exact.approximate_draw(|| 3.0 * random.normal());
            assert!((quick.log_density(&point) - exact.log_density(&point)).abs() < 1e-3, "{point:?}");
        }
    }
}
