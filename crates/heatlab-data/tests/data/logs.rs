//! Serial logs, and rows that are not one record.

use crate::*;

const TIMES: [f64; 6] = [0.0, 30.0, 60.0, 90.0, 120.0, 150.0];
const CURVE: [f64; 6] = [80.5, 75.5, 71.0, 67.5, 64.0, 61.5];

/// The curve, with `@` as a terminal's time, `$s` as seconds, `$c` as °C and `$f` as °F in each row.
fn log(header: &str, row: &str) -> String {
    let rows = TIMES.iter().zip(CURVE).map(|(time, celsius)| {
        let clock = format!("12:{:02}:{:02}.125", *time as u32 / 60, *time as u32 % 60);
        let fahrenheit = format!("{:.2}", celsius * 1.8 + 32.0);
        let row = row.replace('@', &clock).replace("$s", &time.to_string());
        row.replace("$c", &format!("{celsius:.1}")).replace("$f", &fahrenheit) + "\n"
    });
    header.to_owned() + &rows.collect::<String>()
}

fn give_the_curve(forms: &[(&str, &str)]) {
    let files: Vec<String> = forms.iter().map(|(header, row)| log(header, row)).collect();
    assert_all_give(&files, &TIMES, &CURVE);
}

#[test]
fn a_terminal_puts_its_time_before_the_row() {
    give_the_curve(&[
        ("", "@ -> $c"),
        ("11:59:59.000 -> Time (s),Temp (F)\n", "@ -> $s,$f"),
        ("11:59:59.000 > t (s)\tT (°C)\n", "@ > $s\t$c"),
        ("", "[2024-03-12 @] $c;1"),
    ]);
}

#[test]
fn each_label_is_a_column() {
    give_the_curve(&[
        ("", "@ -> Temperature: $c\n@ -> Humidity: 4$s"),
        ("Ready\n", "@ -> Requesting...DONE\n@ -> Temperature of device 1 (index 0) is: $c"),
        ("", "@ -> Humidity: 45.5%  Temperature: $c°C $f°F"),
        ("", "@ -> C = $c\n@ -> F = $f"),
        ("", "@ -> $cºC\n@ -> $fºF"),
        ("", "@ -> Temp (F) = $f"),
        ("", "@ Temperature is $f degrees Fahrenheit"),
        ("", "Time: $s\nTemp: $c"),
        ("", "{\"time\": $s, \"temp\": $c}"),
    ]);
    let two = log("", "@ -> Object: $c C\n@ -> Wall: 2$s.5 C");
    assert_refused(read_with(two.clone(), &automatic()), &["\"Object\"", "\"Wall\"", "--temperature"]);
    assert!(close(
        &celsius(&read_with(two, &automatic().column(Role::Temperature, "object")).unwrap()),
        &CURVE,
        1e-9
    ));
}

#[test]
fn a_labelled_fault_keeps_its_line() {
    let file = log("Ready\n", "Time: $s\nTemp: $c").replace("71.0", "-127.0").replace("64.0", "lost");
    assert_eq!(skipped(&read(&file)), [(7, SkipReason::ErrorCode), (11, SkipReason::Unreadable)]);
}

#[test]
fn units_and_headers_in_odd_places() {
    give_the_curve(&[
        ("time,F\n", "$s,$f"),
        ("time,water_temp_f_1\n", "$s,$f"),
        ("time,Temp (F°)\n", "$s,$f"),
        ("Temperatures in °F\ntime,temp\n", "$s,$f"),
        ("时间/秒,温度（华氏度）\n", "$s,$f"),
        ("Time,Value,Unit\n", "@,$f,T1 KTemp F"),
        ("7,Time,Fahrenheit(°F)\n", "1,@,$f"),
        ("Time,Celsius(°C),Dew Point(°C)\n", "@,$c,1$s.5"),
        ("t,T (K)\n", "$s,$c ± 0.5 °C"),
    ]);
}

#[test]
fn a_preamble_is_not_read_as_an_indented_column() {
    let file = log("Channels\t1\nSamples\t6\nDelta_X\t30\nX_Value\tTemperature\n", "\t$c");
    let every = automatic().interval("30 s".parse::<heatlab_data::Typed<_>>().unwrap().value);
    assert!(close(&celsius(&read_with(file, &every).unwrap()), &CURVE, 1e-9));
}

#[test]
fn times_with_no_colons() {
    let file = |header: &str, time: fn(u32, u32) -> String| {
        let rows = (0..12).map(|row| format!("{},{}\n", time(row / 2, row % 2 * 30), 80 - row));
        format!("{header},Temp\n{}", rows.collect::<String>())
    };
    let times: Vec<f64> = (0..12).map(|row| f64::from(row) * 30.0).collect();
    let curve: Vec<f64> = (0..12).map(|row| f64::from(80 - row)).collect();
    let files = [
        file("Time", |m, s| format!("12{m:02}{s:02}")),
        file("Time (min)", |m, s| format!("{m}.{s:02}")),
        file("Time (min)", |m, s| format!("{m}.{}", s / 6)),
        file("Time", |m, s| format!("31.03.2025 12.{m:02}.{s:02}")),
        file("Time", |m, s| format!("2025-03-31_12-{m:02}-{s:02}")),
    ];
    assert_all_give(&files, &times, &curve);
    assert_refused(read_with(file("Time", |m, s| format!("{m}.{s:02}")), &automatic()), &["--time-unit"]);
}

#[test]
fn a_stacked_run_is_chosen_by_its_header() {
    let restarted = "t,T\n0,80\n1,79\n2,78\n3,77\nRun 2\nt,T\n0,60\n1,59\n2,58\n3,57\n";
    let running_on = "t,T\n0,80\n1,79\n2,78\n3,77\nRun 2\nt,T\n10,60\n11,59\n12,58\n13,57\n";
    for file in [restarted, running_on] {
        assert_refused(read_with(file, &automatic()), &["lines 1, 7", "--header-line"]);
        for (line, expected) in [(1, [80.0, 79.0, 78.0, 77.0]), (7, [60.0, 59.0, 58.0, 57.0])] {
            let mut options = ReadOptions::default();
            options.header_line = Some(line);
            let readings = Table::from_bytes(file, &options).unwrap().extract(&automatic()).unwrap();
            assert!(close(&celsius(&readings), &expected, 1e-9) && readings.skipped.is_empty());
        }
    }
}

#[test]
fn sensors_that_take_turns_are_refused() {
    let rows: String = (0..12).map(|row| format!("{row},probe,{}\n{row},room,20.5\n", 80 - row)).collect();
    assert_refused(read_with(format!("time,sensor,temp\n{rows}"), &automatic()), &["--where", "probe, room"]);
    let unnamed = format!("time,temp\n{}", rows.replace("probe,", "").replace("room,", ""));
    assert_refused(read_with(unnamed, &automatic()), &["2 sensors took turns"]);
}
