//! The trait that every fit method implements, and what it hands back.

use std::fmt::Debug;

use heatlab_core::numeric::expect_values;
use heatlab_core::{Error, Model, NormalEquations, Result};

use crate::{Estimate, ParameterNames, Posterior, Problem};

/// A way to find the best values of a problem's free parameters. Use one through [`Fit`].
///
/// The point that it returns is checked against the nearest least-squares optimum, about which the intervals are
/// built. A point outside them counts as [not converged](crate::Doubt::NotConverged). To write a sampler, see
/// [`PosteriorDensity`](crate::PosteriorDensity).
///
/// ```
/// use heatlab_core::Result;
/// use heatlab_estimate::{FitMethod, Optimum, Problem};
///
/// /// Nudges each parameter up and down by ever smaller shares.
/// #[derive(Debug)]
/// struct Nudge;
///
/// impl FitMethod for Nudge {
///     fn optimize(&self, problem: &Problem) -> Result<Optimum> {
///         let mut best = problem.start();
///         for round in 0..2000 {
///             let mut trial = best.clone();
///             trial[round / 2 % best.len()] *= 1.0 + (-0.993f64).powi(round as i32) / 10.0;
///             if problem.cost(&trial) < problem.cost(&best) { best = trial }
///         }
///         Ok(Optimum::new(best))
///     }
/// }
/// ```
pub trait FitMethod: Debug + Send + Sync {
    /// Finds the optimum.
    ///
    /// # Errors
    /// If the model cannot be evaluated, or the method does not suit the problem.
    fn optimize(&self, problem: &Problem) -> Result<Optimum>;
}

impl<M: FitMethod + ?Sized> FitMethod for Box<M> {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        (**self).optimize(problem)
    }
}

impl<M: FitMethod + ?Sized> FitMethod for std::sync::Arc<M> {
    fn optimize(&self, problem: &Problem) -> Result<Optimum> {
        (**self).optimize(problem)
    }
}

/// Fitting with intervals and budgets. Every [`FitMethod`] has these.
pub trait Fit: FitMethod {
    /// Fits some of a model's parameters, holding the others exact.
    ///
    /// # Errors
    /// As [`Problem::new`] and [`Fit::solve`].
    fn fit(&self, model: &dyn Model, free: impl ParameterNames) -> Result<Estimate> {
        self.solve(&Problem::new(model, free)?)
    }

    /// Solves a problem, which may have weights and uncertain inputs.
    ///
    /// # Errors
    /// If the method fails, or gives a point that is outside the bounds or at which the model fails. That the data
    /// cannot fix a parameter is no error: see [`Fitted::doubt`](crate::Fitted::doubt).
    fn solve(&self, problem: &Problem) -> Result<Estimate> {
        let optimum = if problem.free.is_empty() { Ok(Optimum::new([])) } else { self.optimize(problem) };
        optimum.and_then(|optimum| crate::analysis::analyse(problem, optimum)).map_err(|error| {
            // Looking only after a failure spares a good fit a pass over the readings.
            let mut readings = problem.model().observations().iter().zip(1..);
            readings.find(|(y, _)| !y.is_finite()).map_or(error, |(y, number)| {
                Error::InvalidReadings(format!("reading {number} is {y}; remove it or correct it"))
            })
        })
    }
}

impl<M: FitMethod + ?Sized> Fit for M {}

/// Where a method ended, and whatever else it learnt on the way.
#[derive(Debug, Clone)]
pub struct Optimum {
    pub(crate) point: Vec<f64>,
    pub(crate) converged: bool,
    pub(crate) weights: Option<Vec<f64>>,
    pub(crate) posterior: Option<Posterior>,
    pub(crate) surface: Option<ErrorSurface>,
    /// The sums at the point, where the method has them already.
    pub(crate) normal: Option<NormalEquations>,
    /// Whether the point comes from this crate's solver, which tests for itself that it is stationary.
    pub(crate) is_verified: bool,
    /// Where the searches from other starts ended.
    pub(crate) others: Vec<Vec<f64>>,
}

impl Optimum {
    /// An optimum at these values of the free parameters.
    pub fn new(point: impl Into<Vec<f64>>) -> Self {
        Self {
            point: point.into(),
            converged: true,
            weights: None,
            posterior: None,
            surface: None,
            normal: None,
            is_verified: false,
            others: Vec::new(),
        }
    }

    /// Says that the method gave the readings these weights, in place of the problem's.
    #[must_use]
    pub fn with_weights(self, weights: Vec<f64>) -> Self {
        Self { weights: Some(weights), normal: None, is_verified: false, ..self }
    }

    /// As [`Optimum::with_weights`], for weights under which the solver found this point.
    pub(crate) fn found_with(self, weights: Vec<f64>) -> Self {
        Self { is_verified: self.is_verified, ..self.with_weights(weights) }
    }

    /// Hands over a sampler's draws. The intervals and the covariance then come from them, and no parameter counts
    /// as determined unless they have converged.
    #[must_use]
    pub fn with_posterior(self, posterior: Posterior) -> Self {
        let converged = self.converged && posterior.converged();
        Self { posterior: Some(posterior), converged, normal: None, is_verified: false, ..self }
    }

    /// Says that the search gave up. No parameter then counts as determined.
    #[must_use]
    pub fn unconverged(self) -> Self {
        Self { converged: false, ..self }
    }

    /// The values of the free parameters.
    pub fn point(&self) -> &[f64] {
        &self.point
    }

    /// Refuses an optimum that does not suit the problem.
    pub(crate) fn check(&self, problem: &Problem) -> Result<()> {
        expect_values(&self.point, problem.free.len())?;
        for (&j, &x) in problem.free.iter().zip(&self.point) {
            let parameter = &problem.parameters()[j];
            if parameter.clamp(x) != x {
                let allowed =
                    format!("from {} to {}: the method must keep it so", parameter.lower, parameter.upper);
                return Err(Error::invalid_value(&parameter.name, x, parameter.unit, allowed));
            }
        }
        if let Some(weights) = &self.weights {
            problem.check_weights(weights)?;
        }
        if let Some(posterior) = &self.posterior {
            expect_values(&posterior.samples, problem.free.len())?;
            for draws in &posterior.samples {
                expect_values(draws, posterior.samples[0].len().max(2))?;
            }
        }
        Ok(())
    }
}

/// The misfit at every point of a grid.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ErrorSurface {
    /// For each free parameter, its values in SI.
    pub axes: Vec<Vec<f64>>,
    /// The root-mean-square residual at each point, the last axis varying fastest; `None` where the model fails.
    pub rms: Vec<Option<f64>>,
}
