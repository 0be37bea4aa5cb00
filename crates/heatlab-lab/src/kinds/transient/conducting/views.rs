//! How a conducting body is shown. Each function gives `None` for a lump.

use heatlab_report::{Block, Table};

use super::{ConductingRun, plots};
use crate::CaseResult;
use crate::experiment::Fitted;
use crate::kinds::conduction::beside_the_table;
use crate::report::figures::{Figures, FitView};
use crate::report::numbers::{number, with_unit};
use crate::report::{TEXTBOOK, words};
use crate::results::FirstTerm;

/// What belongs right under the result.
pub(crate) fn remarks(result: &CaseResult) -> Vec<Block> {
    beside_the_table(result)
}

pub(crate) fn details(result: &CaseResult) -> Option<Vec<Block>> {
    let conduction = result.conduction.as_ref()?;
    let Some(first_term) = &conduction.first_term else { return Some(Vec::new()) };
    let mut table = Table::with_header(["", "h (W/(m² K))", "Bi = h L/k", "ζ₁", "C₁"]);
    let row = |label: &str, term: &FirstTerm| {
        let values = [term.h.value, term.biot, term.zeta_1, term.c_1].map(|value| number(value, 4));
        [vec![label.to_owned()], values.to_vec()].concat()
    };
    table.push(row("the whole solution", first_term));
    let mut note = length_in_words(result).unwrap_or_default();
    let start = line_start(result.fitted());
    match &conduction.one_term {
        Some(line) => {
            table.push(row("the one-term method", line));
            note += &format!(
                " After {start}, ln θ is a straight line against Fo. Its slope gives ζ₁, that gives Bi, and the conductivity above turns Bi into h."
            );
        }
        None => {
            note += &format!(
                " The one-term method needs an unheated body, and readings that a finite h can explain, after {start} and before θ falls to 0.05."
            );
        }
    }
    if !result.combined {
        note += " Here h includes the radiation.";
    }
    Some(vec![Block::heading("By hand"), Block::Table(table), Block::note(note.trim_start())])
}

/// Where the line of the one-term method starts.
pub(super) fn line_start(fitted: Option<&Fitted>) -> &'static str {
    let run = fitted.and_then(Fitted::subject::<ConductingRun>);
    if run.is_some_and(|run| run.exposure.geometry().conduction_paths().len() == 1) {
        "Fo = 0.2"
    } else {
        "Fo = 0.2 on the body's longest axis"
    }
}

fn length_in_words(result: &CaseResult) -> Option<String> {
    let fitted = result.fitted()?;
    let run = fitted.subject::<ConductingRun>()?;
    let numbers = run.model.course(&fitted.inputs().values()).ok()?.numbers().ok()?;
    let length = with_unit(number(1e3 * numbers.length.value, 4), "mm");
    Some(if run.exposure.geometry().conduction_paths().len() > 1 {
        format!(
            "L is {length}, the shortest way from the centre to the surface. ζ₁ and C₁ are those along L, and the other directions add their own terms to the slope."
        )
    } else {
        format!("L is {length}, from the centre or the insulated face to the surface.")
    })
}

pub(crate) fn describe(result: &CaseResult) -> Option<Vec<Block>> {
    result.conduction.as_ref()?;
    let (loss, symbols) = words::surface_loss(result);
    let is_heated =
        result.fitted().is_some_and(|fitted| fitted.inputs().get(heatlab::keys::HEATER_FACTOR).is_ok());
    let (source, heater) =
        if is_heated { (" + P/V", " A heater's power P is spread through its volume V.") } else { ("", "") };
    let mut blocks = vec![
        Block::Equation(format!("ρ c ∂T/∂t = k ∇²T{source}")),
        Block::Equation(format!("−k A ∂T/∂n = {loss}")),
        Block::Paragraph(format!(
            "The first holds within the body, which is uniform at T₀ until the start, and the second at its surface, where n points outward.{heater} {symbols} Source: {TEXTBOOK}, chapter 5."
        )),
    ];
    let run = result.fitted().and_then(Fitted::subject::<ConductingRun>);
    let is_linear = result.combined && result.law.as_deref() == Some("constant");
    if !is_linear && run.is_some_and(|run| run.exposure.geometry().conduction_paths().len() > 1) {
        blocks.push(Block::paragraph(
            "This body's corners cool before its faces do. The loss is taken at the mean temperature of its surface, which is exact only for a constant h.",
        ));
    }
    Some(blocks)
}

pub(crate) fn figures(result: &CaseResult) -> Option<Figures> {
    let fit = FitView::of(result)?;
    let model = &fit.fitted.subject::<ConductingRun>()?.model;
    let mut figures = Figures::default();
    figures.show([plots::readings(&fit, model), fit.residuals_plot()]);
    figures.show([plots::log_theta(&fit, model), plots::profiles(&fit, model)].into_iter().flatten());
    figures.show(fit.averaged_sensors_plot());
    Some(figures)
}
