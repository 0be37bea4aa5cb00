//! What must hold for every entry of the catalogue, whatever the body and the conditions.

use heatlab_air::Air;
use heatlab_core::units::*;
use heatlab_core::{Bar, ConstantFluid, Cuboid, Cylinder, ParallelPlates, PinBank, Plate, Sphere};
use heatlab_core::{BarSection, Conditions, Convection, Flow, Geometry, PinArrangement, Result};
use heatlab_correlations::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// One shape for each situation.
pub(crate) fn shapes(size: f64, aspect: f64) -> Result<Vec<Box<dyn Geometry>>> {
    let (a, b) = (meters(size), meters(size * aspect));
    let rod = Cylinder::vertical(a, b)?;
    Ok(vec![
        Box::new(Plate::vertical(a, b, a)?.with_unheated_length(b)?),
        Box::new(Plate::facing_up(a, b, a)?),
        Box::new(Plate::inclined(a, b, a, degrees(-40.0))?.one_face_exposed()),
        Box::new(Cylinder::horizontal(a, b)?),
        Box::new(rod),
        Box::new(Sphere::new(a)?),
        Box::new(Cuboid::new(a, a, b)?),
        Box::new(ParallelPlates::new(a, b, b)?),
        Box::new(Plate::vertical(a, b, a)?),
        Box::new(Bar::new(BarSection::HexagonFaceOn, a, b)?),
        Box::new(PinBank::new(rod, PinArrangement::InLine, a * (1.0 + aspect), a * 1.5, 6, 30)?),
        Box::new(PinBank::new(rod, PinArrangement::Staggered, a * 2.0, a * (0.5 + aspect), 1, 30)?),
    ])
}

/// Each entry, local ones too, with each shape that it fits.
fn pairs(shapes: &[Box<dyn Geometry>]) -> impl Iterator<Item = (CatalogueEntry, &dyn Geometry)> {
    let all = Catalogue::all().flat_map(move |entry| shapes.iter().map(move |shape| (entry, &**shape)));
    all.filter(|(entry, shape)| {
        shape.situation(entry.situation().flow()).is_some_and(|s| s.kind() == entry.situation())
    })
}

fn conditions(difference: f64, speed: f64) -> Result<Conditions> {
    Conditions::new(kelvin(400.0 + difference), kelvin(400.0))?.with_velocity(meters_per_second(speed))
}

pub(crate) fn decades(low: f64, high: f64) -> impl Strategy<Value = f64> {
    (low..high).prop_map(|exponent| 10f64.powf(exponent))
}

#[test]
fn every_entry_has_a_shape_and_is_finite_at_rest() -> Result<()> {
    let shapes = shapes(0.05, 4.0)?;
    for entry in Catalogue::all() {
        assert!(pairs(&shapes).any(|(paired, _)| paired.id() == entry.id()), "no shape for {entry:?}");
    }
    for (entry, shape) in pairs(&shapes).filter(|(entry, _)| !entry.is_local()) {
        let law = CorrelationLaw::new(entry, Air);
        let flux = law.flux(shape, &conditions(0.0, 0.0)?)?;
        assert!(flux.value.value == 0.0 && (0.0..1e3).contains(&flux.slope.value), "{entry:?}: {flux:?}");
        // With no flow, only a law that has conduction as its limit may claim to hold.
        let claims = entry.situation().flow() == Flow::Forced
            && law.coefficient(shape, &conditions(30.0, 0.0)?)?.in_range;
        let conducts = ["sphere-forced-ranz-marshall", "body-forced-yovanovich"].contains(&entry.id());
        assert_eq!(claims, conducts, "{entry:?}");
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn h_is_finite_and_the_working_agrees_with_the_law(
        size in decades(-5.0, 2.0),
        aspect in decades(-2.0, 3.0),
        prandtl in decades(-3.0, 5.0),
        difference in prop_oneof![Just(0.0), -300.0..900.0, decades(-12.0, 0.0)],
        speed in prop_oneof![Just(0.0), decades(-200.0, -6.0), decades(-6.0, 3.0)],
    ) {
        let fluid = ConstantFluid::new(kilograms_per_m3(1.0), pascal_seconds(1e-5), watts_per_m_k(0.03), prandtl)?;
        let (shapes, conditions) = (shapes(size, aspect)?, conditions(difference, speed)?);
        for (entry, shape) in pairs(&shapes) {
            let law = CorrelationLaw::new(entry, fluid);
            let working = law.working(shape, &conditions)?;
            prop_assert!(working.h.value.is_finite() && working.h.value >= 0.0, "{entry:?}");
            if !entry.is_local() {
                let coefficient = law.coefficient(shape, &conditions)?;
                prop_assert_eq!((coefficient.h, coefficient.in_range), (working.h, working.in_range()));
            }
        }
        for shape in &shapes[..9] {
            let survey = Survey::new(&**shape, fluid, &conditions)?;
            prop_assert!((0.0..=1.0).contains(&survey.spread()));
            prop_assert!(survey.mixed().is_none_or(|mixed| mixed.h >= mixed.free.h * (1.0 - 1e-12)));
        }
    }

    /// The step is wide enough to span the drops that some published fits have between their bands.
    #[test]
    fn ten_times_the_drive_gives_more_convection(size in decades(-3.0, 0.0), difference in 0.1..20.0, speed in decades(-2.0, 1.0)) {
        let shapes = shapes(size, 4.0)?;
        for (entry, shape) in pairs(&shapes) {
            let law = CorrelationLaw::new(entry, ConstantFluid::new(kilograms_per_m3(1.2), pascal_seconds(2e-5), watts_per_m_k(0.03), 0.7)?);
            let h = |factor: f64| law.working(shape, &conditions(factor * difference, factor * speed)?).map(|w| w.h);
            prop_assert!(h(10.0)? > h(1.0)?, "{entry:?}");
        }
    }
}
