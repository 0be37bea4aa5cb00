//! A body that conducts.

use heatlab_core::keys::{CONDUCTIVITY, DENSITY, MASS, SPECIFIC_HEAT};
use heatlab_core::numeric::positive;
use heatlab_core::units::*;
use heatlab_core::{ConductionPath, Convection, Error, Geometry, Parameter, Result, Surface};

/// A solid of one material behind a surface: a plate, a cylinder, a sphere, a box, a square bar, or any shape that names
/// its [conduction paths](Geometry::conduction_paths). It may have any Biot number.
#[derive(Debug, Clone)]
pub struct ConductingBody {
    pub(super) surface: Surface,
    amount: Amount,
    specific_heat: SpecificHeat,
    conductivity: Conductivity,
}

#[derive(Debug, Clone, Copy)]
enum Amount {
    Mass(Mass),
    Density(Density),
}

impl ConductingBody {
    /// A body that has been weighed. Its mass is spread evenly through its shape.
    ///
    /// # Errors
    /// If a value is not above zero, or the shape has no volume or no conduction paths.
    pub fn new(
        surface: impl Into<Surface>,
        mass: Mass,
        specific_heat: SpecificHeat,
        conductivity: Conductivity,
    ) -> Result<Self> {
        Self::of(surface.into(), Amount::Mass(positive("mass", mass)?), specific_heat, conductivity)
    }

    /// A body whose mass follows from its shape's volume.
    ///
    /// # Errors
    /// As [`ConductingBody::new`].
    pub fn from_density(
        surface: impl Into<Surface>,
        density: Density,
        specific_heat: SpecificHeat,
        conductivity: Conductivity,
    ) -> Result<Self> {
        Self::of(surface.into(), Amount::Density(positive("density", density)?), specific_heat, conductivity)
    }

    fn of(
        surface: Surface,
        amount: Amount,
        specific_heat: SpecificHeat,
        conductivity: Conductivity,
    ) -> Result<Self> {
        paths(&**surface.geometry())?;
        let specific_heat = positive("specific_heat", specific_heat)?;
        let conductivity = positive("conductivity", conductivity)?;
        Ok(Self { surface, amount, specific_heat, conductivity })
    }

    /// Lets it radiate as a grey body.
    ///
    /// # Errors
    /// If the emissivity is outside 0 to 1.
    pub fn with_emissivity(self, emissivity: f64) -> Result<Self> {
        Ok(Self { surface: self.surface.with_emissivity(emissivity)?, ..self })
    }

    /// Sets the convection law. Until then it is a constant h.
    #[must_use]
    pub fn with_convection(self, law: impl Convection + 'static) -> Self {
        Self { surface: self.surface.with_convection(law), ..self }
    }

    /// Its shape, finish and law.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// The depth of its centre, or of its insulated face, below the nearest exposed surface.
    pub fn greatest_depth(&self) -> Length {
        let lengths = self.surface.geometry().conduction_paths().into_iter().map(|path| path.length.value);
        meters(lengths.fold(f64::INFINITY, f64::min))
    }

    /// Refuses a depth that is outside the body.
    ///
    /// # Errors
    /// If the depth is negative, or beyond the [greatest](Self::greatest_depth).
    #[doc(hidden)]
    pub fn check_depth(&self, depth: Length) -> Result<()> {
        check_depth(depth, self.greatest_depth())
    }

    pub(super) fn is_weighed(&self) -> bool {
        matches!(self.amount, Amount::Mass(_))
    }

    pub(super) fn parameters(&self) -> [Parameter; 3] {
        let amount = match self.amount {
            Amount::Mass(mass) => Parameter::new(MASS, mass),
            Amount::Density(density) => Parameter::new(DENSITY, density),
        };
        let specific_heat = Parameter::new(SPECIFIC_HEAT, self.specific_heat);
        [amount, specific_heat, Parameter::new(CONDUCTIVITY, self.conductivity)].map(Parameter::positive)
    }
}

pub(super) fn check_depth(depth: Length, greatest: Length) -> Result<()> {
    // Half of a diameter in one unit may differ by rounding from a depth in another.
    if depth.value >= 0.0 && depth <= greatest * (1.0 + 1e-9) {
        return Ok(());
    }
    let allowed = format!("from 0 at the surface to {} at the body's deepest point", greatest.display());
    Err(Error::invalid_value("a sensor's depth", depth.value, Length::UNIT, allowed))
}

/// A shape's conduction paths, shortest first.
pub(super) fn paths(geometry: &dyn Geometry) -> Result<Vec<ConductionPath>> {
    let mut paths = geometry.conduction_paths();
    if paths.is_empty() {
        return Err(Error::NotApplicable(
            "conduction within this shape is not known; use a plate, a cylinder, a sphere, a box or a square bar".into(),
        ));
    }
    for path in &paths {
        positive("the depth of a conducting body", path.length)?;
    }
    positive("volume", geometry.volume())?;
    paths.sort_by(|a, b| a.length.value.total_cmp(&b.length.value));
    Ok(paths)
}
