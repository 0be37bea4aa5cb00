//! How a fin is shown.

use crate::CaseResult;
use crate::kinds::Views;
use crate::report::plot::{self, Plot};
use crate::report::{Block, method};

pub(crate) struct FinViews;

impl Views for FinViews {
    fn describe(&self, result: &CaseResult) -> Vec<Block> {
        method::model(result)
    }

    fn views(&self, result: &CaseResult) -> Vec<Plot> {
        plot::fin::plots(result)
    }
}
