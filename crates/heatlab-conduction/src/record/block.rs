//! A run of one sensor's readings, over which any prediction is a polynomial in time.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The number of the polynomial's coefficients. From one time after a step to twice that time, eight follow any decaying
/// exponential to 2 × 10⁻⁷ of the step.
pub(super) const TERMS: usize = 8;

/// Coefficients, lowest power first, or values at the [`NODES`].
pub(super) type Terms = [f64; TERMS];

/// Chebyshev's points inside −1 to 1, at which the prediction is computed.
pub(super) static NODES: LazyLock<Terms> =
    LazyLock::new(|| std::array::from_fn(|i| -(PI * (i as f64 + 0.5) / TERMS as f64).cos()));

/// Each node's Lagrange polynomial.
static LAGRANGE: LazyLock<[Terms; TERMS]> = LazyLock::new(|| {
    std::array::from_fn(|i| {
        let mut product = [0.0; TERMS];
        product[0] = 1.0;
        for j in (0..TERMS).filter(|&j| j != i) {
            let before = product;
            for k in 0..TERMS {
                let raised = if k == 0 { 0.0 } else { before[k - 1] };
                product[k] = (raised - NODES[j] * before[k]) / (NODES[i] - NODES[j]);
            }
        }
        product
    })
});

/// If a power is this nearly a sum of lower ones at the readings' times, their sums lose too many digits. Evenly spread
/// readings have pivots above 10⁻⁴.
const LEAST_PIVOT: f64 = 1e-6;

/// Sums are kept in this many parts, so that the compiler can use vector instructions.
const LANES: usize = 4;

/// The polynomial through values at the [`NODES`].
pub(super) fn through(values: &[f64]) -> Terms {
    let lagrange = &*LAGRANGE;
    let mut polynomial = [0.0; TERMS];
    for (basis, value) in lagrange.iter().zip(values) {
        for (coefficient, part) in polynomial.iter_mut().zip(basis) {
            // Differences keep the digits that an absolute temperature would take.
            *coefficient += (value - values[0]) * part;
        }
    }
    polynomial[0] += values[0];
    polynomial
}

/// The size of the polynomial's last Chebyshev term, which is several times the error of the interpolation.
pub(super) fn last_term(polynomial: &Terms) -> f64 {
    polynomial[TERMS - 1].abs() / f64::from(1 << (TERMS - 2))
}

/// A stretch of time, mapped onto −1 to 1.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    middle: f64,
    per_half_length: f64,
}

impl Span {
    pub(super) fn new(start: f64, end: f64) -> Self {
        Self { middle: 0.5 * (start + end), per_half_length: 2.0 / (end - start) }
    }

    pub(super) fn time(&self, x: f64) -> f64 {
        self.middle + x / self.per_half_length
    }

    #[inline]
    fn x(&self, time: f64) -> f64 {
        (time - self.middle) * self.per_half_length
    }

    #[inline]
    pub(super) fn evaluate(&self, polynomial: &Terms, time: f64) -> f64 {
        let x = self.x(time);
        polynomial.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
    }

    /// Σ (value − `level`) xᵏ for each k below `N`.
    fn moments<const N: usize>(&self, times: &[f64], values: &[f64], level: f64) -> [f64; N] {
        let (time_groups, last_times) = times.as_chunks::<LANES>();
        let (value_groups, last_values) = values.as_chunks::<LANES>();
        let mut lanes = [[0.0; LANES]; N];
        for (times, values) in time_groups.iter().zip(value_groups) {
            let x = times.map(|time| self.x(time));
            let mut terms = values.map(|value| value - level);
            for sums in &mut lanes {
                for lane in 0..LANES {
                    sums[lane] += terms[lane];
                    terms[lane] *= x[lane];
                }
            }
        }
        for (&time, value) in last_times.iter().zip(last_values) {
            let mut term = value - level;
            for sums in &mut lanes {
                sums[0] += term;
                term *= self.x(time);
            }
        }
        lanes.map(|sums| sums.iter().sum())
    }
}

/// The upper triangle R for which |R p|² is the sum of the squares of a polynomial p at some times.
#[derive(Debug, Clone, Copy)]
pub(super) struct Norm([Terms; TERMS]);

impl Norm {
    /// Cholesky's factor of the matrix of Σ xⁱ⁺ʲ, unless the times are too few or too bunched to fix a polynomial.
    pub(super) fn new(span: Span, times: &[f64]) -> Option<Self> {
        let powers: [f64; 2 * TERMS - 1] = span.moments(times, &vec![1.0; times.len()], 0.0);
        let mut rows = [[0.0; TERMS]; TERMS];
        for i in 0..TERMS {
            let mut row = [0.0; TERMS];
            for j in i..TERMS {
                row[j] = powers[i + j] - rows[..i].iter().map(|above| above[i] * above[j]).sum::<f64>();
            }
            if row[i] <= LEAST_PIVOT * powers[2 * i] {
                return None;
            }
            let pivot = row[i].sqrt();
            rows[i] = row.map(|entry| entry / pivot);
        }
        Some(Self(rows))
    }

    /// R p.
    pub(super) fn apply(&self, polynomial: &Terms) -> Terms {
        self.0.map(|row| row.iter().zip(polynomial).map(|(r, p)| r * p).sum())
    }

    /// The least-squares polynomial through readings at this norm's times, and the sum of the squares that it leaves.
    pub(super) fn fit(&self, span: Span, times: &[f64], values: &[f64]) -> (Terms, f64) {
        let rows = &self.0;
        let mut fit: Terms = span.moments(times, values, values[0]);
        for i in 0..TERMS {
            fit[i] = (fit[i] - (0..i).map(|j| rows[j][i] * fit[j]).sum::<f64>()) / rows[i][i];
        }
        for i in (0..TERMS).rev() {
            fit[i] = (fit[i] - (i + 1..TERMS).map(|j| rows[i][j] * fit[j]).sum::<f64>()) / rows[i][i];
        }
        fit[0] += values[0];
        let squares: Vec<f64> = times
            .iter()
            .zip(values)
            .map(|(&time, value)| (value - span.evaluate(&fit, time)).powi(2))
            .collect();
        (fit, heatlab_core::numeric::sum(&squares))
    }
}
