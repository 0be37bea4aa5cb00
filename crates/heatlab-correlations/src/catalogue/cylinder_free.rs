//! Cylinders in still fluid.

use heatlab_core::SituationKind::{HorizontalCylinder, VerticalCylinder};
use heatlab_core::units::ATMOSPHERE;
use heatlab_core::{Result, Situation};

use super::churchill_chu::{horizontal_cylinder, vertical_plate};
use super::entry::{CatalogueEntry, needs, usual};
use super::forms::*;
use crate::groups::Dimensions;
use crate::{Groups, Limit};

const MORGAN_BANDS: [Band; 5] = [
    (1e-2, 0.675, 0.058),
    (1e2, 1.02, 0.148),
    (1e4, 0.850, 0.188),
    (1e7, 0.480, 0.250),
    (1e12, 0.125, 0.333),
];

fn kuehn_goldstein(ra: f64, pr: f64) -> f64 {
    let laminar = 0.518 * ra.powf(0.25) * (1.0 + (0.559 / pr).powf(0.6)).powf(-5.0 / 12.0);
    let layer = (laminar.powi(15) + (0.1 * ra.cbrt()).powi(15)).powf(1.0 / 15.0);
    2.0 / (2.0 / layer).ln_1p()
}

fn mcadams_air(groups: &Groups) -> Result<f64> {
    let Dimensions { difference, length, conductivity, pressure } =
        groups.dimensions.ok_or_else(|| needs("ΔT and the diameter in SI"))?;
    let h = 1.32 * (difference.abs() / length).powf(0.25) * (pressure / ATMOSPHERE.value).sqrt();
    Ok(h * length / conductivity)
}

/// Height over diameter.
fn slenderness(groups: &Groups) -> Option<f64> {
    match groups.situation? {
        Situation::VerticalCylinder { diameter, height } => Some((height / diameter).value),
        _ => None,
    }
}

fn ra_pr_slenderness(groups: &Groups) -> Result<(f64, f64, f64)> {
    let (ra, pr) = groups.ra_pr()?;
    Ok((ra, pr, slenderness(groups).ok_or_else(|| needs("the cylinder's height over its diameter"))?))
}

/// Below this Ra the boundary layer is not thin beside the height, and the terms for curvature grow without bound.
pub(super) const LEAST_RAYLEIGH: f64 = 1e4;
/// Up to here Popiel's factor on a plate's Nu is within 3 % of the boundary-layer equations'. At 80 it is 20 % high.
pub(super) const GREATEST_CURVATURE: f64 = 5.0;
pub(super) const LEAST_STOUTNESS: f64 = 35.0;

/// Gr^(1/4) D/L: the diameter beside the thickness of the boundary layer.
pub(super) fn stoutness(groups: &Groups) -> Option<f64> {
    Some((groups.rayleigh?.0 / groups.prandtl?.0).sqrt().sqrt() / slenderness(groups)?)
}

/// 32^(1/2) Gr^(−1/4) L/D.
pub(super) fn curvature(groups: &Groups) -> Option<f64> {
    Some(32f64.sqrt() / stoutness(groups)?)
}

fn raithby_hollands((ra, pr, slenderness): (f64, f64, f64)) -> f64 {
    let thin_layer = |ra: f64| 0.671 * laminar_layer(0.492, ra, pr);
    let plate = |thin: f64| 2.0 / (2.0 / thin).ln_1p();
    // Below the range, what curvature adds is held. It stands for conduction, which does not fade with ΔT.
    let held = thin_layer(ra.max(LEAST_RAYLEIGH));
    let zeta = 1.8 * slenderness / held;
    let laminar = plate(thin_layer(ra)) + plate(held) * (zeta / zeta.ln_1p() - 1.0);
    let factor = 0.13 * pr.powf(0.22) / (1.0 + 0.61 * pr.powf(0.81)).powf(0.42);
    let turbulent = factor * ra.cbrt() * ra / (ra + 1.4e9 * pr);
    (laminar.powi(6) + turbulent.powi(6)).powf(1.0 / 6.0)
}

fn popiel((ra, pr, slenderness): (f64, f64, f64)) -> f64 {
    // The factor grows without bound as Ra or Pr falls to zero, so it is held at its value on the range's edge.
    let held = pr.clamp(0.01, 100.0);
    let curvature = 32f64.sqrt() * slenderness * (ra.max(LEAST_RAYLEIGH) / held).powf(-0.25);
    let b = 0.057_132_2 + 0.203_05 * held.powf(-0.43);
    let c = 0.9165 - 0.0043 * held.sqrt() + 0.013_33 * held.ln() + 0.000_480_9 / held;
    vertical_plate(ra, pr) * (1.0 + b * curvature.powf(c))
}

fn al_arabi_khamis((ra, pr, slenderness): (f64, f64, f64)) -> f64 {
    // Gr_D is Ra/(Pr (L/D)³). Gathering the powers of Ra avoids 0/0 at ΔT = 0.
    banded(ra, &[(2.6e9, 2.9, 1.0 / 6.0), (OPEN, 0.47, 0.25)]) * (pr * slenderness.powi(3)).powf(1.0 / 12.0)
}

fn eigenson(ra: f64) -> f64 {
    match ra {
        ..=1e9 => 0.48 * ra.powf(0.25),
        ..=1.69e10 => 51.5 + 7.26e-5 * ra.powf(0.63),
        _ => 0.148 * ra.cbrt() - 127.6,
    }
}

fn touloukian(ra: f64, pr: f64) -> f64 {
    if ra <= 4e10 { 0.726 * ra.powf(0.25) } else { 0.0674 * (ra * pr.powf(0.29)).cbrt() }
}

/// An equation with no term in D serves a cylinder whose boundary layer is thin beside its diameter.
const STOUT: Limit = Limit::always("Gr^(1/4) D/L", LEAST_STOUTNESS, OPEN, stoutness);

pub(super) const ENTRIES: &[CatalogueEntry] = &[
    CatalogueEntry {
        id: "cylinder-horizontal-churchill-chu",
        equation: "Nu = (0.60 + 0.387 Ra^(1/6) / (1 + (0.559/Pr)^(9/16))^(8/27))²",
        source: "Churchill and Chu, Int. J. Heat Mass Transfer 18, 1049 (1975)",
        limits: &[Limit::rayleigh(1e-5, 1e12)],
        nusselt: |g| g.ra_pr().map(|(ra, pr)| horizontal_cylinder(ra, pr)),
        ..usual(HorizontalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-horizontal-morgan",
        equation: "Nu = C Raⁿ; C, n = 0.675, 0.058 up to Ra 0.01; 1.02, 0.148 to 100; 0.850, 0.188 to 1e4; \
                   0.480, 0.250 to 1e7; then 0.125, 0.333",
        source: "Morgan, Adv. Heat Transfer 11, 199 (1975)",
        limits: &[Limit::rayleigh(1e-10, 1e12)],
        nusselt: |g| Ok(banded(g.rayleigh()?.0, &MORGAN_BANDS)),
        ..usual(HorizontalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-horizontal-kuehn-goldstein",
        equation: "2/Nu = ln(1 + 2/N), N^15 = (0.518 Ra^(1/4) (1 + (0.559/Pr)^(3/5))^(−5/12))^15 + (0.1 Ra^(1/3))^15",
        source: "Kuehn and Goldstein, Int. J. Heat Mass Transfer 19, 1127 (1976)",
        // It is not meant for liquid metals.
        limits: &[Limit::prandtl(0.6, OPEN)],
        nusselt: |g| g.ra_pr().map(|(ra, pr)| kuehn_goldstein(ra, pr)),
        ..usual(HorizontalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-horizontal-mcadams-air",
        equation: "h = 1.32 (ΔT/D)^(1/4) (p/1 atm)^(1/2) in SI, for air only",
        source: "McAdams, Heat Transmission, 3rd ed. (1954)",
        limits: &[
            Limit::rayleigh(1e3, 1e9),
            GASES,
            // Helium and hydrogen have air's Prandtl number, but not its conductivity.
            Limit::new("k in W/(m K)", 0.018, 0.07, |g| Some(g.dimensions?.conductivity)),
        ],
        nusselt: mcadams_air,
        ..usual(HorizontalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-popiel",
        equation: "Nu = Nu_plate (1 + B (32^(1/2) Gr^(−1/4) L/D)^C), with plate-vertical-churchill-chu, \
                   B = 0.0571322 + 0.20305 Pr^−0.43, C = 0.9165 − 0.0043 Pr^(1/2) + 0.01333 ln Pr + 0.0004809/Pr",
        source: "Popiel, Wojtkowiak and Bober, Exp. Therm. Fluid Sci. 32, 607 (2007)",
        limits: &[
            Limit::rayleigh(LEAST_RAYLEIGH, 1e9),
            Limit::prandtl(0.01, 100.0),
            Limit::always("32^(1/2) Gr^(−1/4) L/D", 0.0, GREATEST_CURVATURE, curvature),
        ],
        nusselt: |g| ra_pr_slenderness(g).map(popiel),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-raithby-hollands",
        equation: "Nu⁶ = (ζ/ln(1 + ζ) × 2/ln(1 + 2/N))⁶ + (C Ra^(1/3)/(1 + 1.4e9 Pr/Ra))⁶, ζ = 1.8 L/(D N), \
                   N = 0.671 Ra^(1/4) / (1 + (0.492/Pr)^(9/16))^(4/9), C = 0.13 Pr^0.22/(1 + 0.61 Pr^0.81)^0.42",
        source: RAITHBY_HOLLANDS,
        limits: &[Limit::rayleigh(LEAST_RAYLEIGH, 1e12)],
        nusselt: |g| ra_pr_slenderness(g).map(raithby_hollands),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-churchill-chu",
        equation: "plate-vertical-churchill-chu, for a stout cylinder",
        source: "Churchill and Chu, Int. J. Heat Mass Transfer 18, 1323 (1975), as Incropera and DeWitt apply it",
        limits: &[Limit::rayleigh(0.1, 1e12), STOUT],
        nusselt: |g| g.ra_pr().map(|(ra, pr)| vertical_plate(ra, pr)),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-al-arabi-khamis",
        equation: "Nu Gr_D^(1/12) = 2.9 Ra^(1/4) up to Ra 2.6e9, then 0.47 Ra^(1/3), with Gr_D on the diameter",
        source: "Al-Arabi and Khamis, Int. J. Heat Mass Transfer 25, 3 (1982)",
        limits: &[
            Limit::rayleigh(9.88e7, 2.95e10),
            Limit::new("Gr_D", 1.08e4, 6.9e5, |g| {
                Some(g.rayleigh?.0 / g.prandtl?.0 / slenderness(g)?.powi(3))
            }),
            GASES,
        ],
        nusselt: |g| ra_pr_slenderness(g).map(al_arabi_khamis),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-mcadams",
        equation: "Nu = 0.59 Ra^(1/4) up to Ra 1e9, then 0.13 Ra^(1/3)",
        source: "McAdams, Heat Transmission, 3rd ed. (1954), from the data of Weise and of Saunders",
        limits: &[Limit::rayleigh(1e4, 1e12), STOUT],
        nusselt: |g| Ok(banded(g.rayleigh()?.0, &[(1e9, 0.59, 0.25), (OPEN, 0.13, THIRD)])),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-kreith-eckert",
        equation: "Nu = 0.555 Ra^(1/4) up to Ra 1e9, then 0.021 Ra^0.4",
        source: "Eckert and Jackson, NACA TN 2207 (1950), as Kreith gives it",
        limits: &[Limit::rayleigh(1e5, 1e12), STOUT],
        nusselt: |g| Ok(banded(g.rayleigh()?.0, &[(1e9, 0.555, 0.25), (OPEN, 0.021, 0.4)])),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-griffiths-davis",
        equation: "Nu = 0.67 Ra^(1/4) up to Ra 1e9, then 0.0782 Ra^0.357",
        source: "Morgan, Adv. Heat Transfer 11, 199 (1975), from the data of Griffiths and Davis (1922)",
        limits: &[Limit::rayleigh(1e7, 1e11), GASES, STOUT],
        nusselt: |g| Ok(banded(g.rayleigh()?.0, &[(1e9, 0.67, 0.25), (OPEN, 0.0782, 0.357)])),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-jakob-linke",
        equation: "Nu = 0.555 Ra^(1/4) up to Ra 1e8, then 0.129 Ra^(1/3)",
        source: "Morgan, Adv. Heat Transfer 11, 199 (1975), from the data of Jakob and Linke (1935)",
        limits: &[Limit::rayleigh(1e4, 1e12), STOUT],
        nusselt: |g| Ok(banded(g.rayleigh()?.0, &[(1e8, 0.555, 0.25), (OPEN, 0.129, THIRD)])),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-carne",
        equation: "Nu = 1.07 Ra^0.28 up to Ra 2e8, then 0.152 Ra^0.38",
        source: "Morgan, Adv. Heat Transfer 11, 199 (1975), from the data of Carne (1937)",
        limits: &[Limit::rayleigh(2e6, 2e11), Limit::always("L/D", 8.0, 127.0, slenderness), GASES],
        nusselt: |g| Ok(banded(g.rayleigh()?.0, &[(2e8, 1.07, 0.28), (OPEN, 0.152, 0.38)])),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-eigenson",
        equation: "Nu = 0.48 Ra^(1/4) up to Ra 1e9; 51.5 + 7.26e-5 Ra^0.63 to 1.69e10; then 0.148 Ra^(1/3) − 127.6",
        source: "Morgan, Adv. Heat Transfer 11, 199 (1975), from the data of Eigenson (1940)",
        limits: &[GASES, STOUT],
        nusselt: |g| Ok(eigenson(g.rayleigh()?.0)),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-touloukian",
        equation: "Nu = 0.726 Ra^(1/4) up to Ra 4e10, then 0.0674 (Gr Pr^1.29)^(1/3), for liquids",
        source: "Touloukian, Hawkins and Jakob, Trans. ASME 70, 13 (1948)",
        limits: &[Limit::rayleigh(2e8, 9e11), Limit::prandtl(2.4, 118.0), STOUT],
        nusselt: |g| g.ra_pr().map(|(ra, pr)| touloukian(ra, pr)),
        ..usual(VerticalCylinder)
    },
    CatalogueEntry {
        id: "cylinder-vertical-hanesian-kalish",
        equation: "Nu = 0.48 Ra^0.23",
        source: "Morgan, Adv. Heat Transfer 11, 199 (1975), from the data of Hanesian and Kalish (1970)",
        limits: &[Limit::rayleigh(1e6, 1e8), GASES, STOUT],
        nusselt: |g| Ok(0.48 * g.rayleigh()?.0.powf(0.23)),
        ..usual(VerticalCylinder)
    },
];
