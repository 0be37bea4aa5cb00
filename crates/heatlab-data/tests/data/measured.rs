//! Measured files that belong to others and are kept beside the project, in `../shared/data/measured`.
//! Run with `cargo test -p heatlab-data -- --ignored`. Counts and first readings are read off the files.

use crate::*;

fn measured(name: &str, selection: &Selection) -> Columns {
    let path = format!("{}/../../../shared/data/measured/{name}", env!("CARGO_MANIFEST_DIR"));
    let readings = Table::open(path, &ReadOptions::default()).and_then(|table| table.extract(selection));
    readings.unwrap_or_else(|error| panic!("{name}: {error}"))
}

#[test]
#[ignore = "needs ../shared"]
fn every_file_gives_its_rows() {
    let column = |name: &str| automatic().column(Role::Temperature, name);
    let from = |time: &str| time.parse().unwrap();
    for (name, selection, rows, first, faults) in [
        ("water-no-header.dat", automatic(), 876, [0.02, 86.2], vec![]),
        ("pan-kelvin.xlsx", automatic(), 48, [0.0, 74.85], vec![]),
        ("sphere-steel-labview.txt", automatic(), 20_000, [0.0, 5.058319], vec![]),
        ("rod-lacquered.csv", automatic(), 78, [0.0, 72.2], vec![]),
        ("rod-polished.csv", automatic(), 78, [20.0, 80.2], vec![]),
        ("rod-polished-typos.csv", automatic(), 77, [20.0, 80.2], vec![(77, SkipReason::OutOfOrder)]),
        ("rod-serial-log.csv", automatic(), 7952, [0.0, 81.82], vec![(7954, SkipReason::CutOff)]),
        ("canister-three-runs.csv", column("7"), 782, [0.0, 48.0], vec![]),
        ("coffee-minutes.csv", column("2"), 1547, [0.0, 21.2], vec![]),
        ("sphere-copper-black.csv", column("specimen"), 19_160, [0.5, 95.0], vec![]),
        ("sphere-copper-gold.csv", column("specimen"), 17_278, [0.5, 95.0], vec![]),
        ("sphere-brass-bath.txt", column("Shape Temp."), 329, [0.0, 5.4], vec![]),
        ("fin-aluminium.csv", column("T0").column(Role::Temperature, "T6"), 60, [15.63, 48.25], vec![]),
    ] {
        let readings = measured(name, &selection);
        assert_eq!((readings.lines.len(), skipped(&readings)), (rows, faults), "{name}");
        assert!(close(&[seconds(&readings)[0], celsius(&readings)[0]], &first, 1e-9), "{name}");
    }
    assert_eq!(measured("coffee-minutes.csv", &column("2").start(from("3 min"))).lines.len(), 1517);
    let bath = measured("sphere-brass-bath.txt", &column("Shape Temp.").start(from("15 s")));
    assert_eq!((bath.lines.len(), bath.dead_channels[0].number), (275, 3));
}

#[test]
#[ignore = "needs ../shared"]
fn files_with_several_sensors_and_inputs_give_every_row() {
    let timed = || Selection::new().detect(Role::Time);
    let board = timed().channel(Role::Temperature, "T1").channel(Role::Number, "Q1");
    let house = timed().channel(Role::Temperature, "T_int").channel(Role::Power, "P_hea");
    let wall = timed().channel(Role::Temperature, "T_amb").channel(Role::HeatFlux, "HeatFlux");
    let rod = (2..=6).fold(timed(), |selection, column| selection.channel(Role::Temperature, column));
    for (name, selection, rows, first) in [
        ("heater-board-sine.csv", board, 901, 50.0),
        ("test-house.csv", house, 233, 0.0),
        ("wall-known-flux.csv", wall, 4546, 1.3009),
        ("rod-waves.txt", rod, 3676, 296.88),
    ] {
        let readings = measured(name, &selection);
        assert_eq!((readings.lines.len(), skipped(&readings)), (rows, vec![]), "{name}");
        assert!(close(&[readings.channels[1].si[0].unwrap()], &[first], 1e-9), "{name}");
        assert!(readings.channels.iter().all(|channel| channel.skipped.is_empty()), "{name}");
    }
}
