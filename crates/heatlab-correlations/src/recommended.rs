//! The textbook's answer, as a convection law.

use std::sync::Arc;

use heatlab_core::numeric::non_negative;
use heatlab_core::units::*;
use heatlab_core::{
    Coefficient, Conditions, Convection, Error, Flow, Fluid, Geometry, LawBasis, Parameter, Result,
};

use crate::applied::richardson;
use crate::catalogue::Choice;
use crate::mixed::NEGLIGIBLE_SHARE;
use crate::{CatalogueEntry, Correlation, scaled};

/// Below this Gr/Re² buoyancy can usually be neglected, and above its inverse the forced flow can.
pub(crate) const LEAST_MIXED: f64 = 0.1;

/// Buoyancy is left out where it would add less than this share of what the flow adds to h³, which is 1 % of h. It
/// counts in full from twice this share.
const LEAST_BUOYANCY: f64 = 0.03;

/// The recommended h for one kind of flow.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Part {
    /// Of the correlations that h is made from, the first that is in range, or else the one with the greatest share.
    pub(crate) entry: &'static CatalogueEntry,
    /// h, with that correlation's range and scatter.
    pub(crate) coefficient: Coefficient,
}

impl Part {
    /// `None` if the shape has no correlation for this kind of flow.
    fn of(
        geometry: &dyn Geometry,
        flow: Flow,
        fluid: &dyn Fluid,
        conditions: &Conditions,
    ) -> Result<Option<Self>> {
        let Some(choice) = geometry.situation(flow).and_then(|situation| Choice::of(situation.kind())) else {
            return Ok(None);
        };
        let alone = |entry: &'static CatalogueEntry| {
            Ok(Self { entry, coefficient: entry.applied(fluid).coefficient(geometry, conditions)? })
        };
        let first = choice.first.applied(fluid);
        let found = first.with_steps(geometry, conditions, |steps| {
            let mut part =
                Self { entry: &choice.first, coefficient: first.coefficient_from(&steps, conditions)? };
            for (entry, share) in &choice.successors {
                let share = share(steps.groups).unwrap_or(0.0);
                if share > 0.0 {
                    part = part.passing_to(alone(entry)?, share);
                }
            }
            Ok(part)
        });
        match (found, choice.successors.first()) {
            // The first choice may need properties at a surface that is outside the fluid's range.
            (Err(error), Some((entry, _))) => alone(entry).map(Some).map_err(|_: Error| error),
            (found, _) => found.map(Some),
        }
    }

    fn passing_to(self, next: Self, share: f64) -> Self {
        let is_kept =
            share < 1.0 && (self.coefficient.in_range || (!next.coefficient.in_range && share < 0.5));
        let mut part = if is_kept { self } else { next };
        part.coefficient.h = (1.0 - share) * self.coefficient.h + share * next.coefficient.h;
        part
    }
}

/// The recommended h for a body, and what it is made from.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Recommendation {
    /// The part for the ambient's kind of flow.
    pub(crate) main: Part,
    /// In a flow, the part for still fluid, if the shape has one.
    pub(crate) buoyant: Option<Part>,
    pub(crate) coefficient: Coefficient,
}

impl Recommendation {
    pub(crate) fn new(geometry: &dyn Geometry, fluid: &dyn Fluid, conditions: &Conditions) -> Result<Self> {
        let flow = if conditions.velocity().value > 0.0 { Flow::Forced } else { Flow::Free };
        let main = Part::of(geometry, flow, fluid, conditions)?.ok_or_else(|| no_correlation(flow))?;
        let mut coefficient = main.coefficient;
        if flow == Flow::Free {
            return Ok(Self { main, buoyant: None, coefficient });
        }
        let buoyant = Part::of(geometry, Flow::Free, fluid, conditions)?;
        if let Some(free) = buoyant {
            let at_rest = conditions.with_velocity(meters_per_second(0.0))?;
            let rest =
                Part::of(geometry, flow, fluid, &at_rest)?.map_or(0.0, |part| part.coefficient.h.value);
            coefficient = blend(free.coefficient, main.coefficient, rest);
        } else {
            let forced = main.entry.applied(fluid);
            let ratio =
                forced.with_steps(geometry, conditions, |steps| Ok(richardson(&steps, conditions)))?;
            coefficient.in_range &= ratio <= 1.0 / LEAST_MIXED;
        }
        Ok(Self { main, buoyant, coefficient })
    }

    /// Whether buoyancy changes the h of a flow.
    pub(crate) fn is_blended(&self) -> bool {
        self.coefficient.h != self.main.coefficient.h
    }

    /// The id of the correlation of the part with the greater h.
    pub(crate) fn id(&self) -> &'static str {
        match self.buoyant {
            Some(free) if free.coefficient.h > self.main.coefficient.h => free.entry.id(),
            _ => self.main.entry.id(),
        }
    }
}

#[cold]
fn no_correlation(flow: Flow) -> Error {
    let place = if flow == Flow::Forced { "a forced flow" } else { "still fluid" };
    Error::NotApplicable(format!(
        "no correlation applies to this shape in {place}; use a constant h or a power law"
    ))
}

/// The rule of [`MixedLaw`](crate::MixedLaw), with buoyancy's part faded out where it is negligible. The fade takes
/// away less than the flow adds, so h never falls as the flow's part grows.
fn blend(free: Coefficient, forced: Coefficient, rest: f64) -> Coefficient {
    let of_flow = (forced.h.value.powi(3) - rest.powi(3)).max(0.0);
    let of_buoyancy = free.h.value.powi(3) - rest.powi(3);
    let counted = of_buoyancy.abs().min(2.0 * (of_buoyancy.abs() - LEAST_BUOYANCY * of_flow));
    if counted < 0.0 {
        return forced;
    }
    let total = (rest.powi(3) + of_flow + counted.copysign(of_buoyancy)).max(0.0);
    let holds = |law: Coefficient, part: f64| law.in_range || part < NEGLIGIBLE_SHARE * total;
    let mut blended = if free.h > forced.h { free } else { forced };
    blended.h = watts_per_m2_k(total.cbrt());
    blended.in_range = holds(free, free.h.value.powi(3)) && holds(forced, of_flow);
    blended
}

/// The h of [`Survey::coefficient`](crate::Survey::coefficient), without the survey's cost. Its parameters are
/// [`SCALE`](heatlab_core::keys::SCALE) and the fluid's.
///
/// h is continuous in the temperatures, the speed and the dimensions, and never falls as the speed rises.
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
    fn coefficient(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
        let mut coefficient = Recommendation::new(geometry, &*self.fluid, conditions)?.coefficient;
        coefficient.h *= self.scale;
        Ok(coefficient)
    }

    fn basis(&self) -> LawBasis {
        LawBasis::Recommended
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
