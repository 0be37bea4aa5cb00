//! The demo's labs, and then each kind's template with readings computed for it.

use heatlab_lab::{Case, Kind, SimulationOptions, demo_texts};
use serde::Serialize;

use crate::case_text::CaseText;
use crate::{File, Problem};

#[derive(Debug, Serialize)]
pub(crate) struct Example {
    text: String,
    file: File,
}

pub(crate) fn titles() -> Vec<String> {
    let title = |text: &str| CaseText::parse(text).map(|case| case.get("title")).unwrap_or_default();
    let labs = demo_texts().iter().map(|[_, text, ..]| title(text));
    let templates = Kind::ALL
        .iter()
        .map(|kind| format!("Template, {}: {} (computed readings)", kind.name(), title(kind.template())));
    labs.chain(templates).collect()
}

/// The example at this place among the [`titles`].
pub(crate) fn open(place: usize) -> Result<Example, Problem> {
    if let Some([_, text, name, readings]) = demo_texts().get(place) {
        return Ok(Example { text: (*text).to_owned(), file: File::new(name, readings) });
    }
    let kind =
        Kind::ALL.get(place - demo_texts().len()).ok_or_else(|| Problem::new("there is no such example"))?;
    let mut options = SimulationOptions::default();
    options.seed = Some(1);
    let simulation = Case::parse(kind.template(), kind.name()).and_then(|case| case.simulate(&options));
    let readings = simulation.map_err(Problem::new)?.to_csv();
    Ok(Example { text: kind.template().to_owned(), file: File::new("computed-readings.csv", readings) })
}
