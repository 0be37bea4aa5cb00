//! Case files: what was measured, and what to find.

pub(crate) mod body;
pub(crate) mod channels;
pub(crate) mod data;
mod exposure;
#[cfg(feature = "files")]
mod file;
mod fit;
pub(crate) mod fluid;
pub(crate) mod heater;
pub(crate) mod law;
mod logged_input;
pub(crate) mod places;
mod section;
mod set_points;
pub(crate) mod signal;
mod syntax;
mod uncertainties;
pub(crate) mod unknown;

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use data::DataSettings;
pub(crate) use exposure::{Exposure, is_among};
pub(crate) use fit::{FitSettings, Method};
pub(crate) use fluid::named_fluid;
pub(crate) use law::{Law, LawForm};
use section::Gathered;
pub(crate) use section::{Entry, Origin, Section, TypedUnit};
pub(crate) use set_points::SetPoints;
pub(crate) use syntax::unknown_parameter;
pub(crate) use uncertainties::Uncertainties;

use crate::kinds::{CaseKind, Outline};
use crate::{DataFile, Kind, Result, SimulationOptions};

/// A case file that has been read and checked. Its data file is not opened until it is needed.
#[derive(Debug, Clone)]
pub struct Case {
    pub(crate) origin: Origin,
    #[cfg_attr(not(feature = "files"), expect(dead_code))]
    pub(crate) path: Option<PathBuf>,
    pub(crate) kind: Kind,
    pub(crate) title: Option<String>,
    /// All that is particular to the kind.
    pub(crate) setup: Arc<dyn CaseKind>,
    pub(crate) file: Option<DataFile>,
    pub(crate) settings: DataSettings,
    pub(crate) fit: FitSettings,
    /// The errors that `[simulate]` gives computed readings.
    pub(crate) chance: SimulationOptions,
    pub(crate) uncertainties: Uncertainties,
    pub(crate) typed_units: std::collections::BTreeMap<String, TypedUnit>,
}

/// The parts of a case file from which a kind reads its own keys.
pub(crate) struct Tables<'a> {
    pub(crate) top: Section<'a>,
    pub(crate) data: Section<'a>,
    pub(crate) simulate: Section<'a>,
    /// What `[data]` says in every kind.
    pub(crate) settings: DataSettings,
}

impl Case {
    /// Reads the text of a case file. Errors name `path`, and the data file is looked for beside it.
    ///
    /// # Errors
    /// [`Error::Case`](crate::Error::Case), which points at the line.
    pub fn parse(text: &str, path: impl AsRef<Path>) -> Result<Self> {
        // TOML does not take a lone carriage return for the end of a line.
        let text = &text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let path = path.as_ref();
        let origin = Origin { file: path.display().to_string(), text: text.to_owned(), ..Origin::default() };
        let document = toml::de::DeTable::parse(text).map_err(|error| syntax::error(&origin, &error))?;
        let gathered = RefCell::new(Gathered::default());
        let top_keys =
            format!("format kind title {} data fit simulate", keys_of_all_kinds(|kind| kind.tables));
        let top = Section::top(&origin, &gathered, document.get_ref()).knowing(&top_keys)?;
        check_format(&top)?;
        let kind = read_kind(&top)?;
        let title = top.read("title", |entry| entry.text())?.map(str::to_owned);

        let data = data::section(&top, &keys_of_all_kinds(|kind| kind.data_keys))?;
        let file = data.read("file", syntax::path)?;
        let settings = data::read(&data, &kind.outline())?;
        let simulate_keys = keys_of_all_kinds(|kind| kind.simulate_keys) + " noise drift resolution vary";
        let simulate = top.section("simulate", &simulate_keys)?;
        let chance = read_chance(&simulate)?;

        let tables = Tables { top, data, simulate, settings };
        let setup = kind.parse(&tables)?;
        let fit = FitSettings::read(&tables.top)?;
        tables.data.finish(format_args!("a {} case", kind.name()))?;
        tables.simulate.finish(format_args!("this {} case", kind.name()))?;
        tables.top.finish(format_args!("a {} case", kind.name()))?;

        let folder = path.parent().unwrap_or(Path::new(""));
        let Gathered { places, uncertainties, typed_units } = gathered.take();
        Ok(Self {
            origin: Origin { places, ..origin.clone() },
            path: None,
            kind,
            title,
            setup,
            file: file.map(|file| DataFile::path(folder.join(file))),
            settings: tables.settings,
            fit,
            chance,
            uncertainties,
            typed_units,
        })
    }

    /// The kind of experiment.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Replaces the data file.
    #[must_use]
    pub fn with_data(self, file: DataFile) -> Self {
        Self { file: Some(file), ..self }
    }

    /// Replaces the fit method: `least-squares`, `robust`, `grid`, `bayesian` or `log-slope`. A case that fits
    /// nothing without a `[fit]` then has its usual fit.
    ///
    /// # Errors
    /// If there is no such method.
    pub fn with_method(mut self, name: &str) -> Result<Self> {
        // The case's own settings for the method stay, if it is the one that the case names.
        if self.fit.method.name() != name {
            self.fit.method = Method::named(name)?;
        }
        self.fit.is_requested = true;
        Ok(self)
    }

    /// Fits only the stated model, as `explanations = false` under `[fit]` does.
    #[must_use]
    pub fn without_explanations(mut self) -> Self {
        self.fit.tries_explanations = false;
        self
    }

    /// How the data file is read.
    pub fn data_settings_mut(&mut self) -> &mut DataSettings {
        &mut self.settings
    }

    pub(crate) fn name(&self) -> &str {
        &self.origin.file
    }
}

/// One list of keys from those of every kind. Another kind's key is then said not to apply, and not to be misspelt.
fn keys_of_all_kinds(keys_of: impl Fn(Outline) -> &'static str) -> String {
    let mut keys = Vec::new();
    for key in Kind::ALL.iter().flat_map(|kind| keys_of(kind.outline()).split_whitespace()) {
        if !keys.contains(&key) {
            keys.push(key);
        }
    }
    keys.join(" ")
}

fn check_format(top: &Section) -> Result<()> {
    match top.get("format") {
        Some(entry) if !entry.text().is_ok_and(|format| format == "1") => {
            Err(entry.error("this heatlab reads format 1; use a newer one"))
        }
        _ => Ok(()),
    }
}

fn read_kind(top: &Section) -> Result<Kind> {
    let choices: Vec<(&str, Kind)> = Kind::ALL.iter().map(|&kind| (kind.name(), kind)).collect();
    let quoted: Vec<String> = choices.iter().map(|(name, _)| format!("\"{name}\"")).collect();
    top.need("kind", &quoted.join(" or "), top.get("kind"))?.choice(&choices)
}

fn read_chance(table: &Section) -> Result<SimulationOptions> {
    Ok(SimulationOptions {
        noise: table.amounts("noise")?.pop(),
        drift: table.amounts("drift")?.pop(),
        resolution: table.amounts("resolution")?.pop(),
        vary: table.names("vary")?.unwrap_or_default(),
        ..SimulationOptions::default()
    })
}
