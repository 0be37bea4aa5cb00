//! A convection law, tabulated where a run goes.
//!
//! A fit asks for the same stretch of a law thousands of times, and a correlation may take a microsecond to answer.
//! The table is filled as it is used. Each cell spans a quarter of an octave of ΔT and 1 K of the fluid's temperature,
//! and is checked against the law. Where the law has a kink, a jump or the end of its range, the cell stays empty and
//! the law itself is asked.

use std::sync::OnceLock;

use heatlab_core::exchange::Losses;

use crate::piece::{POINTS, Quartic, derivative, evaluate, through};

/// A float's exponent and the first two bits of its mantissa number the quarters of each octave.
const CELL_SHIFT: u32 = 50;
/// The least |ΔT| in the table, in kelvin.
const LEAST_DIFFERENCE: f64 = 1.0 / 16.0;
/// Sixteen octaves, up to 4096 K.
const CELLS: usize = 64;
/// How many kelvin the table reaches on each side of the fluid's usual temperature.
const REACH: usize = 64;
/// The most by which a cell may miss the law, as a share of the heat.
const TOLERANCE: f64 = 2e-7;

/// The heat that a law convects with its factor at 1, and its slopes against the two temperatures.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Convected {
    pub(crate) heat: f64,
    pub(crate) by_surface: f64,
    pub(crate) by_fluid: f64,
}

/// The cells for one kelvin of the fluid's temperature: those of a hot body, then those of a cold one.
type Band = [OnceLock<Option<Box<Cell>>>; 2 * CELLS];

pub(crate) struct LawTable {
    losses: Losses,
    /// The fluid's temperature at the low edge of the first band.
    coldest_fluid: f64,
    bands: [OnceLock<Box<Band>>; 2 * REACH + 1],
}

impl std::fmt::Debug for LawTable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("LawTable").finish_non_exhaustive()
    }
}

impl LawTable {
    /// An empty table, for a fluid that is usually at this temperature.
    pub(crate) fn new(mut losses: Losses, fluid: f64) -> Self {
        losses.factor = 1.0;
        Self {
            losses,
            coldest_fluid: fluid - (REACH as f64 + 0.5),
            bands: [const { OnceLock::new() }; 2 * REACH + 1],
        }
    }

    /// `None` where the law itself must be asked.
    #[inline]
    pub(crate) fn convected(&self, surface: f64, fluid: f64) -> Option<Convected> {
        let difference = surface - fluid;
        let above_coldest = fluid - self.coldest_fluid;
        let quarter = difference.abs().to_bits() >> CELL_SHIFT;
        let index = quarter.wrapping_sub(LEAST_DIFFERENCE.to_bits() >> CELL_SHIFT);
        if index >= CELLS as u64 || above_coldest < 0.0 {
            return None;
        }
        let band_index = above_coldest as usize;
        let band =
            self.bands.get(band_index)?.get_or_init(|| Box::new([const { OnceLock::new() }; 2 * CELLS]));
        let place = index as usize + if difference < 0.0 { CELLS } else { 0 };
        let cell = band[place].get_or_init(|| {
            let ends =
                [quarter, quarter + 1].map(|bits| f64::from_bits(bits << CELL_SHIFT).copysign(difference));
            Cell::new(&self.losses, ends, self.coldest_fluid + band_index as f64 + 0.5).map(Box::new)
        });
        Some(cell.as_ref()?.at(difference, fluid))
    }
}

/// The heat as a quartic in ΔT and a quadratic in the fluid's temperature.
struct Cell {
    middle_difference: f64,
    per_kelvin: f64,
    middle_fluid: f64,
    /// The terms in 1, y and y², where y is the fluid's temperature less `middle_fluid`.
    terms: [Quartic; 3],
}

impl Cell {
    fn new(losses: &Losses, [near, far]: [f64; 2], middle_fluid: f64) -> Option<Self> {
        let middle_difference = 0.5 * (near + far);
        let half = 0.5 * (far - near);
        let law = |s: f64, y: f64| {
            let difference = middle_difference + s * half;
            let fluid = middle_fluid + y;
            let h = losses.coefficient(fluid + difference, fluid).ok()?.h.value;
            Some(h * losses.area * difference)
        };
        let along = |y: f64| {
            let mut values = [0.0; 5];
            for (value, s) in values.iter_mut().zip(POINTS) {
                *value = law(s, y)?;
            }
            Some(through(values))
        };
        let [low, middle, high] = [along(-0.5)?, along(0.0)?, along(0.5)?];
        let linear = std::array::from_fn(|k| high[k] - low[k]);
        let square = std::array::from_fn(|k| 2.0 * ((high[k] - middle[k]) + (low[k] - middle[k])));
        let cell =
            Self { middle_difference, per_kelvin: 1.0 / half, middle_fluid, terms: [middle, linear, square] };

        // Between the nodes, and near each corner: a kink that cuts the cell anywhere shows in one of these.
        for (s, y) in [(-0.9, -0.3), (-0.9, 0.3), (0.9, -0.3), (0.9, 0.3)] {
            let heat = law(s, y)?;
            let miss = cell.at(middle_difference + s * half, middle_fluid + y).heat - heat;
            if miss.is_nan() || miss.abs() > TOLERANCE * heat.abs() {
                return None;
            }
        }
        Some(cell)
    }

    #[inline]
    fn at(&self, difference: f64, fluid: f64) -> Convected {
        let s = (difference - self.middle_difference) * self.per_kelvin;
        let y = fluid - self.middle_fluid;
        let [constant, linear, square] = &self.terms;
        let heat: Quartic = std::array::from_fn(|k| constant[k] + y * (linear[k] + y * square[k]));
        let by_y: Quartic = std::array::from_fn(|k| linear[k] + 2.0 * y * square[k]);
        let by_surface = evaluate(&derivative(&heat), s) * self.per_kelvin;
        Convected { heat: evaluate(&heat, s), by_surface, by_fluid: evaluate(&by_y, s) - by_surface }
    }
}
