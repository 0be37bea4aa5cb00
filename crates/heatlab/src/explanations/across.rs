//! The stated model's parameters, allowing for every plausible explanation.

use heatlab_core::keys::{INITIAL_TEMPERATURE, START_TIME, TEMPERATURE_OFFSET};
use heatlab_core::{Effect, Error, Parameter, ParameterRole, Result, ThermalModel};
use heatlab_estimate::{Estimate, Fitted};

use super::{AcrossModels, Explanation};
use crate::refit;

/// An interval across models says something new if it reaches this share of the stated interval's width beyond it.
const NOTABLE_REACH: f64 = 0.25;
/// It must also reach this share of the value beyond it, since no lab knows its inputs better.
const NOTABLE_SHARE: f64 = 0.005;

/// What one explanation gives for one of the stated model's parameters.
struct Counterpart {
    value: f64,
    interval: [f64; 2],
    is_run_mean: bool,
}

pub(super) fn each_parameter(stated: &Estimate, tried: &[Explanation]) -> Vec<AcrossModels> {
    let mut all = Vec::new();
    for (parameter, fitted) in refit::free_parameters(stated).iter().zip(stated.parameters()) {
        let counterparts: Vec<Counterpart> = tried
            .iter()
            .filter_map(|explanation| counterpart(parameter, fitted, stated, explanation))
            .collect();
        let Some(first) = counterparts.first() else { continue };
        let low = counterparts.iter().map(|found| found.interval[0]).fold(f64::INFINITY, f64::min);
        let high = counterparts.iter().map(|found| found.interval[1]).fold(f64::NEG_INFINITY, f64::max);

        let [stated_low, stated_high] = fitted.interval;
        let margin = (NOTABLE_REACH * (stated_high - stated_low)).max(NOTABLE_SHARE * parameter.value.abs());
        let is_stated_plausible = tried[0].effects.is_empty();
        let reaches_further = low < stated_low - margin || high > stated_high + margin;
        let is_closed = low.is_finite() && high.is_finite();
        all.push(AcrossModels {
            name: parameter.name.to_string(),
            unit: parameter.unit,
            value: first.value,
            interval: [low, high],
            is_run_mean: counterparts.iter().any(|found| found.is_run_mean),
            differs: is_closed && (reaches_further || !is_stated_plausible),
        });
    }
    all
}

/// `None` unless the explanation is plausible.
fn counterpart(
    parameter: &Parameter,
    fitted: &Fitted,
    stated: &Estimate,
    explanation: &Explanation,
) -> Option<Counterpart> {
    let estimate = explanation.estimate.as_ref()?;
    let Some(model) = &explanation.model else {
        return Some(Counterpart {
            value: fitted.value.value(),
            interval: fitted.interval,
            is_run_mean: false,
        });
    };
    let adds_radiation = explanation.effects.contains(&Effect::RADIATION);
    let is_run_mean =
        parameter.role == ParameterRole::ConvectionFactor && explanation.effects.contains(&Effect::H_GROWTH);
    let frees_start = |estimate: &Estimate| estimate.parameter(START_TIME).is_ok();
    let starts_earlier = parameter.is(&INITIAL_TEMPERATURE) && frees_start(estimate) && !frees_start(stated);

    let derived = if is_run_mean {
        estimate.derive(|values| mean_h(&**model, values, adds_radiation))
    } else if starts_earlier {
        estimate.derive(|values| at_first_reading(&**model, values))
    } else {
        let own = estimate.parameters().iter().find(|own| own.name == parameter.name)?;
        return Some(Counterpart { value: own.value.value(), interval: own.interval, is_run_mean });
    };
    let derived = derived.ok()?.within(parameter.lower, parameter.upper);
    Some(Counterpart { value: derived.value.value(), interval: derived.interval, is_run_mean })
}

/// Where an explanation adds radiation, the stated h stood for that too.
fn mean_h(model: &dyn ThermalModel, values: &[f64], with_radiation: bool) -> Result<f64> {
    let missing = || Error::NotApplicable("the model gives no mean h".into());
    let surfaces = model.surfaces(values)?;
    let run = surfaces.first().ok_or_else(missing)?;
    let mut mean = run.mean_h.ok_or_else(missing)?;
    if with_radiation {
        mean += run.mean_radiation_h.ok_or_else(missing)?;
    }
    Ok(mean.value)
}

/// The stated model's initial temperature is that at its first reading.
fn at_first_reading(model: &dyn ThermalModel, values: &[f64]) -> Result<f64> {
    let offset = TEMPERATURE_OFFSET.value(model.parameters(), values).map_or(0.0, |offset| offset.value);
    let first = model.predict(values)?.first().copied();
    first.map(|reading| reading - offset).ok_or_else(|| Error::too_few_readings(0, 1))
}
