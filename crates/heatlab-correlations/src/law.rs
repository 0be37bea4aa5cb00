//! A correlation and a fluid together, as a convection law.

use std::sync::Arc;

use heatlab_core::numeric::non_negative;
use heatlab_core::{
    Coefficient, Conditions, Convection, Fluid, Geometry, LawBasis, Parameter, Result, SituationKind,
};

use crate::applied::Applied;
use crate::{Catalogue, Correlation, Limit, PropertyTemperature, Working, scaled};

/// A correlation in a fluid: a [`Convection`] law that follows the properties as the temperatures change.
///
/// Its parameters are [`SCALE`](heatlab_core::keys::SCALE), a plain factor on h, and then the fluid's.
///
/// ```
/// use heatlab_air::Air;
/// use heatlab_core::{Conditions, Plate, units::*};
/// use heatlab_correlations::CorrelationLaw;
///
/// let plate = Plate::vertical(meters(0.33528), meters(0.6096), inches(0.5))?;
/// let law = CorrelationLaw::named("plate-vertical-churchill-chu", Air)?;
/// let working = law.working(&plate, &Conditions::new(celsius(80.6), kelvin(294.0))?)?;
/// assert!(working.in_range() && (working.h.value - 5.687).abs() < 1e-3);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct CorrelationLaw {
    correlation: Arc<dyn Correlation>,
    fluid: Arc<dyn Fluid>,
    scale: f64,
    // The correlation's record is read once, because the law is called inside solvers.
    situation: SituationKind,
    property_temperature: PropertyTemperature,
    limits: Arc<[Limit]>,
    scatter: Option<f64>,
    local: bool,
}

impl CorrelationLaw {
    /// A law with a scale of 1.
    pub fn new(correlation: impl Correlation + 'static, fluid: impl Fluid + 'static) -> Self {
        Self::sharing(correlation, Arc::new(fluid))
    }

    pub(crate) fn sharing(correlation: impl Correlation + 'static, fluid: Arc<dyn Fluid>) -> Self {
        Self {
            situation: correlation.situation(),
            property_temperature: correlation.property_temperature(),
            limits: correlation.limits().into(),
            scatter: correlation.scatter(),
            local: correlation.is_local(),
            correlation: Arc::new(correlation),
            fluid,
            scale: 1.0,
        }
    }

    /// The law of the [`Catalogue`]'s correlation with this id.
    ///
    /// # Errors
    /// As [`Catalogue::get`].
    pub fn named(id: &str, fluid: impl Fluid + 'static) -> Result<Self> {
        Ok(Self::new(Catalogue::get(id)?, fluid))
    }

    /// Sets the factor on h.
    ///
    /// # Errors
    /// If the scale is negative.
    pub fn with_scale(self, scale: f64) -> Result<Self> {
        Ok(Self { scale: non_negative("scale", scale)?, ..self })
    }

    /// The correlation.
    pub fn correlation(&self) -> &Arc<dyn Correlation> {
        &self.correlation
    }

    /// The fluid.
    pub fn fluid(&self) -> &Arc<dyn Fluid> {
        &self.fluid
    }

    /// h, with every step to it. For a [local](Correlation::is_local) correlation that is h at the trailing edge.
    ///
    /// # Errors
    /// If the correlation is not for this shape, in which case the error lists those that are; or if the fluid's
    /// properties are not known under the conditions.
    pub fn working(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Working> {
        self.applied().working(self.correlation.clone(), geometry, conditions)
    }

    #[inline]
    pub(crate) fn applied(&self) -> Applied<'_> {
        Applied {
            correlation: &*self.correlation,
            fluid: &*self.fluid,
            scale: self.scale,
            situation: self.situation,
            property_temperature: self.property_temperature,
            limits: &self.limits,
            scatter: self.scatter,
            local: self.local,
        }
    }

    /// The same law with other values for the scale and the fluid's parameters.
    pub(crate) fn varied(&self, values: &[f64]) -> Result<Self> {
        let (scale, fluid) = scaled::varied(&self.fluid, values)?;
        Ok(Self { scale, fluid, ..self.clone() })
    }
}

impl Convection for CorrelationLaw {
    fn basis(&self) -> LawBasis {
        LawBasis::Correlation(self.correlation.situation().flow())
    }

    fn coefficient(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
        self.applied().coefficient(geometry, conditions)
    }

    fn proportional_to(&self) -> Option<usize> {
        Some(0)
    }

    fn parameters(&self) -> Vec<Parameter> {
        scaled::parameters(self.scale, &*self.fluid)
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Convection>> {
        Ok(Arc::new(self.varied(values)?))
    }
}
