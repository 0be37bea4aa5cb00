//! Least squares without the outliers.

use std::collections::BTreeSet;

use heatlab_core::numeric::{median, resolution};
use heatlab_core::{Result, Sampling};

use super::LeastSquares;
use super::least_squares::descend;
use crate::cases::Case;
use crate::student::critical;
use crate::{FitMethod, Optimum, Problem};

/// The chance that a record with no outlier loses a reading.
const FALSE_REJECTION: f64 = 0.01;
/// With fewer readings than this beyond the unknowns, nothing shows which one is an outlier.
const LEAST_SPARE: usize = 3;
/// In a record of no more readings than this, one at an end can outweigh its neighbours.
const SHORT: usize = 100;

/// A fit that a few outliers do not move.
///
/// It first finds the least sum of absolute residuals, which they barely pull. Readings too far from that for the
/// scatter of the rest get no weight, and the rest are fitted by least squares. So on clean data it gives what
/// [`LeastSquares`] gives. [`Estimate::weights`](crate::Estimate::weights) shows which were left out.
/// Make one with `Robust::default()`. In a joint fit, each case is judged by its own scatter.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Robust;

impl FitMethod for Robust {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        let sieve = Sieve::new(problem)?;
        let plain = LeastSquares.optimize(problem)?;
        if sieve.groups.is_empty() {
            return Ok(plain);
        }
        let others = plain.others.clone();
        let mut best = sieve.sift(plain, &sieve.stated)?;
        // Some readings can bend the model to themselves, as a wrong first one does a decay, and then it is the rest
        // that seem wrong. So start again without any that could.
        let near = sieve.without_high_leverage();
        if near != sieve.stated {
            let stated = problem.stated_point();
            let mut starts = vec![problem.start(), stated];
            starts.dedup();
            for start in starts {
                let other = sieve.refit(&start, &near).and_then(|optimum| sieve.sift(optimum, &near));
                if let Ok(other) = other
                    && sieve.prefers(&other, &best)
                {
                    best = other;
                }
            }
        }
        best.optimum.others = others;
        Ok(if best.weights == sieve.stated { best.optimum } else { best.optimum.found_with(best.weights) })
    }
}

/// Readings that have one level of noise.
#[derive(Default)]
struct Group {
    members: Vec<usize>,
    /// Each member's sensor, where they are repeats. A sensor's readings are then one observation.
    sensors: Option<Vec<usize>>,
    unknowns: usize,
    /// The least scatter to believe: rounded readings can agree with the curve exactly, which must not make every
    /// other one an outlier.
    floor: f64,
}

impl Group {
    fn pick(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        self.members.iter().map(|&i| value(i)).collect()
    }

    /// The scatter about a least-absolute fit. That passes through one reading for each unknown, so those say nothing.
    fn spread(&self, sizes: &[f64]) -> f64 {
        let mut sizes = self.pick(|i| sizes[i]);
        sizes.select_nth_unstable_by(self.unknowns, f64::total_cmp);
        (1.4826 * median(&mut sizes[self.unknowns..])).max(self.floor)
    }

    /// How many independent observations there are among the members that are `kept`.
    fn observations(&self, kept: impl Fn(usize) -> bool) -> usize {
        let places = (0..self.members.len()).filter(|&k| kept(self.members[k]));
        match &self.sensors {
            Some(sensors) => places.map(|k| sensors[k]).collect::<BTreeSet<_>>().len(),
            None => places.count(),
        }
    }

    /// The largest residual that suits the scatter of the readings kept.
    fn limit(&self, sizes: &[f64], weights: &[f64]) -> f64 {
        let kept = || self.members.iter().filter(|&&i| weights[i] > 0.0).map(|&i| sizes[i] * sizes[i]);
        let count = self.observations(|i| weights[i] > 0.0).max(1) as f64;
        let unknowns = self.unknowns as f64;
        let squares = kept().sum::<f64>() * count / kept().count().max(1) as f64;
        let degrees_of_freedom = (count - unknowns).max(1.0);
        // A reading that is left out is predicted, not fitted, and that adds the fit's own error.
        let scale = (squares / degrees_of_freedom * (1.0 + 2.0 * unknowns / count)).sqrt().max(self.floor);
        scale * critical(FALSE_REJECTION / self.observations(|_| true) as f64, degrees_of_freedom)
    }
}

/// A fit to the readings that were kept.
struct Sifted {
    optimum: Optimum,
    weights: Vec<f64>,
    /// Each reading's weighted absolute residual, and each group's limit on that.
    sizes: Vec<f64>,
    limits: Vec<f64>,
}

struct Sieve<'a> {
    problem: &'a Problem<'a>,
    stated: Vec<f64>,
    groups: Vec<Group>,
}

impl<'a> Sieve<'a> {
    fn new(problem: &'a Problem<'a>) -> Result<Self> {
        let model = problem.model();
        let readings = model.observations();
        let stated = problem.weights().map_or_else(|| vec![1.0; readings.len()], <[f64]>::to_vec);
        // Cases too short to show their own scatter are judged together.
        let mut groups = Vec::new();
        let mut pool = Group::default();
        let mut start = 0;
        let mut pooled = vec![false; problem.free.len()];
        for Case { objective, places, .. } in Case::all(problem.objective(), &problem.free)? {
            let case = objective.model;
            let end = readings.len().min(start + case.observations().len());
            let members: Vec<usize> = (start..end).filter(|&i| stated[i] > 0.0).collect();
            let unknowns = places.len();
            if members.len() >= unknowns + LEAST_SPARE {
                let sensors = match case.sampling() {
                    Sampling::Repeats(all) => members.iter().map(|i| all.get(i - start).copied()).collect(),
                    _ => None,
                };
                groups.push(Group { members, sensors, unknowns, floor: 0.0 });
            } else {
                pool.members.extend(members);
                places.iter().for_each(|&k| pooled[k] = true);
            }
            start = end;
        }
        pool.unknowns = pooled.into_iter().filter(|&pooled| pooled).count();
        if pool.members.len() >= pool.unknowns + LEAST_SPARE {
            groups.push(pool);
        }
        for group in &mut groups {
            let typical = median(&mut group.pick(|i| readings[i].abs() * stated[i].sqrt()));
            let rounding =
                resolution(&group.pick(|i| readings[i])) * median(&mut group.pick(|i| stated[i].sqrt()));
            group.floor = (0.3 * rounding).max(100.0 * model.accuracy() * typical).max(1e-100);
        }
        Ok(Self { problem, stated, groups })
    }

    fn refit(&self, from: &[f64], weights: &[f64]) -> Result<Optimum> {
        let objective = self.problem.objective().with_weights(Some(weights));
        descend(self.problem, objective, self.problem.all_values(from)?)
    }

    fn sizes(&self, optimum: &Optimum) -> Result<Vec<f64>> {
        let residuals = self.problem.residuals(&optimum.point)?;
        Ok(residuals.iter().zip(&self.stated).map(|(r, w)| r.abs() * w.sqrt()).collect())
    }

    /// The stated weights, with none for readings beyond Tukey's outer fences, or at the ends of a short record.
    fn without_high_leverage(&self) -> Vec<f64> {
        let readings = self.problem.model().observations();
        let mut weights = self.stated.clone();
        for group in &self.groups {
            let mut values = group.pick(|i| readings[i]);
            let last = group.members.len() - 1;
            let [low, high] =
                [last / 4, last - last / 4].map(|at| *values.select_nth_unstable_by(at, f64::total_cmp).1);
            let fences = low - 3.0 * (high - low)..=high + 3.0 * (high - low);
            group.members.iter().filter(|&&i| !fences.contains(&readings[i])).for_each(|&i| weights[i] = 0.0);
            if (group.unknowns + LEAST_SPARE + 2..=SHORT).contains(&group.members.len()) {
                weights[group.members[0]] = 0.0;
                weights[group.members[last]] = 0.0;
            }
        }
        weights
    }

    /// The weighted absolute residuals about the fit that makes their sum least, found by reweighting.
    fn least_absolute(&self, optimum: &mut Optimum, trusted: &[f64]) -> Result<Vec<f64>> {
        let mut sizes = self.sizes(optimum)?;
        for _ in 0..40 {
            let mut weights = trusted.to_vec();
            for group in &self.groups {
                let scale = group.spread(&sizes);
                group.members.iter().for_each(|&i| weights[i] *= scale / sizes[i].max(0.05 * scale));
            }
            *optimum = self.refit(&optimum.point, &weights)?;
            let before = std::mem::replace(&mut sizes, self.sizes(optimum)?);
            let settled = |group: &Group| {
                let gain: f64 = group.members.iter().map(|&i| before[i] - sizes[i]).sum();
                gain.abs() < 0.01 * group.spread(&sizes) * (group.members.len() as f64).sqrt()
            };
            if self.groups.iter().all(settled) {
                break;
            }
        }
        Ok(sizes)
    }

    /// Starts from the `trusted` readings, then keeps or drops every reading until the choice is stable.
    fn sift(&self, mut optimum: Optimum, trusted: &[f64]) -> Result<Sifted> {
        let mut sizes = self.least_absolute(&mut optimum, trusted)?;
        let mut limits: Vec<f64> = self.groups.iter().map(|group| 4.0 * group.spread(&sizes)).collect();
        let mut weights = Vec::new();
        for _ in 0..10 {
            let mut kept = self.stated.clone();
            for (group, &limit) in self.groups.iter().zip(&limits) {
                group.members.iter().filter(|&&i| sizes[i] > limit).for_each(|&i| kept[i] = 0.0);
            }
            if kept == weights {
                break;
            }
            weights = kept;
            optimum = self.refit(&optimum.point, &weights)?;
            sizes = self.sizes(&optimum)?;
            limits = self.groups.iter().map(|group| group.limit(&sizes, &weights)).collect();
        }
        Ok(Sifted { optimum, weights, sizes, limits })
    }

    /// Whether `a` fits clearly better than `b`, with each residual capped at the stricter of their limits.
    fn prefers(&self, a: &Sifted, b: &Sifted) -> bool {
        let advantage = |(g, group): (usize, &Group)| -> f64 {
            let loss = |size: f64| (size / a.limits[g].min(b.limits[g])).min(1.0).powi(2);
            group.members.iter().map(|&i| loss(b.sizes[i]) - loss(a.sizes[i])).sum()
        };
        self.groups.iter().enumerate().map(advantage).sum::<f64>() > 0.5
    }
}
