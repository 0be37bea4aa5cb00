//! How a model that was built in code is shown: by the views that need only its analysis.

use heatlab_report::Block;

use crate::CaseResult;
use crate::experiment::Fitted;
use crate::kinds::Views;
use crate::report::figures::{Abscissa, Figures};
use crate::report::sheets::Sheet;
use crate::report::{Style, headline};

pub(crate) struct CustomViews;

impl Views for CustomViews {
    fn result(&self, result: &CaseResult) -> Vec<Block> {
        headline(result, Vec::new())
    }

    fn details(&self, _: &CaseResult) -> Vec<Block> {
        Vec::new()
    }

    fn describe(&self, _: &CaseResult) -> Vec<Block> {
        Vec::new()
    }

    fn figures(&self, result: &CaseResult) -> Figures {
        let mut figures = Figures::of_fit(result);
        figures.add_nusselt(result);
        figures
    }

    fn abscissa(&self, fitted: &Fitted, style: &Style) -> Abscissa {
        Abscissa::of_model(&*fitted.model(), style)
    }

    /// Two such models may have nothing in common.
    fn overlay(&self) -> Option<(&'static str, &'static str)> {
        None
    }

    fn sheets(&self, _: &CaseResult) -> Vec<Sheet> {
        Vec::new()
    }
}
