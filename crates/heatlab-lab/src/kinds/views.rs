//! What each kind shows of its results.

use heatlab_report::Block;

use crate::CaseResult;
use crate::experiment::Fitted;
use crate::report::Style;
use crate::report::figures::{Abscissa, Figures};
use crate::report::sheets::Sheet;

/// How the results of one kind are shown. [`CaseResult::fitted`] leads to the model, unless the result was read back
/// from JSON.
///
/// The report adds what every kind has: the comparison with the correlations, the explanations, findings, inputs,
/// budgets, worked steps, the joint region, the raw readings, and the tables of fitted readings and parameters.
pub(crate) trait Views: Sync {
    /// What was found, as even brief output shows it. [`headline`](crate::report::headline) is enough for most kinds.
    fn result(&self, result: &CaseResult) -> Vec<Block>;

    /// The kind's own tables and hand methods, each under a heading.
    fn details(&self, result: &CaseResult) -> Vec<Block>;

    /// The equations that were solved, each with its meaning.
    fn describe(&self, result: &CaseResult) -> Vec<Block>;

    /// Its plots and diagrams. [`Figures::of_fit`] has those that any model can show.
    fn figures(&self, result: &CaseResult) -> Figures;

    /// What the model's readings stand against.
    fn abscissa(&self, fitted: &Fitted, style: &Style) -> Abscissa;

    /// The file's name and the title of a plot of several cases' readings together, if that would mean anything.
    fn overlay(&self) -> Option<(&'static str, &'static str)>;

    /// Its own tables for a spreadsheet.
    fn sheets(&self, result: &CaseResult) -> Vec<Sheet>;
}
