//! A conducting body, what surrounds it and what heats it.

use std::sync::Arc;

use heatlab_core::exchange::Exchange;
use heatlab_core::keys::*;
use heatlab_core::numeric::{finite, fraction, non_negative, positive};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Convection, Error, Parameter, Result};
use heatlab_network::Signal;

use super::drive::{Drive, Heater, HeaterCorrections};
use super::solid::paths;
use super::{ConductingBody, Course};
use crate::signals::stated_level;

/// A conducting body that is uniform until it meets a fluid, and then cools or warms.
///
/// ```
/// use heatlab_conduction::{ConductingBody, Plunge};
/// use heatlab_core::{ConstantH, Sphere, units::*};
///
/// // An egg, taken as water, goes from the refrigerator into a boiling pan.
/// let egg = Sphere::new(millimeters(45.0))?;
/// let egg = ConductingBody::from_density(egg, kilograms_per_m3(1000.0), joules_per_kg_k(4180.0), watts_per_m_k(0.6))?
///     .with_convection(ConstantH::new(watts_per_m2_k(1200.0))?);
/// let course = Plunge::new(egg, celsius(100.0))?.simulate(celsius(5.0))?;
/// let centre = course.centre_temperatures(&[minutes(10.0)])?;
/// assert!((in_celsius(centre[0]) - 62.24).abs() < 0.01);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Plunge {
    pub(super) body: ConductingBody,
    pub(super) ambient: Ambient,
    pub(super) exchange: Exchange,
    pub(super) drive: Arc<Drive>,
    fluid_drift: TemperatureRate,
    sensor_lag: Time,
    start_time: Option<Time>,
}

/// Where a plunge's own parameters stand, after those of its exchange. A heater's come last.
#[derive(Debug, Clone, Copy)]
pub(super) enum Own {
    Amount,
    SpecificHeat,
    Conductivity,
    InitialTemperature,
    SensorLag,
    FluidDrift,
    StartTime,
    Heater,
}

impl Plunge {
    /// An unheated body in an ambient that does not change.
    ///
    /// # Errors
    /// If the ambient is a temperature that is not above absolute zero, or the body has no area.
    pub fn new<A: TryInto<Ambient>>(body: ConductingBody, ambient: A) -> Result<Self>
    where
        Error: From<A::Error>,
    {
        let ambient = ambient.try_into()?;
        Ok(Self {
            exchange: Exchange::new(body.surface(), &ambient)?,
            body,
            ambient,
            drive: Arc::default(),
            fluid_drift: kelvin_per_hour(0.0),
            sensor_lag: seconds(0.0),
            start_time: None,
        })
    }

    /// Replaces the ambient's temperature with one that changes. The parameter [`FLUID_TEMPERATURE_OFFSET`] then takes the
    /// place of [`FLUID_TEMPERATURE`].
    ///
    /// # Errors
    /// If the temperature is not above absolute zero.
    pub fn with_fluid_temperature(mut self, temperature: Signal<Temperature>) -> Result<Self> {
        stated_level(&temperature)?;
        Arc::make_mut(&mut self.drive).fluid = Some(temperature);
        Ok(self)
    }

    /// Adds a heater, whose heat appears evenly throughout the body. While it is on, the body receives `factor` × power −
    /// `loss`. Those two are the parameters [`HEATER_FACTOR`] and [`HEATER_LOSS`].
    ///
    /// # Errors
    /// If the factor is outside 0 to 1, or a power is not finite.
    pub fn with_heater(mut self, power: impl Into<Signal<Power>>, factor: f64, loss: Power) -> Result<Self> {
        let power = power.into();
        stated_level(&power)?;
        let factor = fraction("heater_factor", factor)?;
        let loss = finite("heater_loss", loss)?;
        Arc::make_mut(&mut self.drive).heater = Some(Heater { power, meters: None, factor, loss });
        Ok(self)
    }

    /// Says that the heater's power is the product of these, so that each meter has an offset of its own.
    #[doc(hidden)]
    #[must_use]
    pub fn with_meters(mut self, voltage: Signal<Voltage>, current: Signal<Current>) -> Self {
        if let Some(heater) = &mut Arc::make_mut(&mut self.drive).heater {
            heater.meters = Some((voltage, current));
        }
        self
    }

    /// Lets the fluid's temperature change at a constant rate, from the first reading on. In a simulation it changes from
    /// time zero.
    ///
    /// # Errors
    /// If the rate is not finite.
    pub fn with_fluid_drift(self, drift: TemperatureRate) -> Result<Self> {
        Ok(Self { fluid_drift: finite("fluid_drift", drift)?, ..self })
    }

    /// Gives every sensor a first-order response with this time constant.
    ///
    /// # Errors
    /// If the lag is negative.
    pub fn with_sensor_lag(self, lag: Time) -> Result<Self> {
        Ok(Self { sensor_lag: non_negative("sensor_lag", lag)?, ..self })
    }

    /// States when the body meets the fluid. Otherwise that is the time of the first reading, or zero in a simulation.
    ///
    /// # Errors
    /// If the time is not finite.
    pub fn with_start_time(self, time: Time) -> Result<Self> {
        Ok(Self { start_time: Some(finite("start_time", time)?), ..self })
    }

    /// The body.
    pub fn body(&self) -> &ConductingBody {
        &self.body
    }

    /// The ambient.
    pub fn ambient(&self) -> &Ambient {
        &self.ambient
    }

    /// The course of the body from a uniform temperature.
    ///
    /// # Errors
    /// If the temperature is not above absolute zero, the law fails there, or the body has no law but the placeholder.
    /// After a fit, use [`PlungeModel::course`](crate::PlungeModel::course).
    pub fn simulate(&self, initial: Temperature) -> Result<Course> {
        if self.body.surface().convection().is_placeholder() {
            return Err(Error::NotApplicable(
                "this body has no h; give it a law with `with_convection`, or after a fit predict with \
                 `model.course(&estimate.values())`"
                    .into(),
            ));
        }
        self.course(&Parameter::values(&self.parameters(initial, 0.0)), 0.0)
    }

    pub(super) fn with_law(&self, law: Arc<dyn Convection>) -> Result<Self> {
        let body = self.body.clone().with_convection(law);
        Ok(Self { exchange: Exchange::new(body.surface(), &self.ambient)?, body, ..self.clone() })
    }

    pub(super) fn index(&self, own: Own) -> usize {
        self.exchange.parameters().len() + own as usize
    }

    /// The exchange's parameters, and then its [`Own`]. `origin` is the time of the first reading.
    pub(super) fn parameters(&self, initial: Temperature, origin: f64) -> Vec<Parameter> {
        let mut parameters = self.exchange.parameters().to_vec();
        if self.drive.fluid.is_some() {
            let offset = Parameter::new(FLUID_TEMPERATURE_OFFSET, kelvin_difference(0.0));
            parameters[Exchange::FLUID_TEMPERATURE] = offset.typically(100.0);
        }
        parameters.extend(self.body.parameters());
        parameters.extend([
            Parameter::new(INITIAL_TEMPERATURE, initial).within(1e-3, f64::INFINITY),
            Parameter::new(SENSOR_LAG, self.sensor_lag).within(0.0, f64::INFINITY),
            Parameter::new(FLUID_DRIFT, self.fluid_drift),
            Parameter::new(START_TIME, self.start_time.unwrap_or(seconds(origin))),
        ]);
        if let Some(heater) = &self.drive.heater {
            parameters.extend(heater.parameters());
        }
        parameters
    }

    /// The exchange's part of the values, with a fluid temperature in place of the offset of one that changes.
    pub(super) fn exchange_values(&self, values: &[f64]) -> Vec<f64> {
        let mut shared = values[..self.exchange.parameters().len()].to_vec();
        if self.drive.fluid.is_some() {
            shared[Exchange::FLUID_TEMPERATURE] = self.ambient.temperature().value;
        }
        shared
    }

    /// The course with these values for [`Plunge::parameters`].
    pub(super) fn course(&self, values: &[f64], origin: f64) -> Result<Course> {
        let own = |own: Own| values[self.index(own)];
        let fluid = finite("the fluid's temperature", values[Exchange::FLUID_TEMPERATURE])?;
        let fluid_shift = if self.drive.fluid.is_some() { -fluid } else { fluid };
        let losses = self.exchange.at(&self.exchange_values(values))?;
        let volume = losses.geometry().volume().value;
        let mass = if self.body.is_weighed() { own(Own::Amount) } else { own(Own::Amount) * volume };
        let heater = &values[self.index(Own::Heater)..];
        for &value in heater {
            finite("a parameter of the heater", value)?;
        }
        let specific_heat = positive("specific_heat", joules_per_kg_k(own(Own::SpecificHeat)))?;
        Ok(Course {
            paths: paths(losses.geometry())?,
            mass,
            capacity: (positive("mass", kilograms(mass))? * specific_heat).value,
            conductivity: positive("conductivity", watts_per_m_k(own(Own::Conductivity)))?.value,
            initial: positive("initial_temperature", kelvin(own(Own::InitialTemperature)))?.value,
            lag: non_negative("sensor_lag", seconds(own(Own::SensorLag)))?.value,
            start: finite("start_time", seconds(own(Own::StartTime)))?.value,
            fluid_shift,
            fluid_drift: finite("fluid_drift", TemperatureRate::from_si(own(Own::FluidDrift)))?.value,
            origin,
            heater: HeaterCorrections::new(heater),
            drive: self.drive.clone(),
            losses,
        })
    }
}
