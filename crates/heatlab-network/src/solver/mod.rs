//! The solver that networks and conducting bodies share. Its numbers are plain `f64` in SI. Not part of the public API.
//!
//! A [`System`] is C dT/dt = −G T + inputs, with a diagonal C and a symmetric G. In the modes of C^-½ G C^-½ it falls
//! apart into equations dz/dt = −λ z + f(t), which have exact solutions while f is a polynomial. So a linear system
//! has no stiffness and no tolerance. Radiation and convection laws are linearised into G, and only what that leaves
//! out is stepped.

mod dense;
mod linear;
mod modes;
mod nonlinear;
mod phi;
mod remainder;
mod shape;
mod steady;
mod timeline;

use std::fmt;

use heatlab_core::exchange::Losses;
use heatlab_core::numeric::{expect_values, finite, positive};
use heatlab_core::units::*;
use heatlab_core::{Error, Result};

pub use phi::Factors;
pub use shape::{Level, Shape};
pub use timeline::Timeline;

/// One end of a link, or one term of an output.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// A node's temperature.
    Node(usize),
    /// An input's value.
    Input(usize),
}

impl End {
    /// Its value, given every node's and every input's.
    #[inline]
    pub fn value(self, temperatures: &[f64], inputs: &[f64]) -> f64 {
        match self {
            Self::Node(node) => temperatures[node],
            Self::Input(input) => inputs[input],
        }
    }
}

/// A weighted sum of nodes and inputs.
pub type Output = Vec<(End, f64)>;

/// The heat along a nonlinear link, and its slopes.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Flow {
    /// The heat from the first end to the second, in W.
    pub heat: f64,
    /// How fast the heat grows with the first end's temperature, in W/K.
    pub slope_from: f64,
    /// How fast it falls with the second end's, in W/K. The slopes need only be approximate.
    pub slope_to: f64,
}

impl Flow {
    /// What a surface convects and radiates to a fluid.
    ///
    /// # Errors
    /// If its law fails.
    pub fn of_surface(losses: &Losses, surface: f64, fluid: f64) -> Result<Self> {
        let (convected, convected_slope) = losses.unit_convected(surface, fluid)?;
        let (radiated, radiated_slope) = losses.black_radiated(surface, fluid);
        let walls_slope = match losses.surroundings {
            Some(_) => 0.0,
            None => radiated_slope * (fluid / surface).powi(3),
        };
        Ok(Self {
            heat: losses.factor * convected + losses.emissivity * radiated,
            slope_from: losses.factor * convected_slope + losses.emissivity * radiated_slope,
            slope_to: losses.factor * convected_slope + losses.emissivity * walls_slope,
        })
    }

    /// What one node radiates to another, where `strength` is σ ε F A.
    pub fn of_radiation(strength: f64, from: f64, to: f64) -> Self {
        Self {
            heat: strength * (from - to) * (from + to) * (from * from + to * to),
            slope_from: 4.0 * strength * from.powi(3),
            slope_to: 4.0 * strength * to.powi(3),
        }
    }

    fn times(self, share: f64) -> Self {
        Self { heat: share * self.heat, slope_from: share * self.slope_from, slope_to: share * self.slope_to }
    }
}

#[derive(Debug, Clone, Copy)]
struct Link {
    from: End,
    to: End,
    conductance: f64,
}

#[derive(Debug, Clone, Copy)]
struct Source {
    node: usize,
    input: usize,
    weight: f64,
}

struct Exchange<'a> {
    from: End,
    to: End,
    law: Box<dyn Fn(f64, f64) -> Result<Flow> + 'a>,
}

impl Exchange<'_> {
    fn flow(&self, temperatures: &[f64], inputs: &[f64]) -> Result<Flow> {
        (self.law)(self.from.value(temperatures, inputs), self.to.value(temperatures, inputs))
    }
}

impl fmt::Debug for Exchange<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Exchange({:?}, {:?})", self.from, self.to)
    }
}

/// A lagging sensor's capacity, as a share of that of the nodes that it touches. It is too small to disturb them, and
/// large enough to keep rounding below a microkelvin.
const SENSOR_SHARE: f64 = 1e-9;

/// The relative error of a linear system's temperatures, which is rounding alone.
const LINEAR_ACCURACY: f64 = 1e-14;

/// The relative error of a nonlinear system's absolute temperatures.
const NONLINEAR_ACCURACY: f64 = 1e-8;

/// Nodes, the links between them, and the inputs that drive them. Positions of nodes and inputs must exist.
#[derive(Debug)]
pub struct System<'a> {
    capacities: Vec<f64>,
    links: Vec<Link>,
    sources: Vec<Source>,
    exchanges: Vec<Exchange<'a>>,
}

impl<'a> System<'a> {
    /// Nodes with these heat capacities, and no links.
    pub fn new(capacities: Vec<f64>) -> Self {
        Self { capacities, links: Vec::new(), sources: Vec::new(), exchanges: Vec::new() }
    }

    /// Joins two ends. One conductance may be negative, as in a finite element, if G as a whole conducts.
    pub fn link(&mut self, from: End, to: End, conductance: f64) {
        if conductance != 0.0 {
            self.links.push(Link { from, to, conductance });
        }
    }

    /// Heats a node by `weight` times an input.
    pub fn heat(&mut self, node: usize, input: usize, weight: f64) {
        self.sources.push(Source { node, input, weight });
    }

    /// Joins two ends by a law that gives the heat from their temperatures.
    pub fn exchange(&mut self, from: End, to: End, law: impl Fn(f64, f64) -> Result<Flow> + 'a) {
        self.exchanges.push(Exchange { from, to, law: Box::new(law) });
    }

    /// Lets a share of a surface's area lose heat to a fluid. That is a plain link if h is constant and nothing radiates.
    pub fn surface(&mut self, surface: End, fluid: End, losses: &Losses, share: f64) {
        match losses.unit_conductance() {
            Some(conductance) if losses.emissivity == 0.0 => {
                self.link(surface, fluid, share * losses.factor * conductance);
            }
            _ => {
                let losses = losses.clone();
                self.exchange(surface, fluid, move |surface, fluid| {
                    Ok(Flow::of_surface(&losses, surface, fluid)?.times(share))
                });
            }
        }
    }

    /// Adds a node that follows a weighted mean of temperatures with the time constant `lag`, and gives its position.
    pub fn lagging_sensor(&mut self, weights: &[(End, f64)], lag: f64) -> usize {
        let mut touched = 0.0;
        for &(end, weight) in weights {
            if let End::Node(node) = end {
                touched += weight.abs() * self.capacities[node];
            }
        }
        let capacity = if touched > 0.0 { SENSOR_SHARE * touched } else { 1.0 };
        let sensor = self.capacities.len();
        self.capacities.push(capacity);
        for &(end, weight) in weights {
            self.link(End::Node(sensor), end, weight * capacity / lag);
        }
        sensor
    }

    /// Whether every link is a plain conductance.
    pub fn is_linear(&self) -> bool {
        self.exchanges.is_empty()
    }

    /// The relative error of the temperatures that [`System::run`] gives.
    pub fn accuracy(&self) -> f64 {
        if self.is_linear() { LINEAR_ACCURACY } else { NONLINEAR_ACCURACY }
    }

    /// Each output at each of the timeline's times, one output after another. There is a level for each of the
    /// timeline's shapes, and an initial temperature for each node.
    ///
    /// # Errors
    /// If a value is not physical, or a law fails.
    pub fn run(
        &self,
        timeline: &Timeline,
        levels: &[Level],
        initial: &[f64],
        outputs: &[Output],
    ) -> Result<Vec<f64>> {
        expect_values(levels, timeline.inputs())?;
        expect_values(initial, self.capacities.len())?;
        self.check()?;
        let mut record = dense::Record::new(timeline, levels, initial, outputs);
        if self.is_linear() {
            linear::run(self, timeline, levels, initial, &mut record);
        } else {
            nonlinear::run(self, timeline, levels, initial, &mut record)?;
        }
        record.finish()
    }

    /// The time constant of each mode, longest first, with the laws linearised at these temperatures. It is infinite for
    /// nodes that lose no heat.
    ///
    /// # Errors
    /// As [`System::run`].
    pub fn time_constants(&self, inputs: &[f64], temperatures: &[f64]) -> Result<Vec<f64>> {
        self.check()?;
        let flows = self.flows(temperatures, inputs)?;
        let modes = modes::Modes::new(self, &self.linearised(&flows), inputs.len(), 0.0);
        let mut constants: Vec<f64> = modes.rates.iter().map(|rate| 1.0 / rate).collect();
        constants.sort_by(|a, b| b.total_cmp(a));
        Ok(constants)
    }

    fn check(&self) -> Result<()> {
        for &capacity in &self.capacities {
            positive("a heat capacity", joules_per_k(capacity))?;
        }
        for link in &self.links {
            finite("a conductance", watts_per_k(link.conductance))?;
        }
        Ok(())
    }

    fn flows(&self, temperatures: &[f64], inputs: &[f64]) -> Result<Vec<Flow>> {
        self.exchanges.iter().map(|exchange| exchange.flow(temperatures, inputs)).collect()
    }

    /// A plain link to stand for each nonlinear one. It takes the slope at the lighter end, which is the one that moves.
    fn linearised(&self, flows: &[Flow]) -> Vec<Link> {
        let capacity = |end| match end {
            End::Node(node) => self.capacities[node],
            End::Input(_) => f64::INFINITY,
        };
        let link = |(exchange, flow): (&Exchange, &Flow)| {
            let is_first_lighter = capacity(exchange.from) <= capacity(exchange.to);
            let slope = if is_first_lighter { flow.slope_from } else { flow.slope_to };
            Link { from: exchange.from, to: exchange.to, conductance: slope.max(0.0) }
        };
        self.exchanges.iter().zip(flows).map(link).collect()
    }
}

fn overflow() -> Error {
    Error::NoSolution("the temperatures grow beyond any bound; check the powers and their units".into())
}

#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `sum += factor × terms`.
#[inline]
fn add_scaled(sum: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sum.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}
