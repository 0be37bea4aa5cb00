//! The passes over the readings, with vector instructions chosen at run time.
//!
//! Within one piece the prediction and all its derivatives are quartics in s. So every entry of JᵀJ and Jᵀr
//! follows from the sums of sᵏ and r sᵏ, and the cost of a reading does not depend on how many parameters are free.

use std::ops::Range;

use heatlab_core::NormalEquations;
use multiversion::multiversion;
use multiversion::target::target_cfg_f;

use super::even;
use crate::Readings;
use crate::lanes::{add_products, each, total};
use crate::piece::{MOST_COMPANIONS, Quartic, Span, evaluate, fma};

/// Fewer readings than this are quicker taken one at a time.
pub(crate) const FEW_READINGS: usize = 16;

/// Readings, with a weight for each or none.
#[derive(Clone, Copy)]
pub(crate) struct Stretch<'a> {
    pub(crate) times: &'a [f64],
    pub(crate) values: &'a [f64],
    pub(crate) weights: Option<&'a [f64]>,
    /// Whether the times are equally spaced.
    pub(crate) is_even: bool,
}

impl<'a> Stretch<'a> {
    /// A range of a record, and of the weights for all of it.
    #[inline]
    pub(crate) fn new(readings: &'a Readings, weights: Option<&'a [f64]>, range: Range<usize>) -> Self {
        Self {
            times: &readings.times[range.clone()],
            values: &readings.values[range.clone()],
            weights: weights.map(|weights| &weights[range]),
            is_even: readings.is_even,
        }
    }
}

/// Weighted sums of r², r sᵏ and sᵏ, where r is the readings less some quartic.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Moments {
    pub(crate) squares: f64,
    pub(crate) residuals: [f64; 5],
    pub(crate) powers: [f64; 9],
}

#[inline]
pub(crate) fn dot(a: &Quartic, b: &[f64]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3] + a[4] * b[4]
}

impl Moments {
    /// The moments of the readings less `curve`.
    #[inline]
    pub(crate) fn of(span: Span, curve: &Quartic, stretch: Stretch) -> Self {
        if stretch.is_even && stretch.weights.is_none() && stretch.times.len() >= FEW_READINGS {
            even::moments(span, curve, stretch.times, stretch.values)
        } else {
            moments(span, curve, stretch, true)
        }
    }

    /// The same readings less a curve that is higher by `change`.
    #[inline]
    pub(crate) fn moved(&self, change: &Quartic) -> Self {
        let residuals: [f64; 5] = std::array::from_fn(|k| self.residuals[k] - dot(change, &self.powers[k..]));
        let squares = self.squares - dot(change, &self.residuals) - dot(change, &residuals);
        Self { squares: squares.max(0.0), residuals, powers: self.powers }
    }

    /// Adds these readings to the sums, where the curve is the prediction and these are its derivatives.
    #[inline(always)]
    pub(crate) fn add_to(&self, sums: &mut NormalEquations, derivatives: &[Quartic]) {
        // With the count known, the loops of the usual fit unroll.
        match derivatives {
            [a, b] => self.add_any_to(sums, &[*a, *b]),
            _ => self.add_any_to(sums, derivatives),
        }
    }

    #[inline(always)]
    fn add_any_to(&self, sums: &mut NormalEquations, derivatives: &[Quartic]) {
        let n = derivatives.len();
        sums.sum_of_squares += self.squares;
        for (i, own) in derivatives.iter().enumerate() {
            sums.gradient[i] += dot(own, &self.residuals);
            let against: Quartic = std::array::from_fn(|k| dot(own, &self.powers[k..]));
            for (entry, other) in sums.matrix[i * n..(i + 1) * n].iter_mut().zip(derivatives) {
                *entry += dot(other, &against);
            }
        }
    }
}

/// Adds one piece's readings to the sums. `polynomials` holds the prediction, then its derivatives.
#[inline]
pub(crate) fn accumulate(sums: &mut NormalEquations, span: Span, polynomials: &[Quartic], stretch: Stretch) {
    // With the count known, the loops of the usual fits unroll.
    match polynomials {
        [prediction] => add(sums, span, prediction, &[], stretch),
        [prediction, a, b] => add(sums, span, prediction, &[*a, *b], stretch),
        _ => add(sums, span, &polynomials[0], &polynomials[1..], stretch),
    }
}

#[inline(always)]
fn add(
    sums: &mut NormalEquations,
    span: Span,
    prediction: &Quartic,
    derivatives: &[Quartic],
    stretch: Stretch,
) {
    let n = derivatives.len();
    if stretch.times.len() >= FEW_READINGS {
        if n == 0 {
            sums.sum_of_squares += moments(span, prediction, stretch, false).squares;
        } else {
            Moments::of(span, prediction, stretch).add_to(sums, derivatives);
        }
        return;
    }
    let matrix = &mut sums.matrix[..n * n];
    let gradient = &mut sums.gradient[..n];
    let mut row = [0.0; MOST_COMPANIONS];
    for (k, (&time, value)) in stretch.times.iter().zip(stretch.values).enumerate() {
        let s = span.s(time);
        let weight = stretch.weights.map_or(1.0, |weights| weights[k]);
        let residual = value - evaluate(prediction, s);
        sums.sum_of_squares += weight * residual * residual;
        for i in 0..n {
            row[i] = evaluate(&derivatives[i], s);
        }
        for i in 0..n {
            gradient[i] += weight * row[i] * residual;
            for j in 0..n {
                matrix[i * n + j] += weight * row[i] * row[j];
            }
        }
    }
}

/// Without `all`, only the squares are summed.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx2+fma", "x86_64+avx2+fma"))]
fn moments(span: Span, prediction: &Quartic, stretch: Stretch<'_>, all: bool) -> Moments {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    // As many lanes as one register holds: with more, the sums would not all stay in registers.
    const LANES: usize = if target_cfg_f!(target_feature = "avx512f") { 8 } else { 4 };
    match (all, stretch.weights.is_some()) {
        (true, true) => moments_with::<FUSED, LANES, true, true>(span, prediction, stretch),
        (true, false) => moments_with::<FUSED, LANES, true, false>(span, prediction, stretch),
        (false, true) => moments_with::<FUSED, LANES, false, true>(span, prediction, stretch),
        (false, false) => moments_with::<FUSED, LANES, false, false>(span, prediction, stretch),
    }
}

#[inline(always)]
pub(super) fn residual<const FUSED: bool>(c: &Quartic, s: f64, value: f64) -> f64 {
    let f = fma::<FUSED>;
    f(-s, f(s, f(s, f(s, c[4], c[3]), c[2]), c[1]), value - c[0])
}

#[inline(always)]
fn moments_with<const FUSED: bool, const LANES: usize, const ALL: bool, const WEIGHTED: bool>(
    span: Span,
    c: &Quartic,
    stretch: Stretch,
) -> Moments {
    let mut moments = Moments { squares: 0.0, residuals: [0.0; 5], powers: [0.0; 9] };
    let whole = stretch.times.len() / LANES * LANES;
    let rest = Stretch {
        times: &stretch.times[whole..],
        values: &stretch.values[whole..],
        weights: stretch.weights.map(|weights| &weights[whole..]),
        ..stretch
    };
    add_residuals::<FUSED, LANES, ALL, WEIGHTED>(&mut moments, span, c, stretch);
    add_residuals::<FUSED, 1, ALL, WEIGHTED>(&mut moments, span, c, rest);
    if ALL {
        add_powers::<FUSED, LANES, WEIGHTED>(&mut moments, span, stretch);
        add_powers::<FUSED, 1, WEIGHTED>(&mut moments, span, rest);
    }
    moments
}

/// Adds the sums of r² and r sᵏ over as many readings as fill whole groups of `LANES`.
#[inline(always)]
fn add_residuals<const FUSED: bool, const LANES: usize, const ALL: bool, const WEIGHTED: bool>(
    moments: &mut Moments,
    span: Span,
    c: &Quartic,
    stretch: Stretch,
) {
    let times = stretch.times.as_chunks::<LANES>().0;
    let values = &stretch.values.as_chunks::<LANES>().0[..times.len()];
    let weights = stretch.weights.unwrap_or_default().as_chunks::<LANES>().0;
    let mut sums = [[0.0; LANES]; 6];
    for group in 0..times.len() {
        let weight = if WEIGHTED { weights[group] } else { [1.0; LANES] };
        let s: [f64; LANES] = each(|lane| span.s(times[group][lane]));
        let r: [f64; LANES] = each(|lane| residual::<FUSED>(c, s[lane], values[group][lane]));
        let weighted: [f64; LANES] = each(|lane| weight[lane] * r[lane]);
        add_products::<FUSED, LANES>(&mut sums[5], weighted, r);
        if ALL {
            let square: [f64; LANES] = each(|lane| s[lane] * s[lane]);
            let by_square: [f64; LANES] = each(|lane| weighted[lane] * square[lane]);
            sums[0] = each(|lane| sums[0][lane] + weighted[lane]);
            add_products::<FUSED, LANES>(&mut sums[1], weighted, s);
            sums[2] = each(|lane| sums[2][lane] + by_square[lane]);
            add_products::<FUSED, LANES>(&mut sums[3], by_square, s);
            add_products::<FUSED, LANES>(&mut sums[4], by_square, square);
        }
    }
    // Keeps the compiler from vectorising across the sums, in place of across the lanes.
    let sums = if LANES > 1 { std::hint::black_box(sums) } else { sums };
    moments.squares += total(sums[5]);
    for (moment, lanes) in moments.residuals.iter_mut().zip(sums) {
        *moment += total(lanes);
    }
}

/// The same for the sums of sᵏ.
#[inline(always)]
fn add_powers<const FUSED: bool, const LANES: usize, const WEIGHTED: bool>(
    moments: &mut Moments,
    span: Span,
    stretch: Stretch,
) {
    let weights = stretch.weights.unwrap_or_default().as_chunks::<LANES>().0;
    let mut sums = [[0.0; LANES]; 9];
    for (group, times) in stretch.times.as_chunks::<LANES>().0.iter().enumerate() {
        let weight = if WEIGHTED { weights[group] } else { [1.0; LANES] };
        let s: [f64; LANES] = each(|lane| span.s(times[lane]));
        let square: [f64; LANES] = each(|lane| s[lane] * s[lane]);
        let powers = [
            [1.0; LANES],
            s,
            square,
            each(|lane| square[lane] * s[lane]),
            each(|lane| square[lane] * square[lane]),
        ];
        let by_fourth: [f64; LANES] = each(|lane| weight[lane] * powers[4][lane]);
        for k in 0..5 {
            sums[k] = each(|lane| sums[k][lane] + weight[lane] * powers[k][lane]);
        }
        for k in 1..5 {
            add_products::<FUSED, LANES>(&mut sums[4 + k], by_fourth, powers[k]);
        }
    }
    let sums = if LANES > 1 { std::hint::black_box(sums) } else { sums };
    for (moment, lanes) in moments.powers.iter_mut().zip(sums) {
        *moment += total(lanes);
    }
}

/// The sums of r, r², s and s².
#[multiversion(targets("x86_64+avx2+fma"))]
pub(crate) fn totals(span: Span, prediction: &Quartic, times: &[f64], values: &[f64]) -> [f64; 4] {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let (times, last_times) = times.as_chunks::<4>();
    let (values, last_values) = values.as_chunks::<4>();
    let mut lanes = [[0.0; 4]; 4];
    for (times, values) in times.iter().zip(values) {
        for lane in 0..4 {
            let s = span.s(times[lane]);
            let r = residual::<FUSED>(prediction, s, values[lane]);
            lanes[0][lane] += r;
            lanes[1][lane] += r * r;
            lanes[2][lane] += s;
            lanes[3][lane] += s * s;
        }
    }
    let mut totals = lanes.map(|lane| (lane[0] + lane[2]) + (lane[1] + lane[3]));
    for (&time, &value) in last_times.iter().zip(last_values) {
        let s = span.s(time);
        let r = residual::<FUSED>(prediction, s, value);
        totals = [totals[0] + r, totals[1] + r * r, totals[2] + s, totals[3] + s * s];
    }
    totals
}

/// Writes readings minus the prediction.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx2+fma", "x86_64+avx2+fma"))]
pub(crate) fn residuals(span: Span, prediction: &Quartic, times: &[f64], values: &[f64], out: &mut [f64]) {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    for ((out, &time), &value) in out.iter_mut().zip(times).zip(values) {
        *out = residual::<FUSED>(prediction, span.s(time), value);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whichever variant this processor runs, and the portable one, against sums written out in full.
    #[test]
    fn every_variant_gives_the_plain_sums() {
        let times: Vec<f64> = (0..77).map(|i| 10.0 + 0.13 * f64::from(i)).collect();
        let values: Vec<f64> = times.iter().map(|t| 300.0 + t.sin()).collect();
        let weights: Vec<f64> = times.iter().map(|t| 1.5 + t.cos()).collect();
        let span = Span::new(10.0, 20.0);
        let c = [300.0, 0.5, -0.2, 0.1, 0.3];
        let stretch = Stretch { times: &times, values: &values, weights: Some(&weights), is_even: true };
        let plain = |s_power: usize, r_power: i32| -> f64 {
            let term = |i: usize| {
                let s = (times[i] - 15.0) / 5.0;
                weights[i] * s.powi(s_power as i32) * (values[i] - evaluate(&c, s)).powi(r_power)
            };
            (0..times.len()).map(term).sum()
        };
        let moved =
            Moments::of(span, &[300.0, 0.0, 0.0, 0.0, 0.0], stretch).moved(&[0.0, 0.5, -0.2, 0.1, 0.3]);
        for got in
            [moments(span, &c, stretch, true), moments_with::<false, 8, true, true>(span, &c, stretch), moved]
        {
            assert!((got.squares - plain(0, 2)).abs() < 1e-10);
            (0..5).for_each(|k| assert!((got.residuals[k] - plain(k, 1)).abs() < 1e-10));
            (0..9).for_each(|k| assert!((got.powers[k] - plain(k, 0)).abs() < 1e-10));
        }
    }
}
