//! The requests as the script makes them. `tests/` drives the page itself, and compares its numbers with the command's.

use serde_json::{Value, json};

use crate::File;

const ROD: &str = r#"# Bench 3
kind = "transient"

[body]
shape = "cylinder"
orientation = "vertical"
# From the drawing.
diameter = "25 mm"   # by calipers
length = "300 mm"
material = "copper"

[fluid]
temperature = "20 °C"
"#;

fn ask(request: &Value) -> Value {
    crate::respond(request.to_string().as_bytes())
}

fn edit(text: &str, changes: &[(&str, &str)]) -> String {
    let changes: Vec<Value> =
        changes.iter().map(|(key, value)| json!({ "key": key, "value": value })).collect();
    let response = ask(&json!({ "do": "edit", "text": text, "changes": changes }));
    response["answer"]["text"].as_str().unwrap().to_owned()
}

fn reduce(text: &str, readings: &str) -> Value {
    ask(&json!({ "do": "reduce", "text": text, "files": [File::new("run.csv", readings)] }))
}

/// A computed decay with a time constant of 100 s, and a second sensor that reads 1 K higher if `is_doubled`.
fn decay(is_doubled: bool) -> String {
    let mut csv =
        String::from(if is_doubled { "Time (s),T1 (°C),T2 (°C)\n" } else { "Time (s),T (°C)\n" });
    for time in (0..400).step_by(10) {
        let reading = 20.0 + 60.0 * (-f64::from(time) / 100.0).exp();
        let second = if is_doubled { format!(",{:.2}", reading + 1.0) } else { String::new() };
        csv += &format!("{time},{reading:.2}{second}\n");
    }
    csv
}

#[test]
fn a_change_touches_only_its_own_value() {
    assert_eq!(edit(ROD, &[("body.diameter", "1 in")]), ROD.replace("25 mm", "1 in"));
}

#[test]
fn a_new_shape_loses_the_old_one_s_keys_but_no_comment() {
    let text = edit(ROD, &[("body.shape", "plate")]);
    assert!(!text.contains("diameter") && !text.contains("orientation"), "{text}");
    for kept in ["# Bench 3", "# From the drawing.", "# by calipers", "length = \"300 mm\""] {
        assert!(text.contains(kept), "{text}");
    }
    assert!(text.parse::<toml_edit::DocumentMut>().is_ok(), "{text}");
}

#[test]
fn what_is_typed_stays_one_value() {
    for typed in ["a\"b", "1\n[fit]", "x # y", "C:\\runs", "true", "1 # note"] {
        let document: toml_edit::DocumentMut = edit("", &[("data.sheet", typed)]).parse().unwrap();
        assert_eq!(document["data"]["sheet"].as_str(), Some(typed));
    }
}

#[test]
fn the_kind_comes_with_the_first_field_and_goes_with_the_last() {
    let text = edit("", &[("data.from", "5 s"), ("body.shape", "sphere")]);
    assert!(text.starts_with("kind = \"transient\""), "{text}");
    assert_eq!(edit(&text, &[("body.shape", "")]), "[data]\nfrom = \"5 s\"\n");
}

#[test]
fn an_explanation_s_lines_are_merged_by_table_and_key() {
    let case = format!("{ROD}\n[fit]\nfree = [\"h\"] # mine\nmethod = \"robust\"\n");
    let lines = "[convection]\nlaw = \"power\"\n[fit]\nfree = [\"h\", \"exponent\"]";
    let response =
        ask(&json!({ "do": "edit", "text": case, "changes": crate::case_text::changes_in(lines) }));
    let expected = case.replace("[\"h\"]", "[\"h\", \"exponent\"]") + "\n[convection]\nlaw = \"power\"\n";
    assert_eq!(response["answer"]["text"], expected);
}

#[test]
fn an_error_names_its_field_whether_wrong_or_missing() {
    for (key, value) in [("body.length", "300 kg"), ("body.length", ""), ("fluid.velocity", "fast")] {
        let response = reduce(&edit(ROD, &[(key, value)]), &decay(false));
        assert_eq!(response["problem"]["field"], key, "{response}");
    }
}

#[test]
fn an_ambiguous_file_asks_a_question_whose_answer_settles_it() {
    let problem = &reduce("", &decay(true))["problem"];
    assert!(!problem["message"].as_str().unwrap().contains("--"), "{problem}");
    let question = &problem["question"];
    let text = edit("", &[(question["key"].as_str().unwrap(), question["options"][1][0].as_str().unwrap())]);
    let response = reduce(&text, &decay(true));
    assert!(response["answer"]["reading"].as_str().unwrap().contains("T2"), "{response}");
}

#[test]
fn the_plot_spans_the_whole_record_whatever_the_window() {
    let response = reduce("[data]\nfrom = \"100 s\"\nto = \"250 s\"", &decay(false));
    let times = &response["answer"]["record"]["times"];
    assert!(times[0].as_f64().unwrap() < 0.0 && times[1].as_f64().unwrap() > 390.0, "{response}");
}

#[test]
fn nothing_is_offered_where_the_stated_model_suffices() {
    // A body this light cools that fast at a usual h.
    let answer = &reduce(&edit(ROD, &[("body.mass", "50 g")]), &decay(false))["answer"];
    assert!(answer.to_string().contains("The stated model suffices"), "{answer}");
    assert_eq!(answer["offers"], json!([]));
}
