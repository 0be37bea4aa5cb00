//! Layers between two faces: walls, rods, tubes and shells.

mod face;
mod gradients;
mod layer;
mod layout;
mod mesh;
mod model;
mod profile;
mod section;
mod solution;
mod stack;
mod start;
mod thermal;

pub use face::{Boundary, Face};
pub use gradients::GradientFit;
pub use layer::Layer;
pub use model::LayersModel;
pub use profile::Profile;
pub use solution::{LayerResistance, LayersSolution};
pub use stack::Layers;
