//! Steady heat balances and fins, with the uncertainty of every result.
//!
//! | to | use |
//! |---|---|
//! | find the temperature that a power gives, the power that a temperature needs, or where radiation takes over | [`SteadyBalance`] |
//! | split measured powers into convection and radiation, or fit h and emissivity across them | [`SteadyModel`] of [`SteadyReading`]s |
//! | find a fin's profile, heat rate and efficiency | [`Fin`] |
//! | solve a fin or a heat sink under a correlation | [`Fin::solve_under`], [`FinArray::heat_rate_under`] |
//! | compare flat, pinned and finned plates | [`FinArray`] |
//! | fit h to temperatures measured along a fin | [`FinModel`] |
//!
//! Uncertainties come from [`Inputs`](heatlab_core::Inputs), which hold a model's parameters as stated or as a
//! fit left them. The `serde` feature makes the results serialisable.
//!
//! Most programs want the `heatlab` crate, which re-exports all of this.

mod balance;
mod fin;
mod linear;
mod model;
mod named;
mod reading;
mod reduction;
mod search;
mod start;
mod thermal;

pub use balance::SteadyBalance;
pub use fin::{Fin, FinArray, FinModel, FinPerformance, FinProfile, FinSolution, FinTip};
pub use model::SteadyModel;
pub use reading::SteadyReading;
pub use reduction::{PredictedLoss, SteadyRow};
