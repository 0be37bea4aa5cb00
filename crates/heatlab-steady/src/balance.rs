//! A heater's power against a surface's losses.

use heatlab_core::exchange::{Exchange, Losses};
use heatlab_core::keys::{HEATER_FACTOR, HEATER_LOSS};
use heatlab_core::numeric::{expect_values, finite, fraction, positive};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Coefficient, Error, Parameter, Result, Surface};

use crate::search;

/// How much of a heater's power reaches the body.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Heater {
    factor: f64,
    loss: f64,
}

impl Heater {
    fn new(factor: f64, loss: f64) -> Result<Self> {
        let factor = positive(HEATER_FACTOR.name(), fraction(HEATER_FACTOR.name(), factor)?)?;
        Ok(Self { factor, loss: finite(HEATER_LOSS.name(), watts(loss))?.value })
    }

    pub(crate) fn delivered(self, power: f64) -> f64 {
        self.factor * power - self.loss
    }
}

/// A heated body at rest: what reaches it from the heater equals what it convects and radiates.
///
/// factor × power − loss = h A (T − T∞) + σ ε F A (T⁴ − Tsur⁴)
///
/// The heater's factor is 1 and its loss 0 unless they are set.
///
/// ```
/// use heatlab_core::{ConstantH, Sphere, Surface, units::*};
/// use heatlab_steady::SteadyBalance;
///
/// let law = ConstantH::new(watts_per_m2_k(10.0))?;
/// let ball = Surface::new(Sphere::new(millimeters(50.0))?).with_convection(law).with_emissivity(0.9)?;
/// let balance = SteadyBalance::new(ball, celsius(20.0))?;
///
/// let surface = balance.temperature(watts(10.0))?;
/// let shed = balance.convected(surface)? + balance.radiated(surface)?;
/// assert!((shed.value - 10.0).abs() < 1e-9);
/// assert!(balance.crossover_temperature()?.is_some_and(|crossover| crossover > surface));
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct SteadyBalance {
    surface: Surface,
    ambient: Ambient,
    heater: Heater,
    pub(crate) exchange: Exchange,
}

impl SteadyBalance {
    /// The balance of a surface, or a bare shape, in an ambient, or in still fluid at a bare temperature.
    ///
    /// # Errors
    /// If the fluid's temperature is not above absolute zero, or the shape's area is not above zero.
    pub fn new<A: TryInto<Ambient>>(surface: impl Into<Surface>, ambient: A) -> Result<Self>
    where
        Error: From<A::Error>,
    {
        Self::build(surface.into(), ambient.try_into()?, Heater { factor: 1.0, loss: 0.0 })
    }

    fn build(surface: Surface, ambient: Ambient, heater: Heater) -> Result<Self> {
        Ok(Self { exchange: Exchange::new(&surface, &ambient)?, surface, ambient, heater })
    }

    /// Lets only this share of the heater's power reach the body.
    ///
    /// # Errors
    /// Unless the factor is above 0 and at most 1.
    pub fn with_heater_factor(self, factor: f64) -> Result<Self> {
        Ok(Self { heater: Heater::new(factor, self.heater.loss)?, ..self })
    }

    /// Lets the heater lose a constant power elsewhere. A negative loss is heating that is not recorded.
    ///
    /// # Errors
    /// If the loss is not finite.
    pub fn with_heater_loss(self, loss: Power) -> Result<Self> {
        Ok(Self { heater: Heater::new(self.heater.factor, loss.value)?, ..self })
    }

    /// The same heater and ambient with another shape, finish or law.
    ///
    /// # Errors
    /// If the shape's area is not above zero.
    pub fn with_surface(self, surface: impl Into<Surface>) -> Result<Self> {
        Self::build(surface.into(), self.ambient, self.heater)
    }

    /// The surface.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The ambient.
    pub fn ambient(&self) -> Ambient {
        self.ambient
    }

    /// The share of the heater's power that reaches the body.
    pub fn heater_factor(&self) -> f64 {
        self.heater.factor
    }

    /// The constant power that the heater loses elsewhere.
    pub fn heater_loss(&self) -> Power {
        watts(self.heater.loss)
    }

    /// Every numeric input: those of the finish, the ambient, the law and the shape, then
    /// [`HEATER_FACTOR`] and [`HEATER_LOSS`].
    pub fn parameters(&self) -> Vec<Parameter> {
        let Heater { factor, loss } = self.heater;
        let heater = [
            Parameter::new(HEATER_FACTOR, factor).within(factor.min(1e-6), 1.0),
            Parameter::new(HEATER_LOSS, watts(loss)).typically(1.0),
        ];
        [self.exchange.parameters(), &heater].concat()
    }

    /// The same balance with other values, in SI, for its [`parameters`](Self::parameters). Through this, any
    /// of its results can carry an uncertainty.
    ///
    /// ```
    /// use heatlab_core::{Inputs, Sphere, keys::H, units::*};
    /// use heatlab_steady::SteadyBalance;
    ///
    /// let balance = SteadyBalance::new(Sphere::new(millimeters(50.0))?, celsius(20.0))?;
    /// let inputs = Inputs::new(&balance.parameters()).with_uncertainty(H, watts_per_m2_k(1.0))?;
    /// let surface = inputs.propagate(|values| {
    ///     Ok(vec![in_celsius(balance.with_parameters(values)?.temperature(watts(5.0))?)])
    /// })?;
    /// assert_eq!(surface[0].to_string(), "83.7 ± 6.4");
    /// # Ok::<(), heatlab_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a value is not physical, or there is not one for each parameter.
    pub fn with_parameters(&self, values: &[f64]) -> Result<Self> {
        let (_, heater) = self.at(values)?;
        let values = &values[..self.exchange.parameters().len()];
        Self::build(self.exchange.surface(values)?, self.exchange.ambient(values)?, heater)
    }

    /// How many [`parameters`](Self::parameters) there are.
    pub(crate) fn parameter_count(&self) -> usize {
        self.exchange.parameters().len() + 2
    }

    /// The two sides of the balance with these values for the parameters.
    pub(crate) fn at(&self, values: &[f64]) -> Result<(Losses, Heater)> {
        expect_values(values, self.parameter_count())?;
        let (exchange, heater) = values.split_at(self.exchange.parameters().len());
        Ok((self.exchange.at(exchange)?, Heater::new(heater[0], heater[1])?))
    }

    /// The law's h at a surface temperature, and whether the law is within its stated range there.
    ///
    /// # Errors
    /// If the temperature is not above absolute zero, the law does not apply to the shape, or the fluid's
    /// properties are not known there.
    pub fn coefficient(&self, surface: Temperature) -> Result<Coefficient> {
        self.exchange.stated().coefficient(surface.value, self.ambient.temperature().value)
    }

    /// The heat convected at a surface temperature; negative where the fluid is the warmer.
    ///
    /// # Errors
    /// As [`SteadyBalance::coefficient`].
    pub fn convected(&self, surface: Temperature) -> Result<Power> {
        self.exchange.stated().convected(surface.value, self.ambient.temperature().value).map(watts)
    }

    /// The net heat radiated at a surface temperature; negative where the surroundings are the warmer.
    ///
    /// # Errors
    /// If the temperature is not above absolute zero.
    pub fn radiated(&self, surface: Temperature) -> Result<Power> {
        let surface = positive("surface temperature", surface)?;
        Ok(watts(self.exchange.stated().radiated(surface.value, self.ambient.temperature().value)))
    }

    /// The heater's power that holds the surface at a temperature; negative where it would take cooling.
    ///
    /// # Errors
    /// As [`SteadyBalance::coefficient`].
    pub fn power(&self, surface: Temperature) -> Result<Power> {
        Ok((self.convected(surface)? + self.radiated(surface)? + self.heater_loss()) / self.heater.factor)
    }

    /// The surface temperature that a heater's power gives. At zero power, and with no heater loss, it lies
    /// between the fluid's and the surroundings'.
    ///
    /// A law made of bands, such as Morgan's, jumps a little at their edges. For a power that the jump skips,
    /// this is the temperature of the edge; for one that two bands both give, it is either of the two. Ask
    /// [`coefficient`](Self::coefficient) whether the law is within its range at the result.
    ///
    /// # Errors
    /// If the power is not finite, the answer lies where the fluid's properties are not known, or no
    /// temperature up to 10⁶ K closes the balance.
    pub fn temperature(&self, power: Power) -> Result<Temperature> {
        let heat = self.heater.delivered(finite("power", power)?.value);
        search::surface_temperature(self.exchange.stated(), heat).map(kelvin)
    }

    /// The surface temperature above which radiation exceeds convection and stays above it.
    ///
    /// In still air radiation also leads within a few kelvin of ambient, where h fades; that crossing is passed
    /// over. The search ends 10,000 K above the fluid, or where the fluid's properties end. It gives `None` if
    /// convection still leads there, or never leads at all.
    ///
    /// # Errors
    /// If the law does not apply to the shape, or the fluid's properties are not known at its own temperature.
    pub fn crossover_temperature(&self) -> Result<Option<Temperature>> {
        Ok(search::crossover(self.exchange.stated())?.map(kelvin))
    }
}
