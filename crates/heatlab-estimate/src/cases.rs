//! A joint model seen as its separate cases.

use heatlab_core::{Model, NormalEquations, Result, Sampling};

use crate::solver::Objective;

/// A model that is not joint itself, as a part of one that may be.
#[derive(Debug)]
pub(crate) struct Case<'a> {
    /// The model, with its share of the weights.
    pub(crate) objective: Objective<'a>,
    /// For each of its parameters, the position in the whole model.
    pub(crate) positions: Vec<usize>,
    /// The free parameters that it has, in the whole fit's order: their positions here, and their places among all the
    /// free ones.
    pub(crate) free: Vec<usize>,
    pub(crate) places: Vec<usize>,
}

impl<'a> Case<'a> {
    /// `places` is from [`places_of`].
    pub(crate) fn new(objective: Objective<'a>, positions: Vec<usize>, places: &[Option<usize>]) -> Self {
        let mut pairs: Vec<(usize, usize)> =
            positions.iter().enumerate().filter_map(|(j, &at)| Some((places[at]?, j))).collect();
        pairs.sort_unstable();
        let (places, free) = pairs.into_iter().unzip();
        Self { objective, positions, free, places }
    }

    /// The innermost models of a whole one, in order.
    pub(crate) fn all(whole: Objective<'a>, free: &[usize]) -> Result<Vec<Self>> {
        let places = places_of(free, whole.parameters.len());
        let mut cases = Vec::new();
        let mut start = 0;
        for (model, positions) in innermost(whole.model)? {
            let end = start + model.observations().len();
            let weights = whole.weights.and_then(|weights| weights.get(start..end));
            cases.push(Self::new(Objective::new(model, weights), positions, &places));
            start = end;
        }
        Ok(cases)
    }

    /// The same case with these free parameters, which have no places in a whole fit.
    pub(crate) fn with_free(&self, free: Vec<usize>) -> Self {
        Self { objective: self.objective, positions: self.positions.clone(), free, places: Vec::new() }
    }

    /// Its own values among the whole model's.
    pub(crate) fn values(&self, all: &[f64]) -> Vec<f64> {
        gather(all, &self.positions)
    }

    /// Its own sums, for its own free parameters.
    pub(crate) fn normal_equations(&self, values: &[f64]) -> Result<NormalEquations> {
        self.objective.model.normal_equations(values, &self.free, self.objective.weights)
    }
}

/// Adds a case's JᵀWJ and JᵀWr to the whole fit's, at its parameters' places.
pub(crate) fn add_sums(whole: &mut NormalEquations, places: &[usize], matrix: &[f64], gradient: &[f64]) {
    let n = whole.gradient.len();
    for (a, &i) in places.iter().enumerate() {
        whole.gradient[i] += gradient[a];
        for (b, &j) in places.iter().enumerate() {
            whole.matrix[i * n + j] += matrix[a * places.len() + b];
        }
    }
}

/// For each of `count` parameters, its place among the `free` ones.
pub(crate) fn places_of(free: &[usize], count: usize) -> Vec<Option<usize>> {
    let mut places = vec![None; count];
    for (k, &position) in free.iter().enumerate() {
        places[position] = Some(k);
    }
    places
}

/// The models within this one that are not joint themselves, in order, each with its parameters' positions in this one.
fn innermost(model: &dyn Model) -> Result<Vec<(&dyn Model, Vec<usize>)>> {
    let Sampling::Joint(parts) = model.sampling() else {
        return Ok(vec![(model, (0..model.parameters().len()).collect())]);
    };
    let values = vec![0.0; model.parameters().len()];
    let mut found = Vec::new();
    for part in parts {
        model.check(&values, part.positions, None)?;
        heatlab_core::numeric::expect_values(part.positions, part.model.parameters().len())?;
        for (inner, positions) in innermost(part.model)? {
            found.push((inner, gather(part.positions, &positions)));
        }
    }
    Ok(found)
}

pub(crate) fn gather<T: Clone>(values: &[T], positions: &[usize]) -> Vec<T> {
    positions.iter().map(|&at| values[at].clone()).collect()
}
