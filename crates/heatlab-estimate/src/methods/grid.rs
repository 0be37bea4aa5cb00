//! The search that courses teach.

use heatlab_core::numeric::finite;
use heatlab_core::units::Quantity;
use heatlab_core::{Error, Key, Parameter, Result};

use super::least_squares::search;
use crate::{ErrorSurface, FitMethod, Optimum, Problem, parallel};

/// About how many points a grid has, unless told.
const POINTS: f64 = 1700.0;
const MOST_POINTS: usize = 4_000_000;

/// Tries every point of a grid, then refines the best to the optimum by least squares.
/// [`Estimate::surface`](crate::Estimate::surface) keeps the misfit at each point, for plotting.
///
/// Unless told, a parameter with two bounds is searched between them, and any other around its start, as far as
/// moves the predictions by half the readings' spread.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Grid {
    ranges: Vec<(String, [f64; 2])>,
    steps: Option<usize>,
}

impl Grid {
    /// Searches one parameter between two values.
    ///
    /// # Errors
    /// If they are not finite and in rising order.
    pub fn with_range<Q: Quantity>(mut self, key: Key<Q>, low: Q, high: Q) -> Result<Self> {
        let (low, high) = (finite(key.name(), low)?.si(), finite(key.name(), high)?.si());
        if high <= low {
            return Err(Error::invalid_value(
                "the top of the range",
                high,
                Q::UNIT,
                format!("above its bottom, {low}"),
            ));
        }
        self.ranges.insert(0, (key.name().to_owned(), [low, high]));
        Ok(self)
    }

    /// Sets how many values each parameter takes; at least two.
    #[must_use]
    pub fn with_steps(self, steps: usize) -> Self {
        Self { steps: Some(steps.max(2)), ..self }
    }

    fn range(&self, parameter: &Parameter, start: f64, reach: f64) -> [f64; 2] {
        let stated = self.ranges.iter().find(|(name, _)| *name == parameter.name).map(|(_, range)| *range);
        let bounds =
            Some([parameter.lower, parameter.upper]).filter(|bounds| bounds.iter().all(|x| x.is_finite()));
        let reach = reach.min(0.9 * parameter.magnitude(start));
        stated.or(bounds).unwrap_or([start - reach, start + reach]).map(|x| parameter.clamp(x))
    }
}

impl FitMethod for Grid {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        let (n, model) = (problem.free.len(), problem.model());
        if let Some((name, _)) = self.ranges.iter().find(|(name, _)| problem.free().all(|p| p.name != *name))
        {
            return Err(Error::unknown_name("free parameter", name, problem.free().map(|p| &p.name)));
        }
        let steps = self.steps.unwrap_or((POINTS.powf(1.0 / n as f64) as usize).clamp(3, 201));
        let count = steps.checked_pow(n as u32).filter(|&count| count <= MOST_POINTS).ok_or_else(|| {
            Error::NotApplicable(format!(
                "a grid of {steps} values for each of {n} parameters is too large; use least squares"
            ))
        })?;

        let weight = |i: usize| problem.weights().map_or(1.0, |w| w[i]);
        let readings = || model.observations().iter().enumerate().map(|(i, &y)| (weight(i), y));
        let total: f64 = readings().map(|(w, _)| w).sum();
        let mean = readings().map(|(w, y)| w * y).sum::<f64>() / total;
        let spread: f64 = readings().map(|(w, y)| w * (y - mean).powi(2)).sum();
        let normal = model.normal_equations(&problem.values, &problem.free, problem.weights())?;
        let axis = |(k, (parameter, start)): (usize, (&Parameter, f64))| {
            let [low, high] = self.range(
                parameter,
                start,
                0.5 * (spread.max(normal.sum_of_squares) / normal.matrix[k * n + k]).sqrt(),
            );
            (0..steps).map(|i| parameter.clamp(low + (high - low) * i as f64 / (steps - 1) as f64)).collect()
        };
        let parameters = problem.free.iter().map(|&j| &problem.parameters()[j]);
        let axes: Vec<Vec<f64>> = parameters.zip(problem.start()).enumerate().map(axis).collect();

        let point = |index: usize| -> Vec<f64> {
            (0..n).map(|k| axes[k][index / steps.pow((n - 1 - k) as u32) % steps]).collect()
        };
        let visited = problem.progress.counter(count);
        let costs = parallel::map(count, |index| {
            visited();
            problem.cost(&point(index))
        });
        let best = (0..count).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(0);
        let optimum = search(problem, problem.objective(), problem.all_values(&point(best))?)?;
        let rms = costs.into_iter().map(|cost| cost.is_finite().then(|| (cost / total).sqrt())).collect();
        Ok(Optimum { surface: Some(ErrorSurface { axes, rms }), ..optimum })
    }
}
