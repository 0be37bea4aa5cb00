//! Where ht 1.2.0 and this catalogue disagree, which is right, and why. Each test has ht's value, and the
//! published equation worked by hand.

use approx::assert_relative_eq;
use heatlab_core::units::meters;
use heatlab_core::{Facing, PinArrangement, Result, Situation};
use heatlab_correlations::*;

fn check(id: &str, groups: Groups, published: f64, ht: f64) -> Result<()> {
    let ours = Catalogue::get(id)?.evaluate(&groups)?.nusselt.value();
    assert_relative_eq!(ours, published, max_relative = 1e-3);
    assert!((ours / ht - 1.0).abs() > 0.03, "{id} now agrees with ht");
    Ok(())
}

fn free(rayleigh: f64, prandtl: f64) -> Result<Groups> {
    Ok(Groups::free(Rayleigh::new(rayleigh)?, Prandtl::new(prandtl)?))
}

fn forced(reynolds: f64, prandtl: f64) -> Result<Groups> {
    Ok(Groups::forced(Reynolds::new(reynolds)?, Prandtl::new(prandtl)?))
}

/// ht computes with Pr^0.3. The paper, and ht's own documentation, have Pr^0.4.
#[test]
fn whitakers_cylinder_has_prandtl_to_the_0_4() -> Result<()> {
    check("cylinder-crossflow-whitaker", forced(6071.0, 0.7)?, 44.335, 45.945)
}

/// ht raises f₂ to +20/11, not −20/11, which makes Nu fall as Pr rises. At Pr 0.7, f₂ is 0.401.
#[test]
fn the_vdi_prandtl_function_is_below_one() -> Result<()> {
    check("plate-horizontal-vdi", free(1e8, 0.7)?, 0.15 * 4.01e7_f64.cbrt(), 94.395)
}

/// On the open face ht's Nu is little more than the turbulent term, 3.02 here, and falls far under Lloyd and
/// Moran's measured 0.54 Ra^(1/4) = 5.4. The laminar term is 1.4/ln(1 + 1.4/4.294) = 4.961.
#[test]
fn raithby_and_hollands_have_a_laminar_term() -> Result<()> {
    check("plate-horizontal-raithby-hollands", free(1e4, 0.7)?, 4.964, 3.031)
}

/// ht's turbulent term behaves as if 0.0107 Pr were 0.017 Pr. Lienhard's textbook also prints 0.0107.
#[test]
fn raithby_and_hollands_barely_depend_on_prandtl_when_turbulent() -> Result<()> {
    check("plate-horizontal-raithby-hollands", free(1e12, 12.0)?, 1410.5, 1506.05)
}

/// Above Ra 1e10 ht gives the trapped face the open face's turbulent law, an eightfold jump. A stable layer has no
/// such transition, so the quarter power carries on, flagged as out of range.
#[test]
fn a_trapped_face_does_not_turn_turbulent() -> Result<()> {
    let underside = Situation::HorizontalPlate { area_over_perimeter: meters(1.0), facing: Facing::Down };
    let groups = free(1e11, 0.7)?.with_situation(underside);
    assert!(!Catalogue::get("plate-horizontal-mcadams")?.evaluate(&groups)?.in_range());
    check("plate-horizontal-mcadams", groups, 151.83, 696.24)
}

/// In line, from Re_max 100 to 1000, ht computes with Re^0.05 where its own documentation has Re^0.5.
#[test]
fn a_slow_bank_goes_as_the_root_of_reynolds() -> Result<()> {
    let bank = Situation::PinBankInCrossflow {
        arrangement: PinArrangement::InLine,
        diameter: meters(1.0),
        transverse_pitch: meters(2.0),
        longitudinal_pitch: meters(2.0),
        rows: 25,
    };
    check("bank-crossflow-zukauskas", forced(250.0, 0.71)?.with_situation(bank), 10.279, 0.6272)
}

/// Staggered, ht's bands meet at Re_max 500 with a step from 1.04 Re^0.4 to 0.71 Re^0.5. The blend is their mean there.
#[test]
fn a_staggered_bank_has_no_step() -> Result<()> {
    let bank = Situation::PinBankInCrossflow {
        arrangement: PinArrangement::Staggered,
        diameter: meters(1.0),
        transverse_pitch: meters(2.0),
        longitudinal_pitch: meters(1.5),
        rows: 25,
    };
    check("bank-crossflow-zukauskas", forced(250.0, 0.71)?.with_situation(bank), 12.538, 14.034)
}
