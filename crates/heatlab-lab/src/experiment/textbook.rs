//! The correlations to set a measurement beside.

use std::sync::Arc;

use heatlab::numeric::Figure;
use heatlab::prelude::*;
use heatlab_data::Role;

use super::Fitted;
use crate::case::{Exposure, LawForm, is_among};
use crate::results::{BLEND, CaseResult, Comparison, Quantity, Steps};

/// What a fit of emissivity beside a constant h in still fluid must always say.
const GROWTH: &str = "In still fluid h grows with the temperature difference. Held constant, it leaves the emissivity to make up \
    for that, so a real body's may be far lower than this. Use the power law or a correlation.";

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

    /// Sets one measured h beside the correlations, and gives them back.
    pub(crate) fn compare(
        &self,
        conditions: &Conditions,
        measured: HeatTransferCoefficient,
        result: &mut CaseResult,
    ) -> Vec<Candidate> {
        result.compared_at = Some(Quantity::exact(conditions.surface_temperature()));
        result.h_compared = Some(Quantity::exact(measured));
        result.velocity = Some(Quantity::exact(conditions.velocity()));
        let candidates = self.candidates(conditions).unwrap_or_else(|error| {
            result.notes.push(no_comparison(&error));
            Vec::new()
        });
        for candidate in &candidates {
            let h = self.correlation_h(&candidate.law, conditions);
            let h = h.map_or(Quantity::exact(candidate.coefficient.h), |h| Quantity::of(&h));
            result.correlations.insert(candidate.id.clone(), candidate.comparison(h, measured));
        }
        candidates
    }

    /// `out-of-range`, if the case's one correlation is for a kind of flow that some of these conditions hardly have.
    pub(crate) fn wrong_flow(&self, all: impl IntoIterator<Item = Conditions>) -> Option<Finding> {
        let [named] = &self.law.correlations[..] else { return None };
        let is_forced = named.situation().flow() == Flow::Forced;
        let problem = |conditions: Conditions| {
            let speed = conditions.velocity().value;
            if speed == 0.0 {
                return is_forced.then(|| "the fluid is still".to_owned());
            }
            let survey = Survey::new(self.geometry(), self.fluid.clone(), &conditions).ok()?;
            let ratio =
                survey.richardson().filter(|&ratio| !survey.is_mixed() && (ratio > 1.0) == is_forced)?;
            let ruler = if is_forced { "above 10, buoyancy" } else { "below 0.1, the flow" };
            Some(format!(
                "Gr/Re² is {:.3} at {:.3}, and {ruler} carries the heat",
                Figure(ratio, ""),
                Figure(speed, "m/s")
            ))
        };
        let remedy = match (is_forced, self.geometry().situation(Flow::Free)) {
            (true, None) => {
                "This shape has no free-convection correlation, so raise the speed or fit a constant h"
            }
            (true, Some(_)) => "Name a free-convection correlation, or the law \"recommended\"",
            (false, _) => "Name a forced-flow correlation, or the law \"recommended\"",
        };
        let message = format!(
            "{} is for {} convection, but {}. Its h does not describe that. {remedy}.",
            named.id(),
            if is_forced { "forced" } else { "free" },
            all.into_iter().find_map(problem)?,
        );
        Some(Finding::new(FindingCode::OutOfRange, message))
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
        let (Some(case), Some(exposure)) = (&self.experiment.case, self.exposure()) else { return };
        let is_free = is_among(EMISSIVITY, &result.free);
        if !is_free && !case.origin.has("body.emissivity") {
            result.mark_combined("No emissivity is given");
        }
        let is_still = exposure.ambient.velocity().value == 0.0 && !case.settings.has(Role::Velocity);
        if is_free && exposure.law.form == LawForm::Constant && is_still {
            result.add_caveat(GROWTH);
        }
    }

    /// A blend allows for both kinds of flow, and an unstated temperature has no offset.
    pub(crate) fn filter_findings(&self, result: &mut CaseResult) {
        let (Some(case), Some(exposure)) = (&self.experiment.case, self.exposure()) else { return };
        let is_stated = case.origin.has("fluid.temperature") || case.settings.has(Role::FluidTemperature);
        result.findings.retain(|finding| match finding.code {
            FindingCode::MixedConvection => exposure.law.form != LawForm::Mixed,
            FindingCode::TemperatureOffset => is_stated,
            _ => true,
        });
    }
}
