//! The legend under a plot, in as many columns as fit.

use super::Series;
use super::draw::KEY_REACH;
use super::frame::{LARGEST_FONT, WIDTH};
use crate::svg::{shortened, text, text_width, wrapped};

const ROW: f64 = 21.0;
/// From the start of an entry to its text.
const KEY_WIDTH: f64 = 2.0 * KEY_REACH + 8.0;
/// Between one column and the next.
const GAP: f64 = 10.0;
const LONGEST_LINE: usize = 60;
const LONGEST_LABEL: usize = 120;
/// A longer legend would be larger than its plot.
const MOST_ENTRIES: usize = 24;

/// One line of the legend. A label's later lines have no sample.
struct Line<'a> {
    sample: Option<&'a Series>,
    text: String,
}

fn lines(series: &[Series]) -> Vec<Line<'_>> {
    let mut named: Vec<&Series> = Vec::new();
    for one in series {
        if !one.label.is_empty() && named.iter().all(|earlier| earlier.label != one.label) {
            named.push(one);
        }
    }
    let mut lines = Vec::new();
    for one in named.iter().take(MOST_ENTRIES) {
        let mut sample = Some(*one);
        for text in wrapped(&shortened(&one.label, LONGEST_LABEL), LONGEST_LINE) {
            lines.push(Line { sample: sample.take(), text });
        }
    }
    if named.len() > MOST_ENTRIES {
        lines.push(Line { sample: None, text: format!("and {} more", named.len() - MOST_ENTRIES) });
    }
    lines
}

fn column_width(column: &[Line]) -> f64 {
    column.iter().map(|line| KEY_WIDTH + text_width(&line.text, LARGEST_FONT) + GAP).fold(0.0, f64::max)
}

/// The legend, starting at the height `top`, and how high it is.
pub(super) fn draw(series: &[Series], top: f64) -> (String, f64) {
    let lines = lines(series);
    if lines.is_empty() {
        return (String::new(), 0.0);
    }
    let total_width = |rows: usize| lines.chunks(rows).map(column_width).sum::<f64>();
    let rows = (1..lines.len()).find(|&rows| total_width(rows) <= WIDTH - 20.0).unwrap_or(lines.len());
    let mut svg = String::new();
    let mut left = (0.5 * (WIDTH - total_width(rows))).max(0.0) + 10.0;
    for column in lines.chunks(rows) {
        for (row, line) in column.iter().enumerate() {
            let y = top + (row as f64 + 0.5) * ROW;
            svg.extend(line.sample.map(|series| series.key([left + KEY_REACH, y])));
            svg += &text([left + KEY_WIDTH, y], "", &line.text);
        }
        left += column_width(column);
    }
    (svg, rows as f64 * ROW + 4.0)
}
