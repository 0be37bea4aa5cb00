//! The tests of heatlab-network, in one binary.

mod solver;
