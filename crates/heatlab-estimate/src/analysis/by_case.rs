//! The estimate of a joint fit of many cases: first the shared parameters, and then each case by itself, with the
//! shared ones as uncertain inputs. Under white noise the two errors are independent, so this is exact.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use heatlab_core::{Inputs, Parameter, Result, Source, SourceKind, Uncertain};

use super::doubt::{STRONG_CORRELATION, tolerated_change};
use super::{Linearised, Scatter, budget};
use crate::arrow::{Arrow, Branch};
use crate::cases::{gather, places_of};
use crate::errors::scatter_part;
use crate::linear::Inverse;
use crate::matrix::{Matrix, add_multiple};
use crate::noise::CaseNoise;
use crate::{Doubt, Estimate, Fitted, Optimum, Problem};

pub(super) fn analyse(problem: &Problem, arrow: &Arrow, optimum: &Optimum) -> Result<Estimate> {
    let values = problem.all_values(&optimum.point)?;
    let shared = analyse_shared(problem, arrow, &values, optimum.converged)?;
    let mut known = budget::inputs_or_exact(problem, &values);
    for (&position, fitted) in arrow.shared.iter().zip(&shared.fitted) {
        known[position] = fitted.value.clone();
    }

    let mut all = known.clone();
    let mut fitted: Vec<Option<Fitted>> = vec![None; values.len()];
    let mut errors = shared.errors.clone();
    for (&position, result) in arrow.shared.iter().zip(&shared.fitted) {
        fitted[position] = Some(result.clone());
    }
    for branch in &arrow.branches {
        let positions = &branch.case.positions;
        let mut own = analyse_own(problem, branch, &values, &known, optimum.converged)?;
        for (&j, mut result) in branch.case.free.iter().zip(std::mem::take(&mut own.fitted)) {
            inherit_doubt(&mut result, &branch.parameters[j], &shared.fitted);
            fitted[positions[j]] = Some(result);
        }
        for (&position, (_, value)) in positions.iter().zip(own.inputs.iter()) {
            if !arrow.shared.contains(&position) {
                all[position] = value.clone();
            }
        }
        errors.free.extend(own.errors.free.iter().filter_map(|free| free.moved(|j| Some(positions[j]))));
        errors.unlimited.append(&mut own.errors.unlimited);
    }
    let places = places_of(&problem.free, values.len());
    errors.free.sort_by_key(|free| places[free.position]);
    Ok(Estimate {
        inputs: Inputs::sharing(problem.shared_parameters(), all)?,
        fitted: problem.free.iter().filter_map(|&position| fitted[position].take()).collect(),
        errors,
        ..shared
    })
}

fn optimum_at(values: &[f64], free: &[usize], converged: bool) -> Optimum {
    Optimum { converged, is_verified: true, ..Optimum::new(gather(values, free)) }
}

fn analyse_shared(problem: &Problem, arrow: &Arrow, values: &[f64], converged: bool) -> Result<Estimate> {
    let objective = arrow.objective();
    let n = arrow.shared.len();
    let normal = objective.model.normal_equations(values, &arrow.shared, objective.weights)?;
    let inverse = Inverse::new(objective, values, &arrow.shared, &normal)?;
    let places = places_of(&arrow.shared, values.len());
    let every: Vec<usize> = (0..n).collect();
    let mut noises = Vec::with_capacity(arrow.branches.len());
    for branch in &arrow.branches {
        let own_values = branch.case.values(values);
        let (places, wanted) = branch.among(&places);
        let eliminated = branch.eliminate(&own_values, &wanted)?;
        // The blocks of the arrow's inverse that concern this case.
        let influence = inverse.matrix.select(&every, &places).times(&eliminated.directions);
        let through_shared = inverse.matrix.select(&places, &places).times(&eliminated.directions);
        let mut own_inverse = eliminated.directions.transposed().times(&through_shared);
        for k in 0..eliminated.own_inverse.rows() {
            add_multiple(own_inverse.row_mut(k), 1.0, eliminated.own_inverse.row(k));
        }
        let case = branch.case.with_free(eliminated.both);
        noises.push(CaseNoise::new(
            problem,
            &case,
            &own_values,
            &eliminated.normal,
            &own_inverse,
            &influence,
        )?);
    }
    let (noise, cases_disagree) = CaseNoise::total(noises, &inverse.matrix);
    let linearised = Linearised {
        values: values.to_vec(),
        normal,
        scatter: Scatter::from_noise(inverse, noise, cases_disagree),
    };

    let mut of_shared = Problem::at_values(arrow, arrow.shared.clone(), values.to_vec())?;
    of_shared.profiled = problem.profiled;
    let optimum = optimum_at(values, &arrow.shared, converged);
    super::assemble(&of_shared, objective, optimum, linearised, |_, scatter| {
        let stated = budget::stated_values(problem, values, scatter.rms_residual);
        carry_inputs(arrow, values, &stated, &scatter.inverse.matrix)
    })
}

/// What one source of error in the inputs does to the shared parameters.
struct Carried {
    source: Source,
    shifts: Vec<f64>,
    /// The name in its case of the input that it belongs to, if only one case has it.
    private_to: Option<(usize, Cow<'static, str>)>,
}

/// What the fixed inputs' errors do to each shared parameter.
///
/// The cases' private inputs of one name are pooled into one line of the budget. Listed singly in every case's
/// results, they would grow as the square of the cases; and each has so small a part that its correlation with its own
/// case's results does not matter.
fn carry_inputs(
    arrow: &Arrow,
    values: &[f64],
    stated: &[Uncertain<f64>],
    inverse: &Matrix,
) -> Result<Vec<Uncertain<f64>>> {
    let n = arrow.shared.len();
    let places = places_of(&arrow.shared, values.len());
    let every: Vec<usize> = (0..n).collect();
    let mut carried: Vec<Carried> = Vec::new();
    let mut index: HashMap<Source, usize> = HashMap::new();
    for (number, branch) in arrow.branches.iter().enumerate() {
        let case = &branch.case;
        let (places, shared) = branch.among(&places);
        let is_input = |j: &usize| {
            stated[case.positions[*j]].uncertainty() > 0.0 && !case.free.contains(j) && !shared.contains(j)
        };
        let inputs: Vec<usize> = (0..case.positions.len()).filter(is_input).collect();
        if inputs.is_empty() || shared.is_empty() {
            continue;
        }
        let information =
            branch.eliminate(&case.values(values), &[&shared[..], &inputs].concat())?.information();
        let influence = inverse.select(&every, &places);
        for (i, &j) in inputs.iter().enumerate() {
            let sensitivities = influence.times_vector(&information.row(shared.len() + i)[..shared.len()]);
            for (source, part) in stated[case.positions[j]].contributions() {
                let at = *index.entry(source.clone()).or_insert_with(|| {
                    let name = case.objective.model.parameters()[j].name.clone();
                    carried.push(Carried {
                        source: source.clone(),
                        shifts: vec![0.0; n],
                        private_to: Some((number, name)),
                    });
                    carried.len() - 1
                });
                carried[at].private_to.take_if(|(owner, _)| *owner != number);
                add_multiple(&mut carried[at].shifts, -part, &sensitivities);
            }
        }
    }
    Ok(pooled(carried, n))
}

fn pooled(carried: Vec<Carried>, n: usize) -> Vec<Uncertain<f64>> {
    let mut budgets = vec![Vec::new(); n];
    let mut pools: Vec<(Cow<'static, str>, SourceKind, Matrix)> = Vec::new();
    for Carried { source, shifts, private_to } in carried {
        match private_to {
            Some((_, name)) if shifts.iter().all(|shift| shift.is_finite()) => {
                let at = pools.iter().position(|(known, ..)| *known == name).unwrap_or_else(|| {
                    pools.push((name, source.kind(), Matrix::zeros(n, n)));
                    pools.len() - 1
                });
                pools[at].2.add_outer(1.0, &shifts);
            }
            _ => budgets
                .iter_mut()
                .zip(shifts)
                .for_each(|(budget, shift)| budget.push((source.clone(), shift))),
        }
    }
    for (name, kind, covariance) in pools {
        let source = || Source::new(format!("{name} (each case)")).with_kind(kind);
        for (budget, parts) in budgets.iter_mut().zip(budget::from_covariance(&covariance, source)) {
            budget.extend(parts);
        }
    }
    budgets.into_iter().map(|budget| Uncertain::from_contributions(0.0, budget)).collect()
}

/// The estimate of one case's own parameters. `known` holds the whole fit's inputs and shared results.
fn analyse_own(
    problem: &Problem,
    branch: &Branch,
    values: &[f64],
    known: &[Uncertain<f64>],
    converged: bool,
) -> Result<Estimate> {
    let case = &branch.case;
    let own_values = case.values(values);
    let optimum = optimum_at(&own_values, &case.free, converged);
    let parameters: Arc<[Parameter]> = branch.parameters.as_slice().into();
    let inputs = Inputs::sharing(parameters.clone(), gather(known, &case.positions))?;
    let own = problem.of_case(case, own_values, parameters, inputs);
    super::analyse_whole(&own, branch.objective(), optimum)
}

/// Marks a case's own parameter as not determined if it owes a wide interval to a shared one that is not.
fn inherit_doubt(own: &mut Fitted, parameter: &Parameter, shared: &[Fitted]) {
    let width = own.interval[1] - own.interval[0];
    if own.doubt.is_some() || width <= tolerated_change(parameter, own.value.value()) {
        return;
    }
    let scatter = scatter_part(&own.value);
    for fitted in shared.iter().filter(|fitted| !fitted.is_determined()) {
        let correlation = scatter.correlation(&scatter_part(&fitted.value));
        if scatter.uncertainty().is_infinite() || correlation.abs() > STRONG_CORRELATION {
            own.doubt = Some(Doubt::Inseparable { partner: fitted.name.to_string(), correlation });
            return;
        }
    }
}
