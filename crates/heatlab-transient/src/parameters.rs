//! A transient's list of parameters, and the balance that values for them give.

use heatlab_core::exchange::Exchange;
use heatlab_core::keys::*;
use heatlab_core::numeric::{expect_values, finite, non_negative, positive};
use heatlab_core::units::*;
use heatlab_core::{Parameter, Result};

use crate::Transient;
use crate::balance::{Balance, Coefficients};
use crate::drive::HEATER_SIGNALS;
use crate::exponential::COLDEST;

/// Where the parameters that follow the exchange's stand.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Places {
    /// The mass or the density. The specific heat is next, and then the heater's parameters.
    pub(crate) amount: usize,
    pub(crate) initial: usize,
    pub(crate) offset: usize,
    pub(crate) lag: Option<usize>,
    pub(crate) drift: Option<usize>,
    pub(crate) start: Option<usize>,
    count: usize,
}

impl Transient {
    #[inline]
    pub(crate) fn places(&self) -> Places {
        let amount = self.exchange.parameters().len();
        let heater_count = self.heater.as_ref().map_or(0, |heater| if heater.is_metered() { 4 } else { 3 });
        let initial = amount + 2 + heater_count;
        let mut count = initial + 2;
        let mut next_if = |is_there: bool| {
            count += usize::from(is_there);
            is_there.then_some(count - 1)
        };
        let lag = next_if(self.lag.is_some());
        let drift = next_if(self.drift.is_some());
        let start = next_if(self.start.is_some());
        Places { amount, initial, offset: initial + 1, lag, drift, start, count }
    }

    /// The parameters of a run from `initial` that is read from `first` to `last`, in the order of [`Places`].
    pub(crate) fn parameters(&self, initial: f64, first: f64, last: f64) -> Vec<Parameter> {
        let mut parameters = Vec::with_capacity(self.places().count);
        parameters.extend_from_slice(self.exchange.parameters());
        if self.fluid.is_some() {
            let offset = Parameter::new(FLUID_TEMPERATURE_OFFSET, kelvin_difference(0.0));
            parameters[Exchange::FLUID_TEMPERATURE] = offset.typically(100.0);
        }
        parameters.extend(self.body().parameters());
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
        parameters.push(Parameter::new(INITIAL_TEMPERATURE, kelvin(initial)).within(COLDEST, f64::INFINITY));
        parameters.push(Parameter::new(TEMPERATURE_OFFSET, kelvin_difference(0.0)).typically(1.0));

        let duration = last - first;
        if let Some(lag) = self.lag {
            parameters
                .push(Parameter::new(SENSOR_LAG, lag).within(0.0, f64::INFINITY).typically(0.01 * duration));
        }
        if let Some(drift) = self.drift {
            parameters.push(Parameter::new(FLUID_DRIFT, drift).typically(10.0 / duration));
        }
        if let Some(start) = self.start {
            parameters
                .push(Parameter::new(START_TIME, start).within(f64::NEG_INFINITY, last).typically(duration));
        }
        parameters
    }

    /// The balance with these values for [`Transient::parameters`], where the first reading is at `origin`.
    #[inline]
    pub(crate) fn balance(&self, values: &[f64], origin: f64) -> Result<Balance> {
        let places = self.places();
        expect_values(values, places.count)?;
        let stated_fluid = values[Exchange::FLUID_TEMPERATURE];
        let (losses, fluid) = match self.fluid {
            None => (self.exchange.at(&values[..places.amount])?, stated_fluid),
            Some(_) => {
                let offset = finite("fluid_temperature_offset", stated_fluid)?;
                (self.exchange.at(&self.exchange_values(values))?, -offset)
            }
        };
        let volume = if self.body().is_weighed() { 1.0 } else { losses.geometry().volume().value };
        let mass = positive("mass", kilograms(values[places.amount] * volume))?.value;
        let capacity = mass * positive("specific_heat", values[places.amount + 1])?;
        let value_or = |place: Option<usize>, default: f64| place.map_or(default, |j| values[j]);

        let coefficients = Coefficients {
            heating: heating(&values[places.amount + 2..places.initial], capacity)?,
            convection: losses.factor * Coefficients::per_factor(&losses, capacity).convection,
            radiation: losses.emissivity * Coefficients::per_emissivity(&losses, capacity).radiation,
            walls: losses.surroundings.unwrap_or(0.0),
            fluid,
            drift: finite("fluid_drift", value_or(places.drift, 0.0))?,
        };
        Ok(Balance {
            losses,
            capacity,
            coefficients,
            origin,
            start: finite("start_time", value_or(places.start, origin))?,
            initial: positive("initial_temperature", kelvin(values[places.initial]))?.value,
            lag: non_negative("sensor_lag", seconds(value_or(places.lag, 0.0)))?.value,
            offset: finite("temperature_offset", values[places.offset])?,
        })
    }

    /// The exchange's part of the values. A logged fluid's offset stands where its temperature would, and is put back.
    pub(crate) fn exchange_values(&self, values: &[f64]) -> Vec<f64> {
        let mut own = values[..self.exchange.parameters().len()].to_vec();
        if self.fluid.is_some() {
            own[Exchange::FLUID_TEMPERATURE] = self.ambient().temperature().value;
        }
        own
    }

    /// Whether parameter `j` changes what the law convects at given temperatures, other than as its factor.
    pub(crate) fn is_inside_law(&self, j: usize) -> bool {
        let Some(parameter) = self.exchange.parameters().get(j) else {
            return false;
        };
        let is_radiative =
            j == Exchange::EMISSIVITY || parameter.is(&VIEW_FACTOR) || parameter.is(&SURROUNDINGS);
        !is_radiative && j != Exchange::FLUID_TEMPERATURE && Some(j) != self.exchange.factor()
    }

    /// The fluid's true temperature at one time.
    #[inline]
    pub(crate) fn fluid_at(&self, balance: &Balance, time: f64) -> f64 {
        let logged = self.drive().fluid.map_or(0.0, |log| log.line(log.row_after(time), time, time).first);
        logged + balance.coefficients.fluid + balance.coefficients.drift * (time - balance.origin)
    }
}

/// The weights of the heater's signals in dT/dt, from its parameters. A meter's offset is its reading minus the truth.
#[inline]
fn heating(values: &[f64], capacity: f64) -> Result<[f64; HEATER_SIGNALS]> {
    for &value in values {
        finite("a parameter of the heater", value)?;
    }
    let weights = match *values {
        // f (V − δV)(I − δI) − loss
        [factor, loss, voltage, current] => {
            [factor, factor * voltage * current - loss, -factor * current, -factor * voltage]
        }
        [factor, loss, power] => [factor, -factor * power - loss, 0.0, 0.0],
        _ => return Ok([0.0; HEATER_SIGNALS]),
    };
    Ok(weights.map(|weight| weight / capacity))
}
