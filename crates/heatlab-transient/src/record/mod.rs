//! What is worked out from a record once, so that no later step of a fit costs more for a longer one.

mod blocks;
mod cubic_fit;
mod even;
mod gather;
mod smooth;
mod sums;

pub(crate) use blocks::{BLOCK_ALLOWANCE, Block, Part, Walk};
pub(crate) use gather::{Piecewise, fits_one_solve};
pub(crate) use smooth::{Response, Smoothed};

/// A model shares this with its rivals, and with its copies under other laws.
#[derive(Debug, Default)]
pub(crate) struct Digest {
    /// The readings' blocks; none for a short record.
    pub(crate) blocks: Vec<Block>,
    /// The logged inputs from the first reading to the last, where they have many rows.
    pub(crate) inputs: Option<Smoothed>,
}
