//! The temperature of a lumped body in time:
//!
//! m c dT/dt = P(t) − h A (T − T∞) − ε F σ A (T⁴ − Tsur⁴)
//!
//! [`Transient`] predicts it. [`Cooling`] pairs it with readings, as a model that any fit method can use, and
//! [`Exponential`] is the model for readings of a body about which nothing is known.
//!
//! ```
//! use heatlab_core::{ConstantH, Plate, units::*};
//! use heatlab_transient::{LumpedBody, Transient};
//!
//! let plate = Plate::vertical(meters(0.33528), meters(0.6096), inches(0.5))?.one_face_exposed();
//! let body = LumpedBody::new(plate, kilograms(6.51), joules_per_kg_k(900.0))?
//!     .with_emissivity(0.98)?
//!     .with_convection(ConstantH::new(watts_per_m2_k(5.3))?);
//! let time = Transient::new(body, kelvin(294.0))?.time_to_reach(celsius(80.6), celsius(45.0))?;
//! assert!(time.is_some_and(|time| (time.value - 2131.54).abs() < 0.01));
//! # Ok::<(), heatlab_core::Error>(())
//! ```

mod balance;
mod body;
mod conducting;
mod cooling;
mod drive;
mod exponential;
mod fitting;
mod forecast;
mod heater;
mod lanes;
mod law_table;
mod log_slope;
mod parameters;
mod piece;
mod record;
mod series;
mod solver;
mod start;
mod thermal;
mod trajectory;
mod transient;

pub use body::LumpedBody;
pub use cooling::Cooling;
pub use exponential::Exponential;
pub use heater::Heater;
pub use log_slope::SlopeLine;
pub use series::{Readings, Series};
pub use trajectory::{BodyState, Trajectory};
pub use transient::Transient;
