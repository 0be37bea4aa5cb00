//! The temperatures in layers, against closed forms, the series and a published benchmark.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use heatlab_conduction::{Face, Layer, Layers, SeriesSolution, Signal};
use heatlab_core::units::*;
use heatlab_core::{PowerLaw, Result, Symmetry};

use crate::support::*;

/// A layer with this conductivity and this ρ c.
pub(crate) fn layer(name: &str, thickness: f64, conductivity: f64, storage: f64) -> Layer {
    let layer = Layer::new(name, meters(thickness), watts_per_m_k(conductivity)).unwrap();
    layer.with_storage(kilograms_per_m3(storage / 1000.0), joules_per_kg_k(1000.0)).unwrap()
}

#[test]
fn nafems_t3_reaches_its_published_temperature() -> Result<()> {
    let times = even_times(32.0, 1281);
    let face =
        Signal::logged(&times, times.iter().map(|time| celsius(100.0 * (PI * time.value / 40.0).sin())))?;
    let wall = Layers::wall(square_meters(1.0))?
        .with_layer(layer("steel", 0.1, 35.0, 7200.0 * 440.5))?
        .with_front(Face::held(celsius(0.0)))?
        .with_back(Face::held(face))?
        .with_initial_temperature(celsius(0.0))?;
    let found = wall.solve()?.profile(seconds(32.0))?.temperature(meters(0.08))?;
    assert_near(&[found], &[celsius(36.603).value], 5e-4);
    Ok(())
}

#[test]
#[ignore = "slow unless optimised"]
fn a_wall_follows_the_series_to_a_hundred_thousandth_of_the_step() -> Result<()> {
    let positions = [0.0, 0.3, 0.8, 0.97, 1.0];
    for earliest in [1e-5, 0.001, 0.02, 0.5] {
        let fouriers = [1.0, 3.0, 10.0, 100.0, 1000.0].map(|multiple| multiple * earliest);
        for biot in [0.001, 0.1, 1.0, 10.0, 1000.0] {
            let series = SeriesSolution::new(Symmetry::Planar, biot)?;
            // Two layers of one material are one wall.
            for split in [&[1.0][..], &[0.9, 0.1]] {
                let mut wall =
                    Layers::wall(square_meters(1.0))?.with_back(Face::convecting(constant(biot)))?;
                for (i, &thickness) in split.iter().enumerate() {
                    wall = wall.with_layer(layer(&format!("part{i}"), thickness, 1.0, 1.0))?;
                }
                let solution =
                    wall.with_ambient(kelvin(300.0))?.with_initial_temperature(kelvin(301.0))?.solve()?;
                let curves = solution.temperatures(&positions.map(meters), &fouriers.map(seconds))?;
                for (curve, position) in curves.iter().zip(positions) {
                    assert_near(
                        curve,
                        &fouriers.map(|fourier| 300.0 + series.theta(position, fourier).unwrap()),
                        1e-5,
                    );
                }
            }
        }
    }
    Ok(())
}

#[test]
#[ignore = "slow unless optimised"]
fn a_tube_and_a_shell_with_a_tiny_bore_follow_the_solid_s_series() -> Result<()> {
    let bore = 1e-3;
    let fouriers = [0.001, 0.01, 0.1, 1.0];
    let hollows = [
        (Layers::tube(meters(2.0 * bore), meters(1.0))?, Symmetry::Cylindrical),
        (Layers::shell(meters(2.0 * bore))?, Symmetry::Spherical),
    ];
    for (hollow, symmetry) in hollows {
        for biot in [0.1, 1000.0] {
            let solution = hollow
                .clone()
                .with_layer(layer("solid", 1.0 - bore, 1.0, 1.0))?
                .with_back(Face::convecting(constant(biot)))?
                .with_ambient(kelvin(300.0))?
                .with_initial_temperature(kelvin(301.0))?
                .solve()?;
            let series = SeriesSolution::new(symmetry, biot)?;
            for radius in [0.3, 0.95, 1.0] {
                let found = solution.temperatures(&[meters(radius - bore)], &fouriers.map(seconds))?;
                assert_near(
                    &found[0],
                    &fouriers.map(|fourier| 300.0 + series.theta(radius, fourier).unwrap()),
                    1e-5,
                );
            }
        }
    }
    Ok(())
}

#[test]
fn steady_layers_are_resistances_in_series() -> Result<()> {
    // From a radius of 10 mm: 20 mm of k = 5, a contact of 0.002 m² K/W, 30 mm of k = 0.5, and then h = 20.
    let cases = [
        (Layers::wall(square_meters(2.0))?, [0.02 / 10.0, 0.002 / 2.0, 0.03 / 1.0, 1.0 / 40.0]),
        (
            Layers::tube(meters(0.02), meters(1.0))?,
            [3f64.ln() / 5.0, 0.002 / 0.03, 2f64.ln() / 0.5, 1.0 / 1.2].map(|r| r / (2.0 * PI)),
        ),
        (
            Layers::shell(meters(0.02))?,
            [40.0 / 3.0, 0.002 / 0.0009, 100.0 / 3.0, 1.0 / 0.072].map(|r| r / (4.0 * PI)),
        ),
    ];
    for (shape, [inner, contact, outer, film]) in cases {
        let solution = shape
            .with_layer(layer("inner", 0.02, 5.0, 1e6))?
            .with_layer(layer("outer", 0.03, 0.5, 1e6).with_contact_resistance(m2_k_per_watt(0.002))?)?
            .with_front(Face::heated(watts(10.0)))?
            .with_back(Face::convecting(constant(20.0)).with_fluid_temperature(kelvin(300.0)))?
            .solve()?;
        let profile = solution.steady(0)?;
        let found = [0.0, 0.02, 0.05].map(|position| profile.temperature(meters(position)).unwrap());
        let expected =
            [inner + contact + outer + film, contact + outer + film, film].map(|r| 300.0 + 10.0 * r);
        assert_near(&found, &expected, 1e-10);
        assert_relative_eq!(profile.heat_flow(meters(0.04))?.value, 10.0, max_relative = 1e-9);
        assert_relative_eq!(solution.resistances()[1].contact.value, contact, max_relative = 1e-12);
        assert_relative_eq!(solution.resistances()[1].layer.value, outer, max_relative = 1e-12);
    }
    Ok(())
}

#[test]
fn a_steady_rod_obeys_the_fin_equation() -> Result<()> {
    for length in [0.01, 0.2, 1.0, 20.0] {
        // m = √(4 h/(k D)) = 10 per metre, and the tip is insulated.
        let profile = Layers::rod(meters(0.01))?
            .with_layer(layer("fin", length, 100.0, 1e6))?
            .with_front(Face::held(kelvin(400.0)))?
            .with_sides(Face::convecting(constant(25.0)))?
            .with_ambient(kelvin(300.0))?
            .solve()?
            .steady(0)?;
        for (position, temperature) in profile.points() {
            let expected = 300.0 + 100.0 * (10.0 * (length - position.value)).cosh() / (10.0 * length).cosh();
            assert_near(&[temperature], &[expected], 1e-4);
        }
        let heat = 100.0 * PI * 0.25e-4 * 10.0 * 100.0 * (10.0 * length).tanh();
        assert_relative_eq!(profile.heat_flow(meters(0.0))?.value, heat, max_relative = 1e-5);
    }
    Ok(())
}

#[test]
fn angstrom_s_waves_decay_and_lag_as_the_closed_form_says() -> Result<()> {
    // On a long rod the wave is exp(−a x) sin(ω t − b x), with (a + i b)² = m² + i ω/α. These make a = 20 and b = 10.
    let frequency = 400.0 * 1e-4;
    let period = 2.0 * PI / frequency;
    let times = even_times(4.0 * period, 1601);
    let front =
        Signal::logged(&times, times.iter().map(|time| kelvin(300.0 + (frequency * time.value).sin())))?;
    let rod = Layers::rod(meters(0.01))?
        .with_layer(layer("rod", 0.6, 100.0, 1e6))?
        .with_front(Face::held(front))?
        .with_sides(Face::convecting(constant(75.0)))?
        .with_ambient(kelvin(300.0))?
        .with_initial_temperature(kelvin(300.0))?;
    let late = [3.25, 3.6, 4.0].map(|periods| periods * period);
    let found = rod.solve()?.temperatures(&[meters(0.05)], &late.map(seconds))?;
    assert_near(&found[0], &late.map(|time| 300.0 + (-1.0f64).exp() * (frequency * time - 0.5).sin()), 2e-5);
    Ok(())
}

#[test]
fn insulated_layers_keep_all_the_energy_they_are_given() -> Result<()> {
    let shapes =
        [Layers::rod(meters(0.03))?, Layers::tube(meters(0.01), meters(0.2))?, Layers::shell(meters(0.01))?];
    let volumes = [
        [0.02, 0.04].map(|l| PI * 0.000225 * l),
        [6e-4, 36e-4].map(|r2| PI * 0.2 * r2),
        [15.5e-6, 259e-6].map(|r3| 4.0 / 3.0 * PI * r3),
    ];
    for (shape, [inner, outer]) in shapes.into_iter().zip(volumes) {
        let solution = shape
            .with_layer(layer("metal", 0.02, 100.0, 3e6))?
            .with_layer(layer("plastic", 0.04, 0.3, 1.5e6).with_contact_resistance(m2_k_per_watt(1e-3))?)?
            .with_front(Face::heated(Signal::switched([
                (seconds(10.0), watts(20.0)),
                (seconds(60.0), watts(0.0)),
            ])?))?
            .with_initial_temperature(kelvin(300.0))?
            .solve()?;
        assert_relative_eq!(
            solution.profile(seconds(90.0))?.stored_heat(kelvin(300.0)).value,
            1000.0,
            max_relative = 1e-9
        );
        let settled = solution.profile(seconds(1e6))?.temperature(meters(0.03))?;
        assert_near(&[settled], &[300.0 + 1000.0 / (3e6 * inner + 1.5e6 * outer)], 1e-5);
    }
    Ok(())
}

/// The expected values are finite volumes, computed with scipy's Radau on two uniform meshes and extrapolated.
#[test]
fn a_composite_rod_with_nonlinear_sides_matches_finite_volumes() -> Result<()> {
    let rod = Layers::rod(meters(0.01))?
        .with_layer(layer("aluminium", 0.1, 200.0, 2.4e6))?
        .with_layer(layer("steel", 0.05, 15.0, 3.8e6).with_contact_resistance(m2_k_per_watt(2e-4))?)?
        .with_front(Face::heated(watts(5.0)))?
        .with_sides(Face::convecting(PowerLaw::new(watts_per_m2_k(9.0), 0.25)?).with_emissivity(0.8)?)?
        .with_ambient(kelvin(293.0))?
        .with_initial_temperature(kelvin(293.0))?;
    let curves =
        rod.solve()?.temperatures(&[0.0, 0.1, 0.125].map(meters), &[20.0, 200.0, 2000.0].map(seconds))?;
    let expected = [
        [307.4984, 340.38986, 378.36805],
        [294.00192, 321.11333, 359.4788],
        [293.00072, 300.91266, 339.61218],
    ];
    for (curve, expected) in curves.iter().zip(expected) {
        assert_near(curve, &expected, 2e-4);
    }
    Ok(())
}
