//! The other models that were fitted to the same readings.

use heatlab::ParameterRole;
use heatlab_report::{Block, Mark, Plot, Table};

use super::figures::{FIT, FitView, READINGS};
use super::numbers::{NONE, fixed, with_unit};
use super::{MOST_ROWS, Style, hidden_rows, words};
use crate::results::{CaseResult, ExplanationResult};

/// A case with more runs than this that need explaining has the rest in its JSON.
const MOST_RUNS_EXPLAINED: usize = 3;

/// Whether the readings reject the stated model, or leave room for an effect that would change its result.
pub(super) fn change_the_result(result: &CaseResult) -> bool {
    let is_rejected = result.explanations.iter().any(|tried| tried.effects.is_empty() && !tried.plausible);
    is_rejected || !values_across_models(result).is_empty()
}

/// What the models say together: one line if the stated one suffices, and otherwise a few.
pub(super) fn verdict(result: &CaseResult) -> Vec<Block> {
    if result.runs.is_empty() {
        return of_one_fit(result, "");
    }
    let changed: Vec<(usize, &CaseResult)> =
        (1..).zip(&result.runs).filter(|(_, run)| change_the_result(run)).collect();
    if changed.is_empty() && result.runs.iter().all(|run| !run.explanations.is_empty()) {
        return vec![Block::paragraph(
            "The stated model suffices in every run: no other tried fits clearly better.",
        )];
    }
    let mut blocks = Vec::new();
    for (number, run) in changed.iter().take(MOST_RUNS_EXPLAINED) {
        blocks.extend(of_one_fit(run, &format!("Run {number}: ")));
    }
    if changed.len() > MOST_RUNS_EXPLAINED {
        let others = words::counted(changed.len() - MOST_RUNS_EXPLAINED, "more run");
        blocks.push(Block::Note(format!("The JSON has the explanations of {others}.")));
    }
    blocks
}

fn of_one_fit(result: &CaseResult, prefix: &str) -> Vec<Block> {
    if result.explanation.is_empty() {
        return Vec::new();
    }
    let mut blocks = vec![Block::Paragraph(format!("{prefix}{}", result.explanation.join(" ")))];
    let values = values_across_models(result);
    if !values.is_empty() {
        blocks.push(Block::Paragraph(format!("Allowing for that, {}.", words::list(&values))));
    }
    let is_the_only_one = result.explanations.iter().filter(|tried| tried.plausible).count() == 1;
    match result.explanations_to_offer()[..] {
        [] => {}
        [only] if is_the_only_one => blocks.extend(lines_to_paste(only, "it")),
        [first, ..] => blocks.extend(lines_to_paste(first, &first.description)),
    }
    blocks
}

/// Each free parameter that other models would change, as a clause. Where the run started is not what it set out to find.
fn values_across_models(result: &CaseResult) -> Vec<String> {
    let style = Style::of(result);
    let mut clauses = Vec::new();
    for (name, fitted) in result.free.iter().filter_map(|name| result.parameters.get_key_value(name)) {
        let Some(across) = &fitted.across_models else { continue };
        let is_limited = across.interval.iter().all(Option::is_some);
        if !across.differs || !is_limited || style.role(name) == ParameterRole::InitialValue {
            continue;
        }
        let unit = style.unit(name, &fitted.unit);
        let interval = unit.interval(across.value, across.interval);
        let value = interval.value_text();
        let ends = interval.ends_text(&value);
        let subject =
            if across.run_mean { "the mean h over the run".to_owned() } else { words::in_sentence(name) };
        let in_first = result.explanations.first().and_then(|first| first.parameters.get(name));
        clauses.push(if fitted.determined || in_first.is_some_and(|there| there.determined) {
            format!("{subject} is {} (95 %: {ends})", with_unit(value, &unit.symbol))
        } else {
            format!("{subject} could be anywhere from {}", with_unit(ends, &unit.symbol))
        });
    }
    clauses
}

impl CaseResult {
    /// The plausible explanations that a case file can state. There are none if the stated model's result stands.
    #[doc(hidden)]
    pub fn explanations_to_offer(&self) -> Vec<&ExplanationResult> {
        if !change_the_result(self) {
            return Vec::new();
        }
        self.explanations.iter().filter(|tried| tried.plausible && !tried.case_lines.is_empty()).collect()
    }
}

fn lines_to_paste(explanation: &ExplanationResult, name: &str) -> [Block; 2] {
    [
        Block::Paragraph(format!("To use {name}, set these keys in the case file:")),
        Block::Preformatted(explanation.case_lines.join("\n")),
    ]
}

/// The residuals before and after, a table of every model, and the lines for those that [`verdict`] does not give.
pub(super) fn models_tried(result: &CaseResult) -> Vec<Block> {
    if result.explanations.is_empty() {
        return Vec::new();
    }
    let mut blocks =
        vec![Block::heading(if result.runs.is_empty() { "Models tried" } else { "Models tried in run 1" })];
    blocks.extend(before_and_after(result).map(Block::Plot));
    blocks.push(Block::Table(table(result)));
    blocks.extend(hidden_rows(result.explanations.len()));
    blocks.push(Block::note(
        "A model is set aside when a simpler one inside it fits too. Loss through supports and a wrong heat capacity look just like h, so no model here can find them.",
    ));
    for other in result.explanations_to_offer().into_iter().skip(1) {
        blocks.extend(lines_to_paste(other, &other.description));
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
        let rms = if rms.is_finite() { fixed(rms, 3) } else { NONE.to_owned() };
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
