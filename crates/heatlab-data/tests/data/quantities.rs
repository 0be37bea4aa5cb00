//! Typed quantities. The expected values follow from the units' definitions.

use heatlab_core::units::*;
use heatlab_data::{Error, Typed, Unit};

use crate::assert_refused;

#[track_caller]
fn check<Q: Quantity>(texts: &[&str], value: f64, uncertainty: Option<f64>) {
    for text in texts {
        let typed: Typed<Q> = text.parse().unwrap_or_else(|error| panic!("{text}: {error}"));
        let near = |a: f64, b: f64| (a - b).abs() <= 1e-9 * b.abs();
        assert!(near(typed.value.si(), value), "{text} gave {typed:?}");
        let found = typed.uncertainty.map(Quantity::si);
        assert!(
            found.zip(uncertainty).map_or(found == uncertainty, |(a, b)| near(a, b)),
            "{text} gave {typed:?}"
        );
    }
}

#[test]
fn simple_units() {
    check::<Mass>(&["6.51 kg", "6510g", "6,51 kg", " 6.51\u{a0}KG ", "6 510 g", "+6.51e0 kg"], 6.51, None);
    check::<Length>(&["12.7mm", "0.5 in", ".5 inch", "1.27 cm", "12700 µm"], 0.0127, None);
    check::<Temperature>(
        &["25 degC", "25 °C", "25°C", "25 ºC", "25 ℃", "25 C", "25 deg C", "25 degrees Celsius"],
        298.15,
        None,
    );
    check::<Temperature>(
        &["77 F", "77 °F", "77 degF", "298.15 K", "298.15 kelvin", "536.67 °R"],
        298.15,
        None,
    );
    check::<Temperature>(&["−40 °C", "-40 F"], 233.15, None);
    check::<TemperatureDifference>(&["-5 °C", "-9 °F", "-5 K", "-5000 mK"], -5.0, None);
    check::<Pressure>(
        &["1 atm", "101.325 kPa", "1.01325 bar", "1013.25 hPa", "101 325 Pa", "760 Torr"],
        101_325.0,
        None,
    );
    check::<Time>(&["3 min", "180s", "0.05 h", "180000 ms", "3 Minutes"], 180.0, None);
    check::<Angle>(&["30 deg", "30°", "30 degrees"], std::f64::consts::FRAC_PI_6, None);
    check::<Power>(&["1 MW", "1000 kw", "1e9 mW"], 1e6, None);
    check::<f64>(&["0.98", "98 %", "0,98"], 0.98, None);
}

#[test]
fn compound_units() {
    let heats = [
        "900 J/(kg K)",
        "0.9 kJ/kg·K",
        "900 J/kgK",
        "900 J/KgK",
        "900 J/kg/K",
        "900 J kg^-1 K^-1",
        "0.9 J/g°C",
        "900 J/kg-K",
        "900 J/(kg*degC)",
        "900 J/kg.K",
    ];
    check::<SpecificHeat>(&heats, 900.0, None);
    check::<SpecificHeat>(&["1 Btu/(lb °F)"], 4186.8, None);
    check::<HeatTransferCoefficient>(
        &["5 W/m2K", "5 W/(m² K)", "5 W/m^2/K", "5 W m⁻² K⁻¹", "5 W/m**2 K", "0.5 mW/cm2 °C"],
        5.0,
        None,
    );
    check::<Conductivity>(&["237 W/mK", "237 W/m K", "237 w/mk", "2.37 W/cmK"], 237.0, None);
    check::<DynamicViscosity>(
        &["1.895e-5 Pa s", "18.95 µPa·s", "1.895E-5 kg/ms", "0.01895 cP", "1.895e-5 N s/m2", "0.01895 mPas"],
        1.895e-5,
        None,
    );
    check::<Density>(&["2700 kg/m3", "2.7 g/cm3", "2.7 g/cc", "2700 kg m-3"], 2700.0, None);
    check::<Velocity>(&["36 km/h", "10 m/s", "10 ms-1", "10 meters per second"], 10.0, None);
    check::<Expansion>(&["3e-3 1/K", "3e-3 /K", "3e-3 K^-1"], 3e-3, None);
}

#[test]
fn uncertainties() {
    let masses = [
        "6.5 ± 0.13 kg",
        "6.5+-0.13kg",
        "6.5 +/- 0.13 kg",
        "6.5 kg ± 130 g",
        "(6.5 ± 0.13) kg",
        "6.5 kg ± 2 %",
        "6.5 ± 2 % kg",
        "6.5 kg ± 0.13",
    ];
    check::<Mass>(&masses, 6.5, Some(0.13));
    check::<Temperature>(&["25 ± 0.5 °C", "77 ± 0.9 F", "25 °C ± 0.5 K", "25 °C ± 2 %"], 298.15, Some(0.5));
    check::<f64>(&["0.5 ± 0.02", "50 % ± 2 %", "0.5 ± 4 %"], 0.5, Some(0.02));
}

#[test]
fn refusals_quote_the_text_and_can_be_matched() {
    assert!(matches!("6.51".parse::<Typed<Mass>>(), Err(Error::MissingUnit { .. })));
    assert!(matches!("6.51 m".parse::<Typed<Mass>>(), Err(Error::WrongDimension { .. })));
    assert!(matches!("6.51 kgg".parse::<Typed<Mass>>(), Err(Error::UnknownUnit { .. })));
    assert_refused("-300 degC".parse::<Typed<Temperature>>(), &["\"-300 degC\"", "absolute zero"]);
    for text in [
        "",
        "kg",
        "NaN kg",
        "inf kg",
        "1e999 kg",
        "1,234 kg",
        "1 ± -1 kg",
        "1 ± kg",
        "1 ± 2 %",
        "1 kg ± 1 m",
        "1/2/3 kg",
        "1.2.3 kg",
        "1 kg/",
    ] {
        assert_refused(text.parse::<Typed<Mass>>(), &[&format!("\"{text}\"")]);
    }
    assert_refused("900 J/kg".parse::<Typed<SpecificHeat>>(), &["J/(kg K)"]);
    assert_refused("25 deg".parse::<Typed<Temperature>>(), &["°C, °F or K"]);
    assert_refused("0.98 kg".parse::<Typed<f64>>(), &["pure number"]);
    assert_refused("1 Mw".parse::<Typed<Power>>(), &["not known"]);
}

#[test]
fn every_si_symbol_is_read_as_itself() {
    macro_rules! each {
        ($($type:ty),*) => {$(
            check::<$type>(&[&format!("2.5 {}", <$type>::UNIT)], 2.5, None);
            assert_eq!(Unit::<$type>::default().symbol(), <$type>::UNIT);
        )*};
    }
    each!(
        Angle,
        Area,
        Conductivity,
        Current,
        Density,
        Diffusivity,
        DynamicViscosity,
        Energy,
        Expansion,
        HeatFlux
    );
    each!(
        KinematicViscosity,
        Ratio,
        HeatTransferCoefficient,
        SpecificHeat,
        Velocity,
        Voltage,
        Volume,
        Temperature,
        f64
    );
}

/// The SI value of typed text.
fn typed_si<Q: heatlab_core::units::Quantity>(text: &str) -> f64 {
    text.parse::<Typed<Q>>().unwrap_or_else(|error| panic!("{error}")).value.si()
}

#[track_caller]
fn assert_each_is<Q: heatlab_core::units::Quantity>(units: &[&str], factor: f64) {
    for unit in units {
        let found = typed_si::<Q>(&format!("1 {unit}"));
        assert!((found / factor - 1.0).abs() < 1e-6, "{unit} is {found}, not {factor}");
    }
}

/// The US factors follow from 1 Btu = 1055.056 J, 1 ft = 0.3048 m and 1 °F = 5/9 K, worked by hand.
#[test]
fn units_of_networks_and_walls() {
    use heatlab_core::units::*;
    assert_each_is::<Conductance>(
        &["W/K", "W/°C", "W/degC", "W/C", "W K-1", "W/oC", "watts per kelvin"],
        1.0,
    );
    assert_each_is::<Conductance>(&["mW/K"], 1e-3);
    assert_each_is::<Conductance>(
        &["Btu/(h °F)", "BTU/hr-F", "Btu/h/degF", "Btuh/F", "Btu/(h R)"],
        0.527_528,
    );
    assert_each_is::<Resistance>(&["K/W", "°C/W", "C/W", "oC/W", "deg C/W", "K W⁻¹"], 1.0);
    assert_each_is::<Resistance>(&["K/kW", "mK/W"], 1e-3);
    assert_each_is::<Resistance>(&["°F h/Btu", "hr·°F/BTU", "F/Btuh"], 1.895_634);
    assert_each_is::<HeatCapacity>(&["J/K", "J/°C", "W s/K"], 1.0);
    assert_each_is::<HeatCapacity>(&["MJ/K"], 1e6);
    assert_each_is::<HeatCapacity>(&["kWh/K"], 3.6e6);
    assert_each_is::<HeatCapacity>(&["Btu/°F", "BTU/F"], 1899.101);
    assert_each_is::<HeatFlux>(&["W/m2", "W/m²", "W/m^2", "W m-2", "Wm-2"], 1.0);
    assert_each_is::<HeatFlux>(&["W/cm2"], 1e4);
    assert_each_is::<HeatFlux>(&["Btu/(h ft²)", "BTU/hr/ft2", "Btu/h sq ft"], 3.154_591);
    assert_each_is::<ContactResistance>(&["m2K/W", "m² K/W", "K m²/W", "Km2/W", "m²·°C/W", "(m2 K)/W"], 1.0);
    assert_each_is::<ContactResistance>(&["cm2 K/W", "Kcm²/W", "°C·cm²/W"], 1e-4);
    assert_each_is::<ContactResistance>(&["°C-in²/W"], 6.4516e-4);
    assert_each_is::<ContactResistance>(&["h ft² °F/Btu", "hr-ft2-F/BTU", "ft2 degF h/Btu"], 0.176_110_2);
    assert_each_is::<TemperatureRate>(&["K/h", "°C/h", "degC/hr", "C per hour"], 1.0 / 3600.0);
    assert_each_is::<TemperatureRate>(&["°F/min"], 1.0 / 108.0);
    assert_each_is::<TemperatureRate>(&["mK/s"], 1e-3);
    // A conductivity must not pass for a conductance in watts per millikelvin.
    assert_refused("5 W/mK".parse::<Typed<Conductance>>(), &["something else", "W/K"]);
    assert_each_is::<Conductivity>(&["W/mK", "W/mC", "W/m°C"], 1.0);
}

#[test]
fn fractions_and_columns_of_mercury() {
    use heatlab_core::units::{Length, Pressure, Temperature};
    for (text, inches) in
        [("1/2 in", 0.5), ("3/8in", 0.375), ("1 1/2 in", 1.5), ("2-1/4 in", 2.25), ("1½ in", 1.5)]
    {
        assert!((typed_si::<Length>(text) - inches * 0.0254).abs() < 1e-12, "{text}");
    }
    let spread = "1/2 ± 1/64 in".parse::<Typed<Length>>().unwrap().uncertainty.unwrap();
    assert!((spread.value - 0.0254 / 64.0).abs() < 1e-12);
    assert!("1/0 in".parse::<Typed<Length>>().is_err());
    // The standard atmosphere is 760 mm, or 29.921 in, of mercury.
    for text in ["760 mm Hg", "760 mmHg", "76 cm Hg", "29.921 inHg", "29.921 in Hg", "29.921 in. Hg"] {
        assert!((typed_si::<Pressure>(text) - 101_325.0).abs() < 2.0, "{text}");
    }
    assert!((typed_si::<Temperature>("25000 mC") - 298.15).abs() < 1e-9);
}

/// The factors are those of NIST SP 811.
#[test]
fn barometers_and_rulers_as_they_are_marked() {
    use heatlab_core::units::{Length, Pressure};
    use heatlab_data::Typed;

    for (text, pascals) in
        [("1013 mb", 101_300.0), ("760 mm-Hg", 101_325.0), ("1 in-Hg", 3386.389), ("1 lbf/in2", 6894.757)]
    {
        let typed: Typed<Pressure> = text.parse().unwrap();
        assert!((typed.value.value - pascals).abs() < 0.1, "{text}");
    }
    let typed: Typed<Length> = "1/2″".parse().unwrap();
    assert!((typed.value.value - 0.0127).abs() < 1e-12);
}
