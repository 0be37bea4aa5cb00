//! The sensitivities against difference quotients, and the fused sums against the plain ones.

use heatlab_core::units::*;
use heatlab_core::{Ambient, Model, NormalEquations, Plate, PowerLaw, Surface};
use heatlab_transient::{Cooling, Exponential, Heater, LumpedBody, Transient};

use crate::support::*;

/// Between them these have every kind of parameter, and some have more than one solve can carry.
fn models(count: usize) -> Vec<Cooling> {
    let shape = Plate::vertical(meters(0.1), meters(0.2), meters(0.004)).unwrap();
    let law = PowerLaw::new(watts_per_m2_k(8.0), 0.25).unwrap();
    let surface = Surface::new(shape).with_view_factor(0.9).unwrap().with_convection(law);
    let body = LumpedBody::from_density(surface, kilograms_per_m3(2700.0), joules_per_kg_k(900.0)).unwrap();
    let ambient = Ambient::new(kelvin(ROOM)).unwrap().with_surroundings(kelvin(285.0)).unwrap();
    let rich = Transient::new(body.with_emissivity(0.7).unwrap(), ambient).unwrap();
    let log = times(40, 2000.0);
    let metered =
        Heater::metered(series(&log, |t| 12.0 + jitter(t)), series(&log, |t| 1.0 + t / 4e3)).unwrap();
    let switched = Heater::switched([(seconds(300.0), watts(20.0)), (seconds(900.0), watts(0.0))]).unwrap();
    let delayed = |transient: Transient, lag: f64| {
        let lagged = transient.with_sensor_lag(seconds(lag)).unwrap();
        lagged.with_start_time(seconds(130.0)).unwrap()
    };
    let transients = [
        Transient::new(plate(5.3), kelvin(ROOM)).unwrap(),
        Transient::new(ball(h_for(20.0)).with_emissivity(0.5).unwrap(), kelvin(ROOM)).unwrap(),
        rich.clone().with_heater(switched.with_factor(0.8).unwrap()),
        rich.clone()
            .with_heater(metered.with_factor(0.8).unwrap())
            .with_fluid_temperature(series(&log, |t| ROOM + jitter(t)))
            .unwrap(),
        delayed(in_room(plate(5.3)), 3.0),
        delayed(
            rich.with_heater(Heater::constant(watts(9.0)).unwrap())
                .with_fluid_drift(kelvin_per_hour(4.0))
                .unwrap(),
            150.0,
        ),
    ];
    let readings = series(&times(count, 2000.0), |t| ROOM + 60.0 * (-t / 900.0).exp() + jitter(t));
    transients.map(|transient| Cooling::from_transient(transient, readings.clone()).unwrap()).into()
}

fn all(model: &dyn Model) -> Vec<usize> {
    (0..model.parameters().len()).collect()
}

fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().inspect(|x| assert!(x.is_finite())).fold(0.0, |most, x| x.abs().max(most))
}

/// The quotients come from trajectories, which are solved far more tightly than a fit's predictions.
#[test]
fn every_sensitivity_matches_a_difference_quotient() {
    for model in models(101) {
        let (values, offset) = (stated(&model), position(&model, "temperature_offset"));
        let together = model.jacobian(&values, &all(&model)).unwrap();
        for (j, parameter) in model.parameters().iter().enumerate() {
            let course = |x: f64| -> Vec<f64> {
                let mut moved = values.clone();
                moved[j] = x;
                let run = model.trajectory(&moved).unwrap();
                model
                    .readings()
                    .times()
                    .map(|t| run.sensor_temperature(t).unwrap().value + moved[offset])
                    .collect()
            };
            let (low, high) = parameter.astride(values[j], 1e-5);
            let quotient: Vec<f64> =
                course(high).iter().zip(course(low)).map(|(a, b)| (a - b) / (high - low)).collect();
            let allowed = 1e-4 * largest(quotient.iter().copied()) + 1e-8 / (high - low);
            for column in [&together[j], &model.jacobian(&values, &[j]).unwrap()[0]] {
                assert_eq!(column.len(), quotient.len());
                let error = largest(column.iter().zip(&quotient).map(|(a, b)| a - b));
                assert!(error <= allowed, "{}: {error:e} against {allowed:e}", parameter.name);
            }
        }
    }
}

#[track_caller]
fn assert_fused_sums_are_plain(model: &dyn Model, free: &[usize]) {
    let (values, n) = (stated(model), free.len());
    let weights: Vec<f64> = (0..model.observations().len()).map(|i| (i % 5) as f64 / 2.0).collect();
    for weights in [None, Some(&weights[..])] {
        let fused = model.normal_equations(&values, free, weights).unwrap();
        let plain = NormalEquations::from_jacobian(model, &values, free, weights).unwrap();
        let close =
            |a: f64, b: f64, size: f64| assert!((a - b).abs() <= 1e-6 * size, "{free:?}: {a} for {b}");
        close(fused.sum_of_squares, plain.sum_of_squares, plain.sum_of_squares);
        let length = |k: usize| plain.matrix[k * n + k].sqrt();
        for i in 0..n {
            close(fused.gradient[i], plain.gradient[i], length(i) * plain.sum_of_squares.sqrt());
            (0..n)
                .for_each(|j| close(fused.matrix[i * n + j], plain.matrix[i * n + j], length(i) * length(j)));
        }
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn the_fused_sums_are_the_plain_ones_for_any_number_of_parameters() {
    for model in [13, 3001].into_iter().flat_map(models) {
        let backwards: Vec<usize> = all(&model).into_iter().rev().collect();
        (0..=backwards.len()).for_each(|n| assert_fused_sums_are_plain(&model, &backwards[..n]));
        backwards.iter().for_each(|&j| assert_fused_sums_are_plain(&model, &[j]));
    }
    assert!(models(13)[3].parameters().len() > 15);
}

#[test]
fn the_sums_of_an_exponential_are_the_plain_ones() {
    let model = Exponential::new(models(101)[0].readings().clone()).unwrap();
    for free in [&[][..], &[2, 0], &[0, 1, 2]] {
        assert_fused_sums_are_plain(&model, free);
    }
}

#[test]
fn residuals_come_in_order_across_chunks() {
    for model in [2, 512, 513, 3001].into_iter().flat_map(models) {
        let (values, mut residuals) = (stated(&model), Vec::new());
        model.visit_residuals(&values, &mut |chunk| residuals.extend_from_slice(chunk)).unwrap();
        assert_eq!(residuals.len(), model.observations().len());
        let plain = model.observations().iter().zip(model.predict(&values).unwrap()).map(|(y, p)| y - p);
        // Residuals are solved to a fit's tolerance, and predictions to a simulation's. Neighbours differ by far more.
        assert!(largest(plain.zip(residuals).map(|(a, b)| a - b)) < 3e-5);
    }
}

/// An offset is reading minus truth, so a meter that reads high heats the body less.
#[test]
fn offsets_are_subtracted_from_what_was_logged() {
    let log = [0.0, 100.0];
    let end = |transient: Transient, changes: &[(&str, f64)]| {
        let model = Cooling::from_transient(transient, series(&log, |_| ROOM)).unwrap();
        let mut values = stated(&model);
        changes.iter().for_each(|&(name, x)| values[position(&model, name)] = x);
        model.predict(&values).unwrap()[1] - ROOM
    };
    let insulated = |heater| Transient::new(ball(0.0), kelvin(ROOM)).unwrap().with_heater(heater);
    let metered = insulated(Heater::metered(series(&log, |_| 12.0), series(&log, |_| 2.0)).unwrap());
    assert!((end(metered, &[("voltage_offset", 2.0), ("current_offset", 0.5)]) - 7.5).abs() < 1e-9);
    let constant = insulated(Heater::constant(watts(10.0)).unwrap());
    assert!((end(constant, &[("power_offset", 2.0), ("temperature_offset", 0.5)]) - 4.5).abs() < 1e-9);
    let quick = Transient::new(ball(h_for(1.0)), kelvin(200.0)).unwrap();
    let logged = quick.with_fluid_temperature(series(&log, |_| ROOM)).unwrap();
    assert!((end(logged, &[("fluid_temperature_offset", 3.0)]) + 3.0).abs() < 1e-6);
}
