//! The readings of a model's sensors, and the sums that a fit forms from them.

mod block;
mod grid;
mod response;

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use heatlab_core::{Channel, Error, Parameter, Result};

use crate::Probe;
pub(crate) use grid::{Curves, Grid};
pub(crate) use response::{Response, Solution, add_offsets, model_methods};

/// A fit with a free start time goes back and forth between a few grids.
const KEPT_GRIDS: usize = 4;

/// A fit resolves the time after a break down to this share of its readings' spacing.
const LEAST_SHARE_OF_SPACING: f64 = 0.25;

/// The readings of all sensors, one sensor's after another's.
#[derive(Debug)]
pub(crate) struct Record {
    pub(crate) names: Vec<String>,
    /// Where each sensor's readings stand.
    pub(crate) sensors: Vec<Range<usize>>,
    /// For steady states, the numbers of the rows.
    pub(crate) times: Vec<f64>,
    pub(crate) values: Vec<f64>,
    /// The distinct times, in order.
    pub(crate) instants: Vec<f64>,
    pub(crate) least: f64,
    pub(crate) greatest: f64,
    /// The number of rows, where they are steady states.
    pub(crate) steady_rows: Option<usize>,
    grids: Mutex<Vec<Arc<Grid>>>,
}

impl Record {
    pub(crate) fn new(sensors: &[Probe]) -> Result<Self> {
        let Some(first) = sensors.first() else {
            return Err(Error::InvalidReadings("there is no sensor; give at least one".into()));
        };
        let count = sensors.iter().map(|sensor| sensor.values.len()).sum();
        let mut record = Self {
            names: sensors.iter().map(|sensor| sensor.name.clone()).collect(),
            sensors: Vec::new(),
            times: Vec::with_capacity(count),
            values: Vec::with_capacity(count),
            instants: first.times.clone(),
            least: f64::INFINITY,
            greatest: 0.0,
            steady_rows: first.steady_rows,
            grids: Mutex::default(),
        };
        for sensor in sensors {
            if sensor.steady_rows != first.steady_rows {
                return Err(Error::InvalidReadings(format!(
                    "sensors `{}` and `{}` do not go together; read all in time, or all in the same steady rows",
                    first.name, sensor.name
                )));
            }
            record.add(sensor);
            if sensor.times != first.times {
                record.instants.extend_from_slice(&sensor.times);
            }
        }
        record.instants.sort_by(f64::total_cmp);
        record.instants.dedup();
        if record.steady_rows.is_none() && record.instants.len() < 2 {
            return Err(Error::InvalidReadings(
                "readings at one time make no curve; give readings at several times".into(),
            ));
        }
        Ok(record)
    }

    fn add(&mut self, sensor: &Probe) {
        self.sensors.push(self.values.len()..self.values.len() + sensor.values.len());
        self.times.extend_from_slice(&sensor.times);
        self.values.extend_from_slice(&sensor.values);
        for &value in &sensor.values {
            if value < self.least {
                self.least = value;
            }
            if value > self.greatest {
                self.greatest = value;
            }
        }
    }

    pub(crate) fn start(&self) -> f64 {
        self.instants[0]
    }

    pub(crate) fn end(&self) -> f64 {
        self.instants[self.instants.len() - 1]
    }

    /// One sensor's times and readings.
    pub(crate) fn of(&self, sensor: usize) -> (&[f64], &[f64]) {
        let range = self.sensors[sensor].clone();
        (&self.times[range.clone()], &self.values[range])
    }

    /// A channel for each sensor, in a model whose sensors' offsets stand from `first_offset` on.
    pub(crate) fn channels(&self, first_offset: usize) -> Vec<Channel> {
        let channel =
            |i: usize| Channel::new(&self.names[i], self.sensors[i].clone()).with_offset(first_offset + i);
        (0..self.sensors.len()).map(channel).collect()
    }

    /// Gives the parameter `start_time` its bound and its typical size.
    pub(crate) fn limit_start_time(&self, start_time: &mut Parameter) -> Result<()> {
        if start_time.value >= self.end() {
            let allowed = format!("before the last reading, at {} s", self.end());
            return Err(Error::invalid_value(&start_time.name, start_time.value, start_time.unit, allowed));
        }
        start_time.typical = 0.1 * (self.end() - self.start());
        start_time.upper = self.end();
        Ok(())
    }

    /// The mean of the sensors' first readings.
    pub(crate) fn first_reading(&self) -> f64 {
        self.sensors.iter().map(|range| self.values[range.start]).sum::<f64>() / self.sensors.len() as f64
    }

    /// The grid for predictions that are smooth but for these times, which are in order.
    fn grid(&self, breaks: &[f64]) -> Arc<Grid> {
        let mut restarts = Vec::new();
        let mut place = 0;
        for &time in breaks {
            if self.instants.get(place).is_some_and(|&instant| instant < time) {
                place += 1;
                if self.instants.get(place).is_some_and(|&instant| instant < time) {
                    place += self.instants[place..].partition_point(|&instant| instant < time);
                }
                restarts.push(place);
            }
        }
        if place < self.instants.len() {
            restarts.push(self.instants.len());
        }
        let mut kept = self.grids.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(grid) = kept.iter().find(|grid| grid.restarts == restarts) {
            return grid.clone();
        }
        let grid = Arc::new(Grid::new(self, restarts));
        kept.truncate(KEPT_GRIDS - 1);
        kept.insert(0, grid.clone());
        grid
    }
}

/// The shortest time from a break to the next of these times. Both are in order.
pub(crate) fn first_interval(times: &[f64], breaks: &[f64]) -> f64 {
    shortest_interval(times, breaks, 0.0)
}

/// The same for a fit. A switch or a fitted start may come as close to a reading as it likes, and that is no reason to
/// resolve much more finely than the readings are spaced.
pub(crate) fn first_interval_of_fit(times: &[f64], breaks: &[f64]) -> f64 {
    shortest_interval(times, breaks, LEAST_SHARE_OF_SPACING)
}

fn shortest_interval(times: &[f64], breaks: &[f64], least_share: f64) -> f64 {
    let mut shortest = f64::INFINITY;
    let mut next = 0;
    for &start in breaks {
        while times.get(next).is_some_and(|&time| time <= start) {
            next += 1;
        }
        let Some(first) = times.get(next) else { break };
        let before = times[next.saturating_sub(1)];
        let spacing =
            if next > 0 { first - before } else { times.get(1).map_or(0.0, |second| second - first) };
        shortest = shortest.min((first - start).max(least_share * spacing));
    }
    shortest
}
