//! The words that the heatlab crates share: quantities typed by unit, uncertain values, shapes, materials,
//! findings, and the traits through which models, convection laws and fit methods meet.
//!
//! The `serde` feature makes plain data serialisable, in SI. A type whose constructor checks its values is written
//! but not read back, so that every value that exists is physical.
//!
//! Most programs want the `heatlab` crate, which re-exports all of this.

mod ambient;
mod convection;
mod error;
pub mod exchange;
mod finding;
mod fluid;
mod geometry;
mod inputs;
pub mod keys;
mod material;
mod model;
#[doc(hidden)]
pub mod numeric;
mod parameter;
mod print;
mod rival;
#[doc(hidden)]
pub mod rivals;
mod surface;
mod thermal;
mod uncertain;
pub mod units;

pub use ambient::{Ambient, Conditions};
#[doc(hidden)]
pub use convection::LawBasis;
pub use convection::{Coefficient, ConstantH, Convection, Flux, PowerLaw};
pub use error::{Error, Result};
pub use finding::{Finding, FindingCode};
pub use fluid::*;
pub use geometry::*;
pub use inputs::Inputs;
pub use material::*;
#[doc(hidden)]
pub use model::BlockSums;
pub use model::{Channel, Model, NormalEquations, Part, Sampling};
pub use parameter::{Key, Parameter, ParameterRole};
pub use rival::{Circumstances, Effect, Expectation, Rival};
pub use surface::Surface;
pub use thermal::{HeatBalance, SurfaceRun, SurfaceState, ThermalModel};
pub use uncertain::{Source, SourceKind, Uncertain, UncertainArguments, propagate};
pub use uom;
