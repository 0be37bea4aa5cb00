//! Intervals hold the truth where the noise is not simply on the body's readings.

use heatlab::prelude::*;
use heatlab::random::Random;

use crate::support::*;

fn assert_covers(truth: f64, fit: impl Fn(&mut Random) -> Result<Estimate>) {
    let holds = |seed: &u64| {
        let [low, high] = fit(&mut Random::new(*seed, 0)).unwrap().interval(H).unwrap();
        (low.value..=high.value).contains(&truth)
    };
    let covered = (0..200).filter(holds).count();
    assert!((180..200).contains(&covered), "{covered} of 200");
}

#[test]
#[ignore = "slow unless optimised"]
fn beside_a_noisy_log_of_the_air() {
    let times = evenly(300, 3000.0);
    let curve = plate_curve(|_| 10.0, ROOM, &times);
    assert_covers(10.0, |random| {
        let body: Vec<f64> = curve.iter().map(|y| y + 0.03 * random.normal()).collect();
        let air: Vec<f64> = curve.iter().map(|_| ROOM + 0.5 * random.normal()).collect();
        let transient =
            Transient::new(plate(), kelvin(ROOM))?.with_fluid_temperature(readings(&times, &air))?;
        LeastSquares::default()
            .fit(&Cooling::from_transient(transient, readings(&times, &body))?, (H, INITIAL_TEMPERATURE))
    });
}

/// Twenty readings of one sensor all stand apart together, which is no reason to drop it.
#[test]
#[ignore = "a long statistical run"]
fn with_a_robust_fit_of_five_biased_sensors() -> Result<()> {
    let pin = Fin::pin(meters(0.0127), meters(0.2), watts_per_m_k(167.0))?;
    let truth = pin.solve(watts_per_m2_k(30.0), kelvin(360.0), kelvin(ROOM))?;
    assert_covers(30.0, |random| {
        let mut rows = Vec::new();
        for x in evenly(5, 0.2).into_iter().map(meters) {
            let biased = truth.temperature(x)?.value + 0.4 * random.normal();
            rows.extend((0..20).map(|_| (x, kelvin(biased + 0.05 * random.normal()))));
        }
        Robust::default().fit(&FinModel::new(pin, kelvin(ROOM), rows)?, (H, BASE_TEMPERATURE))
    });
    Ok(())
}
