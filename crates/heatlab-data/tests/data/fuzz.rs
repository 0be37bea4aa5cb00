//! Seeded fuzzers. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` give a longer or another run.

use heatlab_core::units::{SpecificHeat, Temperature};
use heatlab_data::{TimeBound, Typed};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::*;

fn seeded() -> ProptestConfig {
    let usual = ProptestConfig::default();
    let rng_seed = if usual.rng_seed == RngSeed::Random { RngSeed::Fixed(600) } else { usual.rng_seed };
    ProptestConfig { rng_seed, failure_persistence: None, ..usual }
}

/// Text made of the pieces that the parsers care about.
fn soup(most: usize) -> impl Strategy<Value = String> {
    const PIECES: &str = "0|1|12|59|85|-127|2025|1.234|1e308|e|.|,|;|:|/|-|−|+|±|%| | |\t|\n|\n|\r|\"|(|)|[|#|=|°|é|温|\
        C|F|K|J|kg|m|s|min|deg|^|²|T|Z|PM|Mar|Time|Temp|NaN|23:59:00|31/03/25|20250331";
    vec(select(PIECES.split('|').collect::<Vec<_>>()), 0..most).prop_map(|pieces| pieces.concat())
}

/// What `Columns` promises, whatever the file.
fn assert_sound_or_explained(file: Vec<u8>) {
    let by_number = Selection::new().column(Role::Time, 1).column(Role::Temperature, 2);
    for selection in [automatic(), by_number, Selection::new().column(Role::Temperature, 1)] {
        match read_with(file.clone(), &selection) {
            Err(error) => assert!(error.to_string().contains("; "), "no remedy in: {error}"),
            Ok(readings) => {
                let (times, temperatures) = (seconds(&readings), celsius(&readings));
                assert!(!readings.lines.is_empty() && temperatures.len() == readings.lines.len());
                assert!(readings.time.is_none() || times.len() == readings.lines.len());
                assert!(times.is_sorted() && times.iter().all(|time| time.is_finite()));
                assert!(temperatures.iter().all(|value| value.is_finite() && *value >= -273.15));
                assert!(readings.skipped.iter().all(|row| !readings.lines.contains(&row.line)));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_text_is_a_physical_quantity_or_is_quoted(text in soup(8)) {
        match text.parse::<Typed<Temperature>>() {
            Ok(typed) => prop_assert!(typed.value.value > 0.0 && typed.value.value.is_finite()),
            Err(error) => prop_assert!(error.to_string().contains(&text)),
        }
        prop_assert!(text.parse::<Typed<SpecificHeat>>().map_or(true, |typed| typed.value.value.is_finite()));
        prop_assert!(text.parse::<TimeBound>().map_or(true, |bound| bound.clone() == bound));
    }

    /// The standard library's parser is the reference.
    #[test]
    fn numbers_are_correctly_rounded(value in -1e9..1e9_f64, decimals in 0..18_usize, scientific: bool) {
        let text = if scientific { format!("{value:.decimals$e}") } else { format!("{value:.decimals$}") };
        prop_assert_eq!(text.parse::<Typed<f64>>().unwrap().value, text.parse::<f64>().unwrap());
    }

    #[test]
    fn any_text_is_a_sound_table_or_is_explained(text in soup(80)) {
        assert_sound_or_explained(text.into_bytes());
    }

    #[test]
    #[ignore = "slow unless optimised"]
    fn a_damaged_file_is_sound_or_is_explained(
        name in select(&["clean.csv", "fahrenheit-dates.csv", "stopwatch.csv", "unicode-text.txt", "one-run.xlsx"][..]),
        edits in vec((any::<Index>(), 0..6_usize, soup(3)), 1..6),
    ) {
        let mut file = fixtures::bytes(name);
        for (at, length, text) in edits {
            let at = at.index(file.len());
            file.splice(at..file.len().min(at + length), text.bytes());
        }
        assert_sound_or_explained(file);
    }

    #[test]
    #[ignore = "slow unless optimised"]
    fn any_clock_gives_back_its_steps(start in 0..86_400_u32, steps in vec(1..3000_u32, 3..40), delimiter in select(&[",", ";", "\t", " "][..])) {
        let times: Vec<u32> = steps.iter().scan(0, |time, step| Some(std::mem::replace(time, *time + step))).collect();
        let row = |time: u32| format!("{:02}:{:02}:{:02}{delimiter}20.5\n", time / 3600 % 24, time / 60 % 60, time % 60);
        let readings = read(&times.iter().map(|time| row(start + time)).collect::<String>());
        prop_assert_eq!(seconds(&readings), times.into_iter().map(f64::from).collect::<Vec<_>>());
    }

    #[test]
    #[ignore = "slow unless optimised"]
    fn one_wrong_time_costs_at_most_one_row(rows in 4..40_usize, wrong: Index, time in 0..3000_usize) {
        let wrong = wrong.index(rows);
        let row = |row: usize| format!("{},{}.5\n", if row == wrong { time } else { row * 60 }, 80 - row);
        let readings = read(&format!("t,T\n{}", (0..rows).map(row).collect::<String>()));
        prop_assert!(readings.skipped.len() <= 1 && readings.lines.len() + readings.skipped.len() == rows);
    }
}
