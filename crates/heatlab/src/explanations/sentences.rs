//! The explanations in words.

use std::fmt;

use heatlab_core::keys::{
    EMISSIVITY, EXPONENT, FLUID_DRIFT, FLUID_TEMPERATURE_OFFSET, HEATER_LOSS, SENSOR_LAG,
};
use heatlab_core::numeric::Figure;
use heatlab_core::units::Quantity;
use heatlab_core::{Effect, Key, Parameter, ParameterRole};

use super::{Explanation, Explanations, Verdict};
use crate::words::{in_degrees, list, rough};

const SECONDS_PER_HOUR: f64 = 3600.0;

impl Explanation {
    fn fitted<Q: Quantity>(&self, key: Key<Q>) -> Option<&Parameter> {
        self.parameters.iter().find(|parameter| parameter.is(&key))
    }

    /// An effect with its fitted size, where it is one of heatlab's own, and the parameter that holds that size.
    fn sized(&self, effect: Effect) -> Option<(String, &Parameter)> {
        match effect {
            Effect::H_GROWTH => {
                let exponent = self.fitted(EXPONENT)?;
                Some((format!("h growing as ΔT^{:.2}", exponent.value), exponent))
            }
            Effect::SENSOR_LAG => {
                let lag = self.fitted(SENSOR_LAG)?;
                Some((format!("a sensor that lags by {}", rough(lag.value, "s")), lag))
            }
            Effect::RADIATION => {
                let emissivity = self.fitted(EMISSIVITY)?;
                Some((format!("radiation at an emissivity of {:.2}", emissivity.value), emissivity))
            }
            Effect::HEATER_LOSS => {
                let loss = self.fitted(HEATER_LOSS)?;
                Some((format!("a heater loss of {}", rough(loss.value, "W")), loss))
            }
            Effect::FLUID_DRIFT => {
                let drift = self.fitted(FLUID_DRIFT)?;
                let change = if drift.value > 0.0 { "warms" } else { "cools" };
                let rate = rough(drift.value.abs() * SECONDS_PER_HOUR, "K/h");
                Some((format!("a fluid that {change} by {rate}"), drift))
            }
            Effect::FLUID_OFFSET => match self.fitted(FLUID_TEMPERATURE_OFFSET) {
                // The offset is the log minus the truth.
                Some(offset) => {
                    let side = if offset.value > 0.0 { "below" } else { "above" };
                    Some((format!("a fluid {} {side} its log", rough(offset.value.abs(), "K")), offset))
                }
                None => {
                    let is_fluid = |parameter: &&Parameter| {
                        parameter.role == ParameterRole::FluidTemperature && parameter.is_absolute_temperature
                    };
                    let fluid = self.parameters.iter().find(is_fluid)?;
                    Some((format!("a fluid at {}", in_degrees(fluid.value)), fluid))
                }
            },
            _ => None,
        }
    }

    fn described(&self, effect: Effect) -> String {
        let Some((words, size)) = self.sized(effect) else { return effect.to_string() };
        let is_at_limit = size.value != 0.0 && (size.value == size.lower || size.value == size.upper);
        if is_at_limit { format!("{words} (the limit tried)") } else { words }
    }
}

/// Its effects with their fitted sizes, as a phrase.
impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.effects.is_empty() {
            return f.pad("the stated model");
        }
        let effects: Vec<String> = self.effects.iter().map(|&effect| self.described(effect)).collect();
        f.pad(&list(&effects, "with"))
    }
}

fn with_residual(explanation: &Explanation) -> String {
    format!("{explanation} ({} rms)", rough(explanation.rms_residual, "K"))
}

impl Explanations {
    /// The plausible explanations that have no other inside them. The rest only add an expected effect to one of these.
    fn distinct(&self) -> Vec<&Explanation> {
        let mut distinct: Vec<&Explanation> = Vec::new();
        for explanation in self.plausible() {
            let is_inside =
                |simpler: &&Explanation| simpler.effects.iter().all(|e| explanation.effects.contains(e));
            if !distinct.iter().any(is_inside) {
                distinct.push(explanation);
            }
        }
        distinct
    }

    /// Each effect among some explanations, once.
    fn effects_of<'a>(explanations: impl IntoIterator<Item = &'a Explanation>) -> Vec<Effect> {
        let mut effects: Vec<Effect> = Vec::new();
        for &effect in explanations.into_iter().flat_map(|explanation| &explanation.effects) {
            if !effects.contains(&effect) {
                effects.push(effect);
            }
        }
        effects
    }

    /// A sentence by which a finding points to the explanations, without repeating them.
    pub(crate) fn pointer(&self) -> String {
        match &self.distinct()[..] {
            [only] => {
                let effects: Vec<String> = only.effects.iter().map(Effect::to_string).collect();
                format!("Allowing for {} removes that.", list(&effects, "and"))
            }
            several => format!("Each of {} explanations removes that.", several.len()),
        }
    }

    /// Whether any value across models says something new, and so is shown.
    pub(crate) fn has_interval_across(&self) -> bool {
        self.across.iter().any(|across| across.differs)
    }

    /// What was found, in one to three sentences. The [values across models](Self::across) are not in them.
    pub fn sentences(&self) -> Vec<String> {
        match self.verdict() {
            Verdict::Suffices => vec![self.that_it_suffices()],
            Verdict::Explained => self.what_fits(),
            Verdict::Unexplained => vec![self.that_none_fits()],
        }
    }

    fn that_it_suffices(&self) -> String {
        let others = match self.tried.len() - 1 {
            1 => "the one other tried fits no better".to_owned(),
            count => format!("none of the {count} others tried fits clearly better"),
        };
        let expected: Vec<String> =
            Self::effects_of(self.plausible()).iter().map(Effect::to_string).collect();
        if expected.is_empty() || !self.has_interval_across() {
            return format!("The stated model suffices: {others}.");
        }
        format!(
            "The stated model fits, and {others}. But such a rig has {}, which these readings cannot rule out.",
            list(&expected, "and")
        )
    }

    fn what_fits(&self) -> Vec<String> {
        let distinct = self.distinct();
        let is_growth_alone = distinct.iter().all(|explanation| explanation.effects == [Effect::H_GROWTH]);
        let rejected = if is_growth_alone { "a constant h" } else { "the stated model" };
        let fitting: Vec<String> = distinct.iter().map(|explanation| with_residual(explanation)).collect();
        let mut sentences = vec![
            format!("The readings reject {rejected} ({} rms).", rough(self.stated().rms_residual, "K")),
            format!("They fit {}.", fitting.join(", or ")),
        ];
        if distinct.len() > 1 {
            let mut differing = Self::effects_of(distinct.iter().copied());
            differing
                .retain(|effect| !distinct.iter().all(|explanation| explanation.effects.contains(effect)));
            let tests: Vec<&str> = differing.iter().map(Effect::test).collect();
            sentences.push(format!("To tell these apart, {}.", tests.join("; or ")));
        }
        sentences
    }

    fn that_none_fits(&self) -> String {
        format!(
            "None of the {} models tried fits the readings. The stated one leaves {} rms, and the best is {}.",
            self.tried.len(),
            rough(self.stated().rms_residual, "K"),
            with_residual(&self.tried[0])
        )
    }
}

/// Its sentences, and a line for each value that differs across models, in SI.
impl fmt::Display for Explanations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.sentences().join(" "))?;
        for across in self.across.iter().filter(|across| across.differs) {
            let [low, high] = across.interval.map(|end| Figure(end, ""));
            let mean = if across.is_run_mean { "the run's mean " } else { "" };
            let value = Figure(across.value, across.unit);
            write!(
                f,
                "\nAllowing for that, {mean}{} is {value:.5} (95 %: {low:.5} to {high:.5}).",
                across.name
            )?;
        }
        Ok(())
    }
}
