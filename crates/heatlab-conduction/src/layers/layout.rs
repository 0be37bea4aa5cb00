//! The parameters of layers, and where each stands in the list.

use std::ops::Range;
use std::sync::Arc;

use heatlab_core::keys::*;
use heatlab_core::units::*;
use heatlab_core::{Ambient, ConstantH, Convection, Error, Parameter, ParameterRole, Result};
use heatlab_network::Signal;
use heatlab_network::solver::{Level, Shape};

use super::face::Boundary;
use super::section::Section;
use super::{Layer, Layers};

/// That of two metals pressed together, in m² K/W.
pub(super) const TYPICAL_CONTACT: f64 = 1e-4;

/// Places among the parameters. The section's come first.
#[derive(Debug)]
pub(super) struct Layout {
    pub(super) parameters: Vec<Parameter>,
    pub(super) section: Section,
    pub(super) is_upright: bool,
    pub(super) layers: Vec<LayerPlaces>,
    /// In the order of [`Boundary::ALL`].
    pub(super) faces: Vec<FacePlaces>,
    pub(super) inputs: Vec<Input>,
    /// The velocity, which the pressure follows.
    pub(super) velocity: Option<usize>,
    pub(super) surroundings: Option<usize>,
    /// The initial temperature, which the start time follows.
    pub(super) initial: Option<usize>,
    /// Which of the inputs is the shared fluid's temperature.
    fluid: Option<usize>,
}

#[derive(Debug)]
pub(super) struct LayerPlaces {
    pub(super) name: String,
    pub(super) thickness: usize,
    pub(super) conductivity: usize,
    /// The density and the specific heat.
    pub(super) storage: Option<[usize; 2]>,
    pub(super) contact: Option<usize>,
}

/// Signals are given by their places among the inputs.
#[derive(Debug, Default)]
pub(super) struct FacePlaces {
    pub(super) temperature: Option<usize>,
    pub(super) power: Option<usize>,
    pub(super) flux: Option<usize>,
    pub(super) loss: Option<LossPlaces>,
}

impl FacePlaces {
    pub(super) fn is_insulated(&self) -> bool {
        self.temperature.or(self.power).or(self.flux).is_none() && self.loss.is_none()
    }
}

#[derive(Debug)]
pub(super) struct LossPlaces {
    pub(super) law: Arc<dyn Convection>,
    /// Empty for a face that only radiates.
    pub(super) law_parameters: Range<usize>,
    pub(super) emissivity: usize,
    /// Which of the inputs is the fluid's temperature.
    pub(super) fluid: usize,
    pub(super) has_own_fluid: bool,
}

/// A signal, and where its parameters stand.
#[derive(Debug)]
pub(super) struct Input {
    signal: AnySignal,
    pub(super) parameters: Range<usize>,
}

#[derive(Debug)]
enum AnySignal {
    Temperature(Signal<Temperature>),
    Power(Signal<Power>),
    Flux(Signal<HeatFlux>),
}

impl Input {
    pub(super) fn is_temperature(&self) -> bool {
        matches!(self.signal, AnySignal::Temperature(_))
    }

    pub(super) fn shape(&self) -> &Shape {
        match &self.signal {
            AnySignal::Temperature(signal) => signal.shape(),
            AnySignal::Power(signal) => signal.shape(),
            AnySignal::Flux(signal) => signal.shape(),
        }
    }

    pub(super) fn level(&self, values: &[f64]) -> Level {
        let own = &values[self.parameters.clone()];
        match &self.signal {
            AnySignal::Temperature(signal) => signal.level(own),
            AnySignal::Power(signal) => signal.level(own),
            AnySignal::Flux(signal) => signal.level(own),
        }
    }
}

impl Layout {
    /// For a run in time, `start` holds the initial temperature and the start time to take where none is stated.
    pub(super) fn new(layers: &Layers, start: Option<(Temperature, Time)>) -> Result<Self> {
        if layers.layers.is_empty() {
            return Err(Error::NotApplicable("there is no layer; add at least one".into()));
        }
        let mut layout = Self {
            parameters: layers.section.parameters(),
            section: layers.section,
            is_upright: layers.is_upright,
            layers: Vec::new(),
            faces: Vec::new(),
            inputs: Vec::new(),
            velocity: None,
            surroundings: None,
            initial: None,
            fluid: None,
        };
        for layer in &layers.layers {
            layout.add_layer(layer, start.is_some())?;
        }
        for side in Boundary::ALL {
            layout.add_face(layers, side)?;
        }
        if let Some((initial, time)) = start {
            let initial = Parameter::new(INITIAL_TEMPERATURE, layers.initial_temperature.unwrap_or(initial));
            layout.initial = Some(layout.add(initial.within(1e-3, f64::INFINITY)));
            layout.add(Parameter::new(START_TIME, layers.start_time.unwrap_or(time)));
        }
        Ok(layout)
    }

    pub(super) fn shapes(&self) -> Vec<&Shape> {
        self.inputs.iter().map(Input::shape).collect()
    }

    /// Refuses layers that have no steady state.
    pub(super) fn check_steady(&self) -> Result<()> {
        if self.faces.iter().all(|face| face.temperature.is_none() && face.loss.is_none()) {
            return Err(Error::NotApplicable(
                "nothing fixes the level of the steady temperatures; hold a face at a temperature, or give it an h".into(),
            ));
        }
        if self.inputs.iter().any(|input| input.shape().needs_time()) {
            return Err(Error::NotApplicable(
                "an input changes with time, so there is no steady state; make it constant, or give it a value for each row"
                    .into(),
            ));
        }
        Ok(())
    }

    fn add(&mut self, parameter: Parameter) -> usize {
        self.parameters.push(parameter);
        self.parameters.len() - 1
    }

    fn add_within(&mut self, owner: &str, mut parameter: Parameter) -> usize {
        parameter.name = format!("{owner}_{}", parameter.name).into();
        self.add(parameter)
    }

    fn add_layer(&mut self, layer: &Layer, is_in_time: bool) -> Result<()> {
        let name = &layer.name;
        let thickness = self.add_within(name, Parameter::new(THICKNESS, layer.thickness).positive());
        let conductivity = self.add_within(name, Parameter::new(CONDUCTIVITY, layer.conductivity).positive());
        let storage = match layer.storage {
            _ if !is_in_time => None,
            Some((density, specific_heat)) => Some([
                self.add_within(name, Parameter::new(DENSITY, density).positive()),
                self.add_within(name, Parameter::new(SPECIFIC_HEAT, specific_heat).positive()),
            ]),
            None => {
                return Err(Error::NotApplicable(format!(
                    "the layer `{name}` stores no heat; in time it needs a density and a specific heat"
                )));
            }
        };
        let mut contact = None;
        if !self.layers.is_empty() {
            let key = heatlab_core::Key::new("contact_resistance").with_role(ParameterRole::Property);
            let resistance = Parameter::new(key, layer.contact_resistance).within(0.0, f64::INFINITY);
            contact = Some(self.add_within(name, resistance.typically(TYPICAL_CONTACT)));
        }
        self.layers.push(LayerPlaces { name: name.clone(), thickness, conductivity, storage, contact });
        Ok(())
    }

    fn add_input(&mut self, name: &str, role: ParameterRole, signal: AnySignal) -> Result<usize> {
        let first = self.parameters.len();
        self.parameters.extend(match &signal {
            AnySignal::Temperature(signal) => signal.parameters(name, role)?,
            AnySignal::Power(signal) => signal.parameters(name, role)?,
            AnySignal::Flux(signal) => signal.parameters(name, role)?,
        });
        self.inputs.push(Input { signal, parameters: first..self.parameters.len() });
        Ok(self.inputs.len() - 1)
    }

    fn add_face(&mut self, layers: &Layers, side: Boundary) -> Result<()> {
        let face = layers.faces[side as usize].clone();
        let loses_heat = face.loses_heat();
        let mut add = |what: &str, role, signal: Option<AnySignal>| {
            signal.map(|signal| self.add_input(&format!("{}_{what}", side.name()), role, signal)).transpose()
        };
        let mut places = FacePlaces {
            temperature: add(
                "temperature",
                ParameterRole::Condition,
                face.temperature.map(AnySignal::Temperature),
            )?,
            power: add("power", ParameterRole::Condition, face.power.map(AnySignal::Power))?,
            flux: add("flux", ParameterRole::Condition, face.flux.map(AnySignal::Flux))?,
            loss: None,
        };
        if loses_heat {
            let own_fluid = face.fluid_temperature.map(AnySignal::Temperature);
            let own_fluid = add("fluid_temperature", ParameterRole::FluidTemperature, own_fluid)?;
            let fluid = match own_fluid {
                Some(input) => input,
                None => self.shared_fluid(layers, side)?,
            };
            let first = self.parameters.len();
            for parameter in face.law.iter().flat_map(|law| law.parameters()) {
                self.add_within(side.name(), parameter);
            }
            let law_parameters = first..self.parameters.len();
            let emissivity = Parameter::new(EMISSIVITY, face.emissivity.unwrap_or(0.0));
            let emissivity = self.add_within(side.name(), emissivity.within(0.0, 1.0).typically(1.0));
            let law = match face.law {
                Some(law) => law,
                None => Arc::new(ConstantH::new(watts_per_m2_k(0.0))?),
            };
            places.loss = Some(LossPlaces {
                law,
                law_parameters,
                emissivity,
                fluid,
                has_own_fluid: own_fluid.is_some(),
            });
            self.add_ambient(layers.ambient);
        }
        self.faces.push(places);
        Ok(())
    }

    fn shared_fluid(&mut self, layers: &Layers, side: Boundary) -> Result<usize> {
        if let Some(input) = self.fluid {
            return Ok(input);
        }
        let constant = layers.ambient.map(|ambient| ambient.temperature().into());
        let Some(signal) = layers.fluid_temperature.clone().or(constant) else {
            return Err(Error::NotApplicable(format!(
                "heat is lost from the {}, but to no fluid; state the fluid's temperature",
                side.name()
            )));
        };
        let role = ParameterRole::FluidTemperature;
        let input = self.add_input(FLUID_TEMPERATURE.name(), role, AnySignal::Temperature(signal))?;
        self.fluid = Some(input);
        Ok(input)
    }

    fn add_ambient(&mut self, ambient: Option<Ambient>) {
        let (Some(ambient), None) = (ambient, self.velocity) else { return };
        let velocity = Parameter::new(VELOCITY, ambient.velocity()).within(0.0, f64::INFINITY);
        self.velocity = Some(self.add(velocity.typically(0.1)));
        self.add(Parameter::new(PRESSURE, ambient.pressure()).positive());
        if let Some(surroundings) = ambient.surroundings() {
            self.surroundings =
                Some(self.add(Parameter::new(SURROUNDINGS, surroundings).within(1e-3, f64::INFINITY)));
        }
    }
}
