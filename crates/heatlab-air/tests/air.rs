//! Both airs against Table A.4, hand interpolation and CoolProp.

use approx::assert_relative_eq;
use heatlab_air::{Air, ReferenceAir};
use heatlab_core::units::*;
use heatlab_core::{Error, Fluid, FluidProperties};

/// ρ, cp, μ, ν, k, α and Pr.
fn columns(p: FluidProperties) -> [f64; 7] {
    let (mu, nu) = (p.viscosity.value, p.kinematic_viscosity.value);
    [p.density.value, p.specific_heat.value, mu, nu, p.conductivity.value, p.diffusivity.value, p.prandtl]
}

fn table(t: f64) -> [f64; 7] {
    columns(Air.properties(kelvin(t), ATMOSPHERE).unwrap())
}

/// The worst relative difference from CoolProp in any property, over the states that `keep` accepts.
fn worst_difference(fluid: &dyn Fluid, keep: impl Fn(f64, f64) -> bool) -> f64 {
    let rows = include_str!("coolprop.csv").lines().skip(2);
    let rows = rows.map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>());
    let differences = rows.filter(|row| keep(row[0], row[1])).flat_map(|row| {
        let found = fluid.properties(kelvin(row[0]), pascals(row[1])).unwrap();
        let [rho, cp, mu, _, k, _, prandtl] = columns(found);
        let ours = [rho, cp, mu, k, prandtl, found.expansion.value];
        (0..6).map(move |i| (ours[i] / row[i + 2] - 1.0).abs())
    });
    let worst = differences.max_by(f64::total_cmp).unwrap();
    println!("{}: {:.3} %", fluid.name(), 100.0 * worst);
    worst
}

#[test]
fn the_table_is_exact_at_its_printed_rows() {
    assert_eq!(table(100.0), [3.5562, 1032.0, 71.1e-7, 2.00e-6, 9.34e-3, 2.54e-6, 0.786]);
    assert_eq!(table(300.0), [1.1614, 1007.0, 184.6e-7, 15.89e-6, 26.3e-3, 22.5e-6, 0.707]);
    assert_eq!(table(1100.0), [0.3166, 1159.0, 449.0e-7, 141.8e-6, 71.5e-3, 195e-6, 0.728]);
    assert_eq!(table(3000.0), [0.1135, 2726.0, 955e-7, 841e-6, 486e-3, 1570e-6, 0.536]);
}

#[test]
fn between_rows_it_gives_what_a_student_does_by_hand() {
    // 21.5 % of the way from 300 to 350 K, and half way across the last and widest gap.
    let by_hand = [
        (310.75, [1.125_624, 1007.43, 1.896_74e-5, 1.697_145e-5, 0.027_095_5, 2.4091e-5, 0.705_495]),
        (2750.0, [0.1262, 2195.5, 886.5e-7, 715e-6, 354e-3, 1265e-6, 0.5745]),
    ];
    for (t, expected) in by_hand {
        assert_relative_eq!(table(t)[..], expected[..], epsilon = 0.0, max_relative = 1e-12);
    }
}

#[test]
fn every_row_is_consistent_and_no_step_jumps() {
    // A mistyped digit would break ν = μ/ρ, α = k/(ρ cp) or Pr = ν/α, which the printed rows hold to 0.3 %.
    for t in (100..1000).step_by(50).chain((1000..=2500).step_by(100)).chain([3000]) {
        let [rho, cp, mu, nu, k, alpha, prandtl] = table(t.into());
        let derived = [mu / rho, k / (rho * cp), nu / alpha];
        assert_relative_eq!([nu, alpha, prandtl][..], derived[..], max_relative = 3e-3);
    }
    for t in (150..=3000).step_by(50).map(f64::from) {
        assert_relative_eq!(table(t.next_down())[..], table(t)[..], max_relative = 1e-12);
    }
}

#[test]
fn at_half_an_atmosphere_the_table_is_an_ideal_gas() {
    let thin = Air.properties(kelvin(300.0), ATMOSPHERE / 2.0).unwrap();
    assert_eq!(columns(thin), [0.5807, 1007.0, 184.6e-7, 31.78e-6, 26.3e-3, 45e-6, 0.707]);
    assert_eq!(thin.expansion.value, 1.0 / 300.0);
}

#[test]
fn the_table_is_near_coolprop_at_lab_temperatures_and_pressures() {
    assert!(worst_difference(&Air, |t, p| (250.0..=600.0).contains(&t) && p < 2e5) < 0.035);
}

#[test]
fn reference_air_agrees_with_coolprop() {
    assert!(worst_difference(&ReferenceAir, |t, p| t >= 200.0 && p == ATMOSPHERE.value) < 3e-4);
    assert!(worst_difference(&ReferenceAir, |_, _| true) < 5e-3);
}

#[test]
fn nothing_is_extrapolated() {
    let message = Air.properties(kelvin(50.0), ATMOSPHERE).unwrap_err().to_string();
    assert!(message.contains("100 K to 3000 K, not at 50 K"), "{message}");
    for fluid in [&Air as &dyn Fluid, &ReferenceAir] {
        let (low, high) = fluid.range().into_inner();
        for t in [low.value.next_down(), high.value.next_up(), f64::NAN, f64::INFINITY] {
            assert!(matches!(fluid.properties(kelvin(t), ATMOSPHERE), Err(Error::OutOfRange { .. })));
        }
        for p in [0.0, 101.3, 2e6, f64::NAN] {
            assert!(matches!(fluid.properties(kelvin(300.0), pascals(p)), Err(Error::InvalidValue { .. })));
        }
    }
}

/// CoolProp's dew points are 81.7 K at 1 atm and 108.1 K at 1 MPa.
#[test]
fn air_is_no_gas_below_its_dew_point() {
    let message = Air.properties(kelvin(100.0), pascals(1e6)).unwrap_err().to_string();
    assert!(message.contains("condenses") && message.contains("108.1 K"), "{message}");
    assert!(Air.properties(kelvin(109.0), pascals(1e6)).is_ok());
    assert!(Air.properties(kelvin(100.0), pascals(5e5)).is_ok());
    for fluid in [&Air as &dyn Fluid, &ReferenceAir] {
        assert_eq!([77.0, 83.0].map(|t| fluid.changes_phase(kelvin(t), ATMOSPHERE)), [true, false]);
    }
}
