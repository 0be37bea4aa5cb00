//! Text split into rows and cells, without copying.
//!
//! A CSV library would not do: these files part cells with runs of spaces, mix line endings whose lines must still
//! be counted, and hold stray quotes that must not swallow the rows after them.

use crate::Delimiter;
use crate::limits::MAX_COLUMNS;
use crate::parse::stamp::meridiem;

/// How far a quote's partner is looked for, which keeps the work linear.
const LONGEST_QUOTE: usize = 2048;

pub(crate) struct Rows<'a> {
    text: &'a str,
    separator: u8,
    at: usize,
    lines: usize,
}

impl<'a> Rows<'a> {
    /// The rows of `text`, before which come `lines` lines.
    pub(crate) fn new(text: &'a str, delimiter: Delimiter, lines: usize) -> Self {
        Self { text, separator: delimiter.byte(), at: 0, lines }
    }

    /// The offset of the next row, and how many lines come before it.
    pub(crate) fn position(&self) -> (usize, usize) {
        (self.at, self.lines)
    }

    /// Whether the row just read is the last, and has no line ending.
    pub(crate) fn ended_abruptly(&self) -> bool {
        self.at == self.text.len() && !self.text.ends_with(['\n', '\r'])
    }

    /// Puts the next row's cells in `cells`, trimmed and unquoted, and gives its line from 1.
    #[inline]
    pub(crate) fn read(&mut self, cells: &mut Vec<&'a str>) -> Option<usize> {
        let bytes = self.text.as_bytes();
        if self.at >= bytes.len() {
            return None;
        }
        cells.clear();
        let line = self.lines + 1;
        let spaced = self.separator == b' ';
        let also = if spaced { b'\t' } else { self.separator };
        let mut previous = self.at;
        loop {
            while matches!(bytes.get(self.at), Some(&b @ (b' ' | b'\t')) if spaced || b != self.separator) {
                self.at += 1;
            }
            let start = self.at;
            let quoted = if bytes.get(start) == Some(&b'"') { self.quoted() } else { None };
            let rest = &bytes[self.at..];
            let ends = |&b: &u8| b == self.separator || b == also || b == b'\n' || b == b'\r';
            self.at += rest.iter().position(ends).unwrap_or(rest.len());
            let cell = trim(quoted.unwrap_or(&self.text[start..self.at]));
            let is_full = cells.len() as u64 > MAX_COLUMNS;
            match cells.last_mut() {
                Some(clock)
                    if spaced && cell.len() == 2 && clock.contains(':') && meridiem(cell).0.is_some() =>
                {
                    *clock = &self.text[previous..self.at];
                }
                _ if spaced && start == self.at || is_full => {}
                _ => cells.push(cell),
            }
            previous = start;
            if matches!(bytes.get(self.at), None | Some(b'\n' | b'\r')) {
                self.at += ending(&bytes[self.at..]);
                self.lines += 1;
                return Some(line);
            }
            self.at += 1;
        }
    }

    /// What is inside the quotes that open here. It is `None` if they do not close at the end of a cell, or if they
    /// take in a line that looks like a row.
    #[cold]
    fn quoted(&mut self) -> Option<&'a str> {
        let bytes = self.text.as_bytes();
        let mut at = self.at + 1;
        let mut lines = 0;
        while at - self.at < LONGEST_QUOTE {
            match bytes[at..] {
                [] => return None,
                [b'"', b'"', ..] => at += 2,
                [b'"', ref rest @ ..] => {
                    let next = rest.iter().find(|&&b| b != b' ' || self.separator == b' ');
                    if !next.is_none_or(|&b| b == self.separator || b.is_ascii_whitespace()) {
                        return None;
                    }
                    let inside = &self.text[self.at + 1..at];
                    self.at = at + 1;
                    self.lines += lines;
                    return Some(inside);
                }
                [b'\n' | b'\r', ..] => {
                    at += ending(&bytes[at..]);
                    lines += 1;
                    let next = bytes[at..].iter().take(64).take_while(|b| !b"\r\n\"".contains(b));
                    if bytes.get(at).is_some_and(u8::is_ascii_digit) && { next }.any(|&b| b == self.separator)
                    {
                        return None;
                    }
                }
                _ => at += 1,
            }
        }
        None
    }
}

impl Delimiter {
    pub(super) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Pipe => b'|',
            Self::Space => b' ',
        }
    }
}

/// Each line and its ending.
pub(super) fn lines(mut text: &str) -> impl Iterator<Item = (&str, &str)> {
    std::iter::from_fn(move || {
        let (line, rest) =
            text.split_at(memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len()));
        let (end, rest) = rest.split_at(ending(rest.as_bytes()));
        (!std::mem::replace(&mut text, rest).is_empty()).then_some((line, end))
    })
}

/// The length of the line ending that starts `bytes`.
#[inline]
fn ending(bytes: &[u8]) -> usize {
    match bytes {
        [] => 0,
        [b'\r', b'\r', b'\n', ..] => 3,
        [b'\r', b'\n', ..] => 2,
        _ => 1,
    }
}

#[inline]
fn trim(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}')),
    }
}

/// The cells of one line.
pub(super) fn split(line: &str, delimiter: Delimiter) -> Vec<&str> {
    let mut cells = Vec::new();
    Rows::new(line, delimiter, 0).read(&mut cells);
    cells
}

/// Whether a row that starts with `first` is a comment.
#[inline]
pub(crate) fn is_comment(first: &str) -> bool {
    (first.starts_with(['#', '%']) || first.starts_with("//")) && !crate::parse::cell::is_missing(first)
}

/// Lines that stand for the whole of `text`, in order: the first, the last, and short runs in between, so that a
/// column filled only every few rows is seen.
pub(super) fn sample(text: &str) -> Vec<&str> {
    const HEAD: usize = 64;
    const STOPS: usize = 24;
    const RUN: usize = 5;
    let bytes = text.as_bytes();
    let end_of_line =
        |at: usize| memchr::memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |end| at + end);
    let tail = memchr::memrchr2_iter(b'\n', b'\r', bytes).nth(16).unwrap_or(0);
    let stops = (1..STOPS).map(|stop| (bytes.len() / STOPS * stop, RUN));
    let mut lines = Vec::new();
    let mut at = 0;
    for (stop, count) in [(0, HEAD)].into_iter().chain(stops).chain([(tail, HEAD)]) {
        if stop > at {
            at = end_of_line(stop);
        }
        let wanted = lines.len() + count;
        while lines.len() < wanted && at < bytes.len() {
            let end = end_of_line(at);
            if text[at..end].contains(|c: char| !c.is_whitespace() && !",;".contains(c)) {
                lines.push(&text[at..end]);
            }
            at = end + 1;
        }
    }
    lines
}
