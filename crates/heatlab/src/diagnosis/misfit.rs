//! `model-misfit`: structure in the residuals that noise does not explain.

use heatlab_core::keys::{EMISSIVITY, TIME_CONSTANT};
use heatlab_core::numeric::{cosine_terms, sum};
use heatlab_core::{Finding, FindingCode, Parameter, ThermalModel};
use heatlab_estimate::Estimate;
use heatlab_estimate::student::critical;

use super::evidence::{Evidence, range};
use super::outliers::Outlier;
use super::residuals::series;
use super::thresholds::*;
use crate::words::figure;
use crate::{Explanations, Verdict};

/// A series is averaged into at most this many blocks.
const BLOCKS: usize = 128;
/// How many cosine terms of those blocks are compared.
const TERMS: usize = 64;

/// How far the readings depart from a model.
#[derive(Debug, Clone, Copy)]
pub(super) struct Misfit {
    pub(super) rms: f64,
    /// Whether only the first readings depart.
    pub(super) is_at_start: bool,
}

pub(super) fn find(
    model: &dyn ThermalModel,
    estimate: &Estimate,
    residuals: &[f64],
    outliers: &[Outlier],
) -> Option<Misfit> {
    let mut residuals = std::borrow::Cow::Borrowed(residuals);
    for outlier in outliers {
        residuals.to_mut()[outlier.reading] -= outlier.deviation;
    }
    let count = residuals.len() as f64;
    let (least, greatest) = range(model.observations());
    let span = greatest - least;

    let all_series = series(model);
    let unknowns = estimate.parameters().len();
    let slow = all_series.iter().filter_map(|range| slow_structure(&residuals[range.clone()], unknowns));
    let mut size = slow.reduce(f64::max).filter(|&size| size > LEAST_MISFIT.max(LEAST_MISFIT_SHARE * span));
    if size.is_none() && all_series.iter().all(|range| range.len() < LONG_SERIES) {
        let rms = (residuals.iter().map(|residual| residual * residual).sum::<f64>() / count).sqrt();
        if rms > GROSS_MISFIT.max(GROSS_MISFIT_SHARE * span) {
            size = Some(rms);
        }
    }
    let rms = size?;

    // Outliers that were fitted pull the curve away from the other readings.
    let pull = match estimate.weights() {
        Some(_) => 0.0,
        None => outliers.iter().map(|outlier| outlier.deviation).sum::<f64>().abs() / count,
    };
    if rms > MISFIT_OVER_OUTLIER_PULL * pull { Some(Misfit { rms, is_at_start: false }) } else { None }
}

/// The rms of a series' slowest cosine terms, if they stand clearly above the faster ones.
fn slow_structure(residuals: &[f64], unknowns: usize) -> Option<f64> {
    let count = residuals.len();
    let blocks = count.min(BLOCKS);
    let mut means = Vec::with_capacity(blocks);
    for block in 0..blocks {
        let members = &residuals[block * count / blocks..(block + 1) * count / blocks];
        means.push(sum(members) / members.len() as f64);
    }
    let terms = cosine_terms(&means, TERMS);

    // The fit has taken about one slow term for each unknown, so three more are looked at. The terms next to those are
    // left out of the noise, since a misfit spills into them.
    let slow_count = (unknowns + 3).max(terms.len() / 6);
    let (slow, rest) = terms.split_at_checked(slow_count)?;
    let fast = &rest[rest.len() / 4..];
    if fast.is_empty() {
        return None;
    }
    let power = |terms: &[f64]| terms.iter().map(|term| term * term).sum::<f64>();
    let slow_variance = power(slow) / (slow_count - unknowns) as f64;
    let noise_variance = power(fast) / fast.len() as f64;
    let ratio_by_chance = critical(2.0 * FALSE_ALARM_CHANCE, fast.len() as f64).powi(2);
    if slow_variance > ratio_by_chance * noise_variance {
        Some((power(slow) / blocks as f64).sqrt())
    } else {
        None
    }
}

pub(super) fn finding(misfit: Misfit, evidence: &Evidence, explanations: Option<&Explanations>) -> Finding {
    let (least, greatest) = evidence.reading_range();
    let share = misfit.rms / (greatest - least).max(misfit.rms);
    let advice = match explanations {
        Some(found) if found.verdict() == Verdict::Explained => {
            let advice = if found.has_interval_across() {
                "Rely on the interval across models."
            } else {
                "Without that, the values may be biased."
            };
            format!("{} {advice}", found.pointer())
        }
        Some(_) => format!("The values may be biased. {UNEXPLAINED}"),
        None => format!("The values may be biased. {}", likely_causes(evidence)),
    };
    let whose = if misfit.is_at_start {
        "The first"
    } else if series(evidence.model).len() > 1 {
        "One sensor's"
    } else {
        "The"
    };
    let message = format!(
        "{} readings depart from the model by {} rms in a way that noise does not explain ({:.1} % of their range). \
         {advice}",
        whose,
        figure(misfit.rms, "K"),
        100.0 * share
    );
    Finding::new(FindingCode::ModelMisfit, message).with_value(misfit.rms)
}

const UNEXPLAINED: &str =
    "Look at the residuals for the time at which something changed, and check the inputs and their units.";

/// What to suspect, where no other model was tried.
fn likely_causes(evidence: &Evidence) -> &'static str {
    let parameters: &[Parameter] = evidence.model.parameters();
    if evidence.surfaces.is_empty() && parameters.iter().any(|parameter| parameter.is(&TIME_CONSTANT)) {
        return "Free convection and radiation both make the early cooling faster than an exponential; describe the \
                body to model them.";
    }
    if !parameters.iter().any(|parameter| parameter.is(&EMISSIVITY)) {
        return "Look at the residuals, and check the inputs and the paths for heat that the model leaves out.";
    }
    if evidence.has_constant_h() && evidence.is_still() {
        return "A constant h is the usual cause in still fluid: try the power law or a correlation. Then check the \
                fluid's temperature and the emissivity.";
    }
    "Check the fluid's temperature, the emissivity and heat lost through supports, and look at the residuals."
}
