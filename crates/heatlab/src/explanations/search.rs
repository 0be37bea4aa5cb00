//! Which models are tried, and in what order.
//!
//! Each effect that the model offers is tried alone and in each pair. An effect that is certain, and matters, goes
//! under all the others. Last, each plausible model is given the expected effects that it lacks.

use std::ops::Range;
use std::sync::Arc;

use heatlab_core::numeric::finite;
use heatlab_core::{Circumstances, Effect, Expectation, Inputs, Parameter, Result, Rival, ThermalModel};
use heatlab_estimate::{
    Contender, Estimate, Fit, FitMethod, LeastSquares, Problem, Standing, compare_models,
};

use super::{Explanation, Explanations, across};
use crate::refit;

/// No thermometer shows a difference between models of this rms, in kelvin, so none is rejected for one.
const FINEST_DIFFERENCE: f64 = 0.005;
/// A certain effect matters if it moves a fitted value by this share.
const SHIFT_THAT_MATTERS: f64 = 0.005;

/// A fit to be explained.
pub(crate) struct Enquiry<'a> {
    pub(crate) model: &'a dyn ThermalModel,
    pub(crate) estimate: &'a Estimate,
    /// The stated model's inputs, and then any that only a rival has.
    pub(crate) inputs: Vec<&'a Inputs>,
    pub(crate) circumstances: Circumstances,
    /// Whether the findings have rejected the stated model already.
    pub(crate) is_rejected: bool,
    /// Whether a fit leaves structure in its residuals.
    pub(crate) misfits: &'a dyn Fn(&dyn ThermalModel, &Estimate) -> bool,
}

/// One model at its least-squares optimum.
struct Trial {
    effects: Vec<(Effect, Expectation)>,
    /// `None` for the stated model.
    model: Option<Arc<dyn ThermalModel>>,
    /// The free parameters at their fitted values, with their limits.
    free: Vec<Parameter>,
    values: Vec<f64>,
    sum_of_squares: f64,
    /// Intervals cost more than the optimum, so only the best trial and the plausible ones get them.
    estimate: Option<Estimate>,
    misfits: bool,
}

impl Trial {
    fn has(&self, effect: Effect) -> bool {
        self.effects.iter().any(|(own, _)| *own == effect)
    }

    fn contender(&self) -> Contender {
        let mut contender = Contender::new(self.sum_of_squares, self.free.len());
        for (effect, expectation) in &self.effects {
            contender = match expectation {
                Expectation::Possible => contender.with_term(effect.id()),
                _ => contender.with_expected_term(effect.id()),
            };
        }
        if self.misfits { contender.rejected() } else { contender }
    }
}

struct Search<'a> {
    enquiry: &'a Enquiry<'a>,
    /// The stated model is the first.
    trials: Vec<Trial>,
}

/// `None` if the model has no rivals that these readings can be fitted to.
pub(crate) fn search(enquiry: &Enquiry) -> Option<Explanations> {
    let mut search = Search { enquiry, trials: Vec::new() };
    let mut stated = search.fit(None, refit::free_parameters(enquiry.estimate)).ok()?;
    stated.misfits = enquiry.is_rejected;
    search.trials.push(stated);

    let base = search.try_certain_effects();
    search.try_singles_and_pairs(base);
    if search.trials.len() == 1 {
        return None;
    }
    let standings = search.judge();
    for parent in (0..standings.len()).filter(|&i| standings[i] == Standing::Plausible) {
        search.try_on(parent, |rival| rival.expectation != Expectation::Possible);
    }
    let standings = search.judge();
    for plausible in (1..standings.len()).filter(|&i| standings[i] == Standing::Plausible) {
        search.heed_limits(plausible);
    }
    Some(search.conclude(&standings))
}

impl Search<'_> {
    fn model<'t>(&'t self, own: &'t Option<Arc<dyn ThermalModel>>) -> &'t dyn ThermalModel {
        own.as_deref().unwrap_or(self.enquiry.model)
    }

    /// The problem of fitting `free` within their limits, with the stated model's other inputs.
    fn problem<'t>(&'t self, model: &'t dyn ThermalModel, free: &[Parameter]) -> Result<Problem<'t>> {
        let inputs = refit::carried_inputs(model, &self.enquiry.inputs, free)?;
        refit::problem(model, inputs, free, self.enquiry.estimate.weights())
    }

    fn fit(&self, own: Option<Arc<dyn ThermalModel>>, mut free: Vec<Parameter>) -> Result<Trial> {
        let model = self.model(&own);
        let problem = self.problem(model, &free)?;
        let optimum = LeastSquares::default().optimize(&problem)?;
        let sum_of_squares = finite("the sum of squares", problem.cost(optimum.point()))?;
        for (parameter, &value) in free.iter_mut().zip(optimum.point()) {
            parameter.value = value;
        }
        let values = refit::carried_inputs(model, &self.enquiry.inputs, &free)?.values();
        Ok(Trial {
            effects: Vec::new(),
            model: own,
            free,
            values,
            sum_of_squares,
            estimate: None,
            misfits: false,
        })
    }

    fn rivals_of(&self, parent: usize) -> Vec<Rival> {
        let trial = &self.trials[parent];
        let mut circumstances = self.enquiry.circumstances.clone();
        circumstances.free = trial.free.iter().map(|parameter| parameter.name.to_string()).collect();
        circumstances.effects = trial.effects.iter().map(|(effect, _)| *effect).collect();
        self.model(&trial.model).rivals(&trial.values, &circumstances)
    }

    fn is_tried(&self, effects: &[(Effect, Expectation)]) -> bool {
        let has_just_these = |trial: &Trial| {
            trial.effects.len() == effects.len() && effects.iter().all(|(effect, _)| trial.has(*effect))
        };
        self.trials.iter().any(has_just_these)
    }

    /// Fits each chosen rival of one trial, and gives the places of those that are new and could be fitted.
    fn try_on(&mut self, parent: usize, is_chosen: impl Fn(&Rival) -> bool) -> Range<usize> {
        let first_new = self.trials.len();
        for rival in self.rivals_of(parent).into_iter().filter(is_chosen) {
            let mut effects = self.trials[parent].effects.clone();
            effects.push((rival.effect, rival.expectation));
            let free = with_more_free(&self.trials[parent].free, &rival);
            let has_spare_readings = self.enquiry.estimate.observations() > free.len();
            if self.trials[parent].has(rival.effect) || self.is_tried(&effects) || !has_spare_readings {
                continue;
            }
            if let Ok(trial) = self.fit(Some(Arc::from(rival.model)), free) {
                self.trials.push(Trial { effects, ..trial });
            }
        }
        first_new..self.trials.len()
    }

    /// Gives the trial on which the other effects are to be tried.
    fn try_certain_effects(&mut self) -> usize {
        let mut tried = self.try_on(0, |rival| rival.expectation == Expectation::Certain);
        let moves_a_value = |trial: &Trial| {
            self.trials[0].free.iter().any(|stated| {
                let own = trial.free.iter().find(|parameter| parameter.name == stated.name);
                own.is_some_and(|own| {
                    (own.value - stated.value).abs() > SHIFT_THAT_MATTERS * stated.value.abs()
                })
            })
        };
        tried.find(|&i| moves_a_value(&self.trials[i])).unwrap_or(0)
    }

    fn try_singles_and_pairs(&mut self, base: usize) {
        let is_uncertain = |rival: &Rival| rival.expectation != Expectation::Certain;
        let mut singles: Vec<usize> = self.try_on(base, is_uncertain).collect();
        // Each pair starts from the better of its two singles.
        singles.sort_by(|&a, &b| self.trials[a].sum_of_squares.total_cmp(&self.trials[b].sum_of_squares));
        for single in singles {
            self.try_on(single, is_uncertain);
        }
    }

    /// Works out a trial's intervals, unless it has them, and whether it leaves structure in its residuals.
    fn complete(&mut self, index: usize) {
        let trial = &self.trials[index];
        if trial.estimate.is_some() {
            return;
        }
        let model = self.model(&trial.model);
        let solved = self
            .problem(model, &trial.free)
            .and_then(|problem| LeastSquares::default().solve(&problem.without_profiles()));
        let misfits = match &solved {
            Ok(_) if index == 0 => trial.misfits,
            Ok(estimate) => (self.enquiry.misfits)(model, estimate),
            Err(_) => true,
        };
        self.trials[index].estimate = solved.ok();
        self.trials[index].misfits = misfits;
    }

    /// Linear intervals are quick, but let an effect that the readings hardly show run far past its limits, and take the
    /// other parameters with it. Such a trial gets its intervals from the likelihood's profile.
    fn heed_limits(&mut self, index: usize) {
        let trial = &self.trials[index];
        if trial.estimate.as_ref().is_none_or(Estimate::is_determined) {
            return;
        }
        let problem = self.problem(self.model(&trial.model), &trial.free);
        if let Ok(profiled) = problem.and_then(|problem| LeastSquares::default().solve(&problem)) {
            self.trials[index].estimate = Some(profiled);
        }
    }

    /// Each trial's standing. Those that are plausible have their intervals afterwards.
    fn judge(&mut self) -> Vec<Standing> {
        let by_fit =
            |&a: &usize, &b: &usize| self.trials[a].sum_of_squares.total_cmp(&self.trials[b].sum_of_squares);
        let best = (0..self.trials.len()).min_by(by_fit).unwrap_or(0);
        self.complete(best);
        loop {
            let contenders: Vec<Contender> = self.trials.iter().map(Trial::contender).collect();
            let noise = self.trials[best].estimate.as_ref().unwrap_or(self.enquiry.estimate);
            let standings = compare_models(&contenders, noise, FINEST_DIFFERENCE);
            // Completing a trial may show that it misfits, and so restore one that was set aside for it.
            let is_incomplete =
                |&i: &usize| standings[i] == Standing::Plausible && self.trials[i].estimate.is_none();
            match (0..standings.len()).find(is_incomplete) {
                Some(index) => self.complete(index),
                None => return standings,
            }
        }
    }

    fn conclude(self, standings: &[Standing]) -> Explanations {
        let enquiry = self.enquiry;
        let mut tried = Vec::new();
        for (mut trial, &standing) in self.trials.into_iter().zip(standings) {
            trial
                .effects
                .sort_by_key(|(effect, expectation)| (*expectation == Expectation::Possible, effect.id()));
            let effects = trial.effects.iter().map(|(effect, _)| *effect).collect();
            tried.push(Explanation {
                effects,
                standing,
                rms_residual: rms_residual(&trial, enquiry),
                parameters: trial.free,
                estimate: if standing == Standing::Plausible { trial.estimate } else { None },
                model: trial.model,
                values: trial.values,
            });
        }
        let rank = |explanation: &Explanation| match explanation.standing {
            Standing::Plausible => explanation.effects.len(),
            _ => usize::MAX,
        };
        tried.sort_by(|a, b| rank(a).cmp(&rank(b)).then(a.rms_residual.total_cmp(&b.rms_residual)));
        let stated = tried.iter().position(|explanation| explanation.effects.is_empty()).unwrap_or(0);
        let across = across::each_parameter(enquiry.estimate, &tried);
        Explanations { tried, stated, across }
    }
}

/// A trial's free parameters, as far as the rival has them, and the rival's own.
fn with_more_free(free: &[Parameter], rival: &Rival) -> Vec<Parameter> {
    let mut all = free.to_vec();
    all.retain(|parameter| rival.model.parameters().iter().any(|known| known.name == parameter.name));
    for added in &rival.free {
        match all.iter_mut().find(|parameter| parameter.name == added.name) {
            Some(already) => *already = refit::at_value(added, added.clamp(already.value)),
            None => all.push(added.clone()),
        }
    }
    all
}

/// Under weights the sum of squares is weighted too, and the rms with it.
fn rms_residual(trial: &Trial, enquiry: &Enquiry) -> f64 {
    let total_weight = match enquiry.estimate.weights() {
        Some(weights) => weights.iter().sum(),
        None => enquiry.model.observations().len() as f64,
    };
    (trial.sum_of_squares.max(0.0) / total_weight).sqrt()
}
