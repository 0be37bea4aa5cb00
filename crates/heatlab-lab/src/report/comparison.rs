//! A measurement beside the correlations, like with like.
//!
//! A run's h belongs to the whole run, and a correlation's changes as the body cools. So the comparison is the factor
//! on the correlation that fits the same readings, and never the two h at one temperature.

use heatlab::{ParameterRole, Scale};
use heatlab_report::{Block, Table};

use super::numbers::{NONE, fixed, number, range};
use super::style::ShownUnit;
use super::{Style, words};
use crate::results::{BLEND, CaseResult, Comparison, FittedParameter, predicting};

/// A factor is rounded as if it were at least this uncertain, since no correlation is good to a thousandth.
const FINEST_FACTOR: f64 = 0.01;

/// A correlation, by its id.
pub(crate) type Entry<'a> = (&'a String, &'a Comparison);

/// Whether an h, or the factor on a correlation, was fitted.
pub(crate) fn fits_h(result: &CaseResult) -> bool {
    let style = Style::of(result);
    result.free.iter().any(|name| style.role(name) == ParameterRole::ConvectionFactor)
}

/// The single correlation whose steps are shown: the one that the case names, or else the recommended one.
pub(crate) fn leading<'a>(result: &CaseResult, all: impl Iterator<Item = Entry<'a>>) -> Option<Entry<'a>> {
    let is_named = |id: &String| Some(id) == result.law.as_ref();
    all.filter(|(_, comparison)| comparison.steps.is_some())
        .min_by_key(|(id, comparison)| (!is_named(id), !comparison.recommended))
}

/// The factor on the correlation that predicts this result, and that correlation's id.
pub(crate) fn leading_scale(result: &CaseResult) -> Option<(&String, &FittedParameter)> {
    let (id, comparison) = predicting(result, result.correlations.iter())?;
    Some((id, comparison.scale.as_ref()?))
}

/// A factor, and the ends of its interval.
fn factor_text(scale: &FittedParameter) -> [String; 2] {
    let interval = ShownUnit::si("").interval(scale.value, scale.interval).no_finer_than(FINEST_FACTOR);
    let value = interval.value_text();
    let ends = interval.ends_text(&value);
    [value, ends]
}

/// How the measurement stands to the textbook, in a few sentences.
pub(super) fn verdict(result: &CaseResult) -> Option<Block> {
    let (id, comparison) = predicting(result, result.correlations.iter())?;
    let name = words::correlation(id);
    let mut sentences = Vec::new();
    if !result.runs.is_empty() {
        sentences.push(over_runs(result)?);
    } else if let Some(scale) = &comparison.scale {
        sentences.push(with_factor(&name, scale));
        sentences.extend(agreement(comparison, scale));
    } else {
        let at = Style::of(result).temperature.to_tenths(result.compared_at.as_ref()?.value);
        if !fits_h(result) {
            sentences.push("h was not fitted, so these readings do not test a correlation.".to_owned());
        }
        sentences.push(format!("At {at}, {name} gives h = {} W/(m² K).", fixed(comparison.h.value, 4)));
    }
    if !comparison.in_range {
        sentences.push("The correlation is outside its stated range here.".to_owned());
    }
    if let (Some(scale), Some(radiation)) = (&comparison.scale, comparison.radiation)
        && scale.determined
        && result.combined
    {
        let which = if result.runs.is_empty() { "" } else { " in run 1" };
        sentences.push(format!(
            "This h includes radiation, which could add up to {} to the factor{which}{}.",
            fixed(radiation, 2),
            share_of_gap(scale.value - 1.0, radiation)
        ));
    }
    Some(Block::Paragraph(sentences.join(" ")))
}

fn with_factor(name: &str, scale: &FittedParameter) -> String {
    let [value, ends] = factor_text(scale);
    if scale.determined {
        format!("Against the textbook: the readings fit {value} times the h from {name} (95 %: {ends}).")
    } else {
        format!("Against the textbook: the readings do not determine the factor on {name} (95 %: {ends}).")
    }
}

fn agreement(comparison: &Comparison, scale: &FittedParameter) -> Option<String> {
    let stated = comparison.steps.as_ref().and_then(|steps| steps.scatter);
    let scatter = match stated {
        Some(scatter) => format!("the correlation's stated scatter of ±{:.0} %", 100.0 * scatter),
        None => format!("the ±{:.0} % scatter usual for a correlation", 100.0 * Scale::USUAL_SCATTER),
    };
    let is_value_within = (scale.value - 1.0).abs() <= stated.unwrap_or(Scale::USUAL_SCATTER);
    Some(match comparison.within_scatter? {
        true if is_value_within => format!("That is within {scatter}."),
        true => format!("That interval reaches to within {scatter}."),
        false => format!("That is outside {scatter}."),
    })
}

/// The end of a sentence on how much of the `gap` between a measurement and a correlation `radiation` could be.
pub(crate) fn share_of_gap(gap: f64, radiation: f64) -> String {
    if gap <= 0.0 {
        ", so convection alone is lower".to_owned()
    } else if radiation >= gap {
        ": enough for the whole gap".to_owned()
    } else {
        format!(": at most {} % of the gap", number(100.0 * radiation / gap, 2))
    }
}

fn over_runs(result: &CaseResult) -> Option<String> {
    let scales = result.runs.iter().filter_map(|run| Some(leading_scale(run)?.1));
    let factors: Vec<f64> = scales.filter(|scale| scale.determined).map(|scale| scale.value).collect();
    let is_within = |run: &&CaseResult| {
        predicting(run, run.correlations.iter()).is_some_and(|(_, found)| found.within_scatter == Some(true))
    };
    let within = result.runs.iter().filter(is_within).count();
    Some(format!(
        "Against the textbook: the runs fit {} times the predicted h, and {within} of the {} {} within the correlation's scatter.",
        range(factors, |factor| format!("{factor:.2}"))?,
        result.runs.len(),
        if within == 1 { "is" } else { "are" }
    ))
}

/// Every correlation that applies: the factor on it, and its h at one temperature.
pub(super) fn table(result: &CaseResult) -> Vec<Block> {
    let Some(at) = &result.compared_at else { return Vec::new() };
    if result.correlations.is_empty() {
        return Vec::new();
    }
    let at = Style::of(result).temperature.to_tenths(at.value);
    let has_factors = result.correlations.values().any(|comparison| comparison.scale.is_some());
    let mut header = vec!["correlation".to_owned()];
    if has_factors {
        header.extend(["factor".to_owned(), "95 %".to_owned()]);
    }
    header.extend([format!("its h at {at}"), String::new()]);

    let mut all: Vec<Entry> = result.correlations.iter().collect();
    all.sort_by_key(|(_, found)| (found.steps.is_some(), !found.recommended, !found.in_range));
    let mut table = Table::with_header(header);
    for &(id, comparison) in &all {
        let mut row = vec![name_among(id, comparison, &all)];
        match &comparison.scale {
            Some(scale) if scale.determined => row.extend(factor_text(scale)),
            _ if has_factors => row.extend([NONE.to_owned(), NONE.to_owned()]),
            _ => {}
        }
        row.extend([fixed(comparison.h.value, 4), remark(result, comparison)]);
        table.push(row);
    }

    let which = if result.runs.is_empty() { "" } else { " in run 1" };
    let note = if has_factors {
        "The factor on a correlation is fitted to all the readings, and is 1 where they follow it exactly. Its h, in W/(m² K), holds at that one temperature only."
    } else {
        "h is in W/(m² K), and holds at that one temperature only."
    };
    vec![Block::Heading(format!("Beside the correlations{which}")), Block::Table(table), Block::note(note)]
}

/// Whether a correlation is for a forced flow; `None` for a blend.
pub(crate) fn is_forced(comparison: &Comparison) -> Option<bool> {
    comparison.steps.as_ref().map(|steps| steps.reynolds.is_some())
}

/// A correlation's name at the start of a row. In a table that has both kinds of flow, the free ones say so.
pub(crate) fn name_among(id: &str, comparison: &Comparison, all: &[Entry]) -> String {
    let name = words::correlation_title(id);
    let has_forced = all.iter().any(|(_, other)| is_forced(other) == Some(true));
    if has_forced && is_forced(comparison) == Some(false) { format!("{name}, still fluid") } else { name }
}

fn remark(result: &CaseResult, comparison: &Comparison) -> String {
    let mut remarks = Vec::new();
    if comparison.recommended && result.correlations.contains_key(BLEND) {
        remarks.push("best alone");
    } else if comparison.recommended || comparison.steps.is_none() {
        remarks.push("recommended");
    }
    if !comparison.in_range {
        remarks.push("out of range");
    }
    remarks.join(", ")
}
