//! Free and forced convection together.

use std::sync::Arc;

use heatlab_core::units::*;
use heatlab_core::{
    Coefficient, Conditions, Convection, Error, Flow, Fluid, Geometry, LawBasis, Parameter, Result,
};

use crate::applied::{Applied, not_a_mean};
use crate::{Correlation, CorrelationLaw, Working};

/// A law with a smaller share of hⁿ than this moves h by under 4 %, so its range and scatter do not matter.
pub(crate) const NEGLIGIBLE_SHARE: f64 = 0.1;

/// Churchill's exponent.
pub(crate) const USUAL_EXPONENT: f64 = 3.0;

/// Mixed convection: hⁿ = h_freeⁿ + h_forcedⁿ − h_restⁿ, with n = 3 unless told otherwise.
///
/// This is Churchill's rule (*AIChE J.* 23, 10, 1977), applied to h because the two lengths may differ. h_rest is
/// the forced law at zero speed. It is conduction, which both laws hold, so without it the blend would not become
/// the free law as the speed falls. The rule is for a flow that helps buoyancy or crosses it, not one against it.
///
/// The result is out of range where a law that carries a tenth of hⁿ or more is. Its parameters are one `scale`
/// and then the fluid's.
///
/// ```
/// use heatlab_air::Air;
/// use heatlab_core::{Conditions, Sphere, units::*};
/// use heatlab_correlations::{Catalogue, MixedLaw};
///
/// let law = MixedLaw::new(Catalogue::get("sphere-free-churchill")?, Catalogue::get("sphere-forced-mcadams")?, Air)?;
/// let draught = Conditions::new(celsius(90.0), celsius(20.0))?.with_velocity(meters_per_second(0.3))?;
/// let working = law.working(&Sphere::new(millimeters(50.0))?, &draught)?;
/// assert!(working.h > working.forced.h && working.forced.richardson > Some(1.0));
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct MixedLaw {
    // Both carry the one scale and the one fluid.
    free: CorrelationLaw,
    forced: CorrelationLaw,
    exponent: f64,
}

/// The steps to a blended h.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct MixedWorking {
    /// The free law by itself.
    pub free: Working,
    /// The forced law by itself, which also has Gr/Re².
    pub forced: Working,
    /// The blend.
    pub h: HeatTransferCoefficient,
    /// Whether each law that matters to the blend is within its range.
    pub in_range: bool,
}

impl MixedLaw {
    /// The blend of two correlations in one fluid.
    ///
    /// # Errors
    /// If `free` is not for still fluid, `forced` is not for a forced flow, or either is local.
    pub fn new(
        free: impl Correlation + 'static,
        forced: impl Correlation + 'static,
        fluid: impl Fluid + 'static,
    ) -> Result<Self> {
        let roles: [(&dyn Correlation, _); 2] = [(&free, Flow::Free), (&forced, Flow::Forced)];
        for (correlation, flow) in roles {
            let (id, situation) = (correlation.id(), correlation.situation());
            if situation.flow() != flow {
                return Err(Error::NotApplicable(format!(
                    "`{id}` is for {situation}; mixed convection takes a free correlation, then a forced one"
                )));
            }
            if correlation.is_local() {
                return Err(not_a_mean(id));
            }
        }
        let free = CorrelationLaw::new(free, fluid);
        Ok(Self {
            forced: CorrelationLaw::sharing(forced, free.fluid().clone()),
            free,
            exponent: USUAL_EXPONENT,
        })
    }

    /// Sets n. Across a cylinder or a sphere, 4 fits measurements a little better than 3.
    ///
    /// # Errors
    /// If the exponent is outside 1 to 6.
    pub fn with_exponent(self, exponent: f64) -> Result<Self> {
        if !(1.0..=6.0).contains(&exponent) {
            return Err(Error::invalid_value("the blending exponent", exponent, "", "from 1 to 6"));
        }
        Ok(Self { exponent, ..self })
    }

    /// Sets the factor on h.
    ///
    /// # Errors
    /// If the scale is negative.
    pub fn with_scale(self, scale: f64) -> Result<Self> {
        Ok(Self { free: self.free.with_scale(scale)?, forced: self.forced.with_scale(scale)?, ..self })
    }

    /// h, with the steps of both laws.
    ///
    /// # Errors
    /// As [`CorrelationLaw::working`].
    pub fn working(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<MixedWorking> {
        let Coefficient { h, in_range, .. } = self.coefficient(geometry, conditions)?;
        let free = self.free.working(geometry, conditions)?;
        let forced = self.forced.working(geometry, conditions)?;
        Ok(MixedWorking { free, forced, h, in_range })
    }
}

/// The coefficient of a [`MixedLaw`] of these two.
pub(crate) fn blend(
    free_law: Applied,
    forced_law: Applied,
    exponent: f64,
    geometry: &dyn Geometry,
    conditions: &Conditions,
) -> Result<Coefficient> {
    let free = free_law.coefficient(geometry, conditions)?;
    let forced = forced_law.coefficient(geometry, conditions)?;
    // A user's correlation need not have a value at Re = 0; then it has no conduction term to take out.
    let at_rest = conditions.with_velocity(meters_per_second(0.0))?;
    let rest = forced_law.coefficient(geometry, &at_rest).map_or(0.0, |c| c.h.value);
    if forced.h.value <= rest {
        return Ok(free);
    }
    // Powers of ratios cannot overflow.
    let larger = free.h.value.max(forced.h.value);
    let power = |h: f64| (h / larger).powf(exponent);
    let parts = [(power(free.h.value), free), (power(forced.h.value) - power(rest), forced)];
    let total = parts[0].0 + parts[1].0;
    let mut blend = Coefficient::new(watts_per_m2_k(larger * total.powf(1.0 / exponent)));
    let mut mattering =
        parts.iter().filter(|(part, _)| *part >= NEGLIGIBLE_SHARE * total).map(|(_, law)| law);
    blend.in_range = mattering.clone().all(|law| law.in_range);
    blend.scatter = mattering.try_fold(0.0, |widest, law| Some(law.scatter?.max(widest)));
    Ok(blend)
}

impl Convection for MixedLaw {
    fn basis(&self) -> LawBasis {
        LawBasis::Blend
    }

    fn coefficient(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
        blend(self.free.applied(), self.forced.applied(), self.exponent, geometry, conditions)
    }

    fn proportional_to(&self) -> Option<usize> {
        Some(0)
    }

    fn parameters(&self) -> Vec<Parameter> {
        self.free.parameters()
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Convection>> {
        Ok(Arc::new(Self { free: self.free.varied(values)?, forced: self.forced.varied(values)?, ..*self }))
    }
}
