//! What plots and diagrams share: a caption, text, and the SVG document around them.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::escape::{markup, plain};

pub(crate) const FONT_SIZE: f64 = 14.0;
pub(crate) const BLACK: &str = "#222222";
/// The mean width of a character of Helvetica, over the font's size. No font is loaded to measure text.
const CHARACTER_WIDTH: f64 = 0.53;

/// A place in a picture, in pixels from its top left corner.
pub(crate) type Pixel = [f64; 2];

/// What a figure is called, and what is said under it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Caption {
    /// The stem of its file's name.
    pub(crate) name: String,
    pub(crate) title: String,
    sentences: Vec<String>,
}

impl Caption {
    pub(crate) fn new(name: String, title: String) -> Self {
        Self { name, title, sentences: Vec::new() }
    }

    pub(crate) fn say(&mut self, sentence: String) {
        if !sentence.is_empty() && !self.sentences.contains(&sentence) {
            self.sentences.push(sentence);
        }
    }

    pub(crate) fn text(&self) -> String {
        self.sentences.join(" ")
    }
}

/// A document that can also stand inside HTML.
pub(crate) fn document(class: &str, [width, height]: Pixel, caption: &Caption, body: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"{class}\" width=\"{width:.0}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width:.0} {height:.0}\" role=\"img\" font-family=\"Helvetica, Arial, sans-serif\" \
         font-size=\"{FONT_SIZE}\" fill=\"{BLACK}\" stroke-linejoin=\"round\">\n\
         <title>{}</title>\n<desc>{}</desc>\n<rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n{body}</svg>\n",
        markup(&caption.title),
        markup(&caption.text()),
    )
}

/// One line of text, centred in height on a pixel.
pub(crate) fn text([x, y]: Pixel, attributes: &str, text: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" dy=\".35em\" {attributes}>{}</text>\n", markup(text))
}

/// A path element, or nothing if it has no steps.
pub(crate) fn path(steps: &str, attributes: &str) -> String {
    if steps.is_empty() { String::new() } else { format!("<path d=\"{steps}\" {attributes}/>\n") }
}

/// A path's steps along straight lines through these pixels.
pub(crate) fn through(pixels: impl IntoIterator<Item = Pixel>) -> String {
    let mut places: Vec<String> = pixels.into_iter().map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
    places.dedup();
    if places.is_empty() { String::new() } else { format!("M{}", places.join(" ")) }
}

/// About how wide some text is.
pub(crate) fn text_width(text: &str, font_size: f64) -> f64 {
    plain(text).width() as f64 * CHARACTER_WIDTH * font_size
}

/// Text cut to a number of narrow characters, with an ellipsis if any is lost.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    let text = plain(text);
    if text.width() <= most {
        return text;
    }
    let mut kept = String::new();
    for c in text.chars() {
        if kept.width() + c.width().unwrap_or(0) >= most {
            break;
        }
        kept.push(c);
    }
    kept + "…"
}

/// Text in lines of at most `most` narrow characters, broken between words.
pub(crate) fn wrapped(text: &str, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace().map(|word| shortened(word, most)) {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= most => *line += &format!(" {word}"),
            _ => lines.push(word),
        }
    }
    lines
}
