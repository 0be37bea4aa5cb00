//! `[front]`, `[back]` and `[sides]`, and the `[fluid]` that they share.
//!
//! A boundary has what its table states, and also whatever of it `[fit]` frees: `back_h` needs no `[back]`.

use std::sync::Arc;

use heatlab::prelude::*;
use heatlab::{Boundary, Face, Layers, Signal};

use crate::case::channels::Channels;
use crate::case::signal::{Imposed, SWITCH_KEYS, StatedSignal};
use crate::case::unknown::Unknown;
use crate::case::{Law, Section, fluid, law};
use crate::columns::Columns;
use crate::error::InFile;
use crate::{Case, Result};

/// A power, a flux or a temperature, which a table may or may not state.
#[derive(Debug, Clone)]
struct Input<Q> {
    signal: StatedSignal<Q>,
    is_stated: bool,
}

impl<Q: Imposed> Input<Q> {
    fn read(table: &Section, key: &str, channels: &mut Channels) -> Result<Self> {
        let stated = channels.signal(table, key)?;
        let is_stated = stated.is_some();
        Ok(Self { signal: stated.unwrap_or_else(|| StatedSignal::unknown(table, key)), is_stated })
    }

    fn exists(&self, free: &[String]) -> bool {
        self.is_stated || free.contains(&self.signal.name)
    }

    fn unknown(&self, free: &[String]) -> Option<Unknown> {
        if !self.exists(free) || !self.signal.is_unknown() {
            return None;
        }
        Some(Unknown { name: self.signal.name.clone(), path: self.signal.path.clone() })
    }

    fn signal(&self, case: &Case, columns: &Columns, free: &[String]) -> Result<Option<Signal<Q>>> {
        if !self.exists(free) {
            return Ok(None);
        }
        self.signal.check_is_known(case, free)?;
        self.signal.signal(case, columns).map(Some)
    }
}

/// What `[fluid]` says.
#[derive(Debug, Clone)]
pub(super) struct StatedFluid {
    pub(super) properties: Arc<dyn Fluid>,
    /// Its temperature is a stand-in.
    ambient: Ambient,
    temperature: Input<Temperature>,
}

impl StatedFluid {
    pub(super) fn read(top: &Section, channels: &mut Channels) -> Result<Self> {
        let table = top.section("fluid", fluid::KEYS)?;
        let properties = fluid::fluid(&table)?;
        let ambient =
            fluid::flow(&table, table.at("temperature", Ambient::new(kelvin(Temperature::SOME_VALUE)))?)?;
        let table = table.with_prefix("fluid");
        let temperature = Input::read(&table, "temperature", channels)?;
        table.finish("a fluid with constant properties")?;
        Ok(Self { properties, ambient, temperature })
    }

    /// Puts the layers in this fluid. Its temperature must be known if it `is_used`.
    pub(super) fn surround(
        &self,
        layers: Layers,
        case: &Case,
        columns: &Columns,
        free: &[String],
        is_used: bool,
    ) -> Result<Layers> {
        let layers = layers.with_ambient(self.ambient).in_file(case.name())?;
        match self.temperature.signal(case, columns, free)? {
            Some(temperature) => Ok(layers.with_fluid_temperature(temperature)),
            None if is_used => Err(case.origin.error(
                "fluid",
                "heat is lost to a fluid, so [fluid] needs `temperature`, as in temperature = \"22 °C\"; or name its column, or fit it",
            )),
            None => Ok(layers),
        }
    }
}

/// What a case says of one boundary.
#[derive(Debug, Clone)]
pub(super) struct StatedBoundary {
    pub(super) side: Boundary,
    temperature: Input<Temperature>,
    power: Input<Power>,
    flux: Input<HeatFlux>,
    fluid_temperature: Input<Temperature>,
    law: Law,
    /// Whether the table has `h` or `law`.
    has_law: bool,
    emissivity: Option<f64>,
    is_per_area: bool,
}

impl StatedBoundary {
    /// `None` for the sides of a shape that has none.
    pub(super) fn read(
        top: &Section,
        side: Boundary,
        stack: &Layers,
        is_per_area: bool,
        fluid: &StatedFluid,
        channels: &mut Channels,
    ) -> Result<Option<Self>> {
        let imposed = if side == Boundary::Sides {
            String::new()
        } else {
            format!("temperature power flux {SWITCH_KEYS}")
        };
        let keys = format!("{imposed} emissivity fluid_temperature {}", law::KEYS);
        let table = top.section(side.name(), &keys)?.with_prefix(side.name());
        let geometry = match stack.geometry(side) {
            Ok(geometry) => geometry,
            Err(error) if table.is_present() => {
                return Err(table.error(format_args!("{error}; remove [sides]")));
            }
            Err(_) => return Ok(None),
        };
        if table.get("temperature").is_some() {
            let others = ["power", "flux", "h", "law", "emissivity", "fluid_temperature"];
            if let Some(entry) = others.into_iter().find_map(|key| table.get(key)) {
                return Err(entry.error(stated_twice(side)));
            }
        }
        let law = Law::read(&table, &fluid.properties, &*geometry, fluid.ambient.velocity().value > 0.0)?;
        if is_per_area && law.factor() != H.name() {
            return Err(
                table.error_at("law", "a correlation needs the wall's size; give `area` under [body]")
            );
        }
        let emissivity = table.quantity("emissivity")?;
        table.at("emissivity", heatlab::numeric::fraction("emissivity", emissivity.unwrap_or(0.0)))?;
        let boundary = Self {
            side,
            temperature: Input::read(&table, "temperature", channels)?,
            power: Input::read(&table, "power", channels)?,
            flux: Input::read(&table, "flux", channels)?,
            fluid_temperature: Input::read(&table, "fluid_temperature", channels)?,
            has_law: table.get("law").is_some() || table.get("h").is_some(),
            law,
            emissivity,
            is_per_area,
        };
        table.finish(format_args!("the {} as it is described", side.name()))?;
        Ok(Some(boundary))
    }

    fn name(&self, key: &str) -> String {
        format!("{}_{key}", self.side.name())
    }

    fn convects(&self, free: &[String]) -> bool {
        self.has_law || free.contains(&self.name("h"))
    }

    fn radiates(&self, free: &[String]) -> bool {
        self.emissivity.is_some() || free.contains(&self.name("emissivity"))
    }

    fn loses_heat(&self, free: &[String]) -> bool {
        self.convects(free) || self.radiates(free)
    }

    pub(super) fn uses_shared_fluid(&self, free: &[String]) -> bool {
        self.loses_heat(free) && !self.fluid_temperature.exists(free)
    }

    /// Whether it ties the steady temperatures to a known one.
    pub(super) fn fixes_level(&self, free: &[String]) -> bool {
        self.temperature.exists(free) || self.loses_heat(free)
    }

    pub(super) fn unknowns(&self, free: &[String]) -> Vec<Unknown> {
        let temperatures = [&self.temperature, &self.fluid_temperature].map(|input| input.unknown(free));
        let heats = [self.power.unknown(free), self.flux.unknown(free)];
        let mut unknowns: Vec<Unknown> = temperatures.into_iter().chain(heats).flatten().collect();
        if self.convects(free) && !self.law.is_known {
            unknowns.push(Unknown { name: self.name("h"), path: self.side.name().to_owned() });
        }
        unknowns
    }

    pub(super) fn face(&self, case: &Case, columns: &Columns, free: &[String]) -> Result<Face> {
        if let Some(temperature) = self.temperature.signal(case, columns, free)? {
            if self.loses_heat(free) || self.power.exists(free) || self.flux.exists(free) {
                return Err(case.origin.error("fit.free", stated_twice(self.side)));
            }
            return Ok(Face::held(temperature));
        }
        let mut face = Face::insulated();
        if let Some(power) = self.power.signal(case, columns, free)? {
            if self.is_per_area {
                let path = if self.power.is_stated { &self.power.signal.path } else { "fit.free" };
                return Err(case
                    .origin
                    .error(path, "a power needs the wall's `area` under [body]; or give a `flux`"));
            }
            face = face.with_power(power);
        }
        if let Some(flux) = self.flux.signal(case, columns, free)? {
            face = face.with_flux(flux);
        }
        if self.convects(free) {
            face = face.with_convection(self.law.convection.clone());
        }
        if self.radiates(free) {
            face = face.with_emissivity(self.emissivity.unwrap_or(0.0)).in_file(case.name())?;
        }
        if let Some(temperature) = self.fluid_temperature.signal(case, columns, free)? {
            if !self.loses_heat(free) {
                let remedy = "no heat is lost to this fluid; give an `h` or a `law` beside it, or free the h under [fit]";
                return Err(case.origin.error(&self.fluid_temperature.signal.path, remedy));
            }
            face = face.with_fluid_temperature(temperature);
        }
        Ok(face)
    }

    /// Says what a boundary that has only one of its two losses leaves out.
    pub(super) fn note(&self, free: &[String]) -> Option<String> {
        let side = self.side.name();
        if free.contains(&self.name("h")) && !self.radiates(free) {
            Some(format!(
                "[{side}] has no emissivity, so {side}_h is a combined coefficient for convection and radiation."
            ))
        } else if self.radiates(free) && !self.convects(free) {
            Some(format!(
                "[{side}] has no `h` or `law`, so heat leaves there by radiation alone, as in a vacuum."
            ))
        } else {
            None
        }
    }
}

fn stated_twice(side: Boundary) -> String {
    format!(
        "the {} is described twice: it is held at a temperature, so no power, flux or loss there has any effect; keep one or the other",
        side.name()
    )
}
