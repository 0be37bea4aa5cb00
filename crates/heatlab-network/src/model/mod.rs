//! A network and its readings, for fitting.

mod descent;
mod guesses;
mod search;
mod sensor;
mod thermal;
mod view;

use std::borrow::Borrow;
use std::sync::{Arc, OnceLock};

use heatlab_core::numeric::non_negative;
use heatlab_core::units::*;
use heatlab_core::{Channel, Error, Model, NormalEquations, Parameter, ParameterRole, Result, Sampling};

use crate::layout::{Layout, named};
use crate::signal::{check_times, in_seconds};
use crate::solver::End;
use crate::{Network, NetworkStates};
use search::Memory;
use view::View;

pub use sensor::Sensor;

/// A [`Network`] and the readings of its [`Sensor`]s: in time, from the earliest reading on, or in steady rows.
///
/// [`Node`](crate::Node), [`Link`](crate::Link), [`Signal`](crate::Signal) and [`Sensor`] each list their parameters.
/// A fit needs no starting values: the model searches for them, and offers each distinct solution that it finds.
/// Every one of its [unknowns](Self::unknowns) must be free, or the fit is refused: its value is only a guess.
///
/// Its [derived](heatlab_core::ThermalModel::derived) values are `time_constant_1`, the longest, and so on, and
/// `overall_conductance`: the steady power into the first heated node for each kelvin that it rises.
#[derive(Debug, Clone)]
pub struct NetworkModel {
    layout: Layout,
    probes: Vec<Probe>,
    channels: Vec<Channel>,
    record: Arc<Record>,
    is_linear: bool,
    /// The searches made so far. A copy that already starts from a fit has none, and makes none.
    memory: Option<Arc<Memory>>,
}

/// The readings, which copies of a model share.
#[derive(Debug)]
struct Record {
    sensors: Vec<Sensor>,
    /// Each reading's time, or the number of its steady row.
    places: Vec<f64>,
    whole: View,
    /// A few of the readings, for work that is repeated many times and need not be exact.
    coarse: OnceLock<Option<View>>,
}

/// A sensor's lump, and the positions of its parameters.
#[derive(Debug, Clone, Copy)]
struct Probe {
    lump: usize,
    offset: usize,
    lag: Option<usize>,
}

impl NetworkModel {
    /// A network and its sensors.
    ///
    /// # Errors
    /// If there is no sensor, one is on a node that is held or unknown, some are steady and others not, a node floats, or
    /// two parameters would have one name.
    pub fn new(network: &Network, sensors: impl IntoIterator<Item = Sensor>) -> Result<Self> {
        let sensors: Vec<Sensor> = sensors.into_iter().collect();
        let start = start_of(&sensors)?;
        let layout = Layout::new(network, start, &guesses::from_readings(network, start, &sensors)?)?;
        for sensor in &sensors {
            if sensor.steady_rows.is_some() {
                layout.steady_rows(sensor.steady_rows)?;
            }
        }
        let whole = View::whole(&layout, &sensors)?;
        let places = sensors.iter().flat_map(|sensor| &sensor.places).copied().collect();
        let record = Record { sensors, places, whole, coarse: OnceLock::new() };
        Self::assemble(layout, Arc::new(record), Some(Arc::default()))
    }

    /// Adds the sensors' parameters to the network's.
    fn assemble(mut layout: Layout, record: Arc<Record>, memory: Option<Arc<Memory>>) -> Result<Self> {
        let mut probes: Vec<Probe> = Vec::new();
        let mut channels = Vec::new();
        let mut first = 0;
        for sensor in &record.sensors {
            let End::Node(lump) = layout.ends[layout.network.node_position(&sensor.node)?] else {
                return Err(Error::NotApplicable(format!(
                    "node `{}` is held at a temperature, so a reading of it tells nothing; hold it at the readings instead",
                    sensor.node
                )));
            };
            let owner = match probes.iter().filter(|probe| probe.lump == lump).count() {
                0 => sensor.node.clone(),
                earlier => format!("{}_{}", sensor.node, earlier + 1),
            };
            let offset =
                named(&owner, "temperature_offset", ParameterRole::InstrumentError, kelvin_difference(0.0));
            let offset = layout.add(offset.typically(1.0));
            let mut lag = None;
            if layout.start.is_some() {
                let parameter = named(&owner, "lag", ParameterRole::Property, seconds(sensor.lag));
                lag = Some(layout.add(parameter.within(0.0, f64::INFINITY).typically(record.row_interval())));
            }
            probes.push(Probe { lump, offset, lag });
            let name = sensor.name.clone().unwrap_or(owner);
            channels.push(Channel::new(name, first..first + sensor.readings.len()).with_offset(offset));
            first += sensor.readings.len();
        }
        layout.check_names()?;
        let is_linear = layout.system(&Parameter::values(&layout.parameters))?.is_linear();
        Ok(Self { layout, probes, channels, record, is_linear, memory })
    }

    /// The network, as it was stated.
    pub fn network(&self) -> &Network {
        &self.layout.network
    }

    /// The names of the parameters that have no stated value.
    pub fn unknowns(&self) -> Vec<&str> {
        self.layout.unknowns.iter().map(|&position| &*self.layout.parameters[position].name).collect()
    }

    /// Every temperature and heat flow at these values of the parameters: at each time that has a reading, or in each
    /// steady row that has one.
    ///
    /// # Errors
    /// As [`Model::predict`].
    pub fn states(&self, values: &[f64]) -> Result<NetworkStates> {
        self.check(values, &[], None)?;
        self.layout.states(&self.record.whole.rows, values)
    }

    /// As [`NetworkModel::states`], at any times from the first reading on.
    ///
    /// # Errors
    /// If the model is steady, the times go backwards or begin before the first reading, or as [`Model::predict`].
    pub fn states_at(
        &self,
        values: &[f64],
        times: impl IntoIterator<Item = impl Borrow<Time>>,
    ) -> Result<NetworkStates> {
        self.check(values, &[], None)?;
        let times = in_seconds(times);
        check_times(&times)?;
        if let (Some(&first), Some(start)) = (times.first(), self.layout.start)
            && first < start
        {
            return Err(Error::invalid_value("a time", first, "s", format!("no earlier than {start} s")));
        }
        self.layout.states(&self.layout.rows_at(&times)?, values)
    }

    /// The heat along each [link](Network::links), as a mean over the time of the readings, or over the steady rows.
    ///
    /// # Errors
    /// As [`Model::predict`].
    pub fn mean_heat(&self, values: &[f64]) -> Result<Vec<Power>> {
        let shares = self.record.whole.shares();
        let mean = |(_, heat): &(String, Vec<f64>)| watts(descent::product(heat, &shares));
        Ok(self.states(values)?.heat.iter().map(mean).collect())
    }

    /// The predictions for the readings of a view.
    fn predict_in(&self, view: &View, values: &[f64]) -> Result<Vec<f64>> {
        let mut probes = Vec::with_capacity(self.probes.len());
        for probe in &self.probes {
            let lag = match probe.lag {
                Some(lag) => non_negative(&self.layout.parameters[lag].name, values[lag])?,
                None => 0.0,
            };
            probes.push((End::Node(probe.lump), lag));
        }
        let mut read = self.layout.read(&view.rows, values, &probes)?;
        for (series, probe) in read.chunks_exact_mut(view.rows.count()).zip(&self.probes) {
            let offset = values[probe.offset];
            if offset != 0.0 {
                series.iter_mut().for_each(|reading| *reading += offset);
            }
        }
        Ok(view.pick(read))
    }

    /// The derivative of every prediction against one parameter, by central differences.
    fn derivatives(&self, values: &[f64], position: usize) -> Result<Vec<f64>> {
        if let Some(channel) = self.channels.iter().find(|channel| channel.offset == Some(position)) {
            let mut column = vec![0.0; self.observations().len()];
            column[channel.readings.clone()].fill(1.0);
            return Ok(column);
        }
        let side = |value: f64| {
            let mut moved = values.to_vec();
            moved[position] = value;
            // At the edge of where the model works, a one-sided difference still serves.
            match self.predict(&moved) {
                Ok(predicted) => Ok((value, predicted)),
                Err(_) => self.predict(values).map(|predicted| (values[position], predicted)),
            }
        };
        let (low, high) = self.layout.parameters[position].astride(values[position], self.accuracy().cbrt());
        let (low, below) = side(low)?;
        let (high, mut column) = side(high)?;
        let factor = if high > low { 1.0 / (high - low) } else { 0.0 };
        column.iter_mut().zip(below).for_each(|(above, below)| *above = factor * (*above - below));
        Ok(column)
    }

    /// A few of the readings, or all of a short record.
    fn coarse(&self) -> &View {
        let make = || self.record.whole.coarsened(&self.layout, &self.record.sensors);
        self.record.coarse.get_or_init(make).as_ref().unwrap_or(&self.record.whole)
    }
}

impl Record {
    fn duration(&self) -> f64 {
        let last = self.sensors.iter().map(|sensor| sensor.places[sensor.places.len() - 1]);
        let first = self.sensors.iter().map(|sensor| sensor.places[0]);
        last.fold(f64::MIN, f64::max) - first.fold(f64::MAX, f64::min)
    }

    fn row_interval(&self) -> f64 {
        self.duration() / self.whole.rows.count() as f64
    }
}

/// The time of the earliest reading, unless the readings are steady.
fn start_of(sensors: &[Sensor]) -> Result<Option<f64>> {
    let Some(first) = sensors.first() else {
        return Err(Error::InvalidReadings("no node has a reading; add a sensor".into()));
    };
    if let Some(other) = sensors.iter().find(|sensor| sensor.steady_rows != first.steady_rows) {
        return Err(Error::InvalidReadings(format!(
            "the sensors on `{}` and `{}` do not have the same rows; give both readings in time, or both one for each steady row",
            first.node, other.node
        )));
    }
    if first.steady_rows.is_some() {
        return Ok(None);
    }
    let start = sensors.iter().map(|sensor| sensor.places[0]).fold(f64::MAX, f64::min);
    if sensors.iter().all(|sensor| sensor.places[sensor.places.len() - 1] == start) {
        return Err(Error::InvalidReadings(
            "readings at one time make no curve; give readings at several times, or treat them as steady"
                .into(),
        ));
    }
    Ok(Some(start))
}

/// The relative error of the temperatures of a linear network, which is rounding, and of a stepped one.
const LINEAR_ACCURACY: f64 = 1e-13;
const STEPPED_ACCURACY: f64 = 1e-9;

impl Model for NetworkModel {
    fn parameters(&self) -> &[Parameter] {
        &self.layout.parameters
    }

    fn observations(&self) -> &[f64] {
        &self.record.whole.readings
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        self.check(values, &[], None)?;
        self.predict_in(&self.record.whole, values)
    }

    fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
        self.check(values, free, None)?;
        free.iter().map(|&position| self.derivatives(values, position)).collect()
    }

    fn normal_equations(
        &self,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        self.check(values, free, weights)?;
        let mut residuals = self.predict(values)?;
        for (residual, reading) in residuals.iter_mut().zip(self.observations()) {
            *residual = reading - *residual;
        }
        let mut columns = self.jacobian(values, free)?;
        if let Some(weights) = weights {
            for column in columns.iter_mut().chain([&mut residuals]) {
                column.iter_mut().zip(weights).for_each(|(entry, weight)| *entry *= weight.sqrt());
            }
        }
        Ok(descent::sums(&columns, &residuals))
    }

    fn start(&self, values: &mut [f64], free: &[usize]) {
        search::start(self, values, free);
    }

    fn other_starts(&self, values: &[f64], free: &[usize]) -> Vec<Vec<f64>> {
        search::other_starts(self, values, free)
    }

    fn times(&self) -> Option<&[f64]> {
        self.layout.start.map(|_| &self.record.places[..])
    }

    fn accuracy(&self) -> f64 {
        if self.is_linear || self.layout.start.is_none() { LINEAR_ACCURACY } else { STEPPED_ACCURACY }
    }

    fn sampling(&self) -> Sampling<'_> {
        Sampling::Channels(&self.channels)
    }
}
