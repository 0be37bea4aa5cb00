//! The results that only a conducting body, or layers, have.

use std::collections::BTreeMap;

use heatlab::prelude::*;
use serde::{Deserialize, Serialize};

use super::Quantity;

/// A material of the table is named beside a fit only if their conductivities are within this factor. The alloys of one
/// metal differ by as much.
const NEAR_CONDUCTIVITY: f64 = 1.5;
/// And only if the densities are within this one, where the case states a density.
const NEAR_DENSITY: f64 = 1.1;

/// What a fit with conduction gives beyond its parameters and derived values.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ConductionResult {
    /// Whether each row is a steady state.
    pub steady: bool,
    /// For each conductivity that was fitted, by the parameter's name, what the material table has.
    pub materials: BTreeMap<String, TabulatedConductivity>,
    /// For a plunged body: the first term of the series at the fitted values.
    pub first_term: Option<FirstTerm>,
    /// For a plunged body: the same from the slope of ln θ alone.
    pub one_term: Option<FirstTerm>,
    /// For layers: each one, from the front.
    pub layers: Vec<LayerResult>,
}

/// An entry of the material table, to set a fitted conductivity beside.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TabulatedConductivity {
    /// The material's name.
    pub material: String,
    /// Its conductivity.
    pub conductivity: Quantity,
    /// Whether the case names it. Otherwise it is the nearest in the table.
    pub is_stated: bool,
}

impl TabulatedConductivity {
    /// The material that the case names, or else the nearest, if any is near.
    pub(crate) fn beside(fitted: f64, stated: Option<Material>, density: Option<Density>) -> Option<Self> {
        let factor = |a: f64, b: f64| (a / b).max(b / a);
        let distance = |material: &Material| factor(material.conductivity.value, fitted);
        let is_near = |material: &Material| {
            distance(material) <= NEAR_CONDUCTIVITY
                && density.is_none_or(|density| factor(density.value, material.density.value) <= NEAR_DENSITY)
        };
        let near = Material::all().iter().copied().filter(is_near);
        let material = stated.or(near.min_by(|a, b| distance(a).total_cmp(&distance(b))))?;
        Some(Self {
            material: material.name.to_owned(),
            conductivity: Quantity::exact(material.conductivity),
            is_stated: stated.is_some(),
        })
    }
}

/// θ = C₁ exp(−ζ₁² Fo) at the centre, and the h that goes with it.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FirstTerm {
    /// The h of convection and radiation together.
    pub h: Quantity,
    /// h L/k, where L runs from the centre to the surface.
    pub biot: f64,
    /// The first eigenvalue along L.
    pub zeta_1: f64,
    /// The first coefficient along L.
    pub c_1: f64,
}

/// One layer.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LayerResult {
    /// Its name.
    pub name: String,
    /// Its resistance. That of a wall with no stated area is for 1 m².
    pub resistance: Quantity,
    /// That as a share of the resistance of all the layers and contacts.
    pub share: Quantity,
    /// The resistance of its contact with the layer before it, in K/W.
    pub contact: Quantity,
    /// That as a share of the whole.
    pub contact_share: Quantity,
    /// What a straight line through its sensors gives, in each steady row that has one.
    pub by_hand: Vec<LayerByHand>,
}

/// A straight line through one layer's sensors, in one steady row.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LayerByHand {
    /// The row's line in the data file.
    pub line: usize,
    /// The heat that crosses the layer.
    pub heat: Quantity,
    /// The line's fall from the layer's front to its back.
    pub temperature_drop: Quantity,
    /// The conductivity that Fourier's law gives.
    pub conductivity: Quantity,
    /// The step from the line of the layer before, over the flux.
    pub contact_resistance: Option<Quantity>,
}
