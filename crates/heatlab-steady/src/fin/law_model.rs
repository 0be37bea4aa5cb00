//! A fin's readings under a convection law.

use std::sync::Arc;

use heatlab_core::exchange::Exchange;
use heatlab_core::keys::{FLUID_TEMPERATURE, H};
use heatlab_core::numeric::expect_values;
use heatlab_core::rivals;
use heatlab_core::{
    Circumstances, Convection, Model, Parameter, ParameterRole, Result, Rival, Sampling, Surface, SurfaceRun,
    ThermalModel,
};

use super::profile::SETTLED;
use super::thermal::{heat_rate, surface_run};
use super::{FinModel, FinProfile};

/// The readings of a [`FinModel`], predicted by a [`FinProfile`].
///
/// The parameters are those of the finish, the ambient and the law, then the rest of the [`FinModel`]'s. The shape
/// that the flow sees stays as stated, since its dimensions would repeat the names of the fin's.
#[derive(Debug, Clone)]
pub(super) struct FinLawModel {
    uniform: FinModel,
    exchange: Exchange,
    parameters: Vec<Parameter>,
    /// How many of the parameters are the exchange's.
    exchanged: usize,
    /// Where each parameter of `uniform` stands among these. Its h has no place.
    places: Vec<Option<usize>>,
}

impl FinLawModel {
    pub(super) fn new(uniform: &FinModel, surface: &Surface) -> Result<Self> {
        let exchange = Exchange::new(surface, &uniform.ambient())?;
        let exchanged = exchange.parameters().len() - surface.geometry().parameters().len();
        let mut parameters = exchange.parameters()[..exchanged].to_vec();
        let mut places = Vec::new();
        for parameter in uniform.parameters() {
            if parameter.is(&H) {
                places.push(None);
            } else if parameter.is(&FLUID_TEMPERATURE) {
                places.push(Some(Exchange::FLUID_TEMPERATURE));
            } else {
                places.push(Some(parameters.len()));
                parameters.push(parameter.clone());
            }
        }
        Ok(Self { uniform: uniform.clone(), exchange, parameters, exchanged, places })
    }

    /// The same model, with its parameters starting from those of the same names in another.
    pub(super) fn starting_from(mut self, other: &dyn Model, values: &[f64]) -> Self {
        rivals::carry_over(other.parameters(), values, &mut self.parameters);
        self
    }

    fn exchange_values(&self, values: &[f64]) -> Result<Vec<f64>> {
        expect_values(values, self.parameters.len())?;
        let mut all = Parameter::values(self.exchange.parameters());
        all[..self.exchanged].copy_from_slice(&values[..self.exchanged]);
        Ok(all)
    }

    /// The values for the model with a uniform h, which keeps its stated h.
    fn uniform_values(&self, values: &[f64]) -> Vec<f64> {
        let stated = self.uniform.parameters().iter();
        stated
            .zip(&self.places)
            .map(|(parameter, place)| place.map_or(parameter.value, |i| values[i]))
            .collect()
    }

    fn profile(&self, values: &[f64]) -> Result<FinProfile> {
        let losses = self.exchange.at(&self.exchange_values(values)?)?;
        let uniform = self.uniform.solution(&self.uniform_values(values))?;
        FinProfile::new(uniform.fin(), losses, uniform.base_temperature())
    }

    /// Starts as the model with a uniform h would, and sizes the law to give that h.
    fn guess(&self, values: &mut [f64], free: &[usize]) -> Result<()> {
        self.check(values, free, None)?;
        let factor =
            free.iter().copied().find(|&i| self.parameters[i].role == ParameterRole::ConvectionFactor);
        let is_free = |place: Option<usize>| place.or(factor).is_some_and(|i| free.contains(&i));
        let uniform_free: Vec<usize> = (0..self.places.len()).filter(|&i| is_free(self.places[i])).collect();
        let mut uniform = self.uniform_values(values);
        let h = H.position(self.uniform.parameters())?;
        uniform[h] = self.uniform.parameters()[h].clamp(self.profile(values)?.mean_h()?.value);
        self.uniform.start(&mut uniform, &uniform_free);
        for &i in &uniform_free {
            if let Some(place) = self.places[i] {
                values[place] = uniform[i];
            }
        }
        if let Some(i) = factor {
            let sized = values[i] * uniform[h] / self.profile(values)?.mean_h()?.value;
            if sized.is_finite() {
                values[i] = self.parameters[i].clamp(sized);
            }
        }
        Ok(())
    }
}

impl Model for FinLawModel {
    fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    fn observations(&self) -> &[f64] {
        self.uniform.observations()
    }

    fn predict(&self, values: &[f64]) -> Result<Vec<f64>> {
        let profile = self.profile(values)?;
        let shown = self.uniform.shown(&profile.fin(), values, |x| profile.profile(x))?;
        Ok(self.uniform.for_each_reading(&shown))
    }

    fn start(&self, values: &mut [f64], free: &[usize]) {
        let mut guessed = values.to_vec();
        if self.guess(&mut guessed, free).is_ok() {
            values.copy_from_slice(&guessed);
        }
    }

    fn accuracy(&self) -> f64 {
        SETTLED
    }

    fn sampling(&self) -> Sampling<'_> {
        self.uniform.sampling()
    }
}

impl ThermalModel for FinLawModel {
    fn surfaces(&self, values: &[f64]) -> Result<Vec<SurfaceRun>> {
        let profile = self.profile(values)?;
        let surface = self.exchange.surface(&self.exchange_values(values)?)?;
        let run = surface_run(&profile.fin(), surface, profile.losses(), profile.mean_h()?, |x| {
            profile.profile(x)
        })?;
        Ok(vec![run])
    }

    fn with_law(&self, law: Arc<dyn Convection>) -> Option<Box<dyn ThermalModel>> {
        self.uniform.with_law(law)
    }

    fn rivals(&self, values: &[f64], circumstances: &Circumstances) -> Vec<Rival> {
        if expect_values(values, self.parameters.len()).is_err() {
            return Vec::new();
        }
        let copy = self.clone().starting_from(self, values);
        rivals::fluid_offset(copy, FLUID_TEMPERATURE, circumstances).into_iter().collect()
    }

    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        Ok(vec![heat_rate(self.profile(values)?.heat_rate())])
    }
}
