//! A model, with the choice of what is free, what is uncertain and how readings weigh.

use std::borrow::Cow;
use std::sync::Arc;

use heatlab_core::numeric::{expect_values, finite, non_negative};
use heatlab_core::units::Quantity;
use heatlab_core::{Error, Inputs, Key, Model, Parameter, Result};

use crate::ParameterNames;
use crate::cases::Case;
use crate::progress::Progress;
use crate::solver::Objective;

/// Stated values choose between two optima if they are this many times as far from one as from the other.
const CLEARLY_FARTHER: f64 = 2.0;

/// A normal prior on a free parameter.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Prior {
    pub(crate) mean: f64,
    pub(crate) uncertainty: f64,
}

/// What a [`FitMethod`](crate::FitMethod) is asked to solve.
///
/// To a method, a point is a slice of the free parameters' values, in SI and in the order given.
#[derive(Debug, Clone)]
pub struct Problem<'a> {
    model: &'a dyn Model,
    pub(crate) free: Vec<usize>,
    /// Every parameter: the fixed ones as stated, the free ones at their starts.
    pub(crate) values: Vec<f64>,
    weights: Option<Cow<'a, [f64]>>,
    pub(crate) inputs: Option<Inputs>,
    /// The model's parameters with narrower bounds, if any were given.
    narrowed: Option<Arc<[Parameter]>>,
    /// Whether the caller chose the start, and not the model.
    is_start_given: bool,
    /// For how many free parameters, from the first, the likelihood is profiled where the linear approximation is suspect.
    pub(crate) profiled: usize,
    /// Whether the model's other starts are searched too.
    has_other_starts: bool,
    pub(crate) progress: Progress<'a>,
}

impl<'a> Problem<'a> {
    /// Frees some of a model's parameters, starting them where the model's readings suggest.
    ///
    /// # Errors
    /// If a name is not one of the model's parameters, two of those have one name or one has reversed bounds, or
    /// there are fewer readings than free parameters.
    pub fn new(model: &'a dyn Model, free: impl ParameterNames) -> Result<Self> {
        Parameter::check_list(model.parameters())?;
        let free = crate::names::positions(&free, model.parameters())?;
        let mut problem = Self::at_values(model, free, Parameter::values(model.parameters()))?;
        problem.restart();
        Ok(problem)
    }

    /// Frees the parameters at these positions, starting from `values` and not from the model's guess.
    #[doc(hidden)]
    pub fn at_values(model: &'a dyn Model, free: Vec<usize>, mut values: Vec<f64>) -> Result<Self> {
        model.check(&values, &free, None)?;
        let count = model.observations().len();
        if count < free.len().max(1) {
            return Err(Error::too_few_readings(count, free.len()));
        }
        for &j in &free {
            values[j] = model.parameters()[j].clamp(values[j]);
        }
        Ok(Self {
            model,
            free,
            values,
            weights: None,
            inputs: None,
            narrowed: None,
            is_start_given: true,
            profiled: usize::MAX,
            has_other_starts: true,
            progress: Progress::default(),
        })
    }

    /// Has the sampler and the grid call `tell` now and then, from any thread, with the share of their work that is done.
    #[doc(hidden)]
    #[must_use]
    pub fn with_progress(self, tell: &'a (dyn Fn(f64) + Sync)) -> Self {
        Self { progress: Progress(Some(tell)), ..self }
    }

    /// Takes the intervals from the linear approximation alone, cut off at the bounds, which needs no refits.
    #[doc(hidden)]
    #[must_use]
    pub fn without_profiles(self) -> Self {
        Self { profiled: 0, ..self }
    }

    /// Does the same for all but the first free parameter, where only that one's interval is wanted.
    #[doc(hidden)]
    #[must_use]
    pub fn profiling_the_first_only(self) -> Self {
        Self { profiled: 1, ..self }
    }

    /// Searches from the one start alone, as suits a refit that begins near its answer.
    #[doc(hidden)]
    #[must_use]
    pub fn without_other_starts(self) -> Self {
        Self { has_other_starts: false, ..self }
    }

    /// As [`Problem::with_inputs`], but the free parameters keep their present starts.
    #[doc(hidden)]
    pub fn with_inputs_keeping_start(mut self, inputs: Inputs) -> Result<Self> {
        if !inputs.iter().map(|(p, _)| &p.name).eq(self.model.parameters().iter().map(|p| &p.name)) {
            return Err(Error::NotApplicable(
                "these inputs belong to another model; make them from this one's parameters".into(),
            ));
        }
        let mut values = inputs.values();
        for &j in &self.free {
            values[j] = self.values[j];
        }
        self.values = values;
        self.inputs = Some(inputs);
        Ok(self)
    }

    fn restart(&mut self) {
        self.model.start(&mut self.values, &self.free);
        for &j in &self.free {
            let parameter = &self.parameters()[j];
            let guess = if self.values[j].is_finite() { self.values[j] } else { parameter.value };
            self.values[j] = parameter.clamp(guess);
        }
        self.is_start_given = false;
    }

    /// Keeps a parameter between two values in this fit, as well as within its own bounds.
    ///
    /// # Errors
    /// If there is no such parameter, or the values are reversed, not numbers, or outside its own bounds altogether.
    pub fn with_bounds<Q: Quantity>(self, key: Key<Q>, lower: Q, upper: Q) -> Result<Self> {
        key.position(self.parameters())?;
        self.with_bounds_si(key.name(), lower.si(), upper.si())
    }

    /// As [`Problem::with_bounds`], by name and in SI. Either end may be infinite.
    ///
    /// # Errors
    /// As [`Problem::with_bounds`].
    pub fn with_bounds_si(mut self, name: &str, lower: f64, upper: f64) -> Result<Self> {
        let mut parameters = self.parameters().to_vec();
        let j = Parameter::position(&parameters, name)?;
        let parameter = &mut parameters[j];
        let overlaps = lower <= parameter.upper && upper >= parameter.lower;
        if !(lower <= upper && overlaps && lower < f64::INFINITY && upper > f64::NEG_INFINITY) {
            return Err(Error::NotApplicable(format!(
                "`{name}` cannot be kept from {lower} to {upper}; give two numbers, the lower first, that leave it some \
                 of its own range, {} to {}",
                parameter.lower, parameter.upper
            )));
        }
        parameter.lower = parameter.lower.max(lower);
        parameter.upper = parameter.upper.min(upper);
        if self.free.contains(&j) {
            self.values[j] = parameter.clamp(self.values[j]);
        }
        self.narrowed = Some(parameters.into());
        Ok(self)
    }

    /// States a parameter's standard uncertainty. That of a fixed one is carried into the result's budget. That of
    /// a free one is a prior, which only [`Bayesian`](crate::Bayesian) uses.
    ///
    /// # Errors
    /// If there is no such parameter, or the uncertainty is negative.
    pub fn with_uncertainty<Q: Quantity>(mut self, key: Key<Q>, uncertainty: Q::Difference) -> Result<Self> {
        let inputs = self.inputs.take().unwrap_or_else(|| Inputs::new(self.model.parameters()));
        self.inputs = Some(inputs.with_uncertainty(key, uncertainty)?);
        Ok(self)
    }

    /// Takes every parameter's value and uncertainty from `inputs`, such as those that another fit left.
    ///
    /// # Errors
    /// If they are not this model's parameters.
    pub fn with_inputs(self, inputs: Inputs) -> Result<Self> {
        let values = inputs.values();
        let mut problem = self.with_inputs_keeping_start(inputs)?;
        problem.values = values;
        problem.restart();
        Ok(problem)
    }

    /// Weighs each reading, in proportion to one over its variance. A weight of zero leaves a reading out.
    ///
    /// # Errors
    /// If there is not one weight for each reading, one is negative, or too few are above zero.
    pub fn with_weights(self, weights: impl Into<Cow<'a, [f64]>>) -> Result<Self> {
        let weights = weights.into();
        self.check_weights(&weights)?;
        Ok(Self { weights: Some(weights), ..self })
    }

    pub(crate) fn check_weights(&self, weights: &[f64]) -> Result<()> {
        self.model.check(&self.values, &[], Some(weights))?;
        weights.iter().try_for_each(|&w| non_negative("a weight", w).map(drop))?;
        match weights.iter().filter(|&&w| w > 0.0).count() {
            used if used < self.free.len().max(1) => Err(Error::too_few_readings(used, self.free.len())),
            _ => Ok(()),
        }
    }

    /// Refuses a parameter that is held at the value that its model guessed.
    pub(crate) fn check_guesses_are_free(&self) -> Result<()> {
        for (j, parameter) in self.parameters().iter().enumerate() {
            if parameter.guess == Some(self.values[j]) && !self.free.contains(&j) {
                return Err(Error::NotApplicable(format!(
                    "`{}` is neither stated nor free; give it a value, or add it to the parameters to fit",
                    parameter.name
                )));
            }
        }
        Ok(())
    }

    /// Starts from this point instead.
    ///
    /// # Errors
    /// If there is not one finite value for each free parameter.
    pub fn starting_from(mut self, point: &[f64]) -> Result<Self> {
        self.values = self.all_values(point)?;
        for &j in &self.free {
            self.values[j] = self.parameters()[j].clamp(self.values[j]);
        }
        self.is_start_given = true;
        Ok(self)
    }

    /// The model.
    pub fn model(&self) -> &'a dyn Model {
        self.model
    }

    /// The free parameters, as the model states them.
    pub fn free(&self) -> impl ExactSizeIterator<Item = &'a Parameter> {
        self.free.iter().map(|&j| &self.model.parameters()[j])
    }

    /// The least and the greatest value of each free parameter in this fit.
    pub fn bounds(&self) -> impl ExactSizeIterator<Item = [f64; 2]> {
        self.free.iter().map(|&j| [self.parameters()[j].lower, self.parameters()[j].upper])
    }

    /// The starting point.
    pub fn start(&self) -> Vec<f64> {
        self.point(&self.values)
    }

    /// The readings' weights, unless they are equal.
    pub fn weights(&self) -> Option<&[f64]> {
        self.weights.as_deref()
    }

    /// The weighted sum of squared residuals at a point. It is infinite outside the bounds and wherever the model
    /// fails, so that a search simply turns back.
    pub fn cost(&self, point: &[f64]) -> f64 {
        if !self.is_within_bounds(point) {
            return f64::INFINITY;
        }
        match self.all_values(point).and_then(|values| self.model.sum_of_squares(&values, self.weights())) {
            Ok(cost) if cost.is_finite() => cost,
            _ => f64::INFINITY,
        }
    }

    pub(crate) fn is_within_bounds(&self, point: &[f64]) -> bool {
        self.bounds().zip(point).all(|([lower, upper], x)| (lower..=upper).contains(x))
    }

    /// The readings minus the predictions at a point, unweighted.
    ///
    /// # Errors
    /// If the model fails there, or there is not one value for each free parameter.
    pub fn residuals(&self, point: &[f64]) -> Result<Vec<f64>> {
        self.objective().residuals(&self.all_values(point)?)
    }

    pub(crate) fn all_values(&self, point: &[f64]) -> Result<Vec<f64>> {
        expect_values(point, self.free.len())?;
        let mut values = self.values.clone();
        for (&j, &x) in self.free.iter().zip(point) {
            values[j] = finite(&self.model.parameters()[j].name, x)?;
        }
        Ok(values)
    }

    pub(crate) fn point(&self, values: &[f64]) -> Vec<f64> {
        self.free.iter().map(|&j| values[j]).collect()
    }

    /// The problem of one of its cases' own free parameters, which are at their optimum in `values`.
    pub(crate) fn of_case<'b>(
        &self,
        case: &Case<'b>,
        values: Vec<f64>,
        parameters: Arc<[Parameter]>,
        inputs: Inputs,
    ) -> Problem<'b> {
        Problem {
            progress: Progress::default(),
            model: case.objective.model,
            free: case.free.clone(),
            values,
            weights: case.objective.weights.map(Cow::Borrowed),
            inputs: Some(inputs),
            narrowed: Some(parameters),
            is_start_given: true,
            profiled: self.profiled,
            has_other_starts: false,
        }
    }

    /// All the parameters, with this fit's bounds.
    pub(crate) fn parameters(&self) -> &[Parameter] {
        self.narrowed.as_deref().unwrap_or_else(|| self.model.parameters())
    }

    pub(crate) fn shared_parameters(&self) -> Arc<[Parameter]> {
        self.narrowed.clone().unwrap_or_else(|| self.model.shared_parameters())
    }

    pub(crate) fn objective(&self) -> Objective<'_> {
        Objective { model: self.model, parameters: self.parameters(), weights: self.weights() }
    }

    fn stated_value(&self, j: usize) -> f64 {
        match &self.inputs {
            Some(inputs) => inputs.at(j).value(),
            None => self.parameters()[j].value,
        }
    }

    pub(crate) fn stated_uncertainty(&self, j: usize) -> f64 {
        self.inputs.as_ref().map_or(0.0, |inputs| inputs.at(j).uncertainty())
    }

    /// The free parameters at their stated values, in place of the model's guesses.
    pub(crate) fn stated_point(&self) -> Vec<f64> {
        self.free.iter().map(|&j| self.parameters()[j].clamp(self.stated_value(j))).collect()
    }

    /// The model's other starts, within the bounds and with the fixed parameters as they are here.
    pub(crate) fn other_starts(&self) -> Vec<Vec<f64>> {
        let mut starts = Vec::new();
        if !self.has_other_starts {
            return starts;
        }
        for start in self.model.other_starts(&self.values, &self.free) {
            if start.len() == self.values.len() {
                let point: Vec<f64> =
                    self.free.iter().map(|&j| self.parameters()[j].clamp(start[j])).collect();
                starts.extend(self.all_values(&point));
            }
        }
        starts
    }

    /// Whether the starting values that were stated, and not guessed by the model, are clearly nearer to `chosen`
    /// than to `other`. Each holds every parameter's value.
    pub(crate) fn stated_values_prefer(&self, chosen: &[f64], other: &[f64]) -> bool {
        let mut to_chosen = 0.0;
        let mut to_other = 0.0;
        for &j in &self.free {
            let start = self.values[j];
            if !self.is_start_given && start != self.stated_value(j) {
                continue;
            }
            let distance = |from: f64, to: f64| {
                if from * to > 0.0 {
                    (to / from).ln().abs()
                } else {
                    (to - from).abs() / self.parameters()[j].magnitude(to - from)
                }
            };
            // A parameter on which the two agree has no say.
            if distance(chosen[j], other[j]) > 1e-3 {
                to_chosen += distance(start, chosen[j]);
                to_other += distance(start, other[j]);
            }
        }
        to_other > CLEARLY_FARTHER * to_chosen
    }

    /// For each free parameter, the prior that its stated uncertainty gives it, if it has one.
    pub(crate) fn priors(&self) -> Vec<Option<Prior>> {
        let prior = |&j: &usize| {
            let stated = self.inputs.as_ref()?.at(j);
            let uncertainty = stated.uncertainty();
            if uncertainty > 0.0 && uncertainty.is_finite() {
                Some(Prior { mean: stated.value(), uncertainty })
            } else {
                None
            }
        };
        self.free.iter().map(prior).collect()
    }
}
