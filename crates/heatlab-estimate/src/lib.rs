//! Parameter estimation for any [`Model`](heatlab_core::Model). It knows nothing of heat transfer.
//!
//! A [`FitMethod`] only finds an optimum. Intervals, budgets and what the data cannot tell are worked out
//! afterwards, in one place, so a method of your own inherits them.
//!
//! ```
//! use heatlab_core::{Key, Model, Parameter, Result};
//! use heatlab_estimate::{Fit, LeastSquares};
//!
//! const SLOPE: Key<f64> = Key::new("slope");
//!
//! #[derive(Debug)]
//! struct Line([Parameter; 1]);
//!
//! impl Model for Line {
//!     fn parameters(&self) -> &[Parameter] { &self.0 }
//!     fn observations(&self) -> &[f64] { &[2.1, 3.9, 6.2, 7.9] }
//!     fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
//!         Ok([1.0, 2.0, 3.0, 4.0].map(|x| values[0] * x).to_vec())
//!     }
//! }
//!
//! let estimate = LeastSquares::default().fit(&Line([Parameter::new(SLOPE, 1.0)]), SLOPE)?;
//! assert_eq!(estimate.get(SLOPE)?.to_string(), "2.003 ± 0.028");
//! # Ok::<(), heatlab_core::Error>(())
//! ```

mod analysis;
mod arrow;
mod cases;
mod comparison;
mod convergence;
mod derived;
mod errors;
mod estimate;
mod joint;
mod linear;
mod matrix;
mod method;
mod methods;
mod names;
mod noise;
mod parallel;
mod posterior;
mod problem;
mod progress;
#[doc(hidden)]
pub mod random;
mod region;
mod solver;
mod split;
#[doc(hidden)]
pub mod student;
mod surrogate;
mod withdraw;

pub use comparison::{Contender, Standing, compare_models};
pub use derived::Derived;
pub use estimate::{Alternative, Bound, Doubt, Estimate, Fitted};
pub use joint::Joint;
pub use method::{ErrorSurface, Fit, FitMethod, Optimum};
pub use methods::{Bayesian, Grid, LeastSquares, LogSlope, Robust};
pub use names::ParameterNames;
pub use posterior::{Posterior, PosteriorDensity};
pub use problem::Problem;
pub use region::{Region, RegionShape};
