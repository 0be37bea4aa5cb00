//! From bytes to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result};

/// How much of a file is looked at to tell its encoding.
const HEAD: usize = 1 << 16;

/// A file's text, in whichever of the encodings of data files it is: UTF-8, UTF-16, or a Windows code page.
///
/// # Errors
///
/// [`Error::NotText`] if the bytes are no text.
#[doc(hidden)]
pub fn decode_text(bytes: impl Into<Vec<u8>>) -> Result<String> {
    Ok(text(bytes.into(), None)?.0)
}

/// The text, and its encoding's name. Valid UTF-8 is not copied.
pub(super) fn text(mut bytes: Vec<u8>, label: Option<&str>) -> Result<(String, &'static str)> {
    let stated = label.map(by_label).transpose()?;
    let marked = Encoding::for_bom(&bytes).map(|(encoding, length)| {
        bytes.drain(..length);
        encoding
    });
    let known = marked.or(stated).or_else(|| utf16(&bytes));
    let (mut text, encoding) = match known.filter(|encoding| *encoding != UTF_8) {
        Some(encoding) => (encoding.decode_without_bom_handling(&bytes).0.into_owned(), encoding),
        None => String::from_utf8(bytes).map(|text| (text, UTF_8)).unwrap_or_else(|error| {
            let encoding = known.unwrap_or_else(|| guess(error.as_bytes()));
            (encoding.decode_without_bom_handling(error.as_bytes()).0.into_owned(), encoding)
        }),
    };
    // A logger that loses power leaves NULs at the end of its file, and DOS left a Ctrl-Z.
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    let head = &text.as_bytes()[..text.len().min(4096)];
    let controls = head.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    if controls > 8 && controls * 16 > head.len() {
        return Err(Error::NotText);
    }
    Ok((text, encoding.name()))
}

/// The text with ordinary digits and points for the full-width ones that East Asian keyboards type.
pub(super) fn narrow_digits(text: String) -> String {
    const WIDE_TO_ASCII: u32 = '０' as u32 - '0' as u32;
    // In UTF-8, all of them start with these bytes.
    if memchr::memmem::find(text.as_bytes(), b"\xef\xbc").is_none() {
        return text;
    }
    let narrow = |c: char| match c {
        '－'..='：' => char::from_u32(c as u32 - WIDE_TO_ASCII).unwrap_or(c),
        _ => c,
    };
    text.chars().map(narrow).collect()
}

fn by_label(label: &str) -> Result<&'static Encoding> {
    [label.to_owned(), label.replace('-', ""), label.to_lowercase().replace("utf16", "utf-16")]
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or_else(|| Error::option("encoding", label, "a name such as utf-8, utf-16le or windows-1252"))
}

/// Digits in UTF-16 have a zero in every other byte.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(512)];
    let pairs =
        |zero: usize| head.chunks_exact(2).filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count();
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find(|(_, zero)| pairs(*zero) * 4 > head.len())
        .map(|found| found.0)
}

/// The encoding of bytes that are not valid UTF-8.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(HEAD)];
    let mut valid = 0;
    let mut invalid = 0;
    for chunk in head.utf8_chunks() {
        valid += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    if valid >= invalid && valid > 0 {
        return UTF_8;
    }
    // A lone ° or ü is too little for a detector; whole words outside ASCII are another script.
    let has_words = head.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()));
    let likeliest = if has_words {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(head, head.len() == bytes.len());
        detector.guess(None, Utf8Detection::Deny)
    } else {
        WINDOWS_1252
    };
    // Each East Asian encoding spells the degree sign in its own way, which tells it apart where nothing else does.
    let shows_degrees = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling(head).0;
        ["°C", "°F", "°Ｃ", "°Ｆ", "° F", "℃", "℉"].iter().any(|unit| text.contains(unit))
    };
    [likeliest, GBK, SHIFT_JIS, EUC_KR, BIG5, EUC_JP].into_iter().find(shows_degrees).unwrap_or(likeliest)
}
