//! The exact run of a linear system.

use super::dense::{Piece, Record};
use super::modes::Modes;
use super::phi::Factors;
use super::{Level, System, Timeline, add_scaled};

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
    let count = modes.count();
    let factors_for = |duration: f64| modes.rates.iter().map(move |&rate| Factors::<2>::new(rate, duration));
    let mut shared = Vec::with_capacity(count * timeline.durations.len());
    for &duration in &timeline.durations {
        shared.extend(factors_for(duration));
    }
    let mut own = Vec::new();

    let drive = Drive::new(&modes, timeline, levels);
    let mut forcing = vec![[0.0; 2]; count];
    let mut amplitudes = modes.amplitudes(&system.capacities, initial);
    for (index, segment) in timeline.segments.iter().enumerate() {
        record.first_rows(index, &amplitudes);
        drive.forcing(&modes, index, &mut forcing);
        if !segment.inner_rows.is_empty() {
            let piece = Piece {
                segment: index,
                start: segment.start,
                duration: segment.duration,
                amplitudes: &amplitudes,
                forcing: &forcing,
            };
            record.inner_rows(&modes.rates, &piece, segment.inner_rows.clone());
        }
        let factors = match segment.shared {
            Some(place) => &shared[place * count..],
            None => {
                own.clear();
                own.extend(factors_for(segment.duration));
                &own[..]
            }
        };
        for ((amplitude, factors), [first, change]) in amplitudes.iter_mut().zip(factors).zip(&forcing) {
            let driven = factors.weights[0] * first + factors.weights[1] * change;
            *amplitude = factors.decay * *amplitude + driven;
        }
    }
}

/// The forcing of the modes by the inputs.
pub(super) struct Drive<'a> {
    timeline: &'a Timeline,
    /// The inputs that vary, and their levels.
    varying: Vec<(usize, Level)>,
    /// The forcing by all the others.
    constant: Vec<f64>,
}

impl<'a> Drive<'a> {
    pub(super) fn new(modes: &Modes, timeline: &'a Timeline, levels: &[Level]) -> Self {
        let mut varying = Vec::new();
        let mut constant = modes.bias.clone();
        for (input, level) in levels.iter().enumerate() {
            if level.gain == 0.0 && level.rate == 0.0 {
                add_scaled(&mut constant, level.offset, modes.gain(input));
            } else {
                varying.push((input, *level));
            }
        }
        Self { timeline, varying, constant }
    }

    /// Each mode's forcing at the start of a segment, and its change over the segment.
    #[inline]
    pub(super) fn forcing(&self, modes: &Modes, segment: usize, forcing: &mut [[f64; 2]]) {
        for (forcing, &constant) in forcing.iter_mut().zip(&self.constant) {
            *forcing = [constant, 0.0];
        }
        for (input, level) in &self.varying {
            let (first, change) = self.timeline.input(segment, *input, level);
            for (forcing, gain) in forcing.iter_mut().zip(modes.gain(*input)) {
                forcing[0] += gain * first;
                forcing[1] += gain * change;
            }
        }
    }
}
