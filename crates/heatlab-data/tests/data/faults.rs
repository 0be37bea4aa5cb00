//! Rows that cannot be used, and rows that only look so.

use heatlab_data::Role;
use heatlab_data::SkipReason::{CutOff, ErrorCode, Misaligned, MissingCell, OutOfOrder, Unreadable};

use crate::*;

/// A file with no header, so that the nth value is on line n.
fn with_times(times: &str) -> String {
    times.split(' ').enumerate().map(|(row, time)| format!("{time},{}.5\n", 80 - row)).collect()
}

fn with_values(values: &str) -> String {
    values.split(' ').enumerate().map(|(row, value)| format!("{},{value}\n", row * 10)).collect()
}

fn by_number(file: &str) -> Columns {
    read_with(file, &Selection::new().column(Role::Time, 1).column(Role::Temperature, 2)).unwrap()
}

#[test]
fn a_slip_in_the_time_costs_its_own_row() {
    for (times, line) in [
        ("3260 3560 3860 7575 4460 4760", 4),
        ("0 60 120 18 240 300", 4),
        ("0 60 120 100 240 300", 4),
        ("0 60 200 180 240 300", 3),
        ("0 60 120 180 2400 300", 5),
        ("900 60 120 180 240", 1),
        ("23:57:00 23:58:00 03:59:00 00:00:00 00:01:00", 3),
        ("23:56:00 23:57:00 03:58:00 23:59:00 00:00:00", 3),
    ] {
        assert_eq!(skipped(&by_number(&with_times(times))), [(line, OutOfOrder)], "{times}");
    }
    assert_eq!(seconds(&by_number(&with_times("0 1 1 1 2"))), [0.0, 1.0, 1.0, 1.0, 2.0]);
}

#[test]
fn a_restart_is_never_spliced_into_the_run() {
    let long: Vec<String> = (0..30).map(|time| time.to_string()).collect();
    let readings = by_number(&with_times(&format!("0 1 2 {}", long.join(" "))));
    assert_eq!(skipped(&readings), [(1, OutOfOrder), (2, OutOfOrder), (3, OutOfOrder)]);
    let twice = format!("t,T\n{}", with_times("0 1 2 3 4 0 1 2 3 4"));
    assert_refused(read_with(twice, &automatic()), &["line 7", "several runs"]);
}

#[test]
fn newest_first_is_turned_round() {
    assert_eq!(read("t,T\n120,69\n60,74\n0,80\n").lines, [4, 3, 2]);
    assert_eq!(
        seconds(&read("t,T\n00:01:00,64\n00:00:00,69\n23:59:00,74\n23:58:00,80\n")),
        [0.0, 60.0, 120.0, 180.0]
    );
}

#[test]
fn error_codes_are_skipped() {
    for code in [
        "-127", "-127.00", "-999", "9999", "9.9e37", "-9.9E+37", "-66055.3", "85.0", "999.9", "1023.75",
        "-273.15",
    ] {
        for line in [1, 4, 7] {
            let mut values = ["41.0", "40.5", "40.1", "39.7", "39.3", "39.0", "38.7"];
            values[line - 1] = code;
            assert_eq!(skipped(&by_number(&with_values(&values.join(" ")))), [(line, ErrorCode)], "{code}");
        }
    }
}

#[test]
fn real_readings_and_plain_spikes_are_kept() {
    for values in [
        "95 90 85.0 80 76",
        "85.0 74.3 69.1 64.4",
        "85.0 30 22 21",
        "85 85 85 85 85 60 59.9 59.8",
        "70 80 85 82 79",
        "84.9 85.0 84.9 85.0 84.9",
        "20 50 70 80 85",
        "-100 -115 -127 -136 -143",
        "1010 999 990 981",
        "41 40.5 62.3 39.7 0.5 39",
    ] {
        assert_eq!(skipped(&by_number(&with_values(values))), [], "{values}");
    }
}

#[test]
fn each_fault_has_its_reason() {
    let sound: String = (8..40).map(|time| format!("{time},{}.0\n", 110 - time)).collect();
    let faulty = "t,T\nx0,80.0\n1,79.0\n2,\n3,7B.0\n4,76,5\n,75.0\ndoor opened\n7,#DIV/0!\n";
    let readings = read(&format!("{faulty}{sound}40,6"));
    let expected = [
        (2, Unreadable),
        (4, MissingCell),
        (5, Unreadable),
        (6, Misaligned),
        (7, MissingCell),
        (8, Unreadable),
        (9, MissingCell),
        (42, CutOff),
    ];
    assert_eq!(skipped(&readings), expected);
    assert_eq!(skipped(&read("t,T\nNaN,80\n1,79\n2,78\n")), [(2, MissingCell)]);
    assert_eq!(readings.skipped[1].to_string(), "line 4: a cell is missing (column 2)");
}

#[test]
fn a_last_line_is_cut_off_only_if_it_shows() {
    let start = "0.0, 26.80\n0.5, 26.70\n1.0, 26.65\n1.5, 26.60\n";
    for end in ["2", "2.0,", "2.0, 2", "2.0, 26.", "2.0, 26.5"] {
        assert_eq!(
            skipped(&read(&format!("{start}{end}"))).iter().map(|row| row.0).collect::<Vec<_>>(),
            [5],
            "{end}"
        );
    }
    assert_eq!(read(&format!("{start}2.0, 26.55")).lines.len(), 5);
    assert_eq!(read("0,27.4\n30,27.2\n60,26.6\n90,26.4\n120,26").lines.len(), 5);
}

#[test]
fn sparse_cells_are_not_dropouts() {
    let value = |row: usize| {
        if row.is_multiple_of(3) && row != 15 { format!("{}.5", 80 - row) } else { String::new() }
    };
    let file: String = (0..41).map(|row| format!("{row},{},23.5\n", value(row))).collect();
    let readings = by_number(&file);
    assert_eq!((readings.lines.len(), skipped(&readings)), (13, vec![(16, MissingCell)]));
}

#[test]
fn the_end_of_a_shorter_run_is_not_a_dropout() {
    let own_times = "t,T,t,T\n0,80,0,60\n1,79,2,59\n2,78,4,58\n,,6,57\n,,8,56\n,,10,55\n,,12,54\n";
    let shared_time = "t,A,B\n0,80,60\n1,79,59\n2,78,58\n3,,57\n4,,56\n";
    for file in [own_times, shared_time] {
        let readings = by_number(file);
        assert_eq!((readings.lines, readings.skipped), (vec![2, 3, 4], vec![]));
    }
}

#[test]
fn a_dead_channel_is_named_and_never_chosen() {
    let file = "t,T1,T2,T3,T4\n0,-127,80,NaN,-66055.3\n1,-127,79,NaN,-66055.2\n2,-127,78,NaN,-66054.9\n";
    let readings = read(file);
    assert_eq!(readings.temperatures[0].header, "T2");
    assert_eq!(readings.dead_channels.iter().map(|dead| dead.number).collect::<Vec<_>>(), [2, 4, 5]);
    assert_refused(
        read_with(file, &automatic().column(Role::Temperature, "T1")),
        &["\"T1\" is dead", "--temperature"],
    );
}

#[test]
fn rows_with_another_delimiter_are_lost_readings() {
    let file = |mark: char, is_odd: fn(usize) -> bool| {
        let line = |row| format!("{}{}{}.5\n", row * 20, if is_odd(row) { mark } else { ',' }, 80 - row);
        format!("Time (s),Temp (C)\n{}", (0..30).map(line).collect::<String>())
    };
    for mark in [';', '\t', ' '] {
        assert_eq!(skipped(&read(&file(mark, |row| row == 5))), [(7, Misaligned)]);
        let thirds: [fn(usize) -> bool; 3] = [|row| row < 10, |row| row >= 20, |row| row % 3 == 1];
        for third in thirds {
            assert_refused(read_with(file(mark, third), &automatic()), &["10 of the 30 rows", "line up"]);
        }
    }
    let with_note = file(',', |_| false) + "2 runs of 30 readings each\n";
    assert_eq!(skipped(&read(&with_note)), []);
}

#[test]
fn a_word_for_a_failed_sensor_is_an_error_code() {
    for word in ["ERR", "Open", "-OVER", "O.L."] {
        let readings = by_number(&with_values(&format!("80.5 79.5 {word} 77.5 NaN 75.5")));
        assert_eq!(skipped(&readings), [(3, ErrorCode), (5, MissingCell)], "{word}");
    }
}
