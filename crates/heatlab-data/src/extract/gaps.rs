//! Which unused rows are faults, and which are only the way that the table is laid out.

use std::collections::BTreeMap;

use crate::Skipped;

/// What an unused row may turn out to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    /// A fault wherever it stands.
    Fault,
    /// An empty cell, with values in columns that were not chosen if `beside_others`.
    Blank { beside_others: bool },
    /// Words: a note if it stands outside the readings.
    Note,
    /// Readings with no time that can be read. One or two below the table are a summary.
    Untimed,
}

pub(super) struct Unused {
    pub skipped: Skipped,
    pub gap: Gap,
    /// How many usable rows come before it.
    pub after: usize,
}

/// The most rows of values with no time that are taken for a summary under the table.
const SUMMARY_ROWS: usize = 2;
/// Blanks beside other columns' values, in this many separate places and in over a fifth of the rows, are the rows
/// that other sensors write, as in a log where each writes when its value changes.
const FEWEST_SCATTERED: usize = 5;

/// The rows to report, out of those that a table with `rows` usable ones left unused.
pub(super) fn faults(unused: &[Unused], rows: usize, notes: &mut Vec<String>) -> Vec<Skipped> {
    let gaps = || unused.chunk_by(|a, b| a.after == b.after);
    let is_blank = |row: &&Unused| matches!(row.gap, Gap::Blank { .. });
    let is_inside = |gap: &[Unused]| (1..rows).contains(&gap[0].after);
    let inner_blanks = gaps().filter(|gap| is_inside(gap)).map(|gap| gap.iter().filter(is_blank).count());
    let regular = regular_blanks(inner_blanks, rows);
    let is_of_others = |row: &&Unused| row.gap == Gap::Blank { beside_others: true };
    let is_scattered = regular.is_none()
        && gaps().filter(|gap| gap.iter().any(|row| is_of_others(&row))).count() >= FEWEST_SCATTERED
        && unused.iter().filter(is_of_others).count() * 4 > rows;

    let mut faults = Vec::new();
    let mut remarks = Vec::new();
    let mut sparse = 0;
    let mut ragged = 0;
    for gap in gaps() {
        let is_outside = !is_inside(gap);
        let blanks = gap.iter().filter(is_blank).count();
        let is_summary = gap.iter().filter(|row| row.gap == Gap::Untimed).count() <= SUMMARY_ROWS;
        let mut blanks_seen = 0;
        for row in gap {
            blanks_seen += usize::from(is_blank(&row));
            let is_below = is_outside && row.after > 0;
            // In a longer gap, the rows on which a reading was due are faults.
            let is_regular =
                regular.is_some_and(|(usual, most)| blanks <= most || blanks_seen % (usual + 1) != 0);
            match row.gap {
                Gap::Note if is_below || (is_outside && row.skipped.column.is_none()) => {
                    remarks.push(row.skipped.line)
                }
                Gap::Untimed if is_below && is_summary => remarks.push(row.skipped.line),
                Gap::Blank { .. } if is_regular => sparse += 1,
                Gap::Blank { beside_others: true } if is_outside && blanks > 1 => ragged += 1,
                Gap::Blank { beside_others: true } if is_scattered => sparse += 1,
                _ => faults.push(row.skipped),
            }
        }
    }
    if sparse > 0 {
        notes.push(format!("{sparse} row(s) fall between the readings of a sensor that is read less often."));
    }
    if ragged > 0 {
        notes.push(format!("{ragged} row(s) of other columns lie before or after this run."));
    }
    if let Some(first) = remarks.first() {
        notes.push(format!(
            "{} line(s) outside the readings, from line {first}, are taken as notes.",
            remarks.len()
        ));
    }
    faults
}

/// The usual and the largest number of blank rows between readings, if nearly all readings have about as many.
fn regular_blanks(blanks: impl Iterator<Item = usize>, rows: usize) -> Option<(usize, usize)> {
    let mut counts = BTreeMap::new();
    blanks.filter(|blanks| *blanks > 0).for_each(|blanks| *counts.entry(blanks).or_insert(0_usize) += 1);
    let (&usual, &count) = counts.iter().max_by_key(|(_, count)| **count)?;
    // Rates in a ratio such as 5 to 2 give gaps of two neighbouring lengths.
    let common = |length: usize| {
        counts.get(&length).copied().filter(|other| *other > 2 && other * 5 > count).unwrap_or(0)
    };
    let shorter = common(usual - 1);
    let longer = common(usual + 1);
    let regular = count > 2 && (count + shorter + longer) * 4 >= rows.saturating_sub(1) * 3;
    if regular { Some((usual, usual + usize::from(longer > 0))) } else { None }
}
