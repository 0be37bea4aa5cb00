//! The states through which a surface passes.

use heatlab_core::exchange::Losses;
use heatlab_core::units::*;
use heatlab_core::{Result, SurfaceState};

/// How many intervals the states of a run are apart. It is even, for Simpson's rule.
const INTERVALS: u32 = 32;

/// Times that span a run, closest together at first, where a decay is fastest.
pub(crate) fn state_times(start: f64, end: f64) -> Vec<f64> {
    let time = |i: u32| start + (end - start).max(0.0) * (f64::from(i) / f64::from(INTERVALS)).powi(2);
    (0..=INTERVALS).map(time).collect()
}

pub(crate) fn state(losses: &Losses, surface: f64, fluid: f64) -> Result<SurfaceState> {
    Ok(SurfaceState::new(losses.conditions(surface, fluid)?, losses.coefficient(surface, fluid)?))
}

/// ∫h ΔT dt over ∫ΔT dt for states at the [`state_times`], or the like sums for steady states.
pub(crate) fn mean_h(states: &[SurfaceState], is_in_time: bool) -> Option<HeatTransferCoefficient> {
    mean_of(states, is_in_time, |state| state.coefficient.h.value)
}

/// The same mean of the radiation coefficient, for states in time.
pub(crate) fn mean_radiation_h(states: &[SurfaceState], losses: &Losses) -> Option<HeatTransferCoefficient> {
    mean_of(states, true, |state| {
        let conditions = &state.conditions;
        losses.radiation_coefficient(
            conditions.surface_temperature().value,
            conditions.fluid_temperature().value,
        )
    })
}

fn mean_of(
    states: &[SurfaceState],
    is_in_time: bool,
    coefficient: impl Fn(&SurfaceState) -> f64,
) -> Option<HeatTransferCoefficient> {
    let mut heat = 0.0;
    let mut excess = 0.0;
    for (i, state) in states.iter().enumerate() {
        let simpson = match i {
            _ if i + 1 == states.len() => 1.0,
            _ if i % 2 == 1 => 4.0,
            _ => 2.0,
        };
        // The times grow as i², so the interval grows as i.
        let weight = if is_in_time { simpson * i as f64 } else { 1.0 };
        let part = weight * state.conditions.difference().value.abs();
        heat += coefficient(state) * part;
        excess += part;
    }
    if excess > 0.0 { Some(watts_per_m2_k(heat / excess)) } else { None }
}
