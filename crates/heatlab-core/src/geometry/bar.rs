//! A bar that is not round.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use super::{BarSection, ConductionPath, Flow, Geometry, Situation, dimension, exposed_ends};
use crate::keys::{LENGTH, WIDTH};
use crate::numeric::{expect_values, positive};
use crate::units::*;
use crate::{Parameter, Result};

/// A square or hexagonal bar, or a thin strip, across a forced flow. Both ends are exposed unless it is told
/// otherwise. A strip has no volume, so give its mass.
///
/// Its parameters are [`WIDTH`] and [`LENGTH`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Bar {
    section: BarSection,
    width: Length,
    length: Length,
    ends: u32,
}

impl Bar {
    /// A bar whose `width` is what the oncoming flow sees: a square that is corner on shows its diagonal.
    ///
    /// # Errors
    /// If a dimension is not above zero.
    pub fn new(section: BarSection, width: Length, length: Length) -> Result<Self> {
        Ok(Self { section, width: positive("width", width)?, length: positive("length", length)?, ends: 2 })
    }

    /// Sets how many ends exchange heat.
    ///
    /// # Errors
    /// If `count` is not 0, 1 or 2.
    pub fn with_exposed_ends(self, count: u32) -> Result<Self> {
        Ok(Self { ends: exposed_ends(count)?, ..self })
    }

    /// The perimeter and the area of the cross-section.
    fn outline(&self) -> (Length, Area) {
        let root_3 = 3f64.sqrt();
        let (perimeter, area) = match self.section {
            BarSection::SquareFaceOn => (4.0, 1.0),
            BarSection::SquareCornerOn => (2.0 * SQRT_2, 0.5),
            // Face on, the flow sees the width across corners; corner on, that across flats.
            BarSection::HexagonFaceOn => (3.0, 3.0 * root_3 / 8.0),
            BarSection::HexagonCornerOn => (2.0 * root_3, root_3 / 2.0),
            BarSection::Strip => (2.0, 0.0),
        };
        (perimeter * self.width, area * self.width * self.width)
    }

    /// The cross-section, and how it is turned to the flow.
    pub fn section(&self) -> BarSection {
        self.section
    }

    /// The width that the oncoming flow sees.
    pub fn width(&self) -> Length {
        self.width
    }

    /// The length along the axis.
    pub fn length(&self) -> Length {
        self.length
    }

    /// How many ends exchange heat.
    pub fn exposed_ends(&self) -> u32 {
        self.ends
    }
}

impl Geometry for Bar {
    fn area(&self) -> Area {
        let (perimeter, end) = self.outline();
        perimeter * self.length + f64::from(self.ends) * end
    }

    fn volume(&self) -> Volume {
        self.outline().1 * self.length
    }

    fn situation(&self, flow: Flow) -> Option<Situation> {
        (flow == Flow::Forced)
            .then_some(Situation::BarInCrossflow { section: self.section, width: self.width })
    }

    fn conduction_paths(&self) -> Vec<ConductionPath> {
        if !matches!(self.section, BarSection::SquareFaceOn | BarSection::SquareCornerOn) {
            return Vec::new();
        }
        let side = self.outline().0 / 4.0;
        let across = [(side, 2), (side, 2), (self.length, self.ends)];
        across.into_iter().filter_map(|(thickness, faces)| ConductionPath::across(thickness, faces)).collect()
    }

    fn parameters(&self) -> Vec<Parameter> {
        vec![dimension(WIDTH, self.width), dimension(LENGTH, self.length)]
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Geometry>> {
        expect_values(values, 2)?;
        Ok(Arc::new(Self {
            ends: self.ends,
            ..Self::new(self.section, meters(values[0]), meters(values[1]))?
        }))
    }

    fn to_shared(&self) -> Arc<dyn Geometry> {
        Arc::new(*self)
    }
}
