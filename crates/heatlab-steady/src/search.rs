//! The two temperatures that have to be searched for: where a balance closes, and where radiation takes over.

use heatlab_core::exchange::Losses;
use heatlab_core::numeric::{Figure, root};
use heatlab_core::{Error, Result};

/// The coldest and the hottest surface, in K, at which a balance is looked for.
const LIMITS: (f64, f64) = (1e-3, 1e6);
/// The least and the greatest excess over the fluid, in K, at which a crossover is looked for.
const CROSSOVER_EXCESS: (f64, f64) = (1e-3, 1e4);
/// Enough halvings to find the edge of a fluid's range to rounding.
const HALVINGS: usize = 60;

/// The surface temperature at which the losses add up to `heat`.
pub(crate) fn surface_temperature(losses: &Losses, heat: f64) -> Result<f64> {
    let fluid = losses.fluid_temperature;
    // Nothing is convected at the fluid's own temperature, where a law need not be defined.
    let shed = |t: f64| if t == fluid { Ok(losses.radiated(t, fluid)) } else { losses.total(t, fluid) };
    balancing_temperature(shed, fluid, heat)
}

/// The temperature at which `shed` gives `heat`, searching outward from the fluid's.
///
/// The search keeps a bracket, so a law that jumps cannot stall it.
pub(crate) fn balancing_temperature(shed: impl Fn(f64) -> Result<f64>, fluid: f64, heat: f64) -> Result<f64> {
    let surplus = |t: f64| Ok(shed(t)? - heat);
    let at_fluid = surplus(fluid)?;
    if at_fluid == 0.0 {
        return Ok(fluid);
    }
    let direction = -at_fluid.signum();
    let mut near = fluid;
    let mut step = 10.0;
    let mut refused: Option<(f64, Error)> = None;
    for _ in 0..2 * HALVINGS {
        let far = match &refused {
            Some((beyond, _)) => 0.5 * (near + beyond),
            None => (near + direction * step).clamp(LIMITS.0.min(fluid), LIMITS.1.max(fluid)),
        };
        if far == near {
            break;
        }
        match surplus(far) {
            Ok(value) if value * direction >= 0.0 => return root(surplus, near, far, 0.0),
            Ok(_) => {
                near = far;
                step *= 2.0;
            }
            // The first refusal is the one to report: later ones lie too near the edge to be told from it.
            Err(error) => refused = Some((far, refused.map_or(error, |(_, first)| first))),
        }
    }
    Err(refused.map_or_else(|| no_balance(heat, direction), |(_, error)| error))
}

fn no_balance(heat: f64, direction: f64) -> Error {
    let (verb, limit) = if direction > 0.0 { ("shed", "up to 1e6 K") } else { ("take in", "above 0 K") };
    Error::NoSolution(format!(
        "the surface cannot {verb} {} at any temperature {limit}; check the power, the heater's loss, h and \
         the emissivity",
        Figure(heat.abs(), "W")
    ))
}

/// The temperature from which radiation stays above convection, as far as the law is known.
pub(crate) fn crossover(losses: &Losses) -> Result<Option<f64>> {
    let fluid = losses.fluid_temperature;
    let lead = |t: f64| Ok(losses.radiated(t, fluid) - losses.convected(t, fluid)?);
    let mut excess = CROSSOVER_EXCESS.0;
    let mut last = (fluid + excess, lead(fluid + excess)?);
    let (mut bracket, mut at_edge) = (None, false);
    // Radiation can lead near ambient too, so the whole range is walked and only the last crossing is kept.
    while excess < CROSSOVER_EXCESS.1 && !at_edge {
        excess *= 1.04;
        let next = match lead(fluid + excess) {
            Err(Error::OutOfRange { .. }) => {
                at_edge = true;
                edge(lead, last, fluid + excess)
            }
            value => (fluid + excess, value?),
        };
        if next.1 <= 0.0 {
            bracket = None;
        } else if last.1 <= 0.0 {
            bracket = Some((last.0, next.0));
        }
        last = next;
    }
    bracket.map(|(low, high)| root(lead, low, high, 0.0)).transpose()
}

/// The last point on the way from `known` to `beyond` at which `f` has a value, and that value.
fn edge(f: impl Fn(f64) -> Result<f64>, mut known: (f64, f64), mut beyond: f64) -> (f64, f64) {
    for _ in 0..HALVINGS {
        let middle = 0.5 * (known.0 + beyond);
        match f(middle) {
            Ok(value) => known = (middle, value),
            Err(_) => beyond = middle,
        }
    }
    known
}
