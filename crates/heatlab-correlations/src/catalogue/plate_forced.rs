//! Plates in parallel flow.
//!
//! Re and Nu are on the distance x from the leading edge, of which the first ξ is unheated. A mean is over the
//! heated part.

use heatlab_core::SituationKind::PlateInParallelFlow;
use heatlab_core::{Result, Situation};

use super::entry::{CatalogueEntry, usual};
use super::forms::{GASES, OPEN, turbulent_layer};
use crate::{Groups, Limit};

const TRANSITION: f64 = 5e5;
/// The x/ξ at which the laminar and the turbulent local h are equal, at the transition's Re.
const LAMINAR_LEADS_TO: f64 = 1.001_57;

/// A boundary layer whose local Nu is C Reᵐ Pr^(1/3) / (1 − (ξ/x)^a)^b.
#[derive(Clone, Copy)]
struct Layer {
    c: f64,
    m: f64,
    a: f64,
    b: f64,
}

const LAMINAR: Layer = Layer { c: 0.332, m: 0.5, a: 0.75, b: 1.0 / 3.0 };
const TURBULENT: Layer = Layer { c: 0.0296, m: 0.8, a: 0.9, b: 1.0 / 9.0 };
const LAMINAR_FLUX: Layer = Layer { c: 0.453, ..LAMINAR };
const TURBULENT_FLUX: Layer = Layer { c: 0.0308, ..TURBULENT };

/// The positive nodes of eight-point Gauss-Legendre quadrature, with their weights.
const GAUSS: [(f64, f64); 4] = [
    (0.183_434_642_495_649_8, 0.362_683_783_378_362),
    (0.525_532_409_916_329, 0.313_706_645_877_887_3),
    (0.796_666_477_413_626_7, 0.222_381_034_453_374_5),
    (0.960_289_856_497_536_3, 0.101_228_536_290_376_3),
];

/// A plate's groups. Positions along it are fractions of its whole length.
#[derive(Clone, Copy)]
struct Stream {
    re: f64,
    pr: f64,
    unheated: f64,
}

impl Stream {
    fn of(groups: &Groups) -> Result<Self> {
        let (re, pr) = groups.re_pr()?;
        let unheated = match groups.situation {
            Some(Situation::PlateInParallelFlow { length, unheated_length }) => {
                (unheated_length / (unheated_length + length)).value
            }
            _ => 0.0,
        };
        Ok(Self { re, pr, unheated })
    }

    /// 1 − (ξ/x)^a.
    fn heated(self, layer: Layer, x: f64) -> f64 {
        if self.unheated == 0.0 { 1.0 } else { (1.0 - (self.unheated / x).powf(layer.a)).max(0.0) }
    }

    /// C Reᵐ Pr^(1/3) at the trailing edge.
    fn plain(self, layer: Layer) -> f64 {
        layer.c * self.re.powf(layer.m) * self.pr.cbrt()
    }

    /// The local Nu at the trailing edge.
    fn local(self, layer: Layer) -> f64 {
        self.plain(layer) / self.heated(layer, 1.0).powf(layer.b)
    }

    /// The factor by which the unheated length raises the mean at a uniform temperature.
    fn head_start(self, layer: Layer) -> f64 {
        self.heated(layer, 1.0).powf(1.0 - layer.b) / (1.0 - self.unheated)
    }

    /// The integral of h L/k from ξ to x.
    fn conductance(self, layer: Layer, x: f64) -> f64 {
        self.plain(layer) / layer.m * x.powf(layer.m) * self.heated(layer, x).powf(1.0 - layer.b)
    }

    /// The integral of k/(h L) from ξ to x, which has no closed form. Spacing the nodes as a cube smooths the
    /// integrand's root at ξ.
    fn resistance(self, layer: Layer, x: f64) -> f64 {
        let span = x - self.unheated;
        let at = |s: f64| {
            let x = self.unheated + span * s.powi(3);
            3.0 * s * s * x.powf(1.0 - layer.m) * self.heated(layer, x).powf(layer.b)
        };
        let sum: f64 =
            GAUSS.iter().map(|(node, weight)| weight * (at(0.5 - node / 2.0) + at(0.5 + node / 2.0))).sum();
        span * sum / (2.0 * self.plain(layer))
    }

    /// The mean of a quantity over the heated part, from its integral for a laminar and then a turbulent layer.
    fn mean(self, integral: fn(Self, Layer, f64) -> f64, laminar: Layer, turbulent: Layer) -> f64 {
        let transition = TRANSITION / self.re;
        let total = if transition >= 1.0 {
            integral(self, laminar, 1.0)
        } else {
            let x = transition.max(self.unheated);
            integral(self, laminar, x) + integral(self, turbulent, 1.0) - integral(self, turbulent, x)
        };
        total / (1.0 - self.unheated)
    }

    /// The mean at a uniform temperature.
    ///
    /// Just behind an unheated length the laminar local h exceeds the turbulent one, so the mean would fall as the
    /// transition moved up through there. It keeps the laminar rate of growth instead.
    fn isothermal_mean(self) -> f64 {
        let mean = self.mean(Self::conductance, LAMINAR, TURBULENT);
        let peak = TRANSITION / (LAMINAR_LEADS_TO * self.unheated).min(1.0);
        if self.re <= peak {
            return mean;
        }
        let at_peak = Self { re: peak, ..self }.mean(Self::conductance, LAMINAR, TURBULENT);
        mean.max(at_peak * (self.re / peak).sqrt())
    }

    /// Lienhard's blend of the laminar, transitional and turbulent local values.
    fn through_transition(self) -> f64 {
        let laminar = self.local(LAMINAR);
        let transitional =
            laminar * (self.re / TRANSITION).powf(0.9922 * TRANSITION.log10() - 3.013 - LAMINAR.m);
        let turbulent = self.local(TURBULENT) * self.pr.powf(0.6) / self.pr.cbrt();
        (laminar.powi(5) + 1.0 / (transitional.powi(-10) + turbulent.powi(-10)).sqrt()).powf(0.2)
    }
}

fn baehr_stephan(stream: Stream) -> f64 {
    let Stream { re, pr, .. } = stream;
    let of_prandtl = match pr {
        ..0.005 => 1.128 * pr.sqrt(),
        ..0.05 => pr.sqrt(),
        ..10.0 => 0.664 * pr.cbrt(),
        _ => 0.678 * pr.cbrt(),
    };
    of_prandtl * re.sqrt() * stream.head_start(LAMINAR)
}

/// Below this there is no thin boundary layer.
const THIN_LAYER: Limit = Limit::new("Re Pr", 100.0, OPEN, |g| Some(g.reynolds?.0 * g.prandtl?.0));
const ANY_LAYER: &[Limit] = &[
    Limit::reynolds(0.0, 1e8),
    THIN_LAYER,
    Limit::prandtl(0.6, OPEN),
    Limit::new("Pr (past transition)", 0.0, 60.0, |g| (g.reynolds?.0 > TRANSITION).then_some(g.prandtl?.0)),
];
const LAMINAR_LAYER: &[Limit] = &[Limit::reynolds(0.0, TRANSITION), THIN_LAYER, Limit::prandtl(0.6, OPEN)];
const TURBULENT_LAYER: &[Limit] = &[Limit::reynolds(TRANSITION, 1e8), Limit::prandtl(0.6, 60.0)];

/// The factors for an unheated length assume that heat diffuses no further than momentum.
const UNHEATED_START: Limit = Limit::new("Pr (with an unheated length)", 0.6, OPEN, |g| {
    Stream::of(g).ok().filter(|stream| stream.unheated > 0.0).map(|stream| stream.pr)
});

const INCROPERA: &str = "Incropera and DeWitt, Fundamentals of Heat and Mass Transfer, section 7.2";
const MEAN: CatalogueEntry = CatalogueEntry { source: INCROPERA, ..usual(PlateInParallelFlow) };
const LOCAL: CatalogueEntry = CatalogueEntry { local: true, ..MEAN };

pub(super) const ENTRIES: &[CatalogueEntry] = &[
    CatalogueEntry {
        id: "plate-parallel-flow",
        equation: "Nu = 0.664 Re^(1/2) Pr^(1/3) up to Re 5e5, then (0.037 Re^0.8 − 871.3) Pr^(1/3)",
        limits: ANY_LAYER,
        nusselt: |g| Ok(Stream::of(g)?.isothermal_mean()),
        ..MEAN
    },
    CatalogueEntry {
        id: "plate-parallel-laminar-churchill-ozoe",
        equation: "Nu = 0.6774 Re^(1/2) Pr^(1/3) / (1 + (0.0468/Pr)^(2/3))^(1/4)",
        source: "Churchill and Ozoe, J. Heat Transfer 95, 416 (1973)",
        limits: &[Limit::reynolds(0.0, TRANSITION), THIN_LAYER, UNHEATED_START],
        nusselt: |g| {
            let s = Stream::of(g)?;
            let of_prandtl = s.pr.cbrt() / (1.0 + (0.0468 / s.pr).powf(2.0 / 3.0)).powf(0.25);
            Ok(0.6774 * s.re.sqrt() * of_prandtl * s.head_start(LAMINAR))
        },
        ..MEAN
    },
    CatalogueEntry {
        id: "plate-parallel-laminar-baehr-stephan",
        equation: "Nu/Re^(1/2) = 1.128 Pr^(1/2) below Pr 0.005; Pr^(1/2) below 0.05; 0.664 Pr^(1/3) below 10; then 0.678 Pr^(1/3)",
        source: "Baehr and Stephan, Heat and Mass Transfer (2013)",
        limits: &[
            Limit::reynolds(0.0, TRANSITION),
            THIN_LAYER,
            Limit::new("Pr (if above 0.05)", 0.6, OPEN, |g| Some(g.prandtl?.0).filter(|&pr| pr > 0.05)),
            UNHEATED_START,
        ],
        nusselt: |g| Stream::of(g).map(baehr_stephan),
        ..MEAN
    },
    CatalogueEntry {
        id: "plate-parallel-turbulent",
        equation: "Nu = 0.037 Re^0.8 Pr^(1/3), turbulent from the leading edge",
        limits: TURBULENT_LAYER,
        nusselt: |g| Stream::of(g).map(|s| s.plain(TURBULENT) / TURBULENT.m * s.head_start(TURBULENT)),
        ..MEAN
    },
    CatalogueEntry {
        id: "plate-parallel-turbulent-schlichting",
        equation: "Nu = 0.037 Re^0.8 Pr / (1 + 2.443 Re^−0.1 (Pr^(2/3) − 1)), turbulent from the leading edge",
        source: "Schlichting and Gersten, Grenzschicht-Theorie, 9th ed. (1997), after Petukhov and Popov",
        limits: &[Limit::reynolds(TRANSITION, 1e7), Limit::prandtl(0.6, 2000.0)],
        nusselt: |g| Stream::of(g).map(|s| turbulent_layer(s.re, s.pr) * s.head_start(TURBULENT)),
        ..MEAN
    },
    CatalogueEntry {
        id: "plate-parallel-turbulent-kreith",
        equation: "Nu = 0.036 Re^0.8 Pr^(1/3), turbulent from the leading edge",
        source: "Kreith, Manglik and Bohn, Principles of Heat Transfer (2010)",
        limits: TURBULENT_LAYER,
        nusselt: |g| Stream::of(g).map(|s| 0.036 * s.re.powf(0.8) * s.pr.cbrt() * s.head_start(TURBULENT)),
        ..MEAN
    },
    CatalogueEntry {
        id: "plate-parallel-flux",
        equation: "Uniform flux, on the mean ΔT: the harmonic mean of the local h, laminar up to Re 5e5 and then \
                   turbulent. All laminar, Nu = 0.680 Re^(1/2) Pr^(1/3)",
        limits: ANY_LAYER,
        nusselt: |g| Ok(1.0 / Stream::of(g)?.mean(Stream::resistance, LAMINAR_FLUX, TURBULENT_FLUX)),
        ..MEAN
    },
    CatalogueEntry {
        id: "plate-parallel-flux-turbulent",
        equation: "Uniform flux, on the mean ΔT, turbulent from the leading edge: Nu = 1.2 × 0.0308 Re^0.8 Pr^(1/3)",
        limits: TURBULENT_LAYER,
        nusselt: |g| Stream::of(g).map(|s| (1.0 - s.unheated) / s.resistance(TURBULENT_FLUX, 1.0)),
        ..MEAN
    },
    CatalogueEntry {
        id: "plate-parallel-local-laminar",
        equation: "Local Nu = 0.332 Re^(1/2) Pr^(1/3) / (1 − (ξ/x)^(3/4))^(1/3)",
        limits: LAMINAR_LAYER,
        nusselt: |g| Ok(Stream::of(g)?.local(LAMINAR)),
        ..LOCAL
    },
    CatalogueEntry {
        id: "plate-parallel-local-turbulent",
        equation: "Local Nu = 0.0296 Re^0.8 Pr^(1/3) / (1 − (ξ/x)^(9/10))^(1/9)",
        limits: TURBULENT_LAYER,
        nusselt: |g| Ok(Stream::of(g)?.local(TURBULENT)),
        ..LOCAL
    },
    CatalogueEntry {
        id: "plate-parallel-local-flux-laminar",
        equation: "Uniform flux: local Nu = 0.453 Re^(1/2) Pr^(1/3) / (1 − (ξ/x)^(3/4))^(1/3)",
        limits: LAMINAR_LAYER,
        nusselt: |g| Ok(Stream::of(g)?.local(LAMINAR_FLUX)),
        ..LOCAL
    },
    CatalogueEntry {
        id: "plate-parallel-local-flux-turbulent",
        equation: "Uniform flux: local Nu = 0.0308 Re^0.8 Pr^(1/3) / (1 − (ξ/x)^(9/10))^(1/9)",
        limits: TURBULENT_LAYER,
        nusselt: |g| Ok(Stream::of(g)?.local(TURBULENT_FLUX)),
        ..LOCAL
    },
    CatalogueEntry {
        id: "plate-parallel-local-lienhard",
        equation: "Local, smooth through a transition that starts at Re 5e5: Nu⁵ = N⁵ + (T^−10 + (0.0296 Re^0.8 Pr^0.6)^−10)^(−1/2), \
                   with N the laminar local Nu and T = N (Re/5e5)^2.141",
        source: "Lienhard, J. Heat Transfer 142, 061805 (2020)",
        limits: &[Limit::reynolds(4e3, 4.3e6), GASES],
        // The paper's figure for fully turbulent air.
        scatter: Some(0.11),
        nusselt: |g| Stream::of(g).map(Stream::through_transition),
        ..LOCAL
    },
];
