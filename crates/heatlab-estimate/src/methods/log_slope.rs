//! The hand method: a straight line on logarithmic paper.

use heatlab_core::numeric::finite;
use heatlab_core::units::Quantity;
use heatlab_core::{Error, Model, Parameter, Result};

use super::least_squares::search;
use crate::solver::Objective;
use crate::{FitMethod, Optimum, Problem};

/// Readings nearer the asymptote than this share of the farthest are left out: their logarithm is mostly noise.
const NEAREST: f64 = 0.05;

/// Least squares in ln |reading − asymptote|. For an exponential this is the straight line that one draws by hand.
///
/// It gives the readings nearest the asymptote the most say, and they are the least sure. Use it to compare with a
/// hand calculation, not for the best estimate.
///
/// Readings within 5 % of the asymptote, or beyond it, are left out. [`Estimate::left_out`](crate::Estimate::left_out)
/// lists them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LogSlope {
    asymptote: f64,
}

impl LogSlope {
    /// The method for readings that tend to this value, such as the room's temperature.
    ///
    /// # Errors
    /// If it is not finite.
    pub fn new<Q: Quantity>(asymptote: Q) -> Result<Self> {
        Ok(Self { asymptote: finite("the asymptote", asymptote)?.si() })
    }
}

/// A model whose readings and predictions are logarithms of the share of the farthest reading's gap that is left.
#[derive(Debug)]
struct Logarithm<'a> {
    model: &'a dyn Model,
    asymptote: f64,
    farthest: f64,
    observations: Vec<f64>,
}

impl Logarithm<'_> {
    fn share(&self, value: f64) -> f64 {
        (value - self.asymptote) / self.farthest
    }

    /// Continued as a straight line near zero, so that a prediction beyond the asymptote is merely a bad one.
    fn of(&self, value: f64) -> f64 {
        let share = self.share(value);
        let least = 0.01 * NEAREST;
        if share > least { share.ln() } else { least.ln() + share / least - 1.0 }
    }
}

impl Model for Logarithm<'_> {
    fn parameters(&self) -> &[Parameter] {
        self.model.parameters()
    }
    fn observations(&self) -> &[f64] {
        &self.observations
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        Ok(self.model.predict(values)?.into_iter().map(|y| self.of(y)).collect())
    }
    fn accuracy(&self) -> f64 {
        self.model.accuracy()
    }
}

impl FitMethod for LogSlope {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        let model = problem.model();
        let asymptote = self.asymptote;
        let gaps = model.observations().iter().map(|y| y - asymptote);
        let farthest = gaps.max_by(|a, b| a.abs().total_cmp(&b.abs())).filter(|gap| *gap != 0.0);
        let farthest = farthest
            .ok_or_else(|| Error::InvalidReadings("every reading is at the asymptote; check it".into()))?;
        let mut logarithm = Logarithm { model, asymptote, farthest, observations: Vec::new() };
        logarithm.observations = model.observations().iter().map(|&y| logarithm.of(y)).collect();
        let shares = || model.observations().iter().map(|&y| logarithm.share(y));
        let kept: Vec<f64> = shares()
            .enumerate()
            .map(|(i, share)| f64::from(share >= NEAREST) * problem.weights().map_or(1.0, |w| w[i]))
            .collect();
        problem.check_weights(&kept)?;
        let optimum = search(
            problem,
            Objective { model: &logarithm, weights: Some(&kept), ..problem.objective() },
            problem.values.clone(),
        )?;
        // To first order, equal weights on the logarithms are these weights on the readings.
        Ok(optimum.found_with(shares().zip(&kept).map(|(share, w)| w / share.max(NEAREST).powi(2)).collect()))
    }
}
