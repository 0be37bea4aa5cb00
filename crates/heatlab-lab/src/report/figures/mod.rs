//! The plots that several kinds share. They do no statistics: bands and regions come from the estimate.

mod across;
mod coefficient;
mod curve;
mod fit;
mod nusselt;
mod region;
mod textbook;

pub(super) use across::plots as across_cases;
pub(crate) use coefficient::{add_law_curves, coefficient_frame};
pub(crate) use curve::{Curve, carried, spaced};
pub(crate) use fit::{Abscissa, FitView, sensors};
use heatlab_report::{Block, Plot};
pub(super) use region::plots as of_parameters;
pub(crate) use textbook::{COMBINED, few_correlations, is_of_law, legend_name};

use crate::CaseResult;

/// The ink of readings, where there is one set of them.
pub(crate) const READINGS: usize = 0;
/// The ink of a fit. The correlations take those after it.
pub(crate) const FIT: usize = 1;

/// This many points make a curve look smooth.
pub(crate) const SMOOTH_POINTS: usize = 300;

/// A kind's plots and diagrams.
#[derive(Debug, Default)]
pub(crate) struct Figures {
    /// Those that a marker looks for.
    pub(crate) main: Vec<Block>,
    pub(crate) appendix: Vec<Block>,
}

impl Figures {
    /// What any fit can show: each sensor's readings with the fit and its band, and the residuals.
    pub(crate) fn of_fit(result: &CaseResult) -> Self {
        let mut figures = Self::default();
        if let Some(fit) = FitView::of(result) {
            figures.show([fit.readings_plot(), fit.residuals_plot()]);
            figures.show(fit.averaged_sensors_plot());
        }
        figures
    }

    /// Adds plots to the body of the report, unless they are empty.
    pub(crate) fn show(&mut self, plots: impl IntoIterator<Item = Plot>) {
        self.main.extend(blocks(plots));
    }

    /// The same for the appendix.
    pub(crate) fn append(&mut self, plots: impl IntoIterator<Item = Plot>) {
        self.appendix.extend(blocks(plots));
    }

    /// Adds Nu against Re or Ra. A single point shows no trend, so then it goes in the appendix.
    pub(crate) fn add_nusselt(&mut self, result: &CaseResult) {
        match nusselt::plot(result) {
            Some((plot, 1)) => self.append([plot]),
            Some((plot, _)) => self.show([plot]),
            None => {}
        }
    }
}

fn blocks(plots: impl IntoIterator<Item = Plot>) -> impl Iterator<Item = Block> {
    plots.into_iter().filter(|plot| !plot.is_empty()).map(Block::Plot)
}

/// Says what the error bars mean, if there are any.
pub(crate) fn explain_bars(plot: &mut Plot) {
    if plot.has_bars() {
        plot.say("Bars are one standard uncertainty.");
    }
}
