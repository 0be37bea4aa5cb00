//! Assignment 6: when the lumped model fails.

use heatlab::prelude::*;

use crate::given::{ROOM, STEEL_CONDUCTIVITY, ball};

/// ζ₁ of a sphere: the root of 1 − ζ cot ζ = Bi between 0 and π. Bi is on the radius.
pub fn first_root(biot: f64) -> f64 {
    bisect(|zeta| 1.0 - zeta / zeta.tan() < biot, 0.0, std::f64::consts::PI)
}

/// The share of the true h that the slope of ln θ gives, if the sphere is taken as a lump. Bi is on the radius.
pub fn lumped_share(biot: f64) -> f64 {
    first_root(biot).powi(2) / (3.0 * biot)
}

/// The Biot number on V/A at which that h is too low by this share, such as 0.05.
pub fn biot_limit(error: f64) -> f64 {
    // The share falls steadily as Bi grows. V/A is a third of the radius.
    bisect(|biot| lumped_share(biot) > 1.0 - error, 0.0, 1e4) / 3.0
}

/// A fit of h and the initial temperature, with the ball taken as a lump. The water is at `ROOM`.
pub fn fit_as_a_lump(readings: Readings) -> Result<Estimate> {
    LeastSquares::default().fit(&Cooling::new(ball()?, ROOM, readings)?, (H, INITIAL_TEMPERATURE))
}

/// The same fit, with conduction inside the ball.
pub fn fit_with_conduction(readings: Readings) -> Result<Estimate> {
    let model = Cooling::new(ball()?, ROOM, readings)?.conducting(STEEL_CONDUCTIVITY)?;
    LeastSquares::default().fit(&model, (H, INITIAL_TEMPERATURE))
}

/// The point between `low` and `high` at which `is_below` stops being true.
fn bisect(is_below: impl Fn(f64) -> bool, mut low: f64, mut high: f64) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        if is_below(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    0.5 * (low + high)
}
