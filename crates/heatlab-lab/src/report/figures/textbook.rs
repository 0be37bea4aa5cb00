//! The correlations that are worth drawing beside a result.

use heatlab::ParameterRole;
use heatlab::prelude::*;

use crate::experiment::Candidate;
use crate::report::comparison::{is_forced, leading};
use crate::report::words;
use crate::results::{BLEND, CaseResult, Comparison, Row};

/// What a plot that shows correlations must add when h includes radiation.
pub(crate) const COMBINED: &str = "The result's h includes radiation; the correlations do not.";
const MOST_DRAWN: usize = 3;
/// A correlation within this share of another would only hide it.
const HIDDEN_WITHIN: f64 = 0.03;

/// Whether a parameter belongs to a convection law, and so does not carry over to another.
pub(crate) fn is_of_law(parameter: &Parameter) -> bool {
    matches!(parameter.role, ParameterRole::ConvectionFactor | ParameterRole::ConvectionShape)
}

/// The fluid around one of a result's rows or, with no row, where the correlations were worked out.
pub(super) fn conditions(result: &CaseResult, row: Option<&Row>) -> Option<Conditions> {
    let exposure = result.fitted()?.exposure()?;
    let (surface, fluid, speed) = match row {
        Some(row) => (row.temperature.value, row.fluid_temperature.value, row.velocity.value),
        None => (
            result.compared_at.as_ref()?.value,
            result.value_of(FLUID_TEMPERATURE.name()).unwrap_or(exposure.ambient.temperature().value),
            result.velocity.as_ref()?.value,
        ),
    };
    exposure.conditions(kelvin(surface), kelvin(fluid)).ok()?.with_velocity(meters_per_second(speed)).ok()
}

/// The leading correlation, any blend, then the highest and the lowest of those in range for the same kind of flow.
pub(crate) fn few_correlations(result: &CaseResult, row: Option<&Row>) -> Vec<Candidate> {
    let compared: Vec<(&String, &Comparison)> = match row {
        Some(row) => row.comparisons().collect(),
        None => result.correlations.iter().collect(),
    };
    let Some((first_id, first)) = leading(result, compared.iter().copied()) else { return Vec::new() };
    let candidates = || result.fitted()?.exposure()?.candidates(&conditions(result, row)?).ok();
    let (mut chosen, mut others): (Vec<Candidate>, Vec<Candidate>) = candidates()
        .unwrap_or_default()
        .into_iter()
        .partition(|found| found.id == BLEND || found.id == *first_id);
    chosen.sort_by_key(|found| found.id == BLEND);

    let is_rival =
        |id: &str| compared.iter().any(|(other, found)| *other == id && is_forced(found) == is_forced(first));
    others.retain(|found| found.coefficient.in_range && is_rival(&found.id));
    let h = |found: &Candidate| found.coefficient.h.value;
    others.sort_by(|a, b| h(b).total_cmp(&h(a)));
    for extreme in others.first().into_iter().chain(others.last()) {
        if chosen.iter().all(|drawn| (h(drawn) / h(extreme) - 1.0).abs() > HIDDEN_WITHIN) {
            chosen.push(extreme.clone());
        }
    }
    chosen.truncate(MOST_DRAWN);
    chosen
}

pub(crate) fn legend_name(candidate: &Candidate) -> String {
    let name = words::correlation_title(&candidate.id);
    if candidate.coefficient.in_range { name } else { format!("{name}, out of range") }
}
