//! From a case file to its result and its report. The `heatlab` command is a thin shell over this crate.
//!
//! ```
//! use heatlab_lab::{Case, DataFile, Kind, Results};
//!
//! // Each kind has a template. Its computed readings stand in here for a logger's.
//! let case = Case::parse(Kind::ALL[0].template(), "rod.toml")?;
//! let readings = case.simulate(&Default::default())?.to_csv();
//! let result = case.with_data(DataFile::bytes("rod.csv", readings)).reduce()?;
//! assert!(result.parameters["h"].determined);
//! println!("{}", Results::new([Ok(result)]).to_text(false));
//! # Ok::<(), heatlab_lab::Error>(())
//! ```
//!
//! [`CaseResult::from_analysis`] gives the same result and report for a model that was built in code.
//!
//! Two features are on by default: `files` opens and writes files by their paths, and `threads` uses every core. Without
//! them the crate works wholly in memory and on one thread, as it must for `wasm32-unknown-unknown`.

mod across;
mod case;
mod class;
mod columns;
mod demo;
mod error;
mod experiment;
mod kinds;
mod lookup;
mod progress;
mod report;
pub mod results;
mod run;
mod simulate;
mod speeds;
mod start;

pub use heatlab;
pub use heatlab_data;

pub use case::{Case, DataSettings};
pub use class::Class;
pub use columns::DataFile;
pub use demo::{demo_cases, demo_texts};
pub use error::{Error, Result};
pub use kinds::{Kind, fit_exponential};
pub use lookup::{Lookup, NusseltQuery, catalogue, fluid_properties, nusselt};
pub use progress::with_progress;
pub use report::Preview;
pub use results::{CaseResult, Results};
pub use run::{reduce_each, reduce_together};
pub use simulate::{SimulatedColumn, Simulation, SimulationOptions};
