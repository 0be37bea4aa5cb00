//! The crate's tests, in one binary so that they build quickly.

mod closed_forms;
mod conducting;
mod derivatives;
mod exponential;
mod fitted;
mod inputs;
mod properties;
mod rivals;
mod sensor;
mod shortcuts;
mod solver_traps;
mod start;
mod support;
