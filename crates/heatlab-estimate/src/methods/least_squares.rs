//! Plain or weighted least squares.

use heatlab_core::Result;

use crate::solver::{Objective, Point};
use crate::student::Z95;
use crate::{FitMethod, Optimum, Problem, parallel};

/// Residuals whose lengths differ by less than this share fit equally well.
const TIE: f64 = 1e-5;

/// The least sum of squared residuals within the bounds, by Levenberg and Marquardt's method.
///
/// It searches from the model's start and from each of its [other starts](heatlab_core::Model::other_starts). The
/// first wins a tie. Between optima that the noise cannot tell apart, one that is clearly nearer to the stated values wins.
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
fn is_better(
    problem: &Problem,
    objective: Objective,
    &(ref new, new_converged): &(Point, bool),
    &(ref best, best_converged): &(Point, bool),
) -> bool {
    let length = best.sum_of_squares().sqrt();
    let advantage = length - new.sum_of_squares().sqrt();
    let is_tie = advantage.abs() <= TIE * length + 10.0 * objective.numerical_error();
    if new_converged && best_converged && (is_tie || is_within_noise(problem, new, best)) {
        if problem.stated_values_prefer(&new.values, &best.values) {
            return true;
        }
        if problem.stated_values_prefer(&best.values, &new.values) {
            return false;
        }
    }
    if is_tie { new_converged && !best_converged } else { advantage > 0.0 }
}

/// Whether a likelihood-ratio test at 95 %, for white noise, keeps both of two optima.
fn is_within_noise(problem: &Problem, a: &Point, b: &Point) -> bool {
    let spare = problem.model().observations().len().saturating_sub(problem.free.len());
    if spare == 0 {
        return false;
    }
    let variance = a.sum_of_squares().min(b.sum_of_squares()) / spare as f64;
    (a.sum_of_squares() - b.sum_of_squares()).abs() <= Z95 * Z95 * variance
}

fn optimum_at(problem: &Problem, point: Point, converged: bool) -> Optimum {
    Optimum {
        converged,
        is_verified: true,
        normal: point.normal,
        ..Optimum::new(problem.point(&point.values))
    }
}
