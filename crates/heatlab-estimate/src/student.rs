//! Quantiles of Student's t. Not part of the public API.

use std::sync::OnceLock;

use statrs::distribution::{ContinuousCDF, Normal, StudentsT};

/// The normal distribution's two-sided 95 % point.
pub const Z95: f64 = 1.959_963_984_540_054;

/// Above this many degrees of freedom, four terms of Fisher's expansion give the 95 % point to seven digits.
const TABULATED: usize = 32;

/// The value that |t| exceeds with this chance; infinite with no degrees of freedom.
pub fn critical(chance: f64, degrees_of_freedom: f64) -> f64 {
    let probability = 1.0 - 0.5 * chance.clamp(1e-14, 1.0);
    if degrees_of_freedom > 200.0 {
        // statrs loses accuracy at large counts.
        return expansion(Normal::standard().inverse_cdf(probability), 1.0 / degrees_of_freedom);
    }
    match StudentsT::new(0.0, 1.0, degrees_of_freedom) {
        Ok(distribution) if degrees_of_freedom >= 0.5 => distribution.inverse_cdf(probability),
        _ => f64::INFINITY,
    }
}

/// The coefficients of Fisher's expansion of Student's quantile in 1/ν, about the normal one (Abramowitz and Stegun
/// 26.7.5).
#[inline]
fn coefficients(z: f64) -> [f64; 4] {
    let s = z * z;
    [
        z * (s + 1.0) / 4.0,
        z * ((5.0 * s + 16.0) * s + 3.0) / 96.0,
        z * (((3.0 * s + 19.0) * s + 17.0) * s - 15.0) / 384.0,
        z * ((((79.0 * s + 776.0) * s + 1482.0) * s - 1920.0) * s - 945.0) / 92160.0,
    ]
}

#[inline]
fn expansion(z: f64, reciprocal: f64) -> f64 {
    let [a, b, c, d] = coefficients(z);
    z + reciprocal * (a + reciprocal * (b + reciprocal * (c + reciprocal * d)))
}

/// The two-sided 95 % point. It is exact at whole degrees of freedom, and good to 0.5 % between 1 and 2, and to
/// 0.02 % above.
pub fn t95(degrees_of_freedom: f64) -> f64 {
    if degrees_of_freedom.is_nan() || degrees_of_freedom < 1.0 {
        return critical(0.05, degrees_of_freedom);
    }
    let reciprocal = 1.0 / degrees_of_freedom;
    let approximate = expansion(Z95, reciprocal);
    if degrees_of_freedom >= TABULATED as f64 {
        return approximate;
    }
    // The exact quantile costs as much as a small fit. So what the expansion leaves, which falls as ν⁻⁵, is remembered
    // at whole counts and interpolated between them.
    static REMAINDERS: [OnceLock<f64>; TABULATED + 1] = [const { OnceLock::new() }; TABULATED + 1];
    let remainder = |whole: usize| {
        let nu = whole as f64;
        *REMAINDERS[whole].get_or_init(|| (critical(0.05, nu) - expansion(Z95, 1.0 / nu)) * nu.powi(5))
    };
    let below = degrees_of_freedom as usize;
    let share = degrees_of_freedom - below as f64;
    approximate + ((1.0 - share) * remainder(below) + share * remainder(below + 1)) * reciprocal.powi(5)
}

/// About the degrees of freedom whose 95 % point is this; infinite if even the normal one is above it.
pub(crate) fn degrees_of_freedom_for(point: f64) -> f64 {
    if point <= Z95 {
        return f64::INFINITY;
    }
    // Newton's method on the expansion, from its first term. It is convex, so the steps never overshoot.
    let [a, b, c, d] = coefficients(Z95);
    let mut x = ((point - Z95) / a).min(1.0);
    for _ in 0..4 {
        let slope = a + x * (2.0 * b + x * (3.0 * c + x * 4.0 * d));
        x = (x - (expansion(Z95, x) - point) / slope).min(1.0);
    }
    1.0 / x
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Values from `scipy.stats.t.ppf(0.975, n)`.
    #[test]
    fn quantiles_match_scipy() {
        for (nu, expected) in
            [(1.0, 12.706205), (14.0, 2.144787), (40.0, 2.021075), (201.0, 1.971837), (1e6, 1.959966)]
        {
            assert!((t95(nu) - expected).abs() < 2e-6, "{nu}: {}", t95(nu));
        }
        assert!((t95(2.5) / 3.574655 - 1.0).abs() < 1e-4);
        assert_eq!(t95(0.0), f64::INFINITY);
    }

    /// The reference is statrs.
    #[test]
    fn fractional_counts_are_interpolated_and_inverted() {
        for nu in [1.2, 1.5, 1.8, 2.3, 3.5, 7.7, 31.5] {
            let exact = critical(0.05, nu);
            assert!((t95(nu) / exact - 1.0).abs() < if nu < 2.0 { 5e-3 } else { 2e-4 }, "{nu}: {}", t95(nu));
            assert!((degrees_of_freedom_for(exact) / nu - 1.0).abs() < 0.06, "{nu}");
        }
    }
}
