//! A plunge and its readings, as a model to fit.

use std::ops::Range;
use std::sync::Arc;

use heatlab_core::exchange::Exchange;
use heatlab_core::keys::{SENSOR_DEPTH, TEMPERATURE_OFFSET};
use heatlab_core::numeric::positive;
use heatlab_core::rivals::{BodyInTime, carry_over};
use heatlab_core::units::*;
use heatlab_core::{Channel, Convection, Error, Model, Parameter, Result, Sampling};

use super::course::{Plan, Wanted};
use super::plunge::Own;
use super::{Course, Plunge};
use crate::probe::{Probe, sensor_key, sensor_offset};
use crate::record::{Curves, Record, Response, Solution, add_offsets, first_interval_of_fit, model_methods};
use crate::signals::ordered_seconds;

/// Readings from one or more sensors in a conducting body.
///
/// Its parameters are those of the surface and the ambient; `mass` or `density`, `specific_heat` and `conductivity`;
/// `initial_temperature`, `sensor_lag`, `fluid_drift` and `start_time`; and the heater's. One sensor has a `sensor_depth`
/// and a `temperature_offset`. Several have `sensor_1_depth`, `sensor_1_temperature_offset` and so on.
///
/// ```
/// use heatlab_conduction::{ConductingBody, Plunge, PlungeModel, Probe};
/// use heatlab_core::{Sphere, keys::H, units::*};
/// use heatlab_estimate::{Fit, LeastSquares};
///
/// let ball = Sphere::new(millimeters(50.0))?;
/// let ball = ConductingBody::from_density(ball, kilograms_per_m3(8000.0), joules_per_kg_k(500.0), watts_per_m_k(16.0))?;
/// // Computed from the series, for h = 640 W/(m² K).
/// let centre = Probe::new("centre", [0.0, 40.0, 80.0, 160.0].map(seconds), [90.0, 67.29, 45.20, 27.12].map(celsius))?;
/// let model = PlungeModel::new(Plunge::new(ball, celsius(20.0))?, [centre])?;
/// let estimate = LeastSquares::default().fit(&model, H)?;
/// assert!((estimate.get(H)?.value().value - 640.0).abs() < 1.0);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PlungeModel {
    pub(super) plunge: Plunge,
    pub(super) record: Arc<Record>,
    /// Each sensor's depth, where it is stated.
    depths: Vec<Option<Length>>,
    /// The body's greatest depth, as stated.
    deepest: f64,
    stated_initial: Option<Temperature>,
    parameters: Arc<[Parameter]>,
    /// Where the sensors' depths begin among the parameters. Their offsets follow.
    first_depth: usize,
    channels: Vec<Channel>,
}

impl PlungeModel {
    /// A plunge and the sensors that followed it. One whose [place](Probe::at) is not given is at the centre, or at a
    /// plate's insulated face.
    ///
    /// # Errors
    /// If there is no sensor, one is outside the body, or the readings are all at one time.
    pub fn new(plunge: Plunge, sensors: impl IntoIterator<Item = Probe>) -> Result<Self> {
        let sensors: Vec<Probe> = sensors.into_iter().collect();
        let record = Record::new(&sensors)?;
        if record.steady_rows.is_some() {
            return Err(Error::InvalidReadings("a plunge is followed in time; use `Probe::new`".into()));
        }
        let depths: Vec<Option<Length>> = sensors.iter().map(Probe::place).collect();
        for &depth in depths.iter().flatten() {
            plunge.body.check_depth(depth)?;
        }
        Self::assemble(plunge, Arc::new(record), depths, None)
    }

    /// States the body's uniform temperature at the start. Otherwise, unless fitted, it is the first reading.
    ///
    /// # Errors
    /// If it is not above absolute zero.
    pub fn with_initial_temperature(self, initial: Temperature) -> Result<Self> {
        Self::assemble(self.plunge, self.record, self.depths, Some(positive("initial_temperature", initial)?))
    }

    /// Takes the values of the parameters of the same names, and the noise of a logged fluid temperature.
    fn take_values(&mut self, source: &[Parameter]) {
        let own = Arc::make_mut(&mut self.parameters);
        carry_over(source, &Parameter::values(source), own);
        let fluid = &mut own[Exchange::FLUID_TEMPERATURE];
        if let Some(known) = source.iter().find(|known| known.name == fluid.name) {
            fluid.noise = known.noise;
        }
    }

    fn assemble(
        plunge: Plunge,
        record: Arc<Record>,
        depths: Vec<Option<Length>>,
        stated_initial: Option<Temperature>,
    ) -> Result<Self> {
        let duration = record.end() - record.start();
        let mut parameters =
            plunge.parameters(stated_initial.unwrap_or(kelvin(record.first_reading())), record.start());
        parameters[plunge.index(Own::InitialTemperature)].from_reading = stated_initial.is_none();
        parameters[plunge.index(Own::SensorLag)].typical = 0.05 * duration;
        parameters[plunge.index(Own::FluidDrift)].typical = 10.0 / duration;
        record.limit_start_time(&mut parameters[plunge.index(Own::StartTime)])?;

        let first_depth = parameters.len();
        let deepest = plunge.body.greatest_depth().value;
        for (sensor, depth) in depths.iter().enumerate() {
            let key = if depths.len() == 1 { SENSOR_DEPTH } else { sensor_key(sensor, "depth") };
            let depth = depth.map_or(deepest, |depth| depth.value.min(deepest));
            parameters.push(Parameter::new(key, meters(depth)).within(0.0, deepest).typically(deepest));
        }
        let mut channels = Vec::new();
        if depths.len() > 1 {
            channels = record.channels(parameters.len());
            parameters.extend((0..depths.len()).map(sensor_offset));
        } else {
            parameters.push(Parameter::new(TEMPERATURE_OFFSET, kelvin_difference(0.0)).typically(1.0));
        }
        Parameter::check_list(&parameters)?;
        let parameters = parameters.into();
        Ok(Self { plunge, record, depths, deepest, stated_initial, parameters, first_depth, channels })
    }

    /// The body and what surrounds it.
    pub fn plunge(&self) -> &Plunge {
        &self.plunge
    }

    /// The body's course, with these values for the parameters.
    ///
    /// # Errors
    /// If a value is not physical, or there is not one for each parameter.
    pub fn course(&self, values: &[f64]) -> Result<Course> {
        self.check(values, &[], None)?;
        self.plunge.course(&values[..self.first_depth], self.record.start())
    }

    /// What each sensor would read at any times, which are in order.
    ///
    /// # Errors
    /// As [`PlungeModel::course`], or if the law fails on the way.
    pub fn readings_at(&self, values: &[f64], times: &[Time]) -> Result<Vec<Vec<Temperature>>> {
        let times = ordered_seconds(times)?;
        let course = self.course(values)?;
        let curves = course.curves(Wanted::Sensors(&self.positions(&course, values)?), &times)?;
        let curves = add_offsets(curves, &values[self.offsets()])?;
        Ok(curves.into_iter().map(|curve| curve.into_iter().map(kelvin).collect()).collect())
    }

    /// Each sensor's depth, among these values.
    ///
    /// # Errors
    /// If there is not one value for each parameter.
    pub fn depths(&self, values: &[f64]) -> Result<Vec<Length>> {
        self.check(values, &[], None)?;
        Ok(values[self.depth_parameters()].iter().copied().map(meters).collect())
    }

    pub(super) fn depth_parameters(&self) -> Range<usize> {
        self.first_depth..self.first_depth + self.depths.len()
    }

    /// Each sensor's position, from 0 at the centre to 1 at the surface. One at no stated depth stays at the centre of a
    /// body whose size changes.
    fn positions(&self, course: &Course, values: &[f64]) -> Result<Vec<f64>> {
        let position = |(stated, &depth): (&Option<Length>, &f64)| {
            let length = if stated.is_some() { course.paths[0].length.value } else { self.deepest };
            // The temperature is symmetric about the centre.
            super::solid::check_depth(meters(depth), meters(2.0 * length))?;
            Ok((1.0 - depth / length).abs())
        };
        self.depths.iter().zip(&values[self.depth_parameters()]).map(position).collect()
    }
}

impl BodyInTime for PlungeModel {
    fn law(&self) -> &Arc<dyn Convection> {
        self.plunge.body.surface().convection()
    }

    fn with_other_law(&self, law: Arc<dyn Convection>) -> Result<Self> {
        let plunge = self.plunge.with_law(law)?;
        let mut copy = Self::assemble(plunge, self.record.clone(), self.depths.clone(), self.stated_initial)?;
        let is_of_law =
            |parameter: &&Parameter| self.law().parameters().iter().any(|own| own.name == parameter.name);
        copy.take_values(
            &self.parameters.iter().filter(|parameter| !is_of_law(parameter)).cloned().collect::<Vec<_>>(),
        );
        Ok(copy)
    }

    fn restated(&self, parameters: &[Parameter]) -> Result<Self> {
        let mut copy = self.clone();
        copy.take_values(parameters);
        Ok(copy)
    }
}

impl Response for PlungeModel {
    type Plan = Plan;

    fn record(&self) -> &Record {
        &self.record
    }

    fn breaks(&self, values: &[f64]) -> Result<Vec<f64>> {
        self.plunge.drive.breaks(values[self.plunge.index(Own::StartTime)], self.record.end())
    }

    fn plan(&self, values: &[f64], breaks: &[f64], times: &[f64]) -> Result<Plan> {
        self.course(values)?.plan(breaks, times, first_interval_of_fit(times, breaks))
    }

    fn respond(&self, plan: &Plan, values: &[f64], times: &[f64]) -> Result<Curves> {
        let course = self.course(values)?;
        let curves = course.solve(plan, Wanted::Sensors(&self.positions(&course, values)?), times)?;
        add_offsets(curves, &values[self.offsets()])
    }

    fn start_time(&self) -> Option<usize> {
        Some(self.plunge.index(Own::StartTime))
    }

    fn offsets(&self) -> Range<usize> {
        self.depth_parameters().end..self.parameters.len()
    }
}

impl Model for PlungeModel {
    model_methods!();

    fn start(&self, values: &mut [f64], free: &[usize]) {
        super::start::guess(self, values, free);
    }

    fn other_starts(&self, values: &[f64], free: &[usize]) -> Vec<Vec<f64>> {
        super::start::other_guesses(self, values, free)
    }

    fn sampling(&self) -> Sampling<'_> {
        if self.channels.is_empty() { Sampling::TimeSeries } else { Sampling::Channels(&self.channels) }
    }
}
