//! The four labs. A right figure is from scripts/lab_values.py; a printed one is from the lab's source, which
//! docs/labs names.

use heatlab::RepeatRuns;
use heatlab_lab::results::RowComparison;
use heatlab_lab::{Case, CaseResult, Results, demo_cases};

use crate::support::*;

fn demo_text(name: &str) -> String {
    std::fs::read_to_string(format!("{}/demo/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn demo(name: &str) -> CaseResult {
    Case::open(format!("{}/demo/{name}.toml", env!("CARGO_MANIFEST_DIR"))).unwrap().reduce().unwrap()
}

/// What a correlation gives a steady body whose surface is at this temperature.
fn at(case: Case, kelvin: f64, id: &str) -> RowComparison {
    reduce(case, &format!("Power (W),Temperature (K)\n1,{kelvin}\n")).rows[0].correlations[id].clone()
}

const PLATE: &str = r#"kind = "steady"
body.shape = "plate"
body.length = "0.33528 m"
body.width = "0.6096 m"
body.exposed_faces = 1
body.emissivity = 0.98
fluid.temperature = "294 K"
"#;
const COOLING: &str = r#"kind = "transient"
body.mass = "6.51 kg"
body.specific_heat = "900 J/(kg K)"
body.initial_temperature = "80.6 °C"
convection.h = "5.3 W/(m2 K)"
"#;

#[test]
#[ignore = "slow unless optimised"]
fn the_demo_has_every_lab_and_says_where_its_readings_come_from() {
    let results = Results::new(demo_cases().unwrap().iter().map(Case::reduce));
    let titles: Vec<&str> = results.reduced().map(|(_, case)| &*case.title).collect();
    assert_eq!(titles.len(), results.cases.len());
    assert!((1..=4).all(|lab| titles.iter().any(|title| title.starts_with(&format!("Lab {lab}: ")))));
    for (_, case) in results.reduced() {
        let source =
            if demo_text(&case.data.file).starts_with("# Computed") { "computed" } else { "printed" };
        assert!(case.title.contains(source), "{}", case.title);
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn computed_readings_give_back_the_h_that_scipy_used() {
    let runs =
        [("plate-still", 5.3), ("plate-fans", 14.7), ("rod-black-decay", 60.4), ("rod-polished-decay", 53.5)];
    for (name, h) in runs {
        near(demo(name).parameters["h"].value, h, 0.01 * h);
    }
    let arrays =
        [("duct-pinned", [9.056, 60.11, 80.86, 98.05]), ("duct-finned", [4.805, 20.15, 26.66, 31.87])];
    for (name, expected) in arrays {
        let result = demo(name);
        assert_eq!((result.runs.len(), codes(&result)), (4, vec![]));
        result.runs.iter().zip(expected).for_each(|(run, h)| near(run.parameters["h"].value, h, 0.04 * h));
    }
    let fixture = Case::open(fixture("cooling-plate.toml")).unwrap().reduce().unwrap();
    near(fixture.parameters["h"].value, 5.3, 0.03);
    assert_eq!(codes(&fixture), [""; 0]);
}

#[test]
fn the_plate_cools_as_scipy_says() {
    let last =
        |lines: &str| *column(&exact(&case(&text(PLATE, COOLING), lines)), "temperature").last().unwrap();
    near(last("simulate.duration = '2200 s'"), 317.48605, 1e-5);
    near(last("simulate.duration = '2131.54 s'"), 318.15, 1e-4);
    let fans =
        "simulate.duration = '1500 s'\nconvection.h = '14.7 W/(m2 K)'\nbody.initial_temperature = '80.4 °C'";
    near(last(fans), 313.36507, 1e-5);
}

#[test]
fn the_plate_in_still_air() {
    let id = "plate-vertical-churchill-chu";
    near(at(case(PLATE, ""), 353.75, id).comparison.h.value, 5.687, 5e-4);
    near(at(case(PLATE, "body.length = '0.6096 m'"), 353.75, id).comparison.h.value, 5.397, 5e-4);

    let printed = "body.length = '0.10817 m'
        fluid.properties = { density = '1 kg/m3', viscosity = '2.085e-5 Pa s', conductivity = '0.02945 W/(m K)', prandtl = 0.7157, expansion = '0.00280584 1/K' }";
    let printed = at(case(PLATE, printed), 356.4, id).comparison;
    let steps = printed.steps.unwrap();
    near(steps.rayleigh.unwrap(), 3.58e6, 5e3);
    near(steps.nusselt, 23.43, 0.01);
    // The thesis rounds the length to 0.108 m for this last step only.
    near(printed.h.value * 0.10817 / 0.108, 6.39, 0.005);
}

#[test]
fn the_plate_under_fans() {
    let (id, fans) =
        ("plate-parallel-flow", text(PLATE, "body.length = '0.6096 m'\nfluid.velocity = '2.54 m/s'"));
    near(at(case(&fans, ""), 353.55, id).comparison.h.value, 7.911, 5e-4);
    let printed = "fluid.properties = { density = '1.168 kg/m3', viscosity = '1.81e-5 Pa s', conductivity = '0.02945 W/(m K)', prandtl = 0.7157 }";
    let printed = at(case(&fans, printed), 353.55, id).comparison;
    near(printed.h.value, 9.070, 1e-3);
    let steps = printed.steps.unwrap();
    near(steps.reynolds.unwrap(), 99_918.0, 0.5);
    near(steps.nusselt, 187.7, 0.05);

    // The difference is on the correlation's h. On the measured h it would be 46 %.
    let result = demo("plate-fans");
    near(result.correlations[id].difference.unwrap(), 14.7 / 7.911 - 1.0, 0.02);
}

#[test]
fn the_plates_repeat_runs_and_its_thickness() {
    near(RepeatRuns::new([17.1, 23.3, 17.1]).unwrap().mean.value(), 19.2, 0.05);
    near(RepeatRuns::new([47.7, 45.9, 50.9, 49.9]).unwrap().mean.value(), 48.6, 0.05);
    let thin = case(&text(PLATE, COOLING), "body.thickness = '0.00635 m'\nbody.material = 'aluminium'");
    let result = round_trip(thin);
    assert_eq!(codes(&result), ["density-mismatch"]);
    near(result.findings[0].value.unwrap(), 5016.0, 0.5);
}

#[test]
fn the_heated_cylinder() {
    let result = demo("heated-cylinder");
    assert_eq!((result.rows.len(), codes(&result)), (5, vec![]));
    near(result.area.unwrap().value, std::f64::consts::PI * 7e-4, 1e-12);
    let (row, hot, cold) = (&result.rows[0], 384.15_f64, 295.15_f64);
    near(row.power.value, 4.05, 1e-12);
    near(row.h_radiation.value, 56.7e-9 * 0.95 * (hot.powi(4) - cold.powi(4)) / (hot - cold), 1e-3);
    let mcadams = &row.correlations["cylinder-horizontal-mcadams-air"];
    near(mcadams.comparison.h.value, 1.32 * (89.0_f64 / 0.01).powf(0.25), 1e-9);
    for row in &result.rows {
        near(row.correlations["cylinder-horizontal-morgan"].closure_error.value, 0.0, 0.006);
    }

    let crossovers = [
        (20, "morgan", 224.61),
        (20, "mcadams-air", 259.04),
        (25, "morgan", 218.54),
        (25, "mcadams-air", 252.60),
    ];
    for (air, law, expected) in crossovers {
        let case =
            Case::parse(&demo_text("heated-cylinder.toml").replace("morgan", law), "case.toml").unwrap();
        let result = reduce(case, &format!("V,I,T9,T10\n5,0.81,{air},111\n"));
        near(result.crossover_temperature.unwrap().value - 273.15, expected, 0.005);
    }
}

#[test]
fn the_flat_plate_in_the_duct() {
    let (id, result) = ("plate-parallel-flow", demo("duct-flat-printed"));
    let (row, predicted) = (&result.rows[0], &result.rows[0].correlations[id]);
    near(row.power.value, 15.876, 1e-9);
    near(row.h_measured.value, 32.31, 0.005);
    near(predicted.comparison.h.value, 10.173, 5e-4);
    near(predicted.q_convection.value, 4.999, 5e-4);
    let steps = predicted.comparison.steps.as_ref().unwrap();
    near(steps.property_temperature, 310.75, 1e-9);
    near(steps.conductivity, 0.0270955, 1e-9);
    near(steps.kinematic_viscosity, 16.97145e-6, 1e-12);
    near(steps.prandtl, 0.705495, 1e-9);
    assert_eq!(codes(&result), ["energy-imbalance"]);
    assert!(result.findings[0].message.contains("3.35 W at most"));

    let printed = "body.width = '0.13 m'\nfluid.temperature = '25 °C'\nfluid.velocity = '2.04 m/s'
        fluid.properties = { density = '1 kg/m3', viscosity = '16.794e-6 Pa s', conductivity = '0.0264 W/(m K)', prandtl = 0.7261 }";
    for (unheated, nusselt, h) in [(0, 139.53, 8.186), (150, 142.42, 8.355), (300, 171.49, 10.061)] {
        let lengths =
            format!("body.length = '{} mm'\nbody.unheated_length = '{unheated} mm'", 450 - unheated);
        let found = at(case(&text(PLATE, printed), &lengths), 323.35, id);
        let steps = found.comparison.steps.unwrap();
        near(steps.reynolds.unwrap(), 54_662.0, 0.5);
        near(steps.nusselt, nusselt, 0.01);
        near(found.comparison.h.value, h, 5e-4);
        if unheated == 300 {
            near(found.q_convection.value, 4.944, 5e-4);
        }
    }
}

#[test]
fn the_pinned_plate() {
    let result = demo("duct-pinned-printed");
    near(result.parameters["h"].value, 116.1757, 1e-3);
    near(result.parameters["h"].uncertainty, 28.0, 0.5);
    near(result.efficiency.as_ref().unwrap().value, 0.85228, 1e-5);
    near(16.0 * result.heat_rate.as_ref().unwrap().value, 88.208, 1e-3);
    near(result.power.as_ref().unwrap().value, 61.4, 1e-9);
    near(result.correlations["cylinder-crossflow-churchill-bernstein"].h.value, 96.7, 0.05);
    assert_eq!(codes(&result), ["energy-imbalance"]);

    let readings = "Position (mm),Temperature (°C)\n0,42.4\n10,42.3\n30,38.5\n50,37.8\n";
    near(reduce(case(PIN, "fit.free = ['h']"), readings).parameters["h"].value, 99.9295, 1e-3);

    let cast_iron =
        "body.conductivity = '55 W/(m K)'\nbody.base_temperature = '42.4 °C'\nfluid.velocity = '9.8 m/s'";
    near(exact(&case(PIN, cast_iron)).truth[0]["efficiency"].value, 0.64167, 1e-5);
}

#[test]
fn the_rods() {
    let black = demo("rod-black");
    near(black.parameters["h"].value, 60.3905, 1e-3);
    near(black.parameters["fluid_temperature"].value - 273.15, 39.0767, 1e-3);
    near(black.rms_residual.as_ref().unwrap().value, 0.16833, 1e-4);
    assert_eq!(codes(&black), ["temperature-offset"]);
    assert!(black.findings[0].message.contains("5.6 K") && black.findings[0].message.contains("1.7 W"));
    near(demo("rod-polished").parameters["h"].value, 53.4102, 1e-3);

    let as_printed = |rod: &str, free: &str| {
        let text = demo_text("rod-black.toml").replace("\"h\", \"fluid_temperature\"", free).replace(
            "[data]",
            "properties = { density = '1.145 kg/m3', viscosity = '1.895e-5 Pa s', conductivity = '0.02625 W/(m K)', prandtl = 0.7268 }\n[data]",
        );
        reduce(Case::parse(&text, "case.toml").unwrap(), &demo_text(rod))
    };
    let stated_air = as_printed("rod-black.csv", "'h'");
    near(stated_air.rms_residual.unwrap().value, 3.7, 0.05);
    let whitaker = &stated_air.rows[0].correlations["cylinder-crossflow-whitaker"].comparison;
    near(whitaker.h.value, 52.34, 0.005);
    near(whitaker.steps.as_ref().unwrap().reynolds.unwrap(), 1174.6, 0.05);
    for rod in ["rod-black.csv", "rod-polished.csv"] {
        let both = as_printed(rod, "'h', 'emissivity'");
        let emissivity = &both.parameters["emissivity"];
        assert!(!emissivity.determined && (0.0..=1.0).contains(&emissivity.value), "{rod}");
    }
}
