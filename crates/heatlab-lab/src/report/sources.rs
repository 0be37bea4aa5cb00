//! What a result rests on: its inputs, its data file, and the correlations with their sources.

use std::collections::BTreeMap;

use heatlab_report::{Block, Table};

use super::{Style, words};
use crate::results::{CaseResult, Row, Steps};

pub(super) fn inputs(result: &CaseResult) -> Vec<Block> {
    if result.inputs.is_empty() {
        return Vec::new();
    }
    let style = Style::of(result);
    let mut table = Table::with_header(["input", "value"]);
    for (name, input) in &result.inputs {
        let unit = style.input_unit(name, &input.unit);
        let value = if input.uncertainty > 0.0 { unit.quantity(input) } else { unit.rough(input.value, 6) };
        table.push([words::label(name), value]);
    }
    vec![
        Block::heading(if result.runs.is_empty() { "Inputs" } else { "Inputs of run 1" }),
        Block::Table(table),
        Block::note("Throughout, ± is one standard uncertainty. An input without one is taken as exact."),
    ]
}

/// What the data file did not say and was taken for granted, such as a unit. A wrong guess changes the result.
pub(super) fn assumptions(result: &CaseResult) -> Option<Block> {
    if result.data.assumptions.is_empty() {
        return None;
    }
    Some(Block::Note(result.data.assumptions.join(" ")))
}

/// How the file was read. Its [`assumptions`] stand beside the result, and are not said again.
pub(super) fn data(result: &CaseResult) -> Vec<Block> {
    let mut description = result.data.description.clone();
    for assumption in &result.data.assumptions {
        description = description.replace(&format!(" {assumption}"), "");
    }
    let mut blocks = vec![Block::heading("Data")];
    if !description.is_empty() {
        blocks.push(Block::Paragraph(format!("{}: {description}", result.data.file)));
    }
    if let Some(spread) = &result.sensor_spread {
        let spread = Style::of(result).temperature.difference().rough(spread.value, 2);
        blocks.push(Block::Paragraph(format!(
            "The temperature columns were averaged; they differ by {spread} rms."
        )));
    }
    blocks.extend(result.other_notes().map(Block::paragraph));
    if blocks.len() == 1 { Vec::new() } else { blocks }
}

/// Every correlation that the result is compared with.
pub(super) fn correlations(result: &CaseResult) -> Vec<Block> {
    let of_runs = result.each_run().iter().flat_map(|run| &run.correlations);
    let all = of_runs.chain(result.rows.iter().flat_map(Row::comparisons));
    let used: BTreeMap<&String, &Steps> =
        all.filter_map(|(id, found)| Some((id, found.steps.as_ref()?))).collect();
    let mut blocks = Vec::new();
    if !used.is_empty() {
        blocks.push(Block::heading("Correlations and sources"));
    }
    for (id, steps) in used {
        let mut text = format!("{}, or \"{id}\" in a case file.", words::correlation_title(id));
        if !steps.source.is_empty() {
            text += &format!(" Source: {}.", steps.source.trim_end_matches('.'));
        }
        text += &format!(" Length: {}. Properties at the {}.", steps.length_name, steps.properties_at);
        blocks.extend([Block::Paragraph(text), Block::Equation(steps.equation.clone())]);
    }
    blocks
}
