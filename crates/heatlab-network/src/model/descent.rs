//! A rough descent to the nearest minimum, for the search for starting values.
//!
//! Fit methods work on the parameters as they are, which suits intervals but not a start that is wrong a hundredfold.
//! This works on the logarithms of sizes, with Levenberg's damping, and stops early.

use heatlab_core::NormalEquations;
use heatlab_core::numeric::sum;
use nalgebra::{DMatrix, DVector};

use super::NetworkModel;
use super::view::View;

const MOST_ITERATIONS: usize = 60;

/// The longest step in any coordinate: a factor of e² in a size.
const LONGEST_STEP: f64 = 2.0;

/// The damping's first value and its limits, as shares of the largest curvature.
const FIRST_DAMPING: f64 = 1e-2;
const LEAST_DAMPING: f64 = 1e-12;
const MOST_DAMPING: f64 = 1e4;

/// A descent ends when a step gains less than this share of the sum of squares.
const LEAST_GAIN: f64 = 1e-4;

/// Two points are in one minimum if no coordinate differs by more than this: 5 % in a size.
pub(super) const SAME_MINIMUM: f64 = 0.05;

/// A size stays within this factor of its first guess, so that one that the readings do not fix cannot run away.
const WIDEST_FACTOR: f64 = 1e6;

/// One unit of a temperature's coordinate, in K.
const TEMPERATURE_UNIT: f64 = 10.0;

/// A direction is flat if its curvature is below this share of the largest.
const FLAT: f64 = 1e-9;

/// A free parameter as a coordinate in which 1 is a large change.
#[derive(Debug, Clone, Copy)]
pub(super) struct Coordinate {
    pub(super) position: usize,
    /// The value that one unit stands for. A size has none: its coordinate is its logarithm.
    pub(super) unit: Option<f64>,
    pub(super) lower: f64,
    pub(super) upper: f64,
}

impl Coordinate {
    pub(super) fn new(model: &NetworkModel, position: usize) -> Self {
        let parameter = &model.layout.parameters[position];
        if model.layout.sizes.contains(&position) {
            let lower = parameter.clamp(parameter.value / WIDEST_FACTOR).ln();
            let upper = parameter.clamp(parameter.value * WIDEST_FACTOR).ln();
            return Self { position, unit: None, lower, upper };
        }
        let is_lag = model.probes.iter().any(|probe| probe.lag == Some(position));
        let unit = if parameter.is_absolute_temperature {
            TEMPERATURE_UNIT
        } else if is_lag {
            0.05 * model.record.duration()
        } else {
            parameter.magnitude(parameter.value)
        };
        Self { position, unit: Some(unit), lower: parameter.lower / unit, upper: parameter.upper / unit }
    }

    pub(super) fn of(&self, value: f64) -> f64 {
        self.unit.map_or_else(|| value.ln(), |unit| value / unit).clamp(self.lower, self.upper)
    }

    pub(super) fn value(&self, coordinate: f64) -> f64 {
        self.unit.map_or_else(|| coordinate.exp(), |unit| coordinate * unit)
    }
}

#[derive(Debug, Clone)]
pub(super) struct Minimum {
    pub(super) point: Vec<f64>,
    pub(super) sum_of_squares: f64,
    /// Whether the sum of squares stays the same along some direction.
    pub(super) is_flat: bool,
}

/// The largest difference between two points in any coordinate.
pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

pub(super) struct Descent<'a> {
    pub(super) model: &'a NetworkModel,
    pub(super) view: &'a View,
    pub(super) coordinates: &'a [Coordinate],
    /// A value for every parameter. Those of the fixed ones are used.
    pub(super) values: &'a [f64],
}

impl Descent<'_> {
    /// The minimum below a point, unless the model fails at the point. It gives one of `known` on coming near it.
    pub(super) fn descend(&self, mut point: Vec<f64>, known: &[Minimum]) -> Option<Minimum> {
        let mut residuals = self.residuals(&point)?;
        let mut sum_of_squares = product(&residuals, &residuals);
        let mut damping = FIRST_DAMPING;
        let mut curvature = DMatrix::zeros(0, 0);
        for _ in 0..MOST_ITERATIONS {
            let gradient;
            (curvature, gradient) = self.normal_equations(&point, &residuals)?;
            let before = sum_of_squares;
            while damping < MOST_DAMPING {
                if let Some(trial) = self.step(&point, &curvature, &gradient, damping)
                    && let Some(new_residuals) = self.residuals(&trial)
                    && product(&new_residuals, &new_residuals) < sum_of_squares
                {
                    sum_of_squares = product(&new_residuals, &new_residuals);
                    residuals = new_residuals;
                    point = trial;
                    break;
                }
                damping *= 6.0;
            }
            if let Some(minimum) = known.iter().find(|known| distance(&known.point, &point) < SAME_MINIMUM) {
                return Some(minimum.clone());
            }
            // A small gain under heavy damping says only that the step was short.
            let is_settled =
                before - sum_of_squares <= LEAST_GAIN * before && damping <= FIRST_DAMPING * 1e-3;
            if is_settled || damping >= MOST_DAMPING || self.is_exact(sum_of_squares) {
                break;
            }
            damping = (damping / 8.0).max(LEAST_DAMPING);
        }
        Some(Minimum { point, sum_of_squares, is_flat: is_flat(curvature) })
    }

    /// Whether the residuals are no larger than the model's own error, as they can be with computed readings.
    fn is_exact(&self, sum_of_squares: f64) -> bool {
        sum_of_squares <= self.least_sum_of_squares()
    }

    /// The sum of squares of an error of 10 µK in every reading. Below it, fits are not told apart.
    pub(super) fn least_sum_of_squares(&self) -> f64 {
        1e-10 * self.view.readings.len() as f64
    }

    pub(super) fn values_at(&self, point: &[f64]) -> Vec<f64> {
        let mut values = self.values.to_vec();
        for (coordinate, &x) in self.coordinates.iter().zip(point) {
            let parameter = &self.model.layout.parameters[coordinate.position];
            values[coordinate.position] = parameter.clamp(coordinate.value(x));
        }
        values
    }

    fn residuals(&self, point: &[f64]) -> Option<Vec<f64>> {
        let mut residuals = self.model.predict_in(self.view, &self.values_at(point)).ok()?;
        for (residual, reading) in residuals.iter_mut().zip(&self.view.readings) {
            *residual = reading - *residual;
        }
        Some(residuals)
    }

    /// JᵀJ and Jᵀr, by forward differences.
    fn normal_equations(&self, point: &[f64], residuals: &[f64]) -> Option<(DMatrix<f64>, DVector<f64>)> {
        let size = if self.model.is_linear { 1e-6 } else { 1e-3 };
        let mut columns = Vec::with_capacity(point.len());
        let mut moved = point.to_vec();
        for (k, coordinate) in self.coordinates.iter().enumerate() {
            let step = if point[k] + size <= coordinate.upper { size } else { -size };
            moved[k] += step;
            let mut column = self.residuals(&moved)?;
            moved[k] = point[k];
            for (entry, residual) in column.iter_mut().zip(residuals) {
                *entry = (residual - *entry) * (1.0 / step);
            }
            columns.push(column);
        }
        let sums = sums(&columns, residuals);
        Some((DMatrix::from_vec(point.len(), point.len(), sums.matrix), DVector::from_vec(sums.gradient)))
    }

    fn step(
        &self,
        point: &[f64],
        curvature: &DMatrix<f64>,
        gradient: &DVector<f64>,
        damping: f64,
    ) -> Option<Vec<f64>> {
        let added = damping * largest_diagonal(curvature);
        let mut damped = curvature.clone();
        let mut gradient = gradient.clone();
        for (k, coordinate) in self.coordinates.iter().enumerate() {
            damped[(k, k)] += added;
            let bound = if gradient[k] > 0.0 { coordinate.upper } else { coordinate.lower };
            if point[k] == bound {
                damped.row_mut(k).fill(0.0);
                damped.column_mut(k).fill(0.0);
                damped[(k, k)] = 1.0;
                gradient[k] = 0.0;
            }
        }
        let step = damped.cholesky()?.solve(&gradient);
        let share = (LONGEST_STEP / step.amax()).min(1.0);
        let moved = self.coordinates.iter().zip(point).zip(&step);
        Some(
            moved
                .map(|((coordinate, x), step)| (x + share * step).clamp(coordinate.lower, coordinate.upper))
                .collect(),
        )
    }
}

fn largest_diagonal(matrix: &DMatrix<f64>) -> f64 {
    (0..matrix.nrows()).map(|k| matrix[(k, k)]).fold(0.0, f64::max)
}

fn is_flat(mut curvature: DMatrix<f64>) -> bool {
    let least = FLAT * largest_diagonal(&curvature);
    for k in 0..curvature.nrows() {
        curvature[(k, k)] -= least;
    }
    curvature.cholesky().is_none()
}

/// The normal equations of a Jacobian's columns and the residuals.
pub(super) fn sums(columns: &[Vec<f64>], residuals: &[f64]) -> NormalEquations {
    let count = columns.len();
    let mut sums = NormalEquations::zeros(count);
    sums.sum_of_squares = product(residuals, residuals);
    for i in 0..count {
        sums.gradient[i] = product(&columns[i], residuals);
        for j in 0..=i {
            sums.matrix[i * count + j] = product(&columns[i], &columns[j]);
            sums.matrix[j * count + i] = sums.matrix[i * count + j];
        }
    }
    sums
}

/// The scalar product, in an order that lets the compiler use vector instructions.
pub(super) fn product(a: &[f64], b: &[f64]) -> f64 {
    let (a_groups, a_rest) = a.as_chunks::<8>();
    let (b_groups, b_rest) = b.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for (a, b) in a_groups.iter().zip(b_groups) {
        for lane in 0..8 {
            lanes[lane] += a[lane] * b[lane];
        }
    }
    sum(&lanes) + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
