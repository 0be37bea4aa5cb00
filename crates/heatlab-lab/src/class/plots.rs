//! The plots of a class: every file's readings, and every file's result.

use heatlab_report::{Mark, Marker, Plot, Point};

use super::Class;
use super::member::Answer;
use crate::CaseResult;
use crate::kinds::views_of;
use crate::report::figures::{Abscissa, FIT, READINGS};
use crate::report::{ShownUnit, Style};

/// The most points that are kept of one file's readings. They show the shape of any record, and keep the page of a
/// thousand files small.
const MOST_POINTS: usize = 120;
/// However many sensors share those points, each keeps this many.
const FEWEST_POINTS: usize = 24;
/// Fewer results than this are seen as well in the table.
const FEWEST_PLOTTED: usize = 8;
/// The outliers take the inks after the one for all the other files.
const FIRST_OUTLIER_INK: usize = FIT + 1;

/// A few of a file's readings.
#[derive(Debug, Clone)]
pub(super) struct Outline {
    /// What they stand against, without its values.
    abscissa: Abscissa,
    temperature: ShownUnit,
    is_timed: bool,
    /// One for each sensor of each run, in SI. Times count from the first reading.
    lines: Vec<Vec<Point>>,
}

impl Outline {
    pub(super) fn of(result: &CaseResult) -> Option<Self> {
        let style = Style::of(result);
        let mut outline: Option<Self> = None;
        for run in result.each_run() {
            let fitted = run.fitted()?;
            let model = fitted.model();
            let mut abscissa = views_of(run).abscissa(fitted, &style);
            let places = abscissa.take_values();
            let readings = model.observations();
            if places.len() != readings.len() {
                return None;
            }
            let is_timed = model.times().is_some();
            let start = if is_timed { places.iter().copied().fold(f64::INFINITY, f64::min) } else { 0.0 };
            let temperature = style.temperature.clone();
            let outline = outline.get_or_insert(Self { abscissa, temperature, is_timed, lines: Vec::new() });
            let sensors = crate::report::figures::sensors(&*model);
            let most = (MOST_POINTS / sensors.len().max(1)).max(FEWEST_POINTS);
            for sensor in sensors {
                let mut line: Vec<Point> =
                    sensor.readings.map(|i| [places[i] - start, readings[i]]).collect();
                line.sort_by(|a, b| a[0].total_cmp(&b[0]));
                outline.lines.push(thinned(&line, most));
            }
        }
        outline
    }
}

/// At most `most` points, evenly taken, with the first and the last.
fn thinned(line: &[Point], most: usize) -> Vec<Point> {
    if line.len() <= most {
        return line.to_vec();
    }
    (0..most).map(|i| line[i * (line.len() - 1) / (most - 1)]).collect()
}

/// Every file's readings, in the units of the first that is no outlier.
pub(super) fn overlay(class: &Class) -> Option<Plot> {
    let mut outlines: Vec<(usize, &Outline)> = Vec::new();
    for (place, member) in class.members.iter().enumerate() {
        outlines.extend(
            member.reduced.as_ref().ok().and_then(|own| own.outline.as_ref()).map(|own| (place, own)),
        );
    }
    // The outliers go last, so that they are drawn on top.
    outlines.sort_by_key(|(place, _)| class.is_outlier(*place));
    let (_, first) = *outlines.first()?;
    let mut plot = Plot::new(
        "readings",
        "Every file's readings",
        first.abscissa.axis_title(),
        first.temperature.title("Temperature"),
    );
    let mut named_inks = FIRST_OUTLIER_INK..Plot::INKS;
    for (place, outline) in outlines {
        let ink = if class.is_outlier(place) { named_inks.next() } else { None };
        for line in &outline.lines {
            let points: Vec<Point> =
                line.iter().map(|&[x, y]| [first.abscissa.shown(x), first.temperature.value(y)]).collect();
            let name = &class.members[place].name;
            match (ink, points.len()) {
                (Some(ink), 1) => plot.add(name, ink, Mark::Points(points)),
                (Some(ink), _) => plot.add(name, ink, Mark::Dashed(points)),
                (None, 1) => plot.add("each file", FIT, Mark::Dots(points)),
                (None, _) => plot.add("each file", FIT, Mark::Faint(points)),
            }
        }
    }
    if first.is_timed {
        plot.say("Each file's time counts from the first reading used.");
    }
    if named_inks.start > FIRST_OUTLIER_INK {
        plot.say(if named_inks.is_empty() {
            "The first outliers are named."
        } else {
            "The outliers are named."
        });
    }
    Some(plot)
}

/// Each file's result with its interval, beside the median. The outliers would squeeze the rest into a line, so they
/// are left to the table.
pub(super) fn answers(class: &Class, first: &Answer, label: &str) -> Option<Plot> {
    let summary = &class.summary;
    let unit = &first.unit;
    let mut markers = Vec::new();
    for (place, member) in class.members.iter().enumerate() {
        if let Some(fitted) = member.determined()
            && !class.is_outlier(place)
        {
            let number = (place + 1) as f64;
            let interval = fitted.interval.map(|end| unit.value(end.unwrap_or(f64::NAN)));
            markers
                .push(Marker::with_intervals([number, unit.value(fitted.value)], [[f64::NAN; 2], interval]));
        }
    }
    if markers.len() < FEWEST_PLOTTED {
        return None;
    }
    let mut plot = Plot::new("results", "Every file's result", "Number in the table", unit.title(label));
    plot.add("", READINGS, Mark::Horizontal(unit.value(summary.median.as_ref()?.value)));
    plot.add("", FIT, Mark::Markers(markers));
    plot.say("The line is the median.");
    if plot.has_bars() {
        plot.say("Bars are 95 % intervals, and include the errors of the case's inputs, which all the files share.");
    }
    if !summary.outliers.is_empty() {
        plot.say("The outliers are left out.");
    }
    Some(plot)
}
