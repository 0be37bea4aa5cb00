//! Convection laws: the trait, and the two laws that need no fluid properties.

use std::fmt::{self, Debug};
use std::sync::Arc;

use crate::keys::{EXPONENT, H};
use crate::numeric::{expect_values, non_negative};
use crate::units::*;
use crate::{Conditions, Error, Flow, Geometry, Parameter, Result};

/// A convection coefficient, and how far it can be trusted. It prints all that it holds.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Coefficient {
    /// The mean coefficient over the exposed area.
    pub h: HeatTransferCoefficient,
    /// Whether the law was used within its stated range.
    pub in_range: bool,
    /// The scatter of measurements about the law, as a fraction of `h`, where one is known.
    pub scatter: Option<f64>,
}

impl Coefficient {
    /// A coefficient that is in range and has no stated scatter. Set those fields to say otherwise.
    #[inline]
    pub fn new(h: HeatTransferCoefficient) -> Self {
        Self { h, in_range: true, scatter: None }
    }
}

impl fmt::Display for Coefficient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.h.display(), f)?;
        if let Some(scatter) = self.scatter {
            write!(f, " ± {:.0} %", 100.0 * scatter)?;
        }
        if self.in_range { Ok(()) } else { f.write_str(", out of the law's range") }
    }
}

/// The convected heat flux h ΔT, and its slope against the surface's temperature.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Flux {
    /// The flux from the surface into the fluid.
    pub value: HeatFlux,
    /// Its derivative, which stays finite at ΔT = 0, where that of h does not.
    pub slope: HeatTransferCoefficient,
}

impl Flux {
    /// A flux and its slope.
    #[inline]
    pub fn new(value: HeatFlux, slope: HeatTransferCoefficient) -> Self {
        Self { value, slope }
    }
}

/// What a law's h rests on, which decides the checks and the advice that suit it.
#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LawBasis {
    /// Stated or fitted numbers, or anything else that is not listed here.
    Other,
    /// One correlation, for this kind of flow.
    Correlation(Flow),
    /// A blend of a free and a forced correlation.
    Blend,
    /// Whichever correlations suit the conditions.
    Recommended,
}

/// Anything that gives h for a shape under some conditions: a constant, a power law or a correlation.
pub trait Convection: Debug + Send + Sync {
    /// The mean coefficient over the shape's exposed area.
    ///
    /// # Errors
    /// If the law does not apply to the shape, or a fluid's properties are not known under the conditions.
    fn coefficient(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient>;

    /// The flux and its slope. The default takes a difference of two coefficients.
    ///
    /// # Errors
    /// As [`Convection::coefficient`].
    fn flux(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Flux> {
        let at =
            |c: &Conditions| Ok::<_, Error>(self.coefficient(geometry, c)?.h.value * c.difference().value);
        let (value, difference) = (at(conditions)?, conditions.difference().value);
        // Stepping towards the fluid's temperature stays inside the fluid's range.
        let step = -(1e-7 * difference.abs()).max(1e-7).copysign(difference);
        let near = Conditions { surface: kelvin(conditions.surface.value + step), ..*conditions };
        let slope = (at(&near)? - value) / (near.surface.value - conditions.surface.value);
        Ok(Flux::new(HeatFlux::from_si(value), watts_per_m2_k(slope)))
    }

    /// h, if it is the same for every shape and under all conditions. Models then have a faster way.
    #[doc(hidden)]
    fn constant(&self) -> Option<HeatTransferCoefficient> {
        None
    }

    /// What its h rests on.
    #[doc(hidden)]
    fn basis(&self) -> LawBasis {
        LawBasis::Other
    }

    /// Whether it only stands in for a law that was never stated, as [`ConstantH::default`] does.
    fn is_placeholder(&self) -> bool {
        false
    }

    /// The position among its [`parameters`](Convection::parameters) of one to which h is proportional under all
    /// conditions; none by default. Models then fit that parameter faster, and need no guess for it.
    fn proportional_to(&self) -> Option<usize> {
        None
    }

    /// The law's numeric inputs; none by default.
    fn parameters(&self) -> Vec<Parameter> {
        Vec::new()
    }

    /// The same law with other values, in SI, for its [`parameters`](Convection::parameters).
    ///
    /// # Errors
    /// If a value is not physical, or the law has no parameters.
    fn with_parameters(&self, _values: &[f64]) -> Result<Arc<dyn Convection>> {
        Err(Error::NotApplicable(format!("{self:?} must implement `with_parameters` for its inputs to vary")))
    }
}

macro_rules! through {
    ($($pointer:ty),*) => {$(
        impl<C: Convection + ?Sized> Convection for $pointer {
            fn coefficient(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
                (**self).coefficient(geometry, conditions)
            }
            fn flux(&self, geometry: &dyn Geometry, conditions: &Conditions) -> Result<Flux> {
                (**self).flux(geometry, conditions)
            }
            fn constant(&self) -> Option<HeatTransferCoefficient> {
                (**self).constant()
            }
            fn basis(&self) -> LawBasis {
                (**self).basis()
            }
            fn is_placeholder(&self) -> bool {
                (**self).is_placeholder()
            }
            fn proportional_to(&self) -> Option<usize> {
                (**self).proportional_to()
            }
            fn parameters(&self) -> Vec<Parameter> {
                (**self).parameters()
            }
            fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Convection>> {
                (**self).with_parameters(values)
            }
        }
    )*};
}

through!(Arc<C>, Box<C>, &C);

/// The least h that a fit may reach, in W/(m² K): above zero, and far below anything measurable.
const LEAST_H: f64 = 1e-6;

fn h_parameter(h: HeatTransferCoefficient) -> Parameter {
    Parameter::new(H, h).within(LEAST_H.min(h.value), f64::INFINITY).typically(1.0)
}

/// One h at all temperatures. Its parameter is [`H`].
#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(transparent))]
pub struct ConstantH {
    h: HeatTransferCoefficient,
    #[cfg_attr(feature = "serde", serde(skip))]
    is_placeholder: bool,
}

/// Laws are equal if their h is.
impl PartialEq for ConstantH {
    fn eq(&self, other: &Self) -> bool {
        self.h == other.h
    }
}

impl ConstantH {
    /// A law with this h. Zero stands for a vacuum.
    ///
    /// # Errors
    /// If `h` is negative.
    pub fn new(h: HeatTransferCoefficient) -> Result<Self> {
        Ok(Self { h: non_negative("h", h)?, is_placeholder: false })
    }
}

/// 10 W/(m² K): a [placeholder](Convection::is_placeholder) for an h that is to be fitted.
impl Default for ConstantH {
    fn default() -> Self {
        Self { h: watts_per_m2_k(10.0), is_placeholder: true }
    }
}

impl Convection for ConstantH {
    fn coefficient(&self, _: &dyn Geometry, _: &Conditions) -> Result<Coefficient> {
        Ok(Coefficient::new(self.h))
    }
    fn flux(&self, _: &dyn Geometry, conditions: &Conditions) -> Result<Flux> {
        Ok(Flux::new(self.h * conditions.difference(), self.h))
    }
    fn constant(&self) -> Option<HeatTransferCoefficient> {
        Some(self.h)
    }
    fn is_placeholder(&self) -> bool {
        self.is_placeholder
    }
    fn proportional_to(&self) -> Option<usize> {
        Some(0)
    }
    fn parameters(&self) -> Vec<Parameter> {
        vec![h_parameter(self.h)]
    }
    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Convection>> {
        expect_values(values, 1)?;
        Ok(Arc::new(Self::new(watts_per_m2_k(values[0]))?))
    }
}

/// h = h₅₀ (|ΔT| / 50 K)ⁿ. Laminar free convection has n = 1/4, turbulent 1/3. Its parameters are [`H`] and
/// [`EXPONENT`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct PowerLaw {
    h: HeatTransferCoefficient,
    exponent: f64,
}

impl PowerLaw {
    const REFERENCE_DIFFERENCE: f64 = 50.0;
    const GREATEST_EXPONENT: f64 = 2.0;

    /// A law that gives `h` at a difference of 50 K.
    ///
    /// # Errors
    /// If `h` is negative, or the exponent is outside 0 to 2.
    pub fn new(h: HeatTransferCoefficient, exponent: f64) -> Result<Self> {
        if !(0.0..=Self::GREATEST_EXPONENT).contains(&exponent) {
            return Err(Error::invalid_value("exponent", exponent, "", "from 0 to 2"));
        }
        Ok(Self { h: non_negative("h", h)?, exponent })
    }

    fn at(&self, conditions: &Conditions) -> HeatTransferCoefficient {
        self.h * (conditions.difference().value.abs() / Self::REFERENCE_DIFFERENCE).powf(self.exponent)
    }
}

impl Convection for PowerLaw {
    fn coefficient(&self, _: &dyn Geometry, conditions: &Conditions) -> Result<Coefficient> {
        Ok(Coefficient::new(self.at(conditions)))
    }
    fn flux(&self, _: &dyn Geometry, conditions: &Conditions) -> Result<Flux> {
        let h = self.at(conditions);
        Ok(Flux::new(h * conditions.difference(), h * (1.0 + self.exponent)))
    }
    fn proportional_to(&self) -> Option<usize> {
        Some(0)
    }
    fn parameters(&self) -> Vec<Parameter> {
        let exponent = Parameter::new(EXPONENT, self.exponent).within(0.0, Self::GREATEST_EXPONENT);
        vec![h_parameter(self.h), exponent.typically(0.25)]
    }
    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Convection>> {
        expect_values(values, 2)?;
        Ok(Arc::new(Self::new(watts_per_m2_k(values[0]), values[1])?))
    }
}
