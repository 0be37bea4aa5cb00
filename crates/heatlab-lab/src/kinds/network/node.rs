//! `[node.NAME]`.

use heatlab::Node;
use heatlab::prelude::*;
use heatlab::units::{HeatCapacity, TemperatureRate};

use crate::case::Section;
use crate::case::body::{self, Solid};
use crate::case::channels::Channels;
use crate::case::signal::{SWITCH_KEYS, StatedSignal};
use crate::columns::Columns;
use crate::{Case, Result};

pub(super) fn keys() -> String {
    let own = "capacity initial_temperature power reading lag temperature drift";
    format!("{own} {SWITCH_KEYS} {} {}", body::SOLID_KEYS, body::SURFACE_KEYS)
}

/// What a case says of one node.
#[derive(Debug, Clone)]
pub(super) struct StatedNode {
    pub(super) name: String,
    pub(super) path: String,
    /// Its shape, which its links may take as their surface.
    pub(super) shape: Option<Surface>,
    pub(super) solid: Solid,
    /// How many columns measure it.
    pub(super) sensors: usize,
    pub(super) lag: Time,
    capacity: Option<HeatCapacity>,
    initial_temperature: Option<Temperature>,
    drift: Option<TemperatureRate>,
    power: Option<StatedSignal<Power>>,
    temperature: Option<StatedSignal<Temperature>>,
    /// Stand-ins, for a power or a temperature that is free and not stated.
    some_power: StatedSignal<Power>,
    some_temperature: StatedSignal<Temperature>,
}

impl StatedNode {
    pub(super) fn read(name: &str, table: &Section, channels: &mut Channels) -> Result<Self> {
        let mut node = Self {
            name: name.to_owned(),
            path: format!("node.{name}"),
            shape: None,
            solid: Solid::default(),
            sensors: 0,
            lag: seconds(0.0),
            capacity: None,
            initial_temperature: None,
            drift: None,
            power: None,
            temperature: channels.signal(table, "temperature")?,
            some_power: StatedSignal::unknown(table, "power"),
            some_temperature: StatedSignal::unknown(table, "temperature"),
        };
        if node.temperature.is_some() {
            node.drift = table.quantity("drift")?;
            table.finish("a node that is held at a `temperature`")?;
            return Ok(node);
        }
        node.read_capacity(table)?;
        node.initial_temperature = table.positive("initial_temperature")?;
        node.power = channels.signal(table, "power")?;
        for column in table.get("reading").iter().flat_map(|entry| entry.items()) {
            channels.add_sensor(column.column()?, table.path_to("reading"));
            node.sensors += 1;
        }
        if node.sensors > 0 {
            let lag = table.quantity("lag")?.unwrap_or(node.lag);
            node.lag = table.at("lag", heatlab::numeric::non_negative("lag", lag))?;
        }
        table.finish(format_args!("node `{name}`, as it is described"))?;
        Ok(node)
    }

    fn read_capacity(&mut self, table: &Section) -> Result<()> {
        self.capacity = table.positive("capacity")?;
        if table.get("shape").is_some() {
            self.shape = Some(Surface::new(body::geometry(table)?));
        }
        if self.capacity.is_some() {
            return Ok(());
        }
        self.solid = Solid::read(table)?;
        let solid = &self.solid;
        if solid.mass.is_none() && solid.density.is_none() && solid.specific_heat.is_none() {
            return Ok(());
        }
        match &self.shape {
            Some(shape) => solid.check_capacity(table, shape.geometry()),
            None => {
                table.need("specific_heat", "\"900 J/(kg K)\", or a material", solid.specific_heat)?;
                table.need("mass", "\"0.42 kg\", or a shape", solid.mass).map(drop)
            }
        }
    }

    fn is_free(&self, key: &str, free: &[String]) -> bool {
        free.contains(&format!("{}_{key}", self.name))
    }

    pub(super) fn is_held(&self) -> bool {
        self.temperature.is_some()
    }

    /// The name of its capacity, if that is needed and is neither stated nor free.
    pub(super) fn unknown(&self, is_steady: bool, free: &[String]) -> Option<String> {
        let is_held = self.is_held() || self.is_free("temperature", free);
        let is_stated = self.capacity.is_some() || self.solid.specific_heat.is_some();
        if is_steady || is_held || is_stated || self.is_free("capacity", free) {
            return None;
        }
        Some(format!("{}_capacity", self.name))
    }

    pub(super) fn node(&self, case: &Case, columns: &Columns, free: &[String]) -> Result<Node> {
        let mut node = self.bare_node(case, columns, free)?;
        let power = match &self.power {
            None if self.is_free("power", free) => Some(&self.some_power),
            stated => stated.as_ref(),
        };
        if let Some(power) = power {
            power.check_is_known(case, free)?;
            node = node.with_power(power.signal(case, columns)?);
        }
        if let Some(drift) = self.drift {
            node = node.with_drift(drift);
        }
        Ok(match self.initial_temperature {
            Some(temperature) => node.with_initial_temperature(temperature),
            None if self.is_free("initial_temperature", free) => node.with_unknown_initial_temperature(),
            None => node,
        })
    }

    fn bare_node(&self, case: &Case, columns: &Columns, free: &[String]) -> Result<Node> {
        let temperature = match &self.temperature {
            None if self.is_free("temperature", free) => Some(&self.some_temperature),
            stated => stated.as_ref(),
        };
        if let Some(temperature) = temperature {
            temperature.check_is_known(case, free)?;
            return Ok(Node::held(temperature.signal(case, columns)?));
        }
        if let Some(capacity) = self.capacity {
            return Ok(Node::of_capacity(capacity));
        }
        let solid = &self.solid;
        Ok(match (solid.specific_heat, solid.mass, solid.density, &self.shape) {
            (Some(specific_heat), Some(mass), _, _) => Node::of_mass(mass, specific_heat),
            (Some(specific_heat), None, Some(density), Some(shape)) => {
                Node::of_shape(shape.clone(), density, specific_heat)
            }
            _ => Node::unknown(),
        })
    }
}
