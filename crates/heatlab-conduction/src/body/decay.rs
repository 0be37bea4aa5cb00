//! How the temperatures in a body fall towards the fluid's, as sums of exponentials.
//!
//! A short cylinder or a box is the product of the solutions along its paths. That would have thousands of modes, so all
//! but the slowest are spread over a few dozen rates. At any time, exp(−λt) is a smooth function of ln λ, and the same
//! interpolation in ln λ therefore serves for all times.

use heatlab_core::ConductionPath;

use super::radial::Radial;
use crate::polynomial::Chebyshev;

/// This many rates for each factor of e between the slowest and the fastest leave an error near 10⁻⁷.
const RATES_PER_E_FOLD: f64 = 4.0;
/// A narrow range of rates still needs these.
const FEWEST_RATES: usize = 8;

/// θ = Σ weight × exp(−rate × t), at several places.
#[derive(Debug, Clone)]
pub(super) struct Decay {
    /// In 1/s, slowest first.
    pub(super) rates: Vec<f64>,
    /// For each place the modes' weights, which add up to 1. The first place is the mean over the volume.
    pub(super) weights: Vec<Vec<f64>>,
}

impl Decay {
    /// The solution along one path, with `count` modes, at `positions` from 0 at the centre to 1 at the surface.
    pub(super) fn along(
        path: ConductionPath,
        h_over_k: f64,
        diffusivity: f64,
        count: usize,
        positions: impl Iterator<Item = f64>,
    ) -> Self {
        let length = path.length.value;
        let radial = Radial::new(path.symmetry, h_over_k * length, count);
        let mut weights = vec![radial.mean_weights()];
        weights.extend(positions.map(|position| radial.weights_at(position)));
        let rates = radial.rates.iter().map(|rate| rate * diffusivity / (length * length)).collect();
        Self { rates, weights }
    }

    /// The product of this solution and another at the same places.
    pub(super) fn times(&self, other: &Self) -> Self {
        let pairs = |a: &[f64], b: &[f64], combine: fn(f64, f64) -> f64| -> Vec<f64> {
            a.iter().flat_map(|&a| b.iter().map(move |&b| combine(a, b))).collect()
        };
        let rates = pairs(&self.rates, &other.rates, |a, b| a + b);
        let weights =
            self.weights.iter().zip(&other.weights).map(|(a, b)| pairs(a, b, |a, b| a * b)).collect();
        Self { rates, weights }.with_fewer_rates()
    }

    fn with_fewer_rates(self) -> Self {
        let low = self.rates[1..].iter().copied().fold(f64::INFINITY, f64::min).ln();
        let high = self.rates[1..].iter().copied().fold(0.0, f64::max).ln();
        let degree = FEWEST_RATES + (RATES_PER_E_FOLD * (high - low)) as usize;
        if degree + 2 >= self.rates.len() {
            return self;
        }
        let points = Chebyshev::new(degree);
        let middle = 0.5 * (low + high);
        let half_range = 0.5 * (high - low);
        let mut rates = vec![self.rates[0]];
        rates.extend(points.nodes.iter().map(|x| (middle + half_range * x).exp()));

        let mut weights = vec![vec![0.0; rates.len()]; self.weights.len()];
        let mut shares = vec![0.0; points.nodes.len()];
        for (mode, rate) in self.rates.iter().enumerate().skip(1) {
            points.interpolate((rate.ln() - middle) / half_range, &mut shares);
            for (new, old) in weights.iter_mut().zip(&self.weights) {
                for (weight, share) in new[1..].iter_mut().zip(&shares) {
                    *weight += share * old[mode];
                }
            }
        }
        for (new, old) in weights.iter_mut().zip(&self.weights) {
            new[0] = old[0];
        }
        Self { rates, weights }
    }
}
