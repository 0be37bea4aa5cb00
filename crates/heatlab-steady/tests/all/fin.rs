//! Fins and arrays, against the textbook's hyperbolic forms, their limits and conservation of energy.

use crate::common::*;
use approx::{assert_abs_diff_eq, assert_relative_eq};
use heatlab_core::units::*;
use heatlab_steady::*;
use proptest::prelude::*;

const AIR: Temperature = kelvin(300.0);
const BASE: Temperature = kelvin(380.0);
const TIPS: [FinTip; 4] =
    [FinTip::Convecting, FinTip::Insulated, FinTip::Fixed(kelvin(320.0)), FinTip::Infinite];

/// 50 mm long, with a perimeter of 0.304 m and a cross-section of 3e-4 m².
fn straight(tip: FinTip) -> Fin {
    let fin = Fin::rectangular(millimeters(50.0), millimeters(150.0), millimeters(2.0), watts_per_m_k(200.0));
    fin.unwrap().with_tip(tip).unwrap()
}

/// The h that gives the straight fin this mL.
fn h_for(ml: f64) -> HeatTransferCoefficient {
    watts_per_m2_k((ml / 0.05).powi(2) * 200.0 * 3e-4 / 0.304)
}

fn solved(tip: FinTip, ml: f64) -> FinSolution {
    straight(tip).solve(h_for(ml), BASE, AIR).unwrap()
}

/// The excess at a share of the length and the heat rate, as textbooks write them.
fn textbook(tip: FinTip, ml: f64, share: f64) -> (f64, f64) {
    let (m, rest) = (ml / 0.05, ml * (1.0 - share));
    let (endless, b) = (200.0 * 3e-4 * m * 80.0, h_for(ml).value / (m * 200.0));
    let (profile, heat) = match tip {
        FinTip::Convecting => {
            let divisor = ml.cosh() + b * ml.sinh();
            ((rest.cosh() + b * rest.sinh()) / divisor, (ml.sinh() + b * ml.cosh()) / divisor)
        }
        FinTip::Insulated => (rest.cosh() / ml.cosh(), ml.tanh()),
        FinTip::Fixed(_) => {
            ((0.25 * (ml * share).sinh() + rest.sinh()) / ml.sinh(), (ml.cosh() - 0.25) / ml.sinh())
        }
        _ => ((-ml * share).exp(), 1.0),
    };
    (80.0 * profile, endless * heat)
}

#[test]
fn a_long_fin_forgets_its_tip_and_does_not_overflow() {
    for (tip, ml) in TIPS.into_iter().flat_map(|tip| [40.0, 800.0, 1e9].map(|ml| (tip, ml))) {
        let fin = solved(tip, ml);
        assert_relative_eq!(fin.heat_rate().value, 200.0 * 3e-4 * ml / 0.05 * 80.0, max_relative = 1e-12);
        assert_relative_eq!(fin.temperature(meters(0.05 / ml)).unwrap().value, 300.0 + 80.0 / 1f64.exp());
        let end = if matches!(tip, FinTip::Fixed(_)) { 320.0 } else { 300.0 };
        assert_abs_diff_eq!(fin.temperature(meters(0.05)).unwrap().value, end, epsilon = 1e-10);
    }
}

#[test]
fn a_short_fin_is_isothermal_or_a_plain_conductor() {
    for ml in [1e-6, 1e-12] {
        for (tip, area) in [(FinTip::Convecting, 0.0155), (FinTip::Insulated, 0.0152)] {
            let fin = solved(tip, ml);
            assert_relative_eq!(fin.heat_rate().value, h_for(ml).value * area * 80.0, max_relative = 1e-11);
            assert_abs_diff_eq!(fin.efficiency().unwrap(), 1.0, epsilon = 1e-11);
            assert_relative_eq!(fin.effectiveness().unwrap(), area / 3e-4, max_relative = 1e-11);
        }
        // Fourier's law between 380 and 320 K.
        let bar = solved(TIPS[2], ml);
        assert_relative_eq!(bar.heat_rate().value, 200.0 * 3e-4 * 60.0 / 0.05, max_relative = 1e-11);
        assert_abs_diff_eq!(bar.temperature(millimeters(12.5)).unwrap().value, 365.0, epsilon = 1e-9);
        assert_abs_diff_eq!(bar.efficiency().unwrap(), 50.0 / 80.0, epsilon = 1e-11);
    }
}

#[test]
fn ratios_are_absent_only_where_they_have_no_meaning() {
    let level = |tip| straight(tip).solve(h_for(2.0), AIR, AIR).unwrap();
    assert_relative_eq!(
        level(FinTip::Insulated).efficiency().unwrap(),
        2f64.tanh() / 2.0,
        max_relative = 1e-13
    );
    assert_relative_eq!(level(FinTip::Infinite).efficiency().unwrap(), 0.5, max_relative = 1e-13);
    assert_eq!((level(TIPS[2]).efficiency(), level(TIPS[2]).effectiveness()), (None, None));
    assert_eq!(solved(FinTip::Infinite, 0.9).efficiency(), None);

    let short = straight(FinTip::Infinite);
    let stated = inputs(&short.parameters(h_for(0.9), BASE, AIR).unwrap(), &[("length", 0.001)]);
    let found = short.performance(&stated).unwrap();
    assert_eq!(found.efficiency, None);
    assert_matches(&found.ml, 0.9, 0.018);
}

#[test]
fn pins_and_their_array_match_python() {
    let pin = Fin::pin(millimeters(12.7), millimeters(55.0), watts_per_m_k(230.0)).unwrap();
    let array = FinArray::new(pin, 16, millimeters(125.0) * millimeters(150.0)).unwrap();
    let parameters = array.parameters(watts_per_m2_k(116.0), celsius(43.0), celsius(19.0)).unwrap();
    let names = parameters.iter().map(|p| &*p.name);
    let spreads: Vec<_> = names.zip([28.0, 0.6, 0.5, 10.0, 2e-3, 1e-4, 2e-4]).collect();
    let stated = inputs(&parameters, &spreads);
    let expected = [
        [(5.5085477, 1.1636186), (0.852467632, 0.030971959), (15.61962346, 0.67512993)],
        [(134.6940687, 29.900885), (0.8982750726, 0.021670682), (2.580346144, 0.075419293)],
    ];
    for (found, expected) in [pin.performance(&stated), array.performance(&stated)].into_iter().zip(expected)
    {
        let found = found.unwrap();
        let found = [found.heat_rate.si(), found.efficiency.unwrap(), found.effectiveness.unwrap()];
        found.iter().zip(expected).for_each(|(found, (value, spread))| assert_matches(found, value, spread));
    }
    assert_refused(straight(FinTip::Convecting).performance(&stated), "the inputs have no `width`");
}

#[test]
fn no_fins_make_a_flat_plate() {
    for tip in TIPS {
        let plate = FinArray::new(straight(tip), 0, meters(0.1) * meters(0.2)).unwrap();
        let h = watts_per_m2_k(10.0);
        assert_relative_eq!(plate.heat_rate(h, BASE, AIR).unwrap().value, 16.0, max_relative = 1e-14);
        assert_relative_eq!(plate.base_temperature(h, watts(16.0), AIR).unwrap().value, 380.0);
        assert_eq!(plate.overall_efficiency(h, BASE, AIR), Ok(Some(1.0)));
    }
}

#[test]
fn what_is_not_a_fin_is_refused() {
    let (fin, k, size) = (straight(FinTip::Convecting), watts_per_m_k(200.0), meters(0.1));
    for bad in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(Fin::pin(meters(bad), size, k), "diameter");
        assert_refused(Fin::pin(size, size, watts_per_m_k(bad)), "conductivity");
        assert_refused(Fin::rectangular(size, size, meters(bad), k), "thickness");
        assert_refused(fin.with_tip(FinTip::Fixed(kelvin(bad))), "tip_temperature");
        assert_refused(fin.solve(watts_per_m2_k(bad), BASE, AIR), "h is");
        assert_refused(fin.parameters(h_for(1.0), kelvin(bad), AIR), "base_temperature");
    }
    for off in [-0.001, 0.051, f64::NAN] {
        assert_refused(solved(FinTip::Convecting, 1.0).temperature(meters(off)), "0.05 m at its tip");
    }
    assert_eq!(solved(FinTip::Infinite, 1.0).temperature(meters(1e3)), Ok(AIR));
    assert_refused(FinArray::new(fin, 40, size * size), "0.012 m² that 40 fins cover");
    let array = FinArray::new(fin, 9, size * size).unwrap();
    assert_refused(array.base_temperature(h_for(1.0), watts(-1e9), AIR), "above zero");
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn all_tips_match_the_textbook(tip in prop::sample::select(&TIPS[..]), ml in 0.01..30f64, share in 0.0..1f64) {
        let (fin, (excess, heat)) = (solved(tip, ml), textbook(tip, ml, share));
        assert_abs_diff_eq!(fin.temperature(meters(0.05 * share)).unwrap().value, 300.0 + excess, epsilon = 1e-10);
        assert_relative_eq!(fin.heat_rate().value, heat, max_relative = 1e-11);
        assert_relative_eq!(fin.effectiveness().unwrap(), heat / (h_for(ml).value * 3e-4 * 80.0), max_relative = 1e-11);

        let array = FinArray::new(straight(tip), 9, millimeters(125.0) * millimeters(150.0)).unwrap();
        let all = 9.0 * heat + h_for(ml).value * (0.01875 - 9.0 * 3e-4) * 80.0;
        assert_relative_eq!(array.heat_rate(h_for(ml), BASE, AIR).unwrap().value, all, max_relative = 1e-11);
        assert_abs_diff_eq!(array.base_temperature(h_for(ml), watts(all), AIR).unwrap().value, 380.0, epsilon = 1e-8);
    }

    #[test]
    fn efficiency_is_the_mean_excess_over_the_area(tip in prop::sample::select(&TIPS[..3]), ml in 0.01..5f64) {
        let excess = |share| textbook(tip, ml, share).0;
        let sides = 0.0152 * (0..2000).map(|i| excess((f64::from(i) + 0.5) / 2000.0)).sum::<f64>() / 2000.0;
        let end = if tip == FinTip::Convecting { 3e-4 } else { 0.0 };
        let mean = (sides + end * excess(1.0)) / (0.0152 + end);
        assert_relative_eq!(solved(tip, ml).efficiency().unwrap(), mean / 80.0, max_relative = 1e-6);
    }

    #[test]
    fn any_size_gives_numbers(tip in prop::sample::select(&TIPS[..]), powers in prop::array::uniform4(-29.0..29f64)) {
        let [diameter, length, k, h] = powers.map(|power| 10f64.powf(power));
        let pin = Fin::pin(meters(diameter), meters(length), watts_per_m_k(k)).unwrap().with_tip(tip).unwrap();
        let fin = pin.solve(watts_per_m2_k(h), BASE, AIR).unwrap();
        prop_assert!((299.999..380.001).contains(&fin.temperature(meters(0.3 * length)).unwrap().value));
        prop_assert!(fin.heat_rate().value.is_normal() && fin.effectiveness().unwrap().is_normal());
        prop_assert!(fin.efficiency().is_none_or(|efficiency| efficiency > 0.0 && efficiency <= 1.0));
    }
}
