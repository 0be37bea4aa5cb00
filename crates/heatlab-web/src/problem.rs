//! An error as the page shows it: beside its field, and with controls in place of the command's flags.

use std::error::Error as _;

use heatlab_lab::Error;
use serde::Serialize;

use crate::case_text::{self, CaseText};
use crate::form;

#[derive(Debug, Serialize)]
pub(crate) struct Problem {
    message: String,
    /// The line of the case's text that is at fault.
    line: Option<usize>,
    /// The key of the field that is at fault.
    field: Option<String>,
    /// The message as it reads beside that field.
    field_message: Option<String>,
    question: Option<Box<Question>>,
}

/// What an ambiguous file leaves to be chosen.
#[derive(Debug, Serialize)]
struct Question {
    key: String,
    label: String,
    /// Each value, and its label.
    options: Vec<(String, String)>,
}

impl Problem {
    pub(crate) fn new(message: impl ToString) -> Self {
        let message = in_page_words(&message.to_string());
        Self { message, line: None, field: None, field_message: None, question: None }
    }

    /// A problem with one key of the case's `text`.
    pub(crate) fn at_key(message: impl ToString, key: &str, text: &str) -> Self {
        Self { line: case_text::line_of(text, key), ..Self::new(message) }.beside(Some(key))
    }

    /// Whether a question or a field can settle it.
    pub(crate) fn has_control(&self) -> bool {
        self.question.is_some() || self.field.is_some()
    }

    fn beside(self, key: Option<&str>) -> Self {
        let field_message = key.map(|key| without_toml(&self.message, key));
        Self { field: key.map(str::to_owned), field_message, ..self }
    }

    /// An error in reducing the case that has this `text`.
    pub(crate) fn of(error: &Error, text: &str) -> Self {
        let mut problem = match error {
            Error::Case { line, message, .. } => {
                Self { line: Some(*line), ..Self::new(message) }.beside(field_at_fault(text, *line, message))
            }
            other => Self::new(other).beside(setting_at_fault(text, &other.to_string())),
        };
        problem.question = question(error).map(Box::new);
        // A message is a cause and then a remedy. The question is the remedy here.
        if let (Some(question), Some((cause, _))) = (&problem.question, problem.message.rsplit_once("; ")) {
            problem.message = format!("{cause}{}", other_remedy(&question.key));
        }
        problem
    }
}

/// The field that the message asks for, or else the one on its line. A key that is missing has no line of its own.
fn field_at_fault(text: &str, line: usize, message: &str) -> Option<&'static str> {
    let is_asked_for = |key: &&str| match key.rsplit_once('.') {
        Some((table, name)) => message.starts_with(&format!("[{table}] needs `{name}`")),
        None => false,
    };
    let is_on_line = |key: &&str| case_text::line_of(text, key) == Some(line);
    // An error that has no line of its own is put on that of `kind`.
    let on_line = || form::keys().filter(|key| *key != "kind").find(is_on_line);
    form::keys().find(is_asked_for).or_else(on_line)
}

/// The first field that the reader's message names and that is filled in.
fn setting_at_fault(text: &str, message: &str) -> Option<&'static str> {
    let case = CaseText::parse(text)?;
    form::keys().find(|key| message.contains(&form::as_setting(key)) && !case.get(key).is_empty())
}

/// A message about a key, less the key's name and the quotes, which are not typed in its field.
fn without_toml(message: &str, key: &str) -> String {
    let (table, name) = key.rsplit_once('.').unwrap_or_default();
    match message.strip_prefix(&format!("[{table}] needs `{name}`")) {
        Some(remedy) => format!("needed{}", remedy.replace(&format!("{name} = "), "").replace('"', "")),
        None => message.strip_prefix(&format!("{name}: ")).unwrap_or(message).to_owned(),
    }
}

/// What to do where a column is asked for that a sound file need not have.
fn other_remedy(key: &str) -> &'static str {
    match key {
        "data.time" => {
            ". If there is none, fill in “Time between rows” under “Change how the file is read”; for steady \
             readings, choose the “Experiment”."
        }
        "data.position" => {
            ". If each sensor has a column, fill in “Temperature column” and “Sensor positions” under “Change how \
             the file is read”."
        }
        "data.power" => {
            ". If there is none, fill in “Heater power”, or the voltage and current columns under “Change how the \
             file is read”."
        }
        _ => "",
    }
}

fn question(error: &Error) -> Option<Question> {
    let choices = error.source()?.downcast_ref::<heatlab_data::Error>()?.choices()?;
    let label = match choices.key.as_str() {
        "sheet" => "Which sheet?".to_owned(),
        "decimal" => "Which decimal mark?".to_owned(),
        "date_order" => "In which order are the dates?".to_owned(),
        "header_line" => "Where do the readings start?".to_owned(),
        "where" => "Which sensor?".to_owned(),
        key => match key.strip_prefix("units.") {
            Some(role) => format!("Which unit is the {} in?", role.replace('_', " ")),
            None => format!("Which column is the {}?", key.replace('_', " ")),
        },
    };
    let options = choices.options.into_iter().map(|offer| (offer.value, offer.label)).collect();
    Some(Question { key: format!("data.{}", choices.key), label, options })
}

/// A text that names the page's fields in place of the command's flags.
pub(crate) fn in_page_words(text: &str) -> String {
    form::with_labels(&without_flags(text))
}

/// The reader names a setting as in ``--sheet (`sheet` under [data])``. The page has no flags, so only the key is kept.
fn without_flags(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("--") {
        plain += before;
        let after_flag = after.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '-');
        match after_flag.strip_prefix(" (`").and_then(|inside| inside.split_once(')')) {
            Some((key, remainder)) => {
                plain += "`";
                plain += key;
                rest = remainder;
            }
            None => {
                plain += "--";
                rest = after;
            }
        }
    }
    plain + rest
}
