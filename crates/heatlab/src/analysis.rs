//! The one verdict on a fit.

use std::fmt;
use std::sync::Arc;

use heatlab_core::{Convection, Finding, Fluid, Parameter, ParameterRole, Result, SurfaceRun, ThermalModel};
use heatlab_estimate::{Derived, Estimate};

use crate::diagnosis::gravest_first;
use crate::{Diagnosis, Explanations, Scale, refit, scale};

/// All that is concluded from one fit: the estimate, the findings, the explanations and the derived values.
///
/// The command and its reports read this and judge nothing themselves, so they cannot disagree with a program that
/// does. It prints as a short summary in SI.
///
/// ```
/// use heatlab::Analysis;
/// use heatlab::prelude::*;
///
/// let times = [0.0, 6.0, 12.0, 18.0, 24.0, 30.0, 36.0].map(minutes);
/// let temperatures = [80.6, 71.8, 64.4, 58.2, 53.0, 48.5, 44.7].map(celsius);
/// let plate = Plate::vertical(meters(0.335), meters(0.610), inches(0.5))?.one_face_exposed();
/// let body = LumpedBody::new(plate, kilograms(6.51), joules_per_kg_k(900.0))?.with_emissivity(0.98)?;
/// let cooling = Cooling::new(body, kelvin(294.0), Readings::new(times, temperatures)?)?;
/// let estimate = LeastSquares::default().fit(&cooling, (H, INITIAL_TEMPERATURE))?;
///
/// let analysis = Analysis::new(cooling, estimate)?;
/// assert!(analysis.findings().is_empty());
/// let scale = analysis.scale(RecommendedLaw::new(Air)).expect("h was measured");
/// assert_eq!(scale.is_within_scatter, Some(true));
/// # Ok::<(), heatlab::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Analysis {
    pub(crate) diagnosis: Diagnosis,
    model: Arc<dyn ThermalModel>,
    estimate: Estimate,
    findings: Vec<Finding>,
    explanations: Option<Explanations>,
    surfaces: Vec<SurfaceRun>,
    derived: Vec<DerivedValue>,
}

/// One of a model's [derived](ThermalModel::derived) values, as sure as the fit leaves it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DerivedValue {
    /// Its name, unit and role.
    pub parameter: Parameter,
    /// Its value in SI, with its budget and interval, and whether the readings determine it.
    pub result: Derived<f64>,
}

impl Analysis {
    /// Judges a fit of a body in air. [`Diagnosis::analyse`] can be told more of the experiment.
    ///
    /// # Errors
    /// As [`Diagnosis::analyse`].
    pub fn new(model: impl ThermalModel + 'static, estimate: Estimate) -> Result<Self> {
        Diagnosis::default().analyse(model, estimate)
    }

    pub(crate) fn assemble(
        diagnosis: Diagnosis,
        model: Arc<dyn ThermalModel>,
        estimate: Estimate,
        findings: Vec<Finding>,
        explanations: Option<Explanations>,
    ) -> Result<Self> {
        let surfaces = model.surfaces(&estimate.values())?;
        let derived = derive(&*model, &estimate)?;
        Ok(Self { diagnosis, model, estimate, findings, explanations, surfaces, derived })
    }

    /// Adds findings from outside the model, such as rows of a file that could not be used.
    #[must_use]
    pub fn with_findings(mut self, findings: impl IntoIterator<Item = Finding>) -> Self {
        self.findings.extend(findings);
        self.findings = gravest_first(self.findings);
        self
    }

    /// The stated model.
    pub fn model(&self) -> &dyn ThermalModel {
        &*self.model
    }

    /// The stated model, to keep.
    #[doc(hidden)]
    pub fn shared_model(&self) -> Arc<dyn ThermalModel> {
        self.model.clone()
    }

    /// Its estimate. A parameter that a finding shows to be not determined is so here too.
    pub fn estimate(&self) -> &Estimate {
        &self.estimate
    }

    /// What the data and the result show, gravest first.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The other models that were tried. `None` if the model has no rivals, if they were turned off, and for a part of
    /// a joint fit.
    pub fn explanations(&self) -> Option<&Explanations> {
        self.explanations.as_ref()
    }

    /// The model's derived values. For one of your own, use [`Estimate::derive`].
    pub fn derived(&self) -> &[DerivedValue] {
        &self.derived
    }

    /// The model's surfaces at the fitted values.
    pub fn surfaces(&self) -> &[SurfaceRun] {
        &self.surfaces
    }

    /// The fluid around them.
    pub fn fluid(&self) -> &Arc<dyn Fluid> {
        &self.diagnosis.fluid
    }

    /// Whether an h, or the factor on a correlation, was fitted.
    pub fn measures_h(&self) -> bool {
        let free = refit::free_parameters(&self.estimate);
        free.iter().any(|parameter| parameter.role == ParameterRole::ConvectionFactor)
    }

    /// The factor on a law that best fits the same readings, with the other free parameters refitted. This is the fair
    /// comparison with a correlation, since both then follow the body through the whole run.
    ///
    /// `None` where no h was [measured](Self::measures_h), the model takes no [other law](ThermalModel::with_law), or the
    /// law has no factor or fails during the run.
    pub fn scale(&self, law: impl Convection + 'static) -> Option<Scale> {
        if self.measures_h() { scale::fit(self, Arc::new(law)) } else { None }
    }
}

fn derive(model: &dyn ThermalModel, estimate: &Estimate) -> Result<Vec<DerivedValue>> {
    let parameters = model.derived(&estimate.values())?;
    if parameters.is_empty() {
        return Ok(Vec::new());
    }
    Parameter::check_list(&parameters)?;
    let results = estimate.derive_all(|values| Ok(Parameter::values(&model.derived(values)?)))?;
    let mut derived = Vec::new();
    for (parameter, result) in parameters.into_iter().zip(results) {
        let result = result.within(parameter.lower, parameter.upper);
        derived.push(DerivedValue { parameter, result });
    }
    Ok(derived)
}

/// The estimate, then the explanations, then a line for each finding.
impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.estimate)?;
        if let Some(explanations) = &self.explanations {
            write!(f, "\n{explanations}")?;
        }
        for finding in &self.findings {
            write!(f, "\n{finding}")?;
        }
        Ok(())
    }
}
