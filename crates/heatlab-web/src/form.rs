//! The short form. It has no state of its own: each field shows and changes one key of the case's text.

use std::collections::BTreeMap;

use heatlab_lab::heatlab::prelude::Material;
use serde::Serialize;

use crate::case_text::{CaseText, Change, as_typed};

/// The kinds that the form describes. The first is taken until another is chosen.
const KINDS: [(&str, &str); 3] = [
    ("transient", "A body cooling or warming"),
    ("steady", "A body held hot by a heater"),
    ("fin", "Temperatures along a fin"),
];

/// The shapes that the form describes, each with its keys under `[body]`.
const SHAPES: [(&str, &[&str]); 4] = [
    ("cylinder", &["orientation", "diameter", "length", "exposed_ends"]),
    ("plate", &["orientation", "length", "width", "thickness", "exposed_faces"]),
    ("sphere", &["diameter"]),
    ("box", &["length", "width", "height"]),
];

/// The keys under `[body]` that belong to some shapes and not to others.
const SHAPE_KEYS: &str = "orientation tilt diameter length width thickness height exposed_faces exposed_ends section \
    unheated_length arrangement transverse_pitch longitudinal_pitch rows pins";

/// Each field's key, label and hint, in the order shown.
const FIELDS: [[&str; 3]; 31] = [
    ["kind", "Experiment", ""],
    ["body.shape", "Shape", ""],
    ["body.orientation", "Orientation", ""],
    ["body.diameter", "Diameter", "as in 25.4 ± 0.1 mm"],
    ["body.length", "Length", "as in 305 mm"],
    ["body.width", "Width", "as in 150 mm"],
    ["body.thickness", "Thickness", "as in 0.5 in"],
    ["body.height", "Height", "as in 40 mm"],
    ["body.exposed_ends", "Exposed ends", ""],
    ["body.exposed_faces", "Exposed faces", ""],
    ["body.material", "Material", ""],
    ["body.mass", "Mass", "if weighed, as in 420 g"],
    ["body.specific_heat", "Specific heat", "if known, as in 900 J/(kg K)"],
    ["body.conductivity", "Conductivity", "if known, as in 200 W/(m K)"],
    ["body.emissivity", "Finish (emissivity)", "paint is near 0.9; if blank, h includes radiation"],
    ["heater.power", "Heater power", "unless it is a column, as in 10 W"],
    ["fluid.name", "Fluid", ""],
    ["fluid.temperature", "Fluid temperature", "as in 22 ± 0.3 °C"],
    ["fluid.velocity", "Speed", "as in 2 m/s; blank if still"],
    ["data.from", "From", "as in 30 s, or auto"],
    ["data.to", "To", "as in 20 min"],
    ["data.time", "Time column", "its header or number"],
    ["data.units.time", "Time unit", "as in s or min"],
    ["data.temperature", "Temperature column", "its header or number; [2, 3] is their mean"],
    ["data.units.temperature", "Temperature unit", "as in °C, °F or K"],
    ["data.positions", "Sensor positions", r#"from the base, as in ["0 cm", "5 cm"]"#],
    ["data.fluid_temperature", "Fluid temperature column", "if it was logged"],
    ["data.voltage", "Voltage column", "with the current, in place of a power"],
    ["data.current", "Current column", "its header or number"],
    ["data.interval", "Time between rows", "if no column has it, as in 2 s"],
    ["data.sheet", "Sheet", "of a workbook"],
];

/// A case's text, and the form that says the same.
#[derive(Debug, Serialize)]
pub(crate) struct Edited {
    text: String,
    /// Each dotted key's value, as a field would show it.
    values: BTreeMap<String, String>,
    fields: Vec<Field>,
    /// Why the form cannot describe this case, if it cannot.
    excuse: Option<String>,
    /// The keys that the form has no field for, each with its value.
    other_keys: Vec<String>,
    is_curve_alone: bool,
}

#[derive(Debug, Serialize)]
struct Field {
    key: &'static str,
    label: &'static str,
    hint: &'static str,
    value: String,
    /// Each value that may be chosen, and its label. Empty for a field that is typed in.
    options: Vec<(String, String)>,
    is_shown: bool,
}

pub(crate) fn keys() -> impl Iterator<Item = &'static str> {
    FIELDS.into_iter().map(|[key, ..]| key)
}

/// A message with each of the reader's settings, as in `` `from` under [data] ``, called by its field's label.
pub(crate) fn with_labels(message: &str) -> String {
    let settings = FIELDS.into_iter().filter(|[key, ..]| key.starts_with("data."));
    settings.fold(message.to_owned(), |message, [key, label, _]| {
        message.replace(&as_setting(key), &format!("“{label}”"))
    })
}

/// A dotted key as the reader's messages name it.
pub(crate) fn as_setting(key: &str) -> String {
    let (table, name) = key.rsplit_once('.').unwrap_or_default();
    format!("`{name}` under [{table}]")
}

/// Makes the changes, unless the text is not TOML.
pub(crate) fn edit(text: &str, changes: &[Change]) -> Edited {
    let Some(mut case) = CaseText::parse(text) else {
        let excuse = "The case file has a mistake that the form cannot show. Mend it under Case file.";
        return Edited {
            text: text.to_owned(),
            values: BTreeMap::new(),
            fields: Vec::new(),
            excuse: Some(excuse.to_owned()),
            other_keys: Vec::new(),
            is_curve_alone: false,
        };
    };
    for change in changes {
        apply(&mut case, change);
    }
    let kind = kind(&case);
    let is_covered = covers(&kind);
    let mut fields: Vec<Field> = FIELDS.into_iter().map(|field| describe(field, &case)).collect();
    let mut excuse = None;
    if !is_covered {
        fields.retain(|field| field.key.starts_with("data."));
        excuse = Some(format!("The form does not cover a case of kind “{kind}”. Change it under Case file."));
    }
    Edited {
        text: if changes.is_empty() { text.to_owned() } else { case.text() },
        values: case.entries().into_iter().map(|(key, value)| (key, as_typed(value))).collect(),
        fields,
        excuse,
        other_keys: if is_covered { other_keys(&case) } else { Vec::new() },
        is_curve_alone: case.is_curve_alone(),
    }
}

fn other_keys(case: &CaseText) -> Vec<String> {
    let is_unused = |key: &str| key == "data.file" || key.starts_with("simulate.");
    let others =
        case.entries().into_iter().filter(|(key, _)| !is_unused(key) && !keys().any(|field| field == key));
    others.map(|(key, value)| format!("{key} = {}", as_typed(value))).collect()
}

fn kind(case: &CaseText) -> String {
    let stated = case.get("kind");
    if stated.is_empty() { KINDS[0].0.to_owned() } else { stated }
}

fn covers(kind: &str) -> bool {
    KINDS.iter().any(|(name, _)| *name == kind)
}

fn keys_of_shape(shape: &str) -> Option<&'static [&'static str]> {
    SHAPES.iter().find(|(name, _)| name.eq_ignore_ascii_case(shape)).map(|(_, keys)| *keys)
}

/// Sets one key, and whatever must change with it.
fn apply(case: &mut CaseText, Change { key, value }: &Change) {
    if key == "body.shape" && *value != case.get(key) {
        let kept = keys_of_shape(value).unwrap_or_default();
        for old in SHAPE_KEYS.split_whitespace() {
            // A plate's orientations are not a cylinder's.
            if old == "orientation" || !kept.contains(&old) {
                case.set(&format!("body.{old}"), "");
            }
        }
    }
    if key == "body.orientation" && value != "inclined" {
        case.set("body.tilt", "");
    }
    case.set(key, value);
    if key.starts_with("data.") {
        return;
    }
    let kind = kind(case);
    let is_described = kind != KINDS[0].0 || case.has_more_than(&["kind", "data"]);
    case.set("kind", if is_described { &kind } else { "" });
}

fn describe([key, label, hint]: [&'static str; 3], case: &CaseText) -> Field {
    let value = if key == "kind" { kind(case) } else { case.get(key) };
    let is_list_of_sensors = key == "data.temperature" && kind(case) == "fin";
    let hint = if is_list_of_sensors { "one for each sensor position, as in [2, 3]" } else { hint };
    let mut options = options(key, case);
    if !options.is_empty() && !options.iter().any(|(option, _)| *option == value) {
        options.push((value.clone(), value.clone()));
    }
    Field { key, label, hint, is_shown: !value.is_empty() || applies(key, case), value, options }
}

fn applies(key: &str, case: &CaseText) -> bool {
    let kind = kind(case);
    let name = key.strip_prefix("body.").unwrap_or(key);
    match name {
        "mass" | "specific_heat" => kind == "transient",
        "conductivity" | "data.positions" => kind == "fin",
        "heater.power" => kind == "steady",
        "data.fluid_temperature" | "data.voltage" | "data.current" => !case.is_curve_alone() && covers(&kind),
        "exposed_ends" | "exposed_faces" if kind == "fin" => false,
        _ if SHAPE_KEYS.split_whitespace().any(|of_a_shape| of_a_shape == name) => {
            keys_of_shape(&case.get("body.shape")).is_some_and(|keys| keys.contains(&name))
        }
        _ => true,
    }
}

fn options(key: &str, case: &CaseText) -> Vec<(String, String)> {
    // The label of leaving the key out, and the values that it may have besides.
    let (unstated, values): (&str, Vec<&str>) = match key {
        "kind" => return KINDS.map(|(name, label)| (name.to_owned(), label.to_owned())).to_vec(),
        "body.shape" => ("choose…", SHAPES.map(|(name, _)| name).to_vec()),
        "body.orientation" if case.get("body.shape") == "plate" => {
            ("vertical", vec!["facing-up", "facing-down"])
        }
        "body.orientation" => ("horizontal", vec!["vertical"]),
        "body.exposed_ends" => ("2", vec!["1", "0"]),
        "body.exposed_faces" => ("2", vec!["1"]),
        "body.material" => ("not named", Material::all().iter().map(|material| material.name).collect()),
        "fluid.name" => ("air", vec!["water"]),
        _ => return Vec::new(),
    };
    // A default that the text spells out is the same choice, and is listed once.
    let first = if case.get(key) == unstated { unstated } else { "" };
    let mut options = vec![(first.to_owned(), unstated.to_owned())];
    options.extend(values.into_iter().map(|value| (value.to_owned(), value.to_owned())));
    options
}
