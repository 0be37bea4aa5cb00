//! Layers between two faces: walls, rods, tubes and shells, steady or in time.

mod boundary;
mod layer;
mod plots;
mod run;
mod simulate;
mod views;

use std::sync::Arc;

use boundary::{StatedBoundary, StatedFluid};
use heatlab::prelude::*;
use heatlab::{Boundary, Layers, LayersModel, Probe};
use heatlab_data::Role;
use layer::StatedLayer;
use run::LayersRun;
pub(crate) use run::derived_truth;
pub(crate) use views::beside_the_table;

use super::{CaseKind, Outline};
use crate::case::body::dimension;
use crate::case::channels::{self, Channels};
use crate::case::unknown::{Unknown, free_with_unknowns};
use crate::case::{Section, Tables, places};
use crate::columns::{Columns, DataTable};
use crate::experiment::Experiment;
use crate::simulate::Plan;
use crate::{Case, Result, SimulationOptions};

const BODY_KEYS: &str =
    "shape area diameter inner_diameter length orientation initial_temperature start_time";

/// A wall with no stated area is taken by the square metre.
const UNIT_AREA: Area = square_meters(1.0);

/// What a conduction case says.
#[derive(Debug, Clone)]
pub(crate) struct ConductionCase {
    /// The shape and its layers, with no boundary yet.
    stack: Layers,
    layers: Vec<StatedLayer>,
    /// Whether it is a wall with no stated area.
    is_per_area: bool,
    boundaries: Vec<StatedBoundary>,
    fluid: StatedFluid,
    positions: Vec<Length>,
    channels: Channels,
}

impl CaseKind for ConductionCase {
    fn outline() -> Outline {
        Outline {
            name: "conduction",
            template: include_str!("template.toml"),
            tables: "steady body layer front back sides fluid",
            data_keys: "positions",
            simulate_keys: channels::SIMULATE_KEYS,
            roles: &[Role::Time, Role::Temperature],
            instruments: &[Role::Temperature, Role::FluidTemperature, Role::Power, Role::Position],
            views: &views::ConductionViews,
        }
    }

    fn parse(tables: &Tables) -> Result<Self> {
        let top = &tables.top;
        let mut channels = Channels::read(tables)?;
        let (mut stack, is_per_area) = read_body(&top.section("body", BODY_KEYS)?)?;
        let mut layers = Vec::new();
        for (number, table) in (1..).zip(top.listed_sections("layer", layer::KEYS)?) {
            layers.push(StatedLayer::read(table, number, &mut stack)?);
        }
        if layers.is_empty() {
            return Err(
                top.error_at("body", "the case has no layer; add [[layer]], with its `name` and `thickness`")
            );
        }
        let fluid = StatedFluid::read(top, &mut channels)?;
        let mut boundaries = Vec::new();
        for side in Boundary::ALL {
            boundaries.extend(StatedBoundary::read(top, side, &stack, is_per_area, &fluid, &mut channels)?);
        }

        let data = &tables.data;
        let sensors = data.need("temperature", "[\"T1\", \"T2\"]", data.get("temperature"))?.items();
        for sensor in &sensors {
            channels.add_sensor(sensor.column()?, data.path_to("temperature"));
        }
        data.need("positions", "[\"0 mm\", \"15 mm\"], from the front", data.get("positions"))?;
        let positions =
            places::read(data, "position", sensors.len(), |position| stack.check_position(position))?;
        Ok(Self { stack, layers, is_per_area, boundaries, fluid, positions, channels })
    }

    fn columns(&self, table: &DataTable) -> Result<Columns> {
        self.channels.columns(table)
    }

    /// Which values are unknown depends on whether the rows are steady, so [`Self::build`] frees them.
    fn default_free(&self, _: &Case) -> Vec<String> {
        Vec::new()
    }

    fn build(&self, case: &Arc<Case>, columns: Columns, free: &[String]) -> Result<Vec<Experiment>> {
        let free = free_with_unknowns(case, free, self.unknowns(columns.time.is_empty(), free))?;
        Ok(vec![self.experiment(case, columns, &free)?])
    }

    fn simulate(&self, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan> {
        simulate::plan(self, case, options)
    }
}

impl ConductionCase {
    /// What the model needs and the case does not state. A boundary has whatever of it is `free`.
    fn unknowns(&self, is_steady: bool, free: &[String]) -> Vec<Unknown> {
        let mut unknowns: Vec<Unknown> =
            self.layers.iter().flat_map(|layer| layer.unknowns(is_steady)).collect();
        unknowns.extend(self.boundaries.iter().flat_map(|boundary| boundary.unknowns(free)));
        unknowns
    }

    fn uses_fluid(&self, free: &[String]) -> bool {
        self.boundaries.iter().any(|boundary| boundary.uses_shared_fluid(free))
    }

    fn with_boundaries(&self, case: &Case, columns: &Columns, free: &[String]) -> Result<Layers> {
        let mut layers = self.stack.clone();
        for boundary in &self.boundaries {
            let face = boundary.face(case, columns, free)?;
            layers = layers
                .with_face(boundary.side, face)
                .map_err(|error| case.origin.error(boundary.side.name(), error))?;
        }
        if columns.time.is_empty() && !self.boundaries.iter().any(|boundary| boundary.fixes_level(free)) {
            return Err(case.origin.error(
                if case.origin.has("back") { "back" } else { "front" },
                "nothing fixes the level of the steady temperatures; give [back] a `temperature` or an `h`, or add back_temperature to `free` under [fit]",
            ));
        }
        self.fluid.surround(layers, case, columns, free, self.uses_fluid(free))
    }

    fn experiment(&self, case: &Arc<Case>, columns: Columns, free: &[String]) -> Result<Experiment> {
        let layers = self.with_boundaries(case, &columns, free)?;
        let mut probes = Vec::new();
        for (column, &position) in self.channels.sensors(&columns).into_iter().zip(&self.positions) {
            let probe = if columns.time.is_empty() {
                Probe::steady(column.name, column.rows)
            } else {
                Probe::new(column.name, column.times, column.readings)
            };
            let probe = probe.and_then(|probe| probe.at(position));
            probes.push(probe.map_err(|error| case.origin.error("data.temperature", error))?);
        }
        let mut uncertainties = case.uncertainties.independent_copy();
        places::give_errors(&mut uncertainties, "position", &probes);
        let model = LayersModel::new(layers, probes).map_err(|error| case.origin.error("body", error))?;

        let run =
            LayersRun { model: Arc::new(model), layers: self.layers.clone(), is_per_area: self.is_per_area };
        let start_note = run.uneven_start(case);
        let mut experiment = self.channels.experiment(case, run, free, columns, uncertainties)?;
        experiment.diagnosis = experiment.diagnosis.with_fluid(self.fluid.properties.clone());
        experiment.notes.extend(start_note);
        experiment.notes.extend(self.boundaries.iter().filter_map(|boundary| boundary.note(free)));
        if case.origin.has("fluid.temperature") && !self.uses_fluid(free) {
            experiment
                .notes
                .push("No boundary loses heat to [fluid], so its temperature is not used.".to_owned());
        }
        Ok(experiment)
    }
}

/// The shape with no layer yet, and whether it is a wall with no stated area.
fn read_body(table: &Section) -> Result<(Layers, bool)> {
    #[derive(Clone, Copy)]
    enum Shape {
        Wall,
        Rod,
        Tube,
        Shell,
    }
    let shapes = [("wall", Shape::Wall), ("rod", Shape::Rod), ("tube", Shape::Tube), ("shell", Shape::Shell)];
    let entry = table.need("shape", "\"rod\"", table.get("shape"))?;
    let shape = entry.choice(&shapes)?;
    let mut is_per_area = false;
    let stack = match shape {
        Shape::Wall => {
            let area = table.positive("area")?;
            is_per_area = area.is_none();
            Layers::wall(area.unwrap_or(UNIT_AREA))
        }
        Shape::Rod => Layers::rod(dimension(table, "diameter")?),
        Shape::Tube => Layers::tube(dimension(table, "inner_diameter")?, dimension(table, "length")?),
        Shape::Shell => Layers::shell(dimension(table, "inner_diameter")?),
    };
    let mut stack = table.at("shape", stack)?;
    // A wall that is vertical has a level axis.
    let upright = match shape {
        Shape::Wall => &[("vertical", false), ("horizontal", true)][..],
        Shape::Rod | Shape::Tube => &[("horizontal", false), ("vertical", true)],
        Shape::Shell => &[],
    };
    if !upright.is_empty() && table.read("orientation", |entry| entry.choice(upright))? == Some(true) {
        stack = stack.with_upright_axis();
    }
    let stack = table.apply("initial_temperature", stack, Layers::with_initial_temperature)?;
    let stack = table.apply("start_time", stack, Layers::with_start_time)?;
    table.finish(format_args!("a {}", entry.text()?))?;
    Ok((stack, is_per_area))
}
