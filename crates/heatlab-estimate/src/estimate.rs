//! The result of a fit.

use std::fmt;

use heatlab_core::numeric::Figure;
use heatlab_core::units::Quantity;
use heatlab_core::{Error, Inputs, Key, Parameter, Result, Uncertain};

use crate::errors::Errors;
use crate::{ErrorSurface, Posterior};

/// One end of a parameter's physical range.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Bound {
    /// The least value.
    Lower,
    /// The greatest value.
    Upper,
}

/// Why the data do not determine a parameter.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Doubt {
    /// A change in it can be made up for by a change in another.
    #[non_exhaustive]
    Inseparable {
        /// The other parameter's name.
        partner: String,
        /// The correlation between the two estimates.
        correlation: f64,
    },
    /// It changes the predictions too little, against the scatter.
    Insensitive,
    /// There are no more observations than unknowns, so nothing shows how large the errors are.
    NoSpareReadings,
    /// The search or the sampler did not converge.
    NotConverged,
    /// It has another value in an [alternative](Estimate::alternatives) that fits equally well.
    Ambiguous,
    /// It was [withdrawn](Estimate::withdraw), or follows a parameter that was.
    #[non_exhaustive]
    Withdrawn {
        /// What budgets call the reason.
        cause: String,
    },
}

/// Another optimum, distinct from the one reported, that fits the readings as well as it does.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Alternative {
    /// Every parameter's value in SI, as a model's methods take them.
    pub values: Vec<f64>,
    /// The names of the parameters whose values here lie outside the reported optimum's own intervals.
    pub differing: Vec<String>,
    /// The root-mean-square residual.
    pub rms_residual: f64,
    /// Whether the stated starting values are clearly nearer to the reported optimum. If so, they have chosen, and
    /// this one leaves no parameter in doubt.
    pub is_set_aside: bool,
}

/// What a fit found for one free parameter, in SI.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Fitted {
    /// The parameter's name.
    pub name: std::borrow::Cow<'static, str>,
    /// Its unit.
    pub unit: &'static str,
    /// Its value. The budget lists each uncertain input, and `scatter` for the readings' own errors.
    pub value: Uncertain<f64>,
    /// The 95 % interval, from the scatter and the inputs together. An end that nothing limits is infinite.
    pub interval: [f64; 2],
    /// The bound that it ended on, if any.
    pub bound: Option<Bound>,
    /// Why the data do not determine it, if they do not.
    pub doubt: Option<Doubt>,
}

impl Fitted {
    /// Whether the data determine it.
    pub fn is_determined(&self) -> bool {
        self.doubt.is_none()
    }
}

/// The value, the interval, and any reason not to trust them.
impl fmt::Display for Fitted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = self.interval.map(|end| Figure(end, ""));
        let space = if self.unit.is_empty() { "" } else { " " };
        write!(f, "{} = {}{space}{} (95 %: {low:.5} to {high:.5})", self.name, self.value, self.unit)?;
        if self.bound.is_some() {
            f.write_str(", at its limit")?;
        }
        match &self.doubt {
            Some(Doubt::Inseparable { partner, .. }) => write!(f, ", not determined apart from {partner}"),
            Some(_) => f.write_str(", not determined"),
            None => Ok(()),
        }
    }
}

/// A line for each free parameter.
impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fitted.iter().try_for_each(|fitted| writeln!(f, "{fitted}"))?;
        write!(f, "rms residual {:.2} over {} readings", Figure(self.rms_residual, ""), self.observations)
    }
}

/// Fitted values, how sure they are, and how well the model then matches the readings.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Estimate {
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) inputs: Inputs,
    #[cfg_attr(feature = "serde", serde(rename = "parameters"))]
    pub(crate) fitted: Vec<Fitted>,
    pub(crate) rms_residual: f64,
    pub(crate) observations: usize,
    pub(crate) weights: Option<Vec<f64>>,
    pub(crate) posterior: Option<Posterior>,
    pub(crate) surface: Option<ErrorSurface>,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Vec::is_empty"))]
    pub(crate) alternatives: Vec<Alternative>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) errors: Errors,
}

impl Estimate {
    /// A parameter's value, free or fixed, with its standard uncertainty and budget. Before relying on it, ask
    /// [`Estimate::is_determined`], or print the whole estimate.
    ///
    /// # Errors
    /// If the model has no such parameter.
    pub fn get<Q: Quantity>(&self, key: Key<Q>) -> Result<Uncertain<Q>> {
        self.inputs.get(key)
    }

    /// A free parameter's 95 % interval.
    ///
    /// # Errors
    /// If it was not free.
    pub fn interval<Q: Quantity>(&self, key: Key<Q>) -> Result<[Q; 2]> {
        Ok(self.parameter(key)?.interval.map(Q::from_si))
    }

    /// All that was found for a free parameter.
    ///
    /// # Errors
    /// If it was not free.
    pub fn parameter<Q: Quantity>(&self, key: Key<Q>) -> Result<&Fitted> {
        self.inputs.get(key.clone())?;
        Ok(&self.fitted[self.place_of(key.name())?])
    }

    /// Where the parameter of this name stands among the free ones.
    pub(crate) fn place_of(&self, name: &str) -> Result<usize> {
        let found = self.fitted.iter().position(|fitted| fitted.name == name);
        found.ok_or_else(|| Error::unknown_name("free parameter", name, self.fitted.iter().map(|f| &f.name)))
    }

    pub(crate) fn parameter_at(&self, position: usize) -> &Parameter {
        &self.inputs.parameters()[position]
    }

    /// The free parameters, in the order given.
    pub fn parameters(&self) -> &[Fitted] {
        &self.fitted
    }

    /// Whether the data determine every free parameter.
    pub fn is_determined(&self) -> bool {
        self.fitted.iter().all(Fitted::is_determined)
    }

    /// Every parameter as the fit left it, for carrying the uncertainty into further results.
    pub fn inputs(&self) -> &Inputs {
        &self.inputs
    }

    /// Every parameter's value in SI, as a model's methods take them.
    pub fn values(&self) -> Vec<f64> {
        self.inputs.values()
    }

    /// The root-mean-square residual of the readings used, unweighted and in SI.
    pub fn rms_residual(&self) -> f64 {
        self.rms_residual
    }

    /// How many readings were used: all but those of no weight.
    pub fn observations(&self) -> usize {
        self.observations
    }

    /// The weight that each reading had, unless they were equal. [`Robust`](crate::Robust) gives outliers zero.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The places, from 0, of the readings that had no weight: the outliers of [`Robust`](crate::Robust), or those
    /// that [`LogSlope`](crate::LogSlope) finds too near the asymptote.
    pub fn left_out(&self) -> Vec<usize> {
        let weights = self.weights().unwrap_or_default();
        (0..weights.len()).filter(|&i| weights[i] == 0.0).collect()
    }

    /// The degrees of freedom of the scatter, for the free parameter that has fewest. It is zero where no reading is
    /// spare, and need not be whole.
    pub fn degrees_of_freedom(&self) -> f64 {
        let each = self.errors.free.iter().map(|free| free.degrees_of_freedom);
        each.reduce(f64::min).unwrap_or(self.observations as f64)
    }

    /// The variance of the white noise that, if it were known exactly, would give this fit's intervals from the
    /// scatter. Where the parameters call for different ones, it is the largest.
    ///
    /// It is the unit in which to judge a rise in the sum of squares: under drift it is far above the square of the
    /// rms residual. It is infinite where no reading is spare.
    pub fn effective_variance(&self) -> f64 {
        let each = self.errors.free.iter().map(|free| free.effective_variance);
        each.reduce(f64::max).unwrap_or(self.rms_residual * self.rms_residual)
    }

    /// Whether the cases of a joint fit disagree by more than their noise explains, which has widened the intervals.
    #[doc(hidden)]
    pub fn cases_disagree(&self) -> bool {
        self.errors.cases_disagree
    }

    /// Other optima that fit as well as this one, found from the model's
    /// [other starts](heatlab_core::Model::other_starts).
    pub fn alternatives(&self) -> &[Alternative] {
        &self.alternatives
    }

    /// The samples and their convergence check, from [`Bayesian`](crate::Bayesian).
    pub fn posterior(&self) -> Option<&Posterior> {
        self.posterior.as_ref()
    }

    /// The error surface, from [`Grid`](crate::Grid).
    pub fn surface(&self) -> Option<&ErrorSurface> {
        self.surface.as_ref()
    }
}
