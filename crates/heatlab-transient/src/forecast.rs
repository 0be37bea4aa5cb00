//! Using a fitted model, within its readings and beyond them.

use heatlab_core::keys::FLUID_DRIFT;
use heatlab_core::numeric::finite;
use heatlab_core::units::*;
use heatlab_core::{Error, Model, Result};

use crate::{Cooling, Trajectory};

/// In these, `values` holds a value for every parameter, as an estimate's `values()` does, and times are on the
/// readings' axis. Beyond its last row, a logged power or fluid temperature keeps its last value.
impl Cooling {
    /// When the body first reaches `target`; `None` if it never does.
    ///
    /// ```
    /// use heatlab_core::{Model, Parameter, Sphere, keys::H, units::*};
    /// use heatlab_transient::{Cooling, LumpedBody, Readings};
    ///
    /// let ball = LumpedBody::new(Sphere::new(millimeters(50.0))?, grams(500.0), joules_per_kg_k(400.0))?;
    /// let readings = Readings::from_seconds_and_celsius(&[0.0, 300.0, 600.0], &[80.0, 74.6, 69.7])?;
    /// let cooling = Cooling::new(ball, celsius(20.0), readings)?;
    ///
    /// // After a fit, these are `estimate.values()`.
    /// let mut values = Parameter::values(cooling.parameters());
    /// values[H.position(cooling.parameters())?] = 8.0;
    /// let time = cooling.time_to_reach(&values, celsius(40.0))?;
    /// assert!(time.is_some_and(|time| (time.value - 3497.0).abs() < 1.0));
    /// # Ok::<(), heatlab_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a value or the target is not physical, or the law fails on the way.
    pub fn time_to_reach(&self, values: &[f64], target: Temperature) -> Result<Option<Time>> {
        let start = self.readings().start().value;
        let drift = FLUID_DRIFT.value(self.parameters(), values).unwrap_or_default();
        self.transient()
            .first_crossing(target, start, drift, |end| self.trajectory_until(values, seconds(end)))
    }

    /// The body's temperature at one time. For many times, make one [`Cooling::trajectory_until`].
    ///
    /// # Errors
    /// As [`Cooling::trajectory_until`], or if the time is before the run.
    pub fn temperature_at(&self, values: &[f64], time: Time) -> Result<Temperature> {
        let end = finite("time", time)?.max(self.readings().end());
        self.trajectory_until(values, end)?.temperature(time)
    }

    /// The body's course up to `end`, which may be after the last reading.
    ///
    /// # Errors
    /// If a value is not physical, the law fails on the way, or `end` is not after the first reading.
    pub fn trajectory_until(&self, values: &[f64], end: Time) -> Result<Trajectory> {
        let start = self.readings().start().value;
        if finite("the end of the run", end)?.value <= start {
            let allowed = format!("after the first reading, at {start} s");
            return Err(Error::invalid_value("the end of the run", end.value, "s", allowed));
        }
        self.course(values, end.value, None)
    }
}
