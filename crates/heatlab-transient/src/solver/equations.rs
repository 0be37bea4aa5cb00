//! The balance and its companions as one system of differential equations.

use heatlab_core::Result;
use heatlab_core::exchange::Losses;

use super::System;
use super::taylor::Terms;
use crate::balance::{Coefficients, Forcing};
use crate::drive::{Segment, cubic_at};
use crate::law_table::Convected;

/// The step in kelvin for a law's slope against the fluid's temperature.
const FLUID_STEP: f64 = 1e-6;

/// What is integrated beside the temperature: its derivative against a parameter, or a running total.
#[derive(Debug, Clone)]
pub(crate) struct Companion {
    pub(crate) kind: Kind,
    /// The derivatives of the balance's coefficients. For a total, the terms that it adds up.
    pub(crate) slope: Coefficients,
    /// For a parameter inside a law that is not constant.
    pub(crate) law: Option<Box<LawSides>>,
    /// The factor that makes its errors comparable with the temperature's.
    pub(crate) scale: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The derivative against a parameter in the balance.
    Balance,
    InitialTemperature,
    StartTime,
    SensorLag,
    SensorOffset,
    /// Heat since the start, over m c.
    Total,
}

/// A law at two values of a parameter.
#[derive(Debug, Clone)]
pub(crate) struct LawSides {
    pub(crate) low: Losses,
    pub(crate) high: Losses,
    pub(crate) step: f64,
}

impl Companion {
    pub(crate) fn new(kind: Kind, slope: Coefficients, scale: f64) -> Self {
        Self { kind, slope, law: None, scale }
    }

    /// Its value until the start.
    pub(crate) fn resting_value(&self) -> f64 {
        if self.kind == Kind::InitialTemperature { 1.0 } else { 0.0 }
    }
}

/// The rates of change of the temperature and its companions.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rates<const N: usize> {
    pub(super) of: [f64; N],
    /// −∂(dT/dt)/∂T: the inverse of the present time constant.
    pub(super) decay: f64,
}

/// The system along one segment, padded with zeros to a fixed size.
pub(super) struct Equations<'a, const N: usize> {
    system: &'a System<'a>,
    /// The temperature's, then each companion's.
    forcing: [Forcing; N],
    fluid_scatter: f64,
    pub(super) scales: [f64; N],
    pub(super) is_total: [bool; N],
    has_constant_h: bool,
    needs_fluid_slope: bool,
    has_law_sides: bool,
}

impl<'a, const N: usize> Equations<'a, N> {
    pub(super) fn new(system: &'a System<'a>) -> Self {
        let companions = system.companions;
        let mut scales = [1.0; N];
        let mut is_total = [false; N];
        for (i, companion) in (1..N).zip(companions) {
            scales[i] = companion.scale;
            is_total[i] = companion.kind == Kind::Total;
        }
        Self {
            system,
            forcing: [Forcing::default(); N],
            fluid_scatter: 0.0,
            scales,
            is_total,
            has_constant_h: system.balance.losses.unit_conductance().is_some(),
            needs_fluid_slope: companions.iter().any(|c| c.slope.fluid != 0.0 || c.slope.drift != 0.0),
            has_law_sides: companions.iter().any(|c| c.law.is_some()),
        }
    }

    /// Moves on to a segment. Times given to [`Equations::rates`] count from its start.
    #[inline]
    pub(super) fn enter(&mut self, segment: &Segment) {
        let balance = self.system.balance;
        self.forcing[0] = balance.forcing(segment);
        self.fluid_scatter = segment.fluid_scatter;
        for (forcing, companion) in self.forcing[1..].iter_mut().zip(self.system.companions) {
            *forcing = companion.slope.along(segment, balance.origin);
        }
    }

    /// Whether the state, once at rest, stays so until the segment ends.
    #[inline]
    pub(super) fn can_settle(&self) -> bool {
        self.forcing.iter().all(Forcing::is_constant)
    }

    #[inline]
    fn walls_follow_fluid(&self) -> bool {
        self.system.balance.losses.surroundings.is_none()
    }

    /// The equations as polynomials in T with constant coefficients, where they are such.
    #[inline]
    pub(super) fn terms(&self) -> Option<Terms<N>> {
        let own = &self.forcing[0];
        let fluid = own.fluid[0];
        let is_plain = self.has_constant_h && self.fluid_scatter == 0.0 && fluid > 0.0;
        if !is_plain || !self.can_settle() || self.is_total.contains(&true) {
            return None;
        }
        let walls = if self.walls_follow_fluid() { fluid } else { own.walls };
        Some(std::array::from_fn(|i| {
            let part = &self.forcing[i];
            let mut gain = part.heating[0] + part.convection * fluid + part.radiation * walls.powi(4);
            if i > 0 {
                let walls_slope = if self.walls_follow_fluid() { part.fluid[0] } else { part.walls };
                gain += own.convection * part.fluid[0] + 4.0 * own.radiation * walls.powi(3) * walls_slope;
            }
            [gain, part.convection, part.radiation]
        }))
    }

    #[inline]
    pub(super) fn rates(&self, elapsed: f64, state: &[f64; N]) -> Result<Rates<N>> {
        let own = &self.forcing[0];
        let surface = state[0];
        let fluid = cubic_at(&own.fluid, elapsed);
        let convected = self.convected(surface, fluid)?;

        let follows = self.walls_follow_fluid();
        let walls = if follows { fluid } else { own.walls };
        let square = surface * surface;
        let walls_square = walls * walls;
        let mut black = (square - walls_square) * (square + walls_square);
        if follows {
            // The mean of a fourth power exceeds the fourth power of the mean.
            black -= 6.0 * walls_square * self.fluid_scatter * self.fluid_scatter;
        }

        let decay = own.convection * convected.by_surface + 4.0 * own.radiation * square * surface;
        let by_walls = 4.0 * own.radiation * walls_square * walls;
        let by_fluid = -own.convection * convected.by_fluid + if follows { by_walls } else { 0.0 };
        let mut rates = [0.0; N];
        for (i, part) in self.forcing.iter().enumerate() {
            rates[i] =
                cubic_at(&part.heating, elapsed) - part.radiation * black - part.convection * convected.heat;
            if i > 0 && !self.is_total[i] {
                let fluid_slope = part.fluid[0] + part.fluid[1] * elapsed;
                rates[i] += by_fluid * fluid_slope + by_walls * part.walls - decay * state[i];
            }
        }
        if self.has_law_sides {
            self.add_law_slopes(surface, fluid, &mut rates)?;
        }
        Ok(Rates { of: rates, decay })
    }

    fn add_law_slopes(&self, surface: f64, fluid: f64, rates: &mut [f64; N]) -> Result<()> {
        let balance = self.system.balance;
        for (rate, companion) in rates[1..].iter_mut().zip(self.system.companions) {
            if let Some(law) = &companion.law {
                let change = law.high.convected(surface, fluid)? - law.low.convected(surface, fluid)?;
                *rate -= change / (law.step * balance.capacity);
            }
        }
        Ok(())
    }

    /// The q of [`Coefficients`].
    #[inline]
    fn convected(&self, surface: f64, fluid: f64) -> Result<Convected> {
        if self.has_constant_h && surface > 0.0 && fluid > 0.0 {
            return Ok(Convected { heat: surface - fluid, by_surface: 1.0, by_fluid: -1.0 });
        }
        if self.fluid_scatter == 0.0 {
            return self.by_law(surface, fluid);
        }
        // A law is curved, so its mean over a noisy log is not its value at the log's mean. Two points give that mean.
        let low = self.by_law(surface, fluid - self.fluid_scatter)?;
        let high = self.by_law(surface, fluid + self.fluid_scatter)?;
        Ok(Convected {
            heat: 0.5 * (low.heat + high.heat),
            by_surface: 0.5 * (low.by_surface + high.by_surface),
            by_fluid: 0.5 * (low.by_fluid + high.by_fluid),
        })
    }

    #[inline]
    fn by_law(&self, surface: f64, fluid: f64) -> Result<Convected> {
        if let Some(convected) = self.system.table.and_then(|table| table.convected(surface, fluid)) {
            return Ok(convected);
        }
        let losses = &self.system.balance.losses;
        let (heat, by_surface) = losses.unit_convected(surface, fluid)?;
        let mut by_fluid = 0.0;
        if self.needs_fluid_slope {
            // Stepping towards the surface's temperature stays inside the fluid's range.
            let near = fluid + FLUID_STEP.copysign(surface - fluid);
            by_fluid = (losses.unit_convected(surface, near)?.0 - heat) / (near - fluid);
        }
        Ok(Convected { heat, by_surface, by_fluid })
    }
}
