//! How large an ods workbook is once its repeated rows and cells are written out, as calamine does on opening it.

use std::io::BufRead;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::workbook::{UNPACKED, damaged};
use crate::Result;
use crate::limits::{self, MAX_COLUMNS, MAX_UNPACKED_BYTES};

/// What calamine holds for each cell: a value and a formula.
const CELL_BYTES: u64 = 56;
/// The most rows in a sheet. calamine drops any more without an error.
const MOST_ROWS: u64 = 1 << 20;

/// Refuses a `content.xml` that is past the limits. Empty rows and cells after the last value cost nothing.
pub(super) fn check_size(content: impl BufRead) -> Result<()> {
    let mut reader = Reader::from_reader(content);
    let config = reader.config_mut();
    config.expand_empty_elements = true;
    config.check_end_names = false;
    let mut buffer = Vec::new();
    // The size of earlier sheets and of all text; how far this sheet is filled; the position; the present repeats.
    let mut bytes = 0_u64;
    let mut filled = (0, 0);
    let mut at = (0_u64, 0_u64);
    let mut repeats = (0_u64, 0_u64);
    let mut has_value = false;
    loop {
        buffer.clear();
        let mut text = 0;
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Start(tag) => match tag.name().into_inner() {
                "table:table" => {
                    bytes += filled.0 * filled.1 * CELL_BYTES;
                    filled = (0, 0);
                    at = (0, 0);
                }
                "table:table-row" => {
                    repeats.0 = count(&tag, "table:number-rows-repeated");
                    at = (at.0.saturating_add(repeats.0), 0);
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    repeats.1 = count(&tag, "table:number-columns-repeated");
                    at.1 = at.1.saturating_add(repeats.1);
                    has_value = false;
                    for attribute in tag.attributes().with_checks(false).flatten() {
                        let key = attribute.key.into_inner();
                        if key.contains("value") || key == "table:formula" {
                            has_value = true;
                            text += if key.ends_with("-type") { 0 } else { attribute.value.len() as u64 };
                        }
                    }
                    if has_value {
                        limits::check(at.0, MOST_ROWS, "rows in an ods sheet")?;
                        limits::check(at.1, MAX_COLUMNS, "columns")?;
                        filled = (at.0, filled.1.max(at.1));
                    }
                }
                "text:s" => text = count(&tag, "text:c"),
                _ => text = 1,
            },
            Event::End(tag) if tag.name().into_inner().ends_with("table-cell") => has_value = false,
            Event::Text(content) => text = content.len() as u64,
            Event::CData(content) => text = content.len() as u64,
            Event::GeneralRef(_) => text = 4,
            Event::Eof => return Ok(()),
            _ => {}
        }
        if has_value {
            bytes = bytes.saturating_add(text.saturating_mul(repeats.0).saturating_mul(repeats.1));
            let cells = filled.0 * filled.1 * CELL_BYTES;
            limits::check(bytes.saturating_add(cells), MAX_UNPACKED_BYTES, UNPACKED)?;
        }
    }
}

fn count(tag: &BytesStart<'_>, name: &str) -> u64 {
    let stated = tag.try_get_attribute(name).ok().flatten();
    stated.map_or(1, |count| count.value.trim().parse().unwrap_or(u64::MAX).max(1))
}
