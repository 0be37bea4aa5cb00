//! A plot's layout: its axes, grid and labels, with the series inside and the legend below.

use super::axis::Axis;
use super::{Plot, Point, Series, legend};
use crate::svg::{self, BLACK, Pixel, path, shortened, text, text_width, through};

pub(super) const WIDTH: f64 = 680.0;
/// On a phone the style sheet enlarges a plot's text to this size, so the layout leaves room for it.
pub(super) const LARGEST_FONT: f64 = 19.0;
const TOP: f64 = 12.0;
const RIGHT: f64 = WIDTH - 28.0;
const TALL: f64 = 300.0;
const SHORT: f64 = 160.0;
/// Room under the x axis for its ticks and its label.
const BELOW: f64 = 56.0;
/// Room beside the y axis for its label, apart from the ticks.
const BESIDE: f64 = 38.0;
/// Most plots' axes start here, so that those above one another line up.
const USUAL_LEFT: f64 = 88.0;
const TICK: f64 = 4.0;
const LONGEST_LABEL: usize = 64;

/// The two axes, and where they are in the picture.
pub(super) struct Frame {
    axes: [Axis; 2],
    ticks: [Vec<(f64, String)>; 2],
    left: f64,
    bottom: f64,
}

impl Frame {
    fn of(plot: &Plot) -> Self {
        let axes = [0, 1].map(|axis| {
            let values = plot.series.iter().flat_map(|series| series.shape.extent(axis));
            Axis::holding(values, plot.logarithmic[axis])
        });
        let ticks = [axes[0].ticks(8), axes[1].ticks(if plot.is_short { 6 } else { 8 })];
        let widest = ticks[1].iter().map(|(_, label)| text_width(label, LARGEST_FONT)).fold(0.0, f64::max);
        let height = if plot.is_short { SHORT } else { TALL };
        Self { axes, ticks, left: (widest + BESIDE).max(USUAL_LEFT), bottom: TOP + height }
    }

    pub(super) fn admits(&self, [x, y]: Point) -> bool {
        self.axes[0].admits(x) && self.axes[1].admits(y)
    }

    fn x(&self, value: f64) -> f64 {
        self.left + self.axes[0].share(value) * (RIGHT - self.left)
    }

    fn y(&self, value: f64) -> f64 {
        self.bottom - self.axes[1].share(value) * (self.bottom - TOP)
    }

    pub(super) fn pixel(&self, [x, y]: Point) -> Pixel {
        [self.x(x), self.y(y)]
    }

    /// A path's steps across the whole plot, at a value on the axis of this number.
    pub(super) fn rule(&self, axis: usize, value: f64) -> String {
        if !self.axes[axis].admits(value) {
            String::new()
        } else if axis == 0 {
            through([[self.x(value), TOP], [self.x(value), self.bottom]])
        } else {
            through([[self.left, self.y(value)], [RIGHT, self.y(value)]])
        }
    }

    fn draw(&self, [x_label, y_label]: &[String; 2]) -> String {
        const CENTRED: &str = "text-anchor=\"middle\"";
        let mut grid = String::new();
        let mut lines = through([[self.left, TOP], [self.left, self.bottom], [RIGHT, self.bottom]]);
        let mut labels = String::new();
        for (value, label) in &self.ticks[0] {
            let x = self.x(*value);
            grid += &self.rule(0, *value);
            lines += &through([[x, self.bottom], [x, self.bottom + TICK]]);
            labels += &text([x, self.bottom + 16.0], CENTRED, label);
        }
        for (value, label) in &self.ticks[1] {
            let y = self.y(*value);
            grid += &self.rule(1, *value);
            lines += &through([[self.left - TICK, y], [self.left, y]]);
            labels += &text([self.left - 2.0 * TICK, y], "text-anchor=\"end\"", label);
        }
        let x_label = shortened(x_label, LONGEST_LABEL);
        labels += &text([0.5 * (self.left + RIGHT), self.bottom + 39.0], CENTRED, &x_label);
        let turned = format!("{CENTRED} transform=\"rotate(-90)\"");
        // A long label moves down, so that its end stays in the picture.
        let y_label = shortened(y_label, LONGEST_LABEL);
        let middle = (0.5 * (TOP + self.bottom))
            .max(0.5 * text_width(&y_label, LARGEST_FONT).min(self.bottom + BELOW));
        labels += &text([-middle, 14.0], &turned, &y_label);
        path(&grid, "stroke=\"#e4e4e4\"")
            + &path(&lines, &format!("fill=\"none\" stroke=\"{BLACK}\""))
            + &labels
    }
}

pub(super) fn corners(plot: &Plot) -> ([Pixel; 2], [f64; 2]) {
    let frame = Frame::of(plot);
    ([[frame.left, TOP], [RIGHT, frame.bottom]], frame.axes[0].range())
}

pub(super) fn render(plot: &Plot) -> String {
    let frame = Frame::of(plot);
    let mut body = frame.draw(&plot.labels);
    let mut layers: Vec<&Series> = plot.series.iter().collect();
    layers.sort_by_key(|series| series.layer());
    body.extend(layers.into_iter().map(|series| series.draw(&frame)));
    let top = frame.bottom + BELOW;
    let (legend, height) = legend::draw(&plot.series, top);
    svg::document("plot", [WIDTH, top + height], &plot.caption, &(body + &legend))
}
