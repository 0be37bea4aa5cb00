//! A body, what surrounds it and what heats it: all that the balance needs but a starting temperature.

use heatlab_core::exchange::Exchange;
use heatlab_core::numeric::{finite, non_negative, positive};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Error, Parameter, Result};

use crate::drive::{Drive, Log};
use crate::trajectory::Shortcuts;
use crate::{Heater, LumpedBody, Readings, Trajectory};

/// A temperature that is not reached in this many seconds, some 30,000 years, is never reached.
const LONGEST_RUN: f64 = 1e12;

/// A lumped body in an ambient, cooling or warming, perhaps with a heater.
#[derive(Debug, Clone)]
pub struct Transient {
    body: LumpedBody,
    ambient: Ambient,
    pub(crate) heater: Option<Heater>,
    pub(crate) fluid: Option<Readings>,
    pub(crate) lag: Option<Time>,
    pub(crate) drift: Option<TemperatureRate>,
    pub(crate) start: Option<Time>,
    pub(crate) exchange: Exchange,
    /// Whether it was taken from a model, whose fit does not change it.
    pub(crate) is_from_model: bool,
}

impl Transient {
    /// An unheated body.
    ///
    /// # Errors
    /// If the ambient is a temperature that is not above absolute zero, or the body has no area.
    pub fn new<A: TryInto<Ambient>>(body: LumpedBody, ambient: A) -> Result<Self>
    where
        Error: From<A::Error>,
    {
        let ambient = ambient.try_into()?;
        Ok(Self {
            exchange: Exchange::new(body.surface(), &ambient)?,
            body,
            ambient,
            heater: None,
            fluid: None,
            lag: None,
            drift: None,
            start: None,
            is_from_model: false,
        })
    }

    /// Adds a heater.
    #[must_use]
    pub fn with_heater(self, heater: Heater) -> Self {
        Self { heater: Some(heater), ..self }
    }

    /// Replaces the ambient's temperature with a logged one: linear between readings, and constant outside them.
    /// The parameter `fluid_temperature_offset` then takes the place of `fluid_temperature`.
    ///
    /// # Errors
    /// If a reading is not above absolute zero.
    pub fn with_fluid_temperature(self, logged: Readings) -> Result<Self> {
        Ok(Self { fluid: Some(logged.above_absolute_zero("the coldest fluid temperature")?), ..self })
    }

    /// Reads the body through a first-order sensor with this time constant, which becomes the parameter `sensor_lag`.
    /// To fit it, give zero: its start is found from the readings.
    ///
    /// ```
    /// use heatlab_core::{ConstantH, Sphere, units::*};
    /// use heatlab_transient::{LumpedBody, Transient};
    ///
    /// let ball = LumpedBody::new(Sphere::new(millimeters(30.0))?, grams(38.0), joules_per_kg_k(900.0))?
    ///     .with_convection(ConstantH::new(watts_per_m2_k(60.0))?);
    /// let transient = Transient::new(ball, celsius(22.0))?.with_sensor_lag(seconds(14.0))?;
    /// let run = transient.simulate(celsius(82.0), minutes(10.0))?;
    /// assert!(run.sensor_temperature(minutes(1.0))? > run.temperature(minutes(1.0))?);
    /// # Ok::<(), heatlab_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the lag is negative.
    pub fn with_sensor_lag(self, lag: Time) -> Result<Self> {
        Ok(Self { lag: Some(non_negative("sensor_lag", lag)?), ..self })
    }

    /// Lets the fluid's temperature change at this rate, which becomes the parameter `fluid_drift`. The drift counts
    /// from the first reading, or in a simulation from time zero, and never ends.
    ///
    /// # Errors
    /// If the rate is not finite.
    pub fn with_fluid_drift(self, drift: TemperatureRate) -> Result<Self> {
        Ok(Self { drift: Some(finite("fluid_drift", drift)?), ..self })
    }

    /// Keeps the body and its sensor at the initial temperature until this time, which becomes the parameter
    /// `start_time`. It may be before the first reading. To fit a record that waits before its plunge, give the first
    /// reading's time and free it.
    ///
    /// # Errors
    /// If the time is not finite.
    pub fn with_start_time(self, start: Time) -> Result<Self> {
        Ok(Self { start: Some(finite("start_time", start)?), ..self })
    }

    /// The same ambient and inputs around another body.
    ///
    /// # Errors
    /// If the body has no area.
    pub fn with_body(self, body: LumpedBody) -> Result<Self> {
        Ok(Self { exchange: Exchange::new(body.surface(), &self.ambient)?, body, ..self })
    }

    /// The body.
    pub fn body(&self) -> &LumpedBody {
        &self.body
    }

    /// The ambient.
    pub fn ambient(&self) -> &Ambient {
        &self.ambient
    }

    /// The heater, if there is one.
    pub fn heater(&self) -> Option<&Heater> {
        self.heater.as_ref()
    }

    /// The course of the body from `initial` at time zero, or at its [start time](Transient::with_start_time), until
    /// `duration` after time zero. It is right to within 10⁻⁶ K.
    ///
    /// # Errors
    /// If the temperature or the duration is not above zero, or the law fails on the way, as when the body
    /// leaves the range of a fluid's properties. Also if it comes from [`Cooling::transient`](crate::Cooling::transient)
    /// and has no h but the placeholder.
    pub fn simulate(&self, initial: Temperature, duration: Time) -> Result<Trajectory> {
        self.refuse_placeholder()?;
        let initial = positive("initial_temperature", initial)?.value;
        let end = positive("duration", duration)?.value;
        let balance = self.balance(&Parameter::values(&self.parameters(initial, 0.0, end)), 0.0)?;
        Trajectory::new(self, balance, end, Shortcuts::default())
    }

    /// When the body, starting from `initial` as in [`Transient::simulate`], first reaches `target`; `None` if it never does.
    ///
    /// # Errors
    /// As [`Transient::simulate`].
    pub fn time_to_reach(&self, initial: Temperature, target: Temperature) -> Result<Option<Time>> {
        let drift = self.drift.unwrap_or_default();
        self.first_crossing(target, 0.0, drift, |end| self.simulate(initial, seconds(end)))
    }

    /// When a run from `start` first reaches `target`. `run` solves it up to a given time.
    pub(crate) fn first_crossing(
        &self,
        target: Temperature,
        start: f64,
        drift: TemperatureRate,
        run: impl Fn(f64) -> Result<Trajectory>,
    ) -> Result<Option<Time>> {
        positive("the temperature to reach", target)?;
        let last_change = self.drive().last_change().unwrap_or(start);
        let longest = LONGEST_RUN.max(1e3 * (last_change - start));
        // Short runs come first, so that trouble long after the target cannot hide it.
        let mut duration = 1f64.max(1e-12 * start.abs());
        while duration < longest {
            let end = start + duration;
            let course = run(end)?;
            if let Some(time) = course.time_to_reach(target) {
                return Ok(Some(time));
            }
            // Once the inputs have stopped changing, a body that has begun to follow the drift never turns back.
            let halfway = start + 0.5 * duration;
            if drift.value != 0.0 && halfway > last_change {
                let latest = course.temperature(seconds(end))?.value;
                let follows = (latest - course.temperature(seconds(halfway))?.value) * drift.value > 0.0;
                if follows && (target.value - latest) * drift.value < 0.0 {
                    return Ok(None);
                }
            }
            duration *= 4.0;
        }
        Ok(None)
    }

    /// Someone who has fitted h expects a prediction to use it, but a fit leaves the model as it was stated.
    fn refuse_placeholder(&self) -> Result<()> {
        if self.is_from_model && self.body.surface().convection().is_placeholder() {
            return Err(Error::NotApplicable(
                "this body has no h of its own, since a fit does not change its model; predict with the fitted values, \
                 as in `cooling.time_to_reach(&estimate.values(), target)`, or give the body a law with `with_convection`"
                    .into(),
            ));
        }
        Ok(())
    }

    pub(crate) fn drive(&self) -> Drive<'_> {
        Drive {
            heater: self.heater.as_ref(),
            fluid: self.fluid.as_ref().map(|logged| Log::new(logged, false)),
        }
    }
}
