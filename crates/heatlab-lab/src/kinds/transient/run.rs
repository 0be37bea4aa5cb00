//! The result of a lumped body in time.

use std::sync::Arc;

use heatlab::prelude::*;
use heatlab::units::Quantity as _;
use heatlab::{ParameterRole, ThermalModel};

use crate::case::Exposure;
use crate::experiment::{Fitted, Subject};
use crate::results::{CaseResult, LogSlopeResult, Quantity};

/// A heated run whose first temperature difference is under this share of its greatest starts cold.
const COLD_START: f64 = 0.1;

/// A lumped body and its readings.
#[derive(Debug)]
pub(crate) struct TransientRun {
    pub(crate) model: Arc<Cooling>,
    pub(crate) exposure: Exposure,
}

impl Subject for TransientRun {
    fn model(&self) -> Arc<dyn ThermalModel> {
        self.model.clone()
    }

    fn exposure(&self) -> Option<&Exposure> {
        Some(&self.exposure)
    }

    fn complete(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        fitted.note_radiation(result);
        let values = fitted.inputs().values();
        let (conditions, h) = self.compared_state(&values, result)?;
        self.exposure.compare(fitted, &conditions, h, result);
        result.area = Some(Quantity::of(&self.exposure.area(fitted.inputs())?));
        if let Some(conductivity) = self.exposure.solid.conductivity
            && fitted.determines_role(ParameterRole::ConvectionFactor)
        {
            result.biot = self.exposure.geometry().biot(h, conductivity).ok().filter(|&biot| biot > 0.0);
        }

        let [convected, radiated] = self.heat_lost(&values)?;
        let [knows_convected, knows_radiated] = fitted.determines(|values| self.heat_lost(values));
        result.heat_convected = Some(Quantity::exact(Energy::from_si(convected)).known_if(knows_convected));
        result.heat_radiated = Some(Quantity::exact(Energy::from_si(radiated)).known_if(knows_radiated));

        // The hand method takes the fluid's temperature and the radiation from the fit.
        let knows_fluid = fitted.determines_role(ParameterRole::FluidTemperature);
        result.log_slope = self.model.log_slope(&values).ok().map(|line| LogSlopeResult {
            time_constant: Quantity::exact(line.time_constant).known_if(knows_fluid),
            h: Quantity::exact(line.h).known_if(knows_fluid && knows_radiated),
        });
        Ok(())
    }

    fn truth(&self, _: &Inputs) -> heatlab::Result<Vec<(String, Quantity)>> {
        Ok(Vec::new())
    }
}

impl TransientRun {
    /// The heat convected and the heat radiated over the whole run, in joules.
    fn heat_lost(&self, values: &[f64]) -> heatlab::Result<[f64; 2]> {
        let (_, last) = self.model.states(values, &[self.model.readings().end()])?[0];
        Ok([last.convected.value, last.radiated.value])
    }

    /// The state at which the worked steps are shown, and the model's h there: the first reading's, as a rule.
    fn compared_state(
        &self,
        values: &[f64],
        result: &mut CaseResult,
    ) -> heatlab::Result<(Conditions, HeatTransferCoefficient)> {
        let readings = self.model.readings();
        let state_at = |time| -> heatlab::Result<_> {
            let (conditions, state) = self.model.states(values, &[time])?[0];
            Ok((conditions, state.coefficient.h))
        };
        let first = state_at(readings.start())?;
        if self.model.transient().heater().is_none() {
            return Ok(first);
        }
        // A heated run may start at the fluid's temperature, where free convection has no h to compare.
        let highest = readings.times().zip(readings.values()).max_by(|a, b| a.1.value.total_cmp(&b.1.value));
        let hottest = state_at(highest.map_or(readings.start(), |(time, _)| time))?;
        if first.0.difference().abs() >= COLD_START * hottest.0.difference().abs() {
            return Ok(first);
        }
        let note =
            "The run starts at the fluid's temperature, so the correlations are compared at its hottest.";
        result.notes.push(note.to_owned());
        Ok(hottest)
    }
}
