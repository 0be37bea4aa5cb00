//! The findings alone, for each of heatlab's first models. They are those of [`Diagnosis::analyse`].

use heatlab_core::units::*;
use heatlab_core::{Coefficient, Finding, Geometry, Inputs, Model, Result, Surface, ThermalModel};
use heatlab_estimate::Estimate;
use heatlab_steady::{FinArray, FinModel, SteadyModel};
use heatlab_transient::{Cooling, Exponential};

use super::examination::{self, Wanted};
use super::{Diagnosis, imbalance, shared};

impl Diagnosis {
    fn findings(&self, model: &dyn ThermalModel, estimate: &Estimate) -> Result<Vec<Finding>> {
        Ok(examination::of_fit(self, model, estimate, Wanted::Findings)?.findings)
    }

    /// The findings that need no physics: `not-determined`, `at-bound`, `outlier` and `model-misfit`. This suits any
    /// model of temperatures.
    ///
    /// # Errors
    /// If the estimate is not of this model.
    pub fn fit(&self, model: &dyn Model, estimate: &Estimate) -> Result<Vec<Finding>> {
        self.findings(&model, estimate)
    }

    /// The findings for an exponential: those of [`Diagnosis::fit`], and `lead-in`.
    ///
    /// # Errors
    /// If the estimate is not of this model.
    pub fn exponential(&self, model: &Exponential, estimate: &Estimate) -> Result<Vec<Finding>> {
        self.findings(model, estimate)
    }

    /// The findings for a lumped body in time.
    ///
    /// # Errors
    /// If the estimate is not of this model.
    pub fn cooling(&self, model: &Cooling, estimate: &Estimate) -> Result<Vec<Finding>> {
        self.findings(model, estimate)
    }

    /// The findings for steady rows that were reduced with these inputs, and not fitted.
    ///
    /// # Errors
    /// If the inputs are not this model's.
    pub fn steady_rows(&self, model: &SteadyModel, inputs: &Inputs) -> Result<Vec<Finding>> {
        examination::of_rows(self, model, inputs)
    }

    /// The findings for a fit across steady rows.
    ///
    /// # Errors
    /// If the estimate is not of this model.
    pub fn steady(&self, model: &SteadyModel, estimate: &Estimate) -> Result<Vec<Finding>> {
        self.findings(model, estimate)
    }

    /// The findings for a fin's profile. `geometry` is the fin as the flow sees it, and `velocity` the flow's speed.
    ///
    /// # Errors
    /// If the estimate is not of this model, or the speed is negative.
    pub fn fin(
        &self,
        model: &FinModel,
        estimate: &Estimate,
        geometry: &dyn Geometry,
        velocity: Velocity,
    ) -> Result<Vec<Finding>> {
        let ambient = model.ambient().with_velocity(velocity)?;
        let surface = Surface::new(geometry.to_shared()).with_emissivity(model.surface().emissivity())?;
        self.findings(&model.clone().with_surface(surface).with_ambient(ambient)?, estimate)
    }

    /// `energy-imbalance`, if an array of fins like the fitted one should shed more or less than its heater gives.
    /// `predicted` is what a correlation gives for one fin.
    ///
    /// # Errors
    /// If the estimate is not of a fin.
    pub fn fin_array(
        &self,
        array: &FinArray,
        estimate: &Estimate,
        predicted: Coefficient,
        power: Power,
    ) -> Result<Option<Finding>> {
        imbalance::of_array(array, estimate, predicted, power)
    }

    /// `model-misfit`, if one case of a joint fit by itself wants another value for a `shared` parameter. `estimate`
    /// is that case's part of the joint one.
    pub fn shared(&self, model: &dyn Model, estimate: &Estimate, shared: &[&str]) -> Option<Finding> {
        shared::disagreement(model, estimate, shared)
    }
}
