//! A fin's shape, as `[body]` and `[array]` give it.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use heatlab::prelude::*;

use crate::Result;
use crate::case::body::{self, dimension};
use crate::case::{Section, Uncertainties};

/// A fin's cross-section.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Profile {
    Pin,
    /// A plate, with the flow along its width.
    Straight,
    /// A square bar. Its `width` is what the flow sees, which is its diagonal if it is corner on.
    Square {
        section: BarSection,
        side_per_width: f64,
    },
}

impl Profile {
    pub(super) fn read(table: &Section) -> Result<Self> {
        let shapes = [("plate", Some(Self::Straight)), ("cylinder", Some(Self::Pin)), ("bar", None)];
        if let Some(profile) = table.need("shape", "\"cylinder\"", table.get("shape"))?.choice(&shapes)? {
            return Ok(profile);
        }
        let section = body::bar_section(table)?;
        match section {
            BarSection::SquareFaceOn => Ok(Self::Square { section, side_per_width: 1.0 }),
            BarSection::SquareCornerOn => Ok(Self::Square { section, side_per_width: FRAC_1_SQRT_2 }),
            _ => {
                let problem = "section: a bar that is a fin must be square-face-on or square-corner-on; a strip is a plate with a thickness";
                Err(table.error_at("section", problem))
            }
        }
    }

    /// The fin as a flow sees it, and as it conducts.
    pub(super) fn read_fin(
        self,
        table: &Section,
        conductivity: Conductivity,
    ) -> Result<(Arc<dyn Geometry>, Fin)> {
        let length = dimension(table, "length")?;
        let geometry: Arc<dyn Geometry>;
        let fin = match self {
            Self::Pin => {
                geometry = Arc::new(body::cylinder(table)?);
                Fin::pin(dimension(table, "diameter")?, length, conductivity)
            }
            Self::Straight => {
                let width = dimension(table, "width")?;
                let thickness = dimension(table, "thickness")?;
                geometry = Arc::new(body::plate(table, width, length, thickness)?);
                Fin::rectangular(length, width, thickness, conductivity)
            }
            Self::Square { section, side_per_width } => {
                let width = dimension(table, "width")?;
                geometry = Arc::new(table.at("width", Bar::new(section, width, length))?);
                let side = side_per_width * width;
                Fin::rectangular(length, side, side, conductivity)
            }
        };
        let tip = tip(table)?;
        Ok((geometry, table.at("tip", fin.and_then(|fin| fin.with_tip(tip)))?))
    }

    /// The stated uncertainties, as those of the conducting fin's dimensions.
    pub(super) fn as_fin(self, stated: &Uncertainties) -> Uncertainties {
        let mut of_fin = stated.clone();
        if let Self::Square { side_per_width, .. } = self {
            of_fin.pass_on(WIDTH.name(), THICKNESS.name(), side_per_width);
            of_fin.pass_on(WIDTH.name(), WIDTH.name(), side_per_width);
        }
        of_fin
    }

    /// The stated uncertainties, as those of the dimensions of the shape in the flow.
    pub(super) fn as_shape(self, stated: &Uncertainties) -> Uncertainties {
        let mut of_shape = stated.clone();
        if self == Self::Straight {
            of_shape.swap(LENGTH.name(), WIDTH.name());
        }
        of_shape
    }
}

fn tip(table: &Section) -> Result<FinTip> {
    let tips = [
        ("convecting", Some(FinTip::Convecting)),
        ("insulated", Some(FinTip::Insulated)),
        ("infinite", Some(FinTip::Infinite)),
        ("fixed", None),
    ];
    let Some(entry) = table.get("tip") else { return Ok(FinTip::Convecting) };
    match entry.choice(&tips)? {
        Some(tip) => Ok(tip),
        None => {
            let temperature = table.quantity("tip_temperature")?;
            Ok(FinTip::Fixed(table.need("tip_temperature", "\"30 °C\"", temperature)?))
        }
    }
}

pub(super) fn array(table: &Section, fin: Fin) -> Result<Option<FinArray>> {
    if !table.is_present() {
        return Ok(None);
    }
    let count: u32 = table.need("count", "16", table.get("count"))?.whole()?;
    let area = table.need("base_area", "\"187.5 cm2\"", table.positive("base_area")?)?;
    table.at("count", FinArray::new(fin, count as usize, area)).map(Some)
}
