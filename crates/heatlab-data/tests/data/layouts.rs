//! Delimiters, encodings, preambles and headers.

use heatlab_data::{DecimalMark, Delimiter, Error, ReadOptions, Role, Table, limits};

use crate::*;

const TIMES: [f64; 4] = [0.0, 60.0, 120.0, 180.0];
const CELSIUS: [f64; 4] = [80.0, 74.5, 69.0, 64.5];
const ROWS: &str = "0,80.0\n60,74.5\n120,69.0\n180,64.5\n";
/// The same readings in minutes and °F, so that a lost header shows.
const OTHER_UNITS: &str = "0,176.0\n1,166.1\n2,156.2\n3,148.1\n";

#[test]
fn delimiters_and_line_endings() {
    let file = format!("Time (min),Temp (F)\n{OTHER_UNITS}");
    let mut files: Vec<String> =
        [";", "\t", "\t\t", " | ", ", ", " ", "    "].map(|with| file.replace(',', with)).into();
    files.extend(
        ["\r\n", "\r", "\r\r\n", "\n\r", "\n\n", ",\n", "\n,\n"].map(|with| file.replace('\n', with)),
    );
    files.extend([";", "\t", " "].map(|with| file.replace(',', with).replace('.', ",")));
    files.push(file.lines().map(|line| format!("\"{line}\"\n")).collect());
    files.push(
        file.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\"").replace('.', ","))).collect(),
    );
    files.push(file.lines().map(|line| format!(",,{line}\n")).collect());
    files.extend([
        format!("\u{feff}{file}"),
        format!("sep=,\n{file}"),
        file.trim_end().to_owned(),
        file + "\0\0\0",
    ]);
    assert_all_give(&files, &TIMES, &CELSIUS);
}

#[test]
fn headers_give_units() {
    let headers = [
        "TIME (MIN),TEMPERATURE (DEG F)",
        "time_min,temp_f",
        "minutes,tempF",
        "elapsedMin,waterTempF",
        "Time / min ± 0.5,Temperature / F ± 0.1",
        "t / min,T / °F",
        "t/min,T/F",
        "Time in minutes,Temperature in Fahrenheit",
        "Time [mins],\"Temp, Â°F (LGR S/N: 1234)\"",
        "# time (min),temp (oF)",
        "\"Time\n(min)\",\"Probe\n(°F)\"",
        "Time,Temperature\nmin,F",
        "Time,Temperature\n(min),[°F]\n-----,-----",
        "Time,Temperature\nelapsed (min),probe 1 (°F)",
        "min,°F",
        "t,T\n\u{1b}[32mmin\u{1b}[0m,°F",
        "Run 1,Run 1\nTime (min),Temperature (°F)",
        "Time units,min\nTemperature units,Deg F\n\nTime,Probe",
        "Bench 3\nRate,1\n1,2\n2025-03-31\n\nTime (min),Temp (°F)\n# started, by hand",
        "Vernier Format 2\ncooling.cmbl 3/31/2025 10:00:00 .\nRun 1\nTime,Temperature\nt,Temp\nmin,°F\n",
    ];
    assert_all_give(&headers.map(|header| format!("{header}\n{OTHER_UNITS}")), &TIMES, &CELSIUS);
    let spaced =
        ["Elapsed Time (min) Probe Temp (°F)", "time min temp F", "# t/min T/F", "Time  Water temp\nmin   F"];
    assert_all_give(
        &spaced.map(|header| format!("{header}\n{}", OTHER_UNITS.replace(',', " "))),
        &TIMES,
        &CELSIUS,
    );
}

#[test]
fn a_subscript_or_a_probe_letter_is_no_unit() {
    let headers = [
        "t,T_f",
        "t,T_s",
        "time,Probe F",
        "time,Type K",
        "time,Temp min",
        "time,T at 10 mm",
        "time,Temp (1)",
        "time,Reading",
    ];
    assert_all_give(&headers.map(|header| format!("{header}\n{ROWS}")), &TIMES, &CELSIUS);
}

#[test]
fn rows_may_carry_their_own_names_and_units() {
    let each = |form: fn(&str, &str) -> String| -> String {
        OTHER_UNITS
            .lines()
            .filter_map(|row| row.split_once(','))
            .map(|(time, value)| form(time, value) + "\n")
            .collect()
    };
    let files = [
        each(|t, y| format!("{t} min,{y} °F")),
        each(|t, y| format!("{t},min,{y},F")),
        "Time,Unit,Value\n".to_owned() + &each(|t, y| format!("10:0{t}:00,F,{y}")),
        each(|t, y| format!("t={t}min, T={y}F")),
        each(|t, y| format!("Time: {t} min Temp: {y} F")),
        each(|t, y| format!("10:0{t}:00.123 -> {y} *F")),
    ];
    assert_all_give(&files, &TIMES, &CELSIUS);
}

#[test]
fn notes_around_and_beside_the_table() {
    let files = [
        format!("t,T\n{ROWS}\nMean,72.0\nEnd of run 3"),
        format!("t,T\n{ROWS},72.0\n"),
        format!("Cooling run, 31 March\n{ROWS}"),
        "t,T\n0,80.0\n60,74.5\nt,T\n# door opened\n120,69.0\n180,64.5\n".to_owned(),
        "t,T,note\n0,80.0,\"two\nlines\"\n60,74.5,\"\n120,69.0,\"\n180,64.5,5\" probe\n".to_owned(),
        "t,T,,Mass,6.51\n0,80.0,,,\n60,74.5,,,\n120,69.0,,,\n180,64.5,,,\n".to_owned(),
        ",time,temp\n0,0,80.0\n1,60,74.5\n2,120,69.0\n3,180,64.5\n".to_owned(),
    ];
    assert_all_give(&files, &TIMES, &CELSIUS);
}

#[test]
fn lines_are_counted_as_an_editor_does() {
    let readings = read("Title\r\n\r\nt,\"T\n(°C)\"\r0,80\n\n60,74\r\r\n120,69");
    assert_eq!(readings.lines, [5, 7, 8]);
    assert_eq!(
        (readings.description.header_line, readings.description.preamble),
        (Some(3), vec!["Title".to_owned()])
    );
}

#[test]
fn encodings() {
    let file = format!("Time (min),Temp (°F)\n{OTHER_UNITS}");
    let files: [(Vec<u8>, &str); 4] = [
        (file.encode_utf16().flat_map(u16::to_le_bytes).collect(), "UTF-16LE"),
        (format!("\u{feff}{file}").encode_utf16().flat_map(u16::to_be_bytes).collect(), "UTF-16BE"),
        (file.chars().map(|c| c as u8).collect(), "windows-1252"),
        ([b"\xfd\x80 boot\n", file.replace("min", "min) (é").as_bytes()].concat(), "UTF-8"),
    ];
    for (bytes, name) in files {
        let readings = read_with(bytes, &automatic()).unwrap();
        assert!(close(&celsius(&readings), &CELSIUS, 1e-9), "{name}");
        assert_eq!(readings.description.encoding.as_deref(), Some(name));
    }
    assert_eq!(
        read_with((0..=255).collect::<Vec<u8>>()[..64].to_vec(), &automatic()).unwrap_err(),
        Error::NotText
    );
}

#[test]
fn thousands_are_settled_by_the_other_numbers_or_the_option() {
    let files = [
        "t;T\n960;80,5\n1.020;74\n1.080;69\n",
        "t,T\n960,80.5\n\"1,020\",74\n\"1,080\",69\n",
        "t;T\n960;80.5\n1'020;74\n1 080;69\n",
    ];
    assert_all_give(&files, &[960.0, 1020.0, 1080.0], &[80.5, 74.0, 69.0]);

    let file = "t;T\n960;80\n1.020;74\n1.080;69\n";
    assert_refused(read_with(file, &automatic()), &["1.020", "--decimal", "`decimal` under [data]"]);
    let mut options = ReadOptions::default();
    options.decimal = Some(DecimalMark::Comma);
    let readings = Table::from_reader(file.as_bytes(), &options).unwrap().extract(&automatic()).unwrap();
    assert_eq!(seconds(&readings), [960.0, 1020.0, 1080.0]);
}

#[test]
fn commas_in_both_roles_are_refused() {
    assert_refused(
        read_with(format!("t,T\n{}", ROWS.replace('.', ",")), &automatic()),
        &["line 1", "--header-line"],
    );
}

#[test]
fn options_overrule_the_guesses() {
    let mut options = ReadOptions::default();
    (options.header_line, options.delimiter) = (Some(2), Some(Delimiter::Comma));
    options.encoding = Some("latin-1".to_owned());
    let table = Table::from_bytes(format!("Fin\n0,25\n{ROWS}"), &options).unwrap();
    assert_eq!(table.headers().collect::<Vec<_>>(), ["0", "25"]);
    assert_eq!(table.extract(&automatic().column(Role::Temperature, "25")).unwrap().lines, [3, 4, 5, 6]);
    options.encoding = Some("morse".to_owned());
    assert_refused(Table::from_bytes(ROWS, &options), &["morse", "--encoding"]);
    assert_refused("colon".parse::<Delimiter>(), &["--delimiter", "semicolon"]);
}

#[test]
fn a_unit_in_doubt_is_refused() {
    for header in ["Time (jiffies),T", "Time (m),T", "Time (x10 s),T", "time_m,T", "t,T\njiffies,K"] {
        let file = format!("{header}\n{ROWS}");
        assert_refused(read_with(file.as_str(), &automatic()), &["--time-unit", "`time` under [data.units]"]);
        assert_eq!(seconds(&read_with(file, &automatic().unit(Role::Time, "min")).unwrap())[1], 3600.0);
    }
    for header in ["t,T (mV)", "t,T (0.1 °C)", "t,Thermocouple (K)", "Meter on its °F range"] {
        let selection = automatic().column(Role::Temperature, 2);
        assert_refused(read_with(format!("{header}\n{ROWS}"), &selection), &["--temperature-unit"]);
    }
}

#[test]
fn a_second_table_in_another_unit_is_refused() {
    assert_refused(
        read_with(format!("t,T (C)\n{ROWS}t,T (F)\n240,140\n"), &automatic()),
        &["line 6", "another unit"],
    );
}

#[test]
fn nothing_and_too_much() {
    for file in ["", "\n\n", "Time,Temp\n", "only words\nhere\n"] {
        assert_eq!(read_with(file, &automatic()).unwrap_err(), Error::NoData, "{file:?}");
    }
    assert_refused(read_with("1,".repeat(20_000), &automatic()), &["16384 columns"]);
    assert_refused(read_with(vec![b'\n'; limits::MAX_ROWS as usize + 1], &automatic()), &["50000000 lines"]);
    assert!(matches!(Table::open("no such file.csv", &ReadOptions::default()), Err(Error::Io { .. })));
}
