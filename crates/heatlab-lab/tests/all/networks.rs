//! Networks from case files, against closed forms.

use heatlab::random::Random;
use heatlab::{Finding, FindingCode};
use heatlab_lab::{Case, CaseResult, Error, Kind, Results, reduce_together};

use crate::support::*;

/// A block of 50 J/K that loses 0.25 W/K, so that its time constant is 200 s.
const BLOCK: &str = r#"kind = "network"
node.block.capacity = "50 J/K"
node.block.reading = "T"
node.block.initial_temperature = "20 °C"
node.block.power = "5 W"
node.room.temperature = "20 °C"
link.loss.between = ["block", "room"]
link.loss.conductance = "0.25 W/K"
"#;

/// The block's rise, a time after one watt comes on.
fn step(time: f64) -> f64 {
    4.0 * (1.0 - (-time.max(0.0) / 200.0).exp())
}

/// The block's readings with 5 W on from 100 s to 400 s, and that power as a percentage of 10 W.
fn pulse() -> String {
    curve("T (°C),Q", 10.0, 80, |t| {
        let percent = if (100.0..400.0).contains(&t) { 50 } else { 0 };
        format!("{},{percent}", 20.0 + 5.0 * (step(t - 100.0) - step(t - 400.0)))
    })
}

fn value(result: &CaseResult, name: &str) -> f64 {
    result.parameters[name].value
}

#[test]
fn every_form_of_power_gives_the_same_block() {
    for power in [
        r#"node.block.power = { value = "5 W", on = "100 s", off = "400 s" }"#,
        "node.block.on = \"100 s\"\nnode.block.off = \"400 s\"",
        r#"node.block.power = { switches = [["100 s", "5 W"], ["400 s", "0 W"]] }"#,
        "node.block.power\nnode.block.switches = [[\"100 s\", \"5 W\"], [\"400 s\", \"0 W\"]]",
        r#"node.block.power = { column = "Q", scale = "0.1 W", hold = true }"#,
    ] {
        let result =
            reduce(case(BLOCK, &format!("node.block.capacity\nlink.loss.conductance\n{power}")), &pulse());
        assert_eq!(result.free, ["block_capacity", "loss_conductance"], "{power}");
        near(value(&result, "block_capacity"), 50.0, 1e-5);
        near(value(&result, "loss_conductance"), 0.25, 1e-7);
        near(result.derived["time_constant_1"].value, 200.0, 1e-4);
        near(result.derived["overall_conductance"].value, 0.25, 1e-7);
    }
}

#[test]
fn a_free_power_temperature_or_resistance_needs_no_value() {
    let square = |t: f64| {
        (0..4).map(|n| step(t - 200.0 * f64::from(n)) - step(t - 200.0 * f64::from(n) - 50.0)).sum::<f64>()
    };
    let csv = curve("T (°C)", 10.0, 80, |t| {
        (31.0 - 11.0 * (-t / 200.0).exp() + 800.0 * square(t) / 100.0).to_string()
    });
    let lines = r#"node.block.power = { period = "200 s", duty = 0.25 }
        node.room.temperature
        node.room = {}
        link.loss.conductance
        fit.free = ["block_power", "room_temperature", "loss_resistance"]"#;
    let result = reduce(case(BLOCK, lines), &csv);
    near(value(&result, "block_power"), 8.0, 1e-5);
    near(value(&result, "room_temperature"), 304.15, 1e-5);
    near(value(&result, "loss_resistance"), 4.0, 1e-5);
}

#[test]
fn steady_rows_carry_each_instruments_own_error() {
    // R = ΔT/P = 4 K/W at 10 W. Two thermometers of 0.3 K each give it 0.03 K/W, and a meter of 0.1 W gives 0.04 K/W.
    let lines = r#"node.block.power = { column = "P" }
        node.room.temperature = { column = "Air" }
        link.loss.conductance
        data.uncertainty.temperature = "0.3 K"
        data.uncertainty.power = "0.1 W"
        fit.free = ["loss_resistance"]"#;
    let rows = "10,60,20\n".repeat(5);
    let result = reduce(case(BLOCK, lines), &format!("P (W),T (°C),Air (°C)\n{rows},61,20\n"));
    assert_eq!((result.observations, codes(&result)), (5, vec!["rows-skipped"]));
    let resistance = &result.parameters["loss_resistance"];
    near(resistance.value, 4.0, 1e-9);
    for (source, part) in [("block_temperature", 0.03), ("room_temperature", 0.03), ("block_power", 0.04)] {
        near(resistance.budget[source].unwrap(), part, 1e-3);
    }
    near(result.network.unwrap().links["loss"].mean_heat.value, 10.0, 1e-8);
}

#[test]
fn a_link_takes_its_nodes_shape_and_the_uncertainty_of_its_size() {
    // h = ρ c D / 6τ, so 1 % in D is 1 % in h. For a weighed ball h = m c / (π D² τ), and it is 2 %.
    let csv = curve("T (°C)", 10.0, 60, |t| (20.0 + 60.0 * (-t / 200.0).exp()).to_string());
    let ball = r#"node.block.capacity
        node.block.power
        node.block.initial_temperature = "80 °C"
        node.block.shape = "sphere"
        node.block.diameter = "30 ± 0.3 mm"
        node.block.specific_heat = "900 J/(kg K)"
        link.loss.conductance
        link.loss.law = "constant""#;
    for (amount, share) in [("density = \"2700 kg/m3\"", 0.01), ("mass = \"38.17035 g\"", 0.02)] {
        let result = reduce(case(BLOCK, &format!("{ball}\nnode.block.{amount}")), &csv);
        near(value(&result, "loss_h"), 60.75, 1e-3);
        near(result.parameters["loss_h"].uncertainty, 60.75 * share, 1e-2);
    }
}

#[test]
fn an_area_with_an_emissivity_alone_only_radiates() {
    let lines = r#"steady = true
        link.loss.conductance
        link.loss.area = "100 cm2"
        link.loss.emissivity = 0.5
        link.loss.view_factor = 0.8"#;
    let expected = (5.0 / (5.670_374_419e-8 * 0.4 * 0.01) + 293.15f64.powi(4)).powf(0.25);
    near(column(&exact(&case(BLOCK, lines)), "temperature")[0], expected, 1e-8);
}

#[test]
fn a_simulation_is_read_back_by_its_case() {
    // With no initial temperature and no readings, the block starts at the room's temperature.
    let lines =
        "node.block.initial_temperature\nnode.room.temperature = \"35 °C\"\nsimulate.duration = \"600 s\"";
    near(column(&exact(&case(BLOCK, lines)), "temperature")[20], 308.15 + 5.0 * step(200.0), 1e-9);

    let steady = r#"node.block.power = { column = "Q", scale = "0.1 W" }
        simulate.powers = ["2 W", "6 W"]
        fit.free = ["loss_conductance"]"#;
    assert_eq!(exact(&case(BLOCK, steady)).to_csv(), "Q,T (°C)\n20,28\n60,44\n");
    near(value(&round_trip(case(BLOCK, steady)), "loss_conductance"), 0.25, 1e-9);

    let template = round_trip(Case::parse(Kind::Network.template(), "case.toml").unwrap());
    near(value(&template, "contact_conductance"), 0.3, 1e-5);
}

#[test]
#[ignore = "slow unless optimised"]
fn every_method_and_a_joint_fit_find_the_block() {
    let lines = "simulate.duration = \"600 s\"\nfit.free = [\"block_capacity\", \"loss_conductance\"]";
    let noisy = |seed| {
        with_readings(case(BLOCK, lines), &case(BLOCK, lines).simulate(&seeded(seed)).unwrap().to_csv())
    };
    for method in ["least-squares", "robust", "grid", "bayesian"] {
        let result = noisy(1).with_method(method).unwrap().reduce().unwrap();
        near(value(&result, "loss_conductance"), 0.25, 0.002);
        assert!(result.parameters["loss_conductance"].determined, "{method}");
    }
    let together = reduce_together(&[noisy(1), noisy(2)], &["block_capacity".to_owned()]).unwrap();
    let capacities: Vec<f64> =
        together.reduced().map(|(_, result)| value(result, "block_capacity")).collect();
    assert_eq!(capacities[0], capacities[1]);
    near(capacities[0], 50.0, 0.5);
}

#[test]
fn refusals_point_at_their_line() {
    let many: String = (0..63).map(|node| format!("node.n{node}.capacity = \"1 J/K\"\n")).collect();
    for (lines, at, words) in [
        ("node.lid.capacity = \"1 J/K\"", "node.lid", "node `lid` floats"),
        ("link.loss.between = [\"block\", \"rom\"]", "between", "no node called `rom`"),
        ("link.loss.between = [\"block\"]", "between", "two nodes"),
        ("link.loss.conductance = \"-1 W/K\"", "conductance", "above zero"),
        ("link.loss.resistance = \"1 K/W\"", "resistance", "does not apply"),
        ("node.block.capacity = \"-50 J/K\"", "capacity", "above zero"),
        ("node.room.power = \"1 W\"", "room.power", "held at a `temperature`"),
        ("node.block.reading = \"T9\"", "reading", "no column"),
        ("node.block.reading", "node.block", "no sensor"),
        (
            "link.loss.conductance\nfit.free = [\"block_capacity\"]",
            "link.loss",
            "loss_conductance is neither",
        ),
        ("node.block.power = { column = \"Q\", period = \"1 s\" }", "power", "`period` does not apply"),
        ("node.block.power = { value = \"5 W\", period = \"9 s\", duty = 2 }", "power", "from 0 to 1"),
        ("node.block.on = \"2 h\"", "power", "first comes on at 7200 s"),
        ("steady = true\nnode.block.on = \"2 s\"", "power", "changes in time"),
        ("node.room.temperature = { value = \"20 °C\", period = \"9 s\" }", "room", "needs `otherwise`"),
        ("node.block.power = { column = \"Q\" }\nfit.free = [\"block_power\"]", "free", "block_power_factor"),
        (&many, "node.n62", "one too many"),
    ] {
        let read = Case::parse(&text(BLOCK, lines), "case.toml");
        match read.and_then(|case| with_readings(case, &pulse()).reduce()) {
            Err(Error::Case { text, message, .. }) => {
                assert!(text.contains(at) && message.contains(words), "{lines}: {text}: {message}");
            }
            other => panic!("{lines}: {other:?}"),
        }
    }
}

#[test]
fn the_stored_network_gives_its_stored_result() {
    let json = std::fs::read_to_string(fixture("format-1/network-result.json")).unwrap();
    let stored = Results::from_json(&json).unwrap();
    let (_, then) = stored.reduced().next().unwrap();
    let today = Case::open(fixture("format-1/network.toml")).unwrap().reduce().unwrap();
    assert_eq!(today.inputs, then.inputs, "a key was read differently");
    for (name, then) in &then.parameters {
        near(value(&today, name), then.value, 0.2 * then.uncertainty);
    }
    let links =
        |result: &CaseResult| result.network.as_ref().unwrap().links.keys().cloned().collect::<Vec<_>>();
    assert_eq!(links(&today), links(then));
    assert!(words(&stored).contains("Heat along each link"));
}

#[test]
fn an_explanations_lines_free_the_nodes_own_parameter() {
    // The room is 1.5 K warmer than stated.
    let csv = curve("T (°C)", 10.0, 80, |t| {
        let rise = 1.5 * step(t) / 4.0 + 5.0 * (step(t) - step(t - 400.0));
        format!("{:.2}", 20.0 + rise)
    });
    let lines = "node.block.off = \"400 s\"\nfit.free = [\"loss_conductance\"]";
    let result = reduce(case(BLOCK, lines), &csv);
    let first = &result.explanations[0];
    assert_eq!(first.effects, ["fluid-offset"]);
    assert_eq!(first.case_lines, ["[fit]", "free = [\"loss_conductance\", \"room_temperature\"]"]);
    near(first.parameters["room_temperature"].value, 294.65, 0.01);
}

const FREE_LOSS: &str = "node.block.initial_temperature\nfit.free = [\"loss_conductance\"]";

/// The block's readings with 5 W on until 400 s, and the power's cell at each time.
fn switched_off(cell: impl Fn(f64) -> &'static str) -> String {
    curve("P (W),T (°C)", 10.0, 80, |t| format!("{},{}", cell(t), 20.0 + 5.0 * (step(t) - step(t - 400.0))))
}

fn refusal(lines: &str, csv: &str) -> String {
    match with_readings(case(BLOCK, lines), csv).reduce() {
        Err(Error::Case { message, .. }) => message,
        other => panic!("{lines}: {other:?}"),
    }
}

#[test]
fn a_held_input_is_carried_into_the_window_and_its_blanks_are_no_fault() {
    let csv = switched_off(|t| match t as u32 {
        0 => "5",
        400 => "0",
        _ => "",
    });
    for window in ["", "data.from = \"100 s\"", "data.from = \"100 s\"\ndata.to = \"300 s\""] {
        let lines = format!("{FREE_LOSS}\nnode.block.power = {{ column = \"P\", hold = true }}\n{window}");
        let result = reduce(case(BLOCK, &lines), &csv);
        near(value(&result, "loss_conductance"), 0.25, 1e-6);
        assert!(!codes(&result).contains(&"rows-skipped"), "{window}");
    }
}

#[test]
fn a_linear_input_is_interpolated_across_the_windows_edges() {
    // Under a ramp P = a t, the rise is (a/G) (t − τ (1 − exp(−t/τ))).
    let csv = curve("P (W),T (°C)", 10.0, 81, |t| {
        let power = if t % 400.0 == 0.0 { (0.01 * t).to_string() } else { String::new() };
        format!("{power},{}", 20.0 + 0.04 * (t - 50.0 * step(t)))
    });
    for end in [300, 700] {
        let window = format!("data.from = \"100 s\"\ndata.to = \"{end} s\"");
        let lines = format!("{FREE_LOSS}\nnode.block.power = {{ column = \"P\" }}\n{window}");
        near(value(&reduce(case(BLOCK, &lines), &csv), "loss_conductance"), 0.25, 1e-6);
    }
}

#[test]
fn an_input_that_is_missing_at_either_end_is_refused() {
    let stops = switched_off(|t| if t < 200.0 { "5" } else { "" });
    let starts_late = switched_off(|t| if t < 400.0 { "" } else { "0" });
    for (csv, hold, lines, remedy) in [
        (&stops, false, "line 22 to line 81", "hold = true"),
        (&stops, true, "line 22 to line 81", "`to`"),
        (&starts_late, false, "line 2 to line 41", "`from`"),
        (&starts_late, true, "line 2 to line 41", "`from`"),
    ] {
        let power = format!("node.block.power = {{ column = \"P\", hold = {hold} }}");
        let message = refusal(&format!("{FREE_LOSS}\n{power}"), csv);
        assert!(["\"P (W)\"", lines, remedy].iter().all(|part| message.contains(part)), "{message}");
    }
    // Two rows of 22 are too many, but one is not.
    let lines =
        |end: u32| format!("{FREE_LOSS}\nnode.block.power = {{ column = \"P\" }}\ndata.to = \"{end} s\"");
    assert!(refusal(&lines(210), &stops).contains("`to`"));
    near(value(&reduce(case(BLOCK, &lines(200)), &stops), "loss_conductance"), 0.25, 1e-6);
}

#[test]
fn cells_that_one_sensor_lost_are_not_called_rows() {
    let csv = curve("T (°C),U (°C)", 10.0, 80, |t| {
        let reading = 20.0 + 5.0 * step(t);
        if t < 200.0 { format!("{reading},{reading}") } else { format!("{reading},NaN") }
    });
    let result = reduce(case(BLOCK, &format!("{FREE_LOSS}\nnode.block.reading = [\"T\", \"U\"]")), &csv);
    let skipped: Vec<_> =
        result.findings.iter().filter(|found| found.code.as_str() == "rows-skipped").collect();
    assert_eq!((result.observations, skipped.len(), skipped[0].lines.len()), (80, 1, 60));
    let message = &skipped[0].message;
    assert!(message.starts_with("The column \"U (°C)\" has no usable value in 60 rows"), "{message}");
}

#[test]
fn only_a_value_that_can_be_trusted_is_called_fixed() {
    let json = std::fs::read_to_string(fixture("format-1/network-result.json")).unwrap();
    let stored = Results::from_json(&json).unwrap();
    let mut open = stored.reduced().next().unwrap().1.clone();
    open.findings.clear();
    open.derived.clear();
    open.free.truncate(2);
    open.parameters.get_mut(&open.free[0]).unwrap().determined = false;
    let says_fixed = |interval: [Option<f64>; 2], code: Option<FindingCode>| {
        let mut result = open.clone();
        let second = result.parameters.get_mut(&open.free[1]).unwrap();
        second.value = 1.0;
        second.determined = true;
        second.interval = interval;
        result.findings.extend(code.map(|code| Finding::new(code, "It is in doubt.".to_owned())));
        words(&Results::new([Ok(result)])).contains("do fix")
    };
    let narrow = [Some(0.9), Some(1.1)];
    assert!(says_fixed(narrow, None));
    for interval in
        [[Some(0.0), Some(9.0)], [Some(1e-9), Some(9.0)], [Some(-1.0), Some(3.0)], [Some(0.9), None]]
    {
        assert!(!says_fixed(interval, None), "{interval:?}");
    }
    for code in [FindingCode::DeadSensor, FindingCode::NotSteady, FindingCode::Implausible] {
        assert!(!says_fixed(narrow, Some(code)), "{code:?}");
    }
}

#[test]
fn a_wrong_free_name_suggests_the_same_link_and_nothing_already_free() {
    let leak = "link.lost.between = [\"block\", \"room\"]\nlink.lost.resistance = \"9 K/W\"";
    for (free, said) in [
        (r#""loss_resistance", "lost_resistance""#, "did you mean \"loss_conductance\""),
        (r#""loss_resistance""#, "did you mean \"loss_conductance\""),
        (r#""lost_conductance""#, "did you mean \"lost_resistance\""),
        (r#""block_capacity", "block_capacty""#, "choose from"),
    ] {
        let message = refusal(&format!("{leak}\nfit.free = [{free}]"), &pulse());
        assert!(message.contains(said), "{free}: {message}");
    }
}

/// A chip on a sink, with 10 W on for 10 minutes. No value is stated.
const CHIP: &str = r#"kind = "network"
node.chip.power = { value = "10 W", off = "10 min" }
node.chip.reading = "chip"
node.sink.reading = "sink"
node.room.temperature = "22 °C"
link.paste.between = ["chip", "sink"]
link.fins.between = ["sink", "room"]
fit.explanations = false
"#;
const CHIP_CAPACITY: f64 = 20.0;
const SINK_CAPACITY: f64 = 60.0;
const PASTE: f64 = 0.5;
const FINS: f64 = 0.25;

/// The slow and the fast rate of decay: the roots of the characteristic quadratic.
fn chip_rates(fins: f64) -> [f64; 2] {
    let sum = PASTE / CHIP_CAPACITY + (PASTE + fins) / SINK_CAPACITY;
    let product = PASTE * fins / (CHIP_CAPACITY * SINK_CAPACITY);
    let fast = 0.5 * (sum + (sum * sum - 4.0 * product).sqrt());
    [product / fast, fast]
}

/// The chip's and the sink's rise a time after one watt comes on, by Laplace's transform.
fn chip_step(fins: f64, time: f64) -> [f64; 2] {
    let [slow, fast] = chip_rates(fins);
    let [slow_decay, fast_decay] = [slow, fast].map(|rate| (-rate * time.max(0.0)).exp());
    let sink = (1.0 - (fast * slow_decay - slow * fast_decay) / (fast - slow)) / fins;
    let sink_rate = slow * fast * (slow_decay - fast_decay) / (fast - slow) / fins;
    [sink + (SINK_CAPACITY * sink_rate + fins * sink) / PASTE, sink]
}

/// The chip's and the sink's readings, with this noise and rounded to this step. `sink_reading` may spoil the sink's.
fn chip_log(fins: f64, seed: u64, noise: f64, step: f64, sink_reading: fn(f64) -> f64) -> String {
    let mut random = Random::new(seed, 0);
    let mut csv = "Time (s),chip (°C),sink (°C)\n".to_owned();
    for time in (0..=120).map(|row| 10.0 * f64::from(row)) {
        let [chip, sink] = [0, 1].map(|node| {
            let rise = 10.0 * (chip_step(fins, time)[node] - chip_step(fins, time - 600.0)[node]);
            ((22.0 + rise + noise * random.normal()) / step).round() * step
        });
        csv += &format!("{time},{chip},{}\n", sink_reading(sink));
    }
    csv
}

#[test]
#[ignore = "a long statistical run"]
fn a_fit_at_the_end_of_a_ridge_determines_only_what_is_the_same_along_it() {
    let [slow, fast] = chip_rates(FINS);
    for seed in 0..12 {
        let csv = chip_log(FINS, seed, 0.05, 1e-4, |sink| sink);
        let result = reduce(case(CHIP, "node.chip.reading"), &csv);
        for (name, truth) in
            [("chip_capacity", CHIP_CAPACITY), ("sink_capacity", SINK_CAPACITY), ("paste_conductance", PASTE)]
        {
            let found = &result.parameters[name];
            let [low, high] = found.interval;
            let holds_truth = low.is_none_or(|low| low < truth) && high.is_none_or(|high| truth < high);
            assert!(!found.determined && holds_truth, "seed {seed}, {name}: {found:?}");
        }
        assert!(!result.derived["overall_conductance"].determined, "seed {seed}");
        for (found, truth) in [
            (&result.parameters["fins_conductance"], FINS),
            (&result.derived["time_constant_1"], 1.0 / slow),
            (&result.derived["time_constant_2"], 1.0 / fast),
        ] {
            assert!(found.determined, "seed {seed}: {found:?}");
            near(found.value, truth, 0.04 * truth);
        }
    }
}

#[test]
#[ignore = "slow unless optimised"]
fn a_stuck_sensor_is_found_though_the_fit_holds_its_node_still() {
    let csv = chip_log(FINS, 1, 0.05, 0.1, |_| 22.0);
    for lines in ["", r#"node.sink.capacity = "60 J/K""#, r#"link.fins.conductance = "0.25 W/K""#] {
        let result = reduce(case(CHIP, lines), &csv);
        assert_eq!(codes(&result).first(), Some(&"dead-sensor"), "{lines}");
    }
}

#[test]
#[ignore = "a long statistical run"]
fn a_sink_that_truly_stays_within_its_last_digit_is_not_a_dead_sensor() {
    // A water-cooled sink rises 0.01 K.
    for seed in 0..20 {
        let step = [0.1, 0.25, 0.5, 1.0][seed as usize % 4];
        let csv = chip_log(1000.0, seed, 0.15 * step, step, |sink| sink);
        let result = reduce(case(CHIP, r#"node.sink.capacity = "60 J/K""#), &csv);
        assert!(!codes(&result).contains(&"dead-sensor"), "seed {seed}");
    }
}

#[test]
#[ignore = "a long statistical run"]
fn the_sampler_converges_on_the_heavy_tails_that_two_sensors_give() {
    for seed in 0..3 {
        let csv = chip_log(FINS, seed, 0.05, 1e-4, |sink| sink);
        let result = reduce(case(CHIP, r#"fit.method = "bayesian""#), &csv);
        for (name, truth) in [("chip_capacity", CHIP_CAPACITY), ("fins_conductance", FINS)] {
            assert!(result.parameters[name].determined, "seed {seed}: {:?}", result.convergence);
            near(value(&result, name), truth, 0.02 * truth);
        }
    }
}
