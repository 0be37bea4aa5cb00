//! A black aluminium plate cooling in a room, by convection and radiation.

use heatlab::prelude::*;
use heatlab::random::Random;
use heatlab::{Circumstances, Parameter, ThermalModel};

use crate::{Timing, Work, time};

/// The room's temperature.
pub const ROOM: Temperature = kelvin(294.0);

/// The plate's shape.
pub fn plate() -> Result<Plate> {
    Ok(Plate::vertical(meters(0.33528), meters(0.6096), inches(0.5))?.one_face_exposed())
}

/// The plate, with a constant h that is yet to be found.
pub fn body() -> Result<LumpedBody> {
    LumpedBody::new(plate()?, kilograms(6.51), joules_per_kg_k(900.0))?.with_emissivity(0.98)
}

/// Churchill and Chu's correlation on the air table.
pub fn churchill_chu() -> Result<CorrelationLaw> {
    CorrelationLaw::named("plate-vertical-churchill-chu", Air)
}

/// Computed readings over 2200 s from 353.75 K, with 0.1 K of noise.
pub fn readings(transient: &Transient, count: u32) -> Result<(Vec<Time>, Vec<Temperature>)> {
    let course = transient.simulate(kelvin(353.75), seconds(2200.0))?;
    let mut random = Random::new(1, 0);
    let times: Vec<Time> =
        (0..count).map(|i| seconds(2200.0 * f64::from(i) / f64::from(count - 1))).collect();
    let read = |&time| Ok(kelvin(course.sensor_temperature(time)?.value + 0.1 * random.normal()));
    let temperatures = times.iter().map(read).collect::<Result<_>>()?;
    Ok((times, temperatures))
}

/// h and T₀ with their intervals, from no starting guess.
pub fn fit(model: &Cooling) -> Result<Estimate> {
    LeastSquares::default().fit(model, (H, INITIAL_TEMPERATURE))
}

/// What `plate.py` and `compare.py` ask for. The columns are the times, the readings and, if it is logged, the air.
pub const WORKS: &[(&str, Work)] = &[
    ("plate-whole", |columns| time(|| Ok(fitted_values(&fit(&model(columns)?)?)))),
    ("plate-optimum", optimum),
    ("plate-iteration", iteration),
    ("plate-draw", draw),
    ("plate-rival", rival),
    ("correlation", correlation),
];

fn fitted_values(estimate: &Estimate) -> Vec<f64> {
    estimate.parameters().iter().map(|fitted| fitted.value.value()).collect()
}

fn model(columns: &[&[f64]]) -> Result<Cooling> {
    let series = |values: &[f64]| {
        Readings::new(columns[0].iter().copied().map(seconds), values.iter().copied().map(kelvin))
    };
    let mut transient = Transient::new(body()?, ROOM)?;
    if let Some(air) = columns.get(2) {
        transient = transient.with_fluid_temperature(series(air)?)?;
    }
    Cooling::from_transient(transient, series(columns[1])?)
}

/// From no starting guess.
fn optimum(columns: &[&[f64]]) -> Result<Timing> {
    let model = model(columns)?;
    time(|| {
        Ok(LeastSquares::default()
            .optimize(&Problem::new(&model, (H, INITIAL_TEMPERATURE))?)?
            .point()
            .to_vec())
    })
}

fn iteration(columns: &[&[f64]]) -> Result<Timing> {
    let model = model(columns)?;
    let values = fit(&model)?.values();
    let free = [H.position(model.parameters())?, INITIAL_TEMPERATURE.position(model.parameters())?];
    time(|| Ok(model.normal_equations(&values, &free, None)?.gradient))
}

/// The sum of squares, which is what a sampler asks of the model for each draw.
fn draw(columns: &[&[f64]]) -> Result<Timing> {
    let model = model(columns)?;
    let values = fit(&model)?.values();
    time(|| Ok(vec![model.sum_of_squares(&values, None)?]))
}

/// Making each rival and fitting it with intervals, over the number of rivals.
fn rival(columns: &[&[f64]]) -> Result<Timing> {
    let model = model(columns)?;
    let values = fit(&model)?.values();
    let mut circumstances = Circumstances::default();
    circumstances.free = vec![H.to_string(), INITIAL_TEMPERATURE.to_string()];
    let all = time(|| {
        let mut residuals = Vec::new();
        for rival in model.rivals(&values, &circumstances) {
            let added = rival.free.iter().map(|parameter: &Parameter| &*parameter.name);
            let free: Vec<&str> = circumstances.free.iter().map(String::as_str).chain(added).collect();
            residuals.push(LeastSquares::default().fit(&*rival.model, free)?.rms_residual());
        }
        Ok(residuals)
    })?;
    Ok(Timing { seconds: all.seconds / all.answers.len() as f64, ..all })
}

/// The mean h at a column of surface temperatures.
fn correlation(columns: &[&[f64]]) -> Result<Timing> {
    let law = churchill_chu()?;
    let plate = plate()?;
    time(|| {
        let mut total = 0.0;
        for &surface in std::hint::black_box(columns[0]) {
            total += law
                .coefficient(std::hint::black_box(&plate), &Conditions::new(kelvin(surface), ROOM)?)?
                .h
                .value;
        }
        Ok(vec![total / columns[0].len() as f64])
    })
}
