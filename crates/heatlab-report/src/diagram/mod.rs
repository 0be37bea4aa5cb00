//! Labelled boxes joined by labelled links.

mod layout;

use layout::Place;

use crate::svg::{self, BLACK, Caption, FONT_SIZE, Pixel, path, text, text_width, through, wrapped};

const LINE_HEIGHT: f64 = 17.0;
const PADDING: f64 = 8.0;
const LONGEST_LINE: usize = 28;
const ARROW_LENGTH: f64 = 9.0;

/// A box of one [`Diagram`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BoxId(usize);

/// How a box is drawn. Say in the caption what each style means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoxStyle {
    /// White, with a thin edge.
    Plain,
    /// Tinted, with a heavy edge.
    Marked,
    /// Grey, with a broken edge.
    Dashed,
}

#[derive(Debug, Clone)]
struct Link {
    ends: [usize; 2],
    lines: Vec<String>,
    has_arrow: bool,
}

/// Boxes and links, laid out automatically from the first box downwards. No label covers another, or a line.
///
/// ```
/// use heatlab_report::{BoxStyle, Diagram};
///
/// let mut diagram = Diagram::new("network", "The network");
/// let heater = diagram.add_box("heater\n5 J/K", BoxStyle::Marked);
/// let room = diagram.add_box("room\n21 °C", BoxStyle::Dashed);
/// diagram.add_arrow(heater, room, "loss\n0.05 W/K");
/// assert!(diagram.to_svg().contains("0.05 W/K"));
/// ```
#[derive(Debug, Clone)]
pub struct Diagram {
    pub(crate) caption: Caption,
    boxes: Vec<(Vec<String>, BoxStyle)>,
    links: Vec<Link>,
}

impl Diagram {
    /// An empty diagram. `name` is the stem of its file's name.
    pub fn new(name: impl Into<String>, title: impl Into<String>) -> Self {
        Self { caption: Caption::new(name.into(), title.into()), boxes: Vec::new(), links: Vec::new() }
    }

    /// The stem of its file's name.
    pub fn name(&self) -> &str {
        &self.caption.name
    }

    /// Changes the stem of its file's name.
    pub fn rename(&mut self, name: impl Into<String>) {
        self.caption.name = name.into();
    }

    /// Adds a sentence to the caption, unless it is there already.
    pub fn say(&mut self, sentence: impl Into<String>) {
        self.caption.say(sentence.into());
    }

    /// Adds a box. Its label may have several lines, of which the first is bold.
    pub fn add_box(&mut self, label: &str, style: BoxStyle) -> BoxId {
        self.boxes.push((lines(label), style));
        BoxId(self.boxes.len() - 1)
    }

    /// Joins two boxes, with a label of any number of lines. A link to a box that is not here is ignored.
    pub fn add_link(&mut self, a: BoxId, b: BoxId, label: &str) {
        self.join(Link { ends: [a.0, b.0], lines: lines(label), has_arrow: false });
    }

    /// The same as [`Diagram::add_link`], with an arrowhead at `to`.
    pub fn add_arrow(&mut self, from: BoxId, to: BoxId, label: &str) {
        self.join(Link { ends: [from.0, to.0], lines: lines(label), has_arrow: true });
    }

    fn join(&mut self, link: Link) {
        if link.ends.iter().all(|&end| end < self.boxes.len()) {
            self.links.push(link);
        }
    }

    /// The diagram as an SVG document.
    pub fn to_svg(&self) -> String {
        // A link's label is laid out as one more item, joined to both its boxes.
        let labels =
            self.boxes.iter().map(|(lines, _)| lines).chain(self.links.iter().map(|link| &link.lines));
        let sizes: Vec<Pixel> = labels.map(|lines| size(lines)).collect();
        let mut joins = Vec::new();
        for (label, link) in (self.boxes.len()..).zip(&self.links) {
            joins.extend(link.ends.map(|end| [label, end]));
        }
        let (places, whole) = layout::arrange(&sizes, &joins);
        let (box_places, label_places) = places.split_at(self.boxes.len());

        let mut body = String::new();
        for ((lines, style), place) in self.boxes.iter().zip(box_places) {
            body += &draw_box(place, *style);
            body += &draw_lines(place, lines, "font-weight=\"bold\"");
        }
        for (link, place) in self.links.iter().zip(label_places) {
            body += &draw_link(link, place, link.ends.map(|end| &box_places[end]));
            body += &draw_lines(place, &link.lines, "font-style=\"italic\"");
        }
        svg::document("diagram", whole, &self.caption, &body)
    }
}

fn lines(label: &str) -> Vec<String> {
    label.lines().flat_map(|line| wrapped(line, LONGEST_LINE)).collect()
}

fn size(lines: &[String]) -> Pixel {
    // A point larger, since the first line may be bold.
    let width = lines.iter().map(|line| text_width(line, FONT_SIZE + 1.0)).fold(0.0, f64::max);
    [width + 2.0 * PADDING, lines.len() as f64 * LINE_HEIGHT + PADDING]
}

fn draw_box(place: &Place, style: BoxStyle) -> String {
    let paint = match style {
        BoxStyle::Plain => "fill=\"#ffffff\" stroke=\"#222222\"",
        BoxStyle::Marked => "fill=\"#eef4f9\" stroke=\"#0062a8\" stroke-width=\"2.5\"",
        BoxStyle::Dashed => "fill=\"#f2f2f2\" stroke=\"#555555\" stroke-dasharray=\"5 3\"",
    };
    let [width, height] = place.size;
    let left = place.centre[0] - 0.5 * width;
    let top = place.centre[1] - 0.5 * height;
    format!(
        "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"5\" {paint}/>\n"
    )
}

fn draw_lines(place: &Place, lines: &[String], first_style: &str) -> String {
    let [x, middle] = place.centre;
    let mut svg = String::new();
    for (row, line) in lines.iter().enumerate() {
        let y = middle + (row as f64 - 0.5 * (lines.len() as f64 - 1.0)) * LINE_HEIGHT;
        let style = if row == 0 { first_style } else { "" };
        svg += &text([x, y], &format!("text-anchor=\"middle\" {style}"), line);
    }
    svg
}

fn draw_link(link: &Link, label: &Place, boxes: [&Place; 2]) -> String {
    let routes = boxes.map(|end| label.route_to(end));
    let mut steps: String = routes.iter().map(|route| through(route.iter().copied())).collect();
    if link.lines.is_empty() {
        steps += &through([routes[0][0], routes[1][0]]);
    }
    let mut svg = path(&steps, &format!("fill=\"none\" stroke=\"{BLACK}\" stroke-width=\"1.3\""));
    if let (true, [.., from, tip]) = (link.has_arrow, &routes[1][..]) {
        svg += &path(&arrowhead(*from, *tip), "");
    }
    svg
}

fn arrowhead(from: Pixel, tip: Pixel) -> String {
    let backwards = (from[1] - tip[1]).atan2(from[0] - tip[0]);
    let barb = |turn: f64| {
        let (sin, cos) = (backwards + turn).sin_cos();
        [tip[0] + ARROW_LENGTH * cos, tip[1] + ARROW_LENGTH * sin]
    };
    through([barb(-0.4), tip, barb(0.4)]) + "z"
}
