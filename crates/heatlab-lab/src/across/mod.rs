//! What several runs of one rig say together.

mod rig;

use std::collections::BTreeMap;

use heatlab::prelude::{RepeatRuns, Uncertain};
use rig::Rig;

use crate::results::{FORMAT, FittedParameter, Outcome, Quantity, Repeats, SCATTER, SpeedLawResult};
use crate::speeds::{is_same_speed, law_of_runs};
use crate::{CaseResult, Result, Results};

/// The normal distribution's two-sided 95 % point.
pub(crate) const NORMAL_95: f64 = 1.959_963_984_540_054;

impl Results {
    /// Gathers cases that were reduced one by one, and sums up those that are runs of one rig.
    pub fn new(cases: impl IntoIterator<Item = Result<CaseResult>>) -> Self {
        Self::sharing(cases, &[])
    }

    /// The same, for cases that were fitted with one value of each `shared` parameter.
    pub(crate) fn sharing(cases: impl IntoIterator<Item = Result<CaseResult>>, shared: &[String]) -> Self {
        let outcome = |case: Result<CaseResult>| match case {
            Ok(result) => Outcome::Reduced(Box::new(result)),
            Err(error) => Outcome::Failed { error: error.to_string() },
        };
        let mut results = Self {
            format: FORMAT,
            cases: cases.into_iter().map(outcome).collect(),
            shared: Vec::new(),
            repeats: Vec::new(),
            speed_laws: Vec::new(),
            summary: None,
        };
        for name in shared {
            if !results.shared.contains(name) {
                results.shared.push(name.clone());
            }
        }

        let rigs = runs_by_rig(&results);
        let speed_laws = rigs.iter().filter_map(|runs| speed_law(runs)).collect();
        let mut repeats: Vec<Repeats> = rigs.iter().flat_map(|runs| repeats(runs, shared)).collect();
        repeats.sort_by_key(|repeats| repeats.cases[0]);
        Self { repeats, speed_laws, ..results }
    }
}

/// One case's result, and its place among the cases.
#[derive(Clone, Copy)]
struct Run<'a> {
    place: usize,
    result: &'a CaseResult,
}

impl Run<'_> {
    /// In m/s. A case that has rows is taken at its first.
    fn speed(&self) -> f64 {
        let of_first_row = self.result.rows.first().map(|row| &row.velocity);
        self.result.velocity.as_ref().or(of_first_row).map_or(0.0, |speed| speed.value)
    }
}

fn places<'a>(runs: impl IntoIterator<Item = &'a Run<'a>>) -> Vec<usize> {
    let mut places: Vec<usize> = runs.into_iter().map(|run| run.place).collect();
    places.sort_unstable();
    places
}

/// The runs of each rig that has more than one, slowest first.
fn runs_by_rig(results: &Results) -> Vec<Vec<Run<'_>>> {
    let mut rigs: Vec<(Rig, Vec<Run>)> = Vec::new();
    for (place, result) in results.reduced() {
        if result.free.is_empty() || !result.runs.is_empty() {
            continue;
        }
        let rig = Rig::of(result);
        let run = Run { place, result };
        match rigs
            .iter_mut()
            .find(|(known, runs)| *known == rig && rig::is_same_specimen(runs[0].result, result))
        {
            Some((_, runs)) => runs.push(run),
            None => rigs.push((rig, vec![run])),
        }
    }
    let mut repeated: Vec<Vec<Run>> =
        rigs.into_iter().map(|(_, runs)| runs).filter(|runs| runs.len() > 1).collect();
    for runs in &mut repeated {
        runs.sort_by(|a, b| a.speed().total_cmp(&b.speed()));
    }
    repeated
}

fn speed_law(runs: &[Run]) -> Option<SpeedLawResult> {
    let moving: Vec<&Run> = runs.iter().filter(|run| run.speed() > 0.0).collect();
    let results: Vec<&CaseResult> = moving.iter().map(|run| run.result).collect();
    Some(SpeedLawResult { cases: places(moving), ..law_of_runs(&results)? })
}

/// For each speed, the mean of each parameter that should repeat. `runs` are in order of speed.
fn repeats(mut runs: &[Run], shared: &[String]) -> Vec<Repeats> {
    let mut repeats = Vec::new();
    while let Some(slowest) = runs.first() {
        let count = runs.iter().skip(1).take_while(|run| is_same_speed(slowest.speed(), run.speed())).count();
        let (alike, faster) = runs.split_at(1 + count);
        for name in &slowest.result.free {
            if rig::should_repeat(slowest.result, name) && !shared.contains(name) {
                repeats.extend(mean_of(alike, name));
            }
        }
        runs = faster;
    }
    repeats
}

/// The mean of one parameter over the runs that determine it, if at least two do.
fn mean_of(runs: &[Run], name: &str) -> Option<Repeats> {
    let mut used = Vec::new();
    let mut found: Vec<&FittedParameter> = Vec::new();
    for run in runs {
        let Some(parameter) = run.result.parameters.get(name) else { continue };
        if parameter.determined && parameter.uncertainty.is_finite() {
            used.push(run);
            found.push(parameter);
        }
    }
    let pooled = RepeatRuns::new(found.iter().map(|parameter| parameter.value)).ok()?;
    let unit = &found[0].unit;

    // An input's error is the same in every run, so it does not average out as the runs' scatter does.
    let common = mean_input_errors(&found)?;
    let from_inputs = common.values().fold(0.0, |sum: f64, part| sum.hypot(*part));
    let mut mean = Quantity::in_unit(&pooled.mean, unit);
    mean.uncertainty = mean.uncertainty.hypot(from_inputs);
    mean.budget.extend(common.into_iter().map(|(input, part)| (input.to_owned(), Some(part))));
    let half_width = (pooled.interval[1] - mean.value).hypot(NORMAL_95 * from_inputs);

    let [lower, upper] = rig::physical_limits(runs[0].result, name);
    Some(Repeats {
        cases: places(used),
        parameter: name.to_owned(),
        interval: [(mean.value - half_width).max(lower), (mean.value + half_width).min(upper)],
        mean,
        scatter: Quantity::in_unit(&Uncertain::exact(pooled.scatter), unit),
    })
}

/// What each input contributes to a parameter's uncertainty, averaged over the runs. `None` if one has no limit.
fn mean_input_errors<'a>(runs: &[&'a FittedParameter]) -> Option<BTreeMap<&'a str, f64>> {
    let mut means = BTreeMap::new();
    for (source, part) in runs.iter().flat_map(|run| &run.budget) {
        if source != SCATTER {
            *means.entry(source.as_str()).or_default() += (*part)? / runs.len() as f64;
        }
    }
    Some(means)
}
