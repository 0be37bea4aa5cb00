//! What several plots need: a model's curve with its band, and the correlations worth drawing.

use heatlab::prelude::*;
use heatlab::student::{Z95, t95};

use super::{Mark, Plot, Point};
use crate::CaseResult;
use crate::case::Exposure;
use crate::experiment::Candidate;
use crate::report::case::{is_determined, leading, leading_of, stated};
use crate::report::numbers::Style;
use crate::results::BLEND;

/// The ink of a fit. The correlations take those after it.
pub(super) const FIT: usize = 1;

/// `count` values from `low` to `high`, ends included.
pub(super) fn spaced(low: f64, high: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| (low + (high - low) * i as f64 / (count - 1) as f64).min(high)).collect()
}

/// For each of a model's parameters, the input of its name if there is one and it is `wanted`, else its own value.
pub(super) fn matched(
    parameters: &[Parameter],
    inputs: &Inputs,
    wanted: impl Fn(&str) -> bool,
) -> Vec<Uncertain<f64>> {
    let value = |p: &Parameter| {
        let found = inputs.iter().find(|(known, _)| known.name == p.name && wanted(&p.name));
        found.map_or(Uncertain::exact(p.value), |(_, value)| value.clone())
    };
    parameters.iter().map(value).collect()
}

pub(super) fn best(values: &[Uncertain<f64>]) -> Vec<f64> {
    values.iter().map(Uncertain::value).collect()
}

/// What a value's scatter, and its inputs, each contribute to its standard uncertainty.
fn parts(value: &Uncertain<f64>) -> [f64; 2] {
    value.budget().into_iter().fold([0.0f64; 2], |[scatter, inputs], (name, part)| {
        if name == "scatter" { [scatter.hypot(part), inputs] } else { [scatter, inputs.hypot(part)] }
    })
}

/// A value's uncertainty, with one coverage factor for the scatter and one for the inputs.
pub(super) fn expanded(value: &Uncertain<f64>, factors: [f64; 2]) -> f64 {
    let [scatter, inputs] = parts(value);
    (factors[0] * scatter).hypot(factors[1] * inputs)
}

/// The degrees of freedom of the scatter. Drift or repeats leave fewer than there are spare readings, which shows
/// in how wide the intervals are.
pub(super) fn freedom(estimate: &Estimate) -> f64 {
    let factor = |p: &heatlab::Fitted| {
        let ([scatter, inputs], half) = (parts(&p.value), 0.5 * (p.interval[1] - p.interval[0]));
        (p.is_determined() && scatter > 1e-3 * inputs)
            .then(|| (half * half - (Z95 * inputs).powi(2)).sqrt() / scatter)
    };
    let widest = estimate.parameters().iter().filter_map(factor).fold(Z95, f64::max);
    let spare = estimate.observations().saturating_sub(estimate.parameters().len()).max(1) as f64;
    (1..32).map(f64::from).find(|&n| t95(n + 1.0) + t95(n) < 2.0 * widest).unwrap_or(spare).min(spare)
}

/// A model whose readings stand at `x` in the units shown, at the fitted values.
pub(super) struct Curve<'a> {
    pub(super) model: &'a dyn Model,
    pub(super) x: &'a [f64],
    pub(super) values: Vec<Uncertain<f64>>,
    pub(super) style: &'a Style,
}

impl Curve<'_> {
    /// Empty where the model fails.
    pub(super) fn points(&self) -> Vec<Point> {
        let predicted = self.model.predict(&best(&self.values)).unwrap_or_default();
        self.x.iter().zip(predicted).map(|(&x, y)| [x, self.style.degrees(y)]).collect()
    }

    /// Adds the 95 % band, or says why there is none.
    pub(super) fn band(&self, plot: &mut Plot, case: &CaseResult, estimate: Option<&Estimate>) {
        if !is_determined(case) {
            return plot.say("There is no band, because the readings do not determine the fit.");
        }
        let factors = [estimate.map_or(Z95, |estimate| t95(freedom(estimate))), Z95];
        let inputs = Inputs::from_values(self.model.parameters(), self.values.clone());
        let curve = inputs
            .and_then(|inputs| inputs.propagate(|values| self.model.predict(values)))
            .unwrap_or_default();
        if curve.iter().any(|y| y.uncertainty() > 0.0) && curve.iter().all(|y| y.uncertainty().is_finite()) {
            let edge = |sign: f64| {
                self.x
                    .iter()
                    .zip(&curve)
                    .map(move |(&x, y)| [x, self.style.degrees(y.value() + sign * expanded(y, factors))])
            };
            plot.add("95 % band", FIT, Mark::Areas(vec![edge(1.0).chain(edge(-1.0).rev()).collect()], 0.22));
            plot.say("The band is the uncertainty of the curve, not of single readings, and may be thinner than the line.");
        }
    }
}

/// The fluid around a result, or around its `row`, with the surface where the correlations were compared.
pub(super) fn conditions(case: &Exposure, result: &CaseResult, row: usize) -> Option<Conditions> {
    let (surface, fluid, speed) = match result.rows.get(row) {
        Some(row) => (row.temperature.value, row.fluid_temperature.value, row.velocity.value),
        None => (
            result.compared_at.as_ref()?.value,
            stated(result, "fluid_temperature").unwrap_or(case.ambient.temperature().value),
            result.velocity.as_ref()?.value,
        ),
    };
    let still = Conditions::new(kelvin(surface), kelvin(fluid)).ok()?;
    still.with_velocity(meters_per_second(speed)).ok()?.with_pressure(case.ambient.pressure()).ok()
}

/// At most three correlations: the leading one, any blend, then the highest and the lowest of those in range.
pub(super) fn few(case: &Exposure, result: &CaseResult, row: usize) -> Vec<Candidate> {
    let first = match result.rows.get(row) {
        Some(row) => leading_of(result, row),
        None => leading(result, result.correlations.iter()),
    };
    let mut all = conditions(case, result, row).and_then(|at| case.candidates(&at).ok()).unwrap_or_default();
    all.sort_by(|a, b| b.coefficient.h.value.total_cmp(&a.coefficient.h.value));
    let (mut chosen, mut others): (Vec<_>, Vec<_>) =
        all.into_iter().partition(|c| c.id == BLEND || first.is_some_and(|(id, _)| *id == c.id));
    chosen.sort_by_key(|c| c.id == BLEND);
    // Free convection alone is no rival to a law for a flow.
    let is_forced = |id: &str| {
        let of_row = result.rows.get(row).and_then(|row| Some(&row.correlations.get(id)?.comparison));
        of_row.or(result.correlations.get(id)).and_then(|c| c.steps.as_ref()?.reynolds).is_some()
    };
    others
        .retain(|c| c.coefficient.in_range && first.is_none_or(|(id, _)| is_forced(id) == is_forced(&c.id)));
    let lowest = others.pop();
    for other in others.into_iter().next().into_iter().chain(lowest) {
        // One within 3 % of another would only hide it.
        if chosen.iter().all(|c| (c.coefficient.h.value / other.coefficient.h.value - 1.0).abs() > 0.03) {
            chosen.push(other);
        }
    }
    chosen.truncate(3);
    chosen
}

pub(super) fn label(candidate: &Candidate) -> String {
    format!("{}{}", candidate.id, if candidate.coefficient.in_range { "" } else { " (out of range)" })
}

/// Whether a parameter belongs to the body or the fluid, and so carries over to another law.
pub(super) fn is_shared_by_laws(name: &str) -> bool {
    !matches!(name, "h" | "scale" | "exponent")
}

/// What a plot that shows correlations must add when h includes radiation.
pub(super) const COMBINED: &str = "The measured h includes radiation; the correlations do not.";
