//! Computed readings, laid out so that their case can read them back.

use std::collections::BTreeMap;

use heatlab::numeric::Figure;
use heatlab::prelude::*;
use heatlab::units::Quantity as Typed;
use heatlab_data::limits::MAX_COLUMNS;
use heatlab_data::{Choice, DecimalMark, Delimiter, ReadOptions, Role, Unit};
use serde::Serialize;

use crate::Case;
use crate::results::{Quantity, to_json};

/// Computed readings, and the truth behind them.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    pub(super) format: u32,
    /// The seed, unless the readings are exact.
    pub seed: Option<u64>,
    /// The convection law. It is empty for a case that has no single one.
    pub law: String,
    /// The true value of each parameter, and what follows from them, such as a fin's `efficiency`. A fin has one
    /// entry for each speed or power; any other case has just one.
    pub truth: Vec<BTreeMap<String, Quantity>>,
    /// Why real readings would differ from these: `biot`, where the body is not lumped as its model takes it to be.
    pub findings: Vec<Finding>,
    /// The columns, in SI.
    pub columns: Vec<SimulatedColumn>,
    #[serde(skip)]
    pub(super) headline: Headline,
    #[serde(skip)]
    pub(super) options: ReadOptions,
}

/// The true values that a summary gives away: each one's name, and whether it is an absolute temperature.
#[derive(Debug, Clone, Default)]
pub(super) struct Headline(Vec<(String, bool)>);

impl Headline {
    pub(super) fn add_parameter<'a>(
        &mut self,
        mut parameters: impl Iterator<Item = &'a Parameter>,
        name: &str,
    ) {
        if let Some(parameter) = parameters.find(|parameter| parameter.name == name) {
            self.add(name, parameter.is_absolute_temperature);
        }
    }

    /// A derived value in kelvin is taken for a temperature, and not a difference.
    pub(super) fn add_derived(&mut self, name: &str, value: &Quantity) {
        self.add(name, value.unit == Temperature::UNIT);
    }

    fn add(&mut self, name: &str, is_temperature: bool) {
        if self.0.iter().all(|(known, _)| known != name) {
            self.0.push((name.to_owned(), is_temperature));
        }
    }

    fn figures(&self, truth: &BTreeMap<String, Quantity>) -> Vec<String> {
        let mut figures = Vec::new();
        for (name, is_temperature) in &self.0 {
            let Some(Quantity { value, unit, .. }) = truth.get(name) else { continue };
            let shown = if *is_temperature {
                Figure(in_celsius(kelvin(*value)), "°C")
            } else {
                Figure(*value, unit)
            };
            figures.push(format!("{name} {shown:.5}"));
        }
        figures
    }
}

/// One column of a [`Simulation`].
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct SimulatedColumn {
    /// Its key under a case's `[data]`, such as `temperature`.
    pub role: String,
    /// Its header, without a unit.
    pub name: String,
    /// Its SI unit.
    pub unit: String,
    /// Its values.
    pub values: Vec<f64>,
    #[serde(skip)]
    written: Written,
}

/// How a column stands in the CSV, where a value x is `zero + per_si * x`.
#[derive(Debug, Clone)]
struct Written {
    header: String,
    zero: f64,
    per_si: f64,
    /// From 1, if the case names it by number.
    place: Option<usize>,
}

impl Simulation {
    /// The readings as CSV, with the headers, places, units, delimiter and decimal mark that the case expects.
    /// Temperatures are otherwise in °C.
    pub fn to_csv(&self) -> String {
        let has_comma = self.options.decimal == Some(DecimalMark::Comma);
        let delimiter = match self.options.delimiter {
            Some(Delimiter::Semicolon) => b';',
            Some(Delimiter::Tab | Delimiter::Space) => b'\t',
            Some(Delimiter::Pipe) => b'|',
            None if has_comma => b';',
            _ => b',',
        };
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        let places = self.places();
        let header = |column: &Option<&SimulatedColumn>| {
            heatlab_report::spreadsheet_text(column.map_or("Unused", |column| &column.written.header))
        };
        // Writing to memory cannot fail.
        _ = writer.write_record(places.iter().map(header));
        for row in 0..self.columns.first().map_or(0, |column| column.values.len()) {
            let cell = |column: &SimulatedColumn| {
                let steps = if column.unit == "K" && self.seed.is_some() { 1e4 } else { 1e6 };
                let value = column.written.zero + column.written.per_si * column.values.get(row)?;
                let text = ((value * steps).round() / steps + 0.0).to_string();
                Some(if has_comma { text.replace('.', ",") } else { text })
            };
            _ = writer
                .write_record(places.iter().map(|column| column.and_then(cell).unwrap_or("0".to_owned())));
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    /// The column at each place: numbered ones at theirs, and the rest in the gaps.
    fn places(&self) -> Vec<Option<&SimulatedColumn>> {
        let mut places = BTreeMap::new();
        let mut rest = Vec::new();
        for column in &self.columns {
            match column.written.place.filter(|place| !places.contains_key(place)) {
                Some(place) => _ = places.insert(place, column),
                None => rest.push(column),
            }
        }
        let count = places.keys().max().map_or(0, |&last| last).max(self.columns.len());
        let mut rest = rest.into_iter();
        (1..=count).map(|place| places.get(&place).copied().or_else(|| rest.next())).collect()
    }

    /// The readings and the truth as JSON.
    pub fn to_json(&self) -> String {
        to_json(self)
    }

    /// What the readings were computed from, in one line, or one more for each run where there are several. A
    /// warning follows for each finding.
    pub fn summary(&self) -> String {
        let seed = self.seed.map_or("no noise".to_owned(), |seed| format!("seed {seed}"));
        let mut facts = Vec::new();
        if !self.law.is_empty() {
            facts.push(format!("law {}", self.law));
        }
        let mut runs = String::new();
        if let [only] = &self.truth[..] {
            facts.extend(self.headline.figures(only));
        } else {
            for (number, truth) in (1..).zip(&self.truth) {
                runs += &format!("\n  run {number}: {}", self.headline.figures(truth).join(", "));
            }
        }
        let colon = if facts.is_empty() { "" } else { ": " };
        let mut summary = format!("Computed readings with {seed}{colon}{}{runs}", facts.join(", "));
        for finding in &self.findings {
            summary += &format!("\nwarning: real readings would differ from these. {}", finding.message);
        }
        summary
    }
}

impl SimulatedColumn {
    /// The column that `[data]` names for a role. `sensor` counts the temperature columns, from 0.
    pub(crate) fn of_role<Q: Typed>(case: &Case, role: Role, sensor: usize, values: &[Q]) -> Self {
        let choice = case.settings.columns.get(role.key()).and_then(|choices| choices.get(sensor));
        Self::new(case, role, choice, sensor > 0, values)
    }

    /// A column that the case will find again as `choice`. If that is a number, and the column is `one_of_several` of
    /// its role, the number goes into its header.
    pub(crate) fn new<Q: Typed>(
        case: &Case,
        role: Role,
        choice: Option<&Choice>,
        one_of_several: bool,
        values: &[Q],
    ) -> Self {
        let usual = role.key()[..1].to_uppercase() + &role.key()[1..].replace('_', " ");
        let name = match choice {
            Some(Choice::Name(name)) => name.clone(),
            Some(Choice::Number(number)) if one_of_several => format!("{usual} {number}"),
            _ => usual,
        };
        let place = match choice {
            Some(&Choice::Number(number)) if (1..=MAX_COLUMNS).contains(&(number as u64)) => Some(number),
            _ => None,
        };

        let parse = |text: &str| text.parse::<Unit<Q>>().ok();
        let bracketed = name.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
        let in_header = bracketed.and_then(|(bare, unit)| Some((bare.trim().to_owned(), parse(unit)?)));
        let stated = case.settings.units.get(role.key()).and_then(|unit| parse(unit));
        let unit =
            stated.or(in_header.as_ref().map(|(_, unit)| unit.clone())).or(parse("°C")).unwrap_or_default();

        // A name that ends in a bracket would not be found with a second one after it.
        let is_complete = name.ends_with([')', ']']) || Q::UNIT.is_empty();
        let mut written = Written {
            header: if is_complete { name.clone() } else { format!("{name} ({unit})") },
            zero: unit.number(Q::from_si(0.0)),
            per_si: unit.difference().number(Q::Difference::from_si(1.0)),
            place,
        };
        if let (Role::Time, Some(interval)) = (role, case.settings.interval) {
            written.header = if let Some(Choice::Name(name)) = choice { name } else { "Sample" }.to_owned();
            written.per_si = 1.0 / interval.value;
        }
        Self {
            role: role.key().to_owned(),
            name: in_header.map_or(name, |(bare, _)| bare),
            unit: Q::UNIT.to_owned(),
            values: values.iter().map(|value| value.si()).collect(),
            written,
        }
    }

    /// Whether it holds a sensor's readings, which are computed, and not a setting.
    pub(super) fn is_sensor(&self) -> bool {
        self.role == Role::Temperature.key()
    }
}
