//! `implausible`: an h far from anything that the fluid and the flow can give, and the slips that would explain it.

use std::sync::Arc;

use heatlab_air::Air;
use heatlab_core::numeric::root;
use heatlab_core::units::*;
use heatlab_core::{Conditions, Finding, FindingCode, Fluid, ParameterRole, SurfaceRun, SurfaceState};
use heatlab_correlations::Survey;
use heatlab_water::Water;

use super::evidence::Evidence;
use super::thresholds::{GROSS_FACTOR, IMPLAUSIBLE_FACTOR, STRONGEST_DRAUGHT, STRONGEST_STIRRING};
use crate::scale::black_coefficient;
use crate::words::{figure, rough};

/// This many states span a run well enough to judge a factor of two.
const STATES: usize = 6;
/// How many times longer the times really are under each slip, and its name.
const TIME_SLIPS: [(f64, &str); 4] = [
    (60.0, "times in minutes read as seconds"),
    (3600.0, "times in hours read as seconds"),
    (1.0 / 60.0, "times in seconds read as minutes"),
    (1e-3, "times in milliseconds read as seconds"),
];

/// The least and the greatest h that correlations give over a run, in W/(m² K).
#[derive(Debug, Clone, Copy)]
struct Explainable {
    least: f64,
    greatest: f64,
}

impl Explainable {
    fn admits(self, h: f64) -> bool {
        self.least / IMPLAUSIBLE_FACTOR <= h && h <= self.greatest * IMPLAUSIBLE_FACTOR
    }
}

/// One surface's measured loss, to hold against the textbook's. Every h is a mean over the run.
struct Measured<'a> {
    evidence: &'a Evidence<'a>,
    run: &'a SurfaceRun,
    conditions: Vec<Conditions>,
    h: f64,
    /// Whether `h` is the whole loss, of which radiation may be any part.
    includes_radiation: bool,
}

/// An h that nothing about the stated fluid explains.
pub(super) struct Implausible {
    pub(super) finding: Finding,
    /// Whether a slip of units would account for it.
    pub(super) fits_a_slip: bool,
    /// Whether it is too far off for a draught.
    pub(super) is_gross: bool,
}

pub(super) fn find(evidence: &Evidence) -> Option<Implausible> {
    let [run] = &evidence.surfaces[..] else { return None };
    let mut shares = shares_of_measured_h(evidence)?;
    let telling = evidence.telling_states(run);
    let states: Vec<SurfaceState> =
        telling.iter().copied().step_by(telling.len().div_ceil(STATES).max(1)).collect();
    let conditions: Vec<Conditions> = states.iter().map(|state| state.conditions).collect();
    let h = run_mean(&conditions, states.iter().map(|state| state.coefficient.h.value))?;

    let mut measured =
        Measured { evidence, run, conditions, h, includes_radiation: run.h_includes_radiation };
    if evidence.free_in_role(ParameterRole::Emissivity).is_some() {
        // A fitted emissivity trades against h, and only their sum is measured well.
        measured.h += measured.modelled_radiation(&measured.conditions);
        measured.includes_radiation = true;
        shares = [1.0, 1.0];
    }
    let h = measured.h;
    let textbook = measured.explainable(&evidence.diagnosis.fluid, &measured.conditions)?;
    let is_high = h * shares[0] > textbook.greatest * IMPLAUSIBLE_FACTOR;
    let is_low = h * shares[1] < textbook.least / IMPLAUSIBLE_FACTOR;
    if !is_high && !is_low {
        return None;
    }

    let limit = if is_high { textbook.greatest } else { textbook.least };
    let ratio = h / limit;
    let mut causes = measured.slips_of_units();
    let fits_a_slip = !causes.is_empty();
    causes.extend(measured.other_fluid(is_high));
    if is_high {
        causes.extend(measured.faster_flow());
    }
    let advice = if causes.is_empty() {
        "Check the fluid and its speed, the body's size and material, and every unit.".to_owned()
    } else {
        format!("That would fit {}. Check that, and the body's size and material.", causes.join(", or "))
    };
    let message = format!("{} {advice}", measured.against(limit));
    Some(Implausible {
        finding: Finding::new(FindingCode::Implausible, message).with_value(ratio),
        fits_a_slip,
        is_gross: ratio.max(1.0 / ratio) > GROSS_FACTOR,
    })
}

/// The ends of the measured h's interval, as shares of its value. `None` where h is stated and not measured.
fn shares_of_measured_h(evidence: &Evidence) -> Option<[f64; 2]> {
    let Some(estimate) = evidence.estimate else { return Some([1.0, 1.0]) };
    let factor = evidence.free_in_role(ParameterRole::ConvectionFactor)?;
    let fitted = estimate.parameters().iter().find(|fitted| fitted.name == factor.name)?;
    Some(fitted.interval.map(|end| end / fitted.value.value()))
}

/// The mean of one h for each state, weighted by ΔT as the heat that it carries is.
fn run_mean(conditions: &[Conditions], coefficients: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut heat = 0.0;
    let mut difference = 0.0;
    for (state, h) in conditions.iter().zip(coefficients) {
        heat += h * state.difference().value.abs();
        difference += state.difference().value.abs();
    }
    Some(heat / difference).filter(|mean| mean.is_finite())
}

impl Measured<'_> {
    /// What the correlations in range give in a fluid, with a black body's radiation if the measured h may hold that.
    fn explainable(&self, fluid: &Arc<dyn Fluid>, conditions: &[Conditions]) -> Option<Explainable> {
        let mut least = Vec::new();
        let mut greatest = Vec::new();
        for state in conditions {
            let survey = Survey::new(&**self.run.surface.geometry(), fluid.clone(), state).ok()?;
            let recommended = survey.coefficient().h.value;
            let in_range = survey.workings().iter().filter(|working| working.in_range());
            let highest = in_range.map(|working| working.h.value).fold(recommended, f64::max);
            let radiation = if self.includes_radiation { black_coefficient(state) } else { 0.0 };
            least.push(recommended);
            greatest.push(highest + radiation);
        }
        Some(Explainable { least: run_mean(conditions, least)?, greatest: run_mean(conditions, greatest)? })
    }

    /// The radiation that the model counts apart from h, as a coefficient.
    fn modelled_radiation(&self, conditions: &[Conditions]) -> f64 {
        if self.includes_radiation {
            return 0.0;
        }
        let strength = self.run.surface.emissivity() * self.run.surface.view_factor();
        strength * run_mean(conditions, conditions.iter().map(black_coefficient)).unwrap_or(0.0)
    }

    /// Whether a whole loss, convection and radiation together, is believable under these conditions.
    fn admits_total(&self, total: f64, conditions: &[Conditions]) -> bool {
        let radiation = self.modelled_radiation(conditions);
        self.explainable(&self.evidence.diagnosis.fluid, conditions).is_some_and(|textbook| {
            Explainable { least: textbook.least + radiation, greatest: textbook.greatest + radiation }
                .admits(total)
        })
    }

    /// A sentence that sets the measured h beside the nearest that the textbook gives.
    fn against(&self, limit: f64) -> String {
        let ratio = self.h / limit;
        let h = figure(self.h, "W/(m² K)");
        let size = if ratio > 1.0 {
            format!("about {h}, {} times the most", rough(ratio, ""))
        } else if ratio >= 0.01 {
            format!("about {h}, only {:.0} % of the least", 100.0 * ratio)
        } else {
            "under a hundredth of the least".to_owned()
        };
        let subject = if self.includes_radiation { "h, with radiation," } else { "h" };
        let fluid = self.evidence.diagnosis.fluid.name();
        let flow = if self.evidence.is_still() { "at rest" } else { "at this speed" };
        let radiation = if self.includes_radiation && ratio > 1.0 { " for a black body" } else { "" };
        format!(
            "{subject} is {size} that {fluid} {flow} can explain: {}{radiation}.",
            rough(limit, "W/(m² K)")
        )
    }

    fn slips_of_units(&self) -> Vec<String> {
        let total = self.h + self.modelled_radiation(&self.conditions);
        let mut causes = Vec::new();
        if self.evidence.model.times().is_some() {
            for (factor, slip) in TIME_SLIPS {
                if self.admits_total(total / factor, &self.conditions) {
                    causes.push(slip.to_owned());
                }
            }
        }
        if self.fits_other_scale(total, 1.8, |celsius| (celsius - 32.0) / 1.8) {
            causes.push("temperatures in °F read as °C".to_owned());
        }
        if self.fits_other_scale(total, 1.0, |celsius| celsius - 273.15) {
            causes.push("temperatures in kelvin read as °C".to_owned());
        }
        causes
    }

    /// Whether the loss is believable if the body's readings were on a scale with `per_kelvin` degrees to a kelvin.
    fn fits_other_scale(&self, total: f64, per_kelvin: f64, to_celsius: impl Fn(f64) -> f64) -> bool {
        let mut corrected = Vec::new();
        let mut read_difference = 0.0;
        let mut true_difference = 0.0;
        for state in &self.conditions {
            let surface = celsius(to_celsius(in_celsius(state.surface_temperature())));
            let Some(other) = moved(state, surface, state.velocity()) else { return false };
            read_difference += state.difference().value;
            true_difference += other.difference().value;
            corrected.push(other);
        }
        // A heater's power is as it was read. A rate of cooling shrinks with the degrees.
        let heat_share = if self.evidence.model.times().is_some() { 1.0 / per_kelvin } else { 1.0 };
        self.admits_total(total * heat_share * read_difference / true_difference, &corrected)
    }

    fn is_liquid(&self) -> bool {
        let state = &self.conditions[0];
        let properties =
            self.evidence.diagnosis.fluid.properties(state.fluid_temperature(), state.pressure());
        properties
            .is_ok_and(|properties| properties.density.value > heatlab_core::FluidProperties::DENSEST_GAS)
    }

    fn at_speed(&self, speed: f64) -> Option<Vec<Conditions>> {
        let at_speed =
            |state: &Conditions| moved(state, state.surface_temperature(), meters_per_second(speed));
        self.conditions.iter().map(at_speed).collect()
    }

    fn other_fluid(&self, is_high: bool) -> Option<String> {
        let (fluid, fastest, cause): (Arc<dyn Fluid>, _, _) = match (is_high, self.is_liquid()) {
            (true, false) => (Arc::new(Water), STRONGEST_STIRRING, "a body in water"),
            (false, true) => (Arc::new(Air), STRONGEST_DRAUGHT, "a body in air"),
            _ => return None,
        };
        let stated = self.explainable(&fluid, &self.conditions)?;
        let moving = self.at_speed(fastest).and_then(|conditions| self.explainable(&fluid, &conditions));
        let greatest = moving.map_or(stated.greatest, |moving| moving.greatest.max(stated.greatest));
        if (Explainable { least: stated.least, greatest }).admits(self.h) {
            Some(cause.to_owned())
        } else {
            None
        }
    }

    /// The speed at which the textbook would give the measured h, if that is one that could go unmentioned.
    fn faster_flow(&self) -> Option<String> {
        let is_liquid = self.is_liquid();
        let stated = self.conditions[0].velocity().value;
        let fastest = stated + if is_liquid { STRONGEST_STIRRING } else { STRONGEST_DRAUGHT };
        let excess = |speed: f64| {
            let conditions = self.at_speed(speed);
            let textbook = conditions.and_then(|all| self.explainable(&self.evidence.diagnosis.fluid, &all));
            Ok(textbook.map_or(f64::NAN, |textbook| textbook.greatest - self.h))
        };
        let speed = root(excess, stated, fastest, 1e-3 * fastest).ok()?;
        let flow = if is_liquid || stated > 0.0 { "a flow" } else { "a draught" };
        Some(format!("{flow} of about {}", rough(speed, "m/s")))
    }
}

/// The same fluid, past a surface at another temperature or at another speed.
fn moved(state: &Conditions, surface: Temperature, speed: Velocity) -> Option<Conditions> {
    let still = Conditions::new(surface, state.fluid_temperature()).ok()?;
    still.with_velocity(speed).ok()?.with_pressure(state.pressure()).ok()
}
