//! Several models fitted as one, with some parameters in common.

use heatlab_core::units::Quantity;
use heatlab_core::{
    Error, Inputs, Key, Model, NormalEquations, Parameter, Part, Result, Sampling, Source, Uncertain,
};

use crate::errors::{Errors, FreeParameter};
use crate::solver::Objective;
use crate::{Doubt, Estimate, Fitted, ParameterNames};

/// Models of any kinds whose shared parameters have one value. It is one more [`Model`], for any fit method.
///
/// A shared parameter keeps its name. Each other one is named after its case, counting from 1, as in
/// `emissivity (case 2)`; [`Joint::key`] gives its key. Readings weigh equally, and each case's noise is judged by
/// itself.
#[derive(Debug, Clone)]
pub struct Joint<'a> {
    cases: Vec<(&'a dyn Model, Vec<usize>)>,
    parameters: Vec<Parameter>,
    observations: Vec<f64>,
}

fn own_name(name: &str, case: usize) -> String {
    format!("{name} (case {})", case + 1)
}

impl<'a> Joint<'a> {
    /// Joins models. A shared parameter that stays fixed has the first model's value.
    ///
    /// # Errors
    /// If there is no model, one lacks a shared parameter, or they disagree on its unit or leave it no range.
    pub fn new(models: &[&'a dyn Model], shared: impl ParameterNames) -> Result<Self> {
        let first = models
            .first()
            .ok_or_else(|| Error::NotApplicable("a joint fit needs at least one model".into()))?;
        let tied = |model: &dyn Model| crate::names::positions(&shared, model.parameters());
        let mut parameters: Vec<Parameter> =
            tied(*first)?.into_iter().map(|j| first.parameters()[j].clone()).collect();
        let mut cases = Vec::new();
        for (case, &model) in models.iter().enumerate() {
            let tied = tied(model)?;
            for (common, own) in parameters.iter().zip(tied.iter().map(|&j| &model.parameters()[j])) {
                if common.unit != own.unit || common.lower > own.upper || common.upper < own.lower {
                    return Err(Error::NotApplicable(format!(
                        "`{}` has another unit or range in case {} than in those before it; do not share it",
                        own.name,
                        case + 1
                    )));
                }
            }
            let place = |(j, parameter): (usize, &Parameter)| match tied.iter().position(|&t| t == j) {
                Some(at) => {
                    parameters[at].lower = parameters[at].lower.max(parameter.lower);
                    parameters[at].upper = parameters[at].upper.min(parameter.upper);
                    at
                }
                None => {
                    let mut own = parameter.clone();
                    own.name = own_name(&own.name, case).into();
                    parameters.push(own);
                    parameters.len() - 1
                }
            };
            cases.push((model, model.parameters().iter().enumerate().map(place).collect()));
        }
        Ok(Self {
            cases,
            parameters,
            observations: models.iter().flat_map(|m| m.observations()).copied().collect(),
        })
    }

    /// The name in the joint model of a parameter of `models[index]`.
    pub fn name(&self, index: usize, name: &str) -> String {
        if self.parameters.iter().any(|p| p.name == name) { name.to_owned() } else { own_name(name, index) }
    }

    /// The key in the joint model to a parameter of `models[index]`.
    pub fn key<Q: Quantity>(&self, index: usize, key: Key<Q>) -> Key<Q> {
        Key::named(self.name(index, key.name()))
    }

    /// The cases' own inputs, in order, as inputs of the joint model. An input that several cases state alike, with
    /// one name, value and uncertainty, is one measurement, so its error is common to them and does not average away.
    ///
    /// # Errors
    /// If there is not one set for each case.
    pub fn inputs(&self, cases: &[Inputs]) -> Result<Inputs> {
        if !cases
            .iter()
            .map(|inputs| inputs.iter().count())
            .eq(self.cases.iter().map(|(_, positions)| positions.len()))
        {
            return Err(Error::NotApplicable("give one set of inputs for each case, in order".into()));
        }
        let mut values = vec![Uncertain::exact(0.0); self.parameters.len()];
        let is_alike = |a: (&Parameter, &Uncertain<f64>), b: (&Parameter, &Uncertain<f64>)| {
            a.0.name == b.0.name && a.1.value() == b.1.value() && a.1.uncertainty() == b.1.uncertainty()
        };
        for (inputs, (_, positions)) in cases.iter().zip(&self.cases).rev() {
            for (own, &at) in inputs.iter().zip(positions) {
                let mut alike =
                    cases.iter().filter_map(|case| case.iter().find(|&other| is_alike(own, other)));
                values[at] = match (alike.next(), alike.next(), own.1.contributions().count()) {
                    (Some((_, first)), Some(_), _) => first.clone(),
                    // One case's own input goes by its name in the joint model.
                    (_, _, 1) if own.1.budget()[0].0 == own.0.name => {
                        let source = Source::new(self.parameters[at].name.clone());
                        Uncertain::from_contributions(own.1.value(), [(source, own.1.uncertainty())])
                    }
                    _ => own.1.clone(),
                };
            }
        }
        Inputs::from_values(&self.parameters, values)
    }

    /// A joint estimate as each case sees it: under its own names, with its own residuals.
    ///
    /// # Errors
    /// If the estimate is not of this model.
    pub fn split(&self, estimate: &Estimate) -> Result<Vec<Estimate>> {
        if !estimate.inputs.iter().map(|(p, _)| &p.name).eq(self.parameters.iter().map(|p| &p.name)) {
            return Err(Error::NotApplicable("this estimate is of another model; fit the joint one".into()));
        }
        let all: Vec<&Uncertain<f64>> = estimate.inputs.iter().map(|(_, value)| value).collect();
        self.check(&estimate.values(), &[], estimate.weights())?;
        let one = |(own, positions): (Objective, &[usize])| {
            let parameters = own.model.parameters();
            let local = |name: &str| {
                positions.iter().position(|&at| self.parameters[at].name == name).map(|j| &parameters[j].name)
            };
            let renamed = |fitted: &Fitted| {
                let mut fitted = Fitted { name: local(&fitted.name)?.clone(), ..fitted.clone() };
                if let Some(Doubt::Inseparable { partner, .. }) = &mut fitted.doubt {
                    *partner = local(partner).map_or_else(|| partner.clone(), ToString::to_string);
                }
                Some(fitted)
            };
            let inputs =
                Inputs::from_values(parameters, positions.iter().map(|&at| all[at].clone()).collect())?;
            let (rms_residual, observations) = own.rms_residual(&inputs.values())?;
            let local_position = |at: usize| positions.iter().position(|&known| known == at);
            let moved = |free: &FreeParameter| {
                let mut free = FreeParameter { position: local_position(free.position)?, ..free.clone() };
                for extreme in free.extremes.iter_mut().flatten() {
                    extreme.values =
                        extreme.values.iter().filter_map(|&(at, x)| Some((local_position(at)?, x))).collect();
                }
                Some(free)
            };
            let mut alternatives = estimate.alternatives.clone();
            for alternative in &mut alternatives {
                alternative.values = gather(&alternative.values, positions);
                alternative.differing =
                    alternative.differing.iter().filter_map(|name| Some(local(name)?.to_string())).collect();
            }
            alternatives.retain(|alternative| !alternative.differing.is_empty());
            let posterior = estimate.posterior.clone().map(|mut posterior| {
                let mut kept = estimate.fitted.iter().map(|fitted| local(&fitted.name).is_some());
                posterior.samples.retain(|_| kept.next() == Some(true));
                posterior
            });
            Ok(Estimate {
                inputs,
                fitted: estimate.fitted.iter().filter_map(renamed).collect(),
                rms_residual,
                observations,
                alternatives,
                effective_variance: estimate.effective_variance,
                errors: Errors {
                    free: estimate.errors.free.iter().filter_map(moved).collect(),
                    unlimited: estimate.errors.unlimited.clone(),
                    ambiguous: estimate.errors.ambiguous.clone(),
                },
                weights: own.weights.map(<[f64]>::to_vec),
                posterior,
                surface: None,
            })
        };
        self.objectives(estimate.weights()).map(one).collect()
    }

    /// Each case with its share of the weights, and its parameters' positions.
    fn objectives<'b>(
        &'b self,
        weights: Option<&'b [f64]>,
    ) -> impl Iterator<Item = (Objective<'b>, &'b [usize])> {
        self.cases.iter().scan(0, move |end, (model, positions)| {
            let start = std::mem::replace(end, *end + model.observations().len());
            Some((Objective::new(*model, weights.map(|w| &w[start..*end])), &positions[..]))
        })
    }
}

/// The models within this one that are not joint themselves, in order, each with its parameters' positions in this one.
pub(crate) fn innermost(model: &dyn Model) -> Result<Vec<(&dyn Model, Vec<usize>)>> {
    let Sampling::Joint(parts) = model.sampling() else {
        return Ok(vec![(model, (0..model.parameters().len()).collect())]);
    };
    let (values, mut found) = (Parameter::values(model.parameters()), Vec::new());
    for part in parts {
        model.check(&values, part.positions, None)?;
        part.model.check(&gather(&values, part.positions), &[], None)?;
        let outer = |positions: Vec<usize>| positions.into_iter().map(|j| part.positions[j]).collect();
        found.extend(innermost(part.model)?.into_iter().map(|(inner, positions)| (inner, outer(positions))));
    }
    Ok(found)
}

pub(crate) fn gather(values: &[f64], positions: &[usize]) -> Vec<f64> {
    positions.iter().map(|&at| values[at]).collect()
}

/// Those of the joint model's `free` parameters that a case has: where each is in `free`, and in the case.
fn own_free(positions: &[usize], free: &[usize]) -> (Vec<usize>, Vec<usize>) {
    free.iter().enumerate().filter_map(|(k, at)| Some((k, positions.iter().position(|p| p == at)?))).unzip()
}

/// Adds one case's sums to the joint model's, and says how many of the free parameters it has.
pub(crate) fn add_part(
    whole: &mut NormalEquations,
    own: Objective,
    values: &[f64],
    positions: &[usize],
    free: &[usize],
) -> Result<usize> {
    let (places, own_free) = own_free(positions, free);
    let part = own.model.normal_equations(values, &own_free, own.weights)?;
    whole.sum_of_squares += part.sum_of_squares;
    for (a, &i) in places.iter().enumerate() {
        whole.gradient[i] += part.gradient[a];
        places
            .iter()
            .enumerate()
            .for_each(|(b, &j)| whole.matrix[i * free.len() + j] += part.matrix[a * places.len() + b]);
    }
    Ok(places.len())
}

impl Model for Joint<'_> {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn observations(&self) -> &[f64] {
        &self.observations
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        self.check(values, &[], None)?;
        let each = self.cases.iter().map(|(model, positions)| model.predict(&gather(values, positions)));
        Ok(each.collect::<Result<Vec<_>>>()?.concat())
    }

    /// Each case's own guess; for a shared parameter, the mean of them.
    fn start(&self, values: &mut [f64], free: &[usize]) {
        if self.check(values, free, None).is_err() {
            return;
        }
        let mut guesses = vec![(0.0, 0.0); free.len()];
        for (model, positions) in &self.cases {
            let (mut own, (places, own_free)) = (gather(values, positions), own_free(positions, free));
            model.start(&mut own, &own_free);
            places
                .iter()
                .zip(own_free)
                .for_each(|(&k, j)| guesses[k] = (guesses[k].0 + own[j], guesses[k].1 + 1.0));
        }
        free.iter().zip(guesses).for_each(|(&at, (sum, count))| values[at] = sum / count);
    }

    fn accuracy(&self) -> f64 {
        self.cases.iter().map(|(model, _)| model.accuracy()).fold(0.0, f64::max)
    }

    fn sampling(&self) -> Sampling<'_> {
        Sampling::Joint(self.cases.iter().map(|(model, positions)| Part::new(*model, positions)).collect())
    }

    fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
        self.check(values, free, None)?;
        let (mut columns, mut rows) = (vec![Vec::new(); free.len()], 0);
        for (model, positions) in &self.cases {
            let (places, own_free) = own_free(positions, free);
            places
                .into_iter()
                .zip(model.jacobian(&gather(values, positions), &own_free)?)
                .for_each(|(k, part)| columns[k].extend(part));
            rows += model.observations().len();
            columns.iter_mut().for_each(|column| column.resize(rows, 0.0));
        }
        Ok(columns)
    }

    fn normal_equations(
        &self,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        self.check(values, free, weights)?;
        let mut whole = NormalEquations::zeros(free.len());
        for (own, positions) in self.objectives(weights) {
            add_part(&mut whole, own, &gather(values, positions), positions, free)?;
        }
        Ok(whole)
    }

    fn visit_residuals(&self, values: &[f64], visit: &mut dyn FnMut(&[f64])) -> Result<()> {
        self.check(values, &[], None)?;
        self.cases
            .iter()
            .try_for_each(|(model, positions)| model.visit_residuals(&gather(values, positions), visit))
    }
}
