//! Some or all of the readings, and the rows at which a network must be solved to predict them.

use heatlab_core::Result;

use super::Sensor;
use crate::layout::{Layout, Rows};
use crate::solver::{Shape, Timeline};

/// The readings that a coarse view keeps of each sensor, evenly spaced among its rows.
const COARSE_READINGS: usize = 48;

#[derive(Debug)]
pub(super) struct View {
    pub(super) rows: Rows,
    /// The times of the rows, or their numbers if they are steady.
    pub(super) places: Vec<f64>,
    pub(super) readings: Vec<f64>,
    /// Where each reading stands among every sensor's value in every row. `None` if each sensor reads each row once.
    picks: Option<Vec<usize>>,
}

impl View {
    pub(super) fn whole(layout: &Layout, sensors: &[Sensor]) -> Result<Self> {
        let places = all_places(sensors);
        Self::new(layout, &layout.shapes(), sensors, places)
    }

    fn new(layout: &Layout, shapes: &[&Shape], sensors: &[Sensor], places: Vec<f64>) -> Result<Self> {
        let mut readings = Vec::new();
        let mut picks = Vec::new();
        for (index, sensor) in sensors.iter().enumerate() {
            let mut row = 0;
            for (&place, &reading) in sensor.places.iter().zip(&sensor.readings) {
                while places.get(row).is_some_and(|&own| own < place) {
                    row += 1;
                }
                if places.get(row) == Some(&place) {
                    readings.push(reading);
                    picks.push(index * places.len() + row);
                }
            }
        }
        let is_complete = picks.iter().copied().eq(0..sensors.len() * places.len());
        let rows = match layout.start {
            Some(start) => Rows::InTime(Timeline::new(shapes, start, &places)?),
            None => Rows::Steady(places.iter().map(|&row| row as usize).collect()),
        };
        Ok(Self { rows, places, readings, picks: if is_complete { None } else { Some(picks) } })
    }

    /// A view of a few rows, with the inputs smoothed to match. `None` if that would save little.
    pub(super) fn coarsened(&self, layout: &Layout, sensors: &[Sensor]) -> Option<Self> {
        if self.places.len() <= 2 * COARSE_READINGS {
            return None;
        }
        let mut places = vec![self.places[0], self.places[self.places.len() - 1]];
        for sensor in sensors {
            let stride = sensor.places.len().div_ceil(COARSE_READINGS);
            places.extend(sensor.places.iter().step_by(stride));
            // The fastest modes show in the first few rows, if anywhere.
            let early = (0..).map(|power| 1 << power).take_while(|&row| row < stride);
            places.extend(early.map(|row| sensor.places[row]));
        }
        places.sort_by(f64::total_cmp);
        places.dedup();
        let mut shapes = Vec::new();
        if layout.start.is_some() {
            for shape in layout.shapes() {
                shapes.push(shape.coarsened(&places).ok()?);
            }
        }
        Self::new(layout, &shapes.iter().collect::<Vec<_>>(), sensors, places).ok()
    }

    /// Each row's weight in a mean: equal for steady rows, and by the trapezium rule in time.
    pub(super) fn shares(&self) -> Vec<f64> {
        let count = self.places.len();
        if let Rows::Steady(_) = self.rows {
            return vec![1.0 / count as f64; count];
        }
        let duration = self.places[count - 1] - self.places[0];
        let around = |row: usize| self.places[(row + 1).min(count - 1)] - self.places[row.saturating_sub(1)];
        (0..count).map(|row| 0.5 * around(row) / duration).collect()
    }

    /// The values that stand for readings, from every sensor's in every row.
    pub(super) fn pick(&self, all: Vec<f64>) -> Vec<f64> {
        match &self.picks {
            None => all,
            Some(picks) => picks.iter().map(|&pick| all[pick]).collect(),
        }
    }
}

fn all_places(sensors: &[Sensor]) -> Vec<f64> {
    let mut places: Vec<f64> = sensors.iter().flat_map(|sensor| &sensor.places).copied().collect();
    places.sort_by(f64::total_cmp);
    places.dedup();
    places
}
