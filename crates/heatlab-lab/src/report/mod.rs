//! Results for people: one document, set as text for a terminal or as a report with plots and tables.

mod block;
mod budget;
mod case;
mod comparison;
mod files;
mod html;
pub(crate) mod method;
mod numbers;
mod page;
pub(crate) mod plot;
mod summary;
mod tables;
mod text;
mod worked;

pub(crate) use block::{Block, Table};
pub(crate) use numbers::number;
pub(crate) use text::render as render_text;

use crate::Results;

impl Results {
    /// The results for a terminal, with colour if `styled`.
    pub fn to_text(&self, styled: bool) -> String {
        let mut blocks: Vec<Block> = self.reduced().flat_map(|(_, result)| case::blocks(result)).collect();
        blocks.extend(summary::blocks(self));
        text::render(&blocks, styled)
    }

    /// Each case's result and findings alone, without the comparisons and the worked steps.
    pub fn to_brief_text(&self, styled: bool) -> String {
        let mut blocks: Vec<Block> = self.reduced().flat_map(|(_, result)| case::brief(result)).collect();
        blocks.extend(summary::blocks(self));
        text::render(&blocks, styled)
    }
}

/// Text that a spreadsheet will not take for a formula.
pub(crate) fn spreadsheet_text(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}
