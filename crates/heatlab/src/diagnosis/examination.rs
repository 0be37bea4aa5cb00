//! Running every check on one fit, and settling what they say with each other.

use heatlab_core::{Circumstances, Finding, Inputs, Result, ThermalModel};
use heatlab_estimate::{Doubt, Estimate};

use super::evidence::Evidence;
use super::residuals::{ResidualFaults, residuals};
use super::thresholds::NEGLIGIBLE_BIOT;
use super::{
    Diagnosis, consistency, dead_sensor, emissivity, flow, imbalance, lead_in, misfit, offset, outliers,
    parameters, plausibility, shared, solid, steadiness,
};
use crate::explanations::{self, Enquiry};
use crate::{Explanations, Verdict};

/// How much a caller wants. The findings are the same either way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Wanted {
    /// Other models are tried only where a finding depends on them.
    Findings,
    Everything,
}

/// What the checks found.
pub(super) struct Examination {
    pub(super) findings: Vec<Finding>,
    pub(super) explanations: Option<Explanations>,
    /// The parameters that the fit took for determined and are not.
    pub(super) withdrawn: Vec<String>,
}

pub(super) fn of_fit(
    diagnosis: &Diagnosis,
    model: &dyn ThermalModel,
    estimate: &Estimate,
    wanted: Wanted,
) -> Result<Examination> {
    consistency::check_parameters(model, estimate.inputs())?;
    model.check(&estimate.values(), &[], estimate.weights())?;
    let evidence = Evidence::new(diagnosis, model, estimate.inputs(), Some(estimate))?;
    let residuals = residuals(model, &estimate.values())?;
    if wanted == Wanted::Everything {
        consistency::check_residuals(estimate, &residuals)?;
    }
    let faults = ResidualFaults::find(model, estimate, &residuals);

    let mut cause = RootCause::find(&evidence, Some(&residuals));
    let mut offset = None;
    if faults.lead_in.is_none() && !cause.bends_the_curve {
        offset = offset::find(&evidence);
    }
    let is_rejected = faults.rejects_model() || offset.as_ref().is_some_and(|offset| !offset.is_fitted);

    let is_needed = wanted == Wanted::Everything || is_rejected || offset.is_some();
    let mut explanations = None;
    if emissivity::is_at_risk(&evidence) || (diagnosis.tries_explanations && is_needed) {
        explanations = explain(&evidence, estimate, is_rejected);
    }
    let absorbed = explanations.as_ref().and_then(|found| emissivity::finding(&evidence, found));
    let verdict = explanations.as_ref().map(Explanations::verdict);
    if cause.fits_a_slip && verdict == Some(Verdict::Unexplained) {
        cause.spoils_the_readings = true;
        offset = None;
    }
    // Where a finding has named the cause, that no other model fits, or fits better, says nothing more.
    let is_cause_known = match verdict {
        Some(Verdict::Unexplained) => faults.lead_in.is_some(),
        Some(Verdict::Suffices) => faults.is_ruled_by_outliers(estimate),
        _ => false,
    };
    if !diagnosis.tries_explanations || cause.spoils_the_readings || is_cause_known {
        explanations = None;
    }

    let withdrawn = absorbed.as_ref().map_or_else(Vec::new, |finding| finding.parameters.clone());
    let mut findings = cause.findings;
    findings.extend(of_physics(&evidence));
    findings.extend(parameters::findings(&evidence, estimate));
    findings.extend(absorbed);
    findings.extend(offset.and_then(|offset| offset::finding(&offset, explanations.as_ref())));
    if !cause.spoils_the_readings {
        findings.extend(of_residuals(&evidence, estimate, &faults, explanations.as_ref()));
    }
    if !diagnosis.shared.is_empty() {
        findings.extend(shared::disagreement(model, estimate, &diagnosis.shared));
    }
    Ok(Examination { findings: gravest_first(findings), explanations, withdrawn })
}

/// The findings for steady rows that are reduced one by one.
pub(super) fn of_rows(
    diagnosis: &Diagnosis,
    model: &dyn ThermalModel,
    inputs: &Inputs,
) -> Result<Vec<Finding>> {
    consistency::check_parameters(model, inputs)?;
    let evidence = Evidence::new(diagnosis, model, inputs, None)?;
    let residuals = residuals(model, &inputs.values()).ok();
    let cause = RootCause::find(&evidence, residuals.as_deref());
    let mut findings = cause.findings;
    findings.extend(of_physics(&evidence));
    if !cause.bends_the_curve {
        findings.extend(offset::find(&evidence).and_then(|offset| offset::finding(&offset, None)));
    }
    Ok(gravest_first(findings))
}

pub(crate) fn gravest_first(mut findings: Vec<Finding>) -> Vec<Finding> {
    findings.sort_by_key(|finding| finding.code.rank());
    findings
}

/// A fault behind the whole result, whose lesser signs must not be blamed on something else.
#[derive(Default)]
struct RootCause {
    findings: Vec<Finding>,
    /// Whether it gives the curve a shape that a thermometer's offset would be blamed for.
    bends_the_curve: bool,
    /// Whether the readings are not what they are taken for, so that neither residuals nor other models mean anything.
    spoils_the_readings: bool,
    /// Whether a slip of units would account for an implausible h.
    fits_a_slip: bool,
}

impl RootCause {
    fn find(evidence: &Evidence, residuals: Option<&[f64]>) -> Self {
        let mut findings = Vec::new();
        findings.extend(dead_sensor::finding(evidence, residuals.unwrap_or_default()));
        findings.extend(residuals.and_then(|residuals| steadiness::finding(evidence, residuals)));
        if !findings.is_empty() {
            return Self { findings, bends_the_curve: true, spoils_the_readings: true, fits_a_slip: false };
        }
        match plausibility::find(evidence) {
            Some(found) => Self {
                findings: vec![found.finding],
                bends_the_curve: found.is_gross,
                spoils_the_readings: found.is_gross && found.fits_a_slip,
                fits_a_slip: found.fits_a_slip,
            },
            None => Self::default(),
        }
    }
}

/// The checks of the model's assumptions, which need no fit.
fn of_physics(evidence: &Evidence) -> Vec<Finding> {
    let mut findings = Vec::new();
    findings.extend(imbalance::of_rows(evidence));
    for run in &evidence.surfaces {
        let mut own = flow::findings(evidence, run);
        own.extend(solid::biot(evidence, run));
        own.extend(run.mass.and_then(|mass| evidence.diagnosis.mass(&**run.surface.geometry(), mass)));
        for mut finding in own {
            if let Some(name) = &run.name {
                finding.message = format!("At {name}: {}", finding.message);
            }
            findings.push(finding);
        }
    }
    findings
}

fn of_residuals(
    evidence: &Evidence,
    estimate: &Estimate,
    faults: &ResidualFaults,
    explanations: Option<&Explanations>,
) -> Vec<Finding> {
    let explained = explanations.filter(|found| found.verdict() == Verdict::Explained);
    let mut findings = Vec::new();
    match (faults.lead_in, explained) {
        // A slow sensor or a thick body starts slowly too, and then the first readings are good.
        (Some(_), Some(_)) => {
            let misfit = misfit::Misfit { rms: estimate.rms_residual(), is_at_start: false };
            findings.push(misfit::finding(misfit, evidence, explanations));
        }
        (Some(lead_in), None) => findings.push(lead_in::finding(lead_in)),
        (None, _) => {
            findings.extend(faults.misfit.map(|misfit| misfit::finding(misfit, evidence, explanations)))
        }
    }
    // Readings that stand apart only from a model that is wrong are no outliers.
    let mut outliers = faults.outliers.clone();
    if let Some(remaining) = explained.and_then(outliers_of_first) {
        outliers.retain(|outlier| remaining.contains(&outlier.reading));
    }
    findings.extend(outliers::finding(&outliers, estimate, evidence.diagnosis));
    findings
}

/// The readings that stand apart from the first explanation too.
fn outliers_of_first(explanations: &Explanations) -> Option<Vec<usize>> {
    let first = explanations.tried().first()?;
    let faults = faults_of(&**first.model.as_ref()?, first.estimate.as_ref()?)?;
    Some(faults.outliers.iter().map(|outlier| outlier.reading).collect())
}

fn faults_of(model: &dyn ThermalModel, estimate: &Estimate) -> Option<ResidualFaults> {
    let residuals = residuals(model, &estimate.values()).ok()?;
    Some(ResidualFaults::find(model, estimate, &residuals))
}

fn explain(evidence: &Evidence, estimate: &Estimate, is_rejected: bool) -> Option<Explanations> {
    let diagnosis = evidence.diagnosis;
    // A joint fit rests on every case's readings, so one case cannot be refitted in its place.
    if !diagnosis.shared.is_empty() || estimate.parameters().is_empty() {
        return None;
    }
    // The residuals of a search that stopped short say nothing against the model.
    if is_rejected && estimate.parameters().iter().all(|fitted| fitted.doubt == Some(Doubt::NotConverged)) {
        return None;
    }
    let mut circumstances = Circumstances::default();
    circumstances.record_start = diagnosis.record_start;
    circumstances.record_range = diagnosis.record_range;
    let biot = evidence.surfaces.first().and_then(|run| solid::biot_number(evidence, run));
    if biot.is_some_and(|biot| biot > NEGLIGIBLE_BIOT) {
        circumstances.conductivity = diagnosis.conductivity;
    }
    let misfits = |model: &dyn ThermalModel, estimate: &Estimate| {
        faults_of(model, estimate).is_none_or(|faults| faults.rejects_model())
    };
    explanations::search(&Enquiry {
        model: evidence.model,
        estimate,
        inputs: diagnosis.inputs_after(estimate),
        circumstances,
        is_rejected,
        misfits: &misfits,
    })
}
