//! Findings name the likely cause, and say nothing that the result beside them contradicts. All readings are computed.

use heatlab::Analysis;
use heatlab::prelude::*;

use crate::support::*;

fn analysed(model: Cooling, free: &[&str]) -> Result<Analysis> {
    let estimate = LeastSquares::default().fit(&model, free)?;
    Analysis::new(model, estimate)
}

fn usual(model: Cooling) -> Result<Analysis> {
    analysed(model, &["h", "initial_temperature"])
}

fn message(findings: &[Finding], code: FindingCode) -> &str {
    let found = findings.iter().find(|finding| finding.code == code);
    &found.unwrap_or_else(|| panic!("no {code} in {findings:?}")).message
}

#[test]
fn a_slip_of_units_is_named_and_no_thermometer_is_blamed() -> Result<()> {
    let times = evenly(14, 2340.0);
    let curve = plate_curve(|_| 5.3, ROOM, &times);
    let in_minutes: Vec<f64> = times.iter().map(|time| time / 60.0).collect();
    let in_milliseconds: Vec<f64> = times.iter().map(|time| time * 1000.0).collect();
    let in_fahrenheit: Vec<f64> = curve.iter().map(|y| (y - 273.15) * 1.8 + 32.0 + 273.15).collect();
    let bare =
        |times: &[f64]| Cooling::new(plate().with_emissivity(0.0)?, kelvin(ROOM), readings(times, &curve));
    let slips = [
        (plate_model(&in_minutes, &curve), "minutes read as seconds"),
        (bare(&in_milliseconds)?, "milliseconds read as seconds"),
        (plate_model(&times, &in_fahrenheit), "°F read as °C"),
    ];
    for (model, slip) in slips {
        let analysis = usual(model)?;
        assert!(message(analysis.findings(), FindingCode::Implausible).contains(slip), "{analysis}");
        assert!(!codes(analysis.findings()).contains(&FindingCode::TemperatureOffset), "{analysis}");
    }
    Ok(())
}

/// The plate is 0.335 m along the flow, so 0.664 Re^½ Pr^⅓ gives h = 13.5 at 4 m/s. Water gives hundreds.
#[test]
fn a_draught_or_a_bath_is_named() -> Result<()> {
    for (h, span, cause) in [(13.5, 2000.0, "a draught of about"), (900.0, 60.0, "a body in water")] {
        let times = evenly(30, span);
        let analysis = usual(plate_model(&times, &plate_curve(|_| h, ROOM, &times)))?;
        assert!(message(analysis.findings(), FindingCode::Implausible).contains(cause), "{analysis}");
    }
    Ok(())
}

/// With no emissivity stated, h is 5.3 and about 7.5 of radiation: over twice what convection alone gives.
#[test]
fn radiation_is_allowed_for_and_a_stated_h_is_not_judged() -> Result<()> {
    let times = evenly(30, 2200.0);
    let taken = readings(&times, &plate_curve(|_| 5.3, ROOM, &times));
    let combined = usual(Cooling::new(plate().with_emissivity(0.0)?, kelvin(ROOM), taken.clone())?)?;
    assert!(combined.estimate().get(H)?.value().value > 12.0);
    assert!(!codes(combined.findings()).contains(&FindingCode::Implausible));
    let scale = combined.scale(RecommendedLaw::new(Air)).unwrap();
    assert_close(
        scale.factor.value.value() - 0.98 * scale.radiation.unwrap(),
        1.0,
        0.1,
        "convection's share",
    );

    let stated = plate().with_convection(ConstantH::new(watts_per_m2_k(0.5))?);
    let unmeasured = analysed(Cooling::new(stated, kelvin(ROOM), taken)?, &["initial_temperature"])?;
    assert!(!codes(unmeasured.findings()).contains(&FindingCode::Implausible));
    assert!(!unmeasured.measures_h() && unmeasured.scale(RecommendedLaw::new(Air)).is_none());
    Ok(())
}

/// The readings are integrated here from the correlation's own h, so the factor on it is 1 though the constant h that
/// fits them is well below the correlation's at the start.
#[test]
fn readings_that_follow_a_correlation_have_a_scale_of_one() -> Result<()> {
    let law = CorrelationLaw::named("plate-vertical-churchill-chu", Air)?;
    let shape = plate().surface().geometry().clone();
    let h = |excess: f64| {
        let conditions = Conditions::new(kelvin(ROOM + excess), kelvin(ROOM)).unwrap();
        law.coefficient(&*shape, &conditions).unwrap().h.value
    };
    let times = evenly(200, 6000.0);
    for factor in [1.0, 1.5] {
        let analysis = usual(plate_model(&times, &plate_curve(|excess| factor * h(excess), ROOM, &times)))?;
        assert!(analysis.estimate().get(H)?.value().value < 0.92 * factor * h(59.75));
        let scale = analysis.scale(law.clone()).unwrap();
        assert_close(scale.factor.value.value(), factor, 1e-4, "scale");
        assert_eq!(scale.is_within_scatter, Some(factor == 1.0));
    }
    Ok(())
}

/// Repeat readings of a pin, each changed by `fault(sensor, row, reading)`.
fn pin(fault: impl Fn(usize, usize, f64) -> f64) -> Result<Analysis> {
    let fin = Fin::pin(meters(0.0127), meters(0.28), watts_per_m_k(167.0))?;
    let truth = fin.solve(watts_per_m2_k(10.0), kelvin(330.0), kelvin(ROOM))?;
    let mut taken = Vec::new();
    for (sensor, position) in evenly(6, 0.28).into_iter().enumerate() {
        let steady = vec![truth.temperature(meters(position))?.value; 20];
        for (row, reading) in STOPWATCH.added_to(&steady, sensor as u64).into_iter().enumerate() {
            taken.push((meters(position), kelvin(fault(sensor, row, reading))));
        }
    }
    let model = FinModel::new(fin, kelvin(ROOM), taken)?;
    let estimate = LeastSquares::default().fit(&model, (H, BASE_TEMPERATURE))?;
    Analysis::new(model, estimate)
}

#[test]
fn a_fin_that_is_still_warming_is_not_steady() -> Result<()> {
    let warming = pin(|_, row, reading| reading + 2.0 * row as f64 / 19.0)?;
    let finding = &warming.findings()[0];
    assert_eq!(finding.code, FindingCode::NotSteady, "{warming}");
    assert_close(finding.value.unwrap(), 2.0, 0.1, "the trend");
    assert_eq!(pin(|_, _, reading| reading)?.findings(), []);
    Ok(())
}

#[test]
fn steady_rows_at_one_power_that_creep_are_not_steady() -> Result<()> {
    let balance = SteadyBalance::new(Sphere::new(meters(0.07))?, kelvin(ROOM))?;
    let findings = |power: fn(f64) -> f64| {
        let row = |i: u8| SteadyReading::new(watts(power(f64::from(i))), kelvin(350.0 + f64::from(i)));
        let model = SteadyModel::new(balance.clone(), (0..6).map(row).collect::<Result<Vec<_>>>()?)?;
        Diagnosis::default().steady_rows(&model, &Inputs::new(model.parameters()))
    };
    assert_eq!(codes(&findings(|_| 8.6)?), [FindingCode::NotSteady]);
    assert_eq!(findings(|i| 8.6 * (56.0 + i) / 56.0)?, []);
    Ok(())
}

#[test]
#[ignore = "slow unless optimised"]
fn a_stuck_sensor_is_named() -> Result<()> {
    for stuck in [273.15, 310.0] {
        let analysis = pin(|sensor, _, reading| if sensor == 4 { stuck } else { reading })?;
        assert!(
            message(analysis.findings(), FindingCode::DeadSensor).starts_with("sensor 5 reads"),
            "{analysis}"
        );
    }
    // A coarse thermometer that never changes, beside others that seldom do, is not stuck.
    assert_eq!(pin(|_, _, reading| reading.round())?.findings(), []);

    // One of three averaged columns freezes half way through a run.
    let times = evenly(40, 2200.0);
    let good: Vec<Temperature> = plate_curve(|_| 5.3, ROOM, &times).into_iter().map(kelvin).collect();
    let frozen: Vec<Temperature> = (0..40).map(|row| good[row.min(20)]).collect();
    let mean: Vec<f64> = good.iter().zip(&frozen).map(|(a, b)| (2.0 * a.value + b.value) / 3.0).collect();
    let model = plate_model(&times, &mean);
    let diagnosis =
        Diagnosis::default().with_sensor("A", &good).with_sensor("B", &frozen).with_sensor("C", &good);
    let findings =
        diagnosis.cooling(&model, &LeastSquares::default().fit(&model, (H, INITIAL_TEMPERATURE))?)?;
    let said = message(&findings, FindingCode::DeadSensor);
    assert!(said.starts_with("B reads") && said.contains("last 50 %"), "{said}");
    Ok(())
}

#[test]
#[ignore = "slow unless optimised"]
fn a_stuck_sensor_is_found_by_the_model_alone() -> Result<()> {
    // One of a fin's sensors has come off, and reads the room.
    let detached = pin(
        |sensor, row, reading| if sensor == 2 { ROOM } else { reading.round() + 0.1 * (row / 10) as f64 },
    )?;
    assert_eq!(codes(detached.findings())[0], FindingCode::DeadSensor, "{detached}");
    assert!(detached.explanations().is_none());

    // A lone sensor freezes in mid-run. One that settles in a warmer room has not.
    let times = evenly(60, 6000.0);
    let curve = plate_curve(|_| 5.3, ROOM, &times);
    let frozen: Vec<f64> = (0..60).map(|row| curve[row.min(20)]).collect();
    assert_eq!(codes(usual(plate_model(&times, &frozen))?.findings())[0], FindingCode::DeadSensor);
    let long = evenly(60, 30_000.0);
    let settled: Vec<f64> = plate_curve(|_| 5.3, ROOM + 8.0, &long).iter().map(|y| y.round()).collect();
    assert!(!codes(usual(plate_model(&long, &settled))?.findings()).contains(&FindingCode::DeadSensor));

    // One temperature at four powers.
    let balance = SteadyBalance::new(Sphere::new(meters(0.07))?, kelvin(ROOM))?;
    let rows = [4.0, 8.0, 12.0, 16.0].map(|power| SteadyReading::new(watts(power), celsius(50.0)).unwrap());
    let model = SteadyModel::new(balance, rows)?;
    let findings = Diagnosis::default().steady_rows(&model, &Inputs::new(model.parameters()))?;
    assert_eq!(codes(&findings), [FindingCode::DeadSensor]);
    Ok(())
}

#[test]
fn an_offset_that_is_fitted_is_not_offered_as_a_remedy() -> Result<()> {
    let times = evenly(300, 9000.0);
    let model = plate_model(&times, &STOPWATCH.added_to(&plate_curve(|_| 5.3, ROOM + 3.0, &times), 1));
    let advice = |free: &[&str]| -> Result<Option<String>> {
        let estimate = LeastSquares::default().fit(&model, [&["h", "initial_temperature"], free].concat())?;
        let analysis = Diagnosis::default().without_explanations().analyse(model.clone(), estimate)?;
        let found = analysis.findings().iter().find(|finding| finding.code == FindingCode::TemperatureOffset);
        Ok(found.map(|finding| finding.message.clone()))
    };
    assert!(advice(&[])?.unwrap().ends_with("fit fluid_temperature."));
    assert!(advice(&["fluid_temperature"])?.unwrap().contains("The result allows for it"));
    assert_eq!(advice(&["temperature_offset"])?, None);
    Ok(())
}

#[test]
fn still_fluid_is_not_blamed_under_a_fan() -> Result<()> {
    let times = evenly(300, 5000.0);
    let taken = readings(&times, &plate_curve(|excess| 12.0 * (excess / 50.0).powf(0.3), ROOM, &times));
    for (speed, is_blamed) in [(0.0, true), (3.0, false)] {
        let ambient = Ambient::new(kelvin(ROOM))?.with_velocity(meters_per_second(speed))?;
        let model = Cooling::new(plate(), ambient, taken.clone())?;
        let estimate = LeastSquares::default().fit(&model, (H, INITIAL_TEMPERATURE))?;
        let findings = Diagnosis::default().without_explanations().cooling(&model, &estimate)?;
        assert_eq!(message(&findings, FindingCode::ModelMisfit).contains("still fluid"), is_blamed);
    }
    Ok(())
}

#[test]
fn the_recommended_law_is_not_offered_when_it_is_in_use() -> Result<()> {
    let rod = Cylinder::horizontal(meters(0.05), meters(1.0))?;
    let draught = Ambient::new(kelvin(300.0))?.with_velocity(meters_per_second(0.3))?;
    let advice = |surface: Surface| -> Result<String> {
        let balance = SteadyBalance::new(surface, draught)?;
        let row = SteadyReading::new(balance.power(kelvin(350.0))?, kelvin(350.0))?;
        let model = SteadyModel::new(balance, [row])?;
        let findings = Diagnosis::default().steady_rows(&model, &Inputs::new(model.parameters()))?;
        Ok(message(&findings, FindingCode::MixedConvection).to_owned())
    };
    let hilpert = CorrelationLaw::named("cylinder-crossflow-hilpert", Air)?;
    assert!(advice(Surface::new(rod).with_convection(hilpert))?.contains("recommended law"));
    assert!(
        !advice(Surface::new(rod).with_convection(RecommendedLaw::new(Air)))?.contains("recommended law")
    );
    Ok(())
}

/// A ball at 2 °C waits before it is warmed in a bath, so the fitted curve starts below freezing.
#[test]
fn water_does_not_freeze_where_only_the_fit_goes() -> Result<()> {
    let times = evenly(60, 60.0);
    let curve: Vec<f64> = times.iter().map(|t| 323.15 - 48.0 * (-(t - 6.0).max(0.0) / 12.0).exp()).collect();
    let ball = LumpedBody::new(Sphere::new(millimeters(20.0))?, grams(37.0), joules_per_kg_k(385.0))?;
    let model = Cooling::new(ball, kelvin(323.15), readings(&times, &curve))?;
    let estimate = LeastSquares::default().fit(&model, (H, INITIAL_TEMPERATURE))?;
    assert!(estimate.get(INITIAL_TEMPERATURE)?.value() < celsius(0.0));
    let findings = Diagnosis::default().with_fluid(Water).cooling(&model, &estimate)?;
    assert!(!codes(&findings).contains(&FindingCode::OutOfRange), "{findings:?}");
    Ok(())
}

/// Every row gets 30 % more than it loses. The thermometers' allowance covers that in the coolest rows only.
#[test]
fn rows_that_miss_alike_are_blamed_alike() -> Result<()> {
    let law = ConstantH::new(watts_per_m2_k(10.0))?;
    let balance =
        SteadyBalance::new(Surface::new(Sphere::new(meters(0.1))?).with_convection(law), kelvin(300.0))?;
    let row =
        |rise: f64| SteadyReading::new(1.3 * balance.power(kelvin(300.0 + rise))?, kelvin(300.0 + rise));
    let model = SteadyModel::new(balance.clone(), [row(4.0)?, row(8.0)?, row(30.0)?])?;
    let findings =
        Diagnosis::default().with_reference(law).steady_rows(&model, &Inputs::new(model.parameters()))?;
    assert_eq!(findings[0].lines, [1, 2, 3]);
    assert!(message(&findings, FindingCode::EnergyImbalance).contains("closes at no row"));
    Ok(())
}

/// Water boils at 120.2 °C under 200 kPa, and at 90.0 °C under 70 kPa (steam tables).
#[test]
fn a_fins_boiling_follows_the_pressure() -> Result<()> {
    let fin = Fin::pin(meters(0.01), meters(0.05), watts_per_m_k(390.0))?;
    for (base, pressure, boils) in [(110.0, 200e3, false), (110.0, 101e3, true), (95.0, 70e3, true)] {
        let truth = fin.solve(watts_per_m2_k(900.0), celsius(base), celsius(30.0))?;
        let taken = evenly(5, 0.05).into_iter().map(|x| (meters(x), truth.temperature(meters(x)).unwrap()));
        let ambient = Ambient::new(celsius(30.0))?.with_pressure(pascals(pressure))?;
        let model = FinModel::new(fin, celsius(30.0), taken)?.with_ambient(ambient)?;
        let estimate = LeastSquares::default().fit(&model, (H, BASE_TEMPERATURE))?;
        let analysis = Diagnosis::default().with_fluid(Water).analyse(model, estimate)?;
        assert_eq!(
            analysis.findings().iter().any(|found| found.message.contains("boils")),
            boils,
            "{analysis}"
        );
    }
    Ok(())
}
