//! One series as SVG.

use super::frame::Frame;
use super::ink::ink;
use super::{Marker, Point, Series, Shape, Stroke};
use crate::svg::{Pixel, path, through};

/// Half the length of a sample in the legend.
pub(super) const KEY_REACH: f64 = 14.0;
/// Half the length of the cap on an error bar.
const CAP: f64 = 2.5;

impl Series {
    /// Lower layers are drawn first.
    pub(super) fn layer(&self) -> u8 {
        match self.shape {
            Shape::Areas(..) | Shape::Line(_, Stroke::Faint) => 0,
            Shape::Dots(_) | Shape::Ranges(_) => 1,
            Shape::Rule(..) | Shape::Line(_, Stroke::Dashed) => 2,
            Shape::Line(_, Stroke::Solid) => 3,
            Shape::Markers(_) => 4,
        }
    }

    pub(super) fn draw(&self, frame: &Frame) -> String {
        let pixels = |points: &[Point]| -> Vec<Pixel> {
            points.iter().filter(|&&point| frame.admits(point)).map(|&point| frame.pixel(point)).collect()
        };
        match &self.shape {
            Shape::Markers(markers) => {
                let shown = || markers.iter().filter(|marker| frame.admits(marker.at));
                let bars: String = shown().map(|marker| bars(marker, frame)).collect();
                let symbols: String = shown().map(|marker| self.symbol(frame.pixel(marker.at))).collect();
                path(&bars, &format!("stroke=\"{}\"", ink(self.ink).colour)) + &self.painted(&symbols)
            }
            Shape::Dots(points) => self.painted(&pixels(points).into_iter().map(dot).collect::<String>()),
            Shape::Ranges(slices) => {
                let stroke = |&[x, low, high]: &[f64; 3]| match pixels(&[[x, low], [x, high]])[..] {
                    [[x, bottom], [_, top]] => format!("M{x:.1} {bottom:.1}V{top:.1}"),
                    _ => String::new(),
                };
                self.painted(&slices.iter().map(stroke).collect::<String>())
            }
            Shape::Line(points, _) => {
                let pieces = points.split(|&point| !frame.admits(point));
                self.painted(&pieces.map(|piece| through(pixels(piece))).collect::<String>())
            }
            Shape::Areas(polygons, _) => {
                let outlines = polygons.iter().map(|corners| through(pixels(corners)));
                let closed = outlines.filter(|steps| !steps.is_empty()).map(|steps| steps + "z");
                self.painted(&closed.collect::<String>())
            }
            Shape::Rule(axis, value) => self.painted(&frame.rule(*axis, *value)),
        }
    }

    /// Its sample in the legend, centred on a pixel.
    pub(super) fn key(&self, [x, y]: Pixel) -> String {
        let left = x - KEY_REACH;
        let length = 2.0 * KEY_REACH;
        self.painted(&match self.shape {
            Shape::Markers(_) => self.symbol([x, y]),
            Shape::Dots(_) => dot([x, y]),
            Shape::Areas(..) => format!("M{left:.1} {:.1}h{length}v9h-{length}z", y - 4.5),
            Shape::Rule(0, _) => format!("M{x:.1} {:.1}v14", y - 7.0),
            _ => format!("M{left:.1} {y:.1}h{length}"),
        })
    }

    fn symbol(&self, [x, y]: Pixel) -> String {
        format!("M{x:.1} {y:.1}{}", ink(self.ink).marker)
    }

    /// A path in this series' style.
    fn painted(&self, steps: &str) -> String {
        let ink = ink(self.ink);
        let colour = ink.colour;
        let line = format!("fill=\"none\" stroke=\"{colour}\"");
        // Many readings at full strength would hide the curve through them.
        let crowd = format!("{line} stroke-opacity=\".5\" stroke-linecap=\"round\"");
        let style = match self.shape {
            Shape::Markers(_) => {
                let fill = if ink.is_hollow { "#ffffff" } else { colour };
                format!("fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"1.2\"")
            }
            Shape::Dots(_) => format!("{crowd} stroke-width=\"4.5\""),
            Shape::Ranges(_) => format!("{crowd} stroke-width=\"3.5\""),
            Shape::Line(_, Stroke::Solid) => format!("{line} stroke-width=\"2\""),
            Shape::Line(_, Stroke::Dashed) => {
                format!("{line} stroke-width=\"1.75\" stroke-dasharray=\"{}\"", ink.dashes)
            }
            Shape::Line(_, Stroke::Faint) => format!("{line} stroke-opacity=\".35\""),
            Shape::Areas(_, shade) => {
                let shade = if shade.is_nan() { 0.0 } else { shade.clamp(0.0, 1.0) };
                format!("fill=\"{colour}\" fill-opacity=\"{shade:.2}\"")
            }
            Shape::Rule(..) => "stroke=\"#707070\"".to_owned(),
        };
        path(steps, &style)
    }
}

/// A line of no length, which a round cap makes a dot.
fn dot([x, y]: Pixel) -> String {
    format!("M{x:.1} {y:.1}h0")
}

fn bars(marker: &Marker, frame: &Frame) -> String {
    let [x, y] = frame.pixel(marker.at);
    let [left, right] = marker.bars[0].map(|end| frame.pixel([end, marker.at[1]])[0]);
    let [bottom, top] = marker.bars[1].map(|end| frame.pixel([marker.at[0], end])[1]);
    let mut steps = String::new();
    if left != right {
        steps += &through([[left, y], [right, y]]);
        steps.extend([left, right].map(|end| through([[end, y - CAP], [end, y + CAP]])));
    }
    if bottom != top {
        steps += &through([[x, bottom], [x, top]]);
        steps.extend([bottom, top].map(|end| through([[x - CAP, end], [x + CAP, end]])));
    }
    steps
}
