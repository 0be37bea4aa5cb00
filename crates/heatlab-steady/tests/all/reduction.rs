//! Row reduction, against Python's `uncertainties` 3.2.3 (scripts/uncertainty_values.py prints its values) and
//! against seeded Monte Carlo.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use crate::common::*;
use approx::assert_relative_eq;
use heatlab_core::keys::SCALE;
use heatlab_core::units::*;
use heatlab_core::*;
use heatlab_steady::*;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;

const INSTRUMENTS: [(&str, f64); 7] = [
    ("diameter", 1e-4),
    ("length", 5e-4),
    ("emissivity", 0.02),
    ("voltage_offset", 0.1),
    ("current_offset", 0.01),
    ("fluid_temperature_offset", 0.5),
    ("temperature_offset", 2.0),
];

/// The first and last rows of the heated cylinder. The ambient's temperature differs from the rows' on purpose.
fn heated_cylinder(law: impl Convection + 'static) -> (SteadyModel, Inputs) {
    let readings = [(5.0, 0.81, 111.0), (20.0, 3.23, 521.0)].map(|(v, i, t)| {
        let reading = SteadyReading::electrical(volts(v), amperes(i), celsius(t)).unwrap();
        reading.with_fluid_temperature(celsius(22.0)).unwrap()
    });
    let model =
        SteadyModel::new(SteadyBalance::new(cylinder(law, 0.95), celsius(0.0)).unwrap(), readings).unwrap();
    let inputs = inputs(model.parameters(), &INSTRUMENTS);
    (model, inputs)
}

fn columns(row: &SteadyRow) -> [Uncertain<f64>; 10] {
    let law = &row.predicted;
    [
        row.power.si(),
        row.q_radiation.si(),
        row.q_convection.si(),
        row.h_radiation.si(),
        row.h_measured.si(),
        law.h.si(),
        law.q_convection.si(),
        law.q_total.si(),
        law.imbalance.si(),
        law.closure_error.si(),
    ]
}

#[test]
fn rows_match_python() {
    // Each of the columns at 5 V and at 20 V.
    let expected = [
        [(4.05, 0.095189285), (64.6, 0.37990657)],
        [(1.680814308, 0.067840014), (46.2197235, 1.2226106)],
        [(2.369185692, 0.11688998), (18.3802765, 1.2802757)],
        [(8.58779793, 0.1990593), (42.11908081, 0.92583257)],
        [(12.10489933, 0.80149719), (16.7495669, 1.2960187)],
        [(12.11207538, 0.074930073), (16.73334052, 0.074057758)],
        [(2.370590198, 0.068786352), (18.36247033, 0.18972624)],
        [(4.051404506, 0.13111846), (64.58219384, 1.3401717)],
        [(-0.001404506287, 0.16202793), (0.01780616343, 1.3929785)],
        [(-0.0003467916758, 0.040011686), (0.0002756372048, 0.021562693)],
    ];
    let (model, inputs) = heated_cylinder(MORGAN);
    for row in 0..2 {
        for (found, expected) in columns(&model.reduce(row, &inputs).unwrap()).iter().zip(expected) {
            assert_matches(found, expected[row].0, expected[row].1);
        }
    }
    assert_matches(&model.area(&inputs).unwrap(), 0.002199114858, 2.7025002e-5);
    assert_matches(&model.crossover_temperature(&inputs).unwrap().unwrap(), 495.364289, 6.6801746);
}

#[test]
fn the_budget_of_h_matches_python() {
    let (model, inputs) = heated_cylinder(MORGAN);
    let row = model.reduce(0, &inputs).unwrap();
    let (names, parts): (Vec<_>, Vec<_>) =
        row.h_measured.budget().into_iter().map(|(n, u)| (n, u.value)).unzip();
    assert_eq!(names, [6, 3, 4, 0, 2, 1, 5].map(|i| INSTRUMENTS[i].0));
    let expected = [0.54651736, 0.41385395, 0.2554654, 0.20692697, 0.18079575, 0.14780498, 0.099129646];
    assert_relative_eq!(parts[..], expected, max_relative = 1e-6);
    assert_eq!(row.conditions, Conditions::new(celsius(111.0), celsius(22.0)).unwrap());
    assert_matches(&row.surface_temperature, 384.15, 2.0);
    assert_matches(&row.excess_temperature, 89.0, f64::hypot(2.0, 0.5));
}

#[test]
#[ignore = "a long statistical run"]
fn the_first_row_matches_monte_carlo() {
    const TRIALS: usize = 40_000;
    let mut runner = TestRunner::deterministic();
    // The Box-Muller transform.
    let normal = (1e-300..1f64, 0.0..TAU).prop_map(|(u, angle)| (-2.0 * u.ln()).sqrt() * angle.cos());
    let mut trial = || {
        let best = [0.01, 0.07, 0.95, 5.0, 0.81, 295.15, 384.15];
        let [diameter, length, emissivity, voltage, current, air, surface] = std::array::from_fn(|i| {
            best[i] + INSTRUMENTS[i].1 * normal.new_tree(&mut runner).unwrap().current()
        });
        let (power, per_h) = (voltage * current, PI * diameter * length * (surface - air));
        let hr = 5.670374419e-8 * emissivity * (surface.powi(4) - air.powi(4)) / (surface - air);
        let hc = MORGAN.0(diameter, &Conditions::new(kelvin(surface), kelvin(air)).unwrap()).unwrap();
        let (qr, qc) = (hr * per_h, hc * per_h);
        [
            power,
            qr,
            power - qr,
            hr,
            power / per_h - hr,
            hc,
            qc,
            qr + qc,
            power - qr - qc,
            1.0 - (qr + qc) / power,
        ]
    };
    let trials: Vec<[f64; 10]> = (0..TRIALS).map(|_| trial()).collect();

    let (model, inputs) = heated_cylinder(MORGAN);
    for (i, linear) in columns(&model.reduce(0, &inputs).unwrap()).iter().enumerate() {
        let moment =
            |power| trials.iter().map(|t| (t[i] - linear.value()).powi(power)).sum::<f64>() / TRIALS as f64;
        // Sampling leaves 0.35 % in a standard deviation, and 0.005 of one in a mean.
        assert_relative_eq!(linear.uncertainty(), moment(2).sqrt(), max_relative = 0.015);
        assert!(moment(1).abs() < 0.05 * linear.uncertainty(), "column {i}");
    }
}

#[test]
fn a_guest_law_matches_python_too() {
    let (model, inputs) = heated_cylinder(constant(3.0));
    let guest = model.compare(1, &MORGAN, &inputs).unwrap();
    assert_matches(&guest.h, 16.73334052, 0.074057758);
    assert_matches(&guest.q_total, 64.58219384, 1.3401717);
    assert_matches(&guest.closure_error, 0.0002756372048, 0.021562693);
}

/// h = scale × Nu k/(1 cm), never in range, where the fluid's k is a parameter.
#[derive(Debug)]
struct FixedNusselt {
    nusselt: f64,
    values: [f64; 2],
}

impl Convection for FixedNusselt {
    fn coefficient(&self, _: &dyn Geometry, _: &Conditions) -> Result<Coefficient> {
        let mut found =
            Coefficient::new(watts_per_m2_k(self.values[0] * self.nusselt * self.values[1] / 0.01));
        (found.in_range, found.scatter) = (false, Some(0.2));
        Ok(found)
    }
    fn parameters(&self) -> Vec<Parameter> {
        let conductivity = Parameter::new(Key::new("fluid_conductivity"), watts_per_m_k(self.values[1]));
        vec![Parameter::new(SCALE, self.values[0]), conductivity]
    }
    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Convection>> {
        Ok(Arc::new(Self { values: [values[0], values[1]], ..*self }))
    }
}

#[test]
fn a_guest_law_shares_the_fluid_but_not_the_scale() {
    let guest = FixedNusselt { nusselt: 5.0, values: [1.0, 0.02] };
    let (model, _) = heated_cylinder(FixedNusselt { nusselt: 4.0, values: [1.5, 0.03] });
    let stated = inputs(model.parameters(), &[("scale", 0.3), ("fluid_conductivity", 0.003)]);
    assert_matches(&model.reduce(0, &stated).unwrap().predicted.h, 18.0, f64::hypot(3.6, 1.8));
    let found = model.compare(0, &guest, &stated).unwrap();
    assert_matches(&found.h, 15.0, 1.5);
    assert_eq!((found.in_range, found.scatter), (false, Some(0.2)));

    // Under a constant h the model has no fluid, but the inputs may bring one.
    let (model, plain) = heated_cylinder(constant(3.0));
    assert_matches(&model.compare(0, &guest, &plain).unwrap().h, 10.0, 0.0);
    let wider =
        inputs(&[&guest.parameters()[1..], model.parameters()].concat(), &[("fluid_conductivity", 0.001)]);
    assert_matches(&model.compare(0, &guest, &wider).unwrap().h, 10.0, 0.5);
}

#[test]
fn the_duct_plate_leaves_two_thirds_of_its_power_unexplained() {
    // From scipy: 15.876 W and h = 32.307692, against the plate law's 10.173466, which convects 4.9992412 W.
    let plate = Plate::vertical(meters(0.15), meters(0.13), millimeters(1.0)).unwrap().one_face_exposed();
    let balance = SteadyBalance::new(Surface::new(plate).with_convection(constant(10.173466)), celsius(25.0));
    let reading = SteadyReading::electrical(volts(98.0), amperes(0.162), celsius(50.2)).unwrap();
    let reduce = |balance| {
        let model = SteadyModel::new(balance, [reading]).unwrap();
        let inputs = Inputs::new(model.parameters());
        assert_eq!(model.crossover_temperature(&inputs), Ok(None));
        model.reduce(0, &inputs).unwrap()
    };
    let row = reduce(balance.clone().unwrap());
    assert_matches(&row.h_measured, 32.307692, 0.0);
    assert_matches(&row.predicted.closure_error, 1.0 - 4.9992412 / 15.876, 0.0);

    let row = reduce(balance.unwrap().with_heater_factor(0.5).unwrap());
    assert_matches(&row.power, 15.876, 0.0);
    assert_matches(&row.delivered_power, 7.938, 0.0);
    assert_matches(&row.h_measured, 0.5 * 32.307692, 0.0);
}

#[test]
fn a_bad_row_fails_alone() {
    let balance = SteadyBalance::new(cylinder(constant(10.0), 0.0), celsius(25.0)).unwrap();
    let readings = [25.0, 75.0].map(|t| SteadyReading::new(watts(1.0), celsius(t)).unwrap());
    let model = SteadyModel::new(balance, readings).unwrap();
    let inputs = Inputs::new(model.parameters());
    assert_refused(model.reduce(0, &inputs), "no warmer");
    assert_refused(model.compare(0, &MORGAN, &inputs), "no warmer");
    assert_matches(&model.reduce(1, &inputs).unwrap().h_measured, 1.0 / (AREA * 50.0), 0.0);
    assert_matches(&model.area(&inputs).unwrap(), AREA, 0.0);
    assert_refused(model.reduce(2, &inputs), "no row 2");
    assert_refused(model.reduce(1, &Inputs::new(&[])), "the inputs have no `emissivity`");
}

#[cfg(feature = "serde")]
#[test]
fn a_row_serialises_in_si() {
    let (model, inputs) = heated_cylinder(MORGAN);
    let json = serde_json::to_value(model.reduce(0, &inputs).unwrap()).unwrap();
    assert_relative_eq!(
        json["power"]["budget"]["voltage_offset"].as_f64().unwrap(),
        0.081,
        max_relative = 1e-6
    );
    assert_eq!(json["predicted"]["in_range"], true);
}
