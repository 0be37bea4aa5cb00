//! What the checks on a fit need to know of a lumped body.

use std::sync::Arc;

use heatlab_core::keys::{FLUID_DRIFT, SENSOR_LAG, START_TIME, TIME_CONSTANT};
use heatlab_core::rivals::{self, BodyInTime};
use heatlab_core::units::*;
use heatlab_core::{
    Circumstances, Convection, Parameter, Result, Rival, SurfaceRun, SurfaceState, ThermalModel,
};

use crate::{Cooling, start};

/// How many intervals the states of a run are apart. Simpson's rule needs an even number.
const STATE_INTERVALS: u32 = 32;
/// The last interval is this many times the first, if the readings change until their end, and more if they settle.
const LEAST_GRADING: f64 = 8.0;

impl ThermalModel for Cooling {
    fn surfaces(&self, values: &[f64]) -> Result<Vec<SurfaceRun>> {
        let transient = self.transient();
        let balance = self.balance(values)?;
        let (times, weights) = self.state_times(balance.start);
        let mut states = Vec::with_capacity(times.len());
        let mut convected = 0.0;
        let mut radiated = 0.0;
        let mut excess = 0.0;
        for ((conditions, state), weight) in self.states(values, &times)?.into_iter().zip(weights) {
            let part = weight * conditions.difference().value.abs();
            convected += part * state.coefficient.h.value;
            let surface = conditions.surface_temperature().value;
            radiated +=
                part * balance.losses.radiation_coefficient(surface, conditions.fluid_temperature().value);
            excess += part;
            states.push(SurfaceState::new(conditions, state.coefficient));
        }
        let mean_h = if excess > 0.0 { watts_per_m2_k(convected / excess) } else { states[0].coefficient.h };
        let mut run =
            SurfaceRun::new(transient.exchange.surface(&transient.exchange_values(values))?, states);
        run.mean_h = Some(mean_h);
        if excess > 0.0 {
            run.mean_radiation_h = Some(watts_per_m2_k(radiated / excess));
        }
        run.mass = Some(kilograms(balance.capacity / values[transient.places().amount + 1]));
        Ok(vec![run])
    }

    fn with_law(&self, law: Arc<dyn Convection>) -> Option<Box<dyn ThermalModel>> {
        Some(Box::new(self.with_other_law(law).ok()?))
    }

    fn is_free_decay(&self) -> bool {
        let transient = self.transient();
        transient.heater.is_none() && transient.start.is_none()
    }

    fn rivals(&self, values: &[f64], circumstances: &Circumstances) -> Vec<Rival> {
        let mut rivals = rivals::of_body(self, values, circumstances);
        rivals.extend(self.conduction_rival(values, circumstances));
        rivals
    }

    /// The time constant m c/((h + h_r) A), at the reading that is furthest from the fluid's temperature. A body that is
    /// stated to lose no heat has none.
    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        let balance = self.balance(values)?;
        let stated = self.transient().exchange.stated();
        if stated.factor == 0.0 && stated.emissivity == 0.0 {
            return Ok(Vec::new());
        }
        let losses = &balance.losses;
        let coefficient = |surface: f64, fluid: f64| {
            losses
                .coefficient(surface, fluid)
                .map(|law| law.h.value + losses.radiation_coefficient(surface, fluid))
        };
        let (extreme, fluid) = self.widest_gap(&balance);
        // The extreme reading may be an outlier beyond the law's range.
        let h = coefficient(extreme, fluid).or_else(|_| coefficient(balance.initial, fluid))?;
        let time_constant = (balance.capacity / (h * losses.area)).min(f64::MAX);
        Ok(vec![Parameter::new(TIME_CONSTANT, seconds(time_constant)).within(0.0, f64::INFINITY)])
    }
}

impl Cooling {
    /// Times from the start or the first reading to the last, closest at first, and their weights in an integral.
    fn state_times(&self, start: f64) -> (Vec<Time>, Vec<f64>) {
        let readings = self.readings();
        let last = readings.end().value;
        let first = start.clamp(readings.start().value, last);
        let skipped = readings.times.partition_point(|&time| time < first);
        let mut grading = LEAST_GRADING;
        if self.transient().heater.is_none() {
            let settled = readings.times[skipped + start::active_length(&readings.values[skipped..]) - 1];
            if settled > first {
                grading *= (last - first) / (settled - first);
            }
        }
        let mut times = Vec::new();
        let mut weights = Vec::new();
        for i in 0..=STATE_INTERVALS {
            let stretch = grading.powf(f64::from(i) / f64::from(STATE_INTERVALS));
            times.push(seconds(last.min(first + (last - first) * (stretch - 1.0) / (grading - 1.0))));
            let is_end = i == 0 || i == STATE_INTERVALS;
            weights.push(stretch * if is_end { 1.0 } else { f64::from(2 + 2 * (i % 2)) });
        }
        (times, weights)
    }
}

impl BodyInTime for Cooling {
    fn law(&self) -> &Arc<dyn Convection> {
        self.transient().body().surface().convection()
    }

    fn with_other_law(&self, law: Arc<dyn Convection>) -> Result<Self> {
        let body = self.transient().body().clone().with_convection(law);
        Ok(self.around(self.transient().clone().with_body(body)?))
    }

    fn restated(&self, parameters: &[Parameter]) -> Result<Self> {
        let mut transient = self.transient().clone();
        for parameter in parameters {
            if parameter.is(&SENSOR_LAG) {
                transient = transient.with_sensor_lag(seconds(parameter.value))?;
            } else if parameter.is(&FLUID_DRIFT) {
                transient = transient.with_fluid_drift(TemperatureRate::from_si(parameter.value))?;
            } else if parameter.is(&START_TIME) {
                transient = transient.with_start_time(seconds(parameter.value))?;
            }
        }
        let mut copy = self.around(transient);
        rivals::carry_over(parameters, &Parameter::values(parameters), Arc::make_mut(&mut copy.parameters));
        Ok(copy)
    }
}
