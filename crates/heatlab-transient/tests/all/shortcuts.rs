//! Block moments, smoothed inputs and a law's table, each against the plain way.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use heatlab_core::units::*;
use heatlab_core::{
    BlockSums, Coefficient, Conditions, Convection, Geometry, Model, NormalEquations, Parameter, PowerLaw,
    Result,
};
use heatlab_estimate::{Fit, FitMethod, LeastSquares, Problem};
use heatlab_transient::{Cooling, Exponential, Heater, Series, Transient};

use crate::support::*;

/// Predictions alone, from a trajectory: no blocks, smoothing, table, power series or sensitivities.
#[derive(Debug)]
struct Plain<'a>(&'a Cooling);

impl Model for Plain<'_> {
    fn parameters(&self) -> &[Parameter] {
        self.0.parameters()
    }
    fn observations(&self) -> &[f64] {
        self.0.observations()
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        let run = self.0.trajectory(values)?;
        self.0.readings().times().map(|time| Ok(run.sensor_temperature(time)?.value)).collect()
    }
    fn accuracy(&self) -> f64 {
        1e-11
    }
    /// The curve has a kink at its start time, so the difference for that must not reach across readings.
    fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
        let mut columns = Vec::new();
        for &j in free {
            let parameter = &self.parameters()[j];
            let step = if parameter.name == "start_time" { 1e-7 } else { self.accuracy().cbrt() };
            let (low, high) = parameter.astride(values[j], step);
            let at = |value: f64| {
                let mut moved = values.to_vec();
                moved[j] = value;
                self.predict(&moved)
            };
            let differences = at(high)?.into_iter().zip(at(low)?);
            columns.push(differences.map(|(above, below)| (above - below) / (high - low)).collect());
        }
        Ok(columns)
    }
}

/// Each value must be within a hundredth of its standard uncertainty, or a millionth of itself, of the plain optimum.
#[track_caller]
fn assert_fits_as_plain(case: &str, model: &Cooling, free: &[&str]) {
    let quick = LeastSquares::default().fit(model, free).unwrap();
    let point: Vec<f64> = quick.parameters().iter().map(|fitted| fitted.value.value()).collect();
    let plain_model = Plain(model);
    let problem = Problem::new(&plain_model, free).unwrap().starting_from(&point).unwrap();
    let optimum = LeastSquares::default().optimize(&problem).unwrap();
    for (fitted, plain) in quick.parameters().iter().zip(optimum.point()) {
        let scatter = fitted.value.budget().into_iter().find(|(name, _)| *name == "scatter").unwrap().1;
        let allowed = (0.01 * scatter).max(1e-6 * plain.abs());
        let miss = fitted.value.value() - plain;
        assert!(miss.abs() <= allowed, "{case}, {}: {miss:e} against {allowed:e}", fitted.name);
    }
    let rms = (problem.cost(optimum.point()) / model.observations().len() as f64).sqrt();
    assert!(
        (quick.rms_residual() / rms - 1.0).abs() < 1e-3,
        "{case}: rms {} for {rms}",
        quick.rms_residual()
    );
}

fn logged<Q: Quantity>(times: &[f64], deviation: f64, value: impl Fn(f64) -> f64) -> Series<Q> {
    let mut noise = noise(deviation, 7);
    Series::new(times.iter().map(|&t| seconds(t)), times.iter().map(|&t| Q::from_si(value(t) + noise())))
        .unwrap()
}

fn growing() -> Transient {
    let law = PowerLaw::new(watts_per_m2_k(20.0), 0.25).unwrap();
    in_room(ball(0.0).with_convection(law).with_emissivity(0.8).unwrap())
}

/// A name, the true transient, and what is free beside h and the initial temperature.
fn cases(log: &[f64]) -> Vec<(&'static str, Transient, Vec<&'static str>)> {
    let plain = || in_room(ball(25.0).with_emissivity(0.8).unwrap());
    let room = |t: f64| ROOM + (t / 500.0).sin();
    let door = |t: f64| if (700.0..760.0).contains(&t) { ROOM - 8.0 } else { ROOM };
    let square = |t: f64| if (t / 300.0).fract() < 0.5 { 12.0 } else { 0.0 };
    let switches = [(seconds(300.1), watts(20.0)), (seconds(1333.3), watts(0.0))];
    let metered = Heater::metered(logged(log, 0.05, |_| 12.0), logged(log, 0.01, |t| 0.5 + t / 4e3)).unwrap();
    let plunged = plain().with_start_time(seconds(212.3)).unwrap();
    let beside = |transient: Transient, air| transient.with_fluid_temperature(air).unwrap();
    vec![
        ("plain", plain(), vec!["emissivity"]),
        ("quick body", in_room(ball(h_for(6.0))), vec![]),
        ("power law", growing(), vec!["exponent", "fluid_temperature"]),
        ("drift", growing().with_fluid_drift(kelvin_per_hour(5.0)).unwrap(), vec!["fluid_drift"]),
        ("lag", plain().with_sensor_lag(seconds(4.0)).unwrap(), vec!["sensor_lag"]),
        ("plunge", plunged.clone(), vec!["start_time"]),
        ("switched", plain().with_heater(Heater::switched(switches).unwrap()), vec!["specific_heat"]),
        ("noisy air", beside(plain(), logged(log, 0.5, room)), vec![]),
        (
            "law in air",
            beside(growing(), logged(log, 0.2, room)),
            vec!["emissivity", "fluid_temperature_offset"],
        ),
        ("draught", beside(plain(), logged(log, 0.05, door)), vec![]),
        ("plunge in air", beside(plunged, logged(log, 0.1, room)), vec!["start_time"]),
        (
            "held",
            plain().with_heater(Heater::logged(logged(log, 0.0, square)).unwrap().with_hold()),
            vec!["mass"],
        ),
        ("metered", growing().with_heater(metered), vec!["specific_heat"]),
    ]
}

fn assert_all_fit_as_plain(log: &[f64]) {
    for (name, transient, more) in cases(log) {
        let model =
            Cooling::from_transient(transient.clone(), computed(&transient, 354.0, log, 0.05)).unwrap();
        assert_fits_as_plain(name, &model, &[&["h", "initial_temperature"][..], &more].concat());
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn long_records_fit_as_they_do_the_plain_way() {
    assert_all_fit_as_plain(&times(4500, 2400.0));
}

#[test]
#[ignore = "a long comparison"]
fn very_long_and_uneven_records_do_too() {
    assert_all_fit_as_plain(&times(600, 2400.0));
    assert_all_fit_as_plain(&times(60_000, 2400.0));
    assert_all_fit_as_plain(&times(20_000, 1.0).iter().map(|x| 2400.0 * x.powi(3)).collect::<Vec<_>>());
}

#[test]
fn sums_by_blocks_are_those_of_the_readings() {
    // A dense burst, a gap, and times that repeat.
    let log: Vec<f64> =
        times(5000, 1.0).iter().map(|x| (2400.0 * x * x).round() + 300.0 * x.round()).collect();
    for (name, transient, more) in cases(&[0.0, 1e3, 3e3]) {
        let model =
            Cooling::from_transient(transient.clone(), computed(&transient, 354.0, &log, 0.05)).unwrap();
        let values = stated(&model);
        let free: Vec<usize> = more.iter().chain(&["h"]).map(|name| position(&model, name)).collect();
        let quick = model.normal_equations(&values, &free, None).unwrap();
        let plain = NormalEquations::from_jacobian(&model, &values, &free, None).unwrap();
        assert!((quick.sum_of_squares / plain.sum_of_squares - 1.0).abs() < 1e-5, "{name}");
        for k in (0..free.len()).map(|k| k * (free.len() + 1)) {
            assert!((quick.matrix[k] / plain.matrix[k] - 1.0).abs() < 1e-4, "{name}");
        }

        let ends: Vec<usize> = (1..=40).map(|k| 125 * k).collect();
        let quick = model.block_sums(&values, &free, &ends).unwrap();
        assert!(quick.ends.iter().zip(&ends).all(|(moved, asked)| moved.abs_diff(*asked) < 40), "{name}");
        let plain = BlockSums::from_jacobian(&model, &values, &free, &quick.ends).unwrap();
        assert!(quick.residuals.iter().zip(&plain.residuals).all(|(a, b)| (a - b).abs() < 5e-3), "{name}");
        for (quick, plain) in quick.derivatives.chunks(40).zip(plain.derivatives.chunks(40)) {
            let size = plain.iter().fold(0.0, |size, sum| sum.abs().max(size));
            assert!(quick.iter().zip(plain).all(|(a, b)| (a - b).abs() <= 1e-4 * size), "{name}");
        }
        assert!(model.block_sums(&values, &free, &[10]).is_err());
    }
}

#[test]
fn a_long_exponential_has_the_sums_of_its_closed_form() {
    let log: Vec<f64> = times(6000, 3000.0).iter().map(|t| t + 1e6).collect();
    for time_constant in [1e-15, 0.3, 20.0, 900.0, 1e7] {
        let readings = logged(&log, 0.1, |t| ROOM + 60.0 * (-(t - 1e6) / time_constant).exp());
        let model = Exponential::new(readings).unwrap();
        let values = [time_constant, ROOM + 60.0, ROOM];
        let quick = model.normal_equations(&values, &[0, 1, 2], None).unwrap();
        let plain = NormalEquations::from_jacobian(&model, &values, &[0, 1, 2], None).unwrap();
        assert!((quick.sum_of_squares / plain.sum_of_squares - 1.0).abs() < 1e-5, "τ = {time_constant}");
        for k in 0..3 {
            // In units of the gradient's own noise, of which a hundredth is allowed.
            let length = plain.matrix[4 * k].sqrt();
            assert!((quick.gradient[k] - plain.gradient[k]).abs() <= 1e-3 * length, "τ = {time_constant}");
            assert!((quick.matrix[4 * k].sqrt() - length).abs() <= 1e-4 * length, "τ = {time_constant}");
        }
    }
}

/// A law with a kink in the film temperature, as a table of properties gives, and a jump in ΔT. It counts its calls.
#[derive(Debug, Default)]
struct Awkward(AtomicUsize);

impl Convection for Awkward {
    fn coefficient(&self, _: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
        self.0.fetch_add(1, Relaxed);
        let difference = conditions.difference().value.abs();
        let properties = 1.0 + 1e-3 * (conditions.film_temperature().value - 310.0).abs();
        let band = if difference > 45.3 { 1.004 } else { 1.0 };
        Ok(Coefficient::new(watts_per_m2_k(8.0 * band * properties * difference.powf(0.25))))
    }
}

#[test]
fn a_table_is_true_to_a_law_with_a_kink_and_a_jump() {
    let log = times(200, 3000.0);
    let transient = in_room(ball(0.0).with_convection(Awkward::default()))
        .with_fluid_drift(kelvin_per_hour(4.0))
        .unwrap();
    for initial in [354.0, 270.0] {
        let model =
            Cooling::from_transient(transient.clone(), computed(&transient, initial, &log, 0.0)).unwrap();
        for (predicted, plain) in model.predict(&stated(&model)).unwrap().iter().zip(model.observations()) {
            assert!((predicted - plain).abs() < 1e-5, "{predicted} for {plain}");
        }
    }
}

#[test]
fn the_law_is_asked_no_more_beside_a_longer_log() {
    let calls = [5000, 50_000].map(|count| {
        let log = times(count, 2400.0);
        let law = Arc::new(Awkward::default());
        let air = logged(&log, 0.1, |_| ROOM);
        let transient = in_room(ball(0.0).with_convection(law.clone())).with_fluid_temperature(air).unwrap();
        let model =
            Cooling::from_transient(transient, logged(&log, 0.1, |t| ROOM + 25.0 * (-t / 1500.0).exp()))
                .unwrap();
        let values = stated(&model);
        model.sum_of_squares(&values, None).unwrap();
        let first = law.0.swap(0, Relaxed);
        model.sum_of_squares(&values, None).unwrap();
        [first, law.0.load(Relaxed)]
    });
    // The run stays clear of the kink and the jump, so once the table is filled it answers alone.
    assert!(calls.iter().all(|&[first, again]| first < 500 && again == 0), "{calls:?}");
}
