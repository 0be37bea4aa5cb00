//! The result of a conducting body.

use std::sync::Arc;

use heatlab::prelude::*;
use heatlab::{ConductionNumbers, ParameterRole, PlungeModel, SurfaceState, ThermalModel};

use crate::case::Exposure;
use crate::experiment::{Fitted, Subject};
use crate::results::{CaseResult, ConductionResult, FirstTerm, Quantity, TabulatedConductivity};

/// A conducting body and its readings.
#[derive(Debug)]
pub(super) struct ConductingRun {
    pub(super) model: Arc<PlungeModel>,
    pub(super) exposure: Exposure,
}

impl Subject for ConductingRun {
    fn model(&self) -> Arc<dyn ThermalModel> {
        self.model.clone()
    }

    fn exposure(&self) -> Option<&Exposure> {
        Some(&self.exposure)
    }

    fn complete(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        fitted.note_radiation(result);
        let values = fitted.inputs().values();
        let difference = |state: &SurfaceState| state.conditions.difference().value.abs();
        let states = self.model.surfaces(&values)?.into_iter().flat_map(|run| run.states);
        if let Some(widest) = states.max_by(|a, b| difference(a).total_cmp(&difference(b))) {
            self.exposure.compare(fitted, &widest.conditions, widest.coefficient.h, result);
        }
        result.area = Some(Quantity::of(&self.exposure.area(fitted.inputs())?));

        let mut conduction = ConductionResult::default();
        if [ParameterRole::ConvectionFactor, ParameterRole::Property]
            .iter()
            .all(|&role| fitted.determines_role(role))
        {
            let numbers = self.model.course(&values)?.numbers()?;
            result.biot = Some(numbers.lumped_biot);
            conduction.first_term = Some(first_term(&numbers));
            conduction.one_term = self.model.one_term(&values).ok().map(|line| first_term(&line.numbers));
        }
        let solid = &self.exposure.solid;
        if let Some(conductivity) =
            result.parameters.get(CONDUCTIVITY.name()).filter(|fitted| fitted.determined)
        {
            let tabulated = TabulatedConductivity::beside(conductivity.value, solid.material, solid.density);
            conduction.materials.extend(tabulated.map(|entry| (CONDUCTIVITY.to_string(), entry)));
        }
        result.conduction = Some(conduction);
        Ok(())
    }

    fn truth(&self, inputs: &Inputs) -> heatlab::Result<Vec<(String, Quantity)>> {
        crate::kinds::conduction::derived_truth(&*self.model, inputs)
    }
}

fn first_term(numbers: &ConductionNumbers) -> FirstTerm {
    FirstTerm {
        h: Quantity::exact(numbers.h),
        biot: numbers.biot,
        zeta_1: numbers.first_term.zeta,
        c_1: numbers.first_term.coefficient,
    }
}
