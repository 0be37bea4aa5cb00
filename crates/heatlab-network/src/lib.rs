//! Thermal networks: lumps joined by conduction, convection and radiation, in time and steady.

mod signal;
#[doc(hidden)]
pub mod solver;

pub use signal::Signal;
