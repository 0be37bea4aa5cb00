//! `from = "auto"`: starting a fit where the decay does.

use heatlab::FindingCode;
use heatlab::units::{Time, seconds};
use heatlab_data::{TimeBound, Unit};

use crate::{CaseResult, DataSettings, Result, progress};

/// A fit that is spoilt by a long wait can misjudge where the wait ends, so the search is repeated from each start
/// that it finds, up to this many times.
const MOST_SEARCHES: usize = 4;

/// Where the window opens.
#[derive(Debug, Clone, Default)]
pub(crate) enum Start {
    #[default]
    FirstReading,
    Stated(TimeBound),
    /// Where the decay starts, which is yet to be found.
    Auto,
    /// Where it was found to start, or `None` if that is at the first reading.
    Found(Option<Time>),
}

/// The settings with an automatic start replaced by the time that the `lead-in` finding gives. `fit` makes a plain fit
/// under some settings.
pub(crate) fn found(
    settings: &DataSettings,
    fit: impl Fn(&DataSettings) -> Result<CaseResult>,
) -> Result<DataSettings> {
    let mut settings = settings.clone();
    if !matches!(settings.start, Start::Auto) {
        return Ok(settings);
    }
    let fit = |settings: &DataSettings| progress::unwatched(|| fit(settings));
    settings.start = Start::Found(None);
    let mut result = fit(&settings)?;
    for _ in 0..MOST_SEARCHES {
        let lead_in = result.findings.iter().find(|finding| finding.code == FindingCode::LeadIn);
        let Some(start) = lead_in.and_then(|finding| finding.value) else { break };
        settings.start = Start::Found(Some(seconds(start)));
        result = fit(&settings)?;
    }
    Ok(settings)
}

impl Start {
    /// The window's early end, if it has one.
    pub(crate) fn bound(&self) -> Option<TimeBound> {
        match self {
            Self::Stated(bound) => Some(bound.clone()),
            Self::Found(Some(time)) => Some((*time).into()),
            Self::FirstReading | Self::Auto | Self::Found(None) => None,
        }
    }

    /// What a result says of a start that was found. `time_unit` is the data file's.
    pub(crate) fn sentence(&self, time_unit: &str) -> Option<String> {
        let Self::Found(found) = self else { return None };
        let Some(start) = found else {
            return Some(
                "No wait before a decay was found, so the fit starts at the first reading.".to_owned(),
            );
        };
        let unit: Unit<Time> = time_unit.parse().unwrap_or_default();
        Some(format!(
            "The fit starts at {:.9}, where the decay was found to be under way; earlier readings are left out.",
            heatlab::numeric::Figure(unit.number(*start), unit.symbol())
        ))
    }
}
