//! Case files as people type them, and the settings that choose a file's rows.

use heatlab_lab::{Case, DataFile, DataSettings, fit_exponential};

use crate::support::*;

fn refusal(line: &str) -> String {
    Case::parse(&format!("{ROD}{line}\ntitle = \"Rod\"\n"), "case.toml").unwrap_err().to_string()
}

#[test]
fn a_slip_of_syntax_is_named_and_shown_mended() {
    for (line, cause, mended) in [
        (r#"data.file = "C:\Users\me\run1.csv""#, "backslash", r#""C:/Users/me/run1.csv""#),
        (r#"data.file = "runs\new\trial.csv""#, "backslash", "forward slashes"),
        ("body.density = “2700 kg/m3”", "curly", "= \"2700 kg/m3\""),
        ("body.material = ‘brass’", "curly", "= \"brass\""),
        ("body.emissivity = 0.9;", "without a semicolon", "= 0.9"),
        ("body.emissivity ＝ 0.9", "parted by =", "body.emissivity = 0.9"),
        ("body.emissivity = .98", "digit on each side", "= 0.98"),
        ("body.emissivity = 1. # black", "digit on each side", "= 1.0"),
        ("body.emissivity = 0,98", "not a comma", "= 0.98"),
        ("body.emissivity\u{a0}= 0.98", "no-break space", "body.emissivity = 0.98"),
        ("\u{a0}\u{a0}body.material = “brass”", "no-break space", "curly"),
        ("body.density = 2700 kg/m3", "goes in quotes", "= \"2700 kg/m3\""),
        ("body.density = 2,7 g/cm3", "goes in quotes", "= \"2,7 g/cm3\""),
        ("body.density = \"2700\" kg/m3", "goes in quotes", "= \"2700 kg/m3\""),
        ("body.material = \"brass", "quote is missing", "= \"brass\""),
        ("body.width = \"0.5\"\"", "one too many", "= \"0.5 in\""),
        ("body.material: \"brass\"", "parted by =", "body.material = \"brass\""),
        ("exposed faces = 1", "_ between", "exposed_faces = 1"),
        ("fit.free = [h, emissivity]", "list", "= [\"h\", \"emissivity\"]"),
        ("fit.free = \"h\", \"emissivity\"", "list", "= [\"h\", \"emissivity\"]"),
        ("fit.free = [\"h\"", "closing bracket", "]"),
        ("fit.explanations = False", "lower case", "= false"),
        ("// the mass was weighed", "comment", "# the mass was weighed"),
        ("[data", "square brackets", "[data]"),
        ("body.mass = \"0.5 kg\"", "twice", "delete one"),
        ("body.material =", "no value", "give one"),
    ] {
        let message = refusal(line);
        let first_line = message.lines().next().unwrap();
        assert!(first_line.starts_with("case.toml:9: "), "{line}: {message}");
        assert!(first_line.contains(cause) && first_line.contains(mended), "{line}: {message}");
    }
}

#[test]
fn a_wrong_name_in_free_is_quoted_back() {
    for (name, remedy) in [
        ("H", "did you mean \"h\"?"),
        ("emisivity", "did you mean \"emissivity\"?"),
        ("colour", "mass"),
        ("h, mass", "write [\"h\", \"mass\"]"),
    ] {
        let case = case(ROD, &format!("fit.free = [\"{name}\", \"initial_temperature\"]"));
        let message = with_readings(case, &rod_decay(10.0)).reduce().unwrap_err().to_string();
        let first_line = message.lines().next().unwrap();
        assert!(first_line.contains(&format!("\"{name}\"")) && first_line.contains(remedy), "{message}");
    }
}

#[cfg(feature = "files")]
#[test]
fn a_case_file_may_have_a_data_file_s_encodings() {
    let text = text(ROD, "body.diameter = \"1/2 in\"\nfluid.pressure = \"760 mm Hg\"");
    let encodings: [Vec<u8>; 3] = [
        text.chars().map(|c| c as u8).collect(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.replace('\n', "\r").into_bytes(),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rod.toml");
    for bytes in encodings {
        std::fs::write(&path, bytes).unwrap();
        let result = reduce(Case::open(&path).unwrap().without_explanations(), &rod_decay(10.0));
        near(result.inputs["fluid_temperature"].value, 293.15, 1e-9);
        near(result.inputs["diameter"].value, 0.0127, 1e-12);
    }
}

#[test]
fn where_keeps_one_sensor_s_rows_in_thousandths() {
    let rod = |t: f64| 1000.0 * (20.0 + 70.0 * (-10.0 * ROD_AREA * t / 360.0).exp());
    let log = curve("Sensor,Value", 30.0, 40, |t| {
        format!("rod,{:.0}\n{t},room,{:.0}", rod(t), 20_000.0 + t / 30.0)
    });
    let result = reduce(case(ROD, "data.where = \"Sensor=rod\"\ndata.units.temperature = \"mC\""), &log);
    assert_eq!(result.observations, 40);
    near(result.parameters["h"].value, 10.0, 1e-3);
    assert!(refusal("data.where = \"rod\"").contains("sensor=probe1"));
}

/// The rod, held at 90 °C for 300 s before its decay with h = 10.
fn held_first() -> String {
    curve("T (°C)", 10.0, 300, |t| {
        format!("{:.2}", 20.0 + 70.0 * (-10.0 * ROD_AREA * (t - 300.0).max(0.0) / 360.0).exp())
    })
}

#[test]
fn from_auto_starts_where_the_decay_does_and_says_so() {
    let auto = || case(ROD, "data.from = \"auto\"").without_explanations();
    let result = reduce(auto(), &held_first());
    near(result.parameters["h"].value, 10.0, 0.01);
    let start = result.data.start.as_ref().unwrap().value;
    assert!((300.0..420.0).contains(&start), "{start}");
    assert!(
        result.caveats.iter().any(|caveat| caveat.contains(&format!("starts at {start} s"))),
        "{:?}",
        result.caveats
    );

    let clean = reduce(auto(), &rod_decay(10.0));
    assert_eq!(clean.observations, 40);
    assert!(clean.caveats.iter().any(|caveat| caveat.contains("first reading")));

    let mut settings = DataSettings::default();
    settings.set("from", &["5 s"]).unwrap();
    settings.set("from", &["auto"]).unwrap();
    let fitted = fit_exponential(&DataFile::bytes("rod.csv", held_first()), &settings, None).unwrap();
    near(fitted.parameters["time_constant"].value, 360.0 / (10.0 * ROD_AREA), 1.0);
}
