//! The lumps of a network.

use std::sync::Arc;

use heatlab_core::numeric::{finite, positive};
use heatlab_core::units::*;
use heatlab_core::{Error, Geometry, ParameterRole, Result, Surface};

use crate::Signal;

/// A lump with one temperature, or a place that is held at a temperature.
///
/// [`Network::with_node`](crate::Network::with_node) checks its values. Its parameters carry its name in front, as in
/// `heater_capacity`:
///
/// | node | parameters |
/// |---|---|
/// | [`unknown`](Self::unknown), [`of_capacity`](Self::of_capacity) | `capacity` |
/// | [`of_mass`](Self::of_mass) | `mass`, `specific_heat` |
/// | [`of_shape`](Self::of_shape) | `density`, `specific_heat`, and the shape's dimensions |
/// | [`held`](Self::held) | those of the [`Signal`] `temperature`, and `drift` |
///
/// A lump may also have an `initial_temperature`, and those of the signal `power`.
#[derive(Debug, Clone)]
pub struct Node {
    pub(crate) kind: Kind,
    pub(crate) power: Option<Signal<Power>>,
    pub(crate) initial: Initial,
    pub(crate) drift: Option<TemperatureRate>,
}

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    Capacity(Option<HeatCapacity>),
    Mass(Mass, SpecificHeat),
    Shape(Arc<dyn Geometry>, Density, SpecificHeat),
    Held(Signal<Temperature>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Initial {
    /// The first reading, or failing that a balance with the neighbours.
    Implied,
    Stated(Temperature),
    Unknown,
}

impl Node {
    fn new(kind: Kind) -> Self {
        Self { kind, power: None, initial: Initial::Implied, drift: None }
    }

    /// A lump whose capacity is to be fitted, or plays no part because the network is steady.
    pub fn unknown() -> Self {
        Self::new(Kind::Capacity(None))
    }

    /// A lump with this heat capacity.
    pub fn of_capacity(capacity: HeatCapacity) -> Self {
        Self::new(Kind::Capacity(Some(capacity)))
    }

    /// A lump that has been weighed.
    pub fn of_mass(mass: Mass, specific_heat: SpecificHeat) -> Self {
        Self::new(Kind::Mass(mass, specific_heat))
    }

    /// A lump whose mass follows from its shape. A [link](crate::Link::surface) that is made from a clone of the same
    /// [`Surface`] shares the node's dimensions.
    pub fn of_shape(shape: impl Into<Surface>, density: Density, specific_heat: SpecificHeat) -> Self {
        Self::new(Kind::Shape(shape.into().geometry().clone(), density, specific_heat))
    }

    /// A room, a bath or anything else whose temperature the network does not change.
    pub fn held(temperature: impl Into<Signal<Temperature>>) -> Self {
        Self::new(Kind::Held(temperature.into()))
    }

    /// Heats a lump. A negative power cools it.
    #[must_use]
    pub fn with_power(self, power: impl Into<Signal<Power>>) -> Self {
        Self { power: Some(power.into()), ..self }
    }

    /// States a lump's temperature at the start. Otherwise it starts from its sensor's first reading, or failing that in
    /// balance with its neighbours, as if no power had been on before.
    #[must_use]
    pub fn with_initial_temperature(self, temperature: Temperature) -> Self {
        Self { initial: Initial::Stated(temperature), ..self }
    }

    /// Makes a lump's temperature at the start a parameter that is to be fitted.
    #[must_use]
    pub fn with_unknown_initial_temperature(self) -> Self {
        Self { initial: Initial::Unknown, ..self }
    }

    /// Lets a held temperature drift, from the start of the run.
    #[must_use]
    pub fn with_drift(self, drift: TemperatureRate) -> Self {
        Self { drift: Some(drift), ..self }
    }

    /// Whether it is held at a temperature.
    pub fn is_held(&self) -> bool {
        matches!(self.kind, Kind::Held(_))
    }

    /// Whether it has a power.
    pub fn is_heated(&self) -> bool {
        self.power.is_some()
    }

    pub(crate) fn check(&self, name: &str) -> Result<()> {
        let own = |key: &str| format!("{name}_{key}");
        match &self.kind {
            Kind::Capacity(None) => {}
            Kind::Capacity(Some(capacity)) => {
                positive(&own("capacity"), *capacity)?;
            }
            Kind::Mass(mass, specific_heat) => {
                positive(&own("mass"), *mass)?;
                positive(&own("specific_heat"), *specific_heat)?;
            }
            Kind::Shape(shape, density, specific_heat) => {
                positive(&own("volume"), shape.volume())?;
                positive(&own("density"), *density)?;
                positive(&own("specific_heat"), *specific_heat)?;
            }
            Kind::Held(temperature) => {
                temperature.parameters(&own("temperature"), ParameterRole::Condition)?;
            }
        }
        if self.is_held() && (self.is_heated() || self.initial != Initial::Implied) {
            return Err(Error::NotApplicable(format!(
                "node `{name}` is held at a temperature, so a power or an initial temperature cannot act on it; remove one or the other"
            )));
        }
        if let Some(drift) = self.drift {
            finite(&own("drift"), drift)?;
            if !self.is_held() {
                return Err(Error::NotApplicable(format!(
                    "node `{name}` has a drift, but only a held temperature can; remove the drift"
                )));
            }
        }
        if let Some(power) = &self.power {
            power.parameters(&own("power"), ParameterRole::Condition)?;
        }
        if let Initial::Stated(temperature) = self.initial {
            positive(&own("initial_temperature"), temperature)?;
        }
        Ok(())
    }
}
