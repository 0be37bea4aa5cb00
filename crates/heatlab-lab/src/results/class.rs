//! What a class's files say together.

use serde::{Deserialize, Serialize};

use super::Quantity;

/// The summary of one case that was reduced with each of many data files. Places are those in
/// [`Results::cases`](super::Results::cases), from 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ClassSummary {
    /// The name of what is compared: the first free parameter or, with none, `h` for steady rows and otherwise
    /// `rms_residual`. `None` if no file was reduced.
    pub parameter: Option<String>,
    /// Each file's name, without the folders that all of them share.
    pub files: Vec<String>,
    /// The median over the files that determine the parameter. Its uncertainty combines its standard error with the
    /// inputs' errors, taken as common to the files.
    pub median: Option<Quantity>,
    /// Their robust standard deviation, 1.4826 times the median absolute deviation, if there are several.
    pub spread: Option<Quantity>,
    /// The places of the results that are far from the median.
    pub outliers: Vec<usize>,
    /// Each group of places whose files have the same readings.
    pub duplicates: Vec<Vec<usize>>,
}
