//! Results that were once wrong, and comparisons of like with like.

use std::error::Error as _;

use heatlab_lab::{Case, DataFile, DataSettings, Results, fit_exponential};

use crate::support::*;

const MORGAN: &str = "cylinder-horizontal-morgan";

#[test]
fn readings_from_a_correlation_give_back_the_factor_on_it() {
    let truth =
        case(ROD, &format!("body.emissivity = 0.1\nconvection.law = '{MORGAN}'\nconvection.scale = 1.2"));
    let result = reduce(case(ROD, "body.emissivity = 0.1").without_explanations(), &exact(&truth).to_csv());
    let comparison = &result.correlations[MORGAN];
    near(comparison.scale.as_ref().unwrap().value, 1.2, 1e-3);
    assert_eq!((comparison.within_scatter, comparison.radiation), (Some(true), None));
    // A constant h is the run's mean, which is well below the correlation's at the hottest reading.
    assert!(comparison.difference.unwrap() < 0.1);
}

#[test]
fn so_do_a_fins() {
    let lines =
        format!("body.length = '400 mm'\nbody.base_temperature = '70 °C'\nconvection.law = '{MORGAN}'");
    let pin = case(PIN, &lines);
    let simulation = exact(&pin);
    let result = reduce(pin, &simulation.to_csv());
    near(result.correlations[MORGAN].scale.as_ref().unwrap().value, 1.0, 1e-3);
    near(result.parameters["h"].value, simulation.truth[0]["h"].value, 1e-3);
}

#[test]
fn there_is_no_factor_where_no_h_is_measured() {
    let lines = format!("convection.law = '{MORGAN}'\nbody.emissivity = 0.5\nfit.free = ['emissivity']");
    let result = round_trip(case(ROD, &lines).without_explanations());
    assert!(!result.h_is_measured && !result.correlations.is_empty());
    assert!(result.correlations.values().all(|comparison| comparison.scale.is_none()));
}

#[test]
fn an_assumed_unit_shows_in_brief() {
    let unlabelled = rod_decay(10.0).replace("Temperature (°C)", "Temperature");
    let result = reduce(case(ROD, "").without_explanations(), &unlabelled);
    assert!(result.data.assumptions[0].contains("°C"));
    assert!(brief(&result).contains("--temperature-unit"));
}

#[test]
fn a_simulation_warns_of_a_body_that_is_not_lumped() {
    // Bi = h (V/A)/k. For the rod V/A = 6 mm, and for the ball 6.67 mm.
    let rod =
        |k| exact(&case(ROD, &format!("convection.h = '50 W/(m2 K)'\nbody.conductivity = '{k} W/(m K)'")));
    near(rod(1).findings[0].value.unwrap(), 0.3, 1e-6);
    assert!(rod(1).summary().contains("Biot") && rod(1).to_json().contains("\"biot\""));
    assert!(rod(200).findings.is_empty());

    let lines = "convection.h = '30 W/(m2 K)'\nbody.conductivity = '1 W/(m K)'\nsimulate.powers = ['2 W']";
    near(exact(&case(BALL, lines)).findings[0].value.unwrap(), 0.2, 1e-6);
}

fn pooled(cases: [Case; 2]) -> Vec<String> {
    let results = Results::new(cases.map(|case| Ok(round_trip(case.without_explanations()))));
    results.repeats.into_iter().map(|repeats| repeats.parameter).collect()
}

#[test]
fn different_laws_are_not_repeats() {
    let custom =
        "fluid.velocity = '3 m/s'\nconvection.law = 'custom'\nconvection.m = 0.6\nconvection.n = 0.33";
    let with_c = |c| case(ROD, &format!("{custom}\nconvection.c = {c}"));
    assert_eq!(pooled([with_c(0.2), with_c(0.2)]), ["scale"]);
    assert!(pooled([with_c(0.2), with_c(0.25)]).is_empty());
}

#[test]
fn different_specimens_are_not_repeats() {
    let fitted = "convection.h = '7 W/(m2 K)'\nfit.free = ['emissivity']";
    let finished = |emissivity| case(ROD, &format!("{fitted}\nbody.emissivity = {emissivity}"));
    assert_eq!(pooled([finished(0.85), finished(0.9)]), ["emissivity"]);
    assert!(pooled([finished(0.1), finished(0.9)]).is_empty());

    let made_of = |material| case(ROD, &format!("convection.h = '9 W/(m2 K)'\nbody.material = '{material}'"));
    assert!(pooled([made_of("copper"), made_of("aluminium")]).is_empty());
}

/// Rows of a position, a temperature and `tail`, along an insulated fin in fluid at 19 °C: Incropera's table 3.4, case B.
fn insulated_profile(m: f64, length: f64, rise: f64, tail: &str) -> String {
    let row = |i: u32| {
        let x = length * f64::from(i) / 5.0;
        format!("{x},{}{tail}\n", 19.0 + rise * (m * (length - x)).cosh() / (m * length).cosh())
    };
    (0..=5).map(row).collect()
}

#[test]
fn a_fins_small_powers_are_separate_runs() {
    let rows = insulated_profile(8.0, 0.055, 10.0, ",0.02") + &insulated_profile(8.0, 0.055, 20.0, ",0.04");
    let pin = case(PIN, "body.tip = 'insulated'\ndata.power = 'P'");
    let result = reduce(pin, &format!("Position (m),Temperature (°C),P (W)\n{rows}"));
    assert_eq!(result.runs.len(), 2);
    near(result.runs[1].parameters["base_temperature"].value, 273.15 + 39.0, 1e-6);
}

#[test]
fn a_square_fin_is_fitted_with_both_sides_as_uncertain_as_its_width() {
    // m² = 4 h/(k a) for a side a, so h goes as a.
    let m = (4.0 * 12.0 / (230.0 * 0.01_f64)).sqrt();
    let csv = format!("Position (m),Temperature (°C)\n{}", insulated_profile(m, 0.3, 50.0, ""));
    let square = "body.shape = 'bar'\nbody.diameter\nbody.length = '0.3 m'\nbody.tip = 'insulated'";
    for (section, width) in [("square-face-on", "10 mm ± 2 %"), ("square-corner-on", "14.142136 mm ± 2 %")]
    {
        let lines = format!("{square}\nbody.section = '{section}'\nbody.width = '{width}'");
        let h = &reduce(case(PIN, &lines), &csv).parameters["h"];
        near(h.value, 12.0, 1e-4);
        near(h.budget["width"].unwrap(), 0.24, 2e-3);
    }
}

#[test]
fn straight_fins_side_by_side_in_still_air_are_channels() {
    // Fifty 1 mm fins on a base 100 mm square leave gaps of 1 mm, and the air in those hardly moves.
    let plate = "body.shape = 'plate'\nbody.diameter\nbody.width = '100 mm'\nbody.thickness = '1 mm'";
    let sink = text(PIN, &format!("{plate}\nbody.base_temperature = '70 °C'\narray.base_area = '100 cm2'"));
    let h = |lines| exact(&case(&sink, lines)).truth[0]["h"].value;
    let lone = h("array.count = 50\nconvection.law = 'plate-vertical-churchill-chu'");
    assert!(h("array.count = 50") < 0.1 * lone);
    // With gaps of 30 mm they are as good as alone.
    near(h("array.count = 4"), lone, 0.15 * lone);
}

#[test]
#[ignore = "slow unless optimised"]
fn water_boils_on_a_fin_at_its_own_pressure() {
    // Water boils at 100 °C at 1 atm, and at 134 °C at 3 bar.
    let csv = format!("Position (m),Temperature (°C)\n{}", insulated_profile(40.0, 0.055, 96.0, ""));
    let boils_at = |pressure| {
        let result = reduce(case(PIN, &format!("fluid.name = 'water'\nfluid.pressure = '{pressure}'")), &csv);
        result.findings.iter().any(|finding| finding.message.contains("boils"))
    };
    assert!(boils_at("1 atm") && !boils_at("3 bar"));
}

#[test]
fn the_log_slope_method_says_what_it_leaves_out() {
    // τ = 306 s, so under 5 % of the gap is left after 916 s: the 9 readings from 930 s to 1170 s.
    let result = reduce(case(ROD, "fit.method = 'log-slope'").without_explanations(), &rod_decay(48.0));
    assert_eq!(result.observations, 31);
    assert!(brief(&result).contains("left out 9 of the 40 readings"));
}

#[test]
fn too_few_draws_are_raised_and_that_is_said() {
    let sampled = case(ROD, "fit.method = 'bayesian'\nfit.draws = 10").without_explanations();
    assert!(
        brief(&reduce(sampled, &rod_decay(10.0))).contains("`draws` is 10, but the sampler takes from 1000")
    );
}

#[test]
fn untitled_cases_with_one_seed_have_noise_of_their_own() {
    let noise = |lines: &str, name: &str| -> Vec<f64> {
        let case = Case::parse(&text(ROD, lines), name).unwrap();
        let noisy = column(&case.simulate(&seeded(4)).unwrap(), "temperature");
        let clean = column(&exact(&case), "temperature");
        noisy.iter().zip(clean).take(3).map(|(noisy, clean)| (1e6 * (noisy - clean)).round()).collect()
    };
    assert_eq!(noise("", "a.toml"), noise("", "elsewhere/a.toml"));
    assert_ne!(noise("", "a.toml"), noise("", "b.toml"));
    assert_ne!(noise("", "a.toml"), noise("body.emissivity = 0.9", "a.toml"));
}

#[test]
fn a_stuck_column_among_those_averaged_is_named() {
    let csv =
        curve("Left (°C),Right (°C)", 30.0, 40, |t| format!("{},25", 20.0 + 70.0 * (-t / 1500.0).exp()));
    let result = reduce(case(ROD, "data.temperature = ['Left', 'Right']").without_explanations(), &csv);
    let finding = &result.findings[0];
    assert_eq!(finding.code.as_str(), "dead-sensor");
    assert!(finding.message.starts_with("Right (°C) reads 25"), "{}", finding.message);
}

#[test]
fn advice_names_a_key_in_a_case_and_a_flag_without_one() {
    let waiting = |t: f64| (20.0 + 70.0 * (-(t - 600.0).max(0.0) / 1500.0).exp()).to_string();
    let csv = curve("Temperature (°C)", 30.0, 120, waiting);
    let lead_in = |result: heatlab_lab::CaseResult| {
        result.findings.into_iter().find(|finding| finding.code.as_str() == "lead-in").unwrap().message
    };
    let of_case = lead_in(reduce(case(ROD, "").without_explanations(), &csv));
    let file = DataFile::bytes("log.csv", csv.clone());
    let of_file = lead_in(fit_exponential(&file, &DataSettings::default(), None).unwrap());
    assert!(of_file.contains("--from \"") && !of_file.contains("from = "), "{of_file}");

    let (key, other_way) = of_case.split("that is ").nth(1).unwrap().split_once(". Or").unwrap();
    assert!(other_way.contains("\"start_time\""));
    for remedy in [&format!("data.{key}"), "fit.free = ['h', 'initial_temperature', 'start_time']"] {
        let followed = reduce(case(ROD, remedy).without_explanations(), &csv);
        near(followed.parameters["h"].value, 360.0 / (1500.0 * ROD_AREA), 1e-4);
    }
}

#[test]
fn a_free_offset_is_kept_out_of_an_initial_temperature_that_is_not_stated() {
    // A lump of 360 J/K that loses 0.24 W/K, read 2 K high.
    let csv = curve("T (°C)", 30.0, 120, |t| (22.0 + 70.0 * (-t / 1500.0).exp()).to_string());
    let lump = case(ROD, "body.initial_temperature\nfit.free = ['h', 'temperature_offset']");
    let result = reduce(lump.without_explanations(), &csv);
    near(result.parameters["h"].value, 0.24 / ROD_AREA, 1e-4);
    near(result.parameters["temperature_offset"].value, 2.0, 1e-4);
    assert!(result.notes.iter().any(|note| note.contains("also frees initial_temperature")));

    let network = "kind = 'network'
        node.rod = { capacity = '360 J/K', reading = 'T' }
        node.room.temperature = '20 °C'
        link.loss.between = ['rod', 'room']
        fit.free = ['loss_conductance', 'rod_temperature_offset']";
    let result = reduce(case(network, "").without_explanations(), &csv);
    near(result.parameters["loss_conductance"].value, 0.24, 1e-5);
    near(result.parameters["rod_temperature_offset"].value, 2.0, 1e-3);

    let stated = reduce(case(ROD, "fit.free = ['h', 'temperature_offset']").without_explanations(), &csv);
    assert_eq!(stated.free, ["h", "temperature_offset"]);
}

#[test]
fn an_error_leads_to_its_cause() {
    let error =
        with_readings(case(ROD, "data.temperature = 'Probe'"), &rod_decay(10.0)).reduce().unwrap_err();
    assert!(error.to_string().starts_with("case.toml:9:"), "{error}");
    let cause = error.source().unwrap().downcast_ref::<heatlab_data::Error>();
    assert!(matches!(cause, Some(heatlab_data::Error::NoSuchColumn { .. })));
}
