//! What the models need to know of inputs that change.

use heatlab_core::numeric::finite;
use heatlab_core::units::*;
use heatlab_core::{Error, Parameter, ParameterRole, Result};
use heatlab_network::Signal;
use heatlab_network::solver::{Level, Shape};

/// `start`, and the later times before `end` at which any of the shapes jumps or bends, in order.
pub(crate) fn breaks(shapes: &[&Shape], start: f64, end: f64) -> Result<Vec<f64>> {
    let mut breaks = vec![finite("start_time", seconds(start))?.value];
    for shape in shapes {
        shape.add_knots(start, end, &mut breaks)?;
    }
    breaks.sort_by(f64::total_cmp);
    breaks.dedup();
    Ok(breaks)
}

/// What turns a signal's shape into its values as they were stated.
pub(crate) fn stated_level<Q: Quantity>(signal: &Signal<Q>) -> Result<Level> {
    Ok(signal.level(&Parameter::values(&signal.parameters("an input", ParameterRole::Condition)?)))
}

/// Times in seconds, refused unless they are finite and in order.
pub(crate) fn ordered_seconds(times: &[Time]) -> Result<Vec<f64>> {
    let times = times.iter().map(|&time| Ok(finite("a time", time)?.value)).collect::<Result<Vec<f64>>>()?;
    if times.is_sorted() {
        return Ok(times);
    }
    Err(Error::NotApplicable("the times go backwards; put them in order".into()))
}
