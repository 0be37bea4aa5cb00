//! The command as a user meets it: its output, its messages and its exit status.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

const PLATE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/cooling-plate.toml");
const READINGS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/cooling-plate.csv");

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_heatlab"));
    command.args(arguments).env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").env_remove("CLICOLOR");
    command
}

/// The exit status, standard output and standard error.
fn parts(output: Output) -> (i32, String, String) {
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn run(arguments: &[&str]) -> (i32, String, String) {
    parts(command(arguments).output().unwrap())
}

fn json(arguments: &[&str]) -> Value {
    let (status, out, errors) = run(&[arguments, &["--json"]].concat());
    assert_eq!(status, 0, "{errors}");
    let value: Value = serde_json::from_str(&out).unwrap();
    assert_eq!(value["format"], 1);
    value
}

#[track_caller]
fn near(found: &Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() <= tolerance, "{found} is not {expected}");
}

#[test]
fn new_then_simulate_then_run_works_for_each_kind() {
    for kind in ["transient", "steady", "fin"] {
        let folder = tempfile::tempdir().unwrap();
        // As a shell does it: the file is made empty before the command starts.
        let into = |file: &str, arguments: &[&str]| {
            let file = std::fs::File::create(folder.path().join(file)).unwrap();
            parts(command(arguments).current_dir(&folder).stdout(file).output().unwrap())
        };
        assert_eq!(into("case.toml", &["new", kind]).0, 0);
        let (status, _, summary) = into("readings.csv", &["simulate", "case.toml", "--seed", "1"]);
        assert!(status == 0 && summary.starts_with("Computed readings with seed 1"), "{summary}");
        let case = &json(&["run", folder.path().join("case.toml").to_str().unwrap()])["cases"][0];
        assert_eq!((&case["kind"], &case["findings"]), (&kind.into(), &Value::Array(vec![])));
    }
}

#[test]
fn a_result_has_its_figures_and_nothing_on_standard_error() {
    // scripts/lab_values.py made the readings with h = 5.3, and gives 5.687 for the correlation.
    let case = &json(&["run", PLATE])["cases"][0];
    near(&case["parameters"]["h"]["value"], 5.3, 0.03);
    near(&case["correlations"]["plate-vertical-churchill-chu"]["h"]["value"], 5.687, 0.005);
    let (status, out, errors) = run(&["run", PLATE]);
    assert_eq!((status, &*errors), (0, ""));
    assert!(out.contains("Churchill and Chu") && out.len() > run(&["run", PLATE, "--brief"]).1.len());
}

#[test]
fn flags_override_the_case() {
    let case = &json(&["run", PLATE, "--from", "10 min", "--to", "20 min", "--method", "robust"])["cases"][0];
    assert_eq!((&case["observations"], &case["method"]), (&61.into(), &"robust".into()));
    assert_eq!(json(&["run", PLATE, PLATE, "--share", "h"])["shared"][0], "h");
}

#[test]
fn fit_reads_standard_input() {
    let mut child =
        command(&["fit", "-", "--json"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let rows = (0..20).map(|i| format!("{},{}\n", 10 * i, 20.0 + 60.0 * (-f64::from(i) / 5.0).exp()));
    child
        .stdin
        .take()
        .unwrap()
        .write_all(format!("Time (s),T (°C)\n{}", rows.collect::<String>()).as_bytes())
        .unwrap();
    let result: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    near(&result["cases"][0]["parameters"]["time_constant"]["value"], 50.0, 1e-6);
}

#[test]
fn lookups_give_the_textbooks_values() {
    // Incropera and DeWitt: Table A.4 at 300 K, and Hilpert's constants for Re from 4000 to 40,000.
    near(&json(&["air", "300 K"])["conductivity"]["value"], 0.0263, 1e-12);
    near(&json(&["air", "-23.15 C"])["prandtl"]["value"], 0.720, 1e-9);
    near(&json(&["water", "20 C"])["density"]["value"], 998.2, 0.1);
    let hilpert = json(&["nusselt", "cylinder-crossflow-hilpert", "--re", "1e4", "--pr", "1"]);
    near(&hilpert["nusselt"], 0.193 * 1e4_f64.powf(0.618), 1e-9);
    assert!(run(&["nusselt"]).1.contains("sphere-forced-whitaker"));
}

#[test]
fn refused_input_exits_with_2_and_prints_no_result() {
    for (arguments, words) in [
        (&["run", "missing.toml"][..], "missing.toml"),
        (&["run", READINGS], "use `heatlab fit`"),
        (&["run", PLATE, "--from", "soon"], "--from"),
        (&["run", PLATE, PLATE, "--data", "-"], "only once"),
        (&["run", PLATE, PLATE, "--share", "colour"], "cannot be shared"),
        (&["simulate", PLATE, "--noise=-1 K"], "noise"),
        (&["air", "300"], "unit"),
        (&["air", "5000 K"], "3000"),
        (&["nusselt", "cylinder-crossflow-hilpert", "--pr", "0.7"], "Re"),
        (&["new", "kettle"], "transient"),
    ] {
        let (status, out, errors) = run(arguments);
        assert!(status == 2 && out.is_empty() && errors.contains(words), "{arguments:?}: {status} {errors}");
    }
}

#[test]
fn one_failing_case_does_not_stop_the_others() {
    let (status, out, errors) = run(&["run", "missing.toml", PLATE, "--json"]);
    let cases = &serde_json::from_str::<Value>(&out).unwrap()["cases"];
    assert!(status == 2 && errors.contains("missing.toml") && cases[0]["error"].is_string());
    near(&cases[1]["parameters"]["h"]["value"], 5.3, 0.03);
}

#[test]
fn a_report_is_written_or_the_exit_is_1() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("report");
    let (status, text, _) = run(&["demo", "--out", out.to_str().unwrap()]);
    assert!(status == 0 && text.contains("Lab 4") && out.join("report.html").is_file());

    let under_a_file = out.join("report.html/more");
    let (status, text, errors) = run(&["run", PLATE, "--out", under_a_file.to_str().unwrap()]);
    assert!(status == 1 && errors.contains("cannot write") && !text.is_empty(), "{status} {errors}");
}

#[test]
fn a_reader_that_leaves_is_no_failure() {
    let mut command = command(&["simulate", PLATE, "--duration", "10 h", "--interval", "1 s"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
    let (status, _, errors) = parts(child.wait_with_output().unwrap());
    assert!(status == 0 && !errors.contains("error"), "{errors}");
}

#[test]
fn colour_follows_the_environment() {
    let has_colour = |variables: &[&str]| {
        let output =
            command(&["run", PLATE]).envs(variables.iter().map(|name| (name, "1"))).output().unwrap();
        output.stdout.contains(&0x1b)
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let (status, script, _) = run(&["completions", shell]);
        assert!(status == 0 && script.contains("simulate") && script.contains("share"), "{shell}");
    }
}

#[test]
fn the_manuals_name_every_flag() {
    let read =
        |page| std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(page));
    let manuals = read("case-files.md").unwrap() + &read("data-files.md").unwrap();
    for name in ["demo", "run", "fit", "simulate", "air", "water", "nusselt"] {
        let help = run(&[name, "--help"]).1;
        let flags: Vec<&str> = help.split_whitespace().filter(|word| word.starts_with("--")).collect();
        assert!(flags.contains(&"--json"));
        for flag in flags.into_iter().filter(|&flag| flag != "--help") {
            assert!(manuals.contains(&format!("`{flag}")), "{name} {flag}");
        }
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn the_number_of_threads_changes_no_digit() {
    for arguments in [&["demo", "--json"][..], &["run", PLATE, "--method", "grid", "--json"]] {
        let [one, four] = ["1", "4"]
            .map(|count| parts(command(arguments).env("RAYON_NUM_THREADS", count).output().unwrap()));
        assert!(one.0 == 0 && one.1.contains("\"parameters\""), "{}", one.2);
        assert!(one == four, "{arguments:?}");
    }
}

#[test]
fn each_marks_a_folder_and_a_bad_file_changes_only_its_line_and_the_status() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_str().unwrap();
    for name in ["ada.csv", "ben.csv"] {
        std::fs::copy(READINGS, folder.path().join(name)).unwrap();
    }
    let summary = &json(&["run", PLATE, "--each", path])["summary"];
    // scripts/lab_values.py made the readings with h = 5.3.
    near(&summary["median"]["value"], 5.3, 0.03);
    assert_eq!(summary["duplicates"].to_string(), "[[0,1]]");

    std::fs::write(folder.path().join("cy.csv"), "").unwrap();
    let (status, out, errors) = run(&["run", PLATE, "--each", path, "--out", &format!("{path}/marks")]);
    assert!(
        status == 2 && errors.contains("1 of 3 files") && out.contains("same as ada.csv"),
        "{out}{errors}"
    );
    assert!(folder.path().join("marks/reports/2-ben.html").is_file());
    assert_eq!(run(&["run", PLATE, PLATE, "--each", path]).0, 2);
}

#[test]
fn where_from_auto_and_thousandths_are_flags() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("log.csv");
    // A cup that waits 200 s, and then cools with a time constant of 300 s.
    let cup = |time: f64| 20_000.0 + 60_000.0 * (-(time - 200.0).max(0.0) / 300.0).exp();
    let rows =
        (0..150).map(|row| f64::from(row) * 10.0).map(|t| format!("{t},cup,{:.0}\n{t},room,20000\n", cup(t)));
    std::fs::write(&file, "time,sensor,value\n".to_owned() + &rows.collect::<String>()).unwrap();
    let flags = ["--where", "sensor=cup", "--from", "auto", "--temperature-unit", "mC"];
    let result = json(&[&["fit", file.to_str().unwrap()], &flags[..]].concat());
    near(&result["cases"][0]["parameters"]["time_constant"]["value"], 300.0, 0.1);
}

#[test]
fn explanations_can_be_turned_off() {
    let with = &json(&["run", PLATE])["cases"][0];
    let without = &json(&["run", PLATE, "--no-explanations"])["cases"][0];
    assert!(with["explanations"].as_array().unwrap().len() > 1);
    assert_eq!(without["explanations"], Value::Array(vec![]));
    assert_eq!(with["parameters"]["h"]["value"], without["parameters"]["h"]["value"]);
}
