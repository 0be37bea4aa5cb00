//! Rows of pins or tubes.

use std::sync::Arc;

use super::{Cylinder, Flow, Geometry, PinArrangement, Situation, dimension};
use crate::keys::{LONGITUDINAL_PITCH, TRANSVERSE_PITCH};
use crate::numeric::{Figure, expect_values, positive};
use crate::units::*;
use crate::{Error, Parameter, Result};

/// Rows of equal pins or tubes across a forced flow, which cannot go round them. The area is that of the pins,
/// without the base that they stand on.
///
/// Its parameters are the pin's, then [`TRANSVERSE_PITCH`] and [`LONGITUDINAL_PITCH`].
///
/// ```
/// use heatlab_core::{Cylinder, Geometry, PinArrangement, PinBank, units::*};
///
/// let pin = Cylinder::vertical(millimeters(12.7), millimeters(55.0))?.with_exposed_ends(1)?;
/// let bank = PinBank::new(pin, PinArrangement::Staggered, millimeters(28.0), millimeters(25.0), 4, 16)?;
/// assert_eq!(bank.area(), 16.0 * pin.area());
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct PinBank {
    pin: Cylinder,
    arrangement: PinArrangement,
    transverse_pitch: Length,
    longitudinal_pitch: Length,
    rows: u32,
    pins: u32,
}

impl PinBank {
    /// A bank of `pins` pins in all, in `rows` rows one behind another. The pitches are between centres: the
    /// transverse one within a row, and the longitudinal one from row to row.
    ///
    /// # Errors
    /// If the pins would touch, there is no row, or there are fewer pins than rows.
    pub fn new(
        pin: Cylinder,
        arrangement: PinArrangement,
        transverse_pitch: Length,
        longitudinal_pitch: Length,
        rows: u32,
        pins: u32,
    ) -> Result<Self> {
        let diameter = pin.diameter.value;
        let across = positive("transverse_pitch", transverse_pitch)?.value;
        let along = positive("longitudinal_pitch", longitudinal_pitch)?.value;
        let least_along = match arrangement {
            PinArrangement::InLine => diameter,
            // A pin must clear both its diagonal neighbours and the pin two rows behind.
            PinArrangement::Staggered => {
                (diameter.powi(2) - (across / 2.0).powi(2)).sqrt().max(diameter / 2.0)
            }
        };
        for (name, pitch, least) in
            [("transverse_pitch", across, diameter), ("longitudinal_pitch", along, least_along)]
        {
            if pitch <= least {
                let allowed = format!("above {}, or the pins touch", Figure(least, "m"));
                return Err(Error::invalid_value(name, pitch, "m", allowed));
            }
        }
        if rows == 0 || rows > pins {
            return Err(Error::invalid_value(
                "rows",
                rows.into(),
                "",
                format!("from 1 to the number of pins, {pins}"),
            ));
        }
        Ok(Self { pin, arrangement, transverse_pitch, longitudinal_pitch, rows, pins })
    }

    /// One of the pins.
    pub fn pin(&self) -> Cylinder {
        self.pin
    }

    /// How the rows stand behind each other.
    pub fn arrangement(&self) -> PinArrangement {
        self.arrangement
    }

    /// The distance between centres within a row.
    pub fn transverse_pitch(&self) -> Length {
        self.transverse_pitch
    }

    /// The distance between rows.
    pub fn longitudinal_pitch(&self) -> Length {
        self.longitudinal_pitch
    }

    /// How many rows the flow passes.
    pub fn rows(&self) -> u32 {
        self.rows
    }

    /// How many pins there are in all.
    pub fn pins(&self) -> u32 {
        self.pins
    }
}

impl Geometry for PinBank {
    fn area(&self) -> Area {
        f64::from(self.pins) * self.pin.area()
    }

    fn volume(&self) -> Volume {
        f64::from(self.pins) * self.pin.volume()
    }

    fn situation(&self, flow: Flow) -> Option<Situation> {
        let Self { arrangement, transverse_pitch, longitudinal_pitch, rows, .. } = *self;
        let diameter = self.pin.diameter;
        let bank = Situation::PinBankInCrossflow {
            arrangement,
            diameter,
            transverse_pitch,
            longitudinal_pitch,
            rows,
        };
        (flow == Flow::Forced).then_some(bank)
    }

    fn parameters(&self) -> Vec<Parameter> {
        let mut parameters = self.pin.parameters();
        parameters.push(dimension(TRANSVERSE_PITCH, self.transverse_pitch));
        parameters.push(dimension(LONGITUDINAL_PITCH, self.longitudinal_pitch));
        parameters
    }

    fn with_parameters(&self, values: &[f64]) -> Result<Arc<dyn Geometry>> {
        expect_values(values, 4)?;
        let pin = self.pin.resized(values[0], values[1])?;
        let (across, along) = (meters(values[2]), meters(values[3]));
        Ok(Arc::new(Self::new(pin, self.arrangement, across, along, self.rows, self.pins)?))
    }

    fn to_shared(&self) -> Arc<dyn Geometry> {
        Arc::new(*self)
    }
}
