//! Keeping text as text, in each medium.

/// Longer names run into the limits that file systems set on a path.
const LONGEST_STEM: usize = 80;

/// Text that cannot move a terminal's cursor, change its colours or reverse what follows, and that XML allows.
pub(crate) fn plain(text: &str) -> String {
    text.chars().map(|c| if is_control(c) { ' ' } else { c }).collect()
}

fn is_control(c: char) -> bool {
    let is_separator_or_direction = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    c.is_control() || is_separator_or_direction || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Text for an element or a quoted attribute of HTML or XML.
pub(crate) fn markup(text: &str) -> String {
    plain(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// A relative address. With colons encoded and no leading slash, it can name no scheme and no host.
pub(crate) fn address(target: &str) -> String {
    let mut encoded = String::new();
    for byte in target.trim_start_matches('/').bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~/#".contains(&byte) {
            encoded.push(char::from(byte));
        } else {
            encoded += &format!("%{byte:02X}");
        }
    }
    encoded
}

/// Text that a spreadsheet will not take for a formula. [`Csv`](crate::Csv) does this to every cell of text.
///
/// ```
/// assert_eq!(heatlab_report::spreadsheet_text("=1+1"), "'=1+1");
/// ```
pub fn spreadsheet_text(text: &str) -> String {
    if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

/// The ASCII letters and digits of some text, in lower case with hyphens between words, for a file's name.
///
/// ```
/// assert_eq!(heatlab_report::file_stem("../Run 2 (fan)"), "run-2-fan");
/// ```
#[doc(hidden)]
pub fn file_stem(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut stem = words.collect::<Vec<_>>().join("-").to_ascii_lowercase();
    stem.truncate(LONGEST_STEM);
    stem
}
