//! The textbook series for a plate, a long cylinder and a sphere that are plunged into a fluid with a constant h.

use std::f64::consts::PI;

use heatlab_core::numeric::{fraction, non_negative, positive, root};
use heatlab_core::{Error, Result, Symmetry};

/// A term is left out once its exponent ζ² Fo passes this, since e⁻³⁶ is below the rounding error.
const LAST_EXPONENT: f64 = 36.0;
/// An earlier time would take more than 20,000 terms.
const LEAST_FOURIER: f64 = 1e-8;

/// The power of the distance from the centre by which the area grows.
pub(crate) fn area_exponent(symmetry: Symmetry) -> usize {
    match symmetry {
        Symmetry::Planar => 0,
        Symmetry::Cylindrical => 1,
        Symmetry::Spherical => 2,
    }
}

/// θ = (T − T∞)/(T₀ − T∞) = Σ Cₙ exp(−ζₙ² Fo) X(ζₙ x), where X is cos, J₀ or sin(z)/z.
///
/// The length in Bi = h L/k and Fo = α t/L² is the radius, or half a plate's thickness. It is not V/A.
///
/// ```
/// use heatlab_conduction::SeriesSolution;
/// use heatlab_core::Symmetry;
///
/// let sphere = SeriesSolution::new(Symmetry::Spherical, 1.0)?;
/// let first = sphere.first_term();
/// assert!((first.zeta - 1.570796).abs() < 1e-6 && (first.coefficient - 1.273240).abs() < 1e-6);
/// assert!((sphere.theta(0.0, 0.5)? - 0.370777).abs() < 1e-6);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SeriesSolution {
    symmetry: Symmetry,
    biot: f64,
    first: SeriesTerm,
}

/// One term of a [`SeriesSolution`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SeriesTerm {
    /// The eigenvalue ζ.
    pub zeta: f64,
    /// The coefficient C.
    pub coefficient: f64,
}

impl SeriesSolution {
    /// The series at this Biot number.
    ///
    /// # Errors
    /// If the Biot number is not above zero.
    pub fn new(symmetry: Symmetry, biot: f64) -> Result<Self> {
        let biot = positive("the Biot number", biot)?;
        Ok(Self { symmetry, biot, first: term(symmetry, biot, 0)? })
    }

    /// The series whose first eigenvalue is `zeta`. This is how the one-term method turns a measured slope into Bi.
    ///
    /// # Errors
    /// If no Biot number gives it. The limit is π/2 for a plate, 2.405 for a cylinder and π for a sphere.
    pub fn from_first_eigenvalue(symmetry: Symmetry, zeta: f64) -> Result<Self> {
        let (shape, steepness) = eigenfunction(symmetry, positive("ζ₁", zeta)?);
        if zeta >= PI || shape <= 0.0 {
            return Err(Error::invalid_value("ζ₁", zeta, "", "below its value for an infinite h"));
        }
        Self::new(symmetry, zeta * steepness / shape)
    }

    /// The Biot number.
    pub fn biot(&self) -> f64 {
        self.biot
    }

    /// ζ₁ and C₁, which are all that matters once Fo is above about 0.2.
    pub fn first_term(&self) -> SeriesTerm {
        self.first
    }

    /// θ at a `position` from 0 at the centre to 1 at the surface.
    ///
    /// # Errors
    /// If the position is outside 0 to 1, or the Fourier number is negative or between 0 and 10⁻⁸.
    pub fn theta(&self, position: f64, fourier: f64) -> Result<f64> {
        let position = fraction("the position", position)?;
        self.sum(fourier, |zeta| eigenfunction(self.symmetry, zeta * position).0)
    }

    /// The mean of θ over the volume. The share of the heat that has been exchanged, Q/Q₀, is 1 less this.
    ///
    /// # Errors
    /// As [`SeriesSolution::theta`].
    pub fn mean_theta(&self, fourier: f64) -> Result<f64> {
        let dimensions = (area_exponent(self.symmetry) + 1) as f64;
        self.sum(fourier, |zeta| dimensions * eigenfunction(self.symmetry, zeta).1 / zeta)
    }

    fn sum(&self, fourier: f64, shape: impl Fn(f64) -> f64) -> Result<f64> {
        if non_negative("the Fourier number", fourier)? == 0.0 {
            return Ok(1.0);
        }
        if fourier < LEAST_FOURIER {
            return Err(Error::invalid_value("the Fourier number", fourier, "", "zero, or at least 1e-8"));
        }
        let count = ((LAST_EXPONENT / fourier).sqrt() / PI) as usize + 1;
        let mut total = 0.0;
        for index in 0..count {
            let SeriesTerm { zeta, coefficient } = term(self.symmetry, self.biot, index)?;
            total += coefficient * (-zeta * zeta * fourier).exp() * shape(zeta);
        }
        Ok(total)
    }
}

/// X(z) and −X′(z).
fn eigenfunction(symmetry: Symmetry, z: f64) -> (f64, f64) {
    match symmetry {
        Symmetry::Planar => (z.cos(), z.sin()),
        Symmetry::Cylindrical => (libm::j0(z), libm::j1(z)),
        // The closed forms lose their digits near zero.
        Symmetry::Spherical if z < 0.02 => {
            let square = z * z;
            let shape = 1.0 - square / 6.0 * (1.0 - square / 20.0);
            (shape, z / 3.0 * (1.0 - square / 10.0 * (1.0 - square / 28.0)))
        }
        Symmetry::Spherical => (z.sin() / z, (z.sin() / z - z.cos()) / z),
    }
}

/// The term of this index, from 0. Its eigenvalue solves −ζ X′(ζ) = Bi X(ζ).
fn term(symmetry: Symmetry, biot: f64, index: usize) -> Result<SeriesTerm> {
    let exponent = area_exponent(symmetry) as f64;
    // At any Biot number there is one root between two of these, and none near them.
    let divider = |n: usize| (n as f64 + (exponent - 1.0) / 4.0) * PI;
    let imbalance = |zeta: f64| {
        let (shape, steepness) = eigenfunction(symmetry, zeta);
        Ok(zeta * steepness - biot * shape)
    };
    let low = if index == 0 { 0.0 } else { divider(index) };
    let zeta = root(imbalance, low, divider(index + 1), 0.0)?;
    let (shape, steepness) = eigenfunction(symmetry, zeta);
    let squared_norm =
        0.5 * (shape * shape + steepness * steepness - (exponent - 1.0) * shape * steepness / zeta);
    Ok(SeriesTerm { zeta, coefficient: steepness / zeta / squared_norm })
}
