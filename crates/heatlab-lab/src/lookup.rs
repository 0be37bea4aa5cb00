//! Questions that need no case: a fluid's properties, and the correlations.

use heatlab::prelude::*;
use heatlab_report::{Block, Document, Table};
use serde_json::{Value, json};

use crate::Result;
use crate::error::input;
use crate::report::numbers::number;
use crate::results::{FORMAT, Quantity, to_json};

/// The answer to a question, as text or as JSON.
#[derive(Debug, Clone)]
pub struct Lookup {
    blocks: Vec<Block>,
    json: Value,
}

impl Lookup {
    /// The answer for a terminal, with colour if `styled`.
    pub fn to_text(&self, styled: bool) -> String {
        Document::from_iter(self.blocks.clone()).to_text(styled)
    }

    /// The answer as JSON.
    pub fn to_json(&self) -> String {
        to_json(&self.json)
    }
}

/// The properties of `air`, `reference-air` or `water`.
///
/// # Errors
/// If there is no such fluid, or it is not known at this temperature and pressure.
pub fn fluid_properties(name: &str, temperature: Temperature, pressure: Pressure) -> Result<Lookup> {
    let fluid = crate::case::named_fluid(name).map_err(input)?;
    let p = fluid.properties(temperature, pressure).map_err(input)?;
    let properties = [
        ("density", "ρ", Quantity::exact(p.density)),
        ("specific_heat", "cp", Quantity::exact(p.specific_heat)),
        ("viscosity", "μ", Quantity::exact(p.viscosity)),
        ("kinematic_viscosity", "ν", Quantity::exact(p.kinematic_viscosity)),
        ("conductivity", "k", Quantity::exact(p.conductivity)),
        ("diffusivity", "α", Quantity::exact(p.diffusivity)),
        ("prandtl", "Pr", Quantity::exact(p.prandtl)),
        ("expansion", "β", Quantity::exact(p.expansion)),
    ];
    let mut json = json!({ "format": FORMAT, "fluid": fluid.name(), "temperature": Quantity::exact(temperature), "pressure": Quantity::exact(pressure) });
    properties.iter().for_each(|(key, _, value)| json[key] = json!(value));
    let rows = properties.iter().map(|(key, symbol, q)| {
        vec![key.replace('_', " "), symbol.to_string(), number(q.value, 5), q.unit.clone()]
    });
    let title = format!(
        "{} at {} K ({} °C) and {} kPa",
        fluid.name(),
        number(temperature.value, 6),
        number(in_celsius(temperature), 5),
        number(pressure.value / 1e3, 6)
    );
    Ok(Lookup { blocks: vec![Block::Title(title), Block::Table(Table::of_rows(rows))], json })
}

fn range(correlation: &dyn Correlation) -> String {
    let limits: Vec<String> = correlation.limits().iter().map(ToString::to_string).collect();
    if limits.is_empty() { "none stated".to_owned() } else { limits.join(", ") }
}

fn record(correlation: &dyn Correlation) -> Value {
    json!({
        "id": correlation.id(),
        "situation": correlation.situation().to_string(),
        "equation": correlation.equation(),
        "length": correlation.length_name(),
        "properties_at": correlation.property_temperature().to_string(),
        "range": range(correlation),
        "scatter": correlation.scatter(),
        "source": correlation.source(),
    })
}

/// Every correlation, by situation.
pub fn catalogue() -> Lookup {
    let all: Vec<_> = Catalogue::all().collect();
    let mut blocks = Vec::new();
    for group in all.chunk_by(|a, b| a.situation() == b.situation()) {
        blocks.push(Block::Heading(format!("For {}", group[0].situation())));
        blocks.push(Block::Table(Table::of_rows(
            group.iter().map(|entry| vec![entry.id().to_owned(), range(entry)]),
        )));
    }
    blocks.push(Block::Note("`heatlab nusselt ID` gives a correlation's equation and source; add --re, --ra and --pr for its value.".to_owned()));
    Lookup {
        blocks,
        json: json!({ "format": FORMAT, "correlations": all.iter().map(|entry| record(entry)).collect::<Vec<_>>() }),
    }
}

/// The groups to put into a correlation.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct NusseltQuery {
    /// The Reynolds number.
    pub reynolds: Option<f64>,
    /// The Rayleigh number.
    pub rayleigh: Option<f64>,
    /// The Prandtl number.
    pub prandtl: Option<f64>,
    /// μ/μs, for a correlation that corrects for the surface's viscosity; otherwise 1.
    pub viscosity_ratio: Option<f64>,
    /// Pr/Prs, likewise.
    pub prandtl_ratio: Option<f64>,
}

/// One correlation's record and, if the query has any group, its value.
///
/// # Errors
/// If there is no such correlation, a group is negative, or one that it needs is missing.
pub fn nusselt(id: &str, query: &NusseltQuery) -> Result<Lookup> {
    let entry = Catalogue::get(id).map_err(input)?;
    let evaluate = || {
        let mut groups = Groups::default()
            .with_surface_ratios(query.viscosity_ratio.unwrap_or(1.0), query.prandtl_ratio.unwrap_or(1.0))?;
        groups = query.reynolds.map(Reynolds::new).transpose()?.map_or(groups, |re| groups.with_reynolds(re));
        groups = query.rayleigh.map(Rayleigh::new).transpose()?.map_or(groups, |ra| groups.with_rayleigh(ra));
        groups = query.prandtl.map(Prandtl::new).transpose()?.map_or(groups, |pr| groups.with_prandtl(pr));
        entry.evaluate(&groups)
    };
    let (mut json, mut blocks) = (record(&entry), vec![Block::Title(entry.id().to_owned())]);
    let facts = ["situation", "equation", "length", "properties_at", "range", "source"];
    let mut rows: Vec<_> = facts
        .iter()
        .map(|key| vec![key.replace('_', " "), json[key].as_str().unwrap_or_default().to_owned()])
        .collect();
    rows.insert(
        5,
        vec![
            "scatter".to_owned(),
            entry.scatter().map_or("none stated".to_owned(), |s| format!("{} %", number(100.0 * s, 2))),
        ],
    );
    json["format"] = json!(FORMAT);
    if *query != NusseltQuery::default() {
        let found = evaluate().map_err(input)?;
        let broken: Vec<String> = found.broken_limits.iter().map(ToString::to_string).collect();
        (json["nusselt"], json["in_range"], json["broken_limits"]) =
            (json!(found.nusselt.value()), json!(found.in_range()), json!(broken));
        blocks
            .push(Block::Headline(Table::of_rows([vec!["Nu".to_owned(), number(found.nusselt.value(), 5)]])));
        blocks.extend((!broken.is_empty()).then(|| {
            Block::Warning(
                FindingCode::OutOfRange.to_string(),
                format!("{}. This value is an extrapolation.", broken.join("; ")),
            )
        }));
        let unchecked: Vec<String> = found.unchecked_limits.iter().map(ToString::to_string).collect();
        blocks.extend((!unchecked.is_empty()).then(|| {
            Block::Paragraph(format!("These groups are not enough to check {}.", unchecked.join(", ")))
        }));
        json["unchecked_limits"] = json!(unchecked);
    }
    blocks.push(Block::Table(Table::of_rows(rows)));
    Ok(Lookup { blocks, json })
}
