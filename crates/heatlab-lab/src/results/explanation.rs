//! The other models that were fitted to the same readings.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{FittedParameter, Quantity};

/// One model that was tried.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ExplanationResult {
    /// What it adds to the stated model, such as `h-growth`. Empty for that model itself.
    pub effects: Vec<String>,
    /// Those effects with their fitted sizes, as a phrase.
    pub description: String,
    /// Whether it fits the readings, and has no effect that it could do without.
    pub plausible: bool,
    /// Whether it fits, and is not plausible only because a simpler model inside it fits too.
    pub set_aside: bool,
    /// Its root-mean-square residual.
    pub rms_residual: Quantity,
    /// Its free parameters. Only a plausible model's have an uncertainty and an interval.
    pub parameters: BTreeMap<String, FittedParameter>,
    /// The tables and keys to set in the case file for a plausible model to become the stated one. Empty for any other,
    /// and where a case file cannot state its effects.
    pub case_lines: Vec<String>,
}

/// A parameter of the stated model, allowing for every plausible explanation. Values are in its unit.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AcrossModels {
    /// Its value in the first explanation.
    pub value: f64,
    /// A 95 % interval that spans those of the plausible explanations; `None` for an end that nothing limits.
    pub interval: [Option<f64>; 2],
    /// Whether it is an h that an explanation lets vary. It is then the run's mean: the heat convected over ∫A ΔT dt.
    pub run_mean: bool,
    /// Whether it says something that the stated model's own result does not.
    pub differs: bool,
}
