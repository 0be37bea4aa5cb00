//! Assignment 6: when the lumped model fails.

// Delete this once no `todo!()` is left.
#![allow(unused_imports, unused_variables)]

use heatlab::prelude::*;

use crate::given::{ROOM, STEEL_CONDUCTIVITY, ball};

/// ζ₁ of a sphere: the root of 1 − ζ cot ζ = Bi between 0 and π. Bi is on the radius.
pub fn first_root(biot: f64) -> f64 {
    todo!()
}

/// The share of the true h that the slope of ln θ gives, if the sphere is taken as a lump. Bi is on the radius.
pub fn lumped_share(biot: f64) -> f64 {
    todo!()
}

/// The Biot number on V/A at which that h is too low by this share, such as 0.05.
pub fn biot_limit(error: f64) -> f64 {
    todo!()
}

/// A fit of h and the initial temperature, with the ball taken as a lump. The water is at `ROOM`.
pub fn fit_as_a_lump(readings: Readings) -> Result<Estimate> {
    todo!()
}

/// The same fit, with conduction inside the ball.
pub fn fit_with_conduction(readings: Readings) -> Result<Estimate> {
    todo!()
}
