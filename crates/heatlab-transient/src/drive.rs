//! What drives the body from outside, a heater and a logged fluid temperature, cut into smooth segments.

use crate::{Heater, Series};

/// The coefficients of a cubic in the time since a segment's start, lowest power first.
pub(crate) type Cubic = [f64; 4];

#[inline]
pub(crate) fn cubic_at(c: &Cubic, elapsed: f64) -> f64 {
    (c[0] + elapsed * c[1]) + elapsed * elapsed * (c[2] + elapsed * c[3])
}

/// The power that reaches the body is a weighted sum of this many signals: the logged power, then 1, the voltage and
/// the current while the heater is on. The weights hold its factor, its loss and its meters' errors.
pub(crate) const HEATER_SIGNALS: usize = 4;

/// A stretch of time in which every input is one polynomial.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Segment {
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) heater: [Cubic; HEATER_SIGNALS],
    /// The logged fluid temperature, or zero where there is no log.
    pub(crate) fluid: Cubic,
    /// The root mean square by which the log departs from `fluid`, where that is a smoothed form of it.
    pub(crate) fluid_scatter: f64,
}

/// An input between two of its rows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Line {
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) first: f64,
    pub(crate) last: f64,
}

impl Line {
    #[inline]
    fn cubic(&self) -> Cubic {
        [self.first, (self.last - self.first) / (self.end - self.start), 0.0, 0.0]
    }

    /// The heater's signals, from the lines of its power and its meters.
    #[inline]
    pub(crate) fn heater_signals(power: Self, meters: Option<[Self; 2]>) -> [Self; HEATER_SIGNALS] {
        let zero = Self { first: 0.0, last: 0.0, ..power };
        if power.first == 0.0 && power.last == 0.0 {
            return [zero; HEATER_SIGNALS];
        }
        let [voltage, current] = meters.unwrap_or([zero; 2]);
        [power, Self { first: 1.0, last: 1.0, ..power }, voltage, current]
    }
}

/// Lines that follow one another, as columns.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lines<'a> {
    /// One more than there are lines.
    pub(crate) times: &'a [f64],
    pub(crate) firsts: &'a [f64],
    pub(crate) lasts: &'a [f64],
}

/// A logged input: linear or held between its rows, and constant before the first and after the last.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Log<'a> {
    times: &'a [f64],
    values: &'a [f64],
    is_held: bool,
}

impl<'a> Log<'a> {
    pub(crate) fn new<Q>(series: &'a Series<Q>, is_held: bool) -> Self {
        Self { times: &series.times, values: &series.values, is_held }
    }

    /// The first row after `time`.
    pub(crate) fn row_after(&self, time: f64) -> usize {
        self.times.partition_point(|&t| t <= time)
    }

    /// The same, searching on from an earlier answer.
    #[inline]
    fn advance(&self, mut row: usize, time: f64) -> usize {
        while self.times.get(row).is_some_and(|&t| t <= time) {
            row += 1;
        }
        row
    }

    #[inline]
    fn time(&self, row: usize) -> f64 {
        self.times.get(row).copied().unwrap_or(f64::INFINITY)
    }

    /// The input from `start` to `end`, which both lie between row `next` and the one before it.
    #[inline]
    pub(crate) fn line(&self, next: usize, start: f64, end: f64) -> Line {
        let before = next.saturating_sub(1);
        let value = self.values[before];
        if self.is_held || next == 0 || next == self.times.len() {
            return Line { start, end, first: value, last: value };
        }
        let at = |time: f64| {
            let share = (time - self.times[before]) / (self.times[next] - self.times[before]);
            value + share * (self.values[next] - value)
        };
        let first = if start == self.times[before] { value } else { at(start) };
        let last = if end == self.times[next] { self.values[next] } else { at(end) };
        Line { start, end, first, last }
    }

    /// Hands over the same lines as [`Log::lines`], with all the whole ones at once.
    pub(crate) fn visit_columns(&self, start: f64, end: f64, visit: &mut dyn FnMut(Lines)) {
        let first = self.row_after(start);
        let beyond = self.times.partition_point(|&t| t < end);
        let visit_part = |visit: &mut dyn FnMut(Lines), line: Line| {
            visit(Lines { times: &[line.start, line.end], firsts: &[line.first], lasts: &[line.last] });
        };
        if first >= beyond {
            return visit_part(visit, self.line(first, start, end));
        }
        visit_part(visit, self.line(first, start, self.times[first]));
        let firsts = &self.values[first..beyond - 1];
        let lasts = if self.is_held { firsts } else { &self.values[first + 1..beyond] };
        visit(Lines { times: &self.times[first..beyond], firsts, lasts });
        visit_part(visit, self.line(beyond, self.times[beyond - 1], end));
    }

    /// The lines from `start` to `end`, each after the row that ends it.
    #[inline]
    pub(crate) fn lines(self, mut start: f64, end: f64) -> impl Iterator<Item = (usize, Line)> + 'a {
        let mut next = self.row_after(start);
        std::iter::from_fn(move || {
            if start >= end {
                return None;
            }
            next = self.advance(next, start);
            let stop = if self.time(next) < end { self.time(next) } else { end };
            let line = self.line(next, start, stop);
            start = stop;
            Some((next, line))
        })
    }
}

/// The inputs that change with time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Drive<'a> {
    pub(crate) heater: Option<&'a Heater>,
    pub(crate) fluid: Option<Log<'a>>,
}

impl<'a> Drive<'a> {
    fn logs(&self) -> impl Iterator<Item = Log<'a>> {
        self.heater.map(Heater::power).into_iter().chain(self.fluid)
    }

    /// How many rows the longest log has between two times.
    pub(crate) fn rows_between(&self, start: f64, end: f64) -> usize {
        self.logs().map(|log| log.row_after(end).saturating_sub(log.row_after(start))).max().unwrap_or(0)
    }

    /// The last time at which an input changes.
    pub(crate) fn last_change(&self) -> Option<f64> {
        self.logs().map(|log| log.times[log.times.len() - 1]).reduce(f64::max)
    }

    /// The inputs just after `time`.
    pub(crate) fn at(&self, time: f64) -> Segment {
        self.segments(time, time + time.abs().max(1.0)).next().unwrap_or_default()
    }

    /// Cuts `start..end` at every row of the logs.
    pub(crate) fn segments(self, mut start: f64, end: f64) -> impl Iterator<Item = Segment> + 'a {
        let mut heater_row = self.heater.map_or(0, |heater| heater.power().row_after(start));
        let mut fluid_row = self.fluid.map_or(0, |fluid| fluid.row_after(start));
        std::iter::from_fn(move || {
            if start >= end {
                return None;
            }
            let mut segment = Segment { start, end, ..Segment::default() };
            if let Some(heater) = self.heater {
                heater_row = heater.power().advance(heater_row, start);
                segment.end = segment.end.min(heater.power().time(heater_row));
            }
            if let Some(fluid) = self.fluid {
                fluid_row = fluid.advance(fluid_row, start);
                segment.end = segment.end.min(fluid.time(fluid_row));
                segment.fluid = fluid.line(fluid_row, start, segment.end).cubic();
            }
            if let Some(heater) = self.heater {
                let line = |log: Log| log.line(heater_row, start, segment.end);
                let signals =
                    Line::heater_signals(line(heater.power()), heater.meters().map(|logs| logs.map(line)));
                segment.heater = signals.map(|signal| signal.cubic());
            }
            start = segment.end;
            Some(segment)
        })
    }
}
