//! What the cases say together.

use heatlab::keys::{BASE_TEMPERATURE, FLUID_TEMPERATURE};
use heatlab_report::{Block, Table};

use super::numbers::{fixed, number};
use super::style::ShownUnit;
use super::{Style, words};
use crate::results::{CaseResult, FittedParameter, Repeats, Results, SCATTER, SpeedLawResult};

/// More cases than this are counted, not listed.
const MOST_CASES_LISTED: usize = 8;
/// The table of heated surfaces has at most this many settings of each.
const MOST_SETTINGS: usize = 20;

pub(super) fn blocks(results: &Results) -> Vec<Block> {
    let mut blocks = Vec::new();
    blocks.extend(shared_sentence(results).map(Block::Paragraph));
    for repeats in &results.repeats {
        blocks.push(Block::Heading(format!("Repeat runs: {}", cases(&repeats.cases))));
        blocks.push(Block::Paragraph(repeat_sentence(results, repeats)));
    }
    for law in &results.speed_laws {
        blocks.push(Block::Heading(format!("Several speeds: {}", cases(&law.cases))));
        blocks.push(speed_law(law));
    }
    blocks.extend(side_by_side(results));
    blocks
}

fn shared_sentence(results: &Results) -> Option<String> {
    if results.shared.is_empty() {
        return None;
    }
    let names = words::list(&results.shared.iter().map(|name| words::in_sentence(name)).collect::<Vec<_>>());
    let is_one_case = results.cases.len() == 1;
    if is_one_case && results.reduced().all(|(_, result)| result.runs.is_empty()) {
        return Some(format!(
            "There is no other case to share {names} with, so this one was fitted by itself."
        ));
    }
    let parts = if is_one_case { "runs" } else { "cases" };
    let values = if results.shared.len() == 1 { "one value" } else { "one value each" };
    Some(format!("The {parts} were fitted together, with {values} of {names}."))
}

/// Some cases, by their places from 0.
pub(super) fn cases(places: &[usize]) -> String {
    if places.len() > MOST_CASES_LISTED {
        return format!("{} cases", places.len());
    }
    let numbers: Vec<String> = places.iter().map(|place| (place + 1).to_string()).collect();
    format!("cases {}", numbers.join(", "))
}

fn repeat_sentence(results: &Results, repeats: &Repeats) -> String {
    let mean = &repeats.mean;
    let unit = match results.reduced().find(|(place, _)| repeats.cases.contains(place)) {
        Some((_, first)) => Style::of(first).unit(&repeats.parameter, &mean.unit),
        None => ShownUnit::si(&mean.unit),
    };
    let value = unit.quantity(mean);
    let printed = value.split(' ').next().unwrap_or_default();
    // The scatter between runs has its own name in a budget, which starts as that of the readings does.
    let inputs = if mean.budget.keys().all(|source| source.starts_with(SCATTER)) {
        "That allows for no error in the inputs."
    } else {
        "The ± and the interval include the inputs' errors, taken as common to the runs."
    };
    format!(
        "The mean of {} is {value} (95 %: {}), with a scatter of {} between runs. {inputs}",
        words::in_sentence(&repeats.parameter),
        unit.interval(mean.value, repeats.interval.map(Some)).ends_text(printed),
        unit.difference().rough(repeats.scatter.value, 2)
    )
}

/// Nu = C Reᵐ through the measurements, beside the same line through a correlation.
pub(crate) fn speed_law(law: &SpeedLawResult) -> Block {
    let row = |name: &str, fitted: &FittedParameter, textbook: f64| {
        let value = fixed(fitted.value, 3);
        let interval = match fitted.interval {
            [Some(low), Some(high)] if fitted.determined => {
                format!("{} to {}", fixed(low, 3), fixed(high, 3))
            }
            _ => "open".to_owned(),
        };
        [name.to_owned(), value, interval, fixed(textbook, 3)]
    };
    Block::Table(Table::new(
        ["Nu = C Reᵐ", "measured", "95 %", &words::correlation_title(&law.textbook)],
        [row("C", &law.c, law.textbook_c), row("m", &law.m, law.textbook_m)],
    ))
}

/// One setting of a heated surface, in SI.
#[derive(Debug, Clone, Copy)]
pub(super) struct Setting {
    pub(super) speed: f64,
    pub(super) power: f64,
    /// How far the surface, or the base, is above the fluid.
    pub(super) rise: f64,
}

fn settings(result: &CaseResult) -> Vec<Setting> {
    let of_run = |run: &CaseResult| {
        let rise = run.value_of(BASE_TEMPERATURE.name())? - run.value_of(FLUID_TEMPERATURE.name())?;
        Some(Setting { speed: run.velocity.as_ref()?.value, power: run.power.as_ref()?.value, rise })
    };
    let of_rows = result.rows.iter().map(|row| Setting {
        speed: row.velocity.value,
        power: row.power.value,
        rise: row.temperature.value - row.fluid_temperature.value,
    });
    of_rows.chain(result.each_run().iter().filter_map(of_run)).collect()
}

/// Heated surfaces that can be set side by side, such as a flat, a pinned and a finned plate at several speeds.
pub(super) fn surfaces(results: &Results) -> Vec<(&CaseResult, Vec<Setting>)> {
    let mut all = Vec::new();
    for (_, result) in results.reduced() {
        let settings = settings(result);
        let has_speeds = settings.iter().any(|setting| setting.speed != settings[0].speed);
        if has_speeds || (result.array_heat_rate.is_some() && !settings.is_empty()) {
            all.push((result, settings));
        }
    }
    if all.len() > 1 { all } else { Vec::new() }
}

fn side_by_side(results: &Results) -> Vec<Block> {
    let mut table = Table::with_header(["U (m/s)", "power (W)", "rise (K)", "K per W", "case"]);
    for (result, mut settings) in surfaces(results) {
        settings.sort_by(|a, b| a.speed.total_cmp(&b.speed));
        let mut title = result.title.clone();
        for Setting { speed, power, rise } in settings.into_iter().take(MOST_SETTINGS) {
            let title_once = std::mem::take(&mut title);
            table.push([
                number(speed, 3),
                fixed(power, 3),
                format!("{rise:.1}"),
                fixed(rise / power, 3),
                title_once,
            ]);
        }
    }
    if table.is_empty() {
        return Vec::new();
    }
    vec![Block::heading("Heated surfaces side by side"), Block::Table(table)]
}
