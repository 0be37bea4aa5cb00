//! The properties of dry air: [`Air`] from the textbook table, and [`ReferenceAir`] from the reference equations.

mod reference;
mod table;

use heatlab_core::units::{Pressure, Quantity};
use heatlab_core::{Error, Result};

pub use reference::ReferenceAir;
pub use table::Air;

/// The dew point of air in K, by a Clausius-Clapeyron line through CoolProp's values at 1 atm and 1 MPa. It is within
/// 1 K of that from 10 kPa up.
fn dew_point(pressure: Pressure) -> f64 {
    1.0 / (1.0 / 108.1 - 1.304e-3 * (pressure.value / 1e6).ln())
}

/// Whether air at this temperature, or on a surface at it, turns liquid.
#[inline]
fn condenses(temperature: f64, pressure: Pressure) -> bool {
    // Air's critical temperature, above which the logarithm can be spared.
    const CRITICAL: f64 = 132.5;
    temperature < CRITICAL && temperature < dew_point(pressure)
}

/// The pressure in Pa. Below the range, air round a lab-sized body starts to slip; above it, it is far from ideal.
fn check_pressure(pressure: Pressure) -> Result<f64> {
    if (1e3..=1e6).contains(&pressure.value) {
        return Ok(pressure.value);
    }
    let allowed = "from 1 kPa to 1 MPa for air; give the absolute pressure, not a gauge's reading";
    Err(Error::invalid_value("pressure", pressure.value, Pressure::UNIT, allowed))
}
