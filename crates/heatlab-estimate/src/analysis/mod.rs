//! From any method's optimum to an estimate: covariance, intervals, budgets and doubts.

mod alternatives;
mod budget;
mod by_case;
pub(crate) mod doubt;
mod interval;
mod ridge;
mod scatter;

use heatlab_core::{Error, Inputs, NormalEquations, Parameter, Result, Uncertain};

pub(crate) use interval::{Centre, including};
pub(crate) use scatter::Scatter;

use self::interval::Intervals;
use crate::arrow::Arrow;
use crate::errors::{Errors, Extreme, FreeParameter, unlimited_as_infinite};
use crate::linear::Reduced;
use crate::matrix::Matrix;
use crate::solver::Objective;
use crate::student::Z95;
use crate::{Bound, Doubt, Estimate, Fitted, Optimum, Posterior, Problem};

pub(crate) fn analyse(problem: &Problem, mut optimum: Optimum) -> Result<Estimate> {
    problem.check_guesses_are_free()?;
    optimum.check(problem)?;
    let own_weights = optimum.weights.take();
    let others = std::mem::take(&mut optimum.others);
    let surface = optimum.surface.take();
    let objective = problem.objective().with_weights(own_weights.as_deref().or(problem.weights()));
    let is_least_squares = optimum.is_verified || problem.free.is_empty();
    let mut estimate = match Arrow::new(objective, &problem.free)? {
        Some(arrow) if is_least_squares => by_case::analyse(problem, &arrow, &optimum)?,
        _ => analyse_whole(problem, objective, optimum)?,
    };
    if !others.is_empty() {
        alternatives::add(&mut estimate, problem, objective, &others, own_weights.is_none())?;
    }
    estimate.weights = own_weights.or_else(|| problem.weights().map(<[f64]>::to_vec));
    estimate.surface = surface;
    Ok(estimate)
}

/// A fit's linear approximation about its least sum of squares, which is at `values`.
struct Linearised {
    values: Vec<f64>,
    normal: NormalEquations,
    scatter: Scatter,
}

/// Analyses all the free parameters together.
fn analyse_whole(problem: &Problem, objective: Objective, mut optimum: Optimum) -> Result<Estimate> {
    let free = &problem.free[..];
    let reported = problem.all_values(&optimum.point)?;
    // A prior rightly moves a sampler off the least sum of squares, and then there is nothing to check it against.
    if optimum.posterior.is_some() && problem.priors().iter().any(Option::is_some) {
        optimum.is_verified = true;
    }
    let is_verified = optimum.is_verified;
    let values =
        if is_verified { reported.clone() } else { objective.minimize(reported.clone(), free)?.0.values };
    let normal = match optimum.normal.take() {
        Some(normal) => normal,
        None => objective.model.normal_equations(&values, free, objective.weights)?,
    };
    let scatter = Scatter::new(problem, objective, &values, &normal)?;
    let linearised = Linearised { values, normal, scatter };
    let mut estimate = assemble(problem, objective, optimum, linearised, |stated, scatter| {
        budget::carry_inputs(objective, &reported, free, stated, scatter)
    })?;
    if !is_verified {
        estimate.rms_residual = objective.rms_residual(&reported)?.0;
    }
    Ok(estimate)
}

/// Finds the intervals, doubts and budgets. `carry_inputs` is given every parameter as stated, and returns what the
/// fixed ones do to each free one.
fn assemble(
    problem: &Problem,
    objective: Objective,
    optimum: Optimum,
    linearised: Linearised,
    carry_inputs: impl FnOnce(&[Uncertain<f64>], &Scatter) -> Result<Vec<Uncertain<f64>>>,
) -> Result<Estimate> {
    let Linearised { values, normal, mut scatter } = linearised;
    if !scatter.rms_residual.is_finite() {
        return Err(Error::InvalidReadings("the residuals are not finite; check the readings".into()));
    }
    let free = &problem.free[..];
    let parameters: Vec<&Parameter> = free.iter().map(|&j| &problem.parameters()[j]).collect();
    let effective_variances: Vec<f64> = (0..free.len()).map(|k| scatter.effective_variance(k)).collect();

    let centre = Centre { objective, values: &values, free, scatter: &scatter };
    let mut intervals = match &optimum.posterior {
        Some(posterior) => Intervals::of_posterior(posterior),
        None if problem.profiled > 0 && !centre.is_nearly_linear() => {
            centre.profiled_intervals(problem.profiled)?
        }
        None => centre.linear_intervals(),
    };
    centre.widen_at_bounds(&mut intervals);
    let stopped_short =
        !optimum.is_verified && !agrees_with_least_squares(&optimum.point, &centre, &intervals);
    // Only now: draws that pile up against a bound would understate the widening.
    if let Some(posterior) = &optimum.posterior
        && !lacks_variance(&centre, problem)
    {
        adopt_posterior(&mut scatter, normal, posterior, problem);
    }
    let mut doubts = doubt::judge(&parameters, &optimum.point, &intervals, &scatter);
    if !optimum.converged || stopped_short {
        for doubt in &mut doubts {
            doubt.get_or_insert(Doubt::NotConverged);
        }
    }

    for (k, parameter) in parameters.iter().enumerate() {
        scatter.confine(k, parameter.upper - parameter.lower);
    }
    let mut all = budget::stated_values(problem, &values, scatter.rms_residual);
    let carried = carry_inputs(&all, &scatter)?;
    let mut budgets = budget::from_covariance(&scatter.covariance, budget::scatter_source);
    let unlimited = budget::add_unlimited(&mut budgets, &parameters, &optimum.point, &scatter);
    let mut errors =
        Errors { free: Vec::with_capacity(free.len()), unlimited, cases_disagree: scatter.cases_disagree };
    let mut fitted = Vec::with_capacity(free.len());
    for (k, (mut budget, doubt)) in budgets.into_iter().zip(doubts).enumerate() {
        let x = optimum.point[k];
        let mut margin = 0.0;
        if let Some(from_inputs) = carried.get(k) {
            budget.extend(from_inputs.contributions().map(|(source, part)| (source.clone(), part)));
            margin = Z95 * from_inputs.uncertainty();
        }
        let linear = Uncertain::from_contributions(x, budget);
        let value = unlimited_as_infinite(&linear, &errors.unlimited);
        all[free[k]] = value.clone();
        fitted.push(Fitted {
            name: parameters[k].name.clone(),
            unit: parameters[k].unit,
            value,
            interval: widened(parameters[k], x, intervals.ends[k], margin),
            bound: bound_at(parameters[k], x),
            doubt,
        });
        errors.free.push(FreeParameter {
            position: free[k],
            degrees_of_freedom: scatter.degrees_of_freedom[k],
            effective_variance: effective_variances[k],
            linear,
            extremes: extremes(&intervals, k, free),
        });
    }
    Ok(Estimate {
        inputs: Inputs::sharing(problem.shared_parameters(), all)?,
        fitted,
        rms_residual: scatter.rms_residual,
        observations: scatter.used,
        weights: None,
        posterior: optimum.posterior,
        surface: None,
        alternatives: Vec::new(),
        errors,
    })
}

/// Whether a method's point lies within the least-squares intervals, and the least-squares optimum within the
/// method's. A method may minimise something else, but one that ends further away has stopped short.
fn agrees_with_least_squares(point: &[f64], centre: &Centre, intervals: &Intervals) -> bool {
    centre.free.iter().enumerate().all(|(k, &j)| {
        let best = centre.values[j];
        let precision = 1e-6 * centre.objective.parameters[j].magnitude(best);
        let [low, high] = intervals.ends[k];
        let holds = |x: f64| low - precision <= x && x <= high + precision;
        holds(point[k]) && holds(best)
    })
}

fn bound_at(parameter: &Parameter, value: f64) -> Option<Bound> {
    if value == parameter.lower {
        Some(Bound::Lower)
    } else if value == parameter.upper {
        Some(Bound::Upper)
    } else {
        None
    }
}

/// Widens the scatter's interval about `x` by the inputs' `margin`, in quadrature. The result holds `x`, and is within
/// the bounds.
fn widened(parameter: &Parameter, x: f64, scatter_interval: [f64; 2], margin: f64) -> [f64; 2] {
    let mut interval = including(scatter_interval, x);
    if margin > 0.0 {
        interval = [x - (x - interval[0]).hypot(margin), x + (interval[1] - x).hypot(margin)];
    }
    let [lower, upper] = doubt::bounds(parameter);
    including([interval[0].max(lower), interval[1].min(upper)], x)
}

fn extremes(intervals: &Intervals, k: usize, free: &[usize]) -> Option<[Extreme; 2]> {
    let points = intervals.extremes.get(k)?;
    Some([0, 1].map(|side| Extreme {
        values: free.iter().copied().zip(points[side].iter().copied()).collect(),
        is_open: intervals.ends[k][side].is_infinite(),
    }))
}

/// Whether the posterior is Student's distribution with two degrees of freedom or fewer. That has no variance, so the
/// covariance of its draws is set by the few that are farthest out, and does not settle.
fn lacks_variance(centre: &Centre, problem: &Problem) -> bool {
    centre.scatter.degrees_of_freedom.iter().any(|&degrees| degrees <= 2.0)
        && problem.priors().iter().all(Option::is_none)
        && centre.is_nearly_linear()
}

/// Replaces the linear approximation with the draws' own covariance, and lets the priors resist the fixed inputs.
fn adopt_posterior(
    scatter: &mut Scatter,
    mut normal: NormalEquations,
    posterior: &Posterior,
    problem: &Problem,
) {
    let n = posterior.samples.len();
    for (k, prior) in problem.priors().into_iter().enumerate() {
        if let Some(prior) = prior {
            normal.matrix[k * n + k] += scatter.equivalent_variance(k) / prior.uncertainty.powi(2);
        }
    }
    if let Some(reduced) = Reduced::from_normal(&normal) {
        scatter.inverse = reduced.inverse();
    }
    let count = posterior.samples[0].len() as f64;
    let means: Vec<f64> = posterior.samples.iter().map(|draws| draws.iter().sum::<f64>() / count).collect();
    scatter.covariance = Matrix::from_fn(n, n, |i, j| {
        let pairs = posterior.samples[i].iter().zip(&posterior.samples[j]);
        pairs.map(|(a, b)| (a - means[i]) * (b - means[j])).sum::<f64>() / (count - 1.0)
    });
}
