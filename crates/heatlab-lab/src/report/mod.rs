//! Results for people: the documents that `heatlab-report` then sets as text or as a page.
//!
//! What is here serves every kind of case. What is particular to one is in its [`Views`](crate::kinds::Views).

mod budget;
mod case;
pub(crate) mod comparison;
mod explanations;
pub(crate) mod figures;
#[cfg(feature = "files")]
pub(crate) mod files;
mod headline;
pub(crate) mod numbers;
mod page;
mod preview;
mod raw;
pub(crate) mod sheets;
mod sources;
mod style;
mod summary;
pub(crate) mod words;
mod worked;

pub(crate) use headline::{HeadlineRow, fit_remarks, headline};
use heatlab_report::{Block, Document};
pub use preview::Preview;
pub(crate) use style::{ShownUnit, Style};
pub(crate) use summary::speed_law;

use crate::{CaseResult, Results};

/// A document shows no more rows, runs or findings than this. The JSON and the CSV have them all.
pub(crate) const MOST_ROWS: usize = 40;
/// The source of the models' equations.
pub(crate) const TEXTBOOK: &str = "Incropera and DeWitt, Fundamentals of Heat and Mass Transfer";

impl Results {
    /// The results for a terminal, with colour if `styled`.
    pub fn to_text(&self, styled: bool) -> String {
        self.text_of(case::in_full, styled)
    }

    /// Each case's result and findings alone, without the tables of correlations and the worked steps.
    pub fn to_brief_text(&self, styled: bool) -> String {
        self.text_of(case::in_brief, styled)
    }

    fn text_of(&self, blocks_of: fn(&CaseResult) -> Vec<Block>, styled: bool) -> String {
        let mut document = Document::default();
        for (_, result) in self.reduced() {
            document.push(Block::title(&result.title));
            document.extend(blocks_of(result));
        }
        let together = summary::blocks(self);
        if !together.is_empty() {
            document.push(Block::title("All cases"));
            document.extend(together);
        }
        document.to_text(styled)
    }
}

/// Says how many of `count` rows a table leaves out, if any.
pub(crate) fn hidden_rows(count: usize) -> Option<Block> {
    if count <= MOST_ROWS {
        return None;
    }
    Some(Block::note(format!("{} more are in the JSON and in the report's CSV.", count - MOST_ROWS)))
}

impl CaseResult {
    /// Its runs, or else the case itself.
    pub(crate) fn each_run(&self) -> &[Self] {
        if self.runs.is_empty() { std::slice::from_ref(self) } else { &self.runs }
    }

    /// Whether the readings determine every free parameter.
    pub(crate) fn is_determined(&self) -> bool {
        self.parameters.values().all(|parameter| parameter.determined)
    }

    /// A parameter's value in SI, whether fitted or stated.
    pub(crate) fn value_of(&self, name: &str) -> Option<f64> {
        match self.parameters.get(name) {
            Some(fitted) => Some(fitted.value),
            None => self.inputs.get(name).map(|stated| stated.value),
        }
    }
}
