//! A balance and its readings, as a model that any method can fit.

use heatlab_core::exchange::Losses;
use heatlab_core::keys::*;
use heatlab_core::numeric::{expect_values, finite, non_negative, positive};
use heatlab_core::rivals;
use heatlab_core::units::*;
use heatlab_core::{Error, Key, Model, Parameter, Result, Surface};

use crate::balance::Heater;
use crate::{SteadyBalance, SteadyReading, search, start};

/// Where each instrument's offset stands among the parameters, if the readings use that instrument.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Offsets {
    pub(crate) temperature: Option<usize>,
    pub(crate) fluid_temperature: Option<usize>,
    power: Option<usize>,
    voltage: Option<usize>,
    current: Option<usize>,
    velocity: Option<usize>,
}

/// One reading with the instruments' offsets taken off, in SI.
#[derive(Debug)]
pub(crate) struct Corrected {
    /// The losses at this reading's fluid temperature and speed.
    pub(crate) losses: Losses,
    pub(crate) power: f64,
    /// The part of the power that reaches the body.
    pub(crate) delivered: f64,
    pub(crate) surface: f64,
}

/// A [`SteadyBalance`] and readings of it: a [`Model`] of the surface temperatures, which also
/// [reduces](Self::reduce) each reading by itself.
///
/// The parameters are the [balance's](SteadyBalance::parameters), then an offset for each instrument that the
/// readings use: [`TEMPERATURE_OFFSET`] always, and [`FLUID_TEMPERATURE_OFFSET`], [`POWER_OFFSET`],
/// [`VOLTAGE_OFFSET`], [`CURRENT_OFFSET`] and [`VELOCITY_OFFSET`] where they apply. An offset is stated as zero;
/// its uncertainty is the instrument's.
///
/// A reading with its own fluid temperature or speed ignores [`FLUID_TEMPERATURE`] or [`VELOCITY`]: fit the
/// offset instead. A speed of exactly zero means that the fan was off, and takes no offset.
///
/// A fit needs no guess for the law's `h` or `scale`, the emissivity, the fluid's temperature or either
/// temperature offset.
///
/// ```
/// use heatlab_core::{Inputs, Model, Sphere, keys::*, units::*};
/// use heatlab_steady::{SteadyBalance, SteadyModel, SteadyReading};
///
/// let balance = SteadyBalance::new(Sphere::new(millimeters(50.0))?, celsius(20.0))?;
/// let model = SteadyModel::new(balance, [SteadyReading::new(watts(5.0), celsius(70.0))?])?;
/// let inputs = Inputs::new(model.parameters())
///     .with_uncertainty(TEMPERATURE_OFFSET, kelvin_difference(1.0))?
///     .with_uncertainty(POWER_OFFSET, watts(0.1))?;
/// assert_eq!(model.reduce(0, &inputs)?.h_measured.to_string(), "12.73 ± 0.36 W/(m² K)");
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SteadyModel {
    balance: SteadyBalance,
    readings: Vec<SteadyReading>,
    observations: Vec<f64>,
    parameters: Vec<Parameter>,
    pub(crate) offsets: Offsets,
}

impl SteadyModel {
    /// A model of these readings.
    ///
    /// They are not compared with the ambient's temperature, which may be only a start for a fit; see
    /// [`SteadyReading::check`].
    ///
    /// # Errors
    /// If there are no readings.
    pub fn new(balance: SteadyBalance, readings: impl IntoIterator<Item = SteadyReading>) -> Result<Self> {
        let readings: Vec<SteadyReading> = readings.into_iter().collect();
        if readings.is_empty() {
            return Err(Error::InvalidReadings(
                "there are no readings; give at least one power with its surface temperature".into(),
            ));
        }
        let mut parameters = balance.parameters();
        let mut add = |offset: Option<Parameter>| {
            parameters.push(offset?);
            Some(parameters.len() - 1)
        };
        // A temperature's zero is arbitrary, so its size says nothing about that of its offset.
        let degree = kelvin_difference(1.0);
        let offsets = Offsets {
            temperature: add(offset(TEMPERATURE_OFFSET, &readings, |_| Some(degree))),
            fluid_temperature: add(offset(FLUID_TEMPERATURE_OFFSET, &readings, |r| {
                r.fluid_temperature().map(|_| degree)
            })),
            power: add(offset(POWER_OFFSET, &readings, |r| r.voltage().is_none().then(|| r.power()))),
            voltage: add(offset(VOLTAGE_OFFSET, &readings, SteadyReading::voltage)),
            current: add(offset(CURRENT_OFFSET, &readings, SteadyReading::current)),
            velocity: add(offset(VELOCITY_OFFSET, &readings, SteadyReading::velocity)),
        };
        let observations = readings.iter().map(|r| r.surface_temperature().value).collect();
        Ok(Self { balance, readings, observations, parameters, offsets })
    }

    /// The same readings, heater and ambient with another shape, finish or law.
    ///
    /// # Errors
    /// As [`SteadyBalance::with_surface`].
    pub fn with_surface(self, surface: impl Into<Surface>) -> Result<Self> {
        Self::new(self.balance.with_surface(surface)?, self.readings)
    }

    /// The balance, at its stated values, which a fit does not change. Its parameters come first among the model's, so
    /// [`SteadyBalance::with_parameters`] on that part of an estimate's values gives the fitted balance.
    pub fn balance(&self) -> &SteadyBalance {
        &self.balance
    }

    /// The readings, in the order given.
    pub fn readings(&self) -> &[SteadyReading] {
        &self.readings
    }

    /// The same model, with its parameters starting from those of the same names in another.
    pub(crate) fn starting_from(mut self, other: &Self, values: &[f64]) -> Self {
        rivals::carry_over(&other.parameters, values, &mut self.parameters);
        self
    }

    /// What all readings share at these values of the parameters.
    pub(crate) fn at(&self, values: &[f64]) -> Result<(Losses, Heater)> {
        expect_values(values, self.parameters.len())?;
        let (balance, offsets) = values.split_at(self.balance.parameter_count());
        let mut named = self.parameters[balance.len()..].iter().zip(offsets);
        named.try_for_each(|(p, value)| finite(&p.name, *value).map(drop))?;
        self.balance.at(balance)
    }

    /// One reading at these values of the parameters, of which `shared` is [`Self::at`].
    pub(crate) fn correct(
        &self,
        reading: &SteadyReading,
        shared: &(Losses, Heater),
        values: &[f64],
    ) -> Result<Corrected> {
        let less = |read: f64, offset: Option<usize>| read - offset.map_or(0.0, |i| values[i]);
        let (mut losses, offsets) = (shared.0.clone(), self.offsets);
        if let Some(read) = reading.fluid_temperature() {
            let truth = kelvin(less(read.value, offsets.fluid_temperature));
            losses.fluid_temperature = positive("fluid_temperature less its offset", truth)?.value;
        }
        if let Some(read) = reading.velocity() {
            let truth = if read.value == 0.0 { 0.0 } else { less(read.value, offsets.velocity) };
            losses.velocity = non_negative("velocity less its offset", meters_per_second(truth))?.value;
        }
        let power = match reading.voltage().zip(reading.current()) {
            Some((v, i)) => less(v.value, offsets.voltage) * less(i.value, offsets.current),
            None => less(reading.power().value, offsets.power),
        };
        let surface = less(reading.surface_temperature().value, offsets.temperature);
        Ok(Corrected { losses, power, delivered: shared.1.delivered(power), surface })
    }

    /// What the surface's sensor should show for each of these readings.
    pub(crate) fn predict_for(&self, readings: &[SteadyReading], values: &[f64]) -> Result<Vec<f64>> {
        let shared = self.at(values)?;
        let offset = self.offsets.temperature.map_or(0.0, |i| values[i]);
        let predict = |reading| {
            let row = self.correct(reading, &shared, values)?;
            Ok(search::surface_temperature(&row.losses, row.delivered)? + offset)
        };
        readings.iter().map(predict).collect()
    }
}

/// The offset of an instrument, typically as large as its largest reading; `None` if no reading uses it.
fn offset<Q: Quantity>(
    key: Key<Q>,
    readings: &[SteadyReading],
    column: impl Fn(&SteadyReading) -> Option<Q>,
) -> Option<Parameter> {
    let largest = readings.iter().filter_map(column).map(|read| read.si().abs()).reduce(f64::max)?;
    Some(Parameter::new(key, Q::from_si(0.0)).typically(largest))
}

impl Model for SteadyModel {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn observations(&self) -> &[f64] {
        &self.observations
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        self.predict_for(&self.readings, values)
    }

    fn start(&self, values: &mut [f64], free: &[usize]) {
        if self.check(values, free, None).is_ok() {
            start::guess(self, values, free);
        }
    }

    /// The bracket closes to 4 ε, and rounding in the law and the fourth powers adds a few more.
    fn accuracy(&self) -> f64 {
        16.0 * f64::EPSILON
    }
}
