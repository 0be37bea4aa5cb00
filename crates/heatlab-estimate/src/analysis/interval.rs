//! The 95 % intervals that the scatter alone gives.

use heatlab_core::numeric::root;
use heatlab_core::{Parameter, Result};

use super::{Scatter, ridge};
use crate::solver::Objective;
use crate::student::t95;
use crate::{Posterior, parallel};

/// A half-width beyond this share of a parameter makes the linear approximation suspect.
const NEARLY_LINEAR: f64 = 0.1;
/// Evaluations for each parameter in each refit of a profile, which starts close to its answer.
pub(super) const PATIENCE: usize = 15;
/// A profile's end is found to within this share of its distance from the optimum.
const PRECISION: f64 = 1e-3;
/// A profile whose end is within this factor of the linear half-width is mild enough for the secant method.
pub(super) const MILD: f64 = 2.0;
/// How many steps that method gets.
const SECANT_STEPS: usize = 6;
/// Each step outward along a profile goes this many times as far as the last.
const GROWTH: f64 = 3.0;
/// The share of a posterior's draws that shows where the other parameters are at the end of one's interval.
const DRAWS_NEAR_AN_END: f64 = 0.01;

/// The free parameters' intervals.
pub(super) struct Intervals {
    pub(super) ends: Vec<[f64; 2]>,
    /// For each end, all the free parameters' values there; for an end that nothing limits, at the farthest point
    /// tried. It is empty where the linear approximation holds.
    pub(super) extremes: Vec<[Vec<f64>; 2]>,
}

/// One end of a parameter's interval.
pub(super) struct End {
    pub(super) value: f64,
    /// Every parameter's value there or, if nothing limits it, at the farthest point tried.
    pub(super) values: Vec<f64>,
}

/// An optimum, about which intervals are sought.
pub(crate) struct Centre<'a> {
    pub(crate) objective: Objective<'a>,
    pub(crate) values: &'a [f64],
    pub(crate) free: &'a [usize],
    pub(crate) scatter: &'a Scatter,
}

impl Centre<'_> {
    pub(super) fn parameter(&self, k: usize) -> &Parameter {
        &self.objective.parameters[self.free[k]]
    }

    pub(super) fn value(&self, k: usize) -> f64 {
        self.values[self.free[k]]
    }

    fn linear_interval(&self, k: usize) -> [f64; 2] {
        let half_width = self.scatter.half_width(k);
        [self.value(k) - half_width, self.value(k) + half_width]
    }

    /// Whether every parameter's interval is narrow and clear of its bounds.
    pub(crate) fn is_nearly_linear(&self) -> bool {
        (0..self.free.len()).all(|k| {
            let parameter = self.parameter(k);
            let [low, high] = self.linear_interval(k);
            let is_narrow = 0.5 * (high - low) < NEARLY_LINEAR * parameter.magnitude(self.value(k));
            is_narrow && low >= parameter.lower && high <= parameter.upper
        })
    }

    pub(super) fn linear_intervals(&self) -> Intervals {
        let within_bounds = |k: usize| self.linear_interval(k).map(|end| self.parameter(k).clamp(end));
        Intervals { ends: (0..self.free.len()).map(within_bounds).collect(), extremes: Vec::new() }
    }

    /// Profiles the first `count` parameters. Any others have their linear intervals.
    pub(super) fn profiled_intervals(&self, count: usize) -> Result<Intervals> {
        let n = self.free.len();
        let least = self.objective.model.sum_of_squares(self.values, self.objective.weights)?;
        let count = count.min(n);
        let mut profiles = parallel::map(2 * count, |i| {
            let (value, values) = self.profile(i / 2, [-1.0, 1.0][i % 2], least);
            End { value, values }
        });
        ridge::extend(self, &mut profiles, least);
        for k in count..n {
            for end in self.linear_interval(k).map(|end| self.parameter(k).clamp(end)) {
                let values = if end.is_finite() { self.following(k, end) } else { self.values.to_vec() };
                profiles.push(End { value: end, values });
            }
        }
        let point = |values: &[f64]| self.free.iter().map(|&j| values[j]).collect();
        Ok(Intervals {
            ends: profiles.chunks(2).map(|pair| [pair[0].value, pair[1].value]).collect(),
            extremes: profiles
                .chunks(2)
                .map(|pair| [point(&pair[0].values), point(&pair[1].values)])
                .collect(),
        })
    }

    /// The root of the rise in the sum of squares at the ends of parameter `k`'s interval. `None` if no spare reading
    /// shows the noise, or the rise is within the model's own numerical error, where it cannot be profiled.
    pub(super) fn allowed_rise(&self, k: usize) -> Option<f64> {
        let degrees_of_freedom = self.scatter.degrees_of_freedom[k];
        if degrees_of_freedom == 0.0 {
            return None;
        }
        let allowed = t95(degrees_of_freedom) * self.scatter.equivalent_variance(k).sqrt();
        if allowed <= 100.0 * self.objective.numerical_error() { None } else { Some(allowed) }
    }

    /// How far parameter `k` can go in one direction, with the others refitted, before the fit is clearly worse; and
    /// all the values there.
    fn profile(&self, k: usize, sign: f64, least: f64) -> (f64, Vec<f64>) {
        let parameter = self.parameter(k);
        let value = self.value(k);
        let limit = parameter.clamp(sign * f64::INFINITY);
        let half_width = self.scatter.half_width(k);
        if half_width.is_infinite() || value == limit {
            return (limit, self.values.to_vec());
        }
        let Some(allowed) = self.allowed_rise(k) else {
            let end = parameter.clamp(value + sign * half_width);
            return (end, self.following(k, end));
        };

        let others: Vec<usize> = self.free.iter().copied().filter(|&j| j != self.free[k]).collect();
        if let Some(found) = self.mild_profile(k, sign * half_width, &others, least, allowed) {
            return found;
        }
        let mut inside = self.values.to_vec();
        // How far the rise in the length of the residuals exceeds what is allowed.
        let mut excess = |x: f64| {
            let mut values = inside.clone();
            values[self.free[k]] = x;
            let Ok((point, _)) = self.objective.minimize_within(values, &others, PATIENCE) else {
                return allowed;
            };
            let excess = (point.sum_of_squares() - least).max(0.0).sqrt() - allowed;
            if excess < 0.01 * allowed {
                inside = point.values;
            }
            excess
        };
        let mut near = value;
        let mut reach = half_width.min(parameter.magnitude(value));
        // A value that happens to be near zero says nothing of how far the interval may reach.
        let farthest = (2e5 * reach).max(30.0 * half_width);
        let mut end = limit;
        for _ in 0..60 {
            let far = parameter.clamp(value + sign * reach);
            if excess(far) >= 0.0 {
                end = root(|x| Ok(excess(x)), near, far, PRECISION * (far - value).abs()).unwrap_or(far);
                break;
            }
            if far == limit || GROWTH * reach > farthest {
                break;
            }
            near = far;
            reach *= GROWTH;
        }
        (end, inside)
    }

    /// As [`Centre::profile`], for the usual profile that bends only a little. The rise in the length of the residuals is
    /// then nearly proportional to the distance, so the secant method finds the end in a few refits, each of which starts
    /// close to its answer. `None` where the profile is not of that kind.
    fn mild_profile(
        &self,
        k: usize,
        linear_reach: f64,
        others: &[usize],
        least: f64,
        allowed: f64,
    ) -> Option<(f64, Vec<f64>)> {
        let negligible = 10.0 * PRECISION * allowed * allowed;
        let mut last_reach = 0.0;
        let mut last_rise = 0.0;
        let mut reach = linear_reach;
        let mut values = self.following(k, self.value(k) + reach);
        for _ in 0..SECANT_STEPS {
            let x = self.value(k) + reach;
            if self.parameter(k).clamp(x) != x {
                return None;
            }
            values[self.free[k]] = x;
            let (sum_of_squares, refitted) = self.objective.least_nearby(values, others, negligible)?;
            let rise = (sum_of_squares - least).max(0.0).sqrt();
            let next_reach = reach + (allowed - rise) * (reach - last_reach) / (rise - last_rise);
            if (next_reach / reach - 1.0).abs() < PRECISION {
                return Some((self.parameter(k).clamp(self.value(k) + next_reach), refitted));
            }
            if !(1.0 / MILD..=MILD).contains(&(next_reach / linear_reach)) {
                return None;
            }
            // The others have moved from the optimum nearly in proportion too.
            values = refitted;
            for &j in others {
                let moved = self.values[j] + (values[j] - self.values[j]) * next_reach / reach;
                values[j] = self.objective.parameters[j].clamp(moved);
            }
            last_reach = reach;
            last_rise = rise;
            reach = next_reach;
        }
        None
    }

    /// All the values when parameter `k` is moved to `x` and the others follow it, in the linear approximation.
    fn following(&self, k: usize, x: f64) -> Vec<f64> {
        let mut values = self.values.to_vec();
        let variance = self.scatter.variance(k);
        if variance > 0.0 {
            for (j, &position) in self.free.iter().enumerate() {
                let shift = (x - self.value(k)) * self.scatter.covariance[(k, j)] / variance;
                values[position] = self.parameter(j).clamp(self.value(j) + shift);
            }
        }
        values
    }

    /// A parameter that the data press against a bound has a profile that climbs at once, and so an interval of
    /// almost no width, though the pressure shows that something is wrong. This gives it the width it would have
    /// had with the optimum just on the bound, and lets the others follow it.
    pub(super) fn widen_at_bounds(&self, intervals: &mut Intervals) {
        for k in 0..self.free.len() {
            let parameter = self.parameter(k);
            let value = self.value(k);
            let inward = f64::from(value <= parameter.lower) - f64::from(value >= parameter.upper);
            if inward == 0.0 || !self.scatter.variance(k).is_finite() {
                continue;
            }
            let moved = self.following(k, parameter.clamp(value + inward * self.scatter.half_width(k)));
            for (ends, &j) in intervals.ends.iter_mut().zip(self.free) {
                *ends = including(*ends, moved[j]);
            }
        }
    }
}

impl Intervals {
    /// The shortest intervals that hold 95 % of the draws. Unlike equal tails, they reach a bound against which the
    /// draws pile up.
    pub(super) fn of_posterior(posterior: &Posterior) -> Self {
        let mut intervals = Self { ends: Vec::new(), extremes: Vec::new() };
        for draws in &posterior.samples {
            let mut order: Vec<usize> = (0..draws.len()).collect();
            order.sort_unstable_by(|&a, &b| draws[a].total_cmp(&draws[b]).then(a.cmp(&b)));
            let held = draws.len() * 95 / 100;
            let width = |first: usize| draws[order[first + held]] - draws[order[first]];
            let first = (0..draws.len() - held).min_by(|&a, &b| width(a).total_cmp(&width(b))).unwrap_or(0);
            let ranks = [first, first + held];
            let reach = (0.5 * DRAWS_NEAR_AN_END * draws.len() as f64) as usize;
            let mean_near = |rank: usize| {
                let near = &order[rank.saturating_sub(reach)..(rank + reach + 1).min(order.len())];
                let mean = |draws: &Vec<f64>| near.iter().map(|&i| draws[i]).sum::<f64>() / near.len() as f64;
                posterior.samples.iter().map(mean).collect()
            };
            intervals.ends.push(ranks.map(|rank| draws[order[rank]]));
            intervals.extremes.push(ranks.map(mean_near));
        }
        intervals
    }
}

/// The interval, stretched if need be to hold `x`.
pub(crate) fn including([low, high]: [f64; 2], x: f64) -> [f64; 2] {
    [low.min(x), high.max(x)]
}
