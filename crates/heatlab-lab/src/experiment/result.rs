//! What every kind of result has.

use std::collections::{BTreeMap, BTreeSet};

use heatlab::prelude::*;
use heatlab::units::Quantity as _;
use heatlab::{Analysis, ParameterRole};

use super::{Fitted, advice, explanations, notes};
use crate::results::{CaseResult, Convergence, FittedParameter, Quantity};

impl Fitted {
    pub(super) fn result(&self) -> heatlab::Result<CaseResult> {
        let experiment = &self.experiment;
        let case = experiment.case.as_deref();
        let title = case.and_then(|case| case.title.as_deref()).unwrap_or(experiment.name());
        let mut result = CaseResult {
            kind: experiment.kind.to_owned(),
            title: title.to_owned(),
            file: case.map(|case| case.name().to_owned()),
            data: experiment.columns.record.clone(),
            law: self.exposure().map(|exposure| exposure.law.name.clone()),
            observations: self.rows_used(),
            inputs: self.stated_inputs(),
            notes: experiment.notes.clone(),
            ..CaseResult::default()
        };
        if experiment.sensors.is_empty() {
            result.sensor_spread = experiment.columns.spread().map(Quantity::exact);
        }
        if let Some(analysis) = self.analysis() {
            self.add_analysis(analysis, &mut result);
        }
        self.report_skipped(&mut result, Vec::new());
        experiment.subject.complete(self, &mut result)?;
        if let Some(case) = case {
            result.notes.extend(notes::stated_to_no_effect(case, &result));
        }
        let is_rejected =
            result.explanations.iter().any(|tried| tried.effects.is_empty() && !tried.plausible);
        match &experiment.doubtful_assumption {
            Some(note) if is_rejected => result.add_caveat(note),
            note => result.notes.extend(note.clone()),
        }
        advice::add_settings(&mut result, experiment);
        result.findings.sort_by_key(|finding| finding.code.rank());
        Ok(result)
    }

    fn add_analysis(&self, analysis: &Analysis, result: &mut CaseResult) {
        self.add_estimate(analysis.estimate(), result);
        result.h_is_measured = analysis.measures_h();
        result.findings = analysis.findings().to_vec();
        for derived in analysis.derived() {
            let found = FittedParameter::derived(&derived.result, derived.parameter.unit);
            result.derived.insert(derived.parameter.name.to_string(), found);
        }
        if let Some(found) = analysis.explanations() {
            explanations::add(found, &self.experiment, result);
        }
    }

    fn add_estimate(&self, estimate: &Estimate, result: &mut CaseResult) {
        for fitted in estimate.parameters() {
            result.free.push(fitted.name.to_string());
            result.parameters.insert(fitted.name.to_string(), FittedParameter::of(fitted));
        }
        if !result.free.is_empty() {
            result.method = Some(self.experiment.method.name().to_owned());
            let of_settings = self.experiment.case.as_ref().and_then(|case| case.fit.caveat.clone());
            for caveat in
                of_settings.into_iter().chain(notes::left_out_by_method(self.experiment.method, estimate))
            {
                result.add_caveat(&caveat);
            }
        }
        result.rms_residual = Some(Quantity::exact(kelvin_difference(estimate.rms_residual())));
        result.convergence = estimate.posterior().map(|posterior| Convergence {
            converged: posterior.converged(),
            r_hat: posterior.r_hat,
            effective_draws: posterior.effective_draws,
        });
    }

    /// Sets the result's `rows-skipped` finding, from the lines that the model could not take and any `more`.
    pub(crate) fn report_skipped(&self, result: &mut CaseResult, mut more: Vec<(usize, String)>) {
        more.extend(self.experiment.skipped.iter().cloned());
        result.findings.retain(|finding| finding.code != FindingCode::RowsSkipped);
        result.findings.extend(notes::rows_skipped(more));
        result.findings.extend(notes::cells_skipped(&self.experiment.columns));
    }

    /// How many rows have a reading that the fit gave any weight.
    fn rows_used(&self) -> usize {
        let lines = &self.experiment.lines;
        if self.experiment.sensors.is_empty() {
            return self.estimate().map_or(lines.len(), Estimate::observations);
        }
        let weights = self.estimate().and_then(Estimate::weights);
        let used = (0..lines.len()).filter(|&i| weights.is_none_or(|weights| weights[i] > 0.0));
        used.map(|i| lines[i]).collect::<BTreeSet<_>>().len()
    }

    /// The fixed parameters that are more than their neutral defaults.
    fn stated_inputs(&self) -> BTreeMap<String, Quantity> {
        let free = self.estimate().map_or(&[][..], Estimate::parameters);
        let mut stated = BTreeMap::new();
        for (parameter, value) in self.inputs().iter() {
            let is_free = free.iter().any(|fitted| fitted.name == parameter.name);
            let is_neutral = value.value() == neutral_value(parameter) && value.uncertainty() == 0.0;
            if !is_free && !is_neutral {
                let quantity =
                    Quantity { budget: BTreeMap::new(), ..Quantity::in_unit(value, parameter.unit) };
                stated.insert(parameter.name.to_string(), quantity);
            }
        }
        stated
    }
}

/// The value that a parameter has when a case says nothing of it.
fn neutral_value(parameter: &Parameter) -> f64 {
    let is_factor = parameter.unit.is_empty()
        && !matches!(parameter.role, ParameterRole::Emissivity | ParameterRole::ConvectionShape)
        && parameter.name != FLUID_PRANDTL.name();
    if is_factor {
        1.0
    } else if parameter.unit == Pressure::UNIT {
        ATMOSPHERE.value
    } else {
        0.0
    }
}
