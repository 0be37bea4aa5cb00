//! `out-of-range` and `mixed-convection`: where the convection law does not describe the flow.

use heatlab_core::units::kelvin;
use heatlab_core::{Conditions, Finding, FindingCode, Flow, Geometry, LawBasis, SurfaceRun, SurfaceState};
use heatlab_correlations::Survey;

use super::evidence::{Evidence, range};
use crate::words::{figure, in_degrees};

/// One surface, and the states in which its h matters.
struct Exposed<'a> {
    evidence: &'a Evidence<'a>,
    run: &'a SurfaceRun,
    states: Vec<SurfaceState>,
}

pub(super) fn findings(evidence: &Evidence, run: &SurfaceRun) -> Vec<Finding> {
    let exposed = Exposed { evidence, run, states: evidence.telling_states(run) };
    let out_of_range = exposed
        .phase_change()
        .or_else(|| exposed.wrong_kind_of_flow())
        .or_else(|| exposed.ruled_by_buoyancy())
        .or_else(|| exposed.beyond_stated_range());
    let out_of_range = out_of_range.map(|message| Finding::new(FindingCode::OutOfRange, message));
    out_of_range.into_iter().chain(exposed.mixed_convection()).collect()
}

impl Exposed<'_> {
    fn geometry(&self) -> &dyn Geometry {
        &**self.run.surface.geometry()
    }

    fn basis(&self) -> LawBasis {
        self.run.surface.convection().basis()
    }

    /// Gr/Re² and whether it is in the mixed range, where the fluid moves.
    fn richardson(&self, conditions: &Conditions) -> Option<(f64, bool)> {
        if conditions.velocity().value == 0.0 {
            return None;
        }
        let survey = Survey::new(self.geometry(), self.evidence.diagnosis.fluid.clone(), conditions).ok()?;
        Some((survey.richardson()?, survey.is_mixed()))
    }

    /// Under any law, since a constant h describes boiling no better than a correlation does.
    fn phase_change(&self) -> Option<String> {
        let fluid = &self.evidence.diagnosis.fluid;
        // Where the readings are of this surface, a temperature that only the fitted curve reaches is no evidence.
        let is_measured = self.run.lumped_depth.is_some() && self.run.name.is_none();
        let (least, greatest) = self.evidence.reading_range();
        for state in &self.states {
            let mut surface = state.conditions.surface_temperature().value;
            if is_measured {
                surface = surface.max(least).min(greatest);
            }
            if fluid.changes_phase(kelvin(surface), state.conditions.pressure()) {
                let change =
                    if surface > state.conditions.fluid_temperature().value { "boils" } else { "freezes" };
                return Some(format!(
                    "With the surface at {}, {} {change} on it, which no convection law here describes. Leave those \
                     readings out.",
                    in_degrees(surface),
                    fluid.name()
                ));
            }
        }
        None
    }

    /// A correlation for one kind of flow, where the other kind carries the heat.
    fn wrong_kind_of_flow(&self) -> Option<String> {
        let LawBasis::Correlation(flow) = self.basis() else { return None };
        let is_forced = flow == Flow::Forced;
        let problem = self.states.iter().find_map(|state| {
            let speed = state.conditions.velocity().value;
            if is_forced && speed == 0.0 {
                return Some("the fluid is still".to_owned());
            }
            let (ratio, is_mixed) = self.richardson(&state.conditions)?;
            let is_buoyant = ratio > 1.0;
            if is_mixed || is_buoyant != is_forced {
                return None;
            }
            let carrier = if is_buoyant { "above 10, buoyancy" } else { "below 0.1, the flow" };
            Some(format!(
                "Gr/Re² is {} at {}, and {carrier} carries the heat",
                figure(ratio, ""),
                figure(speed, "m/s")
            ))
        })?;
        let (kind, remedy) = if !is_forced {
            ("free", "Use a forced-flow correlation, or the recommended law")
        } else if self.geometry().situation(Flow::Free).is_some() {
            ("forced", "Use a free-convection correlation, or the recommended law")
        } else {
            (
                "forced",
                "This shape has no free-convection correlation, so raise the speed or fit a constant h",
            )
        };
        Some(format!(
            "The correlation is for {kind} convection, but {problem}. Its h does not describe that. {remedy}."
        ))
    }

    /// Buoyancy rules, and the law had no free correlation to turn to.
    fn ruled_by_buoyancy(&self) -> Option<String> {
        if self.geometry().situation(Flow::Free).is_some() {
            return None;
        }
        let outside = self.states.iter().filter(|state| !state.coefficient.in_range);
        let mut ratios = outside.filter_map(|state| self.richardson(&state.conditions));
        let (ratio, _) = ratios.find(|&(ratio, is_mixed)| ratio > 1.0 && !is_mixed)?;
        Some(format!(
            "Gr/Re² is {}, and above 10 buoyancy carries the heat, but this shape has no free-convection correlation. \
             Raise the speed, or fit a constant h or the power law.",
            figure(ratio, "")
        ))
    }

    fn beyond_stated_range(&self) -> Option<String> {
        let outside = self.states.iter().filter(|state| !state.coefficient.in_range);
        let temperatures: Vec<f64> =
            outside.map(|state| state.conditions.surface_temperature().value).collect();
        if temperatures.is_empty() {
            return None;
        }
        let (coldest, hottest) = range(&temperatures);
        let span = if in_degrees(coldest) == in_degrees(hottest) {
            format!("at {}", in_degrees(hottest))
        } else {
            format!("from {} to {}", in_degrees(coldest), in_degrees(hottest))
        };
        Some(format!(
            "The correlation was used outside its stated range with the surface {span}, so its h there is an \
             extrapolation. Check how far past its limit it is, or fit a constant h or the power law."
        ))
    }

    fn mixed_convection(&self) -> Option<Finding> {
        let advice = match self.basis() {
            LawBasis::Blend => return None,
            LawBasis::Recommended => {
                "The law in use blends the two, which is less sure than either alone. A higher speed would avoid that."
            }
            LawBasis::Correlation(_) => {
                "A correlation for either alone may be low. Use the mixed or the recommended law, which blend them, or \
                 raise the speed."
            }
            LawBasis::Other => "A correlation for either alone may be low, so compare with their blend.",
        };
        for SurfaceState { conditions, .. } in &self.states {
            if let Some((ratio, true)) = self.richardson(conditions) {
                let message = format!(
                    "Gr/Re² is {} at {} with the surface at {}; between 0.1 and 10, buoyancy and the forced flow both \
                     matter. {advice}",
                    figure(ratio, ""),
                    figure(conditions.velocity().value, "m/s"),
                    in_degrees(conditions.surface_temperature().value)
                );
                return Some(Finding::new(FindingCode::MixedConvection, message).with_value(ratio));
            }
        }
        None
    }
}
