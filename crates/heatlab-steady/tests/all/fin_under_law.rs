//! Fins whose h follows a law, against closed forms.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use heatlab_core::units::*;
use heatlab_core::{Ambient, PowerLaw};
use heatlab_steady::*;

use crate::common::*;

fn rod(length: f64, tip: FinTip) -> Fin {
    Fin::pin(millimeters(10.0), meters(length), watts_per_m_k(100.0)).unwrap().with_tip(tip).unwrap()
}

fn air() -> Ambient {
    Ambient::new(kelvin(300.0)).unwrap()
}

#[test]
fn a_constant_h_gives_the_hyperbolic_solution_for_every_tip() {
    for tip in [FinTip::Convecting, FinTip::Insulated, FinTip::Infinite, FinTip::Fixed(kelvin(280.0))] {
        for length in [0.001, 0.3, 200.0] {
            let fin = rod(length, tip);
            let surface = fin.surface().unwrap().with_convection(constant(25.0));
            let profile = fin.solve_under(&surface, &air(), kelvin(350.0)).unwrap();
            let exact = fin.solve(watts_per_m2_k(25.0), kelvin(350.0), kelvin(300.0)).unwrap();
            assert_relative_eq!(profile.heat_rate().value, exact.heat_rate().value, max_relative = 1e-6);
            assert_relative_eq!(profile.mean_h().unwrap().value, 25.0, max_relative = 1e-12);
            for share in [0.0, 0.001, 0.37, 1.0] {
                let x = meters(share * length);
                let expected = exact.temperature(x).unwrap().value;
                assert_abs_diff_eq!(profile.temperature(x).unwrap().value, expected, epsilon = 1e-8);
            }
        }
    }
}

/// For θ″ = m² θ_b (θ/θ_b)^(1+n) on an endless fin, θ/θ_b = (1 + n m x/√(2 (2 + n)))^(−2/n).
#[test]
fn a_power_law_on_an_endless_fin_gives_its_algebraic_decay() {
    let fin = rod(1.0, FinTip::Infinite);
    let n = 0.25;
    let m = 10.0;
    let surface = fin.surface().unwrap().with_convection(PowerLaw::new(watts_per_m2_k(25.0), n).unwrap());
    let profile = fin.solve_under(&surface, &air(), kelvin(350.0)).unwrap();
    for x in [0.02, 0.1, 0.3, 1.0, 50.0] {
        let excess = 50.0 * (1.0 + n * m * x / (2.0 * (2.0 + n)).sqrt()).powf(-2.0 / n);
        assert_abs_diff_eq!(profile.temperature(meters(x)).unwrap().value, 300.0 + excess, epsilon = 0.02);
    }
    let heat = 100.0 * fin.cross_section().value * m * 50.0 * (2.0 / (2.0 + n)).sqrt();
    assert_relative_eq!(profile.heat_rate().value, heat, max_relative = 1e-3);
}

/// With an insulated tip, Q² = 2 k A P ∫q dT from the tip's temperature to the base's.
#[test]
fn a_radiating_fin_keeps_the_first_integral() {
    let fin = rod(0.3, FinTip::Insulated);
    let surface = fin.surface().unwrap().with_convection(constant(0.0)).with_emissivity(0.9).unwrap();
    let profile = fin.solve_under(&surface, &air(), kelvin(1000.0)).unwrap();
    let integral = |t: f64| 0.9 * STEFAN_BOLTZMANN.value * (t.powi(5) / 5.0 - 300f64.powi(4) * t);
    let tip = profile.temperature(meters(0.3)).unwrap().value;
    let squared = 200.0 * (fin.cross_section() * fin.perimeter()).value * (integral(1000.0) - integral(tip));
    assert_relative_eq!(profile.heat_rate().value, squared.sqrt(), max_relative = 1e-3);
}

#[test]
fn an_array_under_a_constant_h_agrees_with_its_closed_form() {
    let array = FinArray::new(rod(0.1, FinTip::Convecting), 9, square_meters(0.01)).unwrap();
    let surface = array.fin().surface().unwrap().with_convection(constant(30.0));
    let exact = array.base_temperature(watts_per_m2_k(30.0), watts(40.0), kelvin(300.0)).unwrap();
    let base = array.base_temperature_under(&surface, &air(), watts(40.0)).unwrap();
    assert_abs_diff_eq!(base.value, exact.value, epsilon = 1e-6);
    assert_relative_eq!(
        array.heat_rate_under(&surface, &air(), exact).unwrap().value,
        40.0,
        max_relative = 1e-8
    );
    assert_refused(array.base_temperature_under(&surface, &air(), watts(f64::NAN)), "power");
}

#[test]
fn a_fin_gives_its_dimensions_back() {
    let pin = rod(0.1, FinTip::Convecting);
    assert_eq!([pin.diameter(), pin.width(), pin.thickness()], [Some(millimeters(10.0)), None, None]);
    let blade = Fin::rectangular(meters(0.03), meters(0.1), meters(0.001), watts_per_m_k(200.0)).unwrap();
    assert_eq!(
        [blade.diameter(), blade.width(), blade.thickness()],
        [None, Some(meters(0.1)), Some(meters(0.001))]
    );
}
