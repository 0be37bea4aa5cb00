//! What a network does at one set of values of its parameters.

use heatlab_core::exchange::Losses;
use heatlab_core::numeric::{finite, fraction, non_negative, positive};
use heatlab_core::units::*;
use heatlab_core::{Error, Result};

use super::{Capacity, Input, Law, Layout};
use crate::NetworkStates;
use crate::solver::{End, Flow, Level, Output, Shape, System, Timeline};

/// Where a network is evaluated.
#[derive(Debug, Clone)]
pub(crate) enum Rows {
    InTime(Timeline),
    /// The numbers of some steady rows.
    Steady(Vec<usize>),
}

impl Rows {
    pub(crate) fn count(&self) -> usize {
        match self {
            Self::InTime(timeline) => timeline.times().len(),
            Self::Steady(rows) => rows.len(),
        }
    }
}

/// The temperature of every lump, and the value of every input.
#[derive(Debug, Clone)]
pub(crate) struct State {
    pub(crate) temperatures: Vec<f64>,
    pub(crate) inputs: Vec<f64>,
}

/// A link's law, with its values.
#[derive(Debug, Clone)]
pub(crate) enum Path {
    Conductance(f64),
    /// σ ε F A.
    Radiation(f64),
    Surface {
        losses: Losses,
        is_reversed: bool,
    },
}

impl Path {
    /// The heat from the link's first node to its second.
    fn heat(&self, from: f64, to: f64) -> Result<f64> {
        Ok(match self {
            Self::Conductance(conductance) => conductance * (from - to),
            Self::Radiation(strength) => Flow::of_radiation(*strength, from, to).heat,
            Self::Surface { losses, is_reversed: false } => Flow::of_surface(losses, from, to)?.heat,
            Self::Surface { losses, is_reversed: true } => -Flow::of_surface(losses, to, from)?.heat,
        })
    }
}

/// The least difference in K over which a link's heat is turned into a conductance.
const LEAST_DIFFERENCE: f64 = 1e-3;

impl Layout {
    pub(crate) fn shapes(&self) -> Vec<&Shape> {
        self.inputs.iter().map(Input::shape).collect()
    }

    pub(crate) fn rows_at(&self, times: &[f64]) -> Result<Rows> {
        let start = self.start.ok_or_else(|| Error::NotApplicable("a steady network has no times".into()))?;
        Ok(Rows::InTime(Timeline::new(&self.shapes(), start, times)?))
    }

    /// The number of steady rows, on which the signals and the `readings` must agree.
    pub(crate) fn steady_rows(&self, readings: Option<usize>) -> Result<usize> {
        let mut counts = self.shapes().into_iter().filter_map(Shape::rows).chain(readings);
        let first = counts.next().unwrap_or(1);
        match counts.find(|&count| count != first) {
            None => Ok(first),
            Some(other) => Err(Error::InvalidReadings(format!(
                "one signal or sensor has {first} rows and another has {other}; give each a value for every row"
            ))),
        }
    }

    pub(crate) fn levels(&self, values: &[f64]) -> Vec<Level> {
        let level = |input: &Input| match input {
            Input::Power { signal, first } => signal.level(&values[*first..]),
            Input::Temperature { signal, first, drift } => {
                let level = signal.level(&values[*first..]);
                let rate = drift.map_or(0.0, |drift| values[drift]);
                Level { offset: level.offset - rate * self.start.unwrap_or(0.0), rate, ..level }
            }
        };
        self.inputs.iter().map(level).collect()
    }

    /// Every input's value at a time, or in a steady row.
    pub(crate) fn inputs_at(&self, levels: &[Level], time: f64) -> Vec<f64> {
        levels.iter().zip(&self.inputs).map(|(level, input)| level.value(input.shape(), time)).collect()
    }

    fn positive_at(&self, values: &[f64], position: usize) -> Result<f64> {
        positive(&self.parameters[position].name, values[position])
    }

    pub(crate) fn capacities(&self, values: &[f64]) -> Result<Vec<f64>> {
        let value = |position| self.positive_at(values, position);
        let mut capacities = Vec::with_capacity(self.lumps.len());
        for lump in &self.lumps {
            capacities.push(match &lump.capacity {
                Capacity::Unused => 1.0,
                Capacity::Stated(position) => value(*position)?,
                Capacity::Weighed(mass) => value(*mass)? * value(mass + 1)?,
                Capacity::Filled(density, shape, dimensions) => {
                    let volume = match dimensions {
                        0 => shape.volume(),
                        _ => shape.with_parameters(&values[density + 2..][..*dimensions])?.volume(),
                    };
                    value(*density)? * value(density + 1)? * volume.value
                }
            });
        }
        Ok(capacities)
    }

    pub(crate) fn path(&self, law: &Law, values: &[f64]) -> Result<Path> {
        let name = |position: usize| &*self.parameters[position].name;
        Ok(match law {
            Law::Conductance(position) => {
                Path::Conductance(non_negative(name(*position), values[*position])?)
            }
            Law::Resistance(position) => Path::Conductance(1.0 / self.positive_at(values, *position)?),
            Law::Radiation(area) => {
                let emissivity = fraction(name(area + 1), values[area + 1])?;
                let view_factor = fraction(name(area + 2), values[area + 2])?;
                let area = self.positive_at(values, *area)?;
                Path::Radiation(STEFAN_BOLTZMANN.value * emissivity * view_factor * area)
            }
            Law::Surface(law) => {
                Path::Surface { losses: law.exchange.at(&law.values(values))?, is_reversed: law.is_reversed }
            }
        })
    }

    /// The two ends of each link, and its law.
    pub(crate) fn links(&self) -> impl Iterator<Item = ([End; 2], &Law)> {
        self.network.links.iter().map(|link| link.ends.map(|end| self.ends[end])).zip(&self.laws)
    }

    pub(crate) fn system(&self, values: &[f64]) -> Result<System<'static>> {
        let mut system = System::new(self.capacities(values)?);
        for ([from, to], law) in self.links() {
            match self.path(law, values)? {
                Path::Conductance(conductance) => system.link(from, to, conductance),
                Path::Radiation(strength) => {
                    system.exchange(from, to, move |from, to| Ok(Flow::of_radiation(strength, from, to)));
                }
                Path::Surface { losses, is_reversed: false } => system.surface(from, to, &losses, 1.0),
                Path::Surface { losses, is_reversed: true } => system.surface(to, from, &losses, 1.0),
            }
        }
        for (node, lump) in self.lumps.iter().enumerate() {
            if let Some(input) = lump.power {
                system.heat(node, input, 1.0);
            }
        }
        Ok(system)
    }

    /// Each lump's temperature at the start. One that has none of its own is in balance with its neighbours.
    fn initial(&self, system: &System, levels: &[Level], values: &[f64]) -> Result<Vec<f64>> {
        let mut known = Vec::with_capacity(self.lumps.len());
        for lump in &self.lumps {
            known.push(lump.initial.map(|position| self.positive_at(values, position)).transpose()?);
        }
        if let Some(all) = known.iter().copied().collect() {
            return Ok(all);
        }
        let mut inputs = self.inputs_at(levels, self.start.unwrap_or(0.0));
        for power in self.lumps.iter().filter_map(|lump| lump.power) {
            inputs[power] = 0.0;
        }
        system.balance(&inputs, &known)
    }

    /// What a probe reads in each row, one probe after another. A probe is a node or an input, and the lag with which it
    /// is read.
    pub(crate) fn read(&self, rows: &Rows, values: &[f64], probes: &[(End, f64)]) -> Result<Vec<f64>> {
        for (parameter, &value) in self.parameters.iter().zip(values) {
            finite(&parameter.name, value)?;
        }
        let mut system = self.system(values)?;
        let levels = self.levels(values);
        match rows {
            Rows::InTime(timeline) => {
                let mut initial = self.initial(&system, &levels, values)?;
                let mut outputs: Vec<Output> = Vec::with_capacity(probes.len());
                for &(mut end, lag) in probes {
                    if let End::Node(node) = end
                        && lag > 0.0
                    {
                        end = End::Node(system.lagging_sensor(&[(end, 1.0)], lag));
                        initial.push(initial[node]);
                    }
                    outputs.push(vec![(end, 1.0)]);
                }
                system.run(timeline, &levels, &initial, &outputs)
            }
            Rows::Steady(rows) => {
                let mut read = vec![0.0; probes.len() * rows.len()];
                let mut state = State { temperatures: Vec::new(), inputs: Vec::new() };
                for (index, &row) in rows.iter().enumerate() {
                    let inputs = self.inputs_at(&levels, row as f64);
                    if index == 0 || inputs != state.inputs {
                        state = State { temperatures: system.steady(&inputs)?, inputs };
                    }
                    for (probe, (end, _)) in probes.iter().enumerate() {
                        read[probe * rows.len() + index] = end.value(&state.temperatures, &state.inputs);
                    }
                }
                Ok(read)
            }
        }
    }

    /// Each lump's temperature in each row, and then each input's value.
    fn read_all(&self, rows: &Rows, values: &[f64]) -> Result<Vec<f64>> {
        let ends = (0..self.lumps.len()).map(End::Node).chain((0..self.inputs.len()).map(End::Input));
        self.read(rows, values, &ends.map(|end| (end, 0.0)).collect::<Vec<_>>())
    }

    pub(crate) fn states(&self, rows: &Rows, values: &[f64]) -> Result<NetworkStates> {
        let all = self.read_all(rows, values)?;
        let series = |end: End| match end {
            End::Node(lump) => &all[lump * rows.count()..][..rows.count()],
            End::Input(input) => &all[(self.lumps.len() + input) * rows.count()..][..rows.count()],
        };
        let mut states = NetworkStates { temperatures: Vec::new(), heat: Vec::new(), powers: Vec::new() };
        for ((name, _), &end) in self.network.nodes().zip(&self.ends) {
            if series(end).iter().any(|&temperature| temperature <= 0.0) {
                return Err(Error::NoSolution(format!(
                    "node `{name}` would fall below absolute zero; check the powers that cool it"
                )));
            }
            states.temperatures.push((name.to_owned(), series(end).to_vec()));
            if let End::Node(lump) = end
                && let Some(power) = self.lumps[lump].power
            {
                states.powers.push((name.to_owned(), series(End::Input(power)).to_vec()));
            }
        }
        for (([from, to], law), link) in self.links().zip(&self.network.links) {
            let path = self.path(law, values)?;
            let heat = series(from).iter().zip(series(to)).map(|(&from, &to)| path.heat(from, to));
            states.heat.push((link.name.clone(), heat.collect::<Result<_>>()?));
        }
        Ok(states)
    }

    /// The mean over the rows of every temperature and input.
    pub(crate) fn mean_state(&self, rows: &Rows, values: &[f64]) -> Result<State> {
        let all = self.read_all(rows, values)?;
        let mean = |series: &[f64]| series.iter().sum::<f64>() / series.len() as f64;
        let mut temperatures: Vec<f64> = all.chunks_exact(rows.count()).map(mean).collect();
        let inputs = temperatures.split_off(self.lumps.len());
        Ok(State { temperatures, inputs })
    }

    /// The time constants of the modes that decay, longest first.
    pub(crate) fn time_constants(&self, values: &[f64], state: &State) -> Result<Vec<f64>> {
        // Each group of nodes that loses no heat has one mode that never decays.
        let groups = self.network.groups();
        let anchored = self.network.anchored();
        let lasting = (0..groups.len()).filter(|&node| groups[node] == node && !anchored[node]).count();
        let mut constants = self.system(values)?.time_constants(&state.inputs, &state.temperatures)?;
        constants.drain(..lasting);
        Ok(constants)
    }

    /// The power into a lump for each kelvin that it then rises, in the steady state. Each link counts with its heat
    /// over its difference of temperature in `state`.
    pub(crate) fn overall_conductance(&self, values: &[f64], state: &State, lump: usize) -> Result<f64> {
        let mut system = System::new(vec![1.0; self.lumps.len()]);
        for (ends, law) in self.links() {
            let [from, to] = ends.map(|end| end.value(&state.temperatures, &state.inputs));
            let difference = (from - to).abs().max(LEAST_DIFFERENCE).copysign(from - to);
            let conductance = match self.path(law, values)? {
                Path::Conductance(conductance) => conductance,
                path => path.heat(to + difference, to)? / difference,
            };
            // Every held node becomes the input 0, at no rise.
            let [from, to] = ends.map(|end| if let End::Input(_) = end { End::Input(0) } else { end });
            system.link(from, to, conductance);
        }
        system.heat(lump, 1, 1.0);
        let mut known = vec![None; self.lumps.len()];
        for (end, is_anchored) in self.ends.iter().zip(self.network.anchored()) {
            if let End::Node(other) = *end
                && !is_anchored
            {
                known[other] = Some(0.0);
            }
        }
        Ok(1.0 / system.balance(&[0.0, 1.0], &known)?[lump])
    }
}
