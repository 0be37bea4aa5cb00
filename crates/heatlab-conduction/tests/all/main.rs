//! The crate's tests, as one binary.

mod body;
mod body_fits;
mod layers;
mod layers_fits;
mod refusals;
mod series;
mod support;
