//! What happens at a face, or along a rod's sides.

use std::sync::Arc;

use heatlab_core::numeric::fraction;
use heatlab_core::units::*;
use heatlab_core::{Convection, Result};
use heatlab_network::Signal;

/// A boundary of [`Layers`](crate::Layers). It is either held at a temperature, or has any of a power, a flux, convection
/// and radiation.
///
/// At the front its parameters are those of the signals `front_temperature`, `front_power`, `front_flux` and
/// `front_fluid_temperature`; the law's, such as `front_h`; and `front_emissivity`.
#[derive(Debug, Clone, Default)]
pub struct Face {
    pub(super) temperature: Option<Signal<Temperature>>,
    pub(super) power: Option<Signal<Power>>,
    pub(super) flux: Option<Signal<HeatFlux>>,
    pub(super) law: Option<Arc<dyn Convection>>,
    pub(super) emissivity: Option<f64>,
    pub(super) fluid_temperature: Option<Signal<Temperature>>,
}

impl Face {
    /// A face through which no heat passes, until it is given more.
    pub fn insulated() -> Self {
        Self::default()
    }

    /// A face that is held at a temperature.
    pub fn held(temperature: impl Into<Signal<Temperature>>) -> Self {
        Self { temperature: Some(temperature.into()), ..Self::default() }
    }

    /// A face that a power enters.
    pub fn heated(power: impl Into<Signal<Power>>) -> Self {
        Self::default().with_power(power)
    }

    /// A face that convects by a law.
    pub fn convecting(law: impl Convection + 'static) -> Self {
        Self::default().with_convection(law)
    }

    /// Adds a power into the face.
    #[must_use]
    pub fn with_power(self, power: impl Into<Signal<Power>>) -> Self {
        Self { power: Some(power.into()), ..self }
    }

    /// Adds a heat flux into the face.
    #[must_use]
    pub fn with_flux(self, flux: impl Into<Signal<HeatFlux>>) -> Self {
        Self { flux: Some(flux.into()), ..self }
    }

    /// Lets it convect by a law.
    #[must_use]
    pub fn with_convection(self, law: impl Convection + 'static) -> Self {
        Self { law: Some(Arc::new(law)), ..self }
    }

    /// Lets it radiate as a grey body.
    ///
    /// # Errors
    /// If the emissivity is outside 0 to 1.
    pub fn with_emissivity(self, emissivity: f64) -> Result<Self> {
        Ok(Self { emissivity: Some(fraction("emissivity", emissivity)?), ..self })
    }

    /// Gives the fluid at this face a temperature of its own. The face radiates to that temperature too.
    #[must_use]
    pub fn with_fluid_temperature(self, temperature: impl Into<Signal<Temperature>>) -> Self {
        Self { fluid_temperature: Some(temperature.into()), ..self }
    }

    pub(super) fn loses_heat(&self) -> bool {
        self.law.is_some() || self.emissivity.is_some()
    }

    pub(super) fn is_heated(&self) -> bool {
        self.power.is_some() || self.flux.is_some()
    }
}

/// Where a [`Face`] applies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Boundary {
    /// The first layer's free face: the inner face of a tube or a shell.
    Front,
    /// The last layer's free face.
    Back,
    /// A rod's sides.
    Sides,
}

impl Boundary {
    /// All three, in the order of their values as numbers.
    pub const ALL: [Self; 3] = [Self::Front, Self::Back, Self::Sides];

    /// What the names of its parameters begin with.
    pub fn name(self) -> &'static str {
        match self {
            Self::Front => "front",
            Self::Back => "back",
            Self::Sides => "sides",
        }
    }
}
