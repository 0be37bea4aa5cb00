//! What a fit method asks of a lumped body: predictions, derivatives, and sums over the readings.

use std::sync::Arc;

use heatlab_core::exchange::Exchange;
use heatlab_core::{BlockSums, Model, NormalEquations, Parameter, Result, Sampling};

use crate::balance::{Balance, Coefficients};
use crate::cooling::TOLERANCE;
use crate::piece::{MOST_COMPANIONS, evaluate};
use crate::record::{BLOCK_ALLOWANCE, Block, Part, Piecewise, Walk, fits_one_solve};
use crate::solver::{Companion, Kind, LawSides, System};
use crate::{Cooling, Readings, start, trajectory};

/// A derivative counts in the solver's error as the change that this share of its parameter would make. That is enough
/// for the solver to keep it stable, and too little to shorten its steps.
const COMPANION_SHARE: f64 = 1e-3;
/// The relative step of a difference quotient.
const DIFFERENCE_STEP: f64 = 1e-6;

/// How a solve treats the record.
#[derive(Debug, Clone, Copy)]
enum Detail<'a> {
    /// Every row of the inputs and every reading, at a simulation's tolerance.
    Exact,
    /// Smoothed inputs, and the readings by these blocks.
    Quick(&'a [Block]),
}

impl Cooling {
    /// The derivative against parameter `j`, as the solver carries it.
    #[inline]
    fn companion(&self, values: &[f64], balance: &Balance, j: usize) -> Result<Companion> {
        let transient = self.transient();
        let places = transient.places();
        let scale = COMPANION_SHARE * self.parameters[j].magnitude(values[j]);
        let time_scale = COMPANION_SHARE * (self.readings().end().value - balance.origin);
        let none = Coefficients::default();
        Ok(if Some(j) == transient.exchange.factor() {
            Companion::new(Kind::Balance, Coefficients::per_factor(&balance.losses, balance.capacity), scale)
        } else if j == places.initial {
            Companion::new(Kind::InitialTemperature, none, scale)
        } else if j == Exchange::EMISSIVITY {
            Companion::new(
                Kind::Balance,
                Coefficients::per_emissivity(&balance.losses, balance.capacity),
                scale,
            )
        } else if j == places.offset {
            Companion::new(Kind::SensorOffset, none, scale)
        } else if Some(j) == places.lag {
            Companion::new(Kind::SensorLag, none, time_scale)
        } else if Some(j) == places.start {
            Companion::new(Kind::StartTime, none, time_scale)
        } else {
            self.companion_by_difference(values, j, scale)?
        })
    }

    fn companion_by_difference(&self, values: &[f64], j: usize, scale: f64) -> Result<Companion> {
        let (lower, upper) = self.parameters[j].astride(values[j], DIFFERENCE_STEP);
        let step = (upper - lower).max(f64::MIN_POSITIVE);
        let mut moved = values.to_vec();
        moved[j] = lower;
        let low = self.balance(&moved)?;
        moved[j] = upper;
        let high = self.balance(&moved)?;
        let slope = Coefficients::quotient(&low.coefficients, &high.coefficients, step);
        let mut companion = Companion::new(Kind::Balance, slope, scale);
        if low.losses.unit_conductance().is_none() && self.transient().is_inside_law(j) {
            companion.law = Some(Box::new(LawSides { low: low.losses, high: high.losses, step }));
        }
        Ok(companion)
    }

    /// Hands over the readings in parts, with polynomials for the prediction and its derivatives against `free`.
    fn solve(
        &self,
        values: &[f64],
        free: &[usize],
        detail: Detail,
        mut visit: impl FnMut(Part),
    ) -> Result<()> {
        let balance = self.balance(values)?;
        let mut companions = Vec::with_capacity(free.len());
        for &j in free {
            companions.push(self.companion(values, &balance, j)?);
        }
        let table = self.table_for(values);
        let tolerance = TOLERANCE * self.range();
        let (tolerance, inputs, blocks) = match detail {
            Detail::Exact => (tolerance.min(trajectory::TOLERANCE), None, &[][..]),
            Detail::Quick(blocks) => (tolerance, self.inputs_for(&balance, table), blocks),
        };
        let scales = std::iter::once(1.0).chain(companions.iter().map(|companion| companion.scale));
        let allowances = scales.map(|scale| BLOCK_ALLOWANCE * self.range() / scale);
        let mut walk = Walk::new(&self.readings().times, blocks, allowances);

        let system = System { balance: &balance, companions: &companions, table, tolerance };
        system.across(self.transient().drive(), inputs, self.readings().end().value, |segments| {
            system.readings(segments, &mut |span, polynomials| walk.take(span, polynomials, &mut visit))
        })
    }

    /// The values of one of a part's polynomials at its readings.
    fn curve<'a>(&'a self, part: &'a Part, i: usize) -> impl Iterator<Item = f64> + 'a {
        let times = &self.readings().times[part.readings.clone()];
        times.iter().map(move |&time| evaluate(&part.polynomials[i], part.span.s(time)))
    }
}

impl Piecewise for Cooling {
    fn record(&self) -> (&Readings, &[Block]) {
        (self.readings(), &self.digest.blocks)
    }

    #[inline]
    fn visit_parts(
        &self,
        values: &[f64],
        free: &[usize],
        blocks: &[Block],
        visit: impl FnMut(Part),
    ) -> Result<()> {
        self.solve(values, free, Detail::Quick(blocks), visit)
    }
}

impl Model for Cooling {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn shared_parameters(&self) -> Arc<[Parameter]> {
        self.parameters.clone()
    }

    fn observations(&self) -> &[f64] {
        &self.readings().values
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        let mut predicted = Vec::with_capacity(self.observations().len());
        self.solve(values, &[], Detail::Exact, |part| predicted.extend(self.curve(&part, 0)))?;
        Ok(predicted)
    }

    fn start(&self, values: &mut [f64], free: &[usize]) {
        if self.check(values, free, None).is_ok() {
            start::lumped::guess(self, values, free);
        }
    }

    fn other_starts(&self, values: &[f64], free: &[usize]) -> Vec<Vec<f64>> {
        match self.transient().places().start {
            Some(j) if free.contains(&j) && self.check(values, free, None).is_ok() => {
                start::lumped::other_start_times(self, values, j)
            }
            _ => Vec::new(),
        }
    }

    fn times(&self) -> Option<&[f64]> {
        Some(&self.readings().times)
    }

    fn accuracy(&self) -> f64 {
        // Kelvin temperatures are some ten times the range of a typical record.
        0.1 * TOLERANCE
    }

    fn sampling(&self) -> Sampling<'_> {
        Sampling::TimeSeries
    }

    fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
        self.check(values, free, None)?;
        let at_once = if fits_one_solve(free) { MOST_COMPANIONS } else { 1 };
        let mut columns = vec![Vec::new(); free.len()];
        for (free, columns) in free.chunks(at_once).zip(columns.chunks_mut(at_once)) {
            self.visit_parts(values, free, &[], |part| {
                for (i, column) in columns.iter_mut().enumerate() {
                    column.extend(self.curve(&part, 1 + i));
                }
            })?;
        }
        Ok(columns)
    }

    fn normal_equations(
        &self,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        self.piecewise_normal_equations(values, free, weights)
    }

    fn block_sums(&self, values: &[f64], free: &[usize], ends: &[usize]) -> Result<BlockSums> {
        self.piecewise_block_sums(values, free, ends)
    }

    fn visit_residuals(&self, values: &[f64], visit: &mut dyn FnMut(&[f64])) -> Result<()> {
        self.piecewise_residuals(values, visit)
    }
}

#[cfg(test)]
mod tests {
    use heatlab_core::units::*;
    use heatlab_core::{Circumstances, Sphere, ThermalModel, rivals::BodyInTime};

    use super::*;
    use crate::{Heater, LumpedBody, Series, Transient};

    fn series<Q: Quantity>(count: u32, value: impl Fn(f64) -> f64) -> Series<Q> {
        let times = (0..count).map(|i| 3000.0 * f64::from(i) / f64::from(count - 1));
        let noise = |t: f64| 0.1 * (1e4 * t * t).sin();
        Series::new(times.clone().map(seconds), times.map(|t| Q::from_si(value(t) + noise(t)))).unwrap()
    }

    /// A sphere with a time constant of about 2500 s: plain, beside logged air, and with a logged heater.
    fn models(count: u32) -> [Cooling; 3] {
        let body =
            LumpedBody::new(Sphere::new(meters(0.05)).unwrap(), kilograms(0.5), joules_per_kg_k(400.0));
        let plain = Transient::new(body.unwrap(), kelvin(294.0)).unwrap();
        let logged = plain.clone().with_fluid_temperature(series(count, |t| 294.0 + t / 3e3)).unwrap();
        let heated = plain.clone().with_heater(Heater::logged(series(count, |_| 1.0)).unwrap());
        let readings = series(count, |t| 294.0 + 60.0 * (-t / 2500.0).exp());
        [plain, logged, heated].map(|transient| Cooling::from_transient(transient, readings.clone()).unwrap())
    }

    /// How many readings one step of a fit reads, and how many segments of the inputs it crosses.
    fn work(model: &Cooling) -> (usize, usize) {
        let values = Parameter::values(model.parameters());
        let free = [model.transient().exchange.factor().unwrap(), model.transient().places().initial];
        let mut read = 0;
        let count = |part: Part| read += if part.moments.is_none() { part.readings.len() } else { 0 };
        model.visit_parts(&values, &free, &model.digest.blocks, count).unwrap();
        let drive = model.transient().drive();
        let segments = match model.inputs_for(&model.balance(&values).unwrap(), None) {
            Some(inputs) => inputs.segments(drive, 0.0, 3000.0).count(),
            None => drive.segments(0.0, 3000.0).count(),
        };
        (read, segments)
    }

    #[test]
    #[ignore = "slow unless optimised"]
    fn a_step_does_no_more_work_on_a_longer_record() {
        for (short, long) in models(10_000).iter().zip(&models(200_000)) {
            let [short, long] = [short, long].map(work);
            assert!(long.0 <= short.0 && short.0 < 200, "readings: {short:?}, {long:?}");
            assert!(long.1 <= short.1 && short.1 < 300, "segments: {short:?}, {long:?}");
        }
    }

    #[test]
    fn copies_share_what_was_read() {
        let [_, model, _] = models(10_000);
        let under_law = model.with_other_law(model.law().clone()).unwrap();
        let restated = under_law.restated(model.parameters()).unwrap();
        assert!(Arc::ptr_eq(&model.digest, &restated.digest));
        let rivals = model.rivals(&Parameter::values(model.parameters()), &Circumstances::default());
        assert_eq!(Arc::strong_count(&model.digest), 3 + rivals.len());
        assert!(!rivals.is_empty());
    }
}
