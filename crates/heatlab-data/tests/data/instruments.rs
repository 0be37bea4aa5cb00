//! The habits of particular instruments and programs, each in several of its variations.

use heatlab_data::{Error, RowFilter};

use crate::*;

const TIMES: [f64; 4] = [0.0, 60.0, 120.0, 180.0];
const CELSIUS: [f64; 4] = [80.0, 74.5, 69.0, 64.5];
const FAHRENHEIT: [f64; 4] = [176.0, 166.1, 156.2, 148.1];

/// A line for each of the four readings, from its minute and its °F.
fn rows(line: impl Fn(usize, f64) -> String) -> String {
    FAHRENHEIT.iter().enumerate().map(|(minute, value)| line(minute, *value) + "\n").collect()
}

fn filtered(file: &str, filter: &str) -> Result<Columns> {
    let mut options = ReadOptions::default();
    options.filters.push(filter.parse::<RowFilter>()?);
    Table::from_bytes(file, &options)?.extract(&automatic())
}

fn offered(result: Result<Columns>) -> (String, Vec<String>) {
    let choices = result.unwrap_err().choices().unwrap();
    (choices.key, choices.options.into_iter().map(|offer| offer.value).collect())
}

/// The value in SI of a 2 under this header.
fn two_under(header: &str, role: Role) -> Result<f64> {
    let read = read_with(format!("T (C);{header}\n50.5;2\n"), &Selection::new().channel(role, 2))?;
    Ok(read.channels[0].si[0].unwrap())
}

/// The factors are the units' definitions: 1 ft = 0.3048 m, 1 kn = 1852 m/h, 1 hp = 550 ft lbf/s.
#[test]
fn speeds_powers_and_positions_have_their_units() {
    for (role, headers, factor) in [
        (Role::Velocity, &["U (LFM)", "air_lfm", "Speed [FPM]", "speed_ft_min"][..], 0.00508),
        (Role::Velocity, &["U (fps)", "v / ft/s"], 0.3048),
        (Role::Velocity, &["Wind (knots)", "WS_kts_Avg"], 0.514_444),
        (Role::Velocity, &["Speed (fan 2)", "Velocity (measured)", "WS_ms_Avg", "V"], 1.0),
        (Role::Power, &["Q (BTU/h)", "Q (Btu/hr)", "heat_btu_h"], 0.293_071),
        (Role::Power, &["P (hp)"], 745.699_9),
        (Role::Power, &["power_mw", "P_mW", "Power:mW"], 1e-3),
        (Role::Power, &["Power (heater)", "P_in", "P_hea"], 1.0),
        (Role::Position, &["x (mils)"], 2.54e-5),
        (Role::Position, &["x_mm", "x mm", "mm"], 1e-3),
        (Role::Position, &["x (from base)"], 1.0),
        (Role::Temperature, &["T (°R)", "T (deg R)"], 5.0 / 9.0),
    ] {
        for header in headers {
            let found = two_under(header, role).unwrap_or_else(|error| panic!("{header}: {error}"));
            assert!((found / (2.0 * factor) - 1.0).abs() < 1e-5, "{header}: {found}");
        }
    }
    for (role, header) in [
        (Role::Velocity, "U (furlongs)"),
        (Role::Velocity, "fan_rpm"),
        (Role::Velocity, "Speed / Bft"),
        (Role::Velocity, "Speed (%)"),
        (Role::Power, "Power (dBm)"),
        (Role::Power, "POWER_MW"),
        (Role::Position, "Position (steps)"),
        (Role::Position, "x (cubits)"),
    ] {
        assert_refused(two_under(header, role), &[header, "[data.units]"]);
    }
}

#[test]
fn fahrenheit_wherever_it_is_stated() {
    let headers = [
        "Time (min),#1:oF",
        "Time (min),Ch1 oF",
        "Time (min),Temp (¡ãF)",
        "Time (min),Temp (ï¿½F)",
        "Unit:F\nTime (min),Value",
        "Model:X1 Unit:F Interval:60s\nTime (min),Temp",
        "Serial,1234,Unit,°F,Points,4\nTime (min),Temp",
        "Logger: 7; Units: °F/%RH\nTime (min),Temp",
        "Temperature scale = Fahrenheit\nTime (min),Probe",
        "Interval unit: h\nTime (min),Temp (F)",
    ];
    let body = rows(|minute, value| format!("{minute},{value}"));
    assert_all_give(&headers.map(|header| format!("{header}\n{body}")), &TIMES, &CELSIUS);

    let with_level = rows(|minute, value| format!("{minute},10.{minute},{value}"));
    assert_all_give(
        &[format!("UNIT: m\nUNIT: °F\nTime (min),LEVEL,TEMPERATURE\n{with_level}")],
        &TIMES,
        &CELSIUS,
    );

    // From the code charts: GBK, Shift-JIS, EUC-KR, Big5 and EUC-JP, then ℉ in GBK and a wide F in Shift-JIS.
    let units: [&[u8]; 7] = [
        b"\xa1\xe3F",
        b"\x81\x8bF",
        b"\xa1\xc6F",
        b"\xa2\x58F",
        b"\xa1\xebF",
        b"\xa8\x48",
        b"\x81\x8b\x82\x65",
    ];
    for unit in units {
        let file = [b"Time (min),Temp (", unit, b")\n", body.as_bytes()].concat();
        assert!(close(&celsius(&read_with(file, &automatic()).unwrap()), &CELSIUS, 1e-9), "{unit:?}");
    }
}

#[test]
fn volts_are_not_degrees_without_a_word() {
    for header in ["t,V", "t,Vout", "t,Voltage", "Y_Unit_Label,Volts\nt,Untitled"] {
        let readings = read(&format!("{header}\n0,2.02\n20,2.03\n40,2.05\n"));
        assert!(readings.description.to_string().contains("suggests volts"), "{header}");
    }
    for header in ["t,CH1 (mV)", "t,#1:V"] {
        assert_refused(read_with(format!("{header}\n0,2.02\n20,2.03\n"), &automatic()), &["voltage"]);
    }
}

#[test]
fn only_times_are_part_of_the_time() {
    let body = rows(|minute, value| format!("{},{},{value}", minute * 60, 102 - minute));
    let headers = ["Seconds,Conductivity (mS),T (F)", "Time (s),Sigma (mS),T (F)", "Time,Latency (ms),T (F)"];
    let mut files = headers.map(|header| format!("{header}\n{body}")).to_vec();
    files.push(
        "Time (mS),T (probe 1) (F)\n".to_owned()
            + &rows(|minute, value| format!("{},{value}", minute * 60_000)),
    );
    assert_all_give(&files, &TIMES, &CELSIUS);
}

#[test]
fn campbell_headers() {
    let body =
        rows(|minute, value| format!("\"2024-03-14 10:0{minute}:00\",{minute},13.2,4{minute}.5,{value}"));
    let header = "\"TOA5\",\"Bench\",\"CR1000\",\"1\",\"CR1000.Std.1\",\"CPU:a.cr1\",\"1\",\"Fast\"\n\
        \"TIMESTAMP\",\"RECORD\",\"BattV_Min\",\"PAR_Avg\",\"Block_Avg\"\n\
        \"TS\",\"RN\",\"Volts\",\"umol/s/m^2\",\"Deg F\"\n\"\",\"\",\"Min\",\"Smp\",\"Avg\"\n";
    let file = format!("{header}{body}");
    let resaved = file.replace('"', "");
    let files =
        [resaved.replace(',', ";"), resaved.split_once('\n').unwrap().1.to_owned(), resaved, file.clone()];
    assert_all_give(&files, &TIMES, &CELSIUS);
    let named = read_with(file, &automatic().column(Role::Temperature, "Block_Avg")).unwrap();
    assert_eq!(named.lines, [5, 6, 7, 8]);
}

/// A LabVIEW file of these segments: the time of day, X0, and the rows.
fn labview(x_columns: &str, segments: &[(&str, u32, &str)]) -> String {
    let mut file =
        format!("LabVIEW Measurement\t\nSeparator\tTab\nX_Columns\t{x_columns}\n***End_of_Header***\t\n");
    for (time, first, rows) in segments {
        file += &format!(
            "\t\nChannels\t1\t\nSamples\t2\t\nDate\t2024/03/05\t\nTime\t{time}\t\nY_Unit_Label\tDeg F\t\n\
             X_Dimension\tTime\t\nX0\t{first}.0000E+0\t\nDelta_X\t60.000000\t\n***End_of_Header***\t\t\n\
             X_Value\tBlock\tComment\n{rows}"
        );
    }
    file
}

#[test]
fn labview_segments_and_steps() {
    let early = "0.0\t176.0\n60.0\t166.1\n";
    let restarted =
        labview("One", &[("10:00:00.5", 0, early), ("10:02:00.5", 0, "0.0\t156.2\n60.0\t148.1\n")]);
    let stepped = labview("No", &[("10:00:00", 0, "\t176.0\n\t166.1\n\t156.2\n\t148.1\n")]);
    let files = [
        labview("One", &[("10:00:00", 0, early), ("10:02:00", 120, "120.0\t156.2\n180.0\t148.1\n")]),
        labview("No", &[("10:00:00", 0, "\t176.0\n\t166.1\n"), ("10:02:00", 0, "\t156.2\n\t148.1\n")]),
        restarted.replace('\t', ","),
        stepped.replace('.', ",").replace("Separator\tTab", "Decimal_Separator\t,"),
        stepped.replace('\n', "\r\n"),
        restarted.clone(),
    ];
    assert_all_give(&files, &TIMES, &CELSIUS);
    assert_eq!(read(&restarted).lines, [16, 17, 29, 30]);
    assert_refused(read_with(restarted.replacen("Deg F", "Deg C", 1), &automatic()), &["another unit"]);

    let run: String = (0..12).map(|row| format!("{}\t{}.5\n", row * 60, 176 - row)).collect();
    let two_runs = labview("One", &[("10:00:00", 0, &run), ("15:00:00", 0, &run)]);
    assert_eq!(
        offered(read_with(two_runs, &automatic())),
        ("header_line".into(), vec!["15".into(), "38".into()])
    );
}

#[test]
fn of_two_clocks_the_one_that_runs_throughout_is_taken() {
    let table = |header: &str, line: fn(usize, usize, usize) -> String| {
        (0..30)
            .fold(format!("{header}\n"), |file, row| file + &line(row * 20, row % 10 * 20, 80 - row) + "\n")
    };
    for file in [
        table("Test Time (s),Step Time (s),Step Index,T (C)", |all, step, t| {
            format!("{all},{step},{},{t}", all / 200)
        }),
        table("Step Time (s),Test Time (s),T (C)", |all, step, t| format!("{step},{all},{t}")),
        table("Lap time (s),T (C),Total time (s),V (V)", |all, step, t| format!("{step},{t},{all},3.5")),
        table("Clock,Step (s),T (C)", |all, step, t| {
            format!("10:{:02}:{:02},{step},{t}", all / 60, all % 60)
        }),
        table("Elapsed (s),Clock,T (C)", |all, _, t| {
            format!("{},10:{:02}:{:02},{t}", all.min(300), all / 60, all % 60)
        }),
    ] {
        let readings = read(&file);
        assert_eq!((readings.lines.len(), seconds(&readings)[29]), (30, 580.0), "{file}");
        assert!(readings.description.to_string().contains("runs throughout"), "{}", readings.description);
    }
}

#[test]
fn other_quantities_are_not_offered_beside_degrees() {
    let body = rows(|minute, value| format!("{minute},{},7.0{minute},{value}", minute / 2));
    let headers =
        ["Step Index,pH", "Cycle,Light (lx)", "Segment,Chlorophyll (RFU)", "Phase,DO", "Stage,Charge (Ah)"];
    assert_all_give(&headers.map(|names| format!("t (min),{names},Aux (F)\n{body}")), &TIMES, &CELSIUS);
    for names in ["Step Index,Probe 2,Aux (F)", "Step Index,Coffee,Room (F)"] {
        let result = read_with(format!("t (min),{names}\n{body}"), &automatic());
        assert_eq!(offered(result), ("temperature".into(), vec!["3".into(), "4".into()]), "{names}");
    }
}

#[test]
fn a_lone_column_of_numbers_is_the_temperature() {
    let history =
        "entity_id,state,last_changed\nmug,80.5,2024-03-14T10:00:00Z\nmug,76.1,2024-03-14T10:00:20Z\n";
    assert!(close(&celsius(&read(history)), &[80.5, 76.1], 1e-9));
    for file in [
        "t,Temp,Battery\n0,NaN,3.1\n5,NaN,3.2\n9,NaN,3.3\n",
        "t,Light (lx)\n0,31\n5,32\n",
        "t,Step Index\n0,1\n5,1\n9,2\n12,1\n",
        "t,RH (%)\n0,31\n5,32\n",
    ] {
        assert!(read_with(file, &automatic()).is_err(), "{file}");
    }
}

#[test]
fn a_filter_keeps_one_sensor() {
    let cup = |minute: usize, value: f64| format!("10:0{minute}:00,Cup,{value},°F");
    let room = |minute: usize, _| format!("10:0{minute}:00,Room,21.{minute},°C");
    let header = "Time,Sensor,Value,Units\n";
    let in_turn = header.to_owned() + &rows(|minute, value| room(minute, value) + "\n" + &cup(minute, value));
    let in_blocks = format!("{header}{}{}", rows(room), rows(cup));
    for file in [&in_turn, &in_blocks] {
        let choices = ("where".to_owned(), vec!["Sensor=Room".to_owned(), "Sensor=Cup".to_owned()]);
        assert_eq!(offered(read_with(file.as_str(), &automatic())), choices);
        assert_eq!(offered(filtered(file, "Sensor=Mug")), choices);
        for filter in ["Sensor=Cup", "sensor = cup", "2=Cup"] {
            assert!(close(&celsius(&filtered(file, filter).unwrap()), &CELSIUS, 1e-9), "{filter}");
        }
    }
    assert_eq!(filtered(&in_turn.replace('\n', "\r"), "Sensor=Cup").unwrap().lines, [3, 5, 7, 9]);
    assert_refused(filtered(&in_turn, "Probe=Cup"), &["\"Probe\"", "--where", "2 \"Sensor\""]);
    assert_refused(filtered(&in_turn, "Cup"), &["--where", "sensor=probe1"]);

    let json = rows(|minute, value| {
        format!(
            "{{\"t\": {minute}, \"id\": \"a\", \"temp_f\": {value}}}\n{{\"t\": {minute}, \"id\": \"b\", \"temp_f\": 70}}"
        )
    });
    assert!(close(&celsius(&filtered(&json, "id=a").unwrap()), &CELSIUS, 1e-9));
}

#[test]
fn sensors_that_read_nearly_alike_are_still_told_apart() {
    let line =
        |row: usize| format!("{row},{},{:.2}\n", row % 2 + 1, 60.0 - 0.02 * row as f64 + (row % 2) as f64);
    let file = "time,channel id,temp\n".to_owned() + &(0..60).map(line).collect::<String>();
    assert!(matches!(read_with(file.as_str(), &automatic()), Err(Error::SeveralSensors { .. })));
    assert_eq!(filtered(&file, "channel id=2.0").unwrap().lines.len(), 30);
}

#[test]
fn a_table_typed_along_rows() {
    let file = "Time (min),0,1,2,3\nTemp (F),176,166.1,156.2,148.1\n";
    let files = [
        file.to_owned(),
        file.replace(',', " "),
        file.replace(',', ";").replace('.', ","),
        format!("Cooling lab\nMass,6.51\n\n{}", file.replace(" (", ",").replace(')', "")),
        format!("Reading,1,2,3,4\n{file}"),
    ];
    assert_all_give(&files, &TIMES, &CELSIUS);
    assert_eq!(seconds(&read("Oras 0 5 10 15 20 25 30 35\nInit 80 75 71 68 65 63 61 60\n"))[7], 35.0);
    assert_eq!(seconds(&read("0 5 10 15 20 25 30 35\n80 75 71 68 65 63 61 60\n"))[7], 35.0);

    let steady = "Quantity,Run 1,Run 2\nPower (W),5,10\nT (°C),30,40\n";
    let read = read_with(steady, &Selection::new().detect(Role::Power).detect(Role::Temperature)).unwrap();
    assert!(close(&celsius(&read), &[30.0, 40.0], 1e-9));
    // Sensors' names down the side do not turn a table.
    let fin = "Sensor,x (mm),T (°C)\nT1,0,80\nT2,50,60\nT3,100,50\n";
    assert_eq!(read_with(fin, &Selection::new().detect(Role::Temperature)).unwrap().lines, [2, 3, 4]);
}

#[test]
fn thousandths_of_a_degree() {
    let file = "t,temp\n0,80000\n60,74500\n90,-127000\n120,69000\n180,64500\n240,60250\n";
    assert_refused(read_with(file, &automatic()), &["thousandths", "--temperature-unit"]);
    let readings = read_with(file, &automatic().unit(Role::Temperature, "mC")).unwrap();
    assert!(close(&celsius(&readings), &[80.0, 74.5, 69.0, 64.5, 60.25], 1e-9));
    assert_eq!(skipped(&readings), [(4, SkipReason::ErrorCode)]);
    let sysfs = rows(|minute, _| format!("10:0{minute}:00 t={}", 80_000 - 5125 * minute));
    assert_refused(read_with(sysfs, &automatic()), &["thousandths"]);
    assert_eq!(read(&file.replace("temp", "temp (m°C)")).lines.len(), 5);
}

#[test]
fn dates_with_no_year() {
    let file = |days: [&str; 2]| {
        let clocks = ["23:58:00", "23:59:00", "00:00:00", "00:01:00"];
        "Time,T (F)\n".to_owned() + &rows(|row, value| format!("{} {},{value}", days[row / 2], clocks[row]))
    };
    let nights = [
        ["Feb 28", "Feb 29"],
        ["Feb 29", "Mar  1"],
        ["Feb 28", "Mar 1"],
        ["Dec 31", "Jan 1"],
        ["31-Dec", "01-Jan"],
        ["12/31", "01/01"],
        ["02-28", "02-29"],
        ["29.02.", "01.03."],
        ["03/04", "03/05"],
    ];
    assert_all_give(&nights.map(file), &TIMES, &CELSIUS);
    let own_column = file(["12/31", "01/01"]).replace("1 ", "1,").replace("Time", "Date,Time");
    let spaced =
        file(["Dec 31", "Jan  1"]).replace("Time,T (F)\n", "").replace(',', " ").replace('\n', "F\n");
    assert_all_give(&[own_column, spaced], &TIMES, &CELSIUS);
    assert!(read(&file(["Feb 28", "Mar 1"])).description.to_string().contains("leap year"));
    for days in [["Dec 31", "Jan 1"], ["2023-12-31", "2024-01-01"]] {
        let late = automatic().start("Jan 1 00:00".parse().unwrap());
        assert_eq!(seconds(&read_with(file(days), &late).unwrap()), [120.0, 180.0]);
    }
}

#[test]
fn no_fault_costs_over_a_fifth_of_the_rows() {
    let file = |bad: std::ops::Range<usize>, line: &dyn Fn(usize) -> String| {
        let good = |row: usize| format!("10:00:{row:02},{}.5\n", 80 - row);
        "Time,T\n".to_owned()
            + &(0..30).map(|row| if bad.contains(&row) { line(row) } else { good(row) }).collect::<String>()
    };
    let faults: [&dyn Fn(usize) -> String; 5] = [
        &|row| format!("10:00:{row:02},NaN\n"),
        &|row| format!("10:00:{row:02},\n"),
        &|row| format!("10:00:{row:02},-127\n"),
        &|row| format!("Smarch 1 10:00:{row:02},50.5\n"),
        &|row| format!("10:00:{row:02},50,5\n"),
    ];
    for fault in &faults[..4] {
        for bad in [0..7, 10..17, 23..30] {
            let file = file(bad, fault);
            assert!(
                matches!(read_with(file.as_str(), &automatic()), Err(Error::TooManySkipped { .. })),
                "{file}"
            );
        }
    }
    for fault in faults {
        assert_eq!(read(&file(10..13, fault)).skipped.len(), 3);
    }
    assert_refused(
        read_with(file(20..30, &|_| ",50.5\n".to_owned()), &automatic()),
        &["10 of the 30", "line 22"],
    );
    let sound_part = automatic().end("19 s".parse().unwrap());
    assert_eq!(read_with(file(20..30, faults[0]), &sound_part).unwrap().lines.len(), 20);
}

#[test]
fn an_unplugged_sensor_and_codes_in_fahrenheit() {
    let lost_lines = |unit: &str, values: &str| {
        let mut file = format!("t,T ({unit})\n");
        let sound = (0..20).map(|row| format!("{:.1}", 131.0 - 0.3 * f64::from(row)));
        let values: Vec<String> = sound.chain(values.split(' ').map(str::to_owned)).collect();
        for (row, value) in values.iter().enumerate() {
            file += &format!("{row},{value}\n");
        }
        read(&file).skipped.iter().map(|row| row.line - 21).collect::<Vec<_>>()
    };
    assert_eq!(lost_lines("C", "0.00 0.00 124.4 124.1"), [1, 2]);
    assert_eq!(lost_lines("C", "0 0 0 0 0"), [1, 2, 3, 4, 5]);
    // 0, 85, −127, 1372 and 1023.75 °C.
    for code in ["32.00", "185.0", "-196.60", "2501.6", "1831.8", "1874.75", "0.0"] {
        assert_eq!(lost_lines("F", &format!("{code} 124.7 124.4")), [1], "{code}");
    }
    for real in
        ["t,T\n0,9\n1,4\n2,2\n3,1\n4,0\n5,0\n6,0\n7,0\n8,0\n", "t,T\n0,0\n1,0\n2,30\n3,48\n4,59\n5,66\n"]
    {
        assert_eq!(skipped(&read(real)), [], "{real}");
    }
}

#[test]
fn every_offered_choice_settles_its_file() {
    for (file, key, count) in [
        ("t;T\n960;80\n1.020;74\n1.080;69\n", "decimal", 2),
        ("Date,T\n01/02/25,80\n01/03/25,74\n01/04/25,69\n", "date_order", 3),
        ("Time,T\n0:00,80\n0:30,74\n1:00,69\n", "units.time", 2),
        ("t,T1,T2\n0,80,60\n5,74,58\n9,69,57\n", "temperature", 2),
    ] {
        let (found, values) = offered(read_with(file, &automatic()));
        assert_eq!((found.as_str(), values.len()), (key, count));
        for value in values {
            let mut options = ReadOptions::default();
            let mut selection = automatic();
            match key {
                "decimal" => options.decimal = value.parse().ok(),
                "date_order" => options.date_order = value.parse().ok(),
                "units.time" => selection = selection.unit(Role::Time, &value),
                _ => selection = selection.column(Role::Temperature, value.as_str()),
            }
            assert!(
                Table::from_bytes(file, &options).unwrap().extract(&selection).is_ok(),
                "{key} = {value}"
            );
        }
    }
    assert_eq!(Error::NoData.choices(), None);
}

#[test]
fn wide_digits_and_no_break_spaces() {
    let files = [
        "t,T\n０,８０．０\n60,74.5\n120,69.0\n180,64.5\n".to_owned(),
        "Time,T (F)\n".to_owned()
            + &rows(|row, value| format!("3/31/2025\u{a0}9:0{row}:00\u{202f}PM,{value}")),
    ];
    assert_all_give(&files, &TIMES, &CELSIUS);
}

#[test]
fn the_unit_of_a_column_of_values_may_stand_in_any_other() {
    let files = [
        format!("Time (min),Unit,Value\n{}", rows(|minute, value| format!("{minute},°F,{value}"))),
        format!(
            "Time (min),Unit,Sensor,Value\n{}",
            rows(|minute, value| format!("{minute},degF,cup,{value}"))
        ),
        format!(
            "Time (min),Value,Sensor,unit_of_measurement\n{}",
            rows(|minute, value| format!("{minute},{value},cup,°F"))
        ),
    ];
    assert_all_give(&files, &TIMES, &CELSIUS);
    for name in ["temp_f", "Temp (°F)"] {
        let body = rows(|minute, value| format!("{minute},{name},{value}\n{minute},rh,4{minute}"));
        let readings =
            filtered(&format!("Time (min),Field,Value\n{body}"), &format!("Field={name}")).unwrap();
        assert!(close(&celsius(&readings), &CELSIUS, 1e-9), "{name}");
    }
    // The unit is the set point's, and the letter is a device's.
    let others = [
        format!("Time (min),Temp,Limit,Unit\n{}", rows(|minute, value| format!("{minute},{value},90,°F"))),
        format!("Time (min),Temp,Site,Unit\n{}", rows(|minute, value| format!("{minute},{value},lab,F"))),
    ];
    assert_all_give(&others, &TIMES, &FAHRENHEIT);
}

#[test]
fn a_unit_that_changes_beside_its_values_is_refused() {
    let file = "Time (min),Value,Unit\n0,176.0,F\n1,166.1,F\n2,69.0,C\n3,64.5,C\n";
    assert_refused(read_with(file, &automatic()), &["line 4", "Value"]);
}

/// 1 mile = 1609.344 m and 1 in = 0.0254 m.
#[test]
fn units_beside_a_description_or_run_into_the_name() {
    for (role, header, factor) in [
        (Role::Velocity, "Speed (avg fpm)", 0.00508),
        (Role::Velocity, "Speed (ft/min avg)", 0.00508),
        (Role::Velocity, "windspeedmph", 0.44704),
        (Role::Velocity, "Speed (miles per hour)", 0.44704),
        (Role::Velocity, "Speed, ips", 0.0254),
        (Role::Velocity, "Speed cmps", 0.01),
        (Role::Power, "Power (mW avg)", 1e-3),
        (Role::Power, "powermw", 1e-3),
        (Role::Power, "Power (heater A)", 1.0),
        (Role::Power, "Power (heater in)", 1.0),
    ] {
        let found = two_under(header, role).unwrap_or_else(|error| panic!("{header}: {error}"));
        assert!((found / (2.0 * factor) - 1.0).abs() < 1e-9, "{header}: {found}");
    }
    assert_refused(two_under("power_pct", Role::Power), &["pct", "[data.units]"]);
    assert_refused(two_under("speed_cms", Role::Velocity), &["cms", "[data.units]"]);

    let body = rows(|minute, value| format!("{minute},{value}"));
    let headers = ["TempF_Avg", "tmpf", "T1 (Fahr)", "温度【℉】"];
    assert_all_give(&headers.map(|header| format!("Time (min),{header}\n{body}")), &TIMES, &CELSIUS);
}

#[test]
fn a_factor_in_the_header_is_never_ignored() {
    for header in ["Temp (°C x10)", "Temp (1/10 °C)", "Temp (°C*10)", "temp_c_x10", "Temp (tenths of °C)"]
    {
        let file = format!("Time (min),{header}\n0,800\n1,745\n2,690\n3,645\n");
        assert_refused(read_with(file, &automatic()), &[header, "scaled"]);
    }
    assert_refused(two_under("Speed (FPM x100)", Role::Velocity), &["x100"]);
    assert_all_give(&["Time (min),T_x10 (°C)\n0,80\n1,75\n2,69\n3,65\n"], &TIMES, &[80.0, 75.0, 69.0, 65.0]);
}

#[test]
fn a_preamble_may_state_the_scale_in_words() {
    let body = rows(|minute, value| format!("{minute},{value}"));
    let file = |line: &str| format!("Logger 7\n{line}\nTime (min),Temp\n{body}");
    let lines = [
        "All temperatures in °F",
        "# Temperatures are in degrees Fahrenheit.",
        "Temperature: °F",
        "Temp Unit(F)",
        "Unit F",
        "UOM: F",
    ];
    assert_all_give(&lines.map(file), &TIMES, &CELSIUS);
    assert_all_give(&["Temperature: 70 °F", "Group F", "Temp K"].map(file), &TIMES, &FAHRENHEIT);
    let doubtful = read(&file("Channel 1: Type K, °F"));
    assert!(doubtful.description.assumptions[0].contains("mentions °F"));
}

#[test]
fn a_chinese_or_japanese_date_needs_no_year() {
    let stamps = ["12月31日 23:58:00", "12月31日 23:59:00", "1月1日 00:00:00", "1月1日 00:01:00"];
    let body = rows(|minute, value| format!("{},{value}", stamps[minute]));
    assert_all_give(&[format!("Time,Temp (°F)\n{body}")], &TIMES, &CELSIUS);
}
