//! The work that the benchmarks time, with a module for each rig.
#![allow(clippy::missing_errors_doc)]

use std::hint::black_box;
use std::time::{Duration, Instant};

use heatlab::Result;

pub mod board;
pub mod plate;
pub mod rod;

/// Each rig's works, by the names that its Python file gives to `timer`.
pub const WORKS: &[&[(&str, Work)]] = &[plate::WORKS, board::WORKS, rod::WORKS];

/// Times something on columns of numbers in SI.
pub type Work = fn(&[&[f64]]) -> Result<Timing>;

/// How long some work takes, and what it found.
#[derive(Debug)]
pub struct Timing {
    /// The least time of one call.
    pub seconds: f64,
    /// The numbers to compare with a peer's.
    pub answers: Vec<f64>,
}

/// The least time per call among batches of about half a millisecond, over a quarter of a second.
pub fn time(mut work: impl FnMut() -> Result<Vec<f64>>) -> Result<Timing> {
    let answers = work()?;
    let started = Instant::now();
    let mut seconds = f64::MAX;
    let mut calls = 1;
    while started.elapsed() < Duration::from_millis(250) {
        let batch = Instant::now();
        for _ in 0..calls {
            black_box(work()?);
        }
        seconds = seconds.min(batch.elapsed().as_secs_f64() / f64::from(calls));
        calls = 1 + (5e-4 / seconds).min(1e6) as u32;
    }
    Ok(Timing { seconds, answers })
}
