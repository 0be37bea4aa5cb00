//! `not-determined` and `at-bound`.

use heatlab_core::numeric::Figure;
use heatlab_core::{Finding, FindingCode, Parameter, ParameterRole, Sampling};
use heatlab_estimate::{Bound, Doubt, Estimate, Fitted, Posterior};

use super::evidence::Evidence;
use crate::refit;
use crate::words::{figure, in_degrees, list};

/// A positive quantity's lower bound is a trifle above zero. Below this share of its size, it prints as zero.
const PRINTS_AS_ZERO: f64 = 2e-6;

/// A free parameter, and what the fit found for it.
#[derive(Clone, Copy)]
struct Free<'a> {
    parameter: &'a Parameter,
    fitted: &'a Fitted,
}

impl Free<'_> {
    fn printed(&self, value: f64) -> String {
        if self.parameter.is_absolute_temperature {
            return in_degrees(value);
        }
        let is_zero = value == self.parameter.lower
            && value < PRINTS_AS_ZERO * self.parameter.value.max(1.0)
            && value > 0.0;
        figure(if is_zero { 0.0 } else { value }, self.parameter.unit)
    }

    /// Its interval in words.
    fn range(&self) -> String {
        let [low, high] = self.fitted.interval;
        // Absolute zero is no limit worth stating.
        let has_low = low.is_finite() && !(self.parameter.is_absolute_temperature && low < 1.0);
        match (has_low, high.is_finite()) {
            (true, true) => format!("anywhere from {} to {}", self.printed(low), self.printed(high)),
            (true, false) => format!("anything above {}", self.printed(low)),
            (false, true) => format!("anything below {}", self.printed(high)),
            (false, false) => "anything".to_owned(),
        }
    }
}

pub(super) fn findings(evidence: &Evidence, estimate: &Estimate) -> Vec<Finding> {
    let mut all = Vec::new();
    for fitted in estimate.parameters() {
        if let Some((parameter, _)) = refit::find(estimate.inputs(), &fitted.name) {
            all.push(Free { parameter, fitted });
        }
    }
    let mut findings = Vec::new();
    let mut told: Vec<String> = Vec::new();
    for &free in &all {
        if let Some(doubt) = &free.fitted.doubt
            && !told.iter().any(|name| *name == free.fitted.name)
        {
            let finding = not_determined(free, doubt, &all, evidence, estimate);
            told.extend(finding.parameters.iter().cloned());
            findings.push(finding);
        }
        if let Some(bound) = free.fitted.bound {
            findings.push(at_bound(free, bound, evidence));
        }
    }
    findings
}

fn not_determined(
    free: Free,
    doubt: &Doubt,
    all: &[Free],
    evidence: &Evidence,
    estimate: &Estimate,
) -> Finding {
    let name = &*free.fitted.name;
    let in_like_doubt = all.iter().filter(|other| other.fitted.doubt.as_ref() == Some(doubt));
    let alike: Vec<&str> = in_like_doubt.map(|other| &*other.fitted.name).collect();
    let (names, message) = match doubt {
        Doubt::Inseparable { partner, correlation, .. } => {
            let pair = all.iter().filter(|other| other.fitted.name == name || other.fitted.name == **partner);
            let message = format!(
                "The readings cannot separate {name} from {partner} (correlation {correlation:.4}): {name} could be {}. {}",
                free.range(),
                separation(&pair.map(|other| other.parameter.role).collect::<Vec<_>>())
            );
            (vec![name, partner], message)
        }
        Doubt::NoSpareReadings => {
            let remedy = match evidence.model.sampling() {
                Sampling::Channels(channels)
                    if channels.iter().all(|channel| channel.readings.len() == 1) =>
                {
                    "Take more readings, or state each sensor's uncertainty."
                }
                _ => "Take more readings, or state a parameter instead of fitting it.",
            };
            let message = format!(
                "There are no more independent readings than unknowns ({}), so the fit is exact whatever their errors, \
                 and nothing shows how large those are. {remedy}",
                alike.join(", ")
            );
            (alike, message)
        }
        Doubt::NotConverged => {
            if let Some(posterior) = estimate.posterior()
                && !posterior.converged()
            {
                return unconverged_sampler(alike, posterior);
            }
            let check =
                estimate.posterior().map(|posterior| format!(" (R-hat {:.3})", Figure(posterior.r_hat, "")));
            let message = format!(
                "The search for {} did not settle{}. Free fewer parameters, or check that the model suits the readings.",
                list(&alike, "and"),
                check.unwrap_or_default()
            );
            (alike, message)
        }
        Doubt::Ambiguous => {
            let message = distinct_solutions(&alike, all, estimate);
            (alike, message)
        }
        Doubt::Withdrawn { cause, .. } => {
            let message =
                format!("The readings do not fix {}, for doubt about {cause}.", list(&alike, "and"));
            (alike, message)
        }
        _ if free.fitted.bound.is_some() => {
            (vec![name], format!("The readings do not fix {name}: it could be {}.", free.range()))
        }
        _ => {
            let message = format!(
                "Against a scatter of {}, the readings hardly depend on {name}: it could be {}. Record a wider range, or \
                 state it instead of fitting it.",
                figure(estimate.rms_residual(), "K"),
                free.range()
            );
            (vec![name], message)
        }
    };
    Finding::new(FindingCode::NotDetermined, message).with_parameters(names)
}

/// Its value is R̂.
fn unconverged_sampler(names: Vec<&str>, posterior: &Posterior) -> Finding {
    let message = format!(
        "The search for {} did not settle (R-hat {:.3}). Give the sampler more draws. If that does not help, free fewer \
         parameters, or check that the model suits the readings.",
        list(&names, "and"),
        Figure(posterior.r_hat, "")
    );
    Finding::new(FindingCode::NotDetermined, message).with_parameters(names).with_value(posterior.r_hat)
}

/// Names each optimum that fits as well as the one reported, by the parameters in which they differ.
fn distinct_solutions(differing: &[&str], all: &[Free], estimate: &Estimate) -> String {
    let described = |values: &[f64]| {
        let mut parts = Vec::new();
        for ((parameter, _), &value) in estimate.inputs().iter().zip(values) {
            let free = all.iter().find(|free| free.fitted.name == parameter.name);
            if let Some(free) = free.filter(|free| differing.contains(&&*free.fitted.name)) {
                parts.push(format!("{} = {}", parameter.name, free.printed(value)));
            }
        }
        parts.join(", ")
    };
    let mut solutions = vec![format!("(1) {}", described(&estimate.values()))];
    for alternative in estimate.alternatives().iter().filter(|alternative| !alternative.is_set_aside) {
        solutions.push(format!("({}) {}", solutions.len() + 1, described(&alternative.values)));
    }
    format!(
        "{} distinct solutions fit the readings equally well: {}. State a rough value for one of these parameters to \
         choose, or add a sensor.",
        solutions.len(),
        solutions.join("; ")
    )
}

/// What would tell two parameters apart.
fn separation(roles: &[ParameterRole]) -> &'static str {
    if roles.contains(&ParameterRole::Emissivity) {
        "A wider range of temperature would separate them; so would a known emissivity, or a second finish on the same \
         body, fitted together with this one."
    } else if roles.contains(&ParameterRole::InstrumentError) {
        "Calibrate the instrument and state its offset, or state the other."
    } else if roles.contains(&ParameterRole::FluidTemperature) {
        "Readings that come closer to the fluid's temperature would separate them; so would measuring that temperature."
    } else {
        "State one of them, record a wider range, or fit this together with a run in which they act differently."
    }
}

fn at_bound(free: Free, bound: Bound, evidence: &Evidence) -> Finding {
    let name = &*free.fitted.name;
    let value = free.fitted.value.value();
    let (side, beyond) = if bound == Bound::Upper { ("upper", "above") } else { ("lower", "below") };
    let hint = match (free.parameter.role, bound) {
        (ParameterRole::Emissivity, Bound::Upper) if evidence.has_constant_h() && evidence.is_still() => {
            "The loss grows faster with temperature than the model allows, as when a constant h stands in for free \
             convection or the fluid's temperature is wrong. Use a correlation or the power law, or state the emissivity."
        }
        (ParameterRole::Emissivity, Bound::Upper) => {
            "The loss is more than even a black body explains. Check the fluid's temperature, the area and heat lost \
             through supports, or state the emissivity."
        }
        (ParameterRole::ConvectionFactor, Bound::Lower) => {
            "The other losses already explain all the cooling. Check the emissivity, the mass and the area."
        }
        _ => {
            "Either the true value is near the limit, or another input is wrong and this one is making up for it. Check \
             the inputs, or state it instead of fitting it."
        }
    };
    let message = format!(
        "{name} ended on its {side} limit of {}. The best fit is {beyond} this limit, so the value is not a \
         measurement. {hint}",
        free.printed(value)
    );
    Finding::new(FindingCode::AtBound, message).with_parameters([name]).with_value(value)
}
