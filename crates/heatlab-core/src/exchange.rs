//! The heat that a surface loses to its ambient, as a function of parameters.
//!
//! heatlab's models stand on this, and so can one of your own. It is meant for inner loops, so its numbers are
//! plain `f64` in SI.
//!
//! 1. Make an [`Exchange`] from a [`Surface`] and an [`Ambient`].
//! 2. Put its [parameters](Exchange::parameters) first among your model's.
//! 3. In [`predict`](crate::Model::predict), pass their values to [`Exchange::at`], and ask the [`Losses`] for heat
//!    rates.
//!
//! The law, the emissivity, the fluid's state and the shape's dimensions can then all be fitted or given an
//! uncertainty. This model predicts the power that holds a body at each of several temperatures:
//!
//! ```
//! use heatlab_core::{Ambient, Model, Parameter, Result, Sphere, Surface, exchange::Exchange, units::*};
//!
//! #[derive(Debug)]
//! struct Thermostat { exchange: Exchange, temperatures: Vec<f64>, powers: Vec<f64> }
//!
//! impl Model for Thermostat {
//!     fn parameters(&self) -> &[Parameter] { self.exchange.parameters() }
//!     fn observations(&self) -> &[f64] { &self.powers }
//!     fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
//!         let losses = self.exchange.at(values)?;
//!         self.temperatures.iter().map(|&surface| losses.total(surface, losses.fluid_temperature)).collect()
//!     }
//! }
//!
//! let ball = Surface::new(Sphere::new(meters(0.1))?);
//! let exchange = Exchange::new(&ball, &Ambient::new(kelvin(300.0))?)?;
//! let model = Thermostat { exchange, temperatures: vec![310.0], powers: vec![3.0] };
//! let power = model.predict(&Parameter::values(model.parameters()))?[0];
//! assert!((power - std::f64::consts::PI).abs() < 1e-12);
//! # Ok::<(), heatlab_core::Error>(())
//! ```
//!
//! Any method can fit it. An analysis and a report need a [`ThermalModel`](crate::ThermalModel), whose readings are
//! temperatures.

use std::sync::Arc;

use crate::keys::*;
use crate::numeric::{expect_values, finite, fraction, non_negative, positive};
use crate::units::*;
use crate::{Ambient, Coefficient, Conditions, Convection, Error, Geometry, Parameter, Result, Surface};

/// A surface in an ambient, with every numeric input of both listed as a parameter.
///
/// A model puts these parameters first in its own list, and passes that part of its values to [`Exchange::at`].
#[derive(Debug, Clone)]
pub struct Exchange {
    stated: Losses,
    parameters: Vec<Parameter>,
    law_start: usize,
    shape_start: usize,
    factor: Option<usize>,
}

impl Exchange {
    /// Where [`EMISSIVITY`] stands among the parameters.
    #[doc(hidden)]
    pub const EMISSIVITY: usize = 0;
    /// Where [`FLUID_TEMPERATURE`] stands among the parameters.
    #[doc(hidden)]
    pub const FLUID_TEMPERATURE: usize = 2;
    const VIEW_FACTOR: usize = 1;
    const VELOCITY: usize = 3;
    const PRESSURE: usize = 4;
    const SURROUNDINGS: usize = 5;

    /// Lists the parameters of a surface and an ambient.
    ///
    /// # Errors
    /// If the shape's area is not above zero, or the law says that it is
    /// [proportional to](Convection::proportional_to) a parameter that it does not have.
    pub fn new(surface: &Surface, ambient: &Ambient) -> Result<Self> {
        let temperature = |key, value| Parameter::new(key, value).within(1e-3, f64::INFINITY);
        let mut parameters = Vec::with_capacity(20);
        parameters.extend([
            Parameter::new(EMISSIVITY, surface.emissivity).within(0.0, 1.0).typically(1.0),
            Parameter::new(VIEW_FACTOR, surface.view_factor).within(0.0, 1.0).typically(1.0),
            temperature(FLUID_TEMPERATURE, ambient.temperature()),
            Parameter::new(VELOCITY, ambient.velocity()).within(0.0, f64::INFINITY).typically(0.1),
            Parameter::new(PRESSURE, ambient.pressure()).positive(),
        ]);
        parameters.extend(ambient.surroundings().map(|value| temperature(SURROUNDINGS, value)));
        let law_start = parameters.len();
        parameters.extend(surface.convection.parameters());
        let shape_start = parameters.len();
        parameters.extend(surface.geometry.parameters());

        // The law is kept with its factor at 1, so that a fit can vary the factor without rebuilding the law.
        let law_parameters = &parameters[law_start..shape_start];
        let factor_in_law = surface.convection.proportional_to();
        let law = match factor_in_law {
            None => surface.convection.clone(),
            Some(i) if i < law_parameters.len() => {
                unit_law(&*surface.convection, &Parameter::values(law_parameters), factor_in_law)?
            }
            Some(i) => {
                return Err(Error::NotApplicable(format!(
                    "{:?} has no parameter {i} to be proportional to; positions count from 0",
                    surface.convection
                )));
            }
        };
        let factor = factor_in_law.map(|i| law_start + i);
        let stated = Losses {
            geometry: surface.geometry.clone(),
            constant: law.constant().map(Quantity::si),
            law,
            factor: factor.map_or(1.0, |i| parameters[i].value),
            area: positive("area", surface.geometry.area())?.value,
            emissivity: surface.emissivity,
            view_factor: surface.view_factor,
            fluid_temperature: ambient.temperature().value,
            surroundings: ambient.surroundings().map(Quantity::si),
            velocity: ambient.velocity().value,
            pressure: ambient.pressure().value,
        };
        Ok(Self { stated, parameters, law_start, shape_start, factor })
    }

    /// The parameters: the finish's and the ambient's, then the law's, then the shape's.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Where the law's factor stands among the parameters, if it is [proportional to](Convection::proportional_to)
    /// one.
    pub fn factor(&self) -> Option<usize> {
        self.factor
    }

    /// The losses with every parameter at its stated value.
    pub fn stated(&self) -> &Losses {
        &self.stated
    }

    /// The losses with these values for the parameters.
    ///
    /// # Errors
    /// If a value is not physical, or there is not one for each parameter.
    #[inline]
    pub fn at(&self, values: &[f64]) -> Result<Losses> {
        expect_values(values, self.parameters.len())?;
        let changed = |i: usize| Some(i) != self.factor && values[i] != self.parameters[i].value;
        let mut losses = Losses {
            emissivity: fraction("emissivity", values[Self::EMISSIVITY])?,
            view_factor: fraction("view_factor", values[Self::VIEW_FACTOR])?,
            fluid_temperature: positive("fluid_temperature", kelvin(values[Self::FLUID_TEMPERATURE]))?.value,
            velocity: non_negative("velocity", meters_per_second(values[Self::VELOCITY]))?.value,
            pressure: positive("pressure", pascals(values[Self::PRESSURE]))?.value,
            ..self.stated.clone()
        };
        if losses.surroundings.is_some() {
            losses.surroundings = Some(positive("surroundings", kelvin(values[Self::SURROUNDINGS]))?.value);
        }
        if let Some(i) = self.factor {
            losses.factor = non_negative(&self.parameters[i].name, values[i])?;
        }
        if (self.law_start..self.shape_start).any(changed) {
            let factor = self.factor.map(|i| i - self.law_start);
            losses.law = unit_law(&*losses.law, &values[self.law_start..self.shape_start], factor)?;
            losses.constant = losses.law.constant().map(Quantity::si);
        }
        if (self.shape_start..values.len()).any(changed) {
            losses.geometry = losses.geometry.with_parameters(&values[self.shape_start..])?;
            losses.area = positive("area", losses.geometry.area())?.value;
        }
        Ok(losses)
    }

    /// The surface with these values for the parameters.
    ///
    /// # Errors
    /// As [`Exchange::at`].
    pub fn surface(&self, values: &[f64]) -> Result<Surface> {
        let losses = self.at(values)?;
        let convection = match self.factor {
            Some(_) => losses.law.with_parameters(&values[self.law_start..self.shape_start])?,
            None => losses.law,
        };
        Ok(Surface {
            geometry: losses.geometry,
            convection,
            emissivity: losses.emissivity,
            view_factor: losses.view_factor,
        })
    }

    /// The ambient with these values for the parameters.
    ///
    /// # Errors
    /// As [`Exchange::at`].
    pub fn ambient(&self, values: &[f64]) -> Result<Ambient> {
        let losses = self.at(values)?;
        let ambient = Ambient::new(kelvin(losses.fluid_temperature))?
            .with_velocity(meters_per_second(losses.velocity))?
            .with_pressure(pascals(losses.pressure))?;
        match losses.surroundings {
            Some(walls) => ambient.with_surroundings(kelvin(walls)),
            None => Ok(ambient),
        }
    }
}

fn unit_law(law: &dyn Convection, values: &[f64], factor: Option<usize>) -> Result<Arc<dyn Convection>> {
    let mut values = values.to_vec();
    if let Some(i) = factor {
        values[i] = 1.0;
    }
    law.with_parameters(&values)
}

/// The convected and radiated heat of a surface, at one set of parameter values.
///
/// Methods take the surface's and the fluid's temperatures in kelvin, because either may vary within a run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Losses {
    geometry: Arc<dyn Geometry>,
    law: Arc<dyn Convection>,
    /// The law's h, where that never varies.
    constant: Option<f64>,
    /// The value of the law's [factor](Exchange::factor); 1 if it has none.
    #[doc(hidden)]
    pub factor: f64,
    /// The exposed area in m².
    pub area: f64,
    /// The emissivity.
    pub emissivity: f64,
    /// The view factor.
    pub view_factor: f64,
    /// The stated fluid temperature in K.
    pub fluid_temperature: f64,
    /// The temperature in K that the surface radiates to, unless it follows the fluid's.
    pub surroundings: Option<f64>,
    /// The fluid's speed in m/s.
    pub velocity: f64,
    /// The pressure in Pa.
    pub pressure: f64,
}

impl Losses {
    /// The shape, with its dimensions at their present values.
    pub fn geometry(&self) -> &dyn Geometry {
        &*self.geometry
    }

    /// The conditions to put to any other law.
    ///
    /// # Errors
    /// If a temperature is not above absolute zero.
    #[inline]
    pub fn conditions(&self, surface: f64, fluid: f64) -> Result<Conditions> {
        let still = Conditions::new(kelvin(surface), kelvin(fluid))?;
        Ok(Conditions {
            velocity: meters_per_second(self.velocity),
            pressure: pascals(self.pressure),
            ..still
        })
    }

    /// The law's coefficient.
    ///
    /// # Errors
    /// If the law fails, or gives a negative h.
    #[inline]
    pub fn coefficient(&self, surface: f64, fluid: f64) -> Result<Coefficient> {
        let mut coefficient = self.law.coefficient(&*self.geometry, &self.conditions(surface, fluid)?)?;
        coefficient.h = non_negative("the law's h", coefficient.h * self.factor)?;
        Ok(coefficient)
    }

    /// The convected heat in W.
    ///
    /// # Errors
    /// As [`Losses::coefficient`].
    #[inline]
    pub fn convected(&self, surface: f64, fluid: f64) -> Result<f64> {
        Ok(self.coefficient(surface, fluid)?.h.value * self.area * (surface - fluid))
    }

    /// h A in W/K, were the [factor](Self::factor) 1, if h does not depend on the temperatures.
    #[inline]
    #[doc(hidden)]
    pub fn unit_conductance(&self) -> Option<f64> {
        self.constant.map(|h| h * self.area)
    }

    /// The convected heat in W and its slope in W/K, were the [factor](Self::factor) 1.
    ///
    /// # Errors
    /// If the law fails.
    #[inline]
    #[doc(hidden)]
    pub fn unit_convected(&self, surface: f64, fluid: f64) -> Result<(f64, f64)> {
        match self.unit_conductance() {
            Some(conductance) if surface > 0.0 && fluid > 0.0 => {
                Ok((conductance * (surface - fluid), conductance))
            }
            _ => self.varying_convected(surface, fluid),
        }
    }

    fn varying_convected(&self, surface: f64, fluid: f64) -> Result<(f64, f64)> {
        let flux = self.law.flux(&*self.geometry, &self.conditions(surface, fluid)?)?;
        Ok((finite("the law's flux", flux.value)?.value * self.area, flux.slope.value * self.area))
    }

    /// The radiated heat in W.
    #[inline]
    pub fn radiated(&self, surface: f64, fluid: f64) -> f64 {
        self.emissivity * self.black_radiated(surface, fluid).0
    }

    /// The radiated heat in W and its slope in W/K, were the emissivity 1.
    #[inline]
    #[doc(hidden)]
    pub fn black_radiated(&self, surface: f64, fluid: f64) -> (f64, f64) {
        let walls = self.surroundings.unwrap_or(fluid);
        let strength = STEFAN_BOLTZMANN.value * self.view_factor * self.area;
        let square = surface * surface;
        let walls_square = walls * walls;
        (strength * (square - walls_square) * (square + walls_square), 4.0 * strength * square * surface)
    }

    /// The radiated flux over the difference from the surroundings, σ ε F (T + Tsur)(T² + Tsur²), in W/(m² K).
    #[inline]
    pub fn radiation_coefficient(&self, surface: f64, fluid: f64) -> f64 {
        let walls = self.surroundings.unwrap_or(fluid);
        let strength = STEFAN_BOLTZMANN.value * self.emissivity * self.view_factor;
        strength * (surface + walls) * (surface * surface + walls * walls)
    }

    /// The convected and the radiated heat together, in W.
    ///
    /// # Errors
    /// As [`Losses::coefficient`].
    #[inline]
    pub fn total(&self, surface: f64, fluid: f64) -> Result<f64> {
        Ok(self.convected(surface, fluid)? + self.radiated(surface, fluid))
    }
}
