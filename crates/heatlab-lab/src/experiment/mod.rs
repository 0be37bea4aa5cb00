//! A model of some readings, ready to fit, and the same once it is fitted.

mod advice;
mod explanations;
mod notes;
mod result;
mod textbook;

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

pub(crate) use explanations::OwnKey;
use heatlab::keys::{START_TIME, TEMPERATURE_OFFSET};
use heatlab::prelude::*;
use heatlab::{Analysis, Effect, Sampling, ThermalModel};
pub(crate) use textbook::{Candidate, no_comparison};

use crate::case::{Exposure, Method};
use crate::columns::Columns;
use crate::error::InFile;
use crate::results::{CaseResult, Quantity};
use crate::{Case, DataFile, Result, progress};

/// The model that a kind builds for one run, with whatever else the kind needs to report on it.
pub(crate) trait Subject: Any + Debug + Send + Sync {
    fn model(&self) -> Arc<dyn ThermalModel>;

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
    /// What the checks should know beyond the model. What the columns and the case's `[fit]` say is added to it.
    pub(crate) diagnosis: Diagnosis,
    /// The effects that the kind's case file has keys for, so that an explanation can offer the lines.
    pub(crate) statable_effects: &'static [Effect],
    /// The keys of those effects, in a kind whose parameters are named by the case.
    pub(crate) own_keys: Vec<OwnKey>,
    pub(crate) notes: Vec<String>,
    /// A note on an assumption that no rival tries. It goes right under the result if the readings reject the model.
    pub(crate) doubtful_assumption: Option<String>,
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
            statable_effects: &[],
            own_keys: Vec::new(),
            notes: Vec::new(),
            doubtful_assumption: None,
        }
    }

    /// The file to blame for an error.
    pub(crate) fn name(&self) -> &str {
        self.case.as_ref().map_or(&self.columns.record.file, |case| case.name())
    }

    /// Where a sensor's offset is free, frees the temperatures that are copied from readings, which have that offset
    /// in them.
    pub(crate) fn free_copied_readings(&mut self) {
        let model = self.subject.model();
        let parameters = model.parameters();
        let mut offsets = vec![TEMPERATURE_OFFSET.to_string()];
        if let Sampling::Channels(channels) = model.sampling() {
            let positions = channels.iter().filter_map(|channel| channel.offset);
            offsets.extend(positions.map(|j| parameters[j].name.to_string()));
        }
        if !offsets.iter().any(|offset| self.free.contains(offset)) {
            return;
        }
        let mut copied = Vec::new();
        for parameter in parameters {
            let name = parameter.name.to_string();
            if parameter.from_reading && !self.free.contains(&name) {
                copied.push(name);
            }
        }
        self.notes.extend(notes::freed_with_offset(&copied));
        self.free.extend(copied);
    }

    fn has_start_time(&self) -> bool {
        self.subject.model().parameters().iter().any(|parameter| parameter.is(&START_TIME))
    }

    /// Frees the start time, if the model has one. A conducting body needs the very moment of its plunge, which a
    /// window's opening gives only roughly.
    pub(crate) fn free_start_time(&mut self) {
        let name = START_TIME.to_string();
        if self.has_start_time() && !self.free.contains(&name) {
            self.notes.push(notes::FREED_START_TIME.to_owned());
            self.free.push(name);
        }
    }

    /// Fits it by itself.
    pub(crate) fn solve(self) -> Result<CaseResult> {
        if !self.has_fit {
            return self.finish(None);
        }
        let estimate = progress::step(0.0..progress::FITTED, || self.fit()).in_file(self.name())?;
        self.finish(Some(estimate))
    }

    fn fit(&self) -> heatlab::Result<Estimate> {
        let model = self.subject.model();
        let tell = progress::teller();
        let problem =
            Problem::new(&*model, &self.free)?.with_inputs(self.inputs.clone())?.with_progress(&tell);
        let asymptote = self.subject.exposure().map(|exposure| exposure.ambient.temperature());
        self.method.solve(&problem, asymptote)
    }

    /// The result of an estimate, whether it was found alone or together with others.
    pub(crate) fn finish(mut self, estimate: Option<Estimate>) -> Result<CaseResult> {
        self.diagnosis = self.informed_diagnosis().in_file(self.name())?;
        let analysis = estimate.map(|estimate| self.diagnosis.analyse(self.subject.model(), estimate));
        let analysis = analysis.transpose().in_file(self.name())?;
        self.report(analysis)
    }

    /// The result of a verdict that has been reached.
    pub(crate) fn report(self, analysis: Option<Analysis>) -> Result<CaseResult> {
        let fitted = Arc::new(Fitted { experiment: self, analysis });
        let mut result = fitted.result().in_file(fitted.experiment.name())?;
        if let Some(sentence) = &fitted.experiment.columns.start_sentence {
            result.add_caveat(sentence);
        }
        result.origin = Some(fitted);
        Ok(result)
    }

    /// The kind's diagnosis, told what the file and the case show that the model does not.
    fn informed_diagnosis(&self) -> heatlab::Result<Diagnosis> {
        let mut diagnosis = self.with_sensors(self.diagnosis.clone().with_lines(self.lines.iter().copied()));
        if let Some((start, range)) = self.columns.whole_record {
            diagnosis = diagnosis.with_whole_record(start, range);
        }
        let Some(case) = &self.case else { return Ok(diagnosis) };
        if !case.fit.tries_explanations {
            diagnosis = diagnosis.without_explanations();
        }
        if let Some(exposure) = self.subject.exposure() {
            diagnosis = diagnosis.with_other_inputs(exposure.other_inputs()?);
            if !case.origin.has("fluid.temperature") && self.columns.fluid_temperature.is_empty() {
                diagnosis = diagnosis.with_unstated_fluid_temperature();
            }
        }
        Ok(diagnosis)
    }

    /// Passes on each temperature column by itself, over this run's rows, so that a stuck one can be named.
    fn with_sensors(&self, mut diagnosis: Diagnosis) -> Diagnosis {
        let columns = &self.columns;
        // A lone column is the model's readings already. Only its name is new, and that matters only if it is stuck.
        if let [only] = &columns.temperatures[..]
            && only.iter().any(|reading| *reading != only[0])
        {
            return diagnosis;
        }
        let mut own_lines = self.lines.clone();
        own_lines.sort_unstable();
        let rows: Vec<usize> = (0..columns.lines.len())
            .filter(|&row| own_lines.binary_search(&columns.lines[row]).is_ok())
            .collect();
        for (name, column) in columns.headers.iter().zip(&columns.temperatures) {
            let readings: Vec<Temperature> = rows.iter().map(|&row| column[row]).collect();
            diagnosis = diagnosis.with_sensor(name, &readings);
        }
        diagnosis
    }
}

/// An experiment, and the verdict on its fit unless it had none.
#[derive(Debug, Clone)]
pub(crate) struct Fitted {
    pub(crate) experiment: Experiment,
    analysis: Option<Analysis>,
}

impl Fitted {
    pub(crate) fn analysis(&self) -> Option<&Analysis> {
        self.analysis.as_ref()
    }

    pub(crate) fn estimate(&self) -> Option<&Estimate> {
        self.analysis().map(Analysis::estimate)
    }

    /// Every parameter, as fitted or else as stated.
    pub(crate) fn inputs(&self) -> &Inputs {
        self.estimate().map_or(&self.experiment.inputs, Estimate::inputs)
    }

    /// Whether the readings determine every free parameter that has this role.
    pub(crate) fn determines_role(&self, role: heatlab::ParameterRole) -> bool {
        let has_role =
            |name: &str| self.inputs().iter().any(|(known, _)| known.name == name && known.role == role);
        let free = self.estimate().map_or(&[][..], Estimate::parameters);
        free.iter().all(|fitted| fitted.is_determined() || !has_role(&fitted.name))
    }

    /// For each result of a function of the parameters' values, whether the readings determine it.
    pub(crate) fn determines<const N: usize>(
        &self,
        function: impl Fn(&[f64]) -> heatlab::Result<[f64; N]>,
    ) -> [bool; N] {
        let Some(estimate) = self.estimate().filter(|estimate| !estimate.is_determined()) else {
            return [true; N];
        };
        match estimate.derive_all(|values| Ok(function(values)?.to_vec())) {
            Ok(derived) => std::array::from_fn(|i| derived[i].is_determined()),
            Err(_) => [false; N],
        }
    }

    pub(crate) fn model(&self) -> Arc<dyn ThermalModel> {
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
