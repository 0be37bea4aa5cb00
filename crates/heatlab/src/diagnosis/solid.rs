//! `biot` and `density-mismatch`: where the solid is not what the model takes it for.

use heatlab_core::units::*;
use heatlab_core::{Finding, FindingCode, Geometry, SurfaceRun};

use super::evidence::Evidence;
use super::thresholds::{DENSITY_TOLERANCE, LUMPED_BIOT};
use crate::words::figure;

/// The Biot number at the run's greatest h, where the model takes the solid to have one temperature.
pub(super) fn biot_number(evidence: &Evidence, run: &SurfaceRun) -> Option<f64> {
    let conductivity = run.conductivity.or(evidence.diagnosis.conductivity)?;
    let states = evidence.telling_states(run);
    let h = states.iter().map(|state| state.coefficient.h.value).fold(0.0, f64::max);
    Some(h * run.lumped_depth?.value / conductivity.value)
}

pub(super) fn biot(evidence: &Evidence, run: &SurfaceRun) -> Option<Finding> {
    let number = biot_number(evidence, run).filter(|&number| number > LUMPED_BIOT && number.is_finite())?;
    let advice = if evidence.model.times().is_some() {
        "Its inside lags its surface, so h is biased. Use a model with conduction, or a smaller or better conducting body."
    } else {
        "The temperature varies across it, which the model ignores. Use a thinner or better conducting body."
    };
    let message = format!(
        "The Biot number is {}, above the {LUMPED_BIOT} up to which a body has one temperature throughout. {advice}",
        figure(number, "")
    );
    Some(Finding::new(FindingCode::Biot, message).with_value(number))
}

pub(super) fn density_mismatch(geometry: &dyn Geometry, mass: Mass, stated: Density) -> Option<Finding> {
    let implied = (mass / geometry.volume()).value;
    let ratio = implied / stated.value;
    if !implied.is_finite() || (ratio - 1.0).abs() <= DENSITY_TOLERANCE {
        return None;
    }
    let message = format!(
        "A mass of {} in these dimensions is a density of {implied:.0} kg/m³, {} times the {:.0} kg/m³ stated. The mass \
         was used. Check it, the dimensions and their units, unless the body is hollow.",
        figure(mass.value, "kg"),
        figure(ratio, ""),
        stated.value
    );
    Some(Finding::new(FindingCode::DensityMismatch, message).with_value(implied))
}
