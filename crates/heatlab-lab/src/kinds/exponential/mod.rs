//! A bare exponential, fitted to a file that has no case.

mod views;

use std::sync::Arc;

use heatlab::ThermalModel;
use heatlab::prelude::*;
use heatlab_data::Role;
pub(crate) use views::ExponentialViews;

use crate::case::{Exposure, Method};
use crate::columns::DataTable;
use crate::error::InFile;
use crate::experiment::{Experiment, Fitted, Subject};
use crate::results::Quantity;
use crate::{CaseResult, DataFile, DataSettings, Result, progress, start};

pub(crate) const NAME: &str = "exponential";

const ASYMPTOTE: &str = "T∞ is where this exponential is heading. It is the room's temperature only if h is constant and radiation is small; a case file can model both a changing h and radiation.";

/// Fits `time_constant`, `initial_temperature` and `fluid_temperature` of an exponential to a file, with no case.
/// The method is least squares unless one is named.
///
/// # Errors
/// If the file cannot be read, or has too few readings, or there is no such method.
pub fn fit_exponential(file: &DataFile, settings: &DataSettings, method: Option<&str>) -> Result<CaseResult> {
    let method = method.map(Method::named).transpose()?.unwrap_or_default();
    let table = file.open(settings, None)?;
    let build = |settings: &DataSettings, method| experiment(file, &table.with_settings(settings), method);
    let settings = start::found(settings, |settings| build(settings, Method::default())?.solve())?;
    let experiment = progress::step(0.0..progress::READ, || build(&settings, method))?;
    progress::step(progress::READ..1.0, || experiment.solve())
}

fn experiment(file: &DataFile, table: &DataTable, method: Method) -> Result<Experiment> {
    let columns = table.read(&[Role::Time, Role::Temperature])?;
    let model = columns.readings().and_then(Exponential::new).in_file(file.name())?;
    let inputs = Inputs::new(model.parameters());
    let free: Vec<String> = model.parameters().iter().map(|parameter| parameter.name.to_string()).collect();

    let run = ExponentialRun { model: Arc::new(model) };
    let mut experiment = Experiment::without_case(NAME, run, inputs, &free, Arc::new(columns));
    experiment.method = method;
    experiment.source = Some(file.clone());
    Ok(experiment)
}

#[derive(Debug)]
pub(crate) struct ExponentialRun {
    pub(crate) model: Arc<Exponential>,
}

impl Subject for ExponentialRun {
    fn model(&self) -> Arc<dyn ThermalModel> {
        self.model.clone()
    }

    fn exposure(&self) -> Option<&Exposure> {
        None
    }

    fn complete(&self, _: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        result.add_caveat(ASYMPTOTE);
        Ok(())
    }

    fn truth(&self, _: &Inputs) -> heatlab::Result<Vec<(String, Quantity)>> {
        Ok(Vec::new())
    }
}
