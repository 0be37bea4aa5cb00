//! An analysis's explanations as results, each with the lines that state it in a case file.

use std::collections::BTreeMap;

use heatlab::keys::{FLUID_DRIFT, SENSOR_LAG, START_TIME};
use heatlab::numeric::Figure;
use heatlab::prelude::*;
use heatlab::{Effect, Explanation, Explanations, ParameterRole, Standing};

use super::Experiment;
use crate::results::{AcrossModels, CaseResult, ExplanationResult, FittedParameter, Quantity, finite};

/// A fitted value within this share of its range from a limit has ended on it.
const ON_LIMIT: f64 = 1e-6;
const SECONDS_PER_HOUR: f64 = 3600.0;

/// Where a case states a parameter that has no fixed name, such as a node's.
#[derive(Debug, Clone)]
pub(crate) struct OwnKey {
    pub(crate) parameter: String,
    pub(crate) table: String,
    pub(crate) key: &'static str,
}

pub(super) fn add(explanations: &Explanations, experiment: &Experiment, result: &mut CaseResult) {
    result.explanation = explanations.sentences();
    result.explanations = explanations.tried().iter().map(|tried| one(tried, experiment)).collect();
    for across in explanations.across() {
        if let Some(parameter) = result.parameters.get_mut(&across.name) {
            parameter.across_models = Some(AcrossModels {
                value: across.value,
                interval: across.interval.map(finite),
                run_mean: across.is_run_mean,
                differs: across.differs,
            });
        }
    }
}

fn one(explanation: &Explanation, experiment: &Experiment) -> ExplanationResult {
    let mut parameters = BTreeMap::new();
    for parameter in &explanation.parameters {
        let mut fitted = explanation.estimate.iter().flat_map(Estimate::parameters);
        let found = match fitted.find(|fitted| fitted.name == parameter.name) {
            Some(fitted) => FittedParameter::of(fitted),
            None => {
                FittedParameter::without_interval(parameter.value, parameter.unit, is_on_limit(parameter))
            }
        };
        parameters.insert(parameter.name.to_string(), found);
    }
    let plausible = explanation.standing == Standing::Plausible;
    let is_statable = explanation.effects.iter().all(|effect| experiment.statable_effects.contains(effect));
    let has_lines = plausible && is_statable && !explanation.effects.is_empty();
    ExplanationResult {
        effects: explanation.effects.iter().map(|effect| effect.id().to_owned()).collect(),
        description: explanation.to_string(),
        plausible,
        set_aside: explanation.standing == Standing::SetAside,
        rms_residual: Quantity::exact(kelvin_difference(explanation.rms_residual)),
        parameters,
        case_lines: if has_lines {
            case_lines(explanation, &experiment.own_keys).unwrap_or_default()
        } else {
            Vec::new()
        },
    }
}

fn is_on_limit(parameter: &Parameter) -> bool {
    let range = parameter.upper - parameter.lower;
    let tolerance = if range.is_finite() { ON_LIMIT * range } else { 0.0 };
    parameter.value - parameter.lower <= tolerance || parameter.upper - parameter.value <= tolerance
}

/// One key of a case file, and its value as TOML.
struct Setting<'a> {
    table: &'a str,
    key: &'static str,
    value: String,
}

/// The lines that give the explanation's result, or `None` if no case file can.
///
/// An explanation holds its parameters within believable limits, and a case does not. So one that ended on such a limit
/// is stated at that value, and the others are left free.
fn case_lines(explanation: &Explanation, own_keys: &[OwnKey]) -> Option<Vec<String>> {
    let mut settings = Vec::new();
    if explanation.effects.contains(&Effect::CONDUCTION) {
        settings.push(Setting { table: "body", key: "interior", value: "\"conducting\"".to_owned() });
    }
    if explanation.effects.contains(&Effect::H_GROWTH) {
        let own = own_keys.iter().find(|own| own.key == EXPONENT.name());
        let table = own.map_or("convection", |own| &own.table);
        settings.push(Setting { table, key: "law", value: "\"power\"".to_owned() });
    }
    let mut free = Vec::new();
    for parameter in &explanation.parameters {
        let setting = if own_keys.is_empty() { setting(parameter) } else { own_setting(parameter, own_keys) };
        match setting {
            Some(setting) if is_on_limit(parameter) => settings.push(setting),
            // A log's offset has no key, so it cannot be held at a limit.
            None if is_on_limit(parameter) && parameter.role == ParameterRole::InstrumentError => {
                return None;
            }
            _ => free.push(format!("\"{}\"", parameter.name)),
        }
    }
    settings.sort_by_key(|setting| setting.table);
    settings.push(Setting { table: "fit", key: "free", value: format!("[{}]", free.join(", ")) });

    let mut lines = Vec::new();
    for table in settings.chunk_by(|a, b| a.table == b.table) {
        lines.push(format!("[{}]", table[0].table));
        lines.extend(table.iter().map(|setting| format!("{} = {}", setting.key, setting.value)));
    }
    Some(lines)
}

/// The setting that states a parameter at its value, if it is among these.
fn own_setting<'a>(parameter: &Parameter, own_keys: &'a [OwnKey]) -> Option<Setting<'a>> {
    let own = own_keys.iter().find(|own| own.parameter == parameter.name)?;
    let figure = if parameter.is_absolute_temperature {
        Figure(in_celsius(kelvin(parameter.value)), "°C")
    } else {
        Figure(parameter.value, parameter.unit)
    };
    Some(Setting { table: &own.table, key: own.key, value: format!("\"{figure:.9}\"") })
}

/// The setting that states a parameter at its value, for those that an explanation puts limits on.
fn setting(parameter: &Parameter) -> Option<Setting<'static>> {
    let quoted = |value: f64, unit: &str| format!("\"{:.9}\"", Figure(value, unit));
    let value = parameter.value;
    let (table, key, value) = if parameter.is(&EXPONENT) {
        ("convection", "exponent", format!("{:.6}", Figure(value, "")))
    } else if parameter.is(&EMISSIVITY) {
        ("body", "emissivity", format!("{:.6}", Figure(value, "")))
    } else if parameter.is(&FLUID_TEMPERATURE) {
        ("fluid", "temperature", quoted(in_celsius(kelvin(value)), "°C"))
    } else if parameter.is(&FLUID_DRIFT) {
        ("fluid", "drift", quoted(value * SECONDS_PER_HOUR, "K/h"))
    } else if parameter.is(&SENSOR_LAG) {
        ("sensor", "lag", quoted(value, "s"))
    } else if parameter.is(&START_TIME) {
        ("body", "start_time", quoted(value, "s"))
    } else if parameter.is(&INITIAL_TEMPERATURE) {
        ("body", "initial_temperature", quoted(in_celsius(kelvin(value)), "°C"))
    } else if parameter.is(&HEATER_LOSS) {
        ("heater", "loss", quoted(value, "W"))
    } else {
        return None;
    };
    Some(Setting { table, key, value })
}
