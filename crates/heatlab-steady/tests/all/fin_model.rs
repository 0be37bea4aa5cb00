//! Fits to temperatures measured along a fin.

use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use heatlab_core::units::*;
use heatlab_core::{Inputs, Model, Parameter, Sampling, Uncertain};
use heatlab_steady::*;
use proptest::prelude::*;

fn pin() -> Fin {
    Fin::pin(millimeters(12.7), millimeters(55.0), watts_per_m_k(230.0)).unwrap()
}

/// Readings in mm and °C, in air at 19 °C.
fn model(fin: Fin, readings: &[(f64, f64)]) -> heatlab_core::Result<FinModel> {
    FinModel::new(fin, celsius(19.0), readings.iter().map(|&(x, t)| (millimeters(x), celsius(t))))
}

fn duct_pin() -> FinModel {
    model(pin(), &[(0.0, 42.4), (10.0, 42.3), (30.0, 38.5), (50.0, 37.8)]).unwrap()
}

#[test]
fn the_duct_pin_fits_as_in_scipy() {
    let model = duct_pin();
    let (values, fitted) = fit(&model, ["h", "base_temperature"]);
    assert_abs_diff_eq!(fitted[..], [116.17566, 316.13824], epsilon = 1e-4);
    assert!(matches!(model.sampling(), Sampling::Independent));

    let inputs = Inputs::from_values(model.parameters(), values.into_iter().map(Uncertain::exact).collect());
    let inputs = inputs.unwrap();
    let one = model.fin().performance(&inputs).unwrap();
    assert_relative_eq!(one.efficiency.unwrap().value(), 0.85228363, max_relative = 1e-6);
    assert_relative_eq!(one.heat_rate.value().value, 5.5129949, max_relative = 1e-6);

    // Sixteen pins shed 88 W, and the 0.016723 m² between them 46.6 W more.
    let array = FinArray::new(pin(), 16, millimeters(125.0) * millimeters(150.0)).unwrap();
    let expected = 16.0 * 5.5129949 + 116.17566 * 0.016723 * (316.13824 - 292.15);
    assert_relative_eq!(
        array.performance(&inputs).unwrap().heat_rate.value().value,
        expected,
        max_relative = 1e-5
    );
}

#[test]
fn the_base_is_fixed_at_its_reading_unless_stated() {
    // From scipy: h = 99.9 with the base at 42.4 °C.
    let model = duct_pin();
    let cost = |h| {
        let stated = model.clone().with_h(watts_per_m2_k(h)).unwrap();
        stated.sum_of_squares(&Parameter::values(stated.parameters()), None).unwrap()
    };
    assert!(cost(99.9) < cost(99.8) && cost(99.9) < cost(100.0));
    let stated = model.with_base_temperature(celsius(50.0)).unwrap();
    assert_abs_diff_eq!(
        stated.predict(&Parameter::values(stated.parameters())).unwrap()[0],
        323.15,
        epsilon = 1e-10
    );
}

#[test]
fn repeats_are_grouped_by_position() {
    let readings = [(30.0, 38.0), (0.0, 42.0), (30.0, 39.0), (-0.0, 43.0), (55.0, 37.0)];
    let model = model(pin(), &readings).unwrap();
    assert!(matches!(model.sampling(), Sampling::Repeats([1, 0, 1, 0, 2])));
    assert!(model.readings().eq(readings.map(|(x, t)| (millimeters(x), celsius(t)))));
    let predicted = model.predict(&Parameter::values(model.parameters())).unwrap();
    assert_abs_diff_eq!(predicted[1], 315.65, epsilon = 1e-10);
    assert_eq!((predicted[0], predicted[1]), (predicted[2], predicted[3]));
}

#[test]
fn sensors_at_both_ends_keep_their_slopes() {
    let model = model(pin(), &[(0.0, 42.0), (55.0, 37.0)]).unwrap().with_h(watts_per_m2_k(100.0)).unwrap();
    let values = Parameter::values(model.parameters());
    let columns = model.jacobian(&values, &[values.len() - 2, values.len() - 1]).unwrap();
    assert_abs_diff_eq!(columns[0][..], [1.0, 1.0], epsilon = 1e-7);
    // A sensor that is nearer the base than stated is warmer by the gradient, which is the flux over k.
    let fin = model.solution(&values).unwrap();
    let tip_excess = fin.temperature(millimeters(55.0)).unwrap().value - 292.15;
    let fluxes = [(fin.heat_rate() / pin().cross_section()).value, 100.0 * tip_excess];
    assert_relative_eq!(columns[1][..], fluxes.map(|flux| flux / 230.0), max_relative = 1e-5);
}

#[test]
fn bad_readings_and_values_are_refused() {
    assert_refused(model(pin(), &[]), "no readings");
    assert_refused(model(pin(), &[(60.0, 40.0)]), "position is 0.06 m, but it must be on the fin");
    assert_refused(model(pin(), &[(10.0, f64::NAN)]), "temperature");
    let model = duct_pin();
    assert_refused(model.predict(&[]), "give one for each");
    let stated = Parameter::values(model.parameters());
    for (i, bad) in (0..stated.len()).map(|i| (i, f64::NAN)).chain([(4, 0.04), (7, 0.01)]) {
        let mut values = stated.clone();
        values[i] = bad;
        assert!(model.predict(&values).is_err(), "{} = {bad}", model.parameters()[i].name);
    }
    let mut values = stated.clone();
    model.start(&mut values, &[99]);
    model.start(&mut values[..1], &[0]);
    assert_eq!(values, stated);
}

/// Readings of A sinh m(L − x) + B sinh mx, the profile between fixed ends, in air at `air` °C.
fn between_walls(ml: f64, base: f64, tip: f64, air: f64) -> FinModel {
    let readings = [0.05, 0.15, 0.3, 0.5, 0.7, 0.9].map(|share: f64| {
        let excess = (base - air) * (ml * (1.0 - share)).sinh() + (tip - air) * (ml * share).sinh();
        (55.0 * share, air + excess / ml.sinh())
    });
    model(pin().with_tip(FinTip::Fixed(celsius(30.0))).unwrap(), &readings).unwrap()
}

/// h/k of the pin at this mL, from m² = 4 h/(k D).
fn h_over_k(ml: f64) -> f64 {
    (ml / 0.055).powi(2) * 0.0127 / 4.0
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..seeded() })]

    #[test]
    fn h_or_conductivity_is_fitted_without_a_guess(ml in 0.3..12f64, base in 40.0..300f64) {
        let model = between_walls(ml, base, 30.0, 19.0);
        let truth = |first| [first, base + 273.15];
        assert_relative_eq!(fit(&model, ["h", "base_temperature"]).1[..], truth(230.0 * h_over_k(ml)), max_relative = 1e-7);
        assert_relative_eq!(fit(&model, ["conductivity", "base_temperature"]).1[..], truth(10.0 / h_over_k(ml)), max_relative = 1e-7);
    }

    #[test]
    fn every_temperature_starts_near_the_truth(ml in 3.0..8f64, tip in 0.0..60f64, air in -10.0..40f64) {
        let free = ["h", "base_temperature", "tip_temperature", "fluid_temperature"];
        let (values, [h, places @ ..]) = start(&between_walls(ml, 90.0, tip, air), free);
        assert_relative_eq!(values[h], 230.0 * h_over_k(ml), max_relative = 0.06);
        assert_abs_diff_eq!(places.map(|i| values[i] - 273.15)[..], [90.0, tip, air], epsilon = 2.0);
    }
}
