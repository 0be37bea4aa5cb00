//! What each source of error contributes to each free parameter.

use heatlab_core::{Parameter, Result, Source, SourceKind, Uncertain};

use super::Scatter;
use crate::linear::cholesky;
use crate::matrix::Matrix;
use crate::solver::Objective;
use crate::{Doubt, Problem};

/// Signed contributions to one parameter's uncertainty.
pub(super) type Contributions = Vec<(Source, f64)>;

pub(super) fn scatter_source() -> Source {
    Source::new("scatter").with_kind(SourceKind::Scatter)
}

pub(super) fn inputs_or_exact(problem: &Problem, values: &[f64]) -> Vec<Uncertain<f64>> {
    match &problem.inputs {
        Some(inputs) => inputs.iter().map(|(_, value)| value.clone()).collect(),
        None => values.iter().copied().map(Uncertain::exact).collect(),
    }
}

/// Every parameter with the uncertainty stated for it. A fixed one that is merely a reading has that of a reading.
pub(super) fn stated_values(problem: &Problem, values: &[f64], rms_residual: f64) -> Vec<Uncertain<f64>> {
    let mut all = inputs_or_exact(problem, values);
    for (j, parameter) in problem.parameters().iter().enumerate() {
        let is_unstated_reading = parameter.from_reading && all[j].uncertainty() == 0.0;
        if !(is_unstated_reading || parameter.noise > 0.0) || problem.free.contains(&j) {
            continue;
        }
        let mut parts: Contributions = all[j].contributions().map(|(s, part)| (s.clone(), part)).collect();
        if is_unstated_reading {
            parts.push((Source::new(parameter.name.clone()), rms_residual));
        }
        if parameter.noise > 0.0 {
            parts.push((Source::new(parameter.name.replace("_offset", "_noise")), parameter.noise));
        }
        all[j] = Uncertain::from_contributions(values[j], parts);
    }
    all
}

/// Independent sources that together have this covariance.
pub(super) fn from_covariance(covariance: &Matrix, new_source: impl Fn() -> Source) -> Vec<Contributions> {
    let n = covariance.rows();
    let factor = cholesky(covariance.entries(), n, 1e-15);
    let sources: Vec<Source> = (0..n).map(|_| new_source()).collect();
    (0..n).map(|k| (0..=k).map(|i| (sources[i].clone(), factor[(i, k)])).collect()).collect()
}

/// What the fixed inputs' errors do to each free parameter, or nothing if they are all exact. A change δ in one moves
/// the optimum by −(JᵀJ)⁻¹ Jᵀ Jᵢ δ.
pub(super) fn carry_inputs(
    objective: Objective,
    values: &[f64],
    free: &[usize],
    stated: &[Uncertain<f64>],
    scatter: &Scatter,
) -> Result<Vec<Uncertain<f64>>> {
    let n = free.len();
    let is_uncertain = |j: &usize| stated[*j].contributions().next().is_some() && !free.contains(j);
    let uncertain: Vec<usize> = (0..stated.len()).filter(is_uncertain).collect();
    if uncertain.is_empty() || n == 0 {
        return Ok(Vec::new());
    }
    let both = [free, &uncertain].concat();
    let normal = objective.model.normal_equations(values, &both, objective.weights)?;
    let cross = Matrix::from_fn(n, uncertain.len(), |k, i| normal.matrix[k * both.len() + n + i]);
    let sensitivities = scatter.inverse.matrix.times(&cross).scaled(-1.0);
    let mut carried = Vec::with_capacity(n);
    for k in 0..n {
        let mut parts = Vec::new();
        for (&j, &sensitivity) in uncertain.iter().zip(sensitivities.row(k)) {
            if sensitivity != 0.0 {
                parts.extend(
                    stated[j].contributions().map(|(source, part)| (source.clone(), sensitivity * part)),
                );
            }
        }
        carried.push(Uncertain::from_contributions(0.0, parts));
    }
    Ok(carried)
}

/// Adds a source for each direction in which the readings set no limit, and returns those sources with their causes.
///
/// Such a source has no size. Its contributions give only its direction, scaled so that no parameter changes by more
/// than its own magnitude. A function of the parameters in which they cancel is determined.
pub(super) fn add_unlimited(
    budgets: &mut [Contributions],
    free: &[&Parameter],
    point: &[f64],
    scatter: &Scatter,
) -> Vec<(Source, Doubt)> {
    let magnitude = |k: usize| free[k].magnitude(point[k]);
    let mut unlimited = Vec::new();
    for vector in &scatter.inverse.null_space {
        let source = scatter_source();
        let largest = (0..free.len()).map(|k| vector.direction[k].abs() / magnitude(k)).fold(0.0, f64::max);
        for (budget, part) in budgets.iter_mut().zip(&vector.direction) {
            budget.push((source.clone(), part / largest));
        }
        unlimited.push((source, Doubt::Insensitive));
    }
    for (k, budget) in budgets.iter_mut().enumerate() {
        if scatter.degrees_of_freedom[k] == 0.0 {
            let source = scatter_source();
            budget.push((source.clone(), magnitude(k)));
            unlimited.push((source, Doubt::NoSpareReadings));
        }
    }
    unlimited
}
