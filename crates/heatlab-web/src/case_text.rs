//! Reading and changing single keys of a case file, with its comments and layout kept.

use serde::{Deserialize, Serialize};
use toml_edit::{Decor, Document, DocumentMut, Item, RawString, Table, TableLike, Value};

/// A dotted key, such as `body.mass`, and its value as typed in a field. An empty value removes the key.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Change {
    pub(crate) key: String,
    pub(crate) value: String,
}

/// A case file that is valid TOML. It need not be a valid case.
#[derive(Debug)]
pub(crate) struct CaseText(DocumentMut);

impl CaseText {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        text.parse().ok().map(Self)
    }

    pub(crate) fn text(&self) -> String {
        self.0.to_string().trim_start_matches('\n').to_owned()
    }

    /// A key's value as a field shows it, or nothing if it is absent.
    pub(crate) fn get(&self, key: &str) -> String {
        find(self.0.as_item(), key).and_then(Item::as_value).map(as_typed).unwrap_or_default()
    }

    /// Whether there is anything at the top of the file besides these keys and tables.
    pub(crate) fn has_more_than(&self, keys: &[&str]) -> bool {
        self.0.iter().any(|(key, _)| !keys.contains(&key))
    }

    /// Whether it says only how to read the data. A bare exponential is then fitted.
    pub(crate) fn is_curve_alone(&self) -> bool {
        !self.has_more_than(&["data"])
    }

    /// Every dotted key, with its value.
    pub(crate) fn entries(&self) -> Vec<(String, &Value)> {
        let mut entries = Vec::new();
        gather(self.0.as_table(), "", &mut entries);
        entries
    }

    pub(crate) fn set(&mut self, key: &str, typed: &str) {
        let path: Vec<&str> = key.split('.').collect();
        match typed.trim() {
            "" => remove(self.0.as_item_mut(), &path),
            typed => insert(self.0.as_item_mut(), &path, as_value(typed)),
        }
    }
}

/// The changes that set every key in some lines of a case file.
pub(crate) fn changes_in(lines: &str) -> Vec<Change> {
    let Some(case) = CaseText::parse(lines) else { return Vec::new() };
    case.entries().into_iter().map(|(key, value)| Change { key, value: as_typed(value) }).collect()
}

/// The line, from 1, on which a dotted key's value starts.
pub(crate) fn line_of(text: &str, key: &str) -> Option<usize> {
    let document = Document::parse(text).ok()?;
    let start = find(document.as_item(), key)?.span()?.start;
    Some(1 + text[..start].matches('\n').count())
}

/// A string without its quotes, and anything else as it is written.
pub(crate) fn as_typed(value: &Value) -> String {
    match value.as_str() {
        Some(text) => text.to_owned(),
        None => value.clone().decorated("", "").to_string(),
    }
}

/// A number, a list or an inline table is written as it was typed. All else is quoted.
fn as_value(typed: &str) -> Value {
    match typed.parse() {
        Ok(value @ (Value::Integer(_) | Value::Float(_) | Value::Array(_) | Value::InlineTable(_))) => value,
        _ => typed.into(),
    }
}

fn find<'a>(top: &'a Item, key: &str) -> Option<&'a Item> {
    key.split('.').try_fold(top, |item, part| item.get(part))
}

fn gather<'a>(table: &'a dyn TableLike, prefix: &str, entries: &mut Vec<(String, &'a Value)>) {
    for (key, item) in table.iter() {
        if let Some(inner) = item.as_table_like() {
            gather(inner, &format!("{prefix}{key}."), entries);
        } else if let Some(value) = item.as_value() {
            entries.push((format!("{prefix}{key}"), value));
        }
    }
}

fn insert(item: &mut Item, path: &[&str], mut value: Value) {
    let (Some(table), Some((first, rest))) = (item.as_table_like_mut(), path.split_first()) else { return };
    if !rest.is_empty() {
        if !table.contains_key(first) {
            let mut inner = Table::new();
            inner.set_implicit(true);
            table.insert(first, Item::Table(inner));
        }
        if let Some(inner) = table.get_mut(first) {
            insert(inner, rest, value);
        }
    } else if let Some(old) = table.get_mut(first).and_then(Item::as_value_mut) {
        *value.decor_mut() = old.decor().clone();
        *old = value;
    } else {
        table.insert(first, Item::Value(value));
    }
}

/// Removes a key, and any table that is left with nothing in it. The key's comments move under the table's header.
fn remove(item: &mut Item, path: &[&str]) {
    let (Some(table), Some((first, rest))) = (item.as_table_like_mut(), path.split_first()) else { return };
    if !rest.is_empty() {
        let Some(inner) = table.get_mut(first) else { return };
        remove(inner, rest);
        let has_comments = inner.as_table().is_some_and(|inner| !comments(inner.decor()).is_empty());
        if inner.as_table_like().is_some_and(TableLike::is_empty) && !has_comments {
            table.remove(first);
        }
        return;
    }
    let mut orphans = table.key(first).map(|key| comments(key.leaf_decor())).unwrap_or_default();
    if let Some(Item::Value(value)) = table.remove(first) {
        orphans += &comments(value.decor());
    }
    if let Some(table) = item.as_table_mut()
        && !orphans.is_empty()
    {
        let suffix = table.decor().suffix().and_then(RawString::as_str).unwrap_or_default().to_owned();
        table.decor_mut().set_suffix(suffix + &orphans);
        table.set_implicit(false);
    }
}

/// The comments before and after something, each after a line break.
fn comments(decor: &Decor) -> String {
    let texts = [decor.prefix(), decor.suffix()].into_iter().flatten().filter_map(RawString::as_str);
    let lines = texts.flat_map(str::lines).map(str::trim).filter(|line| !line.is_empty());
    lines.map(|line| format!("\n{line}")).collect()
}
