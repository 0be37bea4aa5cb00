//! A measurement against a correlation, like with like: the factor on the correlation that fits the same readings.

use std::sync::Arc;

use heatlab_core::keys::SCALE;
use heatlab_core::units::STEFAN_BOLTZMANN;
use heatlab_core::{Conditions, Convection, Parameter, ParameterRole, SurfaceRun, SurfaceState, Uncertain};
use heatlab_estimate::{Fit, Fitted, LeastSquares};

use crate::diagnosis::LEAST_SCATTER;
use crate::{Analysis, refit};

/// The factor on a convection law that best fits a model's readings. It is 1 where they follow the law exactly.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Scale {
    /// The factor, with the model's other free parameters refitted.
    pub factor: Fitted,
    /// The scatter of measurements about the law, as a fraction, where its source states one.
    pub scatter: Option<f64>,
    /// Whether the factor's interval reaches to within that scatter of 1. Where none is stated, it is
    /// [`Scale::USUAL_SCATTER`].
    /// `None` where the factor is not determined.
    pub is_within_scatter: Option<bool>,
    /// Where the surface has no emissivity, so that the measured h includes radiation, how much of the factor a black
    /// body's radiation would be.
    pub radiation: Option<f64>,
}

impl Scale {
    /// The scatter that is taken for a law whose source states none, as a fraction.
    pub const USUAL_SCATTER: f64 = LEAST_SCATTER;
}

/// A black body's radiated flux over its difference from the fluid, in W/(m² K).
pub(crate) fn black_coefficient(conditions: &Conditions) -> f64 {
    let surface = conditions.surface_temperature().value;
    let fluid = conditions.fluid_temperature().value;
    STEFAN_BOLTZMANN.value * (surface + fluid) * (surface * surface + fluid * fluid)
}

/// The heat that a coefficient carries over a run's states, in arbitrary units.
fn heat(run: &SurfaceRun, coefficient: impl Fn(&SurfaceState) -> f64) -> f64 {
    run.states.iter().map(|state| coefficient(state) * state.conditions.difference().value.abs()).sum()
}

pub(crate) fn fit(analysis: &Analysis, law: Arc<dyn Convection>) -> Option<Scale> {
    let run = analysis.surfaces().first()?;
    let geometry = &**run.surface.geometry();
    let predicted = |state: &SurfaceState| law.coefficient(geometry, &state.conditions).ok();
    let predicted_heat =
        heat(run, |state| predicted(state).map_or(f64::NAN, |coefficient| coefficient.h.value));
    let first_guess = heat(run, |state| state.coefficient.h.value) / predicted_heat;
    if !first_guess.is_finite() {
        return None;
    }

    let model = analysis.model().with_law(law.clone())?;
    let stated_factor =
        model.parameters().iter().find(|parameter| parameter.role == ParameterRole::ConvectionFactor)?;
    let mut free = vec![refit::at_value(stated_factor, first_guess * stated_factor.value)];
    free.extend(others_to_refit(analysis, model.parameters()));
    let estimate = analysis.estimate();
    let inputs = refit::carried_inputs(&*model, &analysis.diagnosis.inputs_after(estimate), &free).ok()?;
    let problem = refit::problem(&*model, inputs, &free, estimate.weights()).ok()?;
    let fitted = LeastSquares::default().solve(&problem.profiling_the_first_only()).ok()?;
    let factor = as_factor(fitted.parameters().first()?, stated_factor.value)?;

    let scatter = run.states.iter().find_map(|state| predicted(state)?.scatter);
    let allowed = scatter.unwrap_or(LEAST_SCATTER);
    let mut is_within_scatter = None;
    if factor.is_determined() {
        is_within_scatter = Some(factor.interval[0] <= 1.0 + allowed && factor.interval[1] >= 1.0 - allowed);
    }
    let mut radiation = None;
    if run.surface.emissivity() == 0.0 {
        radiation = Some(heat(run, |state| black_coefficient(&state.conditions)) / predicted_heat);
    }
    Some(Scale { factor, scatter, is_within_scatter, radiation })
}

/// A law's fitted size, such as its h, as a multiple of the size that was stated.
fn as_factor(fitted: &Fitted, stated: f64) -> Option<Fitted> {
    if stated <= 0.0 {
        return None;
    }
    let parts = fitted.value.contributions().map(|(source, part)| (source.clone(), part / stated));
    let mut factor = fitted.clone();
    factor.name = SCALE.name().to_owned().into();
    factor.unit = "";
    factor.value = Uncertain::from_contributions(fitted.value.value() / stated, parts);
    factor.interval = fitted.interval.map(|end| end / stated);
    Some(factor)
}

/// The free parameters that are not the old law's. One that a joint fit shares keeps the value that all its cases gave it.
fn others_to_refit(analysis: &Analysis, available: &[Parameter]) -> Vec<Parameter> {
    let mut others = refit::free_parameters(analysis.estimate());
    others.retain(|parameter| {
        let is_of_law =
            matches!(parameter.role, ParameterRole::ConvectionFactor | ParameterRole::ConvectionShape);
        let is_shared = analysis.diagnosis.shared.iter().any(|name| *name == parameter.name);
        !is_of_law && !is_shared && available.iter().any(|known| known.name == parameter.name)
    });
    others
}
