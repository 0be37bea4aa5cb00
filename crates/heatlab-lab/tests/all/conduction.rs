//! Conducting bodies and layers, from their case files.

use heatlab_lab::{Case, CaseResult, Error, Kind, Results};

use crate::support::*;

const WALL: &str = r#"kind = "conduction"
body.shape = "wall"
layer = [{ name = "brick", thickness = "100 mm", density = "1900 kg/m3", specific_heat = "840 J/(kg K)" }]
front.flux = "100 W/m2"
back.temperature = "20 °C"
data.temperature = ["A", "B"]
data.positions = ["0 mm", "50 mm"]
"#;
/// 100 W/m² through k = 0.5.
const WALL_READINGS: &str = "A (°C),B (°C)\n40,30\n";

/// Bi = h R/k is 1, and R²/α is 400 s.
const THICK_BALL: &str = r#"kind = "transient"
body.shape = "sphere"
body.interior = "conducting"
body.diameter = "40 mm"
body.density = "2000 kg/m3"
body.specific_heat = "1000 J/(kg K)"
body.conductivity = "2 W/(m K)"
body.initial_temperature = "90 °C"
fluid.temperature = "20 °C"
fluid.velocity = "20 m/s"
"#;

/// That ball's temperature in °C, from the series. At Bi = 1 its roots are the odd multiples of π/2.
fn ball_temperature(position: f64, time: f64) -> f64 {
    let term = |n: u32| {
        let zeta = (f64::from(n) + 0.5) * std::f64::consts::PI;
        let shape = if position == 0.0 { 1.0 } else { (zeta * position).sin() / (zeta * position) };
        2.0 * zeta.sin() / zeta * shape * (-zeta * zeta * time / 400.0).exp()
    };
    if time == 0.0 { 90.0 } else { 20.0 + 70.0 * (0..40).map(term).sum::<f64>() }
}

fn centre_readings() -> String {
    curve("Temperature (°C)", 10.0, 50, |time| format!("{:.3}", ball_temperature(0.0, time)))
}

fn stored(name: &str) -> CaseResult {
    Case::open(fixture(name)).and_then(|case| case.reduce()).unwrap_or_else(|error| panic!("{error}"))
}

/// The case is refused at the line that starts with `key`, in these words.
#[track_caller]
fn assert_refused(base: &str, lines: &str, csv: &str, key: &str, words: &str) {
    let result =
        Case::parse(&text(base, lines), "case.toml").and_then(|case| with_readings(case, csv).reduce());
    let Err(Error::Case { text, message, .. }) = &result else { panic!("{lines} gave {:?}", result.err()) };
    assert!(text.starts_with(key) && message.contains(words), "{lines}: at `{text}`: {message}");
}

/// The readings were computed for k = 16 and a contact of 2e-4, between brass of k = 121.
#[test]
fn a_composite_bar_gives_its_shares_and_its_hand_method() {
    let result = stored("bar-composite.toml");
    near(result.parameters["specimen_conductivity"].value, 16.0, 0.002);
    near(result.parameters["specimen_contact_resistance"].value, 2e-4, 1e-7);
    let conduction = result.conduction.as_ref().unwrap();
    let specimen = &conduction.layers[1];
    near(specimen.share.value, 0.03 / 16.0 / (0.075 / 121.0 + 0.03 / 16.0 + 2e-4), 1e-4);
    near(specimen.by_hand[2].conductivity.value, 16.0, 0.002);
    near(specimen.by_hand[2].contact_resistance.as_ref().unwrap().value, 2e-4, 1e-7);
    assert_eq!(conduction.materials["specimen_conductivity"].material, "stainless-steel-304");
    assert_eq!(result.observations, 3);
}

/// The readings were computed for h = 150 and k = 0.19, in a slab 12 mm thick.
#[test]
#[ignore = "slow unless optimised"]
fn a_quenched_slab_gives_h_its_conductivity_and_both_biot_numbers() {
    let result = stored("slab-quench.toml");
    near(result.parameters["h"].value, 150.0, 0.01);
    near(result.derived["diffusivity"].value, 0.19 / 1190.0 / 1470.0, 1e-11);
    near(result.derived["biot_centre_to_surface"].value, 150.0 * 0.006 / 0.19, 1e-3);
    near(result.conduction.as_ref().unwrap().one_term.as_ref().unwrap().h.value, 150.0, 3.0);
    assert!(!codes(&result).contains(&"biot"));
}

#[test]
fn sensors_at_two_depths_are_fitted_apart_and_each_has_its_own_errors() {
    let lines = "body.conductivity\ndata.temperature = [2, 3]\ndata.depths = [\"20 mm\", \"4 ± 0.2 mm\"]\n\
        data.uncertainty.temperature = \"0.1 K\"";
    let row = |time| format!("{:.3},{:.3}", ball_temperature(0.0, time), ball_temperature(0.8, time));
    let result = reduce(case(THICK_BALL, lines), &curve("Centre (°C),Near (°C)", 10.0, 50, row));
    near(result.parameters["h"].value, 100.0, 0.02);
    near(result.parameters["conductivity"].value, 2.0, 1e-3);
    near(result.derived["biot_volume_over_area"].value, 1.0 / 3.0, 1e-3);
    near(result.conduction.as_ref().unwrap().first_term.as_ref().unwrap().c_1, 1.273240, 1e-3);
    for source in ["sensor_2_depth", "sensor_1_temperature", "sensor_2_temperature"] {
        assert!(result.parameters["conductivity"].budget.contains_key(source), "{source}");
    }
    assert_eq!(result.observations, 50);
    assert!(result.notes.iter().all(|note| !note.contains("no budget")), "{:?}", result.notes);
}

#[test]
fn a_thick_lump_is_told_the_key_and_shown_what_conduction_gives() {
    let result = reduce(case(THICK_BALL, "body.interior"), &centre_readings());
    assert!(result.findings.iter().any(|finding| finding.message.contains("interior = \"conducting\"")));
    assert_eq!(result.explanations[0].effects, ["conduction"]);
    near(result.explanations[0].parameters["h"].value, 100.0, 0.02);
}

#[test]
fn a_conducting_body_is_simulated_by_the_series() {
    let lines = "convection.h = \"100 W/(m2 K)\"\nsensor.depth = \"4 mm\"";
    let simulation = exact(&case(THICK_BALL, lines));
    for (time, reading) in column(&simulation, "time").into_iter().zip(column(&simulation, "temperature")) {
        near(reading - 273.15, ball_temperature(0.8, time), 1e-3);
    }
}

#[test]
fn what_a_case_leaves_out_is_fitted_and_a_free_value_makes_its_boundary() {
    near(reduce(case(WALL, ""), WALL_READINGS).parameters["brick_conductivity"].value, 0.5, 1e-6);
    // The back is at 20 °C, so 100 W/m² to a fluid at 10 °C is an h of 10.
    let lines =
        "back.temperature\nfluid.temperature = \"10 °C\"\nfit.free = [\"brick_conductivity\", \"back_h\"]";
    near(reduce(case(WALL, lines), WALL_READINGS).parameters["back_h"].value, 10.0, 1e-4);
}

/// θ at the middle of a plate, from the series with the roots of ζ tan ζ = Bi.
fn plate_theta(biot: f64, fourier: f64) -> f64 {
    let term = |n: u32| {
        let base = f64::from(n) * std::f64::consts::PI;
        let mut zeta = base + 1.0;
        for _ in 0..100 {
            zeta = base + (biot / zeta).atan();
        }
        4.0 * zeta.sin() / (2.0 * zeta + (2.0 * zeta).sin()) * (-zeta * zeta * fourier).exp()
    };
    if fourier == 0.0 { 1.0 } else { (0..40).map(term).sum() }
}

/// The readings are the product of three plates, for h = 200 and α = 1 mm²/s.
#[test]
#[ignore = "slow unless optimised"]
fn the_one_term_line_of_a_box_waits_for_its_longest_axis() {
    let lines = "body.shape = \"box\"\nbody.diameter\nbody.length = \"80 mm\"\nbody.width = \"40 mm\"\n\
        body.height = \"60 mm\"\nfluid.velocity";
    let row = |time: f64| {
        let plates = [0.02, 0.03, 0.04].map(|half| plate_theta(100.0 * half, 1e-6 * time / (half * half)));
        format!("{:.3}", 20.0 + 70.0 * plates.iter().product::<f64>())
    };
    let result = reduce(case(THICK_BALL, lines), &curve("Temperature (°C)", 20.0, 40, row));
    near(result.conduction.as_ref().unwrap().one_term.as_ref().unwrap().h.value, 200.0, 4.0);
    assert!(words(&Results::new([Ok(result)])).contains("Fo = 0.2 on the body's longest axis"));
}

#[test]
fn an_exact_derived_value_has_no_interval() {
    let text = Results::new([Ok(reduce(case(THICK_BALL, ""), &centre_readings()))]).to_text(false);
    let line = |label: &str| text.lines().find(|line| line.contains(label)).unwrap();
    assert!(!line("Diffusivity α").contains("95 %"), "{text}");
    assert!(line("Time constant τ").contains("95 %"), "{text}");
}

/// 100 W/m² through 100 mm of k = 0.5, and then 100 mm of k = 2.
#[test]
fn a_sensor_between_layers_serves_both_unless_they_have_a_contact_resistance() {
    let wall = |contact: &str, csv: &str| {
        let lines = format!(
            "layer = [{{ name = \"a\", thickness = \"0.1 m\" }}, {{ name = \"b\", thickness = \"0.1 m\"{contact} }}]\n\
            back.temperature\nback.h = \"10 W/(m2 K)\"\nfluid.temperature = \"10 °C\"\n\
            data.temperature = [1, 2, 3]\ndata.positions = [\"0 mm\", \"100 mm\", \"200 mm\"]"
        );
        reduce(case(WALL, &lines), &format!("A (°C),B (°C),C (°C)\n{csv}\n"))
    };
    let result = wall("", "45,25,20");
    let layers = &result.conduction.as_ref().unwrap().layers;
    near(layers[0].by_hand[0].conductivity.value, 0.5, 1e-6);
    near(layers[1].by_hand[0].conductivity.value, 2.0, 1e-6);
    assert!(layers[1].by_hand[0].contact_resistance.is_none());
    assert!(words(&Results::new([Ok(result)])).contains("Resistance of the layers and contacts"));

    let result = wall(", contact_resistance = \"0.01 m2 K/W\"", "46,26,20");
    assert!(result.conduction.as_ref().unwrap().layers[1].by_hand.is_empty());
}

/// 100 W/m² through 100 mm of k = 0.5.
#[test]
fn a_stated_or_logged_face_is_a_point_of_the_hand_method_and_a_fitted_one_is_not() {
    let by_hand = |result: &CaseResult| result.conduction.as_ref().unwrap().layers[0].by_hand.clone();
    let one_sensor = "data.temperature = [\"A\"]\ndata.positions = [\"0 mm\"]";
    let stated = reduce(case(WALL, one_sensor), "A (°C),B (°C)\n40,20\n");
    near(by_hand(&stated)[0].conductivity.value, 0.5, 1e-6);

    let lines = format!("{one_sensor}\nback.temperature = {{ column = \"B\" }}");
    let logged = reduce(case(WALL, &lines), "A (°C),B (°C)\n40,20\n55,35\n");
    near(by_hand(&logged)[1].conductivity.value, 0.5, 1e-6);
    assert!(logged.data.description.contains("; temperature from column 2"), "{}", logged.data.description);

    let lines = format!(
        "{one_sensor}\nback.temperature\nfit.free = [\"back_temperature\"]\n\
        layer = [{{ name = \"brick\", thickness = \"100 mm\", conductivity = \"0.5 W/(m K)\" }}]"
    );
    assert!(by_hand(&reduce(case(WALL, &lines), "A (°C),B (°C)\n45,25\n")).is_empty());
}

#[test]
fn a_rod_that_loses_heat_from_its_sides_is_not_shown_in_series() {
    let rod = "body.shape = \"rod\"\nbody.diameter = \"10 mm\"\n\
        layer = [{ name = \"a\", thickness = \"50 mm\" }, { name = \"b\", thickness = \"50 mm\", conductivity = \"0.5 W/(m K)\" }]";
    let said = |lines: &str| words(&Results::new([Ok(reduce(case(WALL, lines), WALL_READINGS))]));
    assert!(said(rod).contains("Resistances in series"));
    let losing = format!("{rod}\nsides.h = \"0.01 W/(m2 K)\"\nfluid.temperature = \"20 °C\"");
    assert!(!said(&losing).contains("Resistances in series"));
}

#[test]
fn the_template_is_fitted_to_its_own_readings() {
    let result = round_trip(Case::parse(Kind::Conduction.template(), "case.toml").unwrap());
    near(result.parameters["specimen_conductivity"].value, 14.9, 0.02);
    assert!(result.parameters["specimen_conductivity"].budget.contains_key("sensor_4_position"));
    assert!(result.conduction.as_ref().unwrap().materials["specimen_conductivity"].is_stated);
}

#[test]
fn faults_in_layers_are_refused_at_their_lines() {
    let faults = [
        ("data.positions = [\"0 mm\", \"101 mm\"]", "data.positions", "0.1 m at the back"),
        ("data.positions = [\"0 mm\"]", "data.positions", "one position for each"),
        ("back.temperature", "front", "nothing fixes"),
        ("back.h = \"5 W/(m2 K)\"", "back.h", "described twice"),
        ("fit.free = [\"brick_conductivity\", \"back_h\"]", "fit.free", "described twice"),
        ("front.power = \"5 W\"", "front.power", "`area`"),
        ("sides.h = \"5 W/(m2 K)\"", "sides", "only a rod"),
        ("front.h = \"5 W/(m2 K)\"", "kind", "[fluid] needs `temperature`"),
        ("fit.free = [\"front_flux\"]", "layer", "brick_conductivity is neither stated nor free"),
        ("layer = [{ name = \"front\", thickness = \"1 m\" }]", "layer", "another name"),
    ];
    for (lines, key, words) in faults {
        assert_refused(WALL, lines, WALL_READINGS, key, words);
    }
}

#[test]
fn faults_in_a_conducting_body_are_refused_at_their_lines() {
    let faults = [
        ("sensor.depth = \"21 mm\"", "sensor.depth", "0.02 m at the body's deepest point"),
        ("body.interior\nsensor.depth = \"2 mm\"", "sensor.depth", "interior = \"conducting\""),
        ("body.conductivity\nfit.free = [\"h\"]", "body.interior", "needs a conductivity"),
        ("data.temperature = 2\ndata.depths = [\"1 mm\"]\nsensor.depth = \"2 mm\"", "sensor.depth", "twice"),
    ];
    for (lines, key, words) in faults {
        assert_refused(THICK_BALL, lines, &centre_readings(), key, words);
    }
}

/// Today's result of a stored case, after checking it against the stored one, whose text must hold `heading`.
fn as_stored(name: &str, heading: &str) -> CaseResult {
    let json = std::fs::read_to_string(fixture(&format!("format-1/{name}-result.json"))).unwrap();
    let results = Results::from_json(&json).unwrap();
    assert!(words(&results).contains(heading));
    let (_, then) = results.reduced().next().unwrap();
    let today = stored(&format!("format-1/{name}.toml"));
    assert_eq!(today.inputs, then.inputs, "a key was read differently");
    for (name, then) in &then.parameters {
        near(today.parameters[name].value, then.value, 0.01 * then.uncertainty);
    }
    today
}

#[test]
fn the_stored_cases_give_the_stored_results() {
    let pipe = as_stored("conduction", "Resistances in series");
    near(pipe.parameters["lagging_conductivity"].value, 0.05, 0.001);
    let ball = as_stored("thick-body", "Biot number");
    near(ball.parameters["h"].value, 700.0, 5.0);
}

/// k = q L/ΔT, so 0.2 K in 20 K is 1 % of k.
#[test]
#[ignore = "slow unless optimised"]
fn one_steady_row_is_enough_if_its_sensors_errors_are_stated() {
    let one_sensor = "data.temperature = [\"A\"]\ndata.positions = [\"0 mm\"]\n";
    let bare = reduce(case(WALL, one_sensor), WALL_READINGS);
    assert!(!bare.parameters["brick_conductivity"].determined);
    assert!(bare.findings.iter().any(|finding| finding.message.contains("state each sensor's uncertainty")));

    for method in ["least-squares", "robust", "grid", "bayesian"] {
        let lines =
            format!("{one_sensor}data.uncertainty.temperature = \"0.2 K\"\nfit.method = \"{method}\"");
        let stated = reduce(case(WALL, &lines), WALL_READINGS);
        let conductivity = &stated.parameters["brick_conductivity"];
        assert!(conductivity.determined, "{method}");
        near(conductivity.value, 0.5, 1e-5);
        near(conductivity.uncertainty, 0.005, 1e-5);
        near(conductivity.interval[1].unwrap(), 0.5 + 1.96 * 0.005, 1e-4);
    }
}

/// The ball's centre and a point 4 mm deep, in a record that waits until `start`.
fn waiting_readings(start: f64, offset: f64) -> String {
    curve("Centre (°C),Near (°C)", 5.0, 120, |time| {
        let elapsed = (time - start).max(0.0);
        format!("{:.3},{:.3}", ball_temperature(0.0, elapsed) + offset, ball_temperature(0.8, elapsed))
    })
}

const CENTRE: &str = "data.temperature = 2";
const TWO_DEPTHS: &str = "data.temperature = [2, 3]\ndata.depths = ['20 mm', '4 mm']";

#[test]
fn a_free_offset_is_kept_out_of_a_conducting_body_s_initial_temperature() {
    let lines =
        format!("{TWO_DEPTHS}\nbody.initial_temperature\nfit.free = ['h', 'sensor_1_temperature_offset']");
    let result = reduce(case(THICK_BALL, &lines).without_explanations(), &waiting_readings(0.0, 2.0));
    near(result.parameters["h"].value, 100.0, 0.01);
    near(result.parameters["sensor_1_temperature_offset"].value, 2.0, 0.002);
}

#[test]
#[ignore = "slow unless optimised"]
fn a_wait_before_a_plunge_is_a_lead_in_that_an_automatic_start_cures() {
    let csv = waiting_readings(62.0, 0.0);
    for sensors in [CENTRE, TWO_DEPTHS] {
        let result = reduce(case(THICK_BALL, sensors), &csv);
        let lead_in = result.findings.iter().find(|finding| finding.code.as_str() == "lead-in").unwrap();
        assert!(lead_in.message.contains("\"start_time\" free"), "{}", lead_in.message);

        let cured = reduce(case(THICK_BALL, &format!("{sensors}\ndata.from = 'auto'")), &csv);
        near(cured.parameters["h"].value, 100.0, 0.01);
        near(cured.parameters["start_time"].value, 62.0, 0.01);
    }
}

#[test]
fn the_time_that_heat_takes_to_reach_the_centre_is_no_lead_in() {
    // A fluid temperature that is 5 K off leaves large residuals from the start.
    for fluid in ["20 °C", "25 °C"] {
        let lines = format!("{CENTRE}\nfluid.temperature = '{fluid}'");
        let result = reduce(case(THICK_BALL, &lines).without_explanations(), &waiting_readings(0.0, 0.0));
        assert!(!codes(&result).contains(&"lead-in"), "{fluid}");
    }
}
