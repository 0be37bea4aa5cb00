//! Layers, their shape and their boundaries.

use std::sync::Arc;

use heatlab_core::numeric::{finite, positive};
use heatlab_core::units::*;
use heatlab_core::{Ambient, Error, Geometry, Parameter, Result};
use heatlab_network::Signal;

use super::face::Boundary;
use super::layout::Layout;
use super::section::Section;
use super::{Face, Layer, LayersSolution};

/// More layers than this would make the eigenproblem of a run in time slow.
const MOST_LAYERS: usize = 20;

/// Layers through which heat flows along one axis, from a front face to a back face. Every boundary is insulated until it
/// is told otherwise.
///
/// ```
/// use heatlab_conduction::{Face, Layer, Layers};
/// use heatlab_core::{ConstantH, units::*};
///
/// // A metre of lagged pipe: 2π L ΔT/(ln(r₂/r₁)/k + 1/(h r₂)) is 26.0 W.
/// let pipe = Layers::tube(millimeters(50.0), meters(1.0))?
///     .with_layer(Layer::new("lagging", millimeters(25.0), watts_per_m_k(0.04))?)?
///     .with_front(Face::held(celsius(100.0)))?
///     .with_back(Face::convecting(ConstantH::new(watts_per_m2_k(10.0))?))?
///     .with_ambient(celsius(20.0))?;
/// let heat = pipe.solve()?.steady(0)?.heat_flow(meters(0.0))?;
/// assert!((heat.value - 26.0).abs() < 0.01);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Layers {
    pub(super) section: Section,
    pub(super) is_upright: bool,
    pub(super) layers: Vec<Layer>,
    /// In the order of [`Boundary::ALL`].
    pub(super) faces: [Face; 3],
    pub(super) ambient: Option<Ambient>,
    pub(super) fluid_temperature: Option<Signal<Temperature>>,
    pub(super) initial_temperature: Option<Temperature>,
    pub(super) start_time: Option<Time>,
}

impl Layers {
    /// A flat wall. Its area matters only to a power, and to a correlation, which sees an upright square.
    ///
    /// # Errors
    /// If the area is not above zero.
    pub fn wall(area: Area) -> Result<Self> {
        Self::of(Section::Wall { area: area.value })
    }

    /// A round rod, whose layers are lengths of it. Its sides may lose heat.
    ///
    /// # Errors
    /// If the diameter is not above zero.
    pub fn rod(diameter: Length) -> Result<Self> {
        Self::of(Section::Rod { diameter: diameter.value })
    }

    /// A tube, or a disc with a hole, through which heat flows along the radius. The front is its inner face.
    ///
    /// # Errors
    /// If a size is not above zero.
    pub fn tube(inner_diameter: Length, length: Length) -> Result<Self> {
        Self::of(Section::Tube { inner_diameter: inner_diameter.value, length: length.value })
    }

    /// A hollow sphere. The front is its inner face.
    ///
    /// # Errors
    /// If the diameter is not above zero.
    pub fn shell(inner_diameter: Length) -> Result<Self> {
        Self::of(Section::Shell { inner_diameter: inner_diameter.value })
    }

    fn of(section: Section) -> Result<Self> {
        Ok(Self {
            section: section.with_values(&Parameter::values(&section.parameters()))?,
            is_upright: false,
            layers: Vec::new(),
            faces: Default::default(),
            ambient: None,
            fluid_temperature: None,
            initial_temperature: None,
            start_time: None,
        })
    }

    /// Stands its axis upright, so that a rod's or a wall's front is at the bottom. Only correlations notice.
    #[must_use]
    pub fn with_upright_axis(self) -> Self {
        Self { is_upright: true, ..self }
    }

    /// Adds a layer behind those so far.
    ///
    /// # Errors
    /// If another has its name, there are 20 already, or it is the first and has a contact resistance.
    pub fn with_layer(mut self, layer: Layer) -> Result<Self> {
        let refuse = |text: String| Err(Error::NotApplicable(text));
        if self.layers.iter().any(|other| other.name == layer.name) {
            return refuse(format!("two layers are called `{}`; give each a name of its own", layer.name));
        }
        if self.layers.len() == MOST_LAYERS {
            return refuse(format!("there are more than {MOST_LAYERS} layers; merge the thin ones"));
        }
        if self.layers.is_empty() && layer.contact_resistance.value > 0.0 {
            return refuse(format!(
                "`{}` is the first layer, so it has no contact with one before it; for a resistance at the front, give \
                 that face an h of 1 over the resistance",
                layer.name
            ));
        }
        self.layers.push(layer);
        Ok(self)
    }

    /// Sets the first layer's free face.
    ///
    /// # Errors
    /// If the face is held at a temperature and has anything else.
    pub fn with_front(self, face: Face) -> Result<Self> {
        self.with_face(Boundary::Front, face)
    }

    /// Sets the last layer's free face.
    ///
    /// # Errors
    /// As [`Layers::with_front`].
    pub fn with_back(self, face: Face) -> Result<Self> {
        self.with_face(Boundary::Back, face)
    }

    /// Lets a rod's sides convect and radiate. Each cross-section has one temperature, as in a fin.
    ///
    /// # Errors
    /// If this is not a rod, or the sides are held or heated.
    pub fn with_sides(self, sides: Face) -> Result<Self> {
        self.with_face(Boundary::Sides, sides)
    }

    /// Sets any boundary.
    ///
    /// # Errors
    /// As [`Layers::with_front`] and [`Layers::with_sides`].
    pub fn with_face(mut self, side: Boundary, face: Face) -> Result<Self> {
        if side == Boundary::Sides {
            self.check_has_sides()?;
            if face.temperature.is_some() || face.is_heated() {
                return Err(Error::NotApplicable("a rod's sides can only convect and radiate".into()));
            }
        }
        if face.temperature.is_some() && (face.is_heated() || face.loses_heat()) {
            return Err(Error::NotApplicable(format!(
                "the {} is held at a temperature, so nothing else there has any effect; state one or the other",
                side.name()
            )));
        }
        self.faces[side as usize] = face;
        Ok(self)
    }

    /// Sets the fluid around the boundaries that convect or radiate.
    ///
    /// # Errors
    /// If the ambient is a temperature that is not above absolute zero.
    pub fn with_ambient<A: TryInto<Ambient>>(self, ambient: A) -> Result<Self>
    where
        Error: From<A::Error>,
    {
        Ok(Self { ambient: Some(ambient.try_into()?), ..self })
    }

    /// Gives the fluid a temperature that may change, in place of the ambient's.
    #[must_use]
    pub fn with_fluid_temperature(self, temperature: impl Into<Signal<Temperature>>) -> Self {
        Self { fluid_temperature: Some(temperature.into()), ..self }
    }

    /// States the uniform temperature from which a run in time starts. A model otherwise takes the mean of its sensors'
    /// first readings.
    ///
    /// # Errors
    /// If it is not above absolute zero.
    pub fn with_initial_temperature(self, temperature: Temperature) -> Result<Self> {
        Ok(Self { initial_temperature: Some(positive("initial_temperature", temperature)?), ..self })
    }

    /// States when a run in time starts. Otherwise that is the time of a model's first reading, or zero without a model.
    ///
    /// # Errors
    /// If the time is not finite.
    pub fn with_start_time(self, time: Time) -> Result<Self> {
        Ok(Self { start_time: Some(finite("start_time", time)?), ..self })
    }

    /// The layers, from the front.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The distance from the front to the back.
    pub fn thickness(&self) -> Length {
        self.layers.iter().map(Layer::thickness).sum()
    }

    /// A boundary as a convection law sees it. No correlation applies inside a tube or a shell.
    ///
    /// # Errors
    /// For the sides of anything but a rod, or of a rod with no layer yet.
    pub fn geometry(&self, side: Boundary) -> Result<Arc<dyn Geometry>> {
        if side == Boundary::Sides {
            self.check_has_sides()?;
        }
        self.section.geometry(side, self.thickness().value, self.is_upright)
    }

    fn check_has_sides(&self) -> Result<()> {
        match self.section {
            Section::Rod { .. } => Ok(()),
            _ => Err(Error::NotApplicable("only a rod has sides that lose heat".into())),
        }
    }

    /// Refuses a position that is outside the layers.
    ///
    /// # Errors
    /// If it is negative, or beyond the back.
    #[doc(hidden)]
    pub fn check_position(&self, position: Length) -> Result<()> {
        check_position(position.value, self.thickness().value)
    }

    /// The temperatures and heat flows with every value as stated.
    ///
    /// # Errors
    /// If there is no layer, a boundary convects or radiates to no fluid, a value is not physical, or a law is the
    /// placeholder. After a fit, use [`LayersModel::solution`](crate::LayersModel::solution).
    pub fn solve(&self) -> Result<LayersSolution> {
        for (side, face) in Boundary::ALL.iter().zip(&self.faces) {
            if face.law.as_ref().is_some_and(|law| law.is_placeholder()) {
                return Err(Error::NotApplicable(format!(
                    "there is no h at the {}; give it a law, or after a fit predict with \
                     `model.solution(&estimate.values())`",
                    side.name()
                )));
            }
        }
        let layout = Layout::new(self, self.initial_temperature.map(|initial| (initial, seconds(0.0))))?;
        let values = Parameter::values(&layout.parameters);
        LayersSolution::new(&layout.into(), &values)
    }
}

pub(super) fn check_position(position: f64, thickness: f64) -> Result<()> {
    // A sum of thicknesses may differ by rounding from the position of the back.
    if (0.0..=thickness * (1.0 + 1e-9)).contains(&position) {
        return Ok(());
    }
    let allowed = format!("from 0 at the front to {} at the back", meters(thickness).display());
    Err(Error::invalid_value("a sensor's position", position, Length::UNIT, allowed))
}
