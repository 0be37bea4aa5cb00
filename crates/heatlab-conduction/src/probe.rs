//! One thermometer's readings, and where it is.

use std::borrow::Borrow;

use heatlab_core::numeric::{finite, non_negative, positive};
use heatlab_core::units::*;
use heatlab_core::{Error, Key, Parameter, ParameterRole, Result};

/// One thermometer's readings. Each sensor of a model may have its own times and gaps.
///
/// ```
/// use heatlab_conduction::Probe;
/// use heatlab_core::units::*;
///
/// let sensor = Probe::new("T1", [0.0, 10.0].map(seconds), [80.0, 72.1].map(celsius))?.at(millimeters(1.5))?;
/// assert_eq!(sensor.place(), Some(millimeters(1.5)));
/// # Ok::<(), heatlab_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Probe {
    pub(crate) name: String,
    /// For steady states, the numbers of the rows.
    pub(crate) times: Vec<f64>,
    pub(crate) values: Vec<f64>,
    /// The number of rows, where they are steady states.
    pub(crate) steady_rows: Option<usize>,
    pub(crate) place: Option<Length>,
}

impl Probe {
    /// Readings in time.
    ///
    /// # Errors
    /// If there are none, the counts differ, the times go backwards, or a reading is not above absolute zero.
    pub fn new(
        name: impl Into<String>,
        times: impl IntoIterator<Item = impl Borrow<Time>>,
        readings: impl IntoIterator<Item = impl Borrow<Temperature>>,
    ) -> Result<Self> {
        let sensor = Self {
            name: name.into(),
            times: times.into_iter().map(|time| time.borrow().value).collect(),
            values: readings.into_iter().map(|reading| reading.borrow().value).collect(),
            steady_rows: None,
            place: None,
        };
        sensor.checked()
    }

    /// A reading for each of several steady states, or `None` for a state in which it was not read.
    ///
    /// # Errors
    /// If there is no reading, or one is not above absolute zero.
    pub fn steady(
        name: impl Into<String>,
        rows: impl IntoIterator<Item = impl Into<Option<Temperature>>>,
    ) -> Result<Self> {
        let mut times = Vec::new();
        let mut values = Vec::new();
        let mut count = 0;
        for row in rows {
            if let Some(reading) = row.into() {
                times.push(count as f64);
                values.push(reading.value);
            }
            count += 1;
        }
        Self { name: name.into(), times, values, steady_rows: Some(count), place: None }.checked()
    }

    /// Says where it is: its depth below a body's exposed surface, or its distance from the front face of layers.
    ///
    /// # Errors
    /// If the distance is negative.
    pub fn at(self, place: Length) -> Result<Self> {
        Ok(Self { place: Some(non_negative("a sensor's position", place)?), ..self })
    }

    /// What messages and plots call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Where it is, if that has been said.
    pub fn place(&self) -> Option<Length> {
        self.place
    }

    fn checked(self) -> Result<Self> {
        let refuse = |fault: String| Error::InvalidReadings(format!("sensor `{}` {fault}", self.name));
        if self.values.is_empty() {
            return Err(refuse("has no readings; give it some, or leave it out".into()));
        }
        if self.times.len() != self.values.len() {
            let counts = format!("{} times and {} readings", self.times.len(), self.values.len());
            return Err(refuse(format!("has {counts}; give a reading for each time")));
        }
        for (&time, &value) in self.times.iter().zip(&self.values) {
            finite("a reading's time", seconds(time))?;
            positive("a reading", kelvin(value))?;
        }
        if let Some(pair) = self.times.windows(2).find(|pair| pair[1] < pair[0]) {
            return Err(refuse(format!(
                "is read at {} s after {} s; put the times in order",
                pair[1], pair[0]
            )));
        }
        Ok(self)
    }
}

/// The key of a sensor's depth or position, such as `sensor_1_depth` for the first.
pub(crate) fn sensor_key(sensor: usize, what: &str) -> Key<Length> {
    Key::named(format!("sensor_{}_{what}", sensor + 1)).with_role(ParameterRole::Dimension)
}

/// A sensor's own error: reading minus truth.
pub(crate) fn sensor_offset(sensor: usize) -> Parameter {
    let key = Key::named(format!("sensor_{}_temperature_offset", sensor + 1))
        .with_role(ParameterRole::InstrumentError);
    Parameter::new(key, kelvin_difference(0.0)).typically(1.0)
}
