//! From any method's optimum to an estimate: covariance, intervals, budgets and doubts.

mod alternatives;
mod budget;
pub(crate) mod doubt;
mod interval;
mod noise;
mod scatter;

use heatlab_core::{Error, Inputs, NormalEquations, Parameter, Result, SourceKind, Uncertain};

pub(crate) use interval::including;
pub(crate) use scatter::Scatter;

use self::interval::{Centre, Intervals};
use crate::errors::{Errors, Extreme, FreeParameter, unlimited_as_infinite};
use crate::linear::Reduced;
use crate::matrix::Matrix;
use crate::student::Z95;
use crate::{Bound, Doubt, Estimate, Fitted, Optimum, Posterior, Problem};

pub(crate) fn analyse(problem: &Problem, mut optimum: Optimum) -> Result<Estimate> {
    optimum.check(problem)?;
    let free = &problem.free[..];
    let parameters: Vec<&Parameter> = free.iter().map(|&j| &problem.parameters()[j]).collect();
    let objective = problem.objective().with_weights(optimum.weights.as_deref().or(problem.weights()));

    // Intervals are built about the least sum of squares, even where the method ended somewhere else.
    let mut values = problem.all_values(&optimum.point)?;
    let has_prior = optimum.posterior.is_some() && problem.priors().iter().any(Option::is_some);
    let is_checked = !optimum.is_verified && !has_prior;
    if is_checked {
        values = objective.minimize(values, free)?.0.values;
    }
    let normal = match optimum.normal.take() {
        Some(normal) => normal,
        None => objective.model.normal_equations(&values, free, objective.weights)?,
    };
    let mut scatter = Scatter::new(objective, &values, free, &normal)?;
    if !scatter.rms_residual.is_finite() {
        return Err(Error::InvalidReadings("the residuals are not finite; check the readings".into()));
    }
    let effective_variance = (0..free.len()).map(|k| scatter.effective_variance(k)).reduce(f64::max);

    let centre = Centre { objective, values: &values, free, scatter: &scatter };
    let mut intervals = match &optimum.posterior {
        Some(posterior) => Intervals::of_posterior(posterior),
        None if problem.is_profiled && !centre.is_nearly_linear() => centre.profiled_intervals()?,
        None => centre.linear_intervals(),
    };
    centre.widen_at_bounds(&mut intervals);
    let mut alternatives = Vec::new();
    if !optimum.others.is_empty() {
        let best = alternatives::Best {
            problem,
            objective,
            values: &values,
            intervals: &intervals.ends,
            scatter: &scatter,
        };
        alternatives = best.alternatives(&optimum.others, optimum.weights.is_none())?;
    }
    let stopped_short = is_checked && !agrees_with_least_squares(&optimum.point, &centre, &intervals);
    // Only now: draws that pile up against a bound would understate the widening.
    if let Some(posterior) = &optimum.posterior {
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
    let mut budgets = budget::from_covariance(&scatter.covariance);
    budget::add_inputs(&mut budgets, objective, &values, free, &all, &scatter)?;
    let unlimited = budget::add_unlimited(&mut budgets, &parameters, &optimum.point, &scatter);
    let mut ambiguous = Vec::new();
    for alternative in alternatives.iter().filter(|alternative| !alternative.is_set_aside) {
        let ends = &mut intervals.ends;
        ambiguous.push(alternatives::allow_for(
            alternative,
            problem,
            &optimum.point,
            ends,
            &mut budgets,
            &mut doubts,
        ));
    }

    let mut errors = Errors { free: Vec::with_capacity(free.len()), unlimited, ambiguous };
    let mut fitted = Vec::with_capacity(free.len());
    for (k, (budget, doubt)) in budgets.into_iter().zip(doubts).enumerate() {
        let x = optimum.point[k];
        let linear = Uncertain::from_contributions(x, budget);
        let value = unlimited_as_infinite(&linear, &errors.unlimited);
        all[free[k]] = value.clone();
        fitted.push(Fitted {
            name: parameters[k].name.clone(),
            unit: parameters[k].unit,
            interval: with_inputs(parameters[k], &linear, intervals.ends[k]),
            value,
            bound: bound_at(parameters[k], x),
            doubt,
        });
        errors.free.push(FreeParameter {
            position: free[k],
            degrees_of_freedom: scatter.degrees_of_freedom[k],
            linear,
            extremes: extremes(&intervals, k, free),
        });
    }
    let rms_residual = if is_checked {
        objective.rms_residual(&problem.all_values(&optimum.point)?)?.0
    } else {
        scatter.rms_residual
    };
    Ok(Estimate {
        inputs: Inputs::sharing(problem.shared_parameters(), all)?,
        fitted,
        rms_residual,
        observations: scatter.used,
        weights: optimum.weights.or_else(|| problem.weights().map(<[f64]>::to_vec)),
        posterior: optimum.posterior,
        surface: optimum.surface,
        effective_variance: effective_variance.unwrap_or(rms_residual * rms_residual),
        alternatives,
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

/// Widens the scatter's interval for the inputs, in quadrature. The result holds the value, and is within the bounds.
fn with_inputs(parameter: &Parameter, value: &Uncertain<f64>, scatter_interval: [f64; 2]) -> [f64; 2] {
    let x = value.value();
    let mut interval = including(scatter_interval, x);
    let inputs = value.contributions().filter(|(source, _)| is_input(source.kind()));
    let margin = Z95 * inputs.map(|(_, part)| part * part).sum::<f64>().sqrt();
    if margin > 0.0 {
        interval = [x - (x - interval[0]).hypot(margin), x + (interval[1] - x).hypot(margin)];
    }
    let [lower, upper] = doubt::bounds(parameter);
    including([interval[0].max(lower), interval[1].min(upper)], x)
}

fn is_input(kind: SourceKind) -> bool {
    matches!(kind, SourceKind::Input | SourceKind::Instrument)
}

fn extremes(intervals: &Intervals, k: usize, free: &[usize]) -> Option<[Extreme; 2]> {
    let points = intervals.extremes.get(k)?;
    Some([0, 1].map(|side| Extreme {
        values: free.iter().copied().zip(points[side].iter().copied()).collect(),
        is_open: intervals.ends[k][side].is_infinite(),
    }))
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
