//! Which correlations are recommended for each situation.
//!
//! A situation has one first choice. Where that ends and another holds, h passes to the other gradually, over a span
//! outside the first one's range. So h is continuous, and each span in Re is wide enough that h still rises across it.

use std::sync::LazyLock;

use heatlab_core::SituationKind;

use super::cylinder_free::{GREATEST_CURVATURE, LEAST_RAYLEIGH, LEAST_STOUTNESS, curvature, stoutness};
use super::forms::AIR;
use super::{Catalogue, CatalogueEntry, pin_bank};
use crate::Groups;

/// The share of h that a successor takes, from 0 to 1, given the first choice's groups.
type Share = fn(&Groups) -> Option<f64>;

/// The recommendation for one situation.
pub(crate) struct Choice {
    pub(crate) first: CatalogueEntry,
    /// Each takes its share from all that stand before it.
    pub(crate) successors: Vec<(CatalogueEntry, Share)>,
}

/// 0 up to `start` and 1 from `end`, in either direction, and linear in ln `value` between them.
fn ramp(value: f64, start: f64, end: f64) -> f64 {
    let progress = (value - start) / (end - start);
    if progress <= 0.0 {
        0.0
    } else if progress >= 1.0 {
        1.0
    } else {
        (value / start).ln() / (end / start).ln()
    }
}

/// The ids of the first choices that have successors, each with the id and the share of one.
const SUCCESSORS: [(&str, &str, Share); 8] = [
    ("plate-parallel-flow", "plate-parallel-laminar-churchill-ozoe", |g| Some(ramp(g.prandtl?.0, 0.6, 0.4))),
    // Morgan's h falls to zero with ΔT, so it is given up again below its own range.
    ("cylinder-horizontal-churchill-chu", "cylinder-horizontal-morgan", |g| {
        Some(ramp(g.rayleigh?.0, 1e-5, 1e-6) * ramp(g.rayleigh?.0, 1e-12, 1e-10))
    }),
    ("cylinder-vertical-popiel", "cylinder-vertical-churchill-chu", |g| {
        Some(ramp(g.rayleigh?.0, 1e9, 2e9) * ramp(stoutness(g)?, 0.8 * LEAST_STOUTNESS, LEAST_STOUTNESS))
    }),
    ("cylinder-vertical-popiel", "cylinder-vertical-raithby-hollands", |g| {
        let thin = ramp(curvature(g)?, GREATEST_CURVATURE, 1.5 * GREATEST_CURVATURE);
        let weak = ramp(g.rayleigh?.0, LEAST_RAYLEIGH, 0.1 * LEAST_RAYLEIGH);
        let slender = ramp(stoutness(g)?, LEAST_STOUTNESS, 0.8 * LEAST_STOUTNESS);
        Some(thin.max(weak).max(slender * ramp(g.rayleigh?.0, 1e9, 1e10)))
    }),
    ("sphere-free-churchill", "sphere-free-churchill-turbulent", |g| {
        Some(ramp(g.rayleigh?.0, 1e11, 1e12).max(ramp(g.prandtl?.0, AIR, 0.6)))
    }),
    // A hot bead in a gas, or any sphere in a creeping flow.
    ("sphere-forced-whitaker", "sphere-forced-ranz-marshall", |g| {
        let hot_bead = ramp(g.viscosity_ratio, 1.0, 0.9) * ramp(g.reynolds?.0, 1000.0, 200.0);
        Some(hot_bead.max(ramp(g.reynolds?.0, 3.5, 0.35)))
    }),
    // Liquids and large bodies. Lienhard's has no conduction term, so it needs a thin layer.
    ("body-free-yovanovich", "body-free-lienhard", |g| {
        let ra = g.rayleigh?.0;
        Some(ramp(g.prandtl?.0, 0.8, 1.0).max(ramp(ra, 1e8, 4e8)) * ramp(ra, 1e3, 2e4))
    }),
    // Few rows in a slow flow, or rows in line that are far apart.
    ("bank-crossflow-zukauskas", "bank-crossflow-gnielinski", |g| {
        let slow = pin_bank::shallow_reynolds(g).map_or(0.0, |re| ramp(re, 1e3, 1e2));
        let far_apart = pin_bank::in_line_pitch_ratio(g).map_or(0.0, |ratio| ramp(ratio, 0.7, 0.6));
        Some(slow.max(far_apart))
    }),
];

impl Choice {
    /// The recommendation for a situation, if the catalogue has a correlation for it.
    pub(crate) fn of(kind: SituationKind) -> Option<&'static Self> {
        static CHOICES: LazyLock<Vec<Choice>> = LazyLock::new(|| {
            let entries: Vec<CatalogueEntry> = Catalogue::all().collect();
            entries.chunk_by(|a, b| a.situation == b.situation).map(Choice::among).collect()
        });
        CHOICES.iter().find(|choice| choice.first.situation == kind)
    }

    /// The choice among the entries for one situation.
    fn among(entries: &[CatalogueEntry]) -> Self {
        let first = entries[0];
        let mut successors = Vec::new();
        for (first_id, id, share) in SUCCESSORS {
            if first_id == first.id {
                successors.extend(entries.iter().find(|entry| entry.id == id).map(|&entry| (entry, share)));
            }
        }
        Self { first, successors }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_successor_follows_a_first_choice() {
        for (first, id, _) in SUCCESSORS {
            let choice = Choice::of(Catalogue::get(first).unwrap().situation).unwrap();
            assert!(choice.successors.iter().any(|(entry, _)| entry.id == id), "{id}");
        }
    }
}
