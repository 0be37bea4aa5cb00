//! Each refusal names the node or link at fault.

use heatlab_core::units::*;
use heatlab_core::{Model, Result};
use heatlab_network::{Link, Network, NetworkModel, Node, Sensor, Signal};

use crate::support::*;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

fn board() -> Network {
    Board::new(5.8, 0.5, 0.042, 0.028).network(watts(2.0))
}

#[test]
fn faults_of_one_node_or_link() {
    assert_refused(board().with_node("lid", lump(Some(-1.0))), "lid_capacity is -1 J/K");
    assert_refused(board().with_node("heater", Node::unknown()), "two nodes called `heater`");
    assert_refused(board().with_node("bath", Node::held(kelvin(f64::NAN))), "bath_temperature");
    assert_refused(
        board().with_node("bath", Node::held(kelvin(ROOM)).with_power(watts(1.0))),
        "`bath` is held",
    );
    assert_refused(board().with_link("leak", ["sensor", "rom"], Link::unknown()), "no node called `rom`");
    assert_refused(board().with_link("leak", ["room", "room"], Link::unknown()), "to itself");
    assert_refused(board().with_link("leak", ["sensor", "room"], link(Some(-2.0))), "leak_conductance is -2");
    let glow = Link::radiation(square_meters(1.0), 1.2, 1.0);
    assert_refused(board().with_link("glow", ["sensor", "room"], glow), "glow_emissivity");
    let crowd = (0..Network::MOST_NODES)
        .try_fold(board(), |all, node| all.with_node(node.to_string(), Node::unknown()));
    assert_refused(crowd, "node `61` is one too many");
}

#[test]
fn faults_of_a_whole_network() -> Result<()> {
    let times = evenly(3, 10.0);
    assert_refused(board().with_node("lid", lump(Some(1.0)))?.run(&times), "node `lid` floats");
    let island = board().with_node("a", lump(Some(1.0)))?.with_node("b", lump(Some(1.0)))?.with_link(
        "bridge",
        ["a", "b"],
        link(Some(1.0)),
    )?;
    assert_refused(island.steady(), "node `a` floats");
    assert_refused(island.run(&times), "how warm node `a` is");
    assert_refused(Board::default().network(watts(2.0)).run(&times), "`heater_capacity` has no value");
    assert_refused(Board::new(5.8, 0.5, 0.042, 0.028).network(watts(-50.0)).steady(), "below absolute zero");
    let pulses = Signal::square(watts(1.0), watts(0.0), seconds(1e-9), 0.5)?;
    let pulsed = Board::new(5.8, 0.5, 0.042, 0.028).network(pulses);
    assert_refused(pulsed.steady(), "`heater_power` changes in time");
    assert_refused(pulsed.run(&times), "over a million times");
    assert_refused(board().run([5.0, 1.0].map(seconds)), "put them in order");
    assert_refused(Network::new().steady(), "no node");
    Ok(())
}

#[test]
fn faults_of_the_readings() -> Result<()> {
    let sensor = |node| Sensor::new(node, evenly(3, 10.0), [kelvin(ROOM); 3]).unwrap();
    assert_refused(NetworkModel::new(&board(), []), "no node has a reading");
    assert_refused(NetworkModel::new(&board(), [sensor("room")]), "`room` is held");
    assert_refused(NetworkModel::new(&board(), [sensor("lid")]), "no node called `lid`");
    let steady = Sensor::steady("heater", [kelvin(ROOM)])?;
    assert_refused(NetworkModel::new(&board(), [sensor("sensor"), steady]), "do not have the same rows");
    assert_refused(Sensor::new("sensor", evenly(3, 10.0), [kelvin(ROOM); 2]), "2 readings at 3 times");

    let model = NetworkModel::new(&board(), [sensor("sensor")])?;
    assert_refused(model.predict(&[1.0]), "1 values were given");
    assert_refused(model.states_at(&stated(&model), [seconds(-1.0)]), "no earlier than 0 s");
    for position in 0..model.parameters().len() {
        let mut values = stated(&model);
        values[position] = f64::NAN;
        assert_refused(model.predict(&values), &model.parameters()[position].name);
    }
    Ok(())
}
