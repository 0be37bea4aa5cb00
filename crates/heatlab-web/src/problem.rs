//! An error as the page shows it: beside its field, and with controls in place of the command's flags.

use std::error::Error as _;

use heatlab_lab::Error;
use serde::Serialize;

use crate::{case_text, form};

#[derive(Debug, Serialize)]
pub(crate) struct Problem {
    message: String,
    /// The line of the case's text that is at fault.
    line: Option<usize>,
    /// The key of the field that is at fault.
    field: Option<String>,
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
        Self { message: without_flags(&message.to_string()), line: None, field: None, question: None }
    }

    /// A problem with one key of the case's `text`.
    pub(crate) fn at_key(message: impl ToString, key: &str, text: &str) -> Self {
        Self { line: case_text::line_of(text, key), field: Some(key.to_owned()), ..Self::new(message) }
    }

    /// An error in reducing the case that has this `text`.
    pub(crate) fn of(error: &Error, text: &str) -> Self {
        let mut problem = match error {
            Error::Case { line, message, .. } => {
                Self { line: Some(*line), field: field_at_fault(text, *line, message), ..Self::new(message) }
            }
            other => Self::new(other),
        };
        problem.question = question(error).map(Box::new);
        // A message is a cause and then a remedy. The question is the remedy here.
        if let (Some(_), Some((cause, _))) = (&problem.question, problem.message.rsplit_once("; ")) {
            problem.message = cause.to_owned();
        }
        problem
    }
}

/// The field that the message asks for, or else the one on its line. A key that is missing has no line of its own.
fn field_at_fault(text: &str, line: usize, message: &str) -> Option<String> {
    let is_asked_for = |key: &&str| match key.rsplit_once('.') {
        Some((table, name)) => message.starts_with(&format!("[{table}] needs `{name}`")),
        None => false,
    };
    let is_on_line = |key: &&str| case_text::line_of(text, key) == Some(line);
    // An error that has no line of its own is put on that of `kind`.
    let on_line = || form::keys().filter(|key| *key != "kind").find(is_on_line);
    form::keys().find(is_asked_for).or_else(on_line).map(str::to_owned)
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

/// The reader names a setting as in ``--sheet (`sheet` under [data])``. The page has no flags, so only the key is kept.
pub(crate) fn without_flags(text: &str) -> String {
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
