//! Newton's law of cooling, for a body about which nothing is known.

use std::sync::Arc;

use heatlab_core::keys::{FLUID_TEMPERATURE, INITIAL_TEMPERATURE, TIME_CONSTANT};
use heatlab_core::numeric::{finite, positive};
use heatlab_core::units::*;
use heatlab_core::{BlockSums, Error, Model, NormalEquations, Parameter, Result, Sampling, ThermalModel};

use crate::piece::{POINTS, Span, through};
use crate::record::{BLOCK_ALLOWANCE, Block, Part, Piecewise, Walk};
use crate::{Readings, start};

/// The least temperature that a fit may reach, in kelvin.
pub(crate) const COLDEST: f64 = 1e-3;
/// A long record is fitted by quartics that each span this many time constants, and miss by 2 × 10⁻⁸ of the gap.
const PIECE_LENGTH: f64 = 0.25;
/// After this many time constants nothing is left of the gap.
const SETTLED_AGE: f64 = 40.0;

/// T = T∞ + (T₀ − T∞) exp(−t/τ), with t counted from the first reading.
///
/// Its parameters are [`TIME_CONSTANT`], [`INITIAL_TEMPERATURE`] and [`FLUID_TEMPERATURE`].
#[derive(Debug, Clone)]
pub struct Exponential {
    readings: Readings,
    parameters: [Parameter; 3],
    /// Empty unless the record is long.
    blocks: Arc<[Block]>,
}

impl Exponential {
    /// The model for these readings. Until they are fitted, its parameters hold guesses drawn from them.
    ///
    /// # Errors
    /// If the readings are all at one time, or one is not above absolute zero.
    pub fn new(readings: Readings) -> Result<Self> {
        let readings = readings.spanning_time()?;
        let [time_constant, initial, fluid] = start::exponential::guess(&readings, None);
        let temperature = |key, value| Parameter::new(key, kelvin(value)).within(COLDEST, f64::INFINITY);
        let parameters = [
            Parameter::new(TIME_CONSTANT, seconds(time_constant)).positive(),
            temperature(INITIAL_TEMPERATURE, initial),
            temperature(FLUID_TEMPERATURE, fluid),
        ];
        Ok(Self { blocks: Block::all(&readings).into(), readings, parameters })
    }

    /// States the temperature that the body approaches.
    ///
    /// # Errors
    /// If it is not above absolute zero.
    pub fn with_fluid_temperature(mut self, fluid: Temperature) -> Result<Self> {
        let guesses =
            start::exponential::guess(&self.readings, Some(positive("fluid_temperature", fluid)?.value));
        self.parameters.iter_mut().zip(guesses).for_each(|(parameter, guess)| parameter.value = guess);
        self.parameters[2].value = fluid.value;
        Ok(self)
    }

    /// The readings.
    pub fn readings(&self) -> &Readings {
        &self.readings
    }

    /// The temperature at a time on the readings' axis, with these values for the parameters. The time may be after
    /// the last reading.
    ///
    /// # Errors
    /// If a value is not physical, or the time is before the first reading.
    pub fn temperature_at(&self, values: &[f64], time: Time) -> Result<Temperature> {
        let decay = self.decay(values)?;
        let start = self.readings.start();
        if finite("time", time)? < start {
            let allowed = format!("no earlier than the first reading, at {} s", start.value);
            return Err(Error::invalid_value("time", time.value, "s", allowed));
        }
        Ok(kelvin(decay.fluid + decay.gap * (-(time - start).value * decay.rate).exp()))
    }

    /// When, on the readings' axis, the curve with these values reaches `target`; `None` if it never does.
    ///
    /// # Errors
    /// If a value or the target is not physical.
    pub fn time_to_reach(&self, values: &[f64], target: Temperature) -> Result<Option<Time>> {
        let decay = self.decay(values)?;
        let remaining = positive("the temperature to reach", target)?.value - decay.fluid;
        if remaining == decay.gap {
            return Ok(Some(self.readings.start()));
        }
        let share = remaining / decay.gap;
        if share > 0.0 && share < 1.0 {
            Ok(Some(self.readings.start() - seconds(share.ln() / decay.rate)))
        } else {
            Ok(None)
        }
    }

    fn decay(&self, values: &[f64]) -> Result<Decay> {
        self.check(values, &[], None)?;
        let rate = 1.0 / positive("time_constant", seconds(values[0]))?.value;
        let fluid = positive("fluid_temperature", kelvin(values[2]))?.value;
        let gap = positive("initial_temperature", kelvin(values[1]))?.value - fluid;
        Ok(Decay { rate, fluid, gap })
    }

    /// Each reading's prediction, and its derivatives against the three parameters.
    fn rows(&self, values: &[f64]) -> Result<impl Iterator<Item = (f64, [f64; 3])> + use<'_>> {
        let decay = self.decay(values)?;
        Ok(self.readings.times.iter().map(move |time| decay.at((time - self.readings.times[0]) * decay.rate)))
    }
}

/// T = fluid + gap × exp(−rate × t).
#[derive(Debug, Clone, Copy)]
struct Decay {
    rate: f64,
    fluid: f64,
    gap: f64,
}

impl Decay {
    /// The temperature after `age` time constants, and its derivatives against the three parameters.
    #[inline]
    fn at(&self, age: f64) -> (f64, [f64; 3]) {
        let left = (-age).exp();
        (self.fluid + self.gap * left, [self.gap * left * age * self.rate, left, 1.0 - left])
    }
}

impl Piecewise for Exponential {
    fn record(&self) -> (&Readings, &[Block]) {
        (&self.readings, &self.blocks)
    }

    fn visit_parts(
        &self,
        values: &[f64],
        free: &[usize],
        blocks: &[Block],
        mut visit: impl FnMut(Part),
    ) -> Result<()> {
        let decay = self.decay(values)?;
        let first = self.readings.start().value;
        let last = self.readings.end().value;
        // The derivatives are as smooth as the prediction, so it alone is checked.
        let allowance = BLOCK_ALLOWANCE * (self.readings.greatest - self.readings.least);
        let allowances = std::iter::once(allowance).chain(free.iter().map(|_| f64::INFINITY));
        let mut walk = Walk::new(&self.readings.times, blocks, allowances);

        let mut polynomials = Vec::with_capacity(1 + free.len());
        let mut start = first;
        let mut age = 0.0;
        while start < last {
            age += PIECE_LENGTH;
            let is_settled = age > SETTLED_AGE;
            let span = Span::new(start, if is_settled { last } else { last.min(first + age / decay.rate) });
            let rows = POINTS.map(|s| {
                let elapsed = (span.start - first) + (1.0 + s) * span.half();
                if is_settled { (decay.fluid, [0.0, 0.0, 1.0]) } else { decay.at(elapsed * decay.rate) }
            });
            polynomials.clear();
            polynomials.push(through(rows.map(|(prediction, _)| prediction)));
            polynomials.extend(free.iter().map(|&j| through(rows.map(|(_, derivatives)| derivatives[j]))));
            walk.take(span, &polynomials, &mut visit);
            start = span.end;
        }
        Ok(())
    }
}

impl ThermalModel for Exponential {
    fn is_free_decay(&self) -> bool {
        true
    }
}

impl Model for Exponential {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn observations(&self) -> &[f64] {
        &self.readings.values
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        Ok(self.rows(values)?.map(|(prediction, _)| prediction).collect())
    }

    fn other_starts(&self, values: &[f64], free: &[usize]) -> Vec<Vec<f64>> {
        // With the time constant fixed the model is linear, and has one minimum.
        if self.check(values, free, None).is_err() || !free.contains(&0) {
            return Vec::new();
        }
        let known_fluid = if free.contains(&2) { None } else { Some(values[2]) };
        let with_guess = |guess: [f64; 3]| {
            let mut start = values.to_vec();
            for &j in free {
                start[j] = self.parameters[j].clamp(guess[j]);
            }
            start
        };
        let first = [values[0], values[1], values[2]];
        start::exponential::other_guesses(&self.readings, known_fluid, first)
            .into_iter()
            .map(with_guess)
            .collect()
    }

    fn times(&self) -> Option<&[f64]> {
        Some(&self.readings.times)
    }

    fn accuracy(&self) -> f64 {
        // Exact to rounding, but a sum of many rounded squares shows no smaller change, so a fit would grope.
        // The quartics of a long record are less exact than that.
        if self.blocks.is_empty() { 1e-10 } else { 3e-9 }
    }

    fn sampling(&self) -> Sampling<'_> {
        Sampling::TimeSeries
    }

    fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
        self.check(values, free, None)?;
        free.iter().map(|&j| Ok(self.rows(values)?.map(|(_, row)| row[j]).collect())).collect()
    }

    fn normal_equations(
        &self,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        if !self.blocks.is_empty() {
            return self.piecewise_normal_equations(values, free, weights);
        }
        self.check(values, free, weights)?;
        // Products of the three derivatives and the residual, in an array of fixed size for speed.
        let mut products = [[0.0; 4]; 4];
        for (i, ((prediction, [a, b, c]), reading)) in self.rows(values)?.zip(self.observations()).enumerate()
        {
            let row = [a, b, c, reading - prediction];
            let weight = weights.map_or(1.0, |weights| weights[i]);
            for (sums, x) in products.iter_mut().zip(row) {
                for (sum, y) in sums.iter_mut().zip(row) {
                    *sum += weight * x * y;
                }
            }
        }
        let mut normal = NormalEquations::zeros(0);
        normal.matrix = free.iter().flat_map(|&i| free.iter().map(move |&j| products[i][j])).collect();
        normal.gradient = free.iter().map(|&j| products[j][3]).collect();
        normal.sum_of_squares = products[3][3];
        Ok(normal)
    }

    fn block_sums(&self, values: &[f64], free: &[usize], ends: &[usize]) -> Result<BlockSums> {
        if self.blocks.is_empty() {
            BlockSums::from_jacobian(self, values, free, ends)
        } else {
            self.piecewise_block_sums(values, free, ends)
        }
    }

    fn visit_residuals(&self, values: &[f64], visit: &mut dyn FnMut(&[f64])) -> Result<()> {
        if !self.blocks.is_empty() {
            return self.piecewise_residuals(values, visit);
        }
        let rows = self.rows(values)?.zip(self.observations());
        visit(&rows.map(|((prediction, _), reading)| reading - prediction).collect::<Vec<f64>>());
        Ok(())
    }
}
