//! What the text says of a result. All readings here are computed, so the truth is known.

use heatlab_lab::{CaseResult, DataFile, Results, fit_exponential};

use crate::support::{
    BALL, PIN, ROD, ROD_AREA, brief, case, curve, exact, fixture, on_one_line, reduce, rod_decay, seeded,
};

fn page(result: &CaseResult) -> String {
    Results::new([Ok(result.clone())]).to_html()
}

#[track_caller]
fn says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "\"{part}\" is not in: {text}");
    }
}

#[track_caller]
fn never_says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(!text.contains(part), "\"{part}\" is in: {text}");
    }
}

/// Readings of the rod at `scale` times Churchill and Chu's h.
fn following_the_textbook(scale: f64, more: &str) -> String {
    let law =
        format!("convection.law = \"cylinder-horizontal-churchill-chu\"\nconvection.scale = {scale}\n{more}");
    exact(&case(ROD, &law)).to_csv()
}

/// A constant h fitted to these readings is well below the correlation's h at the hottest of them.
#[test]
fn readings_that_follow_a_correlation_are_said_to() {
    let dull = "body.emissivity = 0.1";
    let result = reduce(case(ROD, dull), &following_the_textbook(1.0, dull));
    let text = brief(&result);
    says(&text, &["the readings fit 1.000 times the h from Churchill and Chu", "That is within the ±25 %"]);
    never_says(&text, &["measured h", "radiation"]);
    says(&page(&result), &["Worked steps at one temperature"]);

    let text = brief(&reduce(case(ROD, dull), &following_the_textbook(1.5, dull)));
    says(&text, &["fit 1.500 times", "That is outside the ±25 %"]);
}

#[test]
fn no_h_is_called_measured_unless_it_was_fitted() {
    let free = "convection.law = \"cylinder-horizontal-churchill-chu\"\nfit.free = [\"emissivity\"]";
    let result = reduce(case(ROD, free), &following_the_textbook(1.0, "body.emissivity = 0.8"));
    says(&brief(&result), &["h was not fitted"]);
    never_says(&page(&result), &["measured", "fitted h", "+0.0 %", "a mean h", "Against the textbook"]);

    let free = "convection.law = \"sphere-free-churchill\"\nfit.free = [\"emissivity\"]";
    let rows = reduce(case(BALL, free), "Power (W),Temperature (°C)\n2,52\n4,76\n8,114\n");
    says(&brief(&rows), &["h was not fitted"]);
    never_says(&page(&rows), &["measured", "Measured"]);
}

#[test]
fn a_combined_h_says_how_much_of_the_gap_radiation_could_be() {
    let black = reduce(case(ROD, ""), &following_the_textbook(1.0, "body.emissivity = 0.9"));
    says(&brief(&black), &["This h includes radiation", "enough for the whole gap"]);

    // The ball takes 0.2011 W for each W/(m² K) at 40 K, so h is 40. A black body adds σ (333² + 293²)(333 + 293) = 7.0.
    let row = reduce(case(BALL, ""), "Power (W),Temperature (°C)\n8.042,60\n");
    let predicted = row.rows[0].correlations["sphere-free-churchill"].comparison.h.value;
    says(&brief(&row), &[&format!("at most {:.0} % of the gap", 100.0 * 6.994 / (40.0 - predicted))]);
}

#[test]
fn steady_rows_lead_with_what_was_measured() {
    let text = brief(&reduce(case(BALL, ""), "Power (W),Temperature (°C)\n2.011,60\n4.826,100\n"));
    says(&text, &["═ Measured combined h 10.0 to 12.0 W/(m² K) at 60.0 to 100.0 °C"]);
}

#[test]
fn an_assumed_unit_is_said_once_and_even_in_brief() {
    let decay = |time: f64| 20.0 + 70.0 * (-time / 900.0).exp();
    let readings = curve("A,B,C", 30.0, 40, |t| format!("{0},{0},{0}", decay(t)));
    let result = reduce(case(ROD, "data.temperature = [2, 3, 4]"), &readings);
    for text in [brief(&result), page(&result)] {
        assert_eq!(text.matches("°C is assumed").count(), 1, "{text}");
    }
}

#[test]
fn no_printed_temperature_is_below_absolute_zero() {
    let file = DataFile::path(fixture("interval-rounding.csv"));
    let text = Results::new([fit_exponential(&file, &Default::default(), None)]).to_text(false);
    let line = text.lines().find(|line| line.contains("T∞")).unwrap();
    let low = line.split("95 %: ").nth(1).unwrap().split(' ').next().unwrap();
    assert!(low.parse::<f64>().unwrap() >= -273.15, "{line}");
}

/// The readings are for an emissivity of 0.05, with h growing as ΔT^0.15.
#[test]
fn an_open_emissivity_gets_no_region_and_no_heat() {
    let truth =
        "body.emissivity = 0.05\nconvection = { law = \"power\", h = \"6 W/(m2 K)\", exponent = 0.15 }";
    let readings = case(ROD, truth).simulate(&seeded(1)).unwrap().to_csv();
    let result = reduce(case(ROD, "fit.free = [\"h\", \"emissivity\", \"initial_temperature\"]"), &readings);
    let html = page(&result);
    says(&html, &["not determined", "No joint confidence region is drawn"]);
    never_says(&html, &["95 % region", "95 % band", " kJ", "Heat leaving the body", "radiative h"]);
}

const FAN: &str = "fluid.velocity = \"2 m/s\"\nbody.emissivity = 0";

#[test]
fn a_model_that_suffices_gets_one_line() {
    let result = reduce(case(ROD, FAN), &rod_decay(30.0));
    let text = Results::new([Ok(result.clone())]).to_brief_text(false);
    assert_eq!(text.lines().filter(|line| line.contains("The stated model suffices")).count(), 1, "{text}");
    never_says(&text, &["Allowing for that", "case file"]);
    let html = page(&result);
    assert!(html.find("<summary>Appendix").unwrap() < html.find(">Models tried<").unwrap());
}

/// A sensor of time constant 40 s on a body of time constant τ reads (τ e^(−t/τ) − 40 e^(−t/40))/(τ − 40) of the step.
#[test]
fn a_slow_sensor_is_named_with_the_true_h_and_the_lines_to_paste() {
    let tau = 360.0 / (30.0 * ROD_AREA);
    let reading = |t: f64| 20.0 + 70.0 * (tau * (-t / tau).exp() - 40.0 * (-t / 40.0).exp()) / (tau - 40.0);
    let result =
        reduce(case(ROD, FAN), &curve("Temperature (°C)", 10.0, 150, |t| format!("{:.2}", reading(t))));
    let text = brief(&result);
    says(
        &text,
        &[
            "The readings reject",
            "lags by 40 s",
            "Allowing for that, h is ",
            "in the case file: ",
            "sensor_lag",
        ],
    );
    let value = text.split("Allowing for that, h is ").nth(1).unwrap().split(' ').next().unwrap();
    assert!((value.parse::<f64>().unwrap() - 30.0).abs() < 0.05, "{text}");

    let html = page(&result);
    says(&html, &["Residuals before and after", "<td>rejected</td>", "<td>plausible</td>", "<pre>"]);
    assert!(html.find(">Models tried<").unwrap() < html.find("<summary>Appendix").unwrap());
    let stored = Results::from_json(&Results::new([Ok(result)]).to_json()).unwrap();
    assert_eq!(on_one_line(&stored.to_brief_text(false)), text);
}

/// Over a short record, a fluid that is a steady 1.5 K warm looks much like one that is warming.
#[test]
fn several_explanations_are_named_with_the_measurement_that_would_decide() {
    let warm = case(ROD, &format!("{FAN}\nfluid.temperature = \"21.5 °C\"\nconvection.h = \"30 W/(m2 K)\""));
    let mut options = seeded(1);
    options.duration = Some(heatlab::units::seconds(700.0));
    options.interval = Some(heatlab::units::seconds(2.0));
    options.noise = Some(heatlab::units::kelvin_difference(0.1));
    let result = reduce(case(ROD, FAN), &warm.simulate(&options).unwrap().to_csv());
    says(
        &brief(&result),
        &["a fluid at 21.", "a fluid that warms by", "To tell these apart", "To use a fluid"],
    );
    assert_eq!(
        page(&result).matches("<pre>").count(),
        result.explanations.iter().filter(|e| e.plausible).count()
    );
}

#[test]
fn a_fins_figures_are_each_given_once() {
    let profile = "Position (mm),Temperature (°C)\n0,50\n15,47\n30,44.9\n40,44.1\n50,43.7\n";
    let text = brief(&reduce(case(PIN, ""), profile)).to_lowercase();
    for name in ["efficiency", "effectiveness", "heat shed"] {
        assert_eq!(text.matches(name).count(), 1, "{text}");
    }
}

#[test]
fn readings_that_no_model_fits_are_said_to_be() {
    let reading = |t: f64| 20.0 + 70.0 * (-t / 500.0).exp() + 3.0 * (-((t - 700.0) / 150.0).powi(2)).exp();
    let result =
        reduce(case(ROD, FAN), &curve("Temperature (°C)", 10.0, 150, |t| format!("{:.2}", reading(t))));
    says(&brief(&result), &["None of the"]);
    never_says(&brief(&result), &["Allowing for that", "case file:"]);
}
