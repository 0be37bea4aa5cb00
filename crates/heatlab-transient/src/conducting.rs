//! The same body with a temperature inside, for one that is too thick to be a lump.

use heatlab_conduction::{ConductingBody, Plunge, PlungeModel, Probe, Signal};
use heatlab_core::keys::INITIAL_TEMPERATURE;
use heatlab_core::rivals::{self, BodyInTime};
use heatlab_core::units::*;
use heatlab_core::{Circumstances, Effect, Expectation, Model, Parameter, Result, Rival};

use crate::{Cooling, Series, Transient};

/// Below this h L/k, conduction changes a fitted h by under 0.03 %, which no readings show.
const NEGLIGIBLE_BIOT: f64 = 1e-3;

impl Transient {
    /// The same body, ambient and inputs, with conduction inside the body. A stated mass still sets the heat capacity.
    ///
    /// # Errors
    /// If the conductivity is not above zero, or the shape names no
    /// [conduction paths](heatlab_core::Geometry::conduction_paths).
    pub fn conducting(&self, conductivity: Conductivity) -> Result<Plunge> {
        let lump = self.body();
        let surface = lump.surface().clone();
        let body = if lump.is_weighed() {
            ConductingBody::new(surface, lump.mass(), lump.specific_heat(), conductivity)?
        } else {
            let density = lump.mass() / surface.geometry().volume();
            ConductingBody::from_density(surface, density, lump.specific_heat(), conductivity)?
        };
        let mut plunge = Plunge::new(body, *self.ambient())?
            .with_sensor_lag(self.lag.unwrap_or_default())?
            .with_fluid_drift(self.drift.unwrap_or_default())?;
        if let Some(start) = self.start {
            plunge = plunge.with_start_time(start)?;
        }
        if let Some(fluid) = &self.fluid {
            plunge = plunge.with_fluid_temperature(signal(fluid, false)?)?;
        }
        if let Some(heater) = &self.heater {
            plunge =
                plunge.with_heater(signal(&heater.power, heater.is_held)?, heater.factor, heater.loss)?;
            if let Some((voltage, current)) = &heater.meters {
                plunge =
                    plunge.with_meters(signal(voltage, heater.is_held)?, signal(current, heater.is_held)?);
            }
        }
        Ok(plunge)
    }
}

fn signal<Q: Quantity>(series: &Series<Q>, is_held: bool) -> Result<Signal<Q>> {
    if is_held {
        Signal::held(series.times(), series.values())
    } else {
        Signal::logged(series.times(), series.values())
    }
}

impl Cooling {
    /// The same readings, taken at the centre of a body that conducts. Its parameters keep their names and meanings.
    ///
    /// # Errors
    /// As [`Transient::conducting`].
    pub fn conducting(&self, conductivity: Conductivity) -> Result<PlungeModel> {
        self.conducting_with(
            conductivity,
            [Probe::new("", self.readings().times(), self.readings().values())?],
        )
    }

    /// As [`Cooling::conducting`], with these sensors in place of the readings.
    ///
    /// # Errors
    /// As [`Transient::conducting`] and [`PlungeModel::new`].
    pub fn conducting_with(
        &self,
        conductivity: Conductivity,
        probes: impl IntoIterator<Item = Probe>,
    ) -> Result<PlungeModel> {
        let mut model = PlungeModel::new(self.transient().conducting(conductivity)?, probes)?;
        let mut stated = self.parameters().to_vec();
        let initial = stated.remove(INITIAL_TEMPERATURE.position(&stated)?);
        if !initial.from_reading {
            model = model.with_initial_temperature(kelvin(initial.value))?;
        }
        model.restated(&stated)
    }

    /// The rival that conducts, where the conductivity is known and the body is thick enough for it to matter.
    pub(crate) fn conduction_rival(&self, values: &[f64], circumstances: &Circumstances) -> Option<Rival> {
        let conductivity = circumstances.conductivity?;
        // This is asked of every model that is tried, so the readings are copied only for a rival that is offered.
        let fitted = self.restated(&with_values(self.parameters(), values)).ok()?;
        let ends = [self.readings().start(), self.readings().end()];
        let sketch = Probe::new("", ends, [kelvin(self.readings().values[0]); 2]).ok()?;
        let sketch =
            fitted.conducting_with(conductivity, [sketch]).ok()?.restated(fitted.parameters()).ok()?;
        if sketch.course(&Parameter::values(sketch.parameters())).ok()?.numbers().ok()?.biot < NEGLIGIBLE_BIOT
        {
            return None;
        }
        let free = rivals::earlier_start(self, values, circumstances);
        let model =
            self.conducting(conductivity).ok()?.restated(&[fitted.parameters(), &free].concat()).ok()?;
        Some(Rival::new(Effect::CONDUCTION, model, free).with_expectation(Expectation::Certain))
    }
}

fn with_values(parameters: &[Parameter], values: &[f64]) -> Vec<Parameter> {
    let mut parameters = parameters.to_vec();
    parameters.iter_mut().zip(values).for_each(|(parameter, &value)| parameter.value = value);
    parameters
}
