//! `[fit]`.

use heatlab::prelude::*;

use super::section::Section;
use crate::Result;
use crate::error::input;

/// What `[fit]` says.
#[derive(Debug, Clone)]
pub(crate) struct FitSettings {
    /// Whether the case has a `[fit]`, or was given a method.
    pub(crate) is_requested: bool,
    /// The free parameters, unless they are the kind's usual ones.
    pub(crate) free: Option<Vec<String>>,
    pub(crate) method: Method,
    /// What the result should say of a setting that could not be followed.
    pub(crate) caveat: Option<String>,
    /// Whether the fit is repeated with the effects that the case leaves out.
    pub(crate) tries_explanations: bool,
}

impl FitSettings {
    pub(super) fn read(top: &Section) -> Result<Self> {
        let table = top.section("fit", "free method seed draws explanations")?;
        let free = table.names("free")?;
        let mut method = table.read("method", |entry| entry.choice(&Method::all()))?.unwrap_or_default();
        let tries_explanations = table.read("explanations", |entry| entry.boolean())?.unwrap_or(true);
        let mut caveat = None;
        if let Method::Bayesian(sampler) = &mut method {
            if let Some(entry) = table.get("seed") {
                *sampler = sampler.with_seed(entry.whole()?);
            }
            if let Some(entry) = table.get("draws") {
                let asked: usize = entry.whole()?;
                let (least, most) = Bayesian::DRAWS.into_inner();
                let taken = asked.clamp(least, most);
                *sampler = sampler.with_draws(taken);
                if taken != asked {
                    caveat = Some(format!(
                        "`draws` is {asked}, but the sampler takes from {least} to {most}, so it was given {taken}."
                    ));
                }
            }
        }
        table.finish(format_args!("the {} method", method.name()))?;
        Ok(Self { is_requested: table.is_present(), free, method, caveat, tries_explanations })
    }
}

/// A fit method by name.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) enum Method {
    #[default]
    LeastSquares,
    Robust,
    Grid,
    Bayesian(Bayesian),
    LogSlope,
}

impl Method {
    /// What a result calls the method of a fit that was made in code, since an estimate does not record it.
    pub(crate) const UNRECORDED: &str = "unrecorded";

    fn all() -> [(&'static str, Self); 5] {
        let bayesian = Self::Bayesian(Bayesian::default());
        [Self::LeastSquares, Self::Robust, Self::Grid, bayesian, Self::LogSlope]
            .map(|method| (method.name(), method))
    }

    pub(crate) fn named(name: &str) -> Result<Self> {
        match Self::all().into_iter().find(|(known, _)| *known == name) {
            Some((_, method)) => Ok(method),
            None => {
                Err(input(heatlab::Error::unknown_name("method", name, Self::all().map(|(known, _)| known))))
            }
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::LeastSquares => "least-squares",
            Self::Robust => "robust",
            Self::Grid => "grid",
            Self::Bayesian(_) => "bayesian",
            Self::LogSlope => "log-slope",
        }
    }

    /// `asymptote` is the one fluid temperature that the readings tend to, which the log-slope method needs.
    pub(crate) fn solve(
        self,
        problem: &Problem,
        asymptote: Option<Temperature>,
    ) -> heatlab::Result<Estimate> {
        match self {
            Self::LeastSquares => LeastSquares::default().solve(problem),
            Self::Robust => Robust::default().solve(problem),
            Self::Grid => Grid::default().solve(problem),
            Self::Bayesian(sampler) => sampler.solve(problem),
            Self::LogSlope => {
                let moves_fluid =
                    |name: &str| [FLUID_TEMPERATURE.name(), FLUID_TEMPERATURE_OFFSET.name()].contains(&name);
                let refusal = match asymptote {
                    _ if problem.free().any(|parameter| moves_fluid(&parameter.name)) => {
                        "the log-slope method needs the fluid's temperature; state it instead of fitting it, or choose another method"
                    }
                    None => "the log-slope method is for one body in one fluid; choose another method",
                    Some(asymptote) => return LogSlope::new(asymptote)?.solve(problem),
                };
                Err(heatlab::Error::NotApplicable(refusal.into()))
            }
        }
    }
}
