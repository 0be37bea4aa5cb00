//! What the checks on a fit need to know of a conducting body.

use std::sync::Arc;

use heatlab_core::keys::TIME_CONSTANT;
use heatlab_core::rivals::{self, BodyInTime};
use heatlab_core::units::*;
use heatlab_core::{Circumstances, Convection, Parameter, Result, Rival, SurfaceRun, ThermalModel};

use super::PlungeModel;
use super::course::Wanted;
use crate::keys::*;
use crate::states::{mean_h, mean_radiation_h, state, state_times};

impl ThermalModel for PlungeModel {
    fn surfaces(&self, values: &[f64]) -> Result<Vec<SurfaceRun>> {
        let course = self.course(values)?;
        let times = state_times(course.start.max(self.record.start()), self.record.end());
        let surface_temperatures = course.curves(Wanted::Means, &times)?.swap_remove(1);
        let mut states = Vec::new();
        for (&time, surface) in times.iter().zip(surface_temperatures) {
            states.push(state(&course.losses, surface, course.fluid_temperature(seconds(time)).value)?);
        }
        let exchange = &self.plunge.exchange;
        let mut run = SurfaceRun::new(exchange.surface(&self.plunge.exchange_values(values))?, states);
        run.mean_h = mean_h(&run.states, true);
        run.mean_radiation_h = mean_radiation_h(&run.states, &course.losses);
        run.lumped_depth = None;
        run.conductivity = Some(watts_per_m_k(course.conductivity));
        run.mass = Some(kilograms(course.mass));
        Ok(vec![run])
    }

    fn with_law(&self, law: Arc<dyn Convection>) -> Option<Box<dyn ThermalModel>> {
        Some(Box::new(self.with_other_law(law).ok()?))
    }

    fn rivals(&self, values: &[f64], circumstances: &Circumstances) -> Vec<Rival> {
        rivals::of_body(self, values, circumstances)
    }

    /// The diffusivity, both Biot numbers, the last Fourier number, and the slowest time constant.
    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        let course = self.course(values)?;
        let numbers = course.numbers()?;
        let derived = [
            Parameter::new(DIFFUSIVITY, numbers.diffusivity),
            Parameter::new(BIOT_CENTRE_TO_SURFACE, numbers.biot),
            Parameter::new(BIOT_VOLUME_OVER_AREA, numbers.lumped_biot),
            Parameter::new(FOURIER_AT_END, numbers.fourier(seconds(self.record.end() - course.start))),
            Parameter::new(TIME_CONSTANT, numbers.time_constant),
        ];
        Ok(derived.into_iter().map(|parameter| parameter.within(0.0, f64::INFINITY)).collect())
    }
}
