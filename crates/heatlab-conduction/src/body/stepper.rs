//! Carries a body's modes through time.
//!
//! Every mode obeys dz/dt = λ (u − z) + P/(m c), and a temperature is a weighted mean of the modes. With a constant h, u is
//! the fluid's temperature, and each step is exact. Otherwise the modes carry one typical h, and u is shifted by just
//! enough to give the true loss at the surface's present temperature. That shift is a parabola over each step, found by
//! collocation at the step's middle and end.
//!
//! Steps are only ever halved or doubled, so the results are smooth in the parameters and can be differenced.

use heatlab_core::{Error, Result};
use heatlab_network::solver::{Factors, Flow};

use super::Course;
use super::decay::Decay;
use super::drive::Segment;
use crate::polynomial::dot;
use crate::record::Curves;

/// A step is halved if the parabola's bend moves the surface by more than this share of its difference from the fluid.
/// The error is of higher order, and is held to some millionths of the temperature step.
const GREATEST_BEND: f64 = 3e-5;

/// Newton's method stops at a move of this share of that difference. What it leaves is near the square of this.
const SETTLED: f64 = 3e-4;
const MOST_ITERATIONS: usize = 6;

/// Tolerances follow the largest difference from the fluid so far, or this many kelvin if that is more.
const LEAST_SCALE: f64 = 0.01;

/// The most steps, accepted or not, between two times or breaks.
const MOST_STEPS: usize = 20_000;

/// A sensor's rate is kept this share away from any mode's, at which its partial fractions have no limit.
const RESONANCE: f64 = 1e-5;

/// A body's modes, and the temperatures that are wanted from them.
#[derive(Debug)]
pub(super) struct Modes {
    rates: Vec<f64>,
    /// 1 for a mode that the heater drives, and otherwise 0.
    heated: Vec<f64>,
    mean: Vec<f64>,
    /// The weights of the mean over the exposed surface.
    surface: Vec<f64>,
    outputs: Vec<Vec<f64>>,
}

impl Modes {
    /// `lumped_rate` is h A/(m c), for the h that the decay has.
    pub(super) fn new(decay: Decay, lumped_rate: f64) -> Self {
        let Decay { rates, mut weights } = decay;
        let mean = weights.remove(0);
        // The heat that each mode loses leaves through the surface. Weights that follow from that conserve energy exactly.
        let surface = mean.iter().zip(&rates).map(|(weight, rate)| weight * rate / lumped_rate).collect();
        Self { heated: vec![1.0; rates.len()], rates, mean, surface, outputs: weights }
    }

    pub(super) fn output_means(&mut self) {
        self.outputs = vec![self.mean.clone(), self.surface.clone()];
    }

    /// Passes each output through a first-order sensor. In partial fractions that rescales every weight, and adds two modes
    /// at the sensor's own rate, of which the heater drives one.
    pub(super) fn lag_outputs(&mut self, lag: f64) {
        let mut own_rate = 1.0 / lag;
        if !own_rate.is_finite() {
            return;
        }
        if let Some(near) = self.rates.iter().find(|&&rate| (rate - own_rate).abs() < RESONANCE * own_rate) {
            own_rate = near * (1.0 + RESONANCE.copysign(own_rate - near));
        }
        for weights in &mut self.outputs {
            for (weight, rate) in weights.iter_mut().zip(&self.rates) {
                *weight *= own_rate / (own_rate - rate);
            }
            let total: f64 = weights.iter().sum();
            weights.extend([-total, 1.0]);
        }
        self.rates.extend([own_rate; 2]);
        self.heated.extend([1.0, 0.0]);
    }
}

/// A polynomial in time, counted in half steps from the start of a step. Its lowest power is first.
type Parabola = [f64; 3];

/// One mode over a step: what is left of its amplitude, and what each term of a parabolic forcing adds.
#[derive(Debug, Clone, Copy, Default)]
struct Advance {
    decay: f64,
    weights: Parabola,
}

/// The fluid's temperature and the heater's P/(m c) along a segment, as values at a time and slopes.
#[derive(Debug, Clone, Copy, Default)]
struct Forcing {
    time: f64,
    fluid: f64,
    fluid_slope: f64,
    heating: f64,
    heating_slope: f64,
}

impl Forcing {
    fn new(course: &Course, segment: &Segment) -> Self {
        let per_second = 1.0 / (segment.end - segment.start);
        let [first_power, last_power] = course.heater.received(segment);
        Self {
            time: segment.start,
            fluid: course.true_fluid(segment.first.fluid, segment.start),
            fluid_slope: (segment.last.fluid - segment.first.fluid) * per_second + course.fluid_drift,
            heating: first_power / course.capacity,
            heating_slope: (last_power - first_power) * per_second / course.capacity,
        }
    }

    fn fluid(&self, time: f64) -> f64 {
        self.fluid + self.fluid_slope * (time - self.time)
    }

    fn heating(&self, time: f64) -> f64 {
        self.heating + self.heating_slope * (time - self.time)
    }
}

pub(super) struct Stepper<'a> {
    course: &'a Course,
    modes: &'a Modes,
    /// The h A that the modes carry.
    conductance: f64,
    is_linear: bool,
    time: f64,
    /// Each mode's rise above the initial temperature.
    rises: Vec<f64>,
    forcing: Forcing,
    /// Each mode's advance to the middle and to the end of a step of `advanced` seconds.
    advances: Vec<[Advance; 2]>,
    advanced: f64,
    /// The present shift of u from the fluid's temperature, and its rate of change.
    shift: f64,
    shift_rate: f64,
    /// The longest step that is likely to be accepted.
    longest_step: f64,
    scale: f64,
}

impl<'a> Stepper<'a> {
    pub(super) fn new(course: &'a Course, modes: &'a Modes, conductance: f64) -> Self {
        Self {
            course,
            modes,
            conductance,
            is_linear: course.constant_h().is_some(),
            time: course.start,
            rises: vec![0.0; modes.rates.len()],
            forcing: Forcing::default(),
            advances: vec![Default::default(); modes.rates.len()],
            advanced: 0.0,
            shift: 0.0,
            shift_rate: 0.0,
            longest_step: f64::INFINITY,
            scale: LEAST_SCALE,
        }
    }

    /// Each output at each time. The segments reach to the last time.
    pub(super) fn run(mut self, segments: &[Segment], times: &[f64]) -> Result<Curves> {
        let mut curves = vec![vec![0.0; times.len()]; self.modes.outputs.len()];
        let mut present = 0;
        self.enter(&segments[0], true)?;
        for (i, &time) in times.iter().enumerate() {
            while present + 1 < segments.len() && segments[present].end < time {
                self.advance_to(segments[present].end)?;
                let has_jumped = segments[present].last.fluid != segments[present + 1].first.fluid;
                present += 1;
                self.enter(&segments[present], has_jumped)?;
            }
            self.advance_to(time)?;
            for (curve, weights) in curves.iter_mut().zip(&self.modes.outputs) {
                curve[i] = self.course.initial + dot(weights, &self.rises);
            }
        }
        if curves.iter().flatten().all(|&temperature| temperature > 0.0 && temperature.is_finite()) {
            return Ok(curves);
        }
        Err(Error::NoSolution(
            "the body leaves all physical temperatures; check the heater, the drift and their units".into(),
        ))
    }

    fn enter(&mut self, segment: &Segment, has_jumped: bool) -> Result<()> {
        self.forcing = Forcing::new(self.course, segment);
        if has_jumped && !self.is_linear {
            let surface = self.course.initial + dot(&self.modes.surface, &self.rises);
            self.shift = self.shift_at(surface, self.forcing.fluid(self.time))?.0;
            self.shift_rate = 0.0;
        }
        Ok(())
    }

    /// The shift that gives the true loss, and its slope against the surface's temperature.
    fn shift_at(&self, surface: f64, fluid: f64) -> Result<(f64, f64)> {
        let flow = Flow::of_surface(&self.course.losses, surface, fluid)?;
        Ok((surface - fluid - flow.heat / self.conductance, 1.0 - flow.slope_from / self.conductance))
    }

    fn advance_to(&mut self, end: f64) -> Result<()> {
        let mut refusal = None;
        for _ in 0..MOST_STEPS {
            let left = end - self.time;
            if left <= 0.0 {
                return Ok(());
            }
            let mut step = left;
            while step > self.longest_step {
                step *= 0.5;
            }
            self.prepare(step);
            // A law may refuse the temperatures of a step that is too long.
            let (shift, bend) = self.collocate().unwrap_or_else(|error| {
                refusal = Some(error);
                ([0.0; 3], f64::INFINITY)
            });
            if bend <= GREATEST_BEND {
                self.accept(shift);
                self.time = if step == left { end } else { self.time + step };
                // The bend grows as the square of the step or faster. The margins keep equal steps clear of the limit.
                let growth = if bend <= GREATEST_BEND / 6.0 { 2.5 } else { 1.25 };
                self.longest_step = self.longest_step.max(growth * step);
            } else if self.time + 0.5 * step > self.time {
                self.longest_step = 0.625 * step;
            } else {
                break;
            }
        }
        Err(refusal.unwrap_or_else(|| {
            let time = self.time;
            Error::NoSolution(format!(
                "the surface's temperature changes too abruptly to follow at {time} s; check its law"
            ))
        }))
    }

    /// Finds each mode's advances over a step, unless the last step was as long, to within rounding.
    fn prepare(&mut self, step: f64) {
        if (step - self.advanced).abs() <= 1e-12 * step {
            return;
        }
        self.advanced = step;
        for (advances, &rate) in self.advances.iter_mut().zip(&self.modes.rates) {
            let Factors { decay, weights } = Factors::<3>::new(rate, 0.5 * step);
            // In the second half step, 1, s and s² become 1, 1 + s and 1 + 2s + s².
            let [constant, linear, square] = weights;
            let second_half = [constant, constant + linear, constant + 2.0 * linear + square];
            let whole = [0, 1, 2].map(|k| decay * weights[k] + second_half[k]);
            *advances = [Advance { decay, weights }, Advance { decay: decay * decay, weights: whole }];
        }
    }

    /// The rise of u, and the heating, over the prepared step.
    fn inputs(&self, shift: Parabola) -> (Parabola, Parabola) {
        let half = 0.5 * self.advanced;
        let fluid = self.forcing.fluid(self.time) - self.course.initial;
        let driving = [fluid + shift[0], self.forcing.fluid_slope * half + shift[1], shift[2]];
        (driving, [self.forcing.heating(self.time), self.forcing.heating_slope * half, 0.0])
    }

    fn accept(&mut self, shift: Parabola) {
        let (driving, heating) = self.inputs(shift);
        for (mode, rise) in self.rises.iter_mut().enumerate() {
            *rise = self.advances[mode][1].apply(*rise, self.modes, mode, &driving, &heating);
        }
        self.shift = shift[0] + 2.0 * shift[1] + 4.0 * shift[2];
        self.shift_rate = (shift[1] + 4.0 * shift[2]) / (0.5 * self.advanced);
    }

    /// The surface's temperature at a stage, as a value with the shift held, and slopes against the shift's other terms.
    fn surface_response(&self, stage: usize) -> [f64; 3] {
        let (driving, heating) = self.inputs([self.shift, 0.0, 0.0]);
        let mut response = [self.course.initial, 0.0, 0.0];
        for (mode, weight) in self.modes.surface.iter().enumerate() {
            let advance = &self.advances[mode][stage];
            let gain = weight * self.modes.rates[mode];
            response[0] += weight * advance.apply(self.rises[mode], self.modes, mode, &driving, &heating);
            response[1] += gain * advance.weights[1];
            response[2] += gain * advance.weights[2];
        }
        response
    }

    /// The shift over the prepared step, and its bend as a share of the scale: infinite if Newton's method fails.
    fn collocate(&mut self) -> Result<(Parabola, f64)> {
        if self.is_linear {
            return Ok(([0.0; 3], 0.0));
        }
        let half = 0.5 * self.advanced;
        let responses = [0, 1].map(|stage| self.surface_response(stage));
        let fluids = [1.0, 2.0].map(|halves| self.forcing.fluid(self.time + halves * half));
        let surfaces =
            |[_, linear, square]: Parabola| responses.map(|r| r[0] + r[1] * linear + r[2] * square);
        let mut shift = [self.shift, self.shift_rate * half, 0.0];
        for _ in 0..MOST_ITERATIONS {
            let before = surfaces(shift);
            // At each stage: how far the parabola misses the shift, and the miss's slopes against its two free terms.
            let mut rows = [[0.0; 3]; 2];
            for (stage, s) in [1.0, 2.0].into_iter().enumerate() {
                let (wanted, slope) = self.shift_at(before[stage], fluids[stage])?;
                let miss = shift[0] + s * shift[1] + s * s * shift[2] - wanted;
                rows[stage] = [miss, s - slope * responses[stage][1], s * s - slope * responses[stage][2]];
            }
            let [middle, end] = rows;
            let determinant = middle[1] * end[2] - middle[2] * end[1];
            shift[1] -= (middle[0] * end[2] - middle[2] * end[0]) / determinant;
            shift[2] -= (middle[1] * end[0] - middle[0] * end[1]) / determinant;

            let after = surfaces(shift);
            let scale = self.scale.max((after[1] - fluids[1]).abs());
            if (after[0] - before[0]).abs() + (after[1] - before[1]).abs() <= SETTLED * scale {
                let bend = (shift[2] * responses[1][2]).abs() / scale;
                if bend <= GREATEST_BEND {
                    self.scale = scale;
                }
                return Ok((shift, bend));
            }
        }
        Ok((shift, f64::INFINITY))
    }
}

impl Advance {
    #[inline]
    fn apply(&self, rise: f64, modes: &Modes, mode: usize, driving: &Parabola, heating: &Parabola) -> f64 {
        let [constant, linear, square] = self.weights;
        let driven = constant * driving[0] + linear * driving[1] + square * driving[2];
        let heated = constant * heating[0] + linear * heating[1];
        self.decay * rise + modes.rates[mode] * driven + modes.heated[mode] * heated
    }
}
