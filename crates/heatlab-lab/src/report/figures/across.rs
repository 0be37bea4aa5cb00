//! Plots of several cases together.

use heatlab_report::{Mark, Plot, Point};

use super::{FIT, FitView, READINGS, nusselt};
use crate::kinds::views_of;
use crate::report::numbers::number;
use crate::report::{Style, summary, words};
use crate::results::{CaseResult, Results, SpeedLawResult};

/// Powers that differ by no more than this share are one setting of a heater.
const SAME_POWER: f64 = 0.05;

pub(crate) fn plots(results: &Results) -> Vec<Plot> {
    let mut plots = overlays(results);
    plots.extend(rise_against_speed(results));
    plots.extend(results.speed_laws.iter().map(speed_law));
    plots
}

/// One plot for each kind of which there are several cases, with all their readings.
fn overlays(results: &Results) -> Vec<Plot> {
    let mut groups: Vec<Vec<(usize, &CaseResult)>> = Vec::new();
    for (place, result) in results.reduced() {
        match groups.iter_mut().find(|group| group[0].1.kind == result.kind) {
            Some(group) => group.push((place, result)),
            None => groups.push(vec![(place, result)]),
        }
    }
    groups.iter().filter(|group| group.len() > 1).filter_map(|group| overlay(group)).collect()
}

/// In the units of the first case.
fn overlay(cases: &[(usize, &CaseResult)]) -> Option<Plot> {
    let (name, title) = views_of(cases[0].1).overlay()?;
    let first = cases.iter().find_map(|(_, result)| FitView::of(result.each_run().first()?))?;
    let mut plot =
        Plot::new(name, title, first.abscissa.axis_title(), first.style.temperature.title("Temperature"));
    let are_few = cases.len() <= Plot::INKS;
    for (ink, (place, result)) in (FIT..).zip(cases) {
        for mut fit in result.each_run().iter().filter_map(FitView::of) {
            fit.take_units_of(&first);
            for sensor in &fit.sensors {
                let readings = fit.points(sensor, fit.observations());
                if are_few {
                    plot.add(format!("{}. {}", place + 1, result.title), ink, Mark::Points(readings));
                    plot.add("", ink, Mark::Solid(in_order(fit.points(sensor, &fit.predicted))));
                } else {
                    plot.add("each case's readings", FIT, Mark::Faint(in_order(readings)));
                }
            }
        }
    }
    if are_few {
        plot.say("The lines join the fitted values.");
    }
    Some(plot)
}

fn in_order(mut points: Vec<Point>) -> Vec<Point> {
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    points
}

fn speed_law(law: &SpeedLawResult) -> Plot {
    let mut plot = nusselt::frame(true);
    let measured = law.points.iter().map(|&[reynolds, measured, _]| [reynolds, measured]);
    plot.add("measured", READINGS, Mark::Points(measured.collect()));
    nusselt::add_speed_law(&mut plot, law);
    let predicted = law.points.iter().map(|&[reynolds, _, predicted]| [reynolds, predicted]);
    plot.add(words::correlation_title(&law.textbook), FIT + 1, Mark::Dashed(in_order(predicted.collect())));
    plot.say(format!("One point for each of {}.", summary::cases(&law.cases)));
    plot
}

fn rise_against_speed(results: &Results) -> Option<Plot> {
    let surfaces = summary::surfaces(results);
    let unit = Style::of(surfaces.first()?.0).temperature.difference();
    let mut lines: Vec<(String, Vec<Point>)> = Vec::new();
    for (result, mut settings) in surfaces {
        settings.sort_by(|a, b| a.power.total_cmp(&b.power));
        for alike in settings.chunk_by(|a, b| b.power - a.power <= SAME_POWER * a.power.abs()) {
            let line = alike.iter().map(|setting| [setting.speed, unit.value(setting.rise)]).collect();
            lines.push((format!("{} W: {}", number(alike[0].power, 3), result.title), in_order(line)));
        }
    }

    let rise = unit.title("Rise above the fluid");
    let mut plot =
        Plot::new("rise-speed", "Temperature rise against speed", "Speed of the fluid (m/s)", rise);
    plot.say(
        "The rise is that of the surface, or of a fin's base. Straight lines join the readings at one power.",
    );
    if lines.len() > Plot::INKS {
        plot.say(format!("These are the first {} of {} settings.", Plot::INKS, lines.len()));
    }
    plot.add("", READINGS, Mark::Horizontal(0.0));
    for (ink, (label, line)) in lines.into_iter().take(Plot::INKS).enumerate() {
        plot.add("", ink, Mark::Solid(line.clone()));
        plot.add(label, ink, Mark::Points(line));
    }
    Some(plot)
}
