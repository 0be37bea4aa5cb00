//! Where a result's uncertainty comes from.

use heatlab_report::{Block, Table};

use super::numbers::{fixed, with_unit};
use super::style::ShownUnit;
use super::{Style, words};
use crate::results::{CaseResult, Quantity};

const NONE_STATED: &str = "No input has a stated uncertainty, so the intervals cover the scatter alone. State one as in \"900 ± 20 J/(kg K)\".";

/// The budget of each free parameter that is determined, or else that of the last row's h.
pub(super) fn each(result: &CaseResult) -> Vec<Vec<Block>> {
    if result.free.is_empty() {
        let last = result.rows.last().filter(|row| row.h_measured.uncertainty.is_normal());
        let of_row = last.map(|row| {
            let unit = ShownUnit::si(&row.h_measured.unit);
            budget(&format!("the h measured at line {}", row.line), &unit, &row.h_measured)
        });
        return of_row.into_iter().collect();
    }
    if is_scatter_alone(result) {
        // Without a case file there is nowhere to state one.
        let advice = vec![Block::heading("Uncertainty budget"), Block::paragraph(NONE_STATED)];
        return if result.file.is_some() { vec![advice] } else { Vec::new() };
    }
    let style = Style::of(result);
    let which = if result.runs.is_empty() { "" } else { " in run 1" };
    let mut budgets = Vec::new();
    for (name, fitted) in result.free.iter().filter_map(|name| result.parameters.get_key_value(name)) {
        if fitted.determined && fitted.uncertainty.is_normal() {
            let subject = words::in_sentence(name) + which;
            budgets.push(budget(&subject, &style.unit(name, &fitted.unit), &fitted.quantity()));
        }
    }
    budgets
}

fn is_scatter_alone(result: &CaseResult) -> bool {
    result.inputs.values().all(|input| input.uncertainty == 0.0)
        && result.parameters.values().all(|fitted| fitted.budget.len() < 2)
}

fn budget(subject: &str, unit: &ShownUnit, quantity: &Quantity) -> Vec<Block> {
    let unit = unit.difference();
    let mut parts: Vec<(&String, f64)> =
        quantity.budget.iter().map(|(source, part)| (source, part.unwrap_or(f64::INFINITY))).collect();
    parts.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut table = Table::with_header(["source", "contribution", "share of the variance"]);
    for (source, part) in parts {
        let share = 100.0 * (part / quantity.uncertainty).powi(2);
        table.push([
            words::label(source),
            with_unit(fixed(unit.value(part), 2), &unit.symbol),
            format!("{share:.0} %"),
        ]);
    }
    vec![Block::Heading(format!("Uncertainty budget of {subject}")), Block::Table(table)]
}
