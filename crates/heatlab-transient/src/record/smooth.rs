//! Logged inputs read once, into a few dozen cubics.
//!
//! A body integrates its inputs. So an input can be replaced, over a stretch of time, by the cubic with the same first
//! four moments: the body's temperature then keeps its value at the stretch's end and its low moments within, and misses
//! only a small ripple. Each stretch is halved until that ripple is far below the readings' noise, or until it is down to
//! the log's own rows. The ripple has no trend, so it moves a fit by much less than its own size.

use crate::drive::{Cubic, Drive, HEATER_SIGNALS, Line, Segment, cubic_at};
use crate::piece::substitute;

/// The stretches to start from.
const FIRST_STRETCHES: u32 = 16;
/// How often the first is halved towards the start in any case. A sensor's lag shows only there.
const START_HALVINGS: u32 = 4;
/// A stretch with no more rows than this is taken as it was logged.
const FEWEST_ROWS: usize = 4;
/// Rows that share one time would let the halving go on for ever.
const MOST_HALVINGS: u32 = 30;
/// The cubics serve a body that responds up to this many times as strongly as the one that they were made for.
const MARGIN: f64 = 4.0;

/// How strongly a body responds to its inputs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Response {
    /// The inverse of its time constant.
    pub(crate) decay: f64,
    /// The weight of each of the heater's signals in dT/dt.
    pub(crate) heating: [f64; HEATER_SIGNALS],
}

#[derive(Debug)]
pub(crate) struct Smoothed {
    segments: Vec<Segment>,
    response: Response,
}

impl Smoothed {
    /// The inputs from `start` to `end`, such that the body's ripple has an rms of at most `ripple` kelvin. `None` if
    /// that saves little.
    pub(crate) fn new(drive: Drive, start: f64, end: f64, response: Response, ripple: f64) -> Option<Self> {
        let most_segments = drive.rows_between(start, end) / 2;
        let mut smoother = Smoother { drive, response, ripple, most_segments, segments: Vec::new() };
        let width = (end - start) / f64::from(FIRST_STRETCHES);
        let graded = (1..=START_HALVINGS).rev().map(|halvings| 0.5f64.powi(halvings as i32));
        let edges = graded.chain((1..FIRST_STRETCHES).map(f64::from)).map(|edge| start + edge * width);
        let mut from = start;
        for edge in edges.chain([end]) {
            smoother.cover(from, edge, 0)?;
            from = edge;
        }
        Some(Self { segments: smoother.segments, response })
    }

    pub(crate) fn suits(&self, response: &Response) -> bool {
        response.decay <= MARGIN * self.response.decay
            && response.heating[0] <= MARGIN * self.response.heating[0]
    }

    /// The segments from `start` to `end`. Outside the cubics, and within one that the start cuts, they are as logged.
    pub(crate) fn segments<'a>(
        &'a self,
        drive: Drive<'a>,
        start: f64,
        end: f64,
    ) -> impl Iterator<Item = Segment> + 'a {
        let first = self.segments.partition_point(|segment| segment.start < start);
        let last = self.segments.partition_point(|segment| segment.start < end).max(first);
        let inside = &self.segments[first..last];
        let head_end = inside.first().map_or(end, |segment| segment.start);
        let tail_start = inside.last().map_or(end, |segment| segment.end);
        let cut = move |segment: &Segment| Segment { end: segment.end.min(end), ..*segment };
        drive.segments(start, head_end).chain(inside.iter().map(cut)).chain(drive.segments(tail_start, end))
    }
}

struct Smoother<'a> {
    drive: Drive<'a>,
    response: Response,
    ripple: f64,
    most_segments: usize,
    segments: Vec<Segment>,
}

impl Smoother<'_> {
    /// Adds the segments for one stretch. `None` once there are too many.
    fn cover(&mut self, start: f64, end: f64, halvings: u32) -> Option<()> {
        if self.segments.len() > self.most_segments {
            return None;
        }
        if self.drive.rows_between(start, end) <= FEWEST_ROWS || halvings == MOST_HALVINGS {
            self.segments.extend(self.drive.segments(start, end));
            return Some(());
        }
        let (segment, ripple) = self.fit(start, end);
        // Across more than a time constant, a fit's derivatives are no longer too smooth to feel the ripple.
        let time_constants = ((end - start) * self.response.decay).max(1.0);
        if ripple * time_constants * time_constants <= self.ripple {
            self.segments.push(segment);
            return Some(());
        }
        let middle = 0.5 * (start + end);
        self.cover(start, middle, halvings + 1)?;
        self.cover(middle, end, halvings + 1)
    }

    /// One segment for the whole stretch, and the rms of the ripple that it leaves out.
    fn fit(&self, start: f64, end: f64) -> (Segment, f64) {
        let mut segment = Segment { start, end, ..Segment::default() };
        let mut ripple = 0.0;
        if let Some(fluid) = self.drive.fluid {
            let fit = Fit::new(start, end, || fluid.lines(start, end).map(|(_, line)| line));
            segment.fluid = fit.cubic;
            segment.fluid_scatter = fit.scatter;
            ripple += self.response.decay * fit.integral_scatter;
        }
        if let Some(heater) = self.drive.heater {
            let signals = |(row, power): (usize, Line)| {
                let meters =
                    heater.meters().map(|logs| logs.map(|log| log.line(row, power.start, power.end)));
                Line::heater_signals(power, meters)
            };
            let count = if heater.is_metered() { HEATER_SIGNALS } else { 2 };
            for i in 0..count {
                let fit =
                    Fit::new(start, end, || heater.power().lines(start, end).map(|line| signals(line)[i]));
                segment.heater[i] = fit.cubic;
                ripple += self.response.heating[i].abs() * fit.integral_scatter;
            }
        }
        (segment, ripple)
    }
}

/// The least-squares cubic for one input over one stretch.
struct Fit {
    cubic: Cubic,
    /// The rms of the input less the cubic.
    scatter: f64,
    /// The rms of the running integral of that.
    integral_scatter: f64,
}

impl Fit {
    fn new<I: Iterator<Item = Line>>(start: f64, end: f64, lines: impl Fn() -> I) -> Self {
        // About its first value, a constant input gives an exactly constant cubic.
        let base = lines().next().map_or(0.0, |line| line.first);
        let per_second = 2.0 / (end - start);

        // The integrals of the input times sᵏ. Each line's share is exact.
        let mut moments = [0.0; 4];
        for line in lines() {
            let width = (line.end - line.start) * per_second;
            let s = (line.start - start) * per_second + 0.5 * width - 1.0;
            let area = width * (0.5 * (line.first + line.last) - base);
            let tilt = width * width * (line.last - line.first) * (1.0 / 12.0);
            let spread = width * width * (1.0 / 12.0);
            moments[0] += area;
            moments[1] += area * s + tilt;
            moments[2] += area * (s * s + spread) + 2.0 * tilt * s;
            moments[3] += area * s * (s * s + 3.0 * spread) + tilt * (3.0 * s * s + 1.8 * spread);
        }
        // The projection on Legendre's polynomials, written in powers of s.
        let [m0, m1, m2, m3] = moments;
        let in_s =
            [9.0 * m0 - 15.0 * m2, 75.0 * m1 - 105.0 * m3, 45.0 * m2 - 15.0 * m0, 175.0 * m3 - 105.0 * m1];
        let mut cubic = substitute(in_s.map(|term| term / 8.0), -1.0, per_second);
        cubic[0] += base;

        let mut squares = 0.0;
        let mut integral = 0.0;
        let mut integral_squares = 0.0;
        let mut fitted_first = cubic[0];
        for line in lines() {
            let width = line.end - line.start;
            let fitted_middle = cubic_at(&cubic, line.start + 0.5 * width - start);
            let fitted_last = cubic_at(&cubic, line.end - start);
            let first = line.first - fitted_first;
            let middle = 0.5 * (line.first + line.last) - fitted_middle;
            let last = line.last - fitted_last;
            // Simpson's rule, and its form for half an interval.
            let halfway = integral + width * (5.0 * first + 8.0 * middle - last) * (1.0 / 24.0);
            integral += width * (first + 4.0 * middle + last) * (1.0 / 6.0);
            squares += width * (first * first + 4.0 * middle * middle + last * last);
            integral_squares += width * (2.0 * halfway * halfway + integral * integral);
            fitted_first = fitted_last;
        }
        Self {
            cubic,
            scatter: (squares / (6.0 * (end - start))).sqrt(),
            integral_scatter: (integral_squares / (3.0 * (end - start))).sqrt(),
        }
    }
}
