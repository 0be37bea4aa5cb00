//! How an exponential is shown.

use heatlab::prelude::*;
use heatlab_report::{Block, Plot};

use super::ExponentialRun;
use crate::CaseResult;
use crate::experiment::Fitted;
use crate::kinds::Views;
use crate::report::figures::{Abscissa, Curve, FIT, Figures, FitView, SMOOTH_POINTS, spaced};
use crate::report::sheets::Sheet;
use crate::report::{Style, headline};

pub(crate) struct ExponentialViews;

impl Views for ExponentialViews {
    fn result(&self, result: &CaseResult) -> Vec<Block> {
        headline(result, Vec::new())
    }

    fn details(&self, _: &CaseResult) -> Vec<Block> {
        Vec::new()
    }

    fn describe(&self, _: &CaseResult) -> Vec<Block> {
        vec![
            Block::Equation("T = T∞ + (T₀ − T∞) exp(−t/τ)".to_owned()),
            Block::paragraph(
                "τ is the time constant, T₀ the initial temperature and T∞ the one that the curve tends to; t counts from the first reading used.",
            ),
        ]
    }

    fn figures(&self, result: &CaseResult) -> Figures {
        let mut figures = Figures::default();
        if let Some(fit) = FitView::of(result) {
            figures.show(smooth_fit(&fit));
            figures.show([fit.residuals_plot()]);
            figures.show(fit.averaged_sensors_plot());
        }
        figures
    }

    fn abscissa(&self, fitted: &Fitted, style: &Style) -> Abscissa {
        Abscissa::time(fitted.experiment.columns.time.iter().map(|time| time.value).collect(), style)
    }

    fn overlay(&self) -> Option<(&'static str, &'static str)> {
        Some(("exponentials", "The files' readings together"))
    }

    fn sheets(&self, _: &CaseResult) -> Vec<Sheet> {
        Vec::new()
    }
}

fn smooth_fit(fit: &FitView) -> Option<Plot> {
    let model = &fit.fitted.subject::<ExponentialRun>()?.model;
    let times = spaced(model.readings().start().value, model.readings().end().value, SMOOTH_POINTS);
    let x: Vec<f64> = times.iter().map(|&time| fit.abscissa.shown(time)).collect();
    let predict = |values: &[f64]| {
        times.iter().map(|&time| Ok(model.temperature_at(values, seconds(time))?.value)).collect()
    };
    let mut plot = fit.bare_readings_plot();
    Curve { x: &x, unit: &fit.style.temperature, predict: &predict }.draw(
        &mut plot,
        "fit",
        FIT,
        fit.estimate,
    );
    Some(plot)
}
