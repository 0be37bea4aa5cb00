//! How large the errors that move an estimate are, judged from the residuals.

use heatlab_core::numeric::{cosine_terms, sum};
use heatlab_core::{Result, Sampling};

use crate::solver::Objective;

/// How many of a time series' lowest cosine terms measure its noise. A model's sensitivities are smooth, so only
/// slow noise moves the estimate; and a logger's slow noise is far above what its scatter suggests.
const SLOW_TERMS: usize = 16;
/// A long series is summed in this many blocks before its transform. Each slow term spans at least eight.
const BLOCKS: usize = 64;

/// The residuals of one model, before allowing for what the fit absorbed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Noise {
    /// The sum of the squared terms that measure the noise.
    power: f64,
    /// How many such terms there are.
    terms: usize,
    /// The least variance: readings that the model matches exactly still leave its numerical error.
    floor: f64,
    /// The unweighted sum of squares of the readings used.
    pub(crate) squares: f64,
    pub(crate) used: usize,
}

impl Noise {
    /// `unknowns` is how many parameters were fitted, each of which absorbs a term.
    pub(crate) fn measure(objective: Objective, values: &[f64], unknowns: usize) -> Result<Self> {
        let (model, weights) = (objective.model, objective.weights);
        let used = weights.map_or(model.observations().len(), |w| w.iter().filter(|&&w| w > 0.0).count());
        let sampling = model.sampling();
        let slow_terms = SLOW_TERMS.max(2 * unknowns);
        let mut bins = match sampling {
            Sampling::TimeSeries if used > slow_terms => Bins::blocks(used, BLOCKS.max(4 * slow_terms)),
            Sampling::Repeats(sensors) => {
                Bins::Sensors(sensors, vec![(0.0, 0.0); sensors.iter().max().map_or(0, |m| m + 1)])
            }
            _ => Bins::Each(0.0),
        };
        let (mut seen, mut squares) = (0, 0.0);
        model.visit_residuals(values, &mut |chunk| {
            match (weights, &mut bins) {
                (None, Bins::Blocks(blocks)) => squares += blocks.add(chunk),
                (_, bins) => {
                    for (i, r) in (seen..).zip(chunk) {
                        let weight = weights.map_or(Some(1.0), |w| w.get(i).copied()).unwrap_or(0.0);
                        if weight > 0.0 {
                            squares += r * r;
                            bins.add(i, *r, weight);
                        }
                    }
                }
            }
            seen += chunk.len();
        })?;
        let (power, terms) = match bins {
            Bins::Each(power) => (power, used),
            Bins::Blocks(blocks) => {
                (cosine_terms(&blocks.sums, slow_terms).iter().map(|c| c * c).sum(), slow_terms)
            }
            Bins::Sensors(_, means) => {
                let read = || means.iter().filter(|(_, weight)| *weight > 0.0);
                (read().map(|(sum, weight)| sum * sum / weight).sum(), read().count())
            }
        };
        Ok(Self { power, terms, floor: objective.numerical_error().powi(2), squares, used })
    }

    /// The variance of a reading of unit weight as the estimate feels it, and its degrees of freedom.
    pub(crate) fn variance(&self, absorbed: f64) -> (f64, f64) {
        match self.terms as f64 - absorbed {
            freedom if freedom >= 0.5 => ((self.power / freedom).max(self.floor), freedom),
            _ => (f64::INFINITY, 0.0),
        }
    }
}

enum Bins<'a> {
    Each(f64),
    Blocks(Blocks),
    /// For each sensor, the weighted sum of its residuals and the sum of their weights.
    Sensors(&'a [usize], Vec<(f64, f64)>),
}

impl Bins<'_> {
    fn blocks(used: usize, count: usize) -> Self {
        let count = if used < 3 * count { used } else { count };
        Self::Blocks(Blocks { sums: Vec::with_capacity(count), count, used, start: 0, seen: 0, open: 0.0 })
    }

    fn add(&mut self, index: usize, residual: f64, weight: f64) {
        match self {
            Self::Each(power) => *power += weight * residual * residual,
            Self::Blocks(blocks) => _ = blocks.add(&[weight.sqrt() * residual]),
            Self::Sensors(sensors, means) => {
                if let Some(&sensor) = sensors.get(index) {
                    means[sensor] = (means[sensor].0 + weight * residual, means[sensor].1 + weight);
                }
            }
        }
    }
}

/// Sums over nearly equal runs of readings, each over the root of its length, so white noise keeps its variance.
struct Blocks {
    sums: Vec<f64>,
    count: usize,
    used: usize,
    start: usize,
    seen: usize,
    open: f64,
}

impl Blocks {
    /// Takes the next residuals, and gives their sum of squares.
    fn add(&mut self, mut residuals: &[f64]) -> f64 {
        let squares = sum_of_squares(residuals);
        while !residuals.is_empty() && self.sums.len() < self.count {
            let end = ((self.sums.len() + 1) as u64 * self.used as u64 / self.count as u64) as usize;
            let (inside, rest) = residuals.split_at(residuals.len().min(end - self.seen));
            (self.open, self.seen, residuals) = (self.open + sum(inside), self.seen + inside.len(), rest);
            if self.seen == end {
                self.sums.push(std::mem::take(&mut self.open) / ((end - self.start) as f64).sqrt());
                self.start = end;
            }
        }
        squares
    }
}

fn sum_of_squares(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    groups.iter().for_each(|group| lanes.iter_mut().zip(group).for_each(|(lane, x)| *lane += x * x));
    lanes.iter().sum::<f64>() + rest.iter().map(|x| x * x).sum::<f64>()
}
