//! What an experiment's data and result show, beyond the numbers.
//!
//! Each check is written once, against [`ThermalModel`], in a file of its own. `examination.rs` runs them, and
//! `thresholds.rs` holds the numbers that decide them.

mod by_model;
mod consistency;
mod dead_sensor;
mod emissivity;
mod evidence;
mod examination;
mod flow;
mod imbalance;
mod lead_in;
mod misfit;
mod offset;
mod outliers;
mod parameters;
mod plausibility;
mod residuals;
mod shared;
mod solid;
mod steadiness;
mod thresholds;
mod unheated;

use std::sync::Arc;

pub(crate) use examination::gravest_first;
use heatlab_air::Air;
use heatlab_core::numeric::positive;
use heatlab_core::units::*;
use heatlab_core::{Convection, Finding, Fluid, Geometry, Inputs, Result, ThermalModel};
use heatlab_estimate::Estimate;
pub(crate) use thresholds::LEAST_SCATTER;

use crate::Analysis;

/// How many lines a message names.
const LINES_NAMED: usize = 10;

/// What is known of an experiment beyond its model. [`Diagnosis::analyse`] judges a fit in that light.
///
/// On readings from the right model, each kind of [`Finding`] fires in under 5 % of runs, however long the record.
///
/// ```
/// use heatlab::prelude::*;
///
/// let readings = Readings::new([0.0, 200.0, 400.0, 600.0].map(seconds), [80.0, 62.1, 49.5, 40.7].map(celsius))?;
/// let ball = LumpedBody::new(Sphere::new(millimeters(50.0))?, grams(30.0), joules_per_kg_k(1700.0))?;
/// let cooling = Cooling::new(ball, celsius(20.0), readings)?;
/// let estimate = LeastSquares::default().fit(&cooling, (H, INITIAL_TEMPERATURE))?;
///
/// let analysis = Diagnosis::default().with_conductivity(watts_per_m_k(0.15))?.analyse(cooling, estimate)?;
/// assert_eq!(analysis.findings()[0].code, FindingCode::Biot);
/// # Ok::<(), heatlab::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Diagnosis {
    pub(crate) fluid: Arc<dyn Fluid>,
    pub(crate) shared: Vec<String>,
    other_inputs: Option<Inputs>,
    conductivity: Option<Conductivity>,
    density: Option<Density>,
    reference: Option<Arc<dyn Convection>>,
    lines: Vec<usize>,
    /// Each thermometer's name and readings in kelvin.
    sensors: Vec<(String, Vec<f64>)>,
    record_start: Option<Time>,
    record_range: Option<[Temperature; 2]>,
    is_fluid_temperature_stated: bool,
    tries_explanations: bool,
}

/// A diagnosis in air that knows nothing of the body's material.
impl Default for Diagnosis {
    fn default() -> Self {
        Self {
            fluid: Arc::new(Air),
            shared: Vec::new(),
            other_inputs: None,
            conductivity: None,
            density: None,
            reference: None,
            lines: Vec::new(),
            sensors: Vec::new(),
            record_start: None,
            record_range: None,
            is_fluid_temperature_stated: true,
            tries_explanations: true,
        }
    }
}

impl Diagnosis {
    /// Names the fluid, which decides what h can be expected.
    #[must_use]
    pub fn with_fluid(self, fluid: impl Fluid + 'static) -> Self {
        Self { fluid: Arc::new(fluid), ..self }
    }

    /// States the solid's conductivity, for the Biot number, and so that conduction is tried as an explanation.
    ///
    /// # Errors
    /// If it is not above zero.
    pub fn with_conductivity(self, conductivity: Conductivity) -> Result<Self> {
        Ok(Self { conductivity: Some(positive("conductivity", conductivity)?), ..self })
    }

    /// States the solid's density, to check the mass and the dimensions against.
    ///
    /// # Errors
    /// If it is not above zero.
    pub fn with_density(self, density: Density) -> Result<Self> {
        Ok(Self { density: Some(positive("density", density)?), ..self })
    }

    /// Names the law whose predicted loss a heater's power is held against. Without one there is no such check.
    #[must_use]
    pub fn with_reference(self, law: impl Convection + 'static) -> Self {
        Self { reference: Some(Arc::new(law)), ..self }
    }

    /// Gives each reading's line in its file, for findings to name. Otherwise they number the readings from 1.
    #[must_use]
    pub fn with_lines(self, lines: impl IntoIterator<Item = usize>) -> Self {
        Self { lines: lines.into_iter().collect(), ..self }
    }

    /// Gives one thermometer's own readings, row by row. Where the model holds their mean, or does not know their
    /// names, this lets a stuck one be found and named.
    #[must_use]
    pub fn with_sensor(mut self, name: impl Into<String>, readings: &[Temperature]) -> Self {
        self.sensors.push((name.into(), readings.iter().map(|reading| reading.value).collect()));
        self
    }

    /// Says that the model has only a later part of a record, and gives the whole record's first time and its least and
    /// greatest reading. An explanation may then have the run begin before the model's first reading.
    #[must_use]
    pub fn with_whole_record(self, start: Time, range: [Temperature; 2]) -> Self {
        Self { record_start: Some(start), record_range: Some(range), ..self }
    }

    /// Says that the estimate is one case's part of a joint fit that shares these parameters. The case is then checked
    /// against the shared values, and no other models are tried.
    #[must_use]
    pub fn with_shared(self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        Self { shared: names.into_iter().map(|name| name.to_string()).collect(), ..self }
    }

    /// Gives the uncertainties of inputs that the model lacks and [another law](Analysis::scale) or a rival has, such as
    /// the fluid's properties or the solid's conductivity.
    #[must_use]
    pub fn with_other_inputs(self, inputs: Inputs) -> Self {
        Self { other_inputs: Some(inputs), ..self }
    }

    /// Says that the model's fluid temperature is only a start for the fit, so that no offset from it is a finding.
    #[must_use]
    pub fn with_unstated_fluid_temperature(self) -> Self {
        Self { is_fluid_temperature_stated: false, ..self }
    }

    /// Turns the [explanations](Analysis::explanations) off. An emissivity is still checked against an h that grows.
    #[must_use]
    pub fn without_explanations(self) -> Self {
        Self { tries_explanations: false, ..self }
    }

    /// Judges a fit: runs every check that applies, and tries the model's rivals.
    ///
    /// # Errors
    /// If the estimate is not of this model, or the model fails at its values, or its times or sensors do not match its
    /// readings.
    pub fn analyse(&self, model: impl ThermalModel + 'static, mut estimate: Estimate) -> Result<Analysis> {
        consistency::check_model(&model)?;
        let found = examination::of_fit(self, &model, &estimate, examination::Wanted::Everything)?;
        if !found.withdrawn.is_empty() {
            estimate.withdraw(&found.withdrawn, emissivity::CAUSE)?;
        }
        Analysis::assemble(self.clone(), Arc::new(model), estimate, found.findings, found.explanations)
    }

    /// `density-mismatch`, if a body of this shape and mass cannot have the stated density.
    pub fn mass(&self, geometry: &dyn Geometry, mass: Mass) -> Option<Finding> {
        solid::density_mismatch(geometry, mass, self.density?)
    }

    /// `biot` for each surface that is not lumped at these inputs. This needs no readings, so it suits a simulation.
    ///
    /// # Errors
    /// If the model fails at these inputs.
    pub fn biot(&self, model: &dyn ThermalModel, inputs: &Inputs) -> Result<Vec<Finding>> {
        let evidence = evidence::Evidence::new(self, model, inputs, None)?;
        Ok(evidence.surfaces.iter().filter_map(|run| solid::biot(&evidence, run)).collect())
    }

    /// Where a refit finds its inputs: in the estimate, and then among the other inputs.
    pub(crate) fn inputs_after<'a>(&'a self, estimate: &'a Estimate) -> Vec<&'a Inputs> {
        std::iter::once(estimate.inputs()).chain(&self.other_inputs).collect()
    }

    fn line_noun(&self) -> &'static str {
        if self.lines.is_empty() { "reading" } else { "line" }
    }

    /// The lines of these readings, and a phrase that names the first few.
    fn name_lines(&self, readings: impl IntoIterator<Item = usize>) -> (Vec<usize>, String) {
        let line_of = |reading: usize| self.lines.get(reading).copied().unwrap_or(reading + 1);
        let mut lines: Vec<usize> = readings.into_iter().map(line_of).collect();
        lines.sort_unstable();
        lines.dedup();
        let noun = self.line_noun();
        let named: Vec<String> = lines.iter().take(LINES_NAMED).map(ToString::to_string).collect();
        let named = named.join(", ");
        let phrase = match lines.len() {
            1 => format!("{noun} {named}"),
            count if count <= LINES_NAMED => format!("{noun}s {named}"),
            count => format!("{noun}s {named} and {} more", count - LINES_NAMED),
        };
        (lines, phrase)
    }
}
