//! Banks of pins or tubes in crossflow. Re is on the speed ahead of the bank.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use heatlab_core::SituationKind::PinBankInCrossflow;
use heatlab_core::{Error, PinArrangement, Result, Situation};

use super::entry::{CatalogueEntry, needs, usual};
use super::forms::{AIR, OPEN, blended_bands, turbulent_layer};
use crate::{Groups, Limit, PropertyTemperature};

/// A bank's groups, with its pitches in diameters.
struct Bank {
    re: f64,
    pr: f64,
    staggered: bool,
    across: f64,
    along: f64,
    rows: f64,
}

/// Zukauskas's factor for a bank of few rows: the rows, then the factor in line and staggered.
const FEW_ROWS: [(f64, [f64; 2]); 10] = [
    (1.0, [0.70, 0.64]),
    (2.0, [0.80, 0.76]),
    (3.0, [0.86, 0.84]),
    (4.0, [0.90, 0.89]),
    (5.0, [0.92, 0.92]),
    (7.0, [0.95, 0.95]),
    (10.0, [0.97, 0.97]),
    (13.0, [0.98, 0.98]),
    (16.0, [0.99, 0.99]),
    (20.0, [1.0, 1.0]),
];

impl Bank {
    fn of(groups: &Groups) -> Result<Self> {
        let (re, pr) = groups.re_pr()?;
        let Some(Situation::PinBankInCrossflow {
            arrangement,
            diameter,
            transverse_pitch,
            longitudinal_pitch,
            rows,
        }) = groups.situation
        else {
            return Err(needs("the bank's pitches and rows"));
        };
        let across = (transverse_pitch / diameter).value;
        let along = (longitudinal_pitch / diameter).value;
        let bank = Self {
            re,
            pr,
            staggered: arrangement == PinArrangement::Staggered,
            across,
            along,
            rows: rows.into(),
        };
        // Any shape may build this situation, so it has not always been through `PinBank::new`.
        if bank.gap() > 0.0 && bank.void_fraction() > 0.0 && along > 0.0 && rows > 0 {
            return Ok(bank);
        }
        Err(Error::NotApplicable(
            "a bank needs at least one row, and pitches that leave gaps between its pins".into(),
        ))
    }

    /// The narrowest passage for the fluid that enters one transverse pitch.
    fn gap(&self) -> f64 {
        let diagonal = if self.staggered { 2.0 * (self.along.hypot(self.across / 2.0) - 1.0) } else { OPEN };
        diagonal.min(self.across - 1.0)
    }

    fn greatest_re(&self) -> f64 {
        self.re * self.across / self.gap()
    }

    fn void_fraction(&self) -> f64 {
        1.0 - FRAC_PI_4 / (self.across * self.along.min(1.0))
    }

    fn row_factor(&self) -> f64 {
        let column = usize::from(self.staggered);
        FEW_ROWS.windows(2).find(|pair| self.rows <= pair[1].0).map_or(1.0, |pair| {
            let share = (self.rows - pair[0].0) / (pair[1].0 - pair[0].0);
            pair[0].1[column] + share * (pair[1].1[column] - pair[0].1[column])
        })
    }

    fn zukauskas(&self) -> f64 {
        let bands = if self.staggered {
            // Rows that are further apart no longer feel each other, and the factor would fall without end.
            let spacing = (self.across / self.along).clamp(0.5, 2.0).powf(0.2);
            [(5e2, 1.04, 0.4), (1e3, 0.71, 0.5), (2e5, 0.35 * spacing, 0.6), (OPEN, 0.031 * spacing, 0.8)]
        } else {
            [(1e2, 0.9, 0.4), (1e3, 0.52, 0.5), (2e5, 0.27, 0.63), (OPEN, 0.033, 0.8)]
        };
        self.row_factor() * blended_bands(self.greatest_re(), &bands) * self.pr.powf(0.36)
    }

    fn gnielinski(&self) -> f64 {
        let void = self.void_fraction();
        let ratio = self.along / self.across;
        let re = self.re / void;
        let one_row = 0.3 + (0.664 * re.sqrt() * self.pr.cbrt()).hypot(turbulent_layer(re, self.pr));
        let inner = if self.staggered {
            1.0 + 2.0 / (3.0 * self.along)
        } else {
            1.0 + 0.7 * (ratio - 0.3) / (void.powf(1.5) * (ratio + 0.7).powi(2))
        };
        one_row * if self.rows < 10.0 { (1.0 + (self.rows - 1.0) * inner) / self.rows } else { inner }
    }
}

/// Re_max, if the bank has so few rows that it needs the factor for them.
pub(super) fn shallow_reynolds(groups: &Groups) -> Option<f64> {
    let bank = Bank::of(groups).ok()?;
    if bank.rows < 20.0 { Some(bank.greatest_re()) } else { None }
}

/// ST/SL, if the pins are in line.
pub(super) fn in_line_pitch_ratio(groups: &Groups) -> Option<f64> {
    let bank = Bank::of(groups).ok()?;
    if bank.staggered { None } else { Some(bank.across / bank.along) }
}

const BANK: CatalogueEntry =
    CatalogueEntry { properties: PropertyTemperature::FreeStream, ..usual(PinBankInCrossflow) };

pub(super) const ENTRIES: &[CatalogueEntry] = &[
    CatalogueEntry {
        id: "bank-crossflow-zukauskas",
        equation: "Nu = F C Re_maxᵐ Pr^0.36 (Pr/Prs)^(1/4), with Re_max in the narrowest gap and F from 0.64 for one row to 1 for 20. \
                   C, m in line: 0.9, 0.4 up to Re_max 100; 0.52, 0.5 to 1000; 0.27, 0.63 to 2e5; then 0.033, 0.8. \
                   Staggered: 1.04, 0.4 up to 500; 0.71, 0.5 to 1000; 0.35 s, 0.6 to 2e5; then 0.031 s, 0.8, with \
                   s = (ST/SL)^0.2, held outside ST/SL = 0.5 to 2. Bands are blended within a factor of 1.5 of each edge",
        source: "Zukauskas, Adv. Heat Transfer 8, 93 (1972), in the bands of Bejan, Convection Heat Transfer, 4th ed. (2013)",
        limits: &[
            Limit::new("Re_max", 10.0, 2e6, |g| Some(Bank::of(g).ok()?.greatest_re())),
            Limit::new("Re_max (under 20 rows)", 1e3, OPEN, shallow_reynolds),
            Limit::new("ST/SL (in line)", 0.7, OPEN, in_line_pitch_ratio),
            Limit::prandtl(AIR, 500.0),
        ],
        scatter: Some(0.15),
        nusselt: |g| Ok(Bank::of(g)?.zukauskas() * g.prandtl_ratio.powf(0.25)),
        ..BANK
    },
    CatalogueEntry {
        id: "bank-crossflow-gnielinski",
        equation: "Nu = F (0.3 + (N_lam² + N_turb²)^(1/2)) (Pr/Prs)^(1/4), with a plate's laminar and Schlichting means at Re/ψ, \
                   ψ = 1 − π/(4 a min(b, 1)), and a, b the pitches in diameters. F = f from 10 rows, else (1 + (rows − 1) f)/rows; \
                   f = 1 + 0.7 (b/a − 0.3)/(ψ^1.5 (b/a + 0.7)²) in line, 1 + 2/(3 b) staggered",
        source: "Gnielinski, in Heat Exchanger Design Handbook, section 2.5.3 (1983), with its factor for heated liquids used for all fluids",
        limits: &[
            Limit::new("Re/ψ", 10.0, 1e5, |g| Bank::of(g).ok().map(|bank| bank.re / bank.void_fraction())),
            Limit::prandtl(0.6, 1000.0),
        ],
        length_name: "half the pin's circumference",
        length: |situation| FRAC_PI_2 * situation.characteristic_length(),
        nusselt: |g| Ok(Bank::of(g)?.gnielinski() * g.prandtl_ratio.powf(0.25)),
        ..BANK
    },
];
