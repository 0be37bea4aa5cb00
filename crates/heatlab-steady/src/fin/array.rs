//! Like fins on a common base.

use heatlab_core::exchange::{Exchange, Losses};
use heatlab_core::keys::BASE_AREA;
use heatlab_core::numeric::{Figure, finite, positive};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Error, ParallelPlates, Parameter, Result, Surface};

use super::{Fin, FinProfile, FinSolution};
use crate::search;

/// Like fins on one face of a base, with one h for the fins and for the base between them. With no fins it is
/// a flat plate.
///
/// ```
/// use heatlab_core::units::*;
/// use heatlab_steady::{Fin, FinArray};
///
/// let pin = Fin::pin(millimeters(12.7), millimeters(55.0), watts_per_m_k(230.0))?;
/// let base = millimeters(125.0) * millimeters(150.0);
/// let (h, power, air) = (watts_per_m2_k(50.0), watts(60.0), celsius(20.0));
///
/// let flat = FinArray::new(pin, 0, base)?.base_temperature(h, power, air)?;
/// let pinned = FinArray::new(pin, 16, base)?.base_temperature(h, power, air)?;
/// assert_eq!((in_celsius(flat).round(), in_celsius(pinned).round()), (84.0, 43.0));
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct FinArray {
    fin: Fin,
    count: usize,
    base_area: Area,
}

impl FinArray {
    /// `count` fins on a base whose whole face, with the part under the fins, has this area.
    ///
    /// # Errors
    /// If the area is not above zero, or the fins do not fit on it.
    pub fn new(fin: Fin, count: usize, base_area: Area) -> Result<Self> {
        let array = Self { fin, count, base_area: positive(BASE_AREA.name(), base_area)? };
        if array.covered() > base_area.value {
            let allowed =
                format!("at least the {} that {count} fins cover", Figure(array.covered(), Area::UNIT));
            return Err(Error::invalid_value(BASE_AREA.name(), base_area.value, Area::UNIT, allowed));
        }
        Ok(array)
    }

    /// One of the fins.
    pub fn fin(&self) -> Fin {
        self.fin
    }

    /// How many fins there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The area of the base's face, with the part under the fins.
    pub fn base_area(&self) -> Area {
        self.base_area
    }

    /// The area that convects: the fins', and the base's between them.
    pub fn area(&self) -> Area {
        Area::from_si(self.bare() + self.count as f64 * self.fin.area().value)
    }

    /// The heat that leaves the base, through the fins and between them.
    ///
    /// # Errors
    /// As [`Fin::solve`].
    pub fn heat_rate(
        &self,
        h: HeatTransferCoefficient,
        base: Temperature,
        fluid: Temperature,
    ) -> Result<Power> {
        Ok(watts(self.heat_rate_of(&self.fin.solve(h, base, fluid)?)))
    }

    /// The heat convected, over what the whole [area](Self::area) would convect at the base's temperature:
    /// 1 − (N A_fin/A)(1 − η_fin). It is `None` where there are fins and they have no
    /// [efficiency](FinSolution::efficiency).
    ///
    /// # Errors
    /// As [`Fin::solve`].
    pub fn overall_efficiency(
        &self,
        h: HeatTransferCoefficient,
        base: Temperature,
        fluid: Temperature,
    ) -> Result<Option<f64>> {
        Ok(self.efficiency_of(&self.fin.solve(h, base, fluid)?))
    }

    /// The temperature at which the base sheds a power.
    ///
    /// # Errors
    /// As [`Fin::solve`], or if the power is not finite, or draws more heat than the fluid can give.
    pub fn base_temperature(
        &self,
        h: HeatTransferCoefficient,
        power: Power,
        fluid: Temperature,
    ) -> Result<Temperature> {
        // The heat rate is linear in the base's temperature, so one solution gives its intercept and slope.
        let level = self.fin.solve(h, positive("fluid_temperature", fluid)?, fluid)?;
        let (to_fluid, to_tip) = level.conductances();
        let slope = self.count as f64 * (to_fluid + to_tip) + h.value * self.bare();
        let rise = (finite("power", power)?.value - self.heat_rate_of(&level)) / slope;
        positive("the base temperature that this power gives", kelvin(fluid.value + rise))
    }

    /// The array as a flow sees it, with no law or emissivity yet.
    ///
    /// Straight fins stand side by side, each across the whole base, with one at either edge. The flow then sees the
    /// [channel](ParallelPlates) between two of them. For pins or a single fin it is [`Fin::surface`]; pins that stand
    /// close together in a flow are a [`PinBank`](heatlab_core::PinBank).
    ///
    /// # Errors
    /// If straight fins leave no gap between them.
    pub fn surface(&self) -> Result<Surface> {
        match self.fin.width() {
            Some(width) if self.count > 1 => {
                let spacing = self.bare() / width.value / (self.count - 1) as f64;
                Ok(ParallelPlates::new(meters(spacing), width, self.fin.length())?.into())
            }
            _ => self.fin.surface(),
        }
    }

    /// The heat that leaves the base where h follows a law, as in [`Fin::solve_under`]. The base between the fins
    /// sheds what the same surface would at the base's temperature.
    ///
    /// `surface` is what the flow sees. Fins that stand close together warm each other's fluid, so start from
    /// [`FinArray::surface`]. They also block each other's view, so give a view factor with any emissivity.
    ///
    /// # Errors
    /// As [`Fin::solve_under`].
    pub fn heat_rate_under(&self, surface: &Surface, ambient: &Ambient, base: Temperature) -> Result<Power> {
        self.shed(Exchange::new(surface, ambient)?.stated(), base.value).map(watts)
    }

    /// The temperature at which the base sheds a power, as in [`FinArray::heat_rate_under`].
    ///
    /// # Errors
    /// As [`Fin::solve_under`], or if the power is not finite, or no temperature sheds it.
    pub fn base_temperature_under(
        &self,
        surface: &Surface,
        ambient: &Ambient,
        power: Power,
    ) -> Result<Temperature> {
        let exchange = Exchange::new(surface, ambient)?;
        let shed = |base| self.shed(exchange.stated(), base);
        search::balancing_temperature(shed, ambient.temperature().value, finite("power", power)?.value)
            .map(kelvin)
    }

    fn shed(&self, losses: &Losses, base: f64) -> Result<f64> {
        let one = FinProfile::new(self.fin, losses.clone(), kelvin(base))?;
        let base_flux = losses.total(base, losses.fluid_temperature)? / losses.area;
        Ok(self.count as f64 * one.heat_rate().value + self.bare() * base_flux)
    }

    /// Every numeric input: the [fin's](Fin::parameters), then [`BASE_AREA`].
    ///
    /// # Errors
    /// As [`Fin::solve`].
    pub fn parameters(
        &self,
        h: HeatTransferCoefficient,
        base: Temperature,
        fluid: Temperature,
    ) -> Result<Vec<Parameter>> {
        Ok([self.fin.parameters(h, base, fluid)?, vec![self.base_parameter()]].concat())
    }

    pub(super) fn base_parameter(&self) -> Parameter {
        Parameter::new(BASE_AREA, self.base_area).positive()
    }

    fn covered(&self) -> f64 {
        self.count as f64 * self.fin.cross_section().value
    }

    fn bare(&self) -> f64 {
        self.base_area.value - self.covered()
    }

    pub(super) fn heat_rate_of(&self, one: &FinSolution) -> f64 {
        self.count as f64 * one.heat_rate().value + one.h().value * self.bare() * one.base_excess()
    }

    pub(super) fn efficiency_of(&self, one: &FinSolution) -> Option<f64> {
        Some(self.worth(self.fin.area(), one.efficiency())? / self.area().value)
    }

    pub(super) fn effectiveness_of(&self, one: &FinSolution) -> Option<f64> {
        Some(self.worth(self.fin.cross_section(), one.effectiveness())? / self.base_area.value)
    }

    /// The area of bare base that does as much as the array, if each fin does as much as `ratio` times `area`.
    fn worth(&self, area: Area, ratio: Option<f64>) -> Option<f64> {
        Some(self.bare() + if self.count == 0 { 0.0 } else { self.count as f64 * area.value * ratio? })
    }
}
