//! Slips in a Rust program that must not give a quiet wrong answer. All readings are computed from closed forms.

use heatlab::prelude::*;
use heatlab::random::Random;
use heatlab::units::{joules_per_k, kelvin_per_hour};
use heatlab::{Analysis, Face, Layer, Layers, Link, Network, NetworkModel, Node, Sensor};

use crate::support::*;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

fn ball() -> Result<LumpedBody> {
    LumpedBody::new(Sphere::new(millimeters(50.0))?, grams(585.0), joules_per_kg_k(385.0))
}

fn ball_cooling(h: f64) -> Result<(Cooling, Estimate)> {
    let time_constant = 0.585 * 385.0 / (h * std::f64::consts::PI * 0.05 * 0.05);
    let times = evenly(30, 3000.0);
    let curve: Vec<f64> = times.iter().map(|t| ROOM + 60.0 * (-t / time_constant).exp()).collect();
    let cooling = Cooling::new(ball()?, kelvin(ROOM), readings(&times, &curve))?;
    let estimate = LeastSquares::default().fit(&cooling, (H, INITIAL_TEMPERATURE))?;
    Ok((cooling, estimate))
}

#[test]
fn an_unknown_of_a_network_must_be_free() -> Result<()> {
    let network = Network::new()
        .with_node("block", Node::unknown())?
        .with_node("room", Node::held(kelvin(ROOM)))?
        .with_link("loss", ["block", "room"], Link::unknown())?;
    let times = evenly(20, 400.0);
    let curve = times.iter().map(|t| kelvin(ROOM + 40.0 * (-t / 138.0).exp()));
    let model =
        NetworkModel::new(&network, [Sensor::new("block", times.iter().copied().map(seconds), curve)?])?;
    assert_refused(LeastSquares::default().fit(&model, "loss_conductance"), "`block_capacity` is neither");
    Ok(())
}

#[test]
fn a_body_or_a_wall_with_no_h_is_not_solved() -> Result<()> {
    let (cooling, _) = ball_cooling(8.0)?;
    assert_refused(cooling.transient().conducting(watts_per_m_k(400.0))?.simulate(celsius(80.0)), "no h");

    let wall = Layers::wall(square_meters(1.0))?
        .with_layer(Layer::new("brick", meters(0.1), watts_per_m_k(0.5))?)?
        .with_front(Face::held(celsius(20.0)))?
        .with_back(Face::convecting(ConstantH::default()).with_fluid_temperature(celsius(0.0)))?;
    assert_refused(wall.solve(), "no h at the back");
    Ok(())
}

#[test]
fn another_runs_estimate_is_refused() -> Result<()> {
    let (_, estimate) = ball_cooling(8.0)?;
    let (other, _) = ball_cooling(16.0)?;
    assert_refused(Analysis::new(other, estimate), "another model");
    Ok(())
}

#[test]
fn the_scale_on_a_constant_h_is_a_ratio() -> Result<()> {
    let (cooling, estimate) = ball_cooling(8.0)?;
    let analysis = Analysis::new(cooling, estimate)?;
    for (stated, factor) in [(8.0, 1.0), (4.0, 2.0)] {
        let scale = analysis.scale(ConstantH::new(watts_per_m2_k(stated))?).unwrap();
        assert_close(scale.factor.value.value(), factor, 1e-5, stated);
        assert_eq!(scale.is_within_scatter, Some(factor == 1.0));
    }
    Ok(())
}

/// Long after the start, the ball follows the air one time constant behind.
#[test]
fn a_drifting_room_brings_only_the_temperatures_that_lie_its_way() -> Result<()> {
    let body = ball()?.with_convection(ConstantH::new(watts_per_m2_k(8.0))?);
    let time_constant = 0.585 * 385.0 / (8.0 * std::f64::consts::PI * 0.05 * 0.05);
    let time = |drift: f64, target: f64| {
        let transient =
            Transient::new(body.clone(), celsius(20.0))?.with_fluid_drift(kelvin_per_hour(drift))?;
        transient.time_to_reach(celsius(80.0), celsius(target))
    };
    assert_eq!(time(1.0, 10.0)?, None);
    assert_eq!(time(-1.0, 90.0)?, None);
    assert_close(time(1.0, 90.0)?.unwrap().value, 70.0 * 3600.0 + time_constant, 1e-5, "warming");
    assert_close(time(-1.0, 0.0)?.unwrap().value, 20.0 * 3600.0 + time_constant, 1e-5, "cooling");
    Ok(())
}

/// A heater of 5.8 J/K, read through a sensor, has a second solution near 0.75 J/K that fits about as well.
#[test]
#[ignore = "slow unless optimised"]
fn a_stated_value_chooses_between_solutions_that_noise_cannot_tell_apart() -> Result<()> {
    let network = Network::new()
        .with_node("heater", Node::of_capacity(joules_per_k(5.0)).with_power(watts(2.0)))?
        .with_node("sensor", Node::of_capacity(joules_per_k(0.5)))?
        .with_node("room", Node::held(kelvin(ROOM)))?
        .with_link("loss", ["heater", "room"], Link::unknown())?
        .with_link("contact", ["heater", "sensor"], Link::unknown())?;
    // The two rates of decay are the roots of s² − sum s + product.
    let sum: f64 = (0.042 + 0.028) / 5.8 + 0.028 / 0.5;
    let product = 0.042 * 0.028 / (5.8 * 0.5);
    let gap = (sum * sum - 4.0 * product).sqrt();
    let slow = 0.5 * (sum - gap);
    let fast = 0.5 * (sum + gap);
    let rise = |t: f64| 2.0 / 0.042 * (1.0 - (fast * (-slow * t).exp() - slow * (-fast * t).exp()) / gap);
    let times = evenly(60, 600.0);
    for seed in 0..12 {
        let mut random = Random::new(seed, 0);
        let curve = times.iter().map(|&t| kelvin(ROOM + rise(t) + 0.02 * random.normal()));
        let sensor = Sensor::new("sensor", times.iter().copied().map(seconds), curve)?;
        let model = NetworkModel::new(&network, [sensor])?;
        let estimate = LeastSquares::default().fit(&model, ("heater_capacity", model.unknowns()))?;
        assert_close(estimate.parameters()[0].value.value(), 5.8, 0.02, seed);
    }
    Ok(())
}
