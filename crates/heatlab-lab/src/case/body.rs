//! A body's shape, finish and material, as `[body]` gives them.

use std::sync::Arc;

use heatlab::prelude::*;

use super::section::Section;
use crate::Result;

/// The keys of a shape and its finish.
pub(crate) const SURFACE_KEYS: &str = "shape orientation tilt length width thickness height diameter section \
    exposed_faces exposed_ends unheated_length arrangement transverse_pitch longitudinal_pitch rows pins emissivity \
    view_factor";
/// The keys of a [`Solid`].
pub(crate) const SOLID_KEYS: &str = "mass density specific_heat conductivity material";

/// What a body is made of, as far as the case says. A named material fills in what is not stated.
#[derive(Debug, Clone, Default)]
pub(crate) struct Solid {
    pub(crate) mass: Option<Mass>,
    pub(crate) density: Option<Density>,
    pub(crate) specific_heat: Option<SpecificHeat>,
    pub(crate) conductivity: Option<Conductivity>,
    pub(crate) material: Option<Material>,
}

impl Solid {
    pub(crate) fn read(table: &Section) -> Result<Self> {
        let material = table
            .read("material", |entry| Material::named(entry.text()?).map_err(|error| entry.error(error)))?;
        Ok(Self {
            mass: table.positive("mass")?,
            density: table.positive("density")?.or(material.map(|m| m.density)),
            specific_heat: table.positive("specific_heat")?.or(material.map(|m| m.specific_heat)),
            conductivity: table.positive("conductivity")?.or(material.map(|m| m.conductivity)),
            material,
        })
    }

    /// Refuses a table that does not say enough for the heat capacity of a body of this shape.
    pub(crate) fn check_capacity(&self, table: &Section, geometry: &dyn Geometry) -> Result<()> {
        table.need("specific_heat", "\"900 J/(kg K)\", or a material", self.specific_heat)?;
        if self.mass.is_some() {
            return Ok(());
        }
        table.need("mass", "\"0.42 kg\", or a density or a material", self.density)?;
        if geometry.volume().value > 0.0 {
            Ok(())
        } else {
            table.need("thickness", "\"5 mm\", or a mass", None)
        }
    }

    /// Tells a diagnosis what is known of the solid.
    pub(crate) fn inform(&self, mut diagnosis: Diagnosis) -> heatlab::Result<Diagnosis> {
        if let Some(conductivity) = self.conductivity {
            diagnosis = diagnosis.with_conductivity(conductivity)?;
        }
        // With no mass, a stated density can only be held against the material's.
        let density = match self.mass {
            Some(_) => self.density,
            None => self.material.map(|material| material.density),
        };
        match density {
            Some(density) => diagnosis.with_density(density),
            None => Ok(diagnosis),
        }
    }
}

#[derive(Clone, Copy)]
enum Shape {
    Plate,
    Cylinder,
    Sphere,
    Box,
    Bar,
    PinBank,
}

const SHAPES: [(&str, Shape); 6] = [
    ("plate", Shape::Plate),
    ("cylinder", Shape::Cylinder),
    ("sphere", Shape::Sphere),
    ("box", Shape::Box),
    ("bar", Shape::Bar),
    ("pin-bank", Shape::PinBank),
];

/// `[body]` of a single solid, of which each kind reads the keys that it has a use for.
pub(crate) fn section<'a>(top: &Section<'a>) -> Result<Section<'a>> {
    let state_keys = "interior initial_temperature start_time tip tip_temperature base_temperature";
    top.section("body", &format!("{SURFACE_KEYS} {SOLID_KEYS} {state_keys}"))
}

/// Refuses a key that means nothing for the table's shape in this kind of case.
pub(crate) fn finish(table: &Section, kind: &str) -> Result<()> {
    let shape = table.read("shape", |entry| entry.text())?.unwrap_or("body");
    table.finish(format_args!("a {shape} in a {kind} case"))
}

/// A shape with the table's emissivity and view factor, and no convection law yet.
pub(crate) fn surface(table: &Section, geometry: Arc<dyn Geometry>) -> Result<Surface> {
    let surface = table.apply("emissivity", Surface::new(geometry), Surface::with_emissivity)?;
    table.apply("view_factor", surface, Surface::with_view_factor)
}

/// A length that the table must have.
pub(crate) fn dimension(table: &Section, key: &str) -> Result<Length> {
    table.need(key, "\"25 mm\"", table.positive(key)?)
}

/// The table's `shape`, with its dimensions.
pub(crate) fn geometry(table: &Section) -> Result<Arc<dyn Geometry>> {
    let shape = table.need("shape", "\"cylinder\"", table.get("shape"))?.choice(&SHAPES)?;
    let size = |key| dimension(table, key);
    Ok(match shape {
        Shape::Plate => Arc::new(whole_plate(table)?),
        Shape::Cylinder => {
            let ends = exposed_ends(table, 2)?;
            Arc::new(table.at("exposed_ends", cylinder(table)?.with_exposed_ends(ends))?)
        }
        Shape::Sphere => Arc::new(table.at("diameter", Sphere::new(size("diameter")?))?),
        Shape::Box => {
            let cuboid = Cuboid::new(size("length")?, size("width")?, size("height")?);
            Arc::new(table.at("length", cuboid)?)
        }
        Shape::Bar => {
            let bar = table.at("width", Bar::new(bar_section(table)?, size("width")?, size("length")?))?;
            Arc::new(table.at("exposed_ends", bar.with_exposed_ends(exposed_ends(table, 2)?))?)
        }
        Shape::PinBank => Arc::new(pin_bank(table)?),
    })
}

fn exposed_ends(table: &Section, usual: u32) -> Result<u32> {
    Ok(table.read("exposed_ends", |entry| entry.whole())?.unwrap_or(usual))
}

fn whole_plate(table: &Section) -> Result<Plate> {
    let length = dimension(table, "length")?;
    let width = dimension(table, "width")?;
    let thickness = table.positive("thickness")?.unwrap_or(meters(0.0));
    let mut plate = plate(table, length, width, thickness)?;
    if table.read("exposed_faces", |entry| entry.choice(&[("1", 1), ("2", 2)]))? == Some(1) {
        plate = plate.one_face_exposed();
    }
    table.apply("unheated_length", plate, Plate::with_unheated_length)
}

/// A plate of these dimensions, in the table's `orientation`.
pub(crate) fn plate(table: &Section, length: Length, width: Length, thickness: Length) -> Result<Plate> {
    #[derive(Clone, Copy)]
    enum Orientation {
        Vertical,
        FacingUp,
        FacingDown,
        Inclined,
    }
    let choices = [
        ("vertical", Orientation::Vertical),
        ("facing-up", Orientation::FacingUp),
        ("facing-down", Orientation::FacingDown),
        ("inclined", Orientation::Inclined),
    ];
    match table.read("orientation", |entry| entry.choice(&choices))?.unwrap_or(Orientation::Vertical) {
        Orientation::Vertical => table.at("length", Plate::vertical(length, width, thickness)),
        Orientation::FacingUp => table.at("length", Plate::facing_up(length, width, thickness)),
        Orientation::FacingDown => table.at("length", Plate::facing_down(length, width, thickness)),
        Orientation::Inclined => {
            let tilt = table.need("tilt", "\"30 deg\"", table.read("tilt", |entry| entry.exact())?)?;
            table.at("tilt", Plate::inclined(length, width, thickness, tilt))
        }
    }
}

/// A cylinder of the table's dimensions, in its `orientation`.
pub(crate) fn cylinder(table: &Section) -> Result<Cylinder> {
    let is_vertical =
        table.read("orientation", |entry| entry.choice(&[("horizontal", false), ("vertical", true)]))?;
    let make = if is_vertical == Some(true) { Cylinder::vertical } else { Cylinder::horizontal };
    table.at("diameter", make(dimension(table, "diameter")?, dimension(table, "length")?))
}

pub(crate) fn bar_section(table: &Section) -> Result<BarSection> {
    table.need("section", "\"square-face-on\"", table.get("section"))?.choice(&[
        ("square-face-on", BarSection::SquareFaceOn),
        ("square-corner-on", BarSection::SquareCornerOn),
        ("hexagon-face-on", BarSection::HexagonFaceOn),
        ("hexagon-corner-on", BarSection::HexagonCornerOn),
        ("strip", BarSection::Strip),
    ])
}

fn pin_bank(table: &Section) -> Result<PinBank> {
    let pin = table.at("exposed_ends", cylinder(table)?.with_exposed_ends(exposed_ends(table, 0)?))?;
    let choices = [("in-line", PinArrangement::InLine), ("staggered", PinArrangement::Staggered)];
    let arrangement =
        table.need("arrangement", "\"staggered\"", table.get("arrangement"))?.choice(&choices)?;
    let rows = table.need("rows", "4", table.get("rows"))?.whole()?;
    let pins = table.need("pins", "16", table.get("pins"))?.whole()?;
    let transverse = dimension(table, "transverse_pitch")?;
    let longitudinal = dimension(table, "longitudinal_pitch")?;
    table.at("transverse_pitch", PinBank::new(pin, arrangement, transverse, longitudinal, rows, pins))
}
