//! A ball.

use std::f64::consts::PI;
use std::sync::Arc;

use super::{ConductionPath, Flow, Geometry, Situation, Symmetry, dimension};
use crate::keys::DIAMETER;
use crate::numeric::{expect_values, positive};
use crate::units::*;
use crate::{Parameter, Result};

/// A solid sphere, exposed all over. Its parameter is [`DIAMETER`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Sphere {
    diameter: Length,
}

impl Sphere {
    /// A sphere of this diameter.
    ///
    /// # Errors
    /// If the diameter is not above zero.
    pub fn new(diameter: Length) -> Result<Self> {
        Ok(Self { diameter: positive("diameter", diameter)? })
    }

    /// The diameter.
    pub fn diameter(&self) -> Length {
        self.diameter
    }
}

impl Geometry for Sphere {
    fn area(&self) -> Area {
        PI * self.diameter * self.diameter
    }

    fn volume(&self) -> Volume {
        self.area() * self.diameter / 6.0
    }

    #[inline]
    fn situation(&self, flow: Flow) -> Option<Situation> {
        let diameter = self.diameter;
        Some(match flow {
            Flow::Free => Situation::StillSphere { diameter },
            Flow::Forced => Situation::SphereInFlow { diameter },
        })
    }

    fn conduction_paths(&self) -> Vec<ConductionPath> {
        vec![ConductionPath::new(Symmetry::Spherical, self.diameter / 2.0)]
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![dimension(DIAMETER, self.diameter)]
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Geometry>> {
        expect_values(values, 1)?;
        Ok(Arc::new(Self::new(meters(values[0]))?))
    }

    fn to_shared(&self) -> Arc<dyn Geometry> {
        Arc::new(*self)
    }
}
