//! Other models of the same readings, each with an effect that the stated one leaves out.

use std::fmt;

use crate::units::*;
use crate::{Parameter, ThermalModel};

/// Something that a real rig may do and its model may leave out.
///
/// ```
/// use heatlab_core::Effect;
///
/// const EVAPORATION: Effect = Effect::new("evaporation", "evaporation from the surface", "weigh the body before and after");
/// assert_eq!(EVAPORATION.id(), "evaporation");
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Effect {
    id: &'static str,
    words: &'static str,
    test: &'static str,
}

impl Effect {
    /// h grows with the temperature difference, as it does in still fluid.
    pub const H_GROWTH: Self = Self::new(
        "h-growth",
        "h growing with ΔT",
        "repeat the run from a much smaller temperature difference",
    );
    /// The fluid at the body is not at its stated or logged temperature.
    pub const FLUID_OFFSET: Self = Self::new(
        "fluid-offset",
        "an offset in the fluid's temperature",
        "read the body's own sensor once it has settled in the fluid",
    );
    /// The fluid's temperature changes during the run.
    pub const FLUID_DRIFT: Self = Self::new(
        "fluid-drift",
        "a drifting fluid temperature",
        "log the fluid's temperature beside the body",
    );
    /// The sensor follows the body slowly.
    pub const SENSOR_LAG: Self = Self::new(
        "sensor-lag",
        "a slow sensor",
        "time the sensor's response to a step, mounted as it is here",
    );
    /// The inside of the body lags its surface.
    pub const CONDUCTION: Self =
        Self::new("conduction", "conduction within the body", "add a sensor at another depth");
    /// The surface radiates, although the model gives it no emissivity.
    pub const RADIATION: Self =
        Self::new("radiation", "radiation from the surface", "find the surface's emissivity, and state it");
    /// The run began before the first reading used, so the body and its sensor were not uniform at that reading.
    pub const EARLIER_START: Self = Self::new(
        "earlier-start",
        "a start before the first reading used",
        "fit the readings from the start of the run",
    );
    /// Some of the heater's power does not reach the body.
    pub const HEATER_LOSS: Self = Self::new(
        "heater-loss",
        "a loss of the heater's power",
        "measure the power at the heater's own terminals",
    );

    /// An effect of your own. `words` name it within a sentence, and `test` is the measurement that would show it, as an
    /// instruction.
    pub const fn new(id: &'static str, words: &'static str, test: &'static str) -> Self {
        Self { id, words, test }
    }

    /// Its name in JSON.
    pub fn id(&self) -> &'static str {
        self.id
    }

    /// The measurement that would show it, as an instruction.
    pub fn test(&self) -> &'static str {
        self.test
    }
}

/// Its name within a sentence.
impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.words)
    }
}

/// How likely an effect is, before any reading is seen.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Expectation {
    /// It may be there. It is set aside when a model without it fits the readings.
    #[default]
    Possible,
    /// The rig implies it, though not its size, as still fluid implies that h grows. It is kept whether or not the
    /// readings can show it.
    Implied,
    /// It is there and its size is known, as conduction is where the conductivity is. Where it matters, every other
    /// effect is tried on top of it.
    Certain,
}

/// A model with one more effect than the one that [offered](ThermalModel::rivals) it.
///
/// It has the same readings. A parameter of the same name means the same in both, and is free in this one if it was in
/// that one.
#[derive(Debug)]
#[non_exhaustive]
pub struct Rival {
    /// The effect that it adds.
    pub effect: Effect,
    /// The model.
    pub model: Box<dyn ThermalModel>,
    /// The parameters that the effect frees, each with its starting value and the limits within which it is believable.
    /// One that is free already only takes those limits.
    pub free: Vec<Parameter>,
    /// How likely the effect is.
    pub expectation: Expectation,
}

impl Rival {
    /// A possible effect, the model that has it, and the parameters that it frees.
    pub fn new(
        effect: Effect,
        model: impl ThermalModel + 'static,
        free: impl IntoIterator<Item = Parameter>,
    ) -> Self {
        Self {
            effect,
            model: Box::new(model),
            free: free.into_iter().collect(),
            expectation: Expectation::Possible,
        }
    }

    /// Says how likely the effect is.
    #[must_use]
    pub fn with_expectation(self, expectation: Expectation) -> Self {
        Self { expectation, ..self }
    }
}

/// What is known of an experiment beyond its model, for making [rivals](ThermalModel::rivals).
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Circumstances {
    /// The names of the parameters that are free already. An effect that frees no other is not tried.
    pub free: Vec<String>,
    /// The effects that the model already has beyond the stated one.
    pub effects: Vec<Effect>,
    /// The solid's conductivity.
    pub conductivity: Option<Conductivity>,
    /// When the whole record starts, if the model has only a later part of it. The run began no earlier.
    pub record_start: Option<Time>,
    /// The least and the greatest reading of the whole record. The run began between them.
    pub record_range: Option<[Temperature; 2]>,
}
