//! Powers, fluxes and temperatures that may change.

use std::any::TypeId;
use std::borrow::Borrow;
use std::marker::PhantomData;

use heatlab_core::numeric::{finite, fraction, positive};
use heatlab_core::units::*;
use heatlab_core::{Error, Key, Parameter, ParameterRole, Result};

use crate::solver::{Level, Shape};

/// The least absolute temperature that a fit may try, in K.
pub(crate) const LEAST_TEMPERATURE: f64 = 1e-3;

/// A power, a heat flux or a temperature that is imposed on a model, and may change.
///
/// A bare quantity converts to a constant signal. Where a model calls the signal `heater_power`, its parameters are:
///
/// | form | parameters |
/// |---|---|
/// | [`constant`](Self::constant), [`pulse`](Self::pulse), [`square`](Self::square) | `heater_power`: the value, or the value while on |
/// | [`logged`](Self::logged), [`held`](Self::held), [`rows`](Self::rows) | `heater_power_factor` (1) and `heater_power_offset` (0). The true value is factor × (reading − offset) |
/// | [`switched`](Self::switched) | `heater_power_factor` |
///
/// A temperature has an offset in place of a factor.
///
/// ```
/// use heatlab_core::units::*;
/// use heatlab_network::Signal;
///
/// let heater = Signal::square(watts(6.0), watts(0.0), minutes(20.0), 0.5)?;
/// assert_eq!(heater.at(minutes(5.0)), watts(6.0));
/// assert_eq!(heater.at(minutes(15.0)), watts(0.0));
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Signal<Q> {
    form: Form,
    shape: Shape,
    quantity: PhantomData<Q>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Form {
    Constant(f64),
    OnOff { on: f64, off: f64 },
    Switched,
    Logged,
}

impl<Q: Quantity> Signal<Q> {
    fn new(form: Form, shape: Shape) -> Self {
        Self { form, shape, quantity: PhantomData }
    }

    fn is_temperature() -> bool {
        TypeId::of::<Q>() == TypeId::of::<Temperature>()
    }

    fn checked(name: &str, value: Q) -> Result<f64> {
        let value = if Self::is_temperature() { positive(name, value)? } else { finite(name, value)? };
        Ok(value.si())
    }

    fn all_checked(values: impl IntoIterator<Item = impl Borrow<Q>>) -> Result<Vec<f64>> {
        values.into_iter().map(|value| Self::checked("a logged value", *value.borrow())).collect()
    }

    /// One value at all times.
    ///
    /// # Errors
    /// If the value is not finite, or is a temperature that is not above absolute zero.
    pub fn constant(value: Q) -> Result<Self> {
        Self::checked("the value", value)?;
        Ok(value.into())
    }

    /// Each value from its time on. Before the first time a power or flux is zero, and a temperature has its first value.
    ///
    /// # Errors
    /// As [`Signal::logged`].
    pub fn switched(switches: impl IntoIterator<Item = (Time, Q)>) -> Result<Self> {
        let mut times = Vec::new();
        let mut values = Vec::new();
        for (time, value) in switches {
            if times.is_empty() && !Self::is_temperature() {
                times.push(time.value);
                values.push(0.0);
            }
            times.push(time.value);
            values.push(Self::checked("a switched value", value)?);
        }
        Ok(Self::new(Form::Switched, Shape::held(times, values)?))
    }

    /// A square wave that comes on at time 0, and stays on for the share `duty` of each period.
    ///
    /// # Errors
    /// If the period is not above zero, the duty is outside 0 to 1, or as [`Signal::constant`].
    pub fn square(on: Q, off: Q, period: Time, duty: f64) -> Result<Self> {
        let on = Self::checked("value", on)?;
        let off = Self::checked("off", off)?;
        let shape = Shape::square(positive("period", period)?.value, fraction("duty", duty)?);
        Ok(Self::new(Form::OnOff { on, off }, shape))
    }

    /// The value `on` from one time until another, if there is one, and `off` before and after.
    ///
    /// # Errors
    /// If the times are out of order, or as [`Signal::constant`].
    pub fn pulse(on: Q, off: Q, from: Time, until: Option<Time>) -> Result<Self> {
        let on = Self::checked("value", on)?;
        let off = Self::checked("off", off)?;
        let mut times = vec![from.value, from.value];
        let mut states = vec![0.0, 1.0];
        if let Some(until) = until {
            times.push(until.value);
            states.push(0.0);
        }
        Ok(Self::new(Form::OnOff { on, off }, Shape::held(times, states)?))
    }

    /// A log that is linear between its readings, and constant before the first and after the last.
    ///
    /// # Errors
    /// If there are no readings, the counts differ, the times go backwards, or as [`Signal::constant`].
    pub fn logged(
        times: impl IntoIterator<Item = impl Borrow<Time>>,
        values: impl IntoIterator<Item = impl Borrow<Q>>,
    ) -> Result<Self> {
        Ok(Self::new(Form::Logged, Shape::linear(in_seconds(times), Self::all_checked(values)?)?))
    }

    /// A log in which each reading holds until the next, as a controller's output does.
    ///
    /// # Errors
    /// As [`Signal::logged`].
    pub fn held(
        times: impl IntoIterator<Item = impl Borrow<Time>>,
        values: impl IntoIterator<Item = impl Borrow<Q>>,
    ) -> Result<Self> {
        Ok(Self::new(Form::Logged, Shape::held(in_seconds(times), Self::all_checked(values)?)?))
    }

    /// One reading for each of several steady states.
    ///
    /// # Errors
    /// If there are none, or as [`Signal::constant`].
    pub fn rows(values: impl IntoIterator<Item = impl Borrow<Q>>) -> Result<Self> {
        Ok(Self::new(Form::Logged, Shape::of_rows(Self::all_checked(values)?)?))
    }

    /// The stated value at a time. At a switch it is the new value. For [`rows`](Self::rows), n seconds stand for
    /// row n, counted from 0.
    pub fn at(&self, time: Time) -> Q {
        let shape = self.shape.at(time.value);
        Q::from_si(match self.form {
            Form::Constant(value) => value,
            Form::OnOff { on, off } => off + (on - off) * shape,
            Form::Switched | Form::Logged => shape,
        })
    }

    /// How it varies, whatever its parameters.
    #[doc(hidden)]
    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// Its parameters, where a model calls it `name`. A stated value takes `role`.
    ///
    /// # Errors
    /// If a bare quantity that was converted to this signal is not physical.
    #[doc(hidden)]
    pub fn parameters(&self, name: &str, role: ParameterRole) -> Result<Vec<Parameter>> {
        let factor = || {
            let key = Key::named(format!("{name}_factor")).with_role(ParameterRole::Property);
            Parameter::new(key, 1.0).within(0.0, f64::INFINITY).typically(1.0)
        };
        let offset = |typical: f64| {
            let key = Key::named(format!("{name}_offset")).with_role(ParameterRole::InstrumentError);
            Parameter::new(key, Q::Difference::from_si(0.0)).typically(typical)
        };
        Ok(match self.form {
            Form::Constant(value) | Form::OnOff { on: value, .. } => {
                Self::checked(name, Q::from_si(value))?;
                let stated = Parameter::new(Key::named(name).with_role(role), Q::from_si(value));
                if Self::is_temperature() {
                    vec![stated.within(LEAST_TEMPERATURE, f64::INFINITY)]
                } else {
                    vec![stated.typically(if value == 0.0 { 1.0 } else { value.abs() })]
                }
            }
            Form::Switched | Form::Logged if Self::is_temperature() => vec![offset(1.0)],
            Form::Switched => vec![factor()],
            Form::Logged => vec![factor(), offset(self.shape.largest())],
        })
    }

    /// What turns its [shape](Self::shape) into its value. `values` starts with those of its
    /// [parameters](Self::parameters).
    #[doc(hidden)]
    pub fn level(&self, values: &[f64]) -> Level {
        let (offset, gain) = match self.form {
            Form::Constant(_) => (values[0], 0.0),
            Form::OnOff { off, .. } => (off, values[0] - off),
            Form::Switched | Form::Logged if Self::is_temperature() => (-values[0], 1.0),
            Form::Switched => (0.0, values[0]),
            Form::Logged => (-values[0] * values[1], values[0]),
        };
        Level { offset, gain, rate: 0.0 }
    }
}

/// A constant signal. The model that takes it checks the value.
impl<Q: Quantity> From<Q> for Signal<Q> {
    fn from(value: Q) -> Self {
        Self::new(Form::Constant(value.si()), Shape::CONSTANT)
    }
}

pub(crate) fn in_seconds(times: impl IntoIterator<Item = impl Borrow<Time>>) -> Vec<f64> {
    times.into_iter().map(|time| time.borrow().value).collect()
}

/// Refuses times that are not finite or go backwards.
pub(crate) fn check_times(times: &[f64]) -> Result<()> {
    for &time in times {
        finite("a time", seconds(time))?;
    }
    match times.windows(2).position(|pair| pair[1] < pair[0]) {
        None => Ok(()),
        Some(i) => Err(Error::InvalidReadings(format!(
            "time {} is {} s, after one of {} s; put them in order",
            i + 2,
            times[i + 1],
            times[i]
        ))),
    }
}
