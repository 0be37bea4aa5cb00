//! Several models fitted as one, with some parameters in common.

use std::collections::HashMap;

use heatlab_core::units::Quantity;
use heatlab_core::{
    Error, Inputs, Key, Model, NormalEquations, Parameter, Part, Result, Sampling, Source, Uncertain,
};

use crate::cases::{Case, add_sums, gather, places_of};
use crate::solver::Objective;
use crate::{Estimate, ParameterNames};

/// Models of any kinds whose shared parameters have one value. It is one more [`Model`], for any fit method.
///
/// A shared parameter keeps its name. Each other one is named after its case, counting from 1, as in
/// `emissivity (case 2)`; [`Joint::key`] gives its key. Readings weigh equally, and each case's noise is judged by
/// itself. Where the cases disagree by more than their noise explains, that widens the intervals.
#[derive(Debug, Clone)]
pub struct Joint<'a> {
    cases: Vec<(&'a dyn Model, Vec<usize>)>,
    /// The shared ones, and then each case's own.
    parameters: Vec<Parameter>,
    shared: usize,
    observations: Vec<f64>,
}

fn own_name(name: &str, case: usize) -> String {
    format!("{name} (case {})", case + 1)
}

/// Narrows a shared parameter to the range that one more case allows it.
fn share(common: &mut Parameter, own: &Parameter, case: usize) -> Result<()> {
    if common.unit != own.unit || common.lower > own.upper || common.upper < own.lower {
        return Err(Error::NotApplicable(format!(
            "`{}` has another unit or range in case {} than in those before it; do not share it",
            own.name,
            case + 1
        )));
    }
    common.lower = common.lower.max(own.lower);
    common.upper = common.upper.min(own.upper);
    Ok(())
}

/// What makes inputs of several cases one measurement: their name, value and uncertainty.
fn identity<'a>(parameter: &'a Parameter, value: &Uncertain<f64>) -> (&'a str, u64, u64) {
    // Adding zero makes the two zeros one.
    (&parameter.name, (value.value() + 0.0).to_bits(), value.uncertainty().to_bits())
}

impl<'a> Joint<'a> {
    /// Joins models. A shared parameter that stays fixed has the first model's value.
    ///
    /// # Errors
    /// If there is no model, one lacks a shared parameter, or they disagree on its unit or leave it no range.
    pub fn new(models: &[&'a dyn Model], shared: impl ParameterNames) -> Result<Self> {
        let Some(first) = models.first() else {
            return Err(Error::NotApplicable("a joint fit needs at least one model".into()));
        };
        let mut parameters =
            gather(first.parameters(), &crate::names::positions(&shared, first.parameters())?);
        let shared_count = parameters.len();
        let mut cases = Vec::with_capacity(models.len());
        for (case, &model) in models.iter().enumerate() {
            let tied = crate::names::positions(&shared, model.parameters())?;
            let mut positions = Vec::with_capacity(model.parameters().len());
            for (j, parameter) in model.parameters().iter().enumerate() {
                if let Some(at) = tied.iter().position(|&t| t == j) {
                    share(&mut parameters[at], parameter, case)?;
                    positions.push(at);
                } else {
                    let mut own = parameter.clone();
                    own.name = own_name(&own.name, case).into();
                    positions.push(parameters.len());
                    parameters.push(own);
                }
            }
            cases.push((model, positions));
        }
        let observations = models.iter().flat_map(|model| model.observations()).copied().collect();
        Ok(Self { cases, parameters, shared: shared_count, observations })
    }

    /// The name in the joint model of a parameter of `models[index]`.
    pub fn name(&self, index: usize, name: &str) -> String {
        // Only a name that ends as this model's own do can be one of them already.
        let known = if name.ends_with(')') { &self.parameters[..] } else { &self.parameters[..self.shared] };
        if known.iter().any(|parameter| parameter.name == name) {
            name.to_owned()
        } else {
            own_name(name, index)
        }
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
        let counts = cases.iter().map(|inputs| inputs.parameters().len());
        if !counts.eq(self.cases.iter().map(|(_, positions)| positions.len())) {
            return Err(Error::NotApplicable("give one set of inputs for each case, in order".into()));
        }
        // The first statement of each measurement, and how many cases state it.
        let mut measurements = HashMap::new();
        for (parameter, value) in cases.iter().flat_map(Inputs::iter) {
            measurements.entry(identity(parameter, value)).or_insert((value, 0usize)).1 += 1;
        }
        let mut values = vec![Uncertain::exact(0.0); self.parameters.len()];
        // Backward, so that a shared parameter ends with the first case's value.
        for (inputs, (_, positions)) in cases.iter().zip(&self.cases).rev() {
            for ((parameter, value), &at) in inputs.iter().zip(positions) {
                let (first, count) = measurements[&identity(parameter, value)];
                let sources: Vec<&Source> = value.contributions().map(|(source, _)| source).collect();
                values[at] = match sources[..] {
                    _ if count > 1 => first.clone(),
                    // One case's own input goes by its name in the joint model.
                    [source] if source.name() == parameter.name => {
                        let renamed = Source::new(self.parameters[at].name.clone()).with_kind(source.kind());
                        Uncertain::from_contributions(value.value(), [(renamed, value.uncertainty())])
                    }
                    _ => value.clone(),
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
        self.check(&estimate.values(), &[], estimate.weights())?;
        let free: Vec<usize> = estimate.errors.free.iter().map(|free| free.position).collect();
        crate::split::split(estimate, &self.cases(&free, estimate.weights()))
    }

    /// Each case with its share of the weights and of the `free` parameters.
    fn cases<'b>(&'b self, free: &[usize], weights: Option<&'b [f64]>) -> Vec<Case<'b>> {
        let places = places_of(free, self.parameters.len());
        let mut cases = Vec::with_capacity(self.cases.len());
        let mut start = 0;
        for (model, positions) in &self.cases {
            let end = start + model.observations().len();
            let objective = Objective::new(*model, weights.map(|weights| &weights[start..end]));
            cases.push(Case::new(objective, positions.clone(), &places));
            start = end;
        }
        cases
    }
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
        let mut sums = vec![0.0; free.len()];
        let mut counts = vec![0.0; free.len()];
        for case in self.cases(free, None) {
            let mut own = case.values(values);
            case.objective.model.start(&mut own, &case.free);
            for (&k, &j) in case.places.iter().zip(&case.free) {
                sums[k] += own[j];
                counts[k] += 1.0;
            }
        }
        for (k, &at) in free.iter().enumerate() {
            if counts[k] > 0.0 {
                values[at] = sums[k] / counts[k];
            }
        }
    }

    /// Every case's first other start together, then every case's second, and so on.
    fn other_starts(&self, values: &[f64], free: &[usize]) -> Vec<Vec<f64>> {
        let mut starts: Vec<Vec<f64>> = Vec::new();
        if self.check(values, free, None).is_err() {
            return starts;
        }
        for case in self.cases(free, None).iter().rev() {
            let own = case.objective.model.other_starts(&case.values(values), &case.free);
            if starts.len() < own.len() {
                starts.resize(own.len(), values.to_vec());
            }
            for (start, own) in starts.iter_mut().zip(own) {
                for &j in case.free.iter().filter(|&&j| j < own.len()) {
                    start[case.positions[j]] = own[j];
                }
            }
        }
        starts
    }

    fn accuracy(&self) -> f64 {
        self.cases.iter().map(|(model, _)| model.accuracy()).fold(0.0, f64::max)
    }

    fn sampling(&self) -> Sampling<'_> {
        Sampling::Joint(self.cases.iter().map(|(model, positions)| Part::new(*model, positions)).collect())
    }

    fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
        self.check(values, free, None)?;
        let mut columns = vec![Vec::new(); free.len()];
        let mut rows = 0;
        for case in self.cases(free, None) {
            let model = case.objective.model;
            for (&k, part) in case.places.iter().zip(model.jacobian(&case.values(values), &case.free)?) {
                columns[k].resize(rows, 0.0);
                columns[k].extend(part);
            }
            rows += model.observations().len();
        }
        for column in &mut columns {
            column.resize(rows, 0.0);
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
        for case in self.cases(free, weights) {
            let part = case.normal_equations(&case.values(values))?;
            add_sums(&mut whole, &case.places, &part.matrix, &part.gradient);
            whole.sum_of_squares += part.sum_of_squares;
        }
        Ok(whole)
    }

    fn sum_of_squares(&self, values: &[f64], weights: Option<&[f64]>) -> Result<f64> {
        self.check(values, &[], weights)?;
        let own =
            |case: &Case| case.objective.model.sum_of_squares(&case.values(values), case.objective.weights);
        self.cases(&[], weights).iter().map(own).sum()
    }

    fn visit_residuals(&self, values: &[f64], visit: &mut dyn FnMut(&[f64])) -> Result<()> {
        self.check(values, &[], None)?;
        self.cases
            .iter()
            .try_for_each(|(model, positions)| model.visit_residuals(&gather(values, positions), visit))
    }
}
