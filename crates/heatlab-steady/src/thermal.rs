//! What the checks on a fit are told of steady rows.

use std::sync::Arc;

use heatlab_core::keys::*;
use heatlab_core::rivals;
use heatlab_core::units::*;
use heatlab_core::{
    Circumstances, Coefficient, Convection, Effect, HeatBalance, Inputs, Model, PowerLaw, Result, Rival,
    SurfaceRun, SurfaceState, ThermalModel,
};

use crate::SteadyModel;
use crate::model::Corrected;

/// A constant loss is believable up to this share of the least power that is delivered.
const GREATEST_LOSS: f64 = 0.5;

impl SteadyModel {
    fn rows(&self, values: &[f64]) -> Result<Vec<Corrected>> {
        let shared = self.at(values)?;
        self.readings().iter().map(|reading| self.correct(reading, &shared, values)).collect()
    }

    fn under(&self, law: impl Convection + 'static) -> Result<Self> {
        self.clone().with_surface(self.balance().surface().clone().with_convection(law))
    }

    fn heat_balance(&self, reading: usize, law: &dyn Convection, inputs: &Inputs) -> Result<HeatBalance> {
        let row = self.reduce(reading, inputs)?;
        let loss = self.compare(reading, law, inputs)?;
        let mut coefficient = Coefficient::new(loss.h.value());
        coefficient.in_range = loss.in_range;
        coefficient.scatter = loss.scatter;
        let state = SurfaceState::new(row.conditions, coefficient);
        Ok(HeatBalance::new(
            reading,
            state,
            loss.q_convection.value(),
            row.q_radiation.value(),
            loss.imbalance,
        ))
    }

    /// The rival in which h grows with ΔT, where a constant h is fitted in still fluid.
    fn growth(&self, values: &[f64], rows: &[Corrected], circumstances: &Circumstances) -> Option<Rival> {
        let is_constant = self.balance().surface().convection().constant().is_some();
        let is_still = rows.iter().all(|row| row.losses.velocity == 0.0);
        if !(is_constant && is_still && rivals::is_free(&H, circumstances)) {
            return None;
        }
        let law = PowerLaw::new(H.value(self.parameters(), values).ok()?, 0.0).ok()?;
        Some(rivals::growth(self.under(law).ok()?.starting_from(self, values)))
    }

    fn fluid_offset(&self, values: &[f64], circumstances: &Circumstances) -> Option<Rival> {
        let copy = self.clone().starting_from(self, values);
        if self.readings().iter().all(|reading| reading.fluid_temperature().is_some()) {
            rivals::fluid_offset(copy, FLUID_TEMPERATURE_OFFSET, circumstances)
        } else {
            rivals::fluid_offset(copy, FLUID_TEMPERATURE, circumstances)
        }
    }

    fn heater_loss(
        &self,
        values: &[f64],
        rows: &[Corrected],
        circumstances: &Circumstances,
    ) -> Option<Rival> {
        let least_power = rows.iter().map(|row| row.delivered).fold(f64::INFINITY, f64::min);
        // The readings cannot tell an offset of the power meter from a constant loss.
        let is_allowed_for =
            rivals::is_free(&HEATER_LOSS, circumstances) || rivals::is_free(&POWER_OFFSET, circumstances);
        if is_allowed_for || least_power <= 0.0 {
            return None;
        }
        let copy = self.clone().starting_from(self, values);
        let loss = copy.parameters()[HEATER_LOSS.position(copy.parameters()).ok()?].clone();
        let stated = loss.value;
        let loss = loss.within(stated, stated + GREATEST_LOSS * least_power).typically(least_power);
        Some(Rival::new(Effect::HEATER_LOSS, copy, [loss]))
    }
}

/// Each state is one reading, with the h that it measures. A reading that is no warmer than the fluid measures none,
/// and has no state or heat balance.
impl ThermalModel for SteadyModel {
    fn surfaces(&self, values: &[f64]) -> Result<Vec<SurfaceRun>> {
        let mut states = Vec::new();
        let mut convected = 0.0;
        let mut driving = 0.0;
        for Corrected { losses, delivered, surface, .. } in self.rows(values)? {
            let fluid = losses.fluid_temperature;
            if surface <= fluid {
                continue;
            }
            let mut coefficient = losses.coefficient(surface, fluid)?;
            let area_difference = losses.area * (surface - fluid);
            convected += coefficient.h.value * area_difference;
            driving += area_difference;
            coefficient.h = watts_per_m2_k((delivered - losses.radiated(surface, fluid)) / area_difference);
            states.push(SurfaceState::new(losses.conditions(surface, fluid)?, coefficient));
        }
        let exchange = &self.balance().exchange;
        let mut run = SurfaceRun::new(exchange.surface(&values[..exchange.parameters().len()])?, states);
        let is_unknown = self.balance().surface().convection().is_placeholder()
            && exchange.factor().is_some_and(|i| values[i] == exchange.parameters()[i].value);
        if driving > 0.0 && !is_unknown {
            run.mean_h = Some(watts_per_m2_k(convected / driving));
        }
        Ok(vec![run])
    }

    fn with_law(&self, law: Arc<dyn Convection>) -> Option<Box<dyn ThermalModel>> {
        Some(Box::new(self.under(law).ok()?))
    }

    fn heat_balances(&self, law: &Arc<dyn Convection>, inputs: &Inputs) -> Vec<HeatBalance> {
        (0..self.readings().len()).filter_map(|i| self.heat_balance(i, &**law, inputs).ok()).collect()
    }

    fn rivals(&self, values: &[f64], circumstances: &Circumstances) -> Vec<Rival> {
        let Ok(rows) = self.rows(values) else { return Vec::new() };
        let rivals = [
            self.growth(values, &rows, circumstances),
            self.fluid_offset(values, circumstances),
            self.heater_loss(values, &rows, circumstances),
        ];
        rivals.into_iter().flatten().collect()
    }
}
