//! The order in which one case is told, in a terminal and on a page.

use heatlab_report::Block;

use super::figures::{self, Figures};
use super::{MOST_ROWS, budget, comparison, explanations, raw, sources, worked};
use crate::CaseResult;
use crate::kinds::views_of;

/// The result, how it stands to the textbook and to other models, and what to beware of.
pub(super) fn in_brief(result: &CaseResult) -> Vec<Block> {
    let mut blocks = views_of(result).result(result);
    blocks.extend(comparison::verdict(result));
    blocks.extend(explanations::verdict(result));
    blocks.extend(sources::assumptions(result));
    for finding in result.findings.iter().take(MOST_ROWS) {
        blocks.push(Block::Warning(finding.code.to_string(), finding.message.clone()));
    }
    if result.findings.len() > MOST_ROWS {
        blocks.push(Block::note(format!(
            "{} more findings are in the JSON.",
            result.findings.len() - MOST_ROWS
        )));
    }
    blocks
}

/// That, and then how it was reached.
pub(super) fn in_full(result: &CaseResult) -> Vec<Block> {
    let mut blocks = in_brief(result);
    blocks.extend(comparison::table(result));
    blocks.extend(views_of(result).details(result));
    blocks.extend(budget::each(result).into_iter().next().unwrap_or_default());
    blocks.extend(worked::blocks(result));
    blocks.extend(sources::data(result));
    blocks
}

/// What a marker reads first, and an appendix with the rest.
pub(super) fn on_a_page(result: &CaseResult) -> Vec<Block> {
    let views = views_of(result);
    let Figures { main: plots, mut appendix } = views.figures(result);
    appendix.extend(figures::of_parameters(result));
    let mut budgets = budget::each(result).into_iter();

    let mut blocks = in_brief(result);
    blocks.extend(comparison::table(result));
    blocks.extend(views.details(result));
    if !plots.is_empty() {
        blocks.push(Block::heading("Plots"));
        blocks.extend(plots);
    }
    if result.fitted().is_none() {
        blocks.push(Block::note(
            "This result was read from JSON, which holds neither the readings nor the model, so plots of them are left out.",
        ));
    }
    if explanations::change_the_result(result) {
        blocks.extend(explanations::models_tried(result));
    } else {
        appendix.extend(explanations::models_tried(result));
    }
    blocks.extend(sources::inputs(result));
    blocks.extend(budgets.next().unwrap_or_default());
    blocks.extend(worked::blocks(result));
    blocks.extend(with_heading("Model", views.describe(result)));
    blocks.extend(sources::data(result));
    if raw::is_short(result) {
        blocks.extend(raw::table(result));
    } else {
        appendix.extend(with_heading("The first readings", raw::table(result)));
    }

    appendix.extend(budgets.flatten());
    appendix.extend(sources::correlations(result));
    if !appendix.is_empty() {
        blocks.push(Block::Appendix("Appendix: further plots, tables and sources".to_owned(), appendix));
    }
    blocks
}

fn with_heading(heading: &str, mut blocks: Vec<Block>) -> Vec<Block> {
    if !blocks.is_empty() {
        blocks.insert(0, Block::heading(heading));
    }
    blocks
}
