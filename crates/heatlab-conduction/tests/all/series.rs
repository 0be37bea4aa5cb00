//! The series, against the textbook's table and against closed forms.

use approx::assert_abs_diff_eq;
use heatlab_conduction::SeriesSolution;
use heatlab_core::Symmetry;

use crate::support::SYMMETRIES;

#[test]
fn the_first_terms_at_a_biot_number_of_one_are_the_tabulated_ones() {
    let table = [(0.860334, 1.119132), (1.255784, 1.207092), (std::f64::consts::FRAC_PI_2, 1.273240)];
    for (symmetry, (zeta, coefficient)) in SYMMETRIES.into_iter().zip(table) {
        let first = SeriesSolution::new(symmetry, 1.0).unwrap().first_term();
        assert_abs_diff_eq!(first.zeta, zeta, epsilon = 5e-7);
        assert_abs_diff_eq!(first.coefficient, coefficient, epsilon = 5e-7);
        assert_abs_diff_eq!(
            SeriesSolution::from_first_eigenvalue(symmetry, zeta).unwrap().biot(),
            1.0,
            epsilon = 2e-6
        );
    }
}

#[test]
fn a_plate_begins_as_a_semi_infinite_solid() {
    // At the surface θ = exp(β²) erfc(β), with β = Bi √Fo. For β = 1 that is 0.42758357615581.
    let series = SeriesSolution::new(Symmetry::Planar, 100.0).unwrap();
    assert_abs_diff_eq!(series.theta(1.0, 1e-4).unwrap(), 0.427_583_576_155_81, epsilon = 1e-11);
}

#[test]
fn the_centre_has_not_yet_noticed_an_early_plunge() {
    for symmetry in SYMMETRIES {
        for biot in [1e-12, 1e-3, 1.0, 1e3, 1e12] {
            let series = SeriesSolution::new(symmetry, biot).unwrap();
            assert_abs_diff_eq!(series.theta(0.0, 1e-3).unwrap(), 1.0, epsilon = 1e-9);
        }
    }
}

#[test]
fn a_small_biot_number_gives_the_lumped_decay() {
    for (symmetry, area_over_volume) in SYMMETRIES.into_iter().zip([1.0f64, 2.0, 3.0]) {
        let mean = SeriesSolution::new(symmetry, 1e-8).unwrap().mean_theta(1e8).unwrap();
        assert_abs_diff_eq!(mean, (-area_over_volume).exp(), epsilon = 1e-8);
    }
}
