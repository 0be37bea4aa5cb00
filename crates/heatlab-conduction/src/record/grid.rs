//! The few times at which a model is solved, however long its record.
//!
//! After a step in an input, every temperature is a sum of decaying exponentials, and grows smoother with time. So the
//! record is cut into blocks that double in length, and in each the prediction is a polynomial through eight computed
//! points. The readings of a block are reduced once to eight numbers and a remainder. A sum of squares then costs no more
//! for a million readings than for a few hundred.

use std::ops::Range;

use super::Record;
use super::block::{self, NODES, Norm, Span, TERMS};

/// For each sensor, a value at each of a grid's times.
pub(crate) type Curves = Vec<Vec<f64>>;

/// The times to solve at, and the readings reduced to match.
#[derive(Debug)]
pub(crate) struct Grid {
    /// The places among the record's instants at which the blocks begin again from short ones.
    pub(super) restarts: Vec<usize>,
    pub(crate) times: Vec<f64>,
    /// In the order of the readings.
    parts: Vec<Part>,
    /// The readings, as [`Grid::reduce`] would give a prediction that matched them.
    pub(crate) targets: Vec<f64>,
    /// The sum of squares that no smooth prediction can remove.
    pub(crate) remainder: f64,
}

/// Some of the record's instants. With a span they are interpolated, and without one each is solved for.
#[derive(Debug)]
struct Block {
    instants: Range<usize>,
    first_node: usize,
    span: Option<Span>,
}

/// One sensor's readings in one block.
#[derive(Debug)]
struct Part {
    sensor: usize,
    readings: Range<usize>,
    source: Source,
}

/// Where a part's predictions come from.
#[derive(Debug)]
enum Source {
    /// The place among the grid's times of each reading.
    Solved(Vec<usize>),
    /// Without a norm, the readings are kept as they are.
    Interpolated { first_node: usize, span: Span, norm: Option<Box<Norm>> },
}

impl Part {
    fn predict(&self, record: &Record, curves: &Curves, predictions: &mut Vec<f64>) {
        let curve = &curves[self.sensor];
        match &self.source {
            Source::Solved(nodes) => predictions.extend(nodes.iter().map(|&i| curve[i])),
            Source::Interpolated { first_node, span, .. } => {
                let polynomial = block::through(&curve[*first_node..]);
                let times = &record.times[self.readings.clone()];
                predictions.extend(times.iter().map(|&time| span.evaluate(&polynomial, time)));
            }
        }
    }
}

impl Grid {
    /// `restarts` are in order, and the last is the number of instants.
    pub(super) fn new(record: &Record, restarts: Vec<usize>) -> Self {
        let (blocks, times) = cut(&record.instants, &restarts);
        let mut grid = Self { restarts, times, parts: Vec::new(), targets: Vec::new(), remainder: 0.0 };
        // Sensors are mostly read together, and then share their norms.
        let mut norms = vec![KnownNorm::default(); blocks.len()];
        for (sensor, range) in record.sensors.iter().enumerate() {
            let mut next = range.start;
            for (block, known) in blocks.iter().zip(&mut norms) {
                let end = record.instants[block.instants.end - 1];
                let readings =
                    next..next + record.times[next..range.end].partition_point(|&time| time <= end);
                next = readings.end;
                if !readings.is_empty() {
                    let source = grid.add_targets(record, block, readings.clone(), known);
                    grid.parts.push(Part { sensor, readings, source });
                }
            }
        }
        grid
    }

    fn add_targets<'a>(
        &mut self,
        record: &'a Record,
        block: &Block,
        readings: Range<usize>,
        known: &mut KnownNorm<'a>,
    ) -> Source {
        let times = &record.times[readings.clone()];
        let values = &record.values[readings];
        let Some(span) = block.span else {
            self.targets.extend_from_slice(values);
            return Source::Solved(places(&self.times, block.first_node, times));
        };
        if known.times != times {
            *known = KnownNorm { times, norm: Norm::new(span, times) };
        }
        match &known.norm {
            Some(norm) => {
                let (fit, left) = norm.fit(span, times, values);
                self.targets.extend(norm.apply(&fit));
                self.remainder += left;
            }
            None => self.targets.extend_from_slice(values),
        }
        Source::Interpolated { first_node: block.first_node, span, norm: known.norm.map(Box::new) }
    }

    /// A few numbers whose sums of squares and of products are those of the curves at every reading.
    pub(crate) fn reduce(&self, record: &Record, curves: &Curves) -> Vec<f64> {
        let mut reduced = Vec::with_capacity(self.targets.len());
        for part in &self.parts {
            match &part.source {
                Source::Interpolated { first_node, norm: Some(norm), .. } => {
                    reduced.extend(norm.apply(&block::through(&curves[part.sensor][*first_node..])));
                }
                _ => part.predict(record, curves, &mut reduced),
            }
        }
        reduced
    }

    /// The curves at every reading.
    pub(crate) fn expand(&self, record: &Record, curves: &Curves) -> Vec<f64> {
        let mut all = Vec::with_capacity(record.values.len());
        for part in &self.parts {
            part.predict(record, curves, &mut all);
        }
        all
    }

    /// An upper estimate, in kelvin, of the error of interpolating these curves.
    pub(crate) fn roughness(&self, curves: &Curves) -> f64 {
        let mut worst: f64 = 0.0;
        for part in &self.parts {
            if let Source::Interpolated { first_node, .. } = part.source {
                worst = worst.max(block::last_term(&block::through(&curves[part.sensor][first_node..])));
            }
        }
        worst
    }
}

/// The norm that a block had for the last sensor.
#[derive(Debug, Clone, Default)]
struct KnownNorm<'a> {
    times: &'a [f64],
    norm: Option<Norm>,
}

/// The blocks, and the times to solve at.
fn cut(instants: &[f64], restarts: &[usize]) -> (Vec<Block>, Vec<f64>) {
    let mut blocks: Vec<Block> = Vec::new();
    let mut times = Vec::new();
    let mut first = 0;
    for &restart in restarts {
        let origin = first;
        while first < restart {
            let reach = 2.0 * instants[first] - instants[origin];
            let end = first + 1 + instants[first + 1..restart].partition_point(|&time| time <= reach);
            let first_node = times.len();
            if end - first > TERMS {
                let span = Span::new(instants[first], instants[end - 1]);
                times.extend(NODES.iter().map(|&x| span.time(x)));
                blocks.push(Block { instants: first..end, first_node, span: Some(span) });
            } else {
                times.extend_from_slice(&instants[first..end]);
                match blocks.last_mut() {
                    Some(last) if last.span.is_none() => last.instants.end = end,
                    _ => blocks.push(Block { instants: first..end, first_node, span: None }),
                }
            }
            first = end;
        }
    }
    (blocks, times)
}

/// Where each of the `wanted` times stands in `all`, which holds every one of them from `first` on.
fn places(all: &[f64], first: usize, wanted: &[f64]) -> Vec<usize> {
    let mut place = first;
    let find = |&time: &f64| {
        while all[place] < time {
            place += 1;
        }
        place
    };
    wanted.iter().map(find).collect()
}
