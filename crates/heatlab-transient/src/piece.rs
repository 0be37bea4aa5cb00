//! One step of a solution, as polynomials.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// The coefficients of a quartic, lowest power first.
pub(crate) type Quartic = [f64; 5];

/// The most parameters against which one solve finds derivatives.
pub(crate) const MOST_COMPANIONS: usize = 15;

/// Takes each piece of a solution in turn: its span, and a polynomial for the temperature and then for each companion.
pub(crate) type Sink<'a> = dyn FnMut(Span, &mut [Quartic]) + 'a;

/// How many tolerances the fifth-order term of a series may reach across a piece. The quartic through the nodes misses
/// by 0.002 of that term, and may miss by four tolerances, since its error changes sign and does not build up.
pub(crate) const QUARTIC_TERM_LIMIT: f64 = 4.0 / 0.002;

#[inline]
pub(crate) fn evaluate(c: &Quartic, s: f64) -> f64 {
    c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * c[4])))
}

#[inline]
pub(crate) fn derivative(c: &Quartic) -> Quartic {
    [c[1], 2.0 * c[2], 3.0 * c[3], 4.0 * c[4], 0.0]
}

#[inline]
pub(crate) fn constant(value: f64) -> Quartic {
    [value, 0.0, 0.0, 0.0, 0.0]
}

/// The polynomial p(origin + scale × x), in x.
#[inline]
pub(crate) fn substitute<const N: usize>(mut c: [f64; N], origin: f64, scale: f64) -> [f64; N] {
    let mut power = 1.0;
    for done in 0..N {
        for k in (done..N - 1).rev() {
            c[k] += origin * c[k + 1];
        }
        c[done] *= power;
        power *= scale;
    }
    c
}

/// a b + c. Without the instruction, `mul_add` is a slow library call.
#[inline(always)]
pub(crate) fn fma<const FUSED: bool>(a: f64, b: f64, c: f64) -> f64 {
    if FUSED { a.mul_add(b, c) } else { a * b + c }
}

/// The nth root to within 7 %, which is enough for a step's length. A float's bits are nearly its logarithm.
#[inline(always)]
pub(crate) fn rough_root(value: f64, n: i64) -> f64 {
    let one = 1f64.to_bits() as i64;
    f64::from_bits((one + (value.abs().to_bits() as i64 - one) / n) as u64)
}

/// Chebyshev's points for a quartic, which halve the error of evenly spaced ones.
pub(crate) const POINTS: [f64; 5] = [-1.0, -FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2, 1.0];

/// The inner three [`POINTS`], as shares of a step.
pub(crate) const NODES: [f64; 3] = [0.5 - 0.5 * FRAC_1_SQRT_2, 0.5, 0.5 + 0.5 * FRAC_1_SQRT_2];

/// The quartic through values at the [`POINTS`].
#[inline(always)]
pub(crate) fn through([a, b, c, d, e]: [f64; 5]) -> Quartic {
    let outer_even = 0.5 * ((a - c) + (e - c));
    let outer_odd = 0.5 * (e - a);
    let linear = SQRT_2 * (d - b) - outer_odd;
    let square = 2.0 * ((b - c) + (d - c)) - outer_even;
    [c, linear, square, outer_odd - linear, outer_even - square]
}

/// The cubic with these values, and these slopes against s, at s = −1 and 1.
#[inline]
pub(crate) fn hermite(values: [f64; 2], slopes: [f64; 2]) -> Quartic {
    let rise = 0.5 * (values[1] - values[0]);
    let square = 0.25 * (slopes[1] - slopes[0]);
    let cube = 0.25 * (slopes[0] + slopes[1]) - 0.5 * rise;
    [values[0] + rise - square, rise - cube, square, cube, 0.0]
}

/// A stretch of time, across which s runs from −1 to 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Span {
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) middle: f64,
    pub(crate) per_second: f64,
}

impl Span {
    #[inline]
    pub(crate) fn new(start: f64, end: f64) -> Self {
        // A step may be too short to show against a large time; it then stands for its middle.
        let per_second = if end > start { 2.0 / (end - start) } else { 0.0 };
        Self { start, end, middle: 0.5 * (start + end), per_second }
    }

    #[inline]
    pub(crate) fn s(&self, time: f64) -> f64 {
        (time - self.middle) * self.per_second
    }

    #[inline]
    pub(crate) fn time(&self, s: f64) -> f64 {
        (self.middle + s * self.half()).clamp(self.start, self.end)
    }

    #[inline]
    pub(crate) fn half(&self) -> f64 {
        0.5 * (self.end - self.start)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_polynomial_is_recovered_from_its_values() {
        let quartic = [3.0, -2.0, 0.5, 0.25, 1.0];
        let found = through(POINTS.map(|s| evaluate(&quartic, s)));
        assert!(found.iter().zip(quartic).all(|(a, b)| (a - b).abs() < 1e-14), "{found:?}");
        // 1 + 2s + 3s² + 4s³ is −2 and 10 at the ends, with slopes 8 and 20.
        assert_eq!(hermite([-2.0, 10.0], [8.0, 20.0]), [1.0, 2.0, 3.0, 4.0, 0.0]);
        // (1 + 2x)³ by the binomial theorem.
        assert_eq!(substitute([0.0, 0.0, 0.0, 1.0], 1.0, 2.0), [1.0, 6.0, 12.0, 8.0]);
    }

    #[test]
    fn a_rough_root_is_near_the_true_one() {
        for value in (-300..300).map(|i| 1.37f64.powi(i)) {
            assert!((rough_root(value, 5) / value.powf(0.2) - 1.0).abs() < 0.07, "{value}");
        }
        assert!(rough_root(f64::INFINITY, 8) > 1e38);
    }
}
