//! The time that a serial terminal puts before each line: `12:01:02.123 -> 30,80.5`.

use super::delimiter;
use super::rows::{lines, sample, split};
use crate::Delimiter;
use crate::parse::cell::Cell;
use crate::parse::stamp;

/// A line's time, as written and in seconds, and what the device sent.
pub(super) fn unstamped(line: &str) -> Option<((&str, f64), &str)> {
    let (time, sent) = match line.strip_prefix('[') {
        Some(rest) => rest.split_once(']')?,
        None => {
            let (before, sent) = line.split_once('>')?;
            (before.strip_suffix(" -").or_else(|| before.strip_suffix(' '))?, sent)
        }
    };
    stamp::parse(time).map(|stamp| ((time, stamp.seconds), sent.strip_prefix(' ').unwrap_or(sent)))
}

/// The text with the terminal's times as a first column, and its delimiter, if most lines have them.
pub(super) fn as_column(text: &str, stated: Option<Delimiter>) -> Option<(String, Delimiter)> {
    let sampled = sample(text);
    let sent: Vec<&str> = sampled.iter().filter_map(|line| Some(unstamped(line)?.1)).collect();
    // `[12:01:02],80.5` is a column already.
    if sent.len() * 2 <= sampled.len() || sent.iter().all(|sent| sent.starts_with([',', ';', '\t', '|'])) {
        return None;
    }
    let delimiter = stated.unwrap_or_else(|| delimiter::detect(&sent.join("\n")));
    let mut table = String::with_capacity(text.len());
    let mut has_begun = false;
    for (line, ending) in lines(text) {
        let (time, sent) = unstamped(line).map_or(("", line), |((time, _), sent)| (time, sent));
        // The device's header has a time before it too.
        has_begun = has_begun || split(sent, delimiter).iter().any(|cell| Cell::of(cell).is_value());
        if !sent.trim().is_empty() {
            table.push_str(if has_begun { time } else { "clock" });
            table.push(char::from(delimiter.byte()));
            table.push_str(sent);
        }
        table.push_str(ending);
    }
    Some((table, delimiter))
}
