//! Runs at one speed, and Nu = C Reᵐ through runs at several.

use std::collections::BTreeMap;

pub(crate) use heatlab::is_same_speed;
use heatlab::prelude::{H, Nusselt, Reynolds, SpeedLaw};

use crate::results::{CaseResult, Comparison, FittedParameter, Row, SpeedLawResult};

/// Properties alone move Re a little with temperature. A range of speeds moves it by more than this ratio.
const LEAST_RANGE: f64 = 1.5;

/// A measured h, and the correlations under its conditions.
pub(crate) struct Point<'a> {
    h: f64,
    correlations: BTreeMap<&'a str, &'a Comparison>,
}

impl<'a> Point<'a> {
    pub(crate) fn of_row(row: &'a Row) -> Self {
        let correlations = row.correlations.iter().map(|(id, found)| (id.as_str(), &found.comparison));
        Self { h: row.h_measured.value, correlations: correlations.collect() }
    }

    /// The point of a whole run. One that has rows is taken at its last, with the fitted h if there is one.
    fn of_run(run: &'a CaseResult) -> Option<Self> {
        let is_open = run.h_compared.as_ref().is_some_and(|h| !h.is_determined())
            || run.parameters.get(H.name()).is_some_and(|h| !h.determined);
        if !run.h_is_measured || is_open {
            return None;
        }
        if let Some(h) = &run.h_compared {
            let correlations = run.correlations.iter().map(|(id, comparison)| (id.as_str(), comparison));
            return Some(Self { h: h.value, correlations: correlations.collect() });
        }
        let mut point = Self::of_row(run.rows.last()?);
        if let Some(fitted) = run.parameters.get(H.name()) {
            point.h = fitted.value;
        }
        Some(point)
    }

    /// Re, the measured Nu and the predicted Nu, as one correlation defines them.
    fn groups(&self, id: &str) -> Option<[f64; 3]> {
        let comparison = self.correlations.get(id)?;
        let steps = comparison.steps.as_ref()?;
        if self.h <= 0.0 {
            return None;
        }
        Some([reynolds(comparison)?, self.h * steps.length / steps.conductivity, steps.nusselt])
    }
}

/// The Reynolds number of a correlation for a flow, where there is a flow.
fn reynolds(comparison: &Comparison) -> Option<f64> {
    comparison.steps.as_ref()?.reynolds.filter(|&reynolds| reynolds > 0.0)
}

/// The speed law through whole runs of one rig.
pub(crate) fn law_of_runs(runs: &[&CaseResult]) -> Option<SpeedLawResult> {
    let points: Vec<Point> = runs.iter().filter_map(|run| Point::of_run(run)).collect();
    law(&points, runs.first()?.law.as_deref())
}

/// Nu = C Reᵐ through the points that are in a flow, if they span a range of speeds.
pub(crate) fn law(points: &[Point], named: Option<&str>) -> Option<SpeedLawResult> {
    let textbook = defining_correlation(points, named)?;
    let points: Vec<[f64; 3]> = points.iter().filter_map(|point| point.groups(textbook)).collect();
    let least = points.iter().map(|[reynolds, ..]| *reynolds).reduce(f64::min)?;
    let greatest = points.iter().map(|[reynolds, ..]| *reynolds).reduce(f64::max)?;
    if greatest <= LEAST_RANGE * least {
        return None;
    }
    let measured = line(points.iter().map(|&[reynolds, measured, _]| (reynolds, measured)))?;
    let predicted = line(points.iter().map(|&[reynolds, _, predicted]| (reynolds, predicted)))?;
    Some(SpeedLawResult {
        cases: Vec::new(),
        c: FittedParameter::new(&measured.c, "", measured.c_interval),
        m: FittedParameter::new(&measured.m, "", measured.m_interval),
        textbook: textbook.to_owned(),
        textbook_c: predicted.c.value(),
        textbook_m: predicted.m.value(),
        points,
    })
}

/// The correlation that defines Re and Nu: the `named` one if it is for a flow, or else the one recommended at the
/// highest speed.
fn defining_correlation<'a>(points: &[Point<'a>], named: Option<&str>) -> Option<&'a str> {
    let mut fastest: Option<(&str, f64)> = None;
    for (&id, comparison) in points.iter().flat_map(|point| &point.correlations) {
        let Some(reynolds) = reynolds(comparison) else { continue };
        if named == Some(id) {
            return Some(id);
        }
        if comparison.recommended && fastest.is_none_or(|(_, highest)| reynolds >= highest) {
            fastest = Some((id, reynolds));
        }
    }
    fastest.map(|(id, _)| id)
}

fn line(points: impl Iterator<Item = (f64, f64)>) -> Option<SpeedLaw> {
    let typed = |(reynolds, nusselt)| Some((Reynolds::new(reynolds).ok()?, Nusselt::new(nusselt).ok()?));
    SpeedLaw::fit(points.filter_map(typed)).ok()
}
