//! Convection coefficients and emissivities from measurements, with honest uncertainties.
//!
//! This is the front door: it re-exports the other heatlab crates, and adds what needs them all. One
//! `use heatlab::prelude::*` is enough for most programs.
//!
//! ```
//! use heatlab::prelude::*;
//!
//! let times = [0.0, 6.0, 12.0, 18.0, 24.0, 30.0, 36.0].map(minutes);
//! let temperatures = [80.6, 71.8, 64.4, 58.2, 53.0, 48.5, 44.7].map(celsius);
//! let plate = Plate::vertical(meters(0.335), meters(0.610), inches(0.5))?.one_face_exposed();
//! let body = LumpedBody::new(plate, kilograms(6.51), joules_per_kg_k(900.0))?.with_emissivity(0.98)?;
//! let cooling = Cooling::new(body, kelvin(294.0), Readings::new(times, temperatures)?)?;
//! let estimate = LeastSquares::default().fit(&cooling, (H, INITIAL_TEMPERATURE))?;
//! assert!((estimate.get(H)?.value().value - 5.3).abs() < 0.05);
//! # Ok::<(), heatlab::Error>(())
//! ```
//!
//! | to | start from |
//! |---|---|
//! | write and print quantities | [`units`] |
//! | find h from the textbook | [`Survey`], [`CorrelationLaw`], [`Air`], [`Water`] |
//! | predict or fit a body in time | [`Transient`], [`Cooling`], [`Exponential`] |
//! | predict or fit several lumps | [`Network`], [`NetworkModel`] |
//! | reduce steady readings, or a fin's | [`SteadyBalance`], [`SteadyModel`], [`Fin`], [`FinModel`] |
//! | fit | [`Fit`], [`Problem`], [`LeastSquares`], [`Robust`], [`Grid`], [`Bayesian`], [`Joint`], [`keys`] |
//! | learn what the data cannot tell, and what else would explain them | [`Analysis`], [`Diagnosis`] |
//! | carry uncertainties through a function | [`propagate`] |
//! | add your own | [`CustomShape`], [`PowerCorrelation`], or a [`Geometry`], [`Correlation`], [`Fluid`], [`Convection`], [`Model`], [`ThermalModel`], [`FitMethod`] |
//!
//! The feature `threads` spreads chains, grids and profiles over every core, and `serde` makes estimates and findings
//! serialisable.

mod analysis;
mod diagnosis;
mod explanations;
mod refit;
mod runs;
mod scale;
mod words;

pub use analysis::{Analysis, DerivedValue};
pub use diagnosis::Diagnosis;
pub use explanations::{AcrossModels, Explanation, Explanations, Verdict};
#[doc(hidden)]
pub use runs::is_same_speed;
pub use runs::{RepeatRuns, SpeedLaw};
pub use scale::Scale;

// Each name links to its own crate's page. A copy of that page here would spell out every quantity type in full.
#[doc(no_inline)]
pub use heatlab_air::{Air, ReferenceAir};
#[doc(no_inline)]
pub use heatlab_conduction::{
    Boundary, ConductingBody, ConductionNumbers, Course, Face, GradientFit, Layer, LayerResistance, Layers,
    LayersModel, LayersSolution, OneTermFit, Plunge, PlungeModel, Probe, Profile, SeriesSolution, SeriesTerm,
    keys as conduction_keys,
};
#[doc(hidden)]
pub use heatlab_core::numeric;
#[doc(no_inline)]
pub use heatlab_core::{
    Ambient, Bar, BarSection, Channel, Circumstances, Coefficient, Conditions, ConductionPath, ConstantFluid,
    ConstantH, Convection, Cuboid, CustomShape, Cylinder, Effect, Error, Expectation, Facing, Finding,
    FindingCode, Flow, Fluid, FluidProperties, FluidTable, Flux, Geometry, HeatBalance, Inputs, Key,
    Material, Model, NormalEquations, ParallelPlates, Parameter, ParameterRole, Part, PinArrangement,
    PinBank, Plate, PowerLaw, Result, Rival, Sampling, Situation, SituationKind, Source, SourceKind, Sphere,
    Surface, SurfaceRun, SurfaceState, Symmetry, ThermalModel, Uncertain, UncertainArguments, exchange, keys,
    propagate, units, uom,
};
#[doc(no_inline)]
pub use heatlab_correlations::{
    BrokenLimit, Catalogue, CatalogueEntry, Correlation, CorrelationLaw, Evaluation, Grashof, Groups, Limit,
    MixedLaw, MixedWorking, Nusselt, PowerCorrelation, Prandtl, PropertyTemperature, Rayleigh,
    RecommendedLaw, Reynolds, Survey, Working,
};
#[doc(no_inline)]
pub use heatlab_estimate::{
    Alternative, Bayesian, Bound, Contender, Derived, Doubt, ErrorSurface, Estimate, Fit, FitMethod, Fitted,
    Grid, Joint, LeastSquares, LogSlope, Optimum, ParameterNames, Posterior, PosteriorDensity, Problem,
    Region, RegionShape, Robust, Standing, compare_models,
};
#[doc(hidden)]
pub use heatlab_estimate::{random, student};
#[doc(no_inline)]
pub use heatlab_network::{Link, Network, NetworkModel, NetworkStates, Node, Sensor, Signal};
#[doc(no_inline)]
pub use heatlab_steady::{
    Fin, FinArray, FinModel, FinPerformance, FinProfile, FinSolution, FinTip, PredictedLoss, SteadyBalance,
    SteadyModel, SteadyReading, SteadyRow,
};
#[doc(no_inline)]
pub use heatlab_transient::{
    BodyState, Cooling, Exponential, Heater, LumpedBody, Readings, Series, SlopeLine, Trajectory, Transient,
};
#[doc(no_inline)]
pub use heatlab_water::Water;

/// The types, traits, keys and units that most programs need.
///
/// The list is fixed, so that no new name can clash with one of yours: import anything else by name. Its [`Result`] is
/// heatlab's, and is the standard one when given an error type.
pub mod prelude {
    #[doc(no_inline)]
    pub use crate::keys::{
        AREA, BASE_AREA, BASE_TEMPERATURE, CONDUCTIVITY, CURRENT_OFFSET, DENSITY, DIAMETER, EMISSIVITY,
        EXPONENT, FLUID_CONDUCTIVITY, FLUID_DENSITY, FLUID_EXPANSION, FLUID_PRANDTL, FLUID_TEMPERATURE,
        FLUID_TEMPERATURE_OFFSET, FLUID_VISCOSITY, H, HEATER_FACTOR, HEATER_LOSS, HEIGHT,
        INITIAL_TEMPERATURE, LENGTH, LONGITUDINAL_PITCH, MASS, POSITION_OFFSET, POWER_OFFSET, PRESSURE,
        SCALE, SPECIFIC_HEAT, SURROUNDINGS, TEMPERATURE_OFFSET, THICKNESS, TIME_CONSTANT, TIP_TEMPERATURE,
        TRANSVERSE_PITCH, UNHEATED_LENGTH, VELOCITY, VELOCITY_OFFSET, VIEW_FACTOR, VOLTAGE_OFFSET, VOLUME,
        WIDTH,
    };
    #[doc(no_inline)]
    pub use crate::units::{
        ATMOSPHERE, Angle, Area, Conductivity, Current, Density, Diffusivity, DynamicViscosity, Energy,
        Expansion, HeatFlux, HeatTransferCoefficient, KinematicViscosity, Length, Mass, Power, Pressure,
        Quantity, RadiationConstant, Ratio, STEFAN_BOLTZMANN, SpecificHeat, Temperature,
        TemperatureDifference, Time, Velocity, Voltage, Volume, amperes, celsius, cubic_meters, degrees,
        film_temperature, grams, in_celsius, inches, joules_per_kg_k, kelvin, kelvin_difference, kilograms,
        kilograms_per_m3, meters, meters_per_second, millimeters, minutes, pascal_seconds, pascals,
        per_kelvin, seconds, square_meters, square_meters_per_second, temperature_difference, volts, watts,
        watts_per_m_k, watts_per_m2_k,
    };
    #[doc(no_inline)]
    pub use crate::{
        Air, Ambient, Bar, BarSection, Bayesian, Catalogue, Coefficient, Conditions, ConstantFluid,
        ConstantH, Convection, Cooling, Correlation, CorrelationLaw, Cuboid, CustomShape, Cylinder,
        Diagnosis, Doubt, Error, Estimate, Exponential, Facing, Fin, FinArray, FinModel, FinTip, Finding,
        FindingCode, Fit, FitMethod, Flow, Fluid, FluidProperties, FluidTable, Geometry, Grashof, Grid,
        Groups, Heater, Inputs, Joint, Key, LeastSquares, Limit, LogSlope, LumpedBody, Material, MixedLaw,
        Model, Nusselt, Optimum, Parameter, PinArrangement, PinBank, Plate, PowerCorrelation, PowerLaw,
        Prandtl, Problem, PropertyTemperature, Rayleigh, Readings, RecommendedLaw, ReferenceAir, RepeatRuns,
        Result, Reynolds, Robust, Sampling, Series, Situation, SituationKind, SpeedLaw, Sphere,
        SteadyBalance, SteadyModel, SteadyReading, SteadyRow, Surface, Survey, Trajectory, Transient,
        Uncertain, Water, Working, propagate,
    };
}
