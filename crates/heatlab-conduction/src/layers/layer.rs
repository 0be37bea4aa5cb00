//! One layer of one material.

use heatlab_core::numeric::{non_negative, positive};
use heatlab_core::units::*;
use heatlab_core::{Error, Material, Result};

/// The names that the faces' and the sensors' parameters begin with.
const RESERVED_NAMES: [&str; 5] = ["front", "back", "sides", "fluid", "sensor"];

/// One layer of [`Layers`](crate::Layers).
///
/// A layer called `steel` has the parameters `steel_thickness` and `steel_conductivity`; `steel_density` and
/// `steel_specific_heat` in time; and `steel_contact_resistance` unless it is the first.
#[derive(Debug, Clone, PartialEq)]
pub struct Layer {
    pub(super) name: String,
    pub(super) thickness: Length,
    pub(super) conductivity: Conductivity,
    pub(super) storage: Option<(Density, SpecificHeat)>,
    pub(super) contact_resistance: ContactResistance,
}

impl Layer {
    /// A layer for steady states. A conductivity that is to be fitted may be any guess.
    ///
    /// # Errors
    /// If a value is not above zero, or the name is empty or is one of `front`, `back`, `sides`, `fluid` and `sensor`.
    pub fn new(name: impl Into<String>, thickness: Length, conductivity: Conductivity) -> Result<Self> {
        let name = name.into();
        if name.is_empty() || RESERVED_NAMES.contains(&name.as_str()) {
            return Err(Error::NotApplicable(format!(
                "a layer cannot be called `{name}`, since its parameters would be taken for others; choose another name"
            )));
        }
        Ok(Self {
            name,
            thickness: positive("thickness", thickness)?,
            conductivity: positive("conductivity", conductivity)?,
            storage: None,
            contact_resistance: m2_k_per_watt(0.0),
        })
    }

    /// A layer with a material's conductivity, density and specific heat.
    ///
    /// # Errors
    /// As [`Layer::new`].
    pub fn of(name: impl Into<String>, thickness: Length, material: Material) -> Result<Self> {
        Self::new(name, thickness, material.conductivity)?
            .with_storage(material.density, material.specific_heat)
    }

    /// Lets it store heat, as every layer must in time.
    ///
    /// # Errors
    /// If a value is not above zero.
    pub fn with_storage(self, density: Density, specific_heat: SpecificHeat) -> Result<Self> {
        let storage = (positive("density", density)?, positive("specific_heat", specific_heat)?);
        Ok(Self { storage: Some(storage), ..self })
    }

    /// Sets the resistance of its contact with the layer before it.
    ///
    /// # Errors
    /// If the resistance is negative.
    pub fn with_contact_resistance(self, resistance: ContactResistance) -> Result<Self> {
        Ok(Self { contact_resistance: non_negative("contact_resistance", resistance)?, ..self })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its stated thickness.
    pub fn thickness(&self) -> Length {
        self.thickness
    }
}
