//! Fits of a plunged body, on readings computed from the series.

use heatlab_conduction::{PlungeModel, Probe, SeriesSolution};
use heatlab_core::units::*;
use heatlab_core::{Model, NormalEquations, Parameter, PowerLaw, Sampling, Symmetry, ThermalModel};

use crate::support::*;

const RADIUS: f64 = 0.02;
const STORAGE: f64 = 2e6;

/// A sensor in a body that goes from 360 K into a fluid at 290 K at `start`.
fn sensor(
    symmetry: Symmetry,
    [h, conductivity]: [f64; 2],
    position: f64,
    start: f64,
    times: &[Time],
) -> Probe {
    let series = SeriesSolution::new(symmetry, h * RADIUS / conductivity).unwrap();
    let fourier = |time: &Time| conductivity / STORAGE * (time.value - start).max(0.0) / RADIUS.powi(2);
    let readings =
        times.iter().map(|time| kelvin(290.0 + 70.0 * series.theta(position, fourier(time)).unwrap()));
    Probe::new(format!("at {position}"), times, readings)
        .unwrap()
        .at(meters(RADIUS * (1.0 - position)))
        .unwrap()
}

fn model(symmetry: Symmetry, conductivity: f64, sensors: impl IntoIterator<Item = Probe>) -> PlungeModel {
    PlungeModel::new(plunge(body(shape(symmetry, RADIUS), conductivity, STORAGE), 290.0), sensors).unwrap()
}

fn assert_h_and_the_conductivity_are_found(bodies: usize) {
    let mut draws = Draws(1);
    for symmetry in SYMMETRIES.into_iter().cycle().take(bodies) {
        let conductivity = draws.log_uniform(0.03, 400.0);
        let biot = draws.log_uniform(0.1, 30.0);
        let h = biot * conductivity / RADIUS;
        let zeta = SeriesSolution::new(symmetry, biot).unwrap().first_term().zeta;
        let times =
            even_times(draws.uniform(1.0, 6.0) * STORAGE * RADIUS.powi(2) / conductivity / zeta.powi(2), 60);
        let positions = [draws.uniform(0.0, 0.4), draws.uniform(0.6, 1.0)];
        let sensors = positions.map(|position| sensor(symmetry, [h, conductivity], position, 0.0, &times));
        let truth = [("h", h), ("conductivity", conductivity)];
        assert_recovers(&model(symmetry, 1.0, sensors.clone()), &truth, 1e-3);
        assert_recovers(&model(symmetry, 1.0, [sensors[0].clone()]), &truth, 1e-2);
        assert_recovers(&model(symmetry, conductivity, [sensors[1].clone()]), &truth[..1], 1e-3);
    }
}

#[test]
fn h_and_the_conductivity_are_found_with_no_starting_values() {
    assert_h_and_the_conductivity_are_found(SYMMETRIES.len());
}

#[test]
#[ignore = "slow unless optimised"]
fn h_and_the_conductivity_of_thirty_random_bodies_are_found() {
    assert_h_and_the_conductivity_are_found(30);
}

#[test]
fn a_record_that_waits_gives_its_start_time() {
    let waiting = sensor(Symmetry::Spherical, [800.0, 15.0], 0.0, 31.7, &even_times(150.0, 301));
    let truth = [("h", 800.0), ("start_time", 31.7), ("initial_temperature", 360.0)];
    assert_recovers(&model(Symmetry::Spherical, 15.0, [waiting]), &truth, 1e-5);
}

fn assert_start_times_are_found(records: usize) {
    let mut draws = Draws(3);
    for symmetry in SYMMETRIES.into_iter().cycle().take(records) {
        let conductivity = draws.log_uniform(0.1, 100.0);
        let biot = draws.log_uniform(0.1, 10.0);
        let h = biot * conductivity / RADIUS;
        let zeta = SeriesSolution::new(symmetry, biot).unwrap().first_term().zeta;
        let time_constant = STORAGE * RADIUS.powi(2) / conductivity / zeta.powi(2);
        let start = -draws.log_uniform(0.1, 3.0) * time_constant;
        let times = even_times(draws.log_uniform(0.3, 6.0) * time_constant, 60);
        let late = sensor(symmetry, [h, conductivity], draws.uniform(0.0, 0.9), start, &times);
        let model = model(symmetry, conductivity, [late]).with_initial_temperature(kelvin(360.0)).unwrap();
        assert_recovers(&model, &[("h", h), ("start_time", start)], 1e-3);
    }
}

#[test]
fn a_record_from_mid_run_gives_its_start_time_from_the_initial_temperature() {
    assert_start_times_are_found(SYMMETRIES.len());
}

#[test]
#[ignore = "slow unless optimised"]
fn sixty_random_records_from_mid_run_give_their_start_times() {
    assert_start_times_are_found(60);
}

#[test]
fn a_sensor_s_depth_is_found_from_the_centre() {
    let truth = sensor(Symmetry::Planar, [300.0, 1.0], 0.7, 0.0, &even_times(900.0, 91));
    let times = even_times(900.0, 91);
    let readings =
        model(Symmetry::Planar, 1.0, [truth]).observations().iter().copied().map(kelvin).collect::<Vec<_>>();
    let unplaced = Probe::new("T", times, readings).unwrap();
    assert_recovers(
        &model(Symmetry::Planar, 1.0, [unplaced]),
        &[("h", 300.0), ("sensor_depth", 0.006)],
        1e-4,
    );
}

#[test]
fn the_one_term_method_gives_h_and_the_first_coefficient() {
    // Bi = 1, for which a cylinder has ζ₁ = 1.255784 and C₁ = 1.207092. The second term still bends the first points.
    let centre = sensor(Symmetry::Cylindrical, [100.0, 2.0], 0.0, 0.0, &even_times(1000.0, 101));
    let model = model(Symmetry::Cylindrical, 2.0, [centre]);
    let line = model.one_term(&values(&model, &[])).unwrap();
    assert!((line.numbers.h.value - 100.0).abs() < 0.3);
    assert!((line.numbers.first_term.zeta - 1.255784).abs() < 2e-3);
    assert!((line.intercept.exp() - 1.207092).abs() < 5e-3);
}

/// The sums come from a few numbers for each block of readings. Here they are formed again from every reading, with
/// central differences of whole predictions.
#[test]
fn the_reduced_sums_are_those_of_all_the_readings() {
    let mut draws = Draws(2);
    let dense = even_times(600.0, 1500);
    let gappy: Vec<Time> =
        dense.iter().copied().filter(|time| time.value < 200.0 || time.value > 590.0).step_by(2).collect();
    let mut noisy = |name: &str, times: &[Time]| {
        let readings =
            times.iter().map(|t| kelvin(290.0 + 70.0 * (-t.value / 200.0).exp() + draws.uniform(-0.3, 0.3)));
        Probe::new(name, times, readings.collect::<Vec<_>>()).unwrap()
    };
    let sensors =
        [noisy("a", &dense).at(meters(0.01)).unwrap(), noisy("b", &gappy).at(meters(0.002)).unwrap()];
    let law = PowerLaw::new(watts_per_m2_k(70.0), 0.25).unwrap();
    let ball = body(shape(Symmetry::Spherical, RADIUS), 3.0, STORAGE).with_convection(law);
    let model = PlungeModel::new(plunge(ball, 290.0), sensors).unwrap();
    assert!(matches!(model.sampling(), Sampling::Channels(channels) if channels.len() == 2));

    let point = values(&model, &[("sensor_lag", 4.0), ("start_time", -3.0), ("emissivity", 0.4)]);
    let names = [
        "h",
        "exponent",
        "conductivity",
        "sensor_lag",
        "start_time",
        "diameter",
        "sensor_2_depth",
        "sensor_2_temperature_offset",
    ];
    let free = names.map(|name| Parameter::position(model.parameters(), name).unwrap());
    let predicted = model.predict(&point).unwrap();
    let columns = free.map(|j| {
        let step = 1e-4 * model.parameters()[j].magnitude(point[j]);
        let [below, above] = [-step, step].map(|step| {
            let mut moved = point.clone();
            moved[j] += step;
            model.predict(&moved).unwrap()
        });
        above.iter().zip(below).map(|(above, below)| (above - below) / (2.0 * step)).collect::<Vec<f64>>()
    });
    for weights in [None, Some((0..predicted.len()).map(|i| (i % 3) as f64).collect::<Vec<f64>>())] {
        let mut plain = NormalEquations::zeros(free.len());
        for (i, reading) in model.observations().iter().enumerate() {
            let row = columns.each_ref().map(|column| column[i]);
            plain.add(reading - predicted[i], &row, weights.as_ref().map_or(1.0, |weights| weights[i]));
        }
        let reduced = model.normal_equations(&point, &free, weights.as_deref()).unwrap();
        assert!((reduced.sum_of_squares / plain.sum_of_squares - 1.0).abs() < 1e-9);
        for (i, name) in names.iter().enumerate() {
            let diagonal = i * (free.len() + 1);
            assert!((reduced.matrix[diagonal] / plain.matrix[diagonal] - 1.0).abs() < 1e-3, "{name}");
            let scale = (plain.matrix[diagonal] * plain.sum_of_squares).sqrt();
            assert!((reduced.gradient[i] - plain.gradient[i]).abs() < 1e-4 * scale, "{name}");
        }
    }
}

#[test]
fn the_mean_h_is_the_heat_lost_over_the_integral_of_the_difference() {
    // A lump with dθ/dt = −a θ² from θ = 1 has θ = 1/(1 + a t), so its mean h is h₀ (1 − θ)/ln(1/θ). Here a t = 1.
    let law = PowerLaw::new(watts_per_m2_k(40.0), 1.0).unwrap();
    let plate = body(shape(Symmetry::Planar, RADIUS), 1e6, STORAGE).with_convection(law);
    let ends = Probe::new("T", [0.0, 1000.0].map(seconds), [340.0, 315.0].map(kelvin)).unwrap();
    let model = PlungeModel::new(plunge(plate, 290.0), [ends]).unwrap();
    let run = model.surfaces(&values(&model, &[])).unwrap().remove(0);
    assert!((run.mean_h.unwrap().value - 20.0 / 2f64.ln()).abs() < 1e-3);
    assert_eq!(run.lumped_depth, None);
}
