//! A fin whose h is not fitted, but taken from a correlation at its base.

use std::sync::Arc;

use heatlab::prelude::*;
use heatlab::{Circumstances, Rival, SurfaceRun, ThermalModel};

/// A [`FinModel`] that tells the checks which law its h came from, so that they can hold that law to its range.
#[derive(Debug)]
pub(super) struct GivenH {
    pub(super) model: Arc<FinModel>,
    pub(super) law: Arc<dyn Convection>,
}

impl Model for GivenH {
    fn parameters(&self) -> &[Parameter] {
        self.model.parameters()
    }

    fn observations(&self) -> &[f64] {
        self.model.observations()
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        self.model.predict(values)
    }

    fn start(&self, values: &mut [f64], free: &[usize]) {
        self.model.start(values, free);
    }

    fn accuracy(&self) -> f64 {
        self.model.accuracy()
    }

    fn sampling(&self) -> Sampling<'_> {
        self.model.sampling()
    }
}

impl ThermalModel for GivenH {
    fn surfaces(&self, values: &[f64]) -> Result<Vec<SurfaceRun>> {
        let mut runs = self.model.surfaces(values)?;
        for run in &mut runs {
            run.surface = run.surface.clone().with_convection(self.law.clone());
            // The law was asked only at the base, which is the first state.
            run.states.truncate(1);
            for state in &mut run.states {
                state.coefficient.in_range =
                    self.law.coefficient(run.surface.geometry(), &state.conditions)?.in_range;
            }
        }
        Ok(runs)
    }

    fn rivals(&self, values: &[f64], circumstances: &Circumstances) -> Vec<Rival> {
        self.model.rivals(values, circumstances)
    }

    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        self.model.derived(values)
    }
}
