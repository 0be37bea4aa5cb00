//! Fitting the same readings again, with another model or other free parameters.

use heatlab_core::{Inputs, Model, Parameter, Result, Uncertain};
use heatlab_estimate::{Estimate, Fit, LeastSquares, Problem};

/// The free parameters of an estimate, each at its fitted value.
pub(crate) fn free_parameters(estimate: &Estimate) -> Vec<Parameter> {
    let mut free = Vec::new();
    for fitted in estimate.parameters() {
        if let Some((parameter, value)) = find(estimate.inputs(), &fitted.name) {
            free.push(at_value(parameter, value.value()));
        }
    }
    free
}

/// A copy of a parameter with another value.
pub(crate) fn at_value(parameter: &Parameter, value: f64) -> Parameter {
    let mut copy = parameter.clone();
    copy.value = value;
    copy
}

/// The parameter of this name and its value, if there is one.
pub(crate) fn find<'a>(inputs: &'a Inputs, name: &str) -> Option<(&'a Parameter, &'a Uncertain<f64>)> {
    inputs.iter().find(|(parameter, _)| parameter.name == name)
}

/// Inputs for `model`. The `free` parameters are at their own values. Each other takes its value and its uncertainty
/// from the first of `known` that has its name, or else from the model.
pub(crate) fn carried_inputs(model: &dyn Model, known: &[&Inputs], free: &[Parameter]) -> Result<Inputs> {
    let mut values = Vec::new();
    for parameter in model.parameters() {
        let start = free.iter().find(|other| other.name == parameter.name);
        let carried = known.iter().find_map(|inputs| find(inputs, &parameter.name));
        values.push(match (start, carried) {
            (Some(start), _) => Uncertain::exact(start.value),
            (None, Some((_, value))) => as_stated(parameter, value),
            (None, None) => Uncertain::exact(parameter.value),
        });
    }
    Inputs::from_values(model.parameters(), values)
}

/// A fixed value without the errors that a fit works out for itself, since the next fit will add them again.
fn as_stated(parameter: &Parameter, value: &Uncertain<f64>) -> Uncertain<f64> {
    if parameter.from_reading {
        return Uncertain::exact(value.value());
    }
    if parameter.noise == 0.0 {
        return value.clone();
    }
    let stated = value.contributions().filter(|(source, _)| source.name() == parameter.name);
    Uncertain::from_contributions(value.value(), stated.map(|(source, part)| (source.clone(), part)))
}

/// The same values with no uncertainties.
pub(crate) fn exact(model: &dyn Model, inputs: &Inputs) -> Result<Inputs> {
    Inputs::from_values(model.parameters(), inputs.values().into_iter().map(Uncertain::exact).collect())
}

/// The problem of fitting `free` within their own limits, from their values in `inputs`.
pub(crate) fn problem<'a>(
    model: &'a dyn Model,
    inputs: Inputs,
    free: &[Parameter],
    weights: Option<&'a [f64]>,
) -> Result<Problem<'a>> {
    let mut positions = Vec::new();
    for parameter in free {
        positions.push(Parameter::position(model.parameters(), &parameter.name)?);
    }
    let mut problem = Problem::at_values(model, positions, inputs.values())?
        .with_inputs_keeping_start(inputs)?
        .without_other_starts();
    for (parameter, bounds) in free.iter().zip(problem.bounds().collect::<Vec<_>>()) {
        if bounds != [parameter.lower, parameter.upper] {
            problem = problem.with_bounds_si(&parameter.name, parameter.lower, parameter.upper)?;
        }
    }
    match weights {
        Some(weights) => problem.with_weights(weights),
        None => Ok(problem),
    }
}

/// Fits `free` by least squares from the model's own guesses, holding every other input exact.
pub(crate) fn refit_exactly(model: &dyn Model, inputs: &Inputs, free: &[&str]) -> Result<Estimate> {
    let problem = Problem::new(model, free)?.with_inputs(exact(model, inputs)?)?;
    LeastSquares::default().solve(&problem)
}
