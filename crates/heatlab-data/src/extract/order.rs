//! Rows whose times break the order.

use super::record::Record;
use crate::{Error, Result, SkipReason};

/// Leaves the times never decreasing, at the cost of the fewest rows.
pub(super) fn restore(record: &mut Record, notes: &mut Vec<String>) -> Result<()> {
    if record.times.is_sorted() {
        return Ok(());
    }
    let count = |falls: bool| {
        record.times.windows(2).filter(|pair| pair[0] != pair[1] && (pair[1] < pair[0]) == falls).count()
    };
    if count(true) > 4 * count(false) {
        record.reverse();
        notes.push("The newest reading comes first, so the rows are read from the bottom up.".to_owned());
    }
    let times = &record.times;
    let Some(first_fall) = times.windows(2).position(|pair| pair[1] < pair[0]) else { return Ok(()) };

    let run = longest_run(times);
    let mut kept = vec![false; times.len()];
    mark_longest_ordered(&times[run.clone()], &mut kept[run]);
    prefer_even_spacing(times, &mut kept);
    let dropped: Vec<usize> = (0..times.len()).filter(|&row| !kept[row]).collect();
    if super::is_too_many(dropped.len(), times.len()) {
        return Err(Error::TimeOutOfOrder { line: record.lines[first_fall + 1], rows: dropped.len() });
    }
    record.skip(&dropped, SkipReason::OutOfOrder, None);
    Ok(())
}

/// The longest stretch between restarts of the clock. Rows from two runs must never be spliced into one.
fn longest_run(times: &[f64]) -> std::ops::Range<usize> {
    let mut start = 0;
    let mut longest = 0..0;
    for row in 1..=times.len() {
        let restarts = || {
            let last = times[row - 1];
            let next = &times[row..times.len().min(row + 2)];
            let ran_on = row >= start + 3 && times[row - 3..row].is_sorted();
            ran_on
                && times[row] <= times[start + 1]
                && next.len() == 2
                && next.iter().all(|time| *time < last)
        };
        if row == times.len() || restarts() {
            longest = if row - start > longest.len() { start..row } else { longest };
            start = row;
        }
    }
    longest
}

/// Marks a longest subsequence that never decreases, by patience sorting. Rows in order cost constant time each.
fn mark_longest_ordered(times: &[f64], kept: &mut [bool]) {
    let mut ends: Vec<f64> = Vec::new();
    let mut lengths = Vec::with_capacity(times.len());
    for &time in times {
        let at = if ends.last().is_none_or(|end| *end <= time) {
            ends.len()
        } else {
            ends.partition_point(|end| *end <= time)
        };
        match ends.get_mut(at) {
            Some(end) => *end = time,
            None => ends.push(time),
        }
        lengths.push(at as u32 + 1);
    }
    let mut wanted = ends.len() as u32;
    for (kept, length) in kept.iter_mut().zip(lengths).rev() {
        *kept = length == wanted;
        wanted -= u32::from(*kept);
    }
}

/// Where either of two neighbours could go, keeps the one whose time better fits its place among the rows.
fn prefer_even_spacing(times: &[f64], kept: &mut [bool]) {
    for row in 1..times.len().saturating_sub(1) {
        let last = row + 2 == times.len();
        if !kept[row - 1] || kept[row] || !kept[row + 1] || times[row] < times[row - 1] {
            continue;
        }
        let step = if last && row > 1 {
            times[row - 1] - times[row - 2]
        } else if !last && kept[row + 2] && times[row] <= times[row + 2] {
            (times[row + 2] - times[row - 1]) / 3.0
        } else {
            continue;
        };
        let misfit = |places: usize| (times[row - 1 + places] - times[row - 1] - step * places as f64).abs();
        if misfit(1) < misfit(2) {
            kept.swap(row, row + 1);
        }
    }
}
