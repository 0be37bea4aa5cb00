//! The result of a lumped body in time.

use std::sync::Arc;

use heatlab::prelude::*;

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
    fn model(&self) -> Arc<dyn Model> {
        self.model.clone()
    }

    fn exposure(&self) -> Option<&Exposure> {
        Some(&self.exposure)
    }

    fn complete(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        fitted.note_radiation(result);
        let values = fitted.inputs().values();
        let (conditions, h) = self.compared_state(&values, result)?;
        self.exposure.compare(&conditions, h, result);
        result.area = Some(Quantity::of(&self.exposure.area(fitted.inputs())?));
        if let Some(conductivity) = self.exposure.solid.conductivity {
            result.biot = self.exposure.geometry().biot(h, conductivity).ok().filter(|&biot| biot > 0.0);
        }

        let (_, last) = self.model.states(&values, &[self.model.readings().end()])?[0];
        result.heat_convected = Some(Quantity::exact(last.convected));
        result.heat_radiated = Some(Quantity::exact(last.radiated));
        result.log_slope = self.model.log_slope(&values).ok().map(|line| LogSlopeResult {
            time_constant: Quantity::exact(line.time_constant),
            h: Quantity::exact(line.h),
        });

        if let Some(estimate) = fitted.estimate() {
            result.findings.extend(fitted.experiment.diagnosis.cooling(&self.model, estimate)?);
        }
        result.findings.extend(self.exposure.wrong_flow([conditions]));
        fitted.filter_findings(result);
        Ok(())
    }

    fn truth(&self, _: &Inputs) -> heatlab::Result<Vec<(String, Quantity)>> {
        Ok(Vec::new())
    }
}

impl TransientRun {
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
