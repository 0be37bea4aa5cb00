//! The least-squares cubic for a logged input over one stretch of time, and what it leaves out.

use heatlab_core::numeric::sum;
use multiversion::multiversion;

use crate::drive::{Cubic, Lines, cubic_at};
use crate::piece::substitute;

/// Each line's terms are written to arrays of this length and summed afterwards, so that both use vector instructions.
const CHUNK: usize = 128;

pub(super) struct CubicFit {
    pub(super) cubic: Cubic,
    /// The rms of the input less the cubic.
    pub(super) scatter: f64,
    /// The rms of the running integral of that.
    pub(super) integral_scatter: f64,
}

impl CubicFit {
    /// `input` hands its visitor the lines from `start` to `end`, in order.
    pub(super) fn new(start: f64, end: f64, input: impl Fn(&mut dyn FnMut(Lines))) -> Self {
        let per_second = 2.0 / (end - start);
        // About its first value, a constant input gives an exactly constant cubic.
        let mut base = None;
        let mut moments = [0.0; 4];
        input(&mut |lines| {
            if let Some(&first) = lines.firsts.first() {
                add_moments(&mut moments, lines, start, per_second, *base.get_or_insert(first));
            }
        });
        // The projection on Legendre's polynomials, written in powers of s.
        let [m0, m1, m2, m3] = moments;
        let in_s =
            [9.0 * m0 - 15.0 * m2, 75.0 * m1 - 105.0 * m3, 45.0 * m2 - 15.0 * m0, 175.0 * m3 - 105.0 * m1];
        let mut cubic = substitute(in_s.map(|term| term / 8.0), -1.0, per_second);
        cubic[0] += base.unwrap_or(0.0);

        let mut misfit = Misfit::default();
        input(&mut |lines| add_misfit(&mut misfit, lines, start, &cubic));
        Self {
            cubic,
            scatter: (misfit.squares / (end - start)).sqrt(),
            integral_scatter: (misfit.integral_squares / (end - start)).sqrt(),
        }
    }
}

/// The starts, ends, first values and last values of up to [`CHUNK`] lines.
#[inline(always)]
fn chunk<'a>(lines: Lines<'a>, from: usize, count: usize) -> [&'a [f64]; 4] {
    [
        &lines.times[from..][..count],
        &lines.times[from + 1..][..count],
        &lines.firsts[from..][..count],
        &lines.lasts[from..][..count],
    ]
}

/// Adds the integrals of the input, less `base`, times sᵏ. Each line's share is exact.
#[multiversion(targets("x86_64+avx2+fma"))]
fn add_moments(moments: &mut [f64; 4], lines: Lines<'_>, start: f64, per_second: f64, base: f64) {
    let mut terms = [[0.0; CHUNK]; 4];
    for from in (0..lines.firsts.len()).step_by(CHUNK) {
        let count = CHUNK.min(lines.firsts.len() - from);
        let [starts, ends, firsts, lasts] = chunk(lines, from, count);
        for i in 0..count {
            let width = (ends[i] - starts[i]) * per_second;
            let s = (starts[i] - start) * per_second + 0.5 * width - 1.0;
            let area = width * (0.5 * (firsts[i] + lasts[i]) - base);
            let spread = width * width * (1.0 / 12.0);
            let tilt = spread * (lasts[i] - firsts[i]);
            terms[0][i] = area;
            terms[1][i] = area * s + tilt;
            terms[2][i] = area * (s * s + spread) + 2.0 * tilt * s;
            terms[3][i] = area * s * (s * s + 3.0 * spread) + tilt * (3.0 * s * s + 1.8 * spread);
        }
        for (moment, terms) in moments.iter_mut().zip(&terms) {
            *moment += sum(&terms[..count]);
        }
    }
}

/// Integrals over time, so far, of the input less its cubic.
#[derive(Default)]
struct Misfit {
    /// Of that difference.
    integral: f64,
    /// Of its square.
    squares: f64,
    /// Of the square of `integral`.
    integral_squares: f64,
}

/// By Simpson's rule on each line. The integral is looked at in a line's middle too, since a zigzag's is zero at its ends.
#[multiversion(targets("x86_64+avx2+fma"))]
fn add_misfit(misfit: &mut Misfit, lines: Lines<'_>, start: f64, cubic: &Cubic) {
    let mut half_areas = [0.0; CHUNK];
    let mut areas = [0.0; CHUNK];
    let mut squares = [0.0; CHUNK];
    for from in (0..lines.firsts.len()).step_by(CHUNK) {
        let count = CHUNK.min(lines.firsts.len() - from);
        let [starts, ends, firsts, lasts] = chunk(lines, from, count);
        for i in 0..count {
            let width = ends[i] - starts[i];
            let first = firsts[i] - cubic_at(cubic, starts[i] - start);
            let middle = 0.5 * (firsts[i] + lasts[i]) - cubic_at(cubic, starts[i] - start + 0.5 * width);
            let last = lasts[i] - cubic_at(cubic, ends[i] - start);
            half_areas[i] = width * (5.0 * first + 8.0 * middle - last) * (1.0 / 24.0);
            areas[i] = width * (first + 4.0 * middle + last) * (1.0 / 6.0);
            squares[i] = width * (first * first + 4.0 * middle * middle + last * last) * (1.0 / 6.0);
        }
        misfit.squares += sum(&squares[..count]);

        let mut integral = misfit.integral;
        let mut integral_squares = 0.0;
        for i in 0..count {
            let halfway = integral + half_areas[i];
            integral += areas[i];
            integral_squares += (ends[i] - starts[i]) * (2.0 * halfway * halfway + integral * integral);
        }
        misfit.integral = integral;
        misfit.integral_squares += integral_squares / 3.0;
    }
}
