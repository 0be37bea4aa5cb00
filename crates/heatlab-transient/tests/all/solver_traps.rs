//! One test for each way in which a solver of differential equations can go wrong on a real record.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use heatlab_core::units::*;
use heatlab_core::{Coefficient, Conditions, Convection, Error, Geometry, Model, Result};
use heatlab_transient::{Cooling, Heater, Transient};

use crate::support::*;

#[track_caller]
fn assert_matches_its_readings(model: &Cooling) {
    let predicted = model.predict(&stated(model)).unwrap();
    assert_eq!(predicted.len(), model.observations().len());
    for (i, (got, exact)) in predicted.iter().zip(model.observations()).enumerate() {
        // A fit solves to a ten-millionth or so of the readings' range.
        assert!((got - exact).abs() < 2e-5, "reading {i}: {got} for {exact}");
    }
}

#[test]
fn a_record_may_start_at_a_negative_or_a_huge_time() {
    for start in [-1e9, -5000.0, -100.0, 1.7e9] {
        let log: Vec<f64> = times(257, 2048.0).iter().map(|t| start + t).collect();
        assert_matches_its_readings(
            &Cooling::new(ball(h_for(600.0)), kelvin(ROOM), decay(&log, 600.0)).unwrap(),
        );

        let fluid = |t: f64| ROOM + jitter(t - start);
        let knots: Vec<_> = log.iter().map(|&t| (t, fluid(t))).collect();
        let transient = Transient::new(ball(h_for(60.0)), kelvin(ROOM)).unwrap();
        let transient = transient.with_fluid_temperature(series(&log, fluid)).unwrap();
        let readings = series(&log, |t| lag(&knots, 60.0, 354.0, t));
        assert_matches_its_readings(&Cooling::from_transient(transient, readings).unwrap());
    }
}

#[test]
fn the_last_reading_is_neither_lost_nor_extrapolated() {
    for end in (1..400).map(|i| 0.1 * 1.037f64.powi(i)) {
        let log = [0.1, 0.1, 0.1 + end / 3.0, 0.1 + end, 0.1 + end];
        assert_matches_its_readings(
            &Cooling::new(ball(h_for(70.0)), kelvin(ROOM), decay(&log, 70.0)).unwrap(),
        );
    }
}

#[test]
fn a_5_s_time_constant_may_be_logged_for_a_day() {
    let (log, transient) = (times(86_401, 86_400.0), Transient::new(ball(h_for(5.0)), kelvin(ROOM)).unwrap());
    assert_matches_its_readings(&Cooling::from_transient(transient.clone(), decay(&log, 5.0)).unwrap());

    // A drifting fluid never lets the body come to rest.
    let drifting = transient.with_fluid_temperature(series(&[0.0, 86_400.0], |t| ROOM + t / 8640.0)).unwrap();
    let exact = |t| lag(&[(0.0, ROOM), (86_400.0, ROOM + 10.0)], 5.0, 354.0, t);
    assert_follows(&drifting.simulate(kelvin(354.0), seconds(86_400.0)).unwrap(), 86_400.0, exact);
    assert_matches_its_readings(&Cooling::from_transient(drifting, series(&log, exact)).unwrap());
}

#[test]
fn what_is_not_a_number_is_an_error() {
    let transient = Transient::new(ball(10.0), kelvin(ROOM)).unwrap();
    let course = transient.simulate(kelvin(350.0), seconds(10.0)).unwrap();
    for bad in [f64::NAN, f64::INFINITY, -1.0] {
        assert!(transient.simulate(kelvin(bad), seconds(1.0)).is_err());
        assert!(transient.simulate(kelvin(350.0), seconds(bad)).is_err());
        assert!(transient.time_to_reach(kelvin(350.0), kelvin(bad)).is_err());
        assert!(course.temperature(seconds(bad)).is_err() && course.state(seconds(bad)).is_err());
    }
    assert!(course.temperature(seconds(10.001)).is_err());
    assert_eq!(course.time_to_reach(kelvin(f64::NAN)), None);

    let heated = transient.with_heater(Heater::constant(watts(1.0)).unwrap());
    let logged = heated.clone().with_fluid_temperature(series(&[0.0], |_| ROOM)).unwrap();
    for transient in [heated, logged] {
        let model = Cooling::from_transient(transient, decay(&times(5, 100.0), 50.0)).unwrap();
        for (j, parameter) in model.parameters().iter().enumerate() {
            let mut values = stated(&model);
            values[j] = f64::NAN;
            assert!(model.predict(&values).is_err(), "{}", parameter.name);
            assert!(model.normal_equations(&values, &[j], None).is_err(), "{}", parameter.name);
        }
    }
}

/// A constant h that is known only up to some temperature. It counts the calls that it answers and refuses.
#[derive(Debug, Default)]
struct Limited {
    h: f64,
    highest: f64,
    calls: AtomicUsize,
    refusals: AtomicUsize,
}

impl Convection for Limited {
    fn coefficient(&self, _: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
        self.calls.fetch_add(1, Relaxed);
        let surface = conditions.surface_temperature().value;
        if surface > self.highest {
            self.refusals.fetch_add(1, Relaxed);
            return Err(Error::out_of_range("oil", surface, 1.0, self.highest));
        }
        Ok(Coefficient::new(watts_per_m2_k(self.h)))
    }
}

/// A body with a time constant of 100 s, which a heater takes towards 50 K above the room.
fn heated(highest: f64) -> (Transient, Arc<Limited>) {
    let law = Arc::new(Limited { h: h_for(100.0), highest, ..Limited::default() });
    let transient = Transient::new(ball(0.0).with_convection(law.clone()), kelvin(ROOM)).unwrap();
    (transient.with_heater(Heater::constant(watts(100.0)).unwrap()), law)
}

#[test]
fn a_trial_step_beyond_the_range_of_a_law_is_only_rejected() {
    let (transient, law) = heated(ROOM + 50.0 + 1e-9);
    let course = transient.simulate(kelvin(ROOM), seconds(1e4)).unwrap();
    assert!(law.refusals.load(Relaxed) > 0, "no trial step left the range");
    assert_follows(&course, 1e4, |t| ROOM - 50.0 * (-t / 100.0).exp_m1());
}

#[test]
fn a_body_that_really_leaves_the_range_gets_the_error_of_the_law_promptly() {
    for rise in [0.01, 1.0, 20.0, 49.0, 49.999] {
        let (transient, law) = heated(ROOM + rise);
        let result = transient.simulate(kelvin(ROOM), seconds(1e4));
        assert!(matches!(result, Err(Error::OutOfRange { .. })), "{rise}: {result:?}");
        assert!(law.calls.load(Relaxed) < 20_000, "{rise}: {law:?}");
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn a_balance_too_stiff_to_follow_is_an_error() {
    let transient = Transient::new(ball(h_for(1e-6)), kelvin(ROOM)).unwrap();
    let drifting = transient.with_fluid_temperature(series(&[0.0, 1e3], |t| ROOM + t)).unwrap();
    assert!(matches!(drifting.simulate(kelvin(350.0), seconds(1e3)), Err(Error::NoSolution(_))));
}
