//! What a fit method needs to know of a model.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use crate::numeric::{expect_values, sum};
use crate::{Error, Parameter, Result};

/// How a model's readings relate to each other, which decides how much they can tell.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Sampling<'a> {
    /// Each reading has an error of its own.
    Independent,
    /// The readings follow each other in time, and their errors may wander.
    TimeSeries,
    /// Each reading repeats one of a few sensors, whose number from 0 this gives. The sensors' means are the
    /// real observations.
    Repeats(&'a [usize]),
    /// The readings are those of several models, one after another, each with noise of its own.
    Joint(Vec<Part<'a>>),
    /// The readings are those of several sensors, one sensor's after another's, and each sensor has an error of its
    /// own. They are series in time if the model has [`times`](Model::times), and otherwise steady states.
    Channels(&'a [Channel]),
}

/// One sensor's part of a model's readings.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Channel {
    /// What messages and plots call the sensor.
    pub name: String,
    /// Where its readings stand among all the model's.
    pub readings: Range<usize>,
    /// The position of the parameter that is this sensor's offset, if the model has one.
    pub offset: Option<usize>,
}

impl Channel {
    /// A sensor, and where its readings stand.
    pub fn new(name: impl Into<String>, readings: Range<usize>) -> Self {
        Self { name: name.into(), readings, offset: None }
    }

    /// Gives the position of the parameter that is this sensor's offset.
    #[must_use]
    pub fn with_offset(self, position: usize) -> Self {
        Self { offset: Some(position), ..self }
    }
}

/// One of the models within a joint one.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Part<'a> {
    /// The model.
    pub model: &'a dyn Model,
    /// For each of its parameters, the position of that parameter in the joint model.
    pub positions: &'a [usize],
}

impl<'a> Part<'a> {
    /// A model and the positions of its parameters in the joint model.
    pub fn new(model: &'a dyn Model, positions: &'a [usize]) -> Self {
        Self { model, positions }
    }
}

/// JᵀWJ, JᵀWr and rᵀWr, where r is readings minus predictions, J is the derivative of the predictions against
/// the chosen parameters, and W holds the weights.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct NormalEquations {
    /// JᵀWJ, n × n, row after row.
    pub matrix: Vec<f64>,
    /// JᵀWr.
    pub gradient: Vec<f64>,
    /// rᵀWr.
    pub sum_of_squares: f64,
}

impl NormalEquations {
    /// The sums over no readings, for `n` parameters.
    pub fn zeros(n: usize) -> Self {
        Self { matrix: vec![0.0; n * n], gradient: vec![0.0; n], sum_of_squares: 0.0 }
    }

    /// The sums from a model's predictions and its whole Jacobian: the plain way.
    ///
    /// # Errors
    /// As [`Model::predict`].
    pub fn from_jacobian<M: Model + ?Sized>(
        model: &M,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<Self> {
        model.check(values, free, weights)?;
        let (predicted, columns) = (predictions(model, values)?, model.jacobian(values, free)?);
        let (mut sums, mut row) = (Self::zeros(free.len()), vec![0.0; free.len()]);
        for (i, (reading, prediction)) in model.observations().iter().zip(predicted).enumerate() {
            row.iter_mut().zip(&columns).for_each(|(entry, column)| *entry = column[i]);
            sums.add(reading - prediction, &row, weights.map_or(1.0, |w| w[i]));
        }
        Ok(sums)
    }

    /// Adds one reading: its residual, its row of J, and its weight.
    #[inline]
    pub fn add(&mut self, residual: f64, derivatives: &[f64], weight: f64) {
        self.sum_of_squares += weight * residual * residual;
        let rows = self.matrix.chunks_exact_mut(self.gradient.len().max(1));
        for ((row, gradient), a) in rows.zip(&mut self.gradient).zip(derivatives) {
            *gradient += weight * a * residual;
            for (entry, b) in row.iter_mut().zip(derivatives) {
                *entry += weight * a * b;
            }
        }
    }
}

/// Unweighted sums over blocks of consecutive readings, from which a fit judges slow noise.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq)]
pub struct BlockSums {
    /// Where each block ends, rising to the number of readings. No block is empty.
    pub ends: Vec<usize>,
    /// The sum of each block's residuals.
    pub residuals: Vec<f64>,
    /// The sum of each block's derivatives, one free parameter's blocks after another's. Three digits suffice.
    pub derivatives: Vec<f64>,
    /// The sum of the squares of all the residuals.
    pub sum_of_squares: f64,
}

impl BlockSums {
    /// The sums from a model's residuals and its whole Jacobian: the plain way.
    ///
    /// # Errors
    /// As [`Model::predict`], or if the ends do not rise to the number of readings.
    pub fn from_jacobian<M: Model + ?Sized>(
        model: &M,
        values: &[f64],
        free: &[usize],
        ends: &[usize],
    ) -> Result<Self> {
        let count = model.observations().len();
        if !ends.is_sorted() || ends.last() != Some(&count) {
            return Err(Error::NotApplicable(format!("the blocks' ends must rise to {count}")));
        }
        let add_blocks = |column: &[f64], sums: &mut Vec<f64>| {
            expect_values(column, count)?;
            let mut start = 0;
            for &end in ends {
                sums.push(sum(&column[start..end]));
                start = end;
            }
            Ok::<(), Error>(())
        };
        let mut residuals = Vec::with_capacity(count);
        model.visit_residuals(values, &mut |chunk| residuals.extend_from_slice(chunk))?;
        let sum_of_squares = residuals.iter().map(|r| r * r).sum();
        let mut sums = Self { ends: ends.to_vec(), sum_of_squares, ..Self::default() };
        add_blocks(&residuals, &mut sums.residuals)?;
        for column in model.jacobian(values, free)? {
            add_blocks(&column, &mut sums.derivatives)?;
        }
        Ok(sums)
    }
}

/// Readings, and a way to predict them from parameters.
///
/// Three methods are required. The others have defaults built on [`predict`](Model::predict), which a model
/// may override to be faster. Throughout, `values` holds a value in SI for every parameter, in order, and
/// `free` holds positions in that list.
///
/// ```
/// use heatlab_core::{Key, Model, Parameter, Result};
///
/// #[derive(Debug)]
/// struct Line { x: Vec<f64>, y: Vec<f64>, parameters: [Parameter; 1] }
///
/// impl Model for Line {
///     fn parameters(&self) -> &[Parameter] { &self.parameters }
///     fn observations(&self) -> &[f64] { &self.y }
///     fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
///         Ok(self.x.iter().map(|x| values[0] * x).collect())
///     }
/// }
///
/// let slope = Parameter::new(Key::new("slope"), 1.0);
/// let line = Line { x: vec![1.0, 2.0], y: vec![2.0, 5.0], parameters: [slope] };
/// assert_eq!(line.sum_of_squares(&[2.0], None)?, 1.0);
/// # Ok::<(), heatlab_core::Error>(())
/// ```
pub trait Model: Debug + Send + Sync {
    /// Every numeric input, whether it will be free or fixed.
    fn parameters(&self) -> &[Parameter];

    /// The parameters for an estimate to keep. A model that holds them so spares each fit a copy.
    #[doc(hidden)]
    fn shared_parameters(&self) -> Arc<[Parameter]> {
        self.parameters().into()
    }

    /// The readings, in SI.
    fn observations(&self) -> &[f64];

    /// A prediction for each reading.
    ///
    /// # Errors
    /// If the values are not physical. A fit takes that as a step too far, and tries a shorter one.
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>>;

    /// Replaces the `free` values with guesses drawn from the readings. The default leaves them.
    fn start(&self, _values: &mut [f64], _free: &[usize]) {}

    /// More starting points, for a model whose fit may have several minima. Each holds a value for every parameter,
    /// and `values` is the first start. There are none by default.
    fn other_starts(&self, _values: &[f64], _free: &[usize]) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// The time in seconds of each reading, where they are taken in time. Without it, a series is taken to be evenly
    /// spaced.
    fn times(&self) -> Option<&[f64]> {
        None
    }

    /// The relative numerical error of a prediction. Difference steps and tolerances follow from it.
    fn accuracy(&self) -> f64 {
        f64::EPSILON
    }

    /// How the readings relate; independent by default.
    fn sampling(&self) -> Sampling<'_> {
        Sampling::Independent
    }

    /// For each free parameter, the derivative of every prediction. The default takes central differences.
    ///
    /// # Errors
    /// As [`Model::predict`].
    fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
        self.check(values, free, None)?;
        let mut moved = values.to_vec();
        let column = |&j: &usize| {
            let mut side = |x: f64| {
                moved[j] = x;
                // At the edge of where the model works, a one-sided difference still serves.
                let result = predictions(self, &moved).map(|y| (x, y));
                moved[j] = values[j];
                result.or_else(|_| predictions(self, values).map(|y| (values[j], y)))
            };
            let (low, high) = self.parameters()[j].astride(values[j], self.accuracy().cbrt());
            let ((low, below), (high, above)) = (side(low)?, side(high)?);
            Ok(above
                .iter()
                .zip(below)
                .map(|(a, b)| if high > low { (a - b) / (high - low) } else { 0.0 })
                .collect())
        };
        free.iter().map(column).collect()
    }

    /// The sums that one step of least squares needs. Override this to form them without storing a Jacobian.
    ///
    /// # Errors
    /// As [`Model::predict`].
    fn normal_equations(
        &self,
        values: &[f64],
        free: &[usize],
        weights: Option<&[f64]>,
    ) -> Result<NormalEquations> {
        NormalEquations::from_jacobian(self, values, free, weights)
    }

    /// The weighted sum of the squared residuals.
    ///
    /// # Errors
    /// As [`Model::predict`].
    fn sum_of_squares(&self, values: &[f64], weights: Option<&[f64]>) -> Result<f64> {
        Ok(self.normal_equations(values, &[], weights)?.sum_of_squares)
    }

    /// Hands `visit` the residuals, readings minus predictions, in order and in chunks of any size.
    ///
    /// # Errors
    /// As [`Model::predict`].
    fn visit_residuals(&self, values: &[f64], visit: &mut dyn FnMut(&[f64])) -> Result<()> {
        self.check(values, &[], None)?;
        let mut residuals = predictions(self, values)?;
        residuals.iter_mut().zip(self.observations()).for_each(|(r, reading)| *r = reading - *r);
        visit(&residuals);
        Ok(())
    }

    /// Sums over the blocks of readings that end at `ends`. A model that keeps sums of its own may move each end to a
    /// nearby boundary of theirs.
    #[doc(hidden)]
    fn block_sums(&self, values: &[f64], free: &[usize], ends: &[usize]) -> Result<BlockSums> {
        BlockSums::from_jacobian(self, values, free, ends)
    }

    /// Checks that arguments to the methods above suit this model. Call it first in an override.
    ///
    /// # Errors
    /// If a slice has the wrong length, or a position is beyond the parameters.
    fn check(&self, values: &[f64], free: &[usize], weights: Option<&[f64]>) -> Result<()> {
        expect_values(values, self.parameters().len())?;
        weights.map_or(Ok(()), |weights| expect_values(weights, self.observations().len()))?;
        match free.iter().find(|&&j| j >= values.len()) {
            Some(j) => Err(Error::NotApplicable(format!("there is no parameter {j} among {}", values.len()))),
            None => Ok(()),
        }
    }
}

macro_rules! through_pointer {
    ($($pointer:ty),*) => {$(
        impl<M: Model + ?Sized> Model for $pointer {
            fn parameters(&self) -> &[Parameter] {
                (**self).parameters()
            }
            fn shared_parameters(&self) -> Arc<[Parameter]> {
                (**self).shared_parameters()
            }
            fn observations(&self) -> &[f64] {
                (**self).observations()
            }
            fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
                (**self).predict(values)
            }
            fn start(&self, values: &mut [f64], free: &[usize]) {
                (**self).start(values, free);
            }
            fn other_starts(&self, values: &[f64], free: &[usize]) -> Vec<Vec<f64>> {
                (**self).other_starts(values, free)
            }
            fn times(&self) -> Option<&[f64]> {
                (**self).times()
            }
            fn accuracy(&self) -> f64 {
                (**self).accuracy()
            }
            fn sampling(&self) -> Sampling<'_> {
                (**self).sampling()
            }
            fn jacobian(&self, values: &[f64], free: &[usize]) -> Result<Vec<Vec<f64>>> {
                (**self).jacobian(values, free)
            }
            fn normal_equations(
                &self,
                values: &[f64],
                free: &[usize],
                weights: Option<&[f64]>,
            ) -> Result<NormalEquations> {
                (**self).normal_equations(values, free, weights)
            }
            fn sum_of_squares(&self, values: &[f64], weights: Option<&[f64]>) -> Result<f64> {
                (**self).sum_of_squares(values, weights)
            }
            fn visit_residuals(&self, values: &[f64], visit: &mut dyn FnMut(&[f64])) -> Result<()> {
                (**self).visit_residuals(values, visit)
            }
            fn block_sums(&self, values: &[f64], free: &[usize], ends: &[usize]) -> Result<BlockSums> {
                (**self).block_sums(values, free, ends)
            }
            fn check(&self, values: &[f64], free: &[usize], weights: Option<&[f64]>) -> Result<()> {
                (**self).check(values, free, weights)
            }
        }
    )*};
}

through_pointer!(Box<M>, Arc<M>, &M);

/// A model's predictions, refused unless there is a finite one for each reading.
fn predictions<M: Model + ?Sized>(model: &M, values: &[f64]) -> Result<Vec<f64>> {
    let predicted = model.predict(values)?;
    expect_values(&predicted, model.observations().len())?;
    if predicted.iter().all(|y| y.is_finite()) {
        return Ok(predicted);
    }
    Err(Error::NoSolution(format!(
        "the model's predictions are not finite at {values:?}; bound its parameters"
    )))
}
