//! The run of a system with nonlinear links, by exponential collocation.
//!
//! The modes carry each such link's tangent. Over a step, the heat that the tangent leaves out, the remainder, is the
//! polynomial through its values at evenly spaced stages, and the modes answer it exactly. The step's start is no
//! stage, so the polynomial's miss there measures the error. Steps end at the inputs' knots, and pass over the rows.

use heatlab_core::{Error, Result};

use super::dense::{Piece, Record};
use super::linear::Drive;
use super::modes::Modes;
use super::phi::Factors;
use super::remainder::{STAGES, Tangent, Term};
use super::{End, Flow, Level, Link, System, Timeline, dot};

/// The estimated error that one step may have, in K. The estimate is cautious: a whole run's error is smaller.
const TOLERANCE: f64 = 2e-5;

/// A linearised law is solved until no temperature moves by more than this, in K.
const SETTLED: f64 = 0.02 * TOLERANCE;

/// The laws are not asked again if the temperatures moved less than this since they were, in K: their tangents hold.
const NEAR: f64 = 30.0 * TOLERANCE;

const MOST_LAW_PASSES: usize = 6;
const MOST_SWEEPS: usize = 12;

/// If a sweep shrinks the change by less than this, the modes are found again for the laws' present slopes.
const SLOW_CONVERGENCE: f64 = 0.25;

/// A tangent is out of date once the slope is this share away from it.
const STALE_SLOPE: f64 = 0.1;

/// The most steps, accepted or not, between two knots.
const MOST_STEPS: usize = 50_000;

/// The first step's share of its segment.
const FIRST_STEP: f64 = 1e-3;

const MOST_GROWTH: f64 = 5.0;
const MOST_SHRINKING: f64 = 0.1;

struct Stepper<'a> {
    system: &'a System<'a>,
    timeline: &'a Timeline,
    levels: &'a [Level],
    modes: Modes,
    drive: Drive<'a>,
    terms: Vec<Term>,
    segment: usize,
    /// The share of the segment that has passed.
    passed: f64,
    /// The inputs' forcing at the segment's start, and its change over the segment.
    forcing: Vec<[f64; 2]>,
    amplitudes: Vec<f64>,
    /// The amplitudes at the end of the step being tried.
    trial: Vec<f64>,
    factors: Vec<Factors<STAGES>>,
    /// The substep that the factors are for.
    substep: f64,
    is_converging_slowly: bool,
}

pub(super) fn run(
    system: &System,
    timeline: &Timeline,
    levels: &[Level],
    initial: &[f64],
    record: &mut Record,
) -> Result<()> {
    let flows = system.flows(initial, &timeline.first_inputs(levels))?;
    let mut stepper = Stepper::new(system, timeline, levels, initial, &flows);
    record.use_modes(&stepper.modes);
    let mut step = None;
    for (index, segment) in timeline.segments.iter().enumerate() {
        record.first_rows(index, &stepper.amplitudes);
        if segment.duration > 0.0 {
            stepper.enter(index, 0.0)?;
            let first_step = step.unwrap_or(FIRST_STEP * segment.duration);
            step = Some(stepper.cross_segment(first_step, record)?);
        }
    }
    Ok(())
}

impl<'a> Stepper<'a> {
    /// A stepper whose modes carry the slopes of `flows`.
    fn new(
        system: &'a System<'a>,
        timeline: &'a Timeline,
        levels: &'a [Level],
        temperatures: &[f64],
        flows: &[Flow],
    ) -> Self {
        let links = system.linearised(flows);
        let reference = temperatures.first().copied().unwrap_or(0.0);
        let modes = Modes::new(system, &links, levels.len(), reference);
        let term = |link: Link| {
            let mut across = vec![0.0; modes.count()];
            modes.across(link.from, link.to, &mut across);
            Term {
                link,
                across,
                first: Tangent::default(),
                ends: Default::default(),
                tangents: Default::default(),
                remainders: Default::default(),
            }
        };
        Self {
            system,
            timeline,
            levels,
            drive: Drive::new(&modes, timeline, levels),
            terms: links.into_iter().map(term).collect(),
            segment: 0,
            passed: 0.0,
            forcing: vec![[0.0; 2]; modes.count()],
            amplitudes: modes.amplitudes(&system.capacities, temperatures),
            trial: vec![0.0; modes.count()],
            factors: Vec::with_capacity(modes.count()),
            substep: 0.0,
            is_converging_slowly: false,
            modes,
        }
    }

    /// Takes up a segment, at whose start the inputs may have jumped.
    fn enter(&mut self, segment: usize, passed: f64) -> Result<()> {
        self.segment = segment;
        self.passed = passed;
        self.drive.forcing(segment, &mut self.forcing);
        for (index, exchange) in self.system.exchanges.iter().enumerate() {
            let ends =
                [exchange.from, exchange.to].map(|end| self.temperature(end, &self.amplitudes, passed));
            self.terms[index].first = Tangent { ends, flow: (exchange.law)(ends[0], ends[1])? };
        }
        Ok(())
    }

    #[inline]
    fn temperature(&self, end: End, amplitudes: &[f64], passed: f64) -> f64 {
        match end {
            End::Node(node) => self.modes.temperature(node, amplitudes),
            End::Input(input) => {
                let (first, change) = self.timeline.input(self.segment, input, &self.levels[input]);
                first + passed * change
            }
        }
    }

    /// Steps to the end of the segment, and gives the step to try next, in seconds.
    fn cross_segment(&mut self, mut step: f64, record: &mut Record) -> Result<f64> {
        let segment = &self.timeline.segments[self.segment];
        let mut rows = segment.inner_rows.clone();
        let mut refusal = None;
        for _ in 0..MOST_STEPS {
            if self.is_converging_slowly {
                self.update_modes(record)?;
            }
            let left = 1.0 - self.passed;
            let share = (step / segment.duration).min(left);
            if self.passed + share == self.passed {
                break;
            }
            // A law may refuse the temperatures of a step that is too long.
            let error = self.attempt(share).unwrap_or_else(|error| {
                refusal = Some(error);
                f64::INFINITY
            });
            let growth = 0.85 * (TOLERANCE / error).powf(1.0 / (STAGES + 1) as f64);
            let next = share * segment.duration * growth.clamp(MOST_SHRINKING, MOST_GROWTH);
            if error > TOLERANCE {
                step = next;
                continue;
            }
            let is_last = share == left;
            let end = segment.start + (self.passed + share) * segment.duration;
            let times = &self.timeline.times()[rows.clone()];
            let within = if is_last { times.len() } else { times.partition_point(|&time| time < end) };
            if within > 0 {
                self.record(share, rows.start..rows.start + within, record);
                rows.start += within;
            }
            self.accept(share);
            if is_last {
                return Ok(next.max(step));
            }
            step = next;
        }
        Err(refusal.unwrap_or_else(|| {
            Error::NoSolution(format!(
                "the temperatures change too abruptly to follow at {} s; check the powers, capacities and laws",
                segment.start + self.passed * segment.duration
            ))
        }))
    }

    /// Finds the modes again, if the laws' slopes have moved away from those that the modes carry.
    fn update_modes(&mut self, record: &mut Record) -> Result<()> {
        self.is_converging_slowly = false;
        let flows: Vec<Flow> = self.terms.iter().map(|term| term.first.flow).collect();
        let is_stale = |(new, term): (&Link, &Term)| {
            (new.conductance - term.link.conductance).abs() > STALE_SLOPE * term.link.conductance
        };
        if !self.system.linearised(&flows).iter().zip(&self.terms).any(is_stale) {
            return Ok(());
        }
        let nodes = 0..self.modes.count();
        let temperatures: Vec<f64> =
            nodes.map(|node| self.modes.temperature(node, &self.amplitudes)).collect();
        let new = Self::new(self.system, self.timeline, self.levels, &temperatures, &flows);
        let old = std::mem::replace(self, new);
        record.use_modes(&self.modes);
        self.enter(old.segment, old.passed)
    }

    /// Tries a step over a share of the segment, and gives its error in K: infinite if the stages do not converge.
    fn attempt(&mut self, share: f64) -> Result<f64> {
        let substep = share * self.timeline.segments[self.segment].duration / STAGES as f64;
        if substep != self.substep {
            self.substep = substep;
            self.factors.clear();
            self.factors.extend(self.modes.rates.iter().map(|&rate| Factors::new(rate, substep)));
        }
        for term in &mut self.terms {
            term.tangents = [term.first; STAGES];
            term.remainders = [term.remainder(&term.first, term.first.ends); STAGES];
        }
        self.sweep(share);
        for _ in 0..MOST_LAW_PASSES {
            for (term, exchange) in self.terms.iter_mut().zip(&self.system.exchanges) {
                for (tangent, ends) in term.tangents.iter_mut().zip(term.ends) {
                    *tangent = Tangent { ends, flow: (exchange.law)(ends[0], ends[1])? };
                }
            }
            match self.settle(share) {
                Some(moved) if moved <= NEAR => return Ok(self.error()),
                Some(_) => {}
                None => break,
            }
        }
        self.is_converging_slowly = true;
        Ok(f64::INFINITY)
    }

    /// Solves the stages with the laws replaced by their tangents, and gives how far the temperatures moved.
    fn settle(&mut self, share: f64) -> Option<f64> {
        let mut moved = 0.0;
        let mut last_change = f64::INFINITY;
        for _ in 0..MOST_SWEEPS {
            for term in &mut self.terms {
                for stage in 0..STAGES {
                    term.remainders[stage] = term.remainder(&term.tangents[stage], term.ends[stage]);
                }
            }
            let change = self.sweep(share);
            moved += change;
            if change <= SETTLED {
                return Some(moved);
            }
            let contraction = change / last_change;
            if contraction > SLOW_CONVERGENCE {
                self.is_converging_slowly = true;
            }
            if contraction >= 1.0 || !change.is_finite() {
                return None;
            }
            // The next sweep would change too little to matter, or far less than asking the laws again will.
            let next_change = change * contraction;
            if last_change.is_finite() && next_change <= SETTLED.max(1e-4 * moved) {
                return Some(moved);
            }
            last_change = change;
        }
        None
    }

    /// Carries the modes through the stages with the present remainders, and gives the largest change that this makes to
    /// a temperature there.
    fn sweep(&mut self, share: f64) -> f64 {
        let part = share / STAGES as f64;
        let mut largest_change: f64 = 0.0;
        self.trial.copy_from_slice(&self.amplitudes);
        for stage in 0..STAGES {
            let passed = self.passed + part * stage as f64;
            for ((amplitude, factors), [first, change]) in
                self.trial.iter_mut().zip(&self.factors).zip(&self.forcing)
            {
                let driven =
                    factors.weights[0] * (first + passed * change) + factors.weights[1] * part * change;
                *amplitude = factors.decay * *amplitude + driven;
            }
            for term in &self.terms {
                let polynomial = term.polynomial(stage);
                for ((amplitude, factors), across) in
                    self.trial.iter_mut().zip(&self.factors).zip(&term.across)
                {
                    *amplitude -= across * dot(&factors.weights, &polynomial);
                }
            }
            for index in 0..self.terms.len() {
                let Link { from, to, .. } = self.terms[index].link;
                let ends = [from, to].map(|end| self.temperature(end, &self.trial, passed + part));
                let old = std::mem::replace(&mut self.terms[index].ends[stage], ends);
                let change = (ends[0] - old[0]).abs() + (ends[1] - old[1]).abs();
                largest_change = largest_change.max(if change.is_nan() { f64::INFINITY } else { change });
            }
        }
        largest_change
    }

    /// The change of temperature that the polynomials' misses at the step's start would cause over one substep.
    fn error(&self) -> f64 {
        let mut error = 0.0;
        for term in &self.terms {
            let miss = term.polynomial(0)[0] - term.remainder(&term.first, term.first.ends);
            let parts = term.across.iter().zip(&self.factors);
            let resistance: f64 = parts.map(|(across, factors)| across * across * factors.weights[0]).sum();
            error += miss.abs() * resistance;
        }
        error
    }

    fn record(&self, share: f64, rows: std::ops::Range<usize>, record: &mut Record) {
        let mut forcing = vec![[0.0; STAGES]; self.modes.count()];
        for (polynomial, [first, change]) in forcing.iter_mut().zip(&self.forcing) {
            polynomial[0] = first + self.passed * change;
            polynomial[1] = share * change;
        }
        for term in &self.terms {
            let in_stages = term.polynomial(0);
            let in_steps: [f64; STAGES] = std::array::from_fn(|j| in_stages[j] * STAGES.pow(j as u32) as f64);
            for (polynomial, across) in forcing.iter_mut().zip(&term.across) {
                super::add_scaled(polynomial, -across, &in_steps);
            }
        }
        let segment = &self.timeline.segments[self.segment];
        let piece = Piece {
            segment: self.segment,
            start: segment.start + self.passed * segment.duration,
            duration: share * segment.duration,
            amplitudes: &self.amplitudes,
            forcing: &forcing,
        };
        record.inner_rows(&self.modes.rates, &piece, rows);
    }

    fn accept(&mut self, share: f64) {
        self.passed += share;
        self.amplitudes.copy_from_slice(&self.trial);
        for term in &mut self.terms {
            let ends = term.ends[STAGES - 1];
            let last = term.tangents[STAGES - 1];
            term.first = Tangent { ends, flow: Flow { heat: last.heat(ends), ..last.flow } };
        }
    }
}
