//! Functions of the parameters, bands, regions and withdrawal, against closed forms.

use approx::assert_relative_eq;
use heatlab_core::{Error, Result, SourceKind};
use heatlab_estimate::{Doubt, Estimate, Fit, LeastSquares, Problem, RegionShape};

use crate::support::*;

/// `scipy.stats.t.ppf(0.975, 10)`.
const T10: f64 = 2.228_138_852;

fn noisy_line() -> Curve {
    Curve::exact(line, &[50.0, 20.0], 12).plus(white(1, 0.1))
}

/// The textbook's band of a regression line is t s √(1/n + (x − x̄)²/Σ(x − x̄)²). That sum is 13/11 here.
#[test]
fn a_line_has_the_textbook_band() {
    let curve = noisy_line();
    let estimate = curve.fitted();
    let s = estimate.rms_residual() * 1.2f64.sqrt();
    assert_eq!(estimate.degrees_of_freedom(), 10.0);
    assert_relative_eq!(estimate.effective_variance(), (s * T10 / 1.959_964).powi(2), max_relative = 1e-6);
    for (point, x) in estimate.band(&curve).unwrap().iter().zip(&curve.x) {
        let half_width = T10 * s * (1.0 / 12.0 + (x - 0.5).powi(2) * 11.0 / 13.0).sqrt();
        let y = line(&estimate.values(), *x);
        assert_relative_eq!(point.interval[..], [y - half_width, y + half_width][..], epsilon = 1e-6);
        assert!(point.is_determined());
        assert!(point.value.contributions().all(|(source, _)| source.kind() == SourceKind::Scatter));
    }
}

/// The time at which a decay reaches a third of its true start, beyond the last reading.
fn time_to_reach(values: &[f64]) -> Result<f64> {
    Ok((values[0] / 20.0).ln() / values[1])
}

#[test]
#[ignore = "a long statistical run"]
fn a_derived_interval_covers_from_4_to_200_readings() {
    for (count, noise, widest) in
        [(4, 0.5, 2.2), (4, 3.0, 2.9), (8, 2.0, 1.4), (13, 0.5, 1.5), (200, 0.5, 1.3)]
    {
        let copy = |seed| {
            let estimate = Curve::exact(decay, &[60.0, 1.0], count).timed().plus(white(seed, noise)).fitted();
            let time = estimate.derive(time_to_reach).unwrap();
            (time.value.value(), time.interval)
        };
        let copies: Vec<_> = (0..1000).map(copy).collect();
        check_coverage(&format!("time to reach, {count} readings"), 3f64.ln(), &copies, 0.93, widest);
    }
}

/// A monotonic function of one parameter has that parameter's interval, transformed.
#[test]
fn an_interval_follows_a_lopsided_profile_through_a_curved_function() {
    let estimate = Curve::exact(decay, &[1.0, 4.0], 12).plus(white(3, 0.15)).fitted();
    let [low, high] = estimate.interval(B).unwrap();
    let time_constant = estimate.derive(|values| Ok(1.0 / values[1])).unwrap();
    assert_relative_eq!(time_constant.interval[..], [1.0 / high, 1.0 / low][..], max_relative = 5e-3);
}

#[test]
fn stated_inputs_widen_a_derived_interval_by_the_normal_factor() {
    let curve = noisy_line();
    let problem = Problem::new(&curve, B).unwrap().with_uncertainty(A, 0.3).unwrap();
    let estimate = LeastSquares::default().solve(&problem).unwrap();
    let twice = estimate.derive(|values| Ok(2.0 * values[0])).unwrap();
    assert_relative_eq!(twice.interval[1] - 100.0, 0.6 * 1.959_964, max_relative = 1e-6);
    assert_eq!(twice.value.budget()[0].0, "a");
}

/// An earlier fit's scatter is an input to the next, like any other.
#[test]
fn the_scatter_of_an_earlier_fit_widens_the_next() {
    let first = Curve::exact(line, &[50.0, 20.0], 12).plus(white(1, 1.0)).fitted();
    let curve = Curve::exact(line, &[first.values()[0], 20.0], 12).plus(white(2, 1e-6));
    let problem = Problem::new(&curve, B).unwrap().with_inputs(first.inputs().clone()).unwrap();
    let [low, high] = LeastSquares::default().solve(&problem).unwrap().interval(B).unwrap();
    // ∂b/∂a = −Σx/Σx² = −33/23.
    assert_relative_eq!(high - low, 2.0 * 1.959_964 * errors(&first)[0] * 33.0 / 23.0, max_relative = 1e-4);
}

#[test]
fn a_function_of_undetermined_parameters_can_be_determined() {
    let curve = Curve::exact(|p, x| p[0] * p[1] * x + p[2], &[2.0, 3.0, 1.0], 12).plus(white(3, 0.01));
    let ([_, slope], [_, deviation]) = regression(&curve.x, &curve.y, None);
    let estimate = curve.fitted();
    let [product, sum] = &estimate.derive_all(|p| Ok(vec![p[0] * p[1], p[0] - p[1]])).unwrap()[..] else {
        panic!("the function has two results");
    };
    assert!(product.is_determined() && !estimate.is_determined());
    assert_relative_eq!(product.interval[1], slope + T10 * deviation, epsilon = 1e-3 * deviation);
    assert!(
        !sum.is_determined() && sum.value.uncertainty() == INFINITY && sum.interval == [-INFINITY, INFINITY]
    );
}

#[test]
fn a_function_of_a_weak_parameter_is_not_determined() {
    let noise = [0.0, 0.0].into_iter().chain(white(4, 0.05));
    let curve = Curve::exact(decay, &[1.0, 40.0], 12).plus(noise).within(1, 0.0, INFINITY);
    let rate = curve.starting(&[1.0, 5.0]).fitted().derive(|p| Ok(2.0 * p[1])).unwrap();
    assert!(!rate.is_determined() && rate.interval[1] == INFINITY, "{rate}");
}

#[test]
fn a_function_that_fails_is_an_error_at_the_estimate_and_an_open_end_near_it() {
    let estimate = Curve::exact(line, &[50.0, 2.0], 5).plus(white(1, 0.3)).fitted();
    let best = estimate.values()[1];
    assert!(estimate.derive(|_| Ok(f64::NAN)).is_err());
    assert!(estimate.derive_all(|p| Ok(vec![0.0; 1 + usize::from(p[1] == best)])).is_err());
    let partial =
        |p: &[f64]| if p[1] < 1.01 * best { Ok(p[1]) } else { Err(Error::NoSolution("never".into())) };
    let derived = estimate.derive(partial).unwrap();
    assert!(derived.interval[1] == INFINITY && !derived.is_determined(), "{derived}");
    assert_eq!(derived.within(0.0, 9.0).interval[1], 9.0);
}

fn area(polygon: &[[f64; 2]]) -> f64 {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    0.5 * edges.map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs()
}

/// An ellipse's area is π k² σx σy √(1 − ρ²). From tables, k² is 2 F(2, 10) = 8.206; and ρ² is 33/46 here.
#[test]
fn a_region_has_the_textbook_area_and_a_bound_through_its_centre_halves_it() {
    let curve = noisy_line();
    let ([_, slope], deviations) = regression(&curve.x, &curve.y, None);
    let expected = std::f64::consts::PI * 8.206 * deviations[0] * deviations[1] * (13.0f64 / 46.0).sqrt();
    let whole = curve.fitted().region("a", "b").unwrap().unwrap();
    assert_relative_eq!(area(&whole.outline), expected, max_relative = 1e-3);
    assert!(whole.shape == RegionShape::Ellipse && !whole.is_clipped && whole.correlation < 0.0);
    let half = curve.clone().within(1, slope, INFINITY).fitted().region("a", "b").unwrap().unwrap();
    assert!(half.is_clipped);
    assert_relative_eq!(area(&half.outline), 0.5 * expected, max_relative = 1e-3);
    assert!(curve.fitted().region("a", "z").is_err());
}

/// In y = a + b x + c x² on 0 to 1, regression moves b by −1 and a by about 1/6 for each unit of c.
fn parabola() -> Estimate {
    let curve =
        Curve::exact(|p, x| p[0] + x * (p[1] + x * p[2]), &[50.0, 2.0, 0.5], 200).plus(white(1, 0.001));
    curve.within(2, 0.0, 1.0).fitted()
}

#[test]
fn withdrawing_a_parameter_takes_those_tied_to_it_and_widens_the_rest() {
    let mut estimate = parabola();
    assert!(estimate.is_determined());
    estimate.withdraw(C, "the law").unwrap();
    let [a, b, c] = estimate.parameters() else { panic!("three parameters were free") };
    for (fitted, key, interval) in [(b, B, [-INFINITY, INFINITY]), (c, C, [0.0, 1.0])] {
        assert!(matches!(&fitted.doubt, Some(Doubt::Withdrawn { cause, .. }) if cause == "the law"));
        assert_eq!(fitted.interval, interval);
        assert_eq!(estimate.get(key).unwrap().budget()[0], ("the law", INFINITY));
    }
    assert!(a.is_determined());
    assert_relative_eq!(a.interval[1] - a.interval[0], 1.0 / 6.0, max_relative = 0.01);
    assert_eq!(estimate.region("b", "c"), Ok(None));

    // The rise from end to end, b + c, owes nothing to c.
    let derived = estimate.derive_all(|p| Ok(vec![p[1] + p[2], 3.0 * p[2]])).unwrap();
    assert!(derived[0].is_determined() && derived[0].interval[1] - derived[0].interval[0] < 0.01);
    assert!(matches!(derived[1].doubt, Some(Doubt::Withdrawn { .. })));
}

#[test]
fn only_a_free_parameter_can_be_withdrawn() {
    let curve = noisy_line();
    let mut estimate = LeastSquares::default().fit(&curve, B).unwrap();
    assert!(estimate.withdraw((B, A), "the law").is_err() && estimate.is_determined());
}
