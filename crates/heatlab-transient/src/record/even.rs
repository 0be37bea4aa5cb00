//! The moments of readings on an even clock. Their times need not be read, and the sums of sᵏ have closed forms.

use multiversion::multiversion;
use multiversion::target::target_cfg_f;

use super::sums::{Moments, residual};
use crate::lanes::{add_products, each, total};
use crate::piece::{Quartic, Span, fma};

/// As many as an AVX2 register holds.
const LANES: usize = 4;

/// The unweighted moments of two or more equally spaced readings, less `curve`.
#[multiversion(targets("x86_64+avx2+fma"))]
pub(super) fn moments(span: Span, curve: &Quartic, times: &[f64], values: &[f64]) -> Moments {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let count = times.len() as f64;
    let first = span.s(times[0]);
    let last = span.s(times[times.len() - 1]);
    let step = (last - first) / (count - 1.0);
    let (squares, residuals) = match *curve {
        // A block's chord, against which a whole record is summed, takes a third less arithmetic.
        [constant, slope, 0.0, 0.0, 0.0] => {
            residual_sums::<FUSED>(first, step, values, |s, value| fma::<FUSED>(-s, slope, value - constant))
        }
        _ => residual_sums::<FUSED>(first, step, values, |s, value| residual::<FUSED>(curve, s, value)),
    };
    Moments { squares, residuals, powers: power_sums::<FUSED>(0.5 * (first + last), step, count) }
}

/// The sum of r², and those of r sᵏ. `residual` gives r from s and the reading.
#[inline(always)]
fn residual_sums<const FUSED: bool>(
    first: f64,
    step: f64,
    values: &[f64],
    residual: impl Fn(f64, f64) -> f64,
) -> (f64, [f64; 5]) {
    let (groups, rest) = values.as_chunks::<LANES>();
    let mut s: [f64; LANES] = each(|lane| first + lane as f64 * step);
    let mut lanes = [[0.0; LANES]; 6];
    for group in groups {
        add_group::<FUSED, LANES>(&mut lanes, s, each(|lane| residual(s[lane], group[lane])));
        s = each(|lane| s[lane] + LANES as f64 * step);
    }
    // Keeps the compiler from vectorising across the sums, in place of across the lanes.
    let lanes = std::hint::black_box(lanes);
    let mut sums = [[0.0]; 6];
    for (sum, lanes) in sums.iter_mut().zip(lanes) {
        *sum = [total(lanes)];
    }
    for (s, &value) in std::hint::black_box(s).into_iter().zip(rest) {
        add_group::<FUSED, 1>(&mut sums, [s], [residual(s, value)]);
    }
    (sums[5][0], each(|k| sums[k][0]))
}

/// Adds r sᵏ to the first five sums, and r² to the last.
#[inline(always)]
fn add_group<const FUSED: bool, const N: usize>(sums: &mut [[f64; N]; 6], s: [f64; N], r: [f64; N]) {
    let square: [f64; N] = each(|lane| s[lane] * s[lane]);
    let by_square: [f64; N] = each(|lane| r[lane] * square[lane]);
    sums[0] = each(|lane| sums[0][lane] + r[lane]);
    add_products::<FUSED, N>(&mut sums[1], r, s);
    sums[2] = each(|lane| sums[2][lane] + by_square[lane]);
    add_products::<FUSED, N>(&mut sums[3], by_square, s);
    add_products::<FUSED, N>(&mut sums[4], by_square, square);
    add_products::<FUSED, N>(&mut sums[5], r, r);
}

/// The sums of s⁰ to s⁸ over `count` points that are `step` apart, with their mean at `middle`.
#[inline(always)]
fn power_sums<const FUSED: bool>(middle: f64, step: f64, count: f64) -> [f64; 9] {
    // About the middle, they follow from the central moments of the discrete uniform distribution.
    let n2 = count * count;
    let h2 = step * step;
    let common = count * (n2 - 1.0) * h2;
    let mut sums = [0.0; 9];
    sums[0] = count;
    sums[2] = common / 12.0;
    sums[4] = common * h2 * (3.0 * n2 - 7.0) / 240.0;
    sums[6] = common * h2 * h2 * ((3.0 * n2 - 18.0) * n2 + 31.0) / 1344.0;
    sums[8] = common * h2 * h2 * h2 * (((5.0 * n2 - 55.0) * n2 + 239.0) * n2 - 381.0) / 11520.0;
    // The binomial theorem moves them to s = 0, one row of Pascal's triangle at a time.
    for row in 1..9 {
        for k in (row..9).rev() {
            sums[k] = fma::<FUSED>(middle, sums[k - 1], sums[k]);
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::piece::evaluate;

    #[test]
    fn the_moments_are_the_plain_sums() {
        let span = Span::new(10.0, 20.0);
        for count in [2, 3, 16, 77, 1002] {
            let times: Vec<f64> = (0..count).map(|i| 11.0 + 6.5 * f64::from(i) / f64::from(count)).collect();
            let values: Vec<f64> = times.iter().map(|t| 300.0 + t.sin()).collect();
            for curve in [[300.0, 0.5, -0.2, 0.1, 0.3], [300.0, 0.5, 0.0, 0.0, 0.0]] {
                let plain = |s_power: usize, r_power: i32| -> f64 {
                    let term = |(&time, value): (&f64, &f64)| {
                        let s = span.s(time);
                        s.powi(s_power as i32) * (value - evaluate(&curve, s)).powi(r_power)
                    };
                    times.iter().zip(&values).map(term).sum()
                };
                let got = moments(span, &curve, &times, &values);
                assert!((got.squares - plain(0, 2)).abs() < 1e-10);
                assert!((0..5).all(|k| (got.residuals[k] - plain(k, 1)).abs() < 1e-10));
                assert!((0..9).all(|k| (got.powers[k] - plain(k, 0)).abs() < 1e-10));
            }
        }
    }
}
