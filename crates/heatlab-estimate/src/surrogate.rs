//! A polynomial that stands in for a smooth function near the origin.
//!
//! A long record confines its posterior to a small region, across which the sum of squares is very nearly a quartic. A few
//! dozen solves then serve for tens of thousands of draws.

use heatlab_core::NormalEquations;

use crate::linear::Reduced;
use crate::matrix::dot;
use crate::random::Random;

/// It stands in within this distance of the origin, which holds nearly all of a sampler's proposals.
const RADIUS: f64 = 6.0;
const DEGREE: usize = 4;
/// With more variables than this, it has too many terms to repay fitting.
const MOST_VARIABLES: usize = 4;
/// For each term, how many points it is fitted to, and how many others it is checked on.
const FITTED_POINTS: usize = 4;
const CHECKED_POINTS: usize = 2;

#[derive(Debug, Clone)]
pub(crate) struct Surrogate {
    /// Each term after the constant, as the earlier term and the variable whose product it is.
    terms: Vec<(usize, usize)>,
    coefficients: Vec<f64>,
}

impl Surrogate {
    /// `None` unless it is within `tolerance` of `exact` at points that it was not fitted to.
    pub(crate) fn new(variables: usize, exact: impl Fn(&[f64]) -> f64, tolerance: f64) -> Option<Self> {
        if variables > MOST_VARIABLES {
            return None;
        }
        let mut surrogate = Self { terms: terms(variables), coefficients: Vec::new() };
        let count = 1 + surrogate.terms.len();
        let mut random = Random::new(0, 0);
        let mut normal = NormalEquations::zeros(count);
        for _ in 0..FITTED_POINTS * count {
            let point = point_within(variables, &mut random);
            let value = exact(&point);
            if !value.is_finite() {
                return None;
            }
            normal.add(value, &surrogate.monomials(&point), 1.0);
        }
        surrogate.coefficients = Reduced::from_normal(&normal)?.step();
        let is_true = (0..CHECKED_POINTS * count).all(|_| {
            let point = point_within(variables, &mut random);
            surrogate.at(&point).is_some_and(|value| (value - exact(&point)).abs() <= tolerance)
        });
        if is_true { Some(surrogate) } else { None }
    }

    /// `None` beyond its radius.
    pub(crate) fn at(&self, point: &[f64]) -> Option<f64> {
        if dot(point, point) <= RADIUS * RADIUS {
            Some(dot(&self.coefficients, &self.monomials(point)))
        } else {
            None
        }
    }

    fn monomials(&self, point: &[f64]) -> Vec<f64> {
        let mut monomials = Vec::with_capacity(1 + self.terms.len());
        monomials.push(1.0);
        for &(earlier, variable) in &self.terms {
            monomials.push(monomials[earlier] * point[variable] / RADIUS);
        }
        monomials
    }
}

/// Every product of up to [`DEGREE`] variables, once: the variables of each are in rising order.
fn terms(variables: usize) -> Vec<(usize, usize)> {
    let mut terms: Vec<(usize, usize)> = Vec::new();
    let mut lower_degree = 0..1;
    for _ in 0..DEGREE {
        for earlier in lower_degree.clone() {
            let first = if earlier == 0 { 0 } else { terms[earlier - 1].1 };
            terms.extend((first..variables).map(|variable| (earlier, variable)));
        }
        lower_degree = lower_degree.end..1 + terms.len();
    }
    terms
}

/// A point drawn evenly from the ball in which the surrogate stands in.
fn point_within(variables: usize, random: &mut Random) -> Vec<f64> {
    let direction: Vec<f64> = (0..variables).map(|_| random.normal()).collect();
    let distance = RADIUS * random.uniform().powf(1.0 / variables as f64);
    let scale = distance / dot(&direction, &direction).sqrt();
    direction.iter().map(|x| scale * x).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_matches_a_smooth_function_and_refuses_others() {
        let smooth =
            |z: &[f64]| z.iter().map(|x| x * x).sum::<f64>() * (0.003 * (z[0] - z[z.len() - 1] / 2.0)).exp();
        for variables in 1..=MOST_VARIABLES {
            let surrogate = Surrogate::new(variables, smooth, 1e-3).unwrap();
            let point = &[2.0, -1.0, 0.5, 3.0][..variables];
            assert!((surrogate.at(point).unwrap() - smooth(point)).abs() < 1e-4);
            assert_eq!(surrogate.at(&[7.0; 4][..variables]), None);
        }
        assert!(Surrogate::new(2, |z| z[0].abs(), 1e-3).is_none());
        assert!(Surrogate::new(2, |z| if z[0] > 3.0 { f64::INFINITY } else { 0.0 }, 1e-3).is_none());
    }
}
