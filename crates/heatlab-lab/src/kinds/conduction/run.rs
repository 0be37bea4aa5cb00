//! The result of layers.

use std::sync::Arc;

use heatlab::prelude::*;
use heatlab::units::{Quantity as _, Resistance};
use heatlab::{LayersModel, Sampling, ThermalModel};

use super::layer::StatedLayer;
use crate::Case;
use crate::case::Exposure;
use crate::experiment::{Fitted, Subject};
use crate::report::numbers::{number, span};
use crate::results::{
    CaseResult, ConductionResult, LayerByHand, LayerResult, Quantity, TabulatedConductivity,
};

/// First readings that differ by more than this share of the range of all the readings are not those of a uniform start.
const UNEVEN_START: f64 = 0.1;

/// The hand method is worked for no more rows than this. A longer file is a log of one state, and not a table of settings.
const MOST_ROWS_BY_HAND: usize = 200;

/// Layers and their readings.
#[derive(Debug)]
pub(super) struct LayersRun {
    pub(super) model: Arc<LayersModel>,
    pub(super) layers: Vec<StatedLayer>,
    /// Whether it is a wall with no stated area, which is taken by the square metre.
    pub(super) is_per_area: bool,
}

impl Subject for LayersRun {
    fn model(&self) -> Arc<dyn ThermalModel> {
        self.model.clone()
    }

    fn exposure(&self) -> Option<&Exposure> {
        None
    }

    fn complete(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        let mut conduction = ConductionResult {
            steady: self.model.times().is_none(),
            layers: self.resistances(fitted)?,
            ..ConductionResult::default()
        };
        self.add_hand_method(fitted, &mut conduction.layers);
        for StatedLayer { name, solid, .. } in &self.layers {
            let parameter = format!("{name}_conductivity");
            if let Some(conductivity) = result.parameters.get(&parameter).filter(|fitted| fitted.determined) {
                let tabulated =
                    TabulatedConductivity::beside(conductivity.value, solid.material, solid.density);
                conduction.materials.extend(tabulated.map(|entry| (parameter, entry)));
            }
        }
        if self.is_per_area {
            result.inputs.remove(AREA.name());
            result.add_caveat("The wall has no `area`, so its resistances are those of 1 m².");
        }
        result.conduction = Some(conduction);
        Ok(())
    }

    fn truth(&self, inputs: &Inputs) -> heatlab::Result<Vec<(String, Quantity)>> {
        derived_truth(&*self.model, inputs)
    }
}

/// A model's derived values, by name.
pub(crate) fn derived_truth(
    model: &dyn ThermalModel,
    inputs: &Inputs,
) -> heatlab::Result<Vec<(String, Quantity)>> {
    let named = |derived: Parameter| {
        (derived.name.to_string(), Quantity::in_unit(&Uncertain::exact(derived.value), derived.unit))
    };
    Ok(model.derived(&inputs.values())?.into_iter().map(named).collect())
}

impl LayersRun {
    fn resistances(&self, fitted: &Fitted) -> heatlab::Result<Vec<LayerResult>> {
        let Some(estimate) = fitted.estimate() else { return Ok(Vec::new()) };
        let derived = estimate.derive_all(|values| {
            let layers = self.model.solution(values)?.resistances();
            let total: f64 = layers.iter().map(|layer| (layer.layer + layer.contact).value).sum();
            let parts = layers.iter().flat_map(|layer| [layer.layer.value, layer.contact.value]);
            Ok(parts.flat_map(|part| [part, part / total]).collect())
        })?;
        let layer = |(stated, derived): (&StatedLayer, &[heatlab::Derived<f64>])| {
            let quantity = |i: usize, unit| {
                Quantity::in_unit(&derived[i].value, unit).known_if(derived[i].is_determined())
            };
            LayerResult {
                name: stated.name.clone(),
                resistance: quantity(0, Resistance::UNIT),
                share: quantity(1, ""),
                contact: quantity(2, Resistance::UNIT),
                contact_share: quantity(3, ""),
                by_hand: Vec::new(),
            }
        };
        Ok(self.layers.iter().zip(derived.chunks_exact(4)).map(layer).collect())
    }

    fn add_hand_method(&self, fitted: &Fitted, layers: &mut [LayerResult]) {
        let values = fitted.inputs().values();
        for (row, &line) in fitted.experiment.columns.lines.iter().enumerate().take(MOST_ROWS_BY_HAND) {
            // Where the method does not apply to one row, it applies to none.
            let Ok(lines) = self.model.gradients(&values, row) else { return };
            for found in lines {
                let Some(layer) = layers.iter_mut().find(|layer| layer.name == found.layer) else { continue };
                layer.by_hand.push(LayerByHand {
                    line,
                    heat: Quantity::exact(found.heat),
                    temperature_drop: Quantity::exact(temperature_difference(found.faces[0], found.faces[1])),
                    conductivity: Quantity::exact(found.conductivity),
                    contact_resistance: found.contact_resistance.map(Quantity::exact),
                });
            }
        }
    }

    /// A note for a run in time whose first readings are not those of a uniform body, unless it is said to start earlier.
    pub(super) fn uneven_start(&self, case: &Case) -> Option<String> {
        let Sampling::Channels(channels) = self.model.sampling() else { return None };
        if self.model.times().is_none() || case.origin.has("body.start_time") {
            return None;
        }
        let readings = self.model.observations();
        let [low, high] = span(channels.iter().map(|channel| readings[channel.readings.start]))?;
        let [least, greatest] = span(readings.iter().copied())?;
        if high - low <= UNEVEN_START * (greatest - least) {
            return None;
        }
        Some(format!(
            "The model starts uniform, but the first readings differ by {} K. If the run began before them, give `start_time` and `initial_temperature` under [body].",
            number(high - low, 2)
        ))
    }
}
