//! Reading one table of a case file, with errors that point at their line.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt::Display;

use heatlab::SourceKind;
use heatlab::units::Quantity;
use heatlab_data::{Choice, Typed};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::Uncertainties;
use crate::{Error, Result};

/// A case file's name and text, and the line of each key that has been read.
#[derive(Debug, Clone, Default)]
pub(crate) struct Origin {
    pub(crate) file: String,
    pub(crate) text: String,
    pub(super) places: BTreeMap<String, usize>,
}

impl Origin {
    pub(super) fn error_at(&self, offset: usize, message: impl Display) -> Error {
        let line = self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        let text = self.text.lines().nth(line).unwrap_or_default().chars().take(200).collect();
        Error::Case {
            file: self.file.clone(),
            line: line + 1,
            text,
            message: message.to_string(),
            cause: None,
        }
    }

    /// An error at a key such as `body.mass` or, if that is absent, at the nearest table around it.
    pub(crate) fn error(&self, mut path: &str, message: impl Display) -> Error {
        while !self.has(path) {
            match path.rsplit_once('.') {
                Some((outer, _)) => path = outer,
                None => break,
            }
        }
        let place = self.places.get(path).or(self.places.get("kind"));
        self.error_at(place.copied().unwrap_or(0), message)
    }

    /// Whether the file has a key such as `body.mass`.
    pub(crate) fn has(&self, path: &str) -> bool {
        self.places.contains_key(path)
    }
}

/// What reading a file gathers besides its values.
#[derive(Debug, Default)]
pub(super) struct Gathered {
    pub(super) places: BTreeMap<String, usize>,
    pub(super) uncertainties: Uncertainties,
    pub(super) typed_units: BTreeMap<String, TypedUnit>,
}

/// The unit in which a parameter was typed, so that reports can show it in the same.
#[derive(Debug, Clone)]
pub(crate) struct TypedUnit {
    pub(crate) symbol: String,
    /// How many of it make one of the SI unit.
    pub(crate) per_si: f64,
}

/// One value, and where it stands.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    origin: &'a Origin,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Entry<'a> {
    pub(crate) fn error(&self, message: impl Display) -> Error {
        self.origin.error_at(self.value.span().start, format_args!("{}: {message}", self.key))
    }

    pub(crate) fn is_table(&self) -> bool {
        self.value.get_ref().is_table()
    }

    pub(crate) fn boolean(&self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.error("expected true or false, without quotes"))
    }

    /// A column of the data file. A quoted number is a header; a bare one counts columns.
    pub(crate) fn column(&self) -> Result<Choice> {
        if self.value.get_ref().is_integer() {
            Ok(Choice::Number(self.whole()?))
        } else {
            Ok(self.text()?.into())
        }
    }

    /// A string, or a number as written.
    pub(crate) fn text(&self) -> Result<&'a str> {
        match self.value.get_ref() {
            DeValue::String(text) => Ok(text),
            DeValue::Integer(number) if number.radix() == 10 => Ok(number.as_str()),
            DeValue::Float(number) => Ok(number.as_str()),
            other => {
                Err(self
                    .error(format_args!("expected a number or a string in quotes, not {}", other.type_str())))
            }
        }
    }

    pub(crate) fn typed<Q: Quantity>(&self) -> Result<Typed<Q>> {
        self.text()?.parse().map_err(|error| self.error(error))
    }

    /// A quantity that nothing could carry an uncertainty for.
    pub(crate) fn exact<Q: Quantity>(&self) -> Result<Q> {
        let typed = self.typed::<Q>()?;
        match typed.uncertainty {
            Some(_) => Err(self.error("this value takes no uncertainty; leave out the ±")),
            None => Ok(typed.value),
        }
    }

    pub(crate) fn whole<N: std::str::FromStr>(&self) -> Result<N> {
        self.text()?.parse().map_err(|_| self.error("expected a whole number, zero or more"))
    }

    /// The items of a list, or a lone value as a list of one.
    pub(crate) fn items(&self) -> Vec<Self> {
        match self.value.get_ref() {
            DeValue::Array(items) => items.iter().map(|value| Self { value, ..*self }).collect(),
            _ => vec![*self],
        }
    }

    pub(crate) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T> {
        let text = self.text()?;
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text));
        let names = || choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        found
            .map(|(_, value)| *value)
            .ok_or_else(|| self.error(format_args!("\"{text}\" is not known; choose from {}", names())))
    }
}

/// One table. It may be absent, and then has no keys.
pub(crate) struct Section<'a> {
    origin: &'a Origin,
    gathered: &'a RefCell<Gathered>,
    /// Empty for the top of the file.
    path: String,
    /// What the names of the table's parameters start with, such as `front_`. Usually empty.
    prefix: String,
    start: usize,
    table: Option<&'a DeTable<'a>>,
    used: RefCell<Vec<&'a str>>,
}

impl<'a> Section<'a> {
    /// The top of a file, whose keys are yet to be [checked](Self::knowing).
    pub(super) fn top(origin: &'a Origin, gathered: &'a RefCell<Gathered>, table: &'a DeTable<'a>) -> Self {
        Self {
            origin,
            gathered,
            path: String::new(),
            prefix: String::new(),
            start: 0,
            table: Some(table),
            used: RefCell::default(),
        }
    }

    /// The table under `key`, which may have only the `keys` listed, with spaces between them.
    pub(crate) fn section(&self, key: &str, keys: &str) -> Result<Self> {
        self.inner(key, self.get(key), keys)
    }

    /// The table that `entry` holds, known in errors as `key`.
    pub(crate) fn inner(&self, key: &str, entry: Option<Entry<'a>>, keys: &str) -> Result<Self> {
        self.open(key, entry, format_args!("with the keys {keys}"))?.knowing(keys)
    }

    /// The tables `[key.NAME]` with their names, in the file's order. Their parameters are called `NAME_…`.
    pub(crate) fn named_sections(&self, key: &str, keys: &str) -> Result<Vec<(&'a str, Self)>> {
        let outer = self.open(key, self.get(key), format_args!("for each name, as in [{key}.NAME]"))?;
        let mut names: Vec<_> = outer.table.into_iter().flat_map(DeTable::keys).collect();
        names.sort_by_key(|name| name.span().start);
        let mut sections = Vec::new();
        for name in names {
            let name: &'a str = name.get_ref();
            sections.push((name, outer.section(name, keys)?.with_prefix(name)));
        }
        Ok(sections)
    }

    /// The tables `[[key]]`, known in errors as `key.1`, `key.2` and so on.
    pub(crate) fn listed_sections(&self, key: &str, keys: &str) -> Result<Vec<Self>> {
        let mut sections = Vec::new();
        for (number, entry) in (1..).zip(self.get(key).iter().flat_map(Entry::items)) {
            let section = self.inner(&format!("{key}.{number}"), Some(entry), keys)?;
            self.gathered.borrow_mut().places.insert(section.path.clone(), section.start);
            sections.push(section);
        }
        Ok(sections)
    }

    /// Calls the parameters of this table, and of those inside it, `name_…`.
    pub(crate) fn with_prefix(self, name: &str) -> Self {
        Self { prefix: format!("{name}_"), ..self }
    }

    fn open(&self, key: &str, entry: Option<Entry<'a>>, contents: impl Display) -> Result<Self> {
        let mut section = Self {
            origin: self.origin,
            gathered: self.gathered,
            path: self.path_to(key),
            prefix: self.prefix.clone(),
            start: self.start,
            table: None,
            used: RefCell::default(),
        };
        if let Some(entry) = entry {
            let table = entry.value.get_ref().as_table();
            section.table =
                Some(table.ok_or_else(|| entry.error(format_args!("expected a table {contents}")))?);
            section.start = entry.value.span().start;
        }
        Ok(section)
    }

    /// The name by which [`Origin::error`] finds one of this table's keys.
    pub(crate) fn path_to(&self, key: &str) -> String {
        if self.path.is_empty() { key.to_owned() } else { format!("{}.{key}", self.path) }
    }

    /// The name of the parameter of one of this table's keys.
    pub(crate) fn parameter_name(&self, key: &str) -> String {
        format!("{}{key}", self.prefix)
    }

    fn title(&self) -> String {
        if self.path.is_empty() { "the top of the file".to_owned() } else { format!("[{}]", self.path) }
    }

    /// The first key, in the file's order, for which `is_bad` holds.
    fn first_key(&self, is_bad: impl Fn(&str) -> bool) -> Option<(usize, &str)> {
        self.table?
            .keys()
            .map(|key| (key.span().start, &**key.get_ref()))
            .filter(|(_, key)| is_bad(key))
            .min()
    }

    /// Refuses any key but those listed, and suggests the nearest of them.
    pub(super) fn knowing(self, keys: &str) -> Result<Self> {
        let Some((offset, key)) = self.first_key(|key| !keys.split_whitespace().any(|known| known == key))
        else {
            return Ok(self);
        };
        let nearest = keys
            .split_whitespace()
            .map(|known| (strsim::damerau_levenshtein(known, &key.to_lowercase()), known))
            .min();
        let remedy = match nearest.filter(|(distance, _)| *distance <= 1 + key.len() / 4) {
            Some((_, known)) => format!("did you mean `{known}`?"),
            None => format!("the keys there are {}", keys.split_whitespace().collect::<Vec<_>>().join(", ")),
        };
        Err(self.origin.error_at(offset, format_args!("`{key}` is not a key of {}; {remedy}", self.title())))
    }

    /// Refuses a key that was never asked for, which would otherwise be silently without effect.
    pub(crate) fn finish(&self, subject: impl Display) -> Result<()> {
        match self.first_key(|key| !self.used.borrow().contains(&key)) {
            Some((offset, key)) => Err(self
                .origin
                .error_at(offset, format_args!("`{key}` does not apply to {subject}; remove it"))),
            None => Ok(()),
        }
    }

    /// Whether a key such as `heater.power` has been read, anywhere in the file.
    pub(crate) fn has(&self, path: &str) -> bool {
        self.gathered.borrow().places.contains_key(path)
    }

    pub(crate) fn is_present(&self) -> bool {
        self.table.is_some()
    }

    pub(crate) fn get(&self, key: &str) -> Option<Entry<'a>> {
        let (key, value) = self.table?.iter().find(|(known, _)| known.get_ref() == key)?;
        self.used.borrow_mut().push(key.get_ref());
        self.gathered.borrow_mut().places.insert(self.path_to(key.get_ref()), key.span().start);
        Some(Entry { origin: self.origin, key: key.get_ref(), value })
    }

    /// Reads a key with `read`, if it is there.
    pub(crate) fn read<T>(&self, key: &str, read: impl FnOnce(Entry<'a>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).map(read).transpose()
    }

    pub(crate) fn error(&self, message: impl Display) -> Error {
        self.origin.error_at(self.start, message)
    }

    /// `value`, which the file must have given under `key`.
    pub(crate) fn need<T>(&self, key: &str, example: &str, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| {
            self.error(format_args!("{} needs `{key}`, as in {key} = {example}", self.title()))
        })
    }

    /// A quantity whose uncertainty, if it has one, belongs to the parameter of the key's name.
    pub(crate) fn quantity<Q: Quantity>(&self, key: &str) -> Result<Option<Q>> {
        self.parameter(key, key)
    }

    pub(crate) fn parameter<Q: Quantity>(&self, key: &str, name: &str) -> Result<Option<Q>> {
        let Some(typed) = self.read(key, |entry| entry.typed::<Q>())? else { return Ok(None) };
        if let Some(uncertainty) = typed.uncertainty {
            self.state_uncertainty(name, SourceKind::Input, uncertainty.si());
        }
        let per_si = typed.unit.difference().number(Q::Difference::from_si(1.0));
        let unit = TypedUnit { symbol: typed.unit.symbol().to_owned(), per_si };
        self.gathered.borrow_mut().typed_units.insert(format!("{}{name}", self.prefix), unit);
        Ok(Some(typed.value))
    }

    /// Records the standard uncertainty, in SI, of one of this table's parameters.
    pub(crate) fn state_uncertainty(&self, name: &str, kind: SourceKind, size: f64) {
        self.gathered.borrow_mut().uncertainties.state(self.parameter_name(name), kind, size);
    }

    /// A list of exact quantities, none of them negative. It is empty if the key is absent.
    pub(crate) fn amounts<Q: Quantity>(&self, key: &str) -> Result<Vec<Q>> {
        let mut amounts = Vec::new();
        for item in self.get(key).iter().flat_map(Entry::items) {
            amounts.push(self.at(key, heatlab::numeric::non_negative(key, item.exact()?))?);
        }
        Ok(amounts)
    }

    /// A list of names, if the key is there.
    pub(crate) fn names(&self, key: &str) -> Result<Option<Vec<String>>> {
        self.read(key, |entry| entry.items().iter().map(|name| Ok(name.text()?.to_owned())).collect())
    }

    /// An error at a key's line, or at the table's if the key is absent.
    pub(crate) fn error_at(&self, key: &str, message: impl Display) -> Error {
        let offset = self.get(key).map_or(self.start, |entry| entry.value.span().start);
        self.origin.error_at(offset, message)
    }

    /// A quantity that must be above zero.
    pub(crate) fn positive<Q: Quantity>(&self, key: &str) -> Result<Option<Q>> {
        self.quantity(key)?.map(|value| self.at(key, heatlab::numeric::positive(key, value))).transpose()
    }

    /// Points a constructor's refusal at a key.
    pub(crate) fn at<T>(&self, key: &str, result: heatlab::Result<T>) -> Result<T> {
        result.map_err(|error| self.error_at(key, error))
    }

    /// Applies a key's quantity to `subject` through one of its `with_` methods, if the key is there.
    pub(crate) fn apply<T, Q: Quantity>(
        &self,
        key: &str,
        subject: T,
        with: impl FnOnce(T, Q) -> heatlab::Result<T>,
    ) -> Result<T> {
        match self.quantity(key)? {
            Some(value) => self.at(key, with(subject, value)),
            None => Ok(subject),
        }
    }
}
