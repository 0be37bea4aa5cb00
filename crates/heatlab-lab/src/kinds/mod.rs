//! The kinds of experiment. Each has a folder here, and one line in the list below.
//!
//! A kind's folder implements [`CaseKind`] for what its case file says. That builds the kind's
//! [`Subject`](crate::experiment::Subject), a model of the readings, and names its [`Views`]. None of the three traits
//! has a default method, so a kind that leaves a part out does not compile.

pub(crate) mod conduction;
mod custom;
pub(crate) mod exponential;
pub(crate) mod fin;
pub(crate) mod network;
pub(crate) mod steady;
pub(crate) mod transient;
mod views;

use std::fmt::Debug;
use std::sync::Arc;

pub use exponential::fit_exponential;
use heatlab_data::Role;
pub(crate) use views::Views;

use crate::case::Tables;
use crate::columns::{Columns, DataTable};
use crate::error::input;
use crate::experiment::Experiment;
use crate::simulate::Plan;
use crate::{Case, CaseResult, Error, Result, SimulationOptions};

/// Makes [`Kind`], the list of its values and the one `match` on it from one list, so that they cannot disagree.
macro_rules! kinds {
    ($($(#[$doc:meta])* $variant:ident => $setup:ty,)*) => {
        /// The kinds of experiment that a case file describes.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Kind {
            $($(#[$doc])* $variant,)*
        }

        impl Kind {
            /// Every kind.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            fn registration(self) -> Registration {
                match self {
                    $(Self::$variant => Registration::of::<$setup>(),)*
                }
            }
        }
    };
}

kinds! {
    /// A body cooling, warming or being heated in time.
    Transient => transient::TransientCase,
    /// A body held hot by a heater.
    Steady => steady::SteadyCase,
    /// Temperatures along a fin.
    Fin => fin::FinCase,
    /// Lumps joined by links.
    Network => network::NetworkCase,
    /// Layers between two faces.
    Conduction => conduction::ConductionCase,
}

/// What a case file of one kind says, beyond what every [`Case`] has.
pub(crate) trait CaseKind: Debug + Send + Sync {
    /// The kind's name, template, keys and views.
    fn outline() -> Outline
    where
        Self: Sized;

    /// Reads the kind's own tables, and its own keys of `[data]` and `[simulate]`. A key that is left unread is refused
    /// afterwards.
    fn parse(tables: &Tables) -> Result<Self>
    where
        Self: Sized;

    /// Takes the columns that the case needs from its data file.
    fn columns(&self, table: &DataTable) -> Result<Columns>;

    /// The parameters to fit where `[fit]` names none.
    fn default_free(&self, case: &Case) -> Vec<String>;

    /// The models of these columns: one, unless the file holds several runs that are each fitted by themselves.
    fn build(&self, case: &Arc<Case>, columns: Columns, free: &[String]) -> Result<Vec<Experiment>>;

    /// The models and the rows whose readings are to be computed.
    fn simulate(&self, case: &Arc<Case>, options: &SimulationOptions) -> Result<Plan>;
}

/// What is known of a kind before any file is read. Each list of keys has spaces between them.
pub(crate) struct Outline {
    /// Its name in a case file and in JSON.
    pub(crate) name: &'static str,
    /// A commented case file to start from.
    pub(crate) template: &'static str,
    /// Its own tables and keys at the top of the file.
    pub(crate) tables: &'static str,
    /// Its own keys of `[data]`.
    pub(crate) data_keys: &'static str,
    /// Its own keys of `[simulate]`.
    pub(crate) simulate_keys: &'static str,
    /// The roles for which `[data]` may name a column.
    pub(crate) roles: &'static [Role],
    /// The roles that `[data.uncertainty]` may have even if `[data]` names no such column.
    pub(crate) instruments: &'static [Role],
    /// How its results are shown.
    pub(crate) views: &'static dyn Views,
}

/// The parts of a [`CaseKind`] that are needed before there is a value of it.
struct Registration {
    outline: Outline,
    parse: fn(&Tables) -> Result<Arc<dyn CaseKind>>,
}

impl Registration {
    fn of<K: CaseKind + 'static>() -> Self {
        Self { outline: K::outline(), parse: |tables| Ok(Arc::new(K::parse(tables)?)) }
    }
}

impl Kind {
    /// Its name in a case file.
    pub fn name(self) -> &'static str {
        self.outline().name
    }

    /// A commented case file to start from.
    pub fn template(self) -> &'static str {
        self.outline().template
    }

    pub(crate) fn outline(self) -> Outline {
        self.registration().outline
    }

    pub(crate) fn parse(self, tables: &Tables) -> Result<Arc<dyn CaseKind>> {
        (self.registration().parse)(tables)
    }
}

impl std::str::FromStr for Kind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match Self::ALL.iter().find(|kind| kind.name() == name) {
            Some(&kind) => Ok(kind),
            None => {
                let known = Self::ALL.iter().map(|kind| kind.name());
                Err(input(heatlab::Error::unknown_name("kind of case", name, known)))
            }
        }
    }
}

/// How a result is shown. This goes by the kind's name, so it serves results that were read back from JSON too.
pub(crate) fn views_of(result: &CaseResult) -> &'static dyn Views {
    match result.kind.parse::<Kind>() {
        Ok(kind) => kind.outline().views,
        Err(_) if result.kind == exponential::NAME => &exponential::ExponentialViews,
        Err(_) => &custom::CustomViews,
    }
}
