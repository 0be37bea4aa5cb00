//! How the head of a report rounds its figures and names them. Each test puts its own values into a stored result.

use heatlab_lab::{CaseResult, Results};

use crate::support::{brief, fixture, words};

/// A fitted value with its standard uncertainty and 95 % interval, in SI.
#[derive(Clone, Copy)]
struct Figures {
    value: f64,
    uncertainty: f64,
    ends: [f64; 2],
    determined: bool,
}

fn determined(value: f64, uncertainty: f64) -> Figures {
    let ends = [value - 2.0 * uncertainty, value + 2.0 * uncertainty];
    Figures { value, uncertainty, ends, determined: true }
}

/// A temperature that the readings leave open, from its figures in °C.
fn open_celsius(value: f64, uncertainty: f64, ends: [f64; 2]) -> Figures {
    Figures { value: value + 273.15, uncertainty, ends: ends.map(|end| end + 273.15), determined: false }
}

fn stored_result() -> CaseResult {
    let json = std::fs::read_to_string(fixture("format-1/result.json")).unwrap();
    let results = Results::from_json(&json).unwrap();
    let (_, transient) = results.reduced().find(|(_, result)| result.kind == "transient").unwrap();
    transient.clone()
}

/// Frees one more parameter, in kelvin. A name that ends in "temperature" makes it an absolute temperature.
fn add(result: &mut CaseResult, name: &str, figures: Figures) {
    let mut fitted = result.parameters["initial_temperature"].clone();
    fitted.value = figures.value;
    fitted.uncertainty = figures.uncertainty;
    fitted.interval = figures.ends.map(Some);
    fitted.determined = figures.determined;
    result.parameters.insert(name.to_owned(), fitted);
    result.free.push(name.to_owned());
}

/// The brief text of the stored result with one more parameter, and with its temperatures in this unit.
fn text_with(name: &str, figures: Figures, temperature_unit: &str) -> String {
    let mut result = stored_result();
    result.data.temperature_unit = temperature_unit.to_owned();
    add(&mut result, name, figures);
    brief(&result)
}

/// The rule of the GUM, section 7.2.6: two figures of the uncertainty, and the value to match.
#[test]
fn values_are_rounded_to_their_uncertainty() {
    for (value, uncertainty, expected) in [
        (10.057_62, 0.027_3, "10.058 ± 0.027"),
        (1754.73, 132.0, "1750 ± 130"),
        (2.5, 0.099_96, "2.50 ± 0.10"),
        (-0.000_2, 0.5, "0.00 ± 0.50"),
        (5.3, 1e-9, "5.300000 ± 0.000001"),
        (5.3, 0.0, "5.300"),
        (5.3, f64::INFINITY, "5.3 ± ∞"),
    ] {
        let text = text_with("rise", determined(value, uncertainty), "°C");
        assert!(text.contains(&format!("Rise {expected} K")), "{expected}: {text}");
    }
}

#[test]
fn a_printed_interval_stays_above_absolute_zero() {
    let nearly_zero = Figures { value: 0.04, uncertainty: 5e3, ends: [0.0, 1366.5], determined: false };
    for (figures, unit, expected) in [
        (open_celsius(21.4, 9e3, [-273.15, 2e3]), "°C", "-270 to 2000"),
        (open_celsius(21.4, 5e3, [-900.0, 1040.0]), "°C", "-270 to 1000"),
        (open_celsius(139.0, 2e3, [-200.0, 1e4]), "°C", "-200 to 10000"),
        (open_celsius(1230.0, 2e3, [0.0, 1240.0]), "°C", "0 to 1240"),
        (nearly_zero, "°F", "-459.67 to 2000"),
    ] {
        let text = text_with("wall_temperature", figures, unit);
        assert!(text.contains(&format!("95 %: {expected} not determined")), "{expected}: {text}");
    }
}

/// An uncertainty of 9,000 K would round both ends to hundreds.
#[test]
fn an_open_value_s_interval_is_rounded_to_its_own_width() {
    let text = text_with("wall_temperature", open_celsius(21.4, 9e3, [12.3, 43.2]), "°C");
    assert!(text.contains("95 %: 12 to 43 not determined"), "{text}");
}

/// A quarter of the interval's width stands for the uncertainty: here 0.13, so two decimals.
#[test]
fn a_factor_on_a_correlation_is_rounded_as_its_interval_is() {
    let mut result = stored_result();
    let mut scale = result.parameters["h"].clone();
    scale.value = 1.3184;
    scale.interval = [Some(1.0612), Some(1.5812)];
    scale.determined = true;
    for comparison in result.correlations.values_mut() {
        comparison.scale = Some(scale.clone());
    }
    let text = brief(&result);
    assert!(text.contains("fit 1.32 times") && text.contains("(95 %: 1.06 to 1.58)"), "{text}");
}

#[test]
fn a_printed_interval_holds_its_printed_estimate() {
    let mut result = stored_result();
    result.data.temperature_unit = "°C".to_owned();
    let distances: Vec<f64> = (0..40).map(|step| 1e-3 * 1.7f64.powi(step)).collect();
    let mut count = 0;
    for below in &distances {
        for above in &distances {
            let open = open_celsius(139.46, below + above, [139.46 - below, 139.46 + above]);
            add(&mut result, &format!("open_{count}_wall_temperature"), open);
            add(
                &mut result,
                &format!("known_{count}_wall_temperature"),
                Figures { determined: true, ..open },
            );
            count += 1;
        }
    }

    let text = brief(&result);
    let rows: Vec<&str> = text.split(" wall temperature ").skip(1).collect();
    assert_eq!(rows.len(), 2 * count);
    for row in rows {
        let estimate = row.split(' ').next().unwrap().trim_matches(['(', ')']);
        let (_, interval) = row.split_once("95 %: ").unwrap();
        let ends: Vec<&str> = interval.split(' ').collect();
        let order = ["-273.15", ends[0], estimate, ends[2]].map(|figure| figure.parse::<f64>().unwrap());
        assert!(order.is_sorted(), "{row}");
    }
}

#[test]
fn keys_become_words() {
    for (key, label) in [
        ("initial_temperature", "Initial temperature T₀ 5"),
        ("heater_capacity", "Heater capacity 5"),
        ("k_outer", "k outer 5"),
    ] {
        let text = text_with(key, determined(5.3, 0.1), "K");
        assert!(text.contains(label), "{label}: {text}");
    }

    let mut shared = Results::new([Ok(stored_result()), Ok(stored_result())]);
    shared.shared = vec!["emissivity".to_owned()];
    let text = words(&shared);
    assert!(text.contains("the emissivity ε"), "{text}");
}

#[test]
fn a_correlation_is_named_by_its_authors() {
    for (id, name) in [
        ("plate-vertical-churchill-chu", "Churchill and Chu"),
        ("cylinder-horizontal-mcadams-air", "McAdams (for air)"),
        ("cylinder-vertical-al-arabi-khamis", "Al-Arabi and Khamis"),
        ("cylinder-crossflow-perkins-leppert-1962", "Perkins and Leppert (1962)"),
        ("plate-parallel-flux", "the standard plate law (uniform flux)"),
    ] {
        let mut result = stored_result();
        result.law = Some(id.to_owned());
        let text = brief(&result);
        assert!(text.contains(&format!("with h from {name};")), "{name}: {text}");
    }
}
