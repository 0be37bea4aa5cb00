//! Starting values for a plunge.
//!
//! The readings give a rough rate of decay. Each Biot number turns that into an h and a conductivity, so one search over
//! the Biot number finds both, whatever their sizes.

use heatlab_core::Model;
use heatlab_core::exchange::Exchange;
use heatlab_core::numeric::median;

use super::PlungeModel;
use super::plunge::Own;
use crate::refine::{Unknowns, refine};

/// From nearly a lump to a surface that is nearly at the fluid's temperature.
const BIOT_NUMBERS: [f64; 6] = [0.03, 0.2, 1.0, 4.0, 15.0, 60.0];
const OTHER_BIOT_NUMBERS: [f64; 3] = [0.2, 2.0, 20.0];

/// The most readings that the rough measures look at.
const SAMPLES: usize = 400;

/// A first reading that is past the initial temperature by this share of the readings' range may be from mid-run.
const LEAST_HEAD_START: f64 = 0.01;

pub(super) fn guess(model: &PlungeModel, values: &mut [f64], free: &[usize]) {
    if model.check(values, free, None).is_err() {
        return;
    }
    let index = |own: Own| model.plunge.index(own);
    let curve = Outline::new(model);
    if free.contains(&index(Own::InitialTemperature))
        && model.parameters()[index(Own::InitialTemperature)].from_reading
    {
        values[index(Own::InitialTemperature)] = curve.first();
    }
    let mut earlier_starts = Vec::new();
    if free.contains(&index(Own::StartTime)) {
        if values[index(Own::StartTime)] == model.record.start() && model.plunge.drive.heater.is_none() {
            values[index(Own::StartTime)] = curve.onset();
        }
        if !model.parameters()[index(Own::InitialTemperature)].from_reading {
            earlier_starts = curve.earlier_starts(values[index(Own::InitialTemperature)]);
        }
    }
    let rate = curve.rate();
    // These would start where the readings do not respond to them, or on a bound.
    let mut nudge = |j: usize, idle: f64, value: f64| {
        if free.contains(&j) && values[j] == idle {
            values[j] = value;
        }
    };
    nudge(index(Own::SensorLag), 0.0, 0.02 / rate);
    nudge(Exchange::EMISSIVITY, 0.0, 0.5);
    for j in model.depth_parameters() {
        let deepest = model.parameters()[j].upper;
        nudge(j, deepest, 0.5 * deepest);
    }

    let search = BiotSearch::new(model, free, rate);
    let stated = values.to_vec();
    search.improve(values, free);
    for start in earlier_starts {
        let mut trial = stated.clone();
        trial[index(Own::StartTime)] = start;
        search.improve(&mut trial, free);
        if sum_of_squares(model, &trial) < sum_of_squares(model, values) {
            values.copy_from_slice(&trial);
        }
    }
}

/// Infinite where the model fails.
fn sum_of_squares(model: &PlungeModel, values: &[f64]) -> f64 {
    model.sum_of_squares(values, None).unwrap_or(f64::INFINITY)
}

/// One sensor off the centre can read much the same at a low Biot number and at a high one.
pub(super) fn other_guesses(model: &PlungeModel, values: &[f64], free: &[usize]) -> Vec<Vec<f64>> {
    let search = BiotSearch::new(model, free, Outline::new(model).rate());
    if search.factor.is_none() || search.conductivity.is_none() || model.check(values, free, None).is_err() {
        return Vec::new();
    }
    let mut guesses: Vec<Vec<f64>> =
        OTHER_BIOT_NUMBERS.iter().filter_map(|&biot| search.trial(values, biot)).collect();
    guesses.iter_mut().for_each(|guess| search.refine(guess, free));
    guesses
}

/// The law's factor and the conductivity, where they are free.
struct BiotSearch<'a> {
    model: &'a PlungeModel,
    rate: f64,
    factor: Option<usize>,
    conductivity: Option<usize>,
}

impl<'a> BiotSearch<'a> {
    fn new(model: &'a PlungeModel, free: &[usize], rate: f64) -> Self {
        let factor = model.plunge.exchange.factor().filter(|j| free.contains(j));
        let conductivity = Some(model.plunge.index(Own::Conductivity)).filter(|j| free.contains(j));
        Self { model, rate, factor, conductivity }
    }

    /// Moves the values to the Biot number that fits best, and refines them there.
    fn improve(&self, values: &mut [f64], free: &[usize]) {
        let mut least = sum_of_squares(self.model, values);
        let stated = values.to_vec();
        for trial in BIOT_NUMBERS.iter().filter_map(|&biot| self.trial(&stated, biot)) {
            let squares = sum_of_squares(self.model, &trial);
            if squares < least {
                least = squares;
                values.copy_from_slice(&trial);
            }
        }
        self.refine(values, free);
    }

    /// The values that would give the readings' rate of decay at a Biot number.
    fn trial(&self, values: &[f64], biot: f64) -> Option<Vec<f64>> {
        self.factor.or(self.conductivity)?;
        let parameters = self.model.parameters();
        let mut trial = values.to_vec();
        if let Some(j) = self.factor.filter(|&j| values[j] == 0.0) {
            trial[j] = 1.0;
        }
        let course = self.model.course(&trial).ok()?;
        let mut h = course.typical_h().ok()?;
        if let Some(j) = self.factor {
            // The resistance inside the body, about 0.3 L/k, slows the decay as a smaller h would.
            let wanted = self.rate * course.capacity / course.losses.area * (1.0 + 0.3 * biot);
            trial[j] = parameters[j].clamp(trial[j] * wanted / h);
            h = wanted;
        }
        if let Some(j) = self.conductivity {
            trial[j] = parameters[j].clamp(h * course.paths[0].length.value / biot);
        }
        Some(trial)
    }

    fn refine(&self, values: &mut [f64], free: &[usize]) {
        let properties = [Own::Amount, Own::SpecificHeat].map(|own| self.model.plunge.index(own));
        let scales = self.factor.into_iter().chain(self.conductivity).chain(properties);
        let mut unknowns = Unknowns {
            scales: scales.filter(|&j| free.contains(&j) && values[j] > 0.0).collect(),
            shifts: free.iter().copied().filter(|&j| j == Exchange::FLUID_TEMPERATURE).collect(),
        };
        // A start before the record is only roughly known, and h would take up its error if it were held.
        let start = self.model.plunge.index(Own::StartTime);
        if free.contains(&start) && values[start] < self.model.record.start() {
            unknowns.shifts.push(start);
        }
        if !unknowns.scales.is_empty() {
            refine(self.model, values, &unknowns);
        }
    }
}

/// The first sensor's curve, thinned, and without single outliers.
struct Outline {
    times: Vec<f64>,
    values: Vec<f64>,
    /// The reading that is furthest from the first.
    furthest: f64,
}

impl Outline {
    fn new(model: &PlungeModel) -> Self {
        let (times, values) = model.record.of(0);
        let places = (0..times.len()).step_by(1 + times.len() / SAMPLES);
        let smoothed = |i: usize| match values.get(i.wrapping_sub(1)..i + 2) {
            Some(&[before, value, after]) => median(&mut [before, value, after]),
            _ => values[i],
        };
        let values: Vec<f64> = places.clone().map(smoothed).collect();
        let distance = |value: &f64| (value - values[0]).abs();
        let furthest =
            values.iter().copied().max_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(values[0]);
        Self { times: places.map(|i| times[i]).collect(), values, furthest }
    }

    fn first(&self) -> f64 {
        self.values[0]
    }

    /// When the curve has first gone this share of its way.
    fn time_at(&self, share: f64) -> f64 {
        let progress = |i: usize| (self.values[i] - self.first()) / (self.furthest - self.first());
        match (1..self.times.len()).find(|&i| progress(i) >= share) {
            Some(i) => {
                let part = (share - progress(i - 1)) / (progress(i) - progress(i - 1));
                self.times[i - 1] + part * (self.times[i] - self.times[i - 1])
            }
            None => self.times[self.times.len() - 1],
        }
    }

    /// Where the curve's early slope meets its first value.
    fn onset(&self) -> f64 {
        let early = self.time_at(0.1);
        (early - 0.5 * (self.time_at(0.3) - early)).max(self.times[0])
    }

    /// When the curve may have left `initial`, if that was before its first reading. It is taken back as an exponential,
    /// which suits a record that settles, and as a line, which suits a short one.
    fn earlier_starts(&self, initial: f64) -> Vec<f64> {
        let head_start = (self.first() - initial) / (self.furthest - self.first());
        if !head_start.is_finite() || head_start < LEAST_HEAD_START {
            return Vec::new();
        }
        let as_exponential = head_start.ln_1p() / self.rate();
        let as_line = head_start * (self.time_at(0.5) - self.times[0]) / 0.5;
        vec![self.times[0] - as_exponential, self.times[0] - as_line]
    }

    /// The rate of an exponential that takes as long from 20 % of its way to 70 %: that is one time constant.
    fn rate(&self) -> f64 {
        let time_constant = self.time_at(0.7) - self.time_at(0.2);
        let duration = self.times[self.times.len() - 1] - self.times[0];
        1.0 / if time_constant > 0.0 { time_constant } else { duration.max(1.0) }
    }
}
