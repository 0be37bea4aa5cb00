use std::path::{Path, PathBuf};

use heatlab_lab::{Case, CaseResult, DataFile, Results, Simulation, SimulationOptions};

/// An aluminium rod, to which a test adds what it is about. Its keys are dotted so that their order is free.
pub(crate) const ROD: &str = r#"kind = "transient"
body.shape = "cylinder"
body.diameter = "25 mm"
body.length = "300 mm"
body.mass = "0.4 kg"
body.specific_heat = "900 J/(kg K)"
body.initial_temperature = "90 °C"
fluid.temperature = "20 °C"
"#;
pub(crate) const ROD_AREA: f64 = std::f64::consts::PI * 0.025 * (0.3 + 0.0125);

pub(crate) const BALL: &str = r#"kind = "steady"
body.shape = "sphere"
body.diameter = "40 mm"
fluid.temperature = "20 °C"
"#;
pub(crate) const BALL_AREA: f64 = std::f64::consts::PI * 0.04 * 0.04;

pub(crate) const PIN: &str = r#"kind = "fin"
body.shape = "cylinder"
body.diameter = "12.7 mm"
body.length = "55 mm"
body.conductivity = "230 W/(m K)"
fluid.temperature = "19 °C"
"#;

/// `base` with these lines, each in place of any that has the same key. A key by itself removes its line.
pub(crate) fn text(base: &str, lines: &str) -> String {
    let key = |line: &str| line.split('=').next().unwrap().trim().to_owned();
    let kept = base.lines().filter(|line| lines.lines().all(|new| key(new) != key(line)));
    kept.chain(lines.lines().filter(|line| line.contains('=')))
        .map(|line| format!("{}\n", line.trim()))
        .collect()
}

pub(crate) fn case(base: &str, lines: &str) -> Case {
    Case::parse(&text(base, lines), "case.toml").unwrap_or_else(|error| panic!("{error}"))
}

pub(crate) fn with_readings(case: Case, csv: &str) -> Case {
    case.with_data(DataFile::bytes("readings.csv", csv))
}

pub(crate) fn reduce(case: Case, csv: &str) -> CaseResult {
    with_readings(case, csv).reduce().unwrap_or_else(|error| panic!("{error}"))
}

pub(crate) fn seeded(seed: u64) -> SimulationOptions {
    let mut options = SimulationOptions::default();
    options.seed = Some(seed);
    options
}

pub(crate) fn exact(case: &Case) -> Simulation {
    case.simulate(&SimulationOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// The case, reduced from its own exact readings.
pub(crate) fn round_trip(case: Case) -> CaseResult {
    let csv = exact(&case).to_csv();
    reduce(case, &csv)
}

pub(crate) fn column(simulation: &Simulation, role: &str) -> Vec<f64> {
    simulation.columns.iter().find(|column| column.role == role).unwrap().values.clone()
}

pub(crate) fn codes(result: &CaseResult) -> Vec<&'static str> {
    result.findings.iter().map(|finding| finding.code.as_str()).collect()
}

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

#[track_caller]
pub(crate) fn near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

/// A CSV of a closed form, in seconds and °C.
pub(crate) fn curve(header: &str, step: f64, count: u32, row: impl Fn(f64) -> String) -> String {
    let rows = (0..count).map(|i| f64::from(i) * step).map(|time| format!("{time},{}\n", row(time)));
    format!("Time (s),{header}\n{}", rows.collect::<String>())
}

/// The rod's exact decay under a constant h.
pub(crate) fn rod_decay(h: f64) -> String {
    curve("Temperature (°C)", 30.0, 40, |t| (20.0 + 70.0 * (-h * ROD_AREA * t / 360.0).exp()).to_string())
}

pub(crate) fn on_one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The brief text of one result, on one line.
pub(crate) fn brief(result: &CaseResult) -> String {
    on_one_line(&Results::new([Ok(result.clone())]).to_brief_text(false))
}

/// The text of the results, on one line.
pub(crate) fn words(results: &Results) -> String {
    on_one_line(&results.to_text(false))
}
