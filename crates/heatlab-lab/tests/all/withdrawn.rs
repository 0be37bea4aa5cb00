//! A result that the model fixed, and not the readings, is not shown as known.

use heatlab_lab::{Case, DataFile, Results, SimulationOptions};

const BALL: &str = r#"
kind = "transient"
fluid = { temperature = "20 °C" }
[body]
shape = "sphere"
diameter = "50 mm"
material = "copper"
initial_temperature = "170 °C"
"#;

/// The readings are computed for an emissivity of 0.05, with h growing as ΔT^0.15.
#[test]
fn an_emissivity_beside_a_constant_h_in_still_air() {
    let truth = format!(
        "{BALL}emissivity = 0.05\n[convection]\nlaw = \"power\"\nh = \"6 W/(m2 K)\"\nexponent = 0.15"
    );
    let mut options = SimulationOptions::default();
    (options.seed, options.interval) = (Some(1), Some(heatlab::units::seconds(5.0)));
    let readings = Case::parse(&truth, "truth.toml").unwrap().simulate(&options).unwrap().to_csv();

    let case = Case::parse(
        &format!("{BALL}[fit]\nfree = [\"h\", \"emissivity\", \"initial_temperature\"]"),
        "case.toml",
    );
    let result = case.unwrap().with_data(DataFile::bytes("ball.csv", readings)).reduce().unwrap();
    let emissivity = &result.parameters["emissivity"];
    assert!(emissivity.value > 0.25 && !emissivity.determined, "{emissivity:?}");
    assert_eq!(emissivity.interval, [Some(0.0), Some(1.0)]);
    // All that the emissivity decides is open too.
    assert!(!result.heat_radiated.as_ref().unwrap().is_determined());
    assert!(!result.h_compared.as_ref().unwrap().is_determined());
    assert!(!result.analysis().unwrap().estimate().is_determined());
    assert!(Results::new([Ok(result)]).to_brief_text(false).contains("In still fluid h grows"));
}
