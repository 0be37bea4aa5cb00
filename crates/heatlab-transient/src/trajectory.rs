//! A solved run, which can be asked about any time within it.

use heatlab_core::numeric::root;
use heatlab_core::units::*;
use heatlab_core::{Coefficient, Conditions, Error, Result};

use crate::Transient;
use crate::balance::{Balance, Coefficients};
use crate::law_table::LawTable;
use crate::piece::{Quartic, Span, evaluate};
use crate::record::Smoothed;
use crate::solver::{Companion, Kind, Sensor, System};

/// The solver's local error in kelvin. Errors of about ten times this build up.
pub(crate) const TOLERANCE: f64 = 1e-8;

/// The course of a body's temperature and heat flows. [`Transient::simulate`] and
/// [`Cooling::trajectory`](crate::Cooling::trajectory) make one.
#[derive(Debug, Clone)]
pub struct Trajectory {
    transient: Transient,
    balance: Balance,
    /// The earlier of the start and the first reading.
    beginning: f64,
    end: f64,
    /// The temperature, then the heat convected, radiated and supplied, over m c.
    pieces: Vec<(Span, [Quartic; 4])>,
    /// The sensor's temperature, if it lags.
    sensor: Vec<(Span, Quartic)>,
}

/// Ways to make a trajectory for less. By default there are none.
#[derive(Default)]
pub(crate) struct Shortcuts<'a> {
    /// Only the body's pieces that hold these times are kept. They are in order.
    pub(crate) wanted: Option<&'a [f64]>,
    pub(crate) table: Option<&'a LawTable>,
    pub(crate) inputs: Option<&'a Smoothed>,
}

/// A body at one instant. Heat is positive when convected or radiated away, and when supplied.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct BodyState {
    /// The body's temperature.
    pub temperature: Temperature,
    /// The fluid's temperature.
    pub fluid_temperature: Temperature,
    /// The law's coefficient.
    pub coefficient: Coefficient,
    /// The rate of convection.
    pub convection: Power,
    /// The rate of radiation.
    pub radiation: Power,
    /// The power that reaches the body from the heater.
    pub heating: Power,
    /// The heat convected since the start.
    pub convected: Energy,
    /// The heat radiated since the start.
    pub radiated: Energy,
    /// The heat supplied since the start.
    pub supplied: Energy,
}

impl Trajectory {
    pub(crate) fn new(
        transient: &Transient,
        balance: Balance,
        end: f64,
        shortcuts: Shortcuts,
    ) -> Result<Self> {
        let Shortcuts { mut wanted, table, inputs } = shortcuts;
        let system = System {
            balance: &balance,
            companions: &totals(&balance.coefficients),
            table,
            tolerance: TOLERANCE,
        };
        let has_lag = balance.lag > 0.0 && wanted.is_none();
        let mut probe = Sensor::new(&balance, &[], TOLERANCE);
        let mut pieces = Vec::new();
        let mut sensor = Vec::new();
        let mut keep = |span: Span, polynomials: &mut [Quartic]| {
            if has_lag {
                probe.follow(span, &polynomials[..1], &mut |span, read| sensor.push((span, read[0])));
            }
            if let Some(times) = &mut wanted {
                if times.first().is_none_or(|&time| time > span.end) {
                    return;
                }
                *times = &times[times.partition_point(|&time| time <= span.end)..];
            }
            pieces.push((span, std::array::from_fn(|i| polynomials[i])));
        };
        if balance.start > balance.origin {
            keep(Span::new(balance.origin, balance.start.min(end)), &mut system.resting());
        }
        system.across(transient.drive(), inputs, end, |segments| system.body(segments, &mut keep))?;
        let beginning = balance.start.min(balance.origin);
        Ok(Self { transient: transient.clone(), balance, beginning, end, pieces, sensor })
    }

    fn piece_at<'a, P>(&self, pieces: &'a [(Span, P)], time: Time) -> Result<&'a (Span, P)> {
        match pieces.get(pieces.partition_point(|(span, _)| span.end < time.value)) {
            Some(piece) if time.value >= self.beginning => Ok(piece),
            _ => {
                let allowed = format!("within the run, {} to {} s", self.beginning, self.end);
                Err(Error::invalid_value("time", time.value, "s", allowed))
            }
        }
    }

    fn at(&self, time: Time) -> Result<[f64; 4]> {
        let (span, polynomials) = self.piece_at(&self.pieces, time)?;
        Ok(polynomials.map(|polynomial| evaluate(&polynomial, span.s(time.value))))
    }

    /// The temperature of the body's sensor, which is the body's own unless it [lags](Transient::with_sensor_lag). A
    /// reading is this and the sensor's offset.
    ///
    /// # Errors
    /// If the time is outside the run.
    pub fn sensor_temperature(&self, time: Time) -> Result<Temperature> {
        if self.sensor.is_empty() {
            return self.temperature(time);
        }
        let (span, polynomial) = self.piece_at(&self.sensor, time)?;
        Ok(kelvin(evaluate(polynomial, span.s(time.value))))
    }

    /// The body's temperature.
    ///
    /// # Errors
    /// If the time is outside the run.
    pub fn temperature(&self, time: Time) -> Result<Temperature> {
        Ok(kelvin(self.at(time)?[0]))
    }

    /// The body's temperature and heat flows.
    ///
    /// # Errors
    /// If the time is outside the run, or the law fails.
    pub fn state(&self, time: Time) -> Result<BodyState> {
        let [temperature, convected, radiated, supplied] = self.at(time)?;
        let losses = &self.balance.losses;
        let inputs = self.balance.forcing(&self.transient.drive().at(time.value));
        let fluid = inputs.fluid[0];
        // Until its start the body neither gains nor loses heat.
        let rate = |power: f64| watts(if time.value < self.balance.start { 0.0 } else { power });
        let energy = |total: f64| Energy::from_si(total * self.balance.capacity);
        Ok(BodyState {
            temperature: kelvin(temperature),
            fluid_temperature: kelvin(fluid),
            coefficient: losses.coefficient(temperature, fluid)?,
            convection: rate(losses.convected(temperature, fluid)?),
            radiation: rate(losses.radiated(temperature, fluid)),
            heating: rate(inputs.heating[0] * self.balance.capacity),
            convected: energy(convected),
            radiated: energy(radiated),
            supplied: energy(supplied),
        })
    }

    /// The conditions to put to another convection law, for comparison.
    ///
    /// # Errors
    /// If the time is outside the run.
    pub fn conditions(&self, time: Time) -> Result<Conditions> {
        let temperature = self.at(time)?[0];
        self.balance.losses.conditions(temperature, self.transient.fluid_at(&self.balance, time.value))
    }

    /// The first time within the run at which the body has this temperature. A temperature that the body only
    /// approaches, as an unheated one does its ambient's, is never reached.
    pub fn time_to_reach(&self, target: Temperature) -> Option<Time> {
        let first_gap = evaluate(&self.pieces.first()?.1[0], -1.0) - target.value;
        if first_gap.abs() <= TOLERANCE {
            return Some(seconds(self.beginning));
        }
        let mut crossing = None;
        for (span, [temperature, ..]) in &self.pieces {
            let gap = |s: f64| (evaluate(temperature, s) - target.value) * first_gap.signum();
            for s in (-7..=8).map(|i| f64::from(i) / 8.0) {
                if gap(s) > 0.0 {
                    crossing = None;
                    continue;
                }
                let time = *crossing.get_or_insert_with(|| {
                    let s = root(|s| Ok(gap(s)), s - 0.125, s, 1e-14).unwrap_or(s - 0.125);
                    span.middle + s * (span.end - span.middle)
                });
                // Only a crossing that goes beyond the solver's error is real.
                if gap(s) < -100.0 * TOLERANCE {
                    return Some(seconds(time));
                }
            }
        }
        None
    }
}

/// The heat convected, radiated and supplied.
fn totals(balance: &Coefficients) -> [Companion; 3] {
    let none = Coefficients::default();
    let terms = [
        Coefficients { convection: -balance.convection, ..none },
        Coefficients { radiation: -balance.radiation, ..none },
        Coefficients { heating: balance.heating, ..none },
    ];
    terms.map(|slope| Companion::new(Kind::Total, slope, 1e-3))
}
