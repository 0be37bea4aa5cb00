//! A rectangular block.

use std::sync::Arc;

use super::{ConductionPath, Flow, Geometry, Situation, dimension};
use crate::keys::{HEIGHT, LENGTH, WIDTH};
use crate::numeric::{expect_values, positive};
use crate::units::*;
use crate::{Parameter, Result};

/// A solid box that hangs level, with all six faces exposed. A forced flow runs along its length.
///
/// Its parameters are [`LENGTH`], [`WIDTH`] and [`HEIGHT`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Cuboid {
    length: Length,
    width: Length,
    height: Length,
}

impl Cuboid {
    /// A box with these edges.
    ///
    /// # Errors
    /// If a dimension is not above zero.
    pub fn new(length: Length, width: Length, height: Length) -> Result<Self> {
        Ok(Self {
            length: positive("length", length)?,
            width: positive("width", width)?,
            height: positive("height", height)?,
        })
    }

    /// The first level edge.
    pub fn length(&self) -> Length {
        self.length
    }

    /// The second level edge.
    pub fn width(&self) -> Length {
        self.width
    }

    /// The upright edge.
    pub fn height(&self) -> Length {
        self.height
    }
}

impl Geometry for Cuboid {
    fn area(&self) -> Area {
        2.0 * (self.length * self.width + self.height * (self.length + self.width))
    }

    fn volume(&self) -> Volume {
        self.length * self.width * self.height
    }

    fn situation(&self, flow: Flow) -> Option<Situation> {
        let area = self.area();
        Some(match flow {
            Flow::Free => {
                // The fluid takes the short way round: half the bottom, one side, and half the top.
                let path_length = self.height + self.length.min(self.width);
                Situation::ImmersedBody { area, path_length, height: self.height }
            }
            Flow::Forced => Situation::BodyInFlow { area, perimeter: 2.0 * (self.width + self.height) },
        })
    }

    fn conduction_paths(&self) -> Vec<ConductionPath> {
        let edges = [self.length, self.width, self.height];
        edges.into_iter().filter_map(|edge| ConductionPath::across(edge, 2)).collect()
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![dimension(LENGTH, self.length), dimension(WIDTH, self.width), dimension(HEIGHT, self.height)]
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Geometry>> {
        expect_values(values, 3)?;
        Ok(Arc::new(Self::new(meters(values[0]), meters(values[1]), meters(values[2]))?))
    }

    fn to_shared(&self) -> Arc<dyn Geometry> {
        Arc::new(*self)
    }
}
