//! Reducing cases: one by one, or together.

use std::sync::Arc;

use heatlab::keys::FLUID_TEMPERATURE;
use heatlab::{Estimate, FindingCode, Inputs, Joint, Model, Parameter, Problem};

use crate::case::{Method, unknown_parameter};
use crate::columns::{Columns, DataTable};
use crate::error::{InFile, input};
use crate::experiment::Experiment;
use crate::start::Start;
use crate::{Case, CaseResult, DataSettings, Error, Result, Results, progress, start};

impl Case {
    /// Reads the data, fits what is free, and compares the result with the correlations.
    ///
    /// # Errors
    /// If the data file cannot be read, the case and the data do not go together, or the fit fails.
    pub fn reduce(&self) -> Result<CaseResult> {
        let runs = progress::step(0.0..progress::READ, || self.experiments(&[]))?;
        progress::step(progress::READ..1.0, || solve_each(runs))
    }

    pub(crate) fn read_columns(&self) -> Result<Columns> {
        self.setup.columns(&self.open_data()?)
    }

    fn open_data(&self) -> Result<DataTable<'_>> {
        let Some(file) = &self.file else {
            let remedy = "the case names no data file; give `file` under [data], or --data, or predict readings with `heatlab simulate`";
            return Err(self.origin.error("data", remedy));
        };
        file.open(&self.settings, Some(&self.origin))
    }

    /// The names of the free parameters, followed by any `more` that are not among them.
    pub(crate) fn free_names(&self, more: &[String]) -> Vec<String> {
        let mut free = self.fit.free.clone().unwrap_or_else(|| self.setup.default_free(self));
        for name in more {
            if !free.contains(name) {
                free.push(name.clone());
            }
        }
        free
    }

    /// The experiments that the data file makes of the case, with any parameters `shared` with other cases free too.
    fn experiments(&self, shared: &[String]) -> Result<Vec<Experiment>> {
        let table = self.open_data()?;
        let settings = start::found(&self.settings, |settings| {
            let mut plain = self.clone().without_explanations();
            plain.fit.method = Method::default();
            solve_each(plain.experiments_from(&table, settings, shared)?)
        })?;
        self.clone().experiments_from(&table, &settings, shared)
    }

    /// The same from a file that is open, read under these settings.
    fn experiments_from(
        mut self,
        table: &DataTable,
        settings: &DataSettings,
        shared: &[String],
    ) -> Result<Vec<Experiment>> {
        let table = table.with_settings(settings);
        let columns = self.setup.columns(&table)?;
        self.settings = settings.clone();
        let case = Arc::new(self);
        let free = case.free_names(shared);
        let experiments = case.setup.build(&case, columns, &free);
        let mut experiments = experiments.map_err(|error| case.wrong_free_name(&table).unwrap_or(error))?;
        for experiment in &mut experiments {
            case.check_free(&free, experiment.subject.model().parameters())?;
            experiment.free_copied_readings();
            if matches!(settings.start, Start::Found(Some(_))) {
                experiment.free_start_time();
            }
        }
        Ok(experiments)
    }

    /// A misspelt name in `free` leaves its parameter neither stated nor free, so that there is no model to check the
    /// name against. The model with the kind's usual free parameters has the same names.
    fn wrong_free_name(&self, table: &DataTable) -> Option<Error> {
        let named = self.fit.free.as_ref()?;
        let mut usual = self.clone();
        usual.fit.free = None;
        let usual = Arc::new(usual);
        let build =
            |more: &[String]| usual.setup.build(&usual, usual.setup.columns(table)?, &usual.free_names(more));
        // Some parameters exist only once they are free, so the names that were given are tried too.
        let with_fluid = [&named[..], &[FLUID_TEMPERATURE.to_string()]].concat();
        let experiments = build(named).or_else(|_| build(&with_fluid)).ok()?;
        self.check_free(named, experiments.first()?.subject.model().parameters()).err()
    }

    fn check_free(&self, free: &[String], parameters: &[Parameter]) -> Result<()> {
        for name in free {
            let Err(error) = Parameter::position(parameters, name) else { continue };
            if !self.free_names(&[]).contains(name) {
                return Err(input(format_args!("{}: {name} cannot be shared: {error}", self.name())));
            }
            let known: Vec<&str> = parameters.iter().map(|parameter| &*parameter.name).collect();
            return Err(self.origin.error("fit.free", unknown_parameter(name, &known, free)));
        }
        Ok(())
    }
}

/// Fits each of a case's runs by itself.
fn solve_each(runs: Vec<Experiment>) -> Result<CaseResult> {
    let share = 1.0 / runs.len() as f64;
    let mut results = Vec::new();
    for (place, run) in runs.into_iter().enumerate() {
        let done = place as f64 * share;
        results.push(progress::step(done..done + share, || run.solve())?);
    }
    Ok(merge(results))
}

/// One result from those of a case's runs.
fn merge(mut runs: Vec<CaseResult>) -> CaseResult {
    if runs.len() < 2 {
        return runs.pop().unwrap_or_default();
    }
    let mut whole = runs[0].clone();
    whole.observations = runs.iter().map(|run| run.observations).sum();
    whole.findings.clear();
    for (number, run) in (1..).zip(&runs) {
        for mut finding in run.findings.iter().cloned() {
            if finding.code != FindingCode::RowsSkipped {
                finding.message.insert_str(0, &format!("Run {number}: "));
            }
            whole.findings.push(finding);
        }
    }
    whole.findings.sort_by_key(|finding| finding.code.rank());
    whole.speed_law = crate::speeds::law_of_runs(&runs.iter().collect::<Vec<_>>());
    CaseResult { runs, ..whole }
}

/// `work` done on each item, in order. With the feature `threads`, it is spread over every core.
pub(crate) fn map_each<T: Send, R: Send>(items: Vec<T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    // Starting the threads would take longer than one small fit.
    #[cfg(feature = "threads")]
    if items.len() > 1 {
        use rayon::prelude::*;
        return items.into_par_iter().map(work).collect();
    }
    items.into_iter().map(work).collect()
}

/// Reduces each case by itself, on every core. `done` is called as each ends. One that fails does not stop the rest.
pub fn reduce_each(cases: Vec<Result<Case>>, done: impl Fn() + Sync) -> Vec<Result<CaseResult>> {
    map_each(cases, |case| {
        let result = case.and_then(|case| case.reduce());
        done();
        result
    })
}

/// Fits cases together, with one value for each `shared` parameter, which is free whether or not they say so.
///
/// # Errors
/// As [`Case::reduce`] for any of them, or if one lacks a shared parameter, or they name different methods.
pub fn reduce_together(cases: &[Case], shared: &[String]) -> Result<Results> {
    let first = cases.first().ok_or_else(|| input("a joint fit needs at least one case"))?;
    let method = first.fit.method;
    if let Some(other) = cases.iter().find(|case| case.fit.method.name() != method.name()) {
        let problem = format!(
            "cases fitted together need one method, and {} has {}; make them agree, or give --method",
            first.name(),
            method.name()
        );
        return Err(other.origin.error("fit.method", problem));
    }
    let read = || map_each(cases.iter().collect(), |case| case.experiments(shared));
    let runs_by_case = progress::step(0.0..progress::READ, read);
    let runs_by_case: Vec<Vec<Experiment>> = runs_by_case.into_iter().collect::<Result<_>>()?;
    let all_runs: Vec<&Experiment> = runs_by_case.iter().flatten().collect();
    let estimates =
        progress::step(progress::READ..progress::FITTED, || fit_together(&all_runs, shared, method));
    let mut estimates = estimates.in_file(first.name())?.into_iter();

    let mut results = Vec::new();
    for runs in runs_by_case {
        let mut finished = Vec::new();
        for (mut run, estimate) in runs.into_iter().zip(&mut estimates) {
            run.diagnosis = run.diagnosis.with_shared(shared);
            finished.push(run.finish(Some(estimate))?);
        }
        results.push(Ok(merge(finished)));
    }
    Ok(Results::sharing(results, shared))
}

/// Each run's part of one joint fit.
fn fit_together(runs: &[&Experiment], shared: &[String], method: Method) -> heatlab::Result<Vec<Estimate>> {
    if method == Method::LogSlope {
        let refusal = "the log-slope method fits one case at a time; choose another";
        return Err(heatlab::Error::NotApplicable(refusal.into()));
    }
    let models: Vec<_> = runs.iter().map(|run| run.subject.model()).collect();
    let models: Vec<&dyn Model> = models.iter().map(|model| model as &dyn Model).collect();
    let joint = Joint::new(&models, shared)?;
    let mut free = Vec::new();
    for (place, run) in runs.iter().enumerate() {
        free.extend(run.free.iter().map(|name| joint.name(place, name)));
    }
    let inputs: Vec<Inputs> = runs.iter().map(|run| run.inputs.clone()).collect();
    let tell = progress::teller();
    let problem = Problem::new(&joint, free)?.with_inputs(joint.inputs(&inputs)?)?.with_progress(&tell);
    joint.split(&method.solve(&problem, None)?)
}
