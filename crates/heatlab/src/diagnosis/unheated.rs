//! `temperature-offset`, from steady rows in which the heater is off.

use heatlab_core::units::TemperatureDifference;
use heatlab_core::{Finding, FindingCode};

use super::Diagnosis;
use super::thresholds::LEAST_OFFSET;

/// In kelvin. A difference of exactly the threshold must not pass it by rounding.
const ROUNDING: f64 = 1e-9;

impl Diagnosis {
    /// `temperature-offset`, if a steady surface with no heating is not at the fluid's temperature. No model takes such
    /// rows, so each is given here as its line and how far the surface reads above the fluid.
    #[doc(hidden)]
    pub fn unheated_rows(rows: impl IntoIterator<Item = (usize, TemperatureDifference)>) -> Option<Finding> {
        let offsets = rows.into_iter().map(|(line, offset)| (line, offset.value));
        let clear: Vec<(usize, f64)> =
            offsets.filter(|(_, offset)| offset.abs() > LEAST_OFFSET + ROUNDING).collect();
        let &(line, worst) = clear.iter().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        let (side, fluid, sensor, flow) = if worst > 0.0 {
            ("above", "warmer", "high", "heating")
        } else {
            ("below", "cooler", "low", "cooling")
        };
        let message = format!(
            "At line {line} the power is zero, but the surface reads {:.1} K {side} the fluid. The readings cannot say why: \
             {fluid} fluid or walls at the body, a sensor that reads {sensor}, unrecorded {flow} and a body that has not \
             settled all look the same. If the other rows share that error, their h is wrong. Read both thermometers with \
             the heater off, once they have settled.",
            worst.abs()
        );
        let lines = clear.iter().map(|(line, _)| *line).collect();
        Some(Finding::new(FindingCode::TemperatureOffset, message).with_value(worst).with_lines(lines))
    }
}
