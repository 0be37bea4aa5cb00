//! Simulations against exact solutions, to 10⁻⁶ K.

use approx::assert_abs_diff_eq;
use heatlab_core::units::*;
use heatlab_core::{Ambient, PowerLaw};
use heatlab_transient::{Heater, Trajectory, Transient};

use crate::support::*;

fn run(transient: &Transient, initial: f64, end: f64) -> Trajectory {
    transient.simulate(kelvin(initial), seconds(end)).unwrap()
}

#[test]
fn convection_alone_is_exponential_whether_cooling_or_warming() {
    for (gap, tau) in [(60.0, 900.0), (-200.0, 900.0), (1200.0, 0.01), (1e-3, 1e5), (0.0, 10.0)] {
        for end in [1e-3 * tau, 0.04 * tau, 3.0 * tau, 100.0 * tau] {
            let course = run(&in_room(ball(h_for(tau))), ROOM + gap, end);
            assert_follows(&course, end, |t| ROOM + gap * (-t / tau).exp());
        }
    }
}

/// Incropera and DeWitt's equation 5.18 gives the time at which the body has each temperature.
#[test]
fn radiation_alone_follows_its_closed_form_to_the_surroundings() {
    for (initial, walls) in [(1200.0, ROOM), (360.0, 250.0), (300.0, 900.0)] {
        let ambient = Ambient::new(kelvin(ROOM)).unwrap().with_surroundings(kelvin(walls)).unwrap();
        let transient = Transient::new(ball(0.0).with_emissivity(0.8).unwrap(), ambient).unwrap();
        let integral = |t: f64| ((walls + t) / (walls - t)).abs().ln() + 2.0 * (t / walls).atan();
        let time = |t| CAPACITY * (integral(t) - integral(initial)) / (3.2 * AREA * SIGMA * walls.powi(3));
        let course = run(&transient, initial, 1e6);
        for share in times(300, 0.999) {
            let expected = initial + share * (walls - initial);
            assert_abs_diff_eq!(at(&course, time(expected)), expected, epsilon = 1e-6);
        }
    }
}

/// dθ/dt = −k θ¹⁺ⁿ gives θ = θ₀ (1 + n k θ₀ⁿ t)^(−1/n).
#[test]
fn a_power_law_follows_its_closed_form() {
    for (gap, n) in [(70.0, 0.25), (-40.0, 1.0 / 3.0), (500.0, 2.0), (5.0, 0.05)] {
        let law = PowerLaw::new(watts_per_m2_k(20.0), n).unwrap();
        let rate = 20.0 * AREA / CAPACITY * (f64::abs(gap) / 50.0).powf(n);
        for end in [40.0, 5e3, 1e6] {
            let course = run(&in_room(ball(0.0).with_convection(law)), ROOM + gap, end);
            assert_follows(&course, end, |t| ROOM + gap * (1.0 + n * rate * t).powf(-1.0 / n));
        }
    }
}

/// With n = 1, heating from the fluid's own temperature gives θ = θ∞ tanh(P t/(m c θ∞)).
#[test]
fn a_power_law_can_start_with_no_difference() {
    let body = ball(0.0).with_convection(PowerLaw::new(watts_per_m2_k(20.0), 1.0).unwrap());
    let rise = (10.0 * 50.0 / (20.0 * AREA)).sqrt();
    for end in [10.0, 100.0, 2e4] {
        let course =
            run(&in_room(body.clone()).with_heater(Heater::constant(watts(10.0)).unwrap()), ROOM, end);
        assert_follows(&course, end, |t| ROOM + rise * (10.0 * t / (CAPACITY * rise)).tanh());
    }
}

#[test]
fn a_heater_delivers_its_share_less_its_loss_while_it_is_on() {
    let switches = [(100.0, 10.0), (700.0, 0.0), (1500.0, 4.0)].map(|(t, p)| (seconds(t), watts(p)));
    let heater = Heater::switched(switches).unwrap().with_factor(0.9).unwrap().with_loss(watts(1.0)).unwrap();
    let course = run(&in_room(ball(h_for(400.0))).with_heater(heater), 300.0, 3000.0);
    let net =
        [(0.0, 0.0), (100.0, 0.0), (100.0, 8.0), (700.0, 8.0), (700.0, 0.0), (1500.0, 0.0), (1500.0, 2.6)];
    let knots: Vec<_> =
        net.iter().chain(&[(3e3, 2.6)]).map(|(t, p)| (*t, ROOM + p * 400.0 / CAPACITY)).collect();
    assert_follows(&course, 3000.0, |t| lag(&knots, 400.0, 300.0, t));
    assert_abs_diff_eq!(course.state(seconds(3000.0)).unwrap().supplied.value, 8700.0, epsilon = 1e-6);
    assert_abs_diff_eq!(course.state(seconds(200.0)).unwrap().heating.value, 8.0, epsilon = 1e-12);
}

#[test]
#[ignore = "slow unless optimised"]
fn noisy_logs_of_power_and_fluid_temperature_are_followed_from_knot_to_knot() {
    let (power, fluid) = (|t: f64| 5.0 + 3.0 * jitter(t), |t: f64| ROOM + t / 500.0 + 0.5 * jitter(t + 0.3));
    for (count, tau) in [(2001, 900.0), (2001, 25.0), (2001, 2.0), (21, 3000.0), (21, 10.0)] {
        let log = times(count, 2000.0);
        let knots: Vec<_> = log.iter().map(|&t| (t, fluid(t) + power(t) * tau / CAPACITY)).collect();
        let transient = in_room(ball(h_for(tau)))
            .with_heater(Heater::logged(series(&log, power)).unwrap())
            .with_fluid_temperature(series(&log, fluid))
            .unwrap();
        assert_follows(&run(&transient, 350.0, 2000.0), 2000.0, |t| lag(&knots, tau, 350.0, t));
    }
}

#[test]
fn a_log_is_level_outside_its_readings() {
    let transient = in_room(ball(h_for(50.0))).with_fluid_temperature(series(&[100.0, 200.0], |t| 200.0 + t));
    let course = run(&transient.unwrap(), 310.0, 500.0);
    let knots = [(0.0, 300.0), (100.0, 300.0), (200.0, 400.0), (500.0, 400.0)];
    assert_follows(&course, 500.0, |t| lag(&knots, 50.0, 310.0, t));
    assert_abs_diff_eq!(course.state(seconds(150.0)).unwrap().fluid_temperature.value, 350.0, epsilon = 1e-9);
}

#[test]
fn a_metered_heater_gives_voltage_times_current() {
    let log = [0.0, 1000.0];
    let heater = Heater::metered(series(&log, |_| 12.0), series(&log, |t| 0.5 + t / 2000.0)).unwrap();
    let course = run(&in_room(ball(0.0)).with_heater(heater), ROOM, 1000.0);
    assert_follows(&course, 1000.0, |t| ROOM + (6.0 * t + 0.003 * t * t) / CAPACITY);
}

/// The figures are from `scipy.integrate.solve_ivp` on the same balance.
#[test]
fn the_thesis_plate_matches_scipy() {
    assert_abs_diff_eq!(at(&run(&in_room(plate(5.3)), 353.75, 2200.0), 2200.0), 317.48605, epsilon = 6e-6);
    assert_abs_diff_eq!(at(&run(&in_room(plate(14.7)), 353.55, 1500.0), 1500.0), 313.36507, epsilon = 6e-6);
    let time = in_room(plate(5.3)).time_to_reach(celsius(80.6), celsius(45.0)).unwrap().unwrap();
    assert_abs_diff_eq!(time.value, 2131.54, epsilon = 0.006);
}

#[test]
fn the_time_to_reach_a_temperature_is_the_logarithm_or_never() {
    let transient = in_room(ball(h_for(900.0)));
    let time = |from, to| transient.time_to_reach(kelvin(from), kelvin(to)).unwrap().map(|t| t.value);
    assert_abs_diff_eq!(time(354.0, 300.0).unwrap(), 900.0 * 10f64.ln(), epsilon = 1e-4);
    assert_abs_diff_eq!(time(274.0, 284.0).unwrap(), 900.0 * 2f64.ln(), epsilon = 1e-4);
    assert_eq!(time(354.0, 354.0), Some(0.0));
    assert_eq!([time(354.0, ROOM), time(354.0, 290.0), time(354.0, 360.0)], [None; 3]);
}

#[test]
fn the_time_to_reach_a_temperature_waits_for_a_late_heater_and_knows_a_runaway() {
    let heater = Heater::switched([(seconds(5e4), watts(2e5))]).unwrap();
    let insulated = in_room(ball(0.0)).with_heater(heater);
    let time = insulated.time_to_reach(kelvin(300.0), kelvin(400.0)).unwrap().unwrap();
    assert_abs_diff_eq!(time.value, 5e4 + 0.1, epsilon = 1e-6);
    assert_eq!(insulated.time_to_reach(kelvin(300.0), kelvin(290.0)), Ok(None));
}
