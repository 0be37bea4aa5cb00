//! How layers are shown.

use heatlab::{Model, Sampling};
use heatlab_report::{Block, Table, Value};

use super::{LayersRun, plots};
use crate::experiment::Fitted;
use crate::kinds::Views;
use crate::report::figures::{Abscissa, Figures, FitView};
use crate::report::numbers::{number, percent, plus_minus, tidy};
use crate::report::sheets::Sheet;
use crate::report::{MOST_ROWS, Style, TEXTBOOK, headline, hidden_rows, words};
use crate::results::{CaseResult, ConductionResult, Quantity};

pub(super) const POSITION_AXIS: &str = "Position from the front";

pub(crate) struct ConductionViews;

impl Views for ConductionViews {
    fn result(&self, result: &CaseResult) -> Vec<Block> {
        let mut blocks = headline(result, Vec::new());
        blocks.extend(beside_the_table(result));
        blocks
    }

    fn details(&self, result: &CaseResult) -> Vec<Block> {
        let Some(conduction) = &result.conduction else { return Vec::new() };
        let mut blocks = Vec::new();
        // Where the sides lose heat, each layer carries a different heat, so they are not in series.
        if conduction.layers.len() > 1 && !sides_lose_heat(result) {
            blocks.push(Block::heading("Resistances in series"));
            blocks.push(Block::Table(resistances_table(conduction)));
        }
        blocks.extend(by_hand(result, conduction));
        blocks
    }

    fn describe(&self, result: &CaseResult) -> Vec<Block> {
        let is_steady = result.conduction.as_ref().is_some_and(|conduction| conduction.steady);
        let stored = if is_steady { "0" } else { "ρ c A ∂T/∂t" };
        let has_sides = sides_lose_heat(result);
        let mut meaning = "This holds within each layer. A is the area that the heat crosses at a distance x from the front, and grows with the radius in a tube or a shell.".to_owned();
        if has_sides {
            meaning += " The sides of a rod of diameter D lose the flux q″ = h (T − T∞) + ε σ (T⁴ − Tsur⁴).";
        }
        meaning += " At a contact the temperature steps by the flux times the contact resistance. A face is held at a temperature, or takes in a power and loses heat to a fluid, or is insulated.";
        if !is_steady {
            meaning += " The layers are uniform at T₀ until the start.";
        }
        vec![
            Block::Equation(format!(
                "{stored} = ∂/∂x (k A ∂T/∂x){}",
                if has_sides { " − π D q″" } else { "" }
            )),
            Block::Paragraph(format!("{meaning} Source: {TEXTBOOK}, chapters 2 and 3.")),
        ]
    }

    fn figures(&self, result: &CaseResult) -> Figures {
        let mut figures = Figures::default();
        let Some(fit) = FitView::of(result) else { return figures };
        let Some(LayersRun { model, .. }) = fit.fitted.subject() else { return figures };
        if model.times().is_some() {
            figures.show([fit.readings_plot(), fit.residuals_plot()]);
            figures.show(plots::profiles_in_time(&fit, model));
        } else {
            figures.show(plots::steady_profiles(&fit, model));
            figures.show([plots::steady_residuals(&fit, model)]);
        }
        figures
    }

    fn abscissa(&self, fitted: &Fitted, style: &Style) -> Abscissa {
        sensor_positions(fitted).map_or_else(
            || Abscissa::of_model(&*fitted.model(), style),
            |positions| Abscissa::position(POSITION_AXIS, positions),
        )
    }

    fn overlay(&self) -> Option<(&'static str, &'static str)> {
        None
    }

    fn sheets(&self, result: &CaseResult) -> Vec<Sheet> {
        result.conduction.as_ref().and_then(hand_sheet).into_iter().collect()
    }
}

fn sides_lose_heat(result: &CaseResult) -> bool {
    if let Some(analysis) = result.fitted().and_then(Fitted::analysis) {
        return analysis.surfaces().iter().any(|surface| surface.lumped_depth.is_some());
    }
    // A result that was read from JSON has only its values to tell by.
    ["sides_h", "sides_scale", "sides_emissivity"]
        .into_iter()
        .any(|name| result.parameters.contains_key(name) || result.inputs.contains_key(name))
}

/// The position of each reading, if they are steady.
fn sensor_positions(fitted: &Fitted) -> Option<Vec<f64>> {
    let model = &fitted.subject::<LayersRun>()?.model;
    let (Sampling::Channels(channels), None) = (model.sampling(), model.times()) else { return None };
    let sensors = channels.iter().zip(model.positions(&fitted.inputs().values()).ok()?);
    Some(
        sensors
            .flat_map(|(channel, position)| channel.readings.clone().map(move |_| position.value))
            .collect(),
    )
}

/// Sets each fitted conductivity beside the material table's.
pub(crate) fn beside_the_table(result: &CaseResult) -> Vec<Block> {
    let mut sentences = Vec::new();
    for (name, entry) in result.conduction.iter().flat_map(|conduction| &conduction.materials) {
        let Some(fitted) = result.value_of(name) else { continue };
        let tabulated =
            Style::of(result).unit(name, &entry.conductivity.unit).rough(entry.conductivity.value, 3);
        let difference = percent(fitted / entry.conductivity.value - 1.0);
        let which = if entry.is_stated { "" } else { ", the nearest material in it" };
        sentences.push(format!(
            "{} differs by {difference} from the table's {tabulated} for {}{which}.",
            words::capitalised(&words::in_sentence(name)),
            entry.material
        ));
    }
    if sentences.is_empty() { Vec::new() } else { vec![Block::Paragraph(sentences.join(" "))] }
}

fn resistances_table(conduction: &ConductionResult) -> Table {
    let mut table = Table::with_header(["", "resistance (K/W)", "share"]);
    let mut add = |label: String, resistance: &Quantity, share: &Quantity| {
        let shown = match resistance.uncertainty {
            uncertainty if uncertainty.is_finite() => plus_minus(resistance.value, uncertainty),
            _ => "not determined".to_owned(),
        };
        let share = if share.uncertainty.is_finite() {
            format!("{:.1} %", 100.0 * share.value)
        } else {
            String::new()
        };
        table.push([label, shown, share]);
    };
    for (place, layer) in conduction.layers.iter().enumerate() {
        if layer.contact.value > 0.0 {
            let before = &conduction.layers[place.saturating_sub(1)].name;
            add(format!("contact of {before} and {}", layer.name), &layer.contact, &layer.contact_share);
        }
        add(layer.name.clone(), &layer.resistance, &layer.share);
    }
    table
}

fn by_hand(result: &CaseResult, conduction: &ConductionResult) -> Vec<Block> {
    let mut rows: Vec<_> = conduction
        .layers
        .iter()
        .flat_map(|layer| layer.by_hand.iter().map(|line| (&layer.name, line)))
        .collect();
    if rows.is_empty() {
        return Vec::new();
    }
    rows.sort_by_key(|(_, found)| found.line);
    let has_contacts = rows.iter().any(|(_, found)| found.contact_resistance.is_some());
    let drop = Style::of(result).temperature.difference();
    let mut header =
        ["line", "layer", "heat (W)", &drop.title("ΔT across it"), "k (W/(m K))"].map(str::to_owned).to_vec();
    if has_contacts {
        header.push("contact (m² K/W)".to_owned());
    }
    let mut table = Table::with_header(header);
    for (name, found) in rows.iter().take(MOST_ROWS) {
        let values = [found.heat.value, drop.value(found.temperature_drop.value), found.conductivity.value];
        let mut row = vec![found.line.to_string(), (*name).clone()];
        row.extend(values.map(|value| number(value, 4)));
        if has_contacts {
            row.push(
                found
                    .contact_resistance
                    .as_ref()
                    .map_or_else(String::new, |contact| number(contact.value, 3)),
            );
        }
        table.push(row);
    }
    let mut note = "A straight line through each layer's sensors gives ΔT, and Fourier's law gives k. A face whose temperature is stated or logged counts as a sensor. In a tube the line is against ln r, and in a shell against 1/r. The heat is the model's.".to_owned();
    if has_contacts {
        note += " The step between two lines, over the flux, is the contact resistance at the layer's front.";
    }
    let mut blocks = vec![Block::heading("By hand"), Block::Table(table), Block::note(note)];
    blocks.extend(hidden_rows(rows.len()));
    blocks
}

fn hand_sheet(conduction: &ConductionResult) -> Option<Sheet> {
    let header = [
        "layer",
        "line",
        "heat (W)",
        "temperature_drop (K)",
        "conductivity (W/(m K))",
        "contact_resistance (m² K/W)",
    ];
    let mut rows = Vec::new();
    for layer in &conduction.layers {
        for found in &layer.by_hand {
            let mut row = vec![Value::from(layer.name.clone()), Value::from(found.line as f64)];
            row.extend(
                [&found.heat, &found.temperature_drop, &found.conductivity]
                    .map(|q| Value::from(tidy(q.value))),
            );
            row.push(
                found
                    .contact_resistance
                    .as_ref()
                    .map_or_else(|| Value::from(String::new()), |q| tidy(q.value).into()),
            );
            rows.push(row);
        }
    }
    if rows.is_empty() {
        return None;
    }
    Sheet::new("layers-by-hand", header.map(str::to_owned), rows)
}
