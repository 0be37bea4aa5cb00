//! The readings of one node's temperature.

use std::borrow::Borrow;

use heatlab_core::numeric::{non_negative, positive};
use heatlab_core::units::*;
use heatlab_core::{Error, Result};

use crate::signal::{check_times, in_seconds};

/// The readings of one sensor on a node.
///
/// Its parameters are `NODE_temperature_offset`, which is reading minus truth, and in time `NODE_lag`. Those of a second
/// sensor on the same node are `NODE_2_temperature_offset` and `NODE_2_lag`.
#[derive(Debug, Clone, PartialEq)]
pub struct Sensor {
    pub(super) node: String,
    pub(super) name: Option<String>,
    /// Each reading's time, or the number of its steady row.
    pub(super) places: Vec<f64>,
    pub(super) readings: Vec<f64>,
    /// How many steady rows there are, those without a reading included.
    pub(super) steady_rows: Option<usize>,
    pub(super) lag: f64,
}

impl Sensor {
    /// Readings in time. Sensors need not share their times, so leave a gap out.
    ///
    /// # Errors
    /// If there are none, the counts differ, the times go backwards, or a reading is not above absolute zero.
    pub fn new(
        node: impl Into<String>,
        times: impl IntoIterator<Item = impl Borrow<Time>>,
        readings: impl IntoIterator<Item = impl Borrow<Temperature>>,
    ) -> Result<Self> {
        let places = in_seconds(times);
        check_times(&places)?;
        let readings = readings.into_iter().map(|reading| reading.borrow().value).collect();
        Self { node: node.into(), name: None, places, readings, steady_rows: None, lag: 0.0 }.checked()
    }

    /// A reading for each steady row, or `None` where it has none.
    ///
    /// # Errors
    /// If there are no readings, or one is not above absolute zero.
    pub fn steady(
        node: impl Into<String>,
        readings: impl IntoIterator<Item = impl Into<Option<Temperature>>>,
    ) -> Result<Self> {
        let rows: Vec<Option<Temperature>> = readings.into_iter().map(Into::into).collect();
        let places = (0..rows.len()).filter(|&row| rows[row].is_some()).map(|row| row as f64).collect();
        let readings = rows.iter().flatten().map(|reading| reading.value).collect();
        Self { node: node.into(), name: None, places, readings, steady_rows: Some(rows.len()), lag: 0.0 }
            .checked()
    }

    /// Gives it a name for messages and plots. Until then it has its node's.
    #[must_use]
    pub fn with_name(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Lets it follow its node with this time constant, without drawing heat from it. It starts at the node's temperature.
    ///
    /// # Errors
    /// If the lag is negative.
    pub fn with_lag(self, lag: Time) -> Result<Self> {
        Ok(Self { lag: non_negative(&format!("{}_lag", self.node), lag)?.value, ..self })
    }

    fn checked(self) -> Result<Self> {
        if self.readings.is_empty() || self.readings.len() != self.places.len() {
            return Err(Error::InvalidReadings(format!(
                "the sensor on `{}` has {} readings at {} times or rows; give at least one reading, and one for each",
                self.node,
                self.readings.len(),
                self.places.len()
            )));
        }
        let name = format!("a reading of `{}`", self.node);
        for &reading in &self.readings {
            positive(&name, kelvin(reading))?;
        }
        Ok(self)
    }
}
