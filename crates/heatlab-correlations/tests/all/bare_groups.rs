//! The catalogue and the numbers, without a shape or a fluid.

use approx::assert_relative_eq;
use heatlab_core::units::*;
use heatlab_core::{Error, Result, Situation, SituationKind};
use heatlab_correlations::*;

fn forced(id: &str, reynolds: f64) -> Result<Evaluation> {
    Catalogue::get(id)?.evaluate(&Groups::forced(Reynolds::new(reynolds)?, Prandtl::new(0.71)?))
}

#[test]
fn the_numbers_follow_their_definitions() -> Result<()> {
    let nu = KinematicViscosity::from_si(2e-5);
    assert_relative_eq!(
        Reynolds::of(meters_per_second(4.0), meters(0.5), nu)?.value(),
        1e5,
        max_relative = 1e-14
    );
    // 9.80665 × 0.004 × 50 × 0.001 / 4e-10, for a cold body.
    let grashof = Grashof::of(Expansion::from_si(0.004), kelvin_difference(-50.0), meters(0.1), nu)?;
    assert_relative_eq!((grashof * Prandtl::new(2.0)?).value(), 2.0 * 4_903_325.0, max_relative = 1e-14);
    assert_eq!(Nusselt::of(watts_per_m2_k(10.0), meters(0.5), watts_per_m_k(0.25))?.value(), 20.0);
    assert_eq!(Nusselt::new(20.0)?.h(meters(0.5), watts_per_m_k(0.25))?.value, 10.0);
    assert_eq!(
        Reynolds::new(-5.0).unwrap_err().to_string(),
        "the Reynolds number is -5, but it must be zero or more"
    );
    assert!(
        Prandtl::new(0.0).is_err()
            && Rayleigh::new(f64::NAN).is_err()
            && Nusselt::new(f64::INFINITY).is_err()
    );
    Ok(())
}

#[test]
fn a_misspelt_id_is_answered_with_the_nearest() {
    let nearest = |typed: &str| match Catalogue::get(typed) {
        Err(Error::UnknownName { known, .. }) => known,
        other => panic!("{other:?}"),
    };
    assert_eq!(nearest("cylinder-crossflow-hilbert")[0], "cylinder-crossflow-hilpert");
    assert_eq!(nearest("Morgan")[0], "cylinder-horizontal-morgan");
    assert_eq!(nearest("vertical plate churchill")[0], "plate-vertical-churchill-chu");
    assert_eq!(nearest("").len(), 4);
}

#[test]
fn what_is_missing_is_named() -> Result<()> {
    let refusal = |id, groups| Catalogue::get(id).unwrap().evaluate(&groups).unwrap_err().to_string();
    let free = Groups::free(Rayleigh::new(1e6)?, Prandtl::new(0.7)?);
    assert!(refusal("cylinder-crossflow-hilpert", free).contains("Reynolds"));
    assert!(
        refusal("sphere-free-churchill", Groups::default().with_rayleigh(Rayleigh::new(1e6)?))
            .contains("Prandtl")
    );
    assert!(refusal("cylinder-vertical-popiel", free).contains("height over its diameter"));
    assert!(refusal("cylinder-horizontal-mcadams-air", free).contains("ΔT"));
    let wall = free.with_situation(Situation::VerticalPlate { height: meters(1.0) });
    assert!(refusal("sphere-free-churchill", wall).contains("plate-vertical-churchill-chu"));
    Ok(())
}

#[test]
fn a_range_includes_its_ends_and_a_breach_is_named() -> Result<()> {
    // Hilpert's table runs from Re 0.4 to 400,000.
    let id = "cylinder-crossflow-hilpert";
    assert!(forced(id, 0.4)?.in_range() && forced(id, 4e5)?.in_range());
    assert_eq!(forced(id, 0.3)?.broken_limits[0].to_string(), "Re is 0.3, below the limit of 0.4");
    assert_eq!(forced(id, 5e6)?.broken_limits[0].to_string(), "Re is 5e6, above the limit of 400000");
    Ok(())
}

#[test]
fn plates_are_continuous_at_transition() -> Result<()> {
    let ids = ["plate-parallel-flow", "plate-parallel-flux", "plate-parallel-local-lienhard"];
    // With 0.5 unheated, the transition also passes the start of the heated part, at Re 1e6.
    for (id, unheated, reynolds) in
        ids.into_iter().flat_map(|id| [(id, 0.0, 5e5), (id, 0.5, 5e5), (id, 0.5, 1e6)])
    {
        let plate = Situation::PlateInParallelFlow {
            length: meters(1.0 - unheated),
            unheated_length: meters(unheated),
        };
        let at = |re| -> Result<f64> {
            let groups = Groups::forced(Reynolds::new(re)?, Prandtl::new(0.71)?).with_situation(plate);
            Ok(Catalogue::get(id)?.evaluate(&groups)?.nusselt.value())
        };
        assert_relative_eq!(at(reynolds - 1e-4)?, at(reynolds + 1e-4)?, max_relative = 1e-6);
    }
    Ok(())
}

#[test]
fn a_users_power_law_takes_rayleigh_in_still_fluid() -> Result<()> {
    let law = PowerCorrelation::new(SituationKind::VerticalPlate, 0.59, 0.25, 0.5)?.with_scatter(0.1)?;
    let result = law.evaluate(&Groups::free(Rayleigh::new(1e8)?, Prandtl::new(4.0)?))?;
    assert_relative_eq!(result.nusselt.value(), 118.0, max_relative = 1e-14);
    assert_eq!((law.equation(), law.scatter()), ("Nu = 0.59 Ra^0.25 Pr^0.5", Some(0.1)));
    for [c, m, n] in [[0.0, 0.5, 0.3], [1.0, -0.5, 0.3], [1.0, 0.5, f64::NAN]] {
        assert!(PowerCorrelation::new(SituationKind::SphereInFlow, c, m, n).is_err());
    }
    Ok(())
}

#[test]
fn a_limit_that_the_groups_cannot_check_is_named() -> Result<()> {
    let unchecked = |id, groups: Groups| -> Result<Vec<&str>> {
        Ok(Catalogue::get(id)?.evaluate(&groups)?.unchecked_limits.iter().map(Limit::name).collect())
    };
    let alone = Groups::default().with_rayleigh(Rayleigh::new(1e6)?);
    let both = alone.with_prandtl(Prandtl::new(0.7)?);
    assert_eq!(unchecked("plate-vertical-mcadams", alone)?, ["Pr"]);
    assert_eq!(unchecked("cylinder-vertical-churchill-chu", both)?, ["Gr^(1/4) D/L"]);
    // A limit on the face that is not exposed does not apply.
    assert_eq!(unchecked("plate-horizontal-mcadams", both)?, [""; 0]);
    Ok(())
}
