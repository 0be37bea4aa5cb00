//! Functions of a fit's parameters, with their intervals.

use std::any::TypeId;
use std::fmt;

use heatlab_core::numeric::{Figure, expect_values, finite};
use heatlab_core::units::{Quantity, Temperature};
use heatlab_core::{Model, Result, Source, SourceKind, Uncertain};

use crate::analysis::doubt::TOLERATED_SHARE;
use crate::analysis::including;
use crate::errors::{Extreme, margin_of_inputs, scatter_part, unlimited_as_infinite, with_contribution};
use crate::student::t95;
use crate::{Doubt, Estimate};

/// The step of a difference quotient, as a share of the parameter.
const STEP: f64 = 1e-5;
/// An unlimited source has cancelled out of a result if less than this share of its terms is left.
const CANCELLED: f64 = 1e-2;
/// A change of less than this share of a result is the rounding error of its derivatives.
const ROUNDING: f64 = 1e-5;
/// A result does not depend on a parameter that gives it less than this share of its uncertainty.
const NEGLIGIBLE: f64 = 1e-4;
/// A half-width under this share of a result is taken from the linear approximation alone.
const NEARLY_LINEAR: f64 = 0.02;
/// A result follows a parameter without limit if it has moved by this many times itself at the farthest point tried.
const RUNAWAY: f64 = 10.0;

/// A value calculated from a fit's parameters.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Derived<Q> {
    /// The value, with its standard uncertainty and budget.
    pub value: Uncertain<Q>,
    /// The 95 % interval, from the scatter and the inputs together. An end that nothing limits is infinite.
    pub interval: [Q; 2],
    /// Why the data do not determine it, if they do not.
    pub doubt: Option<Doubt>,
}

impl<Q: Quantity> Derived<Q> {
    /// Whether the data determine it. They may, even where they determine none of the parameters it comes from.
    pub fn is_determined(&self) -> bool {
        self.doubt.is_none()
    }

    /// Cuts the interval off at the value's physical limits, such as a time's zero. They may come in either order.
    #[must_use]
    pub fn within(self, lower: Q, upper: Q) -> Self {
        let mut limits = [lower.si(), upper.si()];
        if limits[0] > limits[1] {
            limits.reverse();
        }
        let cut = [self.interval[0].si().max(limits[0]), self.interval[1].si().min(limits[1])];
        Self { interval: including(cut, self.value.value().si()).map(Q::from_si), ..self }
    }
}

/// The value and the interval, in SI.
impl<Q: Quantity> fmt::Display for Derived<Q> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = self.interval.map(|end| Figure(end.si(), ""));
        write!(f, "{} (95 %: {low:.5} to {high:.5})", self.value)?;
        if self.is_determined() { Ok(()) } else { f.write_str(", not determined") }
    }
}

impl Estimate {
    /// Any function of the parameters, with its budget and its 95 % interval. The function is given every
    /// parameter's value in SI, as a model's methods take them.
    ///
    /// The interval allows for few readings by Student's t, and is lopsided where the function or the fit is.
    ///
    /// ```
    /// # use heatlab_core::{Key, Model, Parameter, Result, units::*};
    /// # use heatlab_estimate::{Fit, LeastSquares};
    /// # const SPEED: Key<Velocity> = Key::new("speed");
    /// # #[derive(Debug)]
    /// # struct Walk([Parameter; 1]);
    /// # impl Model for Walk {
    /// #     fn parameters(&self) -> &[Parameter] { &self.0 }
    /// #     fn observations(&self) -> &[f64] { &[2.1, 3.9, 6.2, 7.9] }
    /// #     fn predict(&self, v: &[f64]) -> Result<Vec<f64>> { Ok([1.0, 2.0, 3.0, 4.0].map(|t| v[0] * t).to_vec()) }
    /// # }
    /// # let walk = Walk([Parameter::new(SPEED, meters_per_second(1.0))]);
    /// let estimate = LeastSquares::default().fit(&walk, SPEED)?;
    /// let time = estimate.derive(|values| Ok(meters(100.0) / SPEED.value(walk.parameters(), values)?))?;
    /// assert_eq!(time.to_string(), "49.92 ± 0.69 s (95 %: 47.804 to 52.225)");
    /// # Ok::<(), heatlab_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the function fails or is not finite at the best estimates, or on both sides of one of them.
    pub fn derive<Q: Quantity>(&self, function: impl Fn(&[f64]) -> Result<Q>) -> Result<Derived<Q>> {
        let si = self.derive_all(|values| Ok(vec![function(values)?.si()]))?.swap_remove(0);
        let derived = Derived {
            value: Uncertain::from_si(si.value),
            interval: si.interval.map(Q::from_si),
            doubt: si.doubt,
        };
        if TypeId::of::<Q>() == TypeId::of::<Temperature>() {
            return Ok(derived.within(Q::from_si(0.0), Q::from_si(f64::INFINITY)));
        }
        Ok(derived)
    }

    /// As [`Estimate::derive`], for a function with many results in SI. It is called a few times for each uncertain
    /// parameter, however many results it has.
    ///
    /// # Errors
    /// As [`Estimate::derive`], or if the number of results changes between calls.
    pub fn derive_all(&self, function: impl Fn(&[f64]) -> Result<Vec<f64>>) -> Result<Vec<Derived<f64>>> {
        let mut derivation = Derivation::new(self, &function)?;
        Ok((0..derivation.centre.len()).map(|i| derivation.result(i)).collect())
    }

    /// The 95 % confidence band of a model's predictions: the uncertainty of the curve, not of single readings.
    ///
    /// `model` is the one that was fitted, or one with the same parameters that predicts at other points.
    ///
    /// # Errors
    /// As [`Estimate::derive_all`].
    pub fn band(&self, model: &dyn Model) -> Result<Vec<Derived<f64>>> {
        self.derive_all(|values| model.predict(values))
    }
}

type Function<'a> = dyn Fn(&[f64]) -> Result<Vec<f64>> + 'a;

/// The derivative of every result against one uncertain parameter.
struct Sensitivity<'a> {
    /// The parameter's value, with finite contributions.
    input: &'a Uncertain<f64>,
    /// Its place among the free parameters, if it is one.
    free: Option<usize>,
    derivatives: Vec<f64>,
}

/// The results at the two ends of one free parameter's interval; `None` where the function fails there.
type AtExtremes = [Option<Vec<f64>>; 2];

struct Derivation<'a> {
    estimate: &'a Estimate,
    function: &'a Function<'a>,
    values: Vec<f64>,
    centre: Vec<f64>,
    sensitivities: Vec<Sensitivity<'a>>,
    /// For each free parameter, once a result has needed them.
    at_extremes: Vec<Option<AtExtremes>>,
    at_alternatives: Vec<Vec<f64>>,
}

impl<'a> Derivation<'a> {
    fn new(estimate: &'a Estimate, function: &'a Function<'a>) -> Result<Self> {
        let values = estimate.values();
        let centre = function(&values)?;
        check_finite(&centre)?;
        let mut derivation = Self {
            estimate,
            function,
            values,
            centre,
            sensitivities: Vec::new(),
            at_extremes: vec![None; estimate.fitted.len()],
            at_alternatives: Vec::new(),
        };
        for (j, (parameter, stated)) in estimate.inputs.iter().enumerate() {
            let free = estimate.errors.free.iter().position(|free| free.position == j);
            let input = free.map_or(stated, |k| &estimate.errors.free[k].linear);
            if input.contributions().next().is_some() {
                let derivatives = derivation.derivatives(j, parameter.astride(input.value(), STEP))?;
                derivation.sensitivities.push(Sensitivity { input, free, derivatives });
            }
        }
        for alternative in estimate.alternatives.iter().filter(|alternative| !alternative.is_set_aside) {
            if let Ok(results) = derivation.evaluate(&alternative.values) {
                derivation.at_alternatives.push(results);
            }
        }
        Ok(derivation)
    }

    fn evaluate(&self, values: &[f64]) -> Result<Vec<f64>> {
        let results = (self.function)(values)?;
        expect_values(&results, self.centre.len())?;
        check_finite(&results)?;
        Ok(results)
    }

    fn moved(&self, changes: &[(usize, f64)]) -> Result<Vec<f64>> {
        let mut values = self.values.clone();
        for &(j, x) in changes {
            values[j] = x;
        }
        self.evaluate(&values)
    }

    /// By central differences or, at the edge of where the function works, one-sided ones.
    fn derivatives(&self, j: usize, (low, high): (f64, f64)) -> Result<Vec<f64>> {
        let x = self.values[j];
        let (below, above, step) = match (self.moved(&[(j, low)]), self.moved(&[(j, high)])) {
            (Ok(below), Ok(above)) => (below, above, high - low),
            (Ok(below), Err(_)) => (below, self.centre.clone(), x - low),
            (Err(_), Ok(above)) => (self.centre.clone(), above, high - x),
            (Err(error), Err(_)) => return Err(error),
        };
        Ok(above.iter().zip(below).map(|(a, b)| if step > 0.0 { (a - b) / step } else { 0.0 }).collect())
    }

    fn result(&mut self, i: usize) -> Derived<f64> {
        let y = self.centre[i];
        let (linear, mut doubt) = self.linear_result(i);
        let mut value = unlimited_as_infinite(&linear, &self.estimate.errors.unlimited);
        if doubt.is_some() {
            return Derived { value, interval: [f64::NEG_INFINITY, f64::INFINITY], doubt };
        }
        // Rounding must not decide whose degrees of freedom count.
        let negligible = (NEGLIGIBLE * linear.uncertainty()).min(ROUNDING * y.abs());
        let depends_on = |s: &Sensitivity| {
            if (s.derivatives[i] * s.input.uncertainty()).abs() > negligible { s.free } else { None }
        };
        let used: Vec<usize> = self.sensitivities.iter().filter_map(depends_on).collect();
        let [below, above] = self.scatter_reach(i, &scatter_part(&linear), &used, &mut doubt);
        let margin = margin_of_inputs(&linear);
        let mut interval = [y - below.hypot(margin), y + above.hypot(margin)];

        for results in &self.at_alternatives {
            let slack = ROUNDING.sqrt() * y.abs();
            if results[i] < interval[0] - slack || results[i] > interval[1] + slack {
                interval = including(interval, results[i]);
                let source = Source::new("other_solution").with_kind(SourceKind::Model);
                value = with_contribution(&value, (source, 0.5 * (results[i] - y)));
                doubt.get_or_insert(Doubt::Ambiguous);
            }
        }
        // A parameter that is in doubt for another reason does not show that its draws are unsound too.
        let has_unsound_draws = self.estimate.posterior().is_some_and(|posterior| !posterior.converged());
        let is_unconverged = |k: usize| self.estimate.fitted[k].doubt == Some(Doubt::NotConverged);
        if used.iter().any(|&k| has_unsound_draws || is_unconverged(k)) {
            doubt.get_or_insert(Doubt::NotConverged);
        }
        Derived { value, interval, doubt }
    }

    /// Result `i` with its first-order contributions, and the doubt of any unlimited source that remains among them.
    fn linear_result(&self, i: usize) -> (Uncertain<f64>, Option<Doubt>) {
        let y = self.centre[i];
        let mut terms: Vec<(Source, f64)> = Vec::new();
        for sensitivity in self.sensitivities.iter().filter(|s| s.derivatives[i] != 0.0) {
            let derivative = sensitivity.derivatives[i];
            terms.extend(
                sensitivity.input.contributions().map(|(source, part)| (source.clone(), derivative * part)),
            );
        }
        let mut doubt = None;
        for (unlimited, cause) in &self.estimate.errors.unlimited {
            let own = || terms.iter().filter(|(source, _)| source == unlimited).map(|(_, term)| *term);
            let change = own().sum::<f64>();
            let is_withdrawn = matches!(cause, Doubt::Withdrawn { .. });
            let negligible = if is_withdrawn {
                TOLERATED_SHARE * y.abs()
            } else {
                (CANCELLED * own().map(f64::abs).sum::<f64>()).max(ROUNDING * y.abs())
            };
            if change.abs() > negligible {
                doubt.get_or_insert_with(|| cause.clone());
                continue;
            }
            terms.retain(|(source, _)| source != unlimited);
            if is_withdrawn {
                terms.push(crate::withdraw::spread_evenly(unlimited, change));
            }
        }
        (Uncertain::from_contributions(y, terms), doubt)
    }

    /// How far the scatter's 95 % interval reaches below and above result `i`, which depends on the `used` free
    /// parameters.
    ///
    /// The part of the error that follows the best correlated parameter is found by evaluating the function at the
    /// ends of that parameter's interval. The rest is added in quadrature.
    fn scatter_reach(
        &mut self,
        i: usize,
        scatter: &Uncertain<f64>,
        used: &[usize],
        doubt: &mut Option<Doubt>,
    ) -> [f64; 2] {
        let estimate = self.estimate;
        let y = self.centre[i];
        if scatter.uncertainty() == 0.0 {
            return [0.0; 2];
        }
        let free = &estimate.errors.free;
        let degrees_of_freedom =
            used.iter().map(|&k| free[k].degrees_of_freedom).fold(f64::INFINITY, f64::min);
        let half_width = t95(degrees_of_freedom) * scatter.uncertainty();
        if half_width < NEARLY_LINEAR * y.abs() && used.iter().all(|&k| free[k].extremes.is_none()) {
            return [half_width; 2];
        }

        let mut reach = [0.0f64; 2];
        let mut leading = [half_width; 2];
        let mut strongest = 0.0;
        for &k in used {
            let correlation = scatter.correlation(&scatter_part(&estimate.fitted[k].value));
            let moves = self.moves(i, k, correlation);
            let travel = [-moves[0].min(moves[1]).min(0.0), moves[0].max(moves[1]).max(0.0)];
            reach = [reach[0].max(travel[0]), reach[1].max(travel[1])];
            if correlation.abs() > strongest {
                strongest = correlation.abs();
                let rest = half_width * (1.0 - correlation * correlation).sqrt();
                leading = travel.map(|travel| travel.hypot(rest));
            }
            let fitted = &estimate.fitted[k];
            let is_weak = matches!(fitted.doubt, Some(Doubt::Insensitive | Doubt::Inseparable { .. }));
            if is_weak && travel[0] + travel[1] > TOLERATED_SHARE * y.abs() {
                doubt.get_or_insert_with(|| Doubt::Inseparable {
                    partner: fitted.name.to_string(),
                    correlation,
                });
            }
        }
        if reach.iter().any(|reach| reach.is_infinite()) {
            doubt.get_or_insert(Doubt::Insensitive);
        }
        [reach[0].max(leading[0]), reach[1].max(leading[1])]
    }

    /// The change in result `i` at each end of free parameter `k`'s interval. It is infinite where the function
    /// fails, as a time to reach a value does if the value is never reached.
    fn moves(&mut self, i: usize, k: usize, correlation: f64) -> [f64; 2] {
        let estimate = self.estimate;
        let known = &estimate.errors.free[k].extremes;
        if self.at_extremes[k].is_none() {
            let extremes = known.clone().unwrap_or_else(|| self.linear_extremes(k));
            self.at_extremes[k] = Some(extremes.map(|extreme| self.moved(&extreme.values).ok()));
        }
        let y = self.centre[i];
        [0, 1].map(|side| {
            let Some(results) = self.at_extremes[k].as_ref().and_then(|both| both[side].as_ref()) else {
                return f64::INFINITY.copysign([-correlation, correlation][side]);
            };
            let change = results[i] - y;
            let is_open = known.as_ref().is_some_and(|both| both[side].is_open);
            if is_open && change.abs() > RUNAWAY * y.abs() { f64::INFINITY.copysign(change) } else { change }
        })
    }

    /// The free parameters at each end of the interval of number `k`, following it by linear regression.
    fn linear_extremes(&self, k: usize) -> [Extreme; 2] {
        let free = &self.estimate.errors.free;
        let leader = scatter_part(&free[k].linear);
        let coverage_factor = t95(free[k].degrees_of_freedom);
        [-1.0, 1.0].map(|sign| {
            let mut values = Vec::with_capacity(free.len());
            for follower in free {
                let scatter = scatter_part(&follower.linear);
                let shift = sign * coverage_factor * scatter.correlation(&leader) * scatter.uncertainty();
                let parameter = self.estimate.parameter_at(follower.position);
                values.push((follower.position, parameter.clamp(scatter.value() + shift)));
            }
            Extreme { values, is_open: false }
        })
    }
}

fn check_finite(results: &[f64]) -> Result<()> {
    results.iter().try_for_each(|&y| finite("the result", y).map(drop))
}
