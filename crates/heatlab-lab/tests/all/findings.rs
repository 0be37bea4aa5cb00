//! The findings that need a case: its law, and its file's lines.

use crate::support::*;

const FORCED: &str = "convection.law = 'cylinder-crossflow-churchill-bernstein'";
const FREE: &str = "convection.law = 'cylinder-horizontal-morgan'";

#[test]
#[ignore = "slow unless optimised"]
fn a_correlation_in_the_wrong_kind_of_flow_is_out_of_range() {
    // For this rod at 90 °C, Gr/Re² = g β ΔT D/U² = 0.0523/U², with U in m/s.
    let expected: [(&str, f64, &[&str]); 6] = [
        // Readings computed from the wrong correlation are also far from any that the flow could give.
        (FORCED, 0.02, &["implausible", "out-of-range"]),
        (FORCED, 0.3, &["mixed-convection"]),
        (FORCED, 0.8, &[]),
        (FREE, 0.02, &[]),
        // Gr/Re² falls below 0.1 as the rod cools.
        (FREE, 0.3, &["out-of-range", "mixed-convection"]),
        (FREE, 0.8, &["implausible", "out-of-range"]),
    ];
    for (law, speed, found) in expected {
        let result = round_trip(case(ROD, &format!("{law}\nfluid.velocity = '{speed} m/s'")));
        assert_eq!(codes(&result), found, "{law} at {speed}");
    }
    let result = round_trip(case(ROD, &format!("{FORCED}\nfluid.velocity = '0.02 m/s'")));
    let message = &result.findings[1].message;
    assert!(message.contains("Gr/Re² is 131"), "{message}");
}

#[test]
fn so_is_one_in_a_steady_row_or_behind_a_fins_fixed_h() {
    let rod = text(BALL, "body.shape = 'cylinder'\nbody.length = '1 m'\ndata.velocity = 'U'");
    let result = reduce(case(&rod, FORCED), "Power (W),Temperature (°C),U (m/s)\n100,40,5\n20,40,0\n");
    assert!(result.findings.iter().any(|finding| finding.message.contains("the fluid is still")));

    let pin = text(PIN, &format!("{FREE}\nfluid.velocity = '5 m/s'\nbody.base_temperature = '60 °C'"));
    assert_eq!(codes(&round_trip(case(&pin, "fit.free = ['conductivity']"))), ["out-of-range"]);
    assert_eq!(codes(&round_trip(case(&pin, "fit.free = ['h']"))), ["implausible"]);
}

#[test]
fn bad_steady_rows_are_named_and_the_rest_reduce() {
    let csv = "Power (W),Temperature (°C)\n2,64\n3,19\n0,50\n4,\n5,130\n6,152\n";
    for fit in ["", "fit.free = ['h']"] {
        let result = reduce(case(BALL, fit), csv);
        assert_eq!(result.rows.iter().map(|row| row.line).collect::<Vec<_>>(), [2, 6, 7]);
        assert_eq!(result.observations, 3);
        near(result.rows[1].h_measured.value, 5.0 / (110.0 * BALL_AREA), 1e-9);
        let skipped = result.findings.last().unwrap();
        assert_eq!((skipped.code.as_str(), &skipped.lines[..]), ("rows-skipped", &[3, 4, 5][..]));
        assert!(
            skipped.message.contains("line 3 (the surface, at 19 °C, is no warmer"),
            "{}",
            skipped.message
        );
    }
}

#[test]
fn a_shape_with_no_correlation_still_gives_its_h() {
    let lines = "body.shape = 'bar'\nbody.diameter\nbody.section = 'square-face-on'\nbody.width = '0.1 m'\nbody.length = '1 m'";
    let result = reduce(case(BALL, lines), "Power (W),Temperature (°C)\n42,30\n84,40\n");
    near(result.rows[1].h_measured.value, 10.0, 1e-9);
    assert_eq!(result.notes.iter().filter(|note| note.contains("no correlation to compare")).count(), 1);
}

#[test]
fn an_unheated_steady_row_away_from_the_fluid_is_an_offset() {
    let with = |unheated: f64| reduce(case(BALL, ""), &format!("Power (W),T (°C)\n0,{unheated}\n2,70\n"));
    for (unheated, offset, said) in [(25.0, 5.0, "5.0 K above"), (17.0, -3.0, "3.0 K below")] {
        let result = with(unheated);
        let found = result.findings.iter().find(|found| found.code.as_str() == "temperature-offset").unwrap();
        near(found.value.unwrap(), offset, 1e-9);
        assert!(
            found.lines == [2] && found.message.contains(said) && codes(&result).contains(&"rows-skipped")
        );
    }
    assert!(!codes(&with(20.9)).contains(&"temperature-offset"));
}

#[test]
#[ignore = "slow unless optimised"]
fn a_quench_from_above_boiling_is_out_of_range_under_any_law() {
    for law in ["convection.h = '900 W/(m2 K)'", "convection.law = 'cylinder-horizontal-morgan'"] {
        let boils = |start: u32| {
            let lines = format!("{law}\nfluid.name = 'water'\nbody.initial_temperature = '{start} °C'");
            round_trip(case(ROD, &lines))
                .findings
                .iter()
                .any(|finding| finding.message.contains("liquid water boils"))
        };
        assert_eq!([95, 150].map(boils), [false, true], "{law}");
    }
}
