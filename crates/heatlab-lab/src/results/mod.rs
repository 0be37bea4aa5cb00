//! Results as data. Each field is a key of the JSON, and values are in SI.

mod class;
mod comparison;
mod conduction;
mod explanation;
mod network;
mod quantity;

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

pub use class::ClassSummary;
pub(crate) use comparison::{BLEND, predicting};
pub use comparison::{Comparison, Row, RowComparison, Steps};
pub use conduction::{ConductionResult, FirstTerm, LayerByHand, LayerResult, TabulatedConductivity};
pub use explanation::{AcrossModels, ExplanationResult};
use heatlab::Finding;
pub use network::{LinkResult, NetworkResult, NetworkSolution};
pub use quantity::{FittedParameter, Quantity};
pub(crate) use quantity::{SCATTER, budget_key, finite};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::input;

/// The version of the JSON's layout. Keys are added without changing it.
pub(crate) const FORMAT: u32 = 1;

/// The results of one or more cases.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    /// The version of this layout.
    pub format: u32,
    /// Each case, in the order given.
    pub cases: Vec<Outcome>,
    /// The parameters that the cases were made to share.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shared: Vec<String>,
    /// What runs of one rig at one speed say together.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub repeats: Vec<Repeats>,
    /// What runs of one rig at several speeds say together.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub speed_laws: Vec<SpeedLawResult>,
    /// What the files of a [`Class`](crate::Class) say together.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub summary: Option<ClassSummary>,
}

/// What became of one case.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Outcome {
    /// It was reduced.
    Reduced(Box<CaseResult>),
    /// It was not. It keeps its place, so that the others keep theirs.
    #[non_exhaustive]
    Failed {
        /// The message.
        error: String,
    },
}

impl Results {
    /// The cases that were reduced, each with its place among them all.
    pub fn reduced(&self) -> impl Iterator<Item = (usize, &CaseResult)> {
        self.cases.iter().enumerate().filter_map(|(i, outcome)| match outcome {
            Outcome::Reduced(case) => Some((i, &**case)),
            Outcome::Failed { .. } => None,
        })
    }

    /// The results as JSON.
    pub fn to_json(&self) -> String {
        to_json(self)
    }

    /// Reads results that were stored as JSON. They have every figure, but not the readings, so no plots.
    ///
    /// # Errors
    /// If the text is not such JSON, or is of a later format.
    pub fn from_json(text: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            format: u32,
        }
        let refusal = |why: &dyn std::fmt::Display| {
            input(format_args!("this is not a heatlab result: {why}; give what `heatlab run --json` wrote"))
        };
        let Version { format } = serde_json::from_str(text).map_err(|error| refusal(&error))?;
        if format != FORMAT {
            return Err(input(format_args!(
                "this result is of format {format}, and this heatlab reads {FORMAT}; use a newer one"
            )));
        }
        let results: Self = serde_json::from_str(text).map_err(|error| refusal(&error))?;
        let places =
            results.repeats.iter().map(|r| &r.cases).chain(results.speed_laws.iter().map(|l| &l.cases));
        if !results.reduced().all(|(_, case)| case.is_whole())
            || places.flatten().any(|&i| i >= results.cases.len())
        {
            return Err(refusal(&"it names a parameter or a case that it does not hold"));
        }
        Ok(results)
    }
}

impl CaseResult {
    /// Adds a note that belongs right under the result.
    pub(crate) fn add_caveat(&mut self, caveat: &str) {
        self.notes.push(caveat.to_owned());
        self.caveats.push(caveat.to_owned());
    }

    /// The notes that are not caveats.
    pub(crate) fn other_notes(&self) -> impl Iterator<Item = &String> {
        self.notes.iter().filter(|note| !self.caveats.contains(note))
    }

    fn is_whole(&self) -> bool {
        self.free.iter().all(|name| self.parameters.contains_key(name))
            && self.runs.iter().all(Self::is_whole)
    }
}

/// Results that were stored without `h_is_measured` were all shown as if it were true.
fn as_in_earlier_results() -> bool {
    true
}

pub(crate) fn to_json(value: &impl Serialize) -> String {
    // Only a map with keys that are not strings can fail, and there is none.
    serde_json::to_string_pretty(value).unwrap_or_default() + "\n"
}

/// The result of one case. What does not apply to its kind is `None` or empty.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CaseResult {
    /// The case's [kind](crate::Kind::name), `exponential` for a file fitted without a case, or `custom` for a model
    /// that was built in code.
    pub kind: String,
    /// The case's title, or else its file's name.
    pub title: String,
    /// The case file.
    pub file: Option<String>,
    /// How the data file was read.
    pub data: DataRecord,
    /// The convection law.
    pub law: Option<String>,
    /// The fit method, where there was a fit.
    pub method: Option<String>,
    /// How many rows were used.
    pub observations: usize,
    /// The names of the free parameters, in the order given.
    pub free: Vec<String>,
    /// What was found for each.
    pub parameters: BTreeMap<String, FittedParameter>,
    /// The root-mean-square residual, where there was a fit.
    pub rms_residual: Option<Quantity>,
    /// Whether radiation was left out, so that h stands for both it and convection.
    pub combined: bool,
    /// What the data show, gravest first.
    pub findings: Vec<Finding>,
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// Those of the notes that change what the result means, and belong right under it.
    #[serde(default)]
    pub caveats: Vec<String>,
    /// What the model derives from its parameters, by name, each with its own interval.
    #[serde(default)]
    pub derived: BTreeMap<String, FittedParameter>,
    /// Each model that was tried, the stated one included. The plausible ones come first, the simplest of them first.
    #[serde(default)]
    pub explanations: Vec<ExplanationResult>,
    /// What those models say together, in one to three sentences.
    #[serde(default)]
    pub explanation: Vec<String>,
    /// Whether the readings gave h. If not, it was stated or came from a correlation, and no h here is a measurement.
    #[serde(default = "as_in_earlier_results")]
    pub h_is_measured: bool,
    /// The stated inputs.
    pub inputs: BTreeMap<String, Quantity>,
    /// The sampler's convergence check, for the Bayesian method.
    pub convergence: Option<Convergence>,
    /// The standard deviation among temperature columns that were averaged.
    pub sensor_spread: Option<Quantity>,
    /// The fluid's speed, unless each row has its own.
    pub velocity: Option<Quantity>,
    /// The surface temperature at which the correlations are compared.
    pub compared_at: Option<Quantity>,
    /// The model's h at that temperature.
    pub h_compared: Option<Quantity>,
    /// Each correlation that applies, by id.
    pub correlations: BTreeMap<String, Comparison>,
    /// The Biot number at that h, where the conductivity is known and h is determined.
    pub biot: Option<f64>,
    /// What the hand method gives.
    pub log_slope: Option<LogSlopeResult>,
    /// The heat convected between the first reading and the last.
    pub heat_convected: Option<Quantity>,
    /// The heat radiated in that time.
    pub heat_radiated: Option<Quantity>,
    /// The exposed area.
    pub area: Option<Quantity>,
    /// A steady case's rows.
    pub rows: Vec<Row>,
    /// Where radiation overtakes the case's law, at the first row's fluid temperature.
    pub crossover_temperature: Option<Quantity>,
    /// A fin's efficiency.
    pub efficiency: Option<Quantity>,
    /// A fin's effectiveness.
    pub effectiveness: Option<Quantity>,
    /// The heat that one fin sheds.
    pub heat_rate: Option<Quantity>,
    /// The overall efficiency of an array of fins and their base.
    pub array_efficiency: Option<Quantity>,
    /// The heat that the array sheds.
    pub array_heat_rate: Option<Quantity>,
    /// The power of the heater under a fin's base.
    pub power: Option<Quantity>,
    /// A fin's fits at each speed or power, where there are several. The fields above are then the first's.
    pub runs: Vec<CaseResult>,
    /// Nu = C Reᵐ through this case's rows or runs, where they are at several speeds.
    pub speed_law: Option<SpeedLawResult>,
    /// A network's links, and any other solutions of its fit.
    pub network: Option<NetworkResult>,
    /// The hand methods and the resistances of a conducting body, or of layers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub conduction: Option<ConductionResult>,
    /// The model and the fit that it was made from, which plots need. Results know nothing of their type.
    #[serde(skip)]
    pub(crate) origin: Option<Arc<dyn Any + Send + Sync>>,
}

/// How a data file was read.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DataRecord {
    /// The file.
    pub file: String,
    /// Its layout, the columns taken and what was assumed, in words.
    pub description: String,
    /// What was assumed.
    pub assumptions: Vec<String>,
    /// The unit that its temperatures are in, which reports use.
    pub temperature_unit: String,
    /// The unit that its times are in.
    pub time_unit: String,
    /// With `from = "auto"`, the time of the first reading used. JSON otherwise leaves it out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Quantity>,
}

/// A sampler's convergence check.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Convergence {
    /// Whether R̂ is under 1.05 with at least 100 effective draws.
    pub converged: bool,
    /// R̂ for the worst parameter.
    #[serde(deserialize_with = "quantity::null_as_infinite")]
    pub r_hat: f64,
    /// The effective number of draws for the worst parameter.
    pub effective_draws: f64,
}

/// A straight line through ln |T − T∞| against time.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LogSlopeResult {
    /// Minus one over its slope.
    pub time_constant: Quantity,
    /// m c/(A τ), less radiation at the mean temperature.
    pub h: Quantity,
}

/// One parameter across repeat runs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Repeats {
    /// The runs' places among the cases, from 0.
    pub cases: Vec<usize>,
    /// The parameter's name.
    pub parameter: String,
    /// Its mean. The uncertainty combines the standard error with the inputs' errors, taken as common to the runs.
    pub mean: Quantity,
    /// The mean's 95 % interval.
    pub interval: [f64; 2],
    /// The standard deviation between runs.
    pub scatter: Quantity,
}

/// Nu = C Reᵐ through runs at several speeds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SpeedLawResult {
    /// The runs' places among the cases, from 0; empty within one case.
    pub cases: Vec<usize>,
    /// The factor, which includes the Prandtl number's part.
    pub c: FittedParameter,
    /// The exponent.
    pub m: FittedParameter,
    /// The correlation that it is set beside.
    pub textbook: String,
    /// C of the same line through that correlation at the same Re.
    pub textbook_c: f64,
    /// Its m.
    pub textbook_m: f64,
    /// Each run's Re, measured Nu and the correlation's Nu.
    pub points: Vec<[f64; 3]>,
}
