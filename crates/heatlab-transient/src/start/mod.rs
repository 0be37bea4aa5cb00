//! Starting values from the integrated balance.
//!
//! With the readings put into the losses, T(t) = T₀ + ∫(P − losses)/(m c) dt is linear in T₀, h and ε, so a
//! regression on a few dozen readings lands within a percent or so of the optimum.

pub(crate) mod exponential;

use crate::balance::Balance;
use crate::{Readings, Transient};

const SAMPLES: usize = 32;
/// A heater or a changing fluid can give the curve any shape, which takes more samples to follow.
const DRIVEN_SAMPLES: usize = 512;

/// Reading `i`, or what its neighbours suggest if it is wild. One such reading could put the start where no fit,
/// even a robust one, finds its way back.
#[inline]
fn tame(values: &[f64], i: usize) -> f64 {
    let last = values.len() - 1;
    let middle =
        |i: usize| values[i].clamp(values[i - 1].min(values[i + 1]), values[i - 1].max(values[i + 1]));
    if last < 6 {
        return values[i];
    } else if i > 0 && i < last {
        return middle(i);
    }
    let (near, next, far) = if i == 0 { (1, 2, last - 1) } else { (last - 1, last - 2, 1) };
    let [near, next, far] = [near, next, far].map(middle);
    // An end is wild if the step to it exceeds the change across all the rest. But a fast decay begins so, and
    // then its second step does the same.
    let is_long = |a: f64, b: f64| (a - b).abs() > (b - far).abs();
    if is_long(values[i], near) && !(i == 0 && is_long(near, next)) { 2.0 * near - next } else { values[i] }
}

/// How many readings pass before a free decay has closed 95 % of its gap. Later ones add only noise to an integral.
pub(crate) fn active_length(values: &[f64]) -> usize {
    let last = tame(values, values.len() - 1);
    let gap = |i: usize| (tame(values, i) - last).abs();
    let first = gap(0);
    if first < 0.5 * gap(values.len() / 8) {
        // The decay has not begun at the first reading.
        return values.len();
    }
    let mut probe = 4;
    while probe < values.len() && gap(probe) > 0.05 * first {
        probe *= 2;
    }
    values.len().min(probe + 1)
}

/// Evenly spread (time, value) pairs from the first `length` readings, each a mean over its neighbours without
/// the highest and the lowest.
fn samples(readings: &Readings, length: usize, most: usize) -> impl Iterator<Item = (f64, f64)> + Clone {
    let count = length.min(most);
    let (stride, reach) = ((length - 1) as f64 / (count - 1) as f64, (length / count / 2).min(4));
    (0..count).map(move |k| {
        let i = (k as f64 * stride + 0.5) as usize;
        let reach = reach.min(i).min(readings.times.len() - 1 - i);
        if reach < 2 {
            return (readings.times[i], tame(&readings.values, i));
        }
        let (mut total, mut low, mut high) = (0.0, f64::MAX, f64::MIN);
        for &value in &readings.values[i - reach..=i + reach] {
            (total, low, high) = (
                total + value,
                if value < low { value } else { low },
                if value > high { value } else { high },
            );
        }
        let inner = &readings.times[i + 1 - reach..i + reach];
        (inner.iter().sum::<f64>() / inner.len() as f64, (total - low - high) / inner.len() as f64)
    })
}

/// The sums for a regression of y on 1, u and v.
#[derive(Default)]
struct Regression {
    count: f64,
    sums: [f64; 3],
    products: [[f64; 3]; 2],
}

impl Regression {
    fn add(&mut self, point: [f64; 3]) {
        self.count += 1.0;
        for (i, x) in point.into_iter().enumerate() {
            self.sums[i] += x;
            self.products[0][i] += point[0] * x;
            self.products[1][i] += point[1] * x;
        }
    }

    /// The intercept and the coefficients of u and v. A regressor that is not used gets zero.
    fn solve(&self, use_u: bool, use_v: bool) -> [f64; 3] {
        let about = |i: usize, j: usize| self.products[i][j] - self.sums[i] * self.sums[j] / self.count;
        let (uu, uv, vv, uy, vy) = (about(0, 0), about(0, 1), about(1, 1), about(0, 2), about(1, 2));
        let determinant = uu * vv - uv * uv;
        let (a, b) = match (use_u, use_v) {
            (true, true) => ((vv * uy - uv * vy) / determinant, (uu * vy - uv * uy) / determinant),
            (true, false) => (uy / uu, 0.0),
            (false, true) => (0.0, vy / vv),
            (false, false) => (0.0, 0.0),
        };
        [(self.sums[2] - a * self.sums[0] - b * self.sums[1]) / self.count, a, b]
    }
}

/// Guesses for the initial temperature, the law's factor, the emissivity and the fluid's temperature (or the
/// offset of a logged one), given which of them are free.
pub(crate) fn lumped(
    transient: &Transient,
    mut balance: Balance,
    readings: &Readings,
    free: [bool; 4],
) -> Option<[f64; 4]> {
    let [_, factor_free, emissivity_free, fluid_free] = free;
    if factor_free && emissivity_free && balance.losses.emissivity == 0.0 {
        // The regression cannot tell the two apart any better than the fit will. Start in the middle.
        balance.losses.emissivity = 0.5;
    }
    let driven = transient.heater.is_some() || transient.fluid.is_some();
    // Beside a fluid that changes little, the curve is still a free decay.
    let range = |series: &Readings| series.greatest - series.least;
    let decays = transient.heater.is_none()
        && transient.fluid.as_ref().is_none_or(|f| range(f) <= 0.2 * range(readings));
    let (length, most) = if decays {
        (active_length(&readings.values), SAMPLES)
    } else {
        (readings.times.len(), DRIVEN_SAMPLES)
    };
    let (losses, (start, first)) = (&balance.losses, (readings.times[0], readings.values[0]));

    // u is the integral of the loss whose multiplier is sought; v is that of the losses' slope, which a shift
    // of the fluid's temperature multiplies.
    let (mut regression, mut integrals, mut supplied) = (Regression::default(), [0.0; 4], 0.0);
    let (mut before, mut fluid) = (None, transient.inputs_at(&balance, start).1);
    for (time, value) in samples(readings, length, most) {
        if let (true, Some((earlier, _))) = (driven, before) {
            for segment in transient.segments(earlier, time) {
                let (forcing, duration) = (balance.forcing(&segment), segment.end - segment.start);
                supplied += forcing.power(0.5 * duration) * duration;
                fluid = forcing.fluid(duration);
            }
        }
        let (convection, radiation) =
            (losses.unit_convected(value, fluid).ok()?, losses.black_radiated(value, fluid));
        let rates = [convection.0, radiation.0, convection.1, radiation.1];
        if let Some((earlier, earlier_rates)) = before.replace((time, rates)) {
            (0..4).for_each(|i| integrals[i] += 0.5 * (time - earlier) * (rates[i] + earlier_rates[i]));
        }
        let lost = losses.factor * integrals[0] + losses.emissivity * integrals[1];
        let u = if factor_free { integrals[0] } else { integrals[1] };
        regression.add([u, time - start, balance.capacity * (value - first) - supplied + lost]);
    }

    let multiplier_free = factor_free || emissivity_free;
    let stated = if factor_free { losses.factor } else { losses.emissivity };
    let mut solution = regression.solve(multiplier_free, fluid_free);
    if fluid_free && factor_free && solution[1] >= stated {
        solution = regression.solve(true, false);
    }
    let [intercept, excess, extra_power] = solution;
    let (factor, emissivity) = match (factor_free, stated - excess) {
        // Where radiation alone outruns the readings, h heads for its bound. Start it small, not on the bound.
        (true, factor) => (factor.max(0.01 * factor.abs()), losses.emissivity),
        (false, emissivity) => (losses.factor, emissivity.clamp(0.0, 1.0)),
    };
    let conductance = (factor * integrals[2] + emissivity * integrals[3]) / (before?.0 - start);
    let shifted = balance.fluid_shift + if fluid_free { extra_power / conductance } else { 0.0 };
    let fluid = if transient.fluid.is_some() { -shifted } else { shifted.max(0.5 * readings.least) };
    Some([first + intercept / balance.capacity, factor, emissivity, fluid])
        .filter(|all| all.iter().all(|x| x.is_finite()))
}
