//! The fit methods that come with the library.

mod bayesian;
mod grid;
mod least_squares;
mod log_slope;
mod robust;

pub use bayesian::Bayesian;
pub use grid::Grid;
pub use least_squares::LeastSquares;
pub use log_slope::LogSlope;
pub use robust::Robust;
