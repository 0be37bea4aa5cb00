//! Spheres, and other compact bodies.

use heatlab_core::Situation;
use heatlab_core::SituationKind::{BodyInFlow, ImmersedBody, SphereInFlow, StillSphere};

use super::entry::{CatalogueEntry, needs, usual};
use super::forms::*;
use crate::{Groups, Limit, PropertyTemperature};

const CHURCHILL: &str = "Churchill, in Heat Exchanger Design Handbook, section 2.5.7 (1983)";

/// The height and the path from bottom to top, over the square root of the area.
fn proportions(groups: &Groups) -> Option<(f64, f64)> {
    match groups.situation? {
        Situation::ImmersedBody { area, path_length, height } => {
            Some(((height / area.sqrt()).value, (path_length / area.sqrt()).value))
        }
        _ => None,
    }
}

/// The perimeter that faces the flow, over the square root of the area.
fn girth(groups: &Groups) -> Option<f64> {
    match groups.situation? {
        Situation::BodyInFlow { area, perimeter } => Some((perimeter / area.sqrt()).value),
        _ => None,
    }
}

/// These admit boxes whose edges are within 4 to 1. At 20 to 1, simulations put either correlation a quarter out.
const COMPACT_HEIGHT: Limit = Limit::always("height/√A", 0.14, 1.0, |g| Some(proportions(g)?.0));
const COMPACT_PATH: Limit = Limit::always("path/√A", 0.45, OPEN, |g| Some(proportions(g)?.1));

pub(super) const ENTRIES: &[CatalogueEntry] = &[
    CatalogueEntry {
        id: "sphere-free-churchill",
        equation: "Nu = 2 + 0.589 Ra^(1/4) / (1 + (0.469/Pr)^(9/16))^(4/9)",
        source: CHURCHILL,
        limits: &[Limit::rayleigh(0.0, 1e11), Limit::prandtl(AIR, OPEN)],
        nusselt: |g| g.ra_pr().map(|(ra, pr)| 2.0 + 0.589 * laminar_layer(0.469, ra, pr)),
        ..usual(StillSphere)
    },
    CatalogueEntry {
        id: "sphere-free-churchill-turbulent",
        equation: "Nu = 2 + 0.589 N (1 + 7.44e-8 N⁴)^(1/12), N = Ra^(1/4) / (1 + (0.469/Pr)^(9/16))^(4/9)",
        source: CHURCHILL,
        limits: &[Limit::rayleigh(0.0, 1e13)],
        nusselt: |g| {
            let layer = g.ra_pr().map(|(ra, pr)| laminar_layer(0.469, ra, pr))?;
            Ok(2.0 + 0.589 * layer * (1.0 + 7.44e-8 * layer.powi(4)).powf(1.0 / 12.0))
        },
        ..usual(StillSphere)
    },
    CatalogueEntry {
        id: "sphere-forced-whitaker",
        equation: "Nu = 2 + (0.4 Re^(1/2) + 0.06 Re^(2/3)) Pr^0.4 (μ/μs)^(1/4)",
        source: WHITAKER,
        limits: &[Limit::reynolds(3.5, 7.6e4), Limit::prandtl(AIR, 380.0), viscosity_ratio(1.0, 3.2)],
        scatter: Some(0.30),
        properties: PropertyTemperature::FreeStream,
        nusselt: |g| Ok(2.0 + whitaker(g)?),
        ..usual(SphereInFlow)
    },
    CatalogueEntry {
        id: "sphere-forced-ranz-marshall",
        equation: "Nu = 2 + 0.6 Re^(1/2) Pr^(1/3)",
        source: "Ranz and Marshall, Chem. Eng. Prog. 48, 141 (1952)",
        limits: &[Limit::reynolds(0.0, 200.0), Limit::prandtl(0.0, 250.0)],
        nusselt: |g| g.re_pr().map(|(re, pr)| 2.0 + 0.6 * re.sqrt() * pr.cbrt()),
        ..usual(SphereInFlow)
    },
    CatalogueEntry {
        id: "sphere-forced-mcadams",
        equation: "Nu = 0.37 Re^0.6, for gases",
        source: "McAdams, Heat Transmission, 3rd ed. (1954)",
        limits: &[Limit::reynolds(17.0, 7e4), GASES],
        nusselt: |g| Ok(0.37 * g.reynolds()?.0.powf(0.6)),
        ..usual(SphereInFlow)
    },
    CatalogueEntry {
        id: "body-free-yovanovich",
        equation: "Nu = 3.47 + 0.51 Ra^(1/4), for gases",
        source: "Yovanovich, ASME HTD 82, 121 (1987)",
        limits: &[Limit::rayleigh(0.0, 1e8), GASES, COMPACT_HEIGHT, COMPACT_PATH],
        length_name: "square root of the area",
        length: |situation| match *situation {
            Situation::ImmersedBody { area, .. } => area.sqrt(),
            _ => situation.characteristic_length(),
        },
        nusselt: |g| Ok(3.47 + 0.51 * g.rayleigh()?.0.powf(0.25)),
        ..usual(ImmersedBody)
    },
    CatalogueEntry {
        id: "body-free-lienhard",
        equation: "Nu = 0.52 Ra^(1/4)",
        source: "Lienhard, Int. J. Heat Mass Transfer 16, 2121 (1973)",
        limits: &[Limit::rayleigh(1e4, 1e9), Limit::prandtl(AIR, OPEN), COMPACT_HEIGHT, COMPACT_PATH],
        nusselt: |g| Ok(0.52 * g.rayleigh()?.0.powf(0.25)),
        ..usual(ImmersedBody)
    },
    CatalogueEntry {
        id: "body-forced-yovanovich",
        equation: "Nu = 3.47 + (0.15 (P/√A)^(1/2) Re^(1/2) + 0.35 Re^0.566) Pr^(1/3), with P the greatest perimeter \
                   across the flow",
        source: "Yovanovich, AIAA paper 88-0743 (1988), with the conduction term of body-free-yovanovich",
        // The perimeter admits boxes from a 4 to 1 rod along the flow to a 4 to 1 slab across it.
        limits: &[
            Limit::reynolds(0.0, 2e5),
            Limit::prandtl(AIR, OPEN),
            Limit::always("P/√A", 0.9, 2.4, girth),
        ],
        nusselt: |g| {
            let (re, pr) = g.re_pr()?;
            let girth = girth(g).ok_or_else(|| needs("the body's perimeter and area"))?;
            Ok(3.47 + (0.15 * (girth * re).sqrt() + 0.35 * re.powf(0.566)) * pr.cbrt())
        },
        ..usual(BodyInFlow)
    },
];
