//! A shape with a finish and a convection law.

use std::sync::Arc;

use crate::numeric::fraction;
use crate::{ConstantH, Convection, Geometry, Result};

/// A body as its surroundings see it: a shape, how it radiates, and the law by which it convects.
///
/// It starts with no radiation and a [`ConstantH`]. Wherever a `Surface` is wanted, a bare shape or a
/// reference to one will do.
#[derive(Debug, Clone)]
pub struct Surface {
    pub(crate) geometry: Arc<dyn Geometry>,
    pub(crate) convection: Arc<dyn Convection>,
    pub(crate) emissivity: f64,
    pub(crate) view_factor: f64,
}

impl Surface {
    /// The surface of a shape, which may be borrowed: the surface keeps a copy.
    pub fn new(geometry: impl Geometry) -> Self {
        let convection = Arc::new(ConstantH::default());
        Self { geometry: geometry.to_shared(), convection, emissivity: 0.0, view_factor: 1.0 }
    }

    /// Lets it radiate as a grey body.
    ///
    /// # Errors
    /// If the emissivity is outside 0 to 1.
    pub fn with_emissivity(self, emissivity: f64) -> Result<Self> {
        Ok(Self { emissivity: fraction("emissivity", emissivity)?, ..self })
    }

    /// Sets the share of its view that the surroundings fill.
    ///
    /// # Errors
    /// If the factor is outside 0 to 1.
    pub fn with_view_factor(self, view_factor: f64) -> Result<Self> {
        Ok(Self { view_factor: fraction("view_factor", view_factor)?, ..self })
    }

    /// Sets the convection law, in place of the [placeholder](Convection::is_placeholder).
    #[must_use]
    pub fn with_convection(self, law: impl Convection + 'static) -> Self {
        Self { convection: Arc::new(law), ..self }
    }

    /// The shape.
    pub fn geometry(&self) -> &Arc<dyn Geometry> {
        &self.geometry
    }

    /// The convection law.
    pub fn convection(&self) -> &Arc<dyn Convection> {
        &self.convection
    }

    /// The emissivity; zero where radiation is left out.
    pub fn emissivity(&self) -> f64 {
        self.emissivity
    }

    /// The view factor.
    pub fn view_factor(&self) -> f64 {
        self.view_factor
    }
}

impl<G: Geometry> From<G> for Surface {
    fn from(geometry: G) -> Self {
        Self::new(geometry)
    }
}
