//! Distinct optima that fit the readings equally well.

use heatlab_core::{Result, Source, SourceKind};

use super::Scatter;
use super::budget::Contributions;
use super::interval::including;
use crate::solver::Objective;
use crate::student::Z95;
use crate::{Alternative, Doubt, Problem};

/// Optima are one and the same unless a parameter differs by this share of itself. With exact readings the
/// intervals are narrower than the search is precise.
const LEAST_DIFFERENCE: f64 = 1e-3;

/// The best optimum, which others are set against.
pub(super) struct Best<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) objective: Objective<'a>,
    pub(super) values: &'a [f64],
    pub(super) intervals: &'a [[f64; 2]],
    pub(super) scatter: &'a Scatter,
}

impl Best<'_> {
    /// Whether free parameter `k` is further from `from` in `to` than its interval reaches.
    fn differs(&self, k: usize, from: &[f64], to: &[f64]) -> bool {
        let j = self.problem.free[k];
        let [low, high] = self.intervals[k];
        let moved = self.values[j] + (to[j] - from[j]);
        let least = LEAST_DIFFERENCE * self.objective.parameters[j].magnitude(from[j]);
        (moved < low || moved > high) && (to[j] - from[j]).abs() > least
    }

    fn is_distinct(&self, from: &[f64], to: &[f64]) -> bool {
        (0..self.intervals.len()).any(|k| self.differs(k, from, to))
    }

    /// Those of the `others` that are distinct, and that a likelihood-ratio test at 95 % does not reject.
    pub(super) fn alternatives(&self, others: &[Vec<f64>], are_optima: bool) -> Result<Vec<Alternative>> {
        let objective = self.objective;
        let least = objective.model.sum_of_squares(self.values, objective.weights)?;
        let variances = (0..self.intervals.len()).map(|k| self.scatter.effective_variance(k));
        let variance = variances.fold(f64::INFINITY, f64::min);
        let statistical = if variance.is_finite() { least + Z95 * Z95 * variance } else { least };
        let numerical = (least.sqrt() + 100.0 * objective.numerical_error()).powi(2) * (1.0 + 1e-4);

        let mut found: Vec<Alternative> = Vec::new();
        for other in others {
            let mut values = self.problem.all_values(other)?;
            if !are_optima {
                let Ok((point, _)) = objective.minimize(values, &self.problem.free) else { continue };
                values = point.values;
            }
            let is_new = self.is_distinct(self.values, &values)
                && found.iter().all(|known| self.is_distinct(&known.values, &values));
            if is_new
                && objective.model.sum_of_squares(&values, objective.weights)? <= statistical.max(numerical)
            {
                let differing = (0..self.intervals.len()).filter(|&k| self.differs(k, self.values, &values));
                found.push(Alternative {
                    differing: differing
                        .map(|k| objective.parameters[self.problem.free[k]].name.to_string())
                        .collect(),
                    is_set_aside: self.problem.stated_values_prefer(self.values, &values),
                    rms_residual: objective.rms_residual(&values)?.0,
                    values,
                });
            }
        }
        Ok(found)
    }
}

/// Marks the parameters that differ in an alternative as not determined, and stretches their intervals over it.
/// Returns the source that stands for it in their budgets.
pub(super) fn allow_for(
    alternative: &Alternative,
    problem: &Problem,
    point: &[f64],
    intervals: &mut [[f64; 2]],
    budgets: &mut [Contributions],
    doubts: &mut [Option<Doubt>],
) -> Source {
    let source = Source::new("other_solution").with_kind(SourceKind::Model);
    for (k, &j) in problem.free.iter().enumerate() {
        if !alternative.differing.iter().any(|name| *name == problem.parameters()[j].name) {
            continue;
        }
        let there = alternative.values[j];
        intervals[k] = including(intervals[k], there);
        // Either solution is as likely as the other, so the standard deviation is half the gap.
        budgets[k].push((source.clone(), 0.5 * (there - point[k])));
        doubts[k].get_or_insert(Doubt::Ambiguous);
    }
    source
}
