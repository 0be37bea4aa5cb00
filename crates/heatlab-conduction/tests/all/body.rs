//! A plunged body's temperatures, against the series, closed forms, and finite volumes.
//!
//! The finite-volume values were computed with scipy's Radau or BDF on two uniform meshes, and extrapolated.

use heatlab_conduction::{PlungeModel, Probe, SeriesSolution, Signal};
use heatlab_core::units::*;
use heatlab_core::{Cuboid, Cylinder, Model, PowerLaw, Symmetry, ThermalModel};

use crate::support::*;

fn power_law(h: f64, exponent: f64) -> PowerLaw {
    PowerLaw::new(watts_per_m2_k(h), exponent).unwrap()
}

#[test]
fn every_shape_follows_its_series_to_a_hundred_thousandth_of_the_step() {
    let fouriers = [0.001, 0.003, 0.01, 0.1, 1.0, 10.0, 300.0];
    for symmetry in SYMMETRIES {
        for biot in [0.001, 0.01, 0.1, 1.0, 10.0, 100.0, 1000.0] {
            let unit = body(shape(symmetry, 1.0), 1.0, 1.0).with_convection(constant(biot));
            let course = plunge(unit, 300.0).simulate(kelvin(301.0)).unwrap();
            let series = SeriesSolution::new(symmetry, biot).unwrap();
            let times = fouriers.map(seconds);
            for position in [0.0, 0.3, 0.8, 0.97, 1.0] {
                let expected = fouriers.map(|fourier| 300.0 + series.theta(position, fourier).unwrap());
                assert_near(&course.temperatures(meters(1.0 - position), &times).unwrap(), &expected, 1e-5);
            }
            let means = fouriers.map(|fourier| 300.0 + series.mean_theta(fourier).unwrap());
            assert_near(&course.mean_temperatures(&times).unwrap(), &means, 1e-5);
        }
    }
}

#[test]
fn an_early_time_is_resolved_however_late_the_next() {
    let unit = body(shape(Symmetry::Planar, 1.0), 1.0, 1.0).with_convection(constant(100.0));
    let course = plunge(unit, 300.0).simulate(kelvin(301.0)).unwrap();
    // A semi-infinite solid's surface has θ = exp(β²) erfc(β), and here β = Bi √Fo = 1.
    assert_near(
        &course.temperatures(meters(0.0), &[1e-4, 1e3].map(seconds)).unwrap(),
        &[300.427_584, 300.0],
        1e-5,
    );
}

#[test]
#[ignore = "slow unless optimised"]
fn a_box_and_a_short_cylinder_are_products_of_series() {
    let fouriers = [0.001, 0.02, 0.3, 3.0, 100.0];
    let cuboid = Cuboid::new(meters(5.0), meters(2.0), meters(30.0)).unwrap();
    let disc = Cylinder::horizontal(meters(6.0), meters(1.0)).unwrap().with_exposed_ends(1).unwrap();
    let planar = Symmetry::Planar;
    let cases = [
        (body(cuboid, 1.0, 1.0), vec![(planar, 2.5), (planar, 15.0)]),
        (body(disc, 1.0, 1.0), vec![(Symmetry::Cylindrical, 3.0)]),
    ];
    for (unit, other_paths) in cases {
        for biot in [0.001, 0.5, 1000.0] {
            let theta = |symmetry, length: f64, position, time: f64| {
                SeriesSolution::new(symmetry, biot * length)
                    .unwrap()
                    .theta(position, time / length / length)
                    .unwrap()
            };
            let expected = fouriers.map(|time| {
                let others: f64 = other_paths
                    .iter()
                    .map(|&(symmetry, length)| theta(symmetry, length, 0.0, time))
                    .product();
                300.0 + theta(planar, 1.0, 0.9, time) * others
            });
            let course =
                plunge(unit.clone().with_convection(constant(biot)), 300.0).simulate(kelvin(301.0)).unwrap();
            assert_near(&course.temperatures(meters(0.1), &fouriers.map(seconds)).unwrap(), &expected, 1e-5);
        }
    }
}

#[test]
fn a_small_biot_number_gives_the_lump_with_its_heater_drift_and_lag() {
    // A plate with τ = ρ c L/h = 100 s. Its sensor's lag is tried at τ itself too, where partial fractions fail.
    for lag in [20.0, 100.0] {
        let plate = body(shape(Symmetry::Planar, 0.001), 1e7, 1e6).with_convection(constant(10.0));
        let course = plunge(plate, 300.0)
            .with_heater(watts(200.0), 1.0, watts(0.0))
            .and_then(|plunge| plunge.with_fluid_drift(TemperatureRate::from_si(0.01)))
            .and_then(|plunge| plunge.with_sensor_lag(seconds(lag)))
            .and_then(|plunge| plunge.with_start_time(seconds(0.0)))
            .and_then(|plunge| plunge.simulate(kelvin(350.0)))
            .unwrap();
        // The body is 309 + 0.01 t + 41 exp(−t/τ), since P/(h A) is 10 K and the ramp trails by 1 K.
        let sensor = |t: f64| {
            let own = (-t / lag).exp();
            let passed =
                if lag == 100.0 { own * t / lag } else { ((-t / 100.0).exp() - own) / (1.0 - lag / 100.0) };
            309.0 + 0.01 * (t - lag) + 41.0 * passed + (41.0 + 0.01 * lag) * own
        };
        let times = [5.0, 50.0, 400.0];
        let found = course.sensor_temperatures(meters(0.0), &times.map(seconds)).unwrap();
        assert_near(&found, &times.map(sensor), if lag == 100.0 { 2e-4 } else { 1e-6 });
    }
}

#[test]
fn a_glowing_sphere_matches_finite_volumes() {
    let ball = body(shape(Symmetry::Spherical, 0.025), 2.0, 2e6).with_convection(power_law(10.0, 0.25));
    let course = plunge(ball.with_emissivity(0.9).unwrap(), 300.0).simulate(kelvin(1300.0)).unwrap();
    let times = [5.0, 60.0, 300.0, 1500.0].map(seconds);
    let surface = [1143.07659, 919.40831, 643.66978, 367.56873];
    assert_near(
        &course.centre_temperatures(&times).unwrap(),
        &[1300.0, 1239.99214, 743.2006, 375.70536],
        1e-2,
    );
    assert_near(&course.temperatures(meters(0.0), &times).unwrap(), &surface, 1e-2);
}

#[test]
fn a_cylinder_with_every_input_matches_finite_volumes() {
    let rod =
        body(shape(Symmetry::Cylindrical, 0.01), 0.5, 1.5e6).with_convection(power_law(60.0, 1.0 / 3.0));
    let power = Signal::switched([(seconds(100.0), watts(8.0)), (seconds(300.0), watts(0.0))]).unwrap();
    let fluid = Signal::logged([0.0, 400.0, 500.0].map(seconds), [290.0, 290.0, 305.0].map(kelvin)).unwrap();
    let course = plunge(rod.with_emissivity(0.5).unwrap(), 280.0)
        .with_heater(power, 0.9, watts(0.2))
        .and_then(|plunge| plunge.with_fluid_temperature(fluid))
        .and_then(|plunge| plunge.with_fluid_drift(kelvin_per_hour(2.0)))
        .and_then(|plunge| plunge.with_sensor_lag(seconds(12.0)))
        .and_then(|plunge| plunge.simulate(kelvin(330.0)))
        .unwrap();
    let times = [30.0, 150.0, 450.0, 900.0].map(seconds);
    let surface = [316.76288, 309.9719, 303.12256, 304.89447];
    let sensor = [328.21383, 316.63386, 305.70129, 304.79818];
    assert_near(&course.temperatures(meters(0.0), &times).unwrap(), &surface, 4e-4);
    assert_near(&course.sensor_temperatures(meters(0.005), &times).unwrap(), &sensor, 4e-4);
}

/// The loss is taken at the surface's mean temperature, where the finite volumes take it point by point.
#[test]
fn a_short_cylinder_with_a_nonlinear_loss_is_near_finite_volumes() {
    let cases = [
        (4.0, [349.76746, 318.18332, 298.45579], 0.03),
        (0.4, [354.06059, 313.42733, 296.31173], 0.25),
        (0.04, [351.80308, 303.65988, 295.05781], 0.2),
    ];
    for (conductivity, expected, tolerance) in cases {
        let can = body(Cylinder::horizontal(meters(0.04), meters(0.06)).unwrap(), conductivity, 2e6);
        let can = can.with_convection(power_law(12.0, 0.25)).with_emissivity(0.9).unwrap();
        let times = [300.0, 1000.0, 3000.0].map(|time| seconds(time * (1.0 + 0.4 / conductivity)));
        let found = plunge(can, 295.0).simulate(kelvin(375.0)).unwrap().centre_temperatures(&times).unwrap();
        assert_near(&found, &expected, tolerance);
    }
}

#[test]
fn a_heater_s_energy_stays_in_a_body_that_loses_none() {
    let block = body(Cuboid::new(meters(0.1), meters(0.2), meters(0.05)).unwrap(), 1.0, 2e6)
        .with_convection(constant(0.0));
    let power = Signal::square(watts(40.0), watts(0.0), seconds(100.0), 0.25).unwrap();
    let course =
        plunge(block, 300.0).with_heater(power, 1.0, watts(0.0)).unwrap().simulate(kelvin(320.0)).unwrap();
    // Ten pulses of 1000 J each, into 2000 J/K.
    assert_near(&course.mean_temperatures(&[seconds(1000.0)]).unwrap(), &[325.0], 1e-6);
}

#[test]
#[ignore = "slow unless optimised"]
fn the_heat_that_the_surface_loses_is_the_heat_that_the_body_gave_up() {
    let ball = body(shape(Symmetry::Spherical, 0.02), 0.5, 2e6).with_convection(power_law(20.0, 0.25));
    let course = plunge(ball, 300.0).simulate(kelvin(380.0)).unwrap();
    // The midpoint rule in √t, in which the surface's temperature is smooth.
    let roots: Vec<f64> = (0..2000).map(|i| (f64::from(i) + 0.5) * 0.015).collect();
    let times: Vec<Time> = roots.iter().map(|root| seconds(root * root)).collect();
    let mut lost = 0.0;
    for (surface, root) in course.temperatures(meters(0.0), &times).unwrap().iter().zip(roots) {
        let difference = surface.value - 300.0;
        lost += 20.0 * (difference / 50.0).powf(0.25) * difference * 2.0 * root * 0.015;
    }
    assert_near(
        &course.mean_temperatures(&[seconds(900.0)]).unwrap(),
        &[380.0 - lost * 3.0 / (0.02 * 2e6)],
        2e-4,
    );
}

#[test]
fn a_long_record_is_interpolated_within_the_series_accuracy() {
    let times = even_times(4.0, 4001);
    let readings = vec![kelvin(301.0); times.len()];
    let unit = body(shape(Symmetry::Spherical, 1.0), 1.0, 1.0).with_convection(constant(5.0));
    let sensor = Probe::new("T", &times, readings).unwrap().at(meters(0.2)).unwrap();
    let model = PlungeModel::new(plunge(unit, 300.0), [sensor]).unwrap();
    let stated = values(&model, &[]);
    let series = SeriesSolution::new(Symmetry::Spherical, 5.0).unwrap();
    for (time, predicted) in times.iter().zip(model.predict(&stated).unwrap()).step_by(7) {
        assert!((predicted - 300.0 - series.theta(0.8, time.value).unwrap()).abs() < 2e-6, "at {time:?}");
    }
    let derived = model.derived(&stated).unwrap();
    let value = |name: &str| derived.iter().find(|parameter| parameter.name == name).unwrap().value;
    assert!((value("biot_centre_to_surface") - 5.0).abs() < 1e-12);
    assert!((value("biot_volume_over_area") - 5.0 / 3.0).abs() < 1e-12);
    assert!((value("fourier_at_end") - 4.0).abs() < 1e-12);
}
