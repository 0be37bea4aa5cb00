//! The correlations for a compact body against boxes.csv, which scripts/box_values.py simulates with OpenFOAM.
//!
//! One equation serves every shape, so it cannot match a simulation to the last figure. The tolerances round up
//! the differences that docs/correlations.md reports.

use approx::assert_relative_eq;
use heatlab_core::units::*;
use heatlab_core::*;
use heatlab_correlations::*;

use super::Point;
use super::groups::nusselt;

/// A correlation's result for one simulated box.
struct Trial {
    point: Point,
    in_range: bool,
    /// The longest edge over the shortest.
    aspect: f64,
}

fn trials() -> Result<Vec<Trial>> {
    let mut all = Vec::new();
    for line in include_str!("../../boxes.csv").lines().skip(2) {
        let cells: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let [length, width, height, rayleigh, prandtl, _, simulated, wander] = cells[..] else {
            panic!("{line}")
        };
        assert!(wander < 0.002, "this simulation did not settle: {line}");

        // With ν, k and ΔT all 1, β sets Ra, and h √A is Nu.
        let shape = Cuboid::new(meters(length), meters(width), meters(height))?;
        let root = shape.area().value.sqrt();
        let fluid =
            ConstantFluid::new(kilograms_per_m3(1.0), pascal_seconds(1.0), watts_per_m_k(1.0), prandtl)?
                .with_expansion(Expansion::from_si(rayleigh / (9.806_65 * root.powi(3) * prandtl)))?;
        let aspect = length.max(width).max(height) / length.min(width).min(height);
        let is_like_a_cube_in_air = aspect <= 2.0 && rayleigh >= 1e6 && prandtl < 1.0;
        for (id, at_worst) in [("body-free-yovanovich", 0.16), ("body-free-lienhard", 0.24)] {
            let tolerance = if is_like_a_cube_in_air { 0.11 } else { at_worst };
            let found = CorrelationLaw::named(id, fluid)?
                .coefficient(&shape, &Conditions::new(kelvin(301.0), kelvin(300.0))?)?;
            let point = Point::new(id, found.h.value * root, simulated, tolerance);
            all.push(Trial { point, in_range: found.in_range, aspect });
        }
    }
    Ok(all)
}

pub(crate) fn points() -> Result<Vec<Point>> {
    Ok(trials()?.into_iter().filter(|trial| trial.in_range).map(|trial| trial.point).collect())
}

#[test]
fn every_box_within_four_to_one_has_a_correlation_in_range() -> Result<()> {
    for pair in trials()?.chunks(2).filter(|pair| pair[0].aspect <= 4.0) {
        assert!(pair.iter().any(|trial| trial.in_range), "{:?}", pair[0].point);
    }
    Ok(())
}

/// With no buoyancy, Nu on √A is 4π C/√A. A unit cube's capacitance C is 0.660678 (Hwang and Mascagni, 2004).
#[test]
fn yovanovichs_body_conducts_as_a_cube_does() -> Result<()> {
    let cube = 4.0 * std::f64::consts::PI * 0.660_678 / 6f64.sqrt();
    assert_relative_eq!(nusselt("body-free-yovanovich", 0.0, 0.71, "", 1.0)?, cube, max_relative = 0.025);
    Ok(())
}

/// Yovanovich's worksheet NCCUBE3 (University of Waterloo, course ME 353) has a model for the level cube alone, on
/// the same length. It is another equation, so it bounds the general one's constants but does not fix them.
#[test]
fn yovanovichs_general_body_is_near_his_cube() -> Result<()> {
    let slope = 0.985 * 0.670 / (1.0 + (0.5_f64 / 0.71).powf(9.0 / 16.0)).powf(4.0 / 9.0);
    for ra in [1.0_f64, 1e4, 1e8] {
        let cube = 3.388 + slope * ra.powf(0.25);
        assert_relative_eq!(nusselt("body-free-yovanovich", ra, 0.71, "", 1.0)?, cube, max_relative = 0.025);
    }
    Ok(())
}
