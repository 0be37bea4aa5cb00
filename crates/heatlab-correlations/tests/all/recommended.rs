//! What must hold of the recommended h, for every shape.

use heatlab_air::Air;
use heatlab_core::units::*;
use heatlab_core::*;
use heatlab_correlations::*;
use heatlab_water::Water;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::properties::{decades, shapes};

/// Air, water, a liquid metal and an oil, each with a difference from 300 K that it can bear, from a share of −1 to 1.
fn law_and_difference(fluid: usize, share: f64) -> Result<(RecommendedLaw, f64)> {
    let liquid = |viscosity, prandtl| {
        ConstantFluid::new(kilograms_per_m3(900.0), pascal_seconds(viscosity), watts_per_m_k(1.0), prandtl)
    };
    Ok(match fluid {
        0 => (RecommendedLaw::new(Air), share * if share > 0.0 { 900.0 } else { 150.0 }),
        1 => (RecommendedLaw::new(Water), share * if share > 0.0 { 70.0 } else { 20.0 }),
        2 => (RecommendedLaw::new(liquid(3e-4, 0.01)?), 100.0 * share),
        _ => (RecommendedLaw::new(liquid(0.1, 1000.0)?), 100.0 * share),
    })
}

fn h(law: &RecommendedLaw, shape: &dyn Geometry, difference: f64, speed: f64) -> f64 {
    let still = Conditions::new(kelvin(300.0 + difference), kelvin(300.0)).unwrap();
    law.coefficient(shape, &still.with_velocity(meters_per_second(speed)).unwrap()).unwrap().h.value
}

/// Samples `f` in equal ratios from `low` to `high`, and gives the ratio of each value to the one before.
///
/// It fails if `f` jumps: the step that stands out most from its neighbours is halved until a jump would be all that
/// is left of it.
fn continuous_steps(f: impl Fn(f64) -> f64, low: f64, high: f64) -> Result<Vec<f64>, TestCaseError> {
    const STEPS: usize = 150;
    let at = |position: f64| f(low * (high / low).powf(position / STEPS as f64)).ln();
    let values: Vec<f64> = (0..=STEPS).map(|i| at(i as f64)).collect();
    let steps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let oddness = |&i: &usize| (2.0 * steps[i] - steps[i - 1] - steps[i + 1]).abs();
    let oddest = (1..STEPS - 1).max_by(|a, b| oddness(a).total_cmp(&oddness(b))).unwrap();
    let slope = 0.5 * (steps[oddest - 1] + steps[oddest + 1]);
    let detrended = |position: f64| at(position) - slope * position;
    let mut start = oddest as f64;
    let mut width = 1.0;
    while width > 1e-5 {
        width /= 2.0;
        let [first, middle, last] = [0.0, 1.0, 2.0].map(|i| detrended(start + i * width));
        if (last - middle).abs() > (middle - first).abs() {
            start += width;
        }
    }
    let jump = at(start + width) - at(start);
    prop_assert!(jump.abs() < 1e-4, "a jump of {jump} at step {start}");
    Ok(steps.into_iter().map(f64::exp).collect())
}

#[test]
fn the_search_finds_a_jump_of_a_thousandth() {
    assert!(continuous_steps(|x| x.sqrt() * if x > 37.0 { 0.999 } else { 1.0 }, 1e-6, 1e3).is_err());
}

fn shares() -> impl Strategy<Value = f64> {
    prop_oneof![decades(-3.0, 0.0), decades(-3.0, 0.0).prop_map(|share| -share)]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    #[ignore = "slow unless optimised"]
    fn h_rises_from_its_still_value_with_the_wind_and_never_jumps(
        size in decades(-4.5, 0.5),
        aspect in decades(-1.0, 3.0),
        fluid in 0..4_usize,
        share in shares(),
    ) {
        let (law, difference) = law_and_difference(fluid, share)?;
        for shape in shapes(size, aspect)? {
            let at = |speed| h(&law, &shape, difference, speed);
            let steps = continuous_steps(at, 1e-5, 100.0).map_err(|error| TestCaseError::fail(format!("{error}: {shape:?}")))?;
            let fall = steps.iter().position(|&ratio| ratio < 1.0 - 1e-9);
            prop_assert!(fall.is_none(), "h falls at step {fall:?}: {shape:?}");
            if shape.situation(Flow::Free).is_some() {
                prop_assert!((at(1e-40) / at(0.0) - 1.0).abs() < 1e-6 && at(1e-5) >= at(0.0) * (1.0 - 1e-9), "{shape:?}");
            }
        }
    }

    #[test]
    #[ignore = "slow unless optimised"]
    fn h_never_jumps_with_the_temperature(
        size in decades(-4.5, 0.5),
        aspect in decades(-1.0, 3.0),
        fluid in 0..4_usize,
        sign in prop_oneof![Just(1.0), Just(-1.0)],
        speed in prop_oneof![Just(0.0), decades(-3.0, 1.0)],
    ) {
        let (law, difference) = law_and_difference(fluid, sign)?;
        for shape in shapes(size, aspect)? {
            if speed > 0.0 || shape.situation(Flow::Free).is_some() {
                continuous_steps(|share| h(&law, &shape, share * difference, speed), 1e-5, 1.0)
                    .map_err(|error| TestCaseError::fail(format!("{error}: {shape:?}")))?;
            }
        }
    }
}

/// The boundary-layer equations give 64.4 W/(m² K): Nu is 702 at Ra 1e8 in wires.csv.
#[test]
fn a_thin_wire_is_outside_popiels_range_and_gets_a_correlation_that_holds() -> Result<()> {
    let wire = Cylinder::vertical(millimeters(0.2), millimeters(300.0))?;
    let survey = Survey::new(&wire, Air, &Conditions::new(celsius(70.0), celsius(20.0))?)?;
    assert_eq!(survey.workings()[0].correlation.id(), "cylinder-vertical-popiel");
    assert!(!survey.workings()[0].in_range() && survey.coefficient().in_range);
    approx::assert_relative_eq!(survey.coefficient().h.value, 64.4, max_relative = 0.02);
    Ok(())
}

#[test]
fn in_a_fast_flow_or_still_fluid_it_is_the_recommended_correlation_alone() -> Result<()> {
    for shape in shapes(0.05, 4.0)? {
        for speed in [0.0, 8.0] {
            let conditions =
                Conditions::new(celsius(30.0), celsius(20.0))?.with_velocity(meters_per_second(speed))?;
            if speed > 0.0 || shape.situation(Flow::Free).is_some() {
                let survey = Survey::new(&shape, Air, &conditions)?;
                assert_eq!(
                    RecommendedLaw::new(Air).coefficient(&shape, &conditions)?.h,
                    survey.recommended().h,
                    "{shape:?}"
                );
            }
        }
    }
    Ok(())
}

#[test]
fn level_plates_and_kuehn_goldstein_end_somewhere() -> Result<()> {
    let holds = |id, ra, pr| -> Result<bool> {
        Ok(Catalogue::get(id)?.evaluate(&Groups::free(Rayleigh::new(ra)?, Prandtl::new(pr)?))?.in_range())
    };
    assert!(holds("plate-horizontal-raithby-hollands", 1e10, 0.7)?);
    assert!(!holds("plate-horizontal-raithby-hollands", 1e14, 0.7)?);
    assert!(holds("cylinder-horizontal-kuehn-goldstein", 1e5, 0.7)?);
    assert!(!holds("cylinder-horizontal-kuehn-goldstein", 1e5, 0.01)?);
    Ok(())
}
