//! Numbers as a report shows them: rounded to their uncertainty.

use heatlab::numeric::Figure;

/// What a table shows where it has no value.
pub(crate) const NONE: &str = "–";
/// Values and uncertainties beyond this are written with a power of ten.
const LARGEST_PLAIN: f64 = 1e9;
/// An uncertainty above this share of its value may be that of a parameter that the readings leave open.
const OPEN_SHARE: f64 = 0.1;
/// A lower end under this share of the values above it is only the bound that keeps a parameter positive.
const NEARLY_ZERO: f64 = 1e-5;
/// A value is never shown to more significant figures than this, however small its uncertainty.
const MOST_FIGURES: i32 = 7;

/// A number to at most this many significant figures.
pub(crate) fn number(value: f64, figures: usize) -> String {
    format!("{:.*}", figures, Figure(value, ""))
}

/// A number to just this many significant figures, so that a column of them lines up.
pub(crate) fn fixed(value: f64, figures: usize) -> String {
    if (1e-3..1e6).contains(&value.abs()) {
        to_place(value, first_place(value) + 1 - figures as i32)
    } else {
        number(value, figures)
    }
}

/// A fraction as a percentage, with its sign.
pub(crate) fn percent(fraction: f64) -> String {
    format!("{:+.1} %", rounded(100.0 * fraction, -1))
}

pub(crate) fn speed(meters_per_second: f64) -> String {
    if meters_per_second > 0.0 { format!("{} m/s", number(meters_per_second, 3)) } else { "still".to_owned() }
}

pub(crate) fn with_unit(text: String, unit: &str) -> String {
    if unit.is_empty() { text } else { format!("{text} {unit}") }
}

/// A column's or an axis's label.
pub(crate) fn titled(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.to_owned() } else { format!("{name} ({unit})") }
}

/// Without the last digits that a change of unit leaves, so that 80.6 °C is written as it was read.
pub(crate) fn tidy(value: f64) -> f64 {
    if value.abs() < 1e6 { (value * 1e9).round() / 1e9 + 0.0 } else { value }
}

/// The least and the greatest of some values, if there are any.
pub(crate) fn span(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    values.into_iter().map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

/// The least and the greatest of some values as "a to b", or "a" if they look alike.
pub(crate) fn range(values: impl IntoIterator<Item = f64>, show: impl Fn(f64) -> String) -> Option<String> {
    let [low, high] = span(values)?.map(show);
    Some(if low == high { low } else { format!("{low} to {high}") })
}

/// The power of ten of a number's first figure.
fn first_place(value: f64) -> i32 {
    value.abs().log10().floor() as i32
}

/// Rounded to a multiple of 10^`place`. Adding zero turns −0 into 0.
fn rounded(value: f64, place: i32) -> f64 {
    let step = 10f64.powi(place);
    (value / step).round() * step + 0.0
}

fn to_place(value: f64, place: i32) -> String {
    format!("{:.*}", (-place).max(0) as usize, rounded(value, place))
}

/// The place of an uncertainty's second figure, if it can be written plainly.
fn place_for(value: f64, uncertainty: f64) -> Option<i32> {
    if uncertainty > 0.0 && uncertainty < LARGEST_PLAIN && value.abs() < LARGEST_PLAIN {
        // 0.0996 is shown as 0.10.
        let second_figure = first_place(1.005 * uncertainty) - 1;
        let finest = first_place(value.abs().max(1e-9)) + 1 - MOST_FIGURES;
        Some(second_figure.max(finest))
    } else {
        None
    }
}

/// A value and its uncertainty, without the unit.
pub(crate) fn plus_minus(value: f64, uncertainty: f64) -> String {
    match place_for(value, uncertainty) {
        // An uncertainty too small to show is rounded up, never down to nothing.
        Some(place) => {
            format!("{} ± {}", to_place(value, place), to_place(uncertainty.max(10f64.powi(place)), place))
        }
        None if uncertainty == 0.0 => fixed(value, 4),
        None if uncertainty.is_finite() => format!("{} ± {}", number(value, 2), number(uncertainty, 2)),
        None => format!("{} ± ∞", number(value, 3)),
    }
}

/// An estimate and its 95 % interval, in the unit in which they are shown.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Interval {
    pub(crate) value: f64,
    /// Sets how finely they are rounded.
    pub(crate) uncertainty: f64,
    pub(crate) ends: [f64; 2],
    /// No end is printed below this: absolute zero, for a temperature.
    pub(crate) least: f64,
}

impl Interval {
    /// For a value that has an interval, but no standard uncertainty to be rounded by.
    pub(crate) fn around(value: f64, ends: [f64; 2]) -> Self {
        Self { value, uncertainty: 0.25 * (ends[1] - ends[0]), ends, least: f64::NEG_INFINITY }
    }

    /// Rounds it as if its uncertainty were at least this.
    pub(crate) fn no_finer_than(self, uncertainty: f64) -> Self {
        Self { uncertainty: self.uncertainty.max(uncertainty), ..self }
    }

    /// For an estimate at a bound: zero, if that bound only keeps the parameter positive.
    pub(crate) fn without_token_bound(self) -> Self {
        let [_, high] = self.ends;
        if high.is_finite() && (0.0..NEARLY_ZERO * high).contains(&self.value) {
            Self { value: 0.0, ends: [0.0, high], ..self }
        } else {
            self
        }
    }

    fn place(&self) -> Option<i32> {
        let width = self.ends[1] - self.ends[0];
        // An open parameter's uncertainty can be far wider than the limits that its interval stops at.
        let is_open = self.uncertainty > width && self.uncertainty > OPEN_SHARE * self.value.abs();
        place_for(self.value, if is_open { width } else { self.uncertainty })
    }

    /// The estimate, rounded as the ends are.
    pub(crate) fn value_text(&self) -> String {
        match self.place() {
            Some(place) => to_place(self.value, place),
            None => number(self.value, 3),
        }
    }

    /// The estimate to three figures, or to as many more as keep it above the least that it can be.
    pub(crate) fn rough_value_text(&self) -> String {
        let is_possible = |text: &String| text.parse().is_ok_and(|shown: f64| shown >= self.least);
        (3..=MOST_FIGURES as usize)
            .map(|figures| number(self.value, figures))
            .find(is_possible)
            .unwrap_or_else(|| number(self.value, 3))
    }

    /// As in "4.62 to 6.05". `printed` is the estimate as the reader sees it, which rounding must not leave outside.
    pub(crate) fn ends_text(&self, printed: &str) -> String {
        let printed = printed.parse().unwrap_or(self.value);
        let is_nearly_zero = (0.0..NEARLY_ZERO * self.value).contains(&self.ends[0]);
        let low = if is_nearly_zero { 0.0 } else { self.ends[0].max(self.least) };
        let low = self.end_text(low, printed, -1.0);
        let high = self.end_text(self.ends[1], printed, 1.0);
        format!("{low} to {high}")
    }

    /// `side` is −1 for the lower end, and 1 for the upper.
    fn end_text(&self, end: f64, printed: f64, side: f64) -> String {
        if !end.is_finite() {
            return if side < 0.0 { "−∞" } else { "∞" }.to_owned();
        }
        // The estimate may itself have been rounded past an end that lies close to it.
        let is_passed = side * (end - self.value) >= 0.0 && side * (end - printed) < 0.0;
        let end = if is_passed { printed } else { end };
        let is_right = |text: &String| {
            text.parse().is_ok_and(|shown: f64| side * (shown - printed) >= 0.0 && shown >= self.least)
        };
        let with_more_figures = |more: usize| match self.place() {
            Some(place) if end.abs() < LARGEST_PLAIN => to_place(end, place - more as i32),
            _ => number(end, 3 + more),
        };
        (0..=12).map(with_more_figures).find(is_right).unwrap_or_else(|| with_more_figures(0))
    }
}
