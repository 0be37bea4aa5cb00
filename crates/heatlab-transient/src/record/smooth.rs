//! Logged inputs read once, into a few dozen cubics.
//!
//! A body integrates its inputs. So an input can be replaced, over a stretch of time, by the cubic with the same first
//! four moments: the body's temperature then keeps its value at the stretch's end and its low moments within, and misses
//! only a small ripple. Each stretch is halved until that ripple is far below the readings' noise, or until it is down to
//! the log's own rows. The ripple has no trend, so it moves a fit by much less than its own size.

use super::cubic_fit::CubicFit;
use crate::Heater;
use crate::drive::{Drive, HEATER_SIGNALS, Line, Lines, Segment};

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
            let fit = CubicFit::new(start, end, |visit| fluid.visit_columns(start, end, visit));
            segment.fluid = fit.cubic;
            segment.fluid_scatter = fit.scatter;
            ripple += self.response.decay * fit.integral_scatter;
        }
        if let Some(heater) = self.drive.heater {
            for (i, fit) in heater_fits(heater, start, end).into_iter().enumerate() {
                segment.heater[i] = fit.cubic;
                ripple += self.response.heating[i].abs() * fit.integral_scatter;
            }
        }
        (segment, ripple)
    }
}

/// A fit for each signal that the heater has.
fn heater_fits(heater: &Heater, start: f64, end: f64) -> Vec<CubicFit> {
    let count = if heater.is_metered() { HEATER_SIGNALS } else { 2 };
    let mut times = vec![start];
    let mut columns = vec![(Vec::new(), Vec::new()); count];
    for (row, power) in heater.power().lines(start, end) {
        let meters = heater.meters().map(|logs| logs.map(|log| log.line(row, power.start, power.end)));
        for ((firsts, lasts), line) in columns.iter_mut().zip(Line::heater_signals(power, meters)) {
            firsts.push(line.first);
            lasts.push(line.last);
        }
        times.push(power.end);
    }
    let fit = |(firsts, lasts): &(Vec<f64>, Vec<f64>)| {
        CubicFit::new(start, end, |visit| visit(Lines { times: &times, firsts, lasts }))
    };
    columns.iter().map(fit).collect()
}
