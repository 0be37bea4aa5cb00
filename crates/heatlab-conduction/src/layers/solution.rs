//! Layers at one set of values, as a system of nodes and links.

use std::sync::Arc;

use heatlab_core::exchange::{Exchange, Losses};
use heatlab_core::numeric::{finite, non_negative, positive};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Error, Result, Surface};
use heatlab_network::solver::{End, Flow, Level, Output, System, Timeline};

use super::Profile;
use super::face::Boundary;
use super::layout::{LayerPlaces, Layout, LossPlaces};
use super::mesh::{Cell, Demands, Mesh, Slab, cells};
use super::section::Section;
use super::stack::check_position;
use crate::record::{Curves, first_interval};
use crate::signals::{breaks, ordered_seconds};

/// A rod's sides are taken at this many kelvin from the fluid, to judge how steep its temperature may be.
const TYPICAL_DIFFERENCE: f64 = 50.0;
/// The h in W/(m² K) that serves for that where the law fails there, and the least that does for one that is not constant.
const TYPICAL_H: f64 = 30.0;

/// The temperatures and heat flows in [`Layers`](crate::Layers), steady or in time.
#[derive(Debug, Clone)]
pub struct LayersSolution {
    layout: Arc<Layout>,
    pub(super) section: Section,
    pub(super) slabs: Vec<Slab>,
    /// In the order of [`Boundary::ALL`].
    pub(super) losses: Vec<Option<(Surface, Losses)>>,
    levels: Vec<Level>,
    /// The initial temperature and the start time.
    start: Option<(f64, f64)>,
}

/// One layer's part of the resistance from the front to the back.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LayerResistance {
    /// The layer's name.
    pub name: String,
    /// The resistance of its contact with the layer before it.
    pub contact: Resistance,
    /// Its own resistance.
    pub layer: Resistance,
}

/// A mesh as the solver sees it, in which a node that is held is an input.
pub(super) struct Assembly {
    pub(super) mesh: Mesh,
    ends: Vec<End>,
    system: System<'static>,
}

impl Assembly {
    pub(super) fn output(&self, weights: impl IntoIterator<Item = (usize, f64)>) -> Output {
        weights.into_iter().map(|(node, weight)| (self.ends[node], weight)).collect()
    }

    /// The temperature of a face, or the mean over a rod's sides.
    pub(super) fn boundary(&self, side: Boundary) -> Output {
        match side {
            Boundary::Front => self.output([(0, 1.0)]),
            Boundary::Back => self.output([(self.ends.len() - 1, 1.0)]),
            Boundary::Sides => {
                let total: f64 = self.mesh.volumes.iter().sum();
                self.output(self.mesh.volumes.iter().map(|volume| volume / total).enumerate())
            }
        }
    }

    fn every_node(&self) -> Vec<Output> {
        self.ends.iter().map(|&end| vec![(end, 1.0)]).collect()
    }
}

/// The moments to solve for.
#[derive(Debug)]
pub(super) enum Moments {
    /// Steady rows, by their numbers.
    Rows(Vec<f64>),
    /// Times, and the start for which their timeline was made.
    Times { timeline: Timeline, start: f64 },
}

impl LayersSolution {
    pub(super) fn new(layout: &Arc<Layout>, values: &[f64]) -> Result<Self> {
        for (parameter, &value) in layout.parameters.iter().zip(values) {
            finite(&parameter.name, value)?;
            if parameter.is_absolute_temperature {
                positive(&parameter.name, kelvin(value))?;
            }
        }
        let mut solution = Self {
            layout: layout.clone(),
            section: layout.section.with_values(values)?,
            slabs: Vec::new(),
            losses: Vec::new(),
            levels: layout.inputs.iter().map(|input| input.level(values)).collect(),
            start: layout.initial.map(|j| (values[j], values[j + 1])),
        };
        for places in &layout.layers {
            solution.slabs.push(slab(layout, places, solution.thickness(), values)?);
        }
        for (side, face) in Boundary::ALL.into_iter().zip(&layout.faces) {
            let losses =
                face.loss.as_ref().map(|places| solution.surface(side, places, values)).transpose()?;
            solution.losses.push(losses);
        }
        Ok(solution)
    }

    fn surface(&self, side: Boundary, places: &LossPlaces, values: &[f64]) -> Result<(Surface, Losses)> {
        let layout = &self.layout;
        let mut law = places.law.clone();
        if !places.law_parameters.is_empty() {
            law = law.with_parameters(&values[places.law_parameters.clone()])?;
        }
        let geometry = self.section.geometry(side, self.thickness(), layout.is_upright)?;
        let surface =
            Surface::new(geometry).with_convection(law).with_emissivity(values[places.emissivity])?;
        let mut ambient = Ambient::new(kelvin(self.input(places.fluid, self.first_moment())))?;
        if let Some(j) = layout.velocity {
            ambient =
                ambient.with_velocity(meters_per_second(values[j]))?.with_pressure(pascals(values[j + 1]))?;
        }
        if let (Some(j), false) = (layout.surroundings, places.has_own_fluid) {
            ambient = ambient.with_surroundings(kelvin(values[j]))?;
        }
        let losses = Exchange::new(&surface, &ambient)?.stated().clone();
        Ok((surface, losses))
    }

    /// The steady state. `row` chooses among inputs that have a value for each of several [rows](crate::Signal::rows),
    /// and is otherwise 0.
    ///
    /// # Errors
    /// If no face is held and nothing loses heat, an input changes with time or has no such row, or a law fails.
    pub fn steady(&self, row: usize) -> Result<Profile> {
        self.layout.check_steady()?;
        if let Some(rows) =
            self.layout.shapes().iter().filter_map(|shape| shape.rows()).find(|&rows| rows <= row)
        {
            return Err(Error::NotApplicable(format!(
                "there is no row {row} among {rows}; they count from 0"
            )));
        }
        self.profile_at(&self.cells(None), &Moments::Rows(vec![row as f64]))
    }

    /// The state at one time.
    ///
    /// # Errors
    /// As [`LayersSolution::temperatures`].
    pub fn profile(&self, time: Time) -> Result<Profile> {
        let (cells, moments) = self.prepare(&ordered_seconds(&[time])?)?;
        self.profile_at(&cells, &moments)
    }

    /// For each position, the temperature at each time.
    ///
    /// # Errors
    /// If there is no initial temperature, a position is outside the layers, the times go backwards, or a law fails.
    pub fn temperatures(&self, positions: &[Length], times: &[Time]) -> Result<Vec<Vec<Temperature>>> {
        let (cells, moments) = self.prepare(&ordered_seconds(times)?)?;
        let assembly = self.assemble(&cells);
        let mut outputs = Vec::new();
        for position in positions {
            check_position(position.value, self.thickness())?;
            let element = assembly.mesh.element_at(position.value);
            outputs.push(assembly.output(assembly.mesh.weights(element, position.value)));
        }
        let curves = self.solve(&assembly, &moments, &outputs)?;
        Ok(curves.into_iter().map(|curve| curve.into_iter().map(kelvin).collect()).collect())
    }

    /// Each layer's resistance, from the front.
    pub fn resistances(&self) -> Vec<LayerResistance> {
        let resistance = |(slab, places): (&Slab, &LayerPlaces)| {
            let length = self.section.unit_resistance(slab.end()) - self.section.unit_resistance(slab.start);
            LayerResistance {
                name: places.name.clone(),
                contact: kelvin_per_watt(slab.contact / self.section.area(slab.start)),
                layer: kelvin_per_watt(length / slab.conductivity),
            }
        };
        self.slabs.iter().zip(&self.layout.layers).map(resistance).collect()
    }

    pub(super) fn thickness(&self) -> f64 {
        self.slabs.last().map_or(0.0, Slab::end)
    }

    /// The start time, or the first steady row.
    pub(super) fn first_moment(&self) -> f64 {
        self.start.map_or(0.0, |(_, time)| time)
    }

    pub(super) fn input(&self, input: usize, moment: f64) -> f64 {
        self.levels[input].value(self.layout.inputs[input].shape(), moment)
    }

    /// The cells and the timeline for some times.
    pub(super) fn prepare(&self, times: &[f64]) -> Result<(Vec<Cell>, Moments)> {
        let start = self.first_moment();
        let breaks = breaks(&self.layout.shapes(), start, times.last().copied().unwrap_or(start))?;
        Ok((self.cells(Some(first_interval(times, &breaks))), self.moments(times)?))
    }

    pub(super) fn moments(&self, times: &[f64]) -> Result<Moments> {
        let Some((_, start)) = self.start else {
            return Err(Error::NotApplicable("a run in time needs an initial temperature; state one".into()));
        };
        Ok(Moments::Times { timeline: Timeline::new(&self.layout.shapes(), start, times)?, start })
    }

    /// The cells that resolve a steady state, or a run from `interval` after each change.
    pub(super) fn cells(&self, interval: Option<f64>) -> Vec<Cell> {
        let mut side_loss = 0.0;
        if let (Some((_, losses)), Section::Rod { diameter }) =
            (&self.losses[Boundary::Sides as usize], self.section)
        {
            let fluid = losses.fluid_temperature;
            let slope =
                Flow::of_surface(losses, fluid + TYPICAL_DIFFERENCE, fluid).map(|flow| flow.slope_from);
            let mut h = slope.map_or(TYPICAL_H, |slope| slope / losses.area);
            if losses.unit_conductance().is_none() || losses.emissivity > 0.0 {
                h = h.max(TYPICAL_H);
            }
            side_loss = 4.0 * h.max(f64::EPSILON) / diameter;
        }
        let active_faces =
            [Boundary::Front, Boundary::Back].map(|side| !self.layout.faces[side as usize].is_insulated());
        cells(self.section, &self.slabs, Demands { interval, active_faces, side_loss })
    }

    pub(super) fn assemble(&self, cells: &[Cell]) -> Assembly {
        let mesh = Mesh::new(self.section, &self.slabs, cells);
        let last = mesh.volumes.len() - 1;
        let faces = &self.layout.faces;
        let mut capacities = Vec::with_capacity(last + 1);
        let mut ends = Vec::with_capacity(last + 1);
        for node in 0..=last {
            let held = match node {
                0 => faces[Boundary::Front as usize].temperature,
                _ if node == last => faces[Boundary::Back as usize].temperature,
                _ => None,
            };
            ends.push(held.map_or(End::Node(capacities.len()), End::Input));
            if held.is_none() {
                capacities.push(mesh.capacities[node]);
            }
        }
        let mut assembly = Assembly { mesh, ends, system: System::new(capacities) };
        self.add_conduction(&mut assembly);
        self.add_boundaries(&mut assembly);
        assembly
    }

    fn add_conduction(&self, Assembly { mesh, ends, system }: &mut Assembly) {
        let mut last_node = 0;
        for element in &mesh.elements {
            let slab = &self.slabs[element.layer];
            if element.first_node > last_node {
                system.link(
                    ends[last_node],
                    ends[element.first_node],
                    self.section.area(slab.start) / slab.contact,
                );
            }
            let count = element.rule.nodes.len();
            let nodes = &ends[element.first_node..][..count];
            let conductance = slab.conductivity / element.half_length;
            for (i, row) in element.rule.stiffness.chunks_exact(count).enumerate() {
                for j in 0..i {
                    system.link(nodes[i], nodes[j], -conductance * row[j]);
                }
            }
            last_node = element.first_node + count - 1;
        }
    }

    fn add_boundaries(&self, assembly: &mut Assembly) {
        for (side, face) in Boundary::ALL.into_iter().zip(&self.layout.faces) {
            if face.is_insulated() {
                continue;
            }
            let area = self.section.area(if side == Boundary::Back { self.thickness() } else { 0.0 });
            for (end, share) in assembly.boundary(side) {
                let End::Node(node) = end else { continue };
                if let Some(power) = face.power {
                    assembly.system.heat(node, power, 1.0);
                }
                if let Some(flux) = face.flux {
                    assembly.system.heat(node, flux, area);
                }
                if let (Some(places), Some((_, losses))) = (&face.loss, &self.losses[side as usize]) {
                    assembly.system.surface(end, End::Input(places.fluid), losses, share);
                }
            }
        }
    }

    /// Each output at each moment.
    pub(super) fn solve(&self, assembly: &Assembly, moments: &Moments, outputs: &[Output]) -> Result<Curves> {
        let curves = match moments {
            Moments::Rows(rows) => self.solve_rows(&assembly.system, rows, outputs)?,
            Moments::Times { timeline, start } if *start != self.first_moment() => {
                return self.solve(assembly, &self.moments(timeline.times())?, outputs);
            }
            Moments::Times { timeline, .. } => {
                let nodes = assembly.ends.iter().filter(|end| matches!(end, End::Node(_))).count();
                let initial = vec![self.start.map_or(0.0, |(initial, _)| initial); nodes];
                let all = assembly.system.run(timeline, &self.levels, &initial, outputs)?;
                let count = timeline.times().len();
                (0..outputs.len()).map(|i| all[i * count..][..count].to_vec()).collect()
            }
        };
        if curves.iter().flatten().all(|&temperature| temperature > 0.0) {
            return Ok(curves);
        }
        Err(Error::NoSolution(
            "the layers fall below absolute zero; check the powers, their signs and their units".into(),
        ))
    }

    fn solve_rows(&self, system: &System, rows: &[f64], outputs: &[Output]) -> Result<Curves> {
        let mut curves = vec![Vec::with_capacity(rows.len()); outputs.len()];
        let mut inputs = Vec::new();
        let mut temperatures = Vec::new();
        for &row in rows {
            let new_inputs: Vec<f64> = (0..self.levels.len()).map(|input| self.input(input, row)).collect();
            if new_inputs != inputs {
                inputs = new_inputs;
                temperatures = system.steady(&inputs)?;
            }
            for (curve, output) in curves.iter_mut().zip(outputs) {
                curve.push(
                    output.iter().map(|(end, weight)| weight * end.value(&temperatures, &inputs)).sum(),
                );
            }
        }
        Ok(curves)
    }

    fn profile_at(&self, cells: &[Cell], moment: &Moments) -> Result<Profile> {
        let assembly = self.assemble(cells);
        let temperatures = self.solve(&assembly, moment, &assembly.every_node())?.concat();
        let conductivities = self.slabs.iter().map(|slab| slab.conductivity).collect();
        Ok(Profile::new(assembly.mesh, conductivities, temperatures))
    }
}

fn slab(layout: &Layout, places: &LayerPlaces, start: f64, values: &[f64]) -> Result<Slab> {
    let name = |j: usize| &*layout.parameters[j].name;
    let above_zero = |j: usize| positive(name(j), values[j]);
    Ok(Slab {
        start,
        thickness: above_zero(places.thickness)?,
        conductivity: above_zero(places.conductivity)?,
        storage: match places.storage {
            Some([density, specific_heat]) => above_zero(density)? * above_zero(specific_heat)?,
            None => 0.0,
        },
        contact: places.contact.map_or(Ok(0.0), |j| non_negative(name(j), values[j]))?,
    })
}
