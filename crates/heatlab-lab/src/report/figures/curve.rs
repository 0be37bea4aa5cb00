//! A model's curve, with its band.

use heatlab::{Estimate, Inputs, Parameter};
use heatlab_report::{Mark, Plot, Point};

use crate::report::style::ShownUnit;

/// `count` values from `low` to `high`, ends included.
pub(crate) fn spaced(low: f64, high: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| (low + (high - low) * i as f64 / (count - 1) as f64).min(high)).collect()
}

/// Values for another model's `parameters`. Each takes the one among `values` whose input has its name, if it is to be
/// `kept`, and otherwise its own.
pub(crate) fn carried(
    inputs: &Inputs,
    values: &[f64],
    parameters: &[Parameter],
    is_kept: impl Fn(&Parameter) -> bool,
) -> Vec<f64> {
    let value =
        |parameter: &Parameter| match inputs.iter().position(|(known, _)| known.name == parameter.name) {
            Some(place) if is_kept(parameter) => values[place],
            _ => parameter.value,
        };
    parameters.iter().map(value).collect()
}

/// Something that a fit predicts, at some places along a plot.
pub(crate) struct Curve<'a> {
    /// The places, as they are shown.
    pub(crate) x: &'a [f64],
    /// The unit in which the predictions are shown.
    pub(crate) unit: &'a ShownUnit,
    /// The prediction in SI at each place, from the values of the fitted model's parameters.
    pub(crate) predict: &'a dyn Fn(&[f64]) -> heatlab::Result<Vec<f64>>,
}

impl Curve<'_> {
    /// Empty where the model fails.
    pub(crate) fn points(&self, values: &[f64]) -> Vec<Point> {
        let predicted = (self.predict)(values).unwrap_or_default();
        self.x.iter().zip(predicted).map(|(&x, y)| [x, self.unit.value(y)]).collect()
    }

    /// The place and the ends of the 95 % band at each place; or nothing, with the reason in the plot's caption.
    pub(crate) fn band(&self, plot: &mut Plot, estimate: &Estimate) -> Vec<[f64; 3]> {
        if !estimate.is_determined() {
            plot.say("There is no band, because the readings do not determine the fit.");
            return Vec::new();
        }
        let band = estimate.derive_all(self.predict).unwrap_or_default();
        let has_width = band.iter().any(|y| y.interval[1] > y.interval[0]);
        if !has_width || !band.iter().all(|y| y.is_determined()) {
            return Vec::new();
        }
        plot.say("The band is the uncertainty of the curve, not of single readings, and may be thinner than the line.");
        let ends = band.iter().map(|y| y.interval.map(|end| self.unit.value(end)));
        self.x.iter().zip(ends).map(|(&x, [low, high])| [x, low, high]).collect()
    }

    /// Adds the curve and its band to a plot.
    pub(crate) fn draw(&self, plot: &mut Plot, label: &str, ink: usize, estimate: &Estimate) {
        plot.add(label, ink, Mark::Solid(self.points(&estimate.values())));
        let band = self.band(plot, estimate);
        plot.add("95 % band", ink, Mark::Band(band));
    }
}
