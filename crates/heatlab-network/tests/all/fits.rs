//! Fits to computed readings whose true values are known.

use std::sync::Arc;

use approx::assert_relative_eq;
use heatlab_core::units::*;
use heatlab_core::{Circumstances, Effect, Model, PowerLaw, Result, Sphere, Surface, ThermalModel};
use heatlab_estimate::random::Random;
use heatlab_estimate::{Estimate, Fit, LeastSquares};
use heatlab_network::{Link, Network, NetworkModel, Node, Sensor, Signal};

use crate::support::*;

const TRUE_BOARD: Board =
    Board { heater: Some(5.8), sensor: Some(0.5), loss: Some(0.042), contact: Some(0.028) };

/// The true board's closed form under 2 W for 400 s, with a little noise, as `board` would model it.
fn board_model(board: Board) -> NetworkModel {
    let mut random = Random::new(1, 0);
    let times = evenly(451, 900.0);
    let mut reading = |time: &Time| {
        let rise = TRUE_BOARD.step_response(time.value) - TRUE_BOARD.step_response(time.value - 400.0);
        kelvin(ROOM + 2.0 * rise + 0.02 * random.normal())
    };
    let sensor = Sensor::new("sensor", &times, times.iter().map(&mut reading)).unwrap();
    let power = Signal::switched([(seconds(0.0), watts(2.0)), (seconds(400.0), watts(0.0))]).unwrap();
    NetworkModel::new(&board.network(power), [sensor]).unwrap()
}

fn is_determined(estimate: &Estimate, name: &str) -> bool {
    estimate.parameters().iter().find(|parameter| parameter.name == name).unwrap().is_determined()
}

#[test]
fn both_solutions_of_the_board_are_found_and_a_stated_value_chooses() -> Result<()> {
    // With the loss G, the rates' sum s and product p obey s = G/C₁ + p (C₁ + C₂)/G. That is a quadratic in C₁, whose
    // roots multiply to G²/p.
    let [slow, fast] = TRUE_BOARD.rates();
    let other = 0.042 * 0.042 / (slow * fast) / 5.8;

    let model = board_model(Board { sensor: Some(0.5), ..Board::default() });
    let estimate = LeastSquares::default().fit(&model, model.unknowns())?;
    assert_eq!(estimate.alternatives().len(), 1);
    assert!(is_determined(&estimate, "loss_conductance") && !is_determined(&estimate, "heater_capacity"));

    for (start, expected) in [(4.0, 5.8), (1.0, other)] {
        let model = board_model(Board { heater: Some(start), sensor: Some(0.5), ..Board::default() });
        let estimate = LeastSquares::default().fit(&model, (model.unknowns(), "heater_capacity"))?;
        assert_relative_eq!(fitted(&estimate, "heater_capacity"), expected, max_relative = 0.01);
        assert!(estimate.is_determined());
        assert_eq!(estimate.alternatives().len(), 1);
    }
    Ok(())
}

#[test]
#[ignore = "slow unless optimised"]
fn one_sensor_fixes_the_loss_and_the_time_constants_but_not_the_capacities() -> Result<()> {
    let model = board_model(Board::default());
    let estimate = LeastSquares::default().fit(&model, model.unknowns())?;
    assert_relative_eq!(fitted(&estimate, "loss_conductance"), 0.042, max_relative = 1e-3);
    assert!(is_determined(&estimate, "loss_conductance"));
    assert!(!is_determined(&estimate, "heater_capacity") && !is_determined(&estimate, "sensor_capacity"));
    for (name, rate) in ["time_constant_1", "time_constant_2"].into_iter().zip(TRUE_BOARD.rates()) {
        let constant = estimate.derive(|values| Ok(derived(&model, values, name)))?;
        assert!(constant.is_determined());
        assert_relative_eq!(constant.value.value(), 1.0 / rate, max_relative = 0.01);
    }
    Ok(())
}

#[test]
fn a_house_under_logged_weather_needs_no_starting_values() -> Result<()> {
    let times = evenly(600, 5.0 * 86_400.0);
    let weather = times.iter().map(|time| kelvin(283.0 + 5.0 * (time.value / 13_751.0).sin()));
    let outside = Signal::logged(&times, weather)?;
    let heating = Signal::held(&times, (0..600).map(|row| watts(f64::from(row * row / 900 % 2) * 2000.0)))?;
    let house = |[inside, walls, inner, outer]: [Option<f64>; 4], start: fn(Node) -> Node| {
        Network::new()
            .with_node(
                "inside",
                lump(inside).with_power(heating.clone()).with_initial_temperature(kelvin(299.0)),
            )?
            .with_node("walls", start(lump(walls)))?
            .with_node("outside", Node::held(outside.clone()))?
            .with_link("inner", ["inside", "walls"], link(inner))?
            .with_link("outer", ["walls", "outside"], link(outer))
    };
    let truth = [2.5e6, 1.5e7, 330.0, 65.0];
    let real = house(truth.map(Some), |walls| walls.with_initial_temperature(kelvin(300.0)))?;
    let unknown = house([None; 4], Node::with_unknown_initial_temperature)?;
    let model = NetworkModel::new(&unknown, [exact_sensor(&real, "inside", &times)])?;
    let estimate = LeastSquares::default().fit(&model, model.unknowns())?;
    let names = ["inside_capacity", "walls_capacity", "inner_conductance", "outer_conductance"];
    for (name, truth) in names.into_iter().zip(truth).chain([("walls_initial_temperature", 300.0)]) {
        assert_relative_eq!(fitted(&estimate, name), truth, max_relative = 1e-6);
    }
    Ok(())
}

#[test]
fn steady_rows_give_resistances_in_series() -> Result<()> {
    let powers = [2.0, 5.0, 9.0];
    let network = Network::new()
        .with_node("chip", Node::unknown().with_power(Signal::rows(powers.map(watts))?))?
        .with_node("sink", Node::unknown())?
        .with_node("air", Node::held(kelvin(ROOM)))?
        .with_link("paste", ["chip", "sink"], Link::unknown_resistance())?
        .with_link("fins", ["sink", "air"], Link::unknown_resistance())?;
    let chip = Sensor::steady("chip", powers.map(|power| kelvin(ROOM + 7.5 * power)))?;
    let sink = Sensor::steady("sink", [Some(kelvin(ROOM + 12.0)), None, Some(kelvin(ROOM + 54.0))])?;
    let model = NetworkModel::new(&network, [chip, sink])?;
    let estimate = LeastSquares::default().fit(&model, model.unknowns())?;
    assert_relative_eq!(fitted(&estimate, "paste_resistance"), 1.5, max_relative = 1e-8);
    assert_relative_eq!(fitted(&estimate, "fins_resistance"), 6.0, max_relative = 1e-8);
    Ok(())
}

#[test]
fn a_surface_is_fitted_described_and_given_rivals() -> Result<()> {
    let skin = Surface::new(Sphere::new(millimeters(30.0))?).with_emissivity(0.7)?;
    let ball = |skin: Surface| {
        Network::new()
            .with_node("core", lump(Some(10.0)).with_initial_temperature(kelvin(400.0)))?
            .with_node("shell", lump(Some(20.0)).with_initial_temperature(kelvin(400.0)))?
            .with_node("air", Node::held(kelvin(ROOM)))?
            .with_link("fill", ["core", "shell"], link(Some(0.2)))?
            .with_link("skin", ["shell", "air"], Link::surface(skin))
    };
    let real = ball(skin.clone().with_convection(heatlab_core::ConstantH::new(watts_per_m2_k(140.0))?))?;
    let model = NetworkModel::new(&ball(skin)?, [exact_sensor(&real, "core", &evenly(200, 600.0))])?;
    assert_eq!(model.unknowns(), ["skin_h"]);
    let estimate = LeastSquares::default().fit(&model, "skin_h")?;
    let surfaces = model.surfaces(&estimate.values())?;
    assert_relative_eq!(surfaces[0].mean_h.unwrap().value, 140.0, max_relative = 1e-5);
    assert_relative_eq!(surfaces[0].states[0].conditions.difference().value, 105.0, max_relative = 1e-9);

    // A power law with no exponent is the same law.
    let same = model.with_law(Arc::new(PowerLaw::new(watts_per_m2_k(140.0), 0.0)?)).unwrap();
    assert!(same.sum_of_squares(&stated(&same), None)? < 1e-6);

    let mut circumstances = Circumstances::default();
    circumstances.free = vec!["skin_h".into(), "air_temperature".into()];
    let effects: Vec<Effect> =
        model.rivals(&estimate.values(), &circumstances).iter().map(|rival| rival.effect).collect();
    assert_eq!(effects, [Effect::FLUID_DRIFT, Effect::SENSOR_LAG, Effect::H_GROWTH]);
    Ok(())
}

#[test]
fn a_lag_is_recovered() -> Result<()> {
    // A heated lump with τ = 100 s, read through a lag of 8 s.
    let times = evenly(150, 500.0);
    let share = |t: f64| 1.0 - (100.0 * (-t / 100.0).exp() - 8.0 * (-t / 8.0).exp()) / 92.0;
    let readings = times.iter().map(|time| kelvin(ROOM + 20.0 * share(time.value)));
    let network = Network::new()
        .with_node("block", lump(Some(10.0)).with_power(watts(2.0)))?
        .with_node("room", Node::held(kelvin(ROOM)))?
        .with_link("loss", ["block", "room"], Link::unknown())?;
    let model = NetworkModel::new(&network, [Sensor::new("block", &times, readings)?])?;
    let estimate = LeastSquares::default().fit(&model, ["loss_conductance", "block_lag"])?;
    assert_relative_eq!(fitted(&estimate, "block_lag"), 8.0, max_relative = 1e-5);
    Ok(())
}

/// For each parameter, the share of runs whose 95 % interval holds the truth. Each of three sensors has an offset of its
/// own, a slow wander, and white noise, and none of that is stated.
fn coverage(runs: u64) -> Result<Vec<f64>> {
    let truth = [20.0, 60.0, 35.0, 0.8, 0.5, 0.3];
    let nodes = ["heater", "block", "case"];
    let rig = |values: [Option<f64>; 6]| {
        let power = Signal::square(watts(6.0), watts(0.0), seconds(700.0), 0.5)?;
        let at_rest = |capacity| lump(capacity).with_initial_temperature(kelvin(ROOM));
        Network::new()
            .with_node("heater", at_rest(values[0]).with_power(power))?
            .with_node("block", at_rest(values[1]))?
            .with_node("case", at_rest(values[2]))?
            .with_node("room", Node::held(kelvin(ROOM)))?
            .with_link("a", ["heater", "block"], link(values[3]))?
            .with_link("b", ["block", "case"], link(values[4]))?
            .with_link("c", ["case", "room"], link(values[5]))
    };
    let times = evenly(200, 1800.0);
    let states = rig(truth.map(Some))?.run(&times)?;
    let mut covered = vec![0.0; truth.len()];
    let mut widths = vec![Vec::new(); truth.len()];
    let mut squared_errors = vec![0.0; truth.len()];
    for run in 0..runs {
        let mut random = Random::new(7, run);
        let mut sensors = Vec::new();
        for node in nodes {
            let offset = 0.2 * random.normal();
            let mut wander = 0.05 * random.normal();
            let mut readings = states.temperatures(node)?;
            for reading in &mut readings {
                // The wander forgets itself in a tenth of the record.
                wander = 0.95 * wander + 0.05 * (1.0 - 0.95f64 * 0.95).sqrt() * random.normal();
                reading.value += offset + wander + 0.03 * random.normal();
            }
            sensors.push(Sensor::new(node, &times, readings)?);
        }
        let model = NetworkModel::new(&rig([None; 6])?, sensors)?;
        let estimate = LeastSquares::default().fit(&model, model.unknowns())?;
        for (index, parameter) in estimate.parameters().iter().enumerate() {
            let [low, high] = parameter.interval;
            covered[index] += f64::from((low..=high).contains(&truth[index])) / runs as f64;
            widths[index].push(high - low);
            squared_errors[index] += (parameter.value.value() - truth[index]).powi(2);
        }
    }
    // With the errors known, an interval would reach 1.96 rms errors each way. Three sensors show their own errors with
    // two or three degrees of freedom, which costs about twice that.
    for (widths, squared_errors) in widths.iter_mut().zip(squared_errors) {
        let reach = 0.5 * heatlab_core::numeric::median(widths) / (squared_errors / runs as f64).sqrt();
        println!("the median interval reaches {reach:.1} rms errors");
        assert!(reach < 7.0, "the intervals cover only by being wide");
    }
    Ok(covered)
}

#[test]
#[ignore = "a long statistical run"]
fn intervals_cover_the_truth_when_sensors_have_offsets_and_drift() -> Result<()> {
    let covered = coverage(20)?;
    assert!(covered.iter().sum::<f64>() / covered.len() as f64 >= 0.9, "{covered:?}");
    Ok(())
}

#[test]
#[ignore = "a long statistical run"]
fn every_interval_covers_the_truth_in_a_long_run() -> Result<()> {
    let covered = coverage(400)?;
    println!("{covered:.3?}");
    assert!(covered.iter().all(|&share| share >= 0.9), "{covered:?}");
    Ok(())
}
