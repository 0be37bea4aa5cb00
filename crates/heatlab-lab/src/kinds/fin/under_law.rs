//! Readings computed with the law taken at the fin's own temperature all along it.
//!
//! A fit finds one h for the whole fin, but a correlation is compared with it point by point. Readings that are computed
//! in the same way give that correlation a factor of 1, which those from its h at the base would not.

use std::sync::Arc;

use heatlab::prelude::*;
use heatlab::{ParameterRole, ThermalModel};

use crate::case::Exposure;
use crate::experiment::{Experiment, Fitted, Subject};
use crate::results::{CaseResult, Quantity};

/// A fin with the parameters of its uniform model, whose h stands for the size of the law.
#[derive(Debug, Clone)]
struct UnderLaw {
    uniform: Arc<dyn Subject>,
    under_law: Arc<dyn ThermalModel>,
    /// The uniform model's, with the h that best fits the readings under the law as stated.
    parameters: Vec<Parameter>,
}

/// Makes an experiment of a fin predict under its case's law.
pub(super) fn apply(experiment: &mut Experiment, fin: &FinModel, law: &Arc<dyn Convection>) -> Result<()> {
    let Some(under_law) = fin.with_law(law.clone()) else { return Ok(()) };
    let mut parameters = fin.parameters().to_vec();
    let place = H.position(&parameters)?;
    let h = uniform_h(fin, &under_law)?;

    // h keeps its relative uncertainty, from which a simulation may draw its true value.
    let mut values: Vec<Uncertain<f64>> = experiment.inputs.iter().map(|(_, value)| value.clone()).collect();
    let ratio = h / parameters[place].value;
    values[place] = heatlab::propagate(&values[place], |stated: f64| Ok(ratio * stated))?;
    parameters[place].value = values[place].value();
    experiment.inputs = Inputs::from_values(&parameters, values)?;
    experiment.subject = Arc::new(UnderLaw {
        uniform: experiment.subject.clone(),
        under_law: Arc::from(under_law),
        parameters,
    });
    Ok(())
}

/// The h that a fit would find from exact readings under the law or, where they are too few, the fin's mean h.
fn uniform_h(fin: &FinModel, under_law: &dyn ThermalModel) -> Result<f64> {
    let values = Parameter::values(under_law.parameters());
    let positions = fin.readings().map(|(position, _)| position);
    let readings = positions.zip(under_law.predict(&values)?.into_iter().map(kelvin));
    let exact = FinModel::new(fin.fin(), fin.ambient().temperature(), readings)?;
    match LeastSquares::default().fit(&exact, (H, BASE_TEMPERATURE)) {
        Ok(estimate) if estimate.is_determined() => Ok(estimate.get(H)?.value().value),
        _ => {
            let mean = under_law.surfaces(&values)?.first().and_then(|run| run.mean_h);
            Ok(mean.unwrap_or(H.value(fin.parameters(), &Parameter::values(fin.parameters()))?).value)
        }
    }
}

impl Model for UnderLaw {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn observations(&self) -> &[f64] {
        self.under_law.observations()
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        self.check(values, &[], None)?;
        let h = H.position(&self.parameters)?;
        let value = |parameter: &Parameter| {
            if parameter.role == ParameterRole::ConvectionFactor {
                return parameter.value * values[h] / self.parameters[h].value;
            }
            Parameter::position(&self.parameters, &parameter.name)
                .map_or(parameter.value, |place| values[place])
        };
        self.under_law.predict(&self.under_law.parameters().iter().map(value).collect::<Vec<_>>())
    }
}

impl ThermalModel for UnderLaw {
    fn surfaces(&self, values: &[f64]) -> Result<Vec<heatlab::SurfaceRun>> {
        self.uniform.model().surfaces(values)
    }
}

impl Subject for UnderLaw {
    fn model(&self) -> Arc<dyn ThermalModel> {
        Arc::new(self.clone())
    }

    fn exposure(&self) -> Option<&Exposure> {
        self.uniform.exposure()
    }

    fn complete(&self, fitted: &Fitted, result: &mut CaseResult) -> Result<()> {
        self.uniform.complete(fitted, result)
    }

    fn truth(&self, inputs: &Inputs) -> Result<Vec<(String, Quantity)>> {
        self.uniform.truth(inputs)
    }
}
