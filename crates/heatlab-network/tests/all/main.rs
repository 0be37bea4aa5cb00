//! The tests of heatlab-network, in one binary.

mod closed_forms;
mod fits;
mod random;
mod refusals;
mod solver;
mod support;
