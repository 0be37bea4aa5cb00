//! The methods of [`Model`], for any model that can give its sensors' temperatures at chosen times.

use std::ops::Range;
use std::sync::Arc;

use heatlab_core::{Error, Model, NormalEquations, Result};

use super::{Curves, Grid, Record};
use crate::polynomial::dot;

/// The relative step of a forward difference. Predictions are smooth in the parameters to about its square.
const FORWARD_STEP: f64 = 3e-7;
/// That of a central difference, for predictions that are rough at a part in 10⁸.
const CENTRAL_STEP: f64 = 1e-3;

/// Curves are interpolated unless their roughness passes this share of their range. A smooth curve stays below it. One
/// that passes through a change in a convection law may not, and is then solved at every reading.
const GREATEST_ROUGHNESS: f64 = 2e-5;

/// A model that is solved at a few times, and interpolated to its readings.
pub(crate) trait Response: Model + Sized {
    /// What stays the same between the solves of a difference quotient: the resolution, and the inputs' shapes.
    type Plan;

    fn record(&self) -> &Record;

    /// The times, in order, at which the run starts or an input jumps or bends.
    fn breaks(&self, values: &[f64]) -> Result<Vec<f64>>;

    fn plan(&self, values: &[f64], breaks: &[f64], times: &[f64]) -> Result<Self::Plan>;

    /// What each sensor would read at the times for which the plan was made.
    fn respond(&self, plan: &Self::Plan, values: &[f64], times: &[f64]) -> Result<Curves>;

    /// Where `start_time` stands among the parameters.
    fn start_time(&self) -> Option<usize>;

    /// Whether the solver chooses its own steps, which makes the predictions rough at the level of its tolerance.
    fn is_adaptive(&self, _values: &[f64]) -> bool {
        false
    }

    /// Where the sensors' offsets stand among the parameters, in order.
    fn offsets(&self) -> Range<usize>;
}

/// A model solved at one set of values.
pub(crate) struct Solution<'a, M: Response> {
    model: &'a M,
    values: &'a [f64],
    grid: Arc<Grid>,
    plan: M::Plan,
    curves: Curves,
}

impl<'a, M: Response> Solution<'a, M> {
    pub(crate) fn new(model: &'a M, values: &'a [f64]) -> Result<Self> {
        model.check(values, &[], None)?;
        let record = model.record();
        let breaks = model.breaks(values)?;
        let on = |grid: Arc<Grid>| {
            let plan = model.plan(values, &breaks, &grid.times)?;
            let curves = finite(model.respond(&plan, values, &grid.times)?)?;
            Ok::<_, Error>(Self { model, values, grid, plan, curves })
        };
        let solution = on(record.grid(&breaks))?;
        if solution.grid.roughness(&solution.curves) <= GREATEST_ROUGHNESS * solution.range() {
            return Ok(solution);
        }
        on(record.grid(&record.instants))
    }

    /// The range of the readings and the curves together, and at least 1 K.
    fn range(&self) -> f64 {
        let record = self.model.record();
        let all = || self.curves.iter().flatten().copied();
        (all().fold(record.greatest, f64::max) - all().fold(record.least, f64::min)).max(1.0)
    }

    pub(crate) fn predictions(&self) -> Vec<f64> {
        self.grid.expand(self.model.record(), &self.curves)
    }

    pub(crate) fn jacobian(&self, free: &[usize]) -> Result<Vec<Vec<f64>>> {
        self.model.check(self.values, free, None)?;
        free.iter().map(|&j| Ok(self.grid.expand(self.model.record(), &self.derivative(j)?))).collect()
    }

    pub(crate) fn normal_equations(
        &self,
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        self.model.check(self.values, free, weights)?;
        let mut sums = NormalEquations::zeros(free.len());
        let mut residuals;
        let mut columns = Vec::with_capacity(free.len());
        match weights {
            None => {
                residuals = self.grid.reduce(self.model.record(), &self.curves);
                subtract_from(&self.grid.targets, &mut residuals);
                for &j in free {
                    columns.push(self.grid.reduce(self.model.record(), &self.derivative(j)?));
                }
                sums.sum_of_squares = self.grid.remainder;
            }
            Some(weights) => {
                residuals = self.predictions();
                subtract_from(&self.model.record().values, &mut residuals);
                columns = self.jacobian(free)?;
                for column in columns.iter_mut().chain([&mut residuals]) {
                    column.iter_mut().zip(weights).for_each(|(entry, weight)| *entry *= weight.sqrt());
                }
            }
        }
        sums.sum_of_squares += dot(&residuals, &residuals);
        for (i, column) in columns.iter().enumerate() {
            sums.gradient[i] = dot(column, &residuals);
            for (j, other) in columns[..=i].iter().enumerate() {
                sums.matrix[i * free.len() + j] = dot(column, other);
                sums.matrix[j * free.len() + i] = sums.matrix[i * free.len() + j];
            }
        }
        Ok(sums)
    }

    /// The derivative of each curve against one parameter.
    fn derivative(&self, j: usize) -> Result<Curves> {
        let offsets = self.model.offsets();
        if offsets.contains(&j) {
            return Ok(offsets.map(|offset| vec![f64::from(offset == j); self.grid.times.len()]).collect());
        }
        let value = self.values[j];
        let parameter = &self.model.parameters()[j];
        let mut magnitude = parameter.magnitude(value);
        if self.model.start_time() == Some(j) {
            // A clock's zero means nothing, but the step must outlast the rounding of its time.
            magnitude = parameter.typical.max(1e-6 * value.abs());
        }
        let mut nudged = self.values.to_vec();
        nudged[j] = parameter.clamp(value + FORWARD_STEP * magnitude);
        let is_central = self.model.is_adaptive(&nudged);
        let step = magnitude * if is_central { CENTRAL_STEP } else { FORWARD_STEP };

        // At a bound, or at the edge of where the model works, the other side serves.
        let side = |moved: f64| {
            if moved < parameter.lower || moved > parameter.upper {
                return Err(Error::NoSolution(format!(
                    "`{}` has no room to change within its bounds",
                    parameter.name
                )));
            }
            let mut values = self.values.to_vec();
            values[j] = moved;
            Ok((moved, finite(self.model.respond(&self.plan, &values, &self.grid.times)?)?))
        };
        let base = (value, &self.curves);
        Ok(match side(value + step) {
            Ok(above) if is_central => match side(value - step) {
                Ok((low, below)) => quotient(above, (low, &below)),
                Err(_) => quotient(above, base),
            },
            Ok(above) => quotient(above, base),
            Err(_) => quotient(side(value - step)?, base),
        })
    }
}

/// The slope between the curves at two values of a parameter.
fn quotient((value, mut curves): (f64, Curves), (other_value, others): (f64, &Curves)) -> Curves {
    let per_step = 1.0 / (value - other_value);
    for (curve, other) in curves.iter_mut().zip(others) {
        curve.iter_mut().zip(other).for_each(|(own, other)| *own = (*own - other) * per_step);
    }
    curves
}

/// Adds each sensor's offset to its curve.
pub(crate) fn add_offsets(mut curves: Curves, offsets: &[f64]) -> Result<Curves> {
    for (curve, &offset) in curves.iter_mut().zip(offsets) {
        let offset = heatlab_core::numeric::finite("a sensor's offset", offset)?;
        curve.iter_mut().for_each(|reading| *reading += offset);
    }
    Ok(curves)
}

fn subtract_from(readings: &[f64], predictions: &mut [f64]) {
    predictions
        .iter_mut()
        .zip(readings)
        .for_each(|(prediction, reading)| *prediction = reading - *prediction);
}

fn finite(curves: Curves) -> Result<Curves> {
    if curves.iter().all(|curve| heatlab_core::numeric::sum(curve).is_finite()) {
        return Ok(curves);
    }
    Err(Error::NoSolution("the temperatures grow beyond any bound; check the inputs and their units".into()))
}

/// The methods of [`Model`] that are the same for every [`Response`].
macro_rules! model_methods {
    () => {
        fn parameters(&self) -> &[heatlab_core::Parameter] {
            &self.parameters
        }

        fn shared_parameters(&self) -> std::sync::Arc<[heatlab_core::Parameter]> {
            self.parameters.clone()
        }

        fn observations(&self) -> &[f64] {
            &self.record().values
        }

        fn times(&self) -> Option<&[f64]> {
            let record = self.record();
            if record.steady_rows.is_some() { None } else { Some(&record.times) }
        }

        fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
            Ok(Solution::new(self, values)?.predictions())
        }

        fn accuracy(&self) -> f64 {
            // Errors of resolution are larger, but they change smoothly with the parameters.
            1e-9
        }

        fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
            Solution::new(self, values)?.jacobian(free)
        }

        fn normal_equations(
            &self,
            values: &[f64],
            free: &[usize],
            weights: Option<&[f64]>,
        ) -> Result<heatlab_core::NormalEquations> {
            Solution::new(self, values)?.normal_equations(free, weights)
        }
    };
}

pub(crate) use model_methods;
