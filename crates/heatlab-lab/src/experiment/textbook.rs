//! The correlations to set a measurement beside.

use std::sync::Arc;

use heatlab::ParameterRole;
use heatlab::prelude::*;

use super::Fitted;
use crate::case::{Exposure, LawForm, is_among};
use crate::results::{BLEND, CaseResult, Comparison, FittedParameter, Quantity, Steps};

/// A law that applies under some conditions.
#[derive(Debug, Clone)]
pub(crate) struct Candidate {
    pub(crate) id: String,
    pub(crate) law: Arc<dyn Convection>,
    pub(crate) coefficient: Coefficient,
    pub(crate) recommended: bool,
    steps: Option<Steps>,
}

impl Candidate {
    /// Its `h`, with whatever uncertainty that has, beside a measured one.
    pub(crate) fn comparison(&self, h: Quantity, measured: HeatTransferCoefficient) -> Comparison {
        Comparison {
            difference: Some(measured.value / h.value - 1.0).filter(|difference| difference.is_finite()),
            h,
            in_range: self.coefficient.in_range,
            scale: None,
            within_scatter: None,
            radiation: None,
            recommended: self.recommended,
            steps: self.steps.clone(),
        }
    }
}

pub(crate) fn no_comparison(error: &heatlab::Error) -> String {
    format!("There is no correlation to compare with: {error}.")
}

impl Exposure {
    /// The catalogue's correlations that apply, any other that the case names, and their blend where that matters.
    pub(crate) fn candidates(&self, conditions: &Conditions) -> heatlab::Result<Vec<Candidate>> {
        let geometry = self.geometry();
        let survey = Survey::new(geometry, self.fluid.clone(), conditions);
        let listed = survey.iter().flat_map(Survey::workings).map(|working| &working.correlation);
        let mut found: Vec<Candidate> = Vec::new();
        for correlation in listed.chain(&self.law.correlations) {
            let id = correlation.id();
            if found.iter().any(|known| known.id == id) {
                continue;
            }
            let law = CorrelationLaw::new(correlation.clone(), self.fluid.clone());
            found.push(Candidate {
                id: id.to_owned(),
                coefficient: law.coefficient(geometry, conditions)?,
                recommended: survey.as_ref().is_ok_and(|survey| survey.recommended().correlation.id() == id),
                steps: Some(Steps::of(&law.working(geometry, conditions)?)),
                law: Arc::new(law),
            });
        }
        if let Some(law) = self.blend(survey.as_ref().ok())? {
            let coefficient = law.coefficient(geometry, conditions)?;
            found.push(Candidate { id: BLEND.to_owned(), law, coefficient, recommended: false, steps: None });
        }
        match survey {
            Err(error) if found.is_empty() => Err(error),
            _ => Ok(found),
        }
    }

    /// The case's own blend with no factor on it, or else the one that the survey calls for.
    fn blend(&self, survey: Option<&Survey>) -> heatlab::Result<Option<Arc<dyn Convection>>> {
        if self.law.form == LawForm::Mixed {
            let parameters = self.law.convection.parameters();
            let mut values = Parameter::values(&parameters);
            values[SCALE.position(&parameters)?] = 1.0;
            return self.law.convection.with_parameters(&values).map(Some);
        }
        let Some(blend) = survey.and_then(Survey::mixed) else { return Ok(None) };
        let free = blend.free.correlation.clone();
        let forced = blend.forced.correlation.clone();
        Ok(Some(Arc::new(MixedLaw::new(free, forced, self.fluid.clone())?)))
    }

    /// Sets a fit beside the correlations, and gives them back. Each has its factor over the whole run, and its own h
    /// at one state, where the model's is `h`.
    pub(crate) fn compare(
        &self,
        fitted: &Fitted,
        conditions: &Conditions,
        h: HeatTransferCoefficient,
        result: &mut CaseResult,
    ) -> Vec<Candidate> {
        let is_determined = fitted.determines_role(ParameterRole::ConvectionFactor);
        result.compared_at = Some(Quantity::exact(conditions.surface_temperature()));
        result.h_compared = Some(Quantity::exact(h).known_if(is_determined));
        result.velocity = Some(Quantity::exact(conditions.velocity()));
        let candidates = self.candidates(conditions).unwrap_or_else(|error| {
            result.notes.push(no_comparison(&error));
            Vec::new()
        });
        for candidate in &candidates {
            let predicted = self.correlation_h(&candidate.law, conditions);
            let predicted = predicted.map_or(Quantity::exact(candidate.coefficient.h), |h| Quantity::of(&h));
            let mut comparison = candidate.comparison(predicted, h);
            if let Some(scale) = fitted.analysis().and_then(|analysis| analysis.scale(candidate.law.clone()))
            {
                comparison.scale = Some(FittedParameter::of(&scale.factor));
                comparison.within_scatter = scale.is_within_scatter;
                comparison.radiation = scale.radiation;
            }
            result.correlations.insert(candidate.id.clone(), comparison);
        }
        candidates
    }
}

impl CaseResult {
    /// Marks h as standing for radiation too, for this reason.
    pub(crate) fn mark_combined(&mut self, cause: &str) {
        self.combined = true;
        self.notes.push(format!(
            "{cause}, so h is a combined coefficient for convection and radiation. The correlations give convection alone."
        ));
    }
}

impl Fitted {
    /// Marks h as combined, unless the case states or fits an emissivity.
    pub(crate) fn note_radiation(&self, result: &mut CaseResult) {
        let is_stated = self.experiment.case.as_ref().is_some_and(|case| case.origin.has("body.emissivity"));
        if !is_stated && !is_among(EMISSIVITY, &result.free) {
            result.mark_combined("No emissivity is given");
        }
    }
}
