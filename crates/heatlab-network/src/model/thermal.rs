//! The physics of a network, as the checks on a fit need it.

use std::sync::Arc;

use heatlab_core::numeric::expect_values;
use heatlab_core::rivals::{GREATEST_EXPONENT, GREATEST_FLUID_OFFSET, GREATEST_LAG};
use heatlab_core::units::*;
use heatlab_core::{
    Circumstances, Convection, Effect, Expectation, Key, Parameter, ParameterRole, PowerLaw, Result, Rival,
    SurfaceRun, SurfaceState, ThermalModel,
};

use super::NetworkModel;
use crate::layout::{Guesses, Input, Law, Layout, State, SurfaceLaw};
use crate::link::Kind;
use crate::solver::End;

/// The most time constants that are given. Readings seldom show more.
const MOST_TIME_CONSTANTS: usize = 6;

/// The exponent of laminar free convection, from which a growing h starts.
const LAMINAR_EXPONENT: f64 = 0.25;

impl ThermalModel for NetworkModel {
    fn surfaces(&self, values: &[f64]) -> Result<Vec<SurfaceRun>> {
        expect_values(values, self.layout.parameters.len())?;
        let mut runs = Vec::new();
        for (link, law) in self.surface_laws() {
            runs.push(self.surface_run(link, law, values)?);
        }
        Ok(runs)
    }

    fn with_law(&self, law: Arc<dyn Convection>) -> Option<Box<dyn ThermalModel>> {
        let found = self.memory.as_ref().and_then(|memory| memory.latest());
        let values = found
            .map_or_else(|| Parameter::values(&self.layout.parameters), |found| found.solutions[0].clone());
        Some(Box::new(self.under_law(law, &values)?))
    }

    fn rivals(&self, values: &[f64], circumstances: &Circumstances) -> Vec<Rival> {
        if values.len() != self.layout.parameters.len() {
            return Vec::new();
        }
        let is_free = |parameter: &Parameter| circumstances.free.iter().any(|name| *name == parameter.name);
        let effects = [
            (Effect::FLUID_OFFSET, self.held_offset(values)),
            (Effect::FLUID_DRIFT, self.held_drift(values)),
            (Effect::SENSOR_LAG, self.lags(values)),
        ];
        let mut rivals = Vec::new();
        for (effect, free) in effects {
            if !free.iter().all(is_free) {
                rivals.push(Rival::new(effect, self.starting_at(values), free));
            }
        }
        rivals.extend(self.growing_h(values, &is_free));
        rivals
    }

    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        expect_values(values, self.layout.parameters.len())?;
        let layout = &self.layout;
        let state = self.typical_state(values)?;
        let mut derived = Vec::new();
        if layout.start.is_some() {
            let constants = layout.time_constants(values, &state)?;
            for (index, &constant) in constants.iter().take(MOST_TIME_CONSTANTS).enumerate() {
                derived.push(result(format!("time_constant_{}", index + 1), seconds(constant)));
            }
        }
        for (name, lump) in self.overall_conductances() {
            derived.push(result(name, watts_per_k(layout.overall_conductance(values, &state, lump)?)));
        }
        Ok(derived)
    }
}

fn result<Q: Quantity>(name: String, value: Q) -> Parameter {
    Parameter::new(Key::named(name).with_role(ParameterRole::Property), value).within(0.0, f64::INFINITY)
}

impl NetworkModel {
    /// The state about which laws are linearised: the mean over the readings.
    fn typical_state(&self, values: &[f64]) -> Result<State> {
        let layout = &self.layout;
        if layout.system(values)?.is_linear() {
            let any = celsius(20.0).value;
            return Ok(State {
                temperatures: vec![any; layout.lumps.len()],
                inputs: vec![any; layout.inputs.len()],
            });
        }
        layout.mean_state(&self.coarse().rows, values)
    }

    /// The name and lump of each overall conductance: from each heated lump, or else from the first that is measured.
    fn overall_conductances(&self) -> Vec<(String, usize)> {
        let layout = &self.layout;
        let has_power = layout.lumps.iter().any(|lump| lump.power.is_some());
        let mut conductances = Vec::new();
        let nodes = layout.network.nodes().zip(&layout.ends).zip(layout.network.anchored());
        for (((name, node), &end), is_anchored) in nodes {
            let End::Node(lump) = end else { continue };
            let is_source = if has_power { node.is_heated() } else { lump == self.probes[0].lump };
            if is_source && is_anchored {
                let owner = if conductances.is_empty() { String::new() } else { format!("{name}_") };
                conductances.push((format!("{owner}overall_conductance"), lump));
            }
        }
        conductances
    }

    /// Each link that is a surface, by its position among the links.
    fn surface_laws(&self) -> impl Iterator<Item = (usize, &SurfaceLaw)> {
        self.layout.laws.iter().enumerate().filter_map(|(link, law)| match law {
            Law::Surface(law) => Some((link, &**law)),
            _ => None,
        })
    }

    fn surface_run(&self, link: usize, law: &SurfaceLaw, values: &[f64]) -> Result<SurfaceRun> {
        let joined = &self.layout.network.links[link];
        let mut probes = joined.ends.map(|end| (self.layout.ends[end], 0.0));
        if law.is_reversed {
            probes.reverse();
        }
        let view = self.coarse();
        let read = self.layout.read(&view.rows, values, &probes)?;
        let (solid, fluid) = read.split_at(view.rows.count());
        let own_values = law.values(values);
        let losses = law.exchange.at(&own_values)?;

        let mut states = Vec::new();
        let mut convected = 0.0;
        let mut difference = 0.0;
        for ((&solid, &fluid), share) in solid.iter().zip(fluid).zip(view.shares()) {
            let coefficient = losses.coefficient(solid, fluid)?;
            states.push(SurfaceState::new(losses.conditions(solid, fluid)?, coefficient));
            convected += share * (solid - fluid).abs() * coefficient.h.value;
            difference += share * (solid - fluid).abs();
        }
        let mut run = SurfaceRun::new(law.exchange.surface(&own_values)?, states);
        run.name = Some(joined.name.clone());
        if difference > 0.0 {
            run.mean_h = Some(watts_per_m2_k(convected / difference));
        }
        if run.surface.geometry().volume().value == 0.0 {
            run.lumped_depth = None;
        }
        Ok(run)
    }

    /// A copy whose parameters have these values, and which searches for no others.
    fn starting_at(&self, values: &[f64]) -> Self {
        let mut copy = Self { memory: None, ..self.clone() };
        for (parameter, &value) in copy.layout.parameters.iter_mut().zip(values) {
            parameter.value = value;
        }
        copy
    }

    /// A copy whose first surface has another law, and whose other parameters start at these values.
    fn under_law(&self, law: Arc<dyn Convection>, values: &[f64]) -> Option<Self> {
        let (link, _) = self.surface_laws().next()?;
        let mut network = self.layout.network.clone();
        let joined = &mut network.links[link];
        let own_names: Vec<String> =
            law.parameters().iter().map(|own| format!("{}_{}", joined.name, own.name)).collect();
        if let Kind::Surface(surface) = &mut joined.link.kind {
            *surface = surface.clone().with_convection(law);
        }
        let mut guesses = Guesses::none(&network);
        for sensor in &self.record.sensors {
            guesses.first_readings[network.node_position(&sensor.node).ok()?] = Some(sensor.readings[0]);
        }
        let layout = Layout::new(&network, self.layout.start, &guesses).ok()?;
        let mut copy = Self::assemble(layout, self.record.clone(), None).ok()?;
        for parameter in &mut copy.layout.parameters {
            if own_names.iter().any(|own| *own == parameter.name) {
                continue;
            }
            if let Some(old) = self.layout.parameters.iter().position(|old| old.name == parameter.name) {
                *parameter = self.layout.parameters[old].clone();
                parameter.value = values[old];
            }
        }
        Some(copy)
    }

    /// A parameter at its present value, and allowed to move this far from its stated one.
    fn near(&self, position: usize, values: &[f64], reach: f64) -> Parameter {
        let mut parameter = self.layout.parameters[position].clone();
        parameter.value = values[position];
        let lower = parameter.clamp(parameter.value - reach);
        let upper = parameter.clamp(parameter.value + reach);
        parameter.within(lower, upper)
    }

    /// The positions of the first held temperature's value or offset, and of its drift.
    fn first_held(&self) -> Option<(usize, Option<usize>)> {
        self.layout.inputs.iter().find_map(|input| match input {
            Input::Temperature { first, drift, .. } => Some((*first, *drift)),
            Input::Power { .. } => None,
        })
    }

    fn held_offset(&self, values: &[f64]) -> Vec<Parameter> {
        self.first_held()
            .map(|(level, _)| self.near(level, values, GREATEST_FLUID_OFFSET))
            .into_iter()
            .collect()
    }

    /// A logged temperature shows its own drift.
    fn held_drift(&self, values: &[f64]) -> Vec<Parameter> {
        match self.first_held() {
            Some((level, Some(drift))) if self.layout.parameters[level].is_absolute_temperature => {
                vec![self.near(drift, values, GREATEST_FLUID_OFFSET / self.record.duration())]
            }
            _ => Vec::new(),
        }
    }

    fn lags(&self, values: &[f64]) -> Vec<Parameter> {
        let mut lags = Vec::new();
        for position in self.probes.iter().filter_map(|probe| probe.lag).filter(|&lag| values[lag] == 0.0) {
            let mut lag = self.near(position, values, GREATEST_LAG * self.record.duration());
            lag.value = lag.clamp(self.record.row_interval());
            lags.push(lag);
        }
        lags
    }

    /// In still fluid, a constant h that is fitted stands for one that grows with the difference of temperature.
    fn growing_h(&self, values: &[f64], is_free: &dyn Fn(&Parameter) -> bool) -> Option<Rival> {
        let (_, law) = self.surface_laws().next()?;
        let losses = law.exchange.at(&law.values(values)).ok()?;
        let factor = law.factor()?;
        if losses.unit_conductance().is_none()
            || losses.velocity > 0.0
            || !is_free(&self.layout.parameters[factor])
        {
            return None;
        }
        let growing = PowerLaw::new(watts_per_m2_k(values[factor]), LAMINAR_EXPONENT).ok()?;
        let model = self.under_law(Arc::new(growing), values)?;
        let exponent = model.layout.parameters.iter().find(|p| p.role == ParameterRole::ConvectionShape)?;
        let exponent = exponent.clone().within(0.0, GREATEST_EXPONENT);
        Some(Rival::new(Effect::H_GROWTH, model, [exponent]).with_expectation(Expectation::Implied))
    }
}
