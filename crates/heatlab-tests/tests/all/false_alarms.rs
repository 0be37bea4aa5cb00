//! On readings from the right model, each finding fires in under 5 % of runs.
//!
//! These make some twenty thousand fits, so all but the first are ignored unless asked for.

use std::collections::BTreeMap;

use heatlab::prelude::*;

use crate::support::*;

fn assert_quiet(what: impl std::fmt::Debug, runs: u64, diagnose: impl Fn(u64) -> Result<Vec<Finding>>) {
    let mut fired: BTreeMap<FindingCode, Vec<String>> = BTreeMap::new();
    for finding in (0..runs).flat_map(|seed| diagnose(seed).unwrap()) {
        fired.entry(finding.code).or_default().push(finding.message);
    }
    for messages in fired.values() {
        assert!(
            20 * (messages.len() as u64) < runs,
            "{what:?}: {} of {runs} runs say: {}",
            messages.len(),
            messages[0]
        );
    }
}

const NOISES: [Noise; 4] = [STOPWATCH, LOGGER, DRIFT, DRIFT_UNDER_NOISE];

/// Still air gives this plate an h of 5.3, and real rigs differ from that by a third either way.
#[test]
fn a_short_record_of_a_believable_plate() {
    let times = evenly(13, 2200.0);
    for h in [3.5, 7.0] {
        let curve = plate_curve(|_| h, ROOM, &times);
        assert_quiet(h, 41, |seed| {
            let model = plate_model(&times, &STOPWATCH.added_to(&curve, seed));
            Diagnosis::default()
                .cooling(&model, &LeastSquares::default().fit(&model, (H, INITIAL_TEMPERATURE))?)
        });
    }
}

#[test]
#[ignore = "a long statistical run"]
fn a_cooling_curve_of_any_length() -> Result<()> {
    let diagnosis = Diagnosis::default()
        .with_conductivity(watts_per_m_k(230.0))?
        .with_density(kilograms_per_m3(2700.0))?;
    // The last record goes on long after the plate has settled.
    for (h, span) in [(2.0, 2200.0), (5.3, 2200.0), (50.0, 2200.0), (50.0, 20_000.0)] {
        for (count, runs) in [(13, 200), (60, 200), (1000, 100), (30_000, 21)]
            .into_iter()
            .filter(|(count, _)| span / (*count as f64) < 400.0)
        {
            let times = evenly(count, span);
            let curve = plate_curve(|_| h, ROOM, &times);
            for noise in NOISES {
                assert_quiet((h, span, count, noise), runs, |seed| {
                    let model = plate_model(&times, &noise.added_to(&curve, seed));
                    let estimate = LeastSquares::default().fit(&model, (H, INITIAL_TEMPERATURE))?;
                    let mut findings = diagnosis.cooling(&model, &estimate)?;
                    // Still air cannot give the other values of h, so to say so is no false alarm.
                    findings.retain(|finding| finding.code != FindingCode::Implausible || h == 5.3);
                    Ok(findings)
                });
            }
        }
    }
    Ok(())
}

#[test]
#[ignore = "a long statistical run"]
fn an_exponential_that_cools_or_warms() {
    for (initial, count) in [(350.0, 13), (350.0, 1000), (280.0, 1000)] {
        let times = evenly(count, 1800.0);
        let curve: Vec<f64> = times.iter().map(|t| ROOM + (initial - ROOM) * (-t / 600.0).exp()).collect();
        for noise in NOISES {
            assert_quiet((initial, count, noise), 100, |seed| {
                let model = Exponential::new(readings(&times, &noise.added_to(&curve, seed)))?;
                let estimate = LeastSquares::default()
                    .fit(&model, (TIME_CONSTANT, INITIAL_TEMPERATURE, FLUID_TEMPERATURE))?;
                Diagnosis::default().exponential(&model, &estimate)
            });
        }
    }
}

#[test]
#[ignore = "a long statistical run"]
fn steady_rows() -> Result<()> {
    let surface = plate()
        .surface()
        .clone()
        .with_convection(CorrelationLaw::named("plate-vertical-churchill-chu", Air)?);
    let (balance, diagnosis) = (
        SteadyBalance::new(surface.clone(), kelvin(ROOM))?,
        Diagnosis::default().with_reference(surface.convection().clone()),
    );
    for count in [4, 10] {
        let curve: Vec<f64> = evenly(count, 60.0).iter().map(|rise| ROOM + 5.0 + rise).collect();
        let powers = curve.iter().map(|&y| balance.power(kelvin(y))).collect::<Result<Vec<_>>>()?;
        for noise in NOISES {
            assert_quiet((count, noise), 100, |seed| {
                let rows = powers
                    .iter()
                    .zip(noise.added_to(&curve, seed))
                    .map(|(&power, y)| SteadyReading::new(power, kelvin(y)));
                let model = SteadyModel::new(balance.clone(), rows.collect::<Result<Vec<_>>>()?)?;
                diagnosis.steady(&model, &LeastSquares::default().fit(&model, SCALE)?)
            });
        }
    }
    Ok(())
}

#[test]
#[ignore = "a long statistical run"]
fn a_fin_read_once_or_many_times() -> Result<()> {
    let (pin, shape) = (
        Fin::pin(meters(0.0127), meters(0.28), watts_per_m_k(167.0))?,
        Cylinder::horizontal(meters(0.0127), meters(0.28))?,
    );
    let (truth, positions) = (pin.solve(watts_per_m2_k(10.0), kelvin(330.0), kelvin(ROOM))?, evenly(7, 0.28));
    for (repeats, noise) in [1, 60].into_iter().flat_map(|repeats| NOISES.map(|noise| (repeats, noise))) {
        assert_quiet((repeats, noise), 100, |seed| {
            let sensor = |(i, &x): (u64, &f64)| {
                let column =
                    noise.added_to(&vec![truth.temperature(meters(x)).unwrap().value; repeats], 7 * seed + i);
                column.into_iter().map(move |y| (meters(x), kelvin(y)))
            };
            let model = FinModel::new(pin, kelvin(ROOM), (0..).zip(&positions).flat_map(sensor))?;
            Diagnosis::default().fin(
                &model,
                &LeastSquares::default().fit(&model, (H, BASE_TEMPERATURE))?,
                &shape,
                meters_per_second(0.0),
            )
        });
    }
    Ok(())
}

#[test]
#[ignore = "a long statistical run"]
fn a_power_law_a_heater_or_a_free_emissivity() -> Result<()> {
    let times = evenly(300, 4000.0);
    let flux = |y: f64| 5.3 * (y - ROOM) + 0.6 * SIGMA * (y.powi(4) - ROOM.powi(4));
    let grey = Transient::new(plate().with_emissivity(0.6)?, kelvin(ROOM))?;
    let laminar =
        Transient::new(plate().with_convection(PowerLaw::new(watts_per_m2_k(1.0), 0.25)?), kelvin(ROOM))?;
    let curve = |power: f64, initial: f64| {
        integrate(|_, y| (power - PLATE_AREA * flux(y)) / PLATE_CAPACITY, initial, &times)
    };
    let experiments = [
        (
            laminar,
            plate_curve(|excess| 6.0 * (excess / 50.0).powf(0.25), ROOM, &times),
            &["h", "initial_temperature"][..],
        ),
        (
            grey.clone().with_heater(Heater::constant(watts(150.0))?),
            curve(150.0, ROOM),
            &["h", "initial_temperature"],
        ),
        (grey, curve(0.0, 520.0), &["h", "emissivity", "initial_temperature"]),
    ];
    for (transient, curve, free) in experiments {
        for noise in NOISES {
            assert_quiet((free, noise), 100, |seed| {
                let model = Cooling::from_transient(
                    transient.clone(),
                    readings(&times, &noise.added_to(&curve, seed)),
                )?;
                Diagnosis::default().cooling(&model, &LeastSquares::default().fit(&model, free)?)
            });
        }
    }
    Ok(())
}

/// With one surface temperature and a wavering power, a fluid as hot as the surface would fit best of all.
#[test]
#[ignore = "a long statistical run"]
fn repeats_of_one_steady_setting() -> Result<()> {
    let balance = SteadyBalance::new(Sphere::new(meters(0.07))?, kelvin(ROOM))?;
    assert_quiet("one setting", 60, |seed| {
        let rows =
            STOPWATCH.added_to(&[10.0; 6], seed).into_iter().zip(STOPWATCH.added_to(&[354.0; 6], 99 + seed));
        let model = SteadyModel::new(
            balance.clone(),
            rows.map(|(p, y)| SteadyReading::new(watts(p), kelvin(y))).collect::<Result<Vec<_>>>()?,
        )?;
        Diagnosis::default().steady_rows(&model, &Inputs::new(model.parameters()))
    });
    Ok(())
}
