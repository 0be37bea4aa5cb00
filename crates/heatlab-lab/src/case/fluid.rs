//! `[fluid]`.

use std::sync::Arc;

use heatlab::prelude::*;

use super::section::{Entry, Section};
use crate::Result;

pub(crate) const KEYS: &str = "name temperature surroundings velocity pressure properties table";

/// Stands in for a fluid temperature that is fitted or logged. Starts and logs replace it before it is used.
const SOME_ROOM: Temperature = celsius(20.0);

pub(crate) fn named_fluid(name: &str) -> heatlab::Result<Arc<dyn Fluid>> {
    let fluids: [(&str, Arc<dyn Fluid>); 3] =
        [("air", Arc::new(Air)), ("reference-air", Arc::new(ReferenceAir)), ("water", Arc::new(Water))];
    let found = fluids.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    found
        .map(|(_, fluid)| fluid.clone())
        .ok_or_else(|| heatlab::Error::unknown_name("fluid", name, fluids.iter().map(|f| f.0)))
}

pub(crate) fn ambient(table: &Section) -> Result<Ambient> {
    let temperature = table.parameter("temperature", FLUID_TEMPERATURE.name())?.unwrap_or(SOME_ROOM);
    flow(table, table.at("temperature", Ambient::new(temperature))?)
}

/// An ambient with the table's speed, pressure and surroundings.
pub(crate) fn flow(table: &Section, ambient: Ambient) -> Result<Ambient> {
    let ambient = table.apply("velocity", ambient, Ambient::with_velocity)?;
    let ambient = table.apply("pressure", ambient, Ambient::with_pressure)?;
    table.apply("surroundings", ambient, Ambient::with_surroundings)
}

/// The fluid that a table names, or describes by its properties.
pub(crate) fn fluid(table: &Section) -> Result<Arc<dyn Fluid>> {
    let name = table.read("name", |entry| entry.text())?;
    let constants = table.section("properties", "density viscosity conductivity prandtl expansion")?;
    if constants.is_present() {
        Ok(Arc::new(constant_fluid(table, &constants)?))
    } else if let Some(rows) = table.get("table") {
        let rows = rows.items().into_iter().map(|row| fluid_row(table, row)).collect::<Result<Vec<_>>>()?;
        Ok(Arc::new(table.at("table", FluidTable::new(name.unwrap_or("the case's fluid"), rows))?))
    } else {
        table.at("name", named_fluid(name.unwrap_or("air")))
    }
}

fn constant_fluid(table: &Section, constants: &Section) -> Result<ConstantFluid> {
    fn property<Q: Quantity>(constants: &Section, key: &str, example: &str) -> Result<Q> {
        constants.need(key, example, constants.parameter(key, &format!("fluid_{key}"))?)
    }
    let density: Density = property(constants, "density", "\"1.16 kg/m3\"")?;
    let viscosity = property(constants, "viscosity", "\"1.85e-5 Pa s\"")?;
    let conductivity = property(constants, "conductivity", "\"0.026 W/(m K)\"")?;
    let prandtl = property(constants, "prandtl", "0.71")?;
    let fluid = table.at("properties", ConstantFluid::new(density, viscosity, conductivity, prandtl))?;
    match constants.parameter("expansion", FLUID_EXPANSION.name())? {
        Some(expansion) => constants.at("expansion", fluid.with_expansion(expansion)),
        None if density.value > FluidProperties::DENSEST_GAS => Err(constants.error(
            "this is a liquid's density, and only a gas expands by 1/T; add `expansion`, such as \"2.1e-4 1/K\" for water at 20 °C",
        )),
        None => Ok(fluid),
    }
}

fn fluid_row<'a>(table: &Section<'a>, entry: Entry<'a>) -> Result<(Temperature, FluidProperties)> {
    let keys = "temperature density specific_heat viscosity conductivity expansion";
    let row = table.inner("table", Some(entry), keys)?;
    let cell = |key| row.need(key, "a value with its unit", row.get(key));
    let properties = FluidProperties::new(
        cell("density")?.exact()?,
        cell("specific_heat")?.exact()?,
        cell("viscosity")?.exact()?,
        cell("conductivity")?.exact()?,
        cell("expansion")?.exact()?,
    );
    Ok((cell("temperature")?.exact()?, row.at("temperature", properties)?))
}
