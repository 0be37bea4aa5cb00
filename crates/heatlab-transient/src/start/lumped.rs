//! Starting values for a lumped body, from the integrated balance.
//!
//! With the readings put into the losses, T(t) = T₀ + ∫(P − losses)/(m c) dt is linear in T₀, h and ε, so a
//! regression on a few dozen readings lands within a percent or so of the optimum. A start time and a lag come first,
//! from the readings' shape, and the regression then takes the readings that follow them.

use heatlab_core::ParameterRole;
use heatlab_core::exchange::Exchange;

use super::onset::Onset;
use super::{Regression, SAMPLES, active_length, samples};
use crate::balance::Balance;
use crate::drive::Drive;
use crate::{Cooling, Readings};

/// A heater or a changing fluid can give the curve any shape, which takes more samples to follow.
const DRIVEN_SAMPLES: usize = 512;
/// Beside a fluid whose range is under this share of the body's, the curve is still a free decay.
const QUIET_FLUID: f64 = 0.2;
/// The shares of the body's time constant between which a lag starts. The two can swap roles, so it is the shorter.
const LEAST_LAG: f64 = 0.01;
const GREATEST_LAG: f64 = 0.3;
/// The same, where the start time is free too and takes up the delay.
const LAG_BESIDE_START: f64 = 0.05;
/// After this many lags a sensor runs alongside the body.
const SETTLING_LAGS: f64 = 2.0;
/// How often to scale a law's `h` or `scale` that is not known to be a plain factor.
const RESCALINGS: usize = 3;

/// Replaces those of the `free` values that the readings suggest a start for.
pub(crate) fn guess(model: &Cooling, values: &mut [f64], free: &[usize]) {
    let mut guesses = Guesses { model, values, free };
    let level = guesses.times();
    let exchange = &model.transient().exchange;
    if exchange.factor().is_some() {
        guesses.balance(exchange.factor(), level);
        return;
    }
    let is_size = |&j: &usize| model.parameters[j].role == ParameterRole::ConvectionFactor;
    let size = free.iter().copied().find(is_size);
    for _ in 0..if size.is_some() { RESCALINGS } else { 1 } {
        guesses.balance(size, level);
    }
}

/// Starts with the start time, parameter `j`, moved to the neighbouring intervals between readings. The sum of squares
/// has a kink wherever it passes a reading, and may have a minimum between any two.
pub(crate) fn other_start_times(model: &Cooling, values: &[f64], j: usize) -> Vec<Vec<f64>> {
    let times = &model.readings().times;
    let next = times.partition_point(|&time| time <= values[j]);
    let mut starts = Vec::new();
    for end in [next.saturating_sub(1), next + 1] {
        if (1..times.len()).contains(&end) {
            let mut start = values.to_vec();
            start[j] = 0.5 * (times[end - 1] + times[end]);
            starts.push(start);
        }
    }
    starts
}

struct Guesses<'a> {
    model: &'a Cooling,
    values: &'a mut [f64],
    free: &'a [usize],
}

impl Guesses<'_> {
    fn is_free(&self, place: Option<usize>) -> bool {
        place.is_some_and(|j| self.free.contains(&j))
    }

    fn set(&mut self, place: Option<usize>, guess: f64) {
        if let Some(j) = place
            && self.free.contains(&j)
            && guess.is_finite()
        {
            self.values[j] = self.model.parameters[j].clamp(guess);
        }
    }

    /// Guesses the start time and the lag. Gives the readings' first level, if the model has either.
    fn times(&mut self) -> Option<f64> {
        let places = self.model.transient().places();
        if places.lag.is_none() && places.start.is_none() {
            return None;
        }
        let first = self.model.readings().start().value;
        let onset = Onset::find(self.model.readings())?;
        let start = places.start.map_or(first, |j| self.values[j]);
        // A heater that is switched on late delays the readings too.
        let is_delay_telling = !self.is_free(places.start) && self.model.transient().heater.is_none();
        let share = if is_delay_telling { (onset.time - start) / onset.duration } else { LAG_BESIDE_START };
        self.set(places.lag, share.clamp(LEAST_LAG, GREATEST_LAG) * onset.duration);

        let began = onset.time - places.lag.map_or(0.0, |j| self.values[j]);
        if began > first && self.model.transient().heater.is_none() {
            self.set(places.start, began);
        }
        Some(onset.level)
    }

    /// Guesses the law's size, which is parameter `size`, the emissivity and the fluid's and the initial temperatures.
    fn balance(&mut self, size: Option<usize>, level: Option<f64>) {
        let Ok(mut balance) = self.model.balance(self.values) else { return };
        let unknowns = Unknowns {
            factor: self.is_free(size),
            emissivity: self.is_free(Some(Exchange::EMISSIVITY)),
            fluid: self.is_free(Some(Exchange::FLUID_TEMPERATURE)),
        };
        if unknowns.factor && unknowns.emissivity && balance.losses.emissivity == 0.0 {
            // The regression cannot tell the two apart any better than the fit will. Start in the middle.
            balance.losses.emissivity = 0.5;
        }
        let Some(found) = regress(self.model, &balance, unknowns) else { return };

        let transient = self.model.transient();
        match size {
            Some(j) if size != transient.exchange.factor() => self.set(size, self.values[j] * found.factor),
            _ => self.set(size, found.factor),
        }
        self.set(Some(Exchange::EMISSIVITY), found.emissivity);
        let fluid = balance.coefficients.fluid + found.fluid_change;
        let fluid =
            if transient.fluid.is_some() { -fluid } else { fluid.max(0.5 * self.model.readings().least) };
        self.set(Some(Exchange::FLUID_TEMPERATURE), fluid);
        self.set(Some(transient.places().initial), level.unwrap_or(found.initial));
    }
}

#[derive(Debug, Clone, Copy)]
struct Unknowns {
    factor: bool,
    emissivity: bool,
    fluid: bool,
}

struct Found {
    initial: f64,
    factor: f64,
    emissivity: f64,
    fluid_change: f64,
}

fn is_free_decay(model: &Cooling) -> bool {
    let range = |series: &Readings| series.greatest - series.least;
    let transient = model.transient();
    let is_quiet = |fluid: &Readings| range(fluid) <= QUIET_FLUID * range(model.readings());
    transient.heater.is_none() && transient.fluid.as_ref().is_none_or(is_quiet)
}

/// The samples that follow the start and the sensor's first response to it, or all if few do.
fn settled_samples(model: &Cooling, balance: &Balance) -> Vec<(f64, f64)> {
    let readings = model.readings();
    let settled = balance.start + SETTLING_LAGS * balance.lag;
    let mut skipped =
        if settled > balance.origin { readings.times.partition_point(|&time| time < settled) } else { 0 };
    if skipped + 4 > readings.times.len() {
        skipped = 0;
    }
    let times = &readings.times[skipped..];
    let values = &readings.values[skipped..];
    if is_free_decay(model) {
        samples(times, values, active_length(values), SAMPLES)
    } else {
        samples(times, values, times.len(), DRIVEN_SAMPLES)
    }
}

/// The heat that has reached the body since the first reading, for times that are asked in order.
fn heat_supplied<'a>(model: &'a Cooling, balance: &'a Balance) -> Option<impl FnMut(f64) -> f64 + 'a> {
    let drive = Drive { heater: Some(model.transient().heater()?), fluid: None };
    let end = model.readings().end().value;
    let segments: Box<dyn Iterator<Item = _>> = match &model.digest.inputs {
        Some(smoothed) => Box::new(smoothed.segments(drive, balance.origin, end)),
        None => Box::new(drive.segments(balance.origin, end)),
    };
    let mut segments = segments.peekable();
    let mut rise = 0.0;
    Some(move |time: f64| {
        while let Some(past) = segments.next_if(|segment| segment.end <= time) {
            rise += balance.forcing(&past).heating_until(past.end - past.start);
        }
        let part = segments.peek().map_or(0.0, |now| balance.forcing(now).heating_until(time - now.start));
        (rise + part) * balance.capacity
    })
}

/// Regresses the heat that the balance leaves unexplained on the integral of the loss whose multiplier is sought, and
/// on time, whose multiplier is a power that another fluid temperature would give.
fn regress(model: &Cooling, balance: &Balance, unknowns: Unknowns) -> Option<Found> {
    let losses = &balance.losses;
    let first = model.readings().values[0];
    let mut supplied = heat_supplied(model, balance);
    let mut regression = Regression::default();
    // The integrals of convection and radiation with their multipliers at 1, and of the slopes of the two.
    let mut integrals = [0.0; 4];
    let mut before: Option<(f64, [f64; 4])> = None;
    let mut elapsed = 0.0;
    for (time, value) in settled_samples(model, balance) {
        let fluid = model.transient().fluid_at(balance, time);
        let (convected, convected_slope) = losses.unit_convected(value, fluid).ok()?;
        let (radiated, radiated_slope) = losses.black_radiated(value, fluid);
        let rates = [convected, radiated, convected_slope, radiated_slope];
        if let Some((earlier, earlier_rates)) = before {
            elapsed += time - earlier;
            for i in 0..4 {
                integrals[i] += 0.5 * (time - earlier) * (rates[i] + earlier_rates[i]);
            }
        }
        before = Some((time, rates));
        let lost = losses.factor * integrals[0] + losses.emissivity * integrals[1];
        let gained = supplied.as_mut().map_or(0.0, |supplied| supplied(time));
        let sought = if unknowns.factor { integrals[0] } else { integrals[1] };
        regression.add([sought, elapsed, balance.capacity * (value - first) - gained + lost]);
    }

    let stated = if unknowns.factor { losses.factor } else { losses.emissivity };
    let mut solution = regression.solve(unknowns.factor || unknowns.emissivity, unknowns.fluid);
    if unknowns.fluid && unknowns.factor && solution[1] >= stated {
        solution = regression.solve(true, false);
    }
    let [intercept, excess, extra_power] = solution;
    let multiplier = stated - excess;
    let mut found = Found {
        initial: first + intercept / balance.capacity,
        factor: losses.factor,
        emissivity: losses.emissivity,
        fluid_change: 0.0,
    };
    if unknowns.factor {
        // Where radiation alone outruns the readings, h heads for its bound. Start it small, not on the bound.
        found.factor = multiplier.max(0.01 * multiplier.abs());
    } else {
        found.emissivity = multiplier.clamp(0.0, 1.0);
    }
    if unknowns.fluid {
        found.fluid_change =
            extra_power * elapsed / (found.factor * integrals[2] + found.emissivity * integrals[3]);
    }
    let is_finite = (found.initial + found.factor + found.emissivity + found.fluid_change).is_finite();
    if is_finite { Some(found) } else { None }
}
