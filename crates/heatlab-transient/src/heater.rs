//! Power put into a body.

use heatlab_core::numeric::non_negative;
use heatlab_core::units::*;
use heatlab_core::{Error, Result};

use crate::Series;
use crate::drive::Log;

/// Power put into a body.
///
/// The body receives `heater_factor` × power − `heater_loss` while the heater is on. Those are parameters of the
/// model, 1 and 0 until set or fitted.
#[derive(Debug, Clone, PartialEq)]
pub struct Heater {
    pub(crate) power: Series<Power>,
    pub(crate) meters: Option<(Series<Voltage>, Series<Current>)>,
    pub(crate) is_held: bool,
    pub(crate) factor: f64,
    pub(crate) loss: Power,
}

impl Heater {
    /// A heater that is always on.
    ///
    /// # Errors
    /// If the power is negative.
    pub fn constant(power: Power) -> Result<Self> {
        Self::logged(Series::new([seconds(0.0)], [power])?)
    }

    /// A heater that is off until the first of these times, and takes each power from its time on.
    ///
    /// # Errors
    /// If there are none, the times are out of order, or a power is negative.
    pub fn switched(switches: impl IntoIterator<Item = (Time, Power)>) -> Result<Self> {
        let mut times = Vec::new();
        let mut powers = Vec::new();
        let mut before = watts(0.0);
        for (time, power) in switches {
            non_negative("the heater's power", power)?;
            times.extend([time, time]);
            powers.extend([before, power]);
            before = power;
        }
        Self::logged(Series::new(times, powers)?)
    }

    /// A logged power: straight between readings, and level before the first and after the last.
    ///
    /// # Errors
    /// If every power is negative, which is a meter wired backwards. Noise about zero is accepted.
    pub fn logged(power: Series<Power>) -> Result<Self> {
        non_negative("the heater's greatest power", watts(power.greatest))?;
        Ok(Self { power, meters: None, is_held: false, factor: 1.0, loss: watts(0.0) })
    }

    /// A logged voltage and current, each of whose meters may have an error of its own.
    ///
    /// # Errors
    /// If they were not read at the same times, or as [`Heater::logged`].
    pub fn metered(voltage: Series<Voltage>, current: Series<Current>) -> Result<Self> {
        if voltage.times != current.times {
            return Err(Error::InvalidReadings("voltage and current must be read at the same times".into()));
        }
        let power = Series::new(voltage.times(), voltage.values().zip(current.values()).map(|(v, i)| v * i))?;
        Ok(Self { meters: Some((voltage, current)), ..Self::logged(power)? })
    }

    /// Holds each logged value until the next reading, as a controller that writes its own output does.
    #[must_use]
    pub fn with_hold(self) -> Self {
        Self { is_held: true, ..self }
    }

    /// Sets the share of the power that reaches the body.
    ///
    /// # Errors
    /// If the factor is outside 0 to 1.
    pub fn with_factor(self, factor: f64) -> Result<Self> {
        Ok(Self { factor: heatlab_core::numeric::fraction("heater_factor", factor)?, ..self })
    }

    /// Sets a constant power that is lost elsewhere while the heater is on.
    ///
    /// # Errors
    /// If the loss is not finite.
    pub fn with_loss(self, loss: Power) -> Result<Self> {
        Ok(Self { loss: heatlab_core::numeric::finite("heater_loss", loss)?, ..self })
    }

    pub(crate) fn is_metered(&self) -> bool {
        self.meters.is_some()
    }

    pub(crate) fn power(&self) -> Log<'_> {
        Log::new(&self.power, self.is_held)
    }

    /// The voltage and the current, whose rows are the power's.
    pub(crate) fn meters(&self) -> Option<[Log<'_>; 2]> {
        let (voltage, current) = self.meters.as_ref()?;
        Some([Log::new(voltage, self.is_held), Log::new(current, self.is_held)])
    }
}
