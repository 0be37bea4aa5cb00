//! Networks against solutions that can be written down.

use approx::{assert_abs_diff_eq, assert_relative_eq};
use heatlab_core::units::*;
use heatlab_core::{ConstantH, Model, Result, Sphere, Surface};
use heatlab_network::{Link, Network, NetworkModel, Node, Sensor, Signal};

use crate::support::*;

#[test]
fn two_lumps_match_their_step_response_from_a_millisecond_to_a_day() -> Result<()> {
    let boards = [
        Board::new(5.8, 0.5, 0.042, 0.028),
        Board::new(8640.0, 1e-3, 0.1, 1.0),
        Board::new(1e-2, 8640.0, 0.1, 10.0),
        Board::new(4320.0, 4320.0, 0.1, 2e6),
    ];
    for board in boards {
        let mut times = vec![seconds(0.0)];
        times.extend((0..=90).map(|step| seconds(1e-4 * 10f64.powf(0.105 * step as f64))));
        let power = Signal::switched([(seconds(0.0), watts(5.0)), (seconds(5e4), watts(1.0))])?;
        let network = board.network(power);
        for (time, sensor) in times.iter().zip(network.run(&times)?.temperatures("sensor")?) {
            let rise = 5.0 * board.step_response(time.value) - 4.0 * board.step_response(time.value - 5e4);
            assert_abs_diff_eq!(sensor.value, ROOM + rise, epsilon = 1e-7);
        }
        for (constant, rate) in network.time_constants()?.iter().zip(board.rates()) {
            assert_relative_eq!(constant.value, 1.0 / rate, max_relative = 1e-10);
        }
    }
    Ok(())
}

#[test]
fn a_ladder_has_the_time_constants_of_a_discrete_string() -> Result<()> {
    // Equal lumps between two held ends decay at the rates 4 (G/C) sin²(k π / 2(n + 1)).
    let count = 30;
    let mut network = Network::new().with_node("0", Node::held(kelvin(ROOM)))?;
    for node in 1..=count + 1 {
        let own = if node <= count { lump(Some(3.0)) } else { Node::held(kelvin(ROOM)) };
        let name = node.to_string();
        network = network.with_node(&name, own)?.with_link(
            &name,
            [&(node - 1).to_string(), &name],
            link(Some(2.0)),
        )?;
    }
    let constants = network.time_constants()?;
    assert_eq!(constants.len(), count);
    for (k, constant) in constants.iter().enumerate() {
        let sine = (std::f64::consts::FRAC_PI_2 * (k + 1) as f64 / (count + 1) as f64).sin();
        assert_relative_eq!(constant.value, 3.0 / (8.0 * sine * sine), max_relative = 1e-11);
    }
    Ok(())
}

#[test]
fn two_lumps_alone_meet_at_their_weighted_mean() -> Result<()> {
    let network = Network::new()
        .with_node(
            "hot",
            Node::of_mass(grams(100.0), joules_per_kg_k(400.0)).with_initial_temperature(kelvin(370.0)),
        )?
        .with_node("cold", lump(Some(160.0)).with_initial_temperature(kelvin(290.0)))?
        .with_link("wall", ["hot", "cold"], Link::resistance(kelvin_per_watt(2.0)))?;
    let constants = network.time_constants()?;
    assert_eq!(constants.len(), 1);
    assert_relative_eq!(constants[0].value, 64.0, max_relative = 1e-12);
    let states = network.run([0.0, 64.0, 1e7].map(seconds))?;
    assert_abs_diff_eq!(states.temperatures("hot")?[2].value, 306.0, epsilon = 1e-9);
    assert_abs_diff_eq!(states.heat("wall")?[1].value, 40.0 / std::f64::consts::E, epsilon = 1e-9);
    Ok(())
}

#[test]
fn energy_is_conserved_with_radiation_and_convection() -> Result<()> {
    let ball = Surface::new(Sphere::new(millimeters(30.0))?)
        .with_convection(heatlab_core::PowerLaw::new(watts_per_m2_k(9.0), 0.25)?)
        .with_emissivity(0.8)?;
    let network = Network::new()
        .with_node("coil", lump(Some(2.0)).with_power(watts(8.0)))?
        .with_node("ball", Node::of_shape(ball.clone(), kilograms_per_m3(2700.0), joules_per_kg_k(900.0)))?
        .with_node("air", Node::held(kelvin(ROOM)))?
        .with_link("gap", ["coil", "ball"], Link::radiation(square_meters(2e-3), 0.9, 1.0))?
        .with_link("skin", ["air", "ball"], Link::surface(ball))?;
    let states = network.run(evenly(2001, 2000.0))?;
    let rise = |node| states.temperatures(node).unwrap()[2000].value - ROOM;
    let ball_capacity = 2700.0 * 900.0 * std::f64::consts::PI * 0.03f64.powi(3) / 6.0;
    // Simpson's rule. The link runs from the air, so its heat is negative.
    let weight = |row: usize| if row.is_multiple_of(2000) { 1.0 } else { 2.0 + 2.0 * (row % 2) as f64 };
    let gained: f64 =
        states.heat("skin")?.iter().enumerate().map(|(row, heat)| weight(row) * heat.value / 3.0).sum();
    assert_abs_diff_eq!(
        2.0 * rise("coil") + ball_capacity * rise("ball"),
        8.0 * 2000.0 + gained,
        epsilon = 2e-3
    );
    Ok(())
}

#[test]
fn a_radiation_shield_halves_the_heat() -> Result<()> {
    let gap = Link::radiation(square_meters(1.0), 0.5, 1.0);
    let network = Network::new()
        .with_node("hot", Node::held(Signal::rows([600.0, 1200.0].map(kelvin))?))?
        .with_node("shield", Node::unknown())?
        .with_node("cold", Node::held(kelvin(77.0)))?
        .with_link("inner", ["hot", "shield"], gap.clone())?
        .with_link("outer", ["shield", "cold"], gap)?;
    for (heat, hot) in network.steady()?.heat("outer")?.iter().zip([600f64, 1200.0]) {
        let unshielded = 0.5 * STEFAN_BOLTZMANN.value * (hot.powi(4) - 77f64.powi(4));
        assert_relative_eq!(heat.value, unshielded / 2.0, max_relative = 1e-12);
    }
    Ok(())
}

#[test]
fn an_unmeasured_node_starts_in_balance_and_each_sensor_keeps_its_gaps() -> Result<()> {
    let network = Network::new()
        .with_node("inside", lump(Some(1e3)).with_power(watts(50.0)))?
        .with_node("wall", lump(Some(1e4)))?
        .with_node("outside", Node::held(kelvin(280.0)))?
        .with_link("inner", ["inside", "wall"], link(Some(3.0)))?
        .with_link("outer", ["wall", "outside"], link(Some(1.0)))?;
    let first = Sensor::new("inside", [10.0, 20.0, 20.0, 90.0].map(seconds), [kelvin(300.0); 4])?;
    let second = Sensor::new("inside", [15.0, 90.0].map(seconds), [kelvin(301.0); 2])?;
    let model = NetworkModel::new(&network, [first, second])?;
    let mut values = stated(&model);
    let states = model.states(&values)?;
    assert_abs_diff_eq!(states.temperatures("wall")?[0].value, 295.0, epsilon = 1e-10);
    // Resistances in series add.
    assert_relative_eq!(derived(&model, &values, "overall_conductance"), 0.75, max_relative = 1e-12);

    values[heatlab_core::Parameter::position(model.parameters(), "inside_2_temperature_offset")?] = 0.5;
    let inside: Vec<f64> = states.temperatures("inside")?.iter().map(|t| t.value).collect();
    let expected = [inside[0], inside[2], inside[2], inside[3], inside[1] + 0.5, inside[3] + 0.5];
    assert_abs_diff_eq!(model.predict(&values)?[..], expected[..], epsilon = 1e-10);
    Ok(())
}

#[test]
fn a_lump_and_its_surface_share_their_dimensions() -> Result<()> {
    let ball =
        Surface::new(Sphere::new(millimeters(30.0))?).with_convection(ConstantH::new(watts_per_m2_k(20.0))?);
    let network = Network::new()
        .with_node("ball", Node::of_shape(ball.clone(), kilograms_per_m3(2700.0), joules_per_kg_k(900.0)))?
        .with_node("air", Node::held(kelvin(ROOM)))?
        .with_link("skin", ["ball", "air"], Link::surface(ball))?;
    let model = NetworkModel::new(&network, [Sensor::new("ball", evenly(3, 10.0), [kelvin(350.0); 3])?])?;
    let mut values = stated(&model);
    values[heatlab_core::Parameter::position(model.parameters(), "ball_diameter")?] = 0.06;
    // τ = ρ c D / 6h.
    assert_relative_eq!(derived(&model, &values, "time_constant_1"), 1215.0, max_relative = 1e-12);
    Ok(())
}
