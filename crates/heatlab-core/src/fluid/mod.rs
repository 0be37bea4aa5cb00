//! Fluids: the trait, and the two whose numbers the user gives.

mod constant;
mod table;

use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::sync::Arc;

pub use constant::ConstantFluid;
pub use table::FluidTable;

use crate::numeric::{finite, positive};
use crate::units::*;
use crate::{Error, Parameter, Result};

/// A fluid's properties at one temperature and pressure.
///
/// In a printed table the columns agree only as far as they were rounded and interpolated, so each is kept
/// by itself. Re and Gr use `kinematic_viscosity`, and Ra is Gr × `prandtl`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FluidProperties {
    /// ρ.
    pub density: Density,
    /// cp, at constant pressure.
    pub specific_heat: SpecificHeat,
    /// μ.
    pub viscosity: DynamicViscosity,
    /// ν = μ/ρ.
    pub kinematic_viscosity: KinematicViscosity,
    /// k.
    pub conductivity: Conductivity,
    /// α = k/(ρ cp).
    pub diffusivity: Diffusivity,
    /// Pr = ν/α.
    pub prandtl: f64,
    /// β = −(∂ρ/∂T)/ρ. It is negative where warming makes the fluid denser, as in water below 4 °C.
    pub expansion: Expansion,
}

impl FluidProperties {
    /// In kg/m³. A denser fluid is taken for a liquid, and is too far from an ideal gas for β = 1/T.
    #[doc(hidden)]
    pub const DENSEST_GAS: f64 = 100.0;

    /// All the properties, from the five that the others follow from.
    ///
    /// # Errors
    /// If the expansion coefficient is not finite, or another value is not above zero.
    pub fn new(
        density: Density,
        specific_heat: SpecificHeat,
        viscosity: DynamicViscosity,
        conductivity: Conductivity,
        expansion: Expansion,
    ) -> Result<Self> {
        let rho = positive("the fluid's density", density)?.value;
        let mu = positive("the fluid's viscosity", viscosity)?.value;
        let k = positive("the fluid's conductivity", conductivity)?.value;
        let cp = positive("the fluid's specific heat", specific_heat)?.value;
        let beta = finite("the fluid's expansion coefficient", expansion)?.value;
        Ok(Self::from_columns([rho, cp, mu, mu / rho, k, k / (rho * cp), mu * cp / k, beta]))
    }

    /// The fields in their order, in SI and unchecked: for the tables of the heatlab crates.
    #[doc(hidden)]
    #[inline]
    pub fn from_columns([rho, cp, mu, nu, k, alpha, prandtl, beta]: [f64; 8]) -> Self {
        Self {
            density: Density::from_si(rho),
            specific_heat: SpecificHeat::from_si(cp),
            viscosity: DynamicViscosity::from_si(mu),
            kinematic_viscosity: KinematicViscosity::from_si(nu),
            conductivity: Conductivity::from_si(k),
            diffusivity: Diffusivity::from_si(alpha),
            prandtl,
            expansion: Expansion::from_si(beta),
        }
    }
}

/// Anything that gives a fluid's properties.
pub trait Fluid: Debug + Send + Sync {
    /// What messages and reports call it.
    fn name(&self) -> &str;

    /// The temperatures at which its properties are known, ends included.
    fn range(&self) -> RangeInclusive<Temperature>;

    /// The properties at a temperature and an absolute pressure, such as [`ATMOSPHERE`].
    ///
    /// # Errors
    /// [`Error::OutOfRange`] outside its [range](Fluid::range), where nothing is extrapolated; another error if
    /// it is not known at the pressure.
    fn properties(&self, temperature: Temperature, pressure: Pressure) -> Result<FluidProperties>;

    /// The temperature in K, if it is within the [range](Fluid::range): the first line of most implementations of
    /// [`Fluid::properties`].
    ///
    /// # Errors
    /// [`Error::OutOfRange`], which names the range, if it is not.
    #[inline]
    fn check_range(&self, temperature: Temperature) -> Result<f64> {
        let (low, high) = self.range().into_inner();
        if (low.value..=high.value).contains(&temperature.value) {
            Ok(temperature.value)
        } else {
            Err(Error::out_of_range(self.name(), temperature.value, low.value, high.value))
        }
    }

    /// Whether it boils or freezes on a surface at this temperature, which no correlation allows for; by default
    /// it does not.
    fn changes_phase(&self, _surface: Temperature, _pressure: Pressure) -> bool {
        false
    }

    /// The fluid's numeric inputs, so that they can carry uncertainties; none by default.
    fn parameters(&self) -> Vec<Parameter> {
        Vec::new()
    }

    /// The same fluid with other values, in SI, for its [`parameters`](Fluid::parameters).
    ///
    /// # Errors
    /// If a value is not physical, or the fluid has no parameters.
    fn with_parameters(&self, _values: &[f64]) -> Result<Arc<dyn Fluid>> {
        let name = self.name();
        Err(Error::NotApplicable(format!("{name} must implement `with_parameters` for its inputs to vary")))
    }
}

macro_rules! through {
    ($($pointer:ty),*) => {$(
        impl<F: Fluid + ?Sized> Fluid for $pointer {
            fn name(&self) -> &str {
                (**self).name()
            }
            fn range(&self) -> RangeInclusive<Temperature> {
                (**self).range()
            }
            #[inline]
            fn properties(&self, temperature: Temperature, pressure: Pressure) -> Result<FluidProperties> {
                (**self).properties(temperature, pressure)
            }
            fn changes_phase(&self, surface: Temperature, pressure: Pressure) -> bool {
                (**self).changes_phase(surface, pressure)
            }
            fn parameters(&self) -> Vec<Parameter> {
                (**self).parameters()
            }
            fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Fluid>> {
                (**self).with_parameters(values)
            }
        }
    )*};
}

through!(Arc<F>, Box<F>, &F);
