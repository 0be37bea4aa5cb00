//! What a seed decides: the true values, and the readings' errors.

use heatlab::numeric::non_negative;
use heatlab::prelude::*;
use heatlab::random::Random;

use super::SimulationOptions;
use crate::error::{InFile, input};
use crate::experiment::Experiment;
use crate::{Case, Result};

/// An ordinary thermocouple's noise, in kelvin, for a seed that comes with no other.
const USUAL_NOISE: f64 = 0.1;
/// Drift's correlation between one reading and the next.
const DRIFT_MEMORY: f64 = 0.95;
/// A true value outside its bounds is drawn again, this many times at most.
const MOST_DRAWS: usize = 100;

/// The experiment's inputs, all exact. With a seed, those to `vary` are drawn from their stated uncertainties.
pub(super) fn true_inputs(
    case: &Case,
    experiment: &Experiment,
    seed: Option<u64>,
    vary: &[String],
) -> Result<Inputs> {
    let model = experiment.subject.model();
    let parameters = model.parameters();
    let stated: Vec<&Uncertain<f64>> = experiment.inputs.iter().map(|(_, value)| value).collect();
    let mut values = experiment.inputs.values();
    if let Some(seed) = seed {
        let mut random = Random::new(seed, 0);
        for name in vary {
            let refusal = |why: &str| input(format_args!("{}: cannot vary {name}: {why}", case.name()));
            let j = Parameter::position(parameters, name).map_err(|error| refusal(&error.to_string()))?;
            if stated[j].uncertainty() == 0.0 {
                return Err(refusal("it has no uncertainty to be drawn from; state one, as in \"8 ± 1\""));
            }
            let mut draws =
                (0..MOST_DRAWS).map(|_| stated[j].value() + stated[j].uncertainty() * random.normal());
            values[j] = draws.find(|&x| parameters[j].clamp(x) == x).unwrap_or(values[j]);
        }
    }
    Inputs::from_values(parameters, values.into_iter().map(Uncertain::exact).collect()).in_file(case.name())
}

/// Gives each sensor noise and drift of its own, if there is a seed, and rounds it.
pub(super) fn add_errors(
    case: &Case,
    sensors: &mut [Vec<f64>],
    options: &SimulationOptions,
    seed: Option<u64>,
) -> heatlab::Result<()> {
    let size = |name, given: Option<TemperatureDifference>| {
        given.map(|size| non_negative(name, size).map(|size| size.value)).transpose()
    };
    let stated = &case.chance;
    let drift = size("drift", options.drift.or(stated.drift))?;
    let usual_noise = if drift.is_some() { 0.0 } else { USUAL_NOISE };
    let noise = size("noise", options.noise.or(stated.noise))?.unwrap_or(usual_noise);
    // Without a seed the readings are exact, unless the caller asks for steps.
    let stated_resolution = if seed.is_some() { stated.resolution } else { None };
    let step = size("resolution", options.resolution.or(stated_resolution))?.filter(|&step| step > 1e-9);

    for (stream, readings) in (first_stream(case)..).zip(sensors) {
        if let Some(seed) = seed {
            add_noise(readings, Random::new(seed, stream), noise, drift.unwrap_or(0.0));
        }
        if let Some(step) = step {
            for reading in readings {
                *reading = celsius((in_celsius(kelvin(*reading)) / step).round() * step).value;
            }
        }
    }
    Ok(())
}

fn add_noise(readings: &mut [f64], mut random: Random, noise: f64, drift: f64) {
    let mut wander = random.normal();
    for reading in readings {
        wander = DRIFT_MEMORY * wander + (1.0 - DRIFT_MEMORY * DRIFT_MEMORY).sqrt() * random.normal();
        *reading += noise * random.normal() + drift * wander;
    }
}

/// The stream of random numbers for a case's first sensor. Cases that are given one seed, so as to share their true
/// values, must still differ in their noise. A case is known by its title, or else by its file's name and its keys.
fn first_stream(case: &Case) -> u64 {
    let identity = case.title.clone().unwrap_or_else(|| {
        let name = std::path::Path::new(case.name()).file_name().unwrap_or_default().to_string_lossy();
        let keys = case.origin.text.lines().map(str::trim).filter(|line| !line.starts_with('#'));
        name.into_owned() + &keys.collect::<String>()
    });
    let hash = identity.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    u64::from(hash) + 1
}
