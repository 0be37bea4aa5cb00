//! Heat conduction, for prediction and for fitting to readings. There is no mesh to choose: the resolution follows from
//! the times that are asked for.
//!
//! | to describe | predict with | fit with |
//! |---|---|---|
//! | a [`ConductingBody`] that meets a fluid: a plate, cylinder, sphere or box | [`Plunge`] | [`PlungeModel`] |
//! | a wall, rod, tube or shell of one or more layers, steady or in time | [`Layers`] | [`LayersModel`] |
//!
//! [`SeriesSolution`] is the textbook series for a constant h, with its ζ₁ and C₁.

mod body;
pub mod keys;
mod layers;
mod polynomial;
mod probe;
mod record;
mod refine;
mod series;
mod signals;
mod states;

pub use body::{ConductingBody, ConductionNumbers, Course, OneTermFit, Plunge, PlungeModel};
#[doc(no_inline)]
pub use heatlab_network::Signal;
pub use layers::{
    Boundary, Face, GradientFit, Layer, LayerResistance, Layers, LayersModel, LayersSolution, Profile,
};
pub use probe::Probe;
pub use series::{SeriesSolution, SeriesTerm};
