//! The result of a network.

use std::collections::BTreeMap;
use std::sync::Arc;

use heatlab::prelude::*;
use heatlab::units::Quantity as _;
use heatlab::{NetworkModel, ThermalModel};

use crate::case::Exposure;
use crate::experiment::{Fitted, Subject};
use crate::results::{CaseResult, LinkResult, NetworkResult, NetworkSolution, Quantity};

/// An uncertainty below this share of a heat is only rounding, as when all of a known power must pass along one link.
const ROUNDING: f64 = 1e-7;

/// A network and its readings.
#[derive(Debug)]
pub(crate) struct NetworkRun {
    pub(crate) model: Arc<NetworkModel>,
    /// Each sensor's node, and its column.
    pub(crate) sensors: Vec<(String, String)>,
}

impl Subject for NetworkRun {
    fn model(&self) -> Arc<dyn ThermalModel> {
        self.model.clone()
    }

    fn exposure(&self) -> Option<&Exposure> {
        None
    }

    fn complete(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        let Some(estimate) = fitted.estimate() else { return Ok(()) };
        let heats = estimate
            .derive_all(|values| Ok(self.model.mean_heat(values)?.iter().map(|heat| heat.value).collect()))?;
        let mut links = BTreeMap::new();
        for ((name, between), heat) in self.model.network().links().zip(heats) {
            let mut mean_heat = Quantity::in_unit(&heat.value, Power::UNIT);
            if mean_heat.uncertainty < ROUNDING * mean_heat.value.abs() {
                mean_heat = Quantity::exact(watts(mean_heat.value));
            }
            links.insert(name.to_owned(), LinkResult { between: between.map(str::to_owned), mean_heat });
        }
        let mut other_solutions = Vec::new();
        for alternative in estimate.alternatives() {
            let mut parameters = BTreeMap::new();
            for (parameter, &value) in self.model.parameters().iter().zip(&alternative.values) {
                if result.parameters.contains_key(&*parameter.name) {
                    parameters.insert(
                        parameter.name.to_string(),
                        Quantity::in_unit(&Uncertain::exact(value), parameter.unit),
                    );
                }
            }
            other_solutions.push(NetworkSolution {
                parameters,
                rms_residual: Quantity::exact(kelvin_difference(alternative.rms_residual)),
                set_aside: alternative.is_set_aside,
            });
        }
        result.network = Some(NetworkResult { steady: self.model.times().is_none(), links, other_solutions });
        Ok(())
    }

    fn truth(&self, inputs: &Inputs) -> heatlab::Result<Vec<(String, Quantity)>> {
        let derived = self.model.derived(&inputs.values())?;
        let named =
            |p: &Parameter| (p.name.to_string(), Quantity::in_unit(&Uncertain::exact(p.value), p.unit));
        Ok(derived.iter().map(named).collect())
    }
}
