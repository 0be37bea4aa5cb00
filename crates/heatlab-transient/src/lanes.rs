//! Arithmetic on a few numbers side by side, written so that it compiles to vector instructions.

use crate::piece::fma;

/// As `std::array::from_fn`, but sure to be compiled with its caller's vector instructions.
#[inline(always)]
pub(crate) fn each<const LANES: usize>(value: impl Fn(usize) -> f64) -> [f64; LANES] {
    let mut lanes = [0.0; LANES];
    for (lane, slot) in lanes.iter_mut().enumerate() {
        *slot = value(lane);
    }
    lanes
}

#[inline(always)]
pub(crate) fn add_products<const FUSED: bool, const LANES: usize>(
    sums: &mut [f64; LANES],
    a: [f64; LANES],
    b: [f64; LANES],
) {
    for lane in 0..LANES {
        sums[lane] = fma::<FUSED>(a[lane], b[lane], sums[lane]);
    }
}

#[inline(always)]
pub(crate) fn total<const LANES: usize>(lanes: [f64; LANES]) -> f64 {
    lanes[1..].iter().fold(lanes[0], |sum, lane| sum + lane)
}
