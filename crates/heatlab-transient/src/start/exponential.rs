//! Starting values for an exponential: its time constant, initial temperature and asymptote.
//!
//! Readings that are nearly an exponential have one minimum, which a regression finds. Others, such as those that rise
//! and then fall, have several. For a given time constant the model is linear, so a scan of that one parameter shows
//! them all.

use super::{Regression, SAMPLES, active_length, samples, tame};
use crate::Readings;
use crate::exponential::COLDEST;

/// A curve that leaves less than this share of the readings' variance is in the deepest minimum.
const GOOD_FIT: f64 = 0.02;
/// The same for the first guess. It is looser, since what is left of an outlier must not set off a scan.
const FAIR_FIT: f64 = 0.1;
/// The ratio of one time constant in the scan to the one before.
const SCAN_STEP: f64 = 1.25;
/// The scan ends at this many times the record's length, where the curve is as good as straight.
const SCAN_REACH: f64 = 100.0;
/// Another minimum is worth a fit if its sum of squares is within this factor of the best one's.
const NEAR_TIE: f64 = 1.5;

/// The best guess, which no single outlier can spoil. `known` is the asymptote, where that is stated.
pub(crate) fn guess(readings: &Readings, known: Option<f64>) -> [f64; 3] {
    let outline = Outline::new(readings, |i| tame(&readings.values, i));
    let first = by_regression(readings, known);
    if outline.unexplained(first) <= FAIR_FIT {
        return first;
    }
    outline.minima(known).first().copied().unwrap_or(first)
}

/// Guesses in the minima, other than that of `first`, that may be the deepest. Outliers count here, as they do in a fit.
pub(crate) fn other_guesses(readings: &Readings, known: Option<f64>, first: [f64; 3]) -> Vec<[f64; 3]> {
    let outline = Outline::new(readings, |i| readings.values[i]);
    if outline.unexplained(first) <= GOOD_FIT {
        return Vec::new();
    }
    let mut guesses = outline.minima(known);
    guesses.retain(|guess| *guess != first);
    guesses
}

/// From T − T₀ = −(1/τ) ∫(T − T∞) dt, which is linear in 1/τ and T∞/τ.
fn by_regression(readings: &Readings, known: Option<f64>) -> [f64; 3] {
    let start = readings.times[0];
    let first = tame(&readings.values, 0);
    let last = tame(&readings.values, readings.values.len() - 1);
    let reference = known.unwrap_or(last);

    let mut regression = Regression::default();
    let mut integral = 0.0;
    let mut before = (start, first);
    for (time, value) in
        samples(&readings.times, &readings.values, active_length(&readings.values), 4 * SAMPLES)
    {
        integral += (time - before.0) * (0.5 * (value + before.1) - reference);
        regression.add([integral, time - start, value - first]);
        before = (time, value);
    }
    let [intercept, slope, drift] = regression.solve(true, known.is_none());
    let guess = [-1.0 / slope, first + intercept, reference - drift / slope];
    let span = readings.end().value - start;
    if guess.iter().all(|x| x.is_finite() && *x > 0.0) && guess[0] < 1e4 * span {
        return guess;
    }
    // The curve is straight, or bends the wrong way: take it as the first part of a slow decay.
    let coldest = 0.5 * readings.least;
    let beyond = last + 0.6 * (last - first);
    [span, first.max(coldest), known.unwrap_or(beyond.max(coldest))]
}

/// About a hundred points that stand for all the readings. They are closest at the start, where a short time
/// constant acts.
struct Outline {
    points: Vec<Point>,
    span: f64,
}

struct Point {
    /// The time since the first reading.
    age: f64,
    value: f64,
    /// How many readings it stands for.
    weight: f64,
}

impl Outline {
    fn new(readings: &Readings, value: impl Fn(usize) -> f64) -> Self {
        let count = readings.times.len();
        let widest = count.div_ceil(64);
        let mut points = Vec::new();
        let mut first = 0;
        while first < count {
            let width = (first / 4).clamp(1, widest).min(count - first);
            let stride = width.div_ceil(4);
            let taken = (first + stride / 2..first + width).step_by(stride);
            let share = 1.0 / taken.len() as f64;
            points.push(Point {
                age: share * taken.clone().map(|i| readings.times[i] - readings.times[0]).sum::<f64>(),
                value: share * taken.map(&value).sum::<f64>(),
                weight: width as f64,
            });
            first += width;
        }
        Self { points, span: (readings.end() - readings.start()).value }
    }

    fn mean(&self, of: impl Fn(&Point) -> f64) -> f64 {
        let total: f64 = self.points.iter().map(|point| point.weight).sum();
        self.points.iter().map(|point| point.weight * of(point)).sum::<f64>() / total
    }

    /// The share of the readings' variance that a curve leaves; zero if they do not vary.
    fn unexplained(&self, guess: [f64; 3]) -> f64 {
        let level = self.mean(|point| point.value);
        let variance = self.mean(|point| (point.value - level).powi(2));
        if variance > 0.0 { self.misfit(guess) / variance } else { 0.0 }
    }

    /// The deepest minimum, and then those that are nearly as deep.
    fn minima(&self, known: Option<f64>) -> Vec<[f64; 3]> {
        let mut found = self.scan(known);
        found.retain(|(misfit, _)| misfit.is_finite());
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        let least = found.first().map_or(0.0, |(misfit, _)| *misfit);
        found
            .into_iter()
            .take_while(|(misfit, _)| *misfit <= NEAR_TIE * least)
            .map(|(_, guess)| guess)
            .collect()
    }

    /// The mean squared residual.
    fn misfit(&self, [time_constant, initial, fluid]: [f64; 3]) -> f64 {
        self.mean(|point| {
            (point.value - fluid - (initial - fluid) * (-point.age / time_constant).exp()).powi(2)
        })
    }

    /// The best curve with this time constant, within the bounds.
    fn best_with(&self, time_constant: f64, known: Option<f64>) -> [f64; 3] {
        let left = |point: &Point| (-point.age / time_constant).exp();
        let fluid = known.unwrap_or_else(|| {
            let mean_left = self.mean(left);
            let spread = self.mean(|point| (left(point) - mean_left).powi(2));
            let gap = self.mean(|point| (left(point) - mean_left) * point.value) / spread;
            (self.mean(|point| point.value) - gap * mean_left).max(COLDEST)
        });
        let gap =
            self.mean(|point| left(point) * (point.value - fluid)) / self.mean(|point| left(point).powi(2));
        [time_constant, (fluid + gap).max(COLDEST), fluid]
    }

    /// Each local minimum against the time constant, with its misfit.
    fn scan(&self, known: Option<f64>) -> Vec<(f64, [f64; 3])> {
        let first_step =
            self.points.iter().map(|point| point.age).find(|&age| age > 0.0).unwrap_or(self.span);
        // Below half the first interval only the first reading feels the curve, and a fit finds no slope to follow.
        let mut time_constant = (0.5 * first_step).max(1e-9 * self.span);
        let mut curves = Vec::new();
        while time_constant < SCAN_REACH * self.span {
            let guess = self.best_with(time_constant, known);
            curves.push((self.misfit(guess), guess));
            time_constant *= SCAN_STEP;
        }
        let is_minimum = |&i: &usize| {
            let falls_to_it = i == 0 || curves[i].0 < curves[i - 1].0;
            falls_to_it && curves.get(i + 1).is_none_or(|next| curves[i].0 <= next.0)
        };
        (0..curves.len()).filter(is_minimum).map(|i| curves[i]).collect()
    }
}
