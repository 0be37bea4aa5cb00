//! What drives a body from outside: the fluid's temperature and a heater. Both are linear between breaks.

use heatlab_core::Parameter;
use heatlab_core::Result;
use heatlab_core::keys::{CURRENT_OFFSET, HEATER_FACTOR, HEATER_LOSS, POWER_OFFSET, VOLTAGE_OFFSET};
use heatlab_core::units::*;
use heatlab_network::Signal;
use heatlab_network::solver::{Level, Shape};

/// A heater, as it was stated or logged.
#[derive(Debug, Clone)]
pub(super) struct Heater {
    pub(super) power: Signal<Power>,
    pub(super) meters: Option<(Signal<Voltage>, Signal<Current>)>,
    pub(super) factor: f64,
    pub(super) loss: Power,
}

impl Heater {
    pub(super) fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = vec![
            Parameter::new(HEATER_FACTOR, self.factor).within(0.0, 1.0),
            Parameter::new(HEATER_LOSS, self.loss),
        ];
        if self.meters.is_some() {
            parameters.push(Parameter::new(VOLTAGE_OFFSET, volts(0.0)));
            parameters.push(Parameter::new(CURRENT_OFFSET, amperes(0.0)));
        } else {
            parameters.push(Parameter::new(POWER_OFFSET, watts(0.0)));
        }
        parameters.into_iter().map(|parameter| parameter.typically(1.0)).collect()
    }
}

/// The inputs that may change.
#[derive(Debug, Clone, Default)]
pub(super) struct Drive {
    pub(super) fluid: Option<Signal<Temperature>>,
    pub(super) heater: Option<Heater>,
}

/// The inputs at one instant, as stated or logged. One that the body does not have is zero.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Inputs {
    pub(super) fluid: f64,
    pub(super) power: f64,
    voltage: f64,
    current: f64,
}

/// A stretch of time in which every input is linear.
#[derive(Debug, Clone, Copy)]
pub(super) struct Segment {
    pub(super) start: f64,
    pub(super) end: f64,
    pub(super) first: Inputs,
    pub(super) last: Inputs,
}

impl Drive {
    fn shapes(&self) -> Vec<&Shape> {
        let mut shapes = Vec::from_iter(self.fluid.as_ref().map(Signal::shape));
        if let Some(heater) = &self.heater {
            shapes.push(heater.power.shape());
            if let Some((voltage, current)) = &heater.meters {
                shapes.extend([voltage.shape(), current.shape()]);
            }
        }
        shapes
    }

    /// `start`, and the later times before `end` at which an input jumps or bends.
    pub(super) fn breaks(&self, start: f64, end: f64) -> Result<Vec<f64>> {
        crate::signals::breaks(&self.shapes(), start, end)
    }

    /// The segments from each break to the next, and from the last to `end`.
    pub(super) fn segments(&self, breaks: &[f64], end: f64) -> Result<Vec<Segment>> {
        let mut bounds = breaks.to_vec();
        // A run that has not begun by its last reading still has inputs at its start.
        bounds.push(if end > breaks[0] { end } else { breaks[0] + breaks[0].abs().max(1.0) });
        let blank = |pair: &[f64]| Segment {
            start: pair[0],
            end: pair[1],
            first: Inputs::default(),
            last: Inputs::default(),
        };
        let mut segments: Vec<Segment> = bounds.windows(2).map(blank).collect();
        if let Some(fluid) = &self.fluid {
            fill(&mut segments, &bounds, fluid, |inputs| &mut inputs.fluid)?;
        }
        if let Some(heater) = &self.heater {
            fill(&mut segments, &bounds, &heater.power, |inputs| &mut inputs.power)?;
            if let Some((voltage, current)) = &heater.meters {
                fill(&mut segments, &bounds, voltage, |inputs| &mut inputs.voltage)?;
                fill(&mut segments, &bounds, current, |inputs| &mut inputs.current)?;
            }
        }
        Ok(segments)
    }
}

/// Writes one signal into every segment.
fn fill<Q: Quantity>(
    segments: &mut [Segment],
    bounds: &[f64],
    signal: &Signal<Q>,
    field: fn(&mut Inputs) -> &mut f64,
) -> Result<()> {
    let Level { offset, gain, .. } = crate::signals::stated_level(signal)?;
    let mut index = 0;
    signal.shape().across(bounds, |first, last| {
        *field(&mut segments[index].first) = offset + gain * first;
        *field(&mut segments[index].last) = offset + gain * last;
        index += 1;
    });
    Ok(())
}

/// What turns a heater's stated power into the power that the body receives.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct HeaterCorrections {
    factor: f64,
    loss: f64,
    /// Reading minus truth.
    errors: Inputs,
}

impl HeaterCorrections {
    /// From the values of [`Heater::parameters`], or from none for a body with no heater.
    pub(super) fn new(values: &[f64]) -> Self {
        let none = Inputs::default();
        match *values {
            [factor, loss, power] => Self { factor, loss, errors: Inputs { power, ..none } },
            [factor, loss, voltage, current] => {
                Self { factor, loss, errors: Inputs { voltage, current, ..none } }
            }
            _ => Self::default(),
        }
    }

    /// The power received at the start and at the end of a segment. A heater that is off loses nothing.
    pub(super) fn received(&self, segment: &Segment) -> [f64; 2] {
        if segment.first.power == 0.0 && segment.last.power == 0.0 {
            return [0.0; 2];
        }
        let errors = &self.errors;
        [segment.first, segment.last].map(|read| {
            let meters = errors.voltage * read.current + errors.current * (read.voltage - errors.voltage);
            self.factor * (read.power - errors.power - meters) - self.loss
        })
    }
}
