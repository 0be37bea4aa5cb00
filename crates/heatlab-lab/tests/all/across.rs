//! Several cases: shared parameters, repeats and speeds.

use heatlab_lab::results::Outcome;
use heatlab_lab::{Case, Results, reduce_each, reduce_together};

use crate::support::*;

fn rod(lines: &str, h: f64) -> Case {
    with_readings(case(ROD, lines), &rod_decay(h))
}

fn each(cases: impl IntoIterator<Item = Case>) -> Results {
    Results::new(reduce_each(cases.into_iter().map(Ok).collect(), || {}))
}

#[test]
fn one_h_is_shared_across_all_three_kinds() {
    let ball = format!("Power (W),Temperature (°C)\n2,{}\n", 20.0 + 2.0 / (40.0 * BALL_AREA));
    let m = (4.0 * 40.0 / (230.0 * 0.0127_f64)).sqrt();
    let profile = [0.0, 0.02, 0.05].map(|x| format!("{x},{}\n", 19.0 + 50.0 * (-m * x).exp())).concat();
    let cases = [
        rod("", 40.0),
        with_readings(case(BALL, ""), &ball),
        with_readings(
            case(PIN, "body.tip = 'infinite'"),
            &format!("Position (m),Temperature (°C)\n{profile}"),
        ),
    ];
    let results = reduce_together(&cases, &["h".to_owned()]).unwrap();
    assert_eq!(
        results.reduced().map(|(_, case)| &*case.kind).collect::<Vec<_>>(),
        ["transient", "steady", "fin"]
    );
    results.reduced().for_each(|(_, case)| near(case.parameters["h"].value, 40.0, 1e-5));
    assert_eq!(results.shared, ["h"]);
}

#[test]
fn a_case_that_lacks_the_shared_parameter_is_the_one_named() {
    let other =
        Case::parse(&text(ROD, "convection.law = 'cylinder-horizontal-morgan'"), "other.toml").unwrap();
    let error = reduce_together(&[rod("", 9.0), with_readings(other, &rod_decay(9.0))], &["h".to_owned()])
        .unwrap_err();
    let message = error.to_string();
    assert!(
        error.is_refusal() && message.starts_with("other.toml") && message.contains("cannot be shared"),
        "{message}"
    );
}

#[test]
fn repeat_runs_give_their_mean_and_scatter() {
    let other_rigs = [rod("body.mass = '0.5 kg'", 20.0), rod("fluid.name = 'water'", 30.0)];
    let results = each([8.0, 9.0, 10.0].map(|h| rod("", h)).into_iter().chain(other_rigs));
    let [repeats] = &results.repeats[..] else { panic!("{:?}", results.repeats) };
    assert_eq!((&repeats.cases[..], &*repeats.parameter), (&[0, 1, 2][..], "h"));
    near(repeats.mean.value, 9.0, 1e-5);
    near(repeats.scatter.value, 1.0, 1e-5);
    // Student's t for two degrees of freedom is 4.3027.
    near(repeats.interval[1], 9.0 + 4.3027 / 3.0_f64.sqrt(), 1e-3);
}

#[test]
fn runs_at_several_speeds_give_the_law_that_made_them() {
    let fluid = "fluid.properties = { density = '1 kg/m3', viscosity = '2e-5 Pa s', conductivity = '0.03 W/(m K)', prandtl = 0.7 }";
    let h = |speed: f64, diameter: f64| 0.2 * (speed * diameter / 2e-5).powf(0.6) * 0.03 / diameter;
    let results =
        each([8.0, 2.0, 4.0].map(|u| rod(&format!("{fluid}\nfluid.velocity = '{u} m/s'"), h(u, 0.025))));
    assert!(results.repeats.is_empty());

    let rows = [2.0, 4.0, 8.0].map(|u| format!("2,{},{u}\n", 20.0 + 2.0 / (h(u, 0.04) * BALL_AREA))).concat();
    let ball = case(&text(BALL, fluid), "data.velocity = 'U'");
    let within = reduce(ball, &format!("Power (W),Temperature (°C),U (m/s)\n{rows}")).speed_law.unwrap();
    for law in [&results.speed_laws[0], &within] {
        near(law.c.value, 0.2, 1e-4);
        near(law.m.value, 0.6, 1e-5);
    }
}

#[test]
fn a_case_that_fails_keeps_its_place() {
    let results = each([rod("", 8.0), case(ROD, ""), rod("", 10.0)]);
    assert!(
        matches!(&results.cases[1], Outcome::Failed { error, .. } if error.contains("names no data file"))
    );
    assert_eq!(results.repeats[0].cases, [0, 2]);
}

#[test]
fn an_error_that_the_runs_share_does_not_average_out() {
    // h is proportional to the mass, so 5 % of the mass is 5 % of the mean h: 0.45.
    let results = each([8.0, 9.0, 10.0].map(|h| rod("body.mass = '0.4 ± 0.02 kg'", h)));
    let (repeats, error) = (&results.repeats[0], 1.0 / 3.0_f64.sqrt());
    near(repeats.mean.budget["mass"].unwrap(), 0.45, 1e-3);
    near(repeats.mean.uncertainty, error.hypot(0.45), 1e-3);
    near(repeats.interval[1], 9.0 + (4.3027 * error).hypot(1.96 * 0.45), 3e-3);
    assert!(words(&results).contains("include the inputs' errors"));
}

#[test]
fn a_result_that_lacks_a_free_parameter_is_left_out_of_the_repeats() {
    let mut runs = [8.0, 9.0, 10.0].map(|h| rod("", h).reduce().unwrap());
    runs[0].parameters.clear();
    assert_eq!(Results::new(runs.map(Ok)).repeats[0].cases, [1, 2]);
}

#[test]
fn the_summary_names_what_was_shared_once() {
    let said = |count: usize, names: &[&str]| {
        let names: Vec<String> = names.iter().map(ToString::to_string).collect();
        words(&reduce_together(&vec![rod("", 8.0); count], &names).unwrap())
    };
    assert!(said(2, &["h", "h"]).contains("with one value of h."));
    let three = said(2, &["h", "initial_temperature", "fluid_temperature"]);
    assert!(three.contains("one value each of h, the initial temperature T₀ and the fluid temperature T∞."));
    assert!(said(1, &["h"]).contains("no other case to share h with"));
}
