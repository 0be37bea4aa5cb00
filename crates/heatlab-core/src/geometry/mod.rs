//! Shapes, and how a flow sees them.

mod bar;
mod copied;
mod cuboid;
mod custom;
mod cylinder;
mod parallel_plates;
mod path;
mod pin_bank;
mod plate;
mod situation;
mod sphere;

use std::fmt::Debug;
use std::sync::Arc;

pub use bar::Bar;
pub use cuboid::Cuboid;
pub use custom::CustomShape;
pub use cylinder::Cylinder;
pub use parallel_plates::ParallelPlates;
pub use path::{ConductionPath, Symmetry};
pub use pin_bank::PinBank;
pub use plate::Plate;
pub use situation::{BarSection, Facing, PinArrangement, Situation, SituationKind};
pub use sphere::Sphere;

use crate::units::*;
use crate::{Error, Key, Parameter, Result};

/// What drives the fluid past a body.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Flow {
    /// Buoyancy.
    Free,
    /// A fan, a pump or the wind.
    Forced,
}

/// A body's shape. Only the area and the volume are required; for a single body, [`CustomShape`] saves writing a
/// type.
///
/// A shape that names its [`Situation`] can use every correlation for that situation:
///
/// ```
/// use heatlab_core::{Flow, Geometry, Situation, units::*};
/// use std::f64::consts::PI;
///
/// /// A wire bent into a wide, level ring.
/// #[derive(Debug)]
/// struct Ring { wire: Length, circumference: Length }
///
/// impl Geometry for Ring {
///     fn area(&self) -> Area { PI * self.wire * self.circumference }
///     fn volume(&self) -> Volume { self.area() * self.wire / 4.0 }
///     fn situation(&self, flow: Flow) -> Option<Situation> {
///         (flow == Flow::Free).then_some(Situation::HorizontalCylinder { diameter: self.wire })
///     }
/// }
///
/// let ring = Ring { wire: millimeters(4.0), circumference: meters(0.5) };
/// assert!((ring.biot(watts_per_m2_k(20.0), watts_per_m_k(200.0))? - 1e-4).abs() < 1e-12);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
pub trait Geometry: Debug + Send + Sync {
    /// The area that exchanges heat.
    fn area(&self) -> Area;

    /// The volume of the solid.
    fn volume(&self) -> Volume;

    /// How this kind of flow sees the shape. With `None`, the default, no correlation applies.
    fn situation(&self, _flow: Flow) -> Option<Situation> {
        None
    }

    /// The shape's dimensions, so that they can carry uncertainties; none by default.
    fn parameters(&self) -> Vec<Parameter> {
        Vec::new()
    }

    /// The same shape with other values, in SI, for its [`parameters`](Geometry::parameters).
    ///
    /// # Errors
    /// If a value is not physical, or the shape has no parameters.
    fn with_parameters(&self, _values: &[f64]) -> Result<Arc<dyn Geometry>> {
        Err(Error::NotApplicable(format!("{self:?} must implement `with_parameters` for its inputs to vary")))
    }

    /// A copy that borrows nothing, for a [`Surface`](crate::Surface) to keep.
    #[doc(hidden)]
    fn to_shared(&self) -> Arc<dyn Geometry> {
        Arc::new(copied::CopiedShape::of(self))
    }

    /// V/A, the length over which heat is conducted out of the body.
    fn conduction_length(&self) -> Length {
        self.volume() / self.area()
    }

    /// The paths, at right angles to each other, along which heat leaves the inside: one for a sphere or a plate, two
    /// for a short cylinder, and three for a box. With none, the default, the shape can only be taken as a lump.
    fn conduction_paths(&self) -> Vec<ConductionPath> {
        Vec::new()
    }

    /// The Biot number h V/(A k). Below 0.1 the body has nearly one temperature throughout.
    ///
    /// # Errors
    /// If `h` is negative, or the conductivity is not above zero.
    fn biot(&self, h: HeatTransferCoefficient, conductivity: Conductivity) -> Result<f64> {
        use crate::numeric::{non_negative, positive};
        let length = non_negative("volume over area", self.conduction_length())?;
        Ok((non_negative("h", h)? * length / positive("conductivity", conductivity)?).value)
    }
}

macro_rules! through {
    ($($pointer:ty),*) => {$(
        impl<G: Geometry + ?Sized> Geometry for $pointer {
            fn area(&self) -> Area {
                (**self).area()
            }
            fn volume(&self) -> Volume {
                (**self).volume()
            }
            #[inline]
            fn situation(&self, flow: Flow) -> Option<Situation> {
                (**self).situation(flow)
            }
            fn conduction_paths(&self) -> Vec<ConductionPath> {
                (**self).conduction_paths()
            }
            fn parameters(&self) -> Vec<Parameter> {
                (**self).parameters()
            }
            fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Geometry>> {
                (**self).with_parameters(values)
            }
            fn to_shared(&self) -> Arc<dyn Geometry> {
                (**self).to_shared()
            }
            fn conduction_length(&self) -> Length {
                (**self).conduction_length()
            }
            fn biot(&self, h: HeatTransferCoefficient, conductivity: Conductivity) -> Result<f64> {
                (**self).biot(h, conductivity)
            }
        }
    )*};
}

through!(Arc<G>, Box<G>, &G);

/// A dimension that stays above zero.
fn dimension(key: Key<Length>, value: Length) -> Parameter {
    Parameter::new(key, value).positive()
}

/// The number of a prism's ends that exchange heat.
fn exposed_ends(count: u32) -> Result<u32> {
    if count <= 2 {
        Ok(count)
    } else {
        Err(Error::invalid_value("exposed_ends", count.into(), "", "0, 1 or 2"))
    }
}
