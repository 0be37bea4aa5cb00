//! The solution of θ″ = m² θ along a fin, where θ is the excess over the fluid's temperature.
//!
//! The textbook forms are ratios of cosh and sinh, which overflow beyond mL = 710 and, for a fixed tip, cancel
//! as mL goes to 0. Here they are rewritten in decaying exponentials and `exp_m1`.

use heatlab_core::Result;
use heatlab_core::keys::{BASE_TEMPERATURE, FLUID_TEMPERATURE, H};
use heatlab_core::numeric::positive;
use heatlab_core::units::*;

use super::{Fin, FinTip, ROUNDING};

/// A [`Fin`] at one h, base temperature and fluid temperature. Made by [`Fin::solve`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FinSolution {
    fin: Fin,
    h: f64,
    base: f64,
    fluid: f64,
    /// √(h P/(k A)), in 1/m.
    m: f64,
}

/// 2 e⁻ᶻ sinh z.
fn damped_sinh(z: f64) -> f64 {
    -(-2.0 * z).exp_m1()
}

impl FinSolution {
    pub(super) fn new(
        fin: Fin,
        h: HeatTransferCoefficient,
        base: Temperature,
        fluid: Temperature,
    ) -> Result<Self> {
        let h = positive(H.name(), h)?.value;
        let base = positive(BASE_TEMPERATURE.name(), base)?.value;
        let fluid = positive(FLUID_TEMPERATURE.name(), fluid)?.value;
        let m = fin.decay_rate(h);
        Ok(Self { fin, h, base, fluid, m })
    }

    /// The fin.
    pub fn fin(&self) -> Fin {
        self.fin
    }

    /// The coefficient.
    pub fn h(&self) -> HeatTransferCoefficient {
        watts_per_m2_k(self.h)
    }

    /// The temperature of the base.
    pub fn base_temperature(&self) -> Temperature {
        kelvin(self.base)
    }

    /// The temperature of the fluid.
    pub fn fluid_temperature(&self) -> Temperature {
        kelvin(self.fluid)
    }

    /// mL = L √(h P/(k A)). Well below 1 the fin is nearly isothermal; beyond 2.65 more length adds little.
    pub fn ml(&self) -> f64 {
        self.m * self.fin.length
    }

    /// The temperature at a distance from the base.
    ///
    /// # Errors
    /// If the position is not on the fin. An [infinite](FinTip::Infinite) fin has no far end.
    pub fn temperature(&self, position: Length) -> Result<Temperature> {
        self.fin.check_position(position.value, ROUNDING)?;
        let end = if self.fin.tip == FinTip::Infinite { f64::MAX } else { self.fin.length };
        Ok(kelvin(self.profile(position.value.clamp(0.0, end))))
    }

    /// The heat that enters the fin at its base. With a fixed tip, some of it may leave through the tip.
    pub fn heat_rate(&self) -> Power {
        let (to_fluid, to_tip) = self.conductances();
        watts(to_fluid * self.base_excess() + to_tip * (self.base_excess() - self.tip_excess()))
    }

    /// The heat convected, over what the [area](Fin::area) would convect if all of it were at the base's
    /// temperature. A convecting tip's area counts. Heat conducted through a fixed tip does not.
    ///
    /// For an infinite fin it is 1/mL, and `None` below mL = 1, where that would exceed 1. For a fixed tip it is
    /// `None` when the base is at the fluid's temperature.
    pub fn efficiency(&self) -> Option<f64> {
        let plain = self.conductances().0 / (self.h * self.fin.area().value);
        match self.fin.tip {
            FinTip::Fixed(_) => Some(plain * (1.0 + self.per_base_excess(self.tip_excess())?)),
            FinTip::Infinite if self.ml() < 1.0 => None,
            _ => Some(plain.min(1.0)),
        }
    }

    /// The [heat rate](Self::heat_rate), over what the patch of base under the fin would convect without it.
    ///
    /// For a fixed tip it is `None` when the base is at the fluid's temperature.
    pub fn effectiveness(&self) -> Option<f64> {
        let conductance = match self.fin.tip {
            FinTip::Fixed(_) => self.per_base_excess(self.heat_rate().value)?,
            _ => self.conductances().0,
        };
        Some(conductance / (self.h * self.fin.cross_section().value))
    }

    pub(super) fn base_excess(&self) -> f64 {
        self.base - self.fluid
    }

    /// The excess of a fixed tip; zero for any other.
    fn tip_excess(&self) -> f64 {
        if let FinTip::Fixed(tip) = self.fin.tip { tip.value - self.fluid } else { 0.0 }
    }

    fn per_base_excess(&self, value: f64) -> Option<f64> {
        (self.base != self.fluid).then(|| value / self.base_excess())
    }

    /// h/(m k) for a convecting tip, and zero for an insulated one.
    fn tip_loss(&self) -> f64 {
        if self.fin.tip == FinTip::Convecting { self.h / (self.m * self.fin.conductivity) } else { 0.0 }
    }

    /// The conductances in W/K from the base to the fluid, and from the base to a fixed tip.
    pub(super) fn conductances(&self) -> (f64, f64) {
        let (endless, ml) = (self.fin.conductivity * self.fin.cross_section().value * self.m, self.ml());
        match self.fin.tip {
            FinTip::Infinite => (endless, 0.0),
            FinTip::Fixed(_) => (endless * (0.5 * ml).tanh(), endless / ml.sinh()),
            FinTip::Convecting | FinTip::Insulated => {
                (endless * (ml.tanh() + self.tip_loss()) / (1.0 + self.tip_loss() * ml.tanh()), 0.0)
            }
        }
    }

    /// The shares of the base's excess and of a fixed tip's that are found at `x` metres from the base.
    pub(super) fn shares(&self, x: f64) -> (f64, f64) {
        let (behind, ahead, whole) = (self.m * x, self.m * (self.fin.length - x), self.ml());
        match self.fin.tip {
            FinTip::Infinite => ((-behind).exp(), 0.0),
            FinTip::Fixed(_) => (
                (-behind).exp() * damped_sinh(ahead) / damped_sinh(whole),
                (-ahead).exp() * damped_sinh(behind) / damped_sinh(whole),
            ),
            FinTip::Convecting | FinTip::Insulated => {
                // 2 e⁻ᶻ (cosh z + (h/mk) sinh z)
                let damped = |z: f64| 1.0 + (-2.0 * z).exp() + self.tip_loss() * damped_sinh(z);
                ((-behind).exp() * damped(ahead) / damped(whole), 0.0)
            }
        }
    }

    /// The temperature in K at `x` metres from the base, which is not checked.
    pub(super) fn profile(&self, x: f64) -> f64 {
        let (of_base, of_tip) = self.shares(x);
        self.fluid + of_base * self.base_excess() + of_tip * self.tip_excess()
    }
}
