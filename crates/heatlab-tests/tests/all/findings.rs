//! Each fault is planted in computed readings, and must be found at its planted size.

use heatlab::prelude::*;

use crate::support::*;

/// Some of these plates have more h than still air gives, to make a fault plain. That finding is tested by itself.
fn diagnose(model: &Cooling, diagnosis: &Diagnosis) -> Result<Vec<Finding>> {
    let estimate = LeastSquares::default().fit(model, (H, INITIAL_TEMPERATURE))?;
    let mut findings = diagnosis.cooling(model, &estimate)?;
    findings.retain(|finding| finding.code != FindingCode::Implausible);
    Ok(findings)
}

#[test]
fn outliers_are_named_by_line_in_short_and_long_records() -> Result<()> {
    for (count, wild) in [(13, vec![6]), (1000, vec![0, 400, 401, 999]), (50_000, vec![31_000])] {
        let times = evenly(count, 2200.0);
        let mut values = STOPWATCH.added_to(&plate_curve(|_| 5.3, ROOM, &times), 1);
        wild.iter().for_each(|&i| values[i] += 4.0);
        let findings =
            diagnose(&plate_model(&times, &values), &Diagnosis::default().with_lines(2..count + 2))?;
        assert_eq!(codes(&findings), [FindingCode::Outlier], "{findings:?}");
        assert_eq!(findings[0].lines, wild.iter().map(|i| i + 2).collect::<Vec<_>>());
        assert_close(findings[0].value.unwrap(), 4.0, 0.1, count);
    }
    Ok(())
}

#[test]
fn a_lead_in_names_a_start_that_cures_it() -> Result<()> {
    for count in [60, 3000] {
        let times = evenly(count, 2200.0);
        let wait = count / 10;
        let curve = [vec![353.75; wait], plate_curve(|_| 15.0, ROOM, &times[wait..])].concat();
        let values = LOGGER.added_to(&curve, 1);
        let findings = diagnose(&plate_model(&times, &values), &Diagnosis::default())?;
        assert_eq!(codes(&findings), [FindingCode::LeadIn], "{findings:?}");
        let first = times.partition_point(|&t| t < findings[0].value.unwrap());
        assert!((wait..2 * wait).contains(&first), "{findings:?}");
        assert_eq!(diagnose(&plate_model(&times[first..], &values[first..]), &Diagnosis::default())?, []);
    }
    Ok(())
}

#[test]
fn an_h_that_falls_with_temperature_is_a_misfit_and_not_an_offset() -> Result<()> {
    let times = evenly(2000, 5000.0);
    let values = LOGGER.added_to(&plate_curve(|excess| 20.0 * (excess / 50.0).powf(0.25), ROOM, &times), 1);
    assert_eq!(
        codes(&diagnose(&plate_model(&times, &values), &Diagnosis::default())?),
        [FindingCode::ModelMisfit]
    );
    Ok(())
}

#[test]
fn a_room_warmer_or_colder_than_stated_is_an_offset() -> Result<()> {
    let times = evenly(500, 6000.0);
    for offset in [3.0, -2.0] {
        let values = LOGGER.added_to(&plate_curve(|_| 15.0, ROOM + offset, &times), 1);
        let findings = diagnose(&plate_model(&times, &values), &Diagnosis::default())?;
        assert_eq!(findings[0].code, FindingCode::TemperatureOffset, "{findings:?}");
        assert_close(findings[0].value.unwrap(), offset, 0.03, offset);
    }
    Ok(())
}

#[test]
fn biot_and_density_follow_their_definitions() -> Result<()> {
    let times = evenly(13, 2200.0);
    let diagnosis =
        Diagnosis::default().with_conductivity(watts_per_m_k(0.5))?.with_density(kilograms_per_m3(8900.0))?;
    let findings = diagnose(&plate_model(&times, &plate_curve(|_| 5.3, ROOM, &times)), &diagnosis)?;
    assert_eq!(codes(&findings), [FindingCode::Biot, FindingCode::DensityMismatch]);
    assert_close(findings[0].value.unwrap(), 5.3 * 0.0127 / 0.5, 1e-5, "Biot");
    assert_close(findings[1].value.unwrap(), 6.51 / (PLATE_AREA * 0.0127), 1e-9, "density");
    Ok(())
}

/// Gr/Re² = g ΔT L/(T U²) for an ideal gas. The wire's Re is 0.1, and Hilpert's table starts at 0.4.
#[test]
fn a_slow_draught_is_mixed_and_a_thin_wire_is_out_of_range() -> Result<()> {
    let findings = |diameter: f64, speed: f64, law: &str| {
        let surface = Surface::new(Cylinder::horizontal(meters(diameter), meters(1.0))?)
            .with_convection(CorrelationLaw::named(law, Air)?);
        let balance = SteadyBalance::new(
            surface,
            Ambient::new(kelvin(300.0))?.with_velocity(meters_per_second(speed))?,
        )?;
        let model = SteadyModel::new(
            balance.clone(),
            [SteadyReading::new(balance.power(kelvin(350.0))?, kelvin(350.0))?],
        )?;
        Diagnosis::default().steady_rows(&model, &Inputs::new(model.parameters()))
    };
    let draught = findings(0.05, 0.3, "cylinder-crossflow-hilpert")?;
    assert_eq!(codes(&draught), [FindingCode::MixedConvection]);
    assert_close(draught[0].value.unwrap(), 9.806_65 * 50.0 * 0.05 / (325.0 * 0.09), 1e-3, "Gr/Re²");
    assert_eq!(codes(&findings(1e-5, 0.2, "cylinder-crossflow-hilpert")?), [FindingCode::OutOfRange]);
    Ok(())
}

#[test]
fn half_the_power_going_elsewhere_is_an_imbalance() -> Result<()> {
    let law = ConstantH::new(watts_per_m2_k(10.0))?;
    let balance =
        SteadyBalance::new(Surface::new(Sphere::new(meters(0.1))?).with_convection(law), kelvin(300.0))?;
    let lost = 10.0 * std::f64::consts::PI * 0.01 * 50.0;
    let rows = [
        SteadyReading::new(watts(lost), kelvin(350.0))?,
        SteadyReading::new(watts(2.0 * lost), kelvin(350.0))?,
    ];
    let model = SteadyModel::new(balance, rows)?;
    let findings =
        Diagnosis::default().with_reference(law).steady_rows(&model, &Inputs::new(model.parameters()))?;
    assert_eq!((codes(&findings), &findings[0].lines), (vec![FindingCode::EnergyImbalance], &vec![2]));
    assert_close(findings[0].value.unwrap(), lost, 1e-9, "the gap");
    Ok(())
}

/// Over 10 K, convection and radiation are both nearly proportional to ΔT.
#[test]
fn a_narrow_range_cannot_separate_h_from_emissivity() -> Result<()> {
    let times = evenly(13, 400.0);
    let model = plate_model(&times, &STOPWATCH.added_to(&plate_curve(|_| 5.3, ROOM, &times), 1));
    let estimate = LeastSquares::default().fit(&model, (H, EMISSIVITY, INITIAL_TEMPERATURE))?;
    let finding = &Diagnosis::default().cooling(&model, &estimate)?[0];
    assert_eq!(
        (finding.code, &finding.parameters),
        (FindingCode::NotDetermined, &vec!["h".to_owned(), "emissivity".to_owned()])
    );
    assert!(finding.message.contains("second finish"), "{finding}");
    assert!(
        !estimate.parameter(H)?.is_determined() && estimate.parameter(INITIAL_TEMPERATURE)?.is_determined()
    );
    assert!(
        estimate.to_string().lines().next().unwrap().ends_with("not determined apart from emissivity"),
        "{estimate}"
    );
    // No value between 0 and 1 can be less sure than one spread evenly over them.
    assert!(estimate.get(EMISSIVITY)?.uncertainty() <= 1.000_001 / 12f64.sqrt());
    Ok(())
}

#[test]
fn a_loss_beyond_a_black_body_s_ends_on_the_bound() -> Result<()> {
    let times = evenly(200, 2200.0);
    let body = plate().with_convection(ConstantH::new(watts_per_m2_k(2.0))?);
    let model = Cooling::new(body, kelvin(ROOM), readings(&times, &plate_curve(|_| 5.3, ROOM, &times)))?;
    let estimate = LeastSquares::default().fit(&model, (EMISSIVITY, INITIAL_TEMPERATURE))?;
    assert_eq!(estimate.get(EMISSIVITY)?.value(), 1.0);
    assert!(codes(&Diagnosis::default().cooling(&model, &estimate)?).contains(&FindingCode::AtBound));
    Ok(())
}

#[test]
fn a_burst_is_named_whole_and_a_spike_is_found_among_seven() -> Result<()> {
    for (count, wild) in [(300, 100..108), (7, 3..4)] {
        let times = evenly(count, 2200.0);
        let mut values = STOPWATCH.added_to(&plate_curve(|_| 5.3, ROOM, &times), 1);
        values[wild.clone()].iter_mut().for_each(|value| *value -= 8.0);
        let findings = diagnose(&plate_model(&times, &values), &Diagnosis::default())?;
        let outlier = findings.iter().find(|finding| finding.code == FindingCode::Outlier).unwrap();
        assert_eq!(outlier.lines, wild.map(|i| i + 1).collect::<Vec<_>>());
    }
    Ok(())
}

#[test]
fn a_fast_first_phase_is_a_misfit_however_long_the_tail() -> Result<()> {
    let times = evenly(4000, 40_000.0);
    let curve: Vec<f64> =
        times.iter().map(|t| ROOM + 25.0 * (-t / 30.0).exp() + 40.0 * (-t / 400.0).exp()).collect();
    let model = Exponential::new(readings(&times, &STOPWATCH.added_to(&curve, 1)))?;
    let estimate =
        LeastSquares::default().fit(&model, (TIME_CONSTANT, INITIAL_TEMPERATURE, FLUID_TEMPERATURE))?;
    assert!(codes(&Diagnosis::default().exponential(&model, &estimate)?).contains(&FindingCode::ModelMisfit));
    Ok(())
}

/// A polished plate, whose h grows with ΔT, cools much as a black one with a constant h does.
#[test]
#[ignore = "slow unless optimised"]
fn an_emissivity_that_stands_in_for_a_growing_h_is_not_determined() -> Result<()> {
    let times = evenly(3000, 15_000.0);
    let flux = |y: f64| {
        6.0 * ((y - ROOM) / 50.0).powf(0.15) * (y - ROOM) + 0.05 * SIGMA * (y.powi(4) - ROOM.powi(4))
    };
    let curve = integrate(|_, y| -PLATE_AREA * flux(y) / PLATE_CAPACITY, 440.0, &times);
    let model = plate_model(&times, &STOPWATCH.added_to(&curve, 1));
    let estimate = LeastSquares::default().fit(&model, (H, EMISSIVITY, INITIAL_TEMPERATURE))?;
    assert!(estimate.is_determined() && estimate.get(EMISSIVITY)?.value() > 0.25, "{estimate}");
    for diagnosis in [Diagnosis::default(), Diagnosis::default().without_explanations()] {
        let analysis = diagnosis.analyse(model.clone(), estimate.clone())?;
        let finding = &analysis.findings()[0];
        assert!(finding.code == FindingCode::NotDetermined && finding.value.unwrap() < 0.2, "{finding}");
        assert_eq!(analysis.findings(), diagnosis.cooling(&model, &estimate)?);
        assert!(!analysis.estimate().parameter(EMISSIVITY)?.is_determined());
        assert_eq!(analysis.estimate().interval(EMISSIVITY)?, [0.0, 1.0]);
    }
    Ok(())
}

#[test]
fn an_estimate_of_other_readings_is_refused() -> Result<()> {
    let times = evenly(50, 2200.0);
    let values = plate_curve(|_| 5.3, ROOM, &times);
    let short = plate_model(&times[..20], &values[..20]);
    let estimate = LeastSquares::default().solve(&Problem::new(&short, H)?.with_weights(vec![1.0; 20])?)?;
    assert!(Diagnosis::default().cooling(&plate_model(&times, &values), &estimate).is_err());
    Ok(())
}
