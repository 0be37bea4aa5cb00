//! The rivals that heatlab's own models share, and the limits within which each effect is believable. Not part of the
//! public API.
#![allow(clippy::missing_errors_doc)]

use std::sync::Arc;

use crate::keys::*;
use crate::units::*;
use crate::{
    Circumstances, Convection, Effect, Expectation, Key, Parameter, PowerLaw, Result, Rival, ThermalModel,
};

/// In kelvin. A fluid further than this from its stated temperature would have been noticed.
pub const GREATEST_FLUID_OFFSET: f64 = 5.0;
/// Turbulent free convection has an exponent of 1/3, and no free convection has more.
pub const GREATEST_EXPONENT: f64 = 0.35;
/// As a share of the record. With a slower sensor the readings would be of the sensor, and not of the body.
pub const GREATEST_LAG: f64 = 0.2;
/// As a share of the body's time constant. A lag and a time constant can swap roles, so the lag starts as the shorter.
const FIRST_LAG: f64 = 0.03;
/// Where a black body would radiate less than this share of h, radiation bends no curve visibly.
const LEAST_RADIATION: f64 = 0.05;

pub fn is_free<Q: Quantity>(key: &Key<Q>, circumstances: &Circumstances) -> bool {
    circumstances.free.iter().any(|name| name == key.name())
}

/// Gives each of `parameters` the value that one of the same name has among `source`.
pub fn carry_over(source: &[Parameter], values: &[f64], parameters: &mut [Parameter]) {
    for (known, &value) in source.iter().zip(values) {
        if let Some(parameter) = parameters.iter_mut().find(|parameter| parameter.name == known.name) {
            parameter.value = value;
        }
    }
}

/// The rival that frees the fluid's temperature, or the offset of its readings: whichever `key` is.
pub fn fluid_offset<Q: Quantity>(
    model: impl ThermalModel + 'static,
    key: Key<Q>,
    circumstances: &Circumstances,
) -> Option<Rival> {
    // The readings cannot tell an offset of the body's thermometer from one of the fluid.
    if is_free(&key, circumstances) || is_free(&TEMPERATURE_OFFSET, circumstances) {
        return None;
    }
    let stated = model.parameters()[key.position(model.parameters()).ok()?].clone();
    let lower = stated.clamp(stated.value - GREATEST_FLUID_OFFSET);
    let upper = stated.clamp(stated.value + GREATEST_FLUID_OFFSET);
    Some(Rival::new(Effect::FLUID_OFFSET, model, [stated.within(lower, upper)]))
}

/// The rival that frees the exponent of a model whose law is a power law. It is for still fluid, which implies it.
pub fn growth(model: impl ThermalModel + 'static) -> Rival {
    let exponent = Parameter::new(EXPONENT, 0.0).within(0.0, GREATEST_EXPONENT).typically(0.25);
    Rival::new(Effect::H_GROWTH, model, [exponent]).with_expectation(Expectation::Implied)
}

/// That rival of any model that has a surface and takes another law, where a constant h is fitted in still fluid.
pub(crate) fn growth_at_first_surface<M: ThermalModel + ?Sized>(
    model: &M,
    values: &[f64],
    circumstances: &Circumstances,
) -> Option<Rival> {
    if !is_free(&H, circumstances) {
        return None;
    }
    let run = model.surfaces(values).ok()?.into_iter().next()?;
    if run.states.iter().any(|state| state.conditions.velocity().value != 0.0) {
        return None;
    }
    let law = PowerLaw::new(run.surface.convection().constant()?, 0.0).ok()?;
    Some(growth(model.with_law(Arc::new(law))?))
}

/// A model of one body in time, whose parameters have the standard keys.
pub trait BodyInTime: ThermalModel + Sized + 'static {
    /// Its convection law, as stated.
    fn law(&self) -> &Arc<dyn Convection>;

    /// A copy under another law.
    fn with_other_law(&self, law: Arc<dyn Convection>) -> Result<Self>;

    /// A copy whose parameters take the values of these, in order. It gains any of [`SENSOR_LAG`], [`FLUID_DRIFT`] and
    /// [`START_TIME`] that are among them, and ignores other names that it does not have.
    fn restated(&self, parameters: &[Parameter]) -> Result<Self>;
}

/// The growth of h, an offset and a drift of the fluid, a slow sensor, radiation and an earlier start: those that apply,
/// and are not free already.
pub fn of_body(model: &impl BodyInTime, values: &[f64], circumstances: &Circumstances) -> Vec<Rival> {
    let Some(fit) = Fit::new(model, values, circumstances) else {
        return Vec::new();
    };
    [fit.growth(), fit.offset(), fit.drift(), fit.lag(), fit.radiation(), fit.start()]
        .into_iter()
        .flatten()
        .collect()
}

/// What a rival with a lag or with conduction must also free, if the readings begin in mid-run. Its body and its sensor
/// are then not uniform at the first reading, but were at some earlier time within the whole record.
pub fn earlier_start(
    model: &impl BodyInTime,
    values: &[f64],
    circumstances: &Circumstances,
) -> Vec<Parameter> {
    Fit::new(model, values, circumstances).and_then(|fit| fit.earlier_start()).unwrap_or_default()
}

/// A body's model at the values of a fit.
struct Fit<'a, M> {
    model: &'a M,
    circumstances: &'a Circumstances,
    parameters: Vec<Parameter>,
    first_time: f64,
    duration: f64,
}

impl<'a, M: BodyInTime> Fit<'a, M> {
    fn new(model: &'a M, values: &[f64], circumstances: &'a Circumstances) -> Option<Self> {
        model.check(values, &[], None).ok()?;
        let times = model.times()?;
        let first_time = *times.first()?;
        let mut parameters = model.parameters().to_vec();
        for (parameter, &value) in parameters.iter_mut().zip(values) {
            parameter.value = value;
        }
        Some(Self { model, circumstances, parameters, first_time, duration: times.last()? - first_time })
    }

    fn find<Q: Quantity>(&self, key: &Key<Q>) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.is(key))
    }

    fn value_or<Q: Quantity>(&self, key: &Key<Q>, default: f64) -> f64 {
        self.find(key).map_or(default, |parameter| parameter.value)
    }

    fn rival(&self, effect: Effect, free: Vec<Parameter>) -> Option<Rival> {
        let copy = self.model.restated(&[&self.parameters[..], &free].concat()).ok()?;
        Some(Rival::new(effect, copy, free))
    }

    fn growth(&self) -> Option<Rival> {
        let is_still = self.value_or(&VELOCITY, 0.0) == 0.0;
        if !is_still || self.model.law().constant().is_none() || !is_free(&H, self.circumstances) {
            return None;
        }
        let law = PowerLaw::new(watts_per_m2_k(self.find(&H)?.value), 0.0).ok()?;
        Some(growth(self.model.with_other_law(Arc::new(law)).ok()?.restated(&self.parameters).ok()?))
    }

    /// In still fluid radiation is much of a combined h, and unlike free convection it does not fall to zero with ΔT. It is
    /// tried only beside the growth of h, which such a fluid implies.
    fn radiation(&self) -> Option<Rival> {
        let emissivity = self.find(&EMISSIVITY)?;
        let is_combined = emissivity.value == 0.0 && !is_free(&EMISSIVITY, self.circumstances);
        if !is_combined || !self.circumstances.effects.contains(&Effect::H_GROWTH) {
            return None;
        }
        let hottest = self.value_or(&INITIAL_TEMPERATURE, 0.0).max(*self.model.observations().last()?);
        let black = 4.0 * STEFAN_BOLTZMANN.value * hottest.powi(3);
        if black < LEAST_RADIATION * self.find(&H)?.value {
            return None;
        }
        self.rival(Effect::RADIATION, vec![emissivity.clone()])
    }

    /// In mid-run a conducting body is not uniform, and a slow sensor is behind.
    fn start(&self) -> Option<Rival> {
        let conducts = self.find(&CONDUCTIVITY).is_some();
        if !conducts && self.value_or(&SENSOR_LAG, 0.0) == 0.0 {
            return None;
        }
        Some(self.rival(Effect::EARLIER_START, self.earlier_start()?)?.with_expectation(Expectation::Certain))
    }

    fn is_fluid_logged(&self) -> bool {
        self.find(&FLUID_TEMPERATURE_OFFSET).is_some()
    }

    fn offset(&self) -> Option<Rival> {
        let copy = self.model.restated(&self.parameters).ok()?;
        if self.is_fluid_logged() {
            fluid_offset(copy, FLUID_TEMPERATURE_OFFSET, self.circumstances)
        } else {
            fluid_offset(copy, FLUID_TEMPERATURE, self.circumstances)
        }
    }

    fn drift(&self) -> Option<Rival> {
        // A log shows the fluid's drift already.
        if self.is_fluid_logged() || is_free(&FLUID_DRIFT, self.circumstances) {
            return None;
        }
        let stated = self.value_or(&FLUID_DRIFT, 0.0);
        let reach = GREATEST_FLUID_OFFSET / self.duration;
        let drift = Parameter::new(FLUID_DRIFT, TemperatureRate::from_si(stated));
        self.rival(Effect::FLUID_DRIFT, vec![drift.within(stated - reach, stated + reach).typically(reach)])
    }

    fn lag(&self) -> Option<Rival> {
        if is_free(&SENSOR_LAG, self.circumstances) {
            return None;
        }
        let start = self.value_or(&SENSOR_LAG, 0.0).max(self.first_lag());
        let greatest = start.max(GREATEST_LAG * self.duration);
        let mut free =
            vec![Parameter::new(SENSOR_LAG, seconds(start)).within(0.0, greatest).typically(start)];
        free.extend(self.earlier_start().unwrap_or_default());
        self.rival(Effect::SENSOR_LAG, free)
    }

    fn first_lag(&self) -> f64 {
        let derived = self.model.derived(&Parameter::values(&self.parameters)).unwrap_or_default();
        let time_constant = derived.iter().find(|parameter| parameter.is(&TIME_CONSTANT));
        FIRST_LAG * time_constant.map_or(self.duration, |parameter| parameter.value.min(self.duration))
    }

    fn earlier_start(&self) -> Option<Vec<Parameter>> {
        let earliest = self.circumstances.record_start?.value;
        let is_stated = self.value_or(&START_TIME, self.first_time) != self.first_time;
        if earliest >= self.first_time || is_stated || is_free(&START_TIME, self.circumstances) {
            return None;
        }
        let start = Parameter::new(START_TIME, seconds(earliest.max(self.first_time - self.first_lag())));
        let mut free = vec![start.within(earliest, self.first_time).typically(self.duration)];

        let mut initial = self.find(&INITIAL_TEMPERATURE)?.clone();
        if initial.from_reading || is_free(&INITIAL_TEMPERATURE, self.circumstances) {
            if let Some([least, greatest]) = self.circumstances.record_range {
                initial = initial.within(least.value, greatest.value);
                initial.value = initial.clamp(initial.value);
            }
            free.push(initial);
        }
        Some(free)
    }
}
