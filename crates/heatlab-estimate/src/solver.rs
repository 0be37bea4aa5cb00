//! The only module that touches `levenberg-marquardt`: least squares within bounds.
//!
//! The crate knows no bounds, and clamping or transforming gives wrong optima on one. So a parameter that reaches
//! a bound is fixed there while the others are refitted, and is let go if the gradient then points inward.

use std::cell::Cell;

use heatlab_core::{Error, Model, NormalEquations, Parameter, Result};
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt, TerminationReason};
use nalgebra::allocator::Allocator;
use nalgebra::{DefaultAllocator, Dim, Dyn, OMatrix, OVector, Owned, U1, U2, U3};

use crate::arrow::Arrow;
use crate::linear::Reduced;

/// A step that moves the parameters by less than this share of themselves is the last, if the sum of squares is too
/// coarse to show its gain. The solver would only try ever shorter ones, and judge them by rounding.
const UNSEEN_STEP: f64 = 1e-8;

/// A weighted sum of squares.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Objective<'a> {
    pub(crate) model: &'a dyn Model,
    /// The model's parameters, with any narrower bounds that this fit has.
    pub(crate) parameters: &'a [Parameter],
    pub(crate) weights: Option<&'a [f64]>,
}

/// The problem at one set of values of all the parameters.
#[derive(Debug, Clone)]
pub(crate) struct Point {
    pub(crate) values: Vec<f64>,
    reduced: Reduced,
    /// The sums over the parameters that were moving, unless they were ill-conditioned.
    pub(crate) normal: Option<NormalEquations>,
}

impl Point {
    pub(crate) fn sum_of_squares(&self) -> f64 {
        self.reduced.sum_of_squares
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Ending {
    Converged,
    /// This parameter reached a bound.
    Bounded(usize),
    GaveUp,
}

impl<'a> Objective<'a> {
    pub(crate) fn new(model: &'a dyn Model, weights: Option<&'a [f64]>) -> Self {
        Self { model, parameters: model.parameters(), weights }
    }

    pub(crate) fn with_weights(self, weights: Option<&'a [f64]>) -> Self {
        Self { weights, ..self }
    }

    #[inline]
    pub(crate) fn weight(self, reading: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[reading])
    }

    /// The readings minus the predictions, unweighted.
    pub(crate) fn residuals(self, values: &[f64]) -> Result<Vec<f64>> {
        let count = self.model.observations().len();
        let mut residuals = Vec::with_capacity(count);
        self.model.visit_residuals(values, &mut |chunk| residuals.extend_from_slice(chunk))?;
        heatlab_core::numeric::expect_values(&residuals, count)?;
        Ok(residuals)
    }

    /// The unweighted root-mean-square residual of the readings that have any weight, and their number.
    pub(crate) fn rms_residual(self, values: &[f64]) -> Result<(f64, usize)> {
        let mask: Option<Vec<f64>> =
            self.weights.map(|all| all.iter().map(|&w| f64::from(w > 0.0)).collect());
        let used =
            mask.as_ref().map_or(self.model.observations().len(), |mask| mask.iter().sum::<f64>() as usize);
        let squares = self.model.sum_of_squares(values, mask.as_deref())?;
        Ok(((squares.max(0.0) / used.max(1) as f64).sqrt(), used))
    }

    /// The length that the model's own numerical error may give the weighted residuals. A few readings show it.
    pub(crate) fn numerical_error(self) -> f64 {
        let readings = self.model.observations();
        let sampled = (0..readings.len()).step_by(1 + readings.len() / 16);
        let squares = sampled.map(|i| self.weight(i) * readings[i] * readings[i]);
        self.model.accuracy() * (squares.fold(0.0, f64::max) * readings.len() as f64).sqrt()
    }

    fn at(self, values: Vec<f64>, moving: &[usize], well_conditioned: bool) -> Result<Point> {
        let normal = well_conditioned
            .then(|| self.model.normal_equations(&values, moving, self.weights))
            .transpose()?;
        let point = match normal.as_ref().and_then(Reduced::from_normal) {
            Some(reduced) => Point { values, reduced, normal },
            None => Point { reduced: Reduced::from_jacobian(self, &values, moving)?, values, normal: None },
        };
        if point.sum_of_squares().is_finite() && point.reduced.r.entries().iter().all(|x| x.is_finite()) {
            return Ok(point);
        }
        Err(Error::NoSolution(
            "the residuals or their derivatives are not finite; check the readings and the start".into(),
        ))
    }

    /// The constrained optimum from these values, and whether the search converged.
    pub(crate) fn minimize(self, values: Vec<f64>, free: &[usize]) -> Result<(Point, bool)> {
        // Hard problems take thousands of steps, but a long record must not seem to hang.
        self.minimize_within(
            values,
            free,
            (2_000_000 / self.model.observations().len().max(1)).clamp(40, 1000),
        )
    }

    /// As [`Objective::minimize`], giving up after `patience` evaluations for each parameter.
    pub(crate) fn minimize_within(
        self,
        mut values: Vec<f64>,
        free: &[usize],
        patience: usize,
    ) -> Result<(Point, bool)> {
        if let Some(arrow) = Arrow::new(self, free)? {
            // With the cases at their optima first, each later refit starts close to its answer.
            arrow.refit_cases(&mut values)?;
            let (mut point, converged) =
                arrow.objective().minimize_within(values, &arrow.shared, patience)?;
            let cases_converged = arrow.refit_cases(&mut point.values)?;
            point.normal = None;
            return Ok((point, converged && cases_converged));
        }
        let mut moving = free.to_vec();
        for _ in 0..10 + 6 * free.len() {
            let (mut point, ending) = self.descend(self.at(values, &moving, true)?, &moving, patience);
            let released = match ending {
                Ending::Converged => self.to_release(&point.values, free, &moving)?,
                _ => None,
            };
            if let Ending::Bounded(j) = ending {
                moving.retain(|&k| k != j);
            } else if let Some(j) = released {
                moving = free.iter().copied().filter(|k| *k == j || moving.contains(k)).collect();
            } else {
                if moving.len() < free.len() {
                    point.normal = None;
                }
                return Ok((point, ending == Ending::Converged));
            }
            values = point.values;
        }
        Ok((self.at(values, free, true)?, false))
    }

    /// The parameter on a bound that would gain most by moving inward.
    fn to_release(self, values: &[f64], free: &[usize], moving: &[usize]) -> Result<Option<usize>> {
        if moving.len() == free.len() {
            return Ok(None);
        }
        let held: Vec<usize> = free.iter().copied().filter(|j| !moving.contains(j)).collect();
        let normal = self.model.normal_equations(values, &held, self.weights)?;
        let mut best = None;
        let mut greatest_gain = 0.0;
        for (k, &j) in held.iter().enumerate() {
            let parameter = &self.parameters[j];
            let step = normal.gradient[k] / normal.matrix[k * held.len() + k];
            let inward = if values[j] <= parameter.lower { step } else { -step };
            let gain = step * normal.gradient[k];
            if inward > self.model.accuracy().max(1e-10) * parameter.magnitude(values[j])
                && gain >= greatest_gain
            {
                best = Some(j);
                greatest_gain = gain;
            }
        }
        Ok(best)
    }

    fn descend(self, start: Point, moving: &[usize], patience: usize) -> (Point, Ending) {
        if moving.is_empty() {
            return (start, Ending::Converged);
        }
        let accuracy = self.model.accuracy().max(f64::EPSILON);
        let solver = LevenbergMarquardt::new()
            .with_ftol((1e-2 * accuracy).max(30.0 * f64::EPSILON))
            .with_xtol(accuracy.max(30.0 * f64::EPSILON))
            .with_stepbound(1.0)
            .with_patience(patience);
        let search = Search {
            objective: self,
            moving,
            best: start,
            trial: Trial::Best,
            last_step: Cell::new(f64::NAN),
            arrived: Cell::new(false),
        };
        // The usual two parameters get matrices of fixed size, which need no allocation.
        let (Search { mut best, trial, arrived, .. }, report) = match moving.len() {
            2 => solver.minimize::<U2, U3, _>(search),
            _ => solver.minimize::<Dyn, Dyn, _>(search),
        };
        // The crate's own `was_successful` is true for a zero Jacobian too. The analysis judges the rank.
        match (trial, report.termination) {
            (Trial::Bounded(j), _) => (best, Ending::Bounded(j)),
            _ if arrived.get() => {
                best.values = self.stepped(&best, moving).unwrap_or(best.values);
                (best, Ending::Converged)
            }
            (_, TerminationReason::LostPatience | TerminationReason::Numerical(_)) => (best, Ending::GaveUp),
            _ => {
                let best = self.polish(best, moving);
                let ending =
                    if self.is_stationary(&best, moving) { Ending::Converged } else { Ending::GaveUp };
                (best, ending)
            }
        }
    }

    /// Whether no parameter could gain as much as one reading's share of the sum of squares. The solver also claims
    /// success when its steps have shrunk to nothing against a wrong Jacobian, or the edge of where the model works.
    fn is_stationary(self, point: &Point, moving: &[usize]) -> bool {
        let Reduced { r, z, sum_of_squares } = &point.reduced;
        let n = moving.len();
        let error = 100.0 * self.numerical_error();
        let negligible = (sum_of_squares / self.model.observations().len() as f64).sqrt().max(error);
        moving.iter().enumerate().all(|(k, &j)| {
            let length = point.reduced.length(k);
            let slope: f64 = (0..n).map(|i| r[(i, k)] * z[i]).sum();
            // The derivative against a parameter that does nothing is only rounding.
            let effect = length * self.parameters[j].magnitude(point.values[j]);
            slope.abs() <= negligible * length || effect * self.model.accuracy().cbrt() <= 0.01 * error
        })
    }

    /// The least sum of squares over `free` and the values there, by a few plain Gauss-Newton steps from values that are
    /// near it already. The last step, which gains no more than `negligible`, is taken on trust. `None` if the steps leave
    /// the bounds or do not settle.
    pub(crate) fn least_nearby(
        self,
        mut values: Vec<f64>,
        free: &[usize],
        negligible: f64,
    ) -> Option<(f64, Vec<f64>)> {
        const MOST_STEPS: usize = 4;
        if free.is_empty() {
            return Some((self.model.sum_of_squares(&values, self.weights).ok()?, values));
        }
        for _ in 0..MOST_STEPS {
            let point = self.at(values, free, true).ok()?;
            values = self.stepped(&point, free)?;
            if point.reduced.gain() <= negligible {
                return Some((point.sum_of_squares() - point.reduced.gain(), values));
            }
        }
        None
    }

    /// The values after a Gauss-Newton step, if that stays within the bounds.
    fn stepped(self, point: &Point, moving: &[usize]) -> Option<Vec<f64>> {
        let mut values = point.values.clone();
        for (&j, step) in moving.iter().zip(point.reduced.step()) {
            values[j] += step;
            if self.parameters[j].clamp(values[j]) != values[j] {
                return None;
            }
        }
        Some(values)
    }

    /// The sum of squares stops showing progress at half the digits. The gradient shows the rest.
    fn polish(self, mut point: Point, moving: &[usize]) -> Point {
        for _ in 0..20 {
            let next = self
                .stepped(&point, moving)
                .and_then(|values| self.at(values, moving, point.normal.is_some()).ok());
            let is_better = |next: &Point| {
                next.reduced.gain() < 0.8 * point.reduced.gain()
                    && next.sum_of_squares() <= point.sum_of_squares() * (1.0 + 1e-7)
            };
            match next.filter(is_better) {
                Some(next) => point = next,
                None => break,
            }
        }
        point
    }
}

/// What became of the solver's latest proposal.
enum Trial {
    Best,
    Worse(Point),
    Failed,
    Bounded(usize),
}

/// The equivalent (n + 1) × n problem, as the solver sees it.
struct Search<'a> {
    objective: Objective<'a>,
    moving: &'a [usize],
    best: Point,
    trial: Trial,
    last_step: Cell<f64>,
    arrived: Cell<bool>,
}

impl Search<'_> {
    fn reduced(&self) -> &Reduced {
        match &self.trial {
            Trial::Worse(point) => &point.reduced,
            _ => &self.best.reduced,
        }
    }

    /// Whether parameter `j` has lost all effect at this point, as a time constant does at zero. A search that
    /// jumps there finds no slope to lead it back.
    fn is_stranded(&self, point: &Point, j: usize) -> bool {
        let lost = |k: usize| point.reduced.length(k) < 1e-6 * self.best.reduced.length(k);
        self.moving.iter().position(|&m| m == j).is_some_and(lost)
    }

    /// Whether one more Gauss-Newton step, unchecked, will be within the model's accuracy of the optimum, or as near as
    /// the sum of squares can tell.
    fn has_arrived(&self) -> bool {
        let model = self.objective.model;
        let share = |(&j, step): (&usize, f64)| {
            step.abs() / self.objective.parameters[j].magnitude(self.best.values[j])
        };
        let size: f64 = self.moving.iter().zip(self.best.reduced.step()).map(share).sum();
        let rate = (size / self.last_step.replace(size)).min(1.0);
        if size < UNSEEN_STEP && self.best.reduced.gain() < f64::EPSILON * self.best.sum_of_squares() {
            return true;
        }
        size < 1e-4 && size * rate < 10.0 * model.accuracy()
    }
}

impl<M: Dim, N: Dim> LeastSquaresProblem<f64, M, N> for Search<'_>
where
    DefaultAllocator: Allocator<M> + Allocator<N> + Allocator<M, N>,
{
    type ResidualStorage = Owned<f64, M>;
    type JacobianStorage = Owned<f64, M, N>;
    type ParameterStorage = Owned<f64, N>;

    fn params(&self) -> OVector<f64, N> {
        OVector::from_fn_generic(N::from_usize(self.moving.len()), U1, |k, _| {
            self.best.values[self.moving[k]]
        })
    }

    fn set_params(&mut self, proposal: &OVector<f64, N>) {
        let parameters = self.objective.parameters;
        let from = &self.best.values;
        // A step that crosses a bound is cut short there.
        let mut share = 1.0;
        let mut bounded = None;
        for (&j, &x) in self.moving.iter().zip(proposal).filter(|&(&j, &x)| parameters[j].clamp(x) != x) {
            let reach = (parameters[j].clamp(x) - from[j]) / (x - from[j]);
            if reach <= share {
                share = reach;
                bounded = Some(j);
            }
        }
        let mut values = from.clone();
        for (&j, &x) in self.moving.iter().zip(proposal) {
            let whole = bounded.is_none_or(|k| k == j);
            values[j] = parameters[j].clamp(if whole { x } else { from[j] + share * (x - from[j]) });
        }
        if values == *from {
            self.trial = bounded.map_or(Trial::Best, Trial::Bounded);
            return;
        }
        self.trial = match (self.objective.at(values, self.moving, self.best.normal.is_some()), bounded) {
            (Ok(point), Some(j)) if self.is_stranded(&point, j) => Trial::Failed,
            (Ok(point), _) if point.sum_of_squares() < self.best.sum_of_squares() || share < 1e-9 => {
                self.best = point;
                bounded.map_or(Trial::Best, Trial::Bounded)
            }
            (Ok(point), None) => Trial::Worse(point),
            _ => Trial::Failed,
        };
    }

    /// `None` ends the search; NaN only makes the solver try a shorter step.
    fn residuals(&self) -> Option<OVector<f64, M>> {
        let reduced = self.reduced();
        let rows = M::from_usize(self.moving.len() + 1);
        let rest = (reduced.sum_of_squares - reduced.gain()).max(0.0).sqrt();
        match self.trial {
            Trial::Bounded(_) => None,
            Trial::Failed => Some(OVector::from_element_generic(rows, U1, f64::NAN)),
            _ => Some(OVector::from_fn_generic(rows, U1, |i, _| reduced.z.get(i).copied().unwrap_or(rest))),
        }
    }

    fn jacobian(&self) -> Option<OMatrix<f64, M, N>> {
        self.arrived.set(self.has_arrived());
        let r = &self.reduced().r;
        let n = self.moving.len();
        (!self.arrived.get()).then(|| {
            OMatrix::from_fn_generic(M::from_usize(n + 1), N::from_usize(n), |i, j| {
                if i < n { -r[(i, j)] } else { 0.0 }
            })
        })
    }
}
