//! A round rod or pipe.

use std::f64::consts::PI;
use std::sync::Arc;

use super::{ConductionPath, Flow, Geometry, Situation, Symmetry, dimension, exposed_ends};
use crate::keys::{DIAMETER, LENGTH};
use crate::numeric::{expect_values, positive};
use crate::units::*;
use crate::{Parameter, Result};

/// A solid round cylinder. Both ends are exposed unless it is told otherwise, and share the h of its side.
/// A forced flow crosses its axis.
///
/// Its parameters are [`DIAMETER`] and [`LENGTH`].
///
/// ```
/// use heatlab_core::{Cylinder, Geometry, units::*};
///
/// let heater = Cylinder::horizontal(millimeters(10.0), millimeters(70.0))?.with_exposed_ends(0)?;
/// assert!((heater.area().value - 0.002199).abs() < 1e-6);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Cylinder {
    pub(super) diameter: Length,
    length: Length,
    upright: bool,
    ends: u32,
}

impl Cylinder {
    /// A cylinder with a level axis.
    ///
    /// # Errors
    /// If a dimension is not above zero.
    pub fn horizontal(diameter: Length, length: Length) -> Result<Self> {
        let (diameter, length) = (positive("diameter", diameter)?, positive("length", length)?);
        Ok(Self { diameter, length, upright: false, ends: 2 })
    }

    /// A cylinder with an upright axis.
    ///
    /// # Errors
    /// If a dimension is not above zero.
    pub fn vertical(diameter: Length, length: Length) -> Result<Self> {
        Ok(Self { upright: true, ..Self::horizontal(diameter, length)? })
    }

    /// Sets how many ends exchange heat.
    ///
    /// # Errors
    /// If `count` is not 0, 1 or 2.
    pub fn with_exposed_ends(self, count: u32) -> Result<Self> {
        Ok(Self { ends: exposed_ends(count)?, ..self })
    }

    pub(super) fn resized(&self, diameter: f64, length: f64) -> Result<Self> {
        let Self { diameter, length, .. } = Self::horizontal(meters(diameter), meters(length))?;
        Ok(Self { diameter, length, ..*self })
    }

    fn section(&self) -> Area {
        PI / 4.0 * self.diameter * self.diameter
    }

    /// The diameter.
    pub fn diameter(&self) -> Length {
        self.diameter
    }

    /// The length along the axis.
    pub fn length(&self) -> Length {
        self.length
    }

    /// Whether the axis is upright.
    pub fn is_vertical(&self) -> bool {
        self.upright
    }

    /// How many ends exchange heat.
    pub fn exposed_ends(&self) -> u32 {
        self.ends
    }
}

impl Geometry for Cylinder {
    fn area(&self) -> Area {
        PI * self.diameter * self.length + f64::from(self.ends) * self.section()
    }

    fn volume(&self) -> Volume {
        self.section() * self.length
    }

    #[inline]
    fn situation(&self, flow: Flow) -> Option<Situation> {
        let diameter = self.diameter;
        Some(match flow {
            Flow::Free if self.upright => Situation::VerticalCylinder { diameter, height: self.length },
            Flow::Free => Situation::HorizontalCylinder { diameter },
            Flow::Forced => Situation::CylinderInCrossflow { diameter },
        })
    }

    fn conduction_paths(&self) -> Vec<ConductionPath> {
        let mut paths = vec![ConductionPath::new(Symmetry::Cylindrical, self.diameter / 2.0)];
        paths.extend(ConductionPath::across(self.length, self.ends));
        paths
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![dimension(DIAMETER, self.diameter), dimension(LENGTH, self.length)]
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Geometry>> {
        expect_values(values, 2)?;
        Ok(Arc::new(self.resized(values[0], values[1])?))
    }

    fn to_shared(&self) -> Arc<dyn Geometry> {
        Arc::new(*self)
    }
}
