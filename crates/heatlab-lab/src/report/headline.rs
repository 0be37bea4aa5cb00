//! What was found, at the head of a case.

use heatlab::keys::H;
use heatlab_report::{Block, Table};

use super::numbers::{number, with_unit};
use super::style::ShownUnit;
use super::{Style, words};
use crate::case::Method;
use crate::results::{CaseResult, FittedParameter, Quantity};

const NOT_DETERMINED: &str = "not determined";

/// One line of the headline.
#[derive(Debug, Clone, Default)]
pub(crate) struct HeadlineRow {
    pub(crate) label: String,
    pub(crate) value: String,
    pub(crate) interval: String,
    remark: String,
    /// The name of the derived value that it shows, if it does.
    derived: Option<String>,
}

impl HeadlineRow {
    pub(crate) fn new(label: impl Into<String>, value: String) -> Self {
        Self { label: label.into(), value, ..Self::default() }
    }

    /// A value with a standard uncertainty, in SI.
    pub(crate) fn of_quantity(label: &str, quantity: &Quantity) -> Self {
        Self::new(label, ShownUnit::si(&quantity.unit).quantity(quantity))
    }

    /// A fitted or derived value, with its interval unless it is exact.
    pub(crate) fn of_fitted(label: String, unit: &ShownUnit, fitted: &FittedParameter) -> Self {
        let interval = unit.interval_of(fitted);
        if !fitted.determined {
            // A standard uncertainty means nothing for a value that the readings leave open.
            let interval = if fitted.at_bound { interval.without_token_bound() } else { interval };
            let best = interval.rough_value_text();
            return Self {
                label,
                interval: format!("95 %: {}", interval.ends_text(&best)),
                value: with_unit(format!("({best})"), &unit.symbol),
                remark: NOT_DETERMINED.to_owned(),
                derived: None,
            };
        }
        let value = unit.quantity(&fitted.quantity());
        let printed = value.split(' ').next().unwrap_or_default();
        let is_exact = fitted.uncertainty == 0.0 && fitted.interval[0] == fitted.interval[1];
        Self {
            label,
            interval: if is_exact { String::new() } else { format!("95 %: {}", interval.ends_text(printed)) },
            remark: if fitted.at_bound { "at its limit" } else { "" }.to_owned(),
            value,
            derived: None,
        }
    }

    /// One of the model's derived values, under a label of the caller's choice. One that is open gets no figure.
    pub(crate) fn of_derived(result: &CaseResult, name: &str, label: &str) -> Option<Self> {
        let derived = result.derived.get(name)?;
        let row = if derived.determined {
            Self::of_fitted(label.to_owned(), &Style::of(result).unit(name, &derived.unit), derived)
        } else {
            Self::new(label, NOT_DETERMINED.to_owned())
        };
        Some(Self { derived: Some(name.to_owned()), ..row })
    }

    fn cells(self) -> Vec<String> {
        let mut cells = vec![self.label, self.value, self.interval, self.remark];
        while cells.last().is_some_and(String::is_empty) {
            cells.pop();
        }
        cells
    }
}

/// The free parameters, the model's derived values and a kind's own rows, then how they were fitted.
pub(crate) fn headline(result: &CaseResult, more: Vec<HeadlineRow>) -> Vec<Block> {
    let style = Style::of(result);
    let mut rows = Vec::new();
    for name in &result.free {
        let Some(fitted) = result.parameters.get(name) else { continue };
        rows.push(HeadlineRow::of_fitted(
            parameter_label(result, name),
            &style.unit(name, &fitted.unit),
            fitted,
        ));
    }
    for name in result.derived.keys() {
        if more.iter().all(|row| row.derived.as_ref() != Some(name)) {
            rows.extend(HeadlineRow::of_derived(result, name, &words::label(name)));
        }
    }
    rows.extend(more);

    let mut blocks = Vec::new();
    if !rows.is_empty() {
        blocks.push(Block::Headline(Table::of_rows(rows.into_iter().map(HeadlineRow::cells))));
    }
    blocks.extend(fit_remarks(result));
    blocks
}

fn parameter_label(result: &CaseResult, name: &str) -> String {
    if name != H.name() {
        return words::label(name);
    }
    let label = if result.combined { "Combined coefficient h".to_owned() } else { words::label(name) };
    if result.law.as_deref() == Some("power") { format!("{label} at ΔT = 50 K") } else { label }
}

/// How the result was fitted, and any caveat on what it means.
pub(crate) fn fit_remarks(result: &CaseResult) -> Vec<Block> {
    [fit_sentence(result)].into_iter().chain(result.caveats.iter().cloned()).map(Block::Paragraph).collect()
}

fn fit_sentence(result: &CaseResult) -> String {
    let rows = words::counted(result.observations, "row");
    let mut sentence = match result.method.as_deref() {
        Some(Method::UNRECORDED) => format!("Fitted to {rows}"),
        Some(method) => format!("{} fit to {rows}", words::capitalised(method)),
        None => format!("{rows}, with nothing fitted"),
    };
    if let (Some(_), Some(law)) = (&result.method, words::law(result)) {
        sentence += &format!(", with {law}");
    }
    if let Some(rms) = &result.rms_residual
        && result.runs.is_empty()
    {
        sentence +=
            &format!("; rms residual {}", Style::of(result).temperature.difference().rough(rms.value, 2));
    }
    if let Some(check) = &result.convergence {
        let verdict = if check.converged { "converged" } else { "did not converge" };
        let draws = number(check.effective_draws, 2);
        sentence += &format!(". The sampler {verdict}: R-hat {:.3}, {draws} effective draws", check.r_hat);
    }
    sentence + "."
}

/// The case in one line, for a list of contents.
pub(super) fn gist(result: &CaseResult) -> String {
    let first = result.free.first().and_then(|name| result.parameters.get_key_value(name));
    let mut gist = match first {
        _ if !result.runs.is_empty() => format!("{} runs.", result.runs.len()),
        Some((name, fitted)) if fitted.determined => {
            let value = Style::of(result).unit(name, &fitted.unit).quantity(&fitted.quantity());
            format!("{} = {value}.", parameter_label(result, name))
        }
        Some((name, _)) => format!("{} is {NOT_DETERMINED}.", parameter_label(result, name)),
        None => fit_sentence(result),
    };
    let mut codes: Vec<&str> = result.findings.iter().map(|finding| finding.code.as_str()).collect();
    codes.dedup();
    if !codes.is_empty() {
        gist += &format!(" Findings: {}.", codes.join(", "));
    }
    gist
}
