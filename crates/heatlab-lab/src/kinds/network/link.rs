//! `[link.NAME]`, and the `[fluid]` that its surfaces share.

use std::sync::Arc;

use heatlab::Link;
use heatlab::prelude::*;

use super::node::StatedNode;
use crate::Result;
use crate::case::{Law, Section, Uncertainties, body, fluid, law};

pub(super) fn keys() -> String {
    format!(
        "between conductance resistance area fluid velocity pressure {} {}",
        law::KEYS,
        body::SURFACE_KEYS
    )
}

/// The fluid at a surface, apart from its temperature.
#[derive(Debug, Clone)]
pub(super) struct Surroundings {
    fluid: Arc<dyn Fluid>,
    velocity: Velocity,
    pressure: Pressure,
}

impl Surroundings {
    /// What `[fluid]` says, which holds for each surface that does not say otherwise.
    pub(super) fn read(table: &Section) -> Result<Self> {
        Self { fluid: fluid::fluid(table)?, velocity: meters_per_second(0.0), pressure: ATMOSPHERE }
            .changed_by(table)
    }

    fn changed_by(self, table: &Section) -> Result<Self> {
        let velocity = table.quantity("velocity")?.unwrap_or(self.velocity);
        Ok(Self {
            velocity: table.at("velocity", heatlab::numeric::non_negative("velocity", velocity))?,
            pressure: table.positive("pressure")?.unwrap_or(self.pressure),
            ..self
        })
    }
}

/// What a case says of one link.
#[derive(Debug, Clone)]
pub(super) struct StatedLink {
    pub(super) name: String,
    pub(super) path: String,
    /// The positions of its nodes.
    pub(super) ends: [usize; 2],
    form: Form,
}

#[derive(Debug, Clone)]
enum Form {
    Stated(Link),
    Unknown,
    Exposed(Box<Exposed>),
}

/// A surface that convects or radiates.
#[derive(Debug, Clone)]
pub(super) struct Exposed {
    /// Its shape and finish, with no law.
    surface: Surface,
    law: Law,
    pub(super) fluid: Arc<dyn Fluid>,
    velocity: Velocity,
    pressure: Pressure,
    /// The node whose shape it has, unless it has one of its own.
    pub(super) body: Option<usize>,
    /// Whether it has only an area and an emissivity, so that it does not convect unless its h is free.
    only_radiates: bool,
    /// The parameters stated elsewhere that it takes as its own: each one's name there, and its key here.
    inherited: Vec<(String, String)>,
}

impl StatedLink {
    pub(super) fn read(
        name: &str,
        table: &Section,
        nodes: &[StatedNode],
        around: &Surroundings,
    ) -> Result<Self> {
        let ends = read_ends(table, nodes)?;
        let form = if let Some(conductance) = table.positive("conductance")? {
            Form::Stated(Link::conductance(conductance))
        } else if let Some(resistance) = table.positive("resistance")? {
            Form::Stated(Link::resistance(resistance))
        } else if ["shape", "area", "law", "h", "emissivity"].iter().any(|key| table.get(key).is_some()) {
            Form::Exposed(Box::new(Exposed::read(table, ends, nodes, around)?))
        } else {
            Form::Unknown
        };
        table.finish(format_args!(
            "link `{name}`, which is one of a conductance, a resistance or a surface"
        ))?;
        Ok(Self { name: name.to_owned(), path: format!("link.{name}"), ends, form })
    }

    fn is_free(&self, key: &str, free: &[String]) -> bool {
        free.contains(&format!("{}_{key}", self.name))
    }

    pub(super) fn exposed(&self) -> Option<&Exposed> {
        match &self.form {
            Form::Exposed(exposed) => Some(exposed),
            _ => None,
        }
    }

    pub(super) fn convects(&self) -> bool {
        self.exposed().is_some_and(|exposed| !exposed.only_radiates)
    }

    /// The name of its conductance or its h, if that is neither stated nor free.
    pub(super) fn unknown(&self, free: &[String]) -> Option<String> {
        let key = match &self.form {
            Form::Unknown if !self.is_free("resistance", free) => "conductance",
            Form::Exposed(exposed) if !exposed.law.is_known && !exposed.only_radiates => "h",
            _ => return None,
        };
        if self.is_free(key, free) { None } else { Some(format!("{}_{key}", self.name)) }
    }

    pub(super) fn link(&self, free: &[String]) -> Link {
        match &self.form {
            Form::Stated(link) => link.clone(),
            Form::Unknown if self.is_free("resistance", free) => Link::unknown_resistance(),
            Form::Unknown => Link::unknown(),
            Form::Exposed(exposed) if exposed.only_radiates && !self.is_free("h", free) => {
                let surface = &exposed.surface;
                Link::radiation(surface.geometry().area(), surface.emissivity(), surface.view_factor())
            }
            Form::Exposed(exposed) => {
                let mut surface = exposed.surface.clone();
                // A surface's own law is a constant h that the model knows to be a stand-in.
                if exposed.law.is_known || exposed.law.convection.constant().is_none() {
                    surface = surface.with_convection(exposed.law.convection.clone());
                }
                Link::surface(surface).with_velocity(exposed.velocity).with_pressure(exposed.pressure)
            }
        }
    }

    /// Gives a shape that has no h the recommended correlation, as a simulation does, and then gives that law's name.
    pub(super) fn predict_h(&mut self) -> Option<&str> {
        let Form::Exposed(exposed) = &mut self.form else { return None };
        let geometry = exposed.surface.geometry();
        let has_correlations =
            geometry.situation(Flow::Free).is_some() || geometry.situation(Flow::Forced).is_some();
        if exposed.law.is_known || !has_correlations {
            return None;
        }
        exposed.law = Law::recommended(&exposed.fluid);
        Some(&exposed.law.name)
    }

    /// Passes on to its own parameters the uncertainties of the values that it takes from `[fluid]` or from a node.
    pub(super) fn inherit(&self, uncertainties: &mut Uncertainties) {
        for (from, key) in self.exposed().iter().flat_map(|exposed| &exposed.inherited) {
            uncertainties.pass_on(from, &format!("{}_{key}", self.name), 1.0);
        }
    }
}

fn read_ends(table: &Section, nodes: &[StatedNode]) -> Result<[usize; 2]> {
    let entry = table.need("between", "[\"heater\", \"room\"]", table.get("between"))?;
    let [first, second] = entry.items()[..] else {
        return Err(entry.error("expected the names of two nodes, as in [\"heater\", \"room\"]"));
    };
    let position = |name: &str| {
        let found = nodes.iter().position(|node| node.name == name);
        found.ok_or_else(|| {
            entry.error(heatlab::Error::unknown_name("node", name, nodes.iter().map(|node| &node.name)))
        })
    };
    let ends = [position(first.text()?)?, position(second.text()?)?];
    if ends[0] == ends[1] {
        return Err(entry.error("a link cannot join a node to itself; name two different nodes"));
    }
    Ok(ends)
}

impl Exposed {
    fn read(table: &Section, ends: [usize; 2], nodes: &[StatedNode], around: &Surroundings) -> Result<Self> {
        let mut around = around.clone().changed_by(table)?;
        let mut inherited = Vec::new();
        match table.get("fluid") {
            Some(entry) => around.fluid = table.at("fluid", fluid::named_fluid(entry.text()?))?,
            None => inherited
                .extend(around.fluid.parameters().iter().map(|p| (p.name.to_string(), p.name.to_string()))),
        }
        for key in ["velocity", "pressure"] {
            if table.get(key).is_none() {
                inherited.push((key.to_owned(), key.to_owned()));
            }
        }

        let solid = if nodes[ends[0]].is_held() && !nodes[ends[1]].is_held() { ends[1] } else { ends[0] };
        let mut body = None;
        let mut has_area_alone = false;
        let shape = if table.get("shape").is_some() {
            Surface::new(body::geometry(table)?)
        } else if let Some(area) = table.positive("area")? {
            has_area_alone = true;
            Surface::new(table.at("area", CustomShape::new(area, cubic_meters(0.0)))?)
        } else {
            let node = &nodes[solid];
            let example = format!("\"20 cm2\"; or a `shape`, here or in [{}]", node.path);
            let shape = table.need("area", &example, node.shape.clone())?;
            let dimensions = shape.geometry().parameters();
            inherited
                .extend(dimensions.iter().map(|p| (format!("{}_{}", node.name, p.name), p.name.to_string())));
            body = Some(solid);
            shape
        };
        let surface = table.apply("emissivity", shape, Surface::with_emissivity)?;
        let surface = table.apply("view_factor", surface, Surface::with_view_factor)?;
        let law = Law::read(table, &around.fluid, surface.geometry(), around.velocity.value > 0.0)?;
        let only_radiates = has_area_alone
            && table.get("emissivity").is_some()
            && table.get("law").is_none()
            && !law.is_known;
        let Surroundings { fluid, velocity, pressure } = around;
        Ok(Self { surface, law, fluid, velocity, pressure, body, only_radiates, inherited })
    }
}
