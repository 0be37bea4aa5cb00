//! The energy balance at one set of parameter values.

use heatlab_core::exchange::Losses;
use heatlab_core::units::STEFAN_BOLTZMANN;

use crate::drive::{Cubic, HEATER_SIGNALS, Segment, cubic_at};

/// Everything that the parameters decide, in plain SI.
#[derive(Debug, Clone)]
pub(crate) struct Balance {
    pub(crate) losses: Losses,
    /// m c, in J/K.
    pub(crate) capacity: f64,
    pub(crate) coefficients: Coefficients,
    /// The time of the first reading, from which the fluid's drift counts.
    pub(crate) origin: f64,
    /// The time until which the body and its sensor stay at `initial`.
    pub(crate) start: f64,
    pub(crate) initial: f64,
    /// The sensor's time constant.
    pub(crate) lag: f64,
    /// The sensor's error: reading minus truth.
    pub(crate) offset: f64,
}

/// The numbers in dT/dt = heating − convection × q − radiation × (T⁴ − walls⁴), or their derivatives against a
/// parameter. q is T − T∞ for a constant h, and otherwise the heat that the law convects with its factor at 1.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Coefficients {
    /// The weight of each of the heater's signals.
    pub(crate) heating: [f64; HEATER_SIGNALS],
    pub(crate) convection: f64,
    pub(crate) radiation: f64,
    /// The temperature of the surroundings; zero where they follow the fluid.
    pub(crate) walls: f64,
    /// The fluid's temperature, or what is added to its log.
    pub(crate) fluid: f64,
    pub(crate) drift: f64,
}

/// The same along one segment, with its inputs put in.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Forcing {
    pub(crate) heating: Cubic,
    pub(crate) convection: f64,
    pub(crate) radiation: f64,
    pub(crate) walls: f64,
    pub(crate) fluid: Cubic,
}

impl Coefficients {
    /// Their derivatives against the law's factor.
    pub(crate) fn per_factor(losses: &Losses, capacity: f64) -> Self {
        Self { convection: losses.unit_conductance().unwrap_or(1.0) / capacity, ..Self::default() }
    }

    /// Their derivatives against the emissivity.
    pub(crate) fn per_emissivity(losses: &Losses, capacity: f64) -> Self {
        Self {
            radiation: STEFAN_BOLTZMANN.value * losses.view_factor * losses.area / capacity,
            ..Self::default()
        }
    }

    /// The difference quotient of two sets that are `step` apart in some parameter.
    pub(crate) fn quotient(low: &Self, high: &Self, step: f64) -> Self {
        Self {
            heating: std::array::from_fn(|i| (high.heating[i] - low.heating[i]) / step),
            convection: (high.convection - low.convection) / step,
            radiation: (high.radiation - low.radiation) / step,
            walls: (high.walls - low.walls) / step,
            fluid: (high.fluid - low.fluid) / step,
            drift: (high.drift - low.drift) / step,
        }
    }

    /// Leaves out the logged fluid temperature, which no parameter multiplies.
    #[inline]
    pub(crate) fn along(&self, segment: &Segment, origin: f64) -> Forcing {
        let mut heating = [0.0; 4];
        for (weight, signal) in self.heating.iter().zip(&segment.heater) {
            for (sum, term) in heating.iter_mut().zip(signal) {
                *sum += weight * term;
            }
        }
        Forcing {
            heating,
            convection: self.convection,
            radiation: self.radiation,
            walls: self.walls,
            fluid: [self.fluid + self.drift * (segment.start - origin), self.drift, 0.0, 0.0],
        }
    }
}

impl Forcing {
    /// Whether the heating and the fluid's temperature are constant.
    #[inline]
    pub(crate) fn is_constant(&self) -> bool {
        self.heating[1..] == [0.0; 3] && self.fluid[1..] == [0.0; 3]
    }

    /// The rise in temperature that the heater alone gives in the first `elapsed` seconds.
    pub(crate) fn heating_until(&self, elapsed: f64) -> f64 {
        let [a, b, c, d] = self.heating;
        elapsed * cubic_at(&[a, b / 2.0, c / 3.0, d / 4.0], elapsed)
    }
}

impl Balance {
    #[inline]
    pub(crate) fn forcing(&self, segment: &Segment) -> Forcing {
        let mut forcing = self.coefficients.along(segment, self.origin);
        for (sum, term) in forcing.fluid.iter_mut().zip(segment.fluid) {
            *sum += term;
        }
        forcing
    }
}
