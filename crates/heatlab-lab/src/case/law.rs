//! A convection law, as `[convection]` gives it.

use std::sync::Arc;

use heatlab::ParameterRole;
use heatlab::prelude::*;

use super::section::Section;
use crate::Result;

pub(crate) const KEYS: &str = "law h exponent scale c m n free forced range scatter";

/// Stands in for an h that is to be fitted.
const SOME_H: HeatTransferCoefficient = watts_per_m2_k(10.0);
/// The power law's exponent for laminar free convection.
const USUAL_EXPONENT: f64 = 0.25;
/// Churchill's exponent for blending free and forced convection.
const USUAL_BLEND_EXPONENT: f64 = 3.0;

/// How a law gives h.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LawForm {
    Constant,
    Power,
    Recommended,
    /// A blend of a free-convection correlation and a forced one.
    Mixed,
    /// One correlation, from the catalogue or the case's own.
    Correlation,
    /// Whatever a program gave its model.
    Given,
}

/// What `[convection]` says.
#[derive(Debug, Clone)]
pub(crate) struct Law {
    pub(crate) name: String,
    pub(crate) form: LawForm,
    pub(crate) convection: Arc<dyn Convection>,
    /// Whether it predicts h without a fit: a correlation, or a stated h.
    pub(crate) is_known: bool,
    /// The correlations that it names.
    pub(crate) correlations: Vec<Arc<dyn Correlation>>,
    /// The numbers that define it and are not parameters: a custom correlation's c, m and n, and a blend's exponent.
    pub(crate) constants: Vec<f64>,
}

impl Law {
    /// Reads the keys of a law from a table, which the caller then finishes.
    pub(crate) fn read(
        table: &Section,
        fluid: &Arc<dyn Fluid>,
        geometry: &dyn Geometry,
        is_moving: bool,
    ) -> Result<Self> {
        let name = table.read("law", |entry| entry.text())?.unwrap_or("constant").to_lowercase();
        let mut law = Self { name, ..Self::recommended(fluid) };
        match law.name.as_str() {
            "constant" => law.read_stated_h(table, LawForm::Constant)?,
            "power" => law.read_stated_h(table, LawForm::Power)?,
            "recommended" => {}
            "mixed" => law.read_blend(table, fluid, geometry)?,
            _ => {
                let correlation = law.read_correlation(table, "law", geometry, is_moving)?;
                law.form = LawForm::Correlation;
                law.convection = Arc::new(CorrelationLaw::new(correlation, fluid.clone()));
            }
        }
        let parameters = law.convection.parameters();
        if let Ok(place) = SCALE.position(&parameters) {
            let mut values = Parameter::values(&parameters);
            values[place] = table.positive("scale")?.unwrap_or(1.0);
            law.convection = table.at("scale", law.convection.with_parameters(&values))?;
        }
        law.check_suits(table, fluid, geometry, is_moving)?;
        Ok(law)
    }

    /// The textbook's choice, for a case that has no h of its own.
    pub(crate) fn recommended(fluid: &Arc<dyn Fluid>) -> Self {
        Self {
            name: "recommended".to_owned(),
            form: LawForm::Recommended,
            convection: Arc::new(RecommendedLaw::new(fluid.clone())),
            is_known: true,
            correlations: Vec::new(),
            constants: Vec::new(),
        }
    }

    /// The law of a model that was built in code.
    pub(crate) fn given(convection: Arc<dyn Convection>) -> Self {
        let (name, form) = match convection.constant() {
            Some(_) => ("constant", LawForm::Constant),
            None => ("given", LawForm::Given),
        };
        let name = name.to_owned();
        Self { name, form, convection, is_known: true, correlations: Vec::new(), constants: Vec::new() }
    }

    /// The name of the parameter that multiplies it: `h`, or `scale`.
    pub(crate) fn factor(&self) -> String {
        let parameters = self.convection.parameters();
        let factor = parameters.iter().find(|parameter| parameter.role == ParameterRole::ConvectionFactor);
        factor.map_or_else(|| SCALE.to_string(), |parameter| parameter.name.to_string())
    }

    fn read_stated_h(&mut self, table: &Section, form: LawForm) -> Result<()> {
        let stated = table.quantity("h")?;
        let h = stated.unwrap_or(SOME_H);
        self.form = form;
        self.is_known = stated.is_some();
        self.convection = Arc::new(table.at("h", ConstantH::new(h))?);
        if form == LawForm::Power {
            let exponent = table.quantity("exponent")?.unwrap_or(USUAL_EXPONENT);
            self.convection = Arc::new(table.at("exponent", PowerLaw::new(h, exponent))?);
        }
        Ok(())
    }

    fn read_blend(&mut self, table: &Section, fluid: &Arc<dyn Fluid>, geometry: &dyn Geometry) -> Result<()> {
        if is_custom(table, "free") && is_custom(table, "forced") {
            return Err(
                table.error("`c`, `m` and `n` describe one law; give an id for `free` or for `forced`")
            );
        }
        let free = self.read_correlation(table, "free", geometry, false)?;
        let forced = self.read_correlation(table, "forced", geometry, true)?;
        let blend = table.at("free", MixedLaw::new(free, forced, fluid.clone()))?;
        let exponent = table.read("exponent", |entry| entry.exact())?.unwrap_or(USUAL_BLEND_EXPONENT);
        self.form = LawForm::Mixed;
        self.convection = Arc::new(table.at("exponent", blend.with_exponent(exponent))?);
        self.constants.push(exponent);
        Ok(())
    }

    /// Reads the correlation that `key` names, and adds it to the law's list.
    fn read_correlation(
        &mut self,
        table: &Section,
        key: &str,
        geometry: &dyn Geometry,
        is_moving: bool,
    ) -> Result<Arc<dyn Correlation>> {
        let correlation: Arc<dyn Correlation> = if is_custom(table, key) {
            Arc::new(self.read_custom(table, geometry, is_moving)?)
        } else {
            let entry = table.need(key, "a correlation's id", table.get(key))?;
            let others = if key == "law" { "; or constant, power, custom, mixed or recommended" } else { "" };
            let found = Catalogue::get(entry.text()?);
            Arc::new(found.map_err(|error| entry.error(format_args!("{error}{others}")))?)
        };
        self.correlations.push(correlation.clone());
        Ok(correlation)
    }

    /// Nu = c Reᵐ Prⁿ in a flow, and c Raᵐ Prⁿ in still fluid.
    fn read_custom(
        &mut self,
        table: &Section,
        geometry: &dyn Geometry,
        is_moving: bool,
    ) -> Result<PowerCorrelation> {
        let flow = if is_moving { Flow::Forced } else { Flow::Free };
        let Some(situation) = geometry.situation(flow) else {
            return Err(table.error("this shape has no characteristic length in this flow; use a constant h"));
        };
        let constant = |key, example| table.need(key, example, table.get(key))?.exact::<f64>();
        let c = constant("c", "0.683")?;
        let m = constant("m", "0.466")?;
        let n = constant("n", "0.333")?;
        self.constants.extend([c, m, n]);

        let correlation = table.at("c", PowerCorrelation::new(situation.kind(), c, m, n))?;
        let correlation = table.apply("scatter", correlation, PowerCorrelation::with_scatter)?;
        let Some(range) = table.get("range") else { return Ok(correlation) };
        let ends = range.items().iter().map(|end| end.exact()).collect::<Result<Vec<f64>>>()?;
        let limit = if is_moving { Limit::reynolds } else { Limit::rayleigh };
        match ends[..] {
            [low, high] if low < high => Ok(correlation.with_limit(limit(low, high))),
            _ => Err(range.error("expected the least and the greatest Re or Ra, as in [40, 4000]")),
        }
    }

    /// Refuses a correlation for another shape, and one for a flow where there is none.
    fn check_suits(
        &self,
        table: &Section,
        fluid: &Arc<dyn Fluid>,
        geometry: &dyn Geometry,
        is_moving: bool,
    ) -> Result<()> {
        // Any temperature at which the fluid is known will show whether a correlation suits the shape.
        let known = film_temperature(*fluid.range().start(), kelvin(fluid.range().end().value.min(500.0)));
        for correlation in &self.correlations {
            let law = CorrelationLaw::new(correlation.clone(), fluid.clone());
            let trial =
                Conditions::new(known, known).and_then(|conditions| law.coefficient(geometry, &conditions));
            if let Err(error @ heatlab::Error::NotApplicable(_)) = trial {
                return Err(table.error_at("law", error));
            }
        }
        if let [only] = &self.correlations[..]
            && only.situation().flow() == Flow::Forced
            && !is_moving
        {
            let problem = format!(
                "`{}` is for a forced flow, but the case has no speed; give `velocity` under [fluid] or [data]",
                self.name
            );
            return Err(table.error_at("law", problem));
        }
        Ok(())
    }
}

fn is_custom(table: &Section, key: &str) -> bool {
    table.get(key).is_some_and(|entry| entry.text().is_ok_and(|id| id.eq_ignore_ascii_case("custom")))
}
