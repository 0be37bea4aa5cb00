//! A flat, rectangular plate.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::{ConductionPath, Facing, Flow, Geometry, Situation, dimension};
use crate::keys::{LENGTH, THICKNESS, UNHEATED_LENGTH, WIDTH};
use crate::numeric::{expect_values, non_negative, positive};
use crate::units::*;
use crate::{Error, Parameter, Result};

/// A flat, rectangular plate. Both faces are exposed unless it is told otherwise; the edges are never counted.
///
/// Its length runs along the flow, which in still fluid is upward. Its thickness may be zero where no heat is
/// stored. Its parameters are [`LENGTH`], [`WIDTH`], [`THICKNESS`] and [`UNHEATED_LENGTH`].
///
/// ```
/// use heatlab_core::{Geometry, Plate, units::*};
///
/// let plate = Plate::vertical(meters(0.5), meters(0.2), millimeters(10.0))?.one_face_exposed();
/// assert_eq!(plate.area().value, 0.1);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Plate {
    length: Length,
    width: Length,
    thickness: Length,
    unheated_length: Length,
    /// From the vertical; positive turns the first face upward.
    tilt: Angle,
    both_faces: bool,
}

impl Plate {
    /// An upright plate. Its height is its length.
    ///
    /// # Errors
    /// If the height or the width is not above zero, or the thickness is negative.
    pub fn vertical(height: Length, width: Length, thickness: Length) -> Result<Self> {
        Self::inclined(height, width, thickness, degrees(0.0))
    }

    /// A level plate. With [one face exposed](Self::one_face_exposed), that is the upper one.
    ///
    /// # Errors
    /// As [`Plate::vertical`].
    pub fn facing_up(length: Length, width: Length, thickness: Length) -> Result<Self> {
        Self::inclined(length, width, thickness, Angle::from_si(FRAC_PI_2))
    }

    /// A level plate. With [one face exposed](Self::one_face_exposed), that is the lower one.
    ///
    /// # Errors
    /// As [`Plate::vertical`].
    pub fn facing_down(length: Length, width: Length, thickness: Length) -> Result<Self> {
        Self::inclined(length, width, thickness, Angle::from_si(-FRAC_PI_2))
    }

    /// A plate tilted from the vertical, with its length running up the slope. With
    /// [one face exposed](Self::one_face_exposed), a positive tilt turns that face up and a negative one down.
    ///
    /// # Errors
    /// As [`Plate::vertical`], or if the tilt is outside −90° to 90°.
    pub fn inclined(length: Length, width: Length, thickness: Length, tilt: Angle) -> Result<Self> {
        if !(-FRAC_PI_2..=FRAC_PI_2).contains(&tilt.value) {
            let allowed = "from -90° to 90° (±1.571 rad), measured from the vertical";
            return Err(Error::invalid_value("tilt", tilt.value, Angle::UNIT, allowed));
        }
        Ok(Self {
            length: positive("length", length)?,
            width: positive("width", width)?,
            thickness: non_negative("thickness", thickness)?,
            unheated_length: meters(0.0),
            tilt,
            both_faces: true,
        })
    }

    /// Insulates the back face.
    #[must_use]
    pub fn one_face_exposed(self) -> Self {
        Self { both_faces: false, ..self }
    }

    /// Sets the plate flush in a wall that runs on, unheated, for this length upstream. Only a forced flow
    /// notices: the area and the volume stay those of the heated part.
    ///
    /// # Errors
    /// If the length is negative.
    pub fn with_unheated_length(self, unheated_length: Length) -> Result<Self> {
        Ok(Self { unheated_length: non_negative("unheated_length", unheated_length)?, ..self })
    }

    #[inline]
    fn in_still_fluid(&self) -> Situation {
        let Self { length, width, tilt, .. } = *self;
        if tilt.value == 0.0 {
            return Situation::VerticalPlate { height: length };
        }
        let facing = match (self.both_faces, tilt.value > 0.0) {
            (true, _) => Facing::Both,
            (false, true) => Facing::Up,
            (false, false) => Facing::Down,
        };
        let area_over_perimeter = length * width / (2.0 * (length + width));
        if tilt.value.abs() == FRAC_PI_2 {
            Situation::HorizontalPlate { area_over_perimeter, facing }
        } else {
            Situation::InclinedPlate { length, area_over_perimeter, tilt: tilt.abs(), facing }
        }
    }

    /// The length along the flow; for an upright plate, its height.
    pub fn length(&self) -> Length {
        self.length
    }

    /// The width across the flow.
    pub fn width(&self) -> Length {
        self.width
    }

    /// The thickness.
    pub fn thickness(&self) -> Length {
        self.thickness
    }

    /// The unheated length upstream.
    pub fn unheated_length(&self) -> Length {
        self.unheated_length
    }

    /// The angle from the vertical, as [`Plate::inclined`] takes it.
    pub fn tilt(&self) -> Angle {
        self.tilt
    }

    /// How many faces exchange heat: 1 or 2.
    pub fn exposed_faces(&self) -> u32 {
        if self.both_faces { 2 } else { 1 }
    }
}

impl Geometry for Plate {
    fn area(&self) -> Area {
        self.length * self.width * if self.both_faces { 2.0 } else { 1.0 }
    }

    fn volume(&self) -> Volume {
        self.length * self.width * self.thickness
    }

    #[inline]
    fn situation(&self, flow: Flow) -> Option<Situation> {
        let Self { length, unheated_length, .. } = *self;
        Some(match flow {
            Flow::Free => self.in_still_fluid(),
            Flow::Forced => Situation::PlateInParallelFlow { length, unheated_length },
        })
    }

    fn conduction_paths(&self) -> Vec<ConductionPath> {
        let faces = if self.both_faces { 2 } else { 1 };
        ConductionPath::across(self.thickness, faces).into_iter().collect()
    }

    fn parameters(&self) -> Vec<Parameter> {
        let optional = |key, value: Length| Parameter::new(key, value).within(0.0, f64::INFINITY);
        vec![
            dimension(LENGTH, self.length),
            dimension(WIDTH, self.width),
            optional(THICKNESS, self.thickness).typically(1e-4),
            optional(UNHEATED_LENGTH, self.unheated_length).typically(self.length.value),
        ]
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Geometry>> {
        expect_values(values, 4)?;
        let plate = Self::inclined(meters(values[0]), meters(values[1]), meters(values[2]), self.tilt)?;
        Ok(Arc::new(Self { both_faces: self.both_faces, ..plate.with_unheated_length(meters(values[3]))? }))
    }

    fn to_shared(&self) -> Arc<dyn Geometry> {
        Arc::new(*self)
    }
}
