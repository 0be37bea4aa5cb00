//! A transient and its readings, as a model to fit.

use std::ops::Range;
use std::sync::Arc;

use heatlab_core::exchange::Exchange;
use heatlab_core::keys::{INITIAL_TEMPERATURE, TEMPERATURE_OFFSET};
use heatlab_core::numeric::{finite, positive};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Conditions, Error, Model, NormalEquations, Parameter, Result, Sampling};

use crate::balance::{Balance, Companion, Equations, Forcing};
use crate::integrate::{MOST_COMPANIONS, integrate};
use crate::piece::{Quartic, Span, evaluate};
use crate::sums::{self, Stretch};
use crate::{
    BodyState, LumpedBody, Readings, SlopeLine, Trajectory, Transient, log_slope, start, trajectory,
};

/// The solver's local error, as a share of the readings' range.
const TOLERANCE: f64 = 3e-8;

/// Readings of a lumped body that is cooling, warming or being heated.
///
/// Its parameters are those of the surface and the ambient, `mass` or `density`, `specific_heat`, the heater's,
/// `initial_temperature` (at the first reading) and `temperature_offset` (the thermometer's error).
#[derive(Debug, Clone)]
pub struct Cooling {
    transient: Transient,
    readings: Readings,
    pub(crate) parameters: Arc<[Parameter]>,
}

impl Cooling {
    /// Readings of an unheated body in an ambient that does not change.
    ///
    /// # Errors
    /// As [`Transient::new`] and [`Cooling::from_transient`].
    pub fn new<A: TryInto<Ambient>>(body: LumpedBody, ambient: A, readings: Readings) -> Result<Self>
    where
        Error: From<A::Error>,
    {
        Self::from_transient(Transient::new(body, ambient)?, readings)
    }

    /// Readings of any transient, such as one with a heater or a logged fluid temperature.
    ///
    /// # Errors
    /// If the readings are all at one time, or one is not above absolute zero.
    pub fn from_transient(mut transient: Transient, readings: Readings) -> Result<Self> {
        transient.is_from_model = true;
        let (readings, mut parameters) = (readings.spanning_time()?, transient.parameters());
        if let Some(fluid) = &transient.fluid {
            let telling = if transient.heater.is_some() {
                readings.times.len()
            } else {
                start::active_length(&readings.values)
            };
            parameters[Exchange::FLUID_TEMPERATURE].noise =
                fluid.mean_noise(readings.times[0], readings.times[telling - 1]);
        }
        let mut initial =
            Parameter::new(INITIAL_TEMPERATURE, kelvin(readings.values[0])).within(1e-3, f64::INFINITY);
        initial.from_reading = true;
        parameters.push(initial);
        parameters.push(Parameter::new(TEMPERATURE_OFFSET, kelvin_difference(0.0)).typically(1.0));
        Ok(Self { transient, readings, parameters: parameters.into() })
    }

    /// States the temperature at the first reading. Otherwise, unless fitted, it is that reading.
    ///
    /// # Errors
    /// If it is not above absolute zero.
    pub fn with_initial_temperature(mut self, initial: Temperature) -> Result<Self> {
        let index = self.initial_index();
        let parameter = &mut Arc::make_mut(&mut self.parameters)[index];
        (parameter.value, parameter.from_reading) = (positive("initial_temperature", initial)?.value, false);
        Ok(self)
    }

    /// The body and what surrounds it, as they were stated. A fit does not change them: to predict with fitted values,
    /// use [`Cooling::time_to_reach`], [`Cooling::temperature_at`] or [`Cooling::trajectory_until`].
    pub fn transient(&self) -> &Transient {
        &self.transient
    }

    /// The readings.
    pub fn readings(&self) -> &Readings {
        &self.readings
    }

    /// The body's course from the first reading to the last, with these values for the parameters.
    ///
    /// # Errors
    /// If a value is not physical, or the law fails on the way.
    pub fn trajectory(&self, values: &[f64]) -> Result<Trajectory> {
        self.course(values, None)
    }

    /// The body's state at a few times, and the conditions to put to another law there. Beside a long logged input
    /// this takes far less memory than a whole [`Cooling::trajectory`].
    ///
    /// # Errors
    /// As [`Cooling::trajectory`], or if a time is outside the readings.
    pub fn states(&self, values: &[f64], times: &[Time]) -> Result<Vec<(Conditions, BodyState)>> {
        let mut wanted =
            times.iter().map(|&time| Ok(finite("time", time)?.value)).collect::<Result<Vec<f64>>>()?;
        wanted.sort_by(f64::total_cmp);
        let course = self.course(values, Some(&wanted))?;
        times.iter().map(|&time| Ok((course.conditions(time)?, course.state(time)?))).collect()
    }

    fn course(&self, values: &[f64], wanted: Option<&[f64]>) -> Result<Trajectory> {
        let (balance, initial, _) = self.resolve(values)?;
        let (start, end) = (self.readings.start().value, self.readings.end().value);
        Trajectory::new(&self.transient, balance, initial, start, end, wanted)
    }

    /// The hand method: a straight line through ln |T − T∞| against time. It takes all inputs but h from `values`.
    ///
    /// # Errors
    /// If the body is heated, or does not approach the fluid's temperature.
    pub fn log_slope(&self, values: &[f64]) -> Result<SlopeLine> {
        let (balance, _, offset) = self.resolve(values)?;
        log_slope::line(&self.transient, &balance, &self.readings, offset)
    }

    /// The solver's local error in a fit, in kelvin.
    fn tolerance(&self) -> f64 {
        TOLERANCE * (self.readings.greatest - self.readings.least).max(0.1)
    }

    fn initial_index(&self) -> usize {
        self.parameters.len() - 2
    }

    /// The balance, the initial temperature and the thermometer's error.
    pub(crate) fn resolve(&self, values: &[f64]) -> Result<(Balance, f64, f64)> {
        self.check(values, &[], None)?;
        let (shared, own) = values.split_at(self.initial_index());
        let initial = positive("initial_temperature", kelvin(own[0]))?.value;
        Ok((self.transient.balance(shared)?, initial, finite("temperature_offset", own[1])?))
    }

    fn companion(&self, values: &[f64], j: usize) -> Result<(Companion, f64)> {
        let parameter = &self.parameters[j];
        // A thousandth of the parameter: enough for the solver to keep it stable, too little to shorten its steps.
        let scale = 1e-3 * parameter.magnitude(values[j]);
        let companion = if Some(j) == self.transient.exchange.factor() {
            Companion::Factor
        } else if j == Exchange::EMISSIVITY {
            Companion::Emissivity
        } else if j >= self.initial_index() {
            // The offset's derivative is 1. It takes a place here, and `solve` fills it in.
            Companion::Initial
        } else {
            let (low, high) = parameter.astride(values[j], 1e-6);
            let side = |value| {
                let mut moved = values[..self.initial_index()].to_vec();
                moved[j] = value;
                self.transient.balance(&moved).map(|balance| (balance, Forcing::default()))
            };
            Companion::Other {
                sides: Box::new([side(low)?, side(high)?]),
                step: (high - low).max(f64::MIN_POSITIVE),
            }
        };
        Ok((companion, scale))
    }

    /// Hands over each step's readings, with polynomials for the prediction and its derivatives against `free`.
    fn solve(
        &self,
        values: &[f64],
        free: &[usize],
        tolerance: f64,
        mut visit: impl FnMut(Range<usize>, Span, &[Quartic]),
    ) -> Result<()> {
        let (balance, initial, offset) = self.resolve(values)?;
        let mut companions = Vec::with_capacity(free.len());
        for &j in free {
            companions.push(self.companion(values, j)?);
        }
        let offset_column = free.iter().position(|&j| j > self.initial_index());
        let (times, mut done) = (&self.readings.times[..], 0);
        let mut segments = self.transient.segments(times[0], times[times.len() - 1]);
        integrate(
            Equations::new(balance, companions),
            initial,
            &mut segments,
            tolerance,
            &mut |span, polynomials| {
                let count = count_until(&times[done..], span.end);
                if count > 0 {
                    polynomials[0][0] += offset;
                    if let Some(column) = offset_column {
                        polynomials[1 + column] = [1.0, 0.0, 0.0, 0.0, 0.0];
                    }
                    visit(done..done + count, span, polynomials);
                    done += count;
                }
            },
        )
    }
}

/// How many of the times are no later than `end`, in a number of comparisons that grows with the answer's logarithm.
#[inline]
fn count_until(times: &[f64], end: f64) -> usize {
    let (mut known, mut reach) = (0, 2);
    while times.get(reach).is_some_and(|&t| t <= end) {
        (known, reach) = (reach, reach * 16);
    }
    known + times[known..reach.min(times.len())].partition_point(|&t| t <= end)
}

impl Model for Cooling {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn shared_parameters(&self) -> Arc<[Parameter]> {
        self.parameters.clone()
    }

    fn observations(&self) -> &[f64] {
        &self.readings.values
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        let mut predicted = Vec::with_capacity(self.readings.times.len());
        self.solve(values, &[], trajectory::TOLERANCE.min(self.tolerance()), |range, span, polynomials| {
            predicted
                .extend(self.readings.times[range].iter().map(|&t| evaluate(&polynomials[0], span.s(t))));
        })?;
        Ok(predicted)
    }

    fn start(&self, values: &mut [f64], free: &[usize]) {
        let Ok((balance, ..)) = self.resolve(values) else { return };
        let places = [
            Some(self.initial_index()),
            self.transient.exchange.factor(),
            Some(Exchange::EMISSIVITY),
            Some(Exchange::FLUID_TEMPERATURE),
        ];
        let places = places.map(|place| place.filter(|j| free.contains(j)));
        let Some(guesses) =
            start::lumped(&self.transient, balance, &self.readings, places.map(|p| p.is_some()))
        else {
            return;
        };
        for (j, guess) in places.into_iter().zip(guesses).filter_map(|(place, guess)| Some((place?, guess))) {
            values[j] = self.parameters[j].clamp(guess);
        }
    }

    fn times(&self) -> Option<&[f64]> {
        Some(&self.readings.times)
    }

    fn accuracy(&self) -> f64 {
        // Kelvin temperatures are some ten times the range of a typical record.
        0.1 * TOLERANCE
    }

    fn sampling(&self) -> Sampling<'_> {
        Sampling::TimeSeries
    }

    fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
        self.check(values, free, None)?;
        let mut columns = vec![Vec::new(); free.len()];
        for (free, columns) in free.chunks(MOST_COMPANIONS).zip(columns.chunks_mut(MOST_COMPANIONS)) {
            self.solve(values, free, self.tolerance(), |range, span, polynomials| {
                for (column, polynomial) in columns.iter_mut().zip(&polynomials[1..]) {
                    column.extend(
                        self.readings.times[range.clone()].iter().map(|&t| evaluate(polynomial, span.s(t))),
                    );
                }
            })?;
        }
        Ok(columns)
    }

    fn normal_equations(
        &self,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        if free.len() > MOST_COMPANIONS {
            return NormalEquations::from_jacobian(self, values, free, weights);
        }
        self.check(values, free, weights)?;
        let mut normal = NormalEquations::zeros(free.len());
        self.solve(values, free, self.tolerance(), |range, span, polynomials| {
            let (times, values) = (&self.readings.times[range.clone()], &self.readings.values[range.clone()]);
            sums::accumulate(
                &mut normal,
                span,
                polynomials,
                Stretch { times, values, weights: weights.map(|w| &w[range]) },
            );
        })?;
        Ok(normal)
    }

    fn visit_residuals(&self, values: &[f64], visit: &mut dyn FnMut(&[f64])) -> Result<()> {
        let (mut buffer, mut filled) = ([0.0; 256], 0);
        self.solve(values, &[], self.tolerance(), |mut range, span, polynomials| {
            while !range.is_empty() {
                let part = range.start..range.end.min(range.start + buffer.len() - filled);
                let (times, values) =
                    (&self.readings.times[part.clone()], &self.readings.values[part.clone()]);
                sums::residuals(span, &polynomials[0], times, values, &mut buffer[filled..]);
                (filled, range.start) = (filled + part.len(), part.end);
                if filled == buffer.len() {
                    visit(&buffer[..std::mem::take(&mut filled)]);
                }
            }
        })?;
        visit(&buffer[..filled]);
        Ok(())
    }
}
