//! The sampler against posteriors that are known in closed form.

use approx::assert_relative_eq;
use heatlab_estimate::{Bayesian, Fit, Posterior, Problem};

use crate::support::*;

fn noisy_line(count: usize) -> Curve {
    Curve::exact(line, &[5.0, 2.0], count).plus(white(1, 0.1))
}

fn sampler() -> Bayesian {
    Bayesian::default().with_draws(60_000)
}

/// With flat priors each coefficient is Student's t about its estimate (Gelman and others, Bayesian Data Analysis,
/// section 14.2). With 10 degrees of freedom its variance is 10/8, and its 95 % point 2.228.
#[test]
#[ignore = "slow unless optimised"]
fn a_line_has_the_student_posterior() {
    let curve = noisy_line(12);
    let ((values, deviations), estimate) = (regression(&curve.x, &curve.y, None), curve.by(&sampler()));
    assert!(estimate.posterior().unwrap().converged() && estimate.is_determined());
    for (k, fitted) in estimate.parameters().iter().enumerate() {
        assert_relative_eq!(fitted.value.value(), values[k], max_relative = 1e-8);
        assert_relative_eq!(fitted.value.uncertainty(), deviations[k] * 1.25f64.sqrt(), max_relative = 0.03);
        let expected = [-2.228, 2.228].map(|t| values[k] + t * deviations[k]);
        assert_relative_eq!(fitted.interval[..], expected[..], epsilon = 0.15 * deviations[k]);
    }
}

/// The same posterior where the fit is nearly linear, so that a surrogate screens the proposals.
#[test]
#[ignore = "slow unless optimised"]
fn screened_proposals_give_the_student_posterior_too() {
    let curve = Curve::exact(line, &[50.0, 20.0], 12).plus(white(1, 0.1));
    let (_, deviations) = regression(&curve.x, &curve.y, None);
    let expected = deviations.map(|deviation| deviation * 1.25f64.sqrt());
    assert_relative_eq!(errors(&curve.by(&sampler()))[..], expected[..], max_relative = 0.02);
}

/// With many readings the likelihood is normal, and a prior as wide as it meets it half way.
#[test]
#[ignore = "slow unless optimised"]
fn a_prior_and_the_readings_add_their_precisions() {
    let curve = noisy_line(200);
    let ([_, slope], [_, deviation]) = regression(&curve.x, &curve.y, None);
    let curve = curve.starting(&[5.0, slope + 2.0 * deviation]);
    let problem = Problem::new(&curve, (A, B)).unwrap().with_uncertainty(B, deviation).unwrap();
    let found = sampler().solve(&problem).unwrap().get(B).unwrap();
    assert_relative_eq!(found.value(), slope + deviation, epsilon = 0.04 * deviation);
    assert_relative_eq!(found.uncertainty(), deviation / 2f64.sqrt(), max_relative = 0.03);
}

#[test]
#[ignore = "slow unless optimised"]
fn a_prior_separates_what_the_readings_cannot() {
    let curve = Curve::exact(|p, x| (p[0] + p[1]) * x, &[3.0, 2.0], 50).plus(white(2, 0.01));
    let improper = curve.by(&Bayesian::default());
    assert!(improper.posterior().is_none() && !improper.is_determined());
    let estimate =
        sampler().solve(&Problem::new(&curve, (A, B)).unwrap().with_uncertainty(B, 0.1).unwrap()).unwrap();
    assert!(estimate.is_determined(), "{:?}", estimate.parameters());
    assert_relative_eq!(estimate.values()[..], [3.0, 2.0][..], epsilon = 0.01);
    assert_relative_eq!(errors(&estimate)[..], [0.1, 0.1][..], max_relative = 0.03);
}

/// A bound through the optimum leaves half of the distribution, whose mean is √(2/π) of its scale away.
#[test]
#[ignore = "slow unless optimised"]
fn a_bound_cuts_the_posterior() {
    let curve = noisy_line(200);
    let ([_, slope], [_, deviation]) = regression(&curve.x, &curve.y, None);
    let estimate = curve.within(1, slope, INFINITY).by(&sampler());
    let draws = &estimate.posterior().unwrap().samples[1];
    assert!(draws.iter().all(|&x| x >= slope));
    let mean = draws.iter().sum::<f64>() / draws.len() as f64;
    assert_relative_eq!(mean - slope, 0.798 * deviation, max_relative = 0.03);
    let expected = [slope, slope + 1.972 * deviation];
    assert_relative_eq!(estimate.interval(B).unwrap()[..], expected[..], epsilon = 0.08 * deviation);
}

#[test]
fn the_seed_alone_decides_the_draws() {
    let draws = |seed, threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            noisy_line(12)
                .by(&Bayesian::default().with_seed(seed).with_draws(2000))
                .posterior()
                .unwrap()
                .clone()
        })
    };
    assert!(draws(7, 1) == draws(7, 4));
    assert!(draws(7, 1) != draws(8, 1));
}

/// Four first-order autoregressive chains from Park and Miller's generator. The first is widened and shifted.
fn chains(memory: f64, shift: f64, widening: f64) -> Vec<Vec<Vec<f64>>> {
    let mut state = 1u64;
    let chain = |number: usize| {
        let mut x = 0.0;
        let draw = |_| {
            state = state * 48271 % 2_147_483_647;
            x = memory * x + state as f64 / 2_147_483_647.0 - 0.5;
            vec![if number == 0 { x * widening + shift } else { x }]
        };
        (0..1000).map(draw).collect()
    };
    (0..4).map(chain).collect()
}

/// From ArviZ 0.20 on the same chains: `rhat`, and the lesser of `ess` by the methods `bulk` and `tail`.
#[test]
fn the_convergence_check_agrees_with_arviz() {
    for (draws, r_hat, effective_draws) in [
        (chains(0.0, 0.0, 1.0), 1.000651, 4097.56),
        (chains(0.9, 0.0, 1.0), 1.032723, 213.63),
        (chains(0.5, 0.3, 1.0), 1.083908, 32.95),
        (chains(0.5, 0.0, 3.0), 1.152654, 31.39),
    ] {
        let posterior = Posterior::from_chains(&draws).unwrap();
        assert_relative_eq!(posterior.r_hat, r_hat, max_relative = 1e-5);
        assert_relative_eq!(posterior.effective_draws, effective_draws, max_relative = 0.02);
    }
    assert!(!Posterior::from_chains(&vec![vec![vec![1.0]; 500]; 2]).unwrap().converged());
    for bad in [
        vec![],
        vec![vec![vec![1.0]; 5]],
        vec![vec![vec![f64::NAN]; 50]],
        vec![vec![vec![1.0]; 50], vec![vec![]; 50]],
    ] {
        assert!(Posterior::from_chains(&bad).is_err());
    }
}

/// The variance of a posterior mean over seeds is the posterior's variance over the true number of effective draws.
#[test]
#[ignore = "a long statistical run"]
fn the_effective_draws_are_no_more_than_the_spread_over_seeds_implies() {
    let curve = noisy_line(30);
    let ([_, slope], [_, deviation]) = regression(&curve.x, &curve.y, None);
    let mut squared_error = 0.0;
    let mut claimed = 0.0;
    for seed in 0..40 {
        let estimate = curve.by(&Bayesian::default().with_seed(seed).with_draws(2000));
        let posterior = estimate.posterior().unwrap();
        let draws = &posterior.samples[1];
        squared_error += (draws.iter().sum::<f64>() / draws.len() as f64 - slope).powi(2) / 40.0;
        claimed += posterior.effective_draws / 40.0;
    }
    let implied = deviation * deviation * 28.0 / 26.0 / squared_error;
    assert!((0.4..1.5).contains(&(claimed / implied)), "{claimed} claimed, {implied} implied");
}

#[test]
fn a_number_of_draws_out_of_range_is_refused() {
    for draws in [0, 999, 10_000_001] {
        let error = Bayesian::default().with_draws(draws).fit(&noisy_line(12), A).unwrap_err();
        assert!(error.to_string().contains("from 1000 to 10000000"), "{error}");
    }
}

/// Drift moves the amplitude of a quick wave far less than it moves the level, and each must get its own noise.
#[test]
fn under_drift_the_posterior_has_the_covariance_of_least_squares() {
    let curve = Curve::exact(|p, x| p[0] + p[1] * (60.0 * x).sin(), &[50.0, 20.0], 100).timed();
    let curve = curve.plus(drift(1, 0.1, 0.9)).plus(white(1, 0.02));
    let least_squares = curve.fitted();
    let sampled = curve.by(&Bayesian::default().with_draws(8000));
    let [level, wave] = [0, 1].map(|k| errors(&sampled)[k] / errors(&least_squares)[k]);
    assert!(errors(&least_squares)[0] > 2.0 * errors(&least_squares)[1]);
    assert!((0.95..1.5).contains(&level) && (level / wave - 1.0).abs() < 0.1, "{level} and {wave}");
}
