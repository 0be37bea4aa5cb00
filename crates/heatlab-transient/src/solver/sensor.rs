//! A first-order sensor, λ dS/dt = T − S, applied to the pieces of the body's solution.
//!
//! As one more equation for the solver it would be stiff when the lag λ is short, and a fit may take λ to zero. But T is
//! a polynomial in each piece, so S is a polynomial and a transient that dies away. The transient is followed by its power
//! series for as long as it matters, which takes about a dozen steps whatever λ is.

use super::{Companion, Kind};
use crate::balance::Balance;
use crate::piece::{
    MOST_COMPANIONS, NODES, QUARTIC_TERM_LIMIT, Quartic, Sink, Span, derivative, evaluate, rough_root,
    substitute, through,
};

const ORDER: usize = 10;
/// The longest step of the series, in lags. Its error is then a tenth of the quartic's.
const LONGEST_STEP: f64 = 2.0;
/// A lag that is this share of a piece leaves no transient that a reading could fall in.
const NEGLIGIBLE_LAG: f64 = 1e-12;
const WIDEST: usize = MOST_COMPANIONS + 1;

/// Taylor coefficients in the share of a step that has passed.
type Series = [f64; ORDER + 1];

pub(crate) struct Sensor {
    lag: f64,
    tolerance: f64,
    /// Which part of the state is the derivative against the lag. It is what the sensor makes of −dS/dt.
    lag_column: Option<usize>,
    state: [f64; WIDEST],
    scales: [f64; WIDEST],
    series: [Series; WIDEST],
    piece: [Quartic; WIDEST],
}

impl Sensor {
    pub(crate) fn new(balance: &Balance, companions: &[Companion], tolerance: f64) -> Self {
        let mut state = [balance.initial; WIDEST];
        let mut scales = [1.0; WIDEST];
        for (i, companion) in (1..WIDEST).zip(companions) {
            state[i] = companion.resting_value();
            scales[i] = companion.scale;
        }
        Self {
            lag: balance.lag,
            tolerance,
            lag_column: companions
                .iter()
                .position(|companion| companion.kind == Kind::SensorLag)
                .map(|i| i + 1),
            state,
            scales,
            series: [[0.0; ORDER + 1]; WIDEST],
            piece: [[0.0; 5]; WIDEST],
        }
    }

    /// Hands `sink` the sensor's pieces across one of the body's.
    pub(crate) fn follow(&mut self, span: Span, body: &[Quartic], sink: &mut Sink) {
        let length = span.end - span.start;
        let mut from = 0.0;
        while from < length {
            let rest = length - from;
            let s = span.per_second * from - 1.0;
            let is_settled = rest > LONGEST_STEP * self.lag && self.try_settled(body, s, rest);
            let step = if is_settled {
                rest
            } else {
                let longest = rest.min(LONGEST_STEP * self.lag);
                self.step_by_series(body, s, span.per_second * longest, longest)
            };
            for (value, polynomial) in self.state.iter_mut().zip(&self.piece[..body.len()]) {
                *value = evaluate(polynomial, 1.0);
            }
            let next = if step < rest && from + step > from { from + step } else { length };
            let end = if next < length { (span.start + next).min(span.end) } else { span.end };
            sink(Span::new((span.start + from).min(end), end), &mut self.piece[..body.len()]);
            from = next;
        }
    }

    /// Fills in the polynomial part of the solution over the last `rest` seconds of the piece, which start at `s`. Says
    /// whether that is the whole of it.
    fn try_settled(&mut self, body: &[Quartic], s: f64, rest: f64) -> bool {
        let per_second = 2.0 / rest;
        let mut transient = 0.0;
        for (i, polynomial) in body.iter().enumerate() {
            let mut settled = if Some(i) == self.lag_column {
                derivative(&self.piece[0]).map(|term| -per_second * term)
            } else {
                substitute(*polynomial, 0.5 * (1.0 + s), 0.5 * (1.0 - s))
            };
            for k in (0..4).rev() {
                settled[k] -= self.lag * per_second * (k + 1) as f64 * settled[k + 1];
            }
            transient += self.scales[i] * (self.state[i] - evaluate(&settled, -1.0)).abs();
            self.piece[i] = settled;
        }
        transient <= 4.0 * self.tolerance || self.lag <= NEGLIGIBLE_LAG * rest
    }

    /// Fills in one step from `s`, and gives its length. That is at most `longest` seconds, which is `reach` in s.
    fn step_by_series(&mut self, body: &[Quartic], s: f64, reach: f64, longest: f64) -> f64 {
        let lags = longest / self.lag;
        let mut fifth_terms = 0.0;
        for (i, polynomial) in body.iter().enumerate() {
            let mut input = [0.0; ORDER];
            if Some(i) == self.lag_column {
                input = std::array::from_fn(|k| -((k + 1) as f64) * self.series[0][k + 1] / longest);
            } else {
                input[..5].copy_from_slice(&substitute(*polynomial, s, reach));
            }
            let series = &mut self.series[i];
            series[0] = self.state[i];
            for k in 0..ORDER {
                series[k + 1] = (input[k] - series[k]) * (lags / (k + 1) as f64);
            }
            fifth_terms += self.scales[i] * series[5].abs();
        }
        let share = rough_root(QUARTIC_TERM_LIMIT * self.tolerance / fifth_terms, 5).min(1.0);
        let nodes = [NODES[0] * share, NODES[1] * share, NODES[2] * share, share];
        for (piece, series) in self.piece.iter_mut().zip(&self.series[..body.len()]) {
            let mut values = [0.0; 4];
            for term in series.iter().rev() {
                for (value, node) in values.iter_mut().zip(nodes) {
                    *value = *value * node + term;
                }
            }
            *piece = through([series[0], values[0], values[1], values[2], values[3]]);
        }
        share * longest
    }
}
