//! The other models that were fitted to the same readings.

use heatlab::ParameterRole;
use heatlab_report::{Block, Mark, Plot, Table};

use super::figures::{FIT, FitView, READINGS};
use super::numbers::{NONE, number, with_unit};
use super::{MOST_ROWS, Style, hidden_rows, words};
use crate::results::{CaseResult, ExplanationResult};

/// Whether the readings reject the stated model, or leave room for an effect that would change its result.
pub(super) fn change_the_result(result: &CaseResult) -> bool {
    let is_rejected = result.explanations.iter().any(|tried| tried.effects.is_empty() && !tried.plausible);
    is_rejected || !values_across_models(result).is_empty()
}

/// What the models say together: one line if the stated one suffices, and otherwise a few.
pub(super) fn verdict(result: &CaseResult) -> Vec<Block> {
    if result.explanation.is_empty() {
        return Vec::new();
    }
    let mut text = result.explanation.join(" ");
    let values = values_across_models(result);
    if !values.is_empty() {
        text += &format!(" Allowing for that, {}.", words::list(&values));
    }
    let mut blocks = vec![Block::Paragraph(text)];
    if change_the_result(result)
        && let Some(first) = with_lines(result).next()
    {
        blocks.extend(lines_to_paste(first));
    }
    blocks
}

/// Each free parameter that other models would change, as a clause. Where the run started is not what it set out to find.
fn values_across_models(result: &CaseResult) -> Vec<String> {
    let style = Style::of(result);
    let mut clauses = Vec::new();
    for (name, fitted) in result.free.iter().filter_map(|name| result.parameters.get_key_value(name)) {
        let Some(across) = fitted.across_models.as_ref().filter(|across| across.differs) else { continue };
        if style.role(name) == ParameterRole::InitialValue {
            continue;
        }
        let unit = style.unit(name, &fitted.unit);
        let interval = unit.interval(across.value, across.interval);
        let value = interval.value_text();
        let ends = interval.ends_text(&value);
        let subject =
            if across.run_mean { "the mean h over the run".to_owned() } else { words::in_sentence(name) };
        clauses.push(format!("{subject} is {} (95 %: {ends})", with_unit(value, &unit.symbol)));
    }
    clauses
}

/// The plausible explanations that a case file can state.
fn with_lines(result: &CaseResult) -> impl Iterator<Item = &ExplanationResult> {
    result.explanations.iter().filter(|tried| tried.plausible && !tried.case_lines.is_empty())
}

fn lines_to_paste(explanation: &ExplanationResult) -> [Block; 2] {
    [
        Block::Paragraph(format!("To use {}, set these keys in the case file:", explanation.description)),
        Block::Preformatted(explanation.case_lines.join("\n")),
    ]
}

/// The residuals before and after, a table of every model, and the lines for those that [`verdict`] does not give.
pub(super) fn models_tried(result: &CaseResult) -> Vec<Block> {
    if result.explanations.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![Block::heading("Models tried")];
    blocks.extend(before_and_after(result).map(Block::Plot));
    blocks.push(Block::Table(table(result)));
    blocks.extend(hidden_rows(result.explanations.len()));
    blocks.push(Block::note(
        "A model is set aside when a simpler one inside it fits too. Loss through supports and a wrong heat capacity look just like h, so no model here can find them.",
    ));
    if change_the_result(result) {
        blocks.extend(with_lines(result).skip(1).flat_map(lines_to_paste));
    }
    blocks
}

fn table(result: &CaseResult) -> Table {
    let style = Style::of(result);
    let difference = style.temperature.difference();
    let mut table = Table::with_header(["verdict", &difference.title("rms residual"), "model"]);
    for tried in result.explanations.iter().take(MOST_ROWS) {
        let rms = difference.value(tried.rms_residual.value);
        let verdict = if tried.plausible {
            "plausible"
        } else if tried.set_aside {
            "set aside"
        } else {
            "rejected"
        };
        let rms = if rms.is_finite() { number(rms, 3) } else { NONE.to_owned() };
        table.push([verdict.to_owned(), rms, tried.description.clone()]);
    }
    table
}

/// The stated model's residuals, and those of the first explanation or else of the model that fits best.
fn before_and_after(result: &CaseResult) -> Option<Plot> {
    let best = result.analysis()?.explanations()?.tried().first()?;
    let after = best.model.as_ref()?.predict(&best.values).ok()?;
    let fit = FitView::of(result)?;
    if after.len() != fit.predicted.len() {
        return None;
    }
    let mut plot = fit.residual_frame("residuals-explained", "Residuals before and after");
    for sensor in &fit.sensors {
        plot.add("the stated model", READINGS, Mark::Points(fit.residuals(sensor, &fit.predicted)));
        plot.add(format!("with {best}"), FIT, Mark::Points(fit.residuals(sensor, &after)));
    }
    Some(plot)
}
