//! Layers and their readings, as a model to fit.

use std::ops::Range;
use std::sync::Arc;

use heatlab_core::units::*;
use heatlab_core::{Channel, Error, Model, Parameter, Result, Sampling};

use super::layout::Layout;
use super::mesh::{Cell, Mesh};
use super::solution::Moments;
use super::stack::check_position;
use super::{Layers, LayersSolution};
use crate::probe::{Probe, sensor_key, sensor_offset};
use crate::record::{Curves, Record, Response, Solution, add_offsets, first_interval_of_fit, model_methods};
use crate::signals::{breaks, ordered_seconds};

/// Readings from sensors in [`Layers`]: in time, or in steady states.
///
/// Its parameters are the shape's sizes; those of each [`Layer`](crate::Layer) and [`Face`](crate::Face); the fluid's; in
/// time, `initial_temperature` and `start_time`; and `sensor_1_position`,
/// `sensor_1_temperature_offset` and so on. None needs a good starting value.
///
/// ```
/// use heatlab_conduction::{Face, Layer, Layers, LayersModel, Probe};
/// use heatlab_core::{Key, units::*};
/// use heatlab_estimate::{Fit, LeastSquares};
///
/// let bar = Layers::rod(millimeters(25.0))?
///     .with_layer(Layer::new("brass", millimeters(90.0), watts_per_m_k(1.0))?)?
///     .with_front(Face::heated(watts(10.0)))?
///     .with_back(Face::held(celsius(15.0)))?;
/// // Computed for k = 120 W/(m K).
/// let sensors = [(0.0, 30.28), (30.0, 25.19), (60.0, 20.09)]
///     .map(|(place, reading)| Probe::steady(format!("{place} mm"), [celsius(reading)])?.at(millimeters(place)));
/// let model = LayersModel::new(bar, sensors.into_iter().collect::<Result<Vec<_>, _>>()?)?;
///
/// const K: Key<Conductivity> = Key::new("brass_conductivity");
/// let estimate = LeastSquares::default().fit(&model, K)?;
/// assert!((estimate.get(K)?.value().value - 120.0).abs() < 0.1);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LayersModel {
    pub(super) layers: Layers,
    pub(super) layout: Arc<Layout>,
    pub(super) record: Arc<Record>,
    parameters: Arc<[Parameter]>,
    channels: Vec<Channel>,
    /// No change is resolved in less time than this. Only the search for starting values makes it more than zero.
    pub(super) least_interval: f64,
}

/// What stays the same between two solves whose values differ slightly.
#[derive(Debug)]
pub(crate) struct Plan {
    cells: Vec<Cell>,
    moments: Moments,
    /// The element of each sensor, so that a difference quotient never carries one across a contact.
    elements: Vec<usize>,
}

impl LayersModel {
    /// Layers, and the sensors in them. [Steady](Probe::steady) sensors make a model of steady states.
    ///
    /// # Errors
    /// If a sensor has no [position](Probe::at) or is outside the layers; if steady layers have no held face and lose no
    /// heat; if a layer stores no heat in time; or if the inputs do not suit the readings.
    pub fn new(layers: Layers, sensors: impl IntoIterator<Item = Probe>) -> Result<Self> {
        let sensors: Vec<Probe> = sensors.into_iter().collect();
        let record = Arc::new(Record::new(&sensors)?);
        let position = |sensor: &Probe| {
            sensor.place().ok_or_else(|| {
                Error::NotApplicable(format!(
                    "sensor `{}` has no position; give its distance from the front",
                    sensor.name()
                ))
            })
        };
        Self::assemble(layers, record, &sensors.iter().map(position).collect::<Result<Vec<Length>>>()?)
    }

    /// The same sensors in other layers.
    pub(super) fn with_layers(&self, layers: Layers) -> Result<Self> {
        let stated = &self.parameters[self.position_parameters()];
        let positions: Vec<Length> = stated.iter().map(|position| meters(position.value)).collect();
        Self::assemble(layers, self.record.clone(), &positions)
    }

    fn assemble(layers: Layers, record: Arc<Record>, positions: &[Length]) -> Result<Self> {
        let start = (kelvin(record.first_reading()), seconds(record.start()));
        let layout = Layout::new(&layers, if record.steady_rows.is_some() { None } else { Some(start) })?;
        check_inputs(&layout, &record)?;
        let mut parameters = layout.parameters.clone();
        if let Some(j) = layout.initial {
            parameters[j].from_reading = layers.initial_temperature.is_none();
            record.limit_start_time(&mut parameters[j + 1])?;
        }
        let thickness = layers.thickness().value;
        for (sensor, &position) in positions.iter().enumerate() {
            layers.check_position(position)?;
            let position =
                Parameter::new(sensor_key(sensor, "position"), meters(position.value.min(thickness)));
            parameters.push(position.within(0.0, thickness).typically(thickness));
        }
        let channels = record.channels(parameters.len());
        parameters.extend((0..positions.len()).map(sensor_offset));
        Parameter::check_list(&parameters)?;
        Ok(Self {
            layers,
            layout: layout.into(),
            record,
            parameters: parameters.into(),
            channels,
            least_interval: 0.0,
        })
    }

    /// The layers, as stated.
    pub fn layers(&self) -> &Layers {
        &self.layers
    }

    /// The temperatures and heat flows with these values for the parameters.
    ///
    /// # Errors
    /// If a value is not physical, or there is not one for each parameter.
    pub fn solution(&self, values: &[f64]) -> Result<LayersSolution> {
        self.check(values, &[], None)?;
        LayersSolution::new(&self.layout, values)
    }

    /// What each sensor would read at any times, which are in order.
    ///
    /// # Errors
    /// If the model is steady, or as [`Model::predict`].
    pub fn readings_at(&self, values: &[f64], times: &[Time]) -> Result<Vec<Vec<Temperature>>> {
        let times = ordered_seconds(times)?;
        let solution = self.solution(values)?;
        let (cells, moments) = solution.prepare(&times)?;
        let curves = self.respond(&self.plan_with(&solution, cells, moments, values)?, values, &times)?;
        Ok(curves.into_iter().map(|curve| curve.into_iter().map(kelvin).collect()).collect())
    }

    /// Each sensor's distance from the front, among these values.
    ///
    /// # Errors
    /// If there is not one value for each parameter.
    pub fn positions(&self, values: &[f64]) -> Result<Vec<Length>> {
        self.check(values, &[], None)?;
        Ok(values[self.position_parameters()].iter().copied().map(meters).collect())
    }

    /// For each reading of a steady model, the number of its row, from 0.
    pub fn rows(&self) -> Option<Vec<usize>> {
        self.record.steady_rows?;
        Some(self.record.times.iter().map(|&row| row as usize).collect())
    }

    pub(super) fn position_parameters(&self) -> Range<usize> {
        self.layout.parameters.len()..self.layout.parameters.len() + self.channels.len()
    }

    fn plan_with(
        &self,
        solution: &LayersSolution,
        cells: Vec<Cell>,
        moments: Moments,
        values: &[f64],
    ) -> Result<Plan> {
        let mesh = Mesh::new(solution.section, &solution.slabs, &cells);
        let mut elements = Vec::new();
        for &position in &values[self.position_parameters()] {
            // A sensor on the back face stays usable while the uncertainty of a thickness is propagated.
            check_position(position, solution.thickness() * (1.0 + 1e-3))?;
            elements.push(mesh.element_at(position));
        }
        Ok(Plan { cells, moments, elements })
    }
}

fn check_inputs(layout: &Layout, record: &Record) -> Result<()> {
    let Some(rows) = record.steady_rows else {
        return breaks(&layout.shapes(), record.start(), record.start()).map(drop);
    };
    layout.check_steady()?;
    match layout.shapes().iter().filter_map(|shape| shape.rows()).find(|&count| count != rows) {
        Some(count) => Err(Error::InvalidReadings(format!(
            "an input has {count} rows and the sensors have {rows}; give a value for each row"
        ))),
        None => Ok(()),
    }
}

impl Response for LayersModel {
    type Plan = Plan;

    fn record(&self) -> &Record {
        &self.record
    }

    fn breaks(&self, values: &[f64]) -> Result<Vec<f64>> {
        match self.start_time() {
            Some(j) => breaks(&self.layout.shapes(), values[j], self.record.end()),
            // No steady row follows from the one before.
            None => Ok(self.record.instants.clone()),
        }
    }

    fn plan(&self, values: &[f64], breaks: &[f64], times: &[f64]) -> Result<Plan> {
        let solution = self.solution(values)?;
        if self.record.steady_rows.is_some() {
            return self.plan_with(&solution, solution.cells(None), Moments::Rows(times.to_vec()), values);
        }
        let cells = solution.cells(Some(first_interval_of_fit(times, breaks).max(self.least_interval)));
        self.plan_with(&solution, cells, solution.moments(times)?, values)
    }

    fn respond(&self, plan: &Plan, values: &[f64], _times: &[f64]) -> Result<Curves> {
        let solution = self.solution(values)?;
        let assembly = solution.assemble(&plan.cells);
        let places = plan.elements.iter().zip(&values[self.position_parameters()]);
        let outputs: Vec<_> = places
            .map(|(&element, &position)| assembly.output(assembly.mesh.weights(element, position)))
            .collect();
        add_offsets(solution.solve(&assembly, &plan.moments, &outputs)?, &values[self.offsets()])
    }

    fn start_time(&self) -> Option<usize> {
        self.layout.initial.map(|j| j + 1)
    }

    fn offsets(&self) -> Range<usize> {
        self.position_parameters().end..self.parameters.len()
    }

    fn is_adaptive(&self, values: &[f64]) -> bool {
        let mut losses = self.layout.faces.iter().filter_map(|face| face.loss.as_ref());
        self.record.steady_rows.is_none()
            && losses.any(|loss| loss.law.constant().is_none() || values[loss.emissivity] > 0.0)
    }
}

impl Model for LayersModel {
    model_methods!();

    fn start(&self, values: &mut [f64], free: &[usize]) {
        super::start::guess(self, values, free);
    }

    fn sampling(&self) -> Sampling<'_> {
        Sampling::Channels(&self.channels)
    }
}
