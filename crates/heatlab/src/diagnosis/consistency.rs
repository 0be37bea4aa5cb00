//! Refusing a model that contradicts itself, and an estimate that belongs to another.

use heatlab_core::numeric::finite;
use heatlab_core::{Error, Inputs, Model, Result, Sampling};
use heatlab_estimate::Estimate;

/// A model's own rms residual differs from its estimate's by less than this share, or by less than the next.
const RMS_SHARE: f64 = 0.05;
/// In kelvin. It allows for the numerical error of a fit to exact readings.
const RMS_FLOOR: f64 = 1e-3;

fn of_another_model() -> Error {
    Error::NotApplicable("this estimate is of another model; fit this one".into())
}

pub(super) fn check_parameters(model: &dyn Model, inputs: &Inputs) -> Result<()> {
    let given = inputs.iter().map(|(parameter, _)| &parameter.name);
    if given.eq(model.parameters().iter().map(|parameter| &parameter.name)) {
        return Ok(());
    }
    Err(of_another_model())
}

/// Two runs of one rig have the same parameters, but one's estimate leaves other residuals in the other.
pub(super) fn check_residuals(estimate: &Estimate, residuals: &[f64]) -> Result<()> {
    let mut squares = 0.0;
    let mut used = 0;
    for (i, residual) in residuals.iter().enumerate() {
        if estimate.weights().is_none_or(|weights| weights[i] > 0.0) {
            squares += residual * residual;
            used += 1;
        }
    }
    let rms = (squares / used as f64).sqrt();
    let is_alike = (rms - estimate.rms_residual()).abs() <= (RMS_SHARE * rms).max(RMS_FLOOR);
    if used == estimate.observations() && is_alike { Ok(()) } else { Err(of_another_model()) }
}

/// Checks what a fit does not need of a model, and its findings and reports do.
pub(super) fn check_model(model: &dyn Model) -> Result<()> {
    let readings = model.observations().len();
    let one_each = |what: &str, count: usize| {
        if count == readings {
            return Ok(());
        }
        Err(Error::NotApplicable(format!(
            "the model gives {count} {what} for {readings} readings; give one for each"
        )))
    };
    for parameter in model.parameters() {
        finite(&parameter.name, parameter.value)?;
    }
    if let Sampling::Repeats(sensors) = model.sampling() {
        one_each("sensor numbers", sensors.len())?;
    }
    if let Some(times) = model.times() {
        one_each("times", times.len())?;
        if let Some(&time) = times.iter().find(|time| !time.is_finite()) {
            finite("a reading's time", time)?;
        }
    }
    Ok(())
}
