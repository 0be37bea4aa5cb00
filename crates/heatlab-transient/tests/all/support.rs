//! Bodies and exact solutions that the tests share.

use heatlab_core::units::*;
use heatlab_core::{ConstantH, Model, Parameter, Plate, Sphere};
use heatlab_transient::{LumpedBody, Readings, Series, Trajectory, Transient};

pub(crate) const SIGMA: f64 = 5.670_374_419e-8;
pub(crate) const ROOM: f64 = 294.0;
/// The area of [`ball`], in m².
pub(crate) const AREA: f64 = std::f64::consts::PI * 0.05 * 0.05;
/// The heat capacity of [`ball`], in J/K.
pub(crate) const CAPACITY: f64 = 200.0;

pub(crate) fn constant(h: f64) -> ConstantH {
    ConstantH::new(watts_per_m2_k(h)).unwrap()
}

/// A 50 mm sphere that does not radiate.
pub(crate) fn ball(h: f64) -> LumpedBody {
    LumpedBody::new(Sphere::new(meters(0.05)).unwrap(), kilograms(0.5), joules_per_kg_k(400.0))
        .unwrap()
        .with_convection(constant(h))
}

/// The h that gives [`ball`] this time constant.
pub(crate) fn h_for(time_constant: f64) -> f64 {
    CAPACITY / (AREA * time_constant)
}

/// The black aluminium plate of Trevino's thesis (University of Arkansas, 2023).
pub(crate) fn plate(h: f64) -> LumpedBody {
    let plate = Plate::vertical(meters(0.33528), meters(0.6096), inches(0.5)).unwrap().one_face_exposed();
    let body = LumpedBody::new(plate, kilograms(6.51), joules_per_kg_k(900.0)).unwrap();
    body.with_emissivity(0.98).unwrap().with_convection(constant(h))
}

/// Evenly spaced times from zero to `end`.
pub(crate) fn times(count: usize, end: f64) -> Vec<f64> {
    (0..count).map(|i| end * (i as f64 / (count - 1) as f64)).collect()
}

pub(crate) fn series<Q: Quantity>(times: &[f64], value: impl Fn(f64) -> f64) -> Series<Q> {
    Series::new(times.iter().map(|&t| seconds(t)), times.iter().map(|&t| Q::from_si(value(t)))).unwrap()
}

/// Newton's law of cooling from 60 K above the room.
pub(crate) fn decay(times: &[f64], time_constant: f64) -> Readings {
    series(times, |t| ROOM + 60.0 * (-(t - times[0]) / time_constant).exp())
}

/// Repeatable noise from −1 to 1, as a function of time.
pub(crate) fn jitter(t: f64) -> f64 {
    ((12.9898 * t + 1.0).sin() * 43_758.545_3).fract()
}

pub(crate) fn at(trajectory: &Trajectory, time: f64) -> f64 {
    trajectory.temperature(seconds(time)).unwrap().value
}

pub(crate) fn stated(model: &dyn Model) -> Vec<f64> {
    Parameter::values(model.parameters())
}

pub(crate) fn position(model: &dyn Model, name: &str) -> usize {
    Parameter::position(model.parameters(), name).unwrap()
}

/// The exact solution of τ dT/dt = u(t) − T, where u is straight between `knots` of (time, u).
pub(crate) fn lag(knots: &[(f64, f64)], time_constant: f64, initial: f64, time: f64) -> f64 {
    let live = knots.windows(2).filter(|pair| pair[0].0 < time && pair[0].0 < pair[1].0);
    live.fold(initial, |from, pair| {
        let ((start, u), (end, next)) = (pair[0], pair[1]);
        let (slope, elapsed) = ((next - u) / (end - start), time.min(end) - start);
        from + slope * elapsed + (from - u + slope * time_constant) * (-elapsed / time_constant).exp_m1()
    })
}

#[track_caller]
pub(crate) fn assert_follows(run: &Trajectory, end: f64, exact: impl Fn(f64) -> f64) {
    for t in times(998, end) {
        assert!((at(run, t) - exact(t)).abs() < 1e-6, "at {t} s: {} for {}", at(run, t), exact(t));
    }
}

/// Repeatable noise with this standard deviation, one value for each call.
pub(crate) fn noise(deviation: f64, seed: u64) -> impl FnMut() -> f64 {
    let mut random = heatlab_estimate::random::Random::new(seed, 0);
    move || deviation * random.normal()
}

/// What the sensor of a transient reads from `initial`, with noise.
pub(crate) fn computed(transient: &Transient, initial: f64, times: &[f64], deviation: f64) -> Readings {
    let run = transient.simulate(kelvin(initial), seconds(times[times.len() - 1])).unwrap();
    let mut noise = noise(deviation, 1);
    let read = |&t: &f64| kelvin(run.sensor_temperature(seconds(t)).unwrap().value + noise());
    Series::new(times.iter().map(|&t| seconds(t)), times.iter().map(read)).unwrap()
}

pub(crate) fn in_room(body: LumpedBody) -> Transient {
    Transient::new(body, kelvin(ROOM)).unwrap()
}
