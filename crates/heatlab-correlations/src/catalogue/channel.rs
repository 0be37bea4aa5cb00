//! The channel between two plates at one temperature. h is on the difference from the inlet's temperature.

use heatlab_core::SituationKind::{ChannelInFlow, VerticalChannel};
use heatlab_core::{Result, Situation};

use super::entry::{CatalogueEntry, needs, usual};
use super::forms::{AIR, GASES, OPEN};
use crate::{Groups, Limit};

/// The spacing over the length along the flow, S/L.
fn narrowness(groups: &Groups) -> Option<f64> {
    match groups.situation? {
        Situation::VerticalChannel { spacing, height: length }
        | Situation::ChannelInFlow { spacing, length } => Some((spacing / length).value),
        _ => None,
    }
}

fn needed_narrowness(groups: &Groups) -> Result<f64> {
    narrowness(groups).ok_or_else(|| needs("the channel's spacing over its length"))
}

fn bar_cohen_rohsenow(groups: &Groups) -> Result<f64> {
    let elenbaas = groups.rayleigh()?.0 * needed_narrowness(groups)?;
    Ok(1.0 / (576.0 / elenbaas.powi(2) + 2.873 / elenbaas.sqrt()).sqrt())
}

fn teertstra(groups: &Groups) -> Result<f64> {
    let (re, pr) = groups.re_pr()?;
    let re = re * needed_narrowness(groups)?;
    let developed = 0.5 * re * pr;
    let developing = 0.664 * pr.cbrt() * (re + 3.65 * re.sqrt()).sqrt();
    Ok(1.0 / (developed.powi(-3) + developing.powi(-3)).cbrt())
}

pub(super) const ENTRIES: &[CatalogueEntry] = &[
    CatalogueEntry {
        id: "channel-vertical-bar-cohen-rohsenow",
        equation: "Nu = (576/(Ra S/L)² + 2.873/(Ra S/L)^(1/2))^(−1/2)",
        source: "Bar-Cohen and Rohsenow, J. Heat Transfer 106, 116 (1984)",
        limits: &[
            Limit::always("Ra on the height", 1e4, 1e9, |g| Some(g.rayleigh?.0 / narrowness(g)?.powi(3))),
            Limit::prandtl(AIR, OPEN),
        ],
        nusselt: bar_cohen_rohsenow,
        ..usual(VerticalChannel)
    },
    CatalogueEntry {
        id: "channel-forced-teertstra",
        equation: "Nu^−3 = (R Pr/2)^−3 + (0.664 R^(1/2) Pr^(1/3) (1 + 3.65/R^(1/2))^(1/2))^−3, R = Re S/L",
        source: "Teertstra, Yovanovich and Culham, J. Electronics Manufacturing 10 (2000)",
        limits: &[
            Limit::always("Re S/L", 0.1, 175.0, |g| Some(g.reynolds?.0 * narrowness(g)?)),
            // The flow between plates stays laminar up to about 2800 on twice the spacing.
            Limit::reynolds(0.0, 1400.0),
            GASES,
        ],
        nusselt: teertstra,
        ..usual(ChannelInFlow)
    },
];
