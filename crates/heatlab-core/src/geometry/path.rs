//! The ways along which heat leaves the inside of a shape.

use crate::units::Length;

/// How the area through which heat is conducted grows with the distance from a body's centre.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
pub enum Symmetry {
    /// It stays the same, as through a plate.
    Planar,
    /// It grows as the distance, as from the axis of a long cylinder.
    Cylindrical,
    /// It grows as the square of the distance, as from the centre of a sphere.
    Spherical,
}

/// A straight line from a body's centre, or from an insulated face, to an exposed surface.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct ConductionPath {
    /// How the area grows along it.
    pub symmetry: Symmetry,
    /// A radius, half a thickness, or the whole thickness if one face is insulated.
    pub length: Length,
}

impl ConductionPath {
    /// A path of this symmetry and length.
    pub fn new(symmetry: Symmetry, length: Length) -> Self {
        Self { symmetry, length }
    }

    /// The path across a thickness of which this many faces are exposed, if any is.
    pub(super) fn across(thickness: Length, exposed_faces: u32) -> Option<Self> {
        if exposed_faces == 0 {
            return None;
        }
        Some(Self::new(Symmetry::Planar, thickness / f64::from(exposed_faces)))
    }
}
