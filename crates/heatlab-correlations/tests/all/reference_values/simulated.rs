//! Wires, channels and boxes in a stream, against the equations of motion solved by the scripts that each file names.
//! The tolerances round up the differences that docs/correlations.md reports.

use heatlab_core::units::*;
use heatlab_core::*;
use heatlab_correlations::*;

use super::Point;
use super::groups::nusselt;

fn rows(text: &str) -> impl Iterator<Item = Vec<&str>> {
    text.lines().skip(2).map(|line| line.split(',').collect())
}

fn number(cell: &str) -> f64 {
    cell.parse().unwrap()
}

fn wires() -> Result<Vec<Point>> {
    let id = "cylinder-vertical-raithby-hollands";
    let point = |row: Vec<&str>| {
        let found = nusselt(id, number(row[0]), number(row[1]), &format!("slender {}", row[2]), 1.0)?;
        Ok(Point::new(id, found, number(row[3]), 0.045))
    };
    rows(include_str!("../../wires.csv")).map(point).collect()
}

/// Only Ra S/L or Re S/L matters, so S/L is 1.
fn channels() -> Result<Vec<Point>> {
    let point = |row: Vec<&str>| {
        let id =
            if row[0] == "free" { "channel-vertical-bar-cohen-rohsenow" } else { "channel-forced-teertstra" };
        let found = nusselt(id, number(row[1]), number(row[2]), &format!("channel {}", row[0]), 1.0)?;
        Ok(Point::new(id, found, number(row[3]), if row[0] == "free" { 0.10 } else { 0.04 }))
    };
    rows(include_str!("../../channels.csv")).map(point).collect()
}

fn boxes_in_a_stream() -> Result<Vec<Point>> {
    let id = "body-forced-yovanovich";
    let point = |row: Vec<&str>| {
        assert!(number(row[5]) < 0.005, "this simulation did not settle: {row:?}");
        let [length, width, height] = [0, 1, 2].map(|i| meters(number(row[i])));
        let situation = Cuboid::new(length, width, height)?.situation(Flow::Forced).unwrap();
        let groups =
            Groups::forced(Reynolds::new(number(row[3]))?, Prandtl::new(0.71)?).with_situation(situation);
        let found = Catalogue::get(id)?.evaluate(&groups)?;
        assert!(found.in_range(), "{row:?}");
        Ok(Point::new(id, found.nusselt.value(), number(row[4]), 0.11))
    };
    rows(include_str!("../../boxes_in_flow.csv")).map(point).collect()
}

pub(crate) fn points() -> Result<Vec<Point>> {
    Ok([wires()?, channels()?, boxes_in_a_stream()?].into_iter().flatten().collect())
}
