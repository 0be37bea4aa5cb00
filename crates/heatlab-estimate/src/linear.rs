//! The linear least-squares problem behind each step of a fit, and its inverse.

use heatlab_core::numeric::expect_values;
use heatlab_core::{NormalEquations, Result};
use nalgebra::DMatrix;

use crate::matrix::Matrix;
use crate::solver::Objective;

/// Normal equations square the condition number. Below this pivot, on a unit diagonal, too few digits are left.
const LEAST_PIVOT: f64 = 1e-7;
/// A parameter lies in the null space if it has more than this part in one of its unit vectors.
const LEAST_NULL_PART: f64 = 1e-3;
/// How many rows of the Jacobian are factored at once, so that the work stays in the cache.
const ROWS_AT_ONCE: usize = 2048;

/// A least-squares problem of any length reduced to n + 1 rows: R with RᵀR = JᵀJ, and z with Rᵀz = Jᵀr.
#[derive(Debug, Clone)]
pub(crate) struct Reduced {
    pub(crate) r: Matrix,
    pub(crate) z: Vec<f64>,
    pub(crate) sum_of_squares: f64,
}

impl Reduced {
    /// By Cholesky's factorisation, unless the equations are ill-conditioned.
    pub(crate) fn from_normal(normal: &NormalEquations) -> Option<Self> {
        let n = normal.gradient.len();
        let r = cholesky(&normal.matrix, n, LEAST_PIVOT);
        let mut z = normal.gradient.clone();
        for i in 0..n {
            let known: f64 = (0..i).map(|k| r[(k, i)] * z[k]).sum();
            z[i] = (z[i] - known) / r[(i, i)];
            if !z[i].is_finite() {
                return None;
            }
        }
        Some(Self { r, z, sum_of_squares: normal.sum_of_squares })
    }

    /// By QR on the whole Jacobian, with the residuals as one more column.
    pub(crate) fn from_jacobian(objective: Objective, values: &[f64], free: &[usize]) -> Result<Self> {
        let n = free.len();
        let count = objective.model.observations().len();
        let mut columns = objective.model.jacobian(values, free)?;
        columns.push(objective.residuals(values)?);
        for column in &columns {
            expect_values(column, count)?;
        }
        let mut r = DMatrix::zeros(n + 1, n + 1);
        for start in (0..count).step_by(ROWS_AT_ONCE) {
            let entry = |i: usize, j: usize| match i.checked_sub(n + 1) {
                None => r[(i, j)],
                Some(i) => columns[j][start + i] * objective.weight(start + i).sqrt(),
            };
            let rows = n + 1 + (count - start).min(ROWS_AT_ONCE);
            r = DMatrix::from_fn(rows, n + 1, entry).qr().unpack_r();
        }
        Ok(Self {
            r: Matrix::from_fn(n, n, |i, j| r[(i, j)]),
            z: (0..n).map(|i| r[(i, n)]).collect(),
            sum_of_squares: r.column(n).norm_squared(),
        })
    }

    /// Turns b into R⁻¹ b, which is not finite if R is singular.
    pub(crate) fn solve(&self, b: &mut [f64]) {
        let n = self.z.len();
        for i in (0..n).rev() {
            let known: f64 = (i + 1..n).map(|k| self.r[(i, k)] * b[k]).sum();
            b[i] = (b[i] - known) / self.r[(i, i)];
        }
    }

    /// The Gauss-Newton step.
    pub(crate) fn step(&self) -> Vec<f64> {
        let mut step = self.z.clone();
        self.solve(&mut step);
        step
    }

    /// By how much that step is expected to lower the sum of squares.
    pub(crate) fn gain(&self) -> f64 {
        self.z.iter().map(|z| z * z).sum()
    }

    /// The length of column `k` of J.
    pub(crate) fn length(&self, k: usize) -> f64 {
        (0..self.z.len()).map(|i| self.r[(i, k)].powi(2)).sum::<f64>().sqrt()
    }

    /// (JᵀJ)⁻¹, for an R that is known to be regular.
    pub(crate) fn inverse(&self) -> Inverse {
        let n = self.z.len();
        let mut matrix = Matrix::zeros(n, n);
        let mut column = vec![0.0; n];
        for k in 0..n {
            column.fill(0.0);
            column[k] = 1.0;
            self.solve(&mut column);
            matrix.add_outer(1.0, &column[..=k]);
        }
        Inverse { matrix, null_space: Vec::new() }
    }

    /// (JᵀJ)⁻¹ over the directions whose singular value, with the columns of J scaled to unit length, is above
    /// `least`. The others are the null space.
    fn pseudo_inverse(&self, least: f64) -> Inverse {
        let n = self.z.len();
        let usable = |length: f64| if length > 1e-100 && length.is_finite() { length } else { 1.0 };
        let lengths: Vec<f64> = (0..n).map(|k| usable(self.length(k))).collect();
        let entry = |i, j| if self.r[(i, j)].is_finite() { self.r[(i, j)] / lengths[j] } else { 0.0 };
        let svd = DMatrix::from_fn(n, n, entry).svd(false, true);
        let mut inverse = Inverse { matrix: Matrix::zeros(n, n), null_space: Vec::new() };
        for (unit, &singular_value) in svd.v_t.iter().flat_map(|v| v.row_iter()).zip(&svd.singular_values) {
            let mut direction: Vec<f64> = (0..n).map(|k| unit[k] / lengths[k]).collect();
            if singular_value > least {
                inverse.matrix.add_outer(singular_value.powi(-2), &direction);
                continue;
            }
            for k in 0..n {
                if unit[k].abs() <= LEAST_NULL_PART {
                    direction[k] = 0.0;
                }
            }
            inverse.null_space.push(NullVector { unit: unit.iter().copied().collect(), direction });
        }
        inverse
    }
}

/// A change of the parameters that leaves the predictions as they are.
#[derive(Debug, Clone)]
pub(crate) struct NullVector {
    /// With each parameter scaled by its effect on the predictions, and of unit length.
    pub(crate) unit: Vec<f64>,
    /// In the parameters' own units. It is zero for those that hardly take part.
    pub(crate) direction: Vec<f64>,
}

/// (JᵀJ)⁻¹ or, where J has a null space, its pseudo-inverse.
#[derive(Debug, Clone)]
pub(crate) struct Inverse {
    pub(crate) matrix: Matrix,
    pub(crate) null_space: Vec<NullVector>,
}

impl Inverse {
    /// `normal` holds the sums for `free` at `values`.
    pub(crate) fn new(
        objective: Objective,
        values: &[f64],
        free: &[usize],
        normal: &NormalEquations,
    ) -> Result<Self> {
        if let Some(reduced) = Reduced::from_normal(normal) {
            return Ok(reduced.inverse());
        }
        // A difference quotient keeps two thirds of a prediction's digits; smaller singular values are its error.
        let least = objective.model.accuracy().powf(2.0 / 3.0).max(1e-8);
        Ok(Reduced::from_jacobian(objective, values, free)?.pseudo_inverse(least))
    }

    /// Whether parameter `k` can move without changing the predictions.
    pub(crate) fn is_in_null_space(&self, k: usize) -> bool {
        self.null_space.iter().any(|vector| vector.direction[k] != 0.0)
    }

    pub(crate) fn rank(&self) -> usize {
        self.matrix.rows() - self.null_space.len()
    }
}

/// Upper triangular R with RᵀR = `matrix`, which is n × n. A row whose pivot is under `least` of its diagonal entry is
/// left zero, so a singular covariance factors too.
pub(crate) fn cholesky(matrix: &[f64], n: usize, least: f64) -> Matrix {
    let mut r = Matrix::zeros(n, n);
    for i in 0..n {
        let remainder =
            |r: &Matrix, j: usize| matrix[i * n + j] - (0..i).map(|k| r[(k, i)] * r[(k, j)]).sum::<f64>();
        let pivot = remainder(&r, i);
        if pivot > least * matrix[i * n + i] {
            r[(i, i)] = pivot.sqrt();
            for j in i + 1..n {
                r[(i, j)] = remainder(&r, j) / r[(i, i)];
            }
        }
    }
    r
}
