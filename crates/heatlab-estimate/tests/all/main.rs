//! The crate's tests, in one binary so that they build quickly.

mod bayesian;
mod channels;
mod coverage;
mod degenerate;
mod derived;
mod intervals;
mod joint;
mod many_cases;
mod methods;
mod nist;
mod passes;
mod random;
mod search;
mod solver_traps;
mod support;
