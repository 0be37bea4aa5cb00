//! A constant h under level inputs, solved by its power series.
//!
//! The balance is then dT/dt = a − b T − c T⁴, whose Taylor coefficients follow one from another in a few products.
//! That takes half the steps of a Runge-Kutta method, each several times cheaper.

use multiversion::multiversion;
use multiversion::target::target_cfg_f;

use crate::piece::{NODES, QUARTIC_TERM_LIMIT, Quartic, fma, rough_root, through};

/// The order of the series.
const ORDER: usize = 8;

/// a, b and c for the temperature, and then their derivatives for each sensitivity.
pub(crate) type Terms<const N: usize> = [[f64; 3]; N];

/// For each part of the state, its Taylor coefficients, lowest order first.
type Series<const N: usize> = [[f64; ORDER + 1]; N];

/// Moves the state on by no more than `longest`, fills in its polynomials, and gives the step's length; or `None`
/// if the state is at rest. `scales` turn each part of the state into kelvin, in which the tolerance is.
#[multiversion(targets("x86_64+avx2+fma"))]
pub(crate) fn step<const N: usize>(
    terms: &Terms<N>,
    scales: &[f64; N],
    state: &mut [f64; N],
    tolerance: f64,
    longest: f64,
    polynomials: &mut [Quartic; N],
) -> Option<f64> {
    const FUSED: bool = target_cfg_f!(any(target_feature = "fma", target_arch = "aarch64"));
    let mut y: Series<N> = [[0.0; ORDER + 1]; N];
    for i in 0..N {
        y[i][0] = state[i];
    }
    // The series of T², and of b + 4 c T³, by which every sensitivity decays.
    let mut square = [0.0; ORDER];
    let mut decay = [0.0; ORDER];
    macro_rules! orders {
        ($($k:literal)*) => {$(next::<FUSED, N, $k>(terms, &mut y, &mut square, &mut decay);)*};
    }
    orders!(0 1 2 3 4 5 6 7);
    if (0..N).all(|i| scales[i] * y[i][1].abs() <= tolerance * decay[0]) {
        return None;
    }

    let size = |k: usize| (0..N).map(|i| scales[i] * y[i][k].abs()).sum::<f64>();
    let for_quartic = rough_root(QUARTIC_TERM_LIMIT * tolerance / size(5), 5);
    // The first term left out is some five times smaller than the last one kept.
    let for_series = rough_root(5.0 * tolerance / size(ORDER), ORDER as i64);
    let length = for_quartic.min(for_series).min(3.0 / decay[0]).min(longest);
    let times = [NODES[0] * length, NODES[1] * length, NODES[2] * length, length];
    for i in 0..N {
        let mut values = [y[i][ORDER]; 4];
        for k in (0..ORDER).rev() {
            for node in 0..4 {
                values[node] = fma::<FUSED>(values[node], times[node], y[i][k]);
            }
        }
        polynomials[i] = through([state[i], values[0], values[1], values[2], values[3]]);
        state[i] = values[3];
    }
    Some(length)
}

/// Coefficient `K` of the product of two series.
#[inline(always)]
fn product<const FUSED: bool, const K: usize>(a: &[f64], b: &[f64]) -> f64 {
    // The newest coefficients come last, so that the rest need not wait for them.
    let older = (1..K).fold(0.0, |sum, j| fma::<FUSED>(a[j], b[K - j], sum));
    if K == 0 { a[0] * b[0] } else { fma::<FUSED>(a[K], b[0], fma::<FUSED>(a[0], b[K], older)) }
}

/// The same for a series and itself, in half the products.
#[inline(always)]
fn squared<const FUSED: bool, const K: usize>(x: &[f64]) -> f64 {
    let middle = if K.is_multiple_of(2) { x[K / 2] * x[K / 2] } else { 0.0 };
    (0..K.div_ceil(2)).rev().fold(middle, |sum, j| fma::<FUSED>(2.0 * x[j], x[K - j], sum))
}

/// Finds the coefficients of order `K + 1`. `K` is a constant so that every loop unrolls.
#[inline(always)]
fn next<const FUSED: bool, const N: usize, const K: usize>(
    terms: &Terms<N>,
    y: &mut Series<N>,
    square: &mut [f64; ORDER],
    decay: &mut [f64; ORDER],
) {
    let f = fma::<FUSED>;
    square[K] = squared::<FUSED, K>(&y[0]);
    let first = y[0][K];
    let fourth = squared::<FUSED, K>(square);
    decay[K] =
        4.0 * terms[0][2] * product::<FUSED, K>(square, &y[0]) + if K == 0 { terms[0][1] } else { -0.0 };
    for (i, [a, b, c]) in terms.iter().enumerate() {
        let driven = f(-c, fourth, if K == 0 { f(-b, first, *a) } else { -b * first });
        let rate = if i > 0 { driven - product::<FUSED, K>(decay, &y[i]) } else { driven };
        y[i][K + 1] = rate * (1.0 / (K + 1) as f64);
    }
}
