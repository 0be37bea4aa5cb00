//! Models, noise and closed forms that the tests share.

use heatlab_core::{Channel, Error, Key, Model, Parameter, Result, Sampling};
use heatlab_estimate::random::Random;
use heatlab_estimate::{Bayesian, Estimate, Fit, FitMethod, Grid, LeastSquares, LogSlope, Robust};

pub(crate) const A: Key<f64> = Key::new("a");
pub(crate) const B: Key<f64> = Key::new("b");
pub(crate) const C: Key<f64> = Key::new("c");
pub(crate) const INFINITY: f64 = f64::INFINITY;

/// y = f(parameters, x). The parameters are named a, b, c and so on. It fails wherever f is NaN.
#[derive(Debug, Clone)]
pub(crate) struct Curve {
    pub(crate) f: fn(&[f64], f64) -> f64,
    pub(crate) x: Vec<f64>,
    pub(crate) y: Vec<f64>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) in_time: bool,
    pub(crate) sensors: Vec<usize>,
    pub(crate) channels: Vec<Channel>,
    pub(crate) other_starts: Vec<Vec<f64>>,
    /// What the model guesses, in place of the stated values.
    pub(crate) guess: Option<Vec<f64>>,
}

pub(crate) fn line(p: &[f64], x: f64) -> f64 {
    p[0] + p[1] * x
}

pub(crate) fn decay(p: &[f64], x: f64) -> f64 {
    p[0] * (-p[1] * x).exp()
}

impl Curve {
    /// Exact readings at `count` points from 0 to 1, with the parameters stated at their true values.
    pub(crate) fn exact(f: fn(&[f64], f64) -> f64, truth: &[f64], count: usize) -> Self {
        Self::exact_at(f, truth, (0..count).map(|i| i as f64 / (count - 1).max(1) as f64).collect())
    }

    pub(crate) fn exact_at(f: fn(&[f64], f64) -> f64, truth: &[f64], x: Vec<f64>) -> Self {
        let named = |(&value, name): (&f64, char)| Parameter::new(Key::named(name), value);
        let (y, parameters) = (x.iter().map(|&x| f(truth, x)).collect(), truth.iter().zip('a'..).map(named));
        Self {
            f,
            x,
            y,
            parameters: parameters.collect(),
            in_time: false,
            sensors: Vec::new(),
            channels: Vec::new(),
            other_starts: Vec::new(),
            guess: None,
        }
    }

    pub(crate) fn plus(mut self, errors: impl IntoIterator<Item = f64>) -> Self {
        self.y.iter_mut().zip(errors).for_each(|(y, error)| *y += error);
        self
    }

    pub(crate) fn rounded(mut self, step: f64) -> Self {
        self.y.iter_mut().for_each(|y| *y = (*y / step).round() * step);
        self
    }

    pub(crate) fn starting(mut self, values: &[f64]) -> Self {
        self.parameters.iter_mut().zip(values).for_each(|(parameter, &value)| parameter.value = value);
        self
    }

    pub(crate) fn within(mut self, j: usize, lower: f64, upper: f64) -> Self {
        self.parameters[j] = self.parameters[j].clone().within(lower, upper);
        self
    }

    pub(crate) fn timed(self) -> Self {
        Self { in_time: true, ..self }
    }

    pub(crate) fn names(&self) -> Vec<&str> {
        self.parameters.iter().map(|p| &*p.name).collect()
    }

    /// Frees every parameter.
    #[track_caller]
    pub(crate) fn by(&self, method: &dyn FitMethod) -> Estimate {
        method.fit(self, self.names()).unwrap()
    }

    #[track_caller]
    pub(crate) fn fitted(&self) -> Estimate {
        self.by(&LeastSquares::default())
    }
}

impl Model for Curve {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }
    fn observations(&self) -> &[f64] {
        &self.y
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        let predicted: Vec<f64> = self.x.iter().map(|&x| (self.f)(values, x)).collect();
        if predicted.iter().any(|y| y.is_nan()) {
            return Err(Error::NoSolution("out of range".into()));
        }
        Ok(predicted)
    }
    fn start(&self, values: &mut [f64], free: &[usize]) {
        if let Some(guess) = &self.guess {
            free.iter().for_each(|&j| values[j] = guess[j]);
        }
    }
    fn other_starts(&self, _: &[f64], _: &[usize]) -> Vec<Vec<f64>> {
        self.other_starts.clone()
    }
    fn times(&self) -> Option<&[f64]> {
        self.in_time.then_some(&self.x)
    }
    fn sampling(&self) -> Sampling<'_> {
        if !self.channels.is_empty() {
            return Sampling::Channels(&self.channels);
        }
        match (self.in_time, self.sensors.is_empty()) {
            (true, _) => Sampling::TimeSeries,
            (_, false) => Sampling::Repeats(&self.sensors),
            _ => Sampling::Independent,
        }
    }
}

pub(crate) fn every_method() -> [Box<dyn FitMethod>; 5] {
    [
        Box::new(LeastSquares::default()),
        Box::new(Robust::default()),
        Box::new(Grid::default()),
        Box::new(Bayesian::default()),
        Box::new(LogSlope::new(0.0).unwrap()),
    ]
}

pub(crate) fn white(seed: u64, size: f64) -> impl Iterator<Item = f64> {
    let mut random = Random::new(seed, 100);
    std::iter::repeat_with(move || size * random.normal())
}

/// Stationary AR(1) noise of this standard deviation.
pub(crate) fn drift(seed: u64, size: f64, memory: f64) -> impl Iterator<Item = f64> {
    let mut random = Random::new(seed, 101);
    let first = size * random.normal();
    let next = move |x: &f64| Some(memory * x + size * (1.0 - memory * memory).sqrt() * random.normal());
    std::iter::successors(Some(first), next)
}

/// Drift of this standard deviation at these times, which forgets itself with this correlation time.
pub(crate) fn drift_in_time(seed: u64, size: f64, correlation_time: f64, times: &[f64]) -> Vec<f64> {
    let mut random = Random::new(seed, 102);
    let mut drift = vec![size * random.normal()];
    for pair in times.windows(2) {
        let memory = (-(pair[1] - pair[0]) / correlation_time).exp();
        drift.push(memory * drift[drift.len() - 1] + size * (1.0 - memory * memory).sqrt() * random.normal());
    }
    drift
}

/// Checks how often the intervals hold the truth, and that the median one is no more than `widest` times what the
/// estimates' real spread calls for. Each copy gives a value and its interval.
#[track_caller]
pub(crate) fn check_coverage(name: &str, truth: f64, copies: &[(f64, [f64; 2])], least: f64, widest: f64) {
    let count = copies.len() as f64;
    let covered =
        copies.iter().filter(|(_, [low, high])| (*low..=*high).contains(&truth)).count() as f64 / count;
    let spread = (copies.iter().map(|(value, _)| (value - truth).powi(2)).sum::<f64>() / count).sqrt();
    let mut widths: Vec<f64> = copies.iter().map(|(_, [low, high])| high - low).collect();
    let width = heatlab_core::numeric::median(&mut widths) / (3.92 * spread);
    println!("{name}: covers {:.1} %, width {width:.2}", 100.0 * covered);
    assert!(covered >= least && width <= widest, "{name}: covers {covered}, width {width}");
}

/// The textbook's weighted regression on a straight line: the intercept and slope, and their standard errors.
pub(crate) fn regression(x: &[f64], y: &[f64], weights: Option<&[f64]>) -> ([f64; 2], [f64; 2]) {
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        (0..x.len()).map(|i| weights.map_or(1.0, |w| w[i]) * term(x[i], y[i])).sum()
    };
    let total = sum(&|_, _| 1.0);
    let centre = sum(&|x, _| x) / total;
    let spread = sum(&|x, _| (x - centre).powi(2));
    let slope = sum(&|x, y| (x - centre) * y) / spread;
    let intercept = sum(&|x, y| y - slope * x) / total;
    let variance = sum(&|x, y| (y - intercept - slope * x).powi(2)) / (x.len() - 2) as f64;
    (
        [intercept, slope],
        [1.0 / total + centre * centre / spread, 1.0 / spread].map(|v| (v * variance).sqrt()),
    )
}

pub(crate) fn errors(estimate: &Estimate) -> Vec<f64> {
    estimate.parameters().iter().map(|p| p.value.uncertainty()).collect()
}
