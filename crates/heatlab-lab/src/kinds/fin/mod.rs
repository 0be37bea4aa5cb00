//! Temperatures along a fin.

mod build;
mod given_h;
mod run;
mod shape;
mod simulate;
mod under_law;
mod views;

use std::sync::Arc;

use heatlab::prelude::*;
use heatlab_data::Role;
pub(crate) use run::FinRun;
use shape::Profile;

use super::{CaseKind, Outline};
use crate::case::body::{self, Solid};
use crate::case::{Exposure, SetPoints, Tables, data, fluid, heater};
use crate::columns::{Columns, DataTable};
use crate::experiment::Experiment;
use crate::simulate::Plan;
use crate::{Case, Result, SimulationOptions};

const NAME: &str = "fin";

/// What a fin's case file says.
#[derive(Debug, Clone)]
pub(crate) struct FinCase {
    /// The fin as the flow sees it.
    exposure: Exposure,
    /// The fin as it conducts.
    fin: Fin,
    profile: Profile,
    array: Option<FinArray>,
    base_temperature: Option<Temperature>,
    /// The power of the heater under the base, unless it is a column.
    power: Option<Power>,
    /// The position of each temperature column. Empty where the position is a column itself.
    positions: Vec<Length>,
    /// The positions at which to simulate such a column.
    planned_positions: Vec<Length>,
    set_points: SetPoints,
}

impl CaseKind for FinCase {
    fn outline() -> Outline {
        Outline {
            name: NAME,
            template: include_str!("template.toml"),
            tables: "body array fluid convection heater",
            data_keys: "positions",
            simulate_keys: "powers voltages currents velocities positions",
            roles: &[
                Role::Time,
                Role::Temperature,
                Role::FluidTemperature,
                Role::Voltage,
                Role::Current,
                Role::Power,
                Role::Velocity,
                Role::Position,
            ],
            instruments: &[Role::Temperature, Role::Position],
            views: &views::FinViews,
        }
    }

    fn parse(tables: &Tables) -> Result<Self> {
        let table = body::section(&tables.top)?;
        let profile = Profile::read(&table)?;
        let solid = Solid::read(&table)?;
        let conductivity = table.need("conductivity", "\"200 W/(m K)\"", solid.conductivity)?;
        let (geometry, fin) = profile.read_fin(&table, conductivity)?;
        let surface = body::surface(&table, geometry)?;
        let base_temperature = table.quantity("base_temperature")?;
        body::finish(&table, NAME)?;
        let array = shape::array(&tables.top.section("array", "count base_area")?, fin)?;

        let table = heater::section(&tables.top)?;
        let power = heater::power(&table)?;
        table.finish("this heater in a fin case")?;

        if tables.settings.has(Role::Position) && tables.data.get("positions").is_some() {
            let problem =
                "positions: give one position for each `temperature` column, and no `position` column";
            return Err(tables.data.error_at("positions", problem));
        }
        let positions = data::length_of_each_sensor(&tables.data, "positions", &tables.settings)?;
        let planned_positions =
            if positions.is_empty() { tables.simulate.amounts("positions")? } else { Vec::new() };
        let set_points = SetPoints::read(tables)?;
        if set_points.heater_settings() > 1 {
            return Err(tables.simulate.error("a fin is simulated at one heater setting; give only one"));
        }

        let exposure = read_exposure(tables, surface, solid, array)?;
        Ok(Self {
            exposure,
            fin,
            profile,
            array,
            base_temperature,
            power,
            positions,
            planned_positions,
            set_points,
        })
    }

    fn columns(&self, table: &DataTable) -> Result<Columns> {
        if self.positions.is_empty() {
            table.read(&[Role::Temperature, Role::Position])
        } else {
            table.read(&[Role::Temperature])
        }
    }

    fn default_free(&self, _: &Case) -> Vec<String> {
        vec![H.to_string(), BASE_TEMPERATURE.to_string()]
    }

    fn build(&self, case: &Arc<Case>, columns: Columns, free: &[String]) -> Result<Vec<Experiment>> {
        build::experiments(self, case, columns, free)
    }

    fn simulate(&self, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan> {
        simulate::plan(self, case, options)
    }
}

/// The fin as its fluid sees it. Straight fins side by side warm each other's fluid, so they are channels where that
/// fluid is still, or the case names a channel's correlation. In a duct the flow also passes around them, and they are
/// lone plates unless the case says otherwise.
fn read_exposure(tables: &Tables, lone: Surface, solid: Solid, array: Option<FinArray>) -> Result<Exposure> {
    let read =
        |surface| Exposure::read(tables, &tables.top.section("fluid", fluid::KEYS)?, surface, solid.clone());
    let as_lone = read(lone.clone());
    let is_upright_plate =
        matches!(lone.geometry().situation(Flow::Free), Some(Situation::VerticalPlate { .. }));
    let is_settled = as_lone
        .as_ref()
        .is_ok_and(|exposure| tables.has_flow(&exposure.ambient) || !exposure.law.correlations.is_empty());
    let channel = match array {
        Some(array) if array.count() > 1 && is_upright_plate && !is_settled => array.surface(),
        _ => return as_lone,
    };
    let channel = channel
        .and_then(|channel| channel.with_emissivity(lone.emissivity())?.with_view_factor(lone.view_factor()));
    channel.ok().and_then(|channel| read(channel).ok()).map_or(as_lone, Ok)
}
