//! The balance in both directions, and the crossover.

use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Error, Parameter, PowerLaw};
use heatlab_steady::SteadyBalance;
use proptest::prelude::*;

const SIGMA: f64 = 5.670374419e-8;

fn room(air: f64, walls: f64) -> Ambient {
    Ambient::new(kelvin(air)).unwrap().with_surroundings(kelvin(walls)).unwrap()
}

fn crossover(law: Law, ambient: Ambient) -> Option<f64> {
    SteadyBalance::new(cylinder(law, 0.95), ambient).unwrap().crossover_temperature().unwrap().map(in_celsius)
}

#[test]
fn losses_follow_newton_and_stefan_boltzmann() {
    let surface = cylinder(constant(12.0), 0.8).with_view_factor(0.5).unwrap();
    let balance = SteadyBalance::new(surface, room(300.0, 280.0)).unwrap();
    let balance = balance.with_heater_factor(0.9).unwrap().with_heater_loss(watts(0.3)).unwrap();
    let (convected, radiated) = (12.0 * AREA * 100.0, SIGMA * 0.4 * AREA * (400f64.powi(4) - 280f64.powi(4)));
    let (hot, power) = (kelvin(400.0), (convected + radiated + 0.3) / 0.9);
    assert_relative_eq!(balance.convected(hot).unwrap().value, convected, max_relative = 1e-13);
    assert_relative_eq!(balance.radiated(hot).unwrap().value, radiated, max_relative = 1e-13);
    assert_relative_eq!(balance.power(hot).unwrap().value, power, max_relative = 1e-13);
    assert_relative_eq!(balance.temperature(watts(power)).unwrap().value, 400.0, max_relative = 1e-13);
}

#[test]
fn at_zero_power_the_body_lies_between_air_and_walls() {
    let idle = |surface, walls| {
        SteadyBalance::new(surface, room(300.0, walls)).unwrap().temperature(watts(0.0)).unwrap().value
    };
    assert_eq!(idle(cylinder(MORGAN, 0.95), 300.0), 300.0);
    assert!((300.1..399.9).contains(&idle(cylinder(MORGAN, 0.95), 400.0)));
    assert!((200.1..299.9).contains(&idle(cylinder(MORGAN, 0.95), 200.0)));
    // In a vacuum it takes the walls' temperature.
    for walls in [4.0, 900.0] {
        assert_relative_eq!(idle(cylinder(constant(0.0), 0.5), walls), walls, max_relative = 1e-13);
    }
}

#[test]
fn a_jump_in_the_law_gives_its_edge_or_either_side() {
    // 0.76 % is the largest jump between Morgan's bands.
    let up = Law(|_, at| Ok(if at.difference().value < 50.0 { 10.0 } else { 10.076 }));
    let down = Law(|_, at| Ok(if at.difference().value < 50.0 { 10.076 } else { 10.0 }));
    let power = watts(10.03 * AREA * 50.0);
    let rise =
        |law| SteadyBalance::new(cylinder(law, 0.0), kelvin(300.0)).unwrap().temperature(power).unwrap();
    assert_abs_diff_eq!(rise(up).value, 350.0, epsilon = 1e-10);
    let either = [10.076, 10.0].map(|h| 300.0 + 50.0 * 10.03 / h);
    assert!(either.iter().any(|t| (rise(down).value - t).abs() < 1e-10));
}

#[test]
fn answers_reach_the_edges_of_the_fluid_and_stop_there() {
    // In air at 300 K the film leaves 250 to 600 K at surfaces of 200 and 900 K.
    let balance = SteadyBalance::new(cylinder(MORGAN, 0.95), kelvin(300.0)).unwrap();
    for edge in [200.001, 899.999] {
        let power = balance.power(kelvin(edge)).unwrap();
        assert_abs_diff_eq!(balance.temperature(power).unwrap().value, edge, epsilon = 1e-9);
        assert!(matches!(balance.temperature(1.001 * power), Err(Error::OutOfRange { .. })));
    }
}

#[test]
fn what_has_no_balance_is_refused() {
    let sealed = SteadyBalance::new(cylinder(constant(0.0), 0.0), kelvin(300.0)).unwrap();
    assert_refused(sealed.temperature(watts(1.0)), "cannot shed 1 W");
    let balance = SteadyBalance::new(cylinder(constant(10.0), 0.9), kelvin(300.0)).unwrap();
    assert_refused(balance.temperature(watts(-1e3)), "cannot take in 1000 W");
    assert_refused(balance.temperature(watts(f64::NAN)), "power");
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(balance.power(kelvin(bad)), "surface temperature");
        assert_refused(balance.radiated(kelvin(bad)), "surface temperature");
        assert_refused(balance.clone().with_heater_factor(bad), "heater_factor");
    }
    assert_refused(balance.with_parameters(&[1.0]), "give one for each");
    assert_refused(balance.with_heater_loss(watts(f64::NAN)), "heater_loss");
}

#[test]
fn crossovers_of_the_heated_cylinder_match_scipy() {
    // Armfield's manual says about 230 °C. These are from scipy, to two decimals.
    for (air, morgan, mcadams) in [(20.0, 224.61, 259.04), (25.0, 218.54, 252.60)] {
        let ambient = Ambient::new(celsius(air)).unwrap();
        assert_abs_diff_eq!(crossover(MORGAN, ambient).unwrap(), morgan, epsilon = 0.006);
        assert_abs_diff_eq!(crossover(MCADAMS, ambient).unwrap(), mcadams, epsilon = 0.006);
    }
}

#[test]
fn crossings_near_ambient_are_passed_over() {
    // Slightly warm walls add a crossing, in the same sense as the true one, within a kelvin of the air.
    for walls in [293.05, 293.2] {
        assert_abs_diff_eq!(crossover(MCADAMS, room(293.15, walls)).unwrap(), 259.04, epsilon = 0.2);
    }
}

#[test]
fn a_crossover_may_not_exist_or_lie_at_the_edge_of_the_fluid() {
    let at = |surface| SteadyBalance::new(surface, kelvin(300.0)).unwrap().crossover_temperature().unwrap();
    assert_eq!(at(cylinder(MCADAMS, 0.0)), None, "no radiation");
    assert_eq!(at(cylinder(constant(2.0), 0.95)), None, "radiation leads throughout");
    assert_eq!(at(cylinder(MORGAN, 0.1)), None, "convection leads for as long as the air is known");

    // This emissivity makes the two coefficients equal at 899 K, and the air is known up to 900 K.
    let h = SteadyBalance::new(cylinder(MORGAN, 0.0), kelvin(300.0))
        .unwrap()
        .coefficient(kelvin(899.0))
        .unwrap()
        .h;
    let emissivity = h.value * 599.0 / (SIGMA * (899f64.powi(4) - 300f64.powi(4)));
    assert_abs_diff_eq!(at(cylinder(MORGAN, emissivity)).unwrap().value, 899.0, epsilon = 1e-8);

    let furnace = SteadyBalance::new(cylinder(MORGAN, 0.9), kelvin(700.0)).unwrap();
    assert_refused(furnace.crossover_temperature(), "air is known from");
}

#[test]
fn every_parameter_can_be_replaced() {
    let law = PowerLaw::new(watts_per_m2_k(8.0), 0.25).unwrap();
    let balance = SteadyBalance::new(cylinder(law, 0.9), room(300.0, 290.0)).unwrap();
    let values: Vec<f64> = balance.parameters().iter().map(|p| 0.5 * p.value + 0.125).collect();
    assert_eq!(Parameter::values(&balance.with_parameters(&values).unwrap().parameters()), values);
}

proptest! {
    #![proptest_config(seeded())]

    /// The power is written out here, so the inverse is checked against the equation itself.
    #[test]
    fn temperature_inverts_the_balance(
        surface in 50.0..2500f64,
        (air, walls) in (200.0..600f64, 3.0..1200f64),
        (h, exponent, emissivity) in (0.1..500f64, 0.0..1f64, 0.01..1f64),
    ) {
        let law = PowerLaw::new(watts_per_m2_k(h), exponent).unwrap();
        let balance = SteadyBalance::new(cylinder(law, emissivity), room(air, walls)).unwrap();
        let flux = h * ((surface - air).abs() / 50.0).powf(exponent) * (surface - air)
            + SIGMA * emissivity * (surface.powi(4) - walls.powi(4));
        let found = balance.temperature(watts(flux * AREA)).unwrap().value;
        prop_assert!((found - surface).abs() < 1e-9, "{found} K for {surface} K");
    }
}
