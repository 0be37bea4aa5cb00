//! Keys to the parameters of heatlab's own models, shapes and laws. Each key's name is its identifier in
//! lower case, and is the name that case files use.

use crate::units::*;
use crate::{Key, ParameterRole};

macro_rules! keys {
    ($($key:ident, $name:literal, $type:ty, $role:ident, $words:literal;)*) => {$(
        #[doc = $words]
        pub const $key: Key<$type> = Key::new($name).with_role(ParameterRole::$role);
    )*};
}

keys! {
    H, "h", HeatTransferCoefficient, ConvectionFactor, "The convection coefficient; for a power law, its value at a 50 K difference.";
    EXPONENT, "exponent", f64, ConvectionShape, "The exponent n of a power law, h ∝ ΔTⁿ.";
    SCALE, "scale", f64, ConvectionFactor, "The factor on a correlation's h.";
    EMISSIVITY, "emissivity", f64, Emissivity, "The surface's emissivity.";
    VIEW_FACTOR, "view_factor", f64, Property, "The share of the surface's view that the surroundings fill.";
    FLUID_TEMPERATURE, "fluid_temperature", Temperature, FluidTemperature, "The fluid's temperature far from the body.";
    SURROUNDINGS, "surroundings", Temperature, Condition, "The temperature that the body radiates to, where it is stated.";
    VELOCITY, "velocity", Velocity, Condition, "The speed of the oncoming fluid.";
    PRESSURE, "pressure", Pressure, Condition, "The fluid's pressure.";
    INITIAL_TEMPERATURE, "initial_temperature", Temperature, InitialValue, "The body's temperature at the first reading.";
    BASE_TEMPERATURE, "base_temperature", Temperature, Condition, "The temperature of a fin's base.";
    TIP_TEMPERATURE, "tip_temperature", Temperature, Condition, "The temperature at which a fin's tip is held.";
    BASE_AREA, "base_area", Area, Dimension, "The face on which an array of fins stands, with the part under the fins.";
    TIME_CONSTANT, "time_constant", Time, Property, "The time in which an exponential closes all but 1/e of its gap.";
    MASS, "mass", Mass, Property, "The body's mass, where it is stated.";
    DENSITY, "density", Density, Property, "The body's density, where its mass follows from that.";
    SPECIFIC_HEAT, "specific_heat", SpecificHeat, Property, "The body's specific heat.";
    CONDUCTIVITY, "conductivity", Conductivity, Property, "The solid's thermal conductivity.";
    LENGTH, "length", Length, Dimension, "A shape's length.";
    WIDTH, "width", Length, Dimension, "A shape's width.";
    HEIGHT, "height", Length, Dimension, "A box's height. That of an upright plate or cylinder is its [`LENGTH`].";
    THICKNESS, "thickness", Length, Dimension, "A shape's thickness.";
    DIAMETER, "diameter", Length, Dimension, "A shape's diameter.";
    UNHEATED_LENGTH, "unheated_length", Length, Dimension, "The unheated length upstream of a plate.";
    TRANSVERSE_PITCH, "transverse_pitch", Length, Dimension, "The distance between the centres of pins in one row.";
    LONGITUDINAL_PITCH, "longitudinal_pitch", Length, Dimension, "The distance between rows of pins.";
    SPACING, "spacing", Length, Dimension, "The gap between parallel plates.";
    AREA, "area", Area, Dimension, "The exposed area of a [`CustomShape`](crate::CustomShape).";
    VOLUME, "volume", Volume, Dimension, "The volume of a [`CustomShape`](crate::CustomShape).";
    FLUID_DENSITY, "fluid_density", Density, Property, "The density of a [`ConstantFluid`](crate::ConstantFluid).";
    FLUID_VISCOSITY, "fluid_viscosity", DynamicViscosity, Property, "The dynamic viscosity of a [`ConstantFluid`](crate::ConstantFluid).";
    FLUID_CONDUCTIVITY, "fluid_conductivity", Conductivity, Property, "The conductivity of a [`ConstantFluid`](crate::ConstantFluid).";
    FLUID_PRANDTL, "fluid_prandtl", f64, Property, "The Prandtl number of a [`ConstantFluid`](crate::ConstantFluid).";
    FLUID_EXPANSION, "fluid_expansion", Expansion, Property, "The expansion coefficient of a [`ConstantFluid`](crate::ConstantFluid).";
    HEATER_FACTOR, "heater_factor", f64, Property, "The share of the heater's power that reaches the body.";
    HEATER_LOSS, "heater_loss", Power, Property, "A constant power that the heater loses elsewhere.";
    TEMPERATURE_OFFSET, "temperature_offset", TemperatureDifference, InstrumentError, "An error common to all readings of the body's temperature: reading minus truth.";
    FLUID_TEMPERATURE_OFFSET, "fluid_temperature_offset", TemperatureDifference, InstrumentError, "An error common to all readings of the fluid's temperature: reading minus truth.";
    POWER_OFFSET, "power_offset", Power, InstrumentError, "An error common to all readings of power: reading minus truth.";
    VOLTAGE_OFFSET, "voltage_offset", Voltage, InstrumentError, "An error common to all readings of voltage: reading minus truth.";
    CURRENT_OFFSET, "current_offset", Current, InstrumentError, "An error common to all readings of current: reading minus truth.";
    VELOCITY_OFFSET, "velocity_offset", Velocity, InstrumentError, "An error common to all readings of speed: reading minus truth.";
    POSITION_OFFSET, "position_offset", Length, InstrumentError, "An error common to all sensor positions: stated minus true.";
    SENSOR_LAG, "sensor_lag", Time, Property, "The time constant of a first-order sensor.";
    SENSOR_DEPTH, "sensor_depth", Length, Dimension, "A sensor's depth below the exposed surface.";
    FLUID_DRIFT, "fluid_drift", TemperatureRate, Condition, "The rate at which the fluid's temperature changes, from the first reading.";
    START_TIME, "start_time", Time, InitialValue, "The time until which the body and its sensor are uniform at the initial temperature.";
    CONDUCTANCE, "conductance", Conductance, Property, "A thermal conductance.";
    RESISTANCE, "resistance", Resistance, Property, "A thermal resistance.";
    HEAT_CAPACITY, "heat_capacity", HeatCapacity, Property, "A heat capacity.";
}
