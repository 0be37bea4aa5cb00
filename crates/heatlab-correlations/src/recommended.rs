//! The textbook's answer, as a convection law.

use std::sync::Arc;

use heatlab_core::numeric::non_negative;
use heatlab_core::{Coefficient, Conditions, Convection, Fluid, Geometry, Parameter, Result};

use crate::{Survey, scaled};

/// Whatever [`Survey::coefficient`] gives under the conditions. Its parameters are
/// [`SCALE`](heatlab_core::keys::SCALE) and the fluid's.
///
/// It works every correlation at each call, and h may jump where the choice changes. For a long fit, name one
/// with [`CorrelationLaw`](crate::CorrelationLaw).
#[derive(Debug, Clone)]
pub struct RecommendedLaw {
    fluid: Arc<dyn Fluid>,
    scale: f64,
}

impl RecommendedLaw {
    /// The law in this fluid, with a scale of 1.
    pub fn new(fluid: impl Fluid + 'static) -> Self {
        Self { fluid: Arc::new(fluid), scale: 1.0 }
    }

    /// Sets the factor on h.
    ///
    /// # Errors
    /// If the scale is negative.
    pub fn with_scale(self, scale: f64) -> Result<Self> {
        Ok(Self { scale: non_negative("scale", scale)?, ..self })
    }
}

impl Convection for RecommendedLaw {
    fn basis(&self) -> heatlab_core::LawBasis {
        heatlab_core::LawBasis::Recommended
    }

    fn coefficient(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
        let mut coefficient = Survey::new(geometry, self.fluid.clone(), conditions)?.coefficient();
        coefficient.h *= self.scale;
        Ok(coefficient)
    }

    fn proportional_to(&self) -> Option<usize> {
        Some(0)
    }

    fn parameters(&self) -> Vec<Parameter> {
        scaled::parameters(self.scale, &*self.fluid)
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Convection>> {
        let (scale, fluid) = scaled::varied(&self.fluid, values)?;
        Ok(Arc::new(Self { fluid, scale }))
    }
}
