//! Tests of the public interface. Expected values are the ones written into each file, unless a test says otherwise.

mod channels;
mod columns;
mod faults;
mod fixtures;
mod fuzz;
mod instruments;
mod layouts;
mod logs;
mod measured;
mod quantities;
mod times;
mod workbooks;

use heatlab_core::units::in_celsius;
use heatlab_data::{Columns, ReadOptions, Result, Role, Selection, SkipReason, Table};

fn automatic() -> Selection {
    Selection::new().detect(Role::Time).detect(Role::Temperature)
}

fn read_with(file: impl Into<Vec<u8>>, selection: &Selection) -> Result<Columns> {
    Table::from_bytes(file, &ReadOptions::default())?.extract(selection)
}

#[track_caller]
fn read(file: &str) -> Columns {
    match read_with(file, &automatic()) {
        Ok(readings) => readings,
        Err(error) => panic!("{file:?} was refused: {error}"),
    }
}

fn seconds(readings: &Columns) -> Vec<f64> {
    readings.time.iter().flat_map(|time| &time.values).map(|time| time.value).collect()
}

fn celsius(readings: &Columns) -> Vec<f64> {
    readings.temperatures[0].values.iter().map(|value| in_celsius(*value)).collect()
}

fn skipped(readings: &Columns) -> Vec<(usize, SkipReason)> {
    readings.skipped.iter().map(|row| (row.line, row.reason)).collect()
}

fn close(found: &[f64], expected: &[f64], tolerance: f64) -> bool {
    found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance)
}

/// Checks that each file gives these times and temperatures with no row skipped, and lists all that do not.
#[track_caller]
fn assert_all_give(files: &[impl AsRef<str>], times: &[f64], temperatures: &[f64]) {
    let fault = |file: &str| match read_with(file, &automatic()) {
        Ok(r)
            if close(&seconds(&r), times, 1e-6)
                && close(&celsius(&r), temperatures, 1e-6)
                && r.skipped.is_empty() =>
        {
            None
        }
        Ok(r) => {
            Some(format!("{file:?}: {:?} {:?} {:?} {}", seconds(&r), celsius(&r), r.skipped, r.description))
        }
        Err(error) => Some(format!("{file:?}: {error}")),
    };
    let faults: Vec<String> = files.iter().filter_map(|file| fault(file.as_ref())).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Checks that a result is a refusal whose message has all these words.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &[&str]) {
    let message = result.expect_err("it should be refused").to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} are not all in: {message}");
}
