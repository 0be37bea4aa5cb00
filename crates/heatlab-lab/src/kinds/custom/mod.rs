//! Any model that was built and fitted in code, with no case file.

mod views;

use std::sync::Arc;

use heatlab::prelude::*;
use heatlab::{Analysis, SurfaceRun, SurfaceState, ThermalModel};
pub(crate) use views::CustomViews;

use crate::case::body::Solid;
use crate::case::{Exposure, Law, Method, Uncertainties};
use crate::columns::Columns;
use crate::experiment::{Experiment, Fitted, Subject};
use crate::results::Quantity;
use crate::{CaseResult, Result};

pub(crate) const NAME: &str = "custom";

impl CaseResult {
    /// The result of any model that was built and fitted in code, your own included. [`Results`](crate::Results) then
    /// gives its text, its JSON and its report, as for a case file.
    ///
    /// A model that has one [surface](ThermalModel::surfaces) is compared with the correlations too.
    ///
    /// ```
    /// use heatlab::Analysis;
    /// use heatlab::prelude::*;
    /// use heatlab_lab::{CaseResult, Results};
    ///
    /// let times = [0.0, 6.0, 12.0, 18.0, 24.0, 30.0, 36.0].map(minutes);
    /// let temperatures = [80.6, 71.8, 64.4, 58.2, 53.0, 48.5, 44.7].map(celsius);
    /// let plate = Plate::vertical(meters(0.335), meters(0.610), inches(0.5))?.one_face_exposed();
    /// let body = LumpedBody::new(plate, kilograms(6.51), joules_per_kg_k(900.0))?.with_emissivity(0.98)?;
    /// let cooling = Cooling::new(body, kelvin(294.0), Readings::new(times, temperatures)?)?;
    /// let estimate = LeastSquares::default().fit(&cooling, (H, INITIAL_TEMPERATURE))?;
    ///
    /// let result = CaseResult::from_analysis("A plate", Analysis::new(cooling, estimate)?)?;
    /// assert!(result.correlations["plate-vertical-churchill-chu"].scale.is_some());
    /// println!("{}", Results::new([Ok(result)]).to_text(false));
    /// # Ok::<(), heatlab_lab::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the model fails at its fitted values.
    pub fn from_analysis(title: impl Into<String>, analysis: Analysis) -> Result<Self> {
        let model = analysis.shared_model();
        let mut columns = Columns { lines: (1..=model.observations().len()).collect(), ..Columns::default() };
        columns.time =
            model.times().into_iter().flat_map(|times| times.iter().copied().map(seconds)).collect();
        columns.temperatures = vec![model.observations().iter().copied().map(kelvin).collect()];
        columns.headers = vec!["Temperature".to_owned()];
        columns.record.file = title.into();
        columns.record.description = "Readings given by a program.".to_owned();
        columns.record.temperature_unit = "°C".to_owned();
        columns.record.time_unit = "s".to_owned();

        let estimate = analysis.estimate();
        let free: Vec<String> = estimate.parameters().iter().map(|fitted| fitted.name.to_string()).collect();
        let exposure = match analysis.surfaces() {
            [only] => exposure(only, &analysis)?,
            _ => None,
        };
        let run = CustomRun { model, exposure };
        Experiment::without_case(NAME, run, estimate.inputs().clone(), &free, Arc::new(columns))
            .report(Some(analysis))
    }

    /// The verdict that the result was made from. `None` for one that was read back from JSON, and for steady rows that
    /// were not fitted.
    pub fn analysis(&self) -> Option<&Analysis> {
        self.fitted()?.analysis()
    }
}

/// The state that is farthest from the fluid's temperature, where h matters most.
fn leading_state(run: &SurfaceRun) -> Option<&SurfaceState> {
    let excess = |state: &SurfaceState| state.conditions.difference().value.abs();
    run.states.iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))
}

/// What a case file would have said of the model's one surface.
fn exposure(run: &SurfaceRun, analysis: &Analysis) -> heatlab::Result<Option<Exposure>> {
    let Some(state) = leading_state(run) else { return Ok(None) };
    let conditions = state.conditions;
    let ambient = Ambient::new(conditions.fluid_temperature())?
        .with_velocity(conditions.velocity())?
        .with_pressure(conditions.pressure())?;
    Ok(Some(Exposure {
        surface: run.surface.clone(),
        solid: Solid { mass: run.mass, conductivity: run.conductivity, ..Solid::default() },
        fluid: analysis.fluid().clone(),
        ambient,
        law: Law::given(run.surface.convection().clone()),
        uncertainties: Uncertainties::default(),
    }))
}

#[derive(Debug)]
struct CustomRun {
    model: Arc<dyn ThermalModel>,
    exposure: Option<Exposure>,
}

impl Subject for CustomRun {
    fn model(&self) -> Arc<dyn ThermalModel> {
        self.model.clone()
    }

    fn exposure(&self) -> Option<&Exposure> {
        self.exposure.as_ref()
    }

    fn complete(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        // An estimate does not say which method made it, unless that left a posterior.
        if result.method.is_some() {
            result.method =
                Some(if result.convergence.is_some() { "bayesian" } else { Method::UNRECORDED }.to_owned());
        }
        let (Some(exposure), Some(analysis)) = (&self.exposure, fitted.analysis()) else { return Ok(()) };
        let run = &analysis.surfaces()[0];
        if run.h_includes_radiation {
            result.mark_combined("The model has no radiation");
        }
        if let Some(state) = leading_state(run) {
            exposure.compare(fitted, &state.conditions, state.coefficient.h, result);
        }
        Ok(())
    }

    fn truth(&self, _: &Inputs) -> heatlab::Result<Vec<(String, Quantity)>> {
        Ok(Vec::new())
    }
}
