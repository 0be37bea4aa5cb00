//! The JSON's contract, and the stored files of format 1 that every release must open.

use std::collections::BTreeSet;

use heatlab_lab::{Case, Results, demo_cases};
use serde_json::Value;

use crate::support::*;

fn stored(name: &str) -> Case {
    Case::open(fixture(&format!("format-1/{name}.toml"))).unwrap_or_else(|error| panic!("{error}"))
}

fn stored_result() -> String {
    std::fs::read_to_string(fixture("format-1/result.json")).unwrap()
}

/// Asserts that all of `old` is in `new`, and the same if `exactly`; otherwise, of the same type.
fn holds(new: &Value, old: &Value, exactly: bool, path: &str) {
    match (new, old) {
        (Value::Object(new), Value::Object(old)) => old.iter().for_each(|(key, old)| {
            let path = format!("{path}.{key}");
            holds(new.get(key).unwrap_or_else(|| panic!("{path} is gone")), old, exactly, &path);
        }),
        (Value::Array(new), Value::Array(old)) => {
            assert!(new.len() == old.len() || !exactly, "{path}");
            new.iter().zip(old).for_each(|(new, old)| holds(new, old, exactly, path));
        }
        _ if exactly => assert_eq!(new, old, "{path}"),
        _ => assert_eq!(std::mem::discriminant(new), std::mem::discriminant(old), "{path}"),
    }
}

fn value(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

/// What `heatlab run` makes of the files that fixtures/format-1/README.md lists.
fn stored_cases_today() -> Results {
    let cases = ["transient", "transient", "steady", "fin"].map(|name| stored(name).reduce());
    Results::new(cases.into_iter().chain([Case::open("missing.toml").and_then(|case| case.reduce())]))
}

#[test]
fn a_stored_result_opens_whole() {
    let results = Results::from_json(&stored_result()).unwrap();
    assert_eq!(results.reduced().count(), 4);
    holds(&value(&results.to_json()), &value(&stored_result()), true, "");
    assert!(results.to_text(false).contains("A stored fin"));
}

#[test]
fn stored_cases_give_the_stored_keys_and_figures() {
    let (today, then) = (stored_cases_today(), Results::from_json(&stored_result()).unwrap());
    holds(&value(&today.to_json()), &value(&stored_result()), false, "");
    for ((_, today), (_, then)) in today.reduced().zip(then.reduced()) {
        assert_eq!(today.observations, then.observations);
        assert_eq!(today.inputs, then.inputs, "a key was read differently");
        for (name, then) in &then.parameters {
            near(today.parameters[name].value, then.value, 0.2 * then.uncertainty);
        }
    }
}

#[test]
fn results_read_back_whole() {
    // Two readings for two unknowns leave uncertainties that are infinite, which JSON has no number for.
    let open = with_readings(case(ROD, ""), "Time (s),Temperature (°C)\n0,90\n60,85\n");
    let sampled = open.clone().with_method("bayesian").unwrap();
    let cases = demo_cases().unwrap().into_iter().chain([open, sampled, case(ROD, "")]);
    let json = Results::new(cases.map(|case| case.reduce())).to_json();
    assert!(json.contains("\"uncertainty\": null"));
    assert_eq!(Results::from_json(&json).unwrap().to_json(), json);
}

#[test]
fn other_json_is_refused() {
    let refusal = |json: &str| Results::from_json(json).unwrap_err().to_string();
    assert!(refusal(r#"{"format": 2, "other": []}"#).contains("use a newer one"));
    assert!(refusal("[]").contains("not a heatlab result"));
    let mut damaged = value(&stored_result());
    damaged["cases"][0]["free"][0] = "gone".into();
    assert!(refusal(&damaged.to_string()).contains("does not hold"));
}

#[test]
fn the_manual_names_every_key() {
    /// Maps whose keys are names of parameters or of correlations.
    const NAMED: [&str; 6] = ["parameters", "derived", "inputs", "budget", "correlations", "truth"];
    fn gather(value: &Value, within: &str, keys: &mut BTreeSet<String>) {
        match value {
            Value::Object(map) => map.iter().for_each(|(key, value)| {
                keys.extend((!NAMED.contains(&within)).then(|| key.clone()));
                gather(value, key, keys);
            }),
            Value::Array(items) => items.iter().for_each(|item| gather(item, within, keys)),
            _ => {}
        }
    }
    let mut query = heatlab_lab::NusseltQuery::default();
    (query.rayleigh, query.prandtl) = (Some(1e6), Some(0.7));
    let (room, pressure) = (heatlab::units::celsius(20.0), heatlab::units::pascals(1e5));
    let mut keys = BTreeSet::new();
    for json in [
        stored_cases_today().to_json(),
        exact(&stored("fin")).to_json(),
        heatlab_lab::nusselt("sphere-free-churchill", &query).unwrap().to_json(),
        heatlab_lab::fluid_properties("air", room, pressure).unwrap().to_json(),
    ] {
        gather(&value(&json), "", &mut keys);
    }
    let manual = std::fs::read_to_string(fixture("../docs/json.md")).unwrap();
    keys.retain(|key| !manual.contains(&format!("`{key}`")));
    assert_eq!(keys, BTreeSet::new());
}
