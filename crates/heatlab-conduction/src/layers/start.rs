//! Starting values for layers.
//!
//! The readings are linear, or nearly so, in the powers and the temperatures, so those can be solved for wherever the other
//! unknowns stand. The others are tried at sizes that the record itself suggests, and the best trial is refined. All of it
//! is done on a coarse mesh.

use heatlab_core::{Model, ParameterRole};

use super::LayersModel;
use super::face::Boundary;
use super::layout::TYPICAL_CONTACT;
use crate::refine::{Unknowns, refine, solve_linear};

/// The search resolves changes from this share of the record's length on.
const COARSE_INTERVAL: f64 = 0.02;

/// In time: the Fourier numbers, over the whole record, at which unknown properties are tried. Heat that does not reach a
/// sensor leaves nothing to refine, so none is small.
const FOURIER_NUMBERS: [f64; 3] = [1.0, 10.0, 100.0];

/// In steady states: conductivities in W/(m K) from an insulator's to a metal's.
const CONDUCTIVITIES: [f64; 3] = [0.1, 3.0, 100.0];

/// A law's factor is tried at these multiples of its stated value: from air to water, for an h of 10 W/(m² K).
const FACTOR_MULTIPLES: [f64; 2] = [1.0, 50.0];

pub(super) fn guess(model: &LayersModel, values: &mut [f64], free: &[usize]) {
    if model.check(values, free, None).is_err() {
        return;
    }
    let mut coarse = model.clone();
    coarse.least_interval = COARSE_INTERVAL * (model.record.end() - model.record.start());
    let kinds = Kinds::new(model, free);
    leave_idle_values(model, values, free, &kinds);

    let linear = [&kinds.powers[..], &kinds.temperatures].concat();
    let mut best = values.to_vec();
    let mut least = solve_linear(&coarse, &mut best, &linear);
    for mut trial in trials(model, values, free, &kinds) {
        let squares = solve_linear(&coarse, &mut trial, &linear);
        if squares < least {
            least = squares;
            best = trial;
        }
    }
    let sizes = [&kinds.properties[..], &kinds.factors, &kinds.contacts, &kinds.powers].concat();
    let unknowns = Unknowns {
        scales: sizes.into_iter().filter(|&j| best[j] != 0.0).collect(),
        shifts: kinds.temperatures,
    };
    if !unknowns.scales.is_empty() {
        refine(&coarse, &mut best, &unknowns);
    }
    values.copy_from_slice(&best);
}

/// The free parameters, sorted by how they act.
#[derive(Default)]
struct Kinds {
    /// Conductivities, densities and specific heats.
    properties: Vec<usize>,
    contacts: Vec<usize>,
    /// The factors of convection laws.
    factors: Vec<usize>,
    /// Powers and fluxes, or the factors on logged ones.
    powers: Vec<usize>,
    /// Temperatures, or the offsets of logged ones.
    temperatures: Vec<usize>,
}

impl Kinds {
    fn new(model: &LayersModel, free: &[usize]) -> Self {
        let layout = &model.layout;
        let mut kinds = Self::default();
        for layer in &layout.layers {
            kinds.properties.push(layer.conductivity);
            kinds.properties.extend(layer.storage.iter().flatten());
            kinds.contacts.extend(layer.contact);
        }
        for loss in layout.faces.iter().filter_map(|face| face.loss.as_ref()) {
            let is_factor = |&j: &usize| layout.parameters[j].role == ParameterRole::ConvectionFactor;
            kinds.factors.extend(loss.law_parameters.clone().filter(is_factor));
        }
        for input in &layout.inputs {
            let list = if input.is_temperature() { &mut kinds.temperatures } else { &mut kinds.powers };
            list.push(input.parameters.start);
        }
        kinds.temperatures.extend(layout.initial);
        let Self { properties, contacts, factors, powers, temperatures } = &mut kinds;
        for list in [properties, contacts, factors, powers, temperatures] {
            list.retain(|j| free.contains(j));
        }
        kinds
    }
}

/// Moves the free values that stand on a bound, where a change by a factor could not.
fn leave_idle_values(model: &LayersModel, values: &mut [f64], free: &[usize], kinds: &Kinds) {
    let emissivities = Boundary::ALL
        .iter()
        .filter_map(|&side| Some(model.layout.faces[side as usize].loss.as_ref()?.emissivity));
    let contacts = kinds.contacts.iter().map(|&j| (j, TYPICAL_CONTACT));
    let factors = kinds.factors.iter().map(|&j| (j, 1.0));
    for (j, value) in emissivities.map(|j| (j, 0.5)).chain(contacts).chain(factors) {
        if free.contains(&j) && values[j] == 0.0 {
            values[j] = value;
        }
    }
}

/// The values to try beside the stated ones.
fn trials(model: &LayersModel, values: &[f64], free: &[usize], kinds: &Kinds) -> Vec<Vec<f64>> {
    let mut properties = vec![values.to_vec()];
    if !kinds.properties.is_empty() {
        properties =
            (0..FOURIER_NUMBERS.len()).map(|size| with_properties(model, values, free, size)).collect();
    }
    let multiples = if kinds.factors.is_empty() { &FACTOR_MULTIPLES[..1] } else { &FACTOR_MULTIPLES };
    let mut trials = Vec::new();
    for base in &properties {
        for multiple in multiples {
            let mut trial = base.clone();
            kinds.factors.iter().for_each(|&j| trial[j] *= multiple);
            if trial != values {
                trials.push(trial);
            }
        }
    }
    trials
}

/// The values with each layer's free properties at one of the trial sizes.
fn with_properties(model: &LayersModel, values: &[f64], free: &[usize], size: usize) -> Vec<f64> {
    let mut trial = values.to_vec();
    let duration = model.record.end() - model.record.start();
    let diffusivity = FOURIER_NUMBERS[size] * model.layers.thickness().value.powi(2) / duration;
    for layer in &model.layout.layers {
        let conductivity = layer.conductivity;
        let (j, value) = match (model.layout.initial, layer.storage) {
            (Some(_), Some([density, specific_heat])) => {
                let excess = diffusivity * values[density] * values[specific_heat] / values[conductivity];
                match [conductivity, specific_heat, density].into_iter().find(|j| free.contains(j)) {
                    Some(j) if j == conductivity => (j, values[j] * excess),
                    Some(j) => (j, values[j] / excess),
                    None => continue,
                }
            }
            _ if free.contains(&conductivity) => (conductivity, CONDUCTIVITIES[size]),
            _ => continue,
        };
        trial[j] = model.parameters()[j].clamp(value);
        if let Some(contact) = layer.contact.filter(|j| free.contains(j)) {
            trial[contact] = 0.1 * values[layer.thickness] / trial[conductivity];
        }
    }
    trial
}
