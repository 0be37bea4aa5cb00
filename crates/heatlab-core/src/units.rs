//! Quantities typed by unit, and short ways to write them.
//!
//! The types are [`uom`]'s, so every unit and all the arithmetic that `uom` knows work on them. Each has a
//! public field `value`, which is in SI, and prints through [`Quantity::display`].
//!
//! ```
//! use heatlab_core::units::*;
//!
//! let rise = temperature_difference(celsius(80.0), celsius(20.0));
//! let heat: Power = watts_per_m2_k(10.0) * millimeters(500.0) * meters(0.2) * rise;
//! assert!((heat.value - 60.0).abs() < 1e-9);
//! assert_eq!(heat.display().to_string(), "60 W");
//! ```

use std::fmt::{Debug, Display};
use std::marker::PhantomData;

pub use uom::si::f64::{
    Angle, Area, DiffusionCoefficient as Diffusivity, DynamicViscosity, ElectricCurrent as Current,
    ElectricPotential as Voltage, Energy, HeatCapacity, HeatFluxDensity as HeatFlux,
    HeatTransfer as HeatTransferCoefficient, KinematicViscosity, Length, Mass, MassDensity as Density, Power,
    Pressure, Ratio, SpecificHeatCapacity as SpecificHeat, TemperatureCoefficient as Expansion,
    TemperatureInterval as TemperatureDifference, ThermalConductance as Conductance,
    ThermalConductivity as Conductivity, ThermalResistance as Resistance,
    ThermodynamicTemperature as Temperature, Time, Velocity, Volume,
};
use uom::si::{ISQ, SI};
use uom::typenum::{N1, N3, N4, P1, P3, Z0};

/// The thermal resistance of a unit area, in m² K/W, as at the contact between two solids.
pub type ContactResistance = uom::si::Quantity<ISQ<Z0, N1, P3, Z0, P1, Z0, Z0>, SI<f64>, f64>;

/// The rate at which a temperature changes, in K/s.
pub type TemperatureRate = uom::si::Quantity<ISQ<Z0, Z0, N1, Z0, P1, Z0, Z0>, SI<f64>, f64>;

/// A value that converts to and from a plain number in SI: a `uom` quantity, or `f64` for a pure number.
pub trait Quantity: Copy + Debug + Send + Sync + 'static {
    /// The type of a difference between two such values, and so of an uncertainty. It is `Self` for all but
    /// [`Temperature`].
    type Difference: Quantity;
    /// The SI unit as people write it; empty for a pure number.
    const UNIT: &'static str;
    /// The value in SI.
    fn si(self) -> f64;
    /// The quantity with this value in SI.
    fn from_si(value: f64) -> Self;

    /// Prints it in SI with its unit: to four significant figures, or to as many decimals as a precision asks for.
    /// For °C, see [`in_celsius`].
    ///
    /// ```
    /// use heatlab_core::units::*;
    ///
    /// let h = watts_per_m2_k(35.2468);
    /// assert_eq!(format!("{}", h.display()), "35.25 W/(m² K)");
    /// assert_eq!(format!("{:>15.1}", h.display()), "  35.2 W/(m² K)");
    /// ```
    fn display(self) -> impl Display + Debug + Copy + Send + Sync {
        crate::print::Printed(self.si(), Self::UNIT)
    }
}

impl Quantity for f64 {
    type Difference = Self;
    const UNIT: &'static str = "";
    fn si(self) -> f64 {
        self
    }
    fn from_si(value: f64) -> Self {
        value
    }
}

macro_rules! si {
    ($value:expr) => {
        uom::si::Quantity { dimension: PhantomData, units: PhantomData, value: $value }
    };
}

macro_rules! quantities {
    ($($type:ty, $difference:ty, $unit:literal;)*) => {$(
        impl Quantity for $type {
            type Difference = $difference;
            const UNIT: &'static str = $unit;
            #[inline]
            fn si(self) -> f64 {
                self.value
            }
            #[inline]
            fn from_si(value: f64) -> Self {
                si!(value)
            }
        }
    )*};
}

quantities! {
    Angle, Self, "rad";
    Area, Self, "m²";
    Conductance, Self, "W/K";
    Conductivity, Self, "W/(m K)";
    ContactResistance, Self, "m² K/W";
    Current, Self, "A";
    Density, Self, "kg/m³";
    Diffusivity, Self, "m²/s";
    DynamicViscosity, Self, "Pa s";
    Energy, Self, "J";
    Expansion, Self, "1/K";
    HeatCapacity, Self, "J/K";
    HeatFlux, Self, "W/m²";
    HeatTransferCoefficient, Self, "W/(m² K)";
    KinematicViscosity, Self, "m²/s";
    Length, Self, "m";
    Mass, Self, "kg";
    Power, Self, "W";
    Pressure, Self, "Pa";
    Ratio, Self, "";
    Resistance, Self, "K/W";
    SpecificHeat, Self, "J/(kg K)";
    Temperature, TemperatureDifference, "K";
    TemperatureDifference, Self, "K";
    TemperatureRate, Self, "K/s";
    Time, Self, "s";
    Velocity, Self, "m/s";
    Voltage, Self, "V";
    Volume, Self, "m³";
}

macro_rules! constructors {
    ($($name:ident, $type:ty, $factor:expr, $words:literal;)*) => {$(
        #[doc = concat!($words, ".")]
        #[inline]
        pub const fn $name(value: f64) -> $type {
            si!(value * $factor)
        }
    )*};
}

constructors! {
    amperes, Current, 1.0, "A current in A";
    cubic_meters, Volume, 1.0, "A volume in m³";
    degrees, Angle, std::f64::consts::PI / 180.0, "An angle in degrees";
    grams, Mass, 1e-3, "A mass in g";
    inches, Length, 0.0254, "A length in inches";
    joules_per_k, HeatCapacity, 1.0, "A heat capacity in J/K";
    joules_per_kg_k, SpecificHeat, 1.0, "A specific heat in J/(kg K)";
    kelvin, Temperature, 1.0, "An absolute temperature in K";
    kelvin_difference, TemperatureDifference, 1.0, "A temperature difference, or uncertainty, in K";
    kelvin_per_hour, TemperatureRate, 1.0 / 3600.0, "A rate of change of temperature in K/h";
    kelvin_per_watt, Resistance, 1.0, "A thermal resistance in K/W";
    kilograms, Mass, 1.0, "A mass in kg";
    kilograms_per_m3, Density, 1.0, "A density in kg/m³";
    m2_k_per_watt, ContactResistance, 1.0, "A contact resistance in m² K/W";
    meters, Length, 1.0, "A length in m";
    meters_per_second, Velocity, 1.0, "A speed in m/s";
    millimeters, Length, 1e-3, "A length in mm";
    minutes, Time, 60.0, "A time in minutes";
    pascal_seconds, DynamicViscosity, 1.0, "A dynamic viscosity in Pa s";
    pascals, Pressure, 1.0, "A pressure in Pa";
    per_kelvin, Expansion, 1.0, "An expansion coefficient in 1/K";
    seconds, Time, 1.0, "A time in s";
    square_meters, Area, 1.0, "An area in m²";
    square_meters_per_second, KinematicViscosity, 1.0, "A kinematic viscosity in m²/s";
    volts, Voltage, 1.0, "A voltage in V";
    watts, Power, 1.0, "A power in W";
    watts_per_k, Conductance, 1.0, "A thermal conductance in W/K";
    watts_per_m_k, Conductivity, 1.0, "A thermal conductivity in W/(m K)";
    watts_per_m2, HeatFlux, 1.0, "A heat flux in W/m²";
    watts_per_m2_k, HeatTransferCoefficient, 1.0, "A heat-transfer coefficient in W/(m² K)";
}

/// An absolute temperature in °C.
#[inline]
pub const fn celsius(value: f64) -> Temperature {
    kelvin(value + 273.15)
}

/// The number of °C that a temperature is.
#[inline]
pub const fn in_celsius(temperature: Temperature) -> f64 {
    temperature.value - 273.15
}

/// `a − b`. `uom` does not subtract absolute temperatures.
#[inline]
pub const fn temperature_difference(a: Temperature, b: Temperature) -> TemperatureDifference {
    kelvin_difference(a.value - b.value)
}

/// The mean of the surface's and the fluid's temperatures, at which most correlations take properties.
#[inline]
pub const fn film_temperature(surface: Temperature, fluid: Temperature) -> Temperature {
    kelvin(0.5 * (surface.value + fluid.value))
}

/// A quantity in W/(m² K⁴).
pub type RadiationConstant = uom::si::Quantity<ISQ<Z0, P1, N3, Z0, N4, Z0, Z0>, SI<f64>, f64>;

/// The Stefan-Boltzmann constant σ (CODATA 2018).
pub const STEFAN_BOLTZMANN: RadiationConstant = si!(5.670_374_419e-8);

/// One standard atmosphere.
pub const ATMOSPHERE: Pressure = pascals(101_325.0);
