//! The tests of heatlab-steady.

mod balance;
mod common;
mod fin;
mod fin_model;
mod fin_under_law;
mod model;
mod reduction;
mod thermal;
