//! Logged values against time.

use std::borrow::Borrow;
use std::marker::PhantomData;
use std::sync::Arc;

use heatlab_core::units::*;
use heatlab_core::{Error, Result};
use multiversion::multiversion;

/// Values of a quantity at times that never go backwards. Clones share the numbers.
#[derive(Debug, Clone, PartialEq)]
pub struct Series<Q> {
    pub(crate) times: Arc<Vec<f64>>,
    pub(crate) values: Arc<Vec<f64>>,
    pub(crate) least: f64,
    pub(crate) greatest: f64,
    quantity: PhantomData<Q>,
}

/// A body's temperature against time.
pub type Readings = Series<Temperature>;

/// Times and values beyond this are refused, so that their squares and fourth powers stay finite.
const LARGEST: f64 = 1e30;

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
        let Some((least, greatest)) = extremes_if_usable(&times, &values) else {
            return Err(Error::InvalidReadings(fault(&times, &values)));
        };
        Ok(Self { times: Arc::new(times), values: Arc::new(values), least, greatest, quantity: PhantomData })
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

/// The least and the greatest value, if every number is usable and the times are in order. It has no early exit, so
/// that it uses vector instructions.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx2+fma", "x86_64+avx2+fma"))]
fn extremes_if_usable(times: &[f64], values: &[f64]) -> Option<(f64, f64)> {
    const LANES: usize = 16;
    let mut least = [values[0]; LANES];
    let mut greatest = [values[0]; LANES];
    // A value that is not a number passes every comparison by, but spoils a sum.
    let mut total = [0.0; LANES];
    let (groups, rest) = values.as_chunks::<LANES>();
    let mut last_group = [values[0]; LANES];
    last_group[..rest.len()].copy_from_slice(rest);
    for groups in [groups, &[last_group]] {
        for group in groups {
            for lane in 0..LANES {
                least[lane] = if group[lane] < least[lane] { group[lane] } else { least[lane] };
                greatest[lane] = if group[lane] > greatest[lane] { group[lane] } else { greatest[lane] };
                total[lane] += group[lane];
            }
        }
    }
    let least = least.into_iter().fold(f64::MAX, f64::min);
    let greatest = greatest.into_iter().fold(f64::MIN, f64::max);

    let mut in_order = 0;
    for i in 1..times.len() {
        in_order += usize::from(times[i - 1] <= times[i]);
    }
    let ends = [least, greatest, times[0], times[times.len() - 1]];
    let is_sound = in_order + 1 == times.len()
        && ends.into_iter().all(is_usable)
        && total.iter().all(|sum| sum.is_finite());
    if is_sound { Some((least, greatest)) } else { None }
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
