//! All of a model's parameters, each with its uncertainty.

use std::sync::Arc;

use crate::numeric::{expect_values, finite, non_negative};
use crate::uncertain::propagate_all;
use crate::units::Quantity;
use crate::{Key, Parameter, ParameterRole, Result, Source, SourceKind, Uncertain};

/// A value and an uncertainty for every parameter of a model: as stated, or as a fit left them.
///
/// ```
/// use heatlab_core::{Inputs, Parameter, keys::*, units::*};
///
/// let parameters = [Parameter::new(LENGTH, meters(2.0)), Parameter::new(WIDTH, meters(3.0))];
/// let inputs = Inputs::new(&parameters).with_uncertainty(LENGTH, meters(0.1))?;
/// let area = &inputs.propagate(|values| Ok(vec![values[0] * values[1]]))?[0];
/// assert!((area.uncertainty() - 0.3).abs() < 1e-9);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Inputs {
    parameters: Arc<[Parameter]>,
    values: Vec<Uncertain<f64>>,
}

impl Inputs {
    /// The parameters at their stated values, all exact.
    pub fn new(parameters: &[Parameter]) -> Self {
        Self {
            parameters: parameters.into(),
            values: parameters.iter().map(|p| Uncertain::exact(p.value)).collect(),
        }
    }

    /// The parameters with these values, in SI and in order.
    ///
    /// # Errors
    /// If there is not one value for each parameter.
    pub fn from_values(parameters: &[Parameter], values: Vec<Uncertain<f64>>) -> Result<Self> {
        Self::sharing(parameters.into(), values)
    }

    #[doc(hidden)]
    pub fn sharing(parameters: Arc<[Parameter]>, values: Vec<Uncertain<f64>>) -> Result<Self> {
        expect_values(&values, parameters.len())?;
        Ok(Self { parameters, values })
    }

    /// Gives one parameter a standard uncertainty.
    ///
    /// # Errors
    /// If there is no such parameter, or the uncertainty is negative.
    pub fn with_uncertainty<Q: Quantity>(self, key: Key<Q>, uncertainty: Q::Difference) -> Result<Self> {
        key.position(&self.parameters)?;
        self.with_uncertainty_si(key.name(), uncertainty.si())
    }

    /// Gives the parameter of this name a standard uncertainty in SI.
    ///
    /// # Errors
    /// As [`Inputs::with_uncertainty`].
    pub fn with_uncertainty_si(mut self, name: &str, uncertainty: f64) -> Result<Self> {
        let i = Parameter::position(&self.parameters, name)?;
        let parameter = &self.parameters[i];
        let value = finite(name, self.values[i].value())?;
        let uncertainty = non_negative(&format!("the uncertainty of {name}"), uncertainty)?;
        let kind = match parameter.role {
            ParameterRole::InstrumentError => SourceKind::Instrument,
            _ => SourceKind::Input,
        };
        let source = Source::new(parameter.name.clone()).with_kind(kind);
        self.values[i] = Uncertain::from_contributions(value, [(source, uncertainty)]);
        Ok(self)
    }

    /// One parameter's value.
    ///
    /// # Errors
    /// If there is no such parameter.
    pub fn get<Q: Quantity>(&self, key: Key<Q>) -> Result<Uncertain<Q>> {
        Ok(Uncertain::from_si(self.values[key.position(&self.parameters)?].clone()))
    }

    /// Each parameter with its value in SI, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Parameter, &Uncertain<f64>)> + Clone {
        self.parameters.iter().zip(&self.values)
    }

    /// The parameters, in order.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    #[doc(hidden)]
    pub fn at(&self, position: usize) -> &Uncertain<f64> {
        &self.values[position]
    }

    #[doc(hidden)]
    pub fn set(&mut self, position: usize, value: Uncertain<f64>) {
        self.values[position] = value;
    }

    /// The best estimates in SI, in order.
    pub fn values(&self) -> Vec<f64> {
        self.values.iter().map(Uncertain::value).collect()
    }

    /// The results of a function of all the values, each with its uncertainty and budget.
    ///
    /// # Errors
    /// As [`propagate`](crate::propagate).
    pub fn propagate(&self, function: impl Fn(&[f64]) -> Result<Vec<f64>>) -> Result<Vec<Uncertain<f64>>> {
        propagate_all(&self.values, &function)
    }
}
