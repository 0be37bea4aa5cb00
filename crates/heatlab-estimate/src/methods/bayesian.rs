//! Samples from the posterior.

use std::ops::RangeInclusive;

use heatlab_core::{Error, Result};

use super::LeastSquares;
use crate::random::Random;
use crate::{FitMethod, Optimum, Posterior, PosteriorDensity, Problem, parallel};

/// Independent populations of walkers. Each walker's path is one chain.
const POPULATIONS: usize = 4;
/// The fewest draws that each walker keeps, so that its convergence can be judged.
const SHORTEST_CHAIN: usize = 20;
const DEFAULT_DRAWS: usize = 24_000;

/// The Student distribution from which independent proposals come. If its tails are lighter than the posterior's, a
/// walker that strays far out stays there.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Tails {
    /// Four degrees of freedom, which suits most posteriors and wastes few proposals.
    Usual,
    /// One, as a posterior has whose noise is judged from two sensors.
    Heavy,
}

impl Tails {
    fn degrees_of_freedom(self) -> f64 {
        match self {
            Self::Usual => 4.0,
            Self::Heavy => 1.0,
        }
    }

    /// A draw of χ² with those degrees of freedom.
    fn chi_squared(self, random: &mut Random) -> f64 {
        match self {
            // The sum of two exponential deviates.
            Self::Usual => -2.0 * (random.uniform() * random.uniform()).ln(),
            Self::Heavy => random.normal().powi(2),
        }
    }
}

/// A seeded sampler of the free parameters' [posterior](PosteriorDensity).
///
/// Uncertain fixed inputs are carried into the budget as for every method: the readings do not revise them.
///
/// The value reported is the posterior's mode or, where there is a normal prior, its median. The interval is the
/// shortest that holds 95 % of the draws. [`Estimate::posterior`](crate::Estimate::posterior) has the draws and the
/// convergence check. It has none if the posterior is improper, and then no parameter concerned is determined.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Bayesian {
    seed: u64,
    draws: usize,
}

/// Seed 1 and 24,000 draws.
impl Default for Bayesian {
    fn default() -> Self {
        Self { seed: 1, draws: DEFAULT_DRAWS }
    }
}

impl Bayesian {
    /// How many draws may be asked for. Fewer cannot place the ends of an interval, and more would fill the memory.
    pub const DRAWS: RangeInclusive<usize> = 1000..=10_000_000;

    /// Sets the seed. One seed gives the same draws at any number of threads.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets about how many draws are kept. A fit refuses a number outside [`Bayesian::DRAWS`]. If fewer than the
    /// default do not converge, the default is drawn instead.
    #[must_use]
    pub fn with_draws(self, draws: usize) -> Self {
        Self { draws, ..self }
    }

    fn sample(&self, density: &PosteriorDensity, problem: &Problem, draws: usize, tails: Tails) -> Posterior {
        let parameters = problem.free.len();
        let walkers = 2 * parameters + 4;
        let length = draws.div_ceil(POPULATIONS * walkers).max(SHORTEST_CHAIN);
        let swept = problem.progress.counter(POPULATIONS * (warm_up(length) + length));
        let populations = parallel::map(POPULATIONS, |stream| {
            walk(density, walkers, length, tails, &mut Random::new(self.seed, stream as u64), &swept)
        });
        let of_parameter = |k: usize| populations.iter().flat_map(|draws| &draws[k]).copied().collect();
        Posterior::from_samples((0..parameters).map(of_parameter).collect(), POPULATIONS * walkers)
    }
}

impl FitMethod for Bayesian {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        if !Self::DRAWS.contains(&self.draws) {
            let allowed = format!("from {} to {}", Self::DRAWS.start(), Self::DRAWS.end());
            return Err(Error::invalid_value("the number of draws", self.draws as f64, "", allowed));
        }
        let mode = LeastSquares.optimize(problem)?;
        let Some(density) = PosteriorDensity::about(problem, mode.clone())? else { return Ok(mode) };
        let mut posterior = self.sample(&density, problem, self.draws, Tails::Usual);
        if !posterior.converged() && self.draws < DEFAULT_DRAWS {
            posterior = self.sample(&density, problem, DEFAULT_DRAWS, Tails::Usual);
        }
        if !posterior.converged() && density.degrees_of_freedom() < Tails::Usual.degrees_of_freedom() {
            posterior = self.sample(&density, problem, self.draws.max(DEFAULT_DRAWS), Tails::Heavy);
        }
        Ok(density.optimum(posterior))
    }
}

struct Walker {
    point: Vec<f64>,
    log_density: f64,
}

impl Walker {
    /// A walker drawn from the normal approximation, ever nearer to its centre until the model works there.
    fn new(density: &PosteriorDensity, random: &mut Random) -> Self {
        let mut spread = 1.0;
        loop {
            let point = density.approximate_draw(|| spread * random.normal());
            let log_density = density.log_density(&point);
            if log_density.is_finite() || spread == 0.0 {
                return Self { point, log_density };
            }
            spread = if spread > 1e-6 { 0.8 * spread } else { 0.0 };
        }
    }

    /// Moves to a proposed point, or stays, by Metropolis and Hastings's rule.
    ///
    /// Where a surrogate density is at hand it judges first, so that the model is not asked about most of the points
    /// that it would reject. The second test divides the surrogate out again, and the draws stay exact (delayed
    /// acceptance).
    fn consider(&mut self, density: &PosteriorDensity, point: Vec<f64>, log_bias: f64, random: &mut Random) {
        let mut expected_gain = log_bias;
        if let (Some(new), Some(old)) =
            (density.rough_log_density(&point), density.rough_log_density(&self.point))
        {
            expected_gain = new - old;
            if random.uniform().ln() >= expected_gain - log_bias {
                return;
            }
        }
        let log_density = density.log_density(&point);
        if random.uniform().ln() < log_density - self.log_density - expected_gain {
            *self = Self { point, log_density };
        }
    }
}

/// How many sweeps are made, and not kept, before the `length` that are.
fn warm_up(length: usize) -> usize {
    length / 4
}

/// For each parameter, `length` draws of each walker, one walker's after another's.
///
/// Sweeps of two kinds take turns. Independent proposals cross a nearly normal posterior in one step, and
/// differential evolution follows any other shape.
fn walk(
    density: &PosteriorDensity,
    count: usize,
    length: usize,
    tails: Tails,
    random: &mut Random,
    swept: impl Fn(),
) -> Vec<Vec<f64>> {
    let mut walkers: Vec<Walker> = (0..count).map(|_| Walker::new(density, random)).collect();
    let warm_up = warm_up(length);
    let mut kept = vec![vec![0.0; count * length]; walkers[0].point.len()];
    for sweep in 0..warm_up + length {
        swept();
        for i in 0..count {
            let (point, log_bias) = if sweep % 2 == 0 {
                propose_independently(density, &walkers[i], tails, random)
            } else {
                (propose_by_difference(&walkers, i, random), 0.0)
            };
            walkers[i].consider(density, point, log_bias, random);
            if sweep >= warm_up {
                for (draws, &x) in kept.iter_mut().zip(&walkers[i].point) {
                    draws[i * length + sweep - warm_up] = x;
                }
            }
        }
    }
    kept
}

/// A draw from Student's distribution about the normal approximation, and the logarithm of how much likelier it is
/// to be proposed than the walker's present point.
fn propose_independently(
    density: &PosteriorDensity,
    walker: &Walker,
    tails: Tails,
    random: &mut Random,
) -> (Vec<f64>, f64) {
    let degrees_of_freedom = tails.degrees_of_freedom();
    let scale = (degrees_of_freedom / tails.chi_squared(random)).sqrt();
    let point = density.approximate_draw(|| scale * random.normal());
    let log_proposal = |point: &[f64]| {
        -0.5 * (degrees_of_freedom + point.len() as f64)
            * (density.squared_distance(point) / degrees_of_freedom).ln_1p()
    };
    let log_bias = log_proposal(&point) - log_proposal(&walker.point);
    (point, log_bias)
}

/// Differential evolution (ter Braak, Statistics and Computing 16, 2006): a step along the difference of two other
/// walkers, which takes the posterior's own shape without tuning.
fn propose_by_difference(walkers: &[Walker], i: usize, random: &mut Random) -> Vec<f64> {
    let [a, b] = two_others(i, walkers.len(), random).map(|other| &walkers[other].point);
    let from = &walkers[i].point;
    let stride = 2.38 / (2.0 * from.len() as f64).sqrt() * (0.5 * random.normal() - 0.1).exp();
    (0..from.len()).map(|k| from[k] + stride * (a[k] - b[k])).collect()
}

/// Two different walkers, neither of them number `i`.
fn two_others(i: usize, count: usize, random: &mut Random) -> [usize; 2] {
    let first = 1 + random.below(count - 1);
    let mut second = 1 + random.below(count - 2);
    if second >= first {
        second += 1;
    }
    [(i + first) % count, (i + second) % count]
}
