//! How a body in time is shown.

use heatlab::prelude::*;
use heatlab_report::Block;

use super::{TransientRun, conducting, plots};
use crate::CaseResult;
use crate::experiment::Fitted;
use crate::kinds::Views;
use crate::report::comparison::fits_h;
use crate::report::figures::{Abscissa, Figures};
use crate::report::numbers::number;
use crate::report::sheets::Sheet;
use crate::report::{Style, TEXTBOOK, headline, words};

pub(crate) struct TransientViews;

impl Views for TransientViews {
    fn result(&self, result: &CaseResult) -> Vec<Block> {
        [headline(result, Vec::new()), conducting::remarks(result)].concat()
    }

    fn details(&self, result: &CaseResult) -> Vec<Block> {
        if let Some(blocks) = conducting::details(result) {
            return blocks;
        }
        let mut blocks = Vec::new();
        for (heading, sentences) in [("By hand", by_hand(result)), ("The body", of_the_body(result))] {
            if !sentences.is_empty() {
                blocks.extend([Block::heading(heading), Block::Paragraph(sentences.join(" "))]);
            }
        }
        blocks
    }

    fn describe(&self, result: &CaseResult) -> Vec<Block> {
        let mut blocks = conducting::describe(result).unwrap_or_else(|| of_a_lump(result));
        blocks.extend(words::law_in_full(result).map(Block::Paragraph));
        if result.value_of(heatlab::keys::SENSOR_LAG.name()).is_some() {
            blocks.push(Block::Equation("τs dTs/dt = T − Ts".to_owned()));
            blocks.push(Block::paragraph("The sensor reads Ts, which follows the body with the lag τs."));
        }
        if result.value_of(heatlab::keys::FLUID_DRIFT.name()).is_some() {
            blocks.push(Block::paragraph(
                "T∞ changes at a steady rate, from its value at the first reading used.",
            ));
        }
        if result.value_of(heatlab::keys::START_TIME.name()).is_some() {
            blocks.push(Block::paragraph("Until the start time, the body stays at its initial temperature."));
        }
        blocks
    }

    fn figures(&self, result: &CaseResult) -> Figures {
        let mut figures = plots::of_lump(result)
            .or_else(|| conducting::figures(result))
            .unwrap_or_else(|| Figures::of_fit(result));
        figures.add_nusselt(result);
        figures
    }

    fn abscissa(&self, fitted: &Fitted, style: &Style) -> Abscissa {
        match fitted.subject::<TransientRun>() {
            Some(run) => Abscissa::time(run.model.readings().times().map(|time| time.value).collect(), style),
            None => Abscissa::of_model(&*fitted.model(), style),
        }
    }

    fn overlay(&self) -> Option<(&'static str, &'static str)> {
        Some(("curves", "The cases' curves together"))
    }

    fn sheets(&self, _: &CaseResult) -> Vec<Sheet> {
        Vec::new()
    }
}

fn of_a_lump(result: &CaseResult) -> Vec<Block> {
    let run = result.fitted().and_then(Fitted::subject::<TransientRun>);
    let is_unheated = run.is_some_and(|run| run.model.transient().heater().is_none());
    let (supply, power) =
        if is_unheated { ("−", "") } else { ("P − ", " P is any power that reaches it from a heater.") };
    let (loss, symbols) = words::surface_loss(result);
    vec![
        Block::Equation(format!("m c dT/dt = {supply}[{loss}]")),
        Block::Paragraph(format!(
            "The body, of mass m and specific heat c, has one temperature T.{power} {symbols} Source: {TEXTBOOK}, chapter 5."
        )),
    ]
}

fn by_hand(result: &CaseResult) -> Vec<String> {
    let Some(line) = &result.log_slope else { return Vec::new() };
    let time_constant =
        Style::of(result).unit(TIME_CONSTANT.name(), Time::UNIT).rough(line.time_constant.value, 4);
    let mut sentence = format!("The slope of ln θ against time gives a time constant of {time_constant}");
    // The line's h is what is left after the fit's radiation, so it is no measurement unless the fit's h is one.
    if fits_h(result) && result.is_determined() {
        sentence += &format!(" and a mean h of {} W/(m² K)", number(line.h.value, 4));
    }
    vec![sentence + "."]
}

fn of_the_body(result: &CaseResult) -> Vec<String> {
    let mut sentences = Vec::new();
    if !result.is_determined() {
        return sentences;
    }
    if let (Some(convected), Some(radiated), false) =
        (&result.heat_convected, &result.heat_radiated, result.combined)
    {
        let [convected, radiated] = [convected, radiated].map(|heat| number(heat.value / 1e3, 3));
        sentences.push(format!("Over the run the body convected {convected} kJ and radiated {radiated} kJ."));
    }
    sentences.extend(result.biot.map(|biot| format!("The Biot number is {}.", number(biot, 2))));
    sentences
}
