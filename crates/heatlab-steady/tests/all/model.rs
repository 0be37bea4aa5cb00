//! The steady model: its readings, parameters, starting values and fits.

use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Cylinder, Model, Parameter, Surface};
use heatlab_steady::*;
use proptest::prelude::*;

/// The black rod in a fan stream.
fn rod(air: f64) -> SteadyModel {
    let shape = Cylinder::horizontal(millimeters(9.0), millimeters(158.0)).unwrap();
    let balance =
        SteadyBalance::new(Surface::new(shape).with_emissivity(0.9).unwrap(), celsius(air)).unwrap();
    let rows = [(0.99, 0.05, 39.458), (4.0, 0.26, 42.220), (7.0, 0.46, 49.531), (10.01, 0.65, 60.179)];
    let read = |(v, i, t)| SteadyReading::electrical(volts(v), amperes(i), celsius(t)).unwrap();
    SteadyModel::new(balance, rows.map(read)).unwrap()
}

/// Exact readings of the cylinder at 10 to 300 K above air at `air` K.
fn exact_readings(h: f64, emissivity: f64, air: f64) -> [SteadyReading; 5] {
    [10.0, 40.0, 90.0, 180.0, 300.0].map(|rise: f64| {
        let flux = h * rise + 5.670374419e-8 * emissivity * ((air + rise).powi(4) - air.powi(4));
        SteadyReading::new(watts(flux * AREA), kelvin(air + rise)).unwrap()
    })
}

fn model(surface: Surface, readings: impl IntoIterator<Item = SteadyReading>) -> SteadyModel {
    SteadyModel::new(SteadyBalance::new(surface, kelvin(300.0)).unwrap(), readings).unwrap()
}

#[test]
fn the_rod_fits_as_in_scipy_whatever_air_is_stated() {
    for air in [33.5, -40.0, 200.0] {
        let model = rod(air);
        let (values, [h, fluid]) = fit(&model, ["h", "fluid_temperature"]);
        assert_abs_diff_eq!(h, 60.39051, epsilon = 1e-4);
        assert_abs_diff_eq!(fluid, 312.22667, epsilon = 1e-4);
        let rms = (model.sum_of_squares(&values, None).unwrap() / 4.0).sqrt();
        assert_abs_diff_eq!(rms, 0.16833103, epsilon = 1e-7);
    }
}

#[test]
fn unrecorded_heating_explains_the_rod_too() {
    // From scipy: 1.70 W.
    let (_, [_, loss]) = fit(&rod(33.5), ["h", "heater_loss"]);
    assert_abs_diff_eq!(loss, -1.70, epsilon = 0.005);
}

#[test]
fn a_start_stays_physical_where_regression_does_not() {
    // Unbounded regression on the rod's power gives h = −272.7 and an emissivity of 43.9.
    let (values, [h, emissivity]) = start(&rod(33.5), ["h", "emissivity"]);
    assert!((20.0..60.0).contains(&values[h]) && (0.0..=1.0).contains(&values[emissivity]), "{values:?}");

    let single = model(cylinder(constant(10.0), 0.0), [exact_readings(30.0, 0.8, 300.0)[2]]);
    let (values, [.., fluid]) = start(&single, ["h", "emissivity", "fluid_temperature"]);
    assert!(single.sum_of_squares(&values, None).unwrap() < 1e-18);
    assert_eq!(values[fluid], 300.0, "one reading is no reason to move the air");
}

#[test]
fn biased_sensors_are_found_without_a_guess() {
    let read = |air| exact_readings(25.0, 0.6, 300.0).map(|r| r.with_fluid_temperature(kelvin(air)).unwrap());
    let cold_air = model(cylinder(constant(1.0), 0.6), read(270.0));
    let (values, [_, offset]) = start(&cold_air, ["h", "fluid_temperature_offset"]);
    assert_abs_diff_eq!(values[offset], -30.0, epsilon = 1.0);
    assert_abs_diff_eq!(
        fit(&cold_air, ["h", "fluid_temperature_offset"]).1[..],
        [25.0, -30.0],
        epsilon = 1e-7
    );

    let high = |r: SteadyReading| SteadyReading::new(r.power(), kelvin(r.surface_temperature().value + 7.0));
    let hot_surface = model(cylinder(constant(1.0), 0.6), read(300.0).map(|r| high(r).unwrap()));
    assert_abs_diff_eq!(fit(&hot_surface, ["h", "temperature_offset"]).1[..], [25.0, 7.0], epsilon = 1e-7);
}

#[test]
fn only_the_instruments_in_use_have_offsets() {
    let names = |reading| {
        let model = model(cylinder(MORGAN, 0.9), [reading]);
        let own = &model.parameters()[model.balance().parameters().len()..];
        own.iter().map(|p| p.name.trim_end_matches("_offset").to_owned()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names(SteadyReading::new(watts(1.0), kelvin(350.0)).unwrap()), "temperature power");
    let full = SteadyReading::electrical(volts(1.0), amperes(1.0), kelvin(350.0)).unwrap();
    let full = full.with_fluid_temperature(kelvin(300.0)).unwrap().with_velocity(meters_per_second(1.0));
    assert_eq!(names(full.unwrap()), "temperature fluid_temperature voltage current velocity");
}

#[test]
fn each_row_has_its_own_air_and_offsets_are_reading_minus_truth() {
    let windy = Law(|_, at| Ok(10.0 + 5.0 * at.velocity().value));
    let read = |speed| {
        let reading = SteadyReading::electrical(volts(5.0), amperes(1.0), kelvin(400.0)).unwrap();
        reading
            .with_fluid_temperature(kelvin(290.0))
            .unwrap()
            .with_velocity(meters_per_second(speed))
            .unwrap()
    };
    let model = model(cylinder(windy, 0.0), [read(3.0), read(0.0)]);
    let mut values = Parameter::values(model.parameters());
    let first = values.len() - 7;
    // The heater's factor and loss, then the offsets in the order of the test above.
    values[first..].copy_from_slice(&[0.5, 0.1, 2.0, 3.0, 1.0, 0.25, 1.0]);
    let delivered = 0.5 * 4.0 * 0.75 - 0.1;
    let expected = [20.0, 10.0].map(|h| 287.0 + delivered / (h * AREA) + 2.0);
    assert_abs_diff_eq!(model.predict(&values).unwrap()[..], expected, epsilon = 1e-10);
}

#[test]
fn another_surface_keeps_the_heater_and_the_readings() {
    let balance = SteadyBalance::new(cylinder(MORGAN, 0.9), kelvin(300.0)).unwrap().with_heater_factor(0.5);
    let model = SteadyModel::new(balance.unwrap(), exact_readings(20.0, 0.0, 300.0)).unwrap();
    let model = model.with_surface(cylinder(constant(10.0), 0.0)).unwrap();
    assert!(model.sum_of_squares(&Parameter::values(model.parameters()), None).unwrap() < 1e-20);
}

#[test]
fn bad_readings_name_their_cause() {
    assert_refused(SteadyReading::new(watts(0.0), celsius(50.0)), "power is 0 W");
    assert_refused(SteadyReading::electrical(volts(5.0), amperes(-0.2), celsius(50.0)), "power is -1 W");
    assert_refused(SteadyReading::electrical(volts(f64::NAN), amperes(1.0), celsius(50.0)), "voltage");
    assert_refused(SteadyReading::new(watts(1.0), celsius(-300.0)), "surface temperature");
    let reading = SteadyReading::new(watts(1.0), celsius(20.0)).unwrap();
    assert_refused(reading.with_fluid_temperature(celsius(20.0)), "no warmer than the fluid, at 20 °C");
    assert_refused(reading.with_velocity(meters_per_second(-1.0)), "velocity");
    let warm = Ambient::new(celsius(25.0)).unwrap();
    assert_refused(reading.check(&warm), "the surface, at 20 °C, is no warmer");
    assert_eq!(reading.with_fluid_temperature(celsius(15.0)).unwrap().check(&warm), Ok(()));
    assert_refused(SteadyModel::new(rod(20.0).balance().clone(), []), "no readings");
}

#[test]
fn bad_values_are_refused_and_leave_a_start_alone() {
    let model = rod(33.5);
    let stated = Parameter::values(model.parameters());
    for i in 0..stated.len() {
        let mut values = stated.clone();
        values[i] = f64::NAN;
        assert_refused(model.predict(&values), &model.parameters()[i].name);
    }
    assert_refused(model.predict(&[]), "give one for each");
    let mut values = stated.clone();
    model.start(&mut values, &[99]);
    model.start(&mut values[..3], &[0]);
    assert_eq!(values, stated);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, ..seeded() })]

    #[test]
    fn exact_readings_start_at_the_truth(h in 2.0..2000f64, emissivity in 0.05..0.95f64) {
        let model = model(cylinder(constant(10.0), 0.0), exact_readings(h, emissivity, 300.0));
        let (values, free) = start(&model, ["h", "emissivity"]);
        assert_relative_eq!(free.map(|i| values[i])[..], [h, emissivity], max_relative = 1e-7);
    }

    #[test]
    fn three_unknowns_start_near_the_truth(h in 8.0..30f64, emissivity in 0.2..0.9f64, air in 250.0..400f64) {
        let model = model(cylinder(constant(10.0), 0.0), exact_readings(h, emissivity, air));
        let (values, [i, j, k]) = start(&model, ["h", "emissivity", "fluid_temperature"]);
        assert_relative_eq!(values[i], h, max_relative = 0.2);
        prop_assert!((values[j] - emissivity).abs() < 0.2 && (values[k] - air).abs() < 1.0, "{values:?}");
    }

    #[test]
    fn predictions_are_as_accurate_as_claimed(h in 2.0..2000f64, emissivity in 0.0..1f64) {
        let model = model(cylinder(constant(h), emissivity), exact_readings(h, emissivity, 300.0));
        let predicted = model.predict(&Parameter::values(model.parameters())).unwrap();
        assert_relative_eq!(predicted[..], model.observations(), max_relative = model.accuracy());
    }
}
