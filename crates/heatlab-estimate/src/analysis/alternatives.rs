//! Distinct optima that fit the readings equally well.

use heatlab_core::{Result, Source, SourceKind};

use super::interval::including;
use crate::errors::with_contribution;
use crate::solver::Objective;
use crate::student::Z95;
use crate::{Alternative, Doubt, Estimate, Problem};

/// Optima are one and the same unless a parameter differs by this share of itself. With exact readings the
/// intervals are narrower than the search is precise.
const LEAST_DIFFERENCE: f64 = 1e-3;

/// Adds to an estimate those of the `others` that are distinct, and that a likelihood-ratio test at 95 % does not
/// reject. They are points at which a search ended; unless they `are_optima` under these weights, it is resumed.
pub(super) fn add(
    estimate: &mut Estimate,
    problem: &Problem,
    objective: Objective,
    others: &[Vec<f64>],
    are_optima: bool,
) -> Result<()> {
    let best = estimate.values();
    let mut highest = None;
    let mut found: Vec<Alternative> = Vec::new();
    for other in others {
        let mut values = problem.all_values(other)?;
        if !are_optima {
            let Ok((point, _)) = objective.minimize(values, &problem.free) else { continue };
            values = point.values;
        }
        let places = differing(estimate, &best, &values);
        if places.is_empty()
            || found.iter().any(|known| differing(estimate, &known.values, &values).is_empty())
        {
            continue;
        }
        let highest = match highest {
            Some(known) => known,
            None => *highest.insert(highest_sum_of_squares(estimate, objective)?),
        };
        if objective.model.sum_of_squares(&values, objective.weights)? <= highest {
            found.push(Alternative {
                differing: places.iter().map(|&k| estimate.fitted[k].name.to_string()).collect(),
                is_set_aside: problem.stated_values_prefer(&best, &values),
                rms_residual: objective.rms_residual(&values)?.0,
                values,
            });
        }
    }
    for alternative in found.iter().filter(|alternative| !alternative.is_set_aside) {
        allow_for(estimate, alternative);
    }
    estimate.alternatives = found;
    Ok(())
}

/// The greatest sum of squares that is as good as the estimate's, within its noise or its numerical error.
fn highest_sum_of_squares(estimate: &Estimate, objective: Objective) -> Result<f64> {
    let least = objective.model.sum_of_squares(&estimate.values(), objective.weights)?.max(0.0);
    let variance =
        estimate.errors.free.iter().map(|free| free.effective_variance).fold(f64::INFINITY, f64::min);
    let statistical = if variance.is_finite() { least + Z95 * Z95 * variance } else { least };
    let numerical = (least.sqrt() + 100.0 * objective.numerical_error()).powi(2) * (1.0 + 1e-4);
    Ok(statistical.max(numerical))
}

/// The places of the free parameters that differ between two sets of values by more than their intervals reach.
fn differing(estimate: &Estimate, from: &[f64], to: &[f64]) -> Vec<usize> {
    let differs = |&k: &usize| {
        let j = estimate.errors.free[k].position;
        let change = to[j] - from[j];
        let [low, high] = estimate.fitted[k].interval;
        let is_outside = !(low..=high).contains(&(estimate.fitted[k].value.value() + change));
        is_outside && change.abs() > LEAST_DIFFERENCE * estimate.parameter_at(j).magnitude(from[j])
    };
    (0..estimate.fitted.len()).filter(differs).collect()
}

/// Marks the parameters that differ in an alternative as not determined, and stretches their intervals over it.
fn allow_for(estimate: &mut Estimate, alternative: &Alternative) {
    let source = Source::new("other_solution").with_kind(SourceKind::Model);
    for (fitted, free) in estimate.fitted.iter_mut().zip(&estimate.errors.free) {
        if !alternative.differing.iter().any(|name| *name == fitted.name) {
            continue;
        }
        let there = alternative.values[free.position];
        fitted.interval = including(fitted.interval, there);
        // Either solution is as likely as the other, so the standard deviation is half the gap.
        fitted.value =
            with_contribution(&fitted.value, (source.clone(), 0.5 * (there - fitted.value.value())));
        fitted.doubt.get_or_insert(Doubt::Ambiguous);
        estimate.inputs.set(free.position, fitted.value.clone());
    }
}
