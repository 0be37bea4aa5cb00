//! The standard uncertainties that a case states.

use heatlab::prelude::*;
use heatlab::{Source, SourceKind};

/// Stated uncertainties, by the name of the parameter that each belongs to.
///
/// Values that are made from one list share its sources of error, so an input that enters a result twice is counted
/// once. Each run takes an [independent copy](Self::independent_copy).
#[derive(Debug, Clone, Default)]
pub(crate) struct Uncertainties(Vec<Stated>);

#[derive(Debug, Clone)]
struct Stated {
    parameter: String,
    source: Source,
    /// In SI.
    size: f64,
}

impl Uncertainties {
    pub(super) fn state(&mut self, parameter: String, kind: SourceKind, size: f64) {
        let source = Source::new(parameter.clone()).with_kind(kind);
        self.0.push(Stated { parameter, source, size });
    }

    /// The same sizes, as errors of their own.
    pub(crate) fn independent_copy(&self) -> Self {
        let mut copy = self.clone();
        for stated in &mut copy.0 {
            stated.source = Source::new(stated.source.name().to_owned()).with_kind(stated.source.kind());
        }
        copy
    }

    fn find(&self, parameter: &str) -> Option<&Stated> {
        self.0.iter().rfind(|stated| stated.parameter == parameter)
    }

    /// The uncertainty that is stated for a parameter, in SI.
    pub(crate) fn size(&self, parameter: &str) -> Option<f64> {
        self.find(parameter).map(|stated| stated.size)
    }

    /// The names of the sources that are not zero.
    pub(crate) fn source_names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|stated| stated.size > 0.0).map(|stated| stated.source.name())
    }

    /// Makes the error of parameter `from`, if one is stated, move `to` by `factor` times as much. It replaces any
    /// uncertainty that `to` had.
    pub(crate) fn pass_on(&mut self, from: &str, to: &str, factor: f64) {
        if let Some(stated) = self.find(from).cloned() {
            self.0.push(Stated { parameter: to.to_owned(), size: factor * stated.size, ..stated });
        }
    }

    /// Gives parameter `to` an instrument's error of its own, as large as the one stated for `from`, if one is.
    pub(crate) fn give_alike(&mut self, from: &str, to: &str) {
        if let Some(size) = self.size(from) {
            self.state(to.to_owned(), SourceKind::Instrument, size);
        }
    }

    /// Gives each of two parameters the other's uncertainty.
    pub(crate) fn swap(&mut self, first: &str, second: &str) {
        for stated in &mut self.0 {
            if stated.parameter == first {
                second.clone_into(&mut stated.parameter);
            } else if stated.parameter == second {
                first.clone_into(&mut stated.parameter);
            }
        }
    }

    /// A value with the uncertainty that is stated for this parameter, if any is.
    pub(crate) fn value<Q: Quantity>(&self, parameter: &str, value: Q) -> Uncertain<Q> {
        match self.find(parameter) {
            Some(stated) if stated.size > 0.0 => {
                Uncertain::from_contributions(value, [(stated.source.clone(), stated.size)])
            }
            _ => Uncertain::exact(value),
        }
    }

    /// These parameters, each at its own value and with its stated uncertainty.
    pub(crate) fn inputs(&self, parameters: &[Parameter]) -> heatlab::Result<Inputs> {
        let values = parameters.iter().map(|parameter| self.value(&parameter.name, parameter.value));
        Inputs::from_values(parameters, values.collect())
    }

    /// `inputs`, followed by those of `more` parameters that it lacks.
    pub(crate) fn extend(&self, inputs: &Inputs, more: &[Parameter]) -> heatlab::Result<Inputs> {
        let mut parameters: Vec<Parameter> = inputs.iter().map(|(parameter, _)| parameter.clone()).collect();
        let mut values: Vec<Uncertain<f64>> = inputs.iter().map(|(_, value)| value.clone()).collect();
        for parameter in more {
            if parameters.iter().all(|known| known.name != parameter.name) {
                values.push(self.value(&parameter.name, parameter.value));
                parameters.push(parameter.clone());
            }
        }
        Inputs::from_values(&parameters, values)
    }
}
