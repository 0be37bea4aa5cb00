//! Laws, rigs and a plain fit for the tests.

use heatlab_core::units::*;
use heatlab_core::*;
use proptest::test_runner::{Config, RngSeed};

/// Incropera and DeWitt, Table A.4, every 50 K from 250 K: ν in mm²/s, k in mW/(m K), and Pr.
const AIR: [[f64; 3]; 8] = [
    [11.44, 22.3, 0.720],
    [15.89, 26.3, 0.707],
    [20.92, 30.0, 0.700],
    [26.41, 33.8, 0.690],
    [32.39, 37.3, 0.686],
    [38.79, 40.7, 0.684],
    [45.57, 43.9, 0.683],
    [52.69, 46.9, 0.685],
];

/// A law without parameters, from a function of the diameter and the conditions that gives h.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Law(pub(crate) fn(f64, &Conditions) -> Result<f64>);

impl Convection for Law {
    fn coefficient(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
        let diameter = geometry.situation(Flow::Free).unwrap().characteristic_length().value;
        Ok(Coefficient::new(watts_per_m2_k(self.0(diameter, conditions)?)))
    }
}

/// Morgan's bands for a horizontal cylinder, in air that is known for films from 250 to 600 K.
pub(crate) const MORGAN: Law = Law(|diameter, conditions| {
    let film = conditions.film_temperature().value;
    if !(250.0..=600.0).contains(&film) {
        return Err(Error::out_of_range("air", film, 250.0, 600.0));
    }
    let place = (film - 250.0) / 50.0;
    let row = (place as usize).min(AIR.len() - 2);
    let [nu, k, pr] = [0, 1, 2].map(|i| AIR[row][i] + (place - row as f64) * (AIR[row + 1][i] - AIR[row][i]));
    let ra =
        9.80665 * conditions.difference().value.abs() / film * diameter.powi(3) / (1e-6 * nu).powi(2) * pr;
    let bands = [(1e-2, 0.675, 0.058), (1e2, 1.02, 0.148), (1e4, 0.850, 0.188), (1e7, 0.480, 0.250)];
    let (_, c, n) = bands.into_iter().find(|band| ra <= band.0).unwrap();
    Ok(c * ra.powf(n) * 1e-3 * k / diameter)
});

/// McAdams's formula for a horizontal cylinder in air.
pub(crate) const MCADAMS: Law =
    Law(|diameter, at| Ok(1.32 * (at.difference().value.abs() / diameter).powf(0.25)));

/// The side of the heated cylinder, in m².
pub(crate) const AREA: f64 = std::f64::consts::PI * 0.01 * 0.07;

/// The heated cylinder: 10 mm × 70 mm, ends not counted.
pub(crate) fn cylinder(law: impl Convection + 'static, emissivity: f64) -> Surface {
    let shape = Cylinder::horizontal(millimeters(10.0), millimeters(70.0)).unwrap();
    Surface::new(shape.with_exposed_ends(0).unwrap())
        .with_convection(law)
        .with_emissivity(emissivity)
        .unwrap()
}

pub(crate) fn constant(h: f64) -> ConstantH {
    ConstantH::new(watts_per_m2_k(h)).unwrap()
}

pub(crate) fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() }
}

/// Gives each named parameter a standard uncertainty in SI.
pub(crate) fn inputs(parameters: &[Parameter], uncertainties: &[(&str, f64)]) -> Inputs {
    let exact = Inputs::new(parameters);
    uncertainties.iter().fold(exact, |inputs, (name, u)| inputs.with_uncertainty_si(name, *u).unwrap())
}

/// The values that the model starts from, and where the free ones stand among them.
pub(crate) fn start<const N: usize>(model: &dyn Model, free: [&str; N]) -> (Vec<f64>, [usize; N]) {
    let free = free.map(|name| Parameter::position(model.parameters(), name).unwrap());
    let mut values = Parameter::values(model.parameters());
    model.start(&mut values, &free);
    (values, free)
}

/// Two free values by undamped Gauss-Newton, which converges only from a good start.
pub(crate) fn fit(model: &dyn Model, free: [&str; 2]) -> (Vec<f64>, [f64; 2]) {
    let (mut values, [i, j]) = start(model, free);
    for _ in 0..12 {
        let NormalEquations { matrix: a, gradient: g, .. } =
            model.normal_equations(&values, &[i, j], None).unwrap();
        let determinant = a[0] * a[3] - a[1] * a[2];
        values[i] += (a[3] * g[0] - a[1] * g[1]) / determinant;
        values[j] += (a[0] * g[1] - a[2] * g[0]) / determinant;
    }
    let fitted = [values[i], values[j]];
    (values, fitted)
}

/// Compares a value and its standard uncertainty with those that scripts/uncertainty_values.py prints.
#[track_caller]
pub(crate) fn assert_matches<Q: Quantity>(found: &Uncertain<Q>, value: f64, uncertainty: f64) {
    approx::assert_relative_eq!(found.value().si(), value, max_relative = 1e-8);
    approx::assert_relative_eq!(found.uncertainty().si(), uncertainty, max_relative = 1e-6);
}

#[track_caller]
pub(crate) fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "`{message}` does not say `{words}`");
}
