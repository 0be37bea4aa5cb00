//! The hand method: a straight line through ln θ, once the first term of the series is all that is left.

use heatlab_core::numeric::root;
use heatlab_core::units::*;
use heatlab_core::{Error, Result};

use super::{ConductionNumbers, PlungeModel};
use crate::polynomial::line;
use crate::record::Response;

/// Before this Fourier number the later terms of the series still matter.
const LEAST_FOURIER: f64 = 0.2;
/// Below this θ, the noise and the error of the fluid's temperature bend the line.
const LEAST_THETA: f64 = 0.05;
/// The range of Biot numbers that is searched.
const BIOT_RANGE: [f64; 2] = [1e-12, 1e6];

/// The result of the one-term method: ln θ = `intercept` − ζ₁² Fo.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct OneTermFit {
    /// The h, Biot numbers, ζ₁ and C₁ that the line's slope gives. The h includes any radiation.
    pub numbers: ConductionNumbers,
    /// The line's ln θ at the start. For a sensor at the centre of a plate, long cylinder or sphere it should be ln C₁.
    pub intercept: f64,
    /// The times of the first and the last reading that were used.
    pub span: [Time; 2],
    /// How many readings were used.
    pub readings: usize,
}

impl PlungeModel {
    /// The one-term method on the first sensor's readings, from Fo = 0.2 until θ falls to 0.05. In a box or a short
    /// cylinder that Fo is on the longest axis, whose later terms die last. It takes all inputs but h from `values`.
    ///
    /// # Errors
    /// If the body is heated, fewer than two readings are in that range, or their slope is one that no h can give.
    pub fn one_term(&self, values: &[f64]) -> Result<OneTermFit> {
        let course = self.course(values)?;
        if self.plunge.drive.heater.is_some() {
            return Err(Error::NotApplicable("the one-term method is for a body with no heater".into()));
        }
        let numbers = course.numbers()?;
        let mut points = self.log_theta(values, 0)?;
        let longest = course.paths.iter().map(|path| path.length.value).fold(0.0, f64::max);
        let wait = LEAST_FOURIER * longest.powi(2) / numbers.diffusivity.value;
        points.retain(|&(time, _)| time.value - course.start >= wait);
        points.truncate(points.iter().take_while(|(_, log)| *log >= LEAST_THETA.ln()).count());
        let elapsed: Vec<[f64; 2]> =
            points.iter().map(|&(time, log)| [time.value - course.start, log]).collect();
        let Some([intercept, slope]) = line(&elapsed) else {
            return Err(Error::NotApplicable(format!(
                "the one-term method needs two readings after Fo = {LEAST_FOURIER} on the longest axis, and before θ falls to {LEAST_THETA}"
            )));
        };
        let [low, high] = BIOT_RANGE.map(|biot| (biot * course.conductivity / numbers.length.value).ln());
        let log_h =
            root(|log_h| Ok(course.slowest_rate(log_h.exp())? + slope), low, high, 1e-12).map_err(|_| {
                Error::NoSolution(
                    "no h gives the slope of ln θ; check the conductivity and the fluid's temperature".into(),
                )
            })?;
        Ok(OneTermFit {
            numbers: course.numbers_at(log_h.exp())?,
            intercept,
            span: [points[0].0, points[points.len() - 1].0],
            readings: points.len(),
        })
    }

    /// The time and ln θ of each of a sensor's readings, where θ = (T − T∞)/(T₀ − T∞). Readings before the start, or at or
    /// beyond the fluid's temperature, are left out. Sensors count from 0.
    ///
    /// # Errors
    /// As [`PlungeModel::course`], or if there is no such sensor.
    pub fn log_theta(&self, values: &[f64], sensor: usize) -> Result<Vec<(Time, f64)>> {
        let course = self.course(values)?;
        let count = self.record.sensors.len();
        if sensor >= count {
            return Err(Error::NotApplicable(format!(
                "there is no sensor {sensor} among {count}; they count from 0"
            )));
        }
        let step = course.initial - course.fluid_temperature(course.start_time()).value;
        let (times, readings) = self.record.of(sensor);
        let mut points = Vec::new();
        for (&time, reading) in times.iter().zip(readings) {
            let excess =
                reading - values[self.offsets()][sensor] - course.fluid_temperature(seconds(time)).value;
            let log = (excess / step).ln();
            if time >= course.start && log.is_finite() {
                points.push((seconds(time), log));
            }
        }
        Ok(points)
    }
}
