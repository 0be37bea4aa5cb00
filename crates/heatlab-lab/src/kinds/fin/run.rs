//! The result of a fin at one speed and one power.

use std::sync::Arc;

use heatlab::ThermalModel;
use heatlab::exchange::Exchange;
use heatlab::prelude::*;

use super::given_h::GivenH;
use crate::case::Exposure;
use crate::experiment::{Fitted, Subject};
use crate::results::{CaseResult, Quantity, predicting};

/// A fin and its readings at one speed and one power.
#[derive(Debug)]
pub(crate) struct FinRun {
    pub(crate) model: Arc<FinModel>,
    pub(crate) exposure: Exposure,
    /// Whether h comes from the case's law, and not from the readings.
    pub(super) is_h_given: bool,
    pub(super) array: Option<FinArray>,
    pub(super) power: Option<Uncertain<Power>>,
}

impl Subject for FinRun {
    fn model(&self) -> Arc<dyn ThermalModel> {
        if self.is_h_given {
            Arc::new(GivenH { model: self.model.clone(), law: self.exposure.law.convection.clone() })
        } else {
            self.model.clone()
        }
    }

    fn exposure(&self) -> Option<&Exposure> {
        Some(&self.exposure)
    }

    fn complete(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        result.mark_combined("The fin equation has no radiation");
        result.power = self.power.as_ref().map(Quantity::of);
        self.add_performance(fitted.inputs(), result)?;
        mark_undetermined(fitted, result);

        let solution = self.model.solution(&fitted.inputs().values())?;
        let at_base = self.exposure.conditions(solution.base_temperature(), solution.fluid_temperature())?;
        let candidates = self.exposure.compare(fitted, &at_base, solution.h(), result);
        let radiative = self.radiative_h(&at_base)?;
        if radiative > 0.0 {
            let note =
                format!("At the base's temperature, radiation is about {radiative:.1} W/(m² K) of that.");
            result.notes.push(note);
        }

        let best = predicting(result, result.correlations.iter())
            .and_then(|(id, _)| candidates.iter().find(|candidate| candidate.id == *id));
        if let (Some(array), Some(power), Some(best), Some(estimate)) =
            (self.array, &self.power, best, fitted.estimate())
        {
            let mut predicted = best.coefficient;
            predicted.h += watts_per_m2_k(radiative);
            result.findings.extend(fitted.experiment.diagnosis.fin_array(
                &array,
                estimate,
                predicted,
                power.value(),
            )?);
        }
        Ok(())
    }

    fn truth(&self, inputs: &Inputs) -> heatlab::Result<Vec<(String, Quantity)>> {
        let mut found = CaseResult::default();
        self.add_performance(inputs, &mut found)?;
        let named = [
            ("efficiency", found.efficiency),
            ("heat_rate", found.heat_rate),
            ("array_efficiency", found.array_efficiency),
            ("array_heat_rate", found.array_heat_rate),
        ];
        Ok(named.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect())
    }
}

/// Marks a fin's figures as the analysis has judged them. An array's rest on all that one fin's do, and on h itself.
fn mark_undetermined(fitted: &Fitted, result: &mut CaseResult) {
    let knows_all = fitted.estimate().is_none_or(Estimate::is_determined);
    let knows = |name: &str| result.derived.get(name).map_or(knows_all, |derived| derived.determined);
    let figures = [
        (knows("heat_rate"), &mut result.heat_rate),
        (knows("efficiency"), &mut result.efficiency),
        (knows("effectiveness"), &mut result.effectiveness),
        (knows("efficiency"), &mut result.array_efficiency),
        (knows_all, &mut result.array_heat_rate),
    ];
    for (is_determined, figure) in figures {
        if let Some(figure) = figure {
            figure.doubt_unless(is_determined);
        }
    }
}

impl FinRun {
    /// Fills in what the fin, and its array, shed with these inputs.
    fn add_performance(&self, inputs: &Inputs, result: &mut CaseResult) -> heatlab::Result<()> {
        let one = self.model.fin().performance(inputs)?;
        result.heat_rate = Some(Quantity::of(&one.heat_rate));
        result.efficiency = one.efficiency.as_ref().map(Quantity::of);
        result.effectiveness = one.effectiveness.as_ref().map(Quantity::of);
        if let Some(array) = self.array {
            let base_area = Parameter::new(BASE_AREA, array.base_area());
            let all = array.performance(&self.exposure.uncertainties.extend(inputs, &[base_area])?)?;
            result.array_heat_rate = Some(Quantity::of(&all.heat_rate));
            result.array_efficiency = all.efficiency.as_ref().map(Quantity::of);
        }
        Ok(())
    }

    /// The radiative coefficient in W/(m² K), by the stated emissivity.
    fn radiative_h(&self, conditions: &Conditions) -> heatlab::Result<f64> {
        let exchange = Exchange::new(&self.exposure.surface, &self.exposure.ambient)?;
        let surface = conditions.surface_temperature().value;
        Ok(exchange.stated().radiation_coefficient(surface, conditions.fluid_temperature().value))
    }
}
