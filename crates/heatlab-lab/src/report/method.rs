//! What a result rests on: its inputs, the model's equations, and the correlations with their sources.

use std::collections::BTreeMap;

use heatlab::FinTip;

use super::case::runs_of;
use super::numbers::{Style, number, with_unit};
use super::{Block, Table};
use crate::kinds::fin::FinRun;
use crate::kinds::transient::TransientRun;
use crate::results::{CaseResult, Quantity, Steps};

const TEXTBOOK: &str = "Incropera and DeWitt, Fundamentals of Heat and Mass Transfer";

pub(super) fn inputs(case: &CaseResult) -> Vec<Block> {
    let style = Style::of(case);
    let row = |(name, input): (&String, &Quantity)| {
        let (unit, shown) = style.scale(name, &input.unit);
        let value = if input.uncertainty > 0.0 {
            style.quantity(name, input)
        } else {
            with_unit(number(shown(input.value), 6), unit)
        };
        vec![
            name.strip_suffix("_offset").map_or(name.clone(), |role| format!("error of the {role} readings")),
            value,
        ]
    };
    if case.inputs.is_empty() {
        return Vec::new();
    }
    vec![
        Block::Heading(if case.runs.is_empty() { "Inputs" } else { "Inputs of run 1" }.to_owned()),
        Block::Table(Table::new(["input", "value"], case.inputs.iter().map(row))),
        Block::Note(
            "Throughout, ± is one standard uncertainty. An input without one is taken as exact.".to_owned(),
        ),
    ]
}

/// The equations that were solved, each with its meaning.
pub(crate) fn model(case: &CaseResult) -> Vec<Block> {
    let fitted = case.fitted();
    let radiation = if case.combined { "" } else { " + ε F σ A (T⁴ − Tsur⁴)" };
    let symbols = if case.combined {
        "T∞ is the fluid's temperature and A the exposed area."
    } else {
        "T∞ is the fluid's temperature, Tsur that of the surroundings, A the exposed area, ε the emissivity, F the view factor and σ the Stefan-Boltzmann constant."
    };
    let (equation, meaning) = match &*case.kind {
        "exponential" => (
            "T = T∞ + (T₀ − T∞) exp(−t/τ)".to_owned(),
            "τ is time_constant, T₀ initial_temperature and T∞ fluid_temperature; t counts from the first reading used.".to_owned(),
        ),
        "transient" => {
            let is_unheated = fitted.and_then(|f| f.subject::<TransientRun>()).is_some_and(|run| run.model.transient().heater().is_none());
            let (heater, power) = if is_unheated { ("−", "") } else { ("P − ", " P is any power that reaches it from a heater.") };
            (
                format!("m c dT/dt = {heater}[h A (T − T∞){radiation}]"),
                format!("The body, of mass m and specific heat c, has one temperature T.{power} {symbols} Source: {TEXTBOOK}, chapter 5."),
            )
        }
        "steady" => (
            format!("P = h A (T − T∞){radiation}"),
            format!("P is the power that reaches the body and T its surface temperature. {symbols} Source: {TEXTBOOK}, chapter 1."),
        ),
        _ => {
            let tip = match fitted.and_then(|f| f.subject::<FinRun>()).map(|run| run.model.fin().tip()) {
                Some(FinTip::Convecting) => " The tip convects with the same h.",
                Some(FinTip::Insulated) => " The tip loses nothing.",
                Some(FinTip::Fixed(_)) => " The tip is held at a stated temperature.",
                Some(FinTip::Infinite) => " The fin is taken as endless.",
                _ => "",
            };
            (
                "d²T/dx² = m² (T − T∞), with m² = h P/(k A)".to_owned(),
                format!("x is the distance from the base, P the fin's perimeter, A its cross-section, k its conductivity and T∞ the fluid's temperature.{tip} Source: {TEXTBOOK}, chapter 3."),
            )
        }
    };
    let law = match case.law.as_deref() {
        None => None,
        Some("constant") if case.method.is_none() => None,
        Some("constant") => Some("h is constant.".to_owned()),
        Some(_) if case.kind == "fin" => Some("h is the same all along the fin.".to_owned()),
        Some("power") => Some(
            "h follows h₅₀ (|T − T∞|/50 K)ⁿ, where h₅₀ is the parameter h and n the exponent.".to_owned(),
        ),
        Some("recommended") => {
            Some("The predicted h is that of the correlation recommended for each row.".to_owned())
        }
        Some(law) => Some(format!(
            "h is that of {law} at each temperature, times the parameter scale, which is 1 unless it is given or fitted."
        )),
    };
    let mut blocks =
        vec![Block::Heading("Model".to_owned()), Block::Equation(equation), Block::Paragraph(meaning)];
    blocks.extend(law.map(Block::Paragraph));
    blocks
}

/// Every correlation that the result is compared with.
pub(super) fn correlations(case: &CaseResult) -> Vec<Block> {
    let of_rows = case.rows.iter().flat_map(|row| row.correlations.iter().map(|(id, c)| (id, &c.comparison)));
    let all = runs_of(case).iter().flat_map(|run| &run.correlations).chain(of_rows);
    let used: BTreeMap<&String, &Steps> = all.filter_map(|(id, c)| Some((id, c.steps.as_ref()?))).collect();
    let heading = (!used.is_empty()).then(|| Block::Heading("Correlations and sources".to_owned()));
    let entry = |(id, steps): (&String, &Steps)| {
        let basis = format!("Length: {}. Properties at the {}.", steps.length_name, steps.properties_at);
        [
            Block::Paragraph(format!("{id}. Source: {}. {basis}", steps.source.trim_end_matches('.'))),
            Block::Equation(steps.equation.clone()),
        ]
    };
    heading.into_iter().chain(used.into_iter().flat_map(entry)).collect()
}
