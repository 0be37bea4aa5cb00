//! What each kind shows of its results.

use crate::CaseResult;
use crate::report::Block;
use crate::report::plot::Plot;

/// How the results of one kind are shown. [`CaseResult::fitted`] leads to the model, unless the result was read back
/// from JSON.
pub(crate) trait Views: Sync {
    /// The equations that were solved, each with its meaning.
    fn describe(&self, result: &CaseResult) -> Vec<Block>;

    /// The kind's own plots.
    fn views(&self, result: &CaseResult) -> Vec<Plot>;
}
