//! The steps to a correlation's h, as an instructor would mark them.

use heatlab_report::{Block, Table};

use super::comparison::{Entry, leading};
use super::numbers::{fixed, number};
use super::{MOST_ROWS, Style, words};
use crate::results::{BLEND, CaseResult, Steps};

/// The steps for one row or run.
struct Column<'a> {
    /// Empty where the case has only one.
    label: String,
    id: &'a str,
    h: f64,
    steps: &'a Steps,
    /// The surface's temperature, in kelvin.
    surface: f64,
}

impl<'a> Column<'a> {
    fn new(label: String, surface: f64, (id, comparison): Entry<'a>) -> Option<Self> {
        Some(Self { label, id, h: comparison.h.value, steps: comparison.steps.as_ref()?, surface })
    }

    fn of_run(label: String, run: &'a CaseResult) -> Option<Self> {
        Self::new(label, run.compared_at.as_ref()?.value, leading(run, run.correlations.iter())?)
    }
}

fn columns(result: &CaseResult) -> Vec<Column<'_>> {
    let mut columns = Vec::new();
    for row in result.rows.iter().take(MOST_ROWS) {
        let Some(entry) = leading(result, row.comparisons()) else { continue };
        columns.extend(Column::new(format!("line {}", row.line), row.temperature.value, entry));
    }
    for (number, run) in (1..).zip(&result.runs).take(MOST_ROWS) {
        columns.extend(Column::of_run(format!("run {number}"), run));
    }
    if result.runs.is_empty() {
        columns.extend(Column::of_run(String::new(), result));
    }
    columns
}

/// One column for each row or run, or else one for the case.
pub(super) fn blocks(result: &CaseResult) -> Vec<Block> {
    let style = Style::of(result);
    let mut blocks = Vec::new();
    for alike in columns(result).chunk_by(|a, b| a.id == b.id) {
        let first = &alike[0];
        let name = words::correlation_title(first.id);
        blocks.push(Block::Heading(if first.label.is_empty() {
            format!("Worked steps at one temperature, {}: {name}", style.temperature.to_tenths(first.surface))
        } else {
            format!("Worked steps, each at one temperature: {name}")
        }));
        blocks.push(Block::Equation(first.steps.equation.clone()));
        blocks.extend(table(&style, alike).split().into_iter().map(Block::Table));
        for limit in &first.steps.broken_limits {
            blocks.push(Block::Note(format!("Out of range: {limit}.")));
        }
        blocks.push(Block::Note(format!("In a case file, this is law = \"{}\".", first.id)));
    }
    let is_blended = result.correlations.contains_key(BLEND)
        || result.rows.iter().any(|row| row.correlations.contains_key(BLEND));
    if is_blended {
        blocks.push(Block::note(
            "These steps are for one correlation alone, not the blend of free and forced convection.",
        ));
    }
    blocks
}

fn table(style: &Style, columns: &[Column]) -> Table {
    let first = &columns[0];
    let mut table = Table::default();
    if !first.label.is_empty() {
        table =
            Table::with_header([""].into_iter().chain(columns.iter().map(|column| column.label.as_str())));
    }
    // A step that does not apply to this kind of flow has no row.
    let mut step = |label: &str, value: &dyn Fn(&Column) -> Option<String>| {
        if let Some(cells) = columns.iter().map(value).collect::<Option<Vec<String>>>() {
            table.push([label.to_owned()].into_iter().chain(cells));
        }
    };
    let surface = &style.temperature;
    step(&surface.title("surface temperature"), &|c| Some(format!("{:.1}", surface.value(c.surface))));
    step(&format!("{} (K)", first.steps.properties_at), &|c| {
        Some(format!("{:.2}", c.steps.property_temperature))
    });
    step("ν (m²/s)", &|c| Some(number(c.steps.kinematic_viscosity, 4)));
    step("k (W/(m K))", &|c| Some(fixed(c.steps.conductivity, 4)));
    step("Pr", &|c| Some(fixed(c.steps.prandtl, 4)));
    step("β (1/K)", &|c| c.steps.grashof.map(|_| fixed(c.steps.expansion, 4)));
    step(&format!("L: {} (m)", first.steps.length_name), &|c| Some(number(c.steps.length, 5)));
    step("Re = U L/ν", &|c| c.steps.reynolds.map(|reynolds| fixed(reynolds, 4)));
    step("Gr = g β ΔT L³/ν²", &|c| c.steps.grashof.map(|grashof| fixed(grashof, 4)));
    step("Ra = Gr Pr", &|c| c.steps.rayleigh.map(|rayleigh| fixed(rayleigh, 4)));
    step("Nu", &|c| Some(fixed(c.steps.nusselt, 4)));
    step("h = Nu k/L (W/(m² K))", &|c| Some(fixed(c.h, 4)));
    table
}
