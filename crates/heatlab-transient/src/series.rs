//! Logged values against time.

use std::borrow::Borrow;
use std::marker::PhantomData;
use std::sync::Arc;

use heatlab_core::units::*;
use heatlab_core::{Error, Result};
use multiversion::multiversion;

use crate::lanes::each;

/// Values of a quantity at times that never go backwards. Clones share the numbers.
#[derive(Debug, Clone, PartialEq)]
pub struct Series<Q> {
    pub(crate) times: Arc<Vec<f64>>,
    pub(crate) values: Arc<Vec<f64>>,
    pub(crate) least: f64,
    pub(crate) greatest: f64,
    /// Whether the times are equally spaced, but for rounding.
    pub(crate) is_even: bool,
    quantity: PhantomData<Q>,
}

/// A body's temperature against time.
pub type Readings = Series<Temperature>;

/// Times and values beyond this are refused, so that their squares and fourth powers stay finite.
const LARGEST: f64 = 1e30;
/// A clock is even if its intervals agree within this share. Taking them as equal then moves a prediction by less than
/// this share of the readings' range, which is far below the solver's tolerance.
const EVEN_CLOCK: f64 = 2e-9;
/// How many numbers are checked side by side.
const LANES: usize = 8;

impl<Q: Quantity> Series<Q> {
    /// Pairs times with values.
    ///
    /// ```
    /// use heatlab_core::units::*;
    /// use heatlab_transient::Readings;
    ///
    /// let readings = Readings::new([0.0, 3.0, 6.0].map(minutes), [80.6, 76.0, 71.8].map(celsius))?;
    /// assert_eq!(readings.end(), seconds(360.0));
    /// # Ok::<(), heatlab_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are none, their counts differ, one is not finite, or a time is before the one preceding it.
    pub fn new(
        times: impl IntoIterator<Item = impl Borrow<Time>>,
        values: impl IntoIterator<Item = impl Borrow<Q>>,
    ) -> Result<Self> {
        let times: Vec<f64> = times.into_iter().map(|t| t.borrow().value).collect();
        let values: Vec<f64> = values.into_iter().map(|v| v.borrow().si()).collect();
        if times.is_empty() || times.len() != values.len() {
            return Err(Error::InvalidReadings(format!(
                "there are {} times and {} values; give at least one time, and a value for each",
                times.len(),
                values.len()
            )));
        }
        let extremes = extremes_of_values(&values);
        let intervals = extremes_of_intervals(&times);
        let ends = [extremes.least, extremes.greatest, times[0], times[times.len() - 1]];
        let is_in_order = intervals.are_finite && intervals.least >= 0.0;
        if !(is_in_order && extremes.are_finite && ends.into_iter().all(is_usable)) {
            return Err(Error::InvalidReadings(fault(&times, &values)));
        }
        Ok(Self {
            times: Arc::new(times),
            values: Arc::new(values),
            least: extremes.least,
            greatest: extremes.greatest,
            is_even: intervals.greatest - intervals.least < EVEN_CLOCK * intervals.least,
            quantity: PhantomData,
        })
    }

    /// The times.
    pub fn times(&self) -> impl ExactSizeIterator<Item = Time> + Clone {
        self.times.iter().copied().map(seconds)
    }

    /// The values.
    pub fn values(&self) -> impl ExactSizeIterator<Item = Q> + Clone {
        self.values.iter().copied().map(Q::from_si)
    }

    /// The first time.
    pub fn start(&self) -> Time {
        seconds(self.times[0])
    }

    /// The last time.
    pub fn end(&self) -> Time {
        seconds(self.times[self.times.len() - 1])
    }
}

fn is_usable(number: f64) -> bool {
    number.abs() < LARGEST
}

/// The least and the greatest of some numbers.
struct Extremes {
    least: f64,
    greatest: f64,
    are_finite: bool,
}

impl Extremes {
    /// Of whole groups and of the numbers left over. It has no early exit, so that it uses vector instructions.
    #[inline(always)]
    fn new(groups: impl Iterator<Item = [f64; LANES]>, rest: impl Iterator<Item = f64>) -> Self {
        // These are one instruction each, which `f64::min` and `f64::max` are not.
        let lesser = |a: f64, b: f64| if a < b { a } else { b };
        let greater = |a: f64, b: f64| if a > b { a } else { b };

        let mut lows = [f64::INFINITY; LANES];
        let mut highs = [f64::NEG_INFINITY; LANES];
        // A value that is not a number may pass the comparisons by, but it spoils a sum.
        let mut sums = [0.0; LANES];
        for group in groups {
            lows = each(|lane| lesser(lows[lane], group[lane]));
            highs = each(|lane| greater(highs[lane], group[lane]));
            sums = each(|lane| sums[lane] + group[lane]);
        }
        // Keeps the compiler from shuffling the lanes in the loop, to suit what follows it.
        let [lows, highs, sums] = std::hint::black_box([lows, highs, sums]);

        let mut least = lows.into_iter().fold(f64::INFINITY, lesser);
        let mut greatest = highs.into_iter().fold(f64::NEG_INFINITY, greater);
        let mut sum: f64 = sums.iter().sum();
        for number in rest {
            least = lesser(least, number);
            greatest = greater(greatest, number);
            sum += number;
        }
        Self { least, greatest, are_finite: sum.is_finite() }
    }
}

#[multiversion(targets("x86_64+avx2+fma"))]
fn extremes_of_values(values: &[f64]) -> Extremes {
    let (groups, rest) = values.as_chunks::<LANES>();
    Extremes::new(groups.iter().copied(), rest.iter().copied())
}

/// Of the intervals from each time to the next. There must be at least one time.
#[multiversion(targets("x86_64+avx2+fma"))]
fn extremes_of_intervals(times: &[f64]) -> Extremes {
    let (earlier, earlier_rest) = times[..times.len() - 1].as_chunks::<LANES>();
    let (later, later_rest) = times[1..].as_chunks::<LANES>();
    let groups = earlier.iter().zip(later).map(|(earlier, later)| each(|lane| later[lane] - earlier[lane]));
    let rest = earlier_rest.iter().zip(later_rest).map(|(earlier, later)| later - earlier);
    Extremes::new(groups, rest)
}

/// What is wrong with readings that were refused.
#[cold]
fn fault(times: &[f64], values: &[f64]) -> String {
    if let Some(i) = (0..times.len()).find(|&i| !is_usable(times[i]) || !is_usable(values[i])) {
        return format!("reading {} is {:e} at {:e} s; remove it or correct it", i + 1, values[i], times[i]);
    }
    let i = times.windows(2).take_while(|pair| pair[0] <= pair[1]).count() + 1;
    format!("reading {} is at {} s, after one at {} s; put them in order", i + 1, times[i], times[i - 1])
}

impl Readings {
    /// Readings from the plain numbers that most loggers give. For other units, use [`Series::new`], as in
    /// `Readings::new(times.iter().map(|&t| minutes(t)), values.iter().map(|&y| kelvin(y)))`.
    ///
    /// # Errors
    /// As [`Series::new`].
    pub fn from_seconds_and_celsius(times: &[f64], temperatures: &[f64]) -> Result<Self> {
        Self::new(times.iter().copied().map(seconds), temperatures.iter().copied().map(celsius))
    }

    /// What the noise of single readings leaves in their mean between two times, as a fit weighs them. A body smooths
    /// a logged input's noise into a slow error, which its residuals do not show.
    pub(crate) fn mean_noise(&self, start: f64, end: f64) -> f64 {
        let inside = &self.values
            [self.times.partition_point(|&t| t < start)..self.times.partition_point(|&t| t <= end)];
        // The weights are roughly a parabola, whose mean square is 1.2 times its mean's.
        noise(inside, 1) * (1.2 / inside.len().max(1) as f64).sqrt()
    }

    /// The noise of single readings. It compares readings that are some way apart, so that it sees coarse rounding.
    pub(crate) fn scatter(&self) -> f64 {
        noise(&self.values, 1 + self.values.len() / 1000)
    }

    pub(crate) fn above_absolute_zero(self, name: &str) -> Result<Self> {
        heatlab_core::numeric::positive(name, kelvin(self.least)).map(|_| self)
    }

    /// Refuses readings that no curve could be fitted to.
    pub(crate) fn spanning_time(self) -> Result<Self> {
        if self.end() > self.start() {
            return self.above_absolute_zero("the coldest reading");
        }
        let count = self.times.len();
        Err(Error::InvalidReadings(format!(
            "{count} reading(s) at one time make no curve; give readings at several times"
        )))
    }
}

/// The standard deviation of noise, from a sample of second differences between values that are `apart` places apart.
/// Those see the noise and not the trend.
fn noise(values: &[f64], apart: usize) -> f64 {
    let windows = values.windows(2 * apart + 1).step_by(1 + values.len() / 500);
    let mut bends: Vec<f64> = windows.map(|w| (w[0] - 2.0 * w[apart] + w[2 * apart]).abs()).collect();
    if bends.is_empty() {
        return 0.0;
    }
    // A real step is no noise, and the largest twentieth are only 15 % of the sum.
    let kept = bends.len() * 19 / 20;
    let sum: f64 = bends.select_nth_unstable_by(kept, f64::total_cmp).0.iter().sum();
    // Their mean size is √(12/π) times the standard deviation.
    sum / (0.85 * bends.len() as f64) / 1.954
}

#[cfg(test)]
mod tests {
    use super::*;

    fn readings(times: &[f64], values: &[f64]) -> Result<Readings> {
        Readings::new(times.iter().copied().map(seconds), values.iter().copied().map(kelvin))
    }

    /// The lengths put each reading in a whole group, and among those left over.
    #[test]
    fn every_reading_is_checked() {
        for count in 1..=2 * LANES + 3 {
            let times: Vec<f64> = (0..count).map(|i| i as f64).collect();
            let values = vec![300.0; count];
            for i in 0..count {
                let with = |numbers: &[f64], number: f64| {
                    let mut changed = numbers.to_vec();
                    changed[i] = number;
                    changed
                };
                for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e31, -1e31] {
                    assert!(readings(&with(&times, bad), &values).is_err());
                    assert!(readings(&times, &with(&values, bad)).is_err());
                }
                assert_eq!(readings(&with(&times, -1.0), &values).is_ok(), i == 0);
                assert_eq!(readings(&times, &with(&values, 200.0)).unwrap().least, 200.0);
                assert_eq!(readings(&times, &with(&values, 400.0)).unwrap().greatest, 400.0);
                if count > 2 {
                    assert!(!readings(&with(&times, times[i] + 1e-8), &values).unwrap().is_even);
                }
            }
        }
    }

    #[test]
    fn a_clock_is_even_despite_rounding() {
        let times: Vec<f64> = (0..100_000).map(|i| 0.1 * f64::from(i)).collect();
        assert!(readings(&times, &times).unwrap().is_even);
        assert!(!readings(&[5.0; 20], &[300.0; 20]).unwrap().is_even);
    }
}
