//! A long series summed into a few blocks. A model's sensitivities are smooth, so only slow noise moves its
//! estimate, and the blocks keep all of that.

use std::ops::Range;

use heatlab_core::numeric::{expect_values, sum};
use heatlab_core::{Error, Model, Result};

use crate::matrix::Matrix;
use crate::solver::Objective;

/// About how many blocks a series has. More would judge the slow noise by faster noise, which may be weaker.
const BLOCKS: usize = 48;
/// With many parameters there are this many blocks for each, so that most are spare.
const BLOCKS_PER_PARAMETER: usize = 6;
/// Blocks of equal rows serve unless one lasts this many times as long as the average.
const UNEVEN: f64 = 2.0;

/// Consecutive readings.
#[derive(Debug, Clone, Copy)]
pub(super) struct Block {
    pub(super) count: f64,
    /// The times of the first and the last.
    pub(super) first: f64,
    pub(super) last: f64,
}

/// Sums over blocks, of readings scaled by the roots of their weights.
pub(super) struct Series {
    pub(super) blocks: Vec<Block>,
    pub(super) residuals: Vec<f64>,
    /// A row for each free parameter, and a column for each block.
    pub(super) derivatives: Matrix,
    /// Of all the residuals, unweighted.
    pub(super) sum_of_squares: f64,
}

impl Series {
    /// From the model's own sums, for readings of equal weight.
    pub(super) fn of_model(model: &dyn Model, values: &[f64], free: &[usize]) -> Result<Self> {
        let count = model.observations().len();
        let times = model.times().filter(|times| times.len() == count);
        let sums = model.block_sums(values, free, &block_ends(count, times, free.len()))?;
        if !sums.ends.is_sorted_by(|a, b| a < b) || sums.ends.last() != Some(&count) || sums.ends[0] == 0 {
            return Err(Error::NotApplicable(format!("the model's blocks must rise to {count} readings")));
        }
        expect_values(&sums.residuals, sums.ends.len())?;
        expect_values(&sums.derivatives, free.len() * sums.ends.len())?;
        Ok(Self {
            blocks: blocks(&sums.ends, times),
            residuals: sums.residuals,
            derivatives: Matrix::from_entries(free.len(), sums.ends.len(), sums.derivatives),
            sum_of_squares: sums.sum_of_squares,
        })
    }

    pub(super) fn count(&self) -> usize {
        self.blocks.iter().map(|block| block.count).sum::<f64>() as usize
    }

    /// The sum over each block of each row of a matrix that has a column for each reading.
    pub(super) fn sums(&self, rows: &Matrix) -> Matrix {
        let mut sums = Matrix::zeros(rows.rows(), self.blocks.len());
        for i in 0..rows.rows() {
            sum_blocks(&self.blocks, rows.row(i), sums.row_mut(i));
        }
        sums
    }
}

/// Those of a range of readings that have any weight, each scaled by the root of its weight.
pub(super) struct Rows {
    times: Vec<f64>,
    pub(super) scales: Vec<f64>,
    pub(super) residuals: Vec<f64>,
    /// A row for each free parameter, and a column for each reading.
    pub(super) derivatives: Matrix,
    /// Unweighted.
    pub(super) sum_of_squares: f64,
}

impl Rows {
    pub(super) fn new(
        objective: Objective,
        residuals: &[f64],
        jacobian: &[Vec<f64>],
        range: Range<usize>,
    ) -> Self {
        let used: Vec<usize> = range.filter(|&i| objective.weight(i) > 0.0).collect();
        let scales: Vec<f64> = used.iter().map(|&i| objective.weight(i).sqrt()).collect();
        let times = objective.model.times().filter(|times| times.len() == residuals.len());
        Self {
            times: used.iter().map(|&i| times.map_or(i as f64, |times| times[i])).collect(),
            residuals: used.iter().zip(&scales).map(|(&i, scale)| scale * residuals[i]).collect(),
            derivatives: Matrix::from_fn(jacobian.len(), used.len(), |k, i| scales[i] * jacobian[k][used[i]]),
            sum_of_squares: used.iter().map(|&i| residuals[i] * residuals[i]).sum(),
            scales,
        }
    }

    pub(super) fn count(&self) -> usize {
        self.residuals.len()
    }

    pub(super) fn series(&self) -> Series {
        let times = Some(&self.times[..]);
        let blocks = blocks(&block_ends(self.count(), times, self.derivatives.rows()), times);
        let mut residuals = vec![0.0; blocks.len()];
        sum_blocks(&blocks, &self.residuals, &mut residuals);
        let mut series = Series {
            blocks,
            residuals,
            derivatives: Matrix::zeros(0, 0),
            sum_of_squares: self.sum_of_squares,
        };
        series.derivatives = series.sums(&self.derivatives);
        series
    }
}

pub(super) fn checked_jacobian(model: &dyn Model, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
    let jacobian = model.jacobian(values, free)?;
    expect_values(&jacobian, free.len())?;
    for column in &jacobian {
        expect_values(column, model.observations().len())?;
    }
    Ok(jacobian)
}

fn sum_blocks(blocks: &[Block], values: &[f64], sums: &mut [f64]) {
    let mut start = 0;
    for (block, total) in blocks.iter().zip(sums) {
        let end = start + block.count as usize;
        *total = sum(&values[start..end]);
        start = end;
    }
}

/// Where each block ends. They have equal rows if the clock is steady. Otherwise half the blocks go by the rows and
/// half by the clock, so that neither a burst nor the sparse readings after it become one block.
fn block_ends(count: usize, times: Option<&[f64]>, parameters: usize) -> Vec<usize> {
    let wanted = BLOCKS.max(BLOCKS_PER_PARAMETER * parameters);
    let equal_rows = |blocks: usize| {
        let length = ((count + blocks / 2) / blocks).max(1);
        let mut ends: Vec<usize> = (1..(count + length / 2) / length).map(|block| block * length).collect();
        ends.push(count);
        ends
    };
    let ends = equal_rows(wanted);
    let Some(times) = times else { return ends };
    let duration = times[count - 1] - times[0];
    let longest = UNEVEN * duration / ends.len() as f64;
    let mut start = 0;
    let is_steady =
        ends.iter().all(|&end| times[end - 1] - times[std::mem::replace(&mut start, end)] <= longest);
    if is_steady {
        return ends;
    }
    let mut ends = equal_rows(wanted / 2);
    for block in 1..wanted / 2 {
        let time = times[0] + duration * block as f64 / (wanted / 2) as f64;
        ends.push(times.partition_point(|&t| t < time).max(1));
    }
    ends.sort_unstable();
    ends.dedup();
    ends
}

/// The blocks on the clock; or along the rows, where there is no clock or it does not run forward.
fn blocks(ends: &[usize], times: Option<&[f64]>) -> Vec<Block> {
    let mut blocks = Vec::with_capacity(ends.len());
    let time = |row: usize| times.map_or(row as f64, |times| times[row]);
    let mut start = 0;
    for &end in ends {
        blocks.push(Block { count: (end - start) as f64, first: time(start), last: time(end - 1) });
        start = end;
    }
    let duration = time(start - 1) - time(0);
    let runs_forward = blocks.iter().flat_map(|block| [block.first, block.last]).is_sorted();
    if times.is_some() && !(runs_forward && duration > 0.0 && duration.is_finite()) {
        return self::blocks(ends, None);
    }
    blocks
}
