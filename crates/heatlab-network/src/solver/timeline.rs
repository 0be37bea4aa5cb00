//! A run cut into segments, in each of which every input is linear.

use std::collections::BTreeMap;
use std::ops::Range;

use heatlab_core::Result;
use heatlab_core::numeric::finite;
use heatlab_core::units::seconds;

use super::{Level, Shape};
use crate::signal::check_times;

/// With no more rows than this between two knots, stepping from row to row is quicker than a closed form for them all.
const FEW_ROWS: usize = 24;

/// The most distinct durations whose factors are kept.
const MOST_DURATIONS: usize = 2048;

/// Durations count as equal if they differ only in this many last bits, a part in 10¹¹: differences of evenly spaced
/// times are not exactly equal.
const IGNORED_BITS: u32 = 16;

/// The times at which outputs are wanted, and the shapes of the inputs between them. It holds no parameter, so a model
/// builds it once.
#[derive(Debug, Clone)]
pub struct Timeline {
    times: Vec<f64>,
    pub(super) segments: Vec<Segment>,
    /// For each shape, its first value and its change in each segment. The last shape is the time itself.
    shapes: Vec<Vec<[f64; 2]>>,
    /// The segment of each row from the start on.
    pub(super) segment_of_row: Vec<usize>,
    /// The segments that have rows within them.
    pub(super) with_inner_rows: Vec<usize>,
    /// The durations that segments share.
    pub(super) durations: Vec<f64>,
    /// Where each segment's duration stands among those. It is beyond them all if it was not kept.
    pub(super) duration_of_segment: Vec<usize>,
}

/// A stretch of time. The last one is the run's end alone, and has no duration.
#[derive(Debug, Clone)]
pub(super) struct Segment {
    pub(super) start: f64,
    pub(super) duration: f64,
    /// The rows at its start.
    pub(super) first_rows: Range<usize>,
    /// The rows after its start and before its end.
    pub(super) inner_rows: Range<usize>,
}

impl Timeline {
    /// A run from `start` to the last of `times`. Times before `start` see the initial state.
    ///
    /// # Errors
    /// If the times go backwards or are not finite, or a shape is not one in time.
    pub fn new(shapes: &[&Shape], start: f64, times: &[f64]) -> Result<Self> {
        check_times(times)?;
        finite("the start", seconds(start))?;
        let end = times.last().map_or(start, |last| last.max(start));
        let mut knots = vec![start];
        for shape in shapes {
            shape.add_knots(start, end, &mut knots)?;
        }
        knots.push(end);
        knots.sort_by(f64::total_cmp);
        knots.dedup();

        let bounds = with_sparse_rows(&knots, times);
        let segments = segments(&bounds, times);
        let mut columns = Vec::with_capacity(shapes.len() + 1);
        for shape in shapes {
            let mut column = Vec::with_capacity(bounds.len());
            shape.across(&bounds, |first, last| column.push([first, last - first]));
            column.push([shape.at(end), 0.0]);
            columns.push(column);
        }
        columns.push(segments.iter().map(|segment| [segment.start, segment.duration]).collect());

        let mut segment_of_row = Vec::with_capacity(times.len());
        for (index, segment) in segments.iter().enumerate() {
            segment_of_row
                .extend(std::iter::repeat_n(index, segment.inner_rows.end - segment.first_rows.start));
        }
        let with_inner_rows = (0..segments.len()).filter(|&i| !segments[i].inner_rows.is_empty()).collect();
        let (durations, duration_of_segment) = shared_durations(&segments);
        Ok(Self {
            times: times.to_vec(),
            segments,
            shapes: columns,
            segment_of_row,
            with_inner_rows,
            durations,
            duration_of_segment,
        })
    }

    /// The times at which outputs are given.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    pub(super) fn inputs(&self) -> usize {
        self.shapes.len() - 1
    }

    /// An input's shape in each segment: its first value, and its change.
    pub(super) fn shape(&self, input: usize) -> &[[f64; 2]] {
        &self.shapes[input]
    }

    /// The same for the time itself.
    pub(super) fn clock(&self) -> &[[f64; 2]] {
        self.shape(self.inputs())
    }

    /// An input's value at the start of a segment, and its change over the segment.
    #[inline]
    pub(super) fn input(&self, segment: usize, input: usize, level: &Level) -> (f64, f64) {
        let [first, change] = self.shapes[input][segment];
        let Segment { start, duration, .. } = self.segments[segment];
        (level.apply(first, start), level.gain * change + level.rate * duration)
    }

    /// Every input's value at the start of the run.
    pub(super) fn first_inputs(&self, levels: &[Level]) -> Vec<f64> {
        levels.iter().enumerate().map(|(input, level)| self.input(0, input, level).0).collect()
    }
}

/// The knots, and the times of the rows wherever there are few between two knots.
fn with_sparse_rows(knots: &[f64], times: &[f64]) -> Vec<f64> {
    let mut bounds = vec![knots[0]];
    let mut row = 0;
    for pair in knots.windows(2) {
        let first = skip(times, row, |time| time <= pair[0]);
        row = skip(times, first, |time| time < pair[1]);
        if row - first <= FEW_ROWS && knots.len() > 2 {
            bounds.extend(&times[first..row]);
        }
        bounds.push(pair[1]);
    }
    bounds.dedup();
    bounds
}

fn segments(bounds: &[f64], times: &[f64]) -> Vec<Segment> {
    let mut row = skip(times, 0, |time| time < bounds[0]);
    let mut segments = Vec::with_capacity(bounds.len());
    for (i, &start) in bounds.iter().enumerate() {
        let end = bounds.get(i + 1).copied().unwrap_or(start);
        let inner = skip(times, row, |time| time <= start);
        let next = skip(times, inner, |time| time < end);
        segments.push(Segment {
            start,
            duration: end - start,
            first_rows: row..inner,
            inner_rows: inner..next,
        });
        row = next;
    }
    segments
}

/// The first row from `row` on whose time fails a test.
fn skip(times: &[f64], row: usize, test: impl Fn(f64) -> bool) -> usize {
    row + times[row..].iter().take_while(|&&time| test(time)).count()
}

/// The distinct durations, and where each segment's stands among them.
fn shared_durations(segments: &[Segment]) -> (Vec<f64>, Vec<usize>) {
    let mut known = BTreeMap::new();
    let mut durations = Vec::new();
    let mut places = Vec::with_capacity(segments.len());
    for segment in segments {
        let key = (segment.duration.to_bits() + (1 << (IGNORED_BITS - 1))) >> IGNORED_BITS;
        let place = known.get(&key).copied().unwrap_or(durations.len());
        if place == durations.len() && place < MOST_DURATIONS {
            known.insert(key, place);
            durations.push(segment.duration);
        }
        places.push(place);
    }
    (durations, places)
}
