//! Brings rough starting values near the optimum.
//!
//! A conductivity or an h that is not stated may be guessed wrong by decades. In their logarithms the sum of squares is
//! close to a bowl, so a few damped Gauss-Newton steps there reach what a fit in the plain values would crawl to.

use heatlab_core::{Model, NormalEquations};
use nalgebra::{DMatrix, DVector};

const MOST_STEPS: usize = 40;
/// One step changes a value by at most e to this power.
const LONGEST_STEP: f64 = 1.5;
/// A value that the readings do not limit is stopped at this factor from its guess.
const FARTHEST: f64 = 1e4;
/// The search ends when a step promises to remove less than this share of the sum of squares, or changes no scale by more
/// than this share.
const NEAR: f64 = 0.01;
const FIRST_DAMPING: f64 = 1e-4;
const MOST_DAMPING: f64 = 1e4;

/// The parameters to move.
#[derive(Debug, Default)]
pub(crate) struct Unknowns {
    /// Those that are changed by factors, and keep their signs.
    pub(crate) scales: Vec<usize>,
    /// Those that the predictions are about linear in.
    pub(crate) shifts: Vec<usize>,
}

/// Improves `values`, and gives the sum of squares there: infinite if the model fails at the start.
pub(crate) fn refine(model: &impl Model, values: &mut [f64], unknowns: &Unknowns) -> f64 {
    let free = [&unknowns.scales[..], &unknowns.shifts].concat();
    let Ok(mut sums) = model.normal_equations(values, &free, None) else { return f64::INFINITY };
    let guesses = values.to_vec();
    let mut damping = FIRST_DAMPING;
    for _ in 0..MOST_STEPS {
        let Some((step, promise)) = damped_step(&sums, values, &unknowns.scales, damping) else { break };
        let (scale_steps, shift_steps) = step.split_at(unknowns.scales.len());
        let mut trial = values.to_vec();
        for (&j, step) in unknowns.scales.iter().zip(scale_steps) {
            let ratio = values[j] / guesses[j] * step.clamp(-LONGEST_STEP, LONGEST_STEP).exp();
            trial[j] = model.parameters()[j].clamp(guesses[j] * ratio.clamp(1.0 / FARTHEST, FARTHEST));
        }
        for (&j, step) in unknowns.shifts.iter().zip(shift_steps) {
            trial[j] = model.parameters()[j].clamp(values[j] + step);
        }
        let is_small =
            promise < NEAR * sums.sum_of_squares || scale_steps.iter().all(|step| step.abs() < NEAR);
        let is_last = is_small && damping <= FIRST_DAMPING;
        match model.normal_equations(&trial, if is_last { &[] } else { &free }, None) {
            Ok(better) if better.sum_of_squares < sums.sum_of_squares => {
                values.copy_from_slice(&trial);
                sums = better;
                damping *= 0.1;
            }
            _ => damping = FIRST_DAMPING.max(damping) * 10.0,
        }
        if is_last || damping > MOST_DAMPING {
            break;
        }
    }
    sums.sum_of_squares
}

/// Moves parameters that the predictions are linear in to their best values, and gives the sum of squares expected there:
/// infinite if the model fails.
pub(crate) fn solve_linear(model: &impl Model, values: &mut [f64], free: &[usize]) -> f64 {
    let Ok(sums) = model.normal_equations(values, free, None) else { return f64::INFINITY };
    let Some((step, promise)) = damped_step(&sums, values, &[], 1e-9) else { return sums.sum_of_squares };
    if free
        .iter()
        .zip(&step)
        .any(|(&j, step)| model.parameters()[j].clamp(values[j] + step) != values[j] + step)
    {
        return sums.sum_of_squares;
    }
    free.iter().zip(step).for_each(|(&j, step)| values[j] += step);
    sums.sum_of_squares - promise
}

/// Marquardt's step, in the logarithms of the scales, and about how much of the sum of squares it should remove.
fn damped_step(
    sums: &NormalEquations,
    values: &[f64],
    scales: &[usize],
    damping: f64,
) -> Option<(Vec<f64>, f64)> {
    let count = sums.gradient.len();
    let mut matrix = DMatrix::from_row_slice(count, count, &sums.matrix);
    for i in 0..count {
        matrix[(i, i)] = matrix[(i, i)] * (1.0 + damping) + f64::MIN_POSITIVE;
    }
    let gradient = DVector::from_column_slice(&sums.gradient);
    let mut step = matrix.cholesky()?.solve(&gradient);
    let promise = step.dot(&gradient);
    for (change, &j) in step.iter_mut().zip(scales) {
        *change /= values[j];
    }
    // Cutting the whole step keeps its direction, but one idle parameter must not hold the others still.
    let longest = step.iter().take(scales.len()).fold(0.0, |longest, change| change.abs().max(longest));
    step *= (LONGEST_STEP / longest).clamp(0.1, 1.0);
    if promise.is_finite() { Some((step.as_slice().to_vec(), promise)) } else { None }
}
