//! Times written with no colons: `125030` for 12:50:30, and `1.30` for a minute and a half.

use crate::table::profile::Profile;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Packing {
    /// Two digits each for the minutes and the seconds.
    Clock,
    /// Two decimals that count sixtieths.
    Sixtieths,
}

impl Packing {
    /// The packing that makes uneven steps even, which plain times hardly ever allow by chance.
    pub(super) fn of(profile: &Profile) -> Option<Self> {
        let packing = if profile.is_integral() { Self::Clock } else { Self::Sixtieths };
        let fits = |value: f64| packing == Self::Sixtieths || value < 240_000.0;
        let is_long = packing == Self::Sixtieths || profile.values().any(|value| value >= 10_000.0);
        let packed: Vec<f64> = profile.values().take(40).collect();
        let plain = profile.values().map(|value| packing.unpack(value).filter(|_| fits(value)));
        let plain: Vec<f64> = plain.collect::<Option<_>>()?;
        // How many steps are as long as the middle one.
        let even = |times: &[f64]| {
            let mut steps: Vec<f64> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
            steps.sort_by(f64::total_cmp);
            let middle = steps[steps.len() / 2];
            steps.iter().filter(|step| (**step - middle).abs() < 1e-6 * middle).count()
        };
        let is_evened = || {
            let count = even(&plain[..packed.len()]);
            count * 5 >= (packed.len() - 1) * 4 && count > even(&packed) + 1
        };
        (packed.len() >= 8 && is_long && is_evened()).then_some(packing)
    }

    /// Seconds for a clock; otherwise the unit before the mark.
    pub(super) fn unpack(self, value: f64) -> Option<f64> {
        let digits = if self == Self::Clock { value } else { value * 100.0 };
        let whole = digits.round();
        let high = (whole / 100.0).floor();
        let low = whole % 100.0;
        if (digits - whole).abs() > 1e-6 || !(0.0..60.0).contains(&low) {
            return None;
        }
        match self {
            Self::Clock => {
                (high % 100.0 < 60.0).then(|| (high / 100.0).floor() * 3600.0 + high % 100.0 * 60.0 + low)
            }
            Self::Sixtieths => Some(high + low / 60.0),
        }
    }
}
