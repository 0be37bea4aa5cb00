//! A sampler written outside the library, as a fit method.

use heatlab::prelude::*;
use heatlab::{Posterior, PosteriorDensity};

use crate::support::*;

/// Random-walk Metropolis.
#[derive(Debug)]
struct Metropolis {
    steps: usize,
    /// The step, in standard deviations of the posterior.
    stride: f64,
}

/// Park and Miller's generator.
struct Generator(u64);

impl Generator {
    fn uniform(&mut self) -> f64 {
        self.0 = self.0 * 48271 % 2_147_483_647;
        self.0 as f64 / 2_147_483_647.0
    }

    fn normal(&mut self) -> f64 {
        (-2.0 * self.uniform().ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
    }
}

impl Metropolis {
    fn chain(&self, density: &PosteriorDensity, random: &mut Generator) -> Vec<Vec<f64>> {
        let centre = density.approximate_draw(|| 0.0);
        let mut point = density.approximate_draw(|| random.normal());
        let mut level = density.log_density(&point);
        let mut visited = Vec::new();
        for _ in 0..self.steps {
            let draw = density.approximate_draw(|| self.stride * random.normal());
            let proposal: Vec<f64> = (0..point.len()).map(|k| point[k] + draw[k] - centre[k]).collect();
            let proposed_level = density.log_density(&proposal);
            if random.uniform().ln() < proposed_level - level {
                point = proposal;
                level = proposed_level;
            }
            visited.push(point.clone());
        }
        visited
    }
}

impl FitMethod for Metropolis {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        let Some(density) = PosteriorDensity::new(problem)? else {
            return LeastSquares::default().optimize(problem);
        };
        let mut random = Generator(1);
        let chains: Vec<_> = (0..4).map(|_| self.chain(&density, &mut random)).collect();
        Ok(density.optimum(Posterior::from_chains(&chains)?))
    }
}

/// The fit is nearly linear, so with flat priors the posterior's interval is that of least squares.
#[test]
fn a_sampler_of_ones_own_gets_intervals_and_a_convergence_check() -> Result<()> {
    let times = evenly(9, 2200.0);
    let mut random = Generator(7);
    let noisy: Vec<f64> =
        plate_curve(|_| 5.3, ROOM, &times).iter().map(|t| t + 0.1 * random.normal()).collect();
    let cooling = plate_model(&times, &noisy);
    let free = (H, INITIAL_TEMPERATURE);

    let sampled = Metropolis { steps: 4000, stride: 1.7 }.fit(&cooling, &free)?;
    assert!(sampled.is_determined() && sampled.posterior().is_some_and(Posterior::converged), "{sampled}");
    let [low, high] = LeastSquares::default().fit(&cooling, &free)?.parameter(H)?.interval;
    let ends = sampled.parameter(H)?.interval;
    assert!((ends[0] - low).abs().max((ends[1] - high).abs()) < 0.1 * (high - low), "{sampled}");

    let stuck = Metropolis { steps: 100, stride: 1e-3 }.fit(&cooling, &free)?;
    assert_eq!(stuck.parameter(H)?.doubt, Some(Doubt::NotConverged));
    Ok(())
}
