//! The steps from a shape and its conditions to h, by one correlation in one fluid.

use std::sync::Arc;

use heatlab_core::numeric::positive;
use heatlab_core::units::*;
use heatlab_core::{
    Coefficient, Conditions, Error, Flow, Fluid, FluidProperties, Geometry, Result, SituationKind,
};

use crate::catalogue::mismatch;
use crate::groups::Dimensions;
use crate::numbers::GRAVITY;
use crate::{
    BrokenLimit, Correlation, Grashof, Groups, Limit, Nusselt, Prandtl, PropertyTemperature, Reynolds,
    Working,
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

/// A correlation, its record and a fluid. All are borrowed, so a solver can make one at every step.
#[derive(Clone, Copy)]
pub(crate) struct Applied<'a> {
    pub(crate) correlation: &'a dyn Correlation,
    pub(crate) fluid: &'a dyn Fluid,
    pub(crate) scale: f64,
    pub(crate) situation: SituationKind,
    pub(crate) property_temperature: PropertyTemperature,
    pub(crate) limits: &'a [Limit],
    pub(crate) scatter: Option<f64>,
    pub(crate) local: bool,
}

/// What [`Working`] and [`Coefficient`] are both made from.
pub(crate) struct Steps<'a> {
    temperature: Temperature,
    properties: &'a FluidProperties,
    length: Length,
    grashof: Option<Grashof>,
    prandtl: Prandtl,
    pub(crate) groups: &'a Groups,
    straddles_densest: bool,
}

/// Gr/Re². It is not finite in still fluid.
pub(crate) fn richardson(steps: &Steps, conditions: &Conditions) -> f64 {
    let buoyancy = (steps.properties.expansion.value * conditions.difference().value).abs();
    GRAVITY * buoyancy * steps.length.value / conditions.velocity().value.powi(2)
}

impl Applied<'_> {
    #[inline]
    pub(crate) fn coefficient(
        &self,
        geometry: &dyn Geometry,
        conditions: &Conditions,
    ) -> Result<Coefficient> {
        self.with_steps(geometry, conditions, |steps| self.coefficient_from(&steps, conditions))
    }

    #[inline(always)]
    pub(crate) fn coefficient_from(&self, steps: &Steps, conditions: &Conditions) -> Result<Coefficient> {
        if self.local {
            return Err(not_a_mean(self.correlation.id()));
        }
        let in_range = self.limits.iter().all(|limit| limit.check(steps.groups).is_none());
        let mut coefficient = Coefficient::new(self.conclude(steps)?.1);
        coefficient.in_range = in_range && !steps.straddles_densest && !self.changes_phase(conditions);
        coefficient.scatter = self.scatter;
        Ok(coefficient)
    }

    /// h, with every step to it. `correlation` is this one, for the working to keep.
    pub(crate) fn working(
        &self,
        correlation: Arc<dyn Correlation>,
        geometry: &dyn Geometry,
        conditions: &Conditions,
    ) -> Result<Working> {
        self.with_steps(geometry, conditions, |steps| {
            let groups = steps.groups;
            let (nusselt, h) = self.conclude(&steps)?;
            let mut broken_limits: Vec<_> =
                self.limits.iter().filter_map(|limit| limit.check(groups)).collect();
            if steps.straddles_densest {
                broken_limits.push(BrokenLimit { limit: ONE_WAY_BUOYANCY, value: 1.0 });
            }
            if self.changes_phase(conditions) {
                broken_limits.push(BrokenLimit { limit: ONE_PHASE, value: 2.0 });
            }
            let richardson = richardson(&steps, conditions);
            let is_corrected = self.property_temperature == PropertyTemperature::FreeStream;
            Ok(Working {
                correlation,
                property_temperature: steps.temperature,
                properties: *steps.properties,
                length: steps.length,
                reynolds: groups.reynolds,
                grashof: steps.grashof,
                rayleigh: groups.rayleigh,
                prandtl: steps.prandtl,
                viscosity_ratio: is_corrected.then_some(groups.viscosity_ratio),
                prandtl_ratio: is_corrected.then_some(groups.prandtl_ratio),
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
    pub(crate) fn with_steps<T>(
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
        let prandtl = Prandtl::new(properties.prandtl)?;
        let difference = conditions.difference();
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
        let mut grashof = None;
        let mut straddles_densest = false;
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
}

#[cold]
pub(crate) fn not_a_mean(id: &str) -> Error {
    Error::NotApplicable(format!(
        "`{id}` gives h at one point, but a heat balance needs the mean over the surface; \
         use a correlation for the mean, such as plate-parallel-flow"
    ))
}
