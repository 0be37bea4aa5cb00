//! The paths along which heat flows between nodes.

use heatlab_core::numeric::{fraction, non_negative, positive};
use heatlab_core::units::*;
use heatlab_core::{Error, Result, Surface};

/// A path for heat between two nodes. Its heat counts from the first to the second.
///
/// [`Network::with_link`](crate::Network::with_link) checks its values. Its parameters carry its name in front, as in
/// `loss_conductance`:
///
/// | link | parameters |
/// |---|---|
/// | [`unknown`](Self::unknown), [`conductance`](Self::conductance) | `conductance` |
/// | [`unknown_resistance`](Self::unknown_resistance), [`resistance`](Self::resistance) | `resistance` |
/// | [`surface`](Self::surface) | `emissivity`, `view_factor`, `velocity`, `pressure`, the law's, such as `h`, and the shape's dimensions |
/// | [`radiation`](Self::radiation) | `area`, `emissivity`, `view_factor` |
#[derive(Debug, Clone)]
pub struct Link {
    pub(crate) kind: Kind,
    pub(crate) velocity: Option<Velocity>,
    pub(crate) pressure: Option<Pressure>,
}

#[derive(Debug, Clone)]
pub(crate) enum Kind {
    Conductance(Option<Conductance>),
    Resistance(Option<Resistance>),
    Surface(Surface),
    Radiation { area: Area, emissivity: f64, view_factor: f64 },
}

impl Link {
    fn new(kind: Kind) -> Self {
        Self { kind, velocity: None, pressure: None }
    }

    /// A conductance that is to be fitted.
    pub fn unknown() -> Self {
        Self::new(Kind::Conductance(None))
    }

    /// A resistance that is to be fitted.
    pub fn unknown_resistance() -> Self {
        Self::new(Kind::Resistance(None))
    }

    /// A heat of G (T₁ − T₂).
    pub fn conductance(conductance: Conductance) -> Self {
        Self::new(Kind::Conductance(Some(conductance)))
    }

    /// A heat of (T₁ − T₂) / R.
    pub fn resistance(resistance: Resistance) -> Self {
        Self::new(Kind::Resistance(Some(resistance)))
    }

    /// A surface that convects and radiates. The first node is the surface, and the second is both the fluid and what it
    /// radiates to. If only the first is held, they change places.
    pub fn surface(surface: impl Into<Surface>) -> Self {
        Self::new(Kind::Surface(surface.into()))
    }

    /// A heat of σ ε F A (T₁⁴ − T₂⁴). Between two grey surfaces, ε is that of the pair: for parallel plates,
    /// 1 / (1/ε₁ + 1/ε₂ − 1).
    pub fn radiation(area: Area, emissivity: f64, view_factor: f64) -> Self {
        Self::new(Kind::Radiation { area, emissivity, view_factor })
    }

    /// Sets the speed of the fluid at a surface. Until then it is still.
    #[must_use]
    pub fn with_velocity(self, velocity: Velocity) -> Self {
        Self { velocity: Some(velocity), ..self }
    }

    /// Sets the absolute pressure of the fluid at a surface. Until then it is one atmosphere.
    #[must_use]
    pub fn with_pressure(self, pressure: Pressure) -> Self {
        Self { pressure: Some(pressure), ..self }
    }

    pub(crate) fn is_surface(&self) -> bool {
        matches!(self.kind, Kind::Surface(_))
    }

    pub(crate) fn check(&self, name: &str) -> Result<()> {
        let own = |key: &str| format!("{name}_{key}");
        match &self.kind {
            Kind::Conductance(None) | Kind::Resistance(None) => {}
            Kind::Conductance(Some(conductance)) => {
                positive(&own("conductance"), *conductance)?;
            }
            Kind::Resistance(Some(resistance)) => {
                positive(&own("resistance"), *resistance)?;
            }
            Kind::Surface(surface) => {
                positive(&own("area"), surface.geometry().area())?;
            }
            Kind::Radiation { area, emissivity, view_factor } => {
                positive(&own("area"), *area)?;
                fraction(&own("emissivity"), *emissivity)?;
                fraction(&own("view_factor"), *view_factor)?;
            }
        }
        if let Some(velocity) = self.velocity {
            non_negative(&own("velocity"), velocity)?;
        }
        if let Some(pressure) = self.pressure {
            positive(&own("pressure"), pressure)?;
        }
        if !self.is_surface() && (self.velocity.is_some() || self.pressure.is_some()) {
            return Err(Error::NotApplicable(format!(
                "link `{name}` has a velocity or a pressure, but no surface for the fluid to act on; remove it"
            )));
        }
        Ok(())
    }
}
