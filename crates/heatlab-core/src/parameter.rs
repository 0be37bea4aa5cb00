//! The numeric inputs of a model, and typed keys to them.

use std::any::TypeId;
use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use crate::numeric::expect_values;
use crate::units::{Quantity, Temperature};
use crate::{Error, Result};

/// What a parameter stands for. Checks and reports read this, so they work on parameters of any name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum ParameterRole {
    /// None of the roles below.
    #[default]
    Other,
    /// The size of a convection law: an h, or the factor on a correlation.
    ConvectionFactor,
    /// How a convection law varies, as its exponent does.
    ConvectionShape,
    /// A surface's emissivity.
    Emissivity,
    /// The temperature of the fluid, which an unheated body tends to.
    FluidTemperature,
    /// A setting that may differ between runs of one rig: a speed, a pressure, a power, a held temperature.
    Condition,
    /// The state from which a run starts, or the time at which it does.
    InitialValue,
    /// A property of the rig or its materials, which is the same in every run.
    Property,
    /// A size or a position.
    Dimension,
    /// An instrument's error, common to all its readings.
    InstrumentError,
}

/// The name of a parameter, together with its quantity type. Those of heatlab's models are in [`crate::keys`].
///
/// ```
/// use heatlab_core::{Key, units::Length};
///
/// const EDGE: Key<Length> = Key::new("edge");
/// assert_eq!(EDGE.name(), "edge");
/// ```
#[derive(Debug, Clone)]
pub struct Key<Q> {
    name: Cow<'static, str>,
    role: ParameterRole,
    quantity: PhantomData<Q>,
}

impl<Q: Quantity> Key<Q> {
    /// A key with a fixed name.
    pub const fn new(name: &'static str) -> Self {
        Self { name: Cow::Borrowed(name), role: ParameterRole::Other, quantity: PhantomData }
    }

    /// A key whose name is made at run time.
    pub fn named(name: impl Into<String>) -> Self {
        Self { name: Cow::Owned(name.into()), role: ParameterRole::Other, quantity: PhantomData }
    }

    /// Says what its parameter stands for.
    #[must_use]
    pub const fn with_role(mut self, role: ParameterRole) -> Self {
        self.role = role;
        self
    }

    /// The parameter's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// This key's value among the `values` of a model's `parameters`, as [`Model::predict`](crate::Model::predict)
    /// receives them.
    ///
    /// ```
    /// use heatlab_core::{Parameter, keys::*, units::*};
    ///
    /// let parameters = [Parameter::new(LENGTH, meters(2.0)), Parameter::new(WIDTH, meters(3.0))];
    /// assert_eq!(WIDTH.value(&parameters, &[2.0, 3.5])?, meters(3.5));
    /// # Ok::<(), heatlab_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Key::position`], or if there is not one value for each parameter.
    pub fn value(&self, parameters: &[Parameter], values: &[f64]) -> Result<Q> {
        expect_values(values, parameters.len())?;
        Ok(Q::from_si(values[self.position(parameters)?]))
    }

    /// Where this key's parameter stands in a list.
    ///
    /// # Errors
    /// If no parameter has the name, or the one that has it is of another unit.
    pub fn position(&self, parameters: &[Parameter]) -> Result<usize> {
        let index = Parameter::position(parameters, &self.name)?;
        match parameters[index].unit {
            unit if unit == Q::UNIT => Ok(index),
            unit => Err(Error::NotApplicable(format!(
                "`{}` is in [{unit}] but its key is in [{}]; use a key of the parameter's type",
                self.name,
                Q::UNIT
            ))),
        }
    }
}

// Deriving these would ask `Eq` and `Hash` of the quantity, which no float has.
impl<Q> PartialEq for Key<Q> {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl<Q> Eq for Key<Q> {}

impl<Q> Hash for Key<Q> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl<Q> fmt::Display for Key<Q> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name)
    }
}

/// One numeric input of a model, a shape, a fluid or a law. Any of them can be fitted or given an uncertainty.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Parameter {
    /// Its name, unique within a model.
    pub name: Cow<'static, str>,
    /// Its SI unit.
    pub unit: &'static str,
    /// Its value in SI: the one used when it is fixed.
    pub value: f64,
    /// The least physical value.
    pub lower: f64,
    /// The greatest physical value.
    pub upper: f64,
    /// A typical size, which sets difference steps when the value is at or near zero.
    pub typical: f64,
    /// Whether the value was copied from one of the readings. Unless it is fitted, a fit then gives it the
    /// readings' scatter as its uncertainty.
    pub from_reading: bool,
    /// For the offset of a logged input: the offset that would move a fit as much as the log's own noise does.
    #[doc(hidden)]
    pub noise: f64,
    /// The value that the model guessed, where none was stated. A fit refuses to hold the parameter there.
    #[doc(hidden)]
    #[cfg_attr(feature = "serde", serde(skip))]
    pub guess: Option<f64>,
    /// What it stands for.
    pub role: ParameterRole,
    /// Whether it is an absolute temperature, which reports show in °C, and not a difference, whose unit is also K.
    pub is_absolute_temperature: bool,
}

impl Parameter {
    /// A parameter without bounds.
    pub fn new<Q: Quantity>(key: Key<Q>, value: Q) -> Self {
        Self {
            name: key.name,
            unit: Q::UNIT,
            value: value.si(),
            lower: f64::NEG_INFINITY,
            upper: f64::INFINITY,
            typical: 0.0,
            from_reading: false,
            noise: 0.0,
            guess: None,
            role: key.role,
            is_absolute_temperature: TypeId::of::<Q>() == TypeId::of::<Temperature>(),
        }
    }

    /// Keeps it between two quantities, ends included.
    ///
    /// ```
    /// use heatlab_core::{Parameter, keys::*, units::*};
    ///
    /// let room = Parameter::new(FLUID_TEMPERATURE, celsius(20.0)).between(celsius(15.0), celsius(30.0))?;
    /// assert_eq!(room.lower, 288.15);
    /// # Ok::<(), heatlab_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If they are not in the parameter's unit, or the lower is above the upper.
    pub fn between<Q: Quantity>(self, lower: Q, upper: Q) -> Result<Self> {
        if Q::UNIT != self.unit {
            return Err(Error::NotApplicable(format!(
                "`{}` is in [{}] but its bounds are in [{}]; give bounds of the parameter's type",
                self.name,
                self.unit,
                Q::UNIT
            )));
        }
        let bounded = self.within(lower.si(), upper.si());
        bounded.check_bounds()?;
        Ok(bounded)
    }

    fn check_bounds(&self) -> Result<()> {
        if self.lower <= self.upper {
            return Ok(());
        }
        Err(Error::NotApplicable(format!(
            "the bounds of `{}` run from {} to {}; give two numbers, the lower first",
            self.name, self.lower, self.upper
        )))
    }

    /// Checks that a list can be a model's parameters.
    ///
    /// # Errors
    /// If two have one name, or one has its bounds the wrong way round.
    #[doc(hidden)]
    pub fn check_list(parameters: &[Self]) -> Result<()> {
        for parameter in parameters {
            parameter.check_bounds()?;
        }
        match repeated_name(parameters) {
            Some(name) => Err(Error::NotApplicable(format!(
                "two parameters are called `{name}`; give each a key of its own"
            ))),
            None => Ok(()),
        }
    }

    /// Whether it is the parameter of this key.
    pub fn is<Q: Quantity>(&self, key: &Key<Q>) -> bool {
        self.name == key.name
    }

    /// Keeps it between two values in SI, ends included. A fit refuses bounds that are the wrong way round.
    #[must_use]
    pub fn within(self, lower: f64, upper: f64) -> Self {
        Self { lower, upper, ..self }
    }

    /// Keeps it above zero: at no less than a billionth of its present value.
    #[must_use]
    pub fn positive(self) -> Self {
        Self { lower: (1e-9 * self.value).max(1e-30), ..self }
    }

    /// States its [typical size](Self::typical) in SI. Give one to anything that may be zero.
    #[must_use]
    pub fn typically(self, typical: f64) -> Self {
        Self { typical, ..self }
    }

    /// The size by which changes from `value` are judged. Never zero.
    #[doc(hidden)]
    pub fn magnitude(&self, value: f64) -> f64 {
        let size = value.abs().max(self.typical).max(1e-3 * self.value.abs());
        if size > 0.0 { size } else { 1.0 }
    }

    /// The nearest value within the bounds.
    pub fn clamp(&self, value: f64) -> f64 {
        value.max(self.lower).min(self.upper)
    }

    /// Two values astride `value` for a difference quotient, a `relative` step away and within the bounds.
    #[doc(hidden)]
    pub fn astride(&self, value: f64, relative: f64) -> (f64, f64) {
        let step = relative * self.magnitude(value);
        (self.clamp(value - step), self.clamp(value + step))
    }

    /// Where the parameter of this name stands in a list.
    ///
    /// # Errors
    /// [`Error::UnknownName`] if there is none.
    pub fn position(parameters: &[Self], name: &str) -> Result<usize> {
        let found = parameters.iter().position(|p| p.name == name);
        found.ok_or_else(|| Error::unknown_name("parameter", name, parameters.iter().map(|p| &p.name)))
    }

    /// The values of a list of parameters, in order.
    pub fn values(parameters: &[Self]) -> Vec<f64> {
        parameters.iter().map(|p| p.value).collect()
    }
}

/// Up to this many parameters, comparing every pair of names is quicker than sorting them.
const FEW_PARAMETERS: usize = 32;

fn repeated_name(parameters: &[Parameter]) -> Option<&str> {
    if parameters.len() <= FEW_PARAMETERS {
        for (i, parameter) in parameters.iter().enumerate() {
            if parameters[..i].iter().any(|earlier| earlier.name == parameter.name) {
                return Some(&parameter.name);
            }
        }
        return None;
    }
    let mut names: Vec<&str> = parameters.iter().map(|parameter| &*parameter.name).collect();
    names.sort_unstable();
    names.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}
