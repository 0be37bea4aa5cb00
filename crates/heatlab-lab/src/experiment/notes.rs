//! What a result says of the rows, columns and keys that it did not use, and of the parameters that it freed.

use std::collections::BTreeSet;

use heatlab::{Estimate, Finding, FindingCode};
use heatlab_data::Role;

use crate::Case;
use crate::case::Method;
use crate::columns::{Columns, column_called};
use crate::results::{CaseResult, budget_key};

/// A finding names no more skipped lines than this. Its `lines` has them all.
const MOST_LINES_NAMED: usize = 8;

pub(super) const FREED_START_TIME: &str =
    "The fit also frees start_time, since a conducting body is uniform only until its plunge.";

/// Says which temperatures are fitted because a sensor's offset is.
pub(super) fn freed_with_offset(names: &[String]) -> Option<String> {
    if names.is_empty() {
        return None;
    }
    Some(format!(
        "A sensor's offset is free, so the fit also frees {}. A value copied from a reading would have the offset in it.",
        names.join(" and ")
    ))
}

pub(super) fn unread_columns(columns: &Columns) -> impl Iterator<Item = String> {
    columns.unread.iter().map(|(role, header)| {
        format!("The column \"{header}\" is not used. To use it, name it as `{}` under [data].", role.key())
    })
}

pub(super) fn rows_skipped(mut skipped: Vec<(usize, String)>) -> Option<Finding> {
    skipped.sort();
    let count = match skipped.len() {
        0 => return None,
        1 => "One row".to_owned(),
        count => format!("{count} rows"),
    };
    let list = list_of_lines(&skipped);
    let message = format!("{count} could not be used: {list}. Correct the file if the readings are known.");
    let lines = skipped.into_iter().map(|(line, _)| line).collect();
    Some(Finding::new(FindingCode::RowsSkipped, message).with_lines(lines))
}

/// A finding for each named column that lost cells in rows that were kept for the others.
pub(super) fn cells_skipped(columns: &Columns) -> Vec<Finding> {
    let mut findings = Vec::new();
    let mut reported = BTreeSet::new();
    for channel in &columns.channels {
        if channel.skipped.is_empty() || !reported.insert(channel.number) {
            continue;
        }
        let skipped: Vec<_> = channel.skipped.iter().map(|row| (row.line, row.reason.to_string())).collect();
        let count = match skipped.len() {
            1 => "one row".to_owned(),
            count => format!("{count} rows"),
        };
        let effect = match channel.role {
            Role::Temperature => "The other columns are still used there",
            _ => "Its other values bridge the gap",
        };
        let message = format!(
            "The {} has no usable value in {count}: {}. {effect}. Correct the file if the readings are known.",
            column_called(channel),
            list_of_lines(&skipped)
        );
        let lines = skipped.into_iter().map(|(line, _)| line).collect();
        findings.push(Finding::new(FindingCode::RowsSkipped, message).with_lines(lines));
    }
    findings
}

/// The first few lines, each with its reason.
fn list_of_lines(skipped: &[(usize, String)]) -> String {
    let mut list: Vec<String> = skipped
        .iter()
        .take(MOST_LINES_NAMED)
        .map(|(line, reason)| format!("line {line} ({reason})"))
        .collect();
    if skipped.len() > MOST_LINES_NAMED {
        list.push(format!("and {} more", skipped.len() - MOST_LINES_NAMED));
    }
    list.join(", ")
}

/// Says how many readings the log-slope method left out.
pub(super) fn left_out_by_method(method: Method, estimate: &Estimate) -> Option<String> {
    let left_out = estimate.left_out().len();
    if method != Method::LogSlope || left_out == 0 {
        return None;
    }
    Some(format!(
        "The log-slope method left out {left_out} of the {} readings: those with under 5 % of the greatest temperature difference left, whose logarithm is mostly noise. Least squares uses them all.",
        left_out + estimate.observations()
    ))
}

/// Notes on what the case states to no effect: a value that a column replaces, or an uncertainty in no budget.
pub(super) fn stated_to_no_effect(case: &Case, result: &CaseResult) -> Vec<String> {
    let mut notes = Vec::new();
    for (key, role) in [("temperature", Role::FluidTemperature), ("velocity", Role::Velocity)] {
        if case.settings.has(role) && case.origin.has(&format!("fluid.{key}")) {
            notes.push(format!("The {} column is used in place of `{key}` under [fluid].", role.key()));
        }
    }

    let reached = sources_reached(result);
    let stated: BTreeSet<String> = case.uncertainties.source_names().map(budget_key).collect();
    // Where each sensor has an error of its own, budgets list it under the sensor's name and then the key.
    let is_reached = |name: &str| {
        // A position within a body is a depth.
        let is_depth = name == "position" && result.law.is_some();
        let of_one_sensor = format!("_{}", if is_depth { "depth" } else { name });
        let is_instrument = case.origin.has(&format!("data.uncertainty.{name}"));
        reached.contains(name)
            || (is_instrument
                && (result.law.is_none() || result.conduction.is_some())
                && reached.iter().any(|key| key.ends_with(&of_one_sensor)))
    };
    let idle: Vec<String> = stated.into_iter().filter(|name| !is_reached(name)).collect();
    if !idle.is_empty() {
        let names = idle.join(" and of ");
        notes.push(format!(
            "The stated uncertainty of {names} changes no result here, so it is in no budget."
        ));
    }
    notes
}

/// The names in any of a result's budgets, and those of its free parameters.
fn sources_reached(result: &CaseResult) -> BTreeSet<&str> {
    let mut budgets: Vec<_> = result.parameters.values().map(|parameter| &parameter.budget).collect();
    budgets.extend(result.derived.values().map(|derived| &derived.budget));
    budgets.extend(result.correlations.values().map(|comparison| &comparison.h.budget));
    for quantity in [&result.area, &result.power, &result.heat_rate, &result.array_heat_rate] {
        budgets.extend(quantity.as_ref().map(|quantity| &quantity.budget));
    }
    for row in &result.rows {
        budgets.extend([&row.h_measured.budget, &row.power.budget]);
        budgets.extend(row.correlations.values().map(|found| &found.comparison.h.budget));
    }
    budgets.into_iter().flat_map(|budget| budget.keys()).chain(&result.free).map(String::as_str).collect()
}
