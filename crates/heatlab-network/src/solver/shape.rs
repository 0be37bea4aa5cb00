//! How an input varies in time, apart from the parameters that scale it.

use std::sync::Arc;

use heatlab_core::{Error, Result};

use crate::signal::check_times;

/// The most periods of a square wave in one run. Each costs as much as two rows of a log.
const MOST_PERIODS: f64 = 1e6;

/// What turns a shape into an input's value: `offset + gain × shape(t) + rate × t`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    /// The constant part.
    pub offset: f64,
    /// The factor on the shape.
    pub gain: f64,
    /// A drift for each second since time 0.
    pub rate: f64,
}

impl Level {
    /// One value at all times.
    pub fn constant(value: f64) -> Self {
        Self { offset: value, gain: 0.0, rate: 0.0 }
    }

    /// The input's value at a time, or in a steady row.
    pub fn value(&self, shape: &Shape, time: f64) -> f64 {
        self.apply(shape.at(time), time)
    }

    #[inline]
    pub(super) fn apply(&self, shape: f64, time: f64) -> f64 {
        self.offset + self.gain * shape + self.rate * time
    }
}

/// A function of time that is linear between its knots, and may jump at them. Clones share the numbers.
#[derive(Debug, Clone, PartialEq)]
pub struct Shape(Form);

#[derive(Debug, Clone, PartialEq)]
enum Form {
    Constant,
    /// 1 while on, and 0 while off.
    Square {
        period: f64,
        duty: f64,
    },
    Linear(Arc<Table>),
    Held(Arc<Table>),
    Rows(Arc<[f64]>),
}

#[derive(Debug, PartialEq)]
struct Table {
    times: Vec<f64>,
    values: Vec<f64>,
}

impl Table {
    fn new(times: Vec<f64>, values: Vec<f64>) -> Result<Arc<Self>> {
        if times.is_empty() || times.len() != values.len() {
            return Err(Error::InvalidReadings(format!(
                "there are {} times and {} values; give at least one time, and a value for each",
                times.len(),
                values.len()
            )));
        }
        check_times(&times)?;
        Ok(Arc::new(Self { times, values }))
    }

    /// How many readings were taken at or before a time.
    fn passed(&self, time: f64) -> usize {
        self.times.partition_point(|&t| t <= time)
    }

    fn held(&self, passed: usize) -> f64 {
        self.values[passed.saturating_sub(1)]
    }

    fn interpolated(&self, passed: usize, time: f64) -> f64 {
        if passed == 0 || passed == self.times.len() {
            return self.held(passed);
        }
        let before = passed - 1;
        let share = (time - self.times[before]) / (self.times[passed] - self.times[before]);
        self.values[before] + share * (self.values[passed] - self.values[before])
    }
}

impl Shape {
    /// The shape of an input that never changes.
    pub const CONSTANT: Self = Self(Form::Constant);

    pub(crate) fn square(period: f64, duty: f64) -> Self {
        Self(Form::Square { period, duty })
    }

    pub(crate) fn linear(times: Vec<f64>, values: Vec<f64>) -> Result<Self> {
        Ok(Self(Form::Linear(Table::new(times, values)?)))
    }

    pub(crate) fn held(times: Vec<f64>, values: Vec<f64>) -> Result<Self> {
        Ok(Self(Form::Held(Table::new(times, values)?)))
    }

    pub(crate) fn of_rows(values: Vec<f64>) -> Result<Self> {
        if values.is_empty() {
            return Err(Error::InvalidReadings("there are no rows; give at least one value".into()));
        }
        Ok(Self(Form::Rows(values.into())))
    }

    /// Its value at a time, or in the steady row of that number. At a jump it is the new value.
    pub fn at(&self, time: f64) -> f64 {
        match &self.0 {
            Form::Constant => 1.0,
            Form::Square { period, duty } => f64::from(time.rem_euclid(*period) < duty * period),
            Form::Linear(table) => table.interpolated(table.passed(time), time),
            Form::Held(table) => table.held(table.passed(time)),
            Form::Rows(values) => values[(time as usize).min(values.len() - 1)],
        }
    }

    /// How many steady rows it has values for, if it is of that form.
    pub fn rows(&self) -> Option<usize> {
        match &self.0 {
            Form::Rows(values) => Some(values.len()),
            _ => None,
        }
    }

    /// Whether it changes with time, and so has no steady state.
    pub fn needs_time(&self) -> bool {
        !matches!(self.0, Form::Constant | Form::Rows(_))
    }

    /// The size of its largest value.
    pub fn largest(&self) -> f64 {
        let values: &[f64] = match &self.0 {
            Form::Constant | Form::Square { .. } => &[1.0],
            Form::Linear(table) | Form::Held(table) => &table.values,
            Form::Rows(values) => values,
        };
        values.iter().fold(0.0, |largest, value| value.abs().max(largest))
    }

    /// Adds the times between `start` and `end` at which it jumps or bends, in order.
    ///
    /// # Errors
    /// If it is not a shape in time, or repeats too often.
    pub fn add_knots(&self, start: f64, end: f64, knots: &mut Vec<f64>) -> Result<()> {
        let mut add = |time: f64| {
            if time > start && time < end {
                knots.push(time);
            }
        };
        match &self.0 {
            Form::Constant => {}
            Form::Square { period, duty } => {
                let first = (start / period).floor();
                let periods = (end / period).ceil() - first;
                if periods > MOST_PERIODS {
                    return Err(Error::NotApplicable(format!(
                        "a period of {period} s repeats over a million times in this run; state the mean value instead"
                    )));
                }
                for count in 0..=periods as usize {
                    add((first + count as f64) * period);
                    add((first + count as f64 + duty) * period);
                }
            }
            Form::Linear(table) | Form::Held(table) => {
                let is_linear = matches!(self.0, Form::Linear(_));
                for (i, (&time, &value)) in table.times.iter().zip(&table.values).enumerate() {
                    let has_changed = value != table.held(i);
                    let will_change = table.values.get(i + 1).is_some_and(|&next| next != value);
                    if has_changed || (is_linear && will_change) {
                        add(time);
                    }
                }
            }
            Form::Rows(_) => {
                return Err(Error::NotApplicable(
                    "values for steady rows have no times; use `Signal::logged` or `Signal::held`".into(),
                ));
            }
        }
        Ok(())
    }

    /// A shape with no more detail than these times have. Between each two it keeps the mean and the first moment, so it
    /// carries the same energy at much the same time.
    pub(crate) fn coarsened(&self, times: &[f64]) -> Result<Self> {
        let [first, .., last] = *times else { return Ok(self.clone()) };
        let mut bounds = Vec::new();
        self.add_knots(first, last, &mut bounds)?;
        if bounds.len() <= times.len() {
            return Ok(self.clone());
        }
        bounds.extend(times);
        bounds.sort_by(f64::total_cmp);
        bounds.dedup();
        // The integrals of the shape, and of the shape times the time since each interval's middle.
        let mut moments = vec![[0.0; 2]; times.len() - 1];
        let mut piece = 0;
        let mut interval = 0;
        self.across(&bounds, |first, last| {
            while times[interval + 1] <= bounds[piece] {
                interval += 1;
            }
            let length = bounds[piece + 1] - bounds[piece];
            let arm = bounds[piece] + 0.5 * length - 0.5 * (times[interval] + times[interval + 1]);
            let area = 0.5 * (first + last) * length;
            moments[interval][0] += area;
            moments[interval][1] += area * arm + (last - first) * length * length / 12.0;
            piece += 1;
        });
        let mut table = Table { times: Vec::new(), values: Vec::new() };
        for (pair, [area, moment]) in times.windows(2).zip(moments) {
            let length = pair[1] - pair[0];
            let half_change = 6.0 * moment / (length * length);
            table.times.extend(pair);
            table.values.extend([area / length - half_change, area / length + half_change]);
        }
        Ok(Self(Form::Linear(Arc::new(table))))
    }

    /// Its values just after each bound and just before the next. No knot may lie between two bounds.
    pub fn across(&self, bounds: &[f64], mut visit: impl FnMut(f64, f64)) {
        let mut passed = 0;
        for pair in bounds.windows(2) {
            match &self.0 {
                Form::Linear(table) | Form::Held(table) => {
                    while table.times.get(passed).is_some_and(|&time| time <= pair[0]) {
                        passed += 1;
                    }
                    let is_changing =
                        table.values.get(passed).is_some_and(|&next| next != table.held(passed));
                    if is_changing && matches!(self.0, Form::Linear(_)) {
                        visit(table.interpolated(passed, pair[0]), table.interpolated(passed, pair[1]));
                    } else {
                        visit(table.held(passed), table.held(passed));
                    }
                }
                _ => {
                    // Rounding may put a bound on either side of a switch, but not the middle.
                    let value = self.at(0.5 * (pair[0] + pair[1]));
                    visit(value, value);
                }
            }
        }
    }
}
