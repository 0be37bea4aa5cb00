//! The parts of a report that are quick to make, for a program that shows a result while its case is being typed.

use heatlab_data::Role;
use heatlab_report::{Block, Mark, Plot, Point};

use super::figures::READINGS;
use super::{Style, case, comparison, headline, sources};
use crate::columns::Columns;
use crate::experiment::Fitted;
use crate::kinds::views_of;
use crate::{Case, CaseResult, DataSettings};

/// The name that every kind gives to its plot of the readings and the fit.
const FIT_PLOT: &str = "fit";

/// A result in short.
#[doc(hidden)]
#[derive(Debug)]
#[non_exhaustive]
pub struct Preview {
    /// The result in one line.
    pub gist: String,
    /// The figures, how they stand to the textbook and to other models, and the findings.
    pub verdict: Vec<Block>,
    /// The fit against time, with the readings outside the window too. `None` unless the readings are in time.
    pub record: Option<Plot>,
    /// The unit of that plot's times.
    pub time_unit: String,
    /// How the data file was read.
    pub reading: Vec<Block>,
    /// The table of correlations, the kind's own tables, and its other plots.
    pub details: Vec<Block>,
}

impl CaseResult {
    /// This result in short. `settings` are those by which its data file was read.
    #[doc(hidden)]
    pub fn preview(&self, settings: &DataSettings) -> Preview {
        let views = views_of(self);
        let style = Style::of(self);
        let timed = self.fitted().filter(|fitted| fitted.model().times().is_some());
        let mut record = None;
        let mut details = comparison::table(self);
        details.extend(views.details(self));
        for block in views.figures(self).main {
            match (block, timed) {
                (Block::Plot(mut plot), Some(fitted)) if plot.name() == FIT_PLOT => {
                    add_left_out(&mut plot, fitted, settings, &style);
                    record = Some(plot);
                }
                (other, _) => details.push(other),
            }
        }
        Preview {
            gist: headline::gist(self),
            verdict: case::in_brief(self),
            record,
            time_unit: style.time.symbol.clone(),
            reading: sources::data(self),
            details,
        }
    }
}

/// Draws the readings before and after the window.
fn add_left_out(plot: &mut Plot, fitted: &Fitted, settings: &DataSettings, style: &Style) {
    let used = &fitted.experiment.columns.time;
    let (Some(first), Some(last)) = (used.first(), used.last()) else { return };
    // What lies outside the window need not be readable.
    let Some(whole) = whole_record(fitted, settings) else { return };
    let shown = |&[time, kelvins]: &Point| [style.time.value(time), style.temperature.value(kelvins)];
    for sensor in sensors(&whole) {
        let before = sensor.iter().filter(|[time, _]| *time < first.value);
        let after = sensor.iter().filter(|[time, _]| *time > last.value);
        plot.add("left out", READINGS, Mark::Faint(before.map(shown).collect()));
        plot.add("left out", READINGS, Mark::Faint(after.map(shown).collect()));
    }
}

fn whole_record(fitted: &Fitted, settings: &DataSettings) -> Option<Columns> {
    let settings = settings.without_window();
    match &fitted.experiment.case {
        Some(case) => Case { settings, ..Case::clone(case) }.read_columns().ok(),
        None => {
            let table = fitted.experiment.source.as_ref()?.open(&settings, None).ok()?;
            table.read(&[Role::Time, Role::Temperature]).ok()
        }
    }
}

/// Each thermometer's times and readings, in SI.
fn sensors(columns: &Columns) -> Vec<Vec<Point>> {
    let times = || columns.time.iter().map(|time| time.value);
    let mut sensors = Vec::new();
    for readings in &columns.temperatures {
        sensors.push(times().zip(readings).map(|(time, reading)| [time, reading.value]).collect());
    }
    for channel in columns.channels.iter().filter(|channel| channel.role == Role::Temperature) {
        let points = times().zip(&channel.si).filter_map(|(time, reading)| Some([time, (*reading)?]));
        sensors.push(points.collect());
    }
    sensors
}
