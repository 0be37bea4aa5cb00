//! The key or the flag that carries out a finding's advice. The library knows of neither.

use heatlab::keys::{FLUID_TEMPERATURE, FLUID_TEMPERATURE_OFFSET};
use heatlab::numeric::Figure;
use heatlab::{Effect, Finding, FindingCode};

use super::Experiment;
use crate::CaseResult;
use crate::case::{Exposure, Method};

/// Adds to each finding's message how to follow it: with a key where there is a case, and a flag where there is only a
/// file.
pub(super) fn add_settings(result: &mut CaseResult, experiment: &Experiment) {
    for mut finding in std::mem::take(&mut result.findings) {
        let sentence = match (&experiment.case, &experiment.source) {
            (Some(_), _) => key(&finding, experiment, result),
            (None, Some(_)) => flag(&finding, experiment),
            (None, None) => None,
        };
        if let Some(sentence) = sentence {
            finding.message = format!("{} {sentence}", finding.message);
        }
        result.findings.push(finding);
    }
}

fn key(finding: &Finding, experiment: &Experiment, result: &CaseResult) -> Option<String> {
    let is_one_body = experiment.subject.exposure().is_some();
    let is_explained = result.explanations.first().is_some_and(|first| !first.case_lines.is_empty());
    let is_unconverged = result.convergence.as_ref().is_some_and(|check| !check.converged);
    Some(match finding.code {
        FindingCode::LeadIn if experiment.has_start_time() => {
            "Add \"start_time\" to `free` under [fit], or set from = \"auto\" under [data].".to_owned()
        }
        FindingCode::LeadIn if is_one_body => format!(
            "Under [data], that is from = \"{} s\". Or, if the body only waited, add \"start_time\" to `free` under [fit] \
             and fit the whole record.",
            start(finding)?
        ),
        FindingCode::LeadIn => format!("Under [data], that is from = \"{} s\".", start(finding)?),
        FindingCode::Biot if can_conduct(experiment) => {
            "Under [body], that is interior = \"conducting\".".to_owned()
        }
        FindingCode::Outlier if has_kept_outliers(experiment) => {
            "Under [fit], that is method = \"robust\".".to_owned()
        }
        // The sampler's own finding has R̂ as its value.
        FindingCode::NotDetermined if is_unconverged && finding.value.is_some() => {
            "Under [fit], `draws` beside method = \"bayesian\" sets the number of draws.".to_owned()
        }
        // The explanations offer their own lines.
        FindingCode::TemperatureOffset if !is_explained => {
            let fluid = [FLUID_TEMPERATURE.name().to_owned(), FLUID_TEMPERATURE_OFFSET.name().to_owned()];
            let name = finding
                .parameters
                .iter()
                .find(|name| fluid.contains(name) && !experiment.free.contains(name))?;
            format!("Add \"{name}\" to `free` under [fit].")
        }
        FindingCode::Implausible if is_one_body => {
            "Units are stated under [data.units], and the fluid's `name` and `velocity` under [fluid]."
                .to_owned()
        }
        FindingCode::DeadSensor if is_one_body => {
            "`temperature` under [data] chooses the columns.".to_owned()
        }
        FindingCode::NotSteady if !experiment.columns.time.is_empty() => {
            "`from` under [data] leaves out the early rows.".to_owned()
        }
        _ => return None,
    })
}

fn flag(finding: &Finding, experiment: &Experiment) -> Option<String> {
    Some(match finding.code {
        FindingCode::LeadIn => format!("That is --from \"{} s\".", start(finding)?),
        FindingCode::Outlier if has_kept_outliers(experiment) => "That is --method robust.".to_owned(),
        FindingCode::DeadSensor => "--temperature chooses the columns.".to_owned(),
        _ => return None,
    })
}

fn can_conduct(experiment: &Experiment) -> bool {
    let has_paths = |exposure: &Exposure| !exposure.geometry().conduction_paths().is_empty();
    experiment.statable_effects.contains(&Effect::CONDUCTION)
        && experiment.subject.exposure().is_some_and(has_paths)
}

fn has_kept_outliers(experiment: &Experiment) -> bool {
    !experiment.free.is_empty() && experiment.method != Method::Robust
}

/// The time at which a `lead-in` says to start, in seconds, with enough figures to name that very reading.
fn start(finding: &Finding) -> Option<String> {
    Some(format!("{:.12}", Figure(finding.value?, "")))
}
