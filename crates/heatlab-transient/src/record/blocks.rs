//! A long record read once, into the moments of some hundred blocks.
//!
//! Where the prediction is one quartic across a block, the block's share of every sum in a fit follows exactly from its
//! moments. Where it is not, as when a heater switches, the block's readings are read again.

use std::ops::Range;

use super::sums::{FEW_READINGS, Moments, Stretch};
use crate::Readings;
use crate::piece::{MOST_COMPANIONS, POINTS, Quartic, Span, evaluate, substitute, through};

/// With fewer readings than this, reading them again is as quick.
const LEAST_READINGS: usize = 4096;
/// The blocks are equal on the clock, and this many. A quartic follows a decay across one if the record lasts up to
/// fifty time constants.
const EVEN_BLOCKS: u32 = 96;
/// The first few of those are cut into blocks that shrink towards the start, where a faster decay or a sensor's lag acts.
const GRADED_REACH: u32 = 2;
const GRADED_BLOCKS: i32 = 14;
const GRADING: f64 = 1.4;
/// The most by which one quartic across a block may miss the solver's pieces, as a share of the readings' range.
pub(crate) const BLOCK_ALLOWANCE: f64 = 1e-6;
/// A block that takes more of the solver's pieces than this is not worth testing against one quartic.
const MOST_PIECES: usize = 8;

#[derive(Debug)]
pub(crate) struct Block {
    pub(crate) readings: Range<usize>,
    /// From its first reading to its last.
    span: Span,
    /// The line through those two. Moments about it lose no digits to the size of a temperature.
    chord: Quartic,
    moments: Moments,
}

impl Block {
    /// The blocks of a record, or none if it is short.
    pub(crate) fn all(readings: &Readings) -> Vec<Self> {
        let times = &readings.times[..];
        if times.len() < LEAST_READINGS {
            return Vec::new();
        }
        let width = (times[times.len() - 1] - times[0]) / f64::from(EVEN_BLOCKS);
        let graded = (1..=GRADED_BLOCKS).rev().map(|k| f64::from(GRADED_REACH) * GRADING.powi(-k));
        let edges =
            graded.chain((GRADED_REACH..EVEN_BLOCKS).map(f64::from)).map(|edge| times[0] + edge * width);

        let mut blocks = Vec::with_capacity(EVEN_BLOCKS as usize + GRADED_BLOCKS as usize);
        let mut first = 0;
        for edge in edges.chain([f64::INFINITY]) {
            let end = first + count_until(&times[first..], edge);
            if end > first {
                blocks.push(Self::new(readings, first..end));
            }
            first = end;
        }
        blocks
    }

    fn new(readings: &Readings, range: Range<usize>) -> Self {
        let stretch = Stretch::new(readings, None, range.clone());
        let Stretch { times, values, .. } = stretch;
        let last = times.len() - 1;
        let span = Span::new(times[0], times[last]);
        let chord = [0.5 * (values[0] + values[last]), 0.5 * (values[last] - values[0]), 0.0, 0.0, 0.0];
        let moments = Moments::of(span, &chord, stretch);
        Self { readings: range, span, chord, moments }
    }
}

/// How many of the times are no later than `end`. That takes a few comparisons on a steady clock, and otherwise a
/// number that grows with the answer's logarithm.
#[inline]
fn count_until(times: &[f64], end: f64) -> usize {
    if times.get(FEW_READINGS).is_some_and(|&t| t <= end) {
        let last = times.len() - 1;
        if times[last] <= end {
            return times.len();
        }
        let if_steady = ((end - times[0]) / (times[last] - times[0]) * last as f64) as usize;
        if if_steady < last && times[if_steady] <= end && end < times[if_steady + 1] {
            return if_steady + 1;
        }
    }
    let mut known = 0;
    let mut reach = 2;
    while times.get(reach).is_some_and(|&t| t <= end) {
        known = reach;
        reach *= 16;
    }
    known + times[known..reach.min(times.len())].partition_point(|&t| t <= end)
}

/// A run of readings across which the prediction and its derivatives are one quartic each.
pub(crate) struct Part<'a> {
    pub(crate) readings: Range<usize>,
    pub(crate) span: Span,
    /// The prediction, then its derivatives.
    pub(crate) polynomials: &'a [Quartic],
    /// The residuals' moments, where they are known without the readings.
    pub(crate) moments: Option<Moments>,
}

/// Shares out the readings among the solver's pieces, in order, and by whole blocks where it can.
pub(crate) struct Walk<'a> {
    times: &'a [f64],
    /// Those that are not yet finished.
    blocks: &'a [Block],
    /// For the prediction and each derivative, the most by which a block's quartic may miss the pieces.
    allowances: Vec<f64>,
    done: usize,
    /// The pieces that reach into the next block, and their polynomials one after another.
    spans: Vec<Span>,
    polynomials: Vec<Quartic>,
    joined: Vec<Quartic>,
}

impl<'a> Walk<'a> {
    pub(crate) fn new(times: &'a [f64], blocks: &'a [Block], allowances: impl Iterator<Item = f64>) -> Self {
        let mut walk = Self {
            times,
            blocks,
            allowances: Vec::new(),
            done: 0,
            spans: Vec::new(),
            polynomials: Vec::new(),
            joined: Vec::new(),
        };
        if !blocks.is_empty() {
            walk.allowances.extend(allowances);
            walk.spans.reserve(MOST_PIECES + 1);
            walk.polynomials.reserve((MOST_PIECES + 1) * walk.allowances.len());
            walk.joined.reserve(MOST_COMPANIONS + 1);
        }
        walk
    }

    /// Takes the next piece, and hands `visit` the readings that it completes.
    #[inline]
    pub(crate) fn take(&mut self, span: Span, polynomials: &[Quartic], visit: &mut impl FnMut(Part)) {
        match self.blocks.first() {
            None => read(self.times, &mut self.done, span, polynomials, visit),
            Some(next) if span.end < next.span.start => {}
            Some(_) => self.take_by_blocks(span, polynomials, visit),
        }
    }

    fn take_by_blocks(&mut self, span: Span, polynomials: &[Quartic], visit: &mut impl FnMut(Part)) {
        self.spans.push(span);
        self.polynomials.extend_from_slice(polynomials);
        while let [block, rest @ ..] = self.blocks
            && block.span.end <= span.end
        {
            let is_whole = self.done == block.readings.start && block.readings.len() >= FEW_READINGS;
            if is_whole && self.join(block.span) {
                let change = std::array::from_fn(|k| self.joined[0][k] - block.chord[k]);
                let moments = Some(block.moments.moved(&change));
                visit(Part {
                    readings: block.readings.clone(),
                    span: block.span,
                    polynomials: &self.joined,
                    moments,
                });
                self.done = block.readings.end;
            } else {
                self.read_held(block.readings.end, visit);
            }
            self.blocks = rest;
            let earlier = self.spans.len() - 1;
            if earlier > 0 {
                self.spans.drain(..earlier);
                self.polynomials.drain(..earlier * polynomials.len());
            }
        }
        let is_needed = self.blocks.first().is_some_and(|next| next.span.start <= span.end);
        if !is_needed || self.spans.len() > MOST_PIECES {
            self.read_held(self.times.len(), visit);
            self.spans.clear();
            self.polynomials.clear();
        }
    }

    /// Reads as far as the held pieces go, and no further than reading `end`.
    fn read_held(&mut self, end: usize, visit: &mut impl FnMut(Part)) {
        for (&span, polynomials) in self.spans.iter().zip(self.polynomials.chunks(self.allowances.len())) {
            read(&self.times[..end], &mut self.done, span, polynomials, visit);
        }
    }

    /// Makes one set of quartics of the held pieces across a block. Says whether they are true to the pieces.
    fn join(&mut self, block: Span) -> bool {
        self.joined.clear();
        if let [span] = self.spans[..] {
            let moved = |c: &Quartic| substitute(*c, span.s(block.middle), block.half() * span.per_second);
            self.joined.extend(self.polynomials.iter().map(moved));
            return true;
        }
        let width = self.allowances.len();
        let nodes = POINTS.map(|s| {
            let time = block.time(s);
            let piece = self.spans.iter().position(|span| time <= span.end).unwrap_or(self.spans.len() - 1);
            (piece * width, self.spans[piece].s(time))
        });
        let at_nodes = |i: usize| nodes.map(|(first, s)| evaluate(&self.polynomials[first + i], s));
        self.joined.extend((0..width).map(|i| through(at_nodes(i))));

        for (span, polynomials) in self.spans.iter().zip(self.polynomials.chunks(width)) {
            let start = span.start.max(block.start);
            let end = span.end.min(block.end);
            for time in [start, 0.5 * (start + end), end] {
                let miss = |i: usize| {
                    evaluate(&self.joined[i], block.s(time)) - evaluate(&polynomials[i], span.s(time))
                };
                if !(0..width).all(|i| miss(i).abs() <= self.allowances[i]) {
                    return false;
                }
            }
        }
        true
    }
}

/// Hands over the readings from `done` to the end of a piece.
#[inline]
fn read(times: &[f64], done: &mut usize, span: Span, polynomials: &[Quartic], visit: &mut impl FnMut(Part)) {
    let first = *done;
    *done += count_until(&times[first..], span.end);
    if *done > first {
        visit(Part { readings: first..*done, span, polynomials, moments: None });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_counted_on_any_clock() {
        let clocks: [fn(f64) -> f64; 3] = [|i| 0.5 * i, |i| i * i / 200.0, |i| (i / 40.0).floor()];
        for clock in clocks {
            let times: Vec<f64> = (0..100).map(|i| clock(f64::from(i))).collect();
            for end in (-4..220).map(|i| 0.25 * f64::from(i)).chain([f64::INFINITY]) {
                assert_eq!(count_until(&times, end), times.partition_point(|&t| t <= end));
            }
        }
    }
}
