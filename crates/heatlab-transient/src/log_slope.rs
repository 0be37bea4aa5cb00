//! The hand method for a cooling curve.

use heatlab_core::units::*;
use heatlab_core::{Error, Result};

use crate::balance::Balance;
use crate::{Readings, Transient};

/// What a straight line through ln |T − T∞| against time gives.
///
/// The line assumes that the losses are proportional to T − T∞, and it weighs the noisy end of the curve most.
/// It is for comparison with a fit, which does neither.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SlopeLine {
    /// Minus one over the slope.
    pub time_constant: Time,
    /// m c/(A τ): convection and radiation together.
    pub combined: HeatTransferCoefficient,
    /// The same, less the radiative coefficient at the mean temperature of the readings used.
    pub h: HeatTransferCoefficient,
    /// How many readings were used: those before the gap first falls under 5 % of its largest.
    pub readings: usize,
}

/// Readings count until their gap from the fluid falls under this share of its largest.
const LEAST_SHARE: f64 = 0.05;

pub(crate) fn line(transient: &Transient, balance: &Balance, readings: &Readings) -> Result<SlopeLine> {
    if transient.heater.is_some() {
        return Err(Error::NotApplicable(
            "the log-slope method needs a body that is not heated; fit the model".into(),
        ));
    }
    let fluid = mean_fluid(transient, balance, readings);
    let gap = |value: f64| value - balance.offset - fluid;
    let low = gap(readings.least);
    let high = gap(readings.greatest);
    let largest = if high > -low { high } else { low };
    let points =
        readings.times.iter().zip(&*readings.values).map(|(t, &v)| (t - readings.times[0], gap(v) / largest));
    let is_used = |&(t, share): &(f64, f64)| share >= LEAST_SHARE && t >= balance.start - readings.times[0];
    let mut sums = [0.0; 6];
    for (t, share) in points.skip_while(|point| !is_used(point)).take_while(|point| point.1 >= LEAST_SHARE) {
        let y = share.ln();
        for (sum, term) in sums.iter_mut().zip([1.0, t, y, t * t, t * y, share]) {
            *sum += term;
        }
    }
    let [count, t, y, tt, ty, shares] = sums;
    let time_constant = -(count * tt - t * t) / (count * ty - t * y);
    if !(time_constant > 0.0 && time_constant.is_finite()) {
        return Err(Error::NoSolution(
            "the readings do not approach the fluid's temperature; check that temperature".into(),
        ));
    }
    let combined = balance.capacity / (balance.losses.area * time_constant);
    let radiative = balance.losses.radiation_coefficient(fluid + largest * shares / count, fluid);
    Ok(SlopeLine {
        time_constant: seconds(time_constant),
        combined: watts_per_m2_k(combined),
        h: watts_per_m2_k(combined - radiative),
        readings: count as usize,
    })
}

/// A fluid temperature that changes counts by its mean over the time of the readings.
fn mean_fluid(transient: &Transient, balance: &Balance, readings: &Readings) -> f64 {
    let start = readings.start().value;
    let end = readings.end().value;
    let mut logged = 0.0;
    if let Some(log) = transient.drive().fluid {
        let areas =
            log.lines(start, end).map(|(_, line)| 0.5 * (line.first + line.last) * (line.end - line.start));
        logged = areas.sum::<f64>() / (end - start);
    }
    logged + balance.coefficients.fluid + 0.5 * balance.coefficients.drift * (end - start)
}
