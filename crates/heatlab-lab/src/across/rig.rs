//! Which results are runs of one rig.

use heatlab::ParameterRole;
use heatlab::prelude::*;

use crate::CaseResult;
use crate::case::Exposure;

/// Fitted properties that differ by more than this share, and by more than their uncertainties allow, are taken to be
/// of different specimens. Runs of one specimen differ by 10 to 20 %, and finishes or materials by far more.
const SAME_SPECIMEN: f64 = 0.3;

/// What runs of one rig have in common: the model, what is fitted, and all that is stated but the conditions.
#[derive(PartialEq)]
pub(super) struct Rig<'a> {
    kind: &'a str,
    law: Option<&'a str>,
    free: &'a [String],
    /// The stated inputs that belong to the rig, and not to one run of it.
    fixtures: Vec<(&'a str, f64)>,
    /// Unknown for a result that was read back from JSON.
    body: Option<Body<'a>>,
}

/// What a case says of its body, fluid and law that is in no parameter.
#[derive(PartialEq)]
struct Body<'a> {
    /// Its shape and orientation, in still fluid and in a flow.
    situations: [Option<Situation>; 2],
    area: Area,
    material: Option<Material>,
    conductivity: Option<Conductivity>,
    fluid: &'a str,
    correlations: Vec<&'a str>,
    law_constants: &'a [f64],
}

impl<'a> Rig<'a> {
    pub(super) fn of(result: &'a CaseResult) -> Self {
        let mut fixtures = Vec::new();
        for (name, input) in &result.inputs {
            let varies_by_run = matches!(
                role(result, name),
                ParameterRole::FluidTemperature
                    | ParameterRole::Condition
                    | ParameterRole::InitialValue
                    | ParameterRole::InstrumentError
            );
            if !varies_by_run {
                fixtures.push((name.as_str(), input.value));
            }
        }
        Self {
            kind: &result.kind,
            law: result.law.as_deref(),
            free: &result.free,
            fixtures,
            body: result.fitted().and_then(|fitted| fitted.exposure()).map(Body::of),
        }
    }
}

impl<'a> Body<'a> {
    fn of(exposure: &'a Exposure) -> Self {
        let geometry = exposure.geometry();
        Self {
            situations: [Flow::Free, Flow::Forced].map(|flow| geometry.situation(flow)),
            area: geometry.area(),
            material: exposure.solid.material,
            conductivity: exposure.solid.conductivity,
            fluid: exposure.fluid.name(),
            correlations: exposure.law.correlations.iter().map(|correlation| correlation.id()).collect(),
            law_constants: &exposure.law.constants,
        }
    }
}

/// Whether two runs of one rig can be of one specimen. A case that fits a property of its specimen does not say which
/// specimen it is, so the fitted values must decide: a black sphere and a gold one have the same case file.
pub(super) fn is_same_specimen(first: &CaseResult, second: &CaseResult) -> bool {
    for (name, one) in &first.parameters {
        let is_of_specimen = matches!(role(first, name), ParameterRole::Emissivity | ParameterRole::Property);
        let Some(other) = second.parameters.get(name) else { continue };
        if !is_of_specimen || !one.determined || !other.determined {
            continue;
        }
        let between_runs = SAME_SPECIMEN * one.value.abs().max(other.value.abs());
        let within_runs = 2.0 * one.uncertainty.hypot(other.uncertainty);
        if (one.value - other.value).abs() > between_runs.max(within_runs) {
            return false;
        }
    }
    true
}

/// Whether a parameter belongs to the rig, so that runs at one speed should agree on it.
pub(super) fn should_repeat(result: &CaseResult, name: &str) -> bool {
    matches!(
        role(result, name),
        ParameterRole::ConvectionFactor
            | ParameterRole::ConvectionShape
            | ParameterRole::Emissivity
            | ParameterRole::Property
    )
}

/// The least and the greatest value that a parameter can have, as far as is known.
pub(super) fn physical_limits(result: &CaseResult, name: &str) -> [f64; 2] {
    match parameter(result, name) {
        Some(parameter) => [parameter.lower, parameter.upper],
        None => [f64::NEG_INFINITY, f64::INFINITY],
    }
}

fn parameter<'a>(result: &'a CaseResult, name: &str) -> Option<&'a Parameter> {
    let mut parameters = result.fitted()?.inputs().iter().map(|(parameter, _)| parameter);
    parameters.find(|parameter| parameter.name == name)
}

/// A parameter's role in its model. A result from JSON has no model, but the usual keys still have their roles.
fn role(result: &CaseResult, name: &str) -> ParameterRole {
    fn of<Q: Quantity>(key: Key<Q>) -> Parameter {
        Parameter::new(key, Q::from_si(0.0))
    }
    if let Some(parameter) = parameter(result, name) {
        return parameter.role;
    }
    let usual = [
        of(H),
        of(SCALE),
        of(EXPONENT),
        of(EMISSIVITY),
        of(TIME_CONSTANT),
        of(FLUID_TEMPERATURE),
        of(INITIAL_TEMPERATURE),
        of(BASE_TEMPERATURE),
        of(TIP_TEMPERATURE),
        of(SURROUNDINGS),
        of(VELOCITY),
        of(PRESSURE),
        of(TEMPERATURE_OFFSET),
        of(FLUID_TEMPERATURE_OFFSET),
    ];
    usual.iter().find(|known| known.name == name).map_or(ParameterRole::Other, |known| known.role)
}
