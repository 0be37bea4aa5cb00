//! Measurements beside what the correlations predict.

use std::collections::BTreeMap;

use heatlab::{Correlation, Working};
use serde::{Deserialize, Serialize};

use super::{CaseResult, FittedParameter, Quantity};

/// The id under which a blend of free and forced convection is compared.
pub(crate) const BLEND: &str = "mixed";

/// Where the predicted h comes from: the law that the case names, or else the blend, or else the recommended one.
pub(crate) fn predicting<'a>(
    case: &CaseResult,
    mut all: impl Iterator<Item = (&'a String, &'a Comparison)> + Clone,
) -> Option<(&'a String, &'a Comparison)> {
    let with_id = |wanted: &str| all.clone().find(|(id, _)| *id == wanted);
    let named = case.law.as_deref().and_then(with_id).or_else(|| with_id(BLEND));
    named.or_else(|| all.clone().find(|(_, c)| c.recommended)).or_else(|| all.next())
}

/// What one correlation predicts for a transient or a fin.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Its h.
    pub h: Quantity,
    /// Whether it is within its stated range.
    pub in_range: bool,
    /// (measured − predicted)/predicted; `None` where it predicts zero.
    pub difference: Option<f64>,
    /// The factor on the correlation that best fits the same readings, with the case's other free parameters refitted.
    /// `None` where the case measures no h, and in a row.
    #[serde(default)]
    pub scale: Option<FittedParameter>,
    /// Whether that factor's interval reaches to within the correlation's scatter of 1. `None` where it is not determined.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub within_scatter: Option<bool>,
    /// Where the measured h includes radiation, the most that radiation could add to the factor.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub radiation: Option<f64>,
    /// Whether it is the best single correlation. Where there is also a blend, `mixed`, take that.
    pub recommended: bool,
    /// How its h comes about; `None` for a blend of two.
    pub steps: Option<Steps>,
}

/// One row of a steady case.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Row {
    /// Its line in the data file.
    pub line: usize,
    /// The surface's temperature.
    pub temperature: Quantity,
    /// The fluid's temperature.
    pub fluid_temperature: Quantity,
    /// The fluid's speed.
    pub velocity: Quantity,
    /// The heater's power.
    pub power: Quantity,
    /// The convection coefficient, after radiation.
    pub h_measured: Quantity,
    /// The radiative coefficient.
    pub h_radiation: Quantity,
    /// The heat convected: what reaches the body, less what is radiated.
    pub q_convection: Quantity,
    /// The heat radiated.
    pub q_radiation: Quantity,
    /// Each correlation that applies, by id.
    pub correlations: BTreeMap<String, RowComparison>,
}

impl Row {
    /// Each correlation that applies, by id, without its heats.
    pub(crate) fn comparisons(&self) -> impl Iterator<Item = (&String, &Comparison)> + Clone {
        self.correlations.iter().map(|(id, found)| (id, &found.comparison))
    }
}

/// What one correlation predicts for a steady row.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RowComparison {
    /// Its h, range, difference and steps.
    #[serde(flatten)]
    pub comparison: Comparison,
    /// The heat that it would convect.
    pub q_convection: Quantity,
    /// That and the radiated heat.
    pub q_total: Quantity,
    /// (power that reaches the body − `q_total`)/the heater's power.
    pub closure_error: Quantity,
}

/// The worked steps from a body's temperatures to a correlation's h, in SI.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Steps {
    /// The correlation's equation.
    pub equation: String,
    /// Its source.
    pub source: String,
    /// Which temperature it takes properties at, in words.
    pub properties_at: String,
    /// That temperature.
    pub property_temperature: f64,
    /// ν there.
    pub kinematic_viscosity: f64,
    /// k there.
    pub conductivity: f64,
    /// Pr there.
    pub prandtl: f64,
    /// β there.
    pub expansion: f64,
    /// Which length it is based on, in words.
    pub length_name: String,
    /// That length.
    pub length: f64,
    /// Re, in a forced flow.
    pub reynolds: Option<f64>,
    /// Gr, in free convection.
    pub grashof: Option<f64>,
    /// Ra, in free convection.
    pub rayleigh: Option<f64>,
    /// Gr/Re², in a forced flow.
    pub richardson: Option<f64>,
    /// Nu.
    pub nusselt: f64,
    /// The correlation's stated scatter, as a fraction.
    pub scatter: Option<f64>,
    /// Each limit of its range that is broken, in words.
    pub broken_limits: Vec<String>,
}

impl Steps {
    pub(crate) fn of(working: &Working) -> Self {
        let (correlation, properties) = (&working.correlation, &working.properties);
        Self {
            equation: correlation.equation().to_owned(),
            source: correlation.source().to_owned(),
            properties_at: correlation.property_temperature().to_string(),
            property_temperature: working.property_temperature.value,
            kinematic_viscosity: properties.kinematic_viscosity.value,
            conductivity: properties.conductivity.value,
            prandtl: working.prandtl.value(),
            expansion: properties.expansion.value,
            length_name: correlation.length_name().to_owned(),
            length: working.length.value,
            reynolds: working.reynolds.map(|re| re.value()),
            grashof: working.grashof.map(|gr| gr.value()),
            rayleigh: working.rayleigh.map(|ra| ra.value()),
            richardson: working.richardson,
            nusselt: working.nusselt.value(),
            scatter: correlation.scatter(),
            broken_limits: working.broken_limits.iter().map(ToString::to_string).collect(),
        }
    }
}
