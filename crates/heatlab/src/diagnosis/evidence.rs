//! What every check reads.

use heatlab_core::keys::EXPONENT;
use heatlab_core::{Inputs, Parameter, ParameterRole, Result, SurfaceRun, SurfaceState, ThermalModel};
use heatlab_estimate::Estimate;

use super::Diagnosis;
use super::thresholds::LEAST_TELLING_DIFFERENCE;

/// A model at the values that a fit or its user gave it, and what is known of the experiment besides.
pub(super) struct Evidence<'a> {
    pub(super) diagnosis: &'a Diagnosis,
    pub(super) model: &'a dyn ThermalModel,
    pub(super) inputs: &'a Inputs,
    /// `None` for steady rows that are reduced one by one.
    pub(super) estimate: Option<&'a Estimate>,
    pub(super) surfaces: Vec<SurfaceRun>,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(
        diagnosis: &'a Diagnosis,
        model: &'a dyn ThermalModel,
        inputs: &'a Inputs,
        estimate: Option<&'a Estimate>,
    ) -> Result<Self> {
        let surfaces = model.surfaces(&inputs.values())?;
        Ok(Self { diagnosis, model, inputs, estimate, surfaces })
    }

    pub(super) fn is_free(&self, name: &str) -> bool {
        let free = self.estimate.map_or(&[][..], Estimate::parameters);
        free.iter().any(|fitted| fitted.name == name)
    }

    /// The first free parameter that has this role.
    pub(super) fn free_in_role(&self, role: ParameterRole) -> Option<&'a Parameter> {
        self.model
            .parameters()
            .iter()
            .find(|parameter| parameter.role == role && self.is_free(&parameter.name))
    }

    /// Whether the fluid is at rest throughout, at a surface that there is.
    pub(super) fn is_still(&self) -> bool {
        let is_still = |state: &SurfaceState| state.conditions.velocity().value == 0.0;
        self.surfaces.first().is_some_and(|run| run.states.iter().all(is_still))
    }

    /// Whether the first surface has one h at all temperatures.
    pub(super) fn has_constant_h(&self) -> bool {
        self.surfaces.first().is_some_and(|run| run.surface.convection().constant().is_some())
    }

    /// Whether the model's law is a power of ΔT already.
    pub(super) fn has_power_law(&self) -> bool {
        self.model.parameters().iter().any(|parameter| parameter.is(&EXPONENT))
    }

    /// The least and the greatest reading.
    pub(super) fn reading_range(&self) -> (f64, f64) {
        range(self.model.observations())
    }

    /// The states in which a surface is far enough from the fluid for its h to matter. Each steady row counts.
    pub(super) fn telling_states(&self, run: &SurfaceRun) -> Vec<SurfaceState> {
        if self.model.times().is_none() {
            return run.states.clone();
        }
        let difference = |state: &SurfaceState| state.conditions.difference().value.abs();
        let least = LEAST_TELLING_DIFFERENCE * run.states.iter().map(difference).fold(0.0, f64::max);
        run.states.iter().copied().filter(|state| difference(state) >= least).collect()
    }
}

/// The least and the greatest of some values.
pub(super) fn range(values: &[f64]) -> (f64, f64) {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let greatest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    (least, greatest)
}
