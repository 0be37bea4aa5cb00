//! The WebAssembly inside `heatlab.html`. Like the command, it is a thin shell over `heatlab-lab`.
//!
//! The page's script sends one request as JSON and gets one response. Nothing is kept between them, so a fit that is no
//! longer wanted can be ended at any time. `page/types.d.ts` states the same messages for the script.

mod case_text;
mod download;
mod examples;
mod exports;
mod file;
mod form;
mod problem;
mod reduce;
mod show;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use file::File;
use problem::Problem;

#[derive(Debug, Deserialize)]
#[serde(tag = "do", rename_all = "kebab-case")]
enum Request {
    /// The titles of the examples.
    ListExamples,
    /// One example's case and readings.
    OpenExample { place: usize },
    /// A case's text with some keys changed, and the form that then goes with it.
    Edit { text: String, changes: Vec<case_text::Change> },
    /// What to show for a case with no file, one file or a class's files.
    Reduce { text: String, files: Vec<File> },
    /// A file to save.
    Download { text: String, files: Vec<File>, what: download::Download },
}

/// `{"answer": …}` or `{"problem": …}`.
fn respond(request: &[u8]) -> Value {
    match serde_json::from_slice(request).map_err(Problem::new).and_then(answer) {
        Ok(answer) => json!({ "answer": answer }),
        Err(problem) => json!({ "problem": problem }),
    }
}

fn answer(request: Request) -> Result<Value, Problem> {
    match request {
        Request::ListExamples => to_json(examples::titles()),
        Request::OpenExample { place } => to_json(examples::open(place)?),
        Request::Edit { text, changes } => to_json(form::edit(&text, &changes)),
        Request::Reduce { text, files } => to_json(reduce::reduce(&text, files)?.map(show::show)),
        Request::Download { text, files, what } => match reduce::reduce(&text, files)? {
            Some(reduced) => to_json(what.file(reduced)?),
            None => Err(Problem::new("there is no result yet; add a data file")),
        },
    }
}

fn to_json(answer: impl Serialize) -> Result<Value, Problem> {
    serde_json::to_value(answer).map_err(Problem::new)
}
