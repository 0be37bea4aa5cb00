//! `[data]`, and the command's flags of the same names.

use std::collections::BTreeMap;

use heatlab::SourceKind;
use heatlab::prelude::*;
use heatlab_data::{Choice, ReadOptions, Role, Selection, TimeBound, Typed};

use super::section::{Entry, Section};
use crate::error::input;
use crate::kinds::Outline;
use crate::start::Start;
use crate::{Error, Result};

const ROLES: &str = "time temperature fluid_temperature voltage current power velocity position";
const SETTINGS: &str = "interval from to where sheet delimiter decimal date_order header_line encoding";

/// How to read a data file, and which of its columns and rows to take.
#[derive(Debug, Clone, Default)]
pub struct DataSettings {
    pub(crate) options: ReadOptions,
    pub(crate) columns: BTreeMap<&'static str, Vec<Choice>>,
    pub(crate) units: BTreeMap<&'static str, String>,
    pub(crate) interval: Option<Time>,
    pub(crate) start: Start,
    end: Option<TimeBound>,
}

fn role(key: &str) -> Option<Role> {
    Role::ALL.iter().copied().find(|role| role.key() == key)
}

impl DataSettings {
    /// Sets one key of a case file's `[data]` table from its text, or a unit as `time_unit`, `temperature_unit` and
    /// so on. Only `temperature` and `where` take more than one value.
    ///
    /// # Errors
    /// If there is no such key, or the value does not suit it.
    pub fn set(&mut self, key: &str, values: &[&str]) -> Result<()> {
        if let Some(role) = role(key) {
            return self.choose(role, values.iter().copied().map(Choice::from).collect());
        }
        if key == "where" {
            let filters = values.iter().map(|value| value.parse().map_err(input));
            self.options.filters = filters.collect::<Result<_>>()?;
            return Ok(());
        }
        let [value] = *values else { return Err(input(format_args!("{key} takes one value"))) };
        if let Some(role) = key.strip_suffix("_unit").and_then(role) {
            self.units.insert(role.key(), value.to_owned());
            return Ok(());
        }
        match key {
            "from" if value.trim().eq_ignore_ascii_case("auto") => self.start = Start::Auto,
            "from" => self.start = Start::Stated(value.parse().map_err(input)?),
            "to" => self.end = Some(value.parse().map_err(input)?),
            "interval" => {
                let interval = value.parse::<Typed<Time>>().map_err(input)?.value;
                self.interval = Some(heatlab::numeric::positive(key, interval).map_err(input)?);
            }
            "sheet" => self.options.sheet = Some(value.into()),
            "delimiter" => self.options.delimiter = Some(value.parse().map_err(input)?),
            "decimal" => self.options.decimal = Some(value.parse().map_err(input)?),
            "date_order" => self.options.date_order = Some(value.parse().map_err(input)?),
            "encoding" => self.options.encoding = Some(value.to_owned()),
            "header_line" => {
                let line = value.parse().map_err(|_| input("the header's line must be a whole number"))?;
                self.options.header_line = Some(line);
            }
            _ => {
                return Err(input(format_args!(
                    "`{key}` is not a data setting; choose from {ROLES} {SETTINGS}"
                )));
            }
        }
        Ok(())
    }

    fn choose(&mut self, role: Role, choices: Vec<Choice>) -> Result<()> {
        if choices.is_empty() || (choices.len() > 1 && role != Role::Temperature) {
            return Err(Error::Input(format!(
                "name one column for {}; only temperature takes a list",
                role.key()
            )));
        }
        self.columns.insert(role.key(), choices);
        Ok(())
    }

    pub(crate) fn has(&self, role: Role) -> bool {
        self.columns.contains_key(role.key())
    }

    /// Whether the heater's power is a column, by itself or as voltage and current.
    pub(crate) fn is_metered(&self) -> bool {
        self.has(Role::Power) || self.has(Role::Voltage)
    }

    /// How many temperature columns are named, or 1 for the one that is to be detected.
    pub(crate) fn sensors(&self) -> usize {
        self.columns.get(Role::Temperature.key()).map_or(1, Vec::len)
    }

    /// These settings without `from` and `to`.
    pub(crate) fn without_window(&self) -> Self {
        Self { start: Start::FirstReading, end: None, ..self.clone() }
    }

    /// These settings with no column named but the time's.
    pub(crate) fn time_alone(&self) -> Self {
        let mut settings = self.clone();
        settings.columns.retain(|key, _| *key == Role::Time.key());
        settings
    }

    /// The columns named, and those of the `needed` roles to be detected if they are not.
    pub(crate) fn selection(&self, needed: &[Role]) -> Selection {
        let mut selection = Selection::new();
        if let Some(interval) = self.interval {
            selection = selection.interval(interval);
        }
        if let Some(start) = self.start.bound() {
            selection = selection.start(start);
        }
        if let Some(end) = &self.end {
            selection = selection.end(end.clone());
        }
        for &role in Role::ALL {
            if let Some(unit) = self.units.get(role.key()) {
                selection = selection.unit(role, unit);
            }
            match self.columns.get(role.key()) {
                Some(choices) => {
                    selection = choices.iter().fold(selection, |all, choice| all.column(role, choice.clone()))
                }
                None if needed.contains(&role) && !(role == Role::Time && self.interval.is_some()) => {
                    selection = selection.detect(role)
                }
                None => {}
            }
        }
        selection
    }
}

/// `[data]`, which may also have the keys that some kind has for itself.
pub(super) fn section<'a>(top: &Section<'a>, own_keys: &str) -> Result<Section<'a>> {
    top.section("data", &format!("file {ROLES} {own_keys} {SETTINGS} units uncertainty"))
}

/// Reads what `[data]` and the tables inside it say in every kind.
pub(super) fn read(table: &Section, kind: &Outline) -> Result<DataSettings> {
    let units = table.section("units", ROLES)?;
    let mut settings = DataSettings::default();
    for &role in kind.roles {
        if let Some(entry) = table.get(role.key()) {
            let choices = entry.items().iter().map(Entry::column).collect::<Result<_>>()?;
            settings.choose(role, choices).map_err(|error| entry.error(error))?;
        }
    }
    for role in kind.roles.iter().chain(kind.instruments) {
        if let Some(entry) = units.get(role.key()) {
            let key = format!("{}_unit", role.key());
            settings.set(&key, &[entry.text()?]).map_err(|error| entry.error(error))?;
        }
    }
    units.finish(format_args!("a {} case", kind.name))?;
    for key in SETTINGS.split(' ') {
        if let Some(entry) = table.get(key) {
            let values = entry.items().iter().map(Entry::text).collect::<Result<Vec<_>>>()?;
            settings.set(key, &values).map_err(|error| entry.error(error))?;
        }
    }
    let has_voltage = settings.has(Role::Voltage);
    if has_voltage != settings.has(Role::Current) || (has_voltage && settings.has(Role::Power)) {
        return Err(table.error("[data] takes both `voltage` and `current`, or `power` alone"));
    }
    read_instrument_errors(&table.section("uncertainty", ROLES)?, &settings, kind)?;
    Ok(settings)
}

/// `[data.uncertainty]`. Each key states the uncertainty of the parameter `KEY_offset`.
fn read_instrument_errors(table: &Section, settings: &DataSettings, kind: &Outline) -> Result<()> {
    type Read = fn(&Entry) -> Result<f64>;
    let instruments: [(Role, Read); 7] = [
        (Role::Temperature, |entry| entry.exact().map(TemperatureDifference::si)),
        (Role::FluidTemperature, |entry| entry.exact().map(TemperatureDifference::si)),
        (Role::Voltage, |entry| entry.exact().map(Voltage::si)),
        (Role::Current, |entry| entry.exact().map(Current::si)),
        (Role::Power, |entry| entry.exact().map(Power::si)),
        (Role::Velocity, |entry| entry.exact().map(Velocity::si)),
        (Role::Position, |entry| entry.exact().map(Length::si)),
    ];
    for (role, read) in instruments {
        if !settings.has(role) && !kind.instruments.contains(&role) {
            continue;
        }
        if let Some(size) = table.read(role.key(), |entry| read(&entry))? {
            table.at(role.key(), heatlab::numeric::non_negative("an uncertainty", size))?;
            table.state_uncertainty(&format!("{}_offset", role.key()), SourceKind::Instrument, size);
        }
    }
    table.finish("this case, which has no such column, or in which an offset of it changes nothing")
}

/// A list in `[data]`, such as `positions`, that has a length for each `temperature` column. Empty if it is absent.
pub(crate) fn length_of_each_sensor(
    table: &Section,
    key: &str,
    settings: &DataSettings,
) -> Result<Vec<Length>> {
    let Some(entry) = table.get(key) else { return Ok(Vec::new()) };
    let items = entry.items();
    if !settings.has(Role::Temperature) || settings.sensors() != items.len() {
        let singular = key.trim_end_matches('s');
        return Err(entry.error(format_args!("give one {singular} for each `temperature` column")));
    }
    items.iter().map(Entry::exact).collect()
}
