//! Simulated readings against closed forms, and back through their own case.

use heatlab::units::{kelvin_difference, seconds};
use heatlab_lab::{Case, Kind, SimulationOptions};

use crate::support::*;

const H_9: &str = "convection.h = '9 W/(m2 K)'";

#[test]
fn each_template_simulates_and_reduces_its_own_readings() {
    for kind in [Kind::Transient, Kind::Steady, Kind::Fin] {
        let case = Case::parse(kind.template(), "case.toml").unwrap();
        let simulation = case.simulate(&seeded(1)).unwrap();
        let result = reduce(case, &simulation.to_csv());
        assert_eq!((&*result.kind, codes(&result)), (kind.name(), vec![]));
        for (name, found) in &result.parameters {
            near(found.value, simulation.truth[0][name].value, found.uncertainty * 3.0);
        }
    }
}

#[test]
fn an_emptied_data_file_is_as_good_as_none() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("readings.csv"), "").unwrap();
    let case = Case::parse(Kind::Fin.template(), folder.path().join("case.toml")).unwrap();
    assert_eq!(column(&exact(&case), "position").len(), 11);
}

#[test]
fn a_decay_follows_the_exponential() {
    let simulation = exact(&case(ROD, H_9));
    let (times, temperatures) = (column(&simulation, "time"), column(&simulation, "temperature"));
    assert_eq!(times.len(), 61);
    for (time, temperature) in times.into_iter().zip(temperatures) {
        near(temperature, 293.15 + 70.0 * (-9.0 * ROD_AREA * time / 360.0).exp(), 1e-6);
    }
}

#[test]
fn a_switched_heater_follows_the_closed_form() {
    let rate = 9.0 * ROD_AREA / 360.0;
    let step = |t: f64| 0.9 * 20.0 / (9.0 * ROD_AREA) * (1.0 - (-rate * t.max(0.0)).exp());
    let heated = text(ROD, "body.initial_temperature\nheater.factor = 0.9\nsimulate.duration = '1 h'");
    for heater in [
        "heater.power = '20 W'\nheater.on = '1 min'\nheater.off = '20 min'",
        "heater.switches = [['1 min', '20 W'], ['20 min', '0 W']]",
    ] {
        let case = case(&text(&heated, H_9), heater);
        let simulation = exact(&case);
        for (t, found) in column(&simulation, "time").into_iter().zip(column(&simulation, "temperature")) {
            near(found, 293.15 + step(t - 60.0) - step(t - 1200.0), 1e-5);
        }
        near(round_trip(case).parameters["h"].value, 9.0, 1e-5);
    }
}

#[test]
fn logged_inputs_and_averaged_sensors_give_the_closed_forms_h() {
    // Air that warms steadily, and 10 W: the body settles τ behind the air, and P/(h A) above it.
    let (tau, rise) = (360.0 / (9.0 * ROD_AREA), 10.0 / (9.0 * ROD_AREA));
    let body = |t: f64| 20.0 + 0.002 * (t - tau) + rise + (0.002 * tau - rise) * (-t / tau).exp();
    let header = "A (°C),B (°C),Air (°C),P (W),V (V),I (A)";
    let csv = curve(header, 60.0, 60, |t| {
        format!("{},{},{},10,5,2", body(t) - 0.5, body(t) + 0.5, 20.0 + 0.002 * t)
    });
    let logged = "fluid.temperature\nbody.initial_temperature\ndata.temperature = ['A', 'B']\ndata.fluid_temperature = 'Air'";
    for heater in ["data.power = 'P'", "data.voltage = 'V'\ndata.current = 'I'"] {
        let result = reduce(case(&text(ROD, logged), heater), &csv);
        near(result.parameters["h"].value, 9.0, 1e-5);
        near(result.sensor_spread.unwrap().value, 0.5_f64.sqrt(), 1e-9);

        let known = text(&text(ROD, logged), &format!("{H_9}\n{heater}"));
        let simulation = exact(&with_readings(case(&known, ""), &csv));
        near(column(&simulation, "temperature")[59] - 273.15, body(3540.0), 1e-5);
    }
}

#[test]
fn a_file_with_its_newest_row_first_is_simulated_in_order() {
    let csv = rod_decay(9.0);
    let mut lines: Vec<&str> = csv.lines().collect();
    lines[1..].reverse();
    let simulation = exact(&with_readings(case(ROD, H_9), &(lines.join("\n") + "\n")));
    let expected = 293.15 + 70.0 * (-9.0 * ROD_AREA * 300.0 / 360.0).exp();
    near(column(&simulation, "temperature")[10], expected, 1e-6);
}

#[test]
#[ignore = "slow unless optimised"]
fn a_case_reads_back_whatever_layout_it_names() {
    for layout in [
        "data.time = 2\ndata.temperature = [5, 3]",
        "data.temperature = 2",
        "data.interval = '10 s'",
        "data.interval = '10 s'\ndata.time = 'Sample'",
        "data.time = 't (min)'\ndata.temperature = 'T [F]'",
        "data.temperature = 'Probe (left)'",
        "data.units = { temperature = 'F', time = 'min' }",
        "data.delimiter = 'tab'",
        "data.delimiter = 'space'",
        "data.decimal = 'comma'",
        "data.from = '5 min'\ndata.to = '30 min'",
        "data.temperature = ['A', 'B']\ndata.fluid_temperature = 'Air'\ndata.velocity = 'U'",
    ] {
        let found = round_trip(case(&text(ROD, H_9), layout)).parameters["h"].value;
        assert!((found - 9.0).abs() < 1e-4, "{layout}: {found}");
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn every_shape_law_and_fluid_gives_its_scale_back() {
    let plate = "body.shape = 'plate'\nbody.diameter\nbody.width = '100 mm'\nbody.thickness = '5 mm'";
    let (block, flow) = ("body.diameter\nbody.width = '30 mm'", "fluid.velocity = '4 m/s'");
    let row = |t, rho, mu| {
        format!(
            "{{ temperature = '{t} °C', density = '{rho} kg/m3', specific_heat = '2000 J/(kg K)', \
             viscosity = '{mu} Pa s', conductivity = '0.14 W/(m K)', expansion = '7e-4 1/K' }}"
        )
    };
    let variants = [
        plate.to_owned(),
        format!("{plate}\n{flow}\nbody.unheated_length = '0.1 m'"),
        format!("{plate}\nbody.orientation = 'facing-up'\nbody.exposed_faces = 1"),
        format!("{plate}\nbody.orientation = 'facing-down'"),
        format!("{plate}\nbody.orientation = 'inclined'\nbody.tilt = '30 deg'"),
        "body.orientation = 'vertical'".to_owned(),
        "body.shape = 'sphere'\nbody.length".to_owned(),
        format!("{block}\nbody.shape = 'box'\nbody.height = '20 mm'"),
        format!("{block}\n{flow}\nbody.shape = 'bar'\nbody.section = 'square-face-on'"),
        format!(
            "{flow}\nbody.shape = 'pin-bank'\nbody.arrangement = 'staggered'\nbody.rows = 4\nbody.pins = 16
             body.transverse_pitch = '50 mm'\nbody.longitudinal_pitch = '40 mm'"
        ),
        "fluid.velocity = '0.3 m/s'\nconvection.law = 'mixed'\nconvection.free = 'cylinder-horizontal-morgan'
         convection.forced = 'cylinder-crossflow-hilpert'"
            .to_owned(),
        "fluid.name = 'water'".to_owned(),
        "fluid.name = 'reference-air'\nfluid.pressure = '80 kPa'".to_owned(),
        format!("fluid.table = [{}, {}]", row(0, 900, 0.1), row(100, 840, 0.01)),
        "body.initial_temperature = '-10 °C'\nbody.emissivity = 0.8\nfluid.surroundings = '25 °C'".to_owned(),
    ];
    let rod = text(ROD, "convection.law = 'recommended'\nconvection.scale = 1.2");
    for variant in variants {
        let csv = exact(&case(&rod, &variant)).to_csv();
        let found = reduce(case(&text(&rod, &variant), "convection.scale"), &csv).parameters["scale"].value;
        assert!((found - 1.2).abs() < 1e-4, "{variant}: {found}");
    }
}

#[test]
fn a_custom_law_in_a_constant_fluid_is_its_formula() {
    let fluid = "fluid.properties = { density = '1 kg/m3', viscosity = '2e-5 Pa s', conductivity = '0.03 W/(m K)', prandtl = 0.7 }";
    let law = "fluid.velocity = '2 m/s'\nconvection = { law = 'custom', c = 0.683, m = 0.466, n = 0.333 }";
    let h = 0.683 * 2500.0_f64.powf(0.466) * 0.7_f64.powf(0.333) * 0.03 / 0.025;
    let result = reduce(case(&text(ROD, fluid), law), &rod_decay(h));
    near(result.parameters["scale"].value, 1.0, 1e-6);
    near(result.correlations["custom"].h.value, h, 1e-9);
}

#[test]
#[ignore = "slow unless optimised"]
fn every_method_finds_the_closed_forms_h() {
    let noisy = curve("Temperature (°C)", 30.0, 60, |t| {
        format!("{:.1}", 20.0 + 70.0 * (-9.0 * ROD_AREA * t / 360.0).exp())
    });
    for method in ["least-squares", "robust", "grid", "bayesian", "log-slope"] {
        let result = reduce(case(ROD, "").with_method(method).unwrap(), &noisy);
        near(result.parameters["h"].value, 9.0, 0.02);
        assert_eq!(result.method.as_deref(), Some(method));
        assert_eq!(result.convergence.is_some(), method == "bayesian");
    }
}

#[test]
fn each_tip_follows_its_closed_form() {
    // Incropera and DeWitt, Table 3.4, at the middle of the pin.
    let m = (4.0 * 100.0 / (230.0 * 0.0127_f64)).sqrt();
    let (whole, half, ratio) = (m * 0.055, m * 0.0275, 100.0 / (m * 230.0));
    let tips = [
        ("'convecting'", (half.cosh() + ratio * half.sinh()) / (whole.cosh() + ratio * whole.sinh())),
        ("'insulated'", half.cosh() / whole.cosh()),
        ("'infinite'", (-half).exp()),
        ("'fixed'\nbody.tip_temperature = '29 °C'", 1.25 * half.sinh() / whole.sinh()),
    ];
    for (tip, share) in tips {
        let lines =
            format!("body.tip = {tip}\nbody.base_temperature = '59 °C'\nconvection.h = '100 W/(m2 K)'");
        near(column(&exact(&case(PIN, &lines)), "temperature")[5], 292.15 + 40.0 * share, 1e-9);
        near(round_trip(case(PIN, &lines)).parameters["h"].value, 100.0, 1e-2);
    }
}

#[test]
fn a_heated_array_sheds_its_power_at_each_speed() {
    let lines = "array = { count = 16, base_area = '187.5 cm2' }\nfluid.temperature = '25 °C'
        data = { velocity = 'U', voltage = 'V', current = 'I', temperature = ['A', 'B', 'C'], positions = ['0 mm', '30 mm', '50 mm'] }
        simulate = { velocities = ['4 m/s', '10 m/s'], voltages = '98 V', currents = '0.162 A' }";
    let (simulation, result) = (exact(&case(PIN, lines)), round_trip(case(PIN, lines)));
    assert_eq!((simulation.truth.len(), result.runs.len(), codes(&result)), (2, 2, vec![]));
    // From scripts/lab_values.py.
    for ((truth, run), rise) in simulation.truth.iter().zip(&result.runs).zip([5.20323, 3.29768]) {
        near(truth["base_temperature"].value, 298.15 + rise, 1e-5);
        near(run.array_heat_rate.as_ref().unwrap().value, 15.876, 1e-3);
    }
    assert!(simulation.summary().contains("run 2: h 98.05"), "{}", simulation.summary());
}

#[test]
fn steady_rows_balance_their_power() {
    let lines = "simulate.powers = ['2 W', '5 W']\nheater.loss = '0.5 W'";
    let simulation = exact(&case(&text(BALL, H_9), lines));
    for (found, power) in column(&simulation, "temperature").into_iter().zip([1.5, 4.5]) {
        near(found, 293.15 + power / (9.0 * BALL_AREA), 1e-6);
    }
    let stated = round_trip(case(&text(BALL, H_9), "heater.power = '5 W'"));
    near(stated.rows[0].h_measured.value, 9.0, 1e-6);
}

#[test]
fn a_seed_fixes_noise_of_the_stated_size() {
    let case = case(ROD, H_9);
    let read = |seed: Option<u64>, noise: Option<f64>| {
        let mut options = SimulationOptions::default();
        (options.seed, options.noise, options.interval) =
            (seed, noise.map(kelvin_difference), Some(seconds(1.0)));
        column(&case.simulate(&options).unwrap(), "temperature")
    };
    assert_eq!(read(Some(1), None), read(Some(1), None));
    assert_ne!(read(Some(1), None), read(Some(2), None));
    for (noise, expected) in [(None, 0.1), (Some(0.5), 0.5)] {
        let (noisy, exact) = (read(Some(1), noise), read(None, None));
        let squares: f64 = noisy.iter().zip(&exact).map(|(a, b)| (a - b).powi(2)).sum();
        near((squares / exact.len() as f64).sqrt(), expected, 0.05 * expected);
    }
    let mut coarse = seeded(1);
    coarse.resolution = Some(kelvin_difference(0.25));
    for reading in column(&case.simulate(&coarse).unwrap(), "temperature") {
        let steps = (reading - 273.15) * 4.0;
        near(steps, steps.round(), 1e-9);
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn varied_truths_spread_as_stated_and_are_what_the_readings_hold() {
    let case = case(ROD, "convection.h = '9 ± 1 W/(m2 K)'\nsimulate = { vary = ['h'], noise = '0 K' }");
    let truths: Vec<f64> =
        (0..200).map(|seed| case.simulate(&seeded(seed)).unwrap().truth[0]["h"].value).collect();
    near(truths.iter().sum::<f64>() / 200.0, 9.0, 0.25);
    near((truths.iter().map(|h| (h - 9.0).powi(2)).sum::<f64>() / 200.0).sqrt(), 1.0, 0.15);
    let csv = case.simulate(&seeded(7)).unwrap().to_csv();
    near(reduce(case, &csv).parameters["h"].value, truths[7], 1e-4);
}
