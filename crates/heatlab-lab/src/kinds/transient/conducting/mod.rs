//! A body with a temperature inside: `interior = "conducting"`, `[sensor] depth` and `[data] depths`.

mod plots;
mod run;
mod views;

use std::sync::Arc;

use heatlab::keys::SENSOR_DEPTH;
use heatlab::prelude::*;
use heatlab::{ConductingBody, PlungeModel, Probe, Sampling};
use heatlab_data::Role;
use run::ConductingRun;
pub(super) use views::{describe, details, figures, remarks};

use crate::case::body::Solid;
use crate::case::{Exposure, Section, Tables, is_among, places};
use crate::columns::Columns;
use crate::experiment::Experiment;
use crate::{Case, Result};

/// Stands in for a conductivity that is to be fitted.
const SOME_CONDUCTIVITY: Conductivity = watts_per_m_k(1.0);

/// Where the sensors of a conducting body are.
#[derive(Debug, Clone)]
pub(super) enum Interior {
    /// One sensor, or the mean of several. With no depth it is at the centre.
    OneSensor(Option<Length>),
    /// A sensor for each `temperature` column.
    Sensors(Vec<Length>),
}

impl Interior {
    /// `None` for a lump.
    pub(super) fn read(
        tables: &Tables,
        body: &Section,
        sensor: &Section,
        surface: &Surface,
    ) -> Result<Option<Self>> {
        let choices = [("lumped", false), ("conducting", true)];
        if body.read("interior", |entry| entry.choice(&choices))? != Some(true) {
            let remedy = "a lump has one temperature throughout; add interior = \"conducting\" under [body]";
            if let Some(entry) = sensor.get("depth") {
                return Err(entry.error(remedy));
            }
            if let Some(entry) = tables.data.get("depths") {
                return Err(entry.error(remedy));
            }
            if tables.top.has("data.uncertainty.position") {
                return Err(tables.data.error_at("uncertainty", format_args!("position: {remedy}")));
            }
            return Ok(None);
        }
        // Only the shape matters here.
        let solid =
            ConductingBody::new(surface.clone(), kilograms(1.0), joules_per_kg_k(1.0), SOME_CONDUCTIVITY);
        let solid = body.at("interior", solid)?;
        let count = if tables.settings.has(Role::Temperature) { tables.settings.sensors() } else { 0 };
        let depths = places::read(&tables.data, "depth", count, |depth| solid.check_depth(depth))?;
        let depth = sensor.parameter("depth", SENSOR_DEPTH.name())?;
        if let Some(depth) = depth {
            if !depths.is_empty() {
                return Err(
                    sensor.error_at("depth", "the depth is given twice; keep this, or `depths` under [data]")
                );
            }
            sensor.at("depth", solid.check_depth(depth))?;
        }
        Ok(Some(if depths.is_empty() { Self::OneSensor(depth) } else { Self::Sensors(depths) }))
    }

    /// Refuses a conductivity that is neither stated nor free.
    pub(super) fn check(case: &Case, solid: &Solid, free: &[String]) -> Result<()> {
        if solid.conductivity.is_some() || is_among(CONDUCTIVITY, free) {
            return Ok(());
        }
        let remedy = "a conducting body needs a conductivity; give `conductivity` or a `material` here, or add it to `free` under [fit]";
        Err(case.origin.error("body.interior", remedy))
    }

    /// The experiment of the body that `lump` describes.
    pub(super) fn experiment(
        &self,
        case: &Arc<Case>,
        lump: &Cooling,
        mut exposure: Exposure,
        free: &[String],
        columns: Columns,
    ) -> heatlab::Result<Experiment> {
        let probes = self.probes(&columns, lump)?;
        let uncertainties = &mut exposure.uncertainties;
        places::give_errors(uncertainties, "depth", &probes);
        if probes.len() == 1 && uncertainties.size(SENSOR_DEPTH.name()).is_none() {
            uncertainties.pass_on("sensor_1_depth", SENSOR_DEPTH.name(), 1.0);
        }
        let model: PlungeModel =
            lump.conducting_with(exposure.solid.conductivity.unwrap_or(SOME_CONDUCTIVITY), probes)?;
        let mut sensors = Vec::new();
        if let Sampling::Channels(channels) = model.sampling() {
            for (sensor, channel) in channels.iter().enumerate() {
                sensors.resize(channel.readings.end, sensor);
                if let Some(offset) = channel.offset {
                    uncertainties.give_alike(TEMPERATURE_OFFSET.name(), &model.parameters()[offset].name);
                }
            }
        }
        let inputs = uncertainties.inputs(model.parameters())?;
        let readings = model.observations().len();
        let run = ConductingRun { model: Arc::new(model), exposure };
        let mut experiment = Experiment::new(case, run, inputs, free, Arc::new(columns));
        experiment.lines = experiment.lines.iter().copied().cycle().take(readings).collect();
        experiment.sensors = sensors;
        Ok(experiment)
    }

    fn probes(&self, columns: &Columns, lump: &Cooling) -> heatlab::Result<Vec<Probe>> {
        match self {
            Self::OneSensor(depth) => {
                let probe = Probe::new("", lump.readings().times(), lump.readings().values())?;
                Ok(vec![match depth {
                    Some(depth) => probe.at(*depth)?,
                    None => probe,
                }])
            }
            Self::Sensors(depths) => {
                let probe = |(sensor, &depth): (usize, &Length)| {
                    let name = columns
                        .headers
                        .get(sensor)
                        .cloned()
                        .unwrap_or_else(|| format!("sensor {}", sensor + 1));
                    Probe::new(name, &columns.time, &columns.temperatures[sensor])?.at(depth)
                };
                depths.iter().enumerate().map(probe).collect()
            }
        }
    }
}
