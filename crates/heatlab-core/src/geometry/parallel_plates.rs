//! The channel between two plates.

use std::sync::Arc;

use super::{Flow, Geometry, Situation, dimension};
use crate::keys::{LENGTH, SPACING, WIDTH};
use crate::numeric::{expect_values, positive};
use crate::units::*;
use crate::{Parameter, Result};

/// The channel between two upright plates at one temperature, as between the fins of a heat sink.
///
/// Its area is that of the two faces that bound it, and it has no volume. The fluid's temperature is that at the inlet,
/// and its speed is the mean within the channel. Its parameters are [`SPACING`], [`LENGTH`] and [`WIDTH`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct ParallelPlates {
    spacing: Length,
    length: Length,
    width: Length,
}

impl ParallelPlates {
    /// Plates with a gap of `spacing` between them. Their length runs along the flow, which in still fluid is upward.
    ///
    /// # Errors
    /// If a dimension is not above zero.
    pub fn new(spacing: Length, length: Length, width: Length) -> Result<Self> {
        Ok(Self {
            spacing: positive("spacing", spacing)?,
            length: positive("length", length)?,
            width: positive("width", width)?,
        })
    }

    /// The gap between the plates.
    pub fn spacing(&self) -> Length {
        self.spacing
    }

    /// The length along the flow.
    pub fn length(&self) -> Length {
        self.length
    }

    /// The width across the flow.
    pub fn width(&self) -> Length {
        self.width
    }
}

impl Geometry for ParallelPlates {
    fn area(&self) -> Area {
        2.0 * self.length * self.width
    }

    fn volume(&self) -> Volume {
        cubic_meters(0.0)
    }

    fn situation(&self, flow: Flow) -> Option<Situation> {
        Some(match flow {
            Flow::Free => Situation::VerticalChannel { spacing: self.spacing, height: self.length },
            Flow::Forced => Situation::ChannelInFlow { spacing: self.spacing, length: self.length },
        })
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![dimension(SPACING, self.spacing), dimension(LENGTH, self.length), dimension(WIDTH, self.width)]
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Geometry>> {
        expect_values(values, 3)?;
        Ok(Arc::new(Self::new(meters(values[0]), meters(values[1]), meters(values[2]))?))
    }

    fn to_shared(&self) -> Arc<dyn Geometry> {
        Arc::new(*self)
    }
}
