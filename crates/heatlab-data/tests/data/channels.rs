//! Named columns, each with its own gaps.

use heatlab_core::units::{HeatFlux, Power, Temperature, TemperatureDifference};
use heatlab_data::Channel;

use crate::*;

fn gaps(channel: &Channel) -> Vec<(usize, SkipReason)> {
    channel.skipped.iter().map(|row| (row.line, row.reason)).collect()
}

fn two_sensors() -> Selection {
    Selection::new().detect(Role::Time).channel(Role::Temperature, "A").channel(Role::Temperature, "B")
}

#[test]
fn each_is_read_as_its_own_quantity() {
    let file = "Time (min),Wall (°F),Heater (mW),q (kW/m2),Duty (%)\n0,212,500,2,50\n1,32,250,3,75 %\n";
    let selection = Selection::new()
        .detect(Role::Time)
        .channel(Role::Number, "Duty")
        .channel(Role::HeatFlux, "q")
        .channel(Role::Power, 3)
        .channel(Role::Temperature, "Wall")
        .channel(Role::Temperature, "Wall");
    let read = read_with(file, &selection).unwrap();
    let last: Vec<f64> = read.channels.iter().map(|channel| channel.si[1].unwrap()).collect();
    assert!(close(&last, &[75.0, 3000.0, 0.25, 273.15, 273.15], 1e-9), "{last:?}");
    assert_eq!(seconds(&read), [0.0, 60.0]);
    assert!(read.channels[1].values::<HeatFlux>().is_some());
    assert!(read.channels[1].values::<Power>().is_none());
    assert!(read.channels[3].values::<Temperature>().is_some());
    assert!(read.channels[3].values::<TemperatureDifference>().is_none());
}

#[test]
fn a_row_is_kept_while_one_sensor_has_a_value() {
    let file = "t,A,B\n0,40,30\n1,,29\n2,38,NaN\n3,-127,27\n4,36,26\n5,,\n6,34,24\n7,33,23\n";
    let read = read_with(file, &two_sensors()).unwrap();
    assert_eq!(read.lines, [2, 3, 4, 5, 6, 8, 9]);
    assert_eq!(skipped(&read), [(7, SkipReason::MissingCell)]);
    assert_eq!(gaps(&read.channels[0]), [(3, SkipReason::MissingCell), (5, SkipReason::ErrorCode)]);
    assert_eq!(gaps(&read.channels[1]), [(4, SkipReason::MissingCell)]);
    assert_eq!(read.channels[0].si[3], None);

    let late = read_with(file, &two_sensors().start("3 s".parse().unwrap())).unwrap();
    assert_eq!(gaps(&late.channels[0]), [(5, SkipReason::ErrorCode)]);
    assert_eq!(gaps(&late.channels[1]), []);
}

#[test]
fn a_sensor_that_is_read_less_often_has_no_faults() {
    let row =
        |time: usize| format!("{time},{},{}\n", 80 - time, if time.is_multiple_of(4) { "21" } else { "" });
    let file = "t,A,B\n".to_owned() + &(0..21).map(row).collect::<String>();
    let read = read_with(file, &two_sensors()).unwrap();
    assert_eq!(read.channels[1].si.iter().flatten().count(), 6);
    assert_eq!(gaps(&read.channels[1]), []);
}

#[test]
fn a_file_says_whether_it_has_a_time() {
    let has_time = |file: &str| {
        let table = Table::from_bytes(file, &ReadOptions::default()).unwrap();
        table.has_time(&Selection::new().channel(Role::Temperature, 2))
    };
    let unnamed: String = (0..12).map(|row| format!("{},{}\n", row * 5, 80 - row)).collect();
    for file in ["Time,T\n0,80\n5,79\n", "12:00:00,80\n12:00:05,79\n", &unnamed] {
        assert!(has_time(file), "{file}");
    }
    for file in ["Power (W),T\n5,30\n10,40\n15,50\n", "Run,T\n1,30\n2,40\n3,50\n", "T1,T2\n42.6,38.3\n"] {
        assert!(!has_time(file), "{file}");
    }
}

#[test]
fn a_channel_that_cannot_serve_is_named() {
    assert_refused(read_with("t,A\n0,1\n1,2\n", &two_sensors()), &["no column \"B\"", "2 \"A\""]);
    assert_refused(read_with("t,A,B\n0,40,NaN\n1,39,NaN\n", &two_sensors()), &["\"B\" is dead"]);
    let early = two_sensors().end("1 s".parse().unwrap());
    assert_refused(read_with("t,A,B\n0,40,\n1,39,\n2,38,20\n", &early), &["\"B\" has no usable value"]);
}
