//! Forms and limits that several correlations share.

use heatlab_core::Result;

use crate::{Groups, Limit};

pub(super) const OPEN: f64 = f64::INFINITY;
pub(super) const THIRD: f64 = 1.0 / 3.0;

/// Sources write 0.7 or 0.71 for the Prandtl number of air, which falls to 0.683 when it is hot.
pub(super) const AIR: f64 = 0.68;

/// For a correlation that was fitted to air or like gases, and has no term for the fluid.
pub(super) const GASES: Limit = Limit::prandtl(AIR, 0.8);

/// A band of a power law: its upper end, C and the exponent.
pub(super) type Band = (f64, f64, f64);

/// C xⁿ in the first band that holds x. The outer bands carry on beyond their ends.
#[inline]
pub(super) fn banded(x: f64, bands: &[Band]) -> f64 {
    bands.iter().find(|band| x <= band.0).or(bands.last()).map_or(0.0, |&(_, c, n)| c * x.powf(n))
}

/// Neighbouring bands are blended from this factor below their common edge to this factor above it.
const BLENDED_SPAN: f64 = 1.5;

/// As [`banded`], but passing linearly in ln x from each band to the next.
pub(super) fn blended_bands(x: f64, bands: &[Band]) -> f64 {
    let power_law = |&(_, c, n): &Band| c * x.powf(n);
    let Some(first) = bands.iter().position(|band| x <= band.0 * BLENDED_SPAN) else {
        return banded(x, bands);
    };
    let mut value = power_law(&bands[first]);
    for pair in bands[first..].windows(2) {
        let start = pair[0].0 / BLENDED_SPAN;
        if x <= start {
            break;
        }
        let share = (x / start).ln() / (2.0 * BLENDED_SPAN.ln());
        value += share * (power_law(&pair[1]) - value);
    }
    value
}

/// 1 + (a/Pr)^(9/16), from which Churchill's functions of Pr are built.
#[inline]
pub(super) fn churchill_base(a: f64, pr: f64) -> f64 {
    // Four square roots take less time than one general power.
    let half = (a / pr).sqrt();
    1.0 + half * half.sqrt().sqrt().sqrt()
}

/// Ra^(1/4) / (1 + (a/Pr)^(9/16))^(4/9), to which a laminar boundary layer's Nu is proportional.
#[inline]
pub(super) fn laminar_layer(a: f64, ra: f64, pr: f64) -> f64 {
    ra.sqrt().sqrt() / churchill_base(a, pr).powf(4.0 / 9.0)
}

/// 0.037 Re^0.8 Pr / (1 + 2.443 Re^−0.1 (Pr^(2/3) − 1)), the mean of a turbulent boundary layer.
pub(super) fn turbulent_layer(re: f64, pr: f64) -> f64 {
    // The divisor has a zero far below the range of Re and Pr; the floors keep the value finite there.
    let divisor = 1.0 + 2.443 * re.max(1.0).powf(-0.1) * (pr.powf(2.0 * THIRD) - 1.0);
    0.037 * re.powf(0.8) * pr / divisor.max(0.1)
}

/// (0.4 Re^(1/2) + 0.06 Re^(2/3)) Pr^0.4 (μ/μs)^(1/4): Whitaker's sum of a laminar front and a wake.
pub(super) fn whitaker(groups: &Groups) -> Result<f64> {
    let (re, pr) = groups.re_pr()?;
    Ok((0.4 * re.sqrt() + 0.06 * re.cbrt().powi(2)) * pr.powf(0.4) * groups.viscosity_ratio.powf(0.25))
}

pub(super) const RAITHBY_HOLLANDS: &str =
    "Raithby and Hollands, in Handbook of Heat Transfer, 3rd ed., chapter 4 (1998)";
pub(super) const WHITAKER: &str = "Whitaker, AIChE J. 18, 361 (1972)";
pub(super) const ZUKAUSKAS: &str =
    "Zukauskas, Adv. Heat Transfer 8, 93 (1972), as Incropera and DeWitt tabulate it";

pub(super) const fn viscosity_ratio(low: f64, high: f64) -> Limit {
    Limit::new("μ/μs", low, high, |groups| Some(groups.viscosity_ratio))
}
