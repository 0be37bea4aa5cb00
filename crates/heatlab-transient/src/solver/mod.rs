//! Turns the balance into a run of polynomial pieces.
//!
//! A constant h under constant inputs is solved by its power series, and all else by Dormand and Prince's method. Both
//! restart at every segment of the inputs, with time counted from its start, so that no pulse is stepped over and no
//! accuracy is lost across a kink. The sensor's lag is applied to the pieces afterwards.

mod dormand_prince;
mod equations;
mod sensor;
mod taylor;

use heatlab_core::{Error, Result};

pub(crate) use equations::{Companion, Kind, LawSides};
pub(crate) use sensor::Sensor;

use crate::balance::Balance;
use crate::drive::{Drive, Segment};
use crate::law_table::LawTable;
use crate::piece::{MOST_COMPANIONS, Quartic, Sink, Span, constant, rough_root};
use crate::record::Smoothed;
use dormand_prince::Step;
use equations::{Equations, Rates};
use taylor::Terms;

/// The most steps in one solve, beyond a few for each segment.
const MOST_STEPS: u32 = 500_000;
const STEPS_PER_SEGMENT: u32 = 100;
/// A law that fails on a step that would move the body by this share of the tolerance has reached the end of its range.
const STALLED: f64 = 1e-3;
/// A step's length may change by these factors from one try to the next.
const MOST_SHRINKING: f64 = 0.2;
const MOST_GROWTH: f64 = 10.0;

/// What to solve.
pub(crate) struct System<'a> {
    pub(crate) balance: &'a Balance,
    pub(crate) companions: &'a [Companion],
    /// A table of the balance's law, to use in its place.
    pub(crate) table: Option<&'a LawTable>,
    /// The local error, in kelvin.
    pub(crate) tolerance: f64,
}

impl System<'_> {
    /// Gives `solve` the segments from the start to `end`: the smoothed ones, if there are any.
    #[inline]
    pub(crate) fn across(
        &self,
        drive: Drive,
        smoothed: Option<&Smoothed>,
        end: f64,
        solve: impl FnOnce(&mut dyn Iterator<Item = Segment>) -> Result<()>,
    ) -> Result<()> {
        match smoothed {
            Some(smoothed) => solve(&mut smoothed.segments(drive, self.balance.start, end)),
            None => solve(&mut drive.segments(self.balance.start, end)),
        }
    }

    /// Solves for the body, across segments that begin at the balance's start.
    pub(crate) fn body(&self, segments: &mut dyn Iterator<Item = Segment>, sink: &mut Sink) -> Result<()> {
        // A state of fixed size lives in registers. These few sizes serve all, padded with zeros.
        match self.companions.len() {
            0 => Run::<1>::across(self, segments, sink),
            1..=2 => Run::<3>::across(self, segments, sink),
            3 => Run::<4>::across(self, segments, sink),
            4..=5 => Run::<6>::across(self, segments, sink),
            _ => Run::<{ MOST_COMPANIONS + 1 }>::across(self, segments, sink),
        }
    }

    /// Solves for what the sensor reads, from the first reading on.
    pub(crate) fn readings(
        &self,
        segments: &mut dyn Iterator<Item = Segment>,
        sink: &mut Sink,
    ) -> Result<()> {
        let balance = self.balance;
        let has = |kind: Kind| self.companions.iter().position(|companion| companion.kind == kind);
        let offset_column = has(Kind::SensorOffset);
        let mut with_offset = |span: Span, polynomials: &mut [Quartic]| {
            polynomials[0][0] += balance.offset;
            if let Some(column) = offset_column {
                polynomials[1 + column] = constant(1.0);
            }
            sink(span, polynomials);
        };

        let is_lagged = balance.lag > 0.0 || has(Kind::SensorLag).is_some();
        // A reading at the start itself feels neither the lag nor the start time, though the next one does.
        let has_jump = is_lagged || has(Kind::StartTime).is_some();
        if balance.start > balance.origin || (balance.start == balance.origin && has_jump) {
            with_offset(Span::new(balance.origin, balance.start), &mut self.resting());
        }
        if is_lagged {
            let mut sensor = Sensor::new(balance, self.companions, self.tolerance);
            self.body(segments, &mut |span, polynomials| sensor.follow(span, polynomials, &mut with_offset))
        } else {
            self.body(segments, &mut with_offset)
        }
    }

    /// The temperature and its companions until the start.
    pub(crate) fn resting(&self) -> Vec<Quartic> {
        let companions = self.companions.iter().map(Companion::resting_value);
        std::iter::once(self.balance.initial).chain(companions).map(constant).collect()
    }
}

struct Run<'a, const N: usize> {
    equations: Equations<'a, N>,
    state: [f64; N],
    /// How much of the state is not padding.
    width: usize,
    tolerance: f64,
    steps_left: u32,
    /// The length that the last Runge-Kutta step suggests for the next.
    next_step: Option<f64>,
}

impl<'a, const N: usize> Run<'a, N> {
    fn across(
        system: &'a System,
        segments: &mut dyn Iterator<Item = Segment>,
        sink: &mut Sink,
    ) -> Result<()> {
        let mut state = [0.0; N];
        state[0] = system.balance.initial;
        for (value, companion) in state[1..].iter_mut().zip(system.companions) {
            *value = companion.resting_value();
        }
        let mut run = Self {
            equations: Equations::new(system),
            state,
            width: 1 + system.companions.len(),
            tolerance: system.tolerance,
            steps_left: MOST_STEPS,
            next_step: None,
        };
        let mut start_column =
            system.companions.iter().position(|companion| companion.kind == Kind::StartTime);
        for segment in segments {
            run.equations.enter(&segment);
            if let Some(column) = start_column.take() {
                // A later start leaves the body behind by what it would have done meanwhile.
                run.state[1 + column] = -run.equations.rates(0.0, &run.state)?.of[0];
            }
            run.steps_left = run.steps_left.saturating_add(STEPS_PER_SEGMENT);
            match run.equations.terms() {
                Some(terms) => run.by_series(&segment, &terms, sink)?,
                None => run.by_steps(&segment, sink)?,
            }
        }
        Ok(())
    }

    /// Hands over the piece that starts `from` seconds into the segment. Says whether it ends the segment.
    #[inline]
    fn emit(
        &self,
        segment: &Segment,
        from: f64,
        step: f64,
        piece: &mut [Quartic; N],
        sink: &mut Sink,
    ) -> bool {
        let length = segment.end - segment.start;
        let is_last = step == length - from || from + step >= length;
        let end = if is_last { segment.end } else { (segment.start + (from + step)).min(segment.end) };
        sink(Span::new((segment.start + from).min(end), end), &mut piece[..self.width]);
        is_last
    }

    fn by_series(&mut self, segment: &Segment, terms: &Terms<N>, sink: &mut Sink) -> Result<()> {
        let length = segment.end - segment.start;
        let scales = self.equations.scales;
        let mut from = 0.0;
        let mut piece = [[0.0; 5]; N];
        for _ in 0..MOST_STEPS {
            let step =
                taylor::step(terms, &scales, &mut self.state, self.tolerance, length - from, &mut piece);
            let Some(step) = step else {
                return self.coast(segment, from, sink);
            };
            if !(self.state[0] > 0.0 && step > 0.0 && self.state.iter().sum::<f64>().is_finite()) {
                break;
            }
            if self.emit(segment, from, step, &mut piece, sink) {
                return Ok(());
            }
            from += step;
        }
        Err(too_fast(length))
    }

    fn by_steps(&mut self, segment: &Segment, sink: &mut Sink) -> Result<()> {
        let length = segment.end - segment.start;
        let can_settle = self.equations.can_settle();
        let mut from = 0.0;
        let mut rates = self.equations.rates(0.0, &self.state)?;
        let mut wanted = self.next_step.unwrap_or_else(|| self.first_step(&rates));
        while self.steps_left > 0 {
            self.steps_left -= 1;
            let size = wanted.min(length - from);
            let trial =
                Step::new(|time, state| self.equations.rates(time, state), from, self.state, rates.of, size);
            let step = match trial {
                Ok(step) => step,
                // A trial step may leave the law's range, where a shorter one would not.
                Err(error) => {
                    wanted = MOST_SHRINKING * size;
                    if self.is_stalled(&rates, from, size) {
                        return Err(error);
                    }
                    continue;
                }
            };
            let error = step.error(&self.equations.scales);
            if !(error.is_finite() && error <= self.tolerance) {
                wanted = size * self.step_factor(error);
                continue;
            }
            self.state = step.after;
            rates = step.last_rates;
            let suggested = size * self.step_factor(error);
            if self.emit(segment, from, size, &mut step.polynomials(), sink) {
                // The last step was cut short to fit the segment, which says nothing against a longer one.
                self.next_step = Some(wanted.max(suggested));
                return Ok(());
            }
            from += size;
            wanted = suggested;
            // Stability would hold the steps of a body at rest to three time constants for ever after.
            if can_settle && self.is_at_rest(&rates) {
                self.next_step = None;
                return self.coast(segment, from, sink);
            }
        }
        Err(too_fast(length))
    }

    /// A length for the first step, from the error that a free decay would leave.
    fn first_step(&self, rates: &Rates<N>) -> f64 {
        let share = rough_root(1000.0 * self.tolerance * rates.decay / rates.of[0], 5);
        let step = share.min(0.2) / rates.decay;
        if step > 0.0 { step.min(f64::MAX) } else { f64::MAX }
    }

    /// By how much to change the length of a step that left this error.
    #[inline]
    fn step_factor(&self, error: f64) -> f64 {
        if error.is_nan() {
            return MOST_SHRINKING;
        }
        (0.85 * rough_root(self.tolerance / error, 5)).clamp(MOST_SHRINKING, MOST_GROWTH)
    }

    fn is_stalled(&self, rates: &Rates<N>, from: f64, size: f64) -> bool {
        let moves_little = size * rates.of[0].abs() < STALLED * self.tolerance;
        // A body at rest moves little in a step of any length.
        let is_short = size * rates.decay.abs() < 1.0 && rates.of[0] != 0.0;
        (moves_little && is_short) || from + size == from
    }

    fn is_at_rest(&self, rates: &Rates<N>) -> bool {
        let still = 4.0 * self.tolerance * rates.decay;
        (0..N).all(|i| self.equations.is_total[i] || rates.of[i].abs() * self.equations.scales[i] <= still)
    }

    /// Crosses the rest of a segment in which the body has come to rest. Only the running totals still change.
    fn coast(&mut self, segment: &Segment, from: f64, sink: &mut Sink) -> Result<()> {
        let rates = self.equations.rates(from, &self.state)?;
        if rates.decay > 0.0 {
            self.state[0] += rates.of[0] / rates.decay;
        }
        let rates = self.equations.rates(from, &self.state)?;
        let rest = (segment.end - segment.start) - from;
        let mut piece = self.state.map(constant);
        for i in (0..N).filter(|&i| self.equations.is_total[i]) {
            let half_rise = 0.5 * rest * rates.of[i];
            piece[i] = [self.state[i] + half_rise, half_rise, 0.0, 0.0, 0.0];
            self.state[i] += 2.0 * half_rise;
        }
        self.emit(segment, from, rest, &mut piece, sink);
        Ok(())
    }
}

fn too_fast(length: f64) -> Error {
    Error::NoSolution(format!(
        "the balance cannot be followed for {length} s; check the mass, the area, the power and their units"
    ))
}
