//! What the checks on a fit need to know of a model of temperatures.

use std::sync::Arc;

use crate::units::*;
use crate::{
    Circumstances, Coefficient, Conditions, Convection, Inputs, Model, Parameter, Result, Rival, Surface,
    Uncertain,
};

/// A model whose readings are temperatures, and the physics behind it.
///
/// Every method has a default, so `impl ThermalModel for Mine {}` is enough for the checks that need no physics, and for
/// a report. Each method that is added brings more checks. As in [`Model`], `values` holds a value in SI for every
/// parameter, in order.
pub trait ThermalModel: Model {
    /// The surfaces that a fluid cools or warms, and the states through which each passes.
    ///
    /// # Errors
    /// As [`Model::predict`].
    fn surfaces(&self, _values: &[f64]) -> Result<Vec<SurfaceRun>> {
        Ok(Vec::new())
    }

    /// A copy in which the first of its [surfaces](Self::surfaces) convects by another law. That law's parameters
    /// replace the old one's, and all others keep their names.
    fn with_law(&self, _law: Arc<dyn Convection>) -> Option<Box<dyn ThermalModel>> {
        None
    }

    /// Whether the readings are one series that, by this model, moves towards the fluid's temperature from the first
    /// reading on. A record that waits or rises first then has a lead-in.
    fn is_free_decay(&self) -> bool {
        false
    }

    /// For each steady state, the heat supplied beside the loss that this law predicts.
    fn heat_balances(&self, _law: &Arc<dyn Convection>, _inputs: &Inputs) -> Vec<HeatBalance> {
        Vec::new()
    }

    /// Copies of the model, each with one effect that this one leaves out. `values` are those of a fit, and the copies
    /// should predict much the same at their own starting values.
    ///
    /// A copy offers the other effects in its turn, which is how they are tried in pairs.
    ///
    /// The default offers an h that grows with ΔT, where the model takes [another law](Self::with_law) and its constant
    /// [`H`](crate::keys::H) is fitted in still fluid.
    fn rivals(&self, values: &[f64], circumstances: &Circumstances) -> Vec<Rival> {
        crate::rivals::growth_at_first_surface(self, values, circumstances).into_iter().collect()
    }

    /// Results that follow from the parameters, such as a time constant, each with its name, unit and physical bounds.
    /// The list must hold the same names for any values.
    ///
    /// # Errors
    /// As [`Model::predict`].
    fn derived(&self, _values: &[f64]) -> Result<Vec<Parameter>> {
        Ok(Vec::new())
    }
}

/// A model of which nothing more is known gets the checks that need no physics. A `Box<dyn Model>` is left out on purpose:
/// its analysis would lack the physics without a word. Box it as a `dyn ThermalModel`, which is a `Model` too.
#[doc(hidden)]
impl ThermalModel for &(dyn Model + '_) {}

macro_rules! through_pointer {
    ($($pointer:ty),*) => {$(
        impl<M: ThermalModel + ?Sized> ThermalModel for $pointer {
            fn surfaces(&self, values: &[f64]) -> Result<Vec<SurfaceRun>> {
                (**self).surfaces(values)
            }
            fn with_law(&self, law: Arc<dyn Convection>) -> Option<Box<dyn ThermalModel>> {
                (**self).with_law(law)
            }
            fn is_free_decay(&self) -> bool {
                (**self).is_free_decay()
            }
            fn heat_balances(&self, law: &Arc<dyn Convection>, inputs: &Inputs) -> Vec<HeatBalance> {
                (**self).heat_balances(law, inputs)
            }
            fn rivals(&self, values: &[f64], circumstances: &Circumstances) -> Vec<Rival> {
                (**self).rivals(values, circumstances)
            }
            fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
                (**self).derived(values)
            }
        }
    )*};
}

through_pointer!(Box<M>, Arc<M>, &M);

/// One surface of a model, over the course of the readings.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SurfaceRun {
    /// What messages call it, where a model has more than one.
    pub name: Option<String>,
    /// Its shape, finish and law, with the parameters at their present values.
    pub surface: Surface,
    /// States that span the run: a few dozen in time, in order and closest together where it changes fastest, or one for
    /// each steady row.
    pub states: Vec<SurfaceState>,
    /// The heat convected over the whole run, divided by ∫A ΔT dt. For a constant h, that h.
    pub mean_h: Option<HeatTransferCoefficient>,
    /// The same mean of the heat radiated, where the model works it out.
    #[doc(hidden)]
    pub mean_radiation_h: Option<HeatTransferCoefficient>,
    /// Whether the model has no radiation at this surface, so that its h stands for convection and radiation together.
    pub h_includes_radiation: bool,
    /// The depth over which the model takes the solid to have one temperature, for the Biot number: V/A for a lump, and
    /// A/P for a fin. `None` where the model conducts heat to this surface itself.
    pub lumped_depth: Option<Length>,
    /// The solid's conductivity, where the model knows it.
    pub conductivity: Option<Conductivity>,
    /// The mass behind the surface, where the model knows it.
    pub mass: Option<Mass>,
}

impl SurfaceRun {
    /// The surface of a lump, and its states. Set the other fields to say more, or otherwise.
    pub fn new(surface: Surface, states: Vec<SurfaceState>) -> Self {
        Self {
            name: None,
            states,
            mean_h: None,
            mean_radiation_h: None,
            h_includes_radiation: surface.emissivity() == 0.0,
            lumped_depth: Some(surface.geometry().conduction_length()),
            conductivity: None,
            mass: None,
            surface,
        }
    }
}

/// A surface at one moment, or in one steady row.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SurfaceState {
    /// Its temperature, and the fluid's state.
    pub conditions: Conditions,
    /// The h that the result rests on there, and whether the model's law is within its range.
    pub coefficient: Coefficient,
}

impl SurfaceState {
    /// A state and its coefficient.
    pub fn new(conditions: Conditions, coefficient: Coefficient) -> Self {
        Self { conditions, coefficient }
    }
}

/// The heat supplied in one steady state, beside the loss that a law predicts there.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HeatBalance {
    /// Which of the model's readings it belongs to.
    pub reading: usize,
    /// The measured temperatures, and the law's coefficient at them.
    pub state: SurfaceState,
    /// The heat that the law convects.
    pub convected: Power,
    /// The heat radiated.
    pub radiated: Power,
    /// The heat that reaches the body, less those two.
    pub imbalance: Uncertain<Power>,
}

impl HeatBalance {
    /// A balance from its parts.
    pub fn new(
        reading: usize,
        state: SurfaceState,
        convected: Power,
        radiated: Power,
        imbalance: Uncertain<Power>,
    ) -> Self {
        Self { reading, state, convected, radiated, imbalance }
    }
}
