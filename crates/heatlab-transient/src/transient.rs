//! A body, what surrounds it and what heats it: all that the balance needs but a starting temperature.

use heatlab_core::exchange::{Exchange, Losses};
use heatlab_core::keys::*;
use heatlab_core::numeric::{expect_values, finite, positive};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Error, Parameter, Result};

use crate::balance::Balance;
use crate::drive::{self, Drive, Segment};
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
            is_from_model: false,
        })
    }

    /// Adds a heater.
    #[must_use]
    pub fn with_heater(self, heater: Heater) -> Self {
        Self { heater: Some(heater), ..self }
    }

    /// Replaces the ambient's temperature with a logged one: straight between readings, and level outside them.
    /// The parameter [`FLUID_TEMPERATURE_OFFSET`] then takes the place of [`FLUID_TEMPERATURE`].
    ///
    /// # Errors
    /// If a reading is not above absolute zero.
    pub fn with_fluid_temperature(self, logged: Readings) -> Result<Self> {
        Ok(Self { fluid: Some(logged.above_absolute_zero("the coldest fluid temperature")?), ..self })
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

    /// The course of the body from `initial` at time zero, to within 10⁻⁶ K.
    ///
    /// # Errors
    /// If the temperature or the duration is not above zero, or the law fails on the way, as when the body
    /// leaves the range of a fluid's properties. Also if it comes from [`Cooling::transient`](crate::Cooling::transient)
    /// and has no h but the placeholder.
    pub fn simulate(&self, initial: Temperature, duration: Time) -> Result<Trajectory> {
        self.refuse_placeholder()?;
        let balance = self.balance(&Parameter::values(&self.parameters()))?;
        let initial = positive("initial_temperature", initial)?.value;
        Trajectory::new(self, balance, initial, 0.0, positive("duration", duration)?.value, None)
    }

    /// When the body, starting from `initial` at time zero, first reaches `target`; `None` if it never does.
    ///
    /// # Errors
    /// As [`Transient::simulate`].
    pub fn time_to_reach(&self, initial: Temperature, target: Temperature) -> Result<Option<Time>> {
        self.first_crossing(target, 0.0, |end| self.simulate(initial, seconds(end)))
    }

    /// When a run from `start` first reaches `target`. `run` solves it up to a given time.
    pub(crate) fn first_crossing(
        &self,
        target: Temperature,
        start: f64,
        run: impl Fn(f64) -> Result<Trajectory>,
    ) -> Result<Option<Time>> {
        positive("the temperature to reach", target)?;
        let last_knot = drive::last_knot(self.heater.as_ref(), self.fluid.as_ref());
        let longest = LONGEST_RUN.max(1e3 * (last_knot - start));
        // Short runs come first, so that trouble long after the target cannot hide it.
        let mut duration = 1f64.max(1e-12 * start.abs());
        while duration < longest {
            if let Some(time) = run(start + duration)?.time_to_reach(target) {
                return Ok(Some(time));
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

    /// The exchange's parameters, the body's two, and then the heater's.
    pub(crate) fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = Vec::with_capacity(self.exchange.parameters().len() + 8);
        parameters.extend_from_slice(self.exchange.parameters());
        if self.fluid.is_some() {
            let offset = Parameter::new(FLUID_TEMPERATURE_OFFSET, kelvin_difference(0.0));
            parameters[Exchange::FLUID_TEMPERATURE] = offset.typically(100.0);
        }
        parameters.extend(self.body.parameters());
        if let Some(heater) = &self.heater {
            parameters.push(Parameter::new(HEATER_FACTOR, heater.factor).within(0.0, 1.0).typically(1.0));
            parameters.push(Parameter::new(HEATER_LOSS, heater.loss).typically(1.0));
            if heater.is_metered() {
                parameters.push(Parameter::new(VOLTAGE_OFFSET, volts(0.0)).typically(1.0));
                parameters.push(Parameter::new(CURRENT_OFFSET, amperes(0.0)).typically(1.0));
            } else {
                parameters.push(Parameter::new(POWER_OFFSET, watts(0.0)).typically(1.0));
            }
        }
        parameters
    }

    /// The balance with these values for [`Transient::parameters`].
    #[inline]
    pub(crate) fn balance(&self, values: &[f64]) -> Result<Balance> {
        let heater_count = self.heater.as_ref().map_or(0, |h| if h.is_metered() { 4 } else { 3 });
        expect_values(values, self.exchange.parameters().len() + 2 + heater_count)?;
        let (shared, own) = values.split_at(self.exchange.parameters().len());
        own.iter().try_for_each(|&value| finite("a parameter", value).map(drop))?;
        let (losses, fluid_shift) = self.losses(shared)?;
        let volume = if self.body.is_weighed() { 1.0 } else { losses.geometry().volume().value };
        let capacity =
            positive("mass", kilograms(own[0] * volume))?.value * positive("specific_heat", own[1])?;
        let (heater_factor, heater_loss, errors) = match own[2..] {
            [factor, loss, voltage, current] => {
                (factor, loss, Drive { voltage, current, ..Drive::default() })
            }
            [factor, loss, power] => (factor, loss, Drive { power, ..Drive::default() }),
            _ => (1.0, 0.0, Drive::default()),
        };
        Ok(Balance { losses, capacity, fluid_shift, heater_factor, heater_loss, errors })
    }

    fn losses(&self, values: &[f64]) -> Result<(Losses, f64)> {
        let fluid = values[Exchange::FLUID_TEMPERATURE];
        if self.fluid.is_none() {
            return Ok((self.exchange.at(values)?, fluid));
        }
        Ok((self.exchange.at(&self.exchange_values(values))?, -fluid))
    }

    /// The exchange's part of the values. A logged fluid's offset stands where its temperature would, and is put back.
    pub(crate) fn exchange_values(&self, values: &[f64]) -> Vec<f64> {
        let mut own = values[..self.exchange.parameters().len()].to_vec();
        if self.fluid.is_some() {
            own[Exchange::FLUID_TEMPERATURE] = self.ambient.temperature().value;
        }
        own
    }

    pub(crate) fn segments(&self, start: f64, end: f64) -> impl Iterator<Item = Segment> {
        drive::segments(self.heater.as_ref(), self.fluid.as_ref(), start, end)
    }

    /// The net power and the true fluid temperature just after `time`.
    pub(crate) fn inputs_at(&self, balance: &Balance, time: f64) -> (f64, f64) {
        let forcing = self.segments(time, time + time.abs().max(1.0)).next().map(|s| balance.forcing(&s));
        forcing.map_or((0.0, balance.fluid_shift), |forcing| (forcing.power(0.0), forcing.fluid(0.0)))
    }
}
