//! A document as text for a terminal.

use anstyle::{AnsiColor, Style};
use unicode_width::UnicodeWidthStr;

use crate::escape::plain;
use crate::{Block, Cell, Table};

pub(crate) const LINE_WIDTH: usize = 100;
pub(crate) const COLUMN_GAP: usize = 2;
/// The least room that a table's last column is given, however wide the others are.
const NARROWEST_LAST_COLUMN: usize = 38;
/// A quotation longer than this may be broken.
const LONGEST_PHRASE: usize = 60;
/// Words that stay on the line of the number before them.
const UNITS: &str = "% K °C °F W kW J kJ kg g m mm cm m² m³ s ms min h V A Pa kPa";

const PLAIN: Style = Style::new();
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();

pub(crate) fn render(blocks: &[Block], styled: bool) -> String {
    let mut screen = Screen { text: String::new(), styled, previous: None };
    screen.blocks(blocks);
    screen.text
}

struct Screen<'a> {
    text: String,
    styled: bool,
    /// The last block that was shown.
    previous: Option<&'a Block>,
}

impl<'a> Screen<'a> {
    fn blocks(&mut self, blocks: &'a [Block]) {
        for block in blocks {
            match block {
                Block::Plot(_) | Block::Diagram(_) | Block::Links(..) | Block::Contents(_) => {}
                Block::Section(_, inner) => self.blocks(inner),
                _ => self.block(block),
            }
        }
    }

    fn block(&mut self, block: &'a Block) {
        self.text += &"\n".repeat(blank_lines(self.previous, block));
        self.previous = Some(block);
        match block {
            Block::Title(title) => {
                let title = plain(title);
                self.line(0, BOLD, &title);
                self.line(0, PLAIN, &"═".repeat(title.width().min(LINE_WIDTH)));
            }
            Block::Heading(heading) => self.line(0, BOLD, &plain(heading)),
            Block::Headline(table) => self.table(table, BOLD),
            Block::Table(table) => self.table(table, PLAIN),
            Block::Paragraph(text) | Block::Equation(text) => self.wrapped(2, PLAIN, text),
            Block::Note(text) => self.wrapped(2, DIM, text),
            Block::Warning(label, message) => {
                self.line(2, WARNING, &format!("! {}", plain(label)));
                self.wrapped(4, PLAIN, message);
            }
            Block::Preformatted(text) | Block::Error(text) => {
                for line in text.lines() {
                    self.line(4, PLAIN, &plain(line));
                }
            }
            Block::Appendix(heading, inner) => {
                self.line(0, BOLD, &plain(heading));
                self.blocks(inner);
            }
            Block::Plot(_)
            | Block::Diagram(_)
            | Block::Links(..)
            | Block::Contents(_)
            | Block::Section(..) => {}
        }
    }

    fn line(&mut self, indent: usize, style: Style, text: &str) {
        let text = text.trim_end();
        if !text.is_empty() {
            let style = if self.styled { style } else { PLAIN };
            self.text += &format!("{:indent$}{style}{text}{style:#}", "");
        }
        self.text.push('\n');
    }

    fn wrapped(&mut self, indent: usize, style: Style, text: &str) {
        for line in wrap(text, LINE_WIDTH - indent) {
            self.line(indent, style, &line);
        }
    }

    fn table(&mut self, table: &Table, style: Style) {
        let widths = table.column_widths();
        self.row(&table.header, &widths, DIM);
        for row in &table.rows {
            self.row(row, &widths, style);
        }
    }

    /// The last cell wraps, under its own start.
    fn row(&mut self, row: &[Cell], widths: &[usize], style: Style) {
        let Some((last, others)) = row.split_last() else { return };
        let mut start = String::new();
        for (cell, width) in others.iter().zip(widths) {
            let text = plain(&cell.text);
            start += &text;
            start += &" ".repeat(width + COLUMN_GAP - text.width());
        }
        let indent = start.width();
        let room = LINE_WIDTH.saturating_sub(indent + 2).max(NARROWEST_LAST_COLUMN);
        for part in wrap(&last.text, room) {
            self.line(2, style, &format!("{start}{part}"));
            start = " ".repeat(indent);
        }
    }
}

fn blank_lines(previous: Option<&Block>, block: &Block) -> usize {
    match (previous, block) {
        (None, _) => 0,
        (_, Block::Title(_)) => 2,
        (Some(Block::Heading(_)), _) => 0,
        (Some(Block::Note(_) | Block::Table(_)), Block::Note(_)) => 0,
        _ => 1,
    }
}

fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for phrase in phrases(&plain(text)) {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + phrase.width() <= width => *line += &format!(" {phrase}"),
            _ => lines.push(phrase),
        }
    }
    lines
}

/// The words, with those joined that belong on one line.
fn phrases(text: &str) -> Vec<String> {
    let mut phrases: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match phrases.last_mut() {
            Some(phrase) if continues(phrase, word) => *phrase += &format!(" {word}"),
            _ => phrases.push(word.to_owned()),
        }
    }
    phrases
}

/// Whether a word goes on with a quotation, or with a value, its uncertainty and its unit.
fn continues(phrase: &str, word: &str) -> bool {
    if phrase.len() >= LONGEST_PHRASE {
        return false;
    }
    let is_in_quotation = ['"', '`'].iter().any(|&mark| phrase.matches(mark).count() % 2 == 1);
    let is_in_unit = phrase.rsplit_once("/(").is_some_and(|(_, unit)| !unit.contains(')'));
    let stem = word.split(['/', ',', '.', ';', ':', ')']).next().unwrap_or_default();
    let is_unit = phrase.ends_with(|c: char| c.is_ascii_digit()) && UNITS.split(' ').any(|unit| unit == stem);
    is_in_quotation || is_in_unit || is_unit || word == "±" || phrase.ends_with('±')
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_line_never_breaks_inside_a_quotation_or_a_quantity() {
        let lines = super::wrap("h is 5.3 ± 0.2 W/(m² K), or 12 % less; write \"900 J/(kg K)\" at 20 °C.", 1);
        assert_eq!(
            lines.join("|"),
            "h|is|5.3 ± 0.2 W/(m² K),|or|12 %|less;|write|\"900 J/(kg K)\"|at|20 °C."
        );
    }
}
