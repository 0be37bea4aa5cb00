//! Fins of uniform cross-section.

mod array;
mod law_model;
mod model;
mod performance;
mod profile;
mod solution;
mod thermal;

pub use array::FinArray;
pub use model::FinModel;
pub use performance::FinPerformance;
pub use profile::FinProfile;
pub use solution::FinSolution;

use std::f64::consts::PI;

use heatlab_core::keys::*;
use heatlab_core::numeric::{Figure, expect_values, positive};
use heatlab_core::units::*;
use heatlab_core::{Cylinder, Error, Key, Parameter, Plate, Result, Surface};

/// Where each parameter that every fin has stands in [`Fin::parameters`].
mod place {
    pub(super) const H: usize = 0;
    pub(super) const BASE: usize = 1;
    pub(super) const FLUID: usize = 2;
    pub(super) const CONDUCTIVITY: usize = 3;
    pub(super) const LENGTH: usize = 4;
    pub(super) const SECTION: usize = 5;
}

/// What happens at the free end of a fin.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum FinTip {
    /// It convects with the same h as the sides.
    #[default]
    Convecting,
    /// It loses nothing.
    Insulated,
    /// It is held at this temperature.
    Fixed(Temperature),
    /// The fin is treated as endless, which gives the heat rate to 1 % once mL exceeds 2.65. The stated length
    /// then only sets the area on which efficiency is based.
    Infinite,
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
enum Section {
    Round { diameter: f64 },
    Rectangular { width: f64, thickness: f64 },
}

/// A pin or a straight rectangular fin. Its tip convects unless [told otherwise](Self::with_tip).
///
/// The theory is one-dimensional: one temperature across the section, and one h along the fin. That h includes
/// any radiation. It holds while h A/(k P), from the cross-section and its perimeter, is well below 1.
///
/// ```
/// use heatlab_core::units::*;
/// use heatlab_steady::Fin;
///
/// let pin = Fin::pin(millimeters(12.7), millimeters(55.0), watts_per_m_k(230.0))?;
/// let solution = pin.solve(watts_per_m2_k(116.0), celsius(43.0), celsius(19.0))?;
/// assert!((solution.heat_rate().value - 5.51).abs() < 0.01);
/// assert!(solution.temperature(millimeters(50.0))? < celsius(38.0));
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Fin {
    section: Section,
    length: f64,
    conductivity: f64,
    tip: FinTip,
}

fn dimension(key: Key<Length>, value: Length) -> Result<f64> {
    Ok(positive(key.name(), value)?.value)
}

impl Fin {
    /// A round pin that stands `length` out from its base.
    ///
    /// # Errors
    /// If a dimension or the conductivity is not above zero.
    pub fn pin(diameter: Length, length: Length, conductivity: Conductivity) -> Result<Self> {
        Self::new(Section::Round { diameter: dimension(DIAMETER, diameter)? }, length, conductivity)
    }

    /// A straight fin that stands `length` out from its base, and runs `width` along it.
    ///
    /// The two narrow edges convect too: the perimeter is 2 (width + thickness). The thin-fin formulas of
    /// textbooks take 2 × width, and so give up to thickness/width less heat.
    ///
    /// # Errors
    /// If a dimension or the conductivity is not above zero.
    pub fn rectangular(
        length: Length,
        width: Length,
        thickness: Length,
        conductivity: Conductivity,
    ) -> Result<Self> {
        let (width, thickness) = (dimension(WIDTH, width)?, dimension(THICKNESS, thickness)?);
        Self::new(Section::Rectangular { width, thickness }, length, conductivity)
    }

    fn new(section: Section, length: Length, conductivity: Conductivity) -> Result<Self> {
        let conductivity = positive(CONDUCTIVITY.name(), conductivity)?.value;
        Ok(Self { section, length: dimension(LENGTH, length)?, conductivity, tip: FinTip::default() })
    }

    /// Sets what happens at the tip.
    ///
    /// # Errors
    /// If a fixed temperature is not above absolute zero.
    pub fn with_tip(self, tip: FinTip) -> Result<Self> {
        if let FinTip::Fixed(temperature) = tip {
            positive(TIP_TEMPERATURE.name(), temperature)?;
        }
        Ok(Self { tip, ..self })
    }

    /// What happens at the tip.
    pub fn tip(&self) -> FinTip {
        self.tip
    }

    /// The distance from base to tip.
    pub fn length(&self) -> Length {
        meters(self.length)
    }

    /// A pin's diameter; `None` for a rectangular fin.
    pub fn diameter(&self) -> Option<Length> {
        match self.section {
            Section::Round { diameter } => Some(meters(diameter)),
            Section::Rectangular { .. } => None,
        }
    }

    /// How far a rectangular fin runs along its base; `None` for a pin.
    pub fn width(&self) -> Option<Length> {
        match self.section {
            Section::Round { .. } => None,
            Section::Rectangular { width, .. } => Some(meters(width)),
        }
    }

    /// A rectangular fin's thickness; `None` for a pin.
    pub fn thickness(&self) -> Option<Length> {
        match self.section {
            Section::Round { .. } => None,
            Section::Rectangular { thickness, .. } => Some(meters(thickness)),
        }
    }

    /// The fin as a flow sees it when it stands alone on an upright wall: a level cylinder, or an upright plate with
    /// the flow along its width. It has no law or emissivity yet.
    ///
    /// # Errors
    /// As the shape's constructor, which takes the dimensions of any fin.
    pub fn surface(&self) -> Result<Surface> {
        Ok(match self.section {
            Section::Round { diameter } => Cylinder::horizontal(meters(diameter), self.length())?.into(),
            Section::Rectangular { width, thickness } => {
                Plate::vertical(meters(width), self.length(), meters(thickness))?.into()
            }
        })
    }

    /// The thermal conductivity.
    pub fn conductivity(&self) -> Conductivity {
        watts_per_m_k(self.conductivity)
    }

    /// The area through which heat is conducted, which is also what the fin covers of its base.
    pub fn cross_section(&self) -> Area {
        Area::from_si(match self.section {
            Section::Round { diameter } => 0.25 * PI * diameter * diameter,
            Section::Rectangular { width, thickness } => width * thickness,
        })
    }

    /// The perimeter of the cross-section.
    pub fn perimeter(&self) -> Length {
        meters(match self.section {
            Section::Round { diameter } => PI * diameter,
            Section::Rectangular { width, thickness } => 2.0 * (width + thickness),
        })
    }

    /// The area that convects: the sides, and the tip if it is [convecting](FinTip::Convecting).
    pub fn area(&self) -> Area {
        let sides = self.perimeter() * self.length();
        if self.tip == FinTip::Convecting { sides + self.cross_section() } else { sides }
    }

    /// The fin's temperatures and heat rate, for an h and the temperatures of its base and of the fluid.
    ///
    /// # Errors
    /// If `h` is not above zero, or a temperature is not above absolute zero.
    pub fn solve(
        &self,
        h: HeatTransferCoefficient,
        base: Temperature,
        fluid: Temperature,
    ) -> Result<FinSolution> {
        FinSolution::new(*self, h, base, fluid)
    }

    /// Every numeric input, from which to make the [`Inputs`](heatlab_core::Inputs) of
    /// [`performance`](Self::performance): [`H`], [`BASE_TEMPERATURE`], [`FLUID_TEMPERATURE`],
    /// [`CONDUCTIVITY`], [`LENGTH`], then [`DIAMETER`] or [`WIDTH`] and [`THICKNESS`], and last
    /// [`TIP_TEMPERATURE`] where the tip is fixed.
    ///
    /// # Errors
    /// As [`Fin::solve`].
    pub fn parameters(
        &self,
        h: HeatTransferCoefficient,
        base: Temperature,
        fluid: Temperature,
    ) -> Result<Vec<Parameter>> {
        self.solve(h, base, fluid)?;
        Ok(self.list(h, base, fluid))
    }

    /// [`Fin::parameters`], unchecked.
    fn list(&self, h: HeatTransferCoefficient, base: Temperature, fluid: Temperature) -> Vec<Parameter> {
        let temperature =
            |key, t: Temperature| Parameter::new(key, t).within(t.value.min(1e-3), f64::INFINITY);
        let size = |key, value| Parameter::new(key, meters(value)).positive();
        let mut parameters = vec![
            Parameter::new(H, h).within(h.value.min(1e-6), f64::INFINITY).typically(1.0),
            temperature(BASE_TEMPERATURE, base),
            temperature(FLUID_TEMPERATURE, fluid),
            Parameter::new(CONDUCTIVITY, self.conductivity()).positive(),
            size(LENGTH, self.length),
        ];
        match self.section {
            Section::Round { diameter } => parameters.push(size(DIAMETER, diameter)),
            Section::Rectangular { width, thickness } => {
                parameters.extend([size(WIDTH, width), size(THICKNESS, thickness)]);
            }
        }
        if let FinTip::Fixed(tip) = self.tip {
            parameters.push(temperature(TIP_TEMPERATURE, tip));
        }
        parameters
    }

    /// Where a fixed tip's temperature stands among the parameters; for other tips, their count.
    fn tip_place(&self) -> usize {
        place::SECTION + if matches!(self.section, Section::Round { .. }) { 1 } else { 2 }
    }

    /// The solution for a fin of this form, with these values for its parameters.
    fn at(&self, values: &[f64]) -> Result<FinSolution> {
        let fixed = matches!(self.tip, FinTip::Fixed(_));
        expect_values(values, self.tip_place() + usize::from(fixed))?;
        let (length, first) = (meters(values[place::LENGTH]), meters(values[place::SECTION]));
        let conductivity = watts_per_m_k(values[place::CONDUCTIVITY]);
        let fin = match self.section {
            Section::Round { .. } => Self::pin(first, length, conductivity),
            Section::Rectangular { .. } => {
                Self::rectangular(length, first, meters(values[place::SECTION + 1]), conductivity)
            }
        }?;
        let tip = if fixed { FinTip::Fixed(kelvin(values[self.tip_place()])) } else { self.tip };
        let (base, fluid) = (kelvin(values[place::BASE]), kelvin(values[place::FLUID]));
        fin.with_tip(tip)?.solve(watts_per_m2_k(values[place::H]), base, fluid)
    }

    /// Refuses a position that is further than `slack` lengths off the fin.
    fn check_position(&self, position: f64, slack: f64) -> Result<()> {
        let endless = self.tip == FinTip::Infinite;
        let end = if endless { f64::MAX } else { self.length * (1.0 + slack) };
        if (-slack * self.length..=end).contains(&position) {
            return Ok(());
        }
        let allowed = if endless {
            "zero or more, measured from the fin's base".to_owned()
        } else {
            format!("on the fin: from 0 at its base to {} at its tip", Figure(self.length, "m"))
        };
        Err(Error::invalid_value("position", position, "m", allowed))
    }
}

/// How far off the fin, in lengths, a conversion of units can leave a position that is meant to be on it.
const ROUNDING: f64 = 1e-12;
