//! How a fin is shown.

use heatlab::prelude::*;
use heatlab_report::{Block, Mark, Plot, Table};

use super::FinRun;
use crate::experiment::Fitted;
use crate::kinds::Views;
use crate::report::comparison::leading_scale;
use crate::report::figures::{
    Abscissa, COMBINED, Curve, FIT, Figures, FitView, READINGS, carried, few_correlations, is_of_law,
    legend_name, spaced,
};
use crate::report::numbers::{NONE, number, plus_minus, speed};
use crate::report::sheets::{Record, Sheet, numbered_runs};
use crate::report::{HeadlineRow, MOST_ROWS, Style, TEXTBOOK, fit_remarks, headline, hidden_rows, speed_law};
use crate::results::{CaseResult, Quantity};

const CURVE_POINTS: usize = 60;

pub(crate) struct FinViews;

impl Views for FinViews {
    fn result(&self, result: &CaseResult) -> Vec<Block> {
        if result.runs.is_empty() {
            return headline(result, performance(result));
        }
        let mut blocks = vec![Block::Table(runs_table(result))];
        blocks.push(Block::note("The factor is the one on the run's correlation that fits its readings."));
        blocks.extend(hidden_rows(result.runs.len()));
        blocks.extend(fit_remarks(result));
        blocks.extend(result.speed_law.as_ref().map(speed_law));
        blocks
    }

    fn details(&self, _: &CaseResult) -> Vec<Block> {
        Vec::new()
    }

    fn describe(&self, result: &CaseResult) -> Vec<Block> {
        let run = result.fitted().and_then(Fitted::subject::<FinRun>);
        let tip = match run.map(|run| run.model.fin().tip()) {
            Some(FinTip::Convecting) => " The tip convects with the same h.",
            Some(FinTip::Insulated) => " The tip loses nothing.",
            Some(FinTip::Fixed(_)) => " The tip is held at a stated temperature.",
            Some(FinTip::Infinite) => " The fin is taken as endless.",
            _ => "",
        };
        vec![
            Block::Equation("d²T/dx² = m² (T − T∞), with m² = h P/(k A)".to_owned()),
            Block::Paragraph(format!(
                "x is the distance from the base, P the fin's perimeter, A its cross-section, k its conductivity and T∞ the fluid's temperature. h is the same all along the fin.{tip} Source: {TEXTBOOK}, chapter 3."
            )),
        ]
    }

    fn figures(&self, result: &CaseResult) -> Figures {
        let fits: Vec<FitView> = result.each_run().iter().take(Plot::INKS).filter_map(FitView::of).collect();
        let mut figures = Figures::default();
        match &fits[..] {
            [] => {}
            [only] => {
                figures.show(profile(only));
                figures.show([only.residuals_plot()]);
            }
            several => figures.show(profiles(several, result.runs.len())),
        }
        figures.add_nusselt(result);
        figures
    }

    fn abscissa(&self, fitted: &Fitted, _: &Style) -> Abscissa {
        let readings = fitted.subject::<FinRun>().into_iter().flat_map(|run| run.model.readings());
        Abscissa::position("Distance from the base", readings.map(|(position, _)| position.value).collect())
    }

    fn overlay(&self) -> Option<(&'static str, &'static str)> {
        Some(("fin-profiles", "The fins' profiles together"))
    }

    fn sheets(&self, result: &CaseResult) -> Vec<Sheet> {
        let degrees = Style::of(result).temperature;
        let record = |(start, run): (Record, &CaseResult)| {
            start
                .with("velocity (m/s)", run.velocity.as_ref().map(|speed| speed.value))
                .with("power (W)", run.power.as_ref().map(|power| power.value))
                .quantity(
                    "base_temperature",
                    &degrees,
                    fitted_or_stated(run, BASE_TEMPERATURE.name()).as_ref(),
                )
                .in_si("h", "W/(m² K)", fitted_or_stated(run, H.name()).as_ref())
                .in_si("efficiency", "", known(run, &run.efficiency))
                .in_si("effectiveness", "", known(run, &run.effectiveness))
                .in_si("heat_rate", "W", known(run, &run.heat_rate))
                .in_si("array_heat_rate", "W", known(run, &run.array_heat_rate))
                .with("determined", run.is_determined())
        };
        Sheet::of_records("fin-runs", numbered_runs(result).map(record).collect()).into_iter().collect()
    }
}

fn fitted_or_stated(run: &CaseResult, name: &str) -> Option<Quantity> {
    run.parameters.get(name).map(|fitted| fitted.quantity()).or_else(|| run.inputs.get(name).cloned())
}

/// Something that follows from a run's fit, unless the readings leave that fit open.
fn known<'a>(run: &CaseResult, quantity: &'a Option<Quantity>) -> Option<&'a Quantity> {
    if run.is_determined() { quantity.as_ref() } else { None }
}

/// What the fin and its array shed, with an interval where the model derives the figure itself.
fn performance(run: &CaseResult) -> Vec<HeadlineRow> {
    let all = [
        ("efficiency", "Fin efficiency η", &run.efficiency),
        ("effectiveness", "Fin effectiveness", &run.effectiveness),
        ("heat_rate", "Heat shed by one fin", &run.heat_rate),
        ("array_efficiency", "Efficiency of the array", &run.array_efficiency),
        ("array_heat_rate", "Heat shed by the array", &run.array_heat_rate),
    ];
    let row = |(name, label, quantity)| {
        HeadlineRow::of_derived(run, name, label)
            .or_else(|| Some(HeadlineRow::of_quantity(label, known(run, quantity)?)))
    };
    all.into_iter().filter_map(row).collect()
}

fn runs_table(result: &CaseResult) -> Table {
    let style = Style::of(result);
    let base = style.temperature.title("base");
    let mut table = Table::with_header([
        "run",
        "U (m/s)",
        "power (W)",
        &base,
        "h (W/(m² K))",
        "factor",
        "efficiency",
        "one fin (W)",
    ]);
    let or_none = |text: Option<String>| text.unwrap_or_else(|| NONE.to_owned());
    for (place, run) in result.runs.iter().take(MOST_ROWS).enumerate() {
        let setting = |quantity: &Option<Quantity>| or_none(quantity.as_ref().map(|q| number(q.value, 3)));
        let derived = |quantity| or_none(known(run, quantity).map(|q| plus_minus(q.value, q.uncertainty)));
        let parameter = |name: &str| {
            let quantity = fitted_or_stated(run, name)?;
            let unit = style.sheet_unit(name, &quantity.unit);
            let is_open = run.parameters.get(name).is_some_and(|fitted| !fitted.determined);
            Some(if is_open {
                format!("({})", number(unit.value(quantity.value), 3))
            } else {
                unit.bare(&quantity)
            })
        };
        let scale = leading_scale(run).map(|(_, scale)| scale).filter(|scale| scale.determined);
        table.push([
            (place + 1).to_string(),
            setting(&run.velocity),
            setting(&run.power),
            or_none(parameter(BASE_TEMPERATURE.name())),
            or_none(parameter(H.name())),
            or_none(scale.map(|scale| plus_minus(scale.value, scale.uncertainty))),
            derived(&run.efficiency),
            derived(&run.heat_rate),
        ]);
    }
    table
}

/// The fitted fin with readings all along it, and where those stand in a plot.
fn smooth(fit: &FitView) -> Option<(FinModel, Vec<f64>)> {
    let fitted = &fit.fitted.subject::<FinRun>()?.model;
    let fluid = fitted.ambient().temperature();
    let positions = spaced(0.0, fitted.fin().length().value, CURVE_POINTS);
    let model = FinModel::new(fitted.fin(), fluid, positions.iter().map(|&x| (meters(x), fluid))).ok()?;
    let model = model.with_surface(fitted.surface().clone()).with_ambient(fitted.ambient()).ok()?;
    Some((model, positions.into_iter().map(|x| fit.abscissa.shown(x)).collect()))
}

fn profile_frame(fit: &FitView) -> Plot {
    let temperature = fit.style.temperature.title("Temperature");
    Plot::new("fin-profile", "Temperature along the fin", fit.abscissa.axis_title(), temperature)
}

/// One run, with its band and the correlations.
fn profile(fit: &FitView) -> Option<Plot> {
    let (model, x) = smooth(fit)?;
    let inputs = fit.estimate.inputs();
    let predict = |values: &[f64]| model.predict(&carried(inputs, values, model.parameters(), |_| true));
    let curve = Curve { x: &x, unit: &fit.style.temperature, predict: &predict };
    let mut plot = profile_frame(fit);
    plot.add("readings", READINGS, Mark::Points(fit.points(fit.sensors.first()?, fit.observations())));
    curve.draw(&mut plot, fit.curve_name(), FIT, fit.estimate);
    for (ink, candidate) in (FIT + 1..).zip(few_correlations(fit.result, None)) {
        let Some(other) = heatlab::ThermalModel::with_law(&model, candidate.law.clone()) else { continue };
        let predict = |values: &[f64]| {
            other.predict(&carried(inputs, values, other.parameters(), |known| !is_of_law(known)))
        };
        let points = Curve { predict: &predict, ..curve }.points(&fit.estimate.values());
        plot.add(legend_name(&candidate), ink, Mark::Dashed(points));
        plot.say("A broken curve is the profile from the same base temperature under that correlation.");
        plot.say(if model.surface().emissivity() > 0.0 {
            "It has radiation at the stated emissivity."
        } else {
            COMBINED
        });
    }
    Some(plot)
}

/// The profiles of several runs together, and their residuals.
fn profiles(fits: &[FitView], count: usize) -> [Plot; 2] {
    let mut plot = profile_frame(&fits[0]);
    let mut residuals = fits[0].residual_frame("residuals", "Residuals");
    for (ink, fit) in fits.iter().enumerate() {
        let mut setting = Vec::new();
        setting.extend(fit.result.velocity.iter().map(|velocity| speed(velocity.value)));
        setting.extend(fit.result.power.iter().map(|power| format!("{} W", number(power.value, 3))));
        let label = format!("run {}: {}", ink + 1, setting.join(", "));
        for sensor in &fit.sensors {
            plot.add(&label, ink, Mark::Points(fit.points(sensor, fit.observations())));
            residuals.add(&label, ink, Mark::Points(fit.residuals(sensor, &fit.predicted)));
        }
        let Some((model, x)) = smooth(fit) else { continue };
        let predict = |values: &[f64]| {
            model.predict(&carried(fit.estimate.inputs(), values, model.parameters(), |_| true))
        };
        let curve = Curve { x: &x, unit: &fit.style.temperature, predict: &predict };
        plot.add("", ink, Mark::Solid(curve.points(&fit.estimate.values())));
    }
    plot.say("Each line is the fit to its run.");
    if count > fits.len() {
        plot.say(format!("These are the first {} of {count} runs.", fits.len()));
    }
    [plot, residuals]
}
