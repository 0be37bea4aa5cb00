//! How often the 95 % interval holds the truth, over seeded copies of one experiment.
//!
//! With 600 copies, a true 95 % shows as 92.3 to 97.7 % (three standard errors). The long runs are ignored by default.

use heatlab_core::Model;
use heatlab_estimate::{Bayesian, Estimate, Fit, Joint, LeastSquares, Robust};

use crate::support::*;

const RATE: f64 = 1.0;

/// Checks the coverage of `b`.
#[track_caller]
fn check(name: &str, copies: u64, least: f64, widest: f64, fit: impl Fn(u64) -> Estimate) {
    let fits = (0..copies).map(|seed| fit(seed).parameter(B).unwrap().clone());
    let copies: Vec<_> = fits.map(|fitted| (fitted.value.value(), fitted.interval)).collect();
    check_coverage(name, RATE, &copies, least, widest);
}

fn record(count: usize) -> Curve {
    Curve::exact(decay, &[60.0, RATE], count).timed()
}

/// A name, the least coverage, and a noisy record for each seed.
type Noise = (&'static str, f64, fn(u64) -> Curve);

const NOISES: [Noise; 9] = [
    ("stopwatch", 0.93, |seed| record(13).plus(white(seed, 0.1)).rounded(0.1)),
    ("slow drift, short", 0.87, |seed| record(100).plus(white(seed, 0.05)).plus(drift(seed, 0.05, 0.9))),
    ("burst", 0.85, |seed| burst(seed, 0.02, 0.1)),
    ("brief burst", 0.86, |seed| burst(seed, 0.001, 0.03)),
    ("logger", 0.93, |seed| record(1000).plus(white(seed, 0.1)).rounded(0.25)),
    ("drift", 0.92, |seed| record(1000).plus(drift(seed, 0.1, 0.9))),
    ("drift under noise", 0.92, |seed| record(1000).plus(white(seed, 0.1)).plus(drift(seed, 0.07, 0.95))),
    ("slow drift, long", 0.89, |seed| record(1000).plus(white(seed, 0.05)).plus(drift(seed, 0.05, 0.99))),
    ("slower drift", 0.89, |seed| record(5000).plus(white(seed, 0.1)).plus(drift(seed, 0.03, 0.998))),
];

/// 500 readings in the first `share` of the record and 50 in the rest, with a drift of this correlation time.
fn burst(seed: u64, share: f64, correlation_time: f64) -> Curve {
    let dense = (0..500).map(|i| share * f64::from(i) / 500.0);
    let sparse = (0..50).map(|i| share + (1.0 - share) * f64::from(i) / 49.0);
    let curve = Curve::exact_at(decay, &[60.0, RATE], dense.chain(sparse).collect()).timed();
    let drift = drift_in_time(seed, 0.05, correlation_time, &curve.x);
    curve.plus(white(seed, 0.05)).plus(drift)
}

#[test]
#[ignore = "a long statistical run"]
fn least_squares_covers_under_slow_drift_along_the_clock() {
    for (name, least, curve) in &NOISES[..3] {
        check(name, 400, *least, 1.5, |seed| curve(seed).fitted());
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn least_squares_covers_under_each_noise() {
    for (name, least, curve) in NOISES {
        check(name, 1000, least, 1.5, |seed| curve(seed).fitted());
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn robust_covers_under_slow_drift_with_an_outlier() {
    for (name, least, curve) in &NOISES[..3] {
        check(&format!("robust, {name}"), 400, *least, 1.5, |seed| {
            let mut curve = curve(seed);
            let outlier = seed as usize * 7 % curve.y.len();
            curve.y[outlier] += 8.0;
            curve.by(&Robust::default())
        });
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn the_posterior_covers_under_white_noise_and_slow_drift() {
    for (name, least, curve) in &NOISES[..2] {
        check(&format!("bayesian, {name}"), 300, *least, 1.6, |seed| {
            curve(seed).by(&Bayesian::default().with_seed(seed).with_draws(2000))
        });
    }
}

/// No two times in order, or none that differ: the drift is then judged along the rows.
#[test]
fn a_clock_that_does_not_run_forward_still_gives_an_interval() {
    let mut backward = record(200).plus(white(1, 0.1));
    let forward = backward.fitted();
    backward.x.reverse();
    backward.y.reverse();
    let ratio = errors(&backward.fitted())[1] / errors(&forward)[1];
    assert!((0.8..1.25).contains(&ratio), "{ratio}");

    let at_once = Curve::exact_at(|p, _| p[0], &[5.0], vec![3.0; 200]).timed().plus(white(1, 0.1));
    let ratio = errors(&at_once.fitted())[0] / (0.1 / 200f64.sqrt());
    assert!((0.7..3.0).contains(&ratio), "{ratio}");
}

/// Student's t is 4.3 and 2.8 with so few degrees of freedom, so the intervals are rightly wide.
#[test]
#[ignore = "slow unless optimised"]
fn few_points_cover() {
    check("4 points", 600, 0.92, 2.1, |seed| record(4).plus(white(seed, 0.5)).fitted());
    check("6 noisy points", 600, 0.92, 1.5, |seed| record(6).plus(white(seed, 6.0)).fitted());
    check("20 points", 600, 0.92, 1.4, |seed| record(20).plus(white(seed, 0.5)).fitted());
}

#[test]
#[ignore = "slow unless optimised"]
fn repeats_of_biased_sensors_cover() {
    check("repeats", 600, 0.92, 1.5, |seed| {
        let means = Curve::exact(decay, &[60.0, RATE], 7).plus(white(seed, 0.5));
        let sensors: Vec<usize> = (0..63).map(|i| i % 7).collect();
        let spread = |values: &[f64]| sensors.iter().map(|&s| values[s]).collect();
        let curve = Curve { x: spread(&means.x), y: spread(&means.y), sensors: sensors.clone(), ..means };
        curve.plus(white(seed + 1000, 0.05)).fitted()
    });
}

#[test]
#[ignore = "slow unless optimised"]
fn a_truth_on_or_near_a_bound_is_covered() {
    for room in [0.0, 0.005, 0.02] {
        check(&format!("{room} from a bound"), 300, 0.92, 1.4, |seed| {
            record(13).plus(white(seed, 0.5)).within(1, 0.0, RATE + room).fitted()
        });
    }
}

#[test]
#[ignore = "a long statistical run"]
fn joint_fits_of_unequal_noise_cover() {
    for (name, quiet, noisy) in [("a few noisy readings", 300, 13), ("a few quiet readings", 13, 300)] {
        check(&format!("joint, {name}"), 300, 0.92, 1.5, |seed| {
            let cases = [record(quiet).plus(white(seed, 0.05)), record(noisy).plus(white(seed + 1000, 1.0))];
            let joint = Joint::new(&[&cases[0] as &dyn Model, &cases[1]], B).unwrap();
            LeastSquares::default().fit(&joint, (B, joint.key(0, A), joint.key(1, A))).unwrap()
        });
    }
}
