//! Values with standard uncertainties, propagated to first order as in the GUM (JCGM 100:2008, section 5).

use std::borrow::Cow;
use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::numeric::{Figure, finite, non_negative};
use crate::units::Quantity;
use crate::{Error, Result};

/// What kind of error a [`Source`] is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SourceKind {
    /// The stated uncertainty of an input.
    #[default]
    Input,
    /// The stated error of an instrument, common to all its readings.
    Instrument,
    /// The readings' own errors, as the residuals show them.
    Scatter,
    /// Doubt about the form of the model.
    Model,
}

/// One independent cause of error. Its clones are the same cause; another source of the same name is not.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Source {
    id: usize,
    name: Cow<'static, str>,
    kind: SourceKind,
}

impl Source {
    /// A new cause, independent of all others, that budgets list under this name.
    pub fn new(name: impl Into<Cow<'static, str>>) -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        Self { id: NEXT.fetch_add(1, Ordering::Relaxed), name: name.into(), kind: SourceKind::Input }
    }

    /// Says what kind of error it is. Until then it is an input's.
    #[must_use]
    pub fn with_kind(self, kind: SourceKind) -> Self {
        Self { kind, ..self }
    }

    /// What kind of error it is.
    pub fn kind(&self) -> SourceKind {
        self.kind
    }

    /// What budgets call it.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// A value, and the signed contribution that each [`Source`] makes to its standard uncertainty.
///
/// Because the signs are kept, an input that enters a calculation twice is counted rightly. It prints in SI,
/// rounded to two figures of its uncertainty, or to as many decimals as a precision asks for. Calculate with [`propagate`].
#[derive(Debug, Clone, PartialEq)]
pub struct Uncertain<Q> {
    value: Q,
    contributions: Vec<(Source, f64)>,
}

impl<Q: Quantity> Uncertain<Q> {
    /// An independent input with a standard uncertainty, which budgets list under `name`.
    ///
    /// # Errors
    /// If the value is not finite, or the uncertainty is negative.
    pub fn new(name: impl Into<Cow<'static, str>>, value: Q, uncertainty: Q::Difference) -> Result<Self> {
        let name = name.into();
        let uncertainty = non_negative(&format!("the uncertainty of {name}"), uncertainty)?;
        Ok(Self::from_contributions(finite(&name, value)?, [(Source::new(name), uncertainty.si())]))
    }

    /// A value with no uncertainty.
    pub fn exact(value: Q) -> Self {
        Self { value, contributions: Vec::new() }
    }

    /// A value with these signed contributions, in SI. Those of one source add up. One that is not finite makes
    /// the uncertainty infinite.
    pub fn from_contributions(value: Q, contributions: impl IntoIterator<Item = (Source, f64)>) -> Self {
        let mut merged: Vec<(Source, f64)> = Vec::new();
        for (source, part) in contributions.into_iter().filter(|(_, part)| *part != 0.0) {
            match merged.iter_mut().find(|(known, _)| known.id == source.id) {
                Some((_, sum)) => *sum += part,
                None => merged.push((source, part)),
            }
        }
        merged.iter_mut().filter(|(_, part)| !part.is_finite()).for_each(|(_, part)| *part = f64::INFINITY);
        Self { value, contributions: merged }
    }

    /// The best estimate.
    pub fn value(&self) -> Q {
        self.value
    }

    /// The combined standard uncertainty. It is infinite for a value that the data do not limit.
    pub fn uncertainty(&self) -> Q::Difference {
        Q::Difference::from_si(self.contributions.iter().fold(0.0, |sum, (_, part)| sum + part * part).sqrt())
    }

    /// What each named input contributes, largest first. They add in quadrature to the uncertainty.
    pub fn budget(&self) -> Vec<(&str, Q::Difference)> {
        let mut budget: Vec<(&str, f64)> = Vec::new();
        for (source, part) in &self.contributions {
            match budget.iter_mut().find(|(name, _)| *name == source.name) {
                Some((_, sum)) => *sum = sum.hypot(*part),
                None => budget.push((&source.name, part.abs())),
            }
        }
        budget.sort_by(|a, b| b.1.total_cmp(&a.1));
        budget.into_iter().map(|(name, part)| (name, Q::Difference::from_si(part))).collect()
    }

    /// Each source's signed contribution, in SI.
    pub fn contributions(&self) -> impl Iterator<Item = (&Source, f64)> {
        self.contributions.iter().map(|(source, part)| (source, *part))
    }

    /// The correlation of its error with another value's, from −1 to 1; zero if either is exact or unlimited.
    pub fn correlation<R: Quantity>(&self, other: &Uncertain<R>) -> f64 {
        let shared = |(source, part): &(Source, f64)| {
            other
                .contributions
                .iter()
                .find(|(s, _)| s.id == source.id)
                .map_or(0.0, |(_, theirs)| part * theirs)
        };
        let covariance: f64 = self.contributions.iter().map(shared).sum();
        let correlation = covariance / (self.uncertainty().si() * other.uncertainty().si());
        if correlation.is_finite() { correlation.clamp(-1.0, 1.0) } else { 0.0 }
    }

    /// The same value as a plain number in SI.
    pub fn si(&self) -> Uncertain<f64> {
        Uncertain { value: self.value.si(), contributions: self.contributions.clone() }
    }

    /// The quantity with this value in SI.
    pub fn from_si(si: Uncertain<f64>) -> Self {
        Self { value: Q::from_si(si.value), contributions: si.contributions }
    }
}

impl<Q: Quantity> fmt::Display for Uncertain<Q> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (value, uncertainty) = (self.value.si(), self.uncertainty().si());
        let text = match f.precision() {
            Some(decimals) if uncertainty == 0.0 => format!("{value:.decimals$}"),
            None if uncertainty == 0.0 => format!("{:.6}", Figure(value, "")),
            Some(decimals) if uncertainty.is_infinite() => format!("{value:.decimals$} ± ∞"),
            None if uncertainty.is_infinite() => format!("{} ± ∞", Figure(value, "")),
            asked => {
                let decimals = asked.unwrap_or((1.0 - uncertainty.log10().floor()).clamp(0.0, 15.0) as usize);
                format!("{value:.decimals$} ± {uncertainty:.decimals$}")
            }
        };
        crate::print::padded(f, &text, Q::UNIT)
    }
}

/// Serialised as `value`, `uncertainty` and `budget`, in SI. Sources live only as long as the program, so there
/// is no way back.
#[cfg(feature = "serde")]
impl<Q: Quantity> serde::Serialize for Uncertain<Q> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let si = self.si();
        let mut fields = serializer.serialize_struct("Uncertain", 3)?;
        fields.serialize_field("value", &si.value)?;
        fields.serialize_field("uncertainty", &si.uncertainty())?;
        fields.serialize_field(
            "budget",
            &si.budget().into_iter().collect::<std::collections::BTreeMap<_, _>>(),
        )?;
        fields.end()
    }
}

/// The arguments of [`propagate`]: a reference to an [`Uncertain`], or a tuple of up to eight of them.
pub trait UncertainArguments: sealed::Arguments<Self::Values> {
    /// The same shape, with plain quantities.
    type Values;
}

mod sealed {
    pub trait Arguments<Values> {
        fn erased(&self) -> Vec<super::Uncertain<f64>>;
        fn typed(values: &[f64]) -> Values;
    }
}

impl<A: Quantity> UncertainArguments for &Uncertain<A> {
    type Values = A;
}

impl<A: Quantity> sealed::Arguments<A> for &Uncertain<A> {
    fn erased(&self) -> Vec<Uncertain<f64>> {
        vec![self.si()]
    }
    fn typed(values: &[f64]) -> A {
        A::from_si(values[0])
    }
}

macro_rules! tuples {
    ($(($($type:ident $index:tt)+))*) => {$(
        impl<$($type: Quantity),+> UncertainArguments for ($(&Uncertain<$type>,)+) {
            type Values = ($($type,)+);
        }
        impl<$($type: Quantity),+> sealed::Arguments<($($type,)+)> for ($(&Uncertain<$type>,)+) {
            fn erased(&self) -> Vec<Uncertain<f64>> {
                vec![$(self.$index.si()),+]
            }
            fn typed(values: &[f64]) -> ($($type,)+) {
                ($($type::from_si(values[$index]),)+)
            }
        }
    )*};
}

tuples! {
    (A 0 B 1) (A 0 B 1 C 2) (A 0 B 1 C 2 D 3) (A 0 B 1 C 2 D 3 E 4) (A 0 B 1 C 2 D 3 E 4 F 5)
    (A 0 B 1 C 2 D 3 E 4 F 5 G 6) (A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7)
}

/// The result of any function of uncertain values, with its uncertainty and budget.
///
/// ```
/// use heatlab_core::{Uncertain, propagate, units::*};
///
/// let voltage = Uncertain::new("voltage", volts(5.0), volts(0.1))?;
/// let current = Uncertain::new("current", amperes(0.81), amperes(0.01))?;
/// let power: Uncertain<Power> = propagate((&voltage, &current), |(v, i)| Ok(v * i))?;
/// assert_eq!(power.to_string(), "4.050 ± 0.095 W");
/// assert_eq!(format!("{power:<14.2}|"), "4.05 ± 0.10 W |");
/// assert_eq!(power.budget()[0].0, "voltage");
/// # Ok::<(), heatlab_core::Error>(())
/// ```
///
/// # Errors
/// If the function fails or is not finite at the best estimates, or on both sides of one of them.
pub fn propagate<A: UncertainArguments, Q: Quantity>(
    arguments: A,
    function: impl Fn(A::Values) -> Result<Q>,
) -> Result<Uncertain<Q>> {
    let mut results =
        propagate_all(&arguments.erased(), &|values| Ok(vec![function(A::typed(values))?.si()]))?;
    Ok(Uncertain::from_si(results.swap_remove(0)))
}

type Function<'a> = dyn Fn(&[f64]) -> Result<Vec<f64>> + 'a;

pub(crate) fn propagate_all(inputs: &[Uncertain<f64>], function: &Function) -> Result<Vec<Uncertain<f64>>> {
    let evaluate = |values: &[f64]| {
        let results = function(values)?;
        results.iter().try_for_each(|y| finite("the result", *y).map(drop))?;
        Ok::<_, Error>(results)
    };
    let mut values: Vec<f64> = inputs.iter().map(Uncertain::value).collect();
    let centre = evaluate(&values)?;
    let mut contributions = vec![Vec::new(); centre.len()];
    for (i, input) in inputs.iter().enumerate().filter(|(_, input)| !input.contributions.is_empty()) {
        let (x, spread) = (input.value, input.uncertainty());
        let step = 1e-6 * if x == 0.0 { (1e3 * spread).min(1e3) } else { x.abs().max(spread.min(1.0)) };
        let mut side = |moved: f64| {
            values[i] = moved;
            let result = evaluate(&values).map(|y| (moved, y));
            values[i] = x;
            result
        };
        // An input on a physical limit, such as an emissivity of 1, has only one side.
        let ((low, below), (high, above)) = match (side(x - step), side(x + step)) {
            (Ok(low), Ok(high)) => (low, high),
            (Ok(low), Err(_)) => (low, (x, centre.clone())),
            (Err(_), Ok(high)) => ((x, centre.clone()), high),
            (Err(error), Err(_)) => return Err(error),
        };
        for ((parts, a), b) in contributions.iter_mut().zip(above).zip(below).filter(|((_, a), b)| a != b) {
            let slope = (a - b) / (high - low);
            parts.extend(input.contributions.iter().map(|(source, part)| (source.clone(), slope * part)));
        }
    }
    Ok(centre
        .into_iter()
        .zip(contributions)
        .map(|(y, parts)| Uncertain::from_contributions(y, parts))
        .collect())
}
