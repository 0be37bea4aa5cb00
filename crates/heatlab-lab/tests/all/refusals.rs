//! What is refused, and what the message says.

use heatlab::units::seconds;
use heatlab_lab::{Case, Error, SimulationOptions};

use crate::support::*;

#[track_caller]
fn says(error: Error, words: &str) {
    assert!(error.is_refusal() && error.to_string().contains(words), "expected `{words}` in: {error}");
}

#[test]
fn a_wrong_line_is_pointed_at() {
    for (base, line, words) in [
        (ROD, "body.emisivity = 0.9", "did you mean `emissivity`"),
        (ROD, "body.emissivity = 1.2", "emissivity"),
        (ROD, "body.mass = 0.4", "unit"),
        (ROD, "body.mass = '0.4 m'", "kg"),
        (ROD, "body.mass = 0.4 kg", "goes in quotes"),
        (ROD, "body.exposed_faces = 1", "does not apply to a cylinder"),
        (ROD, "body.material = 'cheese'", "copper"),
        (ROD, "fluid.temperature = '-300 °C'", "temperature"),
        (
            ROD,
            "fluid.properties = { density = '998 kg/m3', viscosity = '1e-3 Pa s', conductivity = '0.6 W/(m K)', prandtl = 7 }",
            "add `expansion`",
        ),
        (ROD, "convection.law = 'cylinder-crossflow-hilpert'", "no speed"),
        (ROD, "convection.law = 'sphere-free-churchill'", "sphere"),
        (ROD, "convection.scale = 2", "does not apply to the law"),
        (ROD, "data.uncertainty.voltage = '1 V'", "no such column"),
        (ROD, "simulate.duration = '9 ± 1 s'", "takes no uncertainty"),
        (ROD, "heater.factor = 0.9", "the heater has no power"),
        (ROD, "format = 2", "newer"),
        (BALL, "body.initial_temperature = '90 °C'", "steady case"),
        (&text(BALL, "data.power = 'P'"), "simulate.velocities = ['1 m/s']", "name its `velocity` column"),
        (
            &text(
                BALL,
                "body.shape = 'plate'\nbody.diameter\nbody.length = '1 m'\nbody.width = '1 m'\nbody.orientation = 'inclined'",
            ),
            "body.tilt = '30 ± 2 deg'",
            "takes no uncertainty",
        ),
    ] {
        let text = text(base, line);
        let error = Case::parse(&text, "case.toml").expect_err(line);
        assert!(matches!(error, Error::Case { line, .. } if line == text.lines().count()), "{error}");
        says(error, words);
    }
}

#[test]
fn a_case_and_readings_that_do_not_go_together_are_refused() {
    let (decay, profile) = (rod_decay(9.0), "Position (mm),Temperature (°C)\n10,42\n30,39\n50,38\n");
    for (base, lines, csv, words) in [
        (ROD, "fit.free = ['hh', 'h']", &*decay, "\"hh\" is not a parameter"),
        (ROD, "fit.free = ['emissivity']", &decay, "neither stated nor free"),
        (ROD, "fluid.temperature", &decay, "[fluid] needs `temperature`"),
        (ROD, "data.temperature = 'T9'", &decay, "no column \"T9\""),
        (
            ROD,
            "heater.power = '5 W'\ndata.power = 3",
            "Time,Temperature,Power\n0,20,5\n9,21,5\n",
            "also a column",
        ),
        (PIN, "fit.free = ['h']", profile, "no sensor is at the base"),
        (PIN, "body.length = '40 mm'", profile, "line 4"),
        (BALL, "", "Power (W),Temperature (°C)\n2,15\n3,18\n", "no row can be used"),
    ] {
        says(with_readings(case(base, lines), csv).reduce().expect_err(lines), words);
    }
}

#[test]
fn a_simulation_says_what_it_lacks() {
    let exact = SimulationOptions::default();
    for (base, lines, words) in [
        (ROD, "body.initial_temperature", "[body] needs `initial_temperature`"),
        (
            ROD,
            "fluid.temperature\nfit.free = ['h', 'fluid_temperature']",
            "to simulate, [fluid] needs `temperature`",
        ),
        (ROD, "heater.power = '5 W'", "[simulate] needs `duration`"),
        (ROD, "data.power = 'P'", "the heater's power is a column"),
        (ROD, "data.interval = '2 s'\nsimulate.interval = '5 s'", "simulate at the same one"),
        (ROD, "simulate.duration = '1000 h'\nsimulate.interval = '1 ms'", "ten million"),
        (BALL, "", "[simulate] needs `powers`"),
        (BALL, "data = { voltage = 'V', current = 'I' }", "[simulate] needs `voltages`"),
        (PIN, "", "[body] needs `base_temperature`"),
    ] {
        says(case(base, lines).simulate(&exact).expect_err(lines), words);
    }
    let (mut timed, mut varied) = (exact.clone(), exact);
    (timed.duration, varied.vary) = (Some(seconds(60.0)), vec!["mass".to_owned()]);
    says(case(BALL, "simulate.powers = '2 W'").simulate(&timed).unwrap_err(), "has no times");
    says(case(ROD, "").simulate(&varied).unwrap_err(), "cannot vary mass: it has no uncertainty");
}
