//! What a fit asks of a model that keeps sums of its own.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use approx::assert_relative_eq;
use heatlab_core::{BlockSums, Model, NormalEquations, Parameter, Result, Sampling};
use heatlab_estimate::{Bayesian, Fit, FitMethod, Grid, LeastSquares, Problem};

use crate::support::*;

/// Counts its block sums, its normal equations, and the calls that return something for each reading.
#[derive(Debug)]
struct Summarised {
    curve: Curve,
    block_sums: AtomicUsize,
    passes: AtomicUsize,
    steps: AtomicUsize,
}

impl Model for Summarised {
    fn parameters(&self) -> &[Parameter] {
        self.curve.parameters()
    }
    fn observations(&self) -> &[f64] {
        self.curve.observations()
    }
    fn times(&self) -> Option<&[f64]> {
        self.curve.times()
    }
    fn sampling(&self) -> Sampling<'_> {
        Sampling::TimeSeries
    }
    /// The defaults of `jacobian` and `visit_residuals` call this.
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        self.passes.fetch_add(1, Relaxed);
        self.curve.predict(values)
    }
    fn normal_equations(
        &self,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        self.steps.fetch_add(1, Relaxed);
        self.curve.normal_equations(values, free, weights)
    }
    fn block_sums(&self, values: &[f64], free: &[usize], ends: &[usize]) -> Result<BlockSums> {
        self.block_sums.fetch_add(1, Relaxed);
        self.curve.block_sums(values, free, ends)
    }
}

#[test]
fn no_iteration_profile_point_or_draw_makes_a_pass_over_the_readings() {
    let methods: [(&dyn FitMethod, usize); 3] = [
        (&LeastSquares::default(), 1),
        (&Grid::default().with_steps(5), 1),
        (&Bayesian::default().with_draws(2000), 2),
    ];
    // The greater noise has the intervals profiled.
    for noise in [0.1, 10.0] {
        for (method, block_sums) in methods {
            let curve = Curve::exact(decay, &[60.0, 1.0], 100).timed().plus(white(1, noise));
            let model = Summarised { curve, block_sums: 0.into(), passes: 0.into(), steps: 0.into() };
            assert!(method.fit(&model, (A, B)).unwrap().is_determined());
            assert_eq!(
                [model.passes.load(Relaxed), model.block_sums.load(Relaxed)],
                [0, block_sums],
                "{method:?}"
            );
        }
    }
}

#[test]
fn a_search_from_within_rounding_of_the_optimum_ends_at_once() {
    let curve = Curve::exact(decay, &[60.0, 1.0], 100).timed().plus(white(1, 1.0));
    let best = curve.fitted().values();
    let model = Summarised { curve, block_sums: 0.into(), passes: 0.into(), steps: 0.into() };
    let near = [best[0] * (1.0 + 1e-10), best[1]];
    let problem = Problem::new(&model, (A, B)).unwrap().starting_from(&near).unwrap();
    let optimum = LeastSquares::default().optimize(&problem).unwrap();
    assert_eq!(model.steps.load(Relaxed), 1);
    assert_relative_eq!(optimum.point(), &best[..], max_relative = 1e-10);
}

/// Weights, even equal ones, take the path that reads every row.
#[test]
fn the_block_sums_give_what_the_rows_give() {
    for count in [13, 100, 1234] {
        let times = (0..count).map(|i| (f64::from(i) / f64::from(count)).powi(3)).collect();
        let curve = Curve::exact_at(decay, &[60.0, 1.0], times).timed().plus(drift(1, 0.1, 0.9));
        let weighted = Problem::new(&curve, (A, B)).unwrap().with_weights(vec![4.0; count as usize]).unwrap();
        let by_rows = LeastSquares::default().solve(&weighted).unwrap();
        assert_relative_eq!(
            curve.fitted().interval(B).unwrap()[..],
            by_rows.interval(B).unwrap()[..],
            epsilon = 1e-7
        );
    }
}
