//! What a reader calls the things that case files and JSON know by keys and ids.

use crate::results::{BLEND, CaseResult};

/// The parameters that have a usual symbol, or whose key does not read well as words. Instruments are under the
/// names that budgets give them.
const PARAMETERS: &[(&str, &str)] = &[
    ("h", "Convection coefficient h"),
    ("exponent", "Exponent n"),
    ("scale", "Factor on the correlation"),
    ("emissivity", "Emissivity ε"),
    ("view_factor", "View factor F"),
    ("fluid_temperature", "Fluid temperature T∞"),
    ("surroundings", "Temperature of the surroundings Tsur"),
    ("velocity", "Speed of the fluid U"),
    ("initial_temperature", "Initial temperature T₀"),
    ("time_constant", "Time constant τ"),
    ("mass", "Mass m"),
    ("density", "Density ρ"),
    ("specific_heat", "Specific heat c"),
    ("conductivity", "Conductivity k"),
    ("diffusivity", "Diffusivity α"),
    ("biot_centre_to_surface", "Biot number h L/k, centre to surface"),
    ("biot_volume_over_area", "Biot number h (V/A)/k, as for a lump"),
    ("fourier_at_end", "Fourier number α t/L² at the end"),
    ("total_resistance", "Resistance of the layers and contacts"),
    ("diameter", "Diameter D"),
    ("area", "Exposed area A"),
    ("fluid_prandtl", "Prandtl number of the fluid"),
    ("fluid_drift", "Drift of the fluid's temperature"),
    ("heater_factor", "Share of the power that reaches the body"),
    ("heater_loss", "Power lost from the heater"),
    ("temperature_offset", "Error of the temperature readings"),
    ("fluid_temperature_offset", "Error of the fluid's temperature readings"),
    ("power_offset", "Error of the power readings"),
    ("voltage_offset", "Error of the voltage readings"),
    ("current_offset", "Error of the current readings"),
    ("velocity_offset", "Error of the speed readings"),
    ("position_offset", "Error of the sensors' positions"),
    ("temperature", "Temperature readings"),
    ("voltage", "Voltage V"),
    ("current", "Current I"),
    ("scatter", "Scatter of the readings"),
];

/// The words of a correlation's id that are not names, and how each is put.
const QUALIFIERS: &[(&str, &str)] = &[
    ("laminar", "laminar"),
    ("turbulent", "turbulent"),
    ("local", "local"),
    ("flux", "uniform flux"),
    ("air", "for air"),
    ("flow", ""),
];

/// Names that a capital first letter does not spell.
const SPELLINGS: &[(&str, &str)] =
    &[("mcadams", "McAdams"), ("vdi", "VDI"), ("arabi", "Al-Arabi"), ("al", "")];

fn look_up(table: &[(&str, &'static str)], wanted: &str) -> Option<&'static str> {
    table.iter().find(|(key, _)| *key == wanted).map(|(_, words)| *words)
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    match letters.next() {
        // A lone letter is a symbol, whose case matters.
        Some(first) if first.is_ascii() && letters.clone().next().is_some_and(char::is_alphabetic) => {
            format!("{}{}", first.to_ascii_uppercase(), letters.as_str())
        }
        _ => text.to_owned(),
    }
}

/// A parameter, an instrument or a derived value at the start of a line, as in "Initial temperature T₀".
pub(crate) fn label(name: &str) -> String {
    match look_up(PARAMETERS, name) {
        Some(words) => words.to_owned(),
        None => capitalised(&name.replace('_', " ")),
    }
}

/// The same within a sentence, and as short as it can be.
pub(crate) fn in_sentence(name: &str) -> String {
    match look_up(PARAMETERS, name) {
        _ if name.chars().count() == 1 => name.to_owned(),
        Some(words) => format!("the {}{}", words[..1].to_lowercase(), &words[1..]),
        None => format!("the {}", name.replace('_', " ")),
    }
}

/// "a", "a and b", or "a, b and c".
pub(crate) fn list(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} and {last}", others.join(", ")),
    }
}

/// "1 row", or "5 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A correlation by its authors, as in "Churchill and Chu (laminar)". Ids have the form `shape-situation-authors`.
pub(crate) fn correlation(id: &str) -> String {
    if id == BLEND {
        return "the free and forced blend".to_owned();
    }
    let parts: Vec<&str> = id.split('-').collect();
    let [shape, _situation, rest @ ..] = &parts[..] else { return format!("the {id} correlation") };
    let mut authors = Vec::new();
    let mut remarks = Vec::new();
    for &word in rest {
        if let Some(remark) = look_up(QUALIFIERS, word) {
            remarks.push(remark);
        } else if word.parse::<u32>().is_ok() {
            remarks.push(word);
        } else {
            authors.push(look_up(SPELLINGS, word).map_or_else(|| capitalised(word), str::to_owned));
        }
    }
    authors.retain(|author| !author.is_empty());
    remarks.retain(|remark| !remark.is_empty());
    let name = if authors.is_empty() { format!("the standard {shape} law") } else { list(&authors) };
    if remarks.is_empty() { name } else { format!("{name} ({})", remarks.join(", ")) }
}

/// The same at the start of a row or in a legend, with no article.
pub(crate) fn correlation_title(id: &str) -> String {
    let name = correlation(id);
    capitalised(name.strip_prefix("the ").unwrap_or(&name))
}

/// The result's convection law, within a sentence.
pub(crate) fn law(result: &CaseResult) -> Option<String> {
    Some(match result.law.as_deref()? {
        "constant" => "a constant h".to_owned(),
        "power" => "h as a power of ΔT".to_owned(),
        "recommended" => "h from the recommended correlation".to_owned(),
        "given" => "the model's own law for h".to_owned(),
        id => format!("h from {}", correlation(id)),
    })
}

/// The heat that one surface loses, as the right side of an equation, and what its symbols mean.
pub(crate) fn surface_loss(result: &CaseResult) -> (&'static str, &'static str) {
    if result.combined {
        ("h A (T − T∞)", "T∞ is the fluid's temperature and A the exposed area.")
    } else {
        (
            "h A (T − T∞) + ε F σ A (T⁴ − Tsur⁴)",
            "T∞ is the fluid's temperature, Tsur that of the surroundings, A the exposed area, ε the emissivity, F the view factor and σ the Stefan-Boltzmann constant.",
        )
    }
}

/// How the result's h varies, as a sentence.
pub(crate) fn law_in_full(result: &CaseResult) -> Option<String> {
    Some(match result.law.as_deref()? {
        "constant" => "h is constant.".to_owned(),
        "power" => {
            "h follows h₅₀ (|T − T∞|/50 K)ⁿ, where h₅₀ is its value at a difference of 50 K.".to_owned()
        }
        _ => format!(
            "The model takes {} at each temperature, times a factor that is 1 unless it is given or fitted.",
            law(result)?
        ),
    })
}
