//! Joint fits of many cases, which are solved as an arrow, against the same fits solved as one dense problem.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use approx::assert_relative_eq;
use heatlab_core::{Inputs, Model, NormalEquations, Parameter, Result, Sampling};
use heatlab_estimate::{Estimate, Fit, FitMethod, Joint, LeastSquares, Optimum, Problem};

use crate::support::*;

const CASES: u64 = 40;

fn decays(count: u64) -> Vec<Curve> {
    let f = |p: &[f64], x: f64| p[2] + decay(p, x);
    let case = |i: u64| Curve::exact(f, &[40.0 + i as f64 % 7.0, 1.0, 20.0], 15).plus(white(i, 0.1));
    (0..count).map(|i| case(i).starting(&[30.0, 1.4])).collect()
}

fn joined<M: Model>(cases: &[M]) -> (Joint<'_>, Vec<String>) {
    let joint = Joint::new(&cases.iter().map(|case| case as &dyn Model).collect::<Vec<_>>(), B).unwrap();
    let mut free: Vec<String> = (0..cases.len()).map(|i| joint.name(i, "a")).collect();
    free.insert(3, "b".into());
    (joint, free)
}

/// A joint model that does not say so, and is therefore searched as a whole.
#[derive(Debug)]
struct Opaque<'a>(&'a dyn Model);

impl Model for Opaque<'_> {
    fn parameters(&self) -> &[Parameter] {
        self.0.parameters()
    }
    fn observations(&self) -> &[f64] {
        self.0.observations()
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        self.0.predict(values)
    }
    fn normal_equations(
        &self,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        self.0.normal_equations(values, free, weights)
    }
}

/// The dense solver's optimum. As any method's own, it is analysed as a whole too.
#[derive(Debug)]
struct Dense;

impl FitMethod for Dense {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        let opaque = Opaque(problem.model());
        let names: Vec<&str> = problem.free().map(|parameter| &*parameter.name).collect();
        Ok(Optimum::new(LeastSquares::default().optimize(&Problem::new(&opaque, names)?)?.point()))
    }
}

#[track_caller]
fn assert_alike(arrow: &Estimate, dense: &Estimate) {
    assert_relative_eq!(arrow.rms_residual(), dense.rms_residual(), max_relative = 1e-6);
    for (a, d) in arrow.parameters().iter().zip(dense.parameters()) {
        let uncertainty = d.value.uncertainty();
        assert!(a.name == d.name && a.doubt == d.doubt && a.bound == d.bound, "{a} and {d}");
        assert_relative_eq!(a.value.value(), d.value.value(), epsilon = 1e-4 * uncertainty);
        assert_relative_eq!(a.value.uncertainty(), uncertainty, max_relative = 0.02);
        assert_relative_eq!(a.interval[..], d.interval[..], epsilon = 0.15 * uncertainty);
    }
}

#[test]
fn the_arrow_gives_the_dense_result() {
    let cases = decays(CASES);
    let (joint, free) = joined(&cases);
    let problem = Problem::new(&joint, &free).unwrap();
    let arrow = LeastSquares::default().solve(&problem).unwrap();
    let dense = Dense.solve(&problem).unwrap();
    assert_alike(&arrow, &dense);
    let correlation = |estimate: &Estimate| {
        let part = &joint.split(estimate).unwrap()[7];
        part.get(A).unwrap().correlation(&part.get(B).unwrap())
    };
    assert_relative_eq!(correlation(&arrow), correlation(&dense), max_relative = 0.02);
}

#[test]
fn the_arrow_carries_common_and_private_inputs() {
    let cases = decays(CASES);
    let (joint, free) = joined(&cases);
    for (step, name) in [(0.0, "c"), (1e-5, "c (each case)")] {
        let stated = |(i, case): (usize, &Curve)| {
            Inputs::new(case.parameters()).with_uncertainty(C, 0.1 + step * i as f64).unwrap()
        };
        let inputs = joint.inputs(&cases.iter().enumerate().map(stated).collect::<Vec<_>>()).unwrap();
        let problem = Problem::new(&joint, &free).unwrap().with_inputs(inputs).unwrap();
        let arrow = LeastSquares::default().solve(&problem).unwrap();
        assert_alike(&arrow, &Dense.solve(&problem).unwrap());
        assert!(arrow.get(B).unwrap().budget().iter().any(|(source, _)| *source == name));
    }
}

#[test]
fn the_arrow_keeps_bounds_and_weights() {
    let mut cases = decays(CASES);
    cases[5] = cases[5].clone().within(0, 0.0, 44.9);
    let (joint, free) = joined(&cases);
    let arrow = LeastSquares::default().fit(&joint, &free).unwrap();
    let opaque = Opaque(&joint);
    let dense =
        LeastSquares::default().solve(&Problem::new(&opaque, &free).unwrap().without_profiles()).unwrap();
    assert_relative_eq!(arrow.values()[..], dense.values()[..], max_relative = 1e-7);
    assert_eq!(arrow.get(joint.key(5, A)).unwrap().value(), 44.9);

    let weights: Vec<f64> = (0..15 * CASES).map(|i| (i % 4) as f64).collect();
    let weighted = |model: &dyn Model| {
        let problem = Problem::new(model, &free).unwrap().with_weights(&weights).unwrap();
        LeastSquares::default().solve(&problem.without_profiles()).unwrap().values()
    };
    assert_relative_eq!(weighted(&joint)[..], weighted(&opaque)[..], max_relative = 1e-7);
}

#[test]
fn a_shared_parameter_that_each_case_can_make_up_for_leaves_all_undetermined() {
    let case = |i| {
        Curve::exact(|p, x| p[0] * p[1] * x, &[2.0, 3.0], 6).plus(white(i, 0.01)).within(1, 0.1, INFINITY)
    };
    let cases: Vec<Curve> = (0..CASES).map(case).collect();
    let (joint, free) = joined(&cases);
    let estimate = LeastSquares::default().fit(&joint, free).unwrap();
    assert!(estimate.parameters().iter().all(|fitted| !fitted.is_determined()), "{estimate}");
}

/// Counts the predictions asked of a model.
#[derive(Debug)]
struct Counted<'a>(Curve, &'a AtomicUsize);

impl Model for Counted<'_> {
    fn parameters(&self) -> &[Parameter] {
        self.0.parameters()
    }
    fn observations(&self) -> &[f64] {
        self.0.observations()
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        self.1.fetch_add(1, Relaxed);
        self.0.predict(values)
    }
    fn sampling(&self) -> Sampling<'_> {
        Sampling::TimeSeries
    }
}

#[test]
fn the_work_and_the_results_are_linear_in_the_cases() {
    let cost = |count: u64| {
        let calls = AtomicUsize::new(0);
        let cases: Vec<Counted> = decays(count).into_iter().map(|case| Counted(case, &calls)).collect();
        let (joint, free) = joined(&cases);
        let parts = joint.split(&LeastSquares::default().fit(&joint, free).unwrap()).unwrap();
        let sources = parts.iter().flat_map(Estimate::parameters).map(|p| p.value.contributions().count());
        [calls.load(Relaxed) as f64, sources.sum::<usize>() as f64]
    };
    let [few, many] = [CASES, 4 * CASES].map(cost);
    assert!(many[0] < 5.0 * few[0] && many[1] == 4.0 * few[1], "{few:?} and {many:?}");
}

/// Runs whose rates truly differ: the uncertainty of the shared rate is then the standard error of their mean.
#[test]
fn cases_that_disagree_widen_a_shared_interval() {
    for count in [8, CASES] {
        let rates: Vec<f64> = white(9, 0.05).take(count as usize).map(|error| 1.0 + error).collect();
        let case =
            |(rate, i): (&f64, u64)| Curve::exact(decay, &[60.0, *rate], 100).timed().plus(white(i, 0.01));
        let cases: Vec<Curve> = rates.iter().zip(0..).map(case).collect();
        let (joint, free) = joined(&cases);
        let shared = LeastSquares::default().fit(&joint, free).unwrap().get(B).unwrap();
        let n = count as f64;
        let mean = rates.iter().sum::<f64>() / n;
        let standard_error =
            (rates.iter().map(|rate| (rate - mean).powi(2)).sum::<f64>() / (n * (n - 1.0))).sqrt();
        assert_relative_eq!(shared.uncertainty(), standard_error, max_relative = 0.1);
    }
}
