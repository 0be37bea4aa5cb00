//! Plain or weighted least squares.

use heatlab_core::Result;

use crate::solver::{Objective, Point};
use crate::{FitMethod, Optimum, Problem, parallel};

/// Residuals whose lengths differ by less than this share fit equally well.
const TIE: f64 = 1e-5;

/// The least sum of squared residuals within the bounds, by Levenberg and Marquardt's method.
///
/// It searches from the model's start and from each of its [other starts](heatlab_core::Model::other_starts). The
/// first wins a tie, unless the stated values are clearly nearer to another optimum.
///
/// Make one with `LeastSquares::default()`. For weights, see [`Problem::with_weights`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeastSquares;

impl FitMethod for LeastSquares {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        search(problem, problem.objective(), problem.values.clone())
    }
}

/// The optimum nearest to `values`.
pub(super) fn descend(problem: &Problem, objective: Objective, values: Vec<f64>) -> Result<Optimum> {
    let (point, converged) = objective.minimize(values, &problem.free)?;
    Ok(optimum_at(problem, point, converged))
}

/// The best optimum from `first` and the model's other starts.
pub(super) fn search(problem: &Problem, objective: Objective, first: Vec<f64>) -> Result<Optimum> {
    let first = objective.minimize(first, &problem.free).or_else(|error| {
        // The model's guess may be somewhere that it cannot be evaluated. The stated values may do better.
        let stated = problem.all_values(&problem.stated_point());
        stated.and_then(|values| objective.minimize(values, &problem.free)).or(Err(error))
    });
    let starts = problem.other_starts();
    if starts.is_empty() {
        return first.map(|(point, converged)| optimum_at(problem, point, converged));
    }

    let searches = parallel::map(starts.len(), |i| objective.minimize(starts[i].clone(), &problem.free));
    let mut found = searches.into_iter().flatten();
    let mut best = first.or_else(|error| found.next().ok_or(error))?;
    let mut others = Vec::new();
    for mut other in found {
        if is_better(problem, objective, &other, &best) {
            std::mem::swap(&mut best, &mut other);
        }
        let (point, converged) = other;
        if converged {
            others.push(problem.point(&point.values));
        }
    }
    Ok(Optimum { others, ..optimum_at(problem, best.0, best.1) })
}

/// Each search is given as its end, and whether it converged.
fn is_better(problem: &Problem, objective: Objective, new: &(Point, bool), best: &(Point, bool)) -> bool {
    let length = best.0.sum_of_squares().sqrt();
    let advantage = length - new.0.sum_of_squares().sqrt();
    if advantage.abs() > TIE * length + 10.0 * objective.numerical_error() {
        return advantage > 0.0;
    }
    new.1 && (!best.1 || problem.stated_values_prefer(&new.0.values, &best.0.values))
}

fn optimum_at(problem: &Problem, point: Point, converged: bool) -> Optimum {
    Optimum {
        converged,
        is_verified: true,
        normal: point.normal,
        ..Optimum::new(problem.point(&point.values))
    }
}
