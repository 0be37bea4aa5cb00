//! The search for starting values, and for distinct solutions.
//!
//! It descends from many scattered points on a few of the readings, and then takes the best minima down on them all.

use std::sync::{Arc, Mutex, PoisonError};

use heatlab_core::{Model, ParameterRole};

use super::NetworkModel;
use super::descent::{Coordinate, Descent, Minimum, SAME_MINIMUM, distance};

/// Sizes are scattered up to this factor either side of their guesses.
const SCATTER: f64 = 20.0;

/// The search ends once it has made this many descents for each free size, and has reached its best fit this often.
const DESCENTS_FOR_EACH_SIZE: usize = 3;
const CONFIRMATIONS: usize = 3;

/// The most descents, however many sizes are free.
const MOST_DESCENTS: usize = 48;

/// Roughly the most multiplications that one iteration of all the descents together may take. It limits the search of a
/// large network to some seconds.
const MOST_WORK: usize = 200_000_000;

/// A minimum of the coarse view goes on if its sum of squares is within this factor of the least.
const PROMISING: f64 = 2.0;

/// The most minima that go on.
const MOST_MINIMA: usize = 6;

/// Two sums of squares count as equal within this share.
const SAME_FIT: f64 = 2e-3;

/// The latest search, since a fit asks for its result several times.
#[derive(Debug, Default)]
pub(super) struct Memory(Mutex<Option<Arc<Found>>>);

#[derive(Debug)]
pub(super) struct Found {
    free: Vec<usize>,
    /// Every parameter's value in each solution, the one to start from first. The fixed ones are the same in all.
    pub(super) solutions: Vec<Vec<f64>>,
}

impl Memory {
    pub(super) fn latest(&self) -> Option<Arc<Found>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Found {
    fn answers(&self, values: &[f64], free: &[usize]) -> bool {
        let is_same = |(j, (a, b)): (usize, (&f64, &f64))| a == b || free.contains(&j);
        self.free == free && self.solutions[0].iter().zip(values).enumerate().all(is_same)
    }
}

/// Moves each free value that was not stated to the best solution, or to the one of those that the stated values choose.
pub(super) fn start(model: &NetworkModel, values: &mut [f64], free: &[usize]) {
    let Some(found) = find(model, values, free) else { return };
    for &position in free {
        if !is_stated(model, position) {
            values[position] = found.solutions[0][position];
        }
    }
}

pub(super) fn other_starts(model: &NetworkModel, values: &[f64], free: &[usize]) -> Vec<Vec<f64>> {
    let Some(found) = find(model, values, free) else { return Vec::new() };
    found.solutions.iter().filter(|solution| *solution != values).cloned().collect()
}

/// Whether a parameter's value is the user's, and not a guess, a reading, or the default of an error.
fn is_stated(model: &NetworkModel, position: usize) -> bool {
    let parameter = &model.layout.parameters[position];
    !model.layout.unknowns.contains(&position) && !parameter.from_reading && parameter.value != 0.0
}

fn find(model: &NetworkModel, values: &[f64], free: &[usize]) -> Option<Arc<Found>> {
    let memory = model.memory.as_ref()?;
    if free.is_empty() || model.check(values, free, None).is_err() {
        return None;
    }
    if let Some(found) = memory.latest().filter(|found| found.answers(values, free)) {
        return Some(found);
    }
    let found = Arc::new(Found { free: free.to_vec(), solutions: solutions(model, values, free)? });
    *memory.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(found.clone());
    Some(found)
}

fn solutions(model: &NetworkModel, values: &[f64], free: &[usize]) -> Option<Vec<Vec<f64>>> {
    let coordinates: Vec<Coordinate> =
        free.iter().map(|&position| Coordinate::new(model, position)).collect();
    let centre: Vec<f64> =
        coordinates.iter().map(|c| c.of(model.layout.parameters[c.position].value)).collect();
    let coarse = Descent { model, view: model.coarse(), coordinates: &coordinates, values };
    let whole = Descent { view: &model.record.whole, ..coarse };

    let mut minima: Vec<Minimum> = Vec::new();
    for rough in promising(scattered_minima(&coarse, &centre), &coarse) {
        if let Some(minimum) = whole.descend(rough.point, &minima) {
            add_if_new(&mut minima, minimum, &whole);
        }
    }
    let mut minima = promising(minima, &whole);

    // Among the solutions that fit as well as the best, the stated values choose.
    let least = minima.first()?.sum_of_squares;
    let from_stated = |minimum: &Minimum| -> f64 {
        let offsets = coordinates.iter().zip(minimum.point.iter().zip(&centre));
        offsets
            .filter(|(c, _)| is_stated(model, c.position))
            .map(|(_, (x, centre))| (x - centre).powi(2))
            .sum()
    };
    let equal = minima.iter().take_while(|minimum| fit_alike(minimum.sum_of_squares, least, &whole)).count();
    minima[..equal].sort_by(|a, b| from_stated(a).total_cmp(&from_stated(b)));
    Some(minima.iter().map(|minimum| whole.values_at(&minimum.point)).collect())
}

/// The minima below the centre and below points scattered about it.
fn scattered_minima(descent: &Descent, centre: &[f64]) -> Vec<Minimum> {
    let sizes = descent.coordinates.iter().filter(|coordinate| coordinate.unit.is_none()).count();
    let lumps = descent.model.layout.lumps.len();
    let work = (centre.len() + 1) * lumps * (30 * lumps * lumps + 20 * descent.view.rows.count());
    let most = (MOST_WORK / work).clamp(1, MOST_DESCENTS);
    // One lump has one time constant, which can change places with no other.
    let least = if lumps == 1 { 1 } else { DESCENTS_FOR_EACH_SIZE * sizes };

    let mut random = Random(1);
    let mut minima: Vec<Minimum> = Vec::new();
    let mut fits = Vec::new();
    for count in 1..=most {
        let point = if count == 1 { centre.to_vec() } else { scattered(descent, centre, &mut random) };
        if let Some(minimum) = descent.descend(point, &minima) {
            fits.push(minimum.sum_of_squares);
            add_if_new(&mut minima, minimum, descent);
        }
        let best = fits.iter().copied().fold(f64::INFINITY, f64::min);
        let confirmations = fits.iter().filter(|&&fit| fit_alike(fit, best, descent)).count();
        if count >= least && confirmations >= CONFIRMATIONS.min(1 + sizes) {
            break;
        }
    }
    minima
}

fn scattered(descent: &Descent, centre: &[f64], random: &mut Random) -> Vec<f64> {
    let mut point = centre.to_vec();
    for (x, coordinate) in point.iter_mut().zip(descent.coordinates) {
        let share = random.next();
        if coordinate.unit.is_none() {
            *x = (*x + (2.0 * share - 1.0) * SCATTER.ln()).clamp(coordinate.lower, coordinate.upper);
        } else if descent.model.layout.parameters[coordinate.position].role == ParameterRole::Emissivity {
            *x = share;
        }
    }
    point
}

fn fit_alike(a: f64, b: f64, descent: &Descent) -> bool {
    (a - b).abs() <= SAME_FIT * a.min(b) + descent.least_sum_of_squares()
}

/// Adds a minimum, unless it is a known one, or another point on the floor of a known valley.
fn add_if_new(minima: &mut Vec<Minimum>, new: Minimum, descent: &Descent) {
    let is_same = |known: &Minimum| {
        let is_same_valley =
            known.is_flat && new.is_flat && fit_alike(known.sum_of_squares, new.sum_of_squares, descent);
        is_same_valley || distance(&known.point, &new.point) < SAME_MINIMUM
    };
    if !minima.iter().any(is_same) {
        minima.push(new);
    }
}

/// The best few minima, best first.
fn promising(mut minima: Vec<Minimum>, descent: &Descent) -> Vec<Minimum> {
    minima.sort_by(|a, b| a.sum_of_squares.total_cmp(&b.sum_of_squares));
    let least = minima.first().map_or(0.0, |best| best.sum_of_squares);
    minima.retain(|minimum| minimum.sum_of_squares <= PROMISING * least + descent.least_sum_of_squares());
    minima.truncate(MOST_MINIMA);
    minima
}

/// Knuth's linear congruential generator. The search must give the same answer every time, and needs nothing better.
struct Random(u64);

impl Random {
    /// A number from 0 to 1.
    fn next(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }
}
