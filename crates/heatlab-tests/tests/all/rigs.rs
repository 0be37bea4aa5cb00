//! Rigs that differ from their model, as real ones do. The readings are computed without the library: by Runge-Kutta,
//! and for a thick body on a grid of shells.

use std::collections::BTreeSet;

use heatlab::prelude::*;
use heatlab::random::Random;
use heatlab::{Analysis, Effect};

use crate::support::{SIGMA, evenly, readings};

const AIR: f64 = 295.0;
/// Aluminium's heat capacity for each m³.
const HEAT: f64 = 2700.0 * 900.0;
/// The radius, or half the thickness.
const RADIUS: f64 = 0.015;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    Plate = 1,
    Cylinder = 2,
    Sphere = 3,
}

/// One run's truth.
#[derive(Debug, Clone)]
pub(crate) struct Rig {
    pub(crate) shape: Shape,
    /// At a difference of 50 K.
    pub(crate) h: f64,
    /// The first temperature less the air's.
    pub(crate) excess: f64,
    pub(crate) conductivity: Option<f64>,
    pub(crate) exponent: f64,
    pub(crate) emissivity: f64,
    /// Whether the fit has no emissivity, so that its h stands for radiation too.
    pub(crate) is_combined: bool,
    pub(crate) lag: f64,
    pub(crate) offset: f64,
    /// The air's change over the record.
    pub(crate) drift: f64,
    pub(crate) count: usize,
    /// The record's length in time constants.
    pub(crate) span: f64,
}

impl Rig {
    pub(crate) fn perfect(shape: Shape, h: f64, excess: f64) -> Self {
        Self {
            shape,
            h,
            excess,
            conductivity: None,
            exponent: 0.0,
            emissivity: 0.0,
            is_combined: false,
            lag: 0.0,
            offset: 0.0,
            drift: 0.0,
            count: 240,
            span: 2.5,
        }
    }

    fn fits_emissivity(&self) -> bool {
        self.emissivity > 0.0 && !self.is_combined
    }

    fn area_per_volume(&self) -> f64 {
        f64::from(self.shape as u8) / RADIUS
    }

    pub(crate) fn time_constant(&self) -> f64 {
        HEAT / (self.h * self.area_per_volume())
    }

    pub(crate) fn times(&self) -> Vec<f64> {
        evenly(self.count, self.span * self.time_constant())
    }

    /// The sensor's true readings, and the run's mean h.
    pub(crate) fn curve(&self) -> (Vec<f64>, f64) {
        match self.conductivity {
            Some(conductivity) => (self.at_centre(conductivity), self.h),
            None => self.lumped(),
        }
    }

    fn lumped(&self) -> (Vec<f64>, f64) {
        let times = self.times();
        let duration = times[times.len() - 1];
        // The state is the body, the sensor, the heat convected and the integral of the difference.
        let slopes = |time: f64, state: [f64; 4]| {
            let air = AIR + self.offset + self.drift * time / duration;
            let difference = state[0] - air;
            let flux = self.h * (difference.abs() / 50.0).powf(self.exponent) * difference;
            let radiated = self.emissivity * SIGMA * (state[0].powi(4) - air.powi(4));
            let change = -(flux + radiated) * self.area_per_volume() / HEAT;
            let sensor = if self.lag > 0.0 { (state[0] - state[1]) / self.lag } else { change };
            [change, sensor, if self.is_combined { flux + radiated } else { flux }, difference]
        };
        let moved =
            |state: [f64; 4], slope: [f64; 4], step: f64| [0, 1, 2, 3].map(|i| state[i] + step * slope[i]);
        let parts = 1 + 600 / self.count;
        let step = times[1] / parts as f64;
        let mut state = [AIR + self.excess, AIR + self.excess, 0.0, 0.0];
        let mut curve = vec![state[1]];
        for part in 0..(self.count - 1) * parts {
            let time = part as f64 * step;
            let a = slopes(time, state);
            let b = slopes(time + step / 2.0, moved(state, a, step / 2.0));
            let c = slopes(time + step / 2.0, moved(state, b, step / 2.0));
            let d = slopes(time + step, moved(state, c, step));
            state = moved(state, [0, 1, 2, 3].map(|i| a[i] + 2.0 * b[i] + 2.0 * c[i] + d[i]), step / 6.0);
            if (part + 1) % parts == 0 {
                curve.push(state[1]);
            }
        }
        (curve, state[2] / state[3])
    }

    /// Explicit finite volumes about nodes from the centre to the surface.
    fn at_centre(&self, conductivity: f64) -> Vec<f64> {
        const SHELLS: usize = 24;
        let power = self.shape as i32;
        let width = RADIUS / SHELLS as f64;
        let edge = |i: usize| ((i as f64 - 0.5) * width).clamp(0.0, RADIUS);
        let capacities: Vec<f64> = (0..=SHELLS)
            .map(|i| HEAT * (edge(i + 1).powi(power) - edge(i).powi(power)) / f64::from(power))
            .collect();
        let mut conductances: Vec<f64> =
            (1..=SHELLS).map(|i| conductivity * edge(i).powi(power - 1) / width).collect();
        conductances.push(self.h * RADIUS.powi(power - 1));

        let interval = self.times()[1];
        let parts = (interval / (0.12 * width * width * HEAT / conductivity)).ceil();
        // The last entry is the air.
        let mut excesses = vec![self.excess; SHELLS + 1];
        excesses.push(0.0);
        let mut curve = vec![AIR + self.excess];
        for _ in 1..self.count {
            for _ in 0..parts as usize {
                let mut inflow = 0.0;
                for i in 0..=SHELLS {
                    let outflow = conductances[i] * (excesses[i] - excesses[i + 1]);
                    excesses[i] += interval / parts * (inflow - outflow) / capacities[i];
                    inflow = outflow;
                }
            }
            curve.push(AIR + excesses[0]);
        }
        curve
    }

    /// The plain lumped model of these readings, which mentions none of the rig's faults.
    pub(crate) fn model(&self, taken: &[f64]) -> Result<Cooling> {
        let size = meters(2.0 * RADIUS);
        let surface = match self.shape {
            Shape::Plate => Surface::new(Plate::vertical(meters(0.3), meters(0.3), size)?),
            Shape::Cylinder => Surface::new(Cylinder::horizontal(size, meters(0.3))?.with_exposed_ends(0)?),
            Shape::Sphere => Surface::new(Sphere::new(size)?),
        };
        let body = LumpedBody::from_density(surface, kilograms_per_m3(2700.0), joules_per_kg_k(900.0))?;
        let speed = if self.exponent > 0.0 { 0.0 } else { 5.0 };
        let ambient = Ambient::new(kelvin(AIR))?.with_velocity(meters_per_second(speed))?;
        Cooling::new(body, ambient, readings(&self.times(), taken))
    }

    pub(crate) fn analysis(&self, taken: &[f64]) -> Result<Analysis> {
        let model = self.model(taken)?;
        let mut free = vec!["h", "initial_temperature"];
        if self.fits_emissivity() {
            free.push("emissivity");
        }
        let estimate = LeastSquares::default().fit(&model, free)?;
        let conductivity = watts_per_m_k(self.conductivity.unwrap_or(200.0));
        Diagnosis::default().with_conductivity(conductivity)?.analyse(model, estimate)
    }
}

/// 0.05 K of white noise, and 0.03 K that wanders for a thirtieth of the record, read to 0.01 K.
pub(crate) fn with_noise(curve: &[f64], random: &mut Random) -> Vec<f64> {
    let memory = (-30.0 / curve.len() as f64).exp();
    let mut wander = 0.03 * random.normal();
    let mut taken = Vec::new();
    for truth in curve {
        wander = memory * wander + 0.03 * (1.0 - memory * memory).sqrt() * random.normal();
        taken.push(((truth + wander + 0.05 * random.normal()) * 100.0).round() / 100.0);
    }
    taken
}

fn draw(effects: &[Effect], has_emissivity: bool, copy: usize, random: &mut Random) -> Rig {
    let mut between = |low: f64, high: f64| low + (high - low) * random.uniform();
    let shape = [Shape::Plate, Shape::Cylinder, Shape::Sphere][copy % 3];
    let is_still = effects.contains(&Effect::H_GROWTH);
    let h = if is_still { between(7.0, 12.0) } else { between(30.0, 80.0) };
    let excess = if copy % 4 == 3 { -between(35.0, 45.0) } else { between(45.0, 70.0) };
    let sign = if between(0.0, 1.0) < 0.5 { -1.0 } else { 1.0 };
    let mut rig = Rig::perfect(shape, h, excess);
    rig.count = [60, 240, 600][copy / 3 % 3];
    rig.span = between(1.2, 3.0);
    for &effect in effects {
        match effect {
            Effect::H_GROWTH => rig.exponent = between(0.15, 0.3),
            Effect::SENSOR_LAG => rig.lag = between(0.03, 0.12) * rig.time_constant(),
            Effect::FLUID_OFFSET => rig.offset = sign * between(0.7, 2.5),
            Effect::FLUID_DRIFT => rig.drift = sign * between(1.0, 3.0),
            Effect::RADIATION => {
                rig.emissivity = between(0.3, 0.95);
                rig.is_combined = true;
            }
            _ => rig.conductivity = Some(h * RADIUS / between(0.15, 1.5)),
        }
    }
    if has_emissivity {
        rig.emissivity = between(0.03, 0.6);
        rig.count = 25;
        rig.span = between(0.4, 0.8);
    }
    rig
}

/// What one copy shows.
struct Outcome {
    stated_covers: bool,
    across_covers: bool,
    is_named: bool,
    half_width: f64,
}

fn outcome(rig: &Rig, effects: &[Effect], random: &mut Random) -> Result<Outcome> {
    let (curve, mean_h) = rig.curve();
    let analysis = rig.analysis(&with_noise(&curve, random))?;
    let (name, truth) = if rig.fits_emissivity() { ("emissivity", rig.emissivity) } else { ("h", mean_h) };
    let holds = |[low, high]: [f64; 2]| low <= truth && truth <= high;
    let stated = analysis.estimate().parameters().iter().find(|fitted| fitted.name == name).unwrap();
    let explanations = analysis.explanations().unwrap();
    let across = explanations.across().iter().find(|across| across.name == name);
    let interval = across.map_or(stated.interval, |across| across.interval);
    let is_sure_and_wrong = rig.fits_emissivity() && stated.is_determined() && !holds(stated.interval);

    let ids = |effects: &[Effect]| effects.iter().map(Effect::id).collect::<BTreeSet<_>>();
    let is_named = explanations.plausible().any(|explanation| {
        if effects.is_empty() {
            explanation.effects.is_empty()
        } else {
            ids(&explanation.effects).is_superset(&ids(effects))
        }
    });
    Ok(Outcome {
        stated_covers: holds(stated.interval),
        across_covers: holds(interval) && !is_sure_and_wrong,
        is_named,
        half_width: (interval[1] - interval[0]) / 2.0 / truth,
    })
}

/// Prints the table in docs/explanations.md. A third of the copies are of each shape, and a quarter of them warm.
#[test]
#[ignore = "a long statistical run"]
fn the_interval_across_models_holds_on_imperfect_rigs() -> Result<()> {
    const COPIES: usize = 360;
    let rigs: [(&str, &[Effect], bool); 10] = [
        ("perfect", &[], false),
        ("slow probe", &[Effect::SENSOR_LAG], false),
        ("air 0.7 to 2.5 K from its stated value", &[Effect::FLUID_OFFSET], false),
        ("room drifting 1 to 3 K", &[Effect::FLUID_DRIFT], false),
        ("still air", &[Effect::H_GROWTH], false),
        ("thick body", &[Effect::CONDUCTION], false),
        ("still air in a drifting room", &[Effect::H_GROWTH, Effect::FLUID_DRIFT], false),
        ("slow probe in still air", &[Effect::H_GROWTH, Effect::SENSOR_LAG], false),
        ("emissivity beside a constant h", &[Effect::H_GROWTH], true),
        ("radiating in still air, with a combined h", &[Effect::H_GROWTH, Effect::RADIATION], false),
    ];
    let mut failed = Vec::new();
    for (stream, (name, effects, has_emissivity)) in rigs.into_iter().enumerate() {
        let mut random = Random::new(16, stream as u64);
        let mut outcomes = Vec::new();
        for copy in 0..COPIES {
            let rig = draw(effects, has_emissivity, copy, &mut random);
            outcomes.push(outcome(&rig, effects, &mut random)?);
        }
        let percent = |is: fn(&Outcome) -> bool| {
            100.0 * outcomes.iter().filter(|o| is(o)).count() as f64 / COPIES as f64
        };
        let stated = percent(|outcome| outcome.stated_covers);
        let across = percent(|outcome| outcome.across_covers);
        let named = percent(|outcome| outcome.is_named);
        outcomes.sort_by(|a, b| a.half_width.total_cmp(&b.half_width));
        let half_width = 100.0 * outcomes[COPIES / 2].half_width;
        println!("| {name} | {stated:.0} % | {across:.0} % | {named:.0} % | {half_width:.1} % |");

        let least = if effects.len() < 2 { 88.0 } else { 84.0 };
        let widest = [0.5, 3.0, 10.0][effects.len()];
        // Weak radiation passes for the growth of h, and then does no harm.
        let is_unnamed = named < least && !effects.contains(&Effect::RADIATION);
        if across < least || is_unnamed || (half_width > widest && !has_emissivity) {
            failed.push(name);
        }
    }
    assert_eq!(failed, [""; 0]);
    Ok(())
}
