//! `not-determined`, where the form of the convection law fixed an emissivity and the readings did not.
//!
//! Radiation and an h that grows with ΔT bend a curve in the same way. With h held constant the emissivity makes up for
//! the growth, so the fit looks good and its interval is narrow.

use heatlab_core::{Effect, Finding, FindingCode, ParameterRole};

use super::evidence::Evidence;
use super::thresholds::LEAST_EMISSIVITY_SHIFT;
use crate::words::{figure, rough};
use crate::{Explanations, Standing};

/// What budgets call the doubt.
pub(super) const CAUSE: &str = "convection_law";

/// Whether an emissivity is fitted beside a constant h in still fluid.
pub(super) fn is_at_risk(evidence: &Evidence) -> bool {
    evidence.free_in_role(ParameterRole::Emissivity).is_some()
        && evidence.free_in_role(ParameterRole::ConvectionFactor).is_some()
        && evidence.has_constant_h()
        && evidence.is_still()
}

pub(super) fn finding(evidence: &Evidence, explanations: &Explanations) -> Option<Finding> {
    if !is_at_risk(evidence) {
        return None;
    }
    let h = &evidence.free_in_role(ParameterRole::ConvectionFactor)?.name;
    let name = &evidence.free_in_role(ParameterRole::Emissivity)?.name;
    let stated = evidence.estimate?.parameters().iter().find(|fitted| fitted.name == *name)?;
    if !stated.is_determined() {
        return None;
    }
    // The first model in which h grows: a plausible one, or failing that the one that fits best.
    let growing =
        explanations.tried().iter().find(|explanation| explanation.effects.contains(&Effect::H_GROWTH))?;
    let moved = growing.parameters.iter().find(|parameter| parameter.name == *name)?.value;
    let across = explanations.across().iter().find(|across| across.name == *name);

    let [low, high] = stated.interval;
    let is_stated_model_rejected = explanations.stated().standing == Standing::Rejected;
    let is_contradicted = is_stated_model_rejected && (moved < low || moved > high);
    let is_far_wider = across.is_some_and(|across| {
        across.interval[0] < low - LEAST_EMISSIVITY_SHIFT
            || across.interval[1] > high + LEAST_EMISSIVITY_SHIFT
    });
    if !is_contradicted && !is_far_wider {
        return None;
    }
    let with_growth = match across {
        Some(across) => {
            format!("anywhere from {} to {}", rough(across.interval[0], ""), rough(across.interval[1], ""))
        }
        None => format!("about {}", rough(moved, "")),
    };
    let message = format!(
        "In still fluid h grows with the temperature difference. Held constant, it leaves the emissivity to make up for \
         that, so the {} fitted here is no measurement. With h allowed to grow, the emissivity could be {with_growth}. \
         Use the power law or a correlation, with a known emissivity or a second finish on the same body.",
        figure(stated.value.value(), "")
    );
    Some(Finding::new(FindingCode::NotDetermined, message).with_parameters([h, name]).with_value(moved))
}
