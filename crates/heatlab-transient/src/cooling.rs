//! A transient and its readings, as a model to fit.

use std::sync::Arc;

use heatlab_core::exchange::Exchange;
use heatlab_core::numeric::{finite, positive};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Conditions, Error, Parameter, Result};

use crate::balance::Balance;
use crate::law_table::LawTable;
use crate::record::{Block, Digest, Response, Smoothed};
use crate::trajectory::Shortcuts;
use crate::{BodyState, LumpedBody, Readings, SlopeLine, Trajectory, Transient, log_slope, start};

/// The solver's local error in a fit, as a share of the readings' range.
pub(crate) const TOLERANCE: f64 = 3e-8;
/// A fit smooths inputs that have this many rows.
const ROWS_TO_SMOOTH: usize = 256;
/// Beside this many, so do states and forecasts.
const ROWS_TO_HURRY: usize = 4096;
/// The ripple that smoothing may leave out of a prediction, as a share of the readings' noise, and at most of their range.
const RIPPLE_IN_NOISE: f64 = 0.02;
const RIPPLE_IN_RANGE: f64 = 1e-4;

/// Readings of a lumped body that is cooling, warming or being heated.
///
/// Its parameters are those of the surface and the ambient, `mass` or `density`, `specific_heat`, the heater's,
/// `initial_temperature` (at the first reading, or the start time) and `temperature_offset` (the thermometer's error).
/// Then come [`sensor_lag`](Transient::with_sensor_lag), [`fluid_drift`](Transient::with_fluid_drift) and
/// [`start_time`](Transient::with_start_time), if the transient has them.
///
/// Building it reads a long record once. After that, a step of an unweighted fit costs the same at any length.
#[derive(Debug, Clone)]
pub struct Cooling {
    transient: Transient,
    readings: Readings,
    pub(crate) parameters: Arc<[Parameter]>,
    pub(crate) digest: Arc<Digest>,
    /// The law as it was stated, unless it is a constant h.
    table: Option<Arc<LawTable>>,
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
    /// If the readings are all at one time, one is not above absolute zero, or none is after the start time.
    pub fn from_transient(mut transient: Transient, readings: Readings) -> Result<Self> {
        transient.is_from_model = true;
        let readings = readings.spanning_time()?;
        let first = readings.start().value;
        let last = readings.end().value;
        if let Some(start) = transient.start.filter(|start| start.value >= last) {
            let allowed = format!("before the last reading, at {last} s");
            return Err(Error::invalid_value("start_time", start.value, "s", allowed));
        }
        let mut parameters = transient.parameters(readings.values[0], first, last);
        parameters[transient.places().initial].from_reading = true;
        if let Some(fluid) = &transient.fluid {
            let telling = match transient.heater {
                Some(_) => readings.times.len(),
                None => start::active_length(&readings.values),
            };
            parameters[Exchange::FLUID_TEMPERATURE].noise =
                fluid.mean_noise(first, readings.times[telling - 1]);
        }
        let mut model = Self {
            table: law_table(&transient),
            digest: Arc::new(Digest { blocks: Block::all(&readings), inputs: None }),
            parameters: parameters.into(),
            transient,
            readings,
        };
        let inputs = model.smooth_inputs();
        if let Some(digest) = Arc::get_mut(&mut model.digest) {
            digest.inputs = inputs;
        }
        Ok(model)
    }

    /// A copy around another transient with the same logs, sharing what was worked out from them and from the readings.
    /// Parameters that both have stay as they are, but for those of a new law.
    pub(crate) fn around(&self, transient: Transient) -> Self {
        let law = transient.body().surface().convection();
        let has_same_law = Arc::ptr_eq(law, self.transient.body().surface().convection());
        let restarted = if has_same_law { Vec::new() } else { law.parameters() };
        let readings = self.readings.clone();
        let mut parameters =
            transient.parameters(readings.values[0], readings.start().value, readings.end().value);
        for parameter in &mut parameters {
            let is_restarted = restarted.iter().any(|own| own.name == parameter.name);
            if !is_restarted
                && let Some(known) = self.parameters.iter().find(|own| own.name == parameter.name)
            {
                parameter.clone_from(known);
            }
        }
        let table = if has_same_law { self.table.clone() } else { law_table(&transient) };
        Self { transient, readings, parameters: parameters.into(), digest: self.digest.clone(), table }
    }

    /// States the temperature at the first reading, or until the start time. Otherwise, unless fitted, it is the first
    /// reading.
    ///
    /// # Errors
    /// If it is not above absolute zero.
    pub fn with_initial_temperature(mut self, initial: Temperature) -> Result<Self> {
        let parameter = &mut Arc::make_mut(&mut self.parameters)[self.transient.places().initial];
        parameter.value = positive("initial_temperature", initial)?.value;
        parameter.from_reading = false;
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

    /// The body's course from the first reading to the last, with these values for the parameters. It takes no shortcut:
    /// the law is asked at every step, and a logged input is followed from row to row.
    ///
    /// # Errors
    /// If a value is not physical, or the law fails on the way.
    pub fn trajectory(&self, values: &[f64]) -> Result<Trajectory> {
        Trajectory::new(
            &self.transient,
            self.balance(values)?,
            self.readings.end().value,
            Shortcuts::default(),
        )
    }

    /// The body's state at a few times, and the conditions to put to another law there. Beside a long logged input
    /// this takes far less time and memory than a whole [`Cooling::trajectory`], since it smooths the log as a fit does.
    ///
    /// # Errors
    /// As [`Cooling::trajectory`], or if a time is outside the readings.
    pub fn states(&self, values: &[f64], times: &[Time]) -> Result<Vec<(Conditions, BodyState)>> {
        let mut wanted =
            times.iter().map(|&time| Ok(finite("time", time)?.value)).collect::<Result<Vec<f64>>>()?;
        wanted.sort_by(f64::total_cmp);
        let course = self.course(values, self.readings.end().value, Some(&wanted))?;
        times.iter().map(|&time| Ok((course.conditions(time)?, course.state(time)?))).collect()
    }

    /// The course up to `end`, with a fit's shortcuts if the inputs are long.
    pub(crate) fn course(&self, values: &[f64], end: f64, wanted: Option<&[f64]>) -> Result<Trajectory> {
        let balance = self.balance(values)?;
        let mut shortcuts = Shortcuts { wanted, ..Shortcuts::default() };
        if self.input_rows() >= ROWS_TO_HURRY {
            shortcuts.table = self.table_for(values);
            shortcuts.inputs = self.inputs_for(&balance, shortcuts.table);
        }
        Trajectory::new(&self.transient, balance, end, shortcuts)
    }

    /// The hand method: a straight line through ln |T − T∞| against time. It takes all inputs but h from `values`.
    ///
    /// # Errors
    /// If the body is heated, or does not approach the fluid's temperature.
    pub fn log_slope(&self, values: &[f64]) -> Result<SlopeLine> {
        log_slope::line(&self.transient, &self.balance(values)?, &self.readings)
    }

    #[inline]
    pub(crate) fn balance(&self, values: &[f64]) -> Result<Balance> {
        self.transient.balance(values, self.readings.times[0])
    }

    /// The readings' range in kelvin, by which tolerances are set.
    pub(crate) fn range(&self) -> f64 {
        (self.readings.greatest - self.readings.least).max(0.1)
    }

    /// The law's table, if these values leave the law as it was stated.
    #[inline]
    pub(crate) fn table_for(&self, values: &[f64]) -> Option<&LawTable> {
        let table = self.table.as_deref()?;
        let stated = self.transient.exchange.parameters();
        let changes_law = |j: usize| values[j] != stated[j].value && self.transient.is_inside_law(j);
        if (0..stated.len()).any(changes_law) { None } else { Some(table) }
    }

    /// The smoothed inputs, if they are fine enough for this balance.
    #[inline]
    pub(crate) fn inputs_for(&self, balance: &Balance, table: Option<&LawTable>) -> Option<&Smoothed> {
        let inputs = self.digest.inputs.as_ref()?;
        if inputs.suits(&self.response(balance, table)?) { Some(inputs) } else { None }
    }

    fn input_rows(&self) -> usize {
        self.transient.drive().rows_between(self.readings.start().value, self.readings.end().value)
    }

    /// The reading that is furthest from the fluid's first temperature, and that temperature.
    pub(crate) fn widest_gap(&self, balance: &Balance) -> (f64, f64) {
        let fluid = self.transient.fluid_at(balance, balance.origin);
        let Readings { least, greatest, .. } = self.readings;
        (if greatest - fluid >= fluid - least { greatest } else { least }, fluid)
    }

    fn response(&self, balance: &Balance, table: Option<&LawTable>) -> Option<Response> {
        let (extreme, fluid) = self.widest_gap(balance);
        let losses = &balance.losses;
        let slope_at = |surface: f64| {
            let convective = match table.and_then(|table| table.convected(surface, fluid)) {
                Some(convected) => convected.by_surface,
                None => losses.unit_convected(surface, fluid).ok()?.1,
            };
            Some(losses.factor * convective + losses.emissivity * losses.black_radiated(surface, fluid).1)
        };
        // The extreme reading may be an outlier beyond the law's range.
        let slope = slope_at(extreme).or_else(|| slope_at(balance.initial))?;
        Some(Response { decay: slope / balance.capacity, heating: balance.coefficients.heating })
    }

    /// Smooths long logs for a body that responds as the readings suggest.
    fn smooth_inputs(&self) -> Option<Smoothed> {
        if self.input_rows() < ROWS_TO_SMOOTH {
            return None;
        }
        let first = self.readings.start().value;
        let last = self.readings.end().value;
        let mut values = Parameter::values(&self.parameters);
        start::lumped::guess(self, &mut values, self.transient.exchange.factor().as_slice());
        let mut response = self.response(&self.balance(&values).ok()?, None)?;
        response.decay = response.decay.max(1.0 / (last - first));
        let ripple = (RIPPLE_IN_NOISE * self.readings.scatter())
            .clamp(TOLERANCE * self.range(), RIPPLE_IN_RANGE * self.range());
        Smoothed::new(self.transient.drive(), first, last, response, ripple)
    }
}

fn law_table(transient: &Transient) -> Option<Arc<LawTable>> {
    let losses = transient.exchange.stated();
    if losses.unit_conductance().is_some() {
        return None;
    }
    let fluid = transient.fluid.as_ref().map_or(losses.fluid_temperature, |logged| logged.values[0]);
    Some(Arc::new(LawTable::new(losses.clone(), fluid)))
}
