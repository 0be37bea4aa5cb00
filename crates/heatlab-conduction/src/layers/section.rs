//! The area through which heat flows, as it changes along the axis.

use std::f64::consts::PI;
use std::sync::Arc;

use heatlab_core::keys::{AREA, DIAMETER, LENGTH};
use heatlab_core::numeric::positive;
use heatlab_core::units::*;
use heatlab_core::{CustomShape, Cylinder, Geometry, Parameter, Plate, Result, Sphere};

use super::face::Boundary;
use crate::keys::INNER_DIAMETER;

/// A shape and its sizes in SI. Positions are measured from the front face.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Section {
    Wall { area: f64 },
    Rod { diameter: f64 },
    Tube { inner_diameter: f64, length: f64 },
    Shell { inner_diameter: f64 },
}

impl Section {
    pub(super) fn parameters(self) -> Vec<Parameter> {
        let length = |key, value| Parameter::new(key, meters(value)).positive();
        match self {
            Self::Wall { area } => vec![Parameter::new(AREA, square_meters(area)).positive()],
            Self::Rod { diameter } => vec![length(DIAMETER, diameter)],
            Self::Tube { inner_diameter, length: along } => {
                vec![length(INNER_DIAMETER, inner_diameter), length(LENGTH, along)]
            }
            Self::Shell { inner_diameter } => vec![length(INNER_DIAMETER, inner_diameter)],
        }
    }

    /// The same shape with other values, which begin with those of its parameters.
    pub(super) fn with_values(self, values: &[f64]) -> Result<Self> {
        let length = |name, i: usize| positive(name, meters(values[i])).map(Quantity::si);
        Ok(match self {
            Self::Wall { .. } => Self::Wall { area: positive("area", square_meters(values[0]))?.value },
            Self::Rod { .. } => Self::Rod { diameter: length("diameter", 0)? },
            Self::Tube { .. } => {
                Self::Tube { inner_diameter: length("inner_diameter", 0)?, length: length("length", 1)? }
            }
            Self::Shell { .. } => Self::Shell { inner_diameter: length("inner_diameter", 0)? },
        })
    }

    /// The radius of the front face, if the layers are curved.
    pub(super) fn inner_radius(self) -> Option<f64> {
        match self {
            Self::Wall { .. } | Self::Rod { .. } => None,
            Self::Tube { inner_diameter, .. } | Self::Shell { inner_diameter } => Some(0.5 * inner_diameter),
        }
    }

    pub(super) fn area(self, position: f64) -> f64 {
        match self {
            Self::Wall { area } => area,
            Self::Rod { diameter } => 0.25 * PI * diameter * diameter,
            Self::Tube { inner_diameter, length } => PI * (inner_diameter + 2.0 * position) * length,
            Self::Shell { inner_diameter } => PI * (inner_diameter + 2.0 * position).powi(2),
        }
    }

    /// ∫dx/A from the front to a position: the resistance, were the conductivity 1. A steady temperature is linear in it.
    pub(super) fn unit_resistance(self, position: f64) -> f64 {
        let stretched = match self {
            Self::Wall { .. } | Self::Rod { .. } => position,
            Self::Tube { inner_diameter, .. } => {
                0.5 * inner_diameter * (2.0 * position / inner_diameter).ln_1p()
            }
            Self::Shell { inner_diameter } => position / (1.0 + 2.0 * position / inner_diameter),
        };
        stretched / self.area(0.0)
    }

    /// The inverse of [`Section::unit_resistance`].
    pub(super) fn position(self, unit_resistance: f64) -> f64 {
        let stretched = unit_resistance * self.area(0.0);
        match self {
            Self::Wall { .. } | Self::Rod { .. } => stretched,
            Self::Tube { inner_diameter, .. } => {
                0.5 * inner_diameter * (2.0 * stretched / inner_diameter).exp_m1()
            }
            Self::Shell { inner_diameter } => stretched / (1.0 - 2.0 * stretched / inner_diameter),
        }
    }

    /// A boundary as a convection law sees it. No correlation applies inside a tube or a shell.
    pub(super) fn geometry(
        self,
        side: Boundary,
        thickness: f64,
        is_upright: bool,
    ) -> Result<Arc<dyn Geometry>> {
        let cylinder = |diameter: f64, length: f64| -> Result<Arc<dyn Geometry>> {
            let make = if is_upright { Cylinder::vertical } else { Cylinder::horizontal };
            Ok(Arc::new(make(meters(diameter), meters(length))?.with_exposed_ends(0)?))
        };
        match (self, side) {
            (Self::Rod { diameter }, Boundary::Sides) => cylinder(diameter, thickness),
            (Self::Wall { .. } | Self::Rod { .. }, _) => {
                let edge = meters(self.area(0.0).sqrt());
                let make = match side {
                    Boundary::Front if is_upright => Plate::facing_down,
                    Boundary::Back if is_upright => Plate::facing_up,
                    _ => Plate::vertical,
                };
                Ok(Arc::new(make(edge, edge, meters(thickness))?.one_face_exposed()))
            }
            (Self::Tube { inner_diameter, length }, Boundary::Back) => {
                cylinder(inner_diameter + 2.0 * thickness, length)
            }
            (Self::Shell { inner_diameter }, Boundary::Back) => {
                Ok(Arc::new(Sphere::new(meters(inner_diameter + 2.0 * thickness))?))
            }
            _ => Ok(Arc::new(CustomShape::new(square_meters(self.area(0.0)), cubic_meters(0.0))?)),
        }
    }
}
