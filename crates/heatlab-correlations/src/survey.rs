//! Every correlation that applies to a body, side by side.

use std::fmt;
use std::sync::Arc;

use heatlab_core::{Coefficient, Conditions, Flow, Fluid, Geometry, Result};

use crate::mixed::{USUAL_EXPONENT, blend};
use crate::recommended::{LEAST_MIXED, Recommendation};
use crate::{Catalogue, CatalogueEntry, MixedWorking, Working};

/// What every correlation that applies predicts for a body, and which to take.
///
/// In still fluid those are the free correlations. In a flow they are the forced ones, joined by the free ones
/// where buoyancy [matters](Survey::mixed). It prints the h to take, and then a line for each correlation.
///
/// ```
/// use heatlab_air::Air;
/// use heatlab_core::{Conditions, Cylinder, units::*};
/// use heatlab_correlations::Survey;
///
/// let pipe = Cylinder::horizontal(millimeters(100.0), meters(1.0))?;
/// let breeze = Conditions::new(celsius(110.0), celsius(10.0))?.with_velocity(meters_per_second(8.0))?;
/// let survey = Survey::new(&pipe, Air, &breeze)?;
/// assert_eq!(survey.recommended().correlation.id(), "cylinder-crossflow-churchill-bernstein");
/// assert!((survey.coefficient().h.value - 35.2).abs() < 0.5 && !survey.is_mixed());
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Survey {
    /// Never empty.
    workings: Vec<Working>,
    recommended: usize,
    richardson: Option<f64>,
    mixed: Option<MixedWorking>,
    #[cfg_attr(feature = "serde", serde(skip))]
    coefficient: Coefficient,
}

impl Survey {
    /// Works every correlation of the [`Catalogue`] that applies.
    ///
    /// # Errors
    /// [`Error::NotApplicable`](heatlab_core::Error::NotApplicable) if none does; another error if the fluid's
    /// properties are not known under the conditions.
    pub fn new(geometry: &dyn Geometry, fluid: impl Fluid, conditions: &Conditions) -> Result<Self> {
        let recommendation = Recommendation::new(geometry, &fluid, conditions)?;
        let work =
            |entry: &CatalogueEntry| entry.applied(&fluid).working(Arc::new(*entry), geometry, conditions);
        // One that needs properties at the surface is left out where the fluid has none there.
        let work_all = |flow| -> Vec<Working> {
            Catalogue::for_shape(geometry, flow).iter().filter_map(|entry| work(entry).ok()).collect()
        };
        let main = work(recommendation.main.entry)?;
        let richardson = main.richardson;
        let mut workings = work_all(main.correlation.situation().flow());
        let mut mixed = None;
        // A speed so small that Gr/Re² overflows leaves it unstated, and buoyancy in charge.
        let buoyancy_matters =
            recommendation.is_blended() || richardson.is_none_or(|ratio| ratio >= LEAST_MIXED);
        if let Some(free) = recommendation.buoyant
            && buoyancy_matters
        {
            let free_law = free.entry.applied(&fluid);
            let forced_law = recommendation.main.entry.applied(&fluid);
            let Coefficient { h, in_range, .. } =
                blend(free_law, forced_law, USUAL_EXPONENT, geometry, conditions)?;
            mixed = Some(MixedWorking { free: work(free.entry)?, forced: main, h, in_range });
            workings.extend(work_all(Flow::Free));
        }
        let recommended =
            workings.iter().position(|working| working.correlation.id() == recommendation.id()).unwrap_or(0);
        Ok(Self { workings, recommended, richardson, mixed, coefficient: recommendation.coefficient })
    }

    /// The h to take, which is that of [`RecommendedLaw`](crate::RecommendedLaw).
    ///
    /// It is the [recommended](Self::recommended) correlation's, or the [blend](Self::mixed) where there is one, except
    /// that it passes gradually from one correlation or blend to the next. The scatter is the recommended
    /// correlation's. It is out of range where Gr/Re² is above 10 and the shape has no free correlation.
    pub fn coefficient(&self) -> Coefficient {
        self.coefficient
    }

    /// Each correlation's steps and h, in range or not.
    pub fn workings(&self) -> &[Working] {
        &self.workings
    }

    /// The situation's first correlation in the catalogue's order, or the one that succeeds it outside its range. Where
    /// buoyancy and a flow both act, it is that of the one with the greater h, and [`Survey::mixed`] is better still.
    pub fn recommended(&self) -> &Working {
        &self.workings[self.recommended]
    }

    /// (Greatest h − least h)/greatest h, among the correlations for the recommended one's situation. Those out
    /// of range count only if it is too.
    pub fn spread(&self) -> f64 {
        let best = self.recommended();
        let rivals = self.workings.iter().filter(|working| {
            working.correlation.situation() == best.correlation.situation()
                && (working.in_range() || !best.in_range())
        });
        let (least, greatest) = rivals.fold((f64::INFINITY, 0.0), |(low, high): (f64, f64), working| {
            (low.min(working.h.value), high.max(working.h.value))
        });
        if greatest > 0.0 { 1.0 - least / greatest } else { 0.0 }
    }

    /// Gr/Re², both on the forced correlation's length; `None` in still fluid.
    pub fn richardson(&self) -> Option<f64> {
        self.richardson
    }

    /// Whether neither buoyancy nor the flow can be neglected: Gr/Re² is from 0.1 to 10.
    pub fn is_mixed(&self) -> bool {
        self.richardson.is_some_and(|value| (LEAST_MIXED..=1.0 / LEAST_MIXED).contains(&value))
    }

    /// The [blend](crate::MixedLaw) of the recommended free and forced correlations, where the shape has both, and
    /// Gr/Re² is 0.1 or more or buoyancy moves h by over 1 %.
    pub fn mixed(&self) -> Option<&MixedWorking> {
        self.mixed.as_ref()
    }
}

impl fmt::Display for Survey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "h = {}, from ", self.coefficient())?;
        match self.mixed() {
            Some(MixedWorking { free, forced, .. }) => {
                write!(f, "{} blended with {}", free.correlation.id(), forced.correlation.id())?;
            }
            None => f.write_str(self.recommended().correlation.id())?,
        }
        self.workings.iter().try_for_each(|working| write!(f, "\n  {working}"))
    }
}
