//! Newton's law of cooling: as a model, and as the hand method.

use approx::assert_relative_eq;
use heatlab_core::units::*;
use heatlab_core::{Error, Model};
use heatlab_estimate::{Fit, LeastSquares};
use heatlab_transient::{Cooling, Exponential, Heater, Readings, Transient};

use crate::support::*;

#[test]
fn predictions_and_derivatives_are_the_closed_form() {
    let model = Exponential::new(decay(&[-50.0, 50.0], 100.0)).unwrap();
    let (values, left) = ([100.0, 350.0, 290.0], (-1f64).exp());
    assert_relative_eq!(model.predict(&values).unwrap()[..], [350.0, 290.0 + 60.0 * left][..]);
    let expected = [[0.0, 0.6 * left], [1.0, left], [0.0, 1.0 - left]];
    for (column, expected) in model.jacobian(&values, &[0, 1, 2]).unwrap().iter().zip(expected) {
        assert_relative_eq!(column[..], expected[..], epsilon = 1e-14);
    }
    assert!(model.predict(&[0.0, 350.0, 290.0]).is_err() && model.jacobian(&values, &[3]).is_err());
}

#[test]
fn guesses_are_near_the_truth() {
    for (count, end, tau) in [(13, 1800.0, 600.0), (500, 100.0, 600.0), (86_401, 86_400.0, 5.0)] {
        let model = Exponential::new(decay(&times(count, end), tau)).unwrap();
        for values in [stated(&model), stated(&model.with_fluid_temperature(kelvin(ROOM)).unwrap())] {
            assert_relative_eq!(values[0], tau, max_relative = 0.02);
            assert_relative_eq!(values[1..], [354.0, ROOM][..], epsilon = 0.3);
        }
    }
}

#[test]
fn readings_that_do_not_decay_still_give_values_that_can_be_evaluated() {
    let shapes: [fn(f64) -> f64; 4] = [|_| 300.0, |t| 300.0 + t, |t| 300.0 - 2.9 * t, |t| 300.0 + t * t];
    for (count, shape) in [2, 3, 500].into_iter().flat_map(|count| shapes.map(|shape| (count, shape))) {
        let model = Exponential::new(series(&times(count, 100.0), shape)).unwrap();
        assert!(model.sum_of_squares(&stated(&model), None).unwrap().is_finite());
    }
}

#[test]
fn the_log_slope_of_an_exponential_is_exact() {
    for gap in [60.0, -20.0] {
        let readings = series(&times(51, 5000.0), |t| ROOM + gap * (-t / 1000.0).exp());
        let model = Cooling::new(ball(1.0), kelvin(ROOM), readings).unwrap();
        let line = model.log_slope(&stated(&model)).unwrap();
        assert_relative_eq!(line.time_constant.value, 1000.0, max_relative = 1e-10);
        assert_relative_eq!(line.h.value, h_for(1000.0), max_relative = 1e-10);
        // The gap falls to 5 % at 1000 ln 20 = 2996 s.
        assert_eq!((line.readings, line.combined), (30, line.h));
    }
}

#[test]
fn the_log_slope_allows_for_radiation() {
    let transient = Transient::new(plate(5.3), kelvin(ROOM)).unwrap();
    let course = transient.simulate(kelvin(353.75), seconds(2200.0)).unwrap();
    let model = Cooling::from_transient(transient, series(&times(13, 2200.0), |t| at(&course, t))).unwrap();
    let line = model.log_slope(&stated(&model)).unwrap();
    assert_relative_eq!(line.h.value, 5.3, max_relative = 0.01);
    assert!(line.combined.value > 11.0);
}

#[test]
fn the_log_slope_takes_a_logged_fluid_over_the_readings_alone() {
    let log =
        series(&[-9e3, -1.0, 0.0, 2e3, 2001.0], |t| if (0.0..=2e3).contains(&t) { ROOM } else { 330.0 });
    let transient = Transient::new(ball(1.0), kelvin(200.0)).unwrap().with_fluid_temperature(log).unwrap();
    let model = Cooling::from_transient(transient, decay(&times(21, 2e3), 1000.0)).unwrap();
    assert_relative_eq!(model.log_slope(&stated(&model)).unwrap().time_constant.value, 1e3, epsilon = 1e-6);
}

#[test]
fn the_log_slope_refuses_what_is_not_a_free_decay() {
    let (log, room) = (times(20, 100.0), Transient::new(ball(1.0), kelvin(ROOM)).unwrap());
    let shapes: [fn(f64) -> f64; 3] = [|_| ROOM, |_| 350.0, |t| 350.0 + t];
    for shape in shapes {
        let model = Cooling::from_transient(room.clone(), series(&log, shape)).unwrap();
        assert!(matches!(model.log_slope(&stated(&model)), Err(Error::NoSolution(_))));
    }
    let heated = room.with_heater(Heater::constant(watts(1.0)).unwrap());
    let model = Cooling::from_transient(heated, decay(&log, 50.0)).unwrap();
    assert!(matches!(model.log_slope(&stated(&model)), Err(Error::NotApplicable(_))));
}

/// A body that is heated towards `rise` above the room until `switch`, and then cools.
fn rise_and_fall(count: usize, switch: f64, rise: f64) -> Readings {
    let peak = -rise * (-switch / 80.0).exp_m1();
    let excess = |t: f64| {
        if t < switch { -rise * (-t / 80.0).exp_m1() } else { peak * (-(t - switch) / 300.0).exp() }
    };
    series(&times(count, 1000.0), |t| ROOM + excess(t))
}

/// The least sum of squares and its time constant, by trying two thousand time constants with a linear regression at each.
fn least_by_search(model: &Exponential) -> (f64, f64) {
    let readings = model.observations();
    let count = readings.len() as f64;
    let mean = readings.iter().sum::<f64>() / count;
    let with = |time_constant: f64| {
        let left: Vec<f64> = model.times().unwrap().iter().map(|t| (-t / time_constant).exp()).collect();
        let mean_left = left.iter().sum::<f64>() / count;
        let spread: f64 = left.iter().map(|x| (x - mean_left).powi(2)).sum();
        let gap = left.iter().zip(readings).map(|(x, y)| (x - mean_left) * y).sum::<f64>() / spread;
        let fluid = mean - gap * mean_left;
        model.sum_of_squares(&[time_constant, fluid + gap, fluid], None).unwrap_or(f64::INFINITY)
    };
    let tried = (0..2000).map(|i| 1.006f64.powi(i)).map(|time_constant| (with(time_constant), time_constant));
    tried.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap()
}

fn assert_starts_in_the_deepest_minimum(counts_and_rises: &[(usize, f64)]) {
    for &(count, rise) in counts_and_rises {
        for switch in [40.0, 100.0, 200.0, 300.0, 400.0, 500.0, 700.0, 900.0] {
            let model = Exponential::new(rise_and_fall(count, switch, rise)).unwrap();
            let mut starts = model.other_starts(&stated(&model), &[0, 1, 2]);
            starts.push(stated(&model));
            let (least, time_constant) = least_by_search(&model);
            let is_near = |start: &Vec<f64>| {
                (start[0] / time_constant).ln().abs() < 0.25
                    || model.sum_of_squares(start, None).unwrap() < 1.02 * least
            };
            assert!(starts.iter().any(is_near), "{count} readings, switched at {switch}: {starts:?}");
            for start in &starts {
                assert!(model.parameters().iter().zip(start).all(|(p, &x)| p.lower > 0.0 && x >= p.lower));
            }
        }
    }
}

#[test]
fn a_record_that_rises_and_falls_starts_in_the_deepest_minimum() {
    assert_starts_in_the_deepest_minimum(&[(20, 50.0)]);
}

#[test]
#[ignore = "slow unless optimised"]
fn longer_records_that_rise_and_fall_start_in_the_deepest_minimum() {
    assert_starts_in_the_deepest_minimum(&[(50, 50.0), (50, -20.0), (400, 50.0)]);
}

#[test]
fn readings_with_no_asymptote_stay_physical_and_are_not_determined() {
    for sign in [1.0, -1.0] {
        let model =
            Exponential::new(series(&times(21, 200.0), |t| 400.0 + sign * (0.1 * t + 1e-3 * t * t))).unwrap();
        let free = ["time_constant", "initial_temperature", "fluid_temperature"];
        let estimate = LeastSquares::default().fit(&model, free).unwrap();
        assert!(
            estimate
                .parameters()
                .iter()
                .all(|fitted| fitted.value.value() > 0.0 && fitted.interval[0] >= 0.0)
        );
        assert!(!estimate.parameters()[0].is_determined() && !estimate.parameters()[2].is_determined());
    }
}
