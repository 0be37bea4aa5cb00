//! Plots as data, in the units in which they are shown.

mod axis;
mod draw;
mod frame;
mod ink;
mod legend;
mod thin;

use crate::svg::Caption;

/// An x and a y.
pub type Point = [f64; 2];

/// The values of one series, and how they are drawn.
///
/// A series may be of any length: a long one is thinned so that its extremes still show. A value that is not
/// finite, or not positive on a logarithmic axis, is left out, and breaks a line.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Mark {
    /// Readings: markers if they are few, dots if they are many, and beyond that the range in each slice of the axis.
    Points(Vec<Point>),
    /// Readings with error bars. Too many to tell apart are drawn as [`Mark::Points`].
    Markers(Vec<Marker>),
    /// Small dots, however few.
    Dots(Vec<Point>),
    /// A line through the points in their order. Two points at one x make a step in it.
    Solid(Vec<Point>),
    /// A line with its ink's own dashes.
    Dashed(Vec<Point>),
    /// A thin, pale line, for one of very many.
    Faint(Vec<Point>),
    /// A line that holds each y until the next x.
    Steps(Vec<Point>),
    /// A shaded band: x, the least y and the greatest y.
    Band(Vec<[f64; 3]>),
    /// Polygons, and how dark they are, from 0 to 1.
    Areas(Vec<Vec<Point>>, f64),
    /// A grey line across the plot, at this y.
    Horizontal(f64),
    /// A grey line up the plot, at this x.
    Vertical(f64),
}

/// A point with error bars.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Marker {
    at: Point,
    /// The ends of its bar along each axis.
    bars: [[f64; 2]; 2],
}

impl Marker {
    /// A point whose bars reach this far to each side, in x and in y. Zero gives no bar.
    pub fn new(at: Point, errors: [f64; 2]) -> Self {
        Self::with_intervals(at, [0, 1].map(|axis| [at[axis] - errors[axis], at[axis] + errors[axis]]))
    }

    /// A point whose bars span these intervals, in x and in y. An interval that is not finite gives no bar.
    pub fn with_intervals(at: Point, mut bars: [[f64; 2]; 2]) -> Self {
        for (bar, centre) in bars.iter_mut().zip(at) {
            if !bar.iter().all(|end| end.is_finite()) {
                *bar = [centre; 2];
            }
        }
        Self { at, bars }
    }
}

/// A mark after thinning.
#[derive(Debug, Clone)]
enum Shape {
    Markers(Vec<Marker>),
    Dots(Vec<Point>),
    /// Each slice's x, least y and greatest y.
    Ranges(Vec<[f64; 3]>),
    Line(Vec<Point>, Stroke),
    Areas(Vec<Vec<Point>>, f64),
    /// A line across the whole plot, at a value on the axis of this number.
    Rule(usize, f64),
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Stroke {
    Solid,
    Dashed,
    Faint,
}

#[derive(Debug, Clone)]
struct Series {
    label: String,
    ink: usize,
    shape: Shape,
}

impl Shape {
    /// The values that the axis of this number must hold.
    fn extent(&self, axis: usize) -> Vec<f64> {
        match self {
            Self::Markers(markers) => {
                markers.iter().flat_map(|m| [m.at[axis], m.bars[axis][0], m.bars[axis][1]]).collect()
            }
            Self::Dots(points) | Self::Line(points, _) => points.iter().map(|point| point[axis]).collect(),
            Self::Ranges(slices) if axis == 0 => slices.iter().map(|&[x, ..]| x).collect(),
            Self::Ranges(slices) => slices.iter().flat_map(|&[_, low, high]| [low, high]).collect(),
            Self::Areas(polygons, _) => polygons.iter().flatten().map(|point| point[axis]).collect(),
            Self::Rule(on, value) if *on == axis => vec![*value],
            Self::Rule(..) => Vec::new(),
        }
    }

    fn is_empty(&self) -> bool {
        !matches!(self, Self::Rule(..)) && self.extent(0).is_empty()
    }
}

/// Series on two axes, with a legend and a caption.
///
/// ```
/// use heatlab_report::{Mark, Plot};
///
/// let mut plot = Plot::new("fit", "Readings and fit", "Time (s)", "Temperature (°C)");
/// plot.add("readings", 0, Mark::Points(vec![[0.0, 80.2], [60.0, 60.9]]));
/// plot.add("fit", 1, Mark::Solid(vec![[0.0, 80.0], [30.0, 69.6], [60.0, 61.0]]));
/// plot.say("The readings are computed.");
/// assert!(plot.to_svg().starts_with("<svg"));
/// ```
#[derive(Debug, Clone)]
pub struct Plot {
    pub(crate) caption: Caption,
    /// The labels of the x and y axes.
    labels: [String; 2],
    logarithmic: [bool; 2],
    is_short: bool,
    /// In the legend's order.
    series: Vec<Series>,
}

impl Plot {
    /// How many inks there are. Higher numbers use them again.
    #[doc(hidden)]
    pub const INKS: usize = ink::COUNT;

    /// An empty plot. `name` is the stem of its file's name.
    pub fn new(
        name: impl Into<String>,
        title: impl Into<String>,
        x_label: impl Into<String>,
        y_label: impl Into<String>,
    ) -> Self {
        Self {
            caption: Caption::new(name.into(), title.into()),
            labels: [x_label.into(), y_label.into()],
            logarithmic: [false; 2],
            is_short: false,
            series: Vec::new(),
        }
    }

    /// Makes the x axis logarithmic.
    pub fn with_log_x(mut self) -> Self {
        self.logarithmic[0] = true;
        self
    }

    /// Makes the y axis logarithmic.
    pub fn with_log_y(mut self) -> Self {
        self.logarithmic[1] = true;
        self
    }

    /// Makes the plot a low strip, as suits residuals.
    pub fn short(mut self) -> Self {
        self.is_short = true;
        self
    }

    /// The stem of its file's name.
    pub fn name(&self) -> &str {
        &self.caption.name
    }

    /// Changes the stem of its file's name.
    pub fn rename(&mut self, name: impl Into<String>) {
        self.caption.name = name.into();
    }

    /// Adds a series, unless it has no values.
    ///
    /// The legend lists each label once, and leaves out an empty one. Each `ink` is a colour with its own dashes
    /// and marker, so that series can be told apart in grey; 0 is black.
    pub fn add(&mut self, label: impl Into<String>, ink: usize, mark: Mark) {
        let shape = thin::shape(mark);
        if matches!(shape, Shape::Ranges(_)) {
            self.say("Each stroke runs from the least to the greatest value in its slice of the axis, so no spike is lost.");
        }
        if !shape.is_empty() {
            self.series.push(Series { label: label.into(), ink, shape });
        }
    }

    /// Adds a sentence to the caption, unless it is there already.
    pub fn say(&mut self, sentence: impl Into<String>) {
        self.caption.say(sentence.into());
    }

    /// Whether it has no series but horizontal and vertical lines.
    pub fn is_empty(&self) -> bool {
        self.series.iter().all(|series| matches!(series.shape, Shape::Rule(..)))
    }

    /// Whether any error bar will be drawn.
    #[doc(hidden)]
    pub fn has_bars(&self) -> bool {
        self.series.iter().any(|series| match &series.shape {
            Shape::Markers(markers) => markers.iter().flat_map(|m| m.bars).any(|[low, high]| low < high),
            _ => false,
        })
    }

    /// The top left and bottom right corners of the axes in the SVG, and the x at the left and at the right. With them a
    /// program can tell what is pointed at.
    #[doc(hidden)]
    pub fn corners(&self) -> ([Point; 2], [f64; 2]) {
        frame::corners(self)
    }

    /// The plot as an SVG document.
    pub fn to_svg(&self) -> String {
        frame::render(self)
    }
}
