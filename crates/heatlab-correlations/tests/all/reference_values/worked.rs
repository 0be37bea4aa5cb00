//! Answers printed in textbooks and lab reports.

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use heatlab_air::Air;
use heatlab_core::units::*;
use heatlab_core::*;
use heatlab_correlations::*;

use super::Point;
use super::groups::nusselt;

const LAMINAR_PLATE: &str = "plate-vertical-churchill-chu-laminar";
const RULE_FOR_AIR: &str = "cylinder-horizontal-mcadams-air";

pub(crate) fn points() -> Result<Vec<Point>> {
    Ok([labs()?, textbooks()?, rule_for_air()?].into_iter().flatten().collect())
}

/// A point whose answer is good to its last printed figure, which is worth `figure`.
fn printed(id: &'static str, found: f64, answer: f64, figure: f64) -> Point {
    Point::new(id, found, answer, figure / 2.0 / answer)
}

fn labs() -> Result<Vec<Point>> {
    let values = [
        // Trevino, honours thesis, University of Arkansas (2023).
        ("plate-vertical-churchill-chu", 3.58e6, 0.7157, 23.43),
        ("plate-parallel-flow", 99_918.0, 0.7157, 187.7),
        // The ENE310 course manual.
        ("plate-parallel-flow", 54_662.0, 0.7261, 139.53),
        // A MECH 306 course report: h = 52.34 W/(m² K), D = 9 mm, k = 0.02625 W/(m K).
        ("cylinder-crossflow-whitaker", 1174.6, 0.7268, 52.34 * 0.009 / 0.02625),
    ];
    let point =
        |(id, driver, prandtl, nu)| Ok(Point::new(id, nusselt(id, driver, prandtl, "", 1.0)?, nu, 3e-4));
    values.into_iter().map(point).collect()
}

/// The examples are as FOSSEE's Python Textbook Companions work them, with their properties and printed answers.
fn textbooks() -> Result<Vec<Point>> {
    let nu = |id, driver, prandtl, body| nusselt(id, driver, prandtl, body, 1.0);
    let mut all = Vec::new();

    // Sachdeva, Fundamentals of Engineering Heat and Mass Transfer. Example 7.9 is a lamp, in W, with π as 3.14.
    let id = "sphere-forced-mcadams";
    let h = nu(id, 0.3 * 0.06 / 2.08e-5, 0.697, "")? * 0.03 / 0.06;
    all.push(Point::new(id, h * PI * 0.06 * 0.06 * 100.0, 12.10, 1e-3));

    // Example 7.11: h of a round and of a square tube.
    let (re, round, square) = (25.0 * 0.05 / 20.92e-6, "cylinder-crossflow-hilpert", "bar-crossflow-jakob");
    all.push(printed(round, nu(round, re, 0.7, "")? * 0.03 / 0.05, 100.7, 0.1));
    all.push(printed(square, nu(square, re, 0.7, "bar square-face")? * 0.03 / 0.05, 91.02, 0.01));

    // Example 8.3: h of a wall.
    let ra = 9.81 * 0.0025 * 68.0 * 0.609_f64.powi(3) / (26.4e-6 * 38.3e-6);
    all.push(printed(LAMINAR_PLATE, nu(LAMINAR_PLATE, ra, 0.69, "")? * 0.0338 / 0.609, 3.990, 0.001));

    // Sukhatme, A Textbook on Heat Transfer, example 6.1: Nu of a plate.
    let ra = 9.81 / 343.0 * 60.0 * 0.5_f64.powi(3) / 20.02e-6_f64.powi(2) * 0.694;
    all.push(printed(LAMINAR_PLATE, nu(LAMINAR_PLATE, ra, 0.694, "")?, 71.887, 0.001));

    // Incropera and DeWitt, example 9.3: a duct's loss in W/m, a third of it from the sides. The answer is
    // printed without its decimals.
    let h = |id, length: f64, body| -> Result<f64> {
        let ra = 9.81 * 3.3e-3 * 30.0 * length.powi(3) / (16.2e-6 * 22.9e-6);
        Ok(nu(id, ra, 0.71, body)? * 0.0265 / length)
    };
    let level = |body| h("plate-horizontal-mcadams", 0.375, body);
    let loss = 30.0 * (0.6 * h(LAMINAR_PLATE, 0.3, "")? + 0.75 * (level("level up")? + level("level down")?));
    all.push(Point::new(LAMINAR_PLATE, loss, 246.0, 1.0 / 246.0));

    // Holman, Heat Transfer, example 7.6: a cube's loss in W. The path over it is two sides long.
    let (id, ra) =
        ("body-free-lienhard", 9.8 * 3.25e-3 * 50.0 * 0.4_f64.powi(3) / 17.47e-6_f64.powi(2) * 0.7);
    all.push(printed(id, nu(id, ra, 0.7, "")? * 0.02685 / 0.4 * 0.24 * 50.0, 51.8, 0.1));
    Ok(all)
}

fn rule_for_air() -> Result<Vec<Point>> {
    let h = |diameter, surface, air| -> Result<f64> {
        let pipe = Cylinder::horizontal(meters(diameter), meters(1.0))?;
        let law = CorrelationLaw::named(RULE_FOR_AIR, Air)?;
        Ok(law.coefficient(&pipe, &Conditions::new(celsius(surface), celsius(air))?)?.h.value)
    };
    // Holman's example 7.7, in FOSSEE's version: a pipe's loss in kW/m.
    let loss = h(0.3048, 250.0, 15.0)? * PI * 0.3048 * 235.0 / 1e3;
    // Dutta, Heat Transfer: Principles and Applications, example 5.3, in FOSSEE's version: the hours that a steel
    // rod takes to cool from 50 K to 5 K above the air. With h ∝ ΔT^(1/4), t = ρ c D (1/h_end − 1/h_start).
    let seconds = 7800.0 * 473.0 * 0.0254 * (1.0 / h(0.0254, 35.0, 30.0)? - 1.0 / h(0.0254, 80.0, 30.0)?);
    Ok(vec![
        printed(RULE_FOR_AIR, loss, 1.57, 0.01),
        printed(RULE_FOR_AIR, seconds / 3600.0, 2.30, 0.01),
        // Computed by an independent implementation, with scipy.
        printed(RULE_FOR_AIR, h(0.01, 317.0, 22.0)?, 17.299_336, 2e-6),
    ])
}

/// In an ideal gas Ra goes as p², so any law in Ra^(1/4) goes as p^(1/2). Morgan's is one, from Ra 1e4 to 1e7.
#[test]
fn the_rule_for_air_follows_pressure_as_a_quarter_power_of_rayleigh_does() -> Result<()> {
    let (pipe, hot) =
        (Cylinder::horizontal(meters(0.05), meters(1.0))?, Conditions::new(celsius(80.0), celsius(20.0))?);
    for id in [RULE_FOR_AIR, "cylinder-horizontal-morgan"] {
        let law = CorrelationLaw::named(id, Air)?;
        let thin = law.coefficient(&pipe, &hot.with_pressure(0.64 * ATMOSPHERE)?)?.h;
        assert_abs_diff_eq!((thin / law.coefficient(&pipe, &hot)?.h).value, 0.8, epsilon = 1e-12);
    }
    Ok(())
}

#[test]
fn the_labs_coefficients_are_met_from_shape_and_fluid() -> Result<()> {
    // The expected values were computed with scipy from Table A.4.
    let h = |id, shape: &dyn Geometry, surface, fluid, speed| -> Result<f64> {
        let conditions = Conditions::new(surface, fluid)?.with_velocity(meters_per_second(speed))?;
        Ok(CorrelationLaw::named(id, Air)?.coefficient(shape, &conditions)?.h.value)
    };
    let plate = Plate::vertical(meters(0.6096), meters(0.33528), inches(0.5))?;
    assert_relative_eq!(
        h("plate-vertical-churchill-chu", &plate, celsius(80.6), kelvin(294.0), 0.0)?,
        5.397,
        epsilon = 1e-3
    );
    assert_relative_eq!(
        h("plate-parallel-flow", &plate, celsius(80.4), kelvin(294.0), 2.54)?,
        7.911,
        epsilon = 1e-3
    );
    let duct = Plate::vertical(meters(0.15), meters(0.13), meters(0.0))?.with_unheated_length(meters(0.3))?;
    assert_relative_eq!(
        h("plate-parallel-flow", &duct, celsius(50.2), celsius(25.0), 2.04)?,
        10.173_466,
        epsilon = 1e-5
    );

    let air = ConstantFluid::new(
        kilograms_per_m3(1.145),
        pascal_seconds(1.895e-5),
        watts_per_m_k(0.02625),
        0.7268,
    )?;
    let fan = Conditions::new(celsius(39.458), celsius(33.5))?.with_velocity(meters_per_second(2.16))?;
    let rod = Cylinder::horizontal(millimeters(9.0), millimeters(158.0))?;
    for (author, expected) in
        [("whitaker", 52.340_652), ("churchill-bernstein", 51.152_076), ("hilpert", 48.270_566)]
    {
        let law = CorrelationLaw::named(&format!("cylinder-crossflow-{author}"), air)?;
        assert_relative_eq!(law.coefficient(&rod, &fan)?.h.value, expected, epsilon = 1e-5);
    }
    Ok(())
}
