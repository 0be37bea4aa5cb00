//! Bars that are not round, in crossflow.

use heatlab_core::BarSection::*;
use heatlab_core::SituationKind::BarInCrossflow;
use heatlab_core::{BarSection, Result, Situation};

use super::entry::{CatalogueEntry, needs, usual};
use super::forms::{GASES, OPEN, banded};
use crate::{Groups, Limit};

fn section(groups: &Groups) -> Option<BarSection> {
    match groups.situation? {
        Situation::BarInCrossflow { section, .. } => Some(section),
        _ => None,
    }
}

/// Nu, from a function that gives Nu/Pr^(1/3) for a section at some Re.
fn by_section(groups: &Groups, fit: fn(BarSection, f64) -> Option<f64>) -> Result<f64> {
    let (re, pr) = groups.re_pr()?;
    let nusselt = section(groups).and_then(|section| fit(section, re));
    Ok(nusselt.ok_or_else(|| needs("the bar's section"))? * pr.cbrt())
}

fn sparrow(section: BarSection, re: f64) -> Option<f64> {
    Some(match section {
        SquareFaceOn => 0.158 * re.powf(0.66),
        SquareCornerOn => 0.304 * re.powf(0.59),
        // The published bands meet at Re 20400 with a drop of 3 %, so the first is kept until they cross.
        HexagonFaceOn => (0.164 * re.powf(0.638)).max(0.039 * re.powf(0.78)),
        HexagonCornerOn => 0.150 * re.powf(0.638),
        Strip => (0.667 * re.sqrt() + 0.191 * re.powf(0.667)) / 2.0,
        _ => return None,
    })
}

fn jakob(section: BarSection, re: f64) -> Option<f64> {
    Some(match section {
        SquareFaceOn => 0.102 * re.powf(0.675),
        SquareCornerOn => 0.246 * re.powf(0.588),
        HexagonFaceOn => banded(re, &[(19_500.0, 0.160, 0.638), (OPEN, 0.0385, 0.782)]),
        HexagonCornerOn => 0.153 * re.powf(0.638),
        Strip => 0.228 * re.powf(0.731),
        _ => return None,
    })
}

/// A limit on Re that holds for some sections only.
macro_rules! range {
    ($name:literal, $sections:pat, $low:expr, $high:expr) => {
        Limit::new(concat!("Re (", $name, ")"), $low, $high, |g| {
            matches!(section(g)?, $sections).then_some(g.reynolds?.0)
        })
    };
}

pub(super) const ENTRIES: &[CatalogueEntry] = &[
    CatalogueEntry {
        id: "bar-crossflow-sparrow",
        equation: "Nu = C Reᵐ Pr^(1/3); C, m = 0.158, 0.66 (square, face on); 0.304, 0.59 (square, corner on); \
                   the greater of 0.164, 0.638 and 0.039, 0.78 (hexagon, face on); 0.150, 0.638 (hexagon, corner on); \
                   the mean of 0.667, 0.5 in front and 0.191, 0.667 behind (strip)",
        source: "Sparrow, Abraham and Tong, Int. J. Heat Mass Transfer 47, 5285 (2004), as Bergman and Lavine tabulate it",
        limits: &[
            range!("square, face on", SquareFaceOn, 5e3, 6e4),
            range!("square, corner on", SquareCornerOn, 6e3, 6e4),
            range!("hexagon, face on", HexagonFaceOn, 5.2e3, 1.05e5),
            range!("hexagon, corner on", HexagonCornerOn, 4.5e3, 9.07e4),
            range!("strip", Strip, 1e4, 5e4),
            GASES,
        ],
        nusselt: |g| by_section(g, sparrow),
        ..usual(BarInCrossflow)
    },
    CatalogueEntry {
        id: "bar-crossflow-jakob",
        equation: "Nu = C Reᵐ Pr^(1/3); C, m = 0.102, 0.675 (square, face on); 0.246, 0.588 (square, corner on); \
                   0.160, 0.638 up to Re 19500, then 0.0385, 0.782 (hexagon, face on); 0.153, 0.638 (hexagon, corner on); \
                   0.228, 0.731 (strip)",
        source: "Jakob, Heat Transfer, vol. 1 (1949), as older textbooks print it; Sparrow and others show that they mistake its length",
        limits: &[
            range!(
                "square or hexagon",
                SquareFaceOn | SquareCornerOn | HexagonFaceOn | HexagonCornerOn,
                5e3,
                1e5
            ),
            range!("strip", Strip, 4e3, 1.5e4),
            GASES,
        ],
        nusselt: |g| by_section(g, jakob),
        ..usual(BarInCrossflow)
    },
];
