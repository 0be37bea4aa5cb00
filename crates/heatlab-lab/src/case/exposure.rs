//! One surface in one fluid under one law: `[body]`'s shape with `[fluid]` and `[convection]`.

use std::sync::Arc;

use heatlab::exchange::Exchange;
use heatlab::prelude::*;
use heatlab_data::Role;

use super::body::Solid;
use super::{Law, Section, Tables, Uncertainties, fluid, law};
use crate::columns::Columns;
use crate::{Case, Result};

/// A solid's surface, the fluid around it, and the law by which it convects.
#[derive(Debug, Clone)]
pub(crate) struct Exposure {
    /// The shape as the flow sees it, and its finish, with no law.
    pub(crate) surface: Surface,
    pub(crate) solid: Solid,
    pub(crate) fluid: Arc<dyn Fluid>,
    pub(crate) ambient: Ambient,
    pub(crate) law: Law,
    /// The uncertainties of all these, in one run. Empty until [`Exposure::in_run`].
    pub(crate) uncertainties: Uncertainties,
}

impl Tables<'_> {
    /// Whether the fluid moves in any run: as stated, in a column, or in a simulation's list once that is read.
    pub(crate) fn has_flow(&self, ambient: &Ambient) -> bool {
        ambient.velocity().value > 0.0
            || self.settings.has(Role::Velocity)
            || self.top.has("simulate.velocities")
    }
}

impl Exposure {
    /// Reads `around`, which is `[fluid]` with any keys of the kind's own already read, and `[convection]`.
    pub(crate) fn read(tables: &Tables, around: &Section, surface: Surface, solid: Solid) -> Result<Self> {
        let fluid = fluid::fluid(around)?;
        let ambient = fluid::ambient(around)?;
        around.finish("a fluid with constant properties")?;

        let convection = tables.top.section("convection", law::KEYS)?;
        let law = Law::read(&convection, &fluid, surface.geometry(), tables.has_flow(&ambient))?;
        convection.finish(format_args!("the law \"{}\"", law.name))?;
        Ok(Self { surface, solid, fluid, ambient, law, uncertainties: Uncertainties::default() })
    }

    pub(crate) fn geometry(&self) -> &Arc<dyn Geometry> {
        self.surface.geometry()
    }

    /// The surface with the case's law.
    pub(crate) fn convecting_surface(&self) -> Surface {
        self.surface.clone().with_convection(self.law.convection.clone())
    }

    /// A copy for one run, with the fluid's temperature and speed replaced where they are given.
    pub(crate) fn in_run(
        &self,
        case: &Case,
        temperature: Option<Temperature>,
        velocity: Option<Velocity>,
    ) -> heatlab::Result<Self> {
        let stated = self.ambient;
        let mut ambient = Ambient::new(temperature.unwrap_or(stated.temperature()))?
            .with_pressure(stated.pressure())?
            .with_velocity(velocity.unwrap_or(stated.velocity()))?;
        if let Some(walls) = stated.surroundings() {
            ambient = ambient.with_surroundings(walls)?;
        }
        Ok(Self { ambient, uncertainties: case.uncertainties.independent_copy(), ..self.clone() })
    }

    /// A copy under the recommended correlation, unless the case has an h of its own.
    pub(crate) fn with_known_law(&self) -> Self {
        let mut known = self.clone();
        if !known.law.is_known {
            known.law = Law::recommended(&known.fluid);
        }
        known
    }

    /// The state of the surface at this temperature, in fluid at that one.
    pub(crate) fn conditions(&self, surface: Temperature, fluid: Temperature) -> heatlab::Result<Conditions> {
        Conditions::new(surface, fluid)?
            .with_velocity(self.ambient.velocity())?
            .with_pressure(self.ambient.pressure())
    }

    /// A diagnosis that knows what the case says of the solid and the fluid.
    pub(crate) fn diagnosis(&self) -> heatlab::Result<Diagnosis> {
        self.solid.inform(Diagnosis::default().with_fluid(self.fluid.clone()))
    }

    /// What another law or model may need that this one does not: the fluid's properties, the state of its flow and the
    /// solid's conductivity, each with its stated uncertainty.
    pub(crate) fn other_inputs(&self) -> heatlab::Result<Inputs> {
        let mut parameters = self.fluid.parameters();
        parameters.push(Parameter::new(PRESSURE, self.ambient.pressure()));
        // A fan that is off has no error.
        if self.ambient.velocity().value > 0.0 {
            parameters.push(Parameter::new(VELOCITY, self.ambient.velocity()));
        }
        parameters.push(Parameter::new(EMISSIVITY, self.surface.emissivity()));
        parameters
            .extend(self.solid.conductivity.map(|conductivity| Parameter::new(CONDUCTIVITY, conductivity)));
        self.uncertainties.inputs(&parameters)
    }

    /// Refuses a case in which the fluid's temperature is neither stated, logged nor free.
    pub(crate) fn check_fluid_is_known(case: &Case, columns: &Columns, free: &[String]) -> Result<()> {
        let is_logged = !columns.fluid_temperature.is_empty();
        if is_logged || case.origin.has("fluid.temperature") || is_among(FLUID_TEMPERATURE, free) {
            return Ok(());
        }
        let remedy = "[fluid] needs `temperature`, as in temperature = \"22 °C\"; or name a fluid_temperature column, or fit it";
        Err(case.origin.error("fluid", remedy))
    }

    /// Refuses to fit the fluid's temperature in a model that takes it from a column, row by row.
    pub(crate) fn check_log_is_not_free(case: &Case, columns: &Columns, free: &[String]) -> Result<()> {
        if columns.fluid_temperature.is_empty() || !is_among(FLUID_TEMPERATURE, free) {
            return Ok(());
        }
        let remedy = "the fluid's temperature is a column, so it cannot be fitted; free fluid_temperature_offset instead";
        Err(case.origin.error("fit.free", remedy))
    }

    /// Refuses a case in which h is neither stated nor free.
    pub(crate) fn check_h_is_known(&self, case: &Case, free: &[String]) -> Result<()> {
        if self.law.is_known || is_among(H, free) {
            return Ok(());
        }
        let remedy =
            "h is neither stated nor free; add it here, or give `h` or a correlation under [convection]";
        Err(case.origin.error("fit.free", remedy))
    }

    /// The exposed area, with the dimensions as they are in `inputs`.
    pub(crate) fn area(&self, inputs: &Inputs) -> heatlab::Result<Uncertain<Area>> {
        let all: Vec<Parameter> = inputs.iter().map(|(parameter, _)| parameter.clone()).collect();
        let mut places = Vec::new();
        for dimension in self.geometry().parameters() {
            places.push(Parameter::position(&all, &dimension.name)?);
        }
        let area = |values: &[f64]| {
            let sizes: Vec<f64> = places.iter().map(|&place| values[place]).collect();
            Ok(vec![self.geometry().with_parameters(&sizes)?.area().value])
        };
        Ok(Uncertain::from_si(inputs.propagate(area)?.remove(0)))
    }

    /// The h that the case's own law gives, as uncertain as its factor, the shape, the fluid and its speed make it.
    pub(crate) fn own_h(
        &self,
        conditions: &Conditions,
    ) -> heatlab::Result<Uncertain<HeatTransferCoefficient>> {
        self.uncertain_h(&self.law.convection, conditions, true)
    }

    /// The h that a correlation gives. What the case says of its own law's factor does not apply to it.
    pub(crate) fn correlation_h(
        &self,
        law: &Arc<dyn Convection>,
        conditions: &Conditions,
    ) -> heatlab::Result<Uncertain<HeatTransferCoefficient>> {
        self.uncertain_h(law, conditions, false)
    }

    fn uncertain_h(
        &self,
        law: &Arc<dyn Convection>,
        conditions: &Conditions,
        is_own_law: bool,
    ) -> heatlab::Result<Uncertain<HeatTransferCoefficient>> {
        let surface = conditions.surface_temperature();
        let fluid = conditions.fluid_temperature();
        let ambient = Ambient::new(fluid)?
            .with_velocity(conditions.velocity())?
            .with_pressure(conditions.pressure())?;
        let exchange = Exchange::new(&self.surface.clone().with_convection(law.clone()), &ambient)?;
        let value = |parameter: &Parameter| {
            let is_other_factor = !is_own_law && parameter.role == heatlab::ParameterRole::ConvectionFactor;
            // A fan that is off has no error.
            let is_fan_off = parameter.name == VELOCITY.name() && parameter.value == 0.0;
            if is_other_factor || is_fan_off {
                Uncertain::exact(parameter.value)
            } else {
                self.uncertainties.value(&parameter.name, parameter.value)
            }
        };
        let inputs =
            Inputs::from_values(exchange.parameters(), exchange.parameters().iter().map(value).collect())?;
        let h =
            |values: &[f64]| Ok(vec![exchange.at(values)?.coefficient(surface.value, fluid.value)?.h.value]);
        Ok(Uncertain::from_si(inputs.propagate(h)?.remove(0)))
    }
}

/// Whether a key's parameter is among these names.
pub(crate) fn is_among<Q: Quantity>(key: Key<Q>, names: &[String]) -> bool {
    names.iter().any(|name| name == key.name())
}
