//! What the checks on a fit are told of a fin.

use std::sync::Arc;

use heatlab_core::exchange::{Exchange, Losses};
use heatlab_core::keys::{FLUID_TEMPERATURE, H};
use heatlab_core::rivals;
use heatlab_core::units::*;
use heatlab_core::{
    Circumstances, ConstantH, Convection, Key, Model, Parameter, PowerLaw, Result, Rival, Surface,
    SurfaceRun, SurfaceState, ThermalModel,
};

use super::law_model::FinLawModel;
use super::{Fin, FinModel, FinTip};

/// The states of a fin are taken at the ends of this many equal lengths.
const STATE_INTERVALS: u32 = 12;
/// Beyond this many decay lengths, ΔT is under a tenth of the base's. Little heat leaves there, so it does not matter
/// whether a law is in its range.
const WORKING_DECAYS: f64 = 2.3;

/// The surface of a fin whose temperature in K at each position is `profile`. Its states run from the base.
pub(super) fn surface_run(
    fin: &Fin,
    surface: Surface,
    losses: &Losses,
    mean_h: HeatTransferCoefficient,
    profile: impl Fn(f64) -> f64,
) -> Result<SurfaceRun> {
    let span = match fin.tip {
        FinTip::Fixed(_) => fin.length,
        _ => fin.length.min(WORKING_DECAYS / fin.decay_rate(mean_h.value)),
    };
    let mut states = Vec::new();
    for i in 0..=STATE_INTERVALS {
        let temperature = profile(span * f64::from(i) / f64::from(STATE_INTERVALS));
        let conditions = losses.conditions(temperature, losses.fluid_temperature)?;
        states
            .push(SurfaceState::new(conditions, losses.coefficient(temperature, losses.fluid_temperature)?));
    }
    let mut run = SurfaceRun::new(surface, states);
    run.mean_h = Some(mean_h);
    run.lumped_depth = Some(fin.cross_section() / fin.perimeter());
    run.conductivity = Some(fin.conductivity());
    Ok(run)
}

pub(super) fn heat_rate(value: Power) -> Parameter {
    Parameter::new(Key::new("heat_rate"), value)
}

impl FinModel {
    /// The rival in which h grows with ΔT, and so falls along the fin.
    fn growth(&self, values: &[f64]) -> Result<Rival> {
        let law = PowerLaw::new(H.value(self.parameters(), values)?, 0.0)?;
        // Its h includes radiation, as this model's does.
        let surface = self.surface().clone().with_convection(law).with_emissivity(0.0)?;
        Ok(rivals::growth(FinLawModel::new(self, &surface)?.starting_from(self, values)))
    }
}

/// Under [another law](ThermalModel::with_law) the fin is solved as [`Fin::solve_under`] solves it, so the law is taken
/// at the fin's own temperature at every point, and radiation is added if its [surface](FinModel::with_surface) has an
/// emissivity.
///
/// The derived values are `heat_rate` and, where the tip convects or is insulated, `efficiency` and `effectiveness`.
impl ThermalModel for FinModel {
    fn surfaces(&self, values: &[f64]) -> Result<Vec<SurfaceRun>> {
        let solution = self.solution(values)?;
        let surface = self.surface().clone().with_convection(ConstantH::new(solution.h())?);
        let mut losses = Exchange::new(&surface, &self.ambient())?.stated().clone();
        losses.fluid_temperature = solution.fluid_temperature().value;
        let mut run = surface_run(&solution.fin(), surface, &losses, solution.h(), |x| solution.profile(x))?;
        run.h_includes_radiation = true;
        Ok(vec![run])
    }

    fn with_law(&self, law: Arc<dyn Convection>) -> Option<Box<dyn ThermalModel>> {
        let model = FinLawModel::new(self, &self.surface().clone().with_convection(law)).ok()?;
        Some(Box::new(model))
    }

    fn rivals(&self, values: &[f64], circumstances: &Circumstances) -> Vec<Rival> {
        if self.solution(values).is_err() {
            return Vec::new();
        }
        let mut found = Vec::new();
        if self.ambient().velocity().value == 0.0 && rivals::is_free(&H, circumstances) {
            found.extend(self.growth(values).ok());
        }
        found.extend(rivals::fluid_offset(self.starting_at(values), FLUID_TEMPERATURE, circumstances));
        found
    }

    fn derived(&self, values: &[f64]) -> Result<Vec<Parameter>> {
        let solution = self.solution(values)?;
        let mut derived = vec![heat_rate(solution.heat_rate())];
        // With any other tip these exist only for some values.
        if matches!(self.fin().tip, FinTip::Convecting | FinTip::Insulated) {
            let ratio = |name, value, most| Parameter::new(Key::new(name), value).within(0.0, most);
            derived.extend(solution.efficiency().map(|value| ratio("efficiency", value, 1.0)));
            derived
                .extend(solution.effectiveness().map(|value| ratio("effectiveness", value, f64::INFINITY)));
        }
        Ok(derived)
    }
}
