//! One step of Dormand and Prince's Runge-Kutta pair of orders 5 and 4, with its continuous output.
//!
//! It is written out here because a logged input restarts the solver at every row, where a general solver's set-up and
//! allocations cost many times the step itself. The unit test holds its coefficients to their orders of accuracy.

use heatlab_core::Result;

use super::equations::Rates;
use crate::piece::{Quartic, hermite};

/// The weights of the seven stages in the error estimate.
const ERROR: [f64; 7] =
    [71.0 / 57600.0, 0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339200.0, 22.0 / 525.0, -1.0 / 40.0];

/// Their weights in the term θ²(1 − θ)² that the continuous output adds to Hermite's cubic.
const BULGE: [f64; 7] = [
    -12715105075.0 / 11282082432.0,
    0.0,
    87487479700.0 / 32700410799.0,
    -10690763975.0 / 1880347072.0,
    701980252875.0 / 199316789632.0,
    -1453857185.0 / 822651844.0,
    69997945.0 / 29380423.0,
];

/// A trial step.
pub(super) struct Step<const N: usize> {
    length: f64,
    before: [f64; N],
    pub(super) after: [f64; N],
    pub(super) last_rates: Rates<N>,
    stages: [[f64; N]; 7],
}

/// `length` times a weighted sum of the first stages.
#[inline(always)]
fn combine<const N: usize, const M: usize>(
    length: f64,
    weights: [f64; M],
    stages: &[[f64; N]; 7],
) -> [f64; N] {
    let mut sum = [0.0; N];
    for (weight, stage) in weights.iter().zip(stages) {
        for (total, rate) in sum.iter_mut().zip(stage) {
            *total += length * weight * rate;
        }
    }
    sum
}

impl<const N: usize> Step<N> {
    /// Steps from `before` at `time`, where the rates are `first_rates`.
    #[inline]
    pub(super) fn new(
        rates: impl Fn(f64, &[f64; N]) -> Result<Rates<N>>,
        time: f64,
        before: [f64; N],
        first_rates: [f64; N],
        length: f64,
    ) -> Result<Self> {
        let moved = |change: [f64; N]| std::array::from_fn(|i| before[i] + change[i]);
        let stage = |share: f64, change: [f64; N]| rates(time + share * length, &moved(change));
        let mut k = [first_rates; 7];
        k[1] = stage(1.0 / 5.0, combine(length, [1.0 / 5.0], &k))?.of;
        k[2] = stage(3.0 / 10.0, combine(length, [3.0 / 40.0, 9.0 / 40.0], &k))?.of;
        k[3] = stage(4.0 / 5.0, combine(length, [44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0], &k))?.of;
        let weights = [19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0];
        k[4] = stage(8.0 / 9.0, combine(length, weights, &k))?.of;
        let weights = [9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0];
        k[5] = stage(1.0, combine(length, weights, &k))?.of;
        let weights = [35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0];
        let change = combine(length, weights, &k);
        let last_rates = stage(1.0, change)?;
        k[6] = last_rates.of;
        Ok(Self { length, before, after: moved(change), last_rates, stages: k })
    }

    /// The estimated errors, each times its scale, added up.
    #[inline]
    pub(super) fn error(&self, scales: &[f64; N]) -> f64 {
        combine(self.length, ERROR, &self.stages)
            .iter()
            .zip(scales)
            .map(|(error, scale)| error.abs() * scale)
            .sum()
    }

    #[inline]
    pub(super) fn polynomials(&self) -> [Quartic; N] {
        // θ(1 − θ) is (1 − s²)/4.
        let bulge = combine(self.length / 16.0, BULGE, &self.stages);
        std::array::from_fn(|i| {
            let slopes = [self.stages[0][i], self.stages[6][i]].map(|rate| 0.5 * self.length * rate);
            let [a, b, c, d, _] = hermite([self.before[i], self.after[i]], slopes);
            [a + bulge[i], b, c - 2.0 * bulge[i], d, bulge[i]]
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::piece::evaluate;

    /// y' = y² cos t is solved by 1/(2 − sin t). Halving a step must divide its error by about 2⁶, and
    /// those of the estimate and the continuous output by about 2⁵.
    #[test]
    fn the_orders_are_five_and_four() {
        let rates = |time: f64, y: &[f64; 1]| Ok(Rates { of: [y[0] * y[0] * time.cos()], decay: 0.0 });
        let exact = |time: f64| 1.0 / (2.0 - time.sin());
        let errors = |length: f64| {
            let step =
                Step::new(rates, 1.0, [exact(1.0)], rates(1.0, &[exact(1.0)]).unwrap().of, length).unwrap();
            let inside = evaluate(&step.polynomials()[0], 0.2) - exact(1.0 + 0.6 * length);
            [step.after[0] - exact(1.0 + length), step.error(&[1.0]), inside]
        };
        for ((long, short), order) in errors(0.04).into_iter().zip(errors(0.02)).zip([6.0, 5.0, 5.0]) {
            assert!((long / short).abs().log2() > order - 0.4, "{long:e} and {short:e}");
        }
    }
}
