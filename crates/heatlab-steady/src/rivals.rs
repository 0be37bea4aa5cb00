//! The effects that steady rows and fins may leave out, and the limits within which each is believable.

use heatlab_core::keys::{EXPONENT, TEMPERATURE_OFFSET};
use heatlab_core::units::Quantity;
use heatlab_core::{Circumstances, Effect, Expectation, Key, Parameter, Rival, ThermalModel};

/// In kelvin. A fluid further than this from its stated temperature would have been noticed.
const GREATEST_FLUID_OFFSET: f64 = 5.0;
/// Turbulent free convection has an exponent of 1/3, and no free convection has more.
const GREATEST_EXPONENT: f64 = 0.35;

pub(crate) fn is_free<Q: Quantity>(key: &Key<Q>, circumstances: &Circumstances) -> bool {
    circumstances.free.iter().any(|name| name == key.name())
}

/// Gives each of `parameters` the value that one of the same name has among `source`.
pub(crate) fn carry_over(source: &[Parameter], values: &[f64], parameters: &mut [Parameter]) {
    for (known, &value) in source.iter().zip(values) {
        if let Some(parameter) = parameters.iter_mut().find(|parameter| parameter.name == known.name) {
            parameter.value = value;
        }
    }
}

/// The rival that frees the fluid's temperature, or the offset of its readings: whichever `key` is.
pub(crate) fn fluid_offset<Q: Quantity>(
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
pub(crate) fn growth(model: impl ThermalModel + 'static) -> Rival {
    let exponent = Parameter::new(EXPONENT, 0.0).within(0.0, GREATEST_EXPONENT).typically(0.25);
    Rival::new(Effect::H_GROWTH, model, [exponent]).with_expectation(Expectation::Implied)
}
