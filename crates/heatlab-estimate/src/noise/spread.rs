//! A covariance that is itself uncertain, and the sums and mixtures of such.

use crate::matrix::Matrix;
use crate::student::{degrees_of_freedom_for, t95};

/// Fewer degrees of freedom than this show nothing of the noise.
pub(super) const LEAST_DEGREES_OF_FREEDOM: f64 = 0.5;
/// Stands for a variance that is known exactly.
const MOST_DEGREES_OF_FREEDOM: f64 = 1e6;

/// The covariance of some results, each of which has Student's distribution.
#[derive(Debug, Clone)]
pub(crate) struct Spread {
    pub(crate) covariance: Matrix,
    /// For each result. Zero where no spare reading shows the noise, and the covariance then means nothing.
    pub(crate) degrees_of_freedom: Vec<f64>,
}

impl Spread {
    pub(crate) fn new(covariance: Matrix, degrees_of_freedom: f64) -> Self {
        Self { degrees_of_freedom: vec![degrees_of_freedom; covariance.rows()], covariance }
    }

    /// With a covariance that is known exactly.
    pub(crate) fn known(covariance: Matrix) -> Self {
        Self::new(covariance, MOST_DEGREES_OF_FREEDOM)
    }

    pub(crate) fn zero(results: usize) -> Self {
        Self::known(Matrix::zeros(results, results))
    }

    /// Under white noise with this sum of squares. `unit` is the covariance for noise of unit variance.
    pub(crate) fn white(
        unit: &Matrix,
        sum_of_squares: f64,
        degrees_of_freedom: f64,
        least_variance: f64,
    ) -> Self {
        if degrees_of_freedom < LEAST_DEGREES_OF_FREEDOM {
            return Self::new(unit.clone().scaled(0.0), 0.0);
        }
        let variance = (sum_of_squares / degrees_of_freedom).max(least_variance);
        Self::new(unit.clone().scaled(variance), degrees_of_freedom)
    }

    /// Says that result `k` does not depend on this noise, however little is known of it.
    pub(crate) fn exempt(&mut self, k: usize) {
        self.degrees_of_freedom[k] = MOST_DEGREES_OF_FREEDOM;
    }

    /// Adds an independent error, with Welch and Satterthwaite's degrees of freedom.
    pub(crate) fn add(&mut self, other: &Self) {
        for (k, own) in self.degrees_of_freedom.iter_mut().enumerate() {
            let theirs = other.degrees_of_freedom[k];
            let total = self.covariance[(k, k)] + other.covariance[(k, k)];
            if *own == 0.0 || theirs == 0.0 {
                *own = 0.0;
            } else if total > 0.0 {
                let share = self.covariance[(k, k)] / total;
                *own = 1.0 / (share.powi(2) / *own + (1.0 - share).powi(2) / theirs);
            }
        }
        self.covariance.add(1.0, &other.covariance);
    }

    /// As [`Spread::add`], for an error with very few degrees of freedom. Welch and Satterthwaite's rule then covers
    /// too little, and Banerjee's, which adds the half-widths in quadrature, too much. This takes their geometric mean.
    pub(crate) fn add_poorly_known(&mut self, other: &Self) {
        let squared_half_width =
            |spread: &Self, k: usize| t95(spread.degrees_of_freedom[k]).powi(2) * spread.covariance[(k, k)];
        let results = 0..self.covariance.rows();
        let in_quadrature: Vec<f64> =
            results.map(|k| squared_half_width(self, k) + squared_half_width(other, k)).collect();
        self.add(other);
        for (k, own) in self.degrees_of_freedom.iter_mut().enumerate() {
            let banerjee = (in_quadrature[k] / self.covariance[(k, k)]).sqrt();
            if banerjee.is_finite() {
                *own = own.min(degrees_of_freedom_for((banerjee * t95(*own)).sqrt()));
            }
        }
    }

    /// The single Student distribution for each result that has the 95 % interval of a mixture of them.
    ///
    /// `mean` is the mixture's mean covariance, and each component has these degrees of freedom. `components` gives
    /// each one's weight and its variance for one result.
    pub(crate) fn of_mixture<I: Iterator<Item = (f64, f64)>>(
        mean: Matrix,
        degrees_of_freedom: f64,
        components: impl Fn(usize) -> I,
    ) -> Self {
        // Each half-width, in standard deviations of the mean covariance.
        let mut factors = vec![0.0; mean.rows()];
        for (k, factor) in factors.iter_mut().enumerate() {
            if mean[(k, k)] > 0.0 {
                let relative = components(k).map(|(weight, variance)| (weight, variance / mean[(k, k)]));
                *factor = mixture_half_width(relative, degrees_of_freedom);
            }
        }
        // An unlikely component with a huge variance can dominate the mean and leave the interval as it is. The
        // covariance is then scaled down as a whole, which keeps its correlations.
        let widest = factors.iter().copied().fold(0.0, f64::max);
        let scale = (widest / t95(degrees_of_freedom)).clamp(f64::MIN_POSITIVE, 1.0);
        for factor in &mut factors {
            *factor = degrees_of_freedom_for(*factor / scale).min(degrees_of_freedom);
        }
        Self { covariance: mean.scaled(scale * scale), degrees_of_freedom: factors }
    }
}

/// The 95 % half-width of a mixture of Student distributions, given as weights and squared scales.
///
/// Student's distribution is a normal one whose variance has an inverse chi-squared distribution. This finds the one
/// whose logarithm of the variance has the mixture's mean and variance.
fn mixture_half_width(components: impl Iterator<Item = (f64, f64)>, degrees_of_freedom: f64) -> f64 {
    let mut total = 0.0;
    let mut first = 0.0;
    let mut second = 0.0;
    for (weight, variance) in components {
        let logarithm = variance.max(f64::MIN_POSITIVE).ln();
        total += weight;
        first += weight * logarithm;
        second += weight * logarithm * logarithm;
    }
    let mean = first / total;
    let variance = (second / total - mean * mean).max(0.0);
    // With ν degrees of freedom that logarithm has a variance of about 2/(ν − 1), and a mean above ln s² by this.
    let bias = |nu: f64| 1.0 / nu + 1.0 / (3.0 * nu * nu);
    let matched = 1.0 + 2.0 / (2.0 / (degrees_of_freedom - 1.0) + variance);
    t95(matched) * (0.5 * (mean + bias(degrees_of_freedom) - bias(matched))).exp()
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ContinuousCDF, StudentsT};

    use super::*;

    /// The reference is statrs's distribution function, summed over the components.
    #[test]
    fn a_mixture_has_about_five_percent_outside_its_half_width() {
        for nu in [8.0, 46.0] {
            for (weight, ratio) in
                [(0.0, 1.0), (0.5, 2.0), (0.1, 10.0), (0.5, 10.0), (0.9, 10.0), (0.02, 100.0)]
            {
                let components = [(1.0 - weight, 1.0), (weight, ratio)];
                let half_width = mixture_half_width(components.into_iter(), nu);
                let student = StudentsT::new(0.0, 1.0, nu).unwrap();
                let outside: f64 =
                    components.iter().map(|(w, v)| 2.0 * w * student.sf(half_width / v.sqrt())).sum();
                assert!((0.025..0.06).contains(&outside), "{nu}, {weight}, {ratio}: {outside}");
            }
        }
    }
}
