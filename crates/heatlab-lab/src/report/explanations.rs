//! The other models that were tried.

use heatlab_report::Block;

use crate::CaseResult;

pub(super) struct ModelsTried {
    pub(super) blocks: Vec<Block>,
    pub(super) changes_the_story: bool,
}

pub(super) fn verdict(_: &CaseResult) -> Vec<Block> {
    Vec::new()
}

pub(super) fn models_tried(_: &CaseResult) -> Option<ModelsTried> {
    None
}
