//! The one record that each published correlation has.

use std::fmt;

use heatlab_core::units::Length;
use heatlab_core::{Error, Fluid, Result, Situation, SituationKind};

use crate::applied::Applied;
use crate::correlation::usual_length_name;
use crate::{Correlation, Groups, Limit, Nusselt, PropertyTemperature};

/// One published correlation, from the [`Catalogue`](crate::Catalogue). Read its record through [`Correlation`].
#[derive(Clone, Copy)]
pub struct CatalogueEntry {
    pub(super) id: &'static str,
    pub(super) situation: SituationKind,
    pub(super) equation: &'static str,
    pub(super) source: &'static str,
    pub(super) limits: &'static [Limit],
    pub(super) nusselt: fn(&Groups) -> Result<f64>,
    pub(super) scatter: Option<f64>,
    pub(super) properties: PropertyTemperature,
    pub(super) length_name: &'static str,
    pub(super) length: fn(&Situation) -> Length,
    pub(super) local: bool,
}

impl CatalogueEntry {
    /// The correlation in a fluid, with a scale of 1.
    #[inline]
    pub(crate) fn applied<'a>(&'a self, fluid: &'a dyn Fluid) -> Applied<'a> {
        Applied {
            correlation: self,
            fluid,
            scale: 1.0,
            situation: self.situation,
            property_temperature: self.properties,
            limits: self.limits,
            scatter: self.scatter,
            local: self.local,
        }
    }
}

/// The usual record for a situation, for an entry to fill in.
pub(super) const fn usual(situation: SituationKind) -> CatalogueEntry {
    CatalogueEntry {
        id: "",
        situation,
        equation: "",
        source: "",
        limits: &[],
        nusselt: |_| Err(needs("an equation")),
        scatter: None,
        properties: PropertyTemperature::Film,
        length_name: usual_length_name(situation),
        length: Situation::characteristic_length,
        local: false,
    }
}

/// The error for bare groups, where a correlation needs more of the body.
#[cold]
pub(super) fn needs(what: &str) -> Error {
    Error::NotApplicable(format!(
        "this correlation needs {what}, which Re, Ra and Pr do not give; apply it to a body in a fluid, \
         as a case file does"
    ))
}

impl fmt::Debug for CatalogueEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("CatalogueEntry").field(&self.id).finish()
    }
}

impl PartialEq for CatalogueEntry {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for CatalogueEntry {}

impl Correlation for CatalogueEntry {
    fn id(&self) -> &str {
        self.id
    }
    fn situation(&self) -> SituationKind {
        self.situation
    }
    fn nusselt(&self, groups: &Groups) -> Result<Nusselt> {
        Nusselt::new((self.nusselt)(groups)?)
    }
    fn limits(&self) -> Vec<Limit> {
        self.limits.to_vec()
    }
    fn scatter(&self) -> Option<f64> {
        self.scatter
    }
    fn property_temperature(&self) -> PropertyTemperature {
        self.properties
    }
    fn length(&self, situation: &Situation) -> Length {
        (self.length)(situation)
    }
    fn length_name(&self) -> &str {
        self.length_name
    }
    fn is_local(&self) -> bool {
        self.local
    }
    fn equation(&self) -> &str {
        self.equation
    }
    fn source(&self) -> &str {
        self.source
    }
}
