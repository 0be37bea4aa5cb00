//! What the tests share.

use heatlab_conduction::{ConductingBody, Plunge};
use heatlab_core::units::*;
use heatlab_core::{ConstantH, Cylinder, Model, Parameter, Plate, Sphere, Surface, Symmetry};
use heatlab_estimate::{Fit, LeastSquares};

pub(crate) const SYMMETRIES: [Symmetry; 3] = [Symmetry::Planar, Symmetry::Cylindrical, Symmetry::Spherical];

pub(crate) fn constant(h: f64) -> ConstantH {
    ConstantH::new(watts_per_m2_k(h)).unwrap()
}

/// A plate, a long cylinder or a sphere, of this half-thickness or radius.
pub(crate) fn shape(symmetry: Symmetry, radius: f64) -> Surface {
    let across = meters(2.0 * radius);
    match symmetry {
        Symmetry::Planar => Plate::vertical(meters(1.0), meters(1.0), across).unwrap().into(),
        Symmetry::Cylindrical => {
            Cylinder::horizontal(across, meters(0.1)).unwrap().with_exposed_ends(0).unwrap().into()
        }
        Symmetry::Spherical => Sphere::new(across).unwrap().into(),
    }
}

/// A body with this conductivity and this ρ c.
pub(crate) fn body(surface: impl Into<Surface>, conductivity: f64, storage: f64) -> ConductingBody {
    let density = kilograms_per_m3(storage / 1000.0);
    ConductingBody::from_density(surface, density, joules_per_kg_k(1000.0), watts_per_m_k(conductivity))
        .unwrap()
}

pub(crate) fn plunge(body: ConductingBody, fluid: f64) -> Plunge {
    Plunge::new(body, kelvin(fluid)).unwrap()
}

/// `count` evenly spaced times from zero to `end`.
pub(crate) fn even_times(end: f64, count: u32) -> Vec<Time> {
    (0..count).map(|i| seconds(end * f64::from(i) / f64::from(count - 1))).collect()
}

#[track_caller]
pub(crate) fn assert_near(found: &[Temperature], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let errors = found.iter().zip(expected).map(|(found, expected)| (found.value - expected).abs());
    let worst = errors.fold(0.0, f64::max);
    assert!(worst <= tolerance, "off by {worst:e} K, where {tolerance:e} K is allowed");
}

/// The stated values of a model's parameters, with some of them changed.
pub(crate) fn values(model: &impl Model, changes: &[(&str, f64)]) -> Vec<f64> {
    let mut values = Parameter::values(model.parameters());
    for (name, value) in changes {
        values[Parameter::position(model.parameters(), name).unwrap()] = *value;
    }
    values
}

/// Fits the named parameters from the model's own starting values, and checks each against its true value.
#[track_caller]
pub(crate) fn assert_recovers(model: &impl Model, truth: &[(&str, f64)], tolerance: f64) {
    let names: Vec<&str> = truth.iter().map(|(name, _)| *name).collect();
    let fitted = LeastSquares::default().fit(model, names).unwrap().values();
    for (name, expected) in truth {
        let found = fitted[Parameter::position(model.parameters(), name).unwrap()];
        assert!((found / expected - 1.0).abs() < tolerance, "{name} is {found} among {truth:?}");
    }
}

/// Seeded numbers, by Knuth's linear congruential generator.
pub(crate) struct Draws(pub(crate) u64);

impl Draws {
    pub(crate) fn uniform(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn log_uniform(&mut self, low: f64, high: f64) -> f64 {
        self.uniform(low.ln(), high.ln()).exp()
    }
}
