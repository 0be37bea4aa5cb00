//! A case's data, from its file to plain columns.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use heatlab::prelude::*;
use heatlab_data::{Channel, Choice, Column, Role, Selection, Table};

use crate::case::Origin;
use crate::error::InFile;
use crate::results::{DataRecord, Quantity as Reported};
use crate::start::Start;
use crate::{DataSettings, Error, Result};

/// The roles of the columns that a log of one body in one fluid may have.
pub(crate) const COLUMNS_OF_ONE_BODY: &[Role] = &[
    Role::Time,
    Role::Temperature,
    Role::FluidTemperature,
    Role::Voltage,
    Role::Current,
    Role::Power,
    Role::Velocity,
];

/// Where readings come from.
#[derive(Clone)]
pub struct DataFile {
    name: String,
    contents: Contents,
}

#[derive(Clone)]
enum Contents {
    Path(PathBuf),
    Bytes(Arc<[u8]>),
    StandardInput,
}

impl std::fmt::Debug for DataFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("DataFile").field(&self.name).finish()
    }
}

impl DataFile {
    /// A file on disk. Reading it needs the feature `files`.
    pub fn path(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self { name: path.display().to_string(), contents: Contents::Path(path) }
    }

    /// A file's contents, and a name for messages.
    pub fn bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), contents: Contents::Bytes(bytes.into().into()) }
    }

    /// Standard input, which can be read once. Reading it needs the feature `files`.
    pub fn standard_input() -> Self {
        Self { name: "standard input".to_owned(), contents: Contents::StandardInput }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn on_disk(&self) -> Option<&Path> {
        if let Contents::Path(path) = &self.contents { Some(path) } else { None }
    }

    pub(crate) fn is_absent_or_empty(&self) -> bool {
        let has_contents =
            |path: &Path| cfg!(feature = "files") && path.metadata().is_ok_and(|file| file.len() > 0);
        self.on_disk().is_some_and(|path| !has_contents(path))
    }

    /// Reads the file. `origin` is the case that names its columns, if there is one.
    pub(crate) fn open<'a>(
        &'a self,
        settings: &'a DataSettings,
        origin: Option<&'a Origin>,
    ) -> Result<DataTable<'a>> {
        if !cfg!(feature = "files") && !matches!(self.contents, Contents::Bytes(_)) {
            return Err(Error::Input(format!(
                "{}: this program opens no files; give it the file's contents",
                self.name
            )));
        }
        let table = match &self.contents {
            Contents::Path(path) => Table::open(path, &settings.options),
            Contents::Bytes(bytes) => Table::from_bytes(&**bytes, &settings.options),
            Contents::StandardInput => Table::from_reader(std::io::stdin().lock(), &settings.options),
        };
        Ok(DataTable { name: &self.name, table: Arc::new(table.in_file(&self.name)?), settings, origin })
    }
}

/// A data file that has been read, from which a kind takes its columns.
pub(crate) struct DataTable<'a> {
    name: &'a str,
    table: Arc<Table>,
    pub(crate) settings: &'a DataSettings,
    origin: Option<&'a Origin>,
}

/// A column that a case names outside `[data]`'s roles, and that may have gaps of its own.
#[derive(Debug, Clone)]
pub(crate) struct NamedColumn {
    pub(crate) role: Role,
    pub(crate) choice: Choice,
    /// The key that names it, such as `node.sensor.reading`.
    pub(crate) key: String,
}

/// The keys that name a column for the temperature of a solid's face.
const FACE_TEMPERATURE_KEYS: [&str; 2] = ["front.temperature", "back.temperature"];

/// How named columns were read. Every imposed temperature is read in the role of a fluid's, but a face's is not called so.
fn describe_named(read: &heatlab_data::Columns, named: &[NamedColumn]) -> String {
    let mut description = read.description.clone();
    for (column, channel) in named.iter().zip(&read.channels) {
        if FACE_TEMPERATURE_KEYS.contains(&column.key.as_str()) {
            for used in description.columns.iter_mut().filter(|used| used.number == channel.number) {
                used.role = Role::Temperature;
            }
        }
    }
    description.to_string()
}

impl DataTable<'_> {
    /// The same file, to be read with another window.
    pub(crate) fn with_settings<'a>(&'a self, settings: &'a DataSettings) -> DataTable<'a> {
        DataTable { name: self.name, table: self.table.clone(), settings, origin: self.origin }
    }

    /// The columns that `[data]` names, and those of the `needed` roles that it does not. Rows with a gap are skipped.
    pub(crate) fn read(&self, needed: &[Role]) -> Result<Columns> {
        let read = self.extract(&self.settings.selection(needed), &[])?;
        let used = &read.description.columns;
        let is_read = |role| used.iter().any(|column| column.role == role);
        let mut unread = Vec::new();
        for role in [Role::Power, Role::Velocity] {
            let is_metered = role == Role::Power && is_read(Role::Voltage);
            if !is_read(role) && !is_metered {
                unread.extend(self.table.unread_header(role, used).map(|header| (role, header.to_owned())));
            }
        }
        Ok(Columns { unread, ..self.columns(read) })
    }

    /// The time and the temperature with any other columns that `[data]` names, and the extent of the whole record if
    /// the window leaves out its beginning.
    pub(crate) fn read_series(&self) -> Result<Columns> {
        let needed = [Role::Time, Role::Temperature];
        let mut columns = self.read(&needed)?;
        // What lies outside the window need not be readable.
        if self.settings.start.bound().is_some()
            && let Ok(whole) = self.table.extract(&self.settings.without_window().selection(&needed))
        {
            let whole = self.columns(whole);
            if whole.time.first() < columns.time.first() {
                columns.whole_record = whole.time.first().map(|&start| (start, whole.temperature_range()));
            }
        }
        Ok(columns)
    }

    /// These columns as [`Columns::channels`], in order, and the time if the file has one and it `may_be_timed`.
    pub(crate) fn read_named(&self, named: &[NamedColumn], may_be_timed: bool) -> Result<Columns> {
        let mut selection = self.settings.time_alone().selection(&[]);
        for column in named {
            selection = selection.channel(column.role, column.choice.clone());
        }
        if may_be_timed && self.table.has_time(&selection) {
            selection = selection.detect(Role::Time);
        }
        let read = self.extract(&selection, named)?;
        let description = describe_named(&read, named);
        let mut columns = self.columns(read);
        columns.record.description = description;
        Ok(columns)
    }

    fn columns(&self, read: heatlab_data::Columns) -> Columns {
        let mut columns = Columns::new(self.name, read);
        if let Start::Found(_) = self.settings.start {
            columns.record.start = columns.time.first().map(|time| Reported::exact(*time));
        }
        columns.start_sentence = self.settings.start.sentence(&columns.record.time_unit);
        columns
    }

    fn extract(&self, selection: &Selection, named: &[NamedColumn]) -> Result<heatlab_data::Columns> {
        self.table.extract(selection).in_file(self.name).map_err(|error| self.blame_case(error, named))
    }

    /// An error in the readings, which points at a key of the case if there is one.
    pub(crate) fn error_at(&self, key: &str, problem: String) -> Error {
        match self.origin {
            Some(origin) => origin.error(key, problem),
            None => Error::Input(problem),
        }
    }

    /// A column that the case names and the file lacks is the case's fault as much as the file's.
    fn blame_case(&self, error: Error, named: &[NamedColumn]) -> Error {
        let (Some(origin), Error::Data { error: cause, .. }) = (self.origin, &error) else { return error };
        let is_asked = |column: &NamedColumn, asked: &str| column.choice.to_string() == asked;
        let blamed = match &**cause {
            heatlab_data::Error::NoSuchColumn { role, .. } => {
                origin.error(&format!("data.{}", role.key()), &error)
            }
            heatlab_data::Error::NoSuchChannel { asked, columns, .. } => {
                let Some(column) = named.iter().find(|column| is_asked(column, asked)) else { return error };
                let known = columns.join(", ");
                origin.error(
                    &column.key,
                    format_args!("{} has no column {asked}; choose from {known}", self.name),
                )
            }
            _ => return error,
        };
        blamed.caused_by(cause)
    }
}

/// Readings by role. A column that was not read is empty; the others have a value for each line.
#[derive(Debug, Clone, Default)]
pub(crate) struct Columns {
    pub(crate) time: Vec<Time>,
    pub(crate) temperatures: Vec<Vec<Temperature>>,
    /// What each temperature column is called: its header, or else its number.
    pub(crate) headers: Vec<String>,
    pub(crate) fluid_temperature: Vec<Temperature>,
    pub(crate) voltage: Vec<Voltage>,
    pub(crate) current: Vec<Current>,
    pub(crate) power: Vec<Power>,
    pub(crate) velocity: Vec<Velocity>,
    pub(crate) position: Vec<Length>,
    /// The [named columns](DataTable::read_named), each with a value or a gap for each line.
    pub(crate) channels: Vec<Channel>,
    pub(crate) lines: Vec<usize>,
    /// Each line that could not be used, and why.
    pub(crate) skipped: Vec<(usize, String)>,
    /// The header of a power or speed column that the file has and nothing reads.
    pub(crate) unread: Vec<(Role, String)>,
    /// Where an automatic start was found, in words.
    pub(crate) start_sentence: Option<String>,
    pub(crate) record: DataRecord,
    /// Where the window opens after the file does: the file's first time, and its least and greatest temperature.
    pub(crate) whole_record: Option<(Time, [Temperature; 2])>,
}

impl Columns {
    fn new(file: &str, read: heatlab_data::Columns) -> Self {
        fn values<Q>(column: Option<Column<Q>>) -> Vec<Q> {
            column.map_or_else(Vec::new, |column| column.values)
        }
        let sensors = || read.description.columns.iter().filter(|column| column.role == Role::Temperature);
        let name = |column: &heatlab_data::ColumnUse| match column.header.as_str() {
            "" => format!("column {}", column.number),
            header => header.to_owned(),
        };
        let temperature_unit = match read.temperatures.first() {
            Some(column) => column.unit.symbol(),
            None => sensors().next().map_or("°C", |column| &column.unit),
        };
        let record = DataRecord {
            file: file.to_owned(),
            description: read.description.to_string(),
            assumptions: read.description.assumptions.clone(),
            temperature_unit: temperature_unit.to_owned(),
            time_unit: read.time.as_ref().map_or("s", |column| column.unit.symbol()).to_owned(),
            start: None,
        };
        Self {
            headers: sensors().map(name).collect(),
            time: values(read.time),
            temperatures: read.temperatures.into_iter().map(|column| column.values).collect(),
            fluid_temperature: values(read.fluid_temperature),
            voltage: values(read.voltage),
            current: values(read.current),
            power: values(read.power),
            velocity: values(read.velocity),
            position: values(read.position),
            channels: read.channels,
            lines: read.lines,
            skipped: read.skipped.iter().map(|skipped| (skipped.line, skipped.reason.to_string())).collect(),
            unread: Vec::new(),
            record,
            whole_record: None,
            start_sentence: None,
        }
    }

    /// The mean of a row's temperatures.
    pub(crate) fn temperature(&self, row: usize) -> Temperature {
        kelvin(
            self.temperatures.iter().map(|column| column[row].value).sum::<f64>()
                / self.temperatures.len() as f64,
        )
    }

    fn temperature_range(&self) -> [Temperature; 2] {
        let readings = || (0..self.lines.len()).map(|row| self.temperature(row).value);
        [readings().fold(f64::INFINITY, f64::min), readings().fold(0.0, f64::max)].map(kelvin)
    }

    /// The heater's power in a row, as read or as V I.
    pub(crate) fn heater_power(&self, row: usize) -> Option<Power> {
        self.power.get(row).copied().or_else(|| Some(*self.voltage.get(row)? * *self.current.get(row)?))
    }

    /// The standard deviation among the temperature columns, pooled over the rows, where there are several.
    pub(crate) fn spread(&self) -> Option<TemperatureDifference> {
        let squares = |row: usize| {
            let mean = self.temperature(row).value;
            self.temperatures.iter().map(|column| (column[row].value - mean).powi(2)).sum::<f64>()
        };
        let degrees_of_freedom = self.temperatures.len().saturating_sub(1) * self.lines.len();
        if degrees_of_freedom == 0 {
            return None;
        }
        let sum: f64 = (0..self.lines.len()).map(squares).sum();
        Some(kelvin_difference((sum / degrees_of_freedom as f64).sqrt()))
    }

    /// The mean temperature against time.
    pub(crate) fn readings(&self) -> heatlab::Result<Readings> {
        Readings::new(&self.time, (0..self.time.len()).map(|row| self.temperature(row)))
    }
}

/// A channel as a message names it: `column "Ts (C)"`, or `column 4` if it has no header.
pub(crate) fn column_called(channel: &Channel) -> String {
    match channel.header.as_str() {
        "" => format!("column {}", channel.number),
        header => format!("column \"{header}\""),
    }
}

/// The mean of some values, if there are any.
pub(crate) fn mean<Q: Quantity>(values: impl IntoIterator<Item = Q>) -> Option<Q> {
    let mut sum = 0.0;
    let mut count = 0.0;
    for value in values {
        sum += value.si();
        count += 1.0;
    }
    if count > 0.0 { Some(Q::from_si(sum / count)) } else { None }
}

/// The mean of a column over some of its rows, unless the column was not read.
pub(crate) fn mean_of_rows<Q: Quantity>(column: &[Q], rows: &[usize]) -> Option<Q> {
    mean(rows.iter().filter_map(|&row| column.get(row).copied()))
}
