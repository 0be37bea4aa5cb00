//! Keys to the parameters and derived results that only the conduction models have.

use heatlab_core::units::*;
use heatlab_core::{Key, ParameterRole};

/// α = k/(ρ c).
pub const DIFFUSIVITY: Key<Diffusivity> = Key::new("diffusivity");
/// h L/k, where L runs from the centre to the surface. This is the Biot number of the series and the charts.
pub const BIOT_CENTRE_TO_SURFACE: Key<f64> = Key::new("biot_centre_to_surface");
/// h (V/A)/k. This is the Biot number that is below 0.1 for a lump.
pub const BIOT_VOLUME_OVER_AREA: Key<f64> = Key::new("biot_volume_over_area");
/// α t/L² at the last reading.
pub const FOURIER_AT_END: Key<f64> = Key::new("fourier_at_end");

/// The resistance of all the layers and their contacts in series.
pub const TOTAL_RESISTANCE: Key<Resistance> = Key::new("total_resistance");

/// The diameter of the front face of a tube or a shell.
pub const INNER_DIAMETER: Key<Length> = Key::new("inner_diameter").with_role(ParameterRole::Dimension);
