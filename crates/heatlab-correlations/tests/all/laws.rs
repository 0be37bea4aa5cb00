//! Correlations applied to shapes in fluids: by themselves, blended, and side by side.

use approx::assert_relative_eq;
use heatlab_air::Air;
use heatlab_core::units::*;
use heatlab_core::*;
use heatlab_correlations::*;
use heatlab_water::Water;

fn at(surface: f64, fluid: f64, speed: f64) -> Conditions {
    Conditions::new(celsius(surface), celsius(fluid))
        .unwrap()
        .with_velocity(meters_per_second(speed))
        .unwrap()
}

fn h(id: &str, fluid: impl Fluid + 'static, shape: &dyn Geometry, conditions: Conditions) -> f64 {
    CorrelationLaw::named(id, fluid).unwrap().coefficient(shape, &conditions).unwrap().h.value
}

fn tilted(angle: f64) -> Plate {
    Plate::inclined(meters(0.4), meters(0.3), meters(0.0), degrees(angle)).unwrap()
}

fn ball() -> Sphere {
    Sphere::new(millimeters(50.0)).unwrap()
}

fn mixed_ball(fluid: impl Fluid + 'static) -> Result<MixedLaw> {
    MixedLaw::new(
        Catalogue::get("sphere-free-churchill")?,
        Catalogue::get("sphere-forced-ranz-marshall")?,
        fluid,
    )
}

#[test]
fn the_working_is_that_of_a_hand_calculation() -> Result<()> {
    // Film 300 K, a row of Table A.4: Gr = 9.80665 × 20/300 × 0.5³/(15.89e-6)².
    let wall = Plate::vertical(meters(0.5), meters(1.0), meters(0.0))?;
    let law = CorrelationLaw::named("plate-vertical-mcadams", Air)?.with_scale(2.0)?;
    let working = law.working(&wall, &Conditions::new(kelvin(310.0), kelvin(290.0))?)?;
    assert_eq!(
        (working.property_temperature, working.length, working.reynolds),
        (kelvin(300.0), meters(0.5), None)
    );
    let steps = [
        working.grashof.unwrap().value(),
        working.rayleigh.unwrap().value(),
        working.nusselt.value(),
        working.h.value,
    ];
    assert_relative_eq!(steps[..], [3.2366e8, 2.2883e8, 72.565, 2.0 * 3.8169][..], max_relative = 1e-4);
    Ok(())
}

#[test]
fn whitaker_takes_the_free_stream_and_the_surfaces_viscosity() -> Result<()> {
    // Rows of Table A.4: μ is 184.6e-7 at 300 K and 230.1e-7 at 400 K.
    let conditions =
        Conditions::new(kelvin(400.0), kelvin(300.0))?.with_velocity(meters_per_second(1.589))?;
    let working = CorrelationLaw::named("sphere-forced-whitaker", Air)?.working(&ball(), &conditions)?;
    let steps =
        [working.reynolds.unwrap().value(), working.viscosity_ratio.unwrap(), working.richardson.unwrap()];
    let richardson = 9.806_65 * (100.0 / 300.0) * 0.05 / (1.589 * 1.589);
    assert_relative_eq!(steps[..], [5000.0, 184.6 / 230.1, richardson][..], max_relative = 1e-12);
    assert_eq!(working.broken_limits[0].limit.name(), "μ/μs");
    Ok(())
}

#[test]
fn level_plates_swap_sides_when_the_fluid_sinks() {
    let (up, down) = (tilted(90.0).one_face_exposed(), tilted(-90.0).one_face_exposed());
    for entry in Catalogue::for_shape(&up, Flow::Free) {
        let (id, hot, cold) = (entry.id(), at(60.0, 20.0, 0.0), at(20.0, 60.0, 0.0));
        let (open, trapped) = (h(id, Air, &up, hot), h(id, Air, &down, hot));
        assert!(open > 1.5 * trapped);
        assert_eq!((h(id, Air, &down, cold), h(id, Air, &up, cold)), (open, trapped));
        assert_relative_eq!(h(id, Air, &tilted(90.0), hot), (open + trapped) / 2.0, max_relative = 1e-14);
        // Water warmed from 0.5 to 3 °C is heavier, so the underside of the warm plate is the open face.
        assert!(h(id, Water, &down, at(3.0, 0.5, 0.0)) > 1.3 * h(id, Water, &up, at(3.0, 0.5, 0.0)));
    }
}

#[test]
fn an_inclined_plate_meets_the_vertical_and_the_level_one() -> Result<()> {
    let ends = [
        (0.0, 1e-6, "plate-vertical-churchill-chu"),
        (90.0, 90.0 - 1e-6, "plate-horizontal-raithby-hollands"),
    ];
    for (end, near, id) in ends {
        let inclined = h("plate-inclined-raithby-hollands", Air, &tilted(near), at(60.0, 20.0, 0.0));
        assert_relative_eq!(inclined, h(id, Air, &tilted(end), at(60.0, 20.0, 0.0)), max_relative = 1e-9);
    }
    let rich = CorrelationLaw::named("plate-inclined-churchill-chu", Air)?;
    let in_range =
        |angle| rich.coefficient(&tilted(angle).one_face_exposed(), &at(60.0, 20.0, 0.0)).unwrap().in_range;
    assert_eq!([-60.0, -61.0, 30.0].map(in_range), [true, false, false]);
    Ok(())
}

#[test]
fn water_across_its_density_maximum_is_out_of_range() -> Result<()> {
    let law = CorrelationLaw::named("sphere-free-churchill", Water)?;
    let in_range = |(surface, bath)| law.coefficient(&ball(), &at(surface, bath, 0.0)).unwrap().in_range;
    assert_eq!([(8.0, 1.0), (-2.0, 8.0), (3.0, 1.0), (9.0, 5.0)].map(in_range), [false, false, true, true]);
    Ok(())
}

#[test]
fn the_wrong_correlation_is_answered_with_the_right_ones() -> Result<()> {
    let refusal = |id, shape: &dyn Geometry| {
        CorrelationLaw::named(id, Air)
            .unwrap()
            .coefficient(shape, &at(60.0, 20.0, 1.0))
            .unwrap_err()
            .to_string()
    };
    let message = refusal("cylinder-horizontal-morgan", &ball());
    for part in ["a horizontal cylinder", "sphere-free-churchill", "sphere-forced-whitaker"] {
        assert!(message.contains(part), "{message}");
    }
    assert!(refusal("plate-parallel-local-laminar", &tilted(0.0)).contains("needs the mean"));
    let (free, forced) =
        (Catalogue::get("sphere-free-churchill")?, Catalogue::get("sphere-forced-whitaker")?);
    assert!(MixedLaw::new(forced, free, Air).is_err());
    let block = CustomShape::new(square_meters(0.06), cubic_meters(1e-3))?;
    assert!(matches!(Survey::new(&block, Air, &at(60.0, 20.0, 1.0)), Err(Error::NotApplicable(_))));
    assert!(matches!(Survey::new(&ball(), Water, &at(400.0, 20.0, 0.0)), Err(Error::OutOfRange { .. })));
    Ok(())
}

#[test]
fn scale_and_the_fluids_conductivity_are_plain_factors() -> Result<()> {
    let gas = ConstantFluid::new(kilograms_per_m3(1.2), pascal_seconds(2e-5), watts_per_m_k(0.03), 0.7)?;
    let laws: [&dyn Convection; 2] =
        [&CorrelationLaw::named("sphere-free-churchill", gas)?, &mixed_ball(gas)?];
    for law in laws {
        let parameters = law.parameters();
        assert_eq!((&*parameters[0].name, parameters[0].lower, parameters.len()), ("scale", 1e-6, 5));
        let h = |law: &dyn Convection| law.coefficient(&ball(), &at(60.0, 20.0, 0.2)).unwrap().h.value;
        assert_relative_eq!(
            h(&*law.with_parameters(&[3.0, 1.2, 2e-5, 0.06, 0.7])?),
            6.0 * h(law),
            max_relative = 1e-13
        );
        assert!(
            law.with_parameters(&[]).is_err() && law.with_parameters(&[-1.0, 1.2, 2e-5, 0.03, 0.7]).is_err()
        );
    }
    Ok(())
}

#[test]
fn the_blend_runs_from_the_free_law_to_the_forced_one() -> Result<()> {
    let law = mixed_ball(Air)?;
    let blend = |speed| law.working(&ball(), &at(90.0, 20.0, speed)).unwrap();
    let free = h("sphere-free-churchill", Air, &ball(), at(90.0, 20.0, 0.0));
    assert_eq!(blend(0.0).h.value, free);
    assert_relative_eq!(blend(1e-12).h.value, free, max_relative = 1e-6);
    assert_relative_eq!(blend(30.0).h.value, blend(30.0).forced.h.value, max_relative = 1e-3);
    // Ranz and Marshall's law is out of range above Re 200, which matters only once the flow does.
    assert!(blend(0.01).in_range && !blend(30.0).in_range);

    // At rest the forced law gives Nu = 2.
    let MixedWorking { free, forced, h, .. } =
        law.clone().with_exponent(4.0)?.working(&ball(), &at(90.0, 20.0, 0.3))?;
    let rest = 2.0 * forced.properties.conductivity.value / 0.05;
    assert_relative_eq!(
        h.value.powi(4),
        free.h.value.powi(4) + forced.h.value.powi(4) - rest.powi(4),
        max_relative = 1e-12
    );
    Ok(())
}

#[test]
fn a_survey_follows_the_flow_from_still_to_fast() -> Result<()> {
    let pipe = Cylinder::horizontal(millimeters(50.0), meters(1.0))?;
    let survey = |speed| Survey::new(&pipe, Air, &at(80.0, 20.0, speed)).unwrap();
    let summary = |speed| {
        let survey = survey(speed);
        (
            survey.recommended().correlation.situation().flow(),
            survey.workings().len(),
            survey.is_mixed(),
            survey.mixed().is_some(),
        )
    };
    // Gr/Re² = 9.80665 × 60/323.15 × 0.05/U² = 0.09104/U².
    assert_relative_eq!(survey(0.5).richardson().unwrap(), 0.364_17, max_relative = 1e-4);
    assert_eq!(survey(0.0).richardson(), None);
    assert_eq!(summary(0.0), (Flow::Free, 4, false, false));
    assert_eq!(summary(0.01), (Flow::Free, 13, false, true));
    assert_eq!(summary(0.5), (Flow::Forced, 13, true, true));
    assert_eq!(summary(5.0), (Flow::Forced, 9, false, false));

    let still = survey(0.0);
    let mut all: Vec<_> = still.workings().iter().map(|working| working.h.value).collect();
    all.sort_by(f64::total_cmp);
    assert_relative_eq!(still.spread(), (all[3] - all[0]) / all[3], max_relative = 1e-12);
    Ok(())
}

#[test]
fn a_survey_passes_over_what_is_out_of_range() -> Result<()> {
    // A hot bead in air has μ/μs below Whitaker's 1, and Re within Ranz and Marshall's 200.
    let survey = Survey::new(&Sphere::new(millimeters(1.0))?, Air, &at(90.0, 20.0, 2.0))?;
    assert_eq!(survey.recommended().correlation.id(), "sphere-forced-ranz-marshall");
    // Whitaker also needs water's viscosity at the surface, where it would boil.
    assert_eq!(Survey::new(&ball(), Water, &at(120.0, 20.0, 2.0))?.workings().len(), 2);
    Ok(())
}

/// The flow cannot tell a hundredth of a kelvin one way from the other, nor Ra 0.99e9 from 1.01e9.
#[test]
fn the_recommended_h_does_not_leap_to_a_narrow_fit() -> Result<()> {
    let [cold, hot] =
        [19.99, 20.01].map(|surface| Survey::new(&ball(), Air, &at(surface, 20.0, 5.0)).unwrap());
    assert_relative_eq!(hot.coefficient().h.value, cold.coefficient().h.value, max_relative = 1e-4);
    assert!(cold.coefficient().in_range && !hot.coefficient().in_range && hot.spread() > 0.2);

    // These pass an end of Popiel's range as they warm. Nu rises no faster than ΔT^(1/3).
    for (diameter, height) in [(1.0, 15.0), (2.0, 700.0), (10.0, 700.0), (40.0, 700.0), (200.0, 700.0)] {
        let rod = Cylinder::vertical(millimeters(diameter), millimeters(height))?;
        let h = |surface| {
            Survey::new(&rod, Air, &at(f64::from(surface), 20.0, 0.0)).unwrap().coefficient().h.value
        };
        for surface in 40..90 {
            assert_relative_eq!(h(surface), h(surface + 1), max_relative = 0.05);
        }
    }
    Ok(())
}

#[test]
fn no_fit_without_a_diameter_holds_for_a_wire() -> Result<()> {
    let wire = Cylinder::vertical(millimeters(2.0), meters(0.3))?;
    for survey in
        [Survey::new(&wire, Air, &at(80.0, 20.0, 0.0))?, Survey::new(&wire, Water, &at(20.5, 20.0, 0.0))?]
    {
        let holding = survey.workings().iter().filter(|working| working.in_range());
        assert_eq!(
            holding.map(|working| working.correlation.id()).collect::<Vec<_>>(),
            ["cylinder-vertical-raithby-hollands"]
        );
    }
    Ok(())
}

/// Steam tables: water boils at 89.9 °C under 70 kPa, and at 120.2 °C under 200 kPa.
#[test]
fn a_surface_that_boils_or_freezes_water_is_out_of_range() -> Result<()> {
    let law = CorrelationLaw::named("sphere-free-churchill", Water)?;
    for (surface, kilopascals, expected) in [
        (99.0, 101.325, true),
        (101.0, 101.325, false),
        (89.0, 70.0, true),
        (91.0, 70.0, false),
        (119.0, 200.0, true),
        (121.0, 200.0, false),
        (-1.0, 101.325, false),
    ] {
        let conditions = at(surface, 40.0, 0.0).with_pressure(pascals(1e3 * kilopascals))?;
        let found =
            [law.coefficient(&ball(), &conditions)?.in_range, law.working(&ball(), &conditions)?.in_range()];
        assert_eq!(found, [expected; 2], "{surface} °C at {kilopascals} kPa");
    }
    Ok(())
}
