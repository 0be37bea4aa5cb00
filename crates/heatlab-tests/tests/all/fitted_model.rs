//! What a Rust user does with a model of their own, and with a fitted one.

use heatlab::keys::{CONDUCTANCE, HEAT_CAPACITY, RESISTANCE};
use heatlab::prelude::*;
use heatlab::units::{Conductance, Resistance, joules_per_k, kelvin_per_watt, watts_per_k};
use heatlab::{Analysis, ThermalModel};

use crate::support::*;

/// A block that loses heat through one conductance, and starts 50 K above the room.
#[derive(Debug, Clone)]
struct Block {
    parameters: Vec<Parameter>,
    times: Vec<f64>,
    readings: Vec<f64>,
}

impl Block {
    /// Its readings are computed for 0.5 W/K.
    fn new() -> Result<Self> {
        let times = evenly(30, 1200.0);
        let curve: Vec<f64> = times.iter().map(|t| ROOM + 50.0 * (-0.5 * t / 200.0).exp()).collect();
        let conductance =
            Parameter::new(CONDUCTANCE, watts_per_k(1.0)).between(watts_per_k(0.01), watts_per_k(10.0))?;
        let parameters = vec![Parameter::new(HEAT_CAPACITY, joules_per_k(200.0)), conductance];
        Ok(Self { parameters, readings: STOPWATCH.added_to(&curve, 1), times })
    }

    fn time_constant(&self, values: &[f64]) -> Result<Time> {
        Ok(HEAT_CAPACITY.value(&self.parameters, values)? / CONDUCTANCE.value(&self.parameters, values)?)
    }
}

impl Model for Block {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }
    fn observations(&self) -> &[f64] {
        &self.readings
    }
    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        let time_constant = self.time_constant(values)?.value;
        Ok(self.times.iter().map(|t| ROOM + 50.0 * (-t / time_constant).exp()).collect())
    }
}

impl ThermalModel for Block {
    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        Ok(vec![Parameter::new(TIME_CONSTANT, self.time_constant(values)?).positive()])
    }
}

#[test]
fn conductances_resistances_and_capacities_are_quantities() -> Result<()> {
    let block = Block::new()?;
    let estimate = LeastSquares::default().fit(&block, CONDUCTANCE)?;
    let conductance: Uncertain<Conductance> = estimate.get(CONDUCTANCE)?;
    let resistance: Uncertain<Resistance> = propagate(&conductance, |g: Conductance| Ok(1.0 / g))?;
    assert_close(resistance.value().value, 2.0, 0.005, "K/W");
    assert!(resistance.to_string().ends_with("K/W"));
    assert_eq!(Parameter::new(RESISTANCE, kelvin_per_watt(2.0)).unit, "K/W");

    let analysis = Analysis::new(block, estimate)?;
    let [low, high] = analysis.derived()[0].result.interval;
    assert!(low < 400.0 && 400.0 < high && high - low < 4.0, "{low} to {high}");
    Ok(())
}

#[test]
fn bounds_are_checked_for_unit_and_order() {
    let length = Parameter::new(LENGTH, meters(1.0));
    assert!(
        length.clone().between(meters(2.0), meters(0.5)).unwrap_err().to_string().contains("the lower first")
    );
    assert!(length.between(seconds(0.0), seconds(2.0)).unwrap_err().to_string().contains("[s]"));
}

#[test]
fn a_boxed_or_borrowed_model_serves_as_one() -> Result<()> {
    fn conductance(model: impl Model) -> Result<f64> {
        Ok(LeastSquares::default().fit(&model, CONDUCTANCE)?.get(CONDUCTANCE)?.value().value)
    }
    let block = Block::new()?;
    let boxed: Box<dyn Model> = Box::new(block.clone());
    assert_close(conductance(&block)?, 0.5, 0.005, "borrowed");
    assert_close(conductance(&boxed)?, 0.5, 0.005, "boxed");
    let boxed: Box<dyn ThermalModel> = Box::new(block);
    let estimate = LeastSquares::default().fit(&boxed, CONDUCTANCE)?;
    assert_eq!(Analysis::new(boxed, estimate)?.derived().len(), 1);
    Ok(())
}

/// With no radiation the curve is an exponential, so the time to reach 40 °C is τ ln(60/20). It lies beyond the last
/// reading.
#[test]
#[ignore = "slow unless optimised"]
fn the_interval_of_a_time_beyond_the_readings_covers_the_truth() -> Result<()> {
    const COPIES: u64 = 400;
    let ball = LumpedBody::new(Sphere::new(millimeters(50.0))?, grams(585.0), joules_per_kg_k(385.0))?;
    let time_constant = 0.585 * 385.0 / (8.0 * std::f64::consts::PI * 0.05 * 0.05);
    let truth = time_constant * 3f64.ln();
    for count in [4, 12, 200] {
        let times = evenly(count, 0.7 * truth);
        let curve: Vec<f64> = times.iter().map(|t| 293.15 + 60.0 * (-t / time_constant).exp()).collect();
        let mut covered = 0;
        for seed in 0..COPIES {
            let taken = readings(&times, &STOPWATCH.added_to(&curve, seed));
            let cooling = Cooling::new(ball.clone(), celsius(20.0), taken)?;
            let estimate = LeastSquares::default().fit(&cooling, (H, INITIAL_TEMPERATURE))?;
            let never = || Error::NoSolution("40 °C is never reached".into());
            let time =
                estimate.derive(|values| cooling.time_to_reach(values, celsius(40.0))?.ok_or_else(never))?;
            covered += u64::from(time.interval[0].value <= truth && truth <= time.interval[1].value);
        }
        assert!(100 * covered >= 93 * COPIES, "{count} readings: {covered} of {COPIES}");
    }
    Ok(())
}
