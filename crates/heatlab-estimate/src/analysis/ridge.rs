//! Carries on the profiles that stopped short on a curved ridge.
//!
//! Where the readings cannot separate some parameters, the fit may end at one end of the ridge of equally good values.
//! Derivatives there say little about the rest of it, and a refit that starts off the ridge can fail to find it again.
//! That looks like the end of a profile. So each end is tested from just beyond it, and against the points that the
//! other profiles reached. An end that fails is moved on by predictor-corrector continuation.

use heatlab_core::Sampling;

use super::interval::{Centre, End, MILD, PATIENCE};
use crate::parallel;

/// An end stands unless the fit is still good this share of its distance beyond it.
const OVERSHOOT: f64 = 0.1;
/// An end that is moved is found to within this share of its distance from the optimum.
const PRECISION: f64 = 5e-3;
/// What a step is multiplied by after a refit that stays on the ridge, and after one that does not.
const LENGTHEN: f64 = 2.0;
const SHORTEN: f64 = 0.25;
/// A walk that has found no end in this many steps has an open one.
const MOST_STEPS: usize = 60;
/// So has one that has gone this many times its parameter's magnitude.
const FARTHEST: f64 = 2e5;
/// The steps of a walk along the null space, which only looks for what else moves.
const NULL_SPACE_STEPS: usize = 12;
/// How often the ends are tested against each other's points.
const ROUNDS: usize = 3;

/// One direction of one free parameter's profile.
#[derive(Clone, Copy)]
struct Profile<'a> {
    centre: &'a Centre<'a>,
    k: usize,
    sign: f64,
    refit: &'a Refit,
}

/// The parameters that move along a profile, and the least sum of squares over them.
struct Refit {
    moving: Vec<usize>,
    least_sum_of_squares: f64,
}

impl Refit {
    /// Lets the temperatures that were taken from sensors' first readings move too, if there are any. Held fixed, their
    /// noise tilts a level ridge, and so rules out a part of it that fits as well as the rest.
    fn with_first_readings(centre: &Centre) -> Option<Self> {
        let objective = centre.objective;
        if !matches!(objective.model.sampling(), Sampling::Channels(_)) {
            return None;
        }
        let mut moving = centre.free.to_vec();
        for (j, parameter) in objective.parameters.iter().enumerate() {
            if parameter.from_reading && !moving.contains(&j) {
                moving.push(j);
            }
        }
        if moving.len() == centre.free.len() {
            return None;
        }
        let (point, _) = objective.minimize_within(centre.values.to_vec(), &moving, PATIENCE).ok()?;
        Some(Self { moving, least_sum_of_squares: point.sum_of_squares() })
    }
}

/// The points of a walk at which the fit is good, in order, and the value of its parameter at which that ceases.
struct Walk {
    points: Vec<Vec<f64>>,
    end: f64,
}

/// Moves outward any of the `ends` that stopped short. They are the lower and the upper of each parameter in turn.
pub(super) fn extend(centre: &Centre, ends: &mut [End], least_sum_of_squares: f64) {
    let as_fitted = Refit { moving: centre.free.to_vec(), least_sum_of_squares };
    let profile = |i: usize| Profile { centre, k: i / 2, sign: [-1.0, 1.0][i % 2], refit: &as_fitted };
    if ends.iter().enumerate().all(|(i, end)| profile(i).is_mild(end)) {
        return;
    }
    let with_first_readings = Refit::with_first_readings(centre);
    let on_ridge =
        |i: usize| Profile { refit: with_first_readings.as_ref().unwrap_or(&as_fitted), ..profile(i) };

    let mut reached: Vec<Vec<f64>> = ends.iter().map(|end| end.values.clone()).collect();
    for points in parallel::map(ends.len(), |i| on_ridge(i).along_null_space()) {
        reached.extend(points);
    }
    for _ in 0..ROUNDS {
        let walks = parallel::map(ends.len(), |i| {
            let end = &ends[i];
            if !profile(i).can_extend(end) {
                None
            } else if profile(i).is_mild(end) {
                // An end that looks ordinary yields to refitted first readings only if it falls far short.
                let on_ridge = on_ridge(i).resume_from_farthest(end, &reached, MILD);
                on_ridge.or_else(|| profile(i).resume_from_farthest(end, &reached, 1.0 + OVERSHOOT))
            } else {
                let from_another = on_ridge(i).resume_from_farthest(end, &reached, 1.0 + OVERSHOOT);
                from_another.or_else(|| on_ridge(i).resume_beyond(end))
            }
        });
        if walks.iter().all(Option::is_none) {
            return;
        }
        for (end, walk) in ends.iter_mut().zip(walks) {
            if let Some(walk) = walk
                && let Some(last) = walk.points.last()
            {
                *end = End { value: walk.end, values: last.clone() };
                reached.extend(walk.points);
            }
        }
    }
}

impl Profile<'_> {
    fn position(&self) -> usize {
        self.centre.free[self.k]
    }

    fn limit(&self) -> f64 {
        self.centre.parameter(self.k).clamp(self.sign * f64::INFINITY)
    }

    fn magnitude(&self) -> f64 {
        self.centre.parameter(self.k).magnitude(self.centre.value(self.k))
    }

    /// How far outward from the optimum a value lies.
    fn distance(&self, x: f64) -> f64 {
        self.sign * (x - self.centre.value(self.k))
    }

    /// Whether an end is about where the linear approximation puts it.
    fn is_mild(&self, end: &End) -> bool {
        let ratio = self.distance(end.value) / self.centre.scatter.half_width(self.k);
        (1.0 / MILD..=MILD).contains(&ratio)
    }

    fn can_extend(&self, end: &End) -> bool {
        end.value != self.limit() && self.centre.allowed_rise(self.k).is_some()
    }

    /// The walk on from just beyond an end, if the fit is still good there.
    fn resume_beyond(&self, end: &End) -> Option<Walk> {
        let step = OVERSHOOT * self.distance(end.value);
        if step <= 0.0 {
            return None;
        }
        let x = self.centre.parameter(self.k).clamp(end.value + self.sign * step);
        let start = self.good_fit_at(&end.values, &self.slopes_at(&end.values), x)?;
        Some(self.walk(start, step, MOST_STEPS))
    }

    /// The walk on from the farthest of the points `reached`, if that is over `factor` times as far out as the end and
    /// the fit is good there.
    fn resume_from_farthest(&self, end: &End, reached: &[Vec<f64>], factor: f64) -> Option<Walk> {
        let distance = |values: &[f64]| self.distance(values[self.position()]);
        let farthest = reached.iter().max_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        if distance(farthest) <= factor * self.distance(end.value) {
            return None;
        }
        let start = self.good_fit_at(farthest, &self.slopes_at(farthest), farthest[self.position()])?;
        Some(self.walk(start, OVERSHOOT * distance(farthest), MOST_STEPS))
    }

    /// Points along the null vector that this parameter leads, if any. Its own interval is open already, but a
    /// parameter that has no part in the null space at the optimum may have one further on.
    fn along_null_space(&self) -> Vec<Vec<f64>> {
        let leads = |unit: &[f64]| unit.iter().all(|part| part.abs() <= unit[self.k].abs());
        if !self.centre.scatter.inverse.null_space.iter().any(|vector| leads(&vector.unit)) {
            return Vec::new();
        }
        // Towards a bound there is less to find, and the ridge may be too narrow to follow.
        if self.distance(self.limit()) <= self.magnitude() {
            return Vec::new();
        }
        self.walk(self.centre.values.to_vec(), self.magnitude(), NULL_SPACE_STEPS).points
    }

    /// Steps outward from a point at which the fit is good, for as long as it stays so.
    fn walk(&self, start: Vec<f64>, mut step: f64, most_steps: usize) -> Walk {
        let mut slopes = self.slopes_at(&start);
        let mut points = vec![start];
        for _ in 0..most_steps {
            let here = &points[points.len() - 1];
            let from = here[self.position()];
            if from == self.limit() || self.distance(from) > FARTHEST * self.magnitude() {
                break;
            }
            let x = self.centre.parameter(self.k).clamp(from + self.sign * step);
            step = (x - from).abs();
            match self.good_fit_at(here, &slopes, x) {
                Some(next) => {
                    slopes = self.slopes_between(here, &next);
                    points.push(next);
                    step *= LENGTHEN;
                }
                None if step <= PRECISION * self.distance(x) => return Walk { points, end: x },
                None => step *= SHORTEN,
            }
        }
        Walk { points, end: self.limit() }
    }

    /// All the values with this parameter at `x` and the others refitted, unless the fit is then clearly worse. The
    /// others start where they are in `from`, or where the `slopes` take them if that fits better.
    fn good_fit_at(&self, from: &[f64], slopes: &[f64], x: f64) -> Option<Vec<f64>> {
        let allowed = self.centre.allowed_rise(self.k)?;
        let objective = self.centre.objective;
        let position = self.position();
        let others: Vec<usize> = self.refit.moving.iter().copied().filter(|&j| j != position).collect();
        let mut unmoved = self.centre.values.to_vec();
        for &j in &others {
            unmoved[j] = from[j];
        }
        unmoved[position] = x;
        let mut predicted = unmoved.clone();
        for &j in &others {
            predicted[j] = objective.parameters[j].clamp(from[j] + slopes[j] * (x - from[position]));
        }
        let misfit = |values: &[f64]| {
            objective.model.sum_of_squares(values, objective.weights).unwrap_or(f64::INFINITY)
        };
        let start = if misfit(&predicted) < misfit(&unmoved) { predicted } else { unmoved };
        let (point, _) = objective.minimize_within(start, &others, PATIENCE).ok()?;
        let is_good = point.sum_of_squares() - self.refit.least_sum_of_squares < allowed * allowed;
        is_good.then_some(point.values)
    }

    /// How every value changes with this parameter near a point: along the chord from the optimum or, at the optimum
    /// itself, in the linear approximation.
    fn slopes_at(&self, values: &[f64]) -> Vec<f64> {
        let centre = self.centre;
        if values[self.position()] != centre.value(self.k) {
            return self.slopes_between(centre.values, values);
        }
        let null_space = &centre.scatter.inverse.null_space;
        let null_vector =
            null_space.iter().max_by(|a, b| a.unit[self.k].abs().total_cmp(&b.unit[self.k].abs()));
        let direction = match null_vector {
            Some(vector) if vector.direction[self.k] != 0.0 => &vector.direction[..],
            _ => centre.scatter.covariance.row(self.k),
        };
        let mut slopes = vec![0.0; values.len()];
        if direction[self.k] != 0.0 {
            for (&j, part) in centre.free.iter().zip(direction) {
                slopes[j] = part / direction[self.k];
            }
        }
        slopes
    }

    fn slopes_between(&self, from: &[f64], to: &[f64]) -> Vec<f64> {
        let run = to[self.position()] - from[self.position()];
        from.iter().zip(to).map(|(from, to)| (to - from) / run).collect()
    }
}
