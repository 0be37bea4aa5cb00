//! Readings computed without the library.

use heatlab::prelude::*;
use heatlab::random::Random;

pub(crate) const ROOM: f64 = 294.0;
pub(crate) const SIGMA: f64 = 5.670_374_419e-8;

/// Classical Runge-Kutta in small steps, from `initial` at the first time.
pub(crate) fn integrate(slope: impl Fn(f64, f64) -> f64, initial: f64, times: &[f64]) -> Vec<f64> {
    let (mut values, steps) = (vec![initial], 1 + 2000 / times.len());
    for pair in times.windows(2) {
        let (mut y, dt) = (values[values.len() - 1], (pair[1] - pair[0]) / steps as f64);
        for t in (0..steps).map(|i| pair[0] + i as f64 * dt) {
            let a = slope(t, y);
            let b = slope(t + dt / 2.0, y + dt / 2.0 * a);
            let c = slope(t + dt / 2.0, y + dt / 2.0 * b);
            y += dt / 6.0 * (a + 2.0 * b + 2.0 * c + slope(t + dt, y + dt * c));
        }
        values.push(y);
    }
    values
}

pub(crate) fn evenly(count: usize, span: f64) -> Vec<f64> {
    (0..count).map(|i| span * i as f64 / (count - 1) as f64).collect()
}

pub(crate) fn readings(times: &[f64], values: &[f64]) -> Readings {
    Readings::new(times.iter().copied().map(seconds), values.iter().copied().map(kelvin)).unwrap()
}

pub(crate) const PLATE_AREA: f64 = 0.33528 * 0.6096;
pub(crate) const PLATE_CAPACITY: f64 = 6.51 * 900.0;

pub(crate) fn plate() -> LumpedBody {
    let shape = Plate::vertical(meters(0.33528), meters(0.6096), inches(0.5)).unwrap().one_face_exposed();
    LumpedBody::new(shape, kilograms(6.51), joules_per_kg_k(900.0)).unwrap().with_emissivity(0.98).unwrap()
}

/// The plate's temperatures from 353.75 K, with h a function of its excess over a room at `room`.
pub(crate) fn plate_curve(h: impl Fn(f64) -> f64, room: f64, times: &[f64]) -> Vec<f64> {
    let flux = |y: f64| h(y - room) * (y - room) + 0.98 * SIGMA * (y.powi(4) - room.powi(4));
    integrate(|_, y| -PLATE_AREA * flux(y) / PLATE_CAPACITY, 353.75, times)
}

pub(crate) fn plate_model(times: &[f64], values: &[f64]) -> Cooling {
    Cooling::new(plate(), kelvin(ROOM), readings(times, values)).unwrap()
}

/// A logger's errors, in kelvin.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Noise {
    white: f64,
    drift: f64,
    memory: f64,
    resolution: f64,
}

pub(crate) const STOPWATCH: Noise = Noise { white: 0.1, drift: 0.0, memory: 0.0, resolution: 0.1 };
pub(crate) const LOGGER: Noise = Noise { white: 0.1, drift: 0.0, memory: 0.0, resolution: 0.25 };
pub(crate) const DRIFT: Noise = Noise { white: 0.0, drift: 0.1, memory: 0.9, resolution: 1e-4 };
pub(crate) const DRIFT_UNDER_NOISE: Noise = Noise { white: 0.1, drift: 0.07, memory: 0.95, resolution: 1e-4 };

impl Noise {
    pub(crate) fn added_to(self, curve: &[f64], seed: u64) -> Vec<f64> {
        let mut random = Random::new(seed, 0);
        let mut wander = self.drift * random.normal();
        let read = |y: &f64| {
            wander = self.memory * wander + self.drift * (1.0 - self.memory.powi(2)).sqrt() * random.normal();
            ((y + wander + self.white * random.normal()) / self.resolution).round() * self.resolution
        };
        curve.iter().map(read).collect()
    }
}

pub(crate) fn assert_close(found: f64, expected: f64, relative: f64, what: impl std::fmt::Debug) {
    assert!((found / expected - 1.0).abs() <= relative, "{what:?}: {found}, expected {expected}");
}

pub(crate) fn codes(findings: &[Finding]) -> Vec<FindingCode> {
    findings.iter().map(|finding| finding.code).collect()
}
