//! The outputs of a run, and their values at the rows within one step.

use std::ops::Range;

use heatlab_core::Result;
use heatlab_core::numeric::sum;

use super::modes::Modes;
use super::phi::RECIPROCALS;
use super::{End, Level, Output, Timeline, add_scaled, dot, overflow};

/// A mode that decays by no more than e over a step is a Taylor series there, which these terms take to 1e-13.
const TAYLOR_TERMS: usize = 16;

/// A decaying mode is dropped once it adds less than this to an output, in units of the output's weights.
const NEGLIGIBLE: f64 = 1e-12;

/// Rows are evaluated this many at a time, so that their numbers stay in the nearest cache.
const BLOCK: usize = 64;

/// A step, and what drives the modes over it.
pub(super) struct Piece<'a, const N: usize> {
    /// The segment that it lies in.
    pub(super) segment: usize,
    pub(super) start: f64,
    pub(super) duration: f64,
    /// The amplitudes at its start.
    pub(super) amplitudes: &'a [f64],
    /// Each mode's forcing, as a polynomial in the share of the step that has passed.
    pub(super) forcing: &'a [[f64; N]],
}

/// Collects the outputs.
pub(super) struct Record<'a> {
    timeline: &'a Timeline,
    levels: &'a [Level],
    outputs: &'a [Output],
    /// For each output, each mode's part in it.
    pub(super) weights: Vec<f64>,
    /// For each output, what the nodes give it when every amplitude is zero.
    constants: Vec<f64>,
    /// The terms that are inputs: the output, the input and the weight.
    direct: Vec<(usize, usize, f64)>,
    /// For each mode, the amplitude below which no output sees it.
    least_amplitudes: Vec<f64>,
    /// One output's rows after another's.
    pub(super) values: Vec<f64>,
    /// Work space: a polynomial for each output, and the amplitude of each mode's decaying part.
    polynomials: Vec<[f64; TAYLOR_TERMS]>,
    transients: Vec<(usize, f64)>,
}

impl<'a> Record<'a> {
    /// A record whose rows before the start hold the initial state.
    pub(super) fn new(
        timeline: &'a Timeline,
        levels: &'a [Level],
        initial: &[f64],
        outputs: &'a [Output],
    ) -> Self {
        let rows = timeline.times().len();
        let early_rows = timeline.segments[0].first_rows.start;
        let inputs = timeline.first_inputs(levels);
        let mut values = vec![0.0; rows * outputs.len()];
        let mut direct = Vec::new();
        for (output, terms) in outputs.iter().enumerate() {
            let value = terms.iter().map(|(end, weight)| weight * end.value(initial, &inputs)).sum();
            values[output * rows..][..early_rows].fill(value);
            for &(end, weight) in terms {
                if let End::Input(input) = end {
                    direct.push((output, input, weight));
                }
            }
        }
        Self {
            timeline,
            levels,
            outputs,
            weights: vec![0.0; outputs.len() * initial.len()],
            constants: vec![0.0; outputs.len()],
            direct,
            least_amplitudes: vec![0.0; initial.len()],
            values,
            polynomials: vec![[0.0; TAYLOR_TERMS]; outputs.len()],
            transients: Vec::new(),
        }
    }

    /// Reads amplitudes as those of these modes from now on.
    pub(super) fn use_modes(&mut self, modes: &Modes) {
        let count = modes.count();
        self.weights.fill(0.0);
        self.constants.fill(0.0);
        self.least_amplitudes.fill(f64::INFINITY);
        for (output, terms) in self.outputs.iter().enumerate() {
            let weights = &mut self.weights[output * count..][..count];
            let mut size = 0.0;
            for &(end, weight) in terms {
                if let End::Node(node) = end {
                    add_scaled(weights, weight, modes.shape(node));
                    self.constants[output] += weight * modes.reference;
                    size += weight.abs();
                }
            }
            for (least, weight) in self.least_amplitudes.iter_mut().zip(weights) {
                *least = least.min(NEGLIGIBLE * size / weight.abs());
            }
        }
    }

    /// Gives every row of the run what it holds with all amplitudes at zero, for the modes' parts to be added.
    pub(super) fn fill_without_modes(&mut self) {
        let rows = self.timeline.times().len();
        let early_rows = self.timeline.segments[0].first_rows.start;
        for (output, &constant) in self.constants.iter().enumerate() {
            self.values[output * rows..][early_rows..rows].fill(constant);
        }
        for &(output, input, weight) in &self.direct {
            for (index, segment) in self.timeline.segments.iter().enumerate() {
                let (value, _) = self.timeline.input(index, input, &self.levels[input]);
                for row in segment.first_rows.clone() {
                    self.values[output * rows + row] += weight * value;
                }
            }
        }
    }

    /// Records the rows at the start of a segment.
    #[inline]
    pub(super) fn first_rows(&mut self, segment: usize, amplitudes: &[f64]) {
        let count = amplitudes.len();
        let rows = self.timeline.times().len();
        for row in self.timeline.segments[segment].first_rows.clone() {
            for (output, constant) in self.constants.iter().enumerate() {
                self.values[output * rows + row] =
                    constant + dot(&self.weights[output * count..], amplitudes);
            }
            for &(output, input, weight) in &self.direct {
                let (value, _) = self.timeline.input(segment, input, &self.levels[input]);
                self.values[output * rows + row] += weight * value;
            }
        }
    }

    /// Records rows that lie within a step. Each output there is one polynomial, plus the fast modes that have yet to
    /// die away.
    pub(super) fn inner_rows<const N: usize>(&mut self, rates: &[f64], piece: &Piece<N>, rows: Range<usize>) {
        let terms = self.expand(rates, piece);
        let times = self.timeline.times();
        let mut shares = [0.0; BLOCK];
        let mut decays = [0.0; BLOCK];
        for first in rows.clone().step_by(BLOCK) {
            let block = &times[first..rows.end.min(first + BLOCK)];
            let shares = &mut shares[..block.len()];
            for (share, time) in shares.iter_mut().zip(block) {
                *share = (time - piece.start) / piece.duration;
            }
            for (output, polynomial) in self.polynomials.iter().enumerate() {
                let values = &mut self.values[output * times.len() + first..][..block.len()];
                values.fill(0.0);
                for coefficient in polynomial[..terms].iter().rev() {
                    for (value, share) in values.iter_mut().zip(&*shares) {
                        *value = *value * share + coefficient;
                    }
                }
            }
            self.transients.retain(|&(mode, amplitude)| {
                let mut alive = 0;
                for share in &*shares {
                    decays[alive] = amplitude * (-rates[mode] * piece.duration * share).exp();
                    if decays[alive].abs() < self.least_amplitudes[mode] {
                        break;
                    }
                    alive += 1;
                }
                for output in 0..self.outputs.len() {
                    let values = &mut self.values[output * times.len() + first..];
                    add_scaled(values, self.weights[output * rates.len() + mode], &decays[..alive]);
                }
                alive == block.len()
            });
        }
    }

    /// Finds the polynomials and the decaying parts for a step, and gives the number of terms in use.
    fn expand<const N: usize>(&mut self, rates: &[f64], piece: &Piece<N>) -> usize {
        for (polynomial, &constant) in self.polynomials.iter_mut().zip(&self.constants) {
            *polynomial = [0.0; TAYLOR_TERMS];
            polynomial[0] = constant;
        }
        let segment = &self.timeline.segments[piece.segment];
        for &(output, input, weight) in &self.direct {
            let (value, change) = self.timeline.input(piece.segment, input, &self.levels[input]);
            let slope = change / segment.duration;
            self.polynomials[output][0] += weight * (value + slope * (piece.start - segment.start));
            self.polynomials[output][1] += weight * slope * piece.duration;
        }
        self.transients.clear();
        let mut most_terms = N;
        for (mode, (&rate, forcing)) in rates.iter().zip(piece.forcing).enumerate() {
            let exponent = rate * piece.duration;
            let least = self.least_amplitudes[mode];
            let mut series = [0.0; TAYLOR_TERMS];
            let mut terms = N;
            if exponent <= 1.0 {
                series[0] = piece.amplitudes[mode];
                for j in 1..TAYLOR_TERMS {
                    let driven = forcing.get(j - 1).map_or(0.0, |f| piece.duration * f);
                    series[j] = (driven - exponent * series[j - 1]) * RECIPROCALS[j];
                    if j >= N && series[j].abs() < least {
                        break;
                    }
                    terms = j + 1;
                }
            } else {
                // The polynomial that solves the equation by itself. What is left of the amplitude decays.
                let inverse = 1.0 / exponent;
                for j in (0..N).rev() {
                    series[j] = (piece.duration * forcing[j] - (j + 1) as f64 * series[j + 1]) * inverse;
                }
                let transient = piece.amplitudes[mode] - series[0];
                if transient.abs() >= least {
                    self.transients.push((mode, transient));
                }
            }
            for (output, polynomial) in self.polynomials.iter_mut().enumerate() {
                add_scaled(polynomial, self.weights[output * rates.len() + mode], &series[..terms]);
            }
            most_terms = most_terms.max(terms);
        }
        most_terms
    }

    pub(super) fn finish(self) -> Result<Vec<f64>> {
        if sum(&self.values).is_finite() { Ok(self.values) } else { Err(overflow()) }
    }
}
