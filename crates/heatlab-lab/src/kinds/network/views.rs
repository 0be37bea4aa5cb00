//! How a network is shown.

use heatlab::{FindingCode, Model, NetworkModel};
use heatlab_report::{Block, Table, Value};

use super::figures::{self, Run};
use crate::experiment::Fitted;
use crate::kinds::Views;
use crate::report::figures::{Abscissa, Figures};
use crate::report::numbers::{number, plus_minus, tidy};
use crate::report::sheets::Sheet;
use crate::report::{Style, TEXTBOOK, headline, words};
use crate::results::{CaseResult, FittedParameter, NetworkResult, NetworkSolution};

/// Two solutions agree on a value that differs by less than this share.
const SAME_VALUE: f64 = 1e-3;

/// An interval that comes within this share of its value from zero reaches zero, since a positive parameter's limit
/// lies just above it.
const NEARLY_ZERO: f64 = 1e-3;

/// Beside one of these findings no value can be called fixed, however narrow its interval.
const DISCREDITING: [FindingCode; 3] =
    [FindingCode::DeadSensor, FindingCode::NotSteady, FindingCode::Implausible];

pub(crate) struct NetworkViews;

impl Views for NetworkViews {
    fn result(&self, result: &CaseResult) -> Vec<Block> {
        let mut blocks = headline(result, Vec::new());
        blocks.extend(what_is_fixed(result));
        let solutions = result.network.iter().flat_map(|network| &network.other_solutions);
        for solution in solutions.filter(|solution| solution.set_aside) {
            blocks.push(Block::Paragraph(format!(
                "Another solution fits as well: {}. The values stated in the case chose the one above; the readings cannot.",
                differences(result, solution)
            )));
        }
        blocks
    }

    fn details(&self, result: &CaseResult) -> Vec<Block> {
        let Some(network) = &result.network else { return Vec::new() };
        let mut blocks = Vec::new();
        if !network.other_solutions.is_empty() {
            blocks.push(Block::heading("Solutions that fit equally well"));
            blocks.push(Block::Table(solutions_table(result, network)));
            blocks.push(Block::note("A sensor on another node, or a known value, would tell them apart."));
        }
        if !network.links.is_empty() {
            blocks.push(Block::heading("Heat along each link"));
            blocks.push(Block::Table(links_table(network)));
            let span = if network.steady { "the rows" } else { "the run" };
            blocks.push(Block::note(format!("Each is the mean over {span}, with its standard uncertainty.")));
        }
        blocks
    }

    fn describe(&self, result: &CaseResult) -> Vec<Block> {
        let is_steady = result.network.as_ref().is_some_and(|network| network.steady);
        let stored = if is_steady { "0" } else { "Cᵢ dTᵢ/dt" };
        let mut meaning = "There is one such balance for each node i that is not held. P is its power, and qᵢⱼ the heat along its link to node j: G (Tᵢ − Tⱼ) for a conductance G = 1/R, and h A (Tᵢ − Tⱼ) + σ ε F A (Tᵢ⁴ − Tⱼ⁴) for a surface.".to_owned();
        if !is_steady {
            meaning += " C is the node's heat capacity. The time constants are those of the network's modes, longest first, and belong to no one node.";
        }
        meaning += " The overall conductance is the steady power into the heated node for each kelvin that it rises. Where a link is not linear, these results hold at the mean temperatures.";
        vec![
            Block::Equation(format!("{stored} = Pᵢ − Σⱼ qᵢⱼ")),
            Block::Paragraph(format!("{meaning} Source: {TEXTBOOK}, chapters 3 and 5.")),
        ]
    }

    fn figures(&self, result: &CaseResult) -> Figures {
        let mut figures = Figures::of_fit(result);
        if let Some(run) = Run::of(result) {
            figures.main.insert(0, Block::Diagram(figures::diagram(result, &run)));
            figures.show([figures::temperatures(result, &run), figures::heat(result, &run)]);
        }
        figures
    }

    fn abscissa(&self, fitted: &Fitted, style: &Style) -> Abscissa {
        let model = fitted.model();
        if let Some(times) = model.times() {
            return Abscissa::time(times.to_vec(), style);
        }
        let lines = fitted.experiment.lines.iter().map(|&line| line as f64);
        Abscissa::in_si("row", figures::STEADY_AXIS, "", lines.collect())
    }

    fn overlay(&self) -> Option<(&'static str, &'static str)> {
        None
    }

    fn sheets(&self, result: &CaseResult) -> Vec<Sheet> {
        Run::of(result).and_then(|run| states_sheet(result, &run)).into_iter().collect()
    }
}

/// Where some values are left open, says which the readings do fix.
fn what_is_fixed(result: &CaseResult) -> Option<Block> {
    let is_discredited = result.findings.iter().any(|finding| DISCREDITING.contains(&finding.code));
    if result.is_determined() || is_discredited {
        return None;
    }
    let free = result.free.iter().filter_map(|name| result.parameters.get_key_value(name));
    let fixed = free.chain(&result.derived).filter(|(_, value)| is_fixed(value));
    let names: Vec<String> = fixed.map(|(name, _)| name.replace('_', " ")).collect();
    if names.is_empty() {
        return None;
    }
    Some(Block::Paragraph(format!("What the readings do fix: {}.", words::list(&names))))
}

/// Whether a value is determined, with an interval that is closed and clear of zero.
fn is_fixed(fitted: &FittedParameter) -> bool {
    let [Some(low), Some(high)] = fitted.interval else { return false };
    let margin = NEARLY_ZERO * fitted.value.abs();
    fitted.determined && !fitted.at_bound && (low > margin || high < -margin)
}

/// The values in which another solution differs from the result.
fn differences(result: &CaseResult, solution: &NetworkSolution) -> String {
    let style = Style::of(result);
    let mut parts = Vec::new();
    for name in &result.free {
        let (Some(own), Some(other)) = (result.value_of(name), solution.parameters.get(name)) else {
            continue;
        };
        if (own - other.value).abs() > SAME_VALUE * own.abs() {
            let value = style.unit(name, &other.unit).rough(other.value, 3);
            parts.push(format!("{} {value}", words::in_sentence(name)));
        }
    }
    words::list(&parts)
}

fn solutions_table(result: &CaseResult, network: &NetworkResult) -> Table {
    let style = Style::of(result);
    let mut header = vec!["parameter".to_owned(), "this result".to_owned()];
    header.extend((2..).zip(&network.other_solutions).map(|(count, _)| format!("solution {count}")));
    let mut table = Table::with_header(header);
    for name in &result.free {
        let Some(own) = result.parameters.get(name) else { continue };
        let unit = style.unit(name, &own.unit);
        let others = network.other_solutions.iter().map(|solution| solution.parameters.get(name));
        let mut row = vec![unit.title(&words::label(name)), number(unit.value(own.value), 4)];
        row.extend(
            others.map(|other| other.map_or_else(String::new, |other| number(unit.value(other.value), 4))),
        );
        table.push(row);
    }
    table
}

fn links_table(network: &NetworkResult) -> Table {
    let mut table = Table::with_header(["link", "from", "to", "heat (W)"]);
    for (name, link) in &network.links {
        let heat = &link.mean_heat;
        let shown = if heat.uncertainty.is_finite() {
            plus_minus(heat.value, heat.uncertainty)
        } else {
            "not determined".to_owned()
        };
        table.push([name.clone(), link.between[0].clone(), link.between[1].clone(), shown]);
    }
    table
}

/// Every node's temperature and every link's heat, in each row.
fn states_sheet(result: &CaseResult, run: &Run) -> Option<Sheet> {
    let degrees = Style::of(result).temperature;
    let model: &NetworkModel = run.model;
    let mut header = vec![run.column_title.clone()];
    let mut columns = vec![run.places.clone()];
    for (name, _) in model.network().nodes() {
        header.push(degrees.title(&format!("{name}_temperature")));
        columns.push(run.states.temperatures(name).ok()?.iter().map(|t| degrees.value(t.value)).collect());
    }
    for (name, _) in model.network().links() {
        header.push(format!("{name}_heat (W)"));
        columns.push(run.states.heat(name).ok()?.iter().map(|heat| heat.value).collect());
    }
    let columns = &columns;
    let row = |row: usize| columns.iter().map(move |column| Value::from(tidy(column[row])));
    Sheet::new("network-states", header, (0..run.places.len()).map(row))
}
