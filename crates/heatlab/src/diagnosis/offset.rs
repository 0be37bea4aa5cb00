//! `temperature-offset`: with no heating, the body would not come to the stated fluid temperature.
//!
//! The model is refitted with that temperature free. An h that grows with ΔT bends the readings in much the same
//! way, so in still fluid a constant h is first given the chance to become a power law.

use std::sync::Arc;

use heatlab_core::exchange::Exchange;
use heatlab_core::keys::{BASE_TEMPERATURE, FLUID_TEMPERATURE, FLUID_TEMPERATURE_OFFSET, TEMPERATURE_OFFSET};
use heatlab_core::units::*;
use heatlab_core::{
    Ambient, Effect, Finding, FindingCode, Model, Parameter, ParameterRole, PowerLaw, SourceKind, SurfaceRun,
};
use heatlab_estimate::Estimate;

use super::evidence::{Evidence, range};
use super::thresholds::{CLEARLY_WORSE, LEAST_APPROACH, LEAST_BEND, LEAST_OFFSET};
use crate::words::{figure, in_degrees};
use crate::{Explanations, Verdict, is_same_speed, refit};

/// The exponent of laminar free convection.
const LAMINAR_EXPONENT: f64 = 0.25;

/// How far from the fluid's stated or logged temperature the readings would settle.
pub(super) struct Offset {
    /// The parameter that allows for it, at its stated value.
    parameter: Parameter,
    size: f64,
    interval: [f64; 2],
    /// The residual that is left with it allowed for.
    rms_residual: f64,
    /// The unrecorded heating that would do the same.
    power: f64,
    /// Whether the fit allows for it already.
    pub(super) is_fitted: bool,
}

pub(super) fn find(evidence: &Evidence) -> Option<Offset> {
    let [run] = &evidence.surfaces[..] else { return None };
    let parameter = fluid_parameter(evidence.model)?;
    if !can_show_offset(evidence, run) {
        return None;
    }
    let shifted = refit(evidence, evidence.model, parameter, true)?;
    let fitted = shifted.parameters().last().filter(|fitted| fitted.is_determined())?;
    // A log's offset is its reading minus the truth.
    let is_logged = parameter.is(&FLUID_TEMPERATURE_OFFSET);
    let as_offset = |value: f64| if is_logged { -value } else { value - parameter.value };
    let size = as_offset(fitted.value.value());
    let interval = fitted.interval.map(as_offset);

    let explained = LEAST_OFFSET.max(2.0 * thermometers_uncertainty(evidence, parameter));
    let is_clear = size.abs() > explained && interval.iter().all(|end| end * size.signum() > 0.5 * explained);
    if !is_clear || fits_as_well_without(evidence, parameter, shifted.rms_residual()) {
        return None;
    }
    Some(Offset {
        parameter: parameter.clone(),
        size,
        interval,
        rms_residual: shifted.rms_residual(),
        power: equivalent_power(evidence.model, &shifted, size)?,
        is_fitted: evidence.is_free(&parameter.name),
    })
}

/// The parameter that moves the fluid's temperature: a log's offset, or else the stated temperature.
fn fluid_parameter(model: &dyn Model) -> Option<&Parameter> {
    let parameters = model.parameters();
    let logged = parameters.iter().find(|parameter| parameter.is(&FLUID_TEMPERATURE_OFFSET));
    logged.or_else(|| parameters.iter().find(|parameter| parameter.is(&FLUID_TEMPERATURE)))
}

fn can_show_offset(evidence: &Evidence, run: &SurfaceRun) -> bool {
    // A fitted offset of the body's own thermometer has taken up any that there is.
    if !evidence.diagnosis.is_fluid_temperature_stated || evidence.is_free(TEMPERATURE_OFFSET.name()) {
        return false;
    }
    let Some(first) = run.states.first() else { return false };
    // Sensors along a body each have an error of their own, which bends the profile as much as an offset would.
    if matches!(
        evidence.model.sampling(),
        heatlab_core::Sampling::Repeats(_) | heatlab_core::Sampling::Channels(_)
    ) {
        return false;
    }
    // One h cannot describe several speeds, so its misfit says nothing of an offset.
    let speed = first.conditions.velocity().value;
    let has_one_speed =
        run.states.iter().all(|state| is_same_speed(state.conditions.velocity().value, speed));
    if !has_one_speed && (evidence.has_constant_h() || evidence.has_power_law()) {
        return false;
    }
    // Readings that are all much alike, far from the fluid, cannot show where the body would settle.
    let fluid = first.conditions.fluid_temperature().value;
    let (least, greatest) = range(evidence.model.observations());
    let nearest = (fluid.max(least).min(greatest) - fluid).abs();
    let farthest = (greatest - fluid).max(fluid - least);
    farthest > LEAST_APPROACH * nearest
}

/// Fits the law's factor and the initial or base temperature, with the fluid's temperature free or as it was stated.
fn refit(evidence: &Evidence, model: &dyn Model, fluid: &Parameter, is_fluid_free: bool) -> Option<Estimate> {
    let mut free: Vec<&str> = Vec::new();
    for parameter in model.parameters() {
        let is_initial_temperature =
            parameter.role == ParameterRole::InitialValue && parameter.is_absolute_temperature;
        let is_free_base = parameter.is(&BASE_TEMPERATURE) && evidence.is_free(&parameter.name);
        if parameter.role == ParameterRole::ConvectionFactor || is_initial_temperature || is_free_base {
            free.push(&parameter.name);
        }
    }
    if is_fluid_free {
        free.push(&fluid.name);
    }
    let inputs = refit::carried_inputs(model, &[evidence.inputs], std::slice::from_ref(fluid)).ok()?;
    refit::refit_exactly(model, &inputs, &free).ok()
}

/// The standard uncertainty that was stated for the two thermometers, which explains an offset of its own size.
fn thermometers_uncertainty(evidence: &Evidence, fluid: &Parameter) -> f64 {
    let mut variance = 0.0;
    for name in [&*fluid.name, TEMPERATURE_OFFSET.name()] {
        if let Some((_, value)) = refit::find(evidence.inputs, name)
            && value.contributions().all(|(source, _)| source.kind() != SourceKind::Scatter)
        {
            variance += value.uncertainty().powi(2);
        }
    }
    variance.sqrt()
}

/// Whether the stated model, or one whose h grows in still fluid, does nearly as well with no offset.
fn fits_as_well_without(evidence: &Evidence, fluid: &Parameter, rms_with_offset: f64) -> bool {
    let clearly_worse = (CLEARLY_WORSE * rms_with_offset).max(rms_with_offset.hypot(LEAST_BEND));
    let fits_as_well = |model: &dyn Model| {
        refit(evidence, model, fluid, false).is_some_and(|other| other.rms_residual() <= clearly_worse)
    };
    if fits_as_well(evidence.model) {
        return true;
    }
    if !(evidence.has_constant_h() && evidence.is_still()) {
        return false;
    }
    let Ok(laminar) = PowerLaw::new(watts_per_m2_k(1.0), LAMINAR_EXPONENT) else { return false };
    evidence.model.with_law(Arc::new(laminar)).is_some_and(|growing| fits_as_well(&*growing))
}

/// The heat that the surface loses when it is `offset` above the fluid.
fn equivalent_power(model: &dyn heatlab_core::ThermalModel, shifted: &Estimate, offset: f64) -> Option<f64> {
    let surfaces = model.surfaces(&shifted.values()).ok()?;
    let run = surfaces.first()?;
    let state = run.states.first()?.conditions;
    let ambient = Ambient::new(state.fluid_temperature()).ok()?;
    let ambient = ambient.with_velocity(state.velocity()).ok()?.with_pressure(state.pressure()).ok()?;
    let fluid = state.fluid_temperature().value;
    Exchange::new(&run.surface, &ambient).ok()?.stated().total(fluid, fluid - offset).ok()
}

/// `None` where the explanations put the readings' bend down to something else.
pub(super) fn finding(offset: &Offset, explanations: Option<&Explanations>) -> Option<Finding> {
    let explained = explanations.filter(|found| found.verdict() == Verdict::Explained);
    if let Some(found) = explained {
        let is_an_explanation =
            found.plausible().any(|explanation| explanation.effects == [Effect::FLUID_OFFSET]);
        let is_outdone = found.plausible().any(|explanation| explanation.rms_residual < offset.rms_residual);
        if is_outdone && !is_an_explanation {
            return None;
        }
    }
    let name = &*offset.parameter.name;
    let (side, fluid, sensor, flow) = if offset.size > 0.0 {
        ("above", "warmer", "high", "heating")
    } else {
        ("below", "colder", "low", "loss")
    };
    let reference = if offset.parameter.is(&FLUID_TEMPERATURE_OFFSET) {
        "logged fluid temperature".to_owned()
    } else {
        format!("stated fluid temperature of {}", in_degrees(offset.parameter.value))
    };
    let advice = if offset.is_fitted {
        format!("The result allows for it, since {name} is free. Read both thermometers with the heater off.")
    } else if explained.is_some_and(Explanations::has_interval_across) {
        "Read both thermometers with the heater off; until then, rely on the interval across models."
            .to_owned()
    } else {
        format!("Read both thermometers with the heater off; until then, fit {name}.")
    };
    let (nearer, farther) = range(&offset.interval.map(f64::abs));
    let message = format!(
        "With no heating the readings would settle {:.1} K {side} the {reference} (95 %: {nearer:.1} to {farther:.1} K). \
         The readings cannot say why: {fluid} fluid at the body, a sensor that reads {sensor}, and {} of unrecorded \
         {flow} all look the same. {advice}",
        offset.size.abs(),
        figure(offset.power.abs(), "W"),
    );
    Some(
        Finding::new(FindingCode::TemperatureOffset, message).with_value(offset.size).with_parameters([name]),
    )
}
