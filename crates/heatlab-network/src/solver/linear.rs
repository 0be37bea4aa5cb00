//! The exact run of a linear system.

use std::array::from_fn;

use super::dense::{Piece, Record};
use super::modes::Modes;
use super::phi::Factors;
use super::{Level, System, Timeline, add_scaled, dot};

pub(super) fn run(
    system: &System,
    timeline: &Timeline,
    levels: &[Level],
    initial: &[f64],
    record: &mut Record,
) {
    let reference = initial.first().copied().unwrap_or(0.0);
    let modes = Modes::new(system, &[], levels.len(), reference);
    record.use_modes(&modes);
    record.fill_without_modes();
    let drive = Drive::new(&modes, timeline, levels);

    // The amplitudes at the run's start, and then at the start of each segment that has inner rows.
    let mut amplitudes = modes.amplitudes(&system.capacities, initial);
    amplitudes.resize(modes.count() * (1 + timeline.with_inner_rows.len()), 0.0);
    for first in (0..modes.count()).step_by(4) {
        if modes.count() - first <= 2 {
            march::<2>(&modes, first, &drive, &mut amplitudes, record);
        } else {
            march::<4>(&modes, first, &drive, &mut amplitudes, record);
        }
    }
    let mut forcing = vec![[0.0; 2]; modes.count()];
    for (saved, &index) in timeline.with_inner_rows.iter().enumerate() {
        let segment = &timeline.segments[index];
        drive.forcing(index, &mut forcing);
        let piece = Piece {
            segment: index,
            start: segment.start,
            duration: segment.duration,
            amplitudes: &amplitudes[(1 + saved) * modes.count()..][..modes.count()],
            forcing: &forcing,
        };
        record.inner_rows(&modes.rates, &piece, segment.inner_rows.clone());
    }
}

/// The factors of one step, for a few modes side by side.
#[derive(Clone, Copy)]
struct Step<const LANES: usize> {
    decay: [f64; LANES],
    of_first: [f64; LANES],
    of_change: [f64; LANES],
}

impl<const LANES: usize> Step<LANES> {
    #[inline(never)]
    fn new(rates: [f64; LANES], duration: f64) -> Self {
        let factors = rates.map(|rate| Factors::<2>::new(rate, duration));
        Self {
            decay: factors.map(|factors| factors.decay),
            of_first: factors.map(|factors| factors.weights[0]),
            of_change: factors.map(|factors| factors.weights[1]),
        }
    }

    /// The same for a duration that the timeline did not keep. Being cold, its call costs the other steps no registers.
    #[cold]
    #[inline(never)]
    fn unshared(rates: [f64; LANES], duration: f64) -> Self {
        Self::new(rates, duration)
    }
}

/// Carries the modes from `first` on, as many as fit in registers, from each segment to the next. It adds their part to
/// the rows, which is right for those at the segments' starts. The others are written afresh afterwards.
fn march<const LANES: usize>(
    modes: &Modes,
    first: usize,
    drive: &Drive,
    saved: &mut [f64],
    record: &mut Record,
) {
    let count = modes.count();
    let used = LANES.min(count - first);
    let lanes =
        |values: &[f64]| -> [f64; LANES] { from_fn(|i| if i < used { values[first + i] } else { 0.0 }) };
    let timeline = drive.timeline;
    let rates = lanes(&modes.rates);
    let constant = lanes(&drive.constant);
    let varying: Vec<_> = drive.varying.iter().map(|(shape, gains)| (*shape, lanes(gains))).collect();
    // With one varying input, as is usual, the loop over the inputs goes and their gains stay in registers.
    let starts = match varying[..] {
        [only] => segment_starts(timeline, rates, lanes(saved), constant, &[only]),
        _ => segment_starts(timeline, rates, lanes(saved), constant, &varying),
    };

    for (&segment, saved) in timeline.with_inner_rows.iter().zip(saved.chunks_exact_mut(count).skip(1)) {
        saved[first..][..used].copy_from_slice(&starts[segment][..used]);
    }
    let rows = timeline.times().len();
    let early_rows = rows - timeline.segment_of_row.len();
    for (output, weights) in record.weights.chunks_exact(count).map(lanes).enumerate() {
        let values = &mut record.values[output * rows + early_rows..];
        for (value, &segment) in values.iter_mut().zip(&timeline.segment_of_row) {
            *value += dot(&weights, &starts[segment]);
        }
    }
}

/// The amplitudes of a few modes at the start of each segment. `constant` and `varying` are as in [`Drive`].
#[inline(always)]
fn segment_starts<const LANES: usize>(
    timeline: &Timeline,
    rates: [f64; LANES],
    mut amplitudes: [f64; LANES],
    constant: [f64; LANES],
    varying: &[(&[[f64; 2]], [f64; LANES])],
) -> Vec<[f64; LANES]> {
    let steps: Vec<_> = timeline.durations.iter().map(|&duration| Step::new(rates, duration)).collect();
    let advance = move |(segment, &duration): (usize, &usize)| {
        let step = match steps.get(duration) {
            Some(step) => *step,
            None => Step::unshared(rates, timeline.segments[segment].duration),
        };
        let mut forcing = constant;
        let mut change = [0.0; LANES];
        for (shape, gains) in varying {
            let [value, difference] = shape[segment];
            forcing = from_fn(|i| forcing[i] + gains[i] * value);
            change = from_fn(|i| change[i] + gains[i] * difference);
        }
        let start = amplitudes;
        amplitudes = from_fn(|i| {
            step.decay[i] * start[i] + (step.of_first[i] * forcing[i] + step.of_change[i] * change[i])
        });
        start
    };
    timeline.duration_of_segment.iter().enumerate().map(advance).collect()
}

/// The forcing of the modes by the inputs.
pub(super) struct Drive<'a> {
    timeline: &'a Timeline,
    /// Each shape that has an effect, segment by segment, and the forcing of each mode by one unit of it.
    varying: Vec<(&'a [[f64; 2]], Vec<f64>)>,
    /// The forcing with every shape at zero.
    constant: Vec<f64>,
}

impl<'a> Drive<'a> {
    pub(super) fn new(modes: &Modes, timeline: &'a Timeline, levels: &[Level]) -> Self {
        let mut varying = Vec::new();
        let mut constant = modes.bias.clone();
        for (input, level) in levels.iter().enumerate() {
            let gains = modes.gain(input);
            add_scaled(&mut constant, level.offset, gains);
            for (shape, factor) in [(timeline.shape(input), level.gain), (timeline.clock(), level.rate)] {
                if factor != 0.0 {
                    varying.push((shape, gains.iter().map(|gain| factor * gain).collect()));
                }
            }
        }
        Self { timeline, varying, constant }
    }

    /// Each mode's forcing at the start of a segment, and its change over the segment.
    pub(super) fn forcing(&self, segment: usize, forcing: &mut [[f64; 2]]) {
        for (forcing, &constant) in forcing.iter_mut().zip(&self.constant) {
            *forcing = [constant, 0.0];
        }
        for (shape, gains) in &self.varying {
            let [first, change] = shape[segment];
            for (forcing, gain) in forcing.iter_mut().zip(gains) {
                forcing[0] += gain * first;
                forcing[1] += gain * change;
            }
        }
    }
}
