//! From a case's text and some files to a result, by the calls that the command makes.

use heatlab_lab::{Case, CaseResult, Class, DataFile, DataSettings, fit_exponential};

use crate::case_text::{CaseText, as_typed};
use crate::{File, Problem};

/// The name under which the page saves a case.
const CASE_FILE: &str = "case.toml";

#[derive(Debug)]
pub(crate) enum Reduced {
    /// One file's result, and how the file was read.
    One(Box<CaseResult>, Box<DataSettings>),
    Class(Box<Class>),
}

/// With no files there is no result, but the case is still checked.
pub(crate) fn reduce(text: &str, files: Vec<File>) -> Result<Option<Reduced>, Problem> {
    let mut files = files.into_iter().map(File::into_data).collect::<Result<Vec<_>, _>>()?;
    if let Some(case) = CaseText::parse(text).filter(CaseText::is_curve_alone) {
        return curve_alone(&files, data_settings(&case, text)?, text);
    }
    let mut case = Case::parse(text, CASE_FILE).map_err(|error| Problem::of(&error, text))?;
    if files.len() > 1 {
        return class(&case, files, text).map(Some);
    }
    let Some(file) = files.pop() else { return Ok(None) };
    let settings = case.data_settings_mut().clone();
    let result = case.with_data(file).reduce().map_err(|error| Problem::of(&error, text))?;
    Ok(Some(Reduced::One(Box::new(result), Box::new(settings))))
}

/// Where every file fails, a question or a field is more use than a table of failures.
fn class(case: &Case, files: Vec<DataFile>, text: &str) -> Result<Reduced, Problem> {
    let (first, count) = (files[0].clone(), files.len());
    let class = Class::reduce(case, files, || {});
    if class.failures().count() == count
        && let Err(error) = case.clone().with_data(first).reduce()
    {
        let problem = Problem::of(&error, text);
        if problem.has_control() {
            return Err(problem);
        }
    }
    Ok(Reduced::Class(Box::new(class)))
}

fn curve_alone(files: &[DataFile], settings: DataSettings, text: &str) -> Result<Option<Reduced>, Problem> {
    match files {
        [] => Ok(None),
        [file] => {
            let result = fit_exponential(file, &settings, None).map_err(|error| Problem::of(&error, text))?;
            Ok(Some(Reduced::One(Box::new(result), Box::new(settings))))
        }
        _ => {
            let message = "a class's table needs the rig; describe it here, or add its case file";
            Err(Problem::at_key(message, "body.shape", text))
        }
    }
}

/// `[data]` as the settings that `heatlab fit` takes from its flags.
fn data_settings(case: &CaseText, text: &str) -> Result<DataSettings, Problem> {
    let mut settings = DataSettings::default();
    for (key, value) in case.entries() {
        let name = key.strip_prefix("data.").unwrap_or(&key);
        if name == "file" {
            continue;
        }
        let setting = name.strip_prefix("units.").map_or(name.to_owned(), |role| format!("{role}_unit"));
        let values: Vec<String> = match value.as_array() {
            Some(items) => items.iter().map(as_typed).collect(),
            None => vec![as_typed(value)],
        };
        let values: Vec<&str> = values.iter().map(String::as_str).collect();
        settings.set(&setting, &values).map_err(|error| Problem::at_key(error, &key, text))?;
    }
    Ok(settings)
}
