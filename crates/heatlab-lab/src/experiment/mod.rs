//! A model of some readings, ready to fit, and the same once it is fitted.

mod notes;
mod result;
mod textbook;

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use heatlab::prelude::*;
pub(crate) use textbook::{Candidate, no_comparison};

use crate::case::{Exposure, Method};
use crate::columns::Columns;
use crate::error::InFile;
use crate::results::{CaseResult, Quantity};
use crate::{Case, DataFile, Result};

/// The model that a kind builds for one run, with whatever else the kind needs to report on it.
pub(crate) trait Subject: Any + Debug + Send + Sync {
    fn model(&self) -> Arc<dyn Model>;

    /// Its one surface in one fluid, if it is that simple.
    fn exposure(&self) -> Option<&Exposure>;

    /// Adds the kind's own fields and notes to a result that has those of every kind.
    fn complete(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()>;

    /// What follows from these true values, by name, for a simulation to give away.
    fn truth(&self, inputs: &Inputs) -> heatlab::Result<Vec<(String, Quantity)>>;
}

/// One thing to fit: a case, or one of its runs.
#[derive(Debug, Clone)]
pub(crate) struct Experiment {
    pub(crate) subject: Arc<dyn Subject>,
    /// Every parameter as stated, with its uncertainty.
    pub(crate) inputs: Inputs,
    pub(crate) free: Vec<String>,
    pub(crate) method: Method,
    /// Whether there is a fit even with nothing free, for the sake of its residuals. Steady rows that are each reduced
    /// by themselves have none.
    pub(crate) has_fit: bool,
    /// The name of its kind.
    pub(crate) kind: &'static str,
    pub(crate) case: Option<Arc<Case>>,
    pub(crate) source: Option<DataFile>,
    /// The file's columns as they were read, with the rows of all the case's runs.
    pub(crate) columns: Arc<Columns>,
    /// The line of each of the model's readings. At first, those of all the rows.
    pub(crate) lines: Vec<usize>,
    /// The sensor, from 0, that each of the model's readings is from. Empty where the sensors are averaged.
    pub(crate) sensors: Vec<usize>,
    /// Each line that could not be used, and why.
    pub(crate) skipped: Vec<(usize, String)>,
    /// What the checks should know beyond the model. The lines are added to it.
    pub(crate) diagnosis: Diagnosis,
    pub(crate) notes: Vec<String>,
}

impl Experiment {
    /// An experiment of a case, with a reading for each row. Set the fields to say otherwise.
    pub(crate) fn new(
        case: &Arc<Case>,
        subject: impl Subject,
        inputs: Inputs,
        free: &[String],
        columns: Arc<Columns>,
    ) -> Self {
        let mut experiment = Self::without_case(case.kind.name(), subject, inputs, free, columns);
        experiment.method = case.fit.method;
        experiment.case = Some(case.clone());
        experiment.source = case.file.clone();
        experiment.notes.extend(notes::unread_columns(&experiment.columns));
        experiment.notes.extend(case.fit.note.clone());
        experiment
    }

    pub(crate) fn without_case(
        kind: &'static str,
        subject: impl Subject,
        inputs: Inputs,
        free: &[String],
        columns: Arc<Columns>,
    ) -> Self {
        Self {
            subject: Arc::new(subject),
            inputs,
            free: free.to_vec(),
            method: Method::default(),
            has_fit: true,
            kind,
            case: None,
            source: None,
            lines: columns.lines.clone(),
            sensors: Vec::new(),
            skipped: columns.skipped.clone(),
            columns,
            diagnosis: Diagnosis::default(),
            notes: Vec::new(),
        }
    }

    /// The file to blame for an error.
    pub(crate) fn name(&self) -> &str {
        self.case.as_ref().map_or(&self.columns.record.file, |case| case.name())
    }

    /// Fits it by itself.
    pub(crate) fn solve(self) -> Result<CaseResult> {
        let estimate = if self.has_fit { Some(self.fit().in_file(self.name())?) } else { None };
        self.finish(estimate)
    }

    fn fit(&self) -> heatlab::Result<Estimate> {
        let model = self.subject.model();
        let problem = Problem::new(&*model, &self.free)?.with_inputs(self.inputs.clone())?;
        let asymptote = self.subject.exposure().map(|exposure| exposure.ambient.temperature());
        self.method.solve(&problem, asymptote)
    }

    /// The result of an estimate, whether it was found alone or together with others.
    pub(crate) fn finish(mut self, estimate: Option<Estimate>) -> Result<CaseResult> {
        self.diagnosis = self.diagnosis.with_lines(self.lines.iter().copied());
        let fitted = Arc::new(Fitted { experiment: self, estimate });
        let mut result = fitted.result().in_file(fitted.experiment.name())?;
        result.origin = Some(fitted);
        Ok(result)
    }
}

/// An experiment, and its estimate unless nothing was fitted.
#[derive(Debug, Clone)]
pub(crate) struct Fitted {
    pub(crate) experiment: Experiment,
    estimate: Option<Estimate>,
}

impl Fitted {
    pub(crate) fn estimate(&self) -> Option<&Estimate> {
        self.estimate.as_ref()
    }

    /// Every parameter, as fitted or else as stated.
    pub(crate) fn inputs(&self) -> &Inputs {
        self.estimate().map_or(&self.experiment.inputs, Estimate::inputs)
    }

    pub(crate) fn model(&self) -> Arc<dyn Model> {
        self.experiment.subject.model()
    }

    pub(crate) fn exposure(&self) -> Option<&Exposure> {
        self.experiment.subject.exposure()
    }

    /// The subject, if it is of this type.
    pub(crate) fn subject<S: Subject>(&self) -> Option<&S> {
        let subject: &dyn Any = &*self.experiment.subject;
        subject.downcast_ref()
    }
}

impl CaseResult {
    /// The model and the fit behind the result, unless it was read back from JSON.
    pub(crate) fn fitted(&self) -> Option<&Fitted> {
        self.origin.as_deref()?.downcast_ref()
    }
}
