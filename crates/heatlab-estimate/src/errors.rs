//! What an estimate keeps of its errors, so that they can be carried into further results.

use heatlab_core::{Source, SourceKind, Uncertain};

use crate::Doubt;
use crate::student::Z95;

#[derive(Debug, Clone)]
pub(crate) struct Errors {
    /// In the order of the estimate's fitted parameters.
    pub(crate) free: Vec<FreeParameter>,
    /// The sources whose size nothing limits, and why. Their contributions give only a direction.
    pub(crate) unlimited: Vec<(Source, Doubt)>,
    /// Whether the scatter includes a disagreement between a joint fit's cases.
    pub(crate) cases_disagree: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct FreeParameter {
    /// Where it stands among all the model's parameters.
    pub(crate) position: usize,
    pub(crate) degrees_of_freedom: f64,
    /// As [`Scatter::effective_variance`](crate::analysis::Scatter::effective_variance).
    pub(crate) effective_variance: f64,
    /// Its value, with finite contributions even from the unlimited sources.
    pub(crate) linear: Uncertain<f64>,
    /// The two ends of its interval from the scatter, unless the linear approximation gives them.
    pub(crate) extremes: Option<[Extreme; 2]>,
}

impl FreeParameter {
    /// The same in a model that has each parameter at another position, or lacks it.
    pub(crate) fn moved(&self, new_position: impl Fn(usize) -> Option<usize>) -> Option<Self> {
        let mut moved = Self { position: new_position(self.position)?, ..self.clone() };
        for extreme in moved.extremes.iter_mut().flatten() {
            extreme.values =
                extreme.values.iter().filter_map(|&(j, x)| Some((new_position(j)?, x))).collect();
        }
        Some(moved)
    }
}

/// The best fit that has one parameter at an end of its interval.
#[derive(Debug, Clone)]
pub(crate) struct Extreme {
    /// The position and the value of each parameter that moves.
    pub(crate) values: Vec<(usize, f64)>,
    /// Whether the interval has no end on this side, so that this is only the farthest point tried.
    pub(crate) is_open: bool,
}

pub(crate) fn unlimited_as_infinite(value: &Uncertain<f64>, unlimited: &[(Source, Doubt)]) -> Uncertain<f64> {
    if unlimited.is_empty() {
        return value.clone();
    }
    let sized = |(source, part): (&Source, f64)| {
        let is_unlimited = unlimited.iter().any(|(known, _)| known == source);
        (source.clone(), if is_unlimited { f64::INFINITY } else { part })
    };
    Uncertain::from_contributions(value.value(), value.contributions().map(sized))
}

pub(crate) fn with_contribution(value: &Uncertain<f64>, added: (Source, f64)) -> Uncertain<f64> {
    let known = value.contributions().map(|(source, part)| (source.clone(), part));
    Uncertain::from_contributions(value.value(), known.chain([added]))
}

/// The part of a value's uncertainty that comes from the readings' scatter.
pub(crate) fn scatter_part(value: &Uncertain<f64>) -> Uncertain<f64> {
    let parts = value.contributions().filter(|(source, _)| source.kind() == SourceKind::Scatter);
    Uncertain::from_contributions(value.value(), parts.map(|(source, part)| (source.clone(), part)))
}

/// The expanded uncertainty, with one coverage factor for the scatter and another for all other sources.
pub(crate) fn expanded(value: &Uncertain<f64>, scatter_factor: f64, other_factor: f64) -> f64 {
    let square = |(source, part): (&Source, f64)| match source.kind() {
        SourceKind::Scatter => (scatter_factor * part).powi(2),
        _ => (other_factor * part).powi(2),
    };
    value.contributions().map(square).sum::<f64>().sqrt()
}

/// The half-width of the 95 % interval that the sources other than the scatter would give by themselves.
pub(crate) fn margin_of_inputs(value: &Uncertain<f64>) -> f64 {
    let others = value.contributions().filter(|(source, _)| source.kind() != SourceKind::Scatter);
    Z95 * others.map(|(_, part)| part * part).sum::<f64>().sqrt()
}
