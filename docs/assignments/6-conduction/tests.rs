//! The readings are computed from the series. Expected values are from reference.py, which uses scipy's brentq and
//! least_squares.

use assignments::conduction::*;
use assignments::given::{assert_close, readings};
use heatlab::prelude::*;

const BALL: &str = include_str!("computed.csv");

/// At Bi = 1 the equation is cot ζ = 0.
#[test]
fn the_first_root_solves_its_equation() {
    for (biot, root) in [(0.01, 0.173032), (1.0, std::f64::consts::FRAC_PI_2), (100.0, 3.110187)] {
        assert_close(first_root(biot), root, 1e-5);
    }
}

#[test]
fn a_lump_s_h_is_low_even_at_the_textbook_s_limit() {
    assert_close(lumped_share(0.3), 0.9420538, 1e-6);
    assert_close(lumped_share(1.0), std::f64::consts::PI.powi(2) / 12.0, 1e-6);
}

#[test]
fn each_error_has_its_biot_number() {
    assert_close(biot_limit(0.01), 0.016763, 1e-5);
    assert_close(biot_limit(0.05), 0.08585764, 1e-5);
}

#[test]
fn the_lump_misses_h_and_leaves_large_residuals() -> Result<()> {
    let estimate = fit_as_a_lump(readings(BALL)?)?;
    assert_close(estimate.get(H)?.value(), 674.4735, 1e-4);
    assert_close(estimate.rms_residual(), 3.138313, 1e-3);
    Ok(())
}

#[test]
fn conduction_finds_h_and_leaves_only_the_noise() -> Result<()> {
    let estimate = fit_with_conduction(readings(BALL)?)?;
    assert_close(estimate.get(H)?.value(), 1200.961, 1e-4);
    assert_close(estimate.rms_residual(), 0.1039055, 1e-3);
    Ok(())
}
