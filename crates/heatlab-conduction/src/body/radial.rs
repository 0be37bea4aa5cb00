//! The modes of a plate, a long cylinder or a sphere, at any Biot number.
//!
//! The temperature is an even polynomial in the distance from the centre: one element of high order, which resolves
//! finest at the surface. The modes of the insulated body depend on nothing but the symmetry and the order, so they are
//! found once. Convection changes the equations by a matrix of rank one, and the new modes follow from a secular equation
//! (Bunch, Nielsen and Sorensen's method) in a small part of the time of an eigenproblem.

use std::sync::OnceLock;

use heatlab_core::Symmetry;
use nalgebra::DMatrix;

use crate::polynomial::{Lobatto, dot, orthonormal};
use crate::series::area_exponent;

/// This many resolve the surface from Fo = 10⁻⁶ on.
const MOST_MODES: usize = 150;

/// How many modes follow the temperature, to a few millionths of its step, from this Fourier number on.
///
/// Heat has then reached a depth of √Fo, and a polynomial of degree n resolves 1/n² at the end of its interval. A curved body
/// focuses what is left unresolved at its centre, and needs a few more.
pub(super) fn mode_count(symmetry: Symmetry, fourier: f64) -> usize {
    let count = 1.5 + (3.9 + 0.4 * area_exponent(symmetry) as f64) / fourier.sqrt().sqrt();
    (count.ceil() as usize).clamp(3, MOST_MODES)
}

/// The modes of an insulated body of unit radius and diffusivity. The first is uniform, and does not decay.
#[derive(Debug)]
struct Insulated {
    exponent: f64,
    rates: Vec<f64>,
    /// Each mode as a sum of the even orthonormal polynomials.
    shapes: Vec<Vec<f64>>,
    at_surface: Vec<f64>,
}

impl Insulated {
    fn get(symmetry: Symmetry, count: usize) -> &'static Self {
        static KEPT: [[OnceLock<Insulated>; MOST_MODES + 1]; 3] =
            [const { [const { OnceLock::new() }; MOST_MODES + 1] }; 3];
        let exponent = area_exponent(symmetry);
        KEPT[exponent][count].get_or_init(|| Self::new(exponent as f64, count))
    }

    fn new(exponent: f64, count: usize) -> Self {
        // The constant polynomial is left out of the eigenproblem, so that its rate is exactly zero.
        let mut stiffness = DMatrix::zeros(count - 1, count - 1);
        let rule = Lobatto::new(2 * count);
        for (node, weight) in rule.nodes.iter().zip(&rule.weights) {
            let x = 0.5 * (node + 1.0);
            let volume = 0.5 * weight * (exponent + 1.0) * x.powf(exponent);
            let slopes = orthonormal(exponent, 2 * count - 2, x).1;
            for i in 1..count {
                for j in 1..count {
                    stiffness[(i - 1, j - 1)] += volume * slopes[2 * i] * slopes[2 * j];
                }
            }
        }
        let eigen = stiffness.symmetric_eigen();
        let mut order: Vec<usize> = (0..count - 1).collect();
        order.sort_by(|&a, &b| f64::total_cmp(&eigen.eigenvalues[a], &eigen.eigenvalues[b]));

        let mut uniform = vec![0.0; count];
        uniform[0] = 1.0;
        let mut modes = Self { exponent, rates: vec![0.0], shapes: vec![uniform], at_surface: Vec::new() };
        for i in order {
            modes.rates.push(eigen.eigenvalues[i]);
            modes
                .shapes
                .push(std::iter::once(0.0).chain(eigen.eigenvectors.column(i).iter().copied()).collect());
        }
        modes.at_surface = modes.at(1.0);
        modes
    }

    /// Each mode's value at a position.
    fn at(&self, position: f64) -> Vec<f64> {
        let all = orthonormal(self.exponent, 2 * self.rates.len() - 2, position).0;
        let even: Vec<f64> = all.into_iter().step_by(2).collect();
        self.shapes.iter().map(|shape| dot(shape, &even)).collect()
    }

    /// How far convection raises the rate of one mode. With μ the insulated rates and e their values at the surface, the
    /// new rate λ solves 1/loss + Σ e²/(μ − λ) = 0, and lies below the next μ.
    fn rise(&self, mode: usize, loss: f64) -> f64 {
        let own = self.rates[mode];
        let gap = self.rates.get(mode + 1).map(|next| next - own);
        let mut rise = match gap {
            Some(gap) => (loss * self.at_surface[mode].powi(2)).min(0.5 * gap),
            None => loss * dot(&self.at_surface, &self.at_surface),
        };
        for _ in 0..30 {
            // Each side's sum is replaced by a constant and the nearest pole, with the same value and slope.
            let (below, below_slope) = self.pole_sum(0..mode + 1, own, rise);
            let lower_pole = below_slope * rise * rise;
            let mut constant = 1.0 / loss + below + below_slope * rise;
            let next = match gap {
                None => lower_pole / constant,
                Some(gap) => {
                    let (above, above_slope) = self.pole_sum(mode + 1..self.rates.len(), own, rise);
                    let upper_pole = above_slope * (gap - rise).powi(2);
                    constant += above - above_slope * (gap - rise);
                    let linear = constant * gap + lower_pole + upper_pole;
                    let discriminant = linear * linear - 4.0 * constant * lower_pole * gap;
                    2.0 * lower_pole * gap / (linear + discriminant.max(0.0).sqrt())
                }
            };
            // Convergence is quadratic, so the error left after such a step is rounding.
            let has_converged = (next - rise).abs() <= 1e-8 * next;
            rise = next;
            if has_converged {
                break;
            }
        }
        rise
    }

    /// Σ e²/(μ − λ) over some modes at λ = `own` + `rise`, and its slope against λ.
    fn pole_sum(&self, modes: std::ops::Range<usize>, own: f64, rise: f64) -> (f64, f64) {
        let mut sum = 0.0;
        let mut slope = 0.0;
        for (rate, surface) in self.rates[modes.clone()].iter().zip(&self.at_surface[modes]) {
            let term = surface / ((rate - own) - rise);
            sum += term * surface;
            slope += term * term;
        }
        (sum, slope)
    }
}

/// The modes of a convecting body of unit radius and diffusivity: θ = Σ weight × exp(−rate × Fo).
#[derive(Debug)]
pub(super) struct Radial {
    insulated: &'static Insulated,
    /// ζ², slowest first.
    pub(super) rates: Vec<f64>,
    /// Each mode's part of a uniform temperature, as a sum of the insulated modes, row after row.
    parts: Vec<f64>,
}

impl Radial {
    pub(super) fn new(symmetry: Symmetry, biot: f64, count: usize) -> Self {
        let insulated = Insulated::get(symmetry, count);
        let loss = (insulated.exponent + 1.0) * biot;
        let mut rates = Vec::with_capacity(count);
        let mut parts = vec![0.0; count * count];
        for (mode, part) in parts.chunks_exact_mut(count).enumerate() {
            let own = insulated.rates[mode];
            let rise = insulated.rise(mode, loss);
            for ((entry, rate), surface) in part.iter_mut().zip(&insulated.rates).zip(&insulated.at_surface) {
                *entry = surface / ((rate - own) - rise);
            }
            // A uniform temperature is the first insulated mode. This projects it on the new one.
            let scale = part[0] / dot(part, part);
            part.iter_mut().for_each(|entry| *entry *= scale);
            rates.push(own + rise);
        }
        Self { insulated, rates, parts }
    }

    /// The modes' weights at a position, from 0 at the centre to 1 at the surface. They add up to 1.
    pub(super) fn weights_at(&self, position: f64) -> Vec<f64> {
        let shapes = self.insulated.at(position);
        self.parts.chunks_exact(shapes.len()).map(|part| dot(part, &shapes)).collect()
    }

    /// The modes' weights in the mean over the volume.
    pub(super) fn mean_weights(&self) -> Vec<f64> {
        self.parts.iter().step_by(self.rates.len()).copied().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SeriesSolution;

    #[test]
    #[ignore = "slow unless optimised"]
    fn the_modes_follow_the_series_from_the_stated_fourier_number() {
        for symmetry in [Symmetry::Planar, Symmetry::Cylindrical, Symmetry::Spherical] {
            for earliest in [1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1.0, 10.0] {
                let mut worst: f64 = 0.0;
                for biot in [1e-9, 1e-3, 0.3, 3.0, 30.0, 1e3, 1e9] {
                    let modes = Radial::new(symmetry, biot, mode_count(symmetry, earliest));
                    let series = SeriesSolution::new(symmetry, biot).unwrap();
                    for position in [0.0, 0.5, 0.9, 0.99, 1.0] {
                        let weights = modes.weights_at(position);
                        for fourier in [earliest, 30.0 * earliest] {
                            let decays: Vec<f64> = modes.rates.iter().map(|r| (-r * fourier).exp()).collect();
                            let error = dot(&weights, &decays) - series.theta(position, fourier).unwrap();
                            assert!(error.is_finite());
                            worst = worst.max(error.abs());
                        }
                    }
                }
                assert!(worst < 1e-5, "{symmetry:?} from Fo = {earliest}: {worst:e}");
            }
        }
    }
}
