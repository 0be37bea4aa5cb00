//! A correlation and a fluid together, as a convection law.

use std::sync::Arc;

use heatlab_core::numeric::{non_negative, positive};
use heatlab_core::units::*;
use heatlab_core::{
    Coefficient, Conditions, Convection, Error, Flow, Fluid, FluidProperties, Geometry, Parameter, Result,
    SituationKind,
};

use crate::catalogue::mismatch;
use crate::groups::Dimensions;
use crate::numbers::GRAVITY;
use crate::{
    BrokenLimit, Catalogue, Correlation, Grashof, Groups, Limit, Nusselt, Prandtl, PropertyTemperature,
    Reynolds, Working, scaled,
};

/// In 1/K. Only a liquid near its densest, such as water below 11 °C, expands by less.
const WEAK_EXPANSION: f64 = 1e-4;

/// Every correlation assumes that density changes one way across the boundary layer. The law measures this limit
/// itself, because the groups do not hold β.
const ONE_WAY_BUOYANCY: Limit =
    Limit::new("the number of density maxima across the boundary layer", 0.0, 0.0, |_| None);

/// Nor does any allow for a change of phase.
const ONE_PHASE: Limit =
    Limit::new("the number of phases at the surface (boiling or freezing adds one)", 0.0, 1.0, |_| None);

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

/// What [`Working`] and [`Coefficient`] are both made from.
struct Steps<'a> {
    temperature: Temperature,
    properties: &'a FluidProperties,
    length: Length,
    grashof: Option<Grashof>,
    prandtl: Prandtl,
    groups: &'a Groups,
    straddles_densest: bool,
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
        self.with_steps(geometry, conditions, |steps| {
            let Steps { temperature, properties, length, grashof, prandtl, groups, straddles_densest } =
                steps;
            let (nusselt, h) = self.conclude(&steps)?;
            let mut broken_limits: Vec<_> =
                self.limits.iter().filter_map(|limit| limit.check(groups)).collect();
            broken_limits
                .extend(straddles_densest.then_some(BrokenLimit { limit: ONE_WAY_BUOYANCY, value: 1.0 }));
            broken_limits.extend(
                self.changes_phase(conditions).then_some(BrokenLimit { limit: ONE_PHASE, value: 2.0 }),
            );
            let buoyancy = (properties.expansion.value * conditions.difference().value).abs();
            let richardson = GRAVITY * buoyancy * length.value / conditions.velocity().value.powi(2);
            let corrected = self.property_temperature == PropertyTemperature::FreeStream;
            Ok(Working {
                correlation: self.correlation.clone(),
                property_temperature: temperature,
                properties: *properties,
                length,
                reynolds: groups.reynolds,
                grashof,
                rayleigh: groups.rayleigh,
                prandtl,
                viscosity_ratio: corrected.then_some(groups.viscosity_ratio),
                prandtl_ratio: corrected.then_some(groups.prandtl_ratio),
                richardson: (groups.reynolds.is_some() && richardson.is_finite()).then_some(richardson),
                nusselt,
                h,
                broken_limits,
            })
        })
    }

    /// Works out the groups and lends them to `finish`. Returning them instead costs copies that take as long as
    /// the correlation does.
    #[inline(always)]
    fn with_steps<T>(
        &self,
        geometry: &dyn Geometry,
        conditions: &Conditions,
        finish: impl FnOnce(Steps) -> Result<T>,
    ) -> Result<T> {
        let flow = self.situation.flow();
        let mut groups = Groups { situation: geometry.situation(flow), ..Groups::default() };
        let temperature = match self.property_temperature {
            PropertyTemperature::Film => conditions.film_temperature(),
            PropertyTemperature::FreeStream => conditions.fluid_temperature(),
        };
        let found = self.fluid.properties(temperature, conditions.pressure());
        let length = match &groups.situation {
            Some(situation) if situation.kind() == self.situation => self.correlation.length(situation),
            _ => return Err(self.mismatch(geometry)),
        };
        let properties = found.as_ref().map_err(Error::clone)?;
        let FluidProperties { kinematic_viscosity: nu, conductivity, expansion, .. } = *properties;
        let (prandtl, difference) = (Prandtl::new(properties.prandtl)?, conditions.difference());
        groups.prandtl = Some(prandtl);
        groups.rises = expansion.value * difference.value >= 0.0;
        groups.dimensions = Some(Dimensions {
            difference: difference.value,
            length: length.value,
            conductivity: conductivity.value,
            pressure: conditions.pressure().value,
        });
        if self.property_temperature == PropertyTemperature::FreeStream {
            let surface = self.fluid.properties(conditions.surface_temperature(), conditions.pressure())?;
            groups.viscosity_ratio = positive("μ/μs", properties.viscosity.value / surface.viscosity.value)?;
            groups.prandtl_ratio = positive("Pr/Prs", properties.prandtl / surface.prandtl)?;
        }
        let (mut grashof, mut straddles_densest) = (None, false);
        if flow == Flow::Forced {
            groups.reynolds = Some(Reynolds::of(conditions.velocity(), length, nu)?);
        } else {
            grashof = Some(Grashof::of(expansion, difference, length, nu)?);
            groups.rayleigh = grashof.map(|grashof| grashof * prandtl);
            straddles_densest = expansion.value < WEAK_EXPANSION && self.straddles_densest(conditions);
        }
        finish(Steps {
            temperature,
            properties,
            length,
            grashof,
            prandtl,
            groups: &groups,
            straddles_densest,
        })
    }

    /// Nu and h.
    #[inline(always)]
    fn conclude(&self, steps: &Steps) -> Result<(Nusselt, HeatTransferCoefficient)> {
        // The division does not wait for the correlation.
        let per_nusselt = Nusselt(self.scale).h(steps.length, steps.properties.conductivity)?;
        let nusselt = self.correlation.nusselt(steps.groups)?;
        Ok((nusselt, per_nusselt * nusselt.0))
    }

    #[cold]
    fn mismatch(&self, geometry: &dyn Geometry) -> Error {
        let offered = [Flow::Free, Flow::Forced].into_iter().filter_map(|flow| geometry.situation(flow));
        mismatch(self.correlation.id(), self.situation, offered.map(|situation| situation.kind()))
    }

    #[inline]
    fn changes_phase(&self, conditions: &Conditions) -> bool {
        self.fluid.changes_phase(conditions.surface_temperature(), conditions.pressure())
    }

    /// Whether β has one sign at the surface and the other far from it.
    #[cold]
    fn straddles_densest(&self, conditions: &Conditions) -> bool {
        let range = self.fluid.range();
        let [surface, far] = [conditions.surface_temperature(), conditions.fluid_temperature()].map(|end| {
            let known = kelvin(end.value.max(range.start().value).min(range.end().value));
            self.fluid.properties(known, conditions.pressure()).map_or(0.0, |p| p.expansion.value)
        });
        surface * far < 0.0
    }

    /// The same law with other values for the scale and the fluid's parameters.
    pub(crate) fn varied(&self, values: &[f64]) -> Result<Self> {
        let (scale, fluid) = scaled::varied(&self.fluid, values)?;
        Ok(Self { scale, fluid, ..self.clone() })
    }
}

#[cold]
pub(crate) fn not_a_mean(id: &str) -> Error {
    Error::NotApplicable(format!(
        "`{id}` gives h at one point, but a heat balance needs the mean over the surface; \
         use a correlation for the mean, such as plate-parallel-flow"
    ))
}

impl Convection for CorrelationLaw {
    fn basis(&self) -> heatlab_core::LawBasis {
        heatlab_core::LawBasis::Correlation(self.correlation.situation().flow())
    }

    fn coefficient(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
        self.with_steps(geometry, conditions, |steps| {
            if self.local {
                return Err(not_a_mean(self.correlation.id()));
            }
            let in_range = self.limits.iter().all(|limit| limit.check(steps.groups).is_none());
            let mut coefficient = Coefficient::new(self.conclude(&steps)?.1);
            coefficient.in_range = in_range && !steps.straddles_densest && !self.changes_phase(conditions);
            coefficient.scatter = self.scatter;
            Ok(coefficient)
        })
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
