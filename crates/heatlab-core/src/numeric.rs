//! Small numerical tools that the heatlab crates share. Not part of the public API.

use std::fmt;

use crate::units::Quantity;
use crate::{Error, Result};

/// Magnitudes beyond this are refused, so that the products and fourth powers formed later stay finite.
const LARGEST: f64 = 1e30;

#[inline]
fn checked<Q: Quantity>(name: &str, value: Q, holds: bool, allowed: &str) -> Result<Q> {
    if holds && value.si().abs() <= LARGEST {
        Ok(value)
    } else {
        let allowed = if holds { "of an ordinary size" } else { allowed };
        Err(Error::invalid_value(name, value.si(), Q::UNIT, allowed))
    }
}

#[inline]
pub fn finite<Q: Quantity>(name: &str, value: Q) -> Result<Q> {
    checked(name, value, value.si().is_finite(), "a finite number")
}

#[inline]
pub fn positive<Q: Quantity>(name: &str, value: Q) -> Result<Q> {
    checked(name, value, value.si() >= 1.0 / LARGEST, "above zero")
}

#[inline]
pub fn non_negative<Q: Quantity>(name: &str, value: Q) -> Result<Q> {
    checked(name, value, value.si() >= 0.0, "zero or more")
}

#[inline]
pub fn fraction(name: &str, value: f64) -> Result<f64> {
    checked(name, value, (0.0..=1.0).contains(&value), "from 0 to 1")
}

/// Refuses a slice of parameter values of the wrong length.
#[inline]
pub fn expect_values<T>(values: &[T], count: usize) -> Result<()> {
    if values.len() == count {
        return Ok(());
    }
    Err(Error::NotApplicable(format!(
        "{} values were given where there are {count}; give one for each",
        values.len()
    )))
}

/// A number to four significant figures, or `precision` of them, and its unit.
#[derive(Debug, Clone, Copy)]
pub struct Figure<'a>(pub f64, pub &'a str);

impl fmt::Display for Figure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(value, unit) = *self;
        let scientific = format!("{value:.*e}", f.precision().unwrap_or(4).max(1) - 1);
        let rounded: f64 = scientific.parse().unwrap_or(value);
        if rounded == 0.0 || !rounded.is_finite() || (1e-3..1e6).contains(&rounded.abs()) {
            write!(f, "{}", rounded + 0.0)?;
        } else {
            write!(f, "{rounded:e}")?;
        }
        if unit.is_empty() { Ok(()) } else { write!(f, " {unit}") }
    }
}

/// Where `f` changes sign between `a` and `b`, to within `tolerance`. A jump across zero counts as a root.
///
/// This is regula falsi with the Illinois rule, and a bisection whenever three steps fail to halve the bracket.
pub fn root(mut f: impl FnMut(f64) -> Result<f64>, mut a: f64, mut b: f64, tolerance: f64) -> Result<f64> {
    let (mut fa, mut fb) = (f(a)?, f(b)?);
    if fa == 0.0 {
        return Ok(a);
    }
    if fa.is_nan() || fb.is_nan() || fa * fb > 0.0 {
        return Err(Error::NoSolution(format!("there is no solution between {a} and {b}")));
    }
    let mut width = (b - a).abs();
    for step in 1..=600 {
        if fb == 0.0 || (b - a).abs() <= tolerance.max(4.0 * f64::EPSILON * b.abs()) {
            break;
        }
        let mut x = b - fb * (b - a) / (fb - fa);
        let slow = step % 4 == 0 && (b - a).abs() > 0.5 * std::mem::replace(&mut width, (b - a).abs());
        if slow || !(x > a.min(b) && x < a.max(b)) {
            x = 0.5 * (a + b);
        }
        let fx = f(x)?;
        if (fx > 0.0) == (fb > 0.0) {
            fa *= 0.5;
        } else {
            (a, fa) = (b, fb);
        }
        (b, fb) = (x, fx);
    }
    Ok(b)
}

/// The middle value, or zero if there is none. Reorders `values`.
pub fn median(values: &mut [f64]) -> f64 {
    if values.is_empty() {
        return 0.0;
    }
    let odd = values.len() % 2 == 1;
    let (below, &mut middle, _) = values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    if odd { middle } else { 0.5 * (middle + below.iter().copied().fold(f64::MIN, f64::max)) }
}

/// The sum, in an order that lets the compiler use vector instructions.
#[inline]
pub fn sum(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for group in groups {
        for (lane, value) in lanes.iter_mut().zip(group) {
            *lane += value;
        }
    }
    lanes.iter().chain(rest).sum()
}

/// The first `count` terms of the orthonormal cosine transform (DCT-II), lowest frequency first.
pub fn cosine_terms(values: &[f64], count: usize) -> Vec<f64> {
    let n = values.len() as f64;
    // cos((i + ½)θ) for every i by rotation, then cos(k x) for every k by Chebyshev's recurrence.
    let (half_sin, half_cos) = (0.5 * std::f64::consts::PI / n).sin_cos();
    let (step_sin, step_cos) = (2.0 * half_sin * half_cos, 1.0 - 2.0 * half_sin * half_sin);
    let rotate =
        |&(sin, cos): &(f64, f64)| Some((sin * step_cos + cos * step_sin, cos * step_cos - sin * step_sin));
    let mut work = Vec::with_capacity(3 * values.len());
    work.extend(
        std::iter::successors(Some((half_sin, half_cos)), rotate).take(values.len()).map(|(_, cos)| cos),
    );
    work.extend_from_slice(values);
    work.extend_from_slice(values);
    let (cosines, rest) = work.split_at_mut(values.len());
    let (mut now, mut before) = rest.split_at_mut(values.len());
    before.iter_mut().zip(&*cosines).for_each(|(value, cos)| *value *= cos);
    let norms = [(1.0 / n).sqrt(), (2.0 / n).sqrt()];
    let term = |k: usize| {
        let total = sum(now);
        for ((before, now), cos) in before.iter_mut().zip(&*now).zip(&*cosines) {
            *before = 2.0 * cos * now - *before;
        }
        std::mem::swap(&mut now, &mut before);
        total * norms[k.min(1)]
    };
    (0..count.min(values.len())).map(term).collect()
}

/// The step in which readings are rounded, or zero if no two neighbours are equal.
pub fn resolution(readings: &[f64]) -> f64 {
    let steps = || readings.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let least = steps().filter(|&step| step > 0.0).fold(f64::INFINITY, f64::min);
    if least.is_finite() && steps().any(|step| step == 0.0) { least } else { 0.0 }
}
