//! The robust, grid and log-slope methods, and a method of one's own.

use approx::assert_relative_eq;
use heatlab_core::Result;
use heatlab_estimate::{Doubt, Fit, FitMethod, Grid, LeastSquares, LogSlope, Optimum, Problem, Robust};

use crate::support::*;

#[test]
fn every_method_recovers_exact_data_from_a_poor_start() {
    for method in every_method() {
        let estimate = Curve::exact(decay, &[60.0, 1.5], 25).starting(&[20.0, 4.0]).by(&*method);
        assert_relative_eq!(estimate.values()[..], [60.0, 1.5][..], max_relative = 1e-8);
        assert!(estimate.is_determined(), "{method:?}: {:?}", estimate.parameters());
    }
}

#[test]
#[ignore = "a long statistical run"]
fn robust_gives_the_fit_without_the_wild_readings() {
    let cases: [(usize, &[usize]); 5] =
        [(13, &[6]), (13, &[0]), (13, &[3, 12]), (13, &[4, 5, 9]), (1000, &[0, 1, 2, 300, 301, 640, 999])];
    for ((count, wild), size) in
        cases.into_iter().flat_map(|case| [5.0, 30.0, -40.0, 100.0, -300.0, 1e4].map(|size| (case, size)))
    {
        let mut weights = vec![1.0; count];
        wild.iter().for_each(|&i| weights[i] = 0.0);
        let same = (0..20).filter(|&seed| {
            let curve = Curve::exact(decay, &[60.0, 1.0], count).plus(white(seed, 0.1)).timed();
            let problem = Problem::new(&curve, (A, B)).unwrap().with_weights(&weights).unwrap();
            let clean = LeastSquares::default().solve(&problem).unwrap();
            let robust = curve.clone().plus(weights.iter().map(|w| size * (1.0 - w))).by(&Robust::default());
            let shift = (robust.values()[1] - clean.values()[1]).abs() / errors(&clean)[1];
            assert!(shift < 3.0, "{count} readings, {wild:?} off by {size}, seed {seed}: moved {shift} σ");
            robust.weights() == Some(&weights) && shift < 1e-4
        });
        // Now and then a good reading goes too.
        assert!(same.count() >= 17, "{count} readings, {wild:?} off by {size}");
    }
}

#[test]
fn robust_is_not_bent_by_a_wild_first_reading_when_the_asymptote_is_free() {
    for error in [-60.0, 10.0, 30.0, 900.0] {
        let curve = Curve::exact(|p, x| p[2] + decay(p, x), &[60.0, 1.0, 294.0], 13).plus(white(1, 0.1));
        let estimate = curve.plus([error]).by(&Robust::default());
        assert_eq!((estimate.observations(), estimate.weights().unwrap()[0]), (12, 0.0), "{error}");
        assert_relative_eq!(estimate.values()[1], 1.0, epsilon = 0.1);
    }
}

#[test]
#[ignore = "a long statistical run"]
fn robust_is_least_squares_on_clean_data_whether_rounded_or_not() {
    for (count, noise, step) in
        [(6, 0.1, 1e-9), (13, 0.1, 0.1), (13, 0.02, 1.0), (300, 0.1, 1e-9), (300, 0.02, 0.5)]
    {
        let changed = (0..200).filter(|&seed| {
            let truth = [60.0 + seed as f64 / 7.0, if count > 100 { 12.0 } else { 1.0 }];
            let curve = Curve::exact(decay, &truth, count).plus(white(seed, noise)).rounded(step);
            let robust = curve.by(&Robust::default());
            if robust.weights().is_none() {
                assert_relative_eq!(robust.values()[..], curve.fitted().values()[..], max_relative = 1e-7);
            }
            robust.weights().is_some()
        });
        let changed = changed.count();
        println!("{count} readings in steps of {step}: {changed} of 200 records lost a reading");
        assert!(changed < 10, "{count} readings in steps of {step}: {changed} of 200");
    }
}

#[test]
fn the_grid_finds_the_valley_that_least_squares_misses() {
    let curve = Curve::exact(|p, x| (p[0] * x).sin(), &[31.0], 100).starting(&[5.0]).within(0, 1.0, 50.0);
    assert!((curve.fitted().values()[0] - 31.0).abs() > 5.0);
    assert_relative_eq!(curve.by(&Grid::default()).values()[0], 31.0, max_relative = 1e-9);
}

#[test]
fn the_surface_holds_the_misfit_with_the_last_axis_fastest() {
    let grid =
        Grid::default().with_range(A, 0.0, 2.0).unwrap().with_range(B, 1.0, 5.0).unwrap().with_steps(3);
    let walled = |p: &[f64], x: f64| if p[1] > 4.0 { f64::NAN } else { line(p, x) };
    let estimate = Curve::exact(walled, &[1.0, 2.0], 3).by(&grid);
    let surface = estimate.surface().unwrap();
    assert_eq!(surface.axes, [[0.0, 1.0, 2.0], [1.0, 3.0, 5.0]]);
    // At a = 0 and b = 1 the residuals are 1, 1.5 and 2; at b = 3 they are 1, 0.5 and 0.
    assert_eq!(surface.rms[..3], [Some((7.25f64 / 3.0).sqrt()), Some((1.25f64 / 3.0).sqrt()), None]);
    assert_relative_eq!(estimate.values()[..], [1.0, 2.0][..], max_relative = 1e-9);
}

#[test]
fn a_grid_refuses_bad_ranges_and_sizes() {
    let curve = Curve::exact(line, &[1.0, 2.0], 5);
    assert!(Grid::default().with_range(A, 1.0, 1.0).is_err());
    assert!(Grid::default().with_range(B, 0.0, 1.0).unwrap().fit(&curve, A).is_err());
    assert!(Grid::default().with_steps(usize::MAX).fit(&curve, (A, B)).is_err());
}

#[test]
fn log_slope_is_the_regression_of_the_logarithms() {
    for sign in [1.0, -1.0] {
        let shifted = |p: &[f64], x: f64| 294.0 + decay(p, x);
        let curve = Curve::exact(shifted, &[sign * 60.0, 4.0], 21).plus(white(1, 0.02));
        // The gap falls to 5 % at x = 0.749.
        let logarithms: Vec<f64> = curve.y[..15].iter().map(|y| (y - 294.0).abs().ln()).collect();
        let ([intercept, slope], deviations) = regression(&curve.x[..15], &logarithms, None);
        let estimate = curve.starting(&[sign * 30.0, 1.0]).by(&LogSlope::new(294.0).unwrap());
        assert_relative_eq!(estimate.values()[..], [sign * intercept.exp(), -slope][..], max_relative = 1e-7);
        assert_relative_eq!(errors(&estimate)[1], deviations[1], max_relative = 0.01);
        assert_eq!(estimate.observations(), 15);
        assert_eq!(estimate.left_out(), [15, 16, 17, 18, 19, 20]);
    }
}

#[derive(Debug)]
struct Told(Optimum);

impl FitMethod for Told {
    fn optimize(&self, _: &Problem) -> Result<Optimum> {
        Ok(self.0.clone())
    }
}

#[test]
fn a_method_of_ones_own_inherits_the_analysis_and_its_checks() {
    let curve = Curve::exact(line, &[5.0, 2.0], 12).plus(white(2, 0.1)).within(1, 0.0, 9.0);
    let (values, deviations) = regression(&curve.x, &curve.y, None);
    assert_relative_eq!(errors(&curve.by(&Told(Optimum::new(values))))[..], deviations[..], epsilon = 1e-9);
    let gave_up = curve.by(&Told(Optimum::new(values).unconverged()));
    assert_eq!(gave_up.parameters()[0].doubt, Some(Doubt::NotConverged));
    let points = [vec![5.0], vec![5.0, 10.0], vec![f64::NAN, 2.0]];
    for bad in points.map(Optimum::new).into_iter().chain([Optimum::new(values).with_weights(vec![1.0])]) {
        assert!(Told(bad).fit(&curve, (A, B)).is_err());
    }
}
