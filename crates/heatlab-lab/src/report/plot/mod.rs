//! Plots as data, in the units in which they are shown. `svg` draws them.

mod across;
mod axis;
mod coefficient;
mod curves;
pub(crate) mod fin;
mod nusselt;
mod region;
pub(crate) mod steady;
mod svg;
pub(crate) mod transient;

pub(super) use across::plots as across_cases;

use super::numbers::Style;
use crate::results::CaseResult;

/// More readings than this are drawn as the range of each of [`SLICES`] slices of the x axis.
const MOST_DOTS: usize = 1000;
const SLICES: usize = 500;
/// More points than this are drawn as dots, without error bars.
const MOST_MARKERS: usize = 160;
/// Runs or speeds that one plot can tell apart.
const MOST_GROUPS: usize = 8;

type Point = [f64; 2];

#[derive(Debug, Clone, Default)]
pub(crate) struct Plot {
    /// The stem of its file's name.
    pub(super) name: &'static str,
    pub(super) title: String,
    pub(super) caption: String,
    /// The labels of the x and y axes.
    labels: [String; 2],
    logarithmic: bool,
    /// In the legend's order.
    series: Vec<Series>,
}

#[derive(Debug, Clone)]
struct Series {
    /// Empty for one that the legend leaves out.
    label: String,
    /// Which colour, with its own dashes and marker.
    ink: usize,
    mark: Mark,
}

#[derive(Debug, Clone)]
enum Mark {
    Markers(Vec<Marker>),
    Dots(Vec<Point>),
    /// Each slice's x, least y and greatest y.
    Ranges(Vec<[f64; 3]>),
    Solid(Vec<Point>),
    Dashed(Vec<Point>),
    /// Polygons, and how much of the ink they take, from 0 to 1.
    Areas(Vec<Vec<Point>>, f64),
    /// A line across the whole plot, at this value on this axis.
    Rule(usize, f64),
}

#[derive(Debug, Clone, Copy)]
struct Marker {
    at: Point,
    /// The ends of its error bar along each axis.
    bars: [[f64; 2]; 2],
}

impl Marker {
    /// With bars of these half-lengths, where they are finite.
    fn new(at: Point, errors: [f64; 2]) -> Self {
        let bar = |i: usize| {
            if errors[i].is_finite() { [at[i] - errors[i], at[i] + errors[i]] } else { [at[i]; 2] }
        };
        Self { at, bars: [bar(0), bar(1)] }
    }
}

impl Mark {
    /// Any number of points, at a size that does not grow with it. A lone spike is kept.
    fn readings(points: impl Iterator<Item = Point> + Clone) -> Self {
        let (count, low, high) =
            points.clone().fold((0, f64::INFINITY, f64::NEG_INFINITY), |(n, low, high), [x, _]| {
                (n + 1, low.min(x), high.max(x))
            });
        if count <= MOST_MARKERS {
            return Self::Markers(points.map(|at| Marker::new(at, [0.0; 2])).collect());
        } else if count <= MOST_DOTS {
            return Self::Dots(points.collect());
        }
        let mut slices: Vec<Option<[f64; 3]>> = vec![None; SLICES + 1];
        let width = ((high - low) / SLICES as f64).max(f64::MIN_POSITIVE);
        for [x, y] in points {
            let i = (((x - low) / width + 0.5) as usize).min(SLICES);
            let slice = slices[i].get_or_insert([low + i as f64 * width, y, y]);
            (slice[1], slice[2]) = (slice[1].min(y), slice[2].max(y));
        }
        Self::Ranges(slices.into_iter().flatten().collect())
    }

    fn measured(markers: Vec<Marker>) -> Self {
        if markers.len() <= MOST_MARKERS {
            Self::Markers(markers)
        } else {
            Self::readings(markers.iter().map(|m| m.at))
        }
    }

    /// The values that the axis of this number must hold.
    fn extent(&self, axis: usize) -> Vec<f64> {
        match self {
            Self::Markers(markers) => {
                markers.iter().flat_map(|m| [m.at[axis], m.bars[axis][0], m.bars[axis][1]]).collect()
            }
            Self::Dots(points) | Self::Solid(points) | Self::Dashed(points) => {
                points.iter().map(|p| p[axis]).collect()
            }
            Self::Ranges(slices) => slices.iter().flat_map(|s| [s[axis], s[2 * axis]]).collect(),
            Self::Areas(polygons, _) => polygons.iter().flatten().map(|p| p[axis]).collect(),
            Self::Rule(on, value) => (*on == axis).then_some(*value).into_iter().collect(),
        }
    }
}

impl Plot {
    fn new(name: &'static str, title: &str, x: impl Into<String>, y: impl Into<String>) -> Self {
        Self { name, title: title.to_owned(), labels: [x.into(), y.into()], ..Self::default() }
    }

    /// Adds a series, unless it is empty.
    fn add(&mut self, label: impl Into<String>, ink: usize, mark: Mark) {
        if matches!(mark, Mark::Rule(..)) || !mark.extent(0).is_empty() {
            if matches!(mark, Mark::Ranges(_)) {
                self.say("Each stroke runs from the least to the greatest value in its slice of the axis, so no spike is lost.");
            }
            self.series.push(Series { label: label.into(), ink, mark });
        }
    }

    /// Adds a sentence to the caption, once.
    fn say(&mut self, sentence: impl AsRef<str>) {
        if !self.caption.contains(sentence.as_ref()) {
            self.caption = format!("{} {}", self.caption, sentence.as_ref()).trim().to_owned();
        }
    }

    /// Says what the error bars mean, if there are any.
    fn explain_bars(&mut self) {
        let has_bars = |series: &Series| matches!(&series.mark, Mark::Markers(all) if all.iter().flat_map(|m| m.bars).any(|[low, high]| low < high));
        if self.series.iter().any(has_bars) {
            self.say("Bars are one standard uncertainty.");
        }
    }
}

/// Readings less the fit against `x`, in the user's degrees, with a series for each run.
fn residuals(x: String, style: &Style, runs: impl IntoIterator<Item = (String, Mark)>) -> Plot {
    let mut plot =
        Plot::new("residuals", "Residuals", x, format!("Reading − fit ({})", style.difference_unit()));
    plot.say("A model that suits the readings leaves them scattered about zero, with no trend.");
    plot.add("", 0, Mark::Rule(1, 0.0));
    for (ink, (label, mark)) in runs.into_iter().enumerate() {
        plot.add(label, ink, mark);
    }
    plot
}

/// Every plot that the case has the means for.
pub(super) fn of_case(case: &CaseResult) -> Vec<Plot> {
    let mut plots = crate::kinds::views_of(case).views(case);
    plots.extend(coefficient::plot(case));
    plots.extend(nusselt::plot(case));
    plots.extend(region::plots(case));
    plots
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_lone_spike_and_its_place() {
        let reading = |i: u32| [f64::from(i), if i == 123_457 { -7.0 } else { 1.0 }];
        let Mark::Ranges(slices) = Mark::readings((0..1_000_000).map(reading)) else { panic!("not thinned") };
        assert!(slices.len() <= SLICES + 1);
        let spikes: Vec<_> = slices.iter().filter(|slice| slice[1] == -7.0).collect();
        assert_eq!(spikes.len(), 1);
        assert!((spikes[0][0] - 123_457.0).abs() <= 1000.0);
    }
}
