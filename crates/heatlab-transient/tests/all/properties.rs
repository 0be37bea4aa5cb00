//! What must hold for any body.

use heatlab_core::units::*;
use heatlab_core::{Ambient, PowerLaw};
use heatlab_transient::{Heater, LumpedBody, Transient};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

fn bodies() -> impl Strategy<Value = LumpedBody> {
    (0.0..4.0, prop_oneof![Just(0.0), 0.0..0.5], prop_oneof![Just(0.0), 0.0..1.0]).prop_map(
        |(log_h, n, e)| {
            let law = PowerLaw::new(watts_per_m2_k(10f64.powf(log_h)), n).unwrap();
            ball(0.0).with_convection(law).with_emissivity(e).unwrap()
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    /// The totals balance the stored heat, and each is Simpson's integral of its own rate.
    #[test]
    #[ignore = "slow unless optimised"]
    fn energy_is_conserved(body in bodies(), initial in 320.0..900.0, power in 0.0..50.0, walls in 250.0..294.0) {
        let ambient = Ambient::new(kelvin(ROOM)).unwrap().with_surroundings(kelvin(walls)).unwrap();
        let transient = Transient::new(body, ambient).unwrap().with_heater(Heater::constant(watts(power)).unwrap());
        let course = transient.simulate(kelvin(initial), seconds(1e5)).unwrap();
        let state = |t| course.state(seconds(t)).unwrap();
        for t in [0.0, 3.0, 700.0, 1e5] {
            let now = state(t);
            let gained = (now.supplied - now.convected - now.radiated).value;
            let slack = 1e-6 + 1e-9 * power * t / CAPACITY;
            prop_assert!((gained / CAPACITY - (now.temperature.value - initial)).abs() < slack, "{t}: {now:?}");
            prop_assert!((now.supplied.value - power * t).abs() <= 1e-9 * power * t + 1e-9);
        }
        let simpson = |rate: &dyn Fn(f64) -> f64| -> f64 {
            (0..200).map(|i| f64::from(i) / 100.0).map(|t| rate(t) + 4.0 * rate(t + 0.005) + rate(t + 0.01)).sum::<f64>() / 600.0
        };
        prop_assert!((simpson(&|t| state(t).radiation.value) - state(2.0).radiated.value).abs() < 1e-5 * CAPACITY);
        prop_assert!((simpson(&|t| state(t).convection.value) - state(2.0).convected.value).abs() < 1e-5 * CAPACITY);
    }

    #[test]
    fn an_unheated_body_never_crosses_its_ambient(body in bodies(), gap in -200.0..900.0f64, log_end in 2.0..8.0) {
        let end = 10f64.powf(log_end);
        let course = Transient::new(body, kelvin(ROOM)).unwrap().simulate(kelvin(ROOM + gap), seconds(end)).unwrap();
        for share in times(400, 1.0) {
            prop_assert!((at(&course, end * share.powi(4)) - ROOM) * gap.signum() > -1e-6);
        }
    }

    #[test]
    fn a_20_s_pulse_in_an_hour_is_not_missed(on in 1.0..3500.0, tau in 5.0..5e3) {
        let heater = Heater::switched([(seconds(on), watts(100.0)), (seconds(on + 20.0), watts(0.0))]).unwrap();
        let transient = Transient::new(ball(h_for(tau)), kelvin(ROOM)).unwrap().with_heater(heater);
        let hot = ROOM + 100.0 * tau / CAPACITY;
        let knots = [(on, hot), (on + 20.0, hot), (on + 20.0, ROOM), (3600.0, ROOM)];
        let course = transient.simulate(kelvin(ROOM), seconds(3600.0)).unwrap();
        assert_follows(&course, 3600.0, |t| lag(&knots, tau, ROOM, t));
    }
}
