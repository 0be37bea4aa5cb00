//! A transient's lag, drift, start time and held power, and the explanations that offer them.

use heatlab_lab::results::ExplanationResult;
use heatlab_lab::{Case, CaseResult};

use crate::support::*;

/// The rod's time constant in seconds under an h of 40 W/(m² K).
const TAU: f64 = 360.0 / (40.0 * ROD_AREA);
const FAN: &str = "fluid.velocity = '4 m/s'";

/// A first-order sensor's reading of the rod's decay.
fn lagging(t: f64) -> f64 {
    20.0 + 70.0 * (TAU * (-t / TAU).exp() - 25.0 * (-t / 25.0).exp()) / (TAU - 25.0)
}

/// The rod in a fluid that warms by 6 K/h.
fn drifting(t: f64) -> f64 {
    let rate = 6.0 / 3600.0;
    20.0 + rate * (t - TAU) + (70.0 + rate * TAU) * (-t / TAU).exp()
}

/// The rod plunged at 100 s.
fn waiting(t: f64) -> f64 {
    20.0 + 70.0 * (-(t - 100.0).max(0.0) / TAU).exp()
}

fn log(temperature: impl Fn(f64) -> f64) -> String {
    curve("Temperature (°C)", 15.0, 101, |t| temperature(t).to_string())
}

#[test]
fn each_effect_is_simulated_as_its_closed_form_and_found_from_it() {
    type Curve = fn(f64) -> f64;
    let effects: [(&str, &str, f64, Curve); 3] = [
        ("sensor.lag = '25 s'", "sensor_lag", 25.0, lagging),
        ("fluid.drift = '6 K/h'", "fluid_drift", 6.0 / 3600.0, drifting),
        ("body.start_time = '100 s'", "start_time", 100.0, waiting),
    ];
    for (key, name, value, temperature) in effects {
        let stated = case(ROD, &format!("{key}\nconvection.h = '40 W/(m2 K)'\nsimulate.duration = '1500 s'"));
        let simulation = exact(&stated);
        for (t, found) in column(&simulation, "time").into_iter().zip(column(&simulation, "temperature")) {
            near(found, 273.15 + temperature(t), 1e-5);
        }
        let free = case(
            ROD,
            &format!("fit.free = ['h', 'initial_temperature', '{name}']\nfit.explanations = false"),
        );
        let result = reduce(free, &log(temperature));
        near(result.parameters[name].value, value, 1e-4 * value);
        near(result.parameters["h"].value, 40.0, 1e-3);
        assert!(result.explanations.is_empty());
    }
}

#[test]
fn a_stated_lag_carries_its_uncertainty() {
    let result = reduce(case(ROD, "sensor.lag = '25 ± 5 s'").without_explanations(), &log(lagging));
    assert!(result.parameters["h"].budget["sensor_lag"].unwrap() > 0.01);
}

#[test]
fn a_held_power_is_a_step_and_not_a_ramp() {
    // 30 W from 300 s on, into the rod at the fluid's temperature.
    let row = |t: f64| {
        let rise = 30.0 / (40.0 * ROD_AREA) * (1.0 - (-(t - 300.0).max(0.0) / TAU).exp());
        format!("{},{}", 20.0 + rise, if t >= 300.0 { 30 } else { 0 })
    };
    let csv = curve("Temperature (°C),P (W)", 100.0, 20, row);
    let rms = |hold| {
        let heated = case(ROD, &format!("data.power = 'P'\nheater.hold = {hold}")).without_explanations();
        reduce(heated, &csv).rms_residual.unwrap().value
    };
    assert!(rms(true) < 1e-5 && rms(false) > 0.3);
    let refusal =
        Case::parse(&text(ROD, "heater.power = '5 W'\nheater.hold = true"), "case.toml").unwrap_err();
    assert!(refusal.to_string().contains("for a logged power"));
}

/// An explanation's lines as dotted keys, which can take the place of a test case's own.
fn dotted(explanation: &ExplanationResult) -> String {
    let mut table = "";
    let mut keys = String::new();
    for line in &explanation.case_lines {
        match line.strip_prefix('[') {
            Some(name) => table = name.trim_end_matches(']'),
            None => keys += &format!("{table}.{line}\n"),
        }
    }
    keys
}

/// Reduces a case whose first explanation must have `effect`, and then again with each explanation's lines.
fn assert_lines_reproduce(base: &str, csv: &str, effect: &str) -> CaseResult {
    let result = reduce(case(base, ""), csv);
    assert!(result.explanations[0].effects.iter().any(|own| own == effect), "{:?}", result.explanation);
    for explanation in result.explanations.iter().filter(|tried| tried.plausible && !tried.effects.is_empty())
    {
        let lines = dotted(explanation);
        let pasted = reduce(case(base, &lines).without_explanations(), csv);
        let rms = explanation.rms_residual.value;
        near(pasted.rms_residual.as_ref().unwrap().value, rms, 1e-3 * rms + 1e-6);
        for (name, expected) in &explanation.parameters {
            let found = pasted.parameters.get(name).map(|free| free.value);
            let found = found.or(pasted.inputs.get(name).map(|stated| stated.value)).unwrap_or(0.0);
            let tolerance = 1e-4 * expected.value.abs() + 0.02 * expected.uncertainty.min(1.0);
            assert!(
                (found - expected.value).abs() <= tolerance,
                "{name}: {found} for {expected:?} from\n{lines}"
            );
        }
    }
    result
}

fn noisy(base: &str, truth: &str) -> String {
    let truth = format!("title = 'Computed'\nsimulate.noise = '0.03 K'\n{truth}");
    case(base, &truth).simulate(&seeded(1)).unwrap().to_csv()
}

#[test]
fn an_explanations_lines_give_its_result() {
    let in_fan = text(ROD, FAN);
    for (truth, effect) in [
        ("sensor.lag = '25 s'", "sensor-lag"),
        ("fluid.temperature = '22 °C'", "fluid-offset"),
        ("fluid.drift = '6 K/h'", "fluid-drift"),
    ] {
        let csv =
            noisy(&in_fan, &format!("convection.h = '40 W/(m2 K)'\nsimulate.duration = '1800 s'\n{truth}"));
        let result = assert_lines_reproduce(&in_fan, &csv, effect);
        let h = &result.parameters["h"];
        let [low, high] = h.across_models.as_ref().unwrap().interval.map(Option::unwrap);
        assert!(low < 40.1 && 39.9 < high && (h.value - 40.0).abs() > 0.5, "{effect}: {h:?}");
    }
}

#[test]
fn so_they_do_for_radiation() {
    let truth = "convection.law = 'power'\nconvection.h = '7 W/(m2 K)'\nconvection.exponent = 0.25\n\
                 body.emissivity = 0.8\nbody.initial_temperature = '200 °C'";
    assert_lines_reproduce(ROD, &noisy(ROD, truth), "radiation");
}

#[test]
fn so_they_do_with_a_value_that_ended_on_its_limit() {
    // An explanation's exponent stops at 0.35.
    for exponent in [0.2, 0.352] {
        let truth = format!(
            "convection.law = 'power'\nconvection.h = '9 W/(m2 K)'\nconvection.exponent = {exponent}"
        );
        let result = assert_lines_reproduce(ROD, &noisy(ROD, &truth), "h-growth");
        assert_eq!(dotted(&result.explanations[0]).contains("convection.exponent = 0.35"), exponent > 0.35);
    }
}

#[test]
fn so_they_do_in_a_window_that_opens_after_the_start() {
    let in_fan = text(ROD, FAN);
    let csv =
        noisy(&in_fan, "convection.h = '40 W/(m2 K)'\nsensor.lag = '60 s'\nsimulate.duration = '1200 s'");
    let result = assert_lines_reproduce(&text(&in_fan, "data.from = '40 s'"), &csv, "sensor-lag");
    assert!(result.explanations[0].parameters["start_time"].value < 40.0);
}

#[test]
fn so_they_do_for_steady_rows() {
    let ball = text(BALL, &format!("{FAN}\nfit.free = ['h']"));
    let powers = "simulate.powers = ['2 W', '4 W', '6 W', '8 W', '10 W', '12 W', '14 W', '16 W']";
    let csv = noisy(&ball, &format!("convection.h = '40 W/(m2 K)'\nheater.loss = '0.6 W'\n{powers}"));
    // Under a constant h, a constant loss and a cooler fluid cannot be told apart.
    let first = reduce(case(&ball, ""), &csv).explanations[0].effects[0].clone();
    let result = assert_lines_reproduce(&ball, &csv, &first);
    assert!(result.explanations.iter().any(|tried| tried.plausible && tried.effects == ["heater-loss"]));
}
