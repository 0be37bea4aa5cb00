//! `[[layer]]`.

use heatlab::prelude::*;
use heatlab::{Layer, Layers};

use crate::Result;
use crate::case::Section;
use crate::case::body::{Solid, dimension};
use crate::case::unknown::Unknown;

pub(super) const KEYS: &str = "name thickness material conductivity density specific_heat contact_resistance";

/// These stand in for values that are to be fitted, or that a steady case does not need.
const SOME_CONDUCTIVITY: Conductivity = watts_per_m_k(10.0);
const SOME_DENSITY: Density = kilograms_per_m3(3000.0);
const SOME_SPECIFIC_HEAT: SpecificHeat = joules_per_kg_k(800.0);

/// What a case says of one layer.
#[derive(Debug, Clone)]
pub(super) struct StatedLayer {
    pub(super) name: String,
    path: String,
    pub(super) solid: Solid,
}

impl StatedLayer {
    /// Reads the layer of this number, from 1, and adds it to the stack.
    pub(super) fn read(table: Section, number: usize, stack: &mut Layers) -> Result<Self> {
        let entry = table.need("name", "\"brass\"", table.get("name"))?;
        let name = entry.text()?.to_owned();
        let table = table.with_prefix(&name);
        let solid = Solid::read(&table)?;
        let layer = Layer::new(
            &name,
            dimension(&table, "thickness")?,
            solid.conductivity.unwrap_or(SOME_CONDUCTIVITY),
        );
        let density = solid.density.unwrap_or(SOME_DENSITY);
        let specific_heat = solid.specific_heat.unwrap_or(SOME_SPECIFIC_HEAT);
        let layer = table.at("name", layer.and_then(|layer| layer.with_storage(density, specific_heat)))?;
        let layer = table.apply("contact_resistance", layer, Layer::with_contact_resistance)?;
        let blamed = if number == 1 { "contact_resistance" } else { "name" };
        *stack = table.at(blamed, stack.clone().with_layer(layer))?;
        Ok(Self { name, path: format!("layer.{number}"), solid })
    }

    pub(super) fn unknowns(&self, is_steady: bool) -> Vec<Unknown> {
        let properties = [
            ("conductivity", self.solid.conductivity.is_some()),
            ("density", is_steady || self.solid.density.is_some()),
            ("specific_heat", is_steady || self.solid.specific_heat.is_some()),
        ];
        let missing = properties.into_iter().filter(|(_, is_known)| !is_known);
        missing
            .map(|(key, _)| Unknown { name: format!("{}_{key}", self.name), path: self.path.clone() })
            .collect()
    }
}
