//! The ways to name a set of parameters.

use heatlab_core::units::Quantity;
use heatlab_core::{Key, Parameter, Result};

/// One or more parameters: a [`Key`], a name, or a tuple, array, slice or vector of them.
pub trait ParameterNames {
    /// Appends where each stands among the parameters.
    ///
    /// # Errors
    /// If one is not among them.
    fn locate(&self, parameters: &[Parameter], positions: &mut Vec<usize>) -> Result<()>;
}

impl<Q: Quantity> ParameterNames for Key<Q> {
    fn locate(&self, parameters: &[Parameter], positions: &mut Vec<usize>) -> Result<()> {
        let position = position_near(parameters, self.name(), positions.last().copied().unwrap_or(0))?;
        // This checks the unit.
        self.position(&parameters[position..=position])?;
        positions.push(position);
        Ok(())
    }
}

impl ParameterNames for str {
    fn locate(&self, parameters: &[Parameter], positions: &mut Vec<usize>) -> Result<()> {
        positions.push(position_near(parameters, self, positions.last().copied().unwrap_or(0))?);
        Ok(())
    }
}

impl<T: ParameterNames> ParameterNames for [T] {
    fn locate(&self, parameters: &[Parameter], positions: &mut Vec<usize>) -> Result<()> {
        self.iter().try_for_each(|name| name.locate(parameters, positions))
    }
}

macro_rules! forward {
    ($([$($generics:tt)*] $type:ty, |$this:ident| $inner:expr;)*) => {$(
        impl<$($generics)*> ParameterNames for $type {
            fn locate(&self, parameters: &[Parameter], positions: &mut Vec<usize>) -> Result<()> {
                let $this = self;
                $inner.locate(parameters, positions)
            }
        }
    )*};
}

forward! {
    [] String, |name| name.as_str();
    [T: ParameterNames + ?Sized] &T, |names| **names;
    [T: ParameterNames] Vec<T>, |names| names.as_slice();
    [T: ParameterNames, const N: usize] [T; N], |names| names.as_slice();
}

macro_rules! tuples {
    ($(($($type:ident $index:tt)+))*) => {$(
        impl<$($type: ParameterNames),+> ParameterNames for ($($type,)+) {
            fn locate(&self, parameters: &[Parameter], positions: &mut Vec<usize>) -> Result<()> {
                $(self.$index.locate(parameters, positions)?;)+
                Ok(())
            }
        }
    )*};
}

tuples! { (A 0) (A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4) (A 0 B 1 C 2 D 3 E 4 F 5) }

/// Where a name stands, sought outward from the last one found. Names are mostly given in about the model's order, so a
/// joint model of thousands of parameters is searched once in all.
fn position_near(parameters: &[Parameter], name: &str, near: usize) -> Result<usize> {
    for distance in 0..parameters.len() {
        for position in [near + distance, near.wrapping_sub(distance + 1)] {
            if parameters.get(position).is_some_and(|parameter| parameter.name == name) {
                return Ok(position);
            }
        }
    }
    Parameter::position(parameters, name)
}

/// The positions of the names, each once, in the order given.
pub(crate) fn positions(names: &dyn ParameterNames, parameters: &[Parameter]) -> Result<Vec<usize>> {
    let mut positions = Vec::new();
    names.locate(parameters, &mut positions)?;
    let mut is_seen = vec![false; parameters.len()];
    positions.retain(|&j| is_seen.get_mut(j).is_some_and(|seen| !std::mem::replace(seen, true)));
    Ok(positions)
}
