//! What a class keeps of one file.

use std::hash::{DefaultHasher, Hash, Hasher};

use heatlab::FindingCode;
use heatlab::keys::H;
use heatlab::units::Quantity as _;

use super::plots::Outline;
use crate::Error;
use crate::across::NORMAL_95;
use crate::columns::Columns;
use crate::report::numbers::span;
use crate::report::{ShownUnit, Style};
use crate::results::{CaseResult, FittedParameter, Quantity, predicting};

/// Readings that agree to this, in SI, are the same. It takes up the rounding in a change of unit.
const SAME_READING: f64 = 1e-6;

#[derive(Debug, Clone)]
pub(super) struct Member {
    /// The file's name, without the folders that all the files share.
    pub(super) name: String,
    /// What it gave, or why it failed.
    pub(super) reduced: Result<Reduced, String>,
}

#[derive(Debug, Clone)]
pub(super) struct Reduced {
    pub(super) answer: Option<Answer>,
    pub(super) textbook: Option<Textbook>,
    pub(super) findings: Vec<FindingCode>,
    pub(super) rows: usize,
    /// In K.
    pub(super) rms_residual: Option<f64>,
    /// The free parameters after the first. With several runs there is no one value of each, and the JSON has them.
    pub(super) others: Vec<OtherParameter>,
    /// The same for files with the same readings, however each is laid out.
    pub(super) fingerprint: Option<u64>,
    pub(super) outline: Option<Outline>,
}

/// The one figure by which the files are compared.
#[derive(Debug, Clone)]
pub(super) struct Answer {
    pub(super) name: String,
    pub(super) fitted: FittedParameter,
    pub(super) unit: ShownUnit,
    pub(super) is_absolute_temperature: bool,
    /// Whether it is the mean of several rows or runs, with an interval that spans theirs.
    pub(super) is_mean: bool,
}

#[derive(Debug, Clone)]
pub(super) struct OtherParameter {
    pub(super) name: String,
    pub(super) unit: String,
    pub(super) value: f64,
    pub(super) uncertainty: f64,
}

/// The measured h over a correlation's.
#[derive(Debug, Clone)]
pub(super) struct Textbook {
    pub(super) correlation: String,
    pub(super) factor: f64,
}

impl Member {
    pub(super) fn reduced(name: String, result: &CaseResult) -> Self {
        let mut findings = Vec::new();
        for finding in &result.findings {
            if !findings.contains(&finding.code) {
                findings.push(finding.code);
            }
        }
        let reduced = Reduced {
            answer: answer(result),
            textbook: textbook(result),
            findings,
            rows: result.observations,
            rms_residual: result.rms_residual.as_ref().map(|rms| rms.value),
            others: other_parameters(result),
            fingerprint: result.fitted().map(|fitted| fingerprint(&fitted.experiment.columns)),
            outline: Outline::of(result),
        };
        Self { name, reduced: Ok(reduced) }
    }

    /// `path` is the name by which errors know the file.
    pub(super) fn failed(name: String, path: &str, error: &Error) -> Self {
        let message = match error {
            Error::Case { message, .. } => message.clone(),
            Error::Data { error, .. } => error.to_string(),
            Error::Model { error, .. } => error.to_string(),
            other => other.to_string(),
        };
        let reason = message.strip_prefix(&format!("{path}: ")).unwrap_or(&message);
        Self { name, reduced: Err(reason.to_owned()) }
    }

    pub(super) fn answer(&self) -> Option<&Answer> {
        self.reduced.as_ref().ok()?.answer.as_ref()
    }

    /// Its answer, if the readings determine that.
    pub(super) fn determined(&self) -> Option<&FittedParameter> {
        self.answer().map(|answer| &answer.fitted).filter(|fitted| fitted.determined)
    }
}

/// The first free parameter; with none, the h of steady rows; failing that, how well the stated model fits.
fn answer(result: &CaseResult) -> Option<Answer> {
    let name = match result.free.first() {
        Some(name) => name.clone(),
        None if result.rows.is_empty() => "rms_residual".to_owned(),
        None => H.name().to_owned(),
    };
    let parts: Vec<FittedParameter> = if !result.free.is_empty() {
        result.each_run().iter().filter_map(|run| run.parameters.get(&name).cloned()).collect()
    } else if result.rows.is_empty() {
        result.rms_residual.iter().map(with_interval).collect()
    } else {
        result.rows.iter().map(|row| with_interval(&row.h_measured)).collect()
    };
    let fitted = mean(&parts)?;
    let style = Style::of(result);
    Some(Answer {
        unit: style.unit(&name, &fitted.unit),
        is_absolute_temperature: style
            .parameter(&name)
            .is_some_and(|parameter| parameter.is_absolute_temperature),
        is_mean: parts.len() > 1,
        name,
        fitted,
    })
}

fn other_parameters(result: &CaseResult) -> Vec<OtherParameter> {
    if !result.runs.is_empty() {
        return Vec::new();
    }
    let others = result.free.iter().skip(1).filter_map(|name| result.parameters.get_key_value(name));
    let other = |(name, fitted): (&String, &FittedParameter)| OtherParameter {
        name: name.clone(),
        unit: fitted.unit.clone(),
        value: fitted.value,
        uncertainty: fitted.uncertainty,
    };
    others.map(other).collect()
}

fn with_interval(quantity: &Quantity) -> FittedParameter {
    let reach = NORMAL_95 * quantity.uncertainty;
    let is_determined = quantity.is_determined();
    FittedParameter {
        value: quantity.value,
        unit: quantity.unit.clone(),
        uncertainty: quantity.uncertainty,
        interval: if is_determined {
            [Some(quantity.value - reach), Some(quantity.value + reach)]
        } else {
            [None; 2]
        },
        determined: is_determined,
        at_bound: false,
        budget: quantity.budget.clone(),
        across_models: None,
    }
}

/// The mean of the parts that are determined, or else the first part. They share their inputs' errors, so the mean is
/// no better known than a typical part is.
fn mean(parts: &[FittedParameter]) -> Option<FittedParameter> {
    let determined: Vec<&FittedParameter> = parts.iter().filter(|part| part.determined).collect();
    let Some(&typical) = determined.get(determined.len() / 2) else { return parts.first().cloned() };
    if determined.len() == 1 {
        return Some(typical.clone());
    }
    let ends = span(determined.iter().flat_map(|part| part.interval).flatten());
    Some(FittedParameter {
        value: crate::columns::mean(determined.iter().map(|part| part.value))?,
        interval: ends.map_or([None; 2], |ends| ends.map(Some)),
        across_models: None,
        ..typical.clone()
    })
}

/// The mean, over the rows or runs, of the factor on the correlation that predicts each.
fn textbook(result: &CaseResult) -> Option<Textbook> {
    let mut factors = Vec::new();
    for run in result.each_run() {
        if let Some((id, comparison)) = predicting(run, run.correlations.iter())
            && let Some(scale) = comparison.scale.as_ref().filter(|scale| scale.determined)
        {
            factors.push((id, scale.value));
        }
    }
    for row in result.rows.iter().filter(|row| result.h_is_measured && row.h_measured.is_determined()) {
        let comparisons = row.correlations.iter().map(|(id, own)| (id, &own.comparison));
        if let Some((id, comparison)) = predicting(result, comparisons) {
            factors.extend(comparison.difference.map(|difference| (id, 1.0 + difference)));
        }
    }
    Some(Textbook {
        correlation: factors.first()?.0.clone(),
        factor: crate::columns::mean(factors.iter().map(|(_, factor)| *factor))?,
    })
}

/// A hash of every value that was read, with times counted from the first.
fn fingerprint(columns: &Columns) -> u64 {
    fn add(hasher: &mut DefaultHasher, values: impl IntoIterator<Item = f64>) {
        for value in values {
            ((value / SAME_READING).round() as i64).hash(hasher);
        }
    }
    fn in_si<Q: heatlab::units::Quantity>(column: &[Q]) -> impl Iterator<Item = f64> {
        column.iter().map(|value| value.si())
    }
    let mut hasher = DefaultHasher::new();
    let start = columns.time.first().map_or(0.0, |time| time.si());
    add(&mut hasher, in_si(&columns.time).map(|time| time - start));
    for column in columns.temperatures.iter().chain([&columns.fluid_temperature]) {
        add(&mut hasher, in_si(column));
    }
    add(&mut hasher, in_si(&columns.voltage).chain(in_si(&columns.current)).chain(in_si(&columns.power)));
    add(&mut hasher, in_si(&columns.velocity).chain(in_si(&columns.position)));
    for channel in &columns.channels {
        add(&mut hasher, channel.si.iter().flatten().copied());
    }
    hasher.finish()
}
