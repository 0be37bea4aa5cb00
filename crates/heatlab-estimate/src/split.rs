//! A joint estimate as each of its cases sees it.

use std::collections::HashMap;

use heatlab_core::{Inputs, Result, Source};

use crate::cases::{Case, gather};
use crate::errors::Errors;
use crate::{Alternative, Doubt, Estimate, Fitted, Posterior};

pub(crate) fn split(whole: &Estimate, cases: &[Case]) -> Result<Vec<Estimate>> {
    let unlimited: HashMap<&Source, &Doubt> =
        whole.errors.unlimited.iter().map(|(s, doubt)| (s, doubt)).collect();
    cases.iter().map(|case| part(whole, case, &unlimited)).collect()
}

fn part(whole: &Estimate, case: &Case, unlimited: &HashMap<&Source, &Doubt>) -> Result<Estimate> {
    let model = case.objective.model;
    let values = case.positions.iter().map(|&at| whole.inputs.at(at).clone()).collect();
    let inputs = Inputs::sharing(model.shared_parameters(), values)?;
    let (rms_residual, observations) = case.objective.rms_residual(&inputs.values())?;

    let own_position = |at: usize| case.positions.iter().position(|&known| known == at);
    let mut errors =
        Errors { free: Vec::new(), unlimited: Vec::new(), cases_disagree: whole.errors.cases_disagree };
    errors.free.extend(case.places.iter().filter_map(|&k| whole.errors.free[k].moved(own_position)));
    for (source, _) in errors.free.iter().flat_map(|free| free.linear.contributions()) {
        let is_new = errors.unlimited.iter().all(|(known, _)| known != source);
        if let Some(&doubt) = unlimited.get(source)
            && is_new
        {
            errors.unlimited.push((source.clone(), doubt.clone()));
        }
    }

    let own_name = |name: &str| {
        let j = case.positions.iter().position(|&at| whole.parameter_at(at).name == name)?;
        Some(model.parameters()[j].name.to_string())
    };
    let renamed = |(&k, &j): (&usize, &usize)| {
        let mut fitted = Fitted { name: model.parameters()[j].name.clone(), ..whole.fitted[k].clone() };
        if let Some(Doubt::Inseparable { partner, .. }) = &mut fitted.doubt
            && let Some(name) = own_name(partner)
        {
            *partner = name;
        }
        fitted
    };
    let alternatives = whole.alternatives.iter().map(|alternative| Alternative {
        values: case.values(&alternative.values),
        differing: alternative.differing.iter().filter_map(|name| own_name(name)).collect(),
        ..*alternative
    });
    Ok(Estimate {
        inputs,
        fitted: case.places.iter().zip(&case.free).map(renamed).collect(),
        rms_residual,
        observations,
        weights: case.objective.weights.map(<[f64]>::to_vec),
        posterior: whole
            .posterior
            .as_ref()
            .map(|p| Posterior { samples: gather(&p.samples, &case.places), ..*p }),
        surface: None,
        alternatives: alternatives.filter(|alternative| !alternative.differing.is_empty()).collect(),
        errors,
    })
}
