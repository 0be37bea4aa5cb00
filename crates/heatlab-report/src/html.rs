//! A document as HTML.

use crate::escape::{address, markup};
use crate::svg::Caption;
use crate::{Block, Cell, Document, Link, Page, Table, file_stem};

/// A cell longer than this may wrap.
const SHORT_CELL: usize = 42;
/// Exponents within exponents deeper than this are left as they were typed.
const DEEPEST_EXPONENT: usize = 4;

/// Whether each figure is also a file beside the page.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum FigureFiles {
    None,
    Linked,
}

/// The whole page. Its policy forbids scripts and every request, so it reads the same anywhere.
pub(crate) fn render(document: &Document, files: FigureFiles) -> Page {
    let mut writer = Writer { body: String::new(), files, figures: Vec::new(), figure_number: 0 };
    writer.blocks(&document.blocks);
    let html = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{}</title>\n<style>\n{}</style>\n</head>\n<body>\n{}</body>\n</html>\n",
        markup(&document.name),
        include_str!("style.css"),
        writer.body,
    );
    Page { html, figures: writer.figures }
}

struct Writer {
    body: String,
    files: FigureFiles,
    figures: Vec<(String, String)>,
    /// The number of the last figure in this section.
    figure_number: usize,
}

impl Writer {
    fn blocks(&mut self, blocks: &[Block]) {
        for block in blocks {
            self.block(block);
        }
    }

    fn block(&mut self, block: &Block) {
        match block {
            Block::Title(text) => self.element("h1", "", &markup(text)),
            Block::Heading(text) => self.element("h2", "", &markup(text)),
            Block::Headline(rows) => self.element("div", "table headline", &table(rows)),
            Block::Table(rows) => self.element("div", "table", &table(rows)),
            Block::Paragraph(text) => self.element("p", "", &markup(text)),
            Block::Equation(text) => self.element("p", "equation", &raised(text, 0)),
            Block::Note(text) => self.element("p", "note", &markup(text)),
            Block::Warning(label, text) => {
                self.element("p", "finding", &format!("<b>{}.</b> {}", markup(label), markup(text)));
            }
            Block::Preformatted(text) => self.element("pre", "", &lines(text)),
            Block::Error(text) => self.element("pre", "error", &lines(text)),
            Block::Plot(plot) => self.figure(&plot.caption, plot.to_svg()),
            Block::Diagram(diagram) => self.figure(&diagram.caption, diagram.to_svg()),
            Block::Links(text, links) => {
                let links: Vec<String> = links.iter().map(|link| anchor(&link.target, &link.text)).collect();
                self.element("p", "files", &format!("{} {}", markup(text), links.join(", ")));
            }
            Block::Contents(entries) => self.element("nav", "", &contents(entries)),
            Block::Section(id, blocks) => {
                self.figure_number = 0;
                self.body += &format!("<section id=\"{}\">\n", markup(id));
                self.blocks(blocks);
                self.body += "</section>\n";
            }
            Block::Appendix(heading, blocks) => {
                self.body += &format!("<details>\n<summary>{}</summary>\n", markup(heading));
                self.blocks(blocks);
                self.body += "</details>\n";
            }
        }
    }

    fn element(&mut self, tag: &str, class: &str, inner: &str) {
        let class = if class.is_empty() { String::new() } else { format!(" class=\"{class}\"") };
        self.body += &format!("<{tag}{class}>{inner}</{tag}>\n");
    }

    fn figure(&mut self, caption: &Caption, svg: String) {
        self.figure_number += 1;
        let title = markup(&caption.title);
        let mut words = format!("<b>Figure {}. {title}.</b> {}", self.figure_number, markup(&caption.text()));
        let picture = format!("<div class=\"picture\">{svg}</div>");
        if self.files == FigureFiles::Linked {
            let file = self.unused_name(&caption.name);
            words += &format!(" {}", anchor(&file, "SVG"));
            self.figures.push((file, svg));
        }
        self.element("figure", "", &format!("{picture}<figcaption>{words}</figcaption>"));
    }

    fn unused_name(&self, name: &str) -> String {
        let mut stem = file_stem(name);
        if stem.is_empty() {
            stem += "figure";
        }
        let mut file = format!("{stem}.svg");
        let mut copy = 1;
        while self.figures.iter().any(|(taken, _)| *taken == file) {
            copy += 1;
            file = format!("{stem}-{copy}.svg");
        }
        file
    }
}

fn lines(text: &str) -> String {
    text.lines().map(markup).collect::<Vec<_>>().join("\n")
}

fn anchor(target: &str, text: &str) -> String {
    format!("<a href=\"{}\">{}</a>", address(target), markup(text))
}

fn contents(entries: &[(Link, String)]) -> String {
    let mut list = String::from("<ol>\n");
    for (link, gist) in entries {
        let link = anchor(&link.target, &link.text);
        list += &format!("<li>{link}<br><span class=\"note\">{}</span></li>\n", markup(gist));
    }
    list + "</ol>"
}

fn table(table: &Table) -> String {
    let mut html = String::from("<table>\n");
    if !table.header.is_empty() {
        let cells: String = table.header.iter().map(|cell| format!("<th>{}</th>", cell_text(cell))).collect();
        html += &format!("<thead><tr>{cells}</tr></thead>\n");
    }
    for row in &table.rows {
        html += "<tr>";
        for cell in row {
            let class = if cell.text.chars().count() <= SHORT_CELL { "" } else { " class=\"long\"" };
            html += &format!("<td{class}>{}</td>", cell_text(cell));
        }
        html += "</tr>\n";
    }
    html + "</table>"
}

fn cell_text(cell: &Cell) -> String {
    match &cell.target {
        Some(target) => anchor(target, &cell.text),
        None => markup(&cell.text),
    }
}

/// An equation with each exponent raised.
fn raised(equation: &str, depth: usize) -> String {
    if depth > DEEPEST_EXPONENT {
        return markup(equation);
    }
    let mut html = String::new();
    let mut rest = equation;
    while let Some((before, after)) = rest.split_once('^') {
        let (exponent, remainder) = split_exponent(after);
        html += &format!("{}<sup>{}</sup>", markup(before), raised(exponent, depth + 1));
        rest = remainder;
    }
    html + &markup(rest)
}

/// The exponent that some text starts with, in brackets or up to the end of its word, and the rest.
fn split_exponent(text: &str) -> (&str, &str) {
    if text.starts_with('(') {
        let mut open = 0;
        for (at, c) in text.char_indices() {
            open += i32::from(c == '(') - i32::from(c == ')');
            if open == 0 {
                return (&text[1..at], &text[at + 1..]);
            }
        }
    }
    let end = text.find(|c: char| !c.is_alphanumeric() && !".-−".contains(c));
    text.split_at(end.unwrap_or(text.len()))
}

#[cfg(test)]
mod tests {
    #[test]
    fn exponents_are_raised() {
        assert_eq!(
            super::raised("(1 + Ra^(1/6))^(2/(n + 1)) Re^0.8, Re < 5", 0),
            "(1 + Ra<sup>1/6</sup>)<sup>2/(n + 1)</sup> Re<sup>0.8</sup>, Re &lt; 5"
        );
    }
}
