//! What a plain transient may have besides its body: a slow sensor, a drifting fluid, and a start of its own.

use heatlab::keys::{FLUID_DRIFT, SENSOR_LAG, START_TIME};
use heatlab::prelude::*;
use heatlab::units::TemperatureRate;

use crate::Result;
use crate::case::{Section, is_among};

/// The effects that a case states. One that is only free has no value here.
#[derive(Debug, Clone, Copy)]
pub(super) struct Effects {
    lag: Option<Time>,
    drift: Option<TemperatureRate>,
    pub(super) start_time: Option<Time>,
}

impl Effects {
    /// Reads one key from each of `[body]`, `[sensor]` and `[fluid]`.
    pub(super) fn read(body: &Section, sensor: &Section, fluid: &Section) -> Result<Self> {
        let lag = sensor.parameter("lag", SENSOR_LAG.name())?;
        if let Some(lag) = lag {
            sensor.at("lag", heatlab::numeric::non_negative("lag", lag))?;
        }
        Ok(Self {
            lag,
            drift: fluid.parameter("drift", FLUID_DRIFT.name())?,
            start_time: body.quantity("start_time")?,
        })
    }

    /// Gives a transient each effect that is stated or `free`. One that is only free starts from having no effect.
    pub(super) fn apply(
        &self,
        mut transient: Transient,
        free: &[String],
        first_reading: Time,
    ) -> heatlab::Result<Transient> {
        if self.lag.is_some() || is_among(SENSOR_LAG, free) {
            transient = transient.with_sensor_lag(self.lag.unwrap_or_default())?;
        }
        if self.drift.is_some() || is_among(FLUID_DRIFT, free) {
            transient = transient.with_fluid_drift(self.drift.unwrap_or_default())?;
        }
        if self.start_time.is_some() || is_among(START_TIME, free) {
            transient = transient.with_start_time(self.start_time.unwrap_or(first_reading))?;
        }
        Ok(transient)
    }
}
