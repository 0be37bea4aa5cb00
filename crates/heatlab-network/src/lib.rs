//! Thermal networks: lumps joined by conduction, convection and radiation, in time and steady.
//!
//! A [`Network`] of [`Node`]s and [`Link`]s predicts temperatures and heat flows. With the readings of some
//! [`Sensor`]s it becomes a [`NetworkModel`], which any fit method takes.
//!
//! ```
//! use heatlab_core::units::*;
//! use heatlab_network::{Link, Network, Node};
//!
//! let network = Network::new()
//!     .with_node("chip", Node::of_capacity(joules_per_k(0.2)).with_power(watts(5.0)))?
//!     .with_node("sink", Node::of_capacity(joules_per_k(40.0)))?
//!     .with_node("air", Node::held(celsius(25.0)))?
//!     .with_link("paste", ["chip", "sink"], Link::resistance(kelvin_per_watt(1.5)))?
//!     .with_link("fins", ["sink", "air"], Link::resistance(kelvin_per_watt(6.0)))?;
//!
//! let chip = network.steady()?.temperatures("chip")?[0];
//! assert!((in_celsius(chip) - 62.5).abs() < 1e-9);
//!
//! let warming = network.run([0.0, 1.0, 5.0].map(minutes))?;
//! assert!(warming.heat("fins")?[2] < watts(5.0));
//! # Ok::<(), heatlab_core::Error>(())
//! ```
//!
//! Most programs want the `heatlab` crate, which re-exports all of this.

mod layout;
mod link;
mod model;
mod network;
mod node;
mod signal;
#[doc(hidden)]
pub mod solver;
mod states;

pub use link::Link;
pub use model::{NetworkModel, Sensor};
pub use network::Network;
pub use node::Node;
pub use signal::Signal;
pub use states::NetworkStates;
