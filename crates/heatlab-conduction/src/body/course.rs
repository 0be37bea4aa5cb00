//! A plunge at one set of values: its temperatures at any depth and time.

use std::sync::Arc;

use heatlab_core::exchange::Losses;
use heatlab_core::units::*;
use heatlab_core::{ConductionPath, Error, Result, Symmetry};

use super::decay::Decay;
use super::drive::{Drive, HeaterCorrections, Segment};
use super::radial::mode_count;
use super::solid::check_depth;
use super::stepper::{Modes, Stepper};
use crate::record::{Curves, first_interval};
use crate::signals::ordered_seconds;
use crate::{SeriesSolution, SeriesTerm};

/// The modes carry at least this h, in W/(m² K), since they are driven through it. It is far below anything measurable.
const LEAST_H: f64 = 1e-9;

/// A law's typical h is taken at no less than this difference, in K, since free convection has none at zero. A heater
/// is taken to make the larger one.
const LEAST_DIFFERENCE: f64 = 0.1;
const HEATED_DIFFERENCE: f64 = 10.0;

/// The temperatures in a [`Plunge`](crate::Plunge), at any depth and time.
///
/// Times must be in order, and may be before the start. In a box or a short cylinder, a depth is measured along the shortest
/// line from the surface to the centre.
#[derive(Debug, Clone)]
pub struct Course {
    pub(super) losses: Losses,
    /// Shortest first.
    pub(super) paths: Vec<ConductionPath>,
    pub(super) mass: f64,
    pub(super) capacity: f64,
    pub(super) conductivity: f64,
    pub(super) initial: f64,
    pub(super) lag: f64,
    pub(super) start: f64,
    /// Added to the drive's fluid temperature, which is zero where that does not change.
    pub(super) fluid_shift: f64,
    pub(super) fluid_drift: f64,
    /// The time from which the drift counts.
    pub(super) origin: f64,
    pub(super) heater: HeaterCorrections,
    pub(super) drive: Arc<Drive>,
}

/// The numbers by which textbooks describe a conducting body.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ConductionNumbers {
    /// The h of convection and radiation together. Where it varies, this is its value halfway through the decay.
    pub h: HeatTransferCoefficient,
    /// α = k/(ρ c).
    pub diffusivity: Diffusivity,
    /// L: the radius, or half the thickness. In a box or a short cylinder, the least of these.
    pub length: Length,
    /// How the area grows along L.
    pub symmetry: Symmetry,
    /// h L/k, which the series and the charts use.
    pub biot: f64,
    /// h (V/A)/k, which is below 0.1 for a body that can be taken as a lump.
    pub lumped_biot: f64,
    /// ζ₁ and C₁ along L.
    pub first_term: SeriesTerm,
    /// The time constant of the slowest term, along all paths together.
    pub time_constant: Time,
}

impl ConductionNumbers {
    /// Fo = α t/L², a time after the start.
    pub fn fourier(&self, elapsed: Time) -> f64 {
        self.diffusivity.value * elapsed.value / self.length.value.powi(2)
    }
}

/// What a solve gives.
#[derive(Debug, Clone, Copy)]
pub(super) enum Wanted<'a> {
    /// The solid's temperature at each position along the shortest path, from 0 at the centre to 1 at the surface.
    Solid(&'a [f64]),
    /// What a lagging sensor reads at each position.
    Sensors(&'a [f64]),
    /// The mean over the volume, and then that over the exposed surface.
    Means,
}

/// What stays the same between two solves whose values differ slightly.
#[derive(Debug)]
pub(crate) struct Plan {
    /// For each path.
    mode_counts: Vec<usize>,
    pub(super) segments: Vec<Segment>,
}

impl Course {
    /// When the body meets the fluid.
    pub fn start_time(&self) -> Time {
        seconds(self.start)
    }

    /// The body's uniform temperature until then.
    pub fn initial_temperature(&self) -> Temperature {
        kelvin(self.initial)
    }

    /// The fluid's temperature at a time, with its offset and drift.
    pub fn fluid_temperature(&self, time: Time) -> Temperature {
        let stated = self.drive.fluid.as_ref().map_or(0.0, |fluid| fluid.at(time).value);
        kelvin(self.true_fluid(stated, time.value))
    }

    /// The solid's temperature at a depth below the surface, at each time.
    ///
    /// # Errors
    /// If the depth is outside the body, the times go backwards, or the law fails on the way.
    pub fn temperatures(&self, depth: Length, times: &[Time]) -> Result<Vec<Temperature>> {
        self.first_curve(Wanted::Solid(&[self.position(depth)?]), times)
    }

    /// The temperature at the centre, or at a plate's insulated face.
    ///
    /// # Errors
    /// As [`Course::temperatures`].
    pub fn centre_temperatures(&self, times: &[Time]) -> Result<Vec<Temperature>> {
        self.first_curve(Wanted::Solid(&[0.0]), times)
    }

    /// What a sensor at a depth reads, with its lag.
    ///
    /// # Errors
    /// As [`Course::temperatures`].
    pub fn sensor_temperatures(&self, depth: Length, times: &[Time]) -> Result<Vec<Temperature>> {
        self.first_curve(Wanted::Sensors(&[self.position(depth)?]), times)
    }

    /// The mean temperature over the volume. The heat stored is m c times its rise.
    ///
    /// # Errors
    /// As [`Course::temperatures`].
    pub fn mean_temperatures(&self, times: &[Time]) -> Result<Vec<Temperature>> {
        self.first_curve(Wanted::Means, times)
    }

    /// The solid's temperature at each depth, at one time.
    ///
    /// # Errors
    /// As [`Course::temperatures`].
    pub fn profile(&self, time: Time, depths: &[Length]) -> Result<Vec<Temperature>> {
        let positions = depths.iter().map(|&depth| self.position(depth)).collect::<Result<Vec<f64>>>()?;
        let curves = self.curves(Wanted::Solid(&positions), &ordered_seconds(&[time])?)?;
        Ok(curves.iter().map(|curve| kelvin(curve[0])).collect())
    }

    /// The Biot numbers, the diffusivity, and the first term of the series.
    ///
    /// # Errors
    /// If the law fails.
    pub fn numbers(&self) -> Result<ConductionNumbers> {
        self.numbers_at(self.typical_h()?)
    }

    pub(super) fn numbers_at(&self, h: f64) -> Result<ConductionNumbers> {
        let shortest = self.paths[0];
        let biot = h * shortest.length.value / self.conductivity;
        Ok(ConductionNumbers {
            h: watts_per_m2_k(h),
            diffusivity: Diffusivity::from_si(self.diffusivity()),
            length: shortest.length,
            symmetry: shortest.symmetry,
            biot,
            lumped_biot: h * self.losses.geometry().conduction_length().value / self.conductivity,
            first_term: SeriesSolution::new(shortest.symmetry, biot)?.first_term(),
            time_constant: seconds(1.0 / self.slowest_rate(h)?),
        })
    }

    /// Σ ζ₁² α/L² over the paths.
    pub(super) fn slowest_rate(&self, h: f64) -> Result<f64> {
        let mut rate = 0.0;
        for path in &self.paths {
            let length = path.length.value;
            let zeta = SeriesSolution::new(path.symmetry, h * length / self.conductivity)?.first_term().zeta;
            rate += self.diffusivity() * (zeta / length).powi(2);
        }
        Ok(rate)
    }

    pub(super) fn diffusivity(&self) -> f64 {
        self.conductivity * self.losses.geometry().volume().value / self.capacity
    }

    #[inline]
    pub(super) fn true_fluid(&self, stated: f64, time: f64) -> f64 {
        stated + self.fluid_shift + self.fluid_drift * (time - self.origin)
    }

    /// The h of a surface that radiates nothing and whose law is a constant.
    pub(super) fn constant_h(&self) -> Option<f64> {
        if self.losses.emissivity > 0.0 {
            return None;
        }
        Some(self.losses.unit_conductance()? * self.losses.factor / self.losses.area)
    }

    /// The h of convection and radiation when the body has closed half its gap to the fluid.
    pub(super) fn typical_h(&self) -> Result<f64> {
        if let Some(h) = self.constant_h() {
            return Ok(h.max(LEAST_H));
        }
        let fluid = self.fluid_temperature(self.start_time()).value;
        let least = if self.drive.heater.is_some() { HEATED_DIFFERENCE } else { LEAST_DIFFERENCE };
        let half = 0.5 * (self.initial - fluid);
        let difference = half.hypot(least).copysign(if self.drive.heater.is_some() { 1.0 } else { half });
        let h_at = |surface: f64| {
            let convection = self.losses.coefficient(surface, fluid)?.h.value;
            Ok::<_, Error>((convection + self.losses.radiation_coefficient(surface, fluid)).max(LEAST_H))
        };
        // The surface is nearer the fluid's temperature than the mean is: by this much, for a parabolic profile.
        let path = self.paths[0];
        let inner_resistance =
            path.length.value / self.conductivity / (crate::series::area_exponent(path.symmetry) + 3) as f64;
        let first = h_at(fluid + difference)?;
        h_at(fluid + difference / (1.0 + first * inner_resistance))
    }

    fn position(&self, depth: Length) -> Result<f64> {
        check_depth(depth, self.paths[0].length)?;
        Ok(1.0 - (depth / self.paths[0].length).value)
    }

    fn first_curve(&self, wanted: Wanted, times: &[Time]) -> Result<Vec<Temperature>> {
        let curves = self.curves(wanted, &ordered_seconds(times)?)?;
        Ok(curves[0].iter().copied().map(kelvin).collect())
    }

    pub(super) fn curves(&self, wanted: Wanted, times: &[f64]) -> Result<Curves> {
        let end = times.last().copied().unwrap_or(self.start);
        let breaks = self.drive.breaks(self.start, end)?;
        let plan = self.plan(&breaks, times, first_interval(times, &breaks))?;
        self.solve(&plan, wanted, times)
    }

    /// A plan that resolves the body from `interval` after each break.
    pub(super) fn plan(&self, breaks: &[f64], times: &[f64], interval: f64) -> Result<Plan> {
        let count = |path: &ConductionPath| {
            mode_count(path.symmetry, self.diffusivity() * interval / path.length.value.powi(2))
        };
        let segments = self.drive.segments(breaks, times.last().copied().unwrap_or(self.start))?;
        Ok(Plan { mode_counts: self.paths.iter().map(count).collect(), segments })
    }

    pub(super) fn solve(&self, plan: &Plan, wanted: Wanted, times: &[f64]) -> Result<Curves> {
        let h = self.typical_h()?;
        let positions = match wanted {
            Wanted::Solid(positions) | Wanted::Sensors(positions) => positions,
            Wanted::Means => &[],
        };
        let along = |path: usize| {
            // Along every other path a sensor is at the centre.
            let positions = positions.iter().map(|&position| if path == 0 { position } else { 0.0 });
            let count = plan.mode_counts[path];
            Decay::along(self.paths[path], h / self.conductivity, self.diffusivity(), count, positions)
        };
        let decay = (1..self.paths.len()).fold(along(0), |decay, path| decay.times(&along(path)));
        let conductance = h * self.losses.area;
        let mut modes = Modes::new(decay, conductance / self.capacity);
        match wanted {
            Wanted::Solid(_) => {}
            Wanted::Sensors(_) => modes.lag_outputs(self.lag),
            Wanted::Means => modes.output_means(),
        }
        Stepper::new(self, &modes, conductance).run(&plan.segments, times)
    }
}
