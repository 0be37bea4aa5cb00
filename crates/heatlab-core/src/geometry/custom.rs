//! A shape given by its measures.

use std::sync::Arc;

use super::{Flow, Geometry, Situation};
use crate::keys::{AREA, VOLUME};
use crate::numeric::{expect_values, non_negative, positive};
use crate::units::*;
use crate::{Parameter, Result};

/// Any body whose exposed area and volume you know. No correlation applies until it is given a [`Situation`].
///
/// Its parameters are [`AREA`] and [`VOLUME`]; its situations stay as given. For a shape whose dimensions should
/// carry uncertainties, implement [`Geometry`].
///
/// ```
/// use heatlab_core::{CustomShape, Flow, Geometry, Situation, units::*};
///
/// let level = Situation::HorizontalCylinder { diameter: millimeters(10.0) };
/// let ring = CustomShape::new(square_meters(0.02), cubic_meters(5e-5))?.with_situation(level)?;
/// assert_eq!((ring.situation(Flow::Free), ring.situation(Flow::Forced)), (Some(level), None));
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct CustomShape {
    area: Area,
    volume: Volume,
    free: Option<Situation>,
    forced: Option<Situation>,
}

impl CustomShape {
    /// A body with this exposed area and this volume, which may be zero where no heat is stored.
    ///
    /// # Errors
    /// If the area is not above zero, or the volume is negative.
    pub fn new(area: Area, volume: Volume) -> Result<Self> {
        let (area, volume) = (positive("area", area)?, non_negative("volume", volume)?);
        Ok(Self { area, volume, free: None, forced: None })
    }

    /// Says how a flow sees it. It keeps one situation for still fluid, and one for a forced flow.
    ///
    /// # Errors
    /// If the situation's [length](Situation::characteristic_length) is not above zero.
    pub fn with_situation(self, situation: Situation) -> Result<Self> {
        positive("the situation's length", situation.characteristic_length())?;
        Ok(match situation.kind().flow() {
            Flow::Free => Self { free: Some(situation), ..self },
            Flow::Forced => Self { forced: Some(situation), ..self },
        })
    }
}

impl Geometry for CustomShape {
    fn area(&self) -> Area {
        self.area
    }

    fn volume(&self) -> Volume {
        self.volume
    }

    #[inline]
    fn situation(&self, flow: Flow) -> Option<Situation> {
        match flow {
            Flow::Free => self.free,
            Flow::Forced => self.forced,
        }
    }

    fn parameters(&self) -> Vec<Parameter> {
        let volume = Parameter::new(VOLUME, self.volume).within(0.0, f64::INFINITY);
        vec![Parameter::new(AREA, self.area).positive(), volume.typically(1e-4 * self.area.value)]
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Geometry>> {
        expect_values(values, 2)?;
        let Self { area, volume, .. } = Self::new(square_meters(values[0]), cubic_meters(values[1]))?;
        Ok(Arc::new(Self { area, volume, ..*self }))
    }

    fn to_shared(&self) -> Arc<dyn Geometry> {
        Arc::new(*self)
    }
}
