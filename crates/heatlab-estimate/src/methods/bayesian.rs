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
        Self { seed: 1, draws: 24_000 }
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

    /// Sets about how many draws are kept. A fit refuses a number outside [`Bayesian::DRAWS`].
    #[must_use]
    pub fn with_draws(self, draws: usize) -> Self {
        Self { draws, ..self }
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
        let n = problem.free.len();
        let walkers = 2 * n + 4;
        let length = self.draws.div_ceil(POPULATIONS * walkers).max(SHORTEST_CHAIN);
        let populations = parallel::map(POPULATIONS, |stream| {
            sample(&density, walkers, length, &mut Random::new(self.seed, stream as u64))
        });
        let samples =
            (0..n).map(|k| populations.iter().flat_map(|draws| &draws[k]).copied().collect()).collect();
        Ok(density.optimum(Posterior::from_samples(samples, POPULATIONS * walkers)))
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
}

/// For each parameter, `length` draws of each walker, one walker's after another's.
///
/// This is differential evolution (ter Braak, Statistics and Computing 16, 2006): each walker steps along the
/// difference of two others, so the steps take the posterior's own shape without tuning.
fn sample(density: &PosteriorDensity, count: usize, length: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let mut walkers: Vec<Walker> = (0..count).map(|_| Walker::new(density, random)).collect();
    let n = walkers[0].point.len();
    let best_stride = 2.38 / (2.0 * n as f64).sqrt();
    let warm_up = length / 2;
    let mut kept = vec![vec![0.0; count * length]; n];
    let mut proposal = vec![0.0; n];
    for sweep in 0..warm_up + length {
        for i in 0..count {
            let [a, b] = two_others(i, count, random);
            let stride = best_stride * (0.5 * random.normal() - 0.1).exp();
            for (k, x) in proposal.iter_mut().enumerate() {
                *x = walkers[i].point[k] + stride * (walkers[a].point[k] - walkers[b].point[k]);
            }
            let log_density = density.log_density(&proposal);
            if random.uniform().ln() < log_density - walkers[i].log_density {
                walkers[i].point.copy_from_slice(&proposal);
                walkers[i].log_density = log_density;
            }
            if sweep >= warm_up {
                for (draws, &x) in kept.iter_mut().zip(&walkers[i].point) {
                    draws[i * length + sweep - warm_up] = x;
                }
            }
        }
    }
    kept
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
