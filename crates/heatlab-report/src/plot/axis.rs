//! An axis that holds any values, even one or none, with ticks at round numbers.

/// The room beyond the outermost values, as a share of their span.
const MARGIN: f64 = 0.04;
/// Larger values, and on a logarithmic axis smaller ones than its inverse, would overflow when spans are taken.
const LARGEST: f64 = 1e100;
/// A logarithmic axis that spans fewer decades than this has evenly stepped ticks.
const FEWEST_DECADES: f64 = 0.6;
/// Labels outside this range are written with a power of ten.
const PLAIN_LABELS: std::ops::Range<f64> = 1e-3..1e6;

#[derive(Debug, Clone)]
pub(super) struct Axis {
    /// The ends, as logarithms on a logarithmic axis.
    ends: [f64; 2],
    logarithmic: bool,
}

impl Axis {
    pub(super) fn holding(values: impl Iterator<Item = f64>, logarithmic: bool) -> Self {
        let mut axis = Self { ends: [0.0, 1.0], logarithmic };
        let places: Vec<f64> =
            values.filter(|&value| axis.admits(value)).map(|value| axis.place(value)).collect();
        let low = places.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let high = places.iter().copied().reduce(f64::max).unwrap_or(1.0);
        let size = low.abs().max(high.abs());
        let has_span = high - low > 1e-11 * size + 1e-30 && (!logarithmic || high - low > 1e-11);
        let margin = if has_span {
            MARGIN * (high - low)
        } else if logarithmic {
            0.2
        } else {
            (0.05 * size).max(1e-3)
        };
        axis.ends = [low - margin, high + margin];
        axis
    }

    /// Whether the value has a place on it.
    pub(super) fn admits(&self, value: f64) -> bool {
        value.abs() < LARGEST && (!self.logarithmic || value > 1.0 / LARGEST)
    }

    fn place(&self, value: f64) -> f64 {
        if self.logarithmic { value.max(f64::MIN_POSITIVE).log10() } else { value }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        let [low, high] = self.ends;
        ((self.place(value) - low) / (high - low)).clamp(0.0, 1.0)
    }

    pub(super) fn range(&self) -> [f64; 2] {
        self.ends.map(|end| if self.logarithmic { 10f64.powf(end) } else { end })
    }

    fn size(&self) -> f64 {
        let [low, high] = self.range();
        low.abs().max(high.abs())
    }

    fn decades(&self) -> f64 {
        if self.logarithmic { self.ends[1] - self.ends[0] } else { 0.0 }
    }

    /// The least of 1, 2 and 5 times a power of ten that gives no more than `most` ticks, or five long ones.
    fn step(&self, most: usize) -> f64 {
        let [low, high] = self.range();
        let has_long_labels = self.size() > 1e5 * (high - low).min(10.0) || self.size() < PLAIN_LABELS.start;
        let count = if has_long_labels { most.min(5) } else { most };
        let least = (high - low) / count as f64;
        let power = 10f64.powf(least.log10().floor());
        power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= least).unwrap_or(10.0)
    }

    /// About `most` ticks at most, each with its label.
    pub(super) fn ticks(&self, most: usize) -> Vec<(f64, String)> {
        if self.decades() < FEWEST_DECADES { self.even_ticks(most) } else { self.decade_ticks(most) }
    }

    fn even_ticks(&self, most: usize) -> Vec<(f64, String)> {
        let [low, high] = self.range();
        let step = self.step(most);
        let last_place = leading_place(step);
        let has_powers =
            self.size() < PLAIN_LABELS.start || (self.size() >= PLAIN_LABELS.end && last_place >= 4);
        // Adding zero turns −0 into 0.
        let ticks = (0..=most).map(|i| ((low / step).ceil() + i as f64) * step + 0.0);
        ticks.filter(|&tick| tick <= high).map(|tick| (tick, label(tick, last_place, has_powers))).collect()
    }

    fn decade_ticks(&self, most: usize) -> Vec<(f64, String)> {
        let [low, high] = self.range();
        // Each factor, with the decimals that it needs.
        let factors: &[(f64, i32)] = match self.decades() {
            ..1.2 => &[(1.0, 0), (1.5, 1), (2.0, 0), (3.0, 0), (5.0, 0), (7.0, 0)],
            ..3.0 => &[(1.0, 0), (2.0, 0), (5.0, 0)],
            _ => &[(1.0, 0)],
        };
        let has_powers = !PLAIN_LABELS.contains(&low) || !PLAIN_LABELS.contains(&high);
        let stride = 1 + self.decades() as usize / most;
        let mut ticks = Vec::new();
        for power in (self.ends[0].floor() as i32..=self.ends[1].floor() as i32).step_by(stride) {
            for &(factor, decimals) in factors {
                let tick = factor * 10f64.powi(power);
                if (low..high).contains(&tick) {
                    ticks.push((tick, label(tick, power - decimals, has_powers)));
                }
            }
        }
        ticks
    }
}

/// The power of ten of a round number's first figure, whichever way the number was rounded.
fn leading_place(value: f64) -> i32 {
    (1.001 * value.abs()).log10().floor() as i32
}

/// A tick's value, down to the figure at 10^`last_place`.
fn label(tick: f64, last_place: i32, has_powers: bool) -> String {
    let text = if !has_powers {
        format!("{tick:.*}", (-last_place).max(0) as usize)
    } else if tick == 0.0 {
        "0".to_owned()
    } else {
        scientific(tick, (leading_place(tick) - last_place).clamp(0, 12) as usize)
    };
    text.replace('-', "−")
}

/// As in 1.5×10⁸.
fn scientific(value: f64, decimals: usize) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let text = format!("{value:.decimals$e}");
    let (factor, power) = text.split_once('e').unwrap_or((&text, "0"));
    let power: String = power.chars().map(|c| c.to_digit(10).map_or('⁻', |d| RAISED[d as usize])).collect();
    format!("{}×10{power}", factor.trim_end_matches(".0"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64], logarithmic: bool) -> Vec<String> {
        let axis = Axis::holding(values.iter().copied(), logarithmic);
        axis.ticks(8).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_numbers() {
        assert_eq!(labels(&[-0.31, 0.52], false), ["−0.2", "0.0", "0.2", "0.4"]);
        assert_eq!(labels(&[900.0, 21_000.0], true), ["1000", "2000", "5000", "10000", "20000"]);
        assert_eq!(labels(&[1e6, 1e9], true), ["1×10⁶", "1×10⁷", "1×10⁸", "1×10⁹"]);
        assert_eq!(labels(&[0.1, 0.5], true), ["0.1", "0.15", "0.2", "0.3", "0.5"]);
    }

    #[test]
    fn any_values_give_distinct_labels() {
        let awkward: [&[f64]; 8] = [
            &[],
            &[0.0],
            &[353.75, 353.750_001],
            &[1.7e9, 1.7e9 + 600.0],
            &[-3e-7, 4e-7],
            &[f64::NAN, f64::INFINITY, 2.0],
            &[1e-9, 1e12],
            &[1.2e8, 1.5e8],
        ];
        for (values, logarithmic) in awkward.iter().flat_map(|values| [(values, false), (values, true)]) {
            let found = labels(values, logarithmic);
            assert!((2..=10).contains(&found.len()), "{values:?}: {found:?}");
            assert!(found.windows(2).all(|pair| pair[0] != pair[1]), "{values:?}: {found:?}");
        }
    }
}
