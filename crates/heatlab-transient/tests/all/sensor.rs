//! A sensor's lag, a drifting fluid, a start time and a held heater. Expected values are closed forms.

use approx::assert_relative_eq;
use heatlab_core::Model;
use heatlab_core::keys::*;
use heatlab_core::units::*;
use heatlab_estimate::{Fit, LeastSquares};
use heatlab_transient::{Cooling, Heater, Readings, Transient};

use crate::support::*;

/// The reading of a sensor with time constant `lag`, `elapsed` seconds after both were 60 K above the room.
fn lagged(time_constant: f64, lag: f64, elapsed: f64) -> f64 {
    let t = elapsed.max(0.0);
    let share = if lag == time_constant {
        (1.0 + t / lag) * (-t / lag).exp()
    } else {
        (time_constant * (-t / time_constant).exp() - lag * (-t / lag).exp()) / (time_constant - lag)
    };
    ROOM + 60.0 * share
}

fn with_lag(time_constant: f64, lag: f64) -> Transient {
    in_room(ball(h_for(time_constant))).with_sensor_lag(seconds(lag)).unwrap()
}

#[test]
fn a_lag_of_any_size_matches_two_exponentials() {
    let log: Vec<f64> = times(300, 1.0).iter().map(|x| 2000.0 * x.powi(4)).collect();
    for lag in [1e-300, 1e-9, 1e-3, 0.7, 14.0, 200.0, 3e3, 1e9] {
        let run = with_lag(200.0, lag).simulate(kelvin(ROOM + 60.0), seconds(2000.0)).unwrap();
        let model =
            Cooling::from_transient(with_lag(200.0, lag), series(&log, |t| lagged(200.0, lag, t))).unwrap();
        for (&t, predicted) in log.iter().zip(model.predict(&stated(&model)).unwrap()) {
            assert_relative_eq!(
                run.sensor_temperature(seconds(t)).unwrap().value,
                lagged(200.0, lag, t),
                epsilon = 1e-6
            );
            assert_relative_eq!(predicted, lagged(200.0, lag, t), epsilon = 1e-6);
            assert_relative_eq!(at(&run, t), ROOM + 60.0 * (-t / 200.0).exp(), epsilon = 1e-6);
        }
    }
}

#[test]
fn the_derivative_against_a_lag_of_zero_is_the_rate_of_cooling() {
    let log = times(20, 500.0);
    let model = Cooling::from_transient(with_lag(200.0, 0.0), decay(&log, 200.0)).unwrap();
    let column = model.jacobian(&stated(&model), &[position(&model, "sensor_lag")]).unwrap().remove(0);
    assert_eq!(column[0], 0.0);
    for (t, slope) in log.iter().zip(column).skip(1) {
        assert_relative_eq!(slope, 0.3 * (-t / 200.0).exp(), max_relative = 1e-4);
    }
}

#[test]
fn a_drift_counts_from_the_first_reading() {
    let drifting = in_room(ball(h_for(300.0))).with_fluid_drift(kelvin_per_hour(-3.6)).unwrap();
    let exact = |t: f64| lag(&[(0.0, ROOM), (2000.0, ROOM - 2.0)], 300.0, 354.0, t);
    assert_follows(&drifting.simulate(kelvin(354.0), seconds(2000.0)).unwrap(), 2000.0, exact);

    let log: Vec<f64> = times(50, 2000.0).iter().map(|t| t + 700.0).collect();
    let unknown = in_room(ball(10.0)).with_fluid_drift(kelvin_per_hour(0.0)).unwrap();
    let model = Cooling::from_transient(unknown, series(&log, |t| exact(t - 700.0))).unwrap();
    let estimate = LeastSquares::default().fit(&model, (H, INITIAL_TEMPERATURE, FLUID_DRIFT)).unwrap();
    assert_relative_eq!(estimate.get(FLUID_DRIFT).unwrap().value().value, -1e-3, max_relative = 1e-4);
}

#[test]
fn a_body_waits_for_its_start_time() {
    for start in [-50.0, 0.0, 130.0, 900.0] {
        let transient = with_lag(200.0, 14.0).with_start_time(seconds(start)).unwrap();
        let run = transient.simulate(kelvin(ROOM + 60.0), seconds(600.0)).unwrap();
        for t in times(41, 600.0) {
            let read = run.sensor_temperature(seconds(t)).unwrap().value;
            assert_relative_eq!(read, lagged(200.0, 14.0, t - start), epsilon = 1e-6);
            assert_eq!(run.state(seconds(t)).unwrap().convection.value == 0.0, t < start);
        }
        let halved = transient.time_to_reach(kelvin(ROOM + 60.0), kelvin(ROOM + 30.0)).unwrap().unwrap();
        assert_relative_eq!(halved.value, start + 200.0 * 2f64.ln(), epsilon = 1e-4);
    }
}

/// Starts from no lag and no wait, and checks that the fit finds both.
#[track_caller]
fn assert_recovered(readings: Readings, lag: Option<f64>, start: Option<f64>, precision: f64) {
    let mut transient = in_room(ball(10.0));
    let mut expected = vec![("h", h_for(200.0), h_for(200.0)), ("initial_temperature", ROOM + 60.0, 60.0)];
    if let Some(lag) = lag {
        transient = transient.with_sensor_lag(seconds(0.0)).unwrap();
        expected.push(("sensor_lag", lag, 200.0));
    }
    if let Some(start) = start {
        transient = transient.with_start_time(readings.start()).unwrap();
        expected.push(("start_time", start, 200.0));
    }
    let model = Cooling::from_transient(transient, readings).unwrap();
    let names: Vec<&str> = expected.iter().map(|(name, ..)| *name).collect();
    let values = LeastSquares::default().fit(&model, names).unwrap().values();
    for (name, truth, size) in expected {
        let found = values[position(&model, name)];
        assert!(
            (found - truth).abs() < precision * size,
            "{name}: {found} for {truth}, with {lag:?} and {start:?}"
        );
    }
}

#[test]
fn a_lag_and_a_start_time_are_found_without_guesses() {
    for (count, deviation, precision) in [(61, 0.0, 1e-4), (400, 0.05, 0.02), (6000, 0.2, 0.02)] {
        for end in [500.0, 1500.0] {
            for lag in [None, Some(14.0), Some(60.0)] {
                for start in [None, Some(37.3), Some(0.55 * end)] {
                    let log = times(count, end + start.unwrap_or(0.0));
                    let mut noise = noise(deviation, 3);
                    let exact = |&t: &f64| lagged(200.0, lag.unwrap_or(1e-9), t - start.unwrap_or(0.0));
                    let read = log.iter().map(|t| kelvin(exact(t) + noise()));
                    let readings = Readings::new(log.iter().map(|&t| seconds(t)), read).unwrap();
                    assert_recovered(readings, lag, start, precision);
                }
            }
        }
    }
}

#[test]
fn a_held_heater_keeps_each_power_until_the_next_row() {
    let log = [0.0, 100.0, 250.0, 300.0];
    let power = |t: f64| [4.0, 0.0, 9.0, 2.0][log.iter().position(|&row| row == t).unwrap()];
    let metered = Heater::metered(series(&log, |t| power(t) / 2.0), series(&log, |_| 2.0));
    for heater in [Heater::logged(series(&log, power)), metered] {
        let transient = in_room(ball(0.0)).with_heater(heater.unwrap().with_hold());
        let run = transient.simulate(kelvin(ROOM), seconds(400.0)).unwrap();
        for (t, joules) in [(50.0, 200.0), (249.0, 400.0), (260.0, 490.0), (400.0, 1050.0)] {
            assert_relative_eq!(at(&run, t), ROOM + joules / CAPACITY, epsilon = 1e-9);
        }
    }
}

#[test]
fn impossible_settings_are_refused() {
    let room = || in_room(ball(10.0));
    assert!(room().with_sensor_lag(seconds(-1.0)).is_err());
    assert!(room().with_fluid_drift(kelvin_per_hour(f64::NAN)).is_err());
    assert!(room().with_start_time(seconds(f64::INFINITY)).is_err());
    let late = room().with_start_time(seconds(100.0)).unwrap();
    let error = Cooling::from_transient(late, decay(&times(5, 100.0), 50.0)).unwrap_err();
    assert!(error.to_string().contains("before the last reading"), "{error}");
    // A fluid that drifts below absolute zero.
    let freezing = room().with_fluid_drift(kelvin_per_hour(-3600.0)).unwrap();
    assert!(freezing.simulate(kelvin(350.0), seconds(1000.0)).is_err());
}
