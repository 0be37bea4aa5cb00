//! Which of several models of the same readings are plausible.
//!
//! A model is held against the one that fits best, by the difference of their sums of squares. The noise that this is
//! measured in is the one that moves estimates, so a logger's slow drift does not pass for an effect.

use crate::Estimate;
use crate::student::critical;

/// The chance of rejecting a true model for one other that has one more parameter.
const CHANCE: f64 = 0.01;
/// Each further parameter of the best model allows this share more, as the 1 % points of χ² do: 6.6, 9.2, 11.3.
const MORE_FOR_EACH_PARAMETER: f64 = 0.37;

/// Where one model stands among several.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Standing {
    /// It fits, and has no term that it could do without.
    Plausible,
    /// It fits, but so does a simpler model inside it.
    SetAside,
    /// Another fits clearly better, or it was [rejected](Contender::rejected) on other grounds.
    Rejected,
}

/// One model at its least-squares optimum: a base that all the models share, and some added terms.
#[derive(Debug, Clone)]
pub struct Contender {
    sum_of_squares: f64,
    unknowns: usize,
    /// Each term's name, and whether it is expected.
    terms: Vec<(String, bool)>,
    is_rejected: bool,
}

impl Contender {
    /// A model with no added terms, from its weighted sum of squared residuals and its number of free parameters.
    pub fn new(sum_of_squares: f64, unknowns: usize) -> Self {
        Self { sum_of_squares, unknowns, terms: Vec::new(), is_rejected: false }
    }

    /// Names a term that it adds, and that the readings must show a need for.
    #[must_use]
    pub fn with_term(mut self, name: impl Into<String>) -> Self {
        self.terms.push((name.into(), false));
        self
    }

    /// Names a term that it adds, and that is expected whether or not the readings can show it.
    #[must_use]
    pub fn with_expected_term(mut self, name: impl Into<String>) -> Self {
        self.terms.push((name.into(), true));
        self
    }

    /// Says that it does not fit, however the others do.
    #[must_use]
    pub fn rejected(self) -> Self {
        Self { is_rejected: true, ..self }
    }

    fn has(&self, name: &str) -> bool {
        self.terms.iter().any(|(own, _)| own == name)
    }

    /// Whether it is `simpler` and a term more that nobody expected.
    fn needlessly_extends(&self, simpler: &Self) -> bool {
        let contains = simpler.terms.iter().all(|(name, _)| self.has(name));
        contains && self.terms.iter().any(|(name, is_expected)| !is_expected && !simpler.has(name))
    }
}

/// Each model's standing. `best` is the estimate of the one with the least sum of squares, whose residuals show the
/// noise. No model is rejected for departing from that one by an rms below `resolution`.
///
/// ```
/// use heatlab_core::{Key, Model, Parameter, Result};
/// use heatlab_estimate::{Contender, Fit, LeastSquares, Standing, compare_models};
///
/// #[derive(Debug)]
/// struct Line([Parameter; 2]);
///
/// impl Model for Line {
///     fn parameters(&self) -> &[Parameter] { &self.0 }
///     fn observations(&self) -> &[f64] { &[0.1, 1.9, 4.1, 5.9, 8.1, 9.9] }
///     fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
///         Ok((0..6).map(|x| values[0] * f64::from(x) + values[1]).collect())
///     }
/// }
///
/// let line = Line(["slope", "intercept"].map(|name| Parameter::new(Key::new(name), 0.0).typically(1.0)));
/// let plain = LeastSquares::default().fit(&line, ["slope"])?;
/// let full = LeastSquares::default().fit(&line, ["slope", "intercept"])?;
/// let contenders = [
///     Contender::new(line.sum_of_squares(&plain.values(), None)?, 1),
///     Contender::new(line.sum_of_squares(&full.values(), None)?, 2).with_term("intercept"),
/// ];
/// assert_eq!(compare_models(&contenders, &full, 0.0), [Standing::Plausible, Standing::SetAside]);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
pub fn compare_models(contenders: &[Contender], best: &Estimate, resolution: f64) -> Vec<Standing> {
    let least = contenders.iter().map(|contender| contender.sum_of_squares).fold(f64::INFINITY, f64::min);
    let for_one_parameter = critical(CHANCE, best.degrees_of_freedom()).powi(2) * best.effective_variance();
    let unresolved = best.observations() as f64 * resolution * resolution;
    let fits = |contender: &Contender| {
        let further = best.parameters().len().saturating_sub(contender.unknowns + 1);
        let allowed = for_one_parameter * (1.0 + MORE_FOR_EACH_PARAMETER * further as f64);
        // With no spare reading nothing is allowed or forbidden, and only the other grounds are left.
        let is_clearly_worse = contender.sum_of_squares - least > allowed + unresolved;
        contender.sum_of_squares.is_finite() && !contender.is_rejected && !is_clearly_worse
    };
    let standing = |contender: &Contender| {
        if !fits(contender) {
            Standing::Rejected
        } else if contenders.iter().any(|simpler| fits(simpler) && contender.needlessly_extends(simpler)) {
            Standing::SetAside
        } else {
            Standing::Plausible
        }
    };
    contenders.iter().map(standing).collect()
}
