//! The plots of a lumped body in time.

use heatlab::BodyState;
use heatlab::prelude::*;
use heatlab_report::{Mark, Plot, Point};

use super::TransientRun;
use crate::CaseResult;
use crate::report::figures::{
    COMBINED, Curve, FIT, Figures, FitView, READINGS, SMOOTH_POINTS, add_law_curves, carried,
    coefficient_frame, few_correlations, is_of_law, legend_name, spaced,
};
use crate::report::numbers::span;

/// The hand method stops where this share of the greatest temperature difference is left.
const HAND_CUTOFF: f64 = 0.05;
/// Below this share, a logarithm shows only noise.
const LEAST_SHARE_SHOWN: f64 = 0.005;

/// `None` unless the result is a fit of a lump.
pub(super) fn of_lump(result: &CaseResult) -> Option<Figures> {
    let fit = FitView::of(result)?;
    let lump = Lump::new(&fit)?;
    let mut figures = Figures::default();
    figures.show(lump.fit_plot());
    figures.show([fit.residuals_plot()]);
    figures.show(lump.log_plot());
    figures.show(fit.averaged_sensors_plot());
    // How the loss divides between convection and radiation is open if any parameter is.
    if result.is_determined() {
        figures.append(lump.heat_plot());
        figures.append(lump.coefficient_plot());
    }
    Some(figures)
}

/// A fitted lump at evenly spaced times, which give smooth curves at a cost that is not the file's.
struct Lump<'a> {
    fit: &'a FitView<'a>,
    model: &'a Cooling,
    times: Vec<Time>,
    /// Those times as they are shown.
    x: Vec<f64>,
    states: Vec<(Conditions, BodyState)>,
}

impl<'a> Lump<'a> {
    fn new(fit: &'a FitView<'a>) -> Option<Self> {
        let model = &*fit.fitted.subject::<TransientRun>()?.model;
        let in_seconds = spaced(model.readings().start().value, model.readings().end().value, SMOOTH_POINTS);
        let x = in_seconds.iter().map(|&time| fit.abscissa.shown(time)).collect();
        let times: Vec<Time> = in_seconds.into_iter().map(seconds).collect();
        let states = model.states(&fit.estimate.values(), &times).unwrap_or_default();
        Some(Self { fit, model, times, x, states })
    }

    /// A model of this body whose readings are at the evenly spaced times.
    fn smooth(&self, transient: Transient) -> Option<Cooling> {
        let observed = self.fit.observations();
        let sample =
            (0..SMOOTH_POINTS).map(|i| kelvin(observed[i * (observed.len() - 1) / (SMOOTH_POINTS - 1)]));
        Cooling::from_transient(transient, Readings::new(&self.times, sample).ok()?).ok()
    }

    fn fit_plot(&self) -> Option<Plot> {
        let FitView { result, estimate, style, .. } = self.fit;
        let model = self.smooth(self.model.transient().clone())?;
        let predict =
            |values: &[f64]| model.predict(&carried(estimate.inputs(), values, model.parameters(), |_| true));
        let mut plot = self.fit.bare_readings_plot();
        let curve = Curve { x: &self.x, unit: &style.temperature, predict: &predict };
        curve.draw(&mut plot, self.fit.curve_name(), FIT, estimate);

        // What a correlation predicts rests on the other parameters, such as the emissivity.
        if !result.is_determined() {
            return Some(plot);
        }
        for (ink, candidate) in (FIT + 1..).zip(few_correlations(result, None)) {
            let transient = self.model.transient().clone();
            let body = transient.body().clone().with_convection(candidate.law.clone());
            let Some(other) = transient.with_body(body).ok().and_then(|other| self.smooth(other)) else {
                continue;
            };
            let predict = |values: &[f64]| {
                other.predict(&carried(estimate.inputs(), values, other.parameters(), |known| {
                    !is_of_law(known)
                }))
            };
            let points = Curve { predict: &predict, ..curve }.points(&estimate.values());
            plot.add(legend_name(&candidate), ink, Mark::Dashed(points));
            plot.say("A broken curve is what the same body would do under that correlation.");
            if result.combined {
                plot.say(COMBINED);
            }
        }
        Some(plot)
    }

    /// ln θ against time, with the straight line of the hand method.
    fn log_plot(&self) -> Option<Plot> {
        let line = self.model.log_slope(&self.fit.estimate.values()).ok()?;
        let shares = self.shares_left()?;
        let first = shares.iter().position(|&share| share >= HAND_CUTOFF)?;
        let used = first..(first + line.readings).min(shares.len());
        let point = |i: usize| [self.fit.abscissa.in_plot(i), shares[i].ln()];
        let on_line: Vec<Point> = used.clone().map(point).collect();
        let others = (0..shares.len()).filter(|i| !used.contains(i) && shares[*i] >= LEAST_SHARE_SHOWN);

        // A least-squares line passes through the centre of its points.
        let [x, y] =
            [0, 1].map(|axis| on_line.iter().map(|point| point[axis]).sum::<f64>() / on_line.len() as f64);
        let slope = -1.0 / self.fit.abscissa.shown(line.time_constant.value);
        let ends = span(on_line.iter().map(|point| point[0]))?.map(|end| [end, y + slope * (end - x)]);

        let mut plot = Plot::new("log-theta", "ln θ against time", self.fit.abscissa.axis_title(), "ln θ");
        plot.add("readings", READINGS, Mark::Points(on_line));
        let time_constant = self.fit.style.time.rough(line.time_constant.value, 4);
        plot.add(format!("hand line, τ = {time_constant}"), FIT, Mark::Solid(ends.to_vec()));
        plot.add("readings left out", FIT + 1, Mark::Points(others.map(point).collect()));
        plot.say("θ is T − T∞ over its greatest value. The line's slope is −1/τ. Readings bend away from it where h changes as the body cools or warms.");
        if used.len() < shares.len() {
            plot.say("It leaves out the readings once θ is under 0.05.");
        }
        Some(plot)
    }

    /// Each reading's difference from the fluid, over the greatest.
    fn shares_left(&self) -> Option<Vec<f64>> {
        let fluids = self.states.iter().map(|(conditions, _)| conditions.fluid_temperature().value);
        let fluid = fluids.reduce(|sum, fluid| sum + fluid)? / self.states.len() as f64;
        let offset = self.fit.result.value_of(TEMPERATURE_OFFSET.name()).unwrap_or(0.0);
        let differences: Vec<f64> =
            self.fit.observations().iter().map(|reading| reading - offset - fluid).collect();
        let greatest = differences.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()))?;
        Some(differences.into_iter().map(|difference| difference / greatest).collect())
    }

    fn heat_plot(&self) -> Option<Plot> {
        if self.fit.result.combined {
            return None;
        }
        let line = |heat: fn(&BodyState) -> Power| {
            self.x.iter().zip(&self.states).map(|(&x, (_, state))| [x, heat(state).value]).collect()
        };
        let time = self.fit.abscissa.axis_title();
        let mut plot = Plot::new("heat-loss", "Convection and radiation", time, "Heat leaving the body (W)");
        plot.add("", READINGS, Mark::Horizontal(0.0));
        plot.add("convection", FIT, Mark::Solid(line(|state| state.convection)));
        plot.add("radiation", READINGS, Mark::Dashed(line(|state| state.radiation)));
        plot.say("Both follow from the fit.");
        Some(plot)
    }

    fn coefficient_plot(&self) -> Option<Plot> {
        let temperatures =
            span(self.states.iter().map(|(conditions, _)| conditions.surface_temperature().value))?;
        let mut plot = coefficient_frame(&self.fit.style);
        add_law_curves(&mut plot, self.fit.result, temperatures)?;
        Some(plot)
    }
}
