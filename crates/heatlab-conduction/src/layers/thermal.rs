//! What the checks on a fit need to know of layers.

use std::sync::Arc;

use heatlab_core::units::*;
use heatlab_core::{Convection, Key, Parameter, Result, SurfaceRun, ThermalModel};

use super::LayersModel;
use super::face::Boundary;
use super::section::Section;
use super::solution::Moments;
use crate::keys::TOTAL_RESISTANCE;
use crate::states::{mean_h, state, state_times};

/// A rod's sides lose the most heat, and the front is the likeliest to be enclosed.
const SURFACE_ORDER: [Boundary; 3] = [Boundary::Sides, Boundary::Back, Boundary::Front];

impl LayersModel {
    fn convecting_sides(&self) -> impl Iterator<Item = Boundary> {
        SURFACE_ORDER.into_iter().filter(|&side| self.layers.faces[side as usize].law.is_some())
    }
}

impl ThermalModel for LayersModel {
    /// The sides, the back and the front, where they convect. The states of a rod's sides are at their mean temperature.
    fn surfaces(&self, values: &[f64]) -> Result<Vec<SurfaceRun>> {
        let solution = self.solution(values)?;
        let sides: Vec<Boundary> = self.convecting_sides().collect();
        if sides.is_empty() {
            return Ok(Vec::new());
        }
        let is_in_time = self.record.steady_rows.is_none();
        let mut times = self.record.instants.clone();
        let (cells, moments) = if is_in_time {
            times = state_times(solution.first_moment().max(self.record.start()), self.record.end());
            (solution.cells(Some(times[2] - times[0])), solution.moments(&times)?)
        } else {
            (solution.cells(None), Moments::Rows(times.clone()))
        };
        let assembly = solution.assemble(&cells);
        let outputs: Vec<_> = sides.iter().map(|&side| assembly.boundary(side)).collect();
        let curves = solution.solve(&assembly, &moments, &outputs)?;

        let mut runs = Vec::new();
        for (side, curve) in sides.into_iter().zip(curves) {
            let places = &self.layout.faces[side as usize].loss;
            let (Some(places), Some((surface, losses))) = (places, &solution.losses[side as usize]) else {
                continue;
            };
            let at = |(&time, temperature)| state(losses, temperature, solution.input(places.fluid, time));
            let mut run =
                SurfaceRun::new(surface.clone(), times.iter().zip(curve).map(at).collect::<Result<_>>()?);
            run.name = Some(side.name().into());
            run.mean_h = mean_h(&run.states, is_in_time);
            run.lumped_depth = None;
            if let (Boundary::Sides, Section::Rod { diameter }) = (side, solution.section) {
                let least = solution.slabs.iter().map(|slab| slab.conductivity).fold(f64::INFINITY, f64::min);
                run.lumped_depth = Some(meters(0.25 * diameter));
                run.conductivity = Some(watts_per_m_k(least));
            }
            runs.push(run);
        }
        Ok(runs)
    }

    fn with_law(&self, law: Arc<dyn Convection>) -> Option<Box<dyn ThermalModel>> {
        let mut layers = self.layers.clone();
        layers.faces[self.convecting_sides().next()? as usize].law = Some(law);
        Some(Box::new(self.with_layers(layers).ok()?))
    }

    /// In time each layer's diffusivity, and the resistance of all the layers with their contacts.
    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        let solution = self.solution(values)?;
        let mut derived = Vec::new();
        let mut total = kelvin_per_watt(0.0);
        for (resistance, slab) in solution.resistances().into_iter().zip(&solution.slabs) {
            let name = &resistance.name;
            if self.record.steady_rows.is_none() {
                let diffusivity = Diffusivity::from_si(slab.conductivity / slab.storage);
                derived.push(Parameter::new(Key::named(format!("{name}_diffusivity")), diffusivity));
            }
            total += resistance.contact + resistance.layer;
        }
        derived.push(Parameter::new(TOTAL_RESISTANCE, total));
        Ok(derived.into_iter().map(|parameter| parameter.within(0.0, f64::INFINITY)).collect())
    }
}
