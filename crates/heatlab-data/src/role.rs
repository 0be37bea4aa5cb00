//! What a column is for.

use std::fmt;

use heatlab_core::units::{Current, HeatFlux, Length, Power, Quantity, Temperature, Time, Velocity, Voltage};

use crate::error::setting;
use crate::parse::units::{self, Scale};

/// What a column is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Role {
    /// When each reading was taken.
    Time,
    /// The body's temperature. This role alone may have several columns.
    Temperature,
    /// The temperature of the fluid around the body.
    FluidTemperature,
    /// The heater's voltage.
    Voltage,
    /// The heater's current.
    Current,
    /// The heater's power.
    Power,
    /// The fluid's speed.
    Velocity,
    /// The distance from a fin's base.
    Position,
    /// A heat flux. It is read only as a [channel](crate::Selection::channel).
    HeatFlux,
    /// A number as it is written, whatever unit its header gives. It is read only as a channel.
    Number,
}

impl Role {
    /// Every role that has a key under a case file's `[data]`.
    pub const ALL: &'static [Self] = &[
        Self::Time,
        Self::Temperature,
        Self::FluidTemperature,
        Self::Voltage,
        Self::Current,
        Self::Power,
        Self::Velocity,
        Self::Position,
    ];

    /// The role's key in a case file, such as `fluid_temperature`.
    pub const fn key(self) -> &'static str {
        self.facts().0
    }

    /// The key, the SI unit, and the unit assumed where a file gives none.
    const fn facts(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Time => ("time", Time::UNIT, "s"),
            Self::Temperature => ("temperature", Temperature::UNIT, "°C"),
            Self::FluidTemperature => ("fluid_temperature", Temperature::UNIT, "°C"),
            Self::Voltage => ("voltage", Voltage::UNIT, "V"),
            Self::Current => ("current", Current::UNIT, "A"),
            Self::Power => ("power", Power::UNIT, "W"),
            Self::Velocity => ("velocity", Velocity::UNIT, "m/s"),
            Self::Position => ("position", Length::UNIT, "m"),
            Self::HeatFlux => ("heat_flux", HeatFlux::UNIT, "W/m²"),
            Self::Number => ("number", "", ""),
        }
    }

    pub(crate) const fn si_unit(self) -> &'static str {
        self.facts().1
    }

    pub(crate) const fn default_unit(self) -> &'static str {
        self.facts().2
    }

    pub(crate) const fn is_temperature(self) -> bool {
        matches!(self, Self::Temperature | Self::FluidTemperature)
    }

    /// The unit that `text` spells, if it suits this role.
    pub(crate) fn scale(self, text: &str) -> Option<Scale> {
        units::parse_as(text, self.si_unit()).ok()
    }

    /// The first role that the unit `text` suits.
    pub(crate) fn measured_in(text: &str) -> Option<Self> {
        units::parse(text)?;
        Self::ALL.iter().copied().find(|role| role.scale(text).is_some())
    }

    const fn has_flags(self) -> bool {
        matches!(self, Self::Time | Self::Temperature)
    }

    /// Where the column is chosen.
    pub(crate) fn setting(self) -> String {
        if self.has_flags() { setting(self.key()) } else { format!("`{}` under [data]", self.key()) }
    }

    /// Where the column's unit is stated.
    pub(crate) fn unit_setting(self) -> String {
        if self == Self::HeatFlux {
            return "a `scale` beside its `column`".to_owned();
        }
        let key = format!("`{}` under [data.units]", self.key());
        if self.has_flags() { format!("--{}-unit ({key})", self.key()) } else { key }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.key().replace('_', " "))
    }
}
