//! Things worth knowing about a result before trusting it.

use std::fmt;

/// The kinds of [`Finding`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum FindingCode {
    /// The data cannot fix a free parameter.
    NotDetermined,
    /// A parameter ended on a physical limit.
    AtBound,
    /// The body is not lumped: h V/(A k) is above 0.1.
    Biot,
    /// The heater's power and the predicted loss disagree by more than the correlation's scatter explains.
    EnergyImbalance,
    /// At zero power the readings do not reach the stated fluid temperature.
    TemperatureOffset,
    /// Mass and dimensions contradict the stated density or material.
    DensityMismatch,
    /// The correlation that the result rests on was used outside its stated range.
    OutOfRange,
    /// Neither buoyancy nor forced flow can be neglected.
    MixedConvection,
    /// The record starts before the decay does.
    LeadIn,
    /// The residuals have structure that noise and drift do not explain, large enough to matter.
    ModelMisfit,
    /// Single readings stand far from the rest.
    Outlier,
    /// Rows inside the data could not be used.
    RowsSkipped,
    /// h is over twice or under half of what the fluid and the flow can explain.
    Implausible,
    /// Rows that are reduced as repeats of a steady state have a trend.
    NotSteady,
    /// A sensor's readings are stuck.
    DeadSensor,
}

impl FindingCode {
    /// The code as reports and JSON spell it.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::NotDetermined => "not-determined",
            Self::AtBound => "at-bound",
            Self::Biot => "biot",
            Self::EnergyImbalance => "energy-imbalance",
            Self::TemperatureOffset => "temperature-offset",
            Self::DensityMismatch => "density-mismatch",
            Self::OutOfRange => "out-of-range",
            Self::MixedConvection => "mixed-convection",
            Self::LeadIn => "lead-in",
            Self::ModelMisfit => "model-misfit",
            Self::Outlier => "outlier",
            Self::RowsSkipped => "rows-skipped",
            Self::Implausible => "implausible",
            Self::NotSteady => "not-steady",
            Self::DeadSensor => "dead-sensor",
        }
    }

    /// Its place when findings are listed gravest first. A fault that spoils all the readings leads, since other
    /// findings follow from it.
    #[doc(hidden)]
    pub fn rank(self) -> u8 {
        match self {
            Self::DeadSensor => 0,
            Self::Implausible => 1,
            Self::NotSteady => 2,
            Self::NotDetermined => 3,
            Self::AtBound => 4,
            Self::Biot => 5,
            Self::EnergyImbalance => 6,
            Self::TemperatureOffset => 7,
            Self::DensityMismatch => 8,
            Self::OutOfRange => 9,
            Self::MixedConvection => 10,
            Self::LeadIn => 11,
            Self::ModelMisfit => 12,
            Self::Outlier => 13,
            Self::RowsSkipped => 14,
        }
    }
}

impl fmt::Display for FindingCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// One thing that the data or the result shows, with what to do about it.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Finding {
    /// What kind of thing it is.
    pub code: FindingCode,
    /// What was seen, in numbers, and the next step.
    pub message: String,
    /// The main figure in SI, where there is one: the Biot number, the offset or the misfit in K, the time at
    /// which the decay starts, the implied density, Gr/Re², the unexplained power, the emissivity
    /// that another convection law gives, the ratio of h to the textbook's, the trend in K, or the stuck reading.
    pub value: Option<f64>,
    /// The names of the parameters concerned.
    pub parameters: Vec<String>,
    /// The lines of the readings concerned or, where lines are not known, their numbers from 1.
    pub lines: Vec<usize>,
}

impl Finding {
    /// A finding with a message alone.
    pub fn new(code: FindingCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), value: None, parameters: Vec::new(), lines: Vec::new() }
    }

    /// Sets the main figure.
    #[must_use]
    pub fn with_value(self, value: f64) -> Self {
        Self { value: Some(value), ..self }
    }

    /// Names the parameters concerned.
    #[must_use]
    pub fn with_parameters(self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { parameters: names.into_iter().map(|name| name.to_string()).collect(), ..self }
    }

    /// Names the lines concerned.
    #[must_use]
    pub fn with_lines(self, lines: Vec<usize>) -> Self {
        Self { lines, ..self }
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.code, self.message)
    }
}
