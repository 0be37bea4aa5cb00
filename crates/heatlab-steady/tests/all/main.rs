//! The tests of heatlab-steady.

mod balance;
mod common;
mod fin;
mod fin_model;
mod model;
mod reduction;
