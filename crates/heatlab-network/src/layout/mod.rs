//! A network with every number in it listed as a parameter.

mod evaluate;

use std::sync::Arc;

use heatlab_core::exchange::Exchange;
use heatlab_core::units::*;
use heatlab_core::{Ambient, Error, Geometry, Key, Parameter, ParameterRole, Result, Surface};

use crate::network::Joined;
use crate::node::Initial;
use crate::signal::LEAST_TEMPERATURE;
use crate::solver::{End, Shape};
use crate::{Network, Node, Signal, link, node};

pub(crate) use evaluate::{Path, Rows, State};

/// What the readings suggest for the values that a network leaves open.
#[derive(Debug, Clone)]
pub(crate) struct Guesses {
    pub(crate) capacity: f64,
    pub(crate) conductance: f64,
    pub(crate) temperature: f64,
    /// For each node, its first reading.
    pub(crate) first_readings: Vec<Option<f64>>,
}

impl Guesses {
    pub(crate) fn none(network: &Network) -> Self {
        let first_readings = vec![None; network.nodes.len()];
        Self { capacity: 1.0, conductance: 1.0, temperature: celsius(20.0).value, first_readings }
    }
}

/// A network, and where each of its numbers stands among the parameters. Every `usize` below is such a position, unless
/// it says otherwise.
#[derive(Debug, Clone)]
pub(crate) struct Layout {
    pub(crate) network: Network,
    pub(crate) parameters: Vec<Parameter>,
    /// The parameters whose values are only guesses.
    pub(crate) unknowns: Vec<usize>,
    /// The parameters that may be wrong by orders of magnitude, but not in sign.
    pub(crate) sizes: Vec<usize>,
    /// When the run starts. A steady network has no such time.
    pub(crate) start: Option<f64>,
    /// For each node, what the solver calls it.
    pub(crate) ends: Vec<End>,
    pub(crate) lumps: Vec<Lump>,
    pub(crate) inputs: Vec<Input>,
    pub(crate) laws: Vec<Law>,
}

#[derive(Debug, Clone)]
pub(crate) struct Lump {
    capacity: Capacity,
    initial: Option<usize>,
    /// Which input is its power.
    pub(crate) power: Option<usize>,
}

#[derive(Debug, Clone)]
enum Capacity {
    /// The network is steady.
    Unused,
    Stated(usize),
    /// The mass, which the specific heat follows.
    Weighed(usize),
    /// The density, which the specific heat and the shape's dimensions follow.
    Filled(usize, Arc<dyn Geometry>, usize),
}

/// A signal, and the first of its parameters.
#[derive(Debug, Clone)]
pub(crate) enum Input {
    Power { signal: Signal<Power>, first: usize },
    Temperature { signal: Signal<Temperature>, first: usize, drift: Option<usize> },
}

impl Input {
    pub(crate) fn shape(&self) -> &Shape {
        match self {
            Self::Power { signal, .. } => signal.shape(),
            Self::Temperature { signal, .. } => signal.shape(),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Law {
    Conductance(usize),
    Resistance(usize),
    /// The area, which the emissivity and the view factor follow.
    Radiation(usize),
    Surface(Box<SurfaceLaw>),
}

#[derive(Debug, Clone)]
pub(crate) struct SurfaceLaw {
    pub(crate) exchange: Exchange,
    /// Where each of the exchange's parameters stands. The fluid's temperature is a node's, and stands nowhere.
    positions: Vec<Option<usize>>,
    /// Whether the link's second node is the surface.
    pub(crate) is_reversed: bool,
}

impl SurfaceLaw {
    /// The values for its exchange.
    pub(crate) fn values(&self, values: &[f64]) -> Vec<f64> {
        let pairs = self.positions.iter().zip(self.exchange.parameters());
        pairs.map(|(position, stated)| position.map_or(stated.value, |position| values[position])).collect()
    }

    /// Where the law's factor stands.
    pub(crate) fn factor(&self) -> Option<usize> {
        self.positions[self.exchange.factor()?]
    }
}

/// The parameter `owner_key`.
pub(crate) fn named<Q: Quantity>(owner: &str, key: &str, role: ParameterRole, value: Q) -> Parameter {
    Parameter::new(Key::named(format!("{owner}_{key}")).with_role(role), value)
}

fn renamed(owner: &str, mut parameter: Parameter) -> Parameter {
    parameter.name = format!("{owner}_{}", parameter.name).into();
    parameter
}

impl Layout {
    pub(crate) fn new(network: &Network, start: Option<f64>, guesses: &Guesses) -> Result<Self> {
        if network.nodes().all(|(_, node)| node.is_held()) {
            return Err(Error::NotApplicable(
                "the network has no node that is free to change its temperature; add one".into(),
            ));
        }
        if let Some((_, error)) = network.floating_node(start.is_none()) {
            return Err(error);
        }
        let mut layout = Self {
            network: network.clone(),
            parameters: Vec::new(),
            unknowns: Vec::new(),
            sizes: Vec::new(),
            start,
            ends: Vec::new(),
            lumps: Vec::new(),
            inputs: Vec::new(),
            laws: Vec::new(),
        };
        for (position, (name, node)) in network.nodes().enumerate() {
            let end = match &node.kind {
                node::Kind::Held(temperature) => layout.add_held(name, temperature, node.drift)?,
                _ => layout.add_lump(name, node, guesses, guesses.first_readings[position])?,
            };
            layout.ends.push(end);
        }
        for link in &network.links {
            let law = layout.add_law(link, guesses)?;
            layout.laws.push(law);
        }
        layout.check_names()?;
        layout.check_initial_temperatures()?;
        Ok(layout)
    }

    pub(crate) fn add(&mut self, parameter: Parameter) -> usize {
        self.parameters.push(parameter);
        self.parameters.len() - 1
    }

    /// Says that a parameter's value is only a guess.
    fn mark_unknown(&mut self, position: usize) {
        self.parameters[position].guess = Some(self.parameters[position].value);
        self.unknowns.push(position);
    }

    /// Adds a property that is above zero: the stated value, or else a guess.
    fn add_size<Q: Quantity>(&mut self, owner: &str, key: &str, stated: Option<Q>, guess: f64) -> usize {
        let value = stated.unwrap_or(Q::from_si(guess));
        let position = self.add(named(owner, key, ParameterRole::Property, value).positive());
        self.sizes.push(position);
        if stated.is_none() {
            self.mark_unknown(position);
        }
        position
    }

    fn add_signal<Q: Quantity>(&mut self, name: &str, signal: &Signal<Q>) -> Result<usize> {
        let wrong_form = match self.start {
            None if signal.shape().needs_time() => {
                "changes in time, but the network is steady; give one value, or one for each row"
            }
            Some(_) if signal.shape().rows().is_some() => {
                "has rows but no times; give the time of each value"
            }
            _ => "",
        };
        if !wrong_form.is_empty() {
            return Err(Error::NotApplicable(format!("`{name}` {wrong_form}")));
        }
        let first = self.parameters.len();
        self.parameters.extend(signal.parameters(name, ParameterRole::Condition)?);
        Ok(first)
    }

    fn add_held(
        &mut self,
        name: &str,
        signal: &Signal<Temperature>,
        drift: Option<TemperatureRate>,
    ) -> Result<End> {
        let first = self.add_signal(&format!("{name}_temperature"), signal)?;
        let drift = match (self.start, drift) {
            (Some(_), _) => {
                let stated = drift.unwrap_or(kelvin_per_hour(0.0));
                let parameter = named(name, "drift", ParameterRole::Condition, stated);
                Some(self.add(parameter.typically(kelvin_per_hour(1.0).value)))
            }
            (None, None) => None,
            (None, Some(_)) => {
                return Err(Error::NotApplicable(format!(
                    "node `{name}` drifts, but the network is steady; remove the drift"
                )));
            }
        };
        self.inputs.push(Input::Temperature { signal: signal.clone(), first, drift });
        Ok(End::Input(self.inputs.len() - 1))
    }

    fn add_lump(
        &mut self,
        name: &str,
        node: &Node,
        guesses: &Guesses,
        first_reading: Option<f64>,
    ) -> Result<End> {
        let mut lump = Lump { capacity: Capacity::Unused, initial: None, power: None };
        if self.start.is_some() {
            lump.capacity = self.add_capacity(name, &node.kind, guesses);
            lump.initial = self.add_initial(name, node.initial, guesses, first_reading);
        }
        if let Some(signal) = &node.power {
            let first = self.add_signal(&format!("{name}_power"), signal)?;
            if self.parameters[first].value > 0.0 {
                self.sizes.push(first);
            }
            lump.power = Some(self.inputs.len());
            self.inputs.push(Input::Power { signal: signal.clone(), first });
        }
        self.lumps.push(lump);
        Ok(End::Node(self.lumps.len() - 1))
    }

    fn add_capacity(&mut self, name: &str, kind: &node::Kind, guesses: &Guesses) -> Capacity {
        match kind {
            node::Kind::Held(_) => Capacity::Unused,
            node::Kind::Capacity(stated) => {
                Capacity::Stated(self.add_size(name, "capacity", *stated, guesses.capacity))
            }
            node::Kind::Mass(mass, specific_heat) => {
                let first = self.add_size(name, "mass", Some(*mass), 0.0);
                self.add_size(name, "specific_heat", Some(*specific_heat), 0.0);
                Capacity::Weighed(first)
            }
            node::Kind::Shape(shape, density, specific_heat) => {
                let first = self.add_size(name, "density", Some(*density), 0.0);
                self.add_size(name, "specific_heat", Some(*specific_heat), 0.0);
                let dimensions = shape.parameters();
                let count = dimensions.len();
                self.parameters.extend(dimensions.into_iter().map(|dimension| renamed(name, dimension)));
                Capacity::Filled(first, shape.clone(), count)
            }
        }
    }

    fn add_initial(
        &mut self,
        name: &str,
        initial: Initial,
        guesses: &Guesses,
        reading: Option<f64>,
    ) -> Option<usize> {
        let value = match initial {
            Initial::Stated(temperature) => temperature.value,
            Initial::Unknown => reading.unwrap_or(guesses.temperature),
            Initial::Implied => reading?,
        };
        let mut parameter = named(name, "initial_temperature", ParameterRole::InitialValue, kelvin(value));
        parameter.from_reading = initial == Initial::Implied;
        let position = self.add(parameter.within(LEAST_TEMPERATURE, f64::INFINITY));
        if initial == Initial::Unknown {
            self.mark_unknown(position);
        }
        Some(position)
    }

    fn add_law(&mut self, joined: &Joined, guesses: &Guesses) -> Result<Law> {
        let name = &joined.name;
        Ok(match &joined.link.kind {
            link::Kind::Conductance(stated) => {
                Law::Conductance(self.add_size(name, "conductance", *stated, guesses.conductance))
            }
            link::Kind::Resistance(stated) => {
                Law::Resistance(self.add_size(name, "resistance", *stated, 1.0 / guesses.conductance))
            }
            link::Kind::Radiation { area, emissivity, view_factor } => {
                let first = self.add(named(name, "area", ParameterRole::Dimension, *area).positive());
                let share =
                    |key, role, value: f64| named(name, key, role, value).within(0.0, 1.0).typically(1.0);
                self.add(share("emissivity", ParameterRole::Emissivity, *emissivity));
                self.add(share("view_factor", ParameterRole::Property, *view_factor));
                Law::Radiation(first)
            }
            link::Kind::Surface(surface) => {
                Law::Surface(Box::new(self.add_surface(joined, surface, guesses)?))
            }
        })
    }

    fn add_surface(&mut self, joined: &Joined, surface: &Surface, guesses: &Guesses) -> Result<SurfaceLaw> {
        let ambient = Ambient::new(kelvin(guesses.temperature))?
            .with_velocity(joined.link.velocity.unwrap_or(meters_per_second(0.0)))?
            .with_pressure(joined.link.pressure.unwrap_or(ATMOSPHERE))?;
        let exchange = Exchange::new(surface, &ambient)?;
        let is_reversed = matches!(joined.ends.map(|end| self.ends[end]), [End::Input(_), End::Node(_)]);
        let solid = joined.ends[usize::from(is_reversed)];
        let is_of_lump = match &self.network.nodes[solid].1.kind {
            node::Kind::Shape(shape, ..) => Arc::ptr_eq(shape, surface.geometry()),
            _ => false,
        };
        // An exchange lists the shape's dimensions last.
        let first_dimension = exchange.parameters().len() - surface.geometry().parameters().len();
        let mut positions = Vec::new();
        for (index, parameter) in exchange.parameters().iter().enumerate() {
            if index == Exchange::FLUID_TEMPERATURE {
                positions.push(None);
            } else if is_of_lump && index >= first_dimension {
                let shared = renamed(&self.network.nodes[solid].0, parameter.clone());
                let known = self.parameters.iter().position(|other| other.name == shared.name);
                positions.push(Some(known.unwrap_or_else(|| self.add(shared))));
            } else {
                positions.push(Some(self.add(renamed(&joined.name, parameter.clone()))));
            }
        }
        let law = SurfaceLaw { exchange, positions, is_reversed };
        if let Some(factor) = law.factor()
            && self.parameters[factor].value > 0.0
        {
            self.sizes.push(factor);
            if surface.convection().is_placeholder() {
                self.mark_unknown(factor);
            }
        }
        Ok(law)
    }

    pub(crate) fn check_names(&self) -> Result<()> {
        let mut names: Vec<&str> = self.parameters.iter().map(|parameter| &*parameter.name).collect();
        names.sort_unstable();
        match names.windows(2).find(|pair| pair[0] == pair[1]) {
            None => Ok(()),
            Some(pair) => Err(Error::NotApplicable(format!(
                "two parameters would be called `{}`; rename one of the nodes or links that give this name",
                pair[0]
            ))),
        }
    }

    /// Refuses a group of nodes in which no temperature is known at the start.
    fn check_initial_temperatures(&self) -> Result<()> {
        let groups = self.network.groups();
        let is_known = |end: &End| match *end {
            End::Input(_) => true,
            End::Node(lump) => self.start.is_none() || self.lumps[lump].initial.is_some(),
        };
        for ((name, _), group) in self.network.nodes().zip(&groups) {
            if !self.ends.iter().zip(&groups).any(|(end, own)| own == group && is_known(end)) {
                return Err(Error::NotApplicable(format!(
                    "nothing says how warm node `{name}` is at the start; give it an initial temperature, or link it to a node that has one"
                )));
            }
        }
        Ok(())
    }
}
