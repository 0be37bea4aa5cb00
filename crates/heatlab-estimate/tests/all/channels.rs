//! Several sensors, each with an error of its own.

use heatlab_core::{Channel, Key, Model, Parameter, ParameterRole, Result, Sampling, SourceKind};
use heatlab_estimate::{Estimate, Fit, LeastSquares, Problem};

use crate::support::*;

const TRUTH: [f64; 3] = [20.0, 1.0, 4.0];

/// Sensors along a bar, at positions x from 0 to 1, which read a e^(−b x) g. In time g rises as 1 − e^(−c t), and
/// over steady rows it is each row's load. After a, b and c comes each sensor's offset.
#[derive(Debug, Clone)]
struct Bar {
    parameters: Vec<Parameter>,
    channels: Vec<Channel>,
    /// From 0 to 1 for each sensor.
    times: Vec<f64>,
    in_time: bool,
    readings: Vec<f64>,
}

impl Bar {
    fn new(sensors: usize, rows: usize, in_time: bool) -> Self {
        let mut parameters: Vec<_> =
            [A, B, C].into_iter().zip(TRUTH).map(|(key, x)| Parameter::new(key, x)).collect();
        let mut channels = Vec::new();
        for s in 0..sensors {
            let key = Key::named(format!("offset {s}")).with_role(ParameterRole::InstrumentError);
            parameters.push(Parameter::new(key, 0.0).typically(1.0));
            channels.push(Channel::new(format!("sensor {s}"), s * rows..(s + 1) * rows).with_offset(3 + s));
        }
        let times = (0..sensors * rows).map(|i| (i % rows) as f64 / (rows - 1).max(1) as f64).collect();
        let mut bar = Self { parameters, channels, times, in_time, readings: Vec::new() };
        bar.readings = bar.predict(&Parameter::values(&bar.parameters)).unwrap();
        bar
    }

    /// Adds to each sensor white noise, an offset and a drift of these standard deviations. The drift lasts a tenth of
    /// the record, and each sensor is noisier than the one before.
    fn with_errors(mut self, seed: u64, [noise, offset, drift]: [f64; 3]) -> Self {
        for (s, channel) in self.channels.iter().enumerate() {
            let seed = 10 * seed + s as u64;
            let range = channel.readings.clone();
            let drift = drift_in_time(seed, drift, 0.1, &self.times[range.clone()]);
            let mut deviates = white(seed, 1.0);
            let offset = offset * deviates.next().unwrap();
            for ((reading, drift), deviate) in self.readings[range].iter_mut().zip(drift).zip(deviates) {
                *reading += offset + drift + noise * (1.0 + 0.5 * s as f64) * deviate;
            }
        }
        self
    }

    fn problem(&self) -> Problem<'_> {
        Problem::new(self, &["a", "b", "c"][..if self.in_time { 3 } else { 2 }]).unwrap()
    }

    fn fitted(&self) -> Estimate {
        LeastSquares::default().solve(&self.problem()).unwrap()
    }
}

impl Model for Bar {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }
    fn observations(&self) -> &[f64] {
        &self.readings
    }
    fn predict(&self, p: &[f64]) -> Result<Vec<f64>> {
        let times = &self.times[self.channels[0].readings.clone()];
        let load = |t: &f64| if self.in_time { 1.0 - (-p[2] * t).exp() } else { 0.4 + 0.6 * t };
        let loads: Vec<f64> = times.iter().map(load).collect();
        let mut predicted = Vec::with_capacity(self.times.len());
        for s in 0..self.channels.len() {
            let amplitude = p[0] * (-p[1] * s as f64 / (self.channels.len() - 1) as f64).exp();
            predicted.extend(loads.iter().map(|load| amplitude * load + p[3 + s]));
        }
        Ok(predicted)
    }
    fn times(&self) -> Option<&[f64]> {
        self.in_time.then_some(&self.times)
    }
    fn sampling(&self) -> Sampling<'_> {
        Sampling::Channels(&self.channels)
    }
}

/// With one or two degrees of freedom for the offsets, honest intervals are several times as wide as the spread.
#[track_caller]
fn check(sensors: usize, rows: usize, in_time: bool, errors: [f64; 3], copies: u64) {
    let exact = Bar::new(sensors, rows, in_time);
    let fits: Vec<Estimate> =
        (0..copies).map(|seed| exact.clone().with_errors(seed, errors).fitted()).collect();
    for (k, first) in fits[0].parameters().iter().enumerate() {
        let each = fits.iter().map(|fit| &fit.parameters()[k]);
        let copies: Vec<_> = each.map(|fitted| (fitted.value.value(), fitted.interval)).collect();
        let name = format!("{sensors} sensors, {rows} rows, {errors:?}, {}", first.name);
        check_coverage(&name, TRUTH[k], &copies, 0.9, if sensors > 3 { 2.0 } else { 8.0 });
    }
}

const MOSTLY_OFFSET: [f64; 3] = [0.05, 0.2, 0.05];
const MOSTLY_DRIFT: [f64; 3] = [0.05, 0.03, 0.1];

#[test]
#[ignore = "slow unless optimised"]
fn intervals_cover_with_offsets_and_drift() {
    check(5, 30, true, MOSTLY_OFFSET, 150);
    check(5, 5, false, MOSTLY_OFFSET, 150);
}

#[test]
#[ignore = "slow unless optimised"]
fn intervals_cover_with_two_to_five_sensors_in_time_and_steady() {
    for (rows, in_time) in [(100, true), (30, false), (4, false)] {
        for sensors in [2, 3, 5] {
            check(sensors, rows, in_time, MOSTLY_OFFSET, 300);
            check(sensors, rows, in_time, MOSTLY_DRIFT, 300);
        }
    }
}

/// Gains that are wrong by some percent leave residuals that each sensor's own fit would absorb whole.
#[test]
fn thousands_of_readings_that_misfit_do_not_claim_one_percent() {
    let mut bar = Bar::new(5, 3600, true).with_errors(1, [0.02, 0.0, 0.0]);
    for (channel, gain) in bar.channels.clone().into_iter().zip([0.04, -0.05, 0.0, 0.06, -0.03]) {
        let own = &mut bar.readings[channel.readings];
        let mean = own.iter().sum::<f64>() / 3600.0;
        own.iter_mut().for_each(|reading| *reading += gain * (*reading - mean));
    }
    let estimate = bar.fitted();
    for (fitted, truth) in estimate.parameters().iter().zip(TRUTH) {
        assert!((fitted.interval[0]..fitted.interval[1]).contains(&truth), "{estimate}");
    }
    assert!(estimate.get(C).unwrap().uncertainty() > 0.01 * TRUTH[2], "{estimate}");
}

/// Rows that are 20 % too low, right and 20 % too high leave each sensor's mean on the model.
#[test]
fn rows_that_disagree_widen_the_interval_even_if_their_means_fit() {
    let mut bar = Bar::new(5, 3, false);
    bar.times.fill(1.0);
    let exact = bar.predict(&Parameter::values(&bar.parameters)).unwrap();
    bar.readings =
        exact.iter().zip([0.8, 1.0, 1.2].iter().cycle()).map(|(reading, gain)| reading * gain).collect();
    // Each row alone gives a = 16, 20 or 24, whose mean has a standard error of 4/√3.
    let [low, high] = bar.fitted().parameters()[0].interval;
    let standard_error = 4.0 / 3.0_f64.sqrt();
    assert!(low < 20.0 - standard_error && high > 20.0 + standard_error, "{low} to {high}");
}

#[test]
fn a_stated_offset_is_counted_once_in_the_budget() {
    let bar = Bar::new(5, 100, true).with_errors(3, [0.01, 0.2, 0.0]);
    let mut problem = bar.problem();
    for s in 0..5 {
        problem = problem.with_uncertainty(Key::<f64>::named(format!("offset {s}")), 0.2).unwrap();
    }
    let stated = LeastSquares::default().solve(&problem).unwrap().get(B).unwrap();
    let part = |kind: SourceKind| {
        let parts = stated.contributions().filter(|(source, _)| source.kind() == kind);
        parts.map(|(_, part)| part * part).sum::<f64>().sqrt()
    };
    assert!(part(SourceKind::Scatter) < 0.3 * part(SourceKind::Instrument), "{:?}", stated.budget());
    let estimated = bar.fitted().get(B).unwrap().uncertainty();
    assert!((0.4..2.5).contains(&(estimated / stated.uncertainty())), "{estimated} and {stated}");
}

/// An offset cannot be told from noise in one row, so this is ordinary regression with n − p degrees of freedom.
#[test]
fn one_steady_row_is_a_set_of_independent_readings() {
    let mut curve = Curve::exact(line, &[50.0, 20.0], 6).plus(white(1, 0.1));
    curve.channels = (0..6).map(|s| Channel::new(format!("sensor {s}"), s..s + 1)).collect();
    let (_, deviations) = regression(&curve.x, &curve.y, None);
    approx::assert_relative_eq!(errors(&curve.fitted())[..], deviations[..], max_relative = 1e-7);

    curve.channels[5].readings = 5..9;
    assert!(LeastSquares::default().fit(&curve, A).unwrap_err().to_string().contains("channels must cover"));
}
