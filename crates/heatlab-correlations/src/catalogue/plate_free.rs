//! Plates in still fluid.

use heatlab_core::SituationKind::{HorizontalPlate, InclinedPlate, VerticalPlate};
use heatlab_core::{Facing, Result, Situation};

use super::churchill_chu::vertical_plate;
use super::entry::{CatalogueEntry, needs, usual};
use super::forms::*;
use crate::{Groups, Limit};

/// The share of the exposed area that the fluid can leave freely: the top of a hot plate, or the underside of a
/// cold one. On the other face it is trapped, and creeps round the edges.
fn open_share(groups: &Groups) -> f64 {
    let facing = match groups.situation {
        Some(Situation::HorizontalPlate { facing, .. } | Situation::InclinedPlate { facing, .. }) => facing,
        _ => Facing::Up,
    };
    match facing {
        Facing::Both => 0.5,
        _ => f64::from((facing == Facing::Up) == groups.rises),
    }
}

/// The mean Nu over the exposed faces, from functions of Ra and Pr for each.
fn over_faces(
    groups: &Groups,
    open: impl Fn(f64, f64) -> f64,
    trapped: impl Fn(f64, f64) -> f64,
) -> Result<f64> {
    let ((ra, pr), share) = (groups.ra_pr()?, open_share(groups));
    let open = if share > 0.0 { share * open(ra, pr) } else { 0.0 };
    Ok(if share < 1.0 { open + (1.0 - share) * trapped(ra, pr) } else { open })
}

const fn open_face(low: f64, high: f64) -> Limit {
    Limit::new("Ra (open face)", low, high, |g| (open_share(g) > 0.0).then_some(g.rayleigh?.0))
}

const fn trapped_face(low: f64, high: f64) -> Limit {
    Limit::new("Ra (trapped face)", low, high, |g| (open_share(g) < 1.0).then_some(g.rayleigh?.0))
}

/// Corrects a thin-layer Nu for a boundary layer that is thick beside the plate.
fn thick_layer(c: f64, thin: f64) -> f64 {
    c / (c / thin).ln_1p()
}

fn raithby_open(ra: f64, pr: f64) -> f64 {
    let laminar = thick_layer(1.4, 0.835 * 0.671 * laminar_layer(0.492, ra, pr));
    let turbulent = 0.14 * (1.0 + 0.0107 * pr) / (1.0 + 0.01 * pr) * ra.cbrt();
    (laminar.powi(10) + turbulent.powi(10)).powf(0.1)
}

fn raithby_trapped(ra: f64, pr: f64) -> f64 {
    thick_layer(2.5, 0.527 * ra.powf(0.2) / (1.0 + (1.9 / pr).powf(0.9)).powf(2.0 / 9.0))
}

fn vdi_open(ra: f64, pr: f64) -> f64 {
    let f2 = (1.0 + (0.322 / pr).powf(11.0 / 20.0)).powf(-20.0 / 11.0);
    banded(ra * f2, &[(7e4, 0.766, 0.2), (OPEN, 0.15, THIRD)])
}

fn vdi_f1(pr: f64) -> f64 {
    churchill_base(0.492, pr).powf(-16.0 / 9.0)
}

/// The tilt from the vertical, and the length up the slope over A/P.
fn slope(groups: &Groups) -> Result<(f64, f64)> {
    match groups.situation {
        Some(Situation::InclinedPlate { tilt, length, area_over_perimeter, .. }) => {
            Ok((tilt.value, (length / area_over_perimeter).value))
        }
        _ => Err(needs("the plate's tilt")),
    }
}

fn tilt_in_degrees(groups: &Groups) -> Option<f64> {
    // Rounded, so that a tilt typed at the limit is not put past it by the conversion.
    Some((slope(groups).ok()?.0.to_degrees() * 1e9).round() / 1e9)
}

const CHURCHILL_CHU: &str = "Churchill and Chu, Int. J. Heat Mass Transfer 18, 1323 (1975)";

pub(super) const ENTRIES: &[CatalogueEntry] = &[
    CatalogueEntry {
        id: "plate-vertical-churchill-chu",
        equation: "Nu = (0.825 + 0.387 Ra^(1/6) / (1 + (0.492/Pr)^(9/16))^(8/27))²",
        source: CHURCHILL_CHU,
        limits: &[Limit::rayleigh(0.1, 1e12)],
        nusselt: |g| g.ra_pr().map(|(ra, pr)| vertical_plate(ra, pr)),
        ..usual(VerticalPlate)
    },
    CatalogueEntry {
        id: "plate-vertical-churchill-chu-laminar",
        equation: "Nu = 0.68 + 0.670 Ra^(1/4) / (1 + (0.492/Pr)^(9/16))^(4/9)",
        source: CHURCHILL_CHU,
        limits: &[Limit::rayleigh(0.1, 1e9)],
        nusselt: |g| g.ra_pr().map(|(ra, pr)| 0.68 + 0.670 * laminar_layer(0.492, ra, pr)),
        ..usual(VerticalPlate)
    },
    CatalogueEntry {
        id: "plate-vertical-mcadams",
        equation: "Nu = 0.59 Ra^(1/4) up to Ra 1e9, then 0.10 Ra^(1/3)",
        source: "McAdams, Heat Transmission, 3rd ed. (1954), with the turbulent constant of Incropera and DeWitt",
        limits: &[Limit::rayleigh(1e4, 1e13), Limit::prandtl(AIR, OPEN)],
        nusselt: |g| Ok(banded(g.rayleigh()?.0, &[(1e9, 0.59, 0.25), (OPEN, 0.10, THIRD)])),
        ..usual(VerticalPlate)
    },
    CatalogueEntry {
        id: "plate-horizontal-raithby-hollands",
        equation: "Open face: Nu^10 = (1.4/ln(1 + 1.4/N))^10 + (0.14 Ra^(1/3) (1 + 0.0107 Pr)/(1 + 0.01 Pr))^10, \
                   N = 0.835 × 0.671 Ra^(1/4) / (1 + (0.492/Pr)^(9/16))^(4/9). \
                   Trapped face: Nu = 2.5/ln(1 + 2.5/N), N = 0.527 Ra^(1/5) / (1 + (1.9/Pr)^0.9)^(2/9)",
        source: RAITHBY_HOLLANDS,
        limits: &[open_face(1.0, 1e10), trapped_face(1e3, 1e10)],
        nusselt: |g| over_faces(g, raithby_open, raithby_trapped),
        ..usual(HorizontalPlate)
    },
    CatalogueEntry {
        id: "plate-horizontal-mcadams",
        equation: "Open face: Nu = 0.54 Ra^(1/4) up to Ra 1e7, then 0.15 Ra^(1/3). Trapped face: Nu = 0.27 Ra^(1/4)",
        source: "McAdams, Heat Transmission, 3rd ed. (1954), with the length and ranges of Incropera and DeWitt",
        limits: &[open_face(1e4, 1e11), trapped_face(1e5, 1e10), Limit::prandtl(AIR, OPEN)],
        nusselt: |g| {
            over_faces(
                g,
                |ra, _| banded(ra, &[(1e7, 0.54, 0.25), (OPEN, 0.15, THIRD)]),
                |ra, _| 0.27 * ra.powf(0.25),
            )
        },
        ..usual(HorizontalPlate)
    },
    CatalogueEntry {
        id: "plate-horizontal-vdi",
        equation: "Open face: Nu = 0.766 (Ra f₂)^(1/5) up to Ra f₂ = 7e4, then 0.15 (Ra f₂)^(1/3), \
                   f₂ = (1 + (0.322/Pr)^(11/20))^(−20/11). \
                   Trapped face: Nu = 0.6 (Ra f₁)^(1/5), f₁ = (1 + (0.492/Pr)^(9/16))^(−16/9)",
        source: "VDI Heat Atlas, 2nd ed., chapter F2 (2010)",
        limits: &[Limit::new("Ra f₁ (trapped face)", 1e3, 1e10, |g| {
            (open_share(g) < 1.0).then_some(g.rayleigh?.0 * vdi_f1(g.prandtl?.0))
        })],
        nusselt: |g| over_faces(g, vdi_open, |ra, pr| 0.6 * (ra * vdi_f1(pr)).powf(0.2)),
        ..usual(HorizontalPlate)
    },
    CatalogueEntry {
        id: "plate-inclined-raithby-hollands",
        equation: "For each face, the greater h of plate-vertical-churchill-chu under g cos θ and \
                   plate-horizontal-raithby-hollands under g sin θ",
        source: RAITHBY_HOLLANDS,
        limits: &[Limit::rayleigh(0.1, 1e12)],
        nusselt: |g| {
            let (tilt, ratio) = slope(g)?;
            let greater = |level: fn(f64, f64) -> f64| {
                move |ra: f64, pr| {
                    let as_level = ratio * level(ra * tilt.sin().abs() / ratio.powi(3), pr);
                    vertical_plate(ra * tilt.cos(), pr).max(as_level)
                }
            };
            over_faces(g, greater(raithby_open), greater(raithby_trapped))
        },
        ..usual(InclinedPlate)
    },
    CatalogueEntry {
        id: "plate-inclined-churchill-chu",
        equation: "plate-vertical-churchill-chu with Ra cos θ for Ra",
        source: "Rich, Trans. ASME 75, 489 (1953), as Incropera and DeWitt apply it",
        limits: &[
            Limit::new("θ in degrees", 0.0, 60.0, tilt_in_degrees),
            Limit::rayleigh(0.1, 1e9),
            Limit::new("the open faces' share of the area", 0.0, 0.0, |g| Some(open_share(g))),
        ],
        nusselt: |g| {
            let (ra, pr) = g.ra_pr()?;
            Ok(vertical_plate(ra * slope(g)?.0.cos(), pr))
        },
        ..usual(InclinedPlate)
    },
];
