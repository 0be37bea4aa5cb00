//! The same readings under other models, each with effects that the stated one leaves out.

mod across;
mod search;
mod sentences;

use std::sync::Arc;

use heatlab_core::{Effect, Parameter, ThermalModel};
use heatlab_estimate::{Estimate, Standing};
pub(crate) use search::{Enquiry, search};

/// What the models that were tried say together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Verdict {
    /// No other model fits clearly better than the stated one.
    Suffices,
    /// The readings reject the stated model, and fit one or more of the others.
    Explained,
    /// They fit none.
    Unexplained,
}

/// One model that was tried.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Explanation {
    /// What it adds to the stated model; nothing for that model itself.
    pub effects: Vec<Effect>,
    /// Whether it is plausible, and if not, why.
    pub standing: Standing,
    /// Its root-mean-square residual in kelvin, by least squares.
    pub rms_residual: f64,
    /// Its free parameters, each at its fitted value and with the limits that it was held within.
    pub parameters: Vec<Parameter>,
    /// Their uncertainties and intervals, if it is plausible.
    pub estimate: Option<Estimate>,
    /// The model; `None` for the stated one.
    pub model: Option<Arc<dyn ThermalModel>>,
    /// The fitted or stated value in SI of every parameter of that model, as its methods take them.
    pub values: Vec<f64>,
}

/// One of the stated model's free parameters, allowing for every plausible explanation. Values are in SI.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct AcrossModels {
    /// The parameter's name.
    pub name: String,
    /// Its unit.
    pub unit: &'static str,
    /// Its value in the first explanation.
    pub value: f64,
    /// A 95 % interval that spans those of the plausible explanations, stated input uncertainties included.
    pub interval: [f64; 2],
    /// Whether it is an h that an explanation lets vary. It is then the run's mean: the heat convected over ∫A ΔT dt.
    pub is_run_mean: bool,
    /// Whether it says something that the stated model's own result does not.
    pub differs: bool,
}

/// Every model that was tried on a fit's readings, and what follows from them. It prints that in a few sentences.
#[derive(Debug, Clone)]
pub struct Explanations {
    /// Holds the stated model.
    tried: Vec<Explanation>,
    /// Where that stands.
    stated: usize,
    across: Vec<AcrossModels>,
}

impl Explanations {
    /// What they say together.
    pub fn verdict(&self) -> Verdict {
        if self.stated().standing == Standing::Plausible {
            Verdict::Suffices
        } else if self.plausible().next().is_some() {
            Verdict::Explained
        } else {
            Verdict::Unexplained
        }
    }

    /// Each model, the stated one included. The plausible ones come first, the simplest of them first. The others follow
    /// from the best fit to the worst.
    pub fn tried(&self) -> &[Explanation] {
        &self.tried
    }

    /// The plausible ones.
    pub fn plausible(&self) -> impl Iterator<Item = &Explanation> {
        self.tried.iter().filter(|explanation| explanation.standing == Standing::Plausible)
    }

    /// The stated model's entry.
    pub fn stated(&self) -> &Explanation {
        &self.tried[self.stated]
    }

    /// Each of the stated model's free parameters across the plausible models; none if no model is plausible.
    pub fn across(&self) -> &[AcrossModels] {
        &self.across
    }
}
