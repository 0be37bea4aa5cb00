//! Steady states, by Newton's method.

use heatlab_core::numeric::expect_values;
use heatlab_core::{Error, Result};
use nalgebra::{DMatrix, DVector};

use super::{End, Flow, System, overflow};

/// A state is steady once Newton's step is below this share of each absolute temperature.
const TOLERANCE: f64 = 1e-12;

const MOST_ITERATIONS: usize = 200;

/// A step is halved at most this often to bring it within the range of every law.
const MOST_HALVINGS: usize = 30;

/// The difference in K at which a law's slope is taken where it has none, as in free convection at ΔT = 0.
const PROBE_DIFFERENCE: f64 = 1.0;

impl System<'_> {
    /// The temperature of each node in the steady state with these inputs. Capacities play no part.
    ///
    /// # Errors
    /// If a node has no path to a held temperature, or a law fails.
    pub fn steady(&self, inputs: &[f64]) -> Result<Vec<f64>> {
        self.balance(inputs, &vec![None; self.capacities.len()])
    }

    /// As [`System::steady`], with some nodes kept at known temperatures.
    ///
    /// # Errors
    /// As [`System::steady`].
    pub fn balance(&self, inputs: &[f64], known: &[Option<f64>]) -> Result<Vec<f64>> {
        expect_values(known, self.capacities.len())?;
        let mut temperatures = self.nearest_known(inputs, known)?;
        if known.iter().all(Option::is_some) {
            return Ok(temperatures);
        }
        let mut flows = self.flows(&temperatures, inputs)?;
        for iteration in 0..MOST_ITERATIONS {
            let step = self.newton_step(&temperatures, inputs, known, &flows)?;
            let largest =
                step.iter().zip(&temperatures).map(|(step, t)| (step / t).abs()).fold(0.0, f64::max);
            // A linear system's second step only removes the rounding of its first.
            if largest <= TOLERANCE || (self.is_linear() && iteration > 0) {
                temperatures.iter_mut().zip(&step).for_each(|(temperature, step)| *temperature += step);
                return Ok(temperatures);
            }
            // Radiation's tangent overshoots by far, so no temperature may change by more than half.
            let mut share = if self.is_linear() { 1.0 } else { (0.5 / largest).min(1.0) };
            for halvings in 0.. {
                let trial: Vec<f64> =
                    temperatures.iter().zip(&step).map(|(t, step)| t + share * step).collect();
                match self.flows(&trial, inputs) {
                    Ok(new_flows) => {
                        flows = new_flows;
                        temperatures = trial;
                        break;
                    }
                    Err(error) if halvings == MOST_HALVINGS => return Err(error),
                    Err(_) => share *= 0.5,
                }
            }
        }
        Err(Error::NoSolution("no steady state was found; check the powers and their units".into()))
    }

    /// A first guess, in which each node has a known temperature that it is joined to.
    fn nearest_known(&self, inputs: &[f64], known: &[Option<f64>]) -> Result<Vec<f64>> {
        let mut guesses = known.to_vec();
        let plain = self.links.iter().map(|link| (link.from, link.to));
        let pairs = plain.chain(self.exchanges.iter().map(|exchange| (exchange.from, exchange.to)));
        let mut has_spread = true;
        while has_spread {
            has_spread = false;
            for (this, other) in pairs.clone().flat_map(|(from, to)| [(from, to), (to, from)]) {
                let neighbour = match other {
                    End::Node(node) => guesses[node],
                    End::Input(input) => Some(inputs[input]),
                };
                if let End::Node(node) = this
                    && guesses[node].is_none()
                    && neighbour.is_some()
                {
                    guesses[node] = neighbour;
                    has_spread = true;
                }
            }
        }
        guesses.into_iter().collect::<Option<_>>().ok_or_else(unanchored)
    }

    fn newton_step(
        &self,
        temperatures: &[f64],
        inputs: &[f64],
        known: &[Option<f64>],
        flows: &[Flow],
    ) -> Result<DVector<f64>> {
        let count = temperatures.len();
        let mut slopes = DMatrix::<f64>::zeros(count, count);
        let mut gains = DVector::<f64>::zeros(count);
        let mut add = |from: End, to: End, flow: Flow| {
            for (end, sign) in [(from, 1.0), (to, -1.0)] {
                let End::Node(row) = end else { continue };
                gains[row] -= sign * flow.heat;
                for (end, slope) in [(from, flow.slope_from), (to, -flow.slope_to)] {
                    if let End::Node(column) = end {
                        slopes[(row, column)] += sign * slope;
                    }
                }
            }
        };
        for link in &self.links {
            let difference = link.from.value(temperatures, inputs) - link.to.value(temperatures, inputs);
            let slope = link.conductance;
            add(link.from, link.to, Flow { heat: slope * difference, slope_from: slope, slope_to: slope });
        }
        for (exchange, &flow) in self.exchanges.iter().zip(flows) {
            let to = exchange.to.value(temperatures, inputs);
            let mut flow = flow;
            if flow.slope_from <= 0.0 || exchange.from.value(temperatures, inputs) == to {
                flow = Flow { heat: flow.heat, ..(exchange.law)(to + PROBE_DIFFERENCE, to)? };
            }
            add(exchange.from, exchange.to, flow);
        }
        for source in &self.sources {
            gains[source.node] += source.weight * inputs[source.input];
        }
        for node in (0..count).filter(|&node| known[node].is_some()) {
            slopes.row_mut(node).fill(0.0);
            slopes.column_mut(node).fill(0.0);
            slopes[(node, node)] = 1.0;
            gains[node] = 0.0;
        }
        let step = slopes.lu().solve(&gains).ok_or_else(unanchored)?;
        if step.iter().all(|change| change.is_finite()) { Ok(step) } else { Err(overflow()) }
    }
}

fn unanchored() -> Error {
    Error::NoSolution(
        "there is no steady state, since some heat has no path to a held temperature; add a link to one"
            .into(),
    )
}
