//! What several runs say together.

use heatlab_core::numeric::positive;
use heatlab_core::units::Quantity;
use heatlab_core::{Error, Key, Model, Parameter, Result, Source, Uncertain};
use heatlab_estimate::student::t95;
use heatlab_estimate::{Fit, LeastSquares};

/// Speeds that differ by no more than this share are one setting of a fan.
const SAME_SPEED: f64 = 0.05;
/// In m/s. An anemometer's last digit flickers by this much in still air.
const FLICKER: f64 = 0.02;

/// Whether two speeds in m/s are the same, as far as a run can tell.
#[doc(hidden)]
pub fn is_same_speed(first: f64, second: f64) -> bool {
    (first - second).abs() <= SAME_SPEED * first.abs().min(second.abs()) + FLICKER
}

/// The mean of repeat runs, and how much they differ.
///
/// Runs differ by more than any one of them can show, since draughts and mountings change between them.
///
/// ```
/// use heatlab::prelude::*;
///
/// let repeats = RepeatRuns::new([17.1, 23.3, 17.1])?;
/// assert_eq!(repeats.mean.to_string(), "19.2 ± 2.1");
/// # Ok::<(), heatlab::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(bound = "Q: serde::Serialize, Q::Difference: serde::Serialize")
)]
#[non_exhaustive]
pub struct RepeatRuns<Q: Quantity> {
    /// The mean, with its standard error. Errors that all the runs share are not in it.
    pub mean: Uncertain<Q>,
    /// The standard deviation between runs.
    pub scatter: Q::Difference,
    /// The 95 % interval of the mean.
    pub interval: [Q; 2],
    /// How many runs there were.
    pub runs: usize,
}

impl<Q: Quantity> RepeatRuns<Q> {
    /// Sums up one value from each run.
    ///
    /// # Errors
    /// If there are fewer than two, or one is not finite.
    pub fn new(values: impl IntoIterator<Item = Q>) -> Result<Self> {
        let values =
            values.into_iter().map(|value| heatlab_core::numeric::finite("a run's value", value.si()));
        let values = values.collect::<Result<Vec<f64>>>()?;
        if values.len() < 2 {
            return Err(Error::InvalidReadings(
                "one run shows no scatter between runs; give at least two".into(),
            ));
        }
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let scatter = (values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt();
        let error = scatter / count.sqrt();
        Ok(Self {
            mean: Uncertain::from_contributions(
                Q::from_si(mean),
                [(Source::new("scatter between runs"), error)],
            ),
            scatter: Q::Difference::from_si(scatter),
            interval: [-1.0, 1.0].map(|sign| Q::from_si(mean + sign * t95(count - 1.0) * error)),
            runs: values.len(),
        })
    }
}

/// Nu = C Reᵐ through runs at several speeds: a straight line through ln Nu against ln Re.
///
/// ```
/// use heatlab::prelude::*;
///
/// let point = |re, nu| Ok::<_, Error>((Reynolds::new(re)?, Nusselt::new(nu)?));
/// let law = SpeedLaw::fit([point(100.0, 5.0)?, point(400.0, 10.0)?, point(1600.0, 20.0)?])?;
/// assert!((law.c.value() - 0.5).abs() < 1e-9 && (law.m.value() - 0.5).abs() < 1e-9);
/// # Ok::<(), heatlab::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct SpeedLaw {
    /// The factor C. It includes the Prandtl number's part.
    pub c: Uncertain<f64>,
    /// Its 95 % interval.
    pub c_interval: [f64; 2],
    /// The exponent m.
    pub m: Uncertain<f64>,
    /// Its 95 % interval. Two runs give a line, but an infinite interval.
    pub m_interval: [f64; 2],
}

const LOG_C: Key<f64> = Key::new("ln C");
const M: Key<f64> = Key::new("m");

#[derive(Debug)]
struct Line {
    parameters: [Parameter; 2],
    x: Vec<f64>,
    y: Vec<f64>,
}

impl Model for Line {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }
    fn observations(&self) -> &[f64] {
        &self.y
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        Ok(self.x.iter().map(|x| values[0] + values[1] * x).collect())
    }
}

impl SpeedLaw {
    /// Fits the line.
    ///
    /// # Errors
    /// If a number is zero, or there are not two different Reynolds numbers.
    pub fn fit(points: impl IntoIterator<Item = (crate::Reynolds, crate::Nusselt)>) -> Result<Self> {
        let logarithms = |(re, nu): (crate::Reynolds, crate::Nusselt)| {
            Ok((positive("Re", re.value())?.ln(), positive("Nu", nu.value())?.ln()))
        };
        let (x, y): (Vec<f64>, Vec<f64>) = points.into_iter().map(logarithms).collect::<Result<_>>()?;
        if x.iter().all(|log_re| (log_re - x[0]).abs() < 1e-3) {
            return Err(Error::InvalidReadings(
                "the runs are all at one Reynolds number; give runs at several speeds".into(),
            ));
        }
        let parameters = [Parameter::new(LOG_C, -1.0).typically(1.0), Parameter::new(M, 0.5).typically(1.0)];
        let estimate = LeastSquares::default().fit(&Line { parameters, x, y }, (LOG_C, M))?;
        Ok(Self {
            c: heatlab_core::propagate(&estimate.get(LOG_C)?, |log_c: f64| Ok(log_c.exp()))?,
            c_interval: estimate.interval(LOG_C)?.map(f64::exp),
            m: estimate.get(M)?,
            m_interval: estimate.interval(M)?,
        })
    }
}
