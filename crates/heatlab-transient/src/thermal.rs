//! What the checks on a fit need to know of a lumped body.

use std::sync::Arc;

use heatlab_core::keys::TIME_CONSTANT;
use heatlab_core::units::*;
use heatlab_core::{Convection, Parameter, Result, Surface, SurfaceRun, SurfaceState, ThermalModel};

use crate::Cooling;

/// How many intervals the states of a run are apart.
const STATE_INTERVALS: u32 = 32;

impl ThermalModel for Cooling {
    fn surfaces(&self, values: &[f64]) -> Result<Vec<SurfaceRun>> {
        let start = self.readings().start();
        let end = self.readings().end();
        // A free decay changes fastest at first.
        let time = |i: u32| start + (end - start) * (f64::from(i) / f64::from(STATE_INTERVALS)).powi(2);
        let times: Vec<Time> = (0..STATE_INTERVALS).map(time).chain([end]).collect();
        let states = self.states(values, &times)?;
        let mut convected = 0.0;
        let mut excess = 0.0;
        for (pair, times) in states.windows(2).zip(times.windows(2)) {
            for (conditions, state) in pair {
                let part = conditions.difference().value.abs() * (times[1] - times[0]).value;
                convected += state.coefficient.h.value * part;
                excess += part;
            }
        }
        let states =
            states.iter().map(|(conditions, state)| SurfaceState::new(*conditions, state.coefficient));
        let mut run = SurfaceRun::new(self.surface_at(values)?, states.collect());
        if excess > 0.0 {
            run.mean_h = Some(watts_per_m2_k(convected / excess));
        }
        let exchange_count = self.transient().exchange.parameters().len();
        run.mass = Some(kilograms(self.resolve(values)?.0.capacity / values[exchange_count + 1]));
        Ok(vec![run])
    }

    fn with_law(&self, law: Arc<dyn Convection>) -> Option<Box<dyn ThermalModel>> {
        Some(Box::new(self.under(law).ok()?))
    }

    fn is_free_decay(&self) -> bool {
        self.transient().heater().is_none()
    }

    /// The time constant m c/((h + h_r) A), at the reading that is furthest from the fluid's temperature.
    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        let (balance, ..) = self.resolve(values)?;
        let readings = self.readings();
        let fluid = self.transient().inputs_at(&balance, readings.start().value).1;
        let is_hot = readings.greatest - fluid >= fluid - readings.least;
        let surface = if is_hot { readings.greatest } else { readings.least };
        let losses = &balance.losses;
        let h = losses.coefficient(surface, fluid)?.h.value + losses.radiation_coefficient(surface, fluid);
        let time_constant = balance.capacity / (h * losses.area);
        Ok(vec![Parameter::new(TIME_CONSTANT, seconds(time_constant)).within(0.0, f64::INFINITY)])
    }
}

impl Cooling {
    /// A copy under another law. Every parameter but the old law's stays as it is.
    pub(crate) fn under(&self, law: Arc<dyn Convection>) -> Result<Self> {
        let body = self.transient().body().clone().with_convection(law);
        let new_law = body.surface().convection().parameters();
        let mut copy =
            Self::from_transient(self.transient().clone().with_body(body)?, self.readings().clone())?;
        for parameter in Arc::make_mut(&mut copy.parameters) {
            let is_of_the_law = new_law.iter().any(|own| own.name == parameter.name);
            if !is_of_the_law {
                *parameter = self.parameters[Parameter::position(&self.parameters, &parameter.name)?].clone();
            }
        }
        Ok(copy)
    }

    fn surface_at(&self, values: &[f64]) -> Result<Surface> {
        let transient = self.transient();
        transient.exchange.surface(&transient.exchange_values(values))
    }
}
