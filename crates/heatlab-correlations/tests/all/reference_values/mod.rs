//! Every correlation against values from outside this crate.

mod boxes;
mod groups;
mod libraries;
mod simulated;
mod worked;

use heatlab_core::Result;
use heatlab_correlations::{Catalogue, Correlation};

/// What a correlation gives, beside what it should.
#[derive(Debug)]
struct Point {
    id: &'static str,
    found: f64,
    expected: f64,
    tolerance: f64,
}

impl Point {
    /// The tolerance is a share of the expected value.
    fn new(id: &'static str, found: f64, expected: f64, tolerance: f64) -> Self {
        Self { id, found, expected, tolerance }
    }
}

/// The rows of nusselt.csv that scripts/reference_values.py restates, or the others, which it takes from a tool.
fn computed(restated: bool) -> Result<Vec<Point>> {
    let rows =
        include_str!("../../nusselt.csv").lines().skip(2).map(|line| line.split(',').collect::<Vec<_>>());
    let point = |row: Vec<&'static str>| {
        let number = |i: usize| row[i].parse::<f64>().unwrap();
        let found = groups::nusselt(row[0], number(1), number(2), row[5], number(6))?;
        Ok(Point::new(row[0], found, number(3), number(7)))
    };
    rows.filter(|row| (row[4] == "restated") == restated).map(point).collect()
}

fn outside() -> Result<Vec<Point>> {
    Ok([computed(false)?, worked::points()?, libraries::points()?, boxes::points()?, simulated::points()?]
        .into_iter()
        .flatten()
        .collect())
}

#[test]
fn every_value_is_met() -> Result<()> {
    let is_met = |point: &Point| (point.found / point.expected - 1.0).abs() <= point.tolerance;
    let missed: Vec<_> =
        outside()?.into_iter().chain(computed(true)?).filter(|point| !is_met(point)).collect();
    assert!(missed.is_empty(), "{missed:#?}");
    Ok(())
}

#[test]
fn every_correlation_has_three_values_that_do_not_restate_it() -> Result<()> {
    let points = outside()?;
    for entry in Catalogue::all() {
        let count = points.iter().filter(|point| point.id == entry.id()).count();
        assert!(count >= 3, "{} has {count}; add a worked example or another tool's value", entry.id());
    }
    Ok(())
}
