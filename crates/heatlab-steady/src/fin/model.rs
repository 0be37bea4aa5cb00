//! Temperatures measured along a fin, as a model that any method can fit.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use heatlab_core::keys::*;
use heatlab_core::numeric::{expect_values, finite, positive};
use heatlab_core::rivals;
use heatlab_core::units::*;
use heatlab_core::{Ambient, Error, Model, NormalEquations, Parameter, Result, Sampling, Surface};

use super::{Fin, FinSolution, FinTip, ROUNDING, place};
use crate::linear::{geometric, step, take_best};

/// How far off the fin, in lengths, a change of the parameters may carry a sensor.
const OVERHANG: f64 = 0.1;

/// The readings at one position.
#[derive(Debug, Clone, Copy)]
struct Sensor {
    position: f64,
    mean: f64,
    count: f64,
}

/// A [`Fin`] and temperatures measured along it: a [`Model`] of those temperatures.
///
/// The parameters are the [fin's](Fin::parameters), then [`TEMPERATURE_OFFSET`] and [`POSITION_OFFSET`]. Until
/// they are set or fitted, h is a place holder of 10 W/(m² K), and the base's temperature is the mean of the
/// readings nearest to the base, as uncertain as their scatter. A fit needs no guess for h, the conductivity or any
/// temperature.
///
/// Readings at the same position are [repeats](Sampling::Repeats) of one sensor, and sensors are numbered from
/// the base. So that a sensor at either end can have an uncertain position, the profile's formula is continued
/// for a tenth of the length beyond the ends; values that carry a sensor further are refused.
///
/// ```
/// use heatlab_core::{Model, Parameter, keys::*, units::*};
/// use heatlab_steady::{Fin, FinModel};
///
/// let pin = Fin::pin(millimeters(12.7), millimeters(55.0), watts_per_m_k(230.0))?;
/// let readings = [(0.0, 42.4), (10.0, 42.3), (30.0, 38.5), (50.0, 37.8)];
/// let model = FinModel::new(pin, celsius(19.0), readings.map(|(x, t)| (millimeters(x), celsius(t))))?;
///
/// let mut values = Parameter::values(model.parameters());
/// model.start(&mut values, &[H.position(model.parameters())?]);
/// assert!((model.solution(&values)?.h().value - 100.0).abs() < 10.0);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct FinModel {
    stated: FinSolution,
    /// Wrapped so that the model stays `UnwindSafe`. Nothing changes a surface once it is made.
    surface: Arc<AssertUnwindSafe<Surface>>,
    ambient: Ambient,
    sensors: Vec<Sensor>,
    /// The number of each reading's sensor.
    sensor_of: Vec<usize>,
    observations: Vec<f64>,
    parameters: Vec<Parameter>,
}

impl FinModel {
    /// A model of readings, each a distance from the base and a temperature, in any order.
    ///
    /// # Errors
    /// If there are no readings, a position is not on the fin, or a temperature is not above absolute zero.
    pub fn new(
        fin: Fin,
        fluid_temperature: Temperature,
        readings: impl IntoIterator<Item = (Length, Temperature)>,
    ) -> Result<Self> {
        let (mut positions, mut observations) = (Vec::new(), Vec::new());
        for (position, temperature) in readings {
            fin.check_position(position.value, ROUNDING)?;
            positions.push(position.value);
            observations.push(positive("temperature", temperature)?.value);
        }
        let mut distinct = positions.clone();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let sensor_of: Vec<usize> = positions.iter().map(|x| distinct.partition_point(|p| p < x)).collect();
        let mut sensors: Vec<Sensor> =
            distinct.into_iter().map(|position| Sensor { position, mean: 0.0, count: 0.0 }).collect();
        for (&i, reading) in sensor_of.iter().zip(&observations) {
            let sensor = &mut sensors[i];
            sensor.count += 1.0;
            sensor.mean += (reading - sensor.mean) / sensor.count;
        }
        let nearest = sensors.first().ok_or_else(|| {
            Error::InvalidReadings(
                "there are no readings; give at least one position with its temperature".into(),
            )
        })?;
        let stated = fin.solve(watts_per_m2_k(10.0), kelvin(nearest.mean), fluid_temperature)?;
        Ok(Self {
            parameters: list(&stated, true),
            stated,
            surface: Arc::new(AssertUnwindSafe(fin.surface()?)),
            ambient: Ambient::new(fluid_temperature)?,
            sensors,
            sensor_of,
            observations,
        })
    }

    /// Says how the flow sees the fin, and how it radiates, in place of [`Fin::surface`]. The checks on a fit and the
    /// comparison with a law use this. The model's own h stays uniform and includes radiation, so the surface's law is
    /// not used.
    #[must_use]
    pub fn with_surface(self, surface: impl Into<Surface>) -> Self {
        Self { surface: Arc::new(AssertUnwindSafe(surface.into())), ..self }
    }

    /// States the fluid's temperature, speed and pressure, and the surroundings. Until then the fluid is still, and at
    /// one atmosphere.
    ///
    /// # Errors
    /// As [`Fin::solve`].
    pub fn with_ambient(self, ambient: Ambient) -> Result<Self> {
        let stated =
            self.fin().solve(self.stated.h(), self.stated.base_temperature(), ambient.temperature())?;
        let parameters = list(&stated, self.parameters[place::BASE].from_reading);
        Ok(Self { parameters, stated, ambient, ..self })
    }

    /// The fin as the flow sees it.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The ambient, at its stated values.
    pub fn ambient(&self) -> Ambient {
        self.ambient
    }

    /// A copy whose parameters start from these values.
    pub(super) fn starting_at(&self, values: &[f64]) -> Self {
        let mut copy = self.clone();
        rivals::carry_over(&self.parameters, values, &mut copy.parameters);
        copy
    }

    /// States h.
    ///
    /// # Errors
    /// If it is not above zero.
    pub fn with_h(self, h: HeatTransferCoefficient) -> Result<Self> {
        let base = self.stated.base_temperature();
        let is_reading = self.parameters[place::BASE].from_reading;
        self.restate(h, base, is_reading)
    }

    /// States the temperature of the base.
    ///
    /// # Errors
    /// If it is not above absolute zero.
    pub fn with_base_temperature(self, temperature: Temperature) -> Result<Self> {
        let h = self.stated.h();
        self.restate(h, temperature, false)
    }

    fn restate(self, h: HeatTransferCoefficient, base: Temperature, is_reading: bool) -> Result<Self> {
        let stated = self.fin().solve(h, base, self.stated.fluid_temperature())?;
        Ok(Self { parameters: list(&stated, is_reading), stated, ..self })
    }

    /// The fin, at its stated values.
    pub fn fin(&self) -> Fin {
        self.stated.fin()
    }

    /// Each reading's position and temperature, in the order given.
    pub fn readings(&self) -> impl ExactSizeIterator<Item = (Length, Temperature)> {
        self.sensor_of
            .iter()
            .zip(&self.observations)
            .map(|(&i, &t)| (meters(self.sensors[i].position), kelvin(t)))
    }

    /// The fin's true profile with these values, in SI, for the parameters: the offsets are not in it.
    ///
    /// # Errors
    /// If a value is not physical, or there is not one for each parameter.
    pub fn solution(&self, values: &[f64]) -> Result<FinSolution> {
        expect_values(values, self.parameters.len())?;
        self.fin().at(&values[..values.len() - 2])
    }

    /// What each sensor should show.
    fn sensor_temperatures(&self, values: &[f64]) -> Result<Vec<f64>> {
        let solution = self.solution(values)?;
        self.shown(&solution.fin(), values, |x| solution.profile(x))
    }

    /// What each sensor shows of a profile. `values` end with the two offsets.
    pub(super) fn shown(&self, fin: &Fin, values: &[f64], profile: impl Fn(f64) -> f64) -> Result<Vec<f64>> {
        let (bias, shift) = offsets(values);
        let show = |sensor: &Sensor| {
            let position = sensor.position - shift;
            fin.check_position(position, OVERHANG)?;
            Ok(finite("a sensor's temperature", kelvin(profile(position) + bias))?.value)
        };
        self.sensors.iter().map(show).collect()
    }

    /// A value for each reading, from one for each sensor.
    pub(super) fn for_each_reading(&self, of_sensors: &[f64]) -> Vec<f64> {
        self.sensor_of.iter().map(|&i| of_sensors[i]).collect()
    }

    /// Sets the free temperatures, in which the profile is linear, and gives the sum of squares that remains.
    fn fit_temperatures(&self, values: &mut [f64], free: &[usize]) -> Result<f64> {
        let tip = matches!(self.fin().tip, FinTip::Fixed(_)).then(|| self.fin().tip_place());
        let places = [Some(place::BASE), tip, Some(place::FLUID)].map(|i| i.filter(|i| free.contains(i)));
        let (solution, shift) = (self.solution(values)?, offsets(values).1);
        let mut sums = NormalEquations::zeros(places.len());
        for (sensor, shown) in self.sensors.iter().zip(self.sensor_temperatures(values)?) {
            let (of_base, of_tip) = solution.shares(sensor.position - shift);
            let shares = [of_base, of_tip, 1.0 - of_base - of_tip];
            let columns: [f64; 3] = std::array::from_fn(|j| places[j].map_or(0.0, |_| shares[j]));
            sums.add(sensor.mean - shown, &columns, sensor.count);
        }
        for (i, change) in places.into_iter().zip(step(sums)).filter_map(|(i, change)| Some((i?, change))) {
            values[i] = self.parameters[i].clamp(values[i] + change);
        }
        let shown = self.sensors.iter().zip(self.sensor_temperatures(values)?);
        Ok(shown.map(|(sensor, shown)| sensor.count * (sensor.mean - shown).powi(2)).sum())
    }
}

fn list(stated: &FinSolution, base_is_reading: bool) -> Vec<Parameter> {
    let fin = stated.fin();
    let mut parameters = fin.list(stated.h(), stated.base_temperature(), stated.fluid_temperature());
    parameters[place::BASE].from_reading = base_is_reading;
    let reach = OVERHANG * fin.length;
    parameters.extend([
        Parameter::new(TEMPERATURE_OFFSET, kelvin_difference(0.0)).typically(1.0),
        Parameter::new(POSITION_OFFSET, meters(0.0)).within(-reach, reach).typically(reach),
    ]);
    parameters
}

/// The offsets of temperature and position, from a value for every parameter.
fn offsets(values: &[f64]) -> (f64, f64) {
    (values[values.len() - 2], values[values.len() - 1])
}

impl Model for FinModel {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn observations(&self) -> &[f64] {
        &self.observations
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        Ok(self.for_each_reading(&self.sensor_temperatures(values)?))
    }

    /// Tries mL from 0.02 to 500, by way of h or else the conductivity, with the best temperatures for each.
    fn start(&self, values: &mut [f64], free: &[usize]) {
        let Ok(given) = self.check(values, free, None).and_then(|()| self.solution(values)) else { return };
        let mut trials = vec![values.to_vec()];
        let powers = [(place::H, 2), (place::CONDUCTIVITY, -2)];
        if let Some((i, power)) = powers.into_iter().find(|(i, _)| free.contains(i)) {
            trials.extend(geometric(0.02, 500.0, 200).map(|ml| {
                let mut trial = values.to_vec();
                trial[i] = self.parameters[i].clamp(values[i] * (ml / given.ml()).powi(power));
                trial
            }));
        }
        let fitted = |mut trial: Vec<f64>| Some((self.fit_temperatures(&mut trial, free).ok()?, trial));
        take_best(values, trials.into_iter().filter_map(fitted));
    }

    /// A closed form, with the rounding of a few exponentials.
    fn accuracy(&self) -> f64 {
        4.0 * f64::EPSILON
    }

    fn sampling(&self) -> Sampling<'_> {
        if self.sensors.len() < self.observations.len() {
            Sampling::Repeats(&self.sensor_of)
        } else {
            Sampling::Independent
        }
    }
}
