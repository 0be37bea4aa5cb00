//! Gathering the parts of a solution into what a fit method asks for.

use std::ops::Range;

use heatlab_core::{BlockSums, Model, NormalEquations, Result};

use super::sums::{self, Moments, Stretch, dot};
use super::{Block, Part};
use crate::Readings;
use crate::piece::{MOST_COMPANIONS, evaluate};

/// The end of a run may move by this share of its length, to meet the end of a block.
const MOST_MOVE: f64 = 0.3;
/// One that is within this many readings of it stays, since those few are quickly read. So it is in an even record.
const LEAST_MOVE: usize = 16;
/// How many residuals are handed over at a time.
const CHUNK: usize = 256;

/// A model whose prediction is a run of quartics. Each `piecewise_` method stands in for that of [`Model`].
pub(crate) trait Piecewise: Model {
    fn record(&self) -> (&Readings, &[Block]);

    /// Hands over the readings in parts, by these blocks where it can, with polynomials for the prediction and its
    /// derivatives against `free`.
    fn visit_parts(
        &self,
        values: &[f64],
        free: &[usize],
        blocks: &[Block],
        visit: impl FnMut(Part),
    ) -> Result<()>;

    #[inline]
    fn piecewise_normal_equations(
        &self,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        if !fits_one_solve(free) {
            return NormalEquations::from_jacobian(self, values, free, weights);
        }
        self.check(values, free, weights)?;
        let (readings, blocks) = self.record();
        let blocks = if weights.is_none() { blocks } else { &[] };
        let mut normal = NormalEquations::zeros(free.len());
        self.visit_parts(values, free, blocks, |part| match part.moments {
            Some(moments) => moments.add_to(&mut normal, &part.polynomials[1..]),
            None => sums::accumulate(
                &mut normal,
                part.span,
                part.polynomials,
                Stretch::new(readings, weights, part.readings),
            ),
        })?;
        Ok(normal)
    }

    fn piecewise_block_sums(&self, values: &[f64], free: &[usize], ends: &[usize]) -> Result<BlockSums> {
        self.check(values, free, None)?;
        let (readings, blocks) = self.record();
        match Runs::new(readings, blocks, free.len(), ends) {
            Some(mut runs) if fits_one_solve(free) => {
                self.visit_parts(values, free, blocks, |part| runs.add(part))?;
                Ok(runs.sums)
            }
            _ => BlockSums::from_jacobian(self, values, free, ends),
        }
    }

    fn piecewise_residuals(&self, values: &[f64], visit: &mut dyn FnMut(&[f64])) -> Result<()> {
        let mut residuals = Residuals { readings: self.record().0, visit, buffer: [0.0; CHUNK], filled: 0 };
        self.visit_parts(values, &[], &[], |part| residuals.add(part))?;
        residuals.flush();
        Ok(())
    }
}

/// Whether one solve can carry the derivatives against these parameters. It has one place for each.
pub(crate) fn fits_one_solve(free: &[usize]) -> bool {
    free.len() <= MOST_COMPANIONS && (1..free.len()).all(|k| !free[..k].contains(&free[k]))
}

/// Sums of the residuals and the derivatives over runs of readings.
struct Runs<'a> {
    readings: &'a Readings,
    current: usize,
    sums: BlockSums,
}

impl<'a> Runs<'a> {
    /// `None` unless the ends rise to the number of readings.
    fn new(readings: &'a Readings, blocks: &[Block], unknowns: usize, ends: &[usize]) -> Option<Self> {
        if !ends.is_sorted_by(|a, b| a < b) || ends.last() != Some(&readings.times.len()) || ends[0] == 0 {
            return None;
        }
        let mut sums = BlockSums {
            ends: ends.to_vec(),
            residuals: vec![0.0; ends.len()],
            derivatives: vec![0.0; unknowns * ends.len()],
            sum_of_squares: 0.0,
        };
        for k in 0..ends.len() - 1 {
            let start = if k == 0 { 0 } else { ends[k - 1] };
            let reach = MOST_MOVE * (ends[k] - start).min(ends[k + 1] - ends[k]) as f64;
            if let Some(block) = blocks.get(blocks.partition_point(|block| block.readings.end < ends[k])) {
                let Range { start, end } = block.readings;
                let nearest = if ends[k] - start < end - ends[k] { start } else { end };
                let distance = nearest.abs_diff(ends[k]);
                if distance > LEAST_MOVE && distance as f64 <= reach {
                    sums.ends[k] = nearest;
                }
            }
        }
        Some(Self { readings, current: 0, sums })
    }

    #[inline]
    fn add(&mut self, part: Part) {
        let mut start = part.readings.start;
        while start < part.readings.end {
            if start == self.sums.ends[self.current] {
                self.current += 1;
            }
            let range = start..part.readings.end.min(self.sums.ends[self.current]);
            start = range.end;
            match part.moments {
                // Most of a block is the whole, less the readings on either side.
                Some(moments) if 2 * range.len() > part.readings.len() => {
                    self.add_moments(&part, &moments);
                    self.add_readings(&part, part.readings.start..range.start, -1.0);
                    self.add_readings(&part, range.end..part.readings.end, -1.0);
                }
                _ => self.add_readings(&part, range, 1.0),
            }
        }
    }

    fn add_moments(&mut self, part: &Part, moments: &Moments) {
        let runs = self.sums.ends.len();
        self.sums.sum_of_squares += moments.squares;
        self.sums.residuals[self.current] += moments.residuals[0];
        for (i, derivative) in part.polynomials[1..].iter().enumerate() {
            self.sums.derivatives[i * runs + self.current] += dot(derivative, &moments.powers);
        }
    }

    /// The derivatives are wanted to a few digits only, so each is taken at two points that have the mean and the
    /// variance of the readings' times.
    #[inline]
    fn add_readings(&mut self, part: &Part, range: Range<usize>, sign: f64) {
        if range.is_empty() {
            return;
        }
        let runs = self.sums.ends.len();
        let count = range.len() as f64;
        let Stretch { times, values, .. } = Stretch::new(self.readings, None, range);
        let [residuals, squares, s, s_squared] = sums::totals(part.span, &part.polynomials[0], times, values);
        self.sums.sum_of_squares += sign * squares;
        self.sums.residuals[self.current] += sign * residuals;
        let mean = s / count;
        let spread = (s_squared / count - mean * mean).max(0.0).sqrt();
        for (i, derivative) in part.polynomials[1..].iter().enumerate() {
            let both = evaluate(derivative, mean - spread) + evaluate(derivative, mean + spread);
            self.sums.derivatives[i * runs + self.current] += sign * 0.5 * count * both;
        }
    }
}

/// Hands the residuals to a visitor, in chunks.
struct Residuals<'a> {
    readings: &'a Readings,
    visit: &'a mut dyn FnMut(&[f64]),
    buffer: [f64; CHUNK],
    filled: usize,
}

impl Residuals<'_> {
    #[inline]
    fn add(&mut self, part: Part) {
        let mut start = part.readings.start;
        while start < part.readings.end {
            let end = part.readings.end.min(start + CHUNK - self.filled);
            let Stretch { times, values, .. } = Stretch::new(self.readings, None, start..end);
            sums::residuals(part.span, &part.polynomials[0], times, values, &mut self.buffer[self.filled..]);
            self.filled += end - start;
            start = end;
            if self.filled == CHUNK {
                self.flush();
            }
        }
    }

    fn flush(&mut self) {
        (self.visit)(&self.buffer[..self.filled]);
        self.filled = 0;
    }
}
