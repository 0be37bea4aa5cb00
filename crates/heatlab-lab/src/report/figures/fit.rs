//! The readings of any model beside its fit.

use std::collections::HashMap;
use std::sync::Arc;

use heatlab::{Channel, Estimate, Model, Sampling};
use heatlab_report::{Mark, Plot, Point};

use super::{Curve, FIT, READINGS};
use crate::CaseResult;
use crate::experiment::Fitted;
use crate::kinds::views_of;
use crate::report::style::ShownUnit;
use crate::report::{Style, words};

/// A sensor's band is worked out at no more readings than about this.
const BAND_POINTS: usize = 300;

/// What a model's readings stand against.
#[derive(Debug, Clone)]
pub(crate) struct Abscissa {
    /// Its column in a spreadsheet, and the unit there.
    column: (&'static str, ShownUnit),
    /// Its axis in a plot, and the unit there.
    axis: (&'static str, ShownUnit),
    /// Its value in SI at each reading.
    values: Vec<f64>,
}

impl Abscissa {
    /// The time of each reading, if the model has times, and otherwise its number among its sensor's.
    pub(crate) fn of_model(model: &dyn Model, style: &Style) -> Self {
        if let Some(times) = model.times() {
            return Self::time(times.to_vec(), style);
        }
        let numbers = sensors(model).into_iter().flat_map(|sensor| 1..=sensor.readings.len());
        Self::in_si("reading", "Reading", "", numbers.map(|number| number as f64).collect())
    }

    pub(crate) fn time(seconds: Vec<f64>, style: &Style) -> Self {
        Self { column: ("time", style.time.clone()), axis: ("Time", style.time.clone()), values: seconds }
    }

    /// A distance, which plots show in millimetres.
    pub(crate) fn position(axis: &'static str, meters: Vec<f64>) -> Self {
        Self { axis: (axis, ShownUnit::scaled("mm", 1e3)), ..Self::in_si("position", axis, "m", meters) }
    }

    pub(crate) fn in_si(column: &'static str, axis: &'static str, unit: &str, values: Vec<f64>) -> Self {
        Self { column: (column, ShownUnit::si(unit)), axis: (axis, ShownUnit::si(unit)), values }
    }

    /// Takes away its values in SI, and leaves the axis.
    pub(crate) fn take_values(&mut self) -> Vec<f64> {
        std::mem::take(&mut self.values)
    }

    pub(crate) fn axis_title(&self) -> String {
        self.axis.1.title(self.axis.0)
    }

    pub(crate) fn column_title(&self) -> String {
        self.column.1.title(self.column.0)
    }

    /// Where a value in SI stands in a plot.
    pub(crate) fn shown(&self, si: f64) -> f64 {
        self.axis.1.value(si)
    }

    /// Where a reading stands in a plot.
    pub(crate) fn in_plot(&self, reading: usize) -> f64 {
        self.shown(self.values[reading])
    }

    pub(crate) fn in_sheet(&self, reading: usize) -> f64 {
        self.column.1.value(self.values[reading])
    }
}

/// The model's sensors. Readings that are not in channels are those of one, which has no name.
pub(crate) fn sensors(model: &dyn Model) -> Vec<Channel> {
    let count = model.observations().len();
    match model.sampling() {
        Sampling::Channels(channels) if channels.iter().all(|channel| channel.readings.end <= count) => {
            channels.to_vec()
        }
        _ => vec![Channel::new("", 0..count)],
    }
}

/// A fit, with all that its plots and its table need.
pub(crate) struct FitView<'a> {
    pub(crate) result: &'a CaseResult,
    pub(crate) fitted: &'a Fitted,
    pub(crate) estimate: &'a Estimate,
    pub(crate) style: Style<'a>,
    pub(crate) abscissa: Abscissa,
    pub(crate) sensors: Vec<Channel>,
    /// The fit at each reading, in kelvin.
    pub(crate) predicted: Vec<f64>,
    model: Arc<dyn Model>,
}

impl<'a> FitView<'a> {
    /// `None` where nothing was fitted, or the result was read from JSON.
    pub(crate) fn of(result: &'a CaseResult) -> Option<Self> {
        let fitted = result.fitted()?;
        let estimate = fitted.estimate()?;
        let model: Arc<dyn Model> = fitted.model();
        let style = Style::of(result);
        let abscissa = views_of(result).abscissa(fitted, &style);
        let predicted = model.predict(&estimate.values()).ok()?;
        if abscissa.values.len() != predicted.len() || model.observations().len() != predicted.len() {
            return None;
        }
        Some(Self { result, fitted, estimate, style, abscissa, sensors: sensors(&*model), predicted, model })
    }

    /// Shows this fit in another's units, so that the two can share a plot.
    pub(crate) fn take_units_of(&mut self, other: &Self) {
        self.style.temperature = other.style.temperature.clone();
        self.abscissa.axis = other.abscissa.axis.clone();
    }

    /// Every reading, in kelvin.
    pub(crate) fn observations(&self) -> &[f64] {
        self.model.observations()
    }

    /// One sensor's part of some temperatures that stand for all the readings, as points.
    pub(crate) fn points(&self, sensor: &Channel, kelvins: &[f64]) -> Vec<Point> {
        let point = |i: usize| [self.abscissa.in_plot(i), self.style.temperature.value(kelvins[i])];
        sensor.readings.clone().map(point).collect()
    }

    /// One sensor's readings less some predictions of them all, as points.
    pub(crate) fn residuals(&self, sensor: &Channel, predicted: &[f64]) -> Vec<Point> {
        let unit = self.style.temperature.difference();
        let readings = self.observations();
        sensor
            .readings
            .clone()
            .map(|i| [self.abscissa.in_plot(i), unit.value(readings[i] - predicted[i])])
            .collect()
    }

    /// What the legend calls the model's curve.
    pub(crate) fn curve_name(&self) -> &'static str {
        if self.result.free.is_empty() { "model as stated" } else { "fit" }
    }

    /// A plot of the readings alone, for a kind to add a smooth curve to.
    pub(crate) fn bare_readings_plot(&self) -> Plot {
        let temperature = self.style.temperature.title("Temperature");
        let mut plot = Plot::new("fit", "Readings and fit", self.abscissa.axis_title(), temperature);
        for (place, sensor) in self.sensors.iter().enumerate() {
            let label = if sensor.name.is_empty() { "readings" } else { &sensor.name };
            plot.add(label, self.ink(place), Mark::Points(self.points(sensor, self.observations())));
        }
        plot
    }

    fn ink(&self, sensor: usize) -> usize {
        if self.sensors.len() == 1 { READINGS } else { FIT + sensor }
    }

    /// Each sensor's readings, with the fit and its band at those readings.
    pub(crate) fn readings_plot(&self) -> Plot {
        let mut plot = self.bare_readings_plot();
        let samples: Vec<Vec<usize>> = self.sensors.iter().map(|sensor| self.band_sample(sensor)).collect();
        let sampled = samples.concat();
        let x: Vec<f64> = sampled.iter().map(|&i| self.abscissa.in_plot(i)).collect();
        let predict = |values: &[f64]| {
            let all = self.model.predict(values)?;
            Ok(sampled.iter().map(|&i| all.get(i).copied().unwrap_or(f64::NAN)).collect())
        };
        let curve = Curve { x: &x, unit: &self.style.temperature, predict: &predict };
        let mut band = curve.band(&mut plot, self.estimate).into_iter();

        let is_one = self.sensors.len() == 1;
        for (place, (sensor, sample)) in self.sensors.iter().zip(&samples).enumerate() {
            let mut line = self.points(sensor, &self.predicted);
            line.sort_by(|a, b| a[0].total_cmp(&b[0]));
            let (label, band_label) = if is_one { (self.curve_name(), "95 % band") } else { ("", "") };
            plot.add(label, FIT + place, Mark::Solid(line));
            plot.add(band_label, FIT + place, Mark::Band(band.by_ref().take(sample.len()).collect()));
        }
        if !is_one {
            plot.say(format!("Each line is the {} for its sensor, with its 95 % band.", self.curve_name()));
        }
        plot
    }

    /// Some of a sensor's readings, in their order along the axis.
    fn band_sample(&self, sensor: &Channel) -> Vec<usize> {
        let stride = 1 + sensor.readings.len() / BAND_POINTS;
        let mut sample: Vec<usize> = sensor.readings.clone().step_by(stride).collect();
        sample.extend(sensor.readings.clone().next_back());
        sample.sort_by(|&a, &b| self.abscissa.values[a].total_cmp(&self.abscissa.values[b]));
        sample
    }

    /// An empty plot of readings less the fit.
    pub(crate) fn residual_frame(&self, name: &str, title: &str) -> Plot {
        let y_title = self.style.temperature.difference().title("Reading − fit");
        let mut plot = Plot::new(name, title, self.abscissa.axis_title(), y_title).short();
        plot.say("A model that suits the readings leaves them scattered about zero, with no trend.");
        plot.add("", READINGS, Mark::Horizontal(0.0));
        plot
    }

    pub(crate) fn residuals_plot(&self) -> Plot {
        let mut plot = self.residual_frame("residuals", "Residuals");
        for (place, sensor) in self.sensors.iter().enumerate() {
            plot.add(&sensor.name, self.ink(place), Mark::Points(self.residuals(sensor, &self.predicted)));
        }
        plot
    }

    /// Each thermometer less the mean of them all, where the model was fitted to that mean.
    pub(crate) fn averaged_sensors_plot(&self) -> Option<Plot> {
        self.result.sensor_spread.as_ref()?;
        let experiment = &self.fitted.experiment;
        let columns = &experiment.columns;
        let row_of_line: HashMap<usize, usize> = columns.lines.iter().copied().zip(0..).collect();
        let unit = self.style.temperature.difference();
        let title = format!("Each of the {}", words::counted(columns.temperatures.len(), "sensor"));
        let mut plot =
            Plot::new("sensors", title, self.abscissa.axis_title(), unit.title("Sensor − mean")).short();
        plot.add("", READINGS, Mark::Horizontal(0.0));
        for (ink, (header, readings)) in (FIT..).zip(columns.headers.iter().zip(&columns.temperatures)) {
            let point = |(reading, line): (usize, &usize)| {
                let row = *row_of_line.get(line)?;
                Some([
                    self.abscissa.in_plot(reading),
                    unit.value(readings[row].value - columns.temperature(row).value),
                ])
            };
            plot.add(
                header,
                ink,
                Mark::Points(experiment.lines.iter().enumerate().filter_map(point).collect()),
            );
        }
        plot.say("The fit is to their mean. One that stays to one side is offset, or sits where the body is warmer or cooler.");
        Some(plot)
    }
}
