//! Which parameters the data determine.

use heatlab_core::Parameter;

use super::Scatter;
use super::interval::Intervals;
use crate::Doubt;

/// Beyond this correlation, two parameters are taken to stand in for each other.
pub(crate) const STRONG_CORRELATION: f64 = 0.9;
/// A value is still determined if an undetermined parameter can move it by no more than this share of itself.
pub(crate) const TOLERATED_SHARE: f64 = 0.1;
/// An absolute temperature is judged against this share of itself, which is about the size of the differences that
/// an experiment measures.
const TEMPERATURE_SHARE: f64 = 0.1;
/// On a curved ridge the correlation at the optimum may be weak. A value that an undetermined parameter moves by this
/// many times what is tolerated follows it all the same.
const FAR_BEYOND_TOLERATED: f64 = 5.0;
/// An interval this many times as wide as the linear one has followed a ridge.
const FAR_FROM_LINEAR: f64 = 10.0;
/// An interval reaches a bound if it ends within this share of its width from it. A profile is no more precise, and it
/// stops just short of zero when another parameter that falls with it meets its own bound first.
const REACHES_BOUND: f64 = 1e-3;

/// How far an undetermined parameter may move this one, and leave it determined.
pub(crate) fn tolerated_change(parameter: &Parameter, value: f64) -> f64 {
    let share = if parameter.is_absolute_temperature { TEMPERATURE_SHARE } else { 1.0 };
    TOLERATED_SHARE * share * parameter.magnitude(value)
}

/// A parameter's bounds. An absolute temperature has one at zero, whether or not its model says so.
pub(crate) fn bounds(parameter: &Parameter) -> [f64; 2] {
    if parameter.is_absolute_temperature {
        return [parameter.lower.max(0.0), parameter.upper];
    }
    [parameter.lower, parameter.upper]
}

/// `intervals` come from the scatter alone: an uncertain input is no fault of the data.
pub(super) fn judge(
    free: &[&Parameter],
    point: &[f64],
    intervals: &Intervals,
    scatter: &Scatter,
) -> Vec<Option<Doubt>> {
    let inseparable = |k: usize, partner: usize| Doubt::Inseparable {
        partner: free[partner].name.to_string(),
        correlation: scatter.correlation(k, partner),
    };
    let mut doubts = vec![None; free.len()];
    let mut undetermined = Vec::new();
    for k in 0..free.len() {
        if is_informative(free[k], intervals.ends[k]) {
            continue;
        }
        if scatter.degrees_of_freedom[k] == 0.0 {
            doubts[k] = Some(Doubt::NoSpareReadings);
            continue;
        }
        doubts[k] = match scatter.partner(k) {
            Some(j) if scatter.correlation(k, j).abs() > STRONG_CORRELATION => Some(inseparable(k, j)),
            _ => Some(Doubt::Insensitive),
        };
        undetermined.push(k);
    }

    // The doubt spreads to each parameter that owes a wide interval to an undetermined one.
    while let Some(k) = undetermined.pop() {
        for j in 0..free.len() {
            let width = intervals.ends[j][1] - intervals.ends[j][0];
            let tolerated = tolerated_change(free[j], point[j]);
            if doubts[j].is_some() || width <= tolerated {
                continue;
            }
            let travel = intervals.extremes.get(k).map_or(0.0, |[low, high]| (high[j] - low[j]).abs());
            let follows = scatter.correlation(k, j).abs() > STRONG_CORRELATION
                || travel > STRONG_CORRELATION * width
                || travel > FAR_BEYOND_TOLERATED * tolerated;
            // The extremes of a parameter in the null space are the optimum, so only this one's profile shows the ridge.
            let joins_null_space = scatter.inverse.is_in_null_space(k)
                && width > FAR_BEYOND_TOLERATED * tolerated
                && width > FAR_FROM_LINEAR * 2.0 * scatter.half_width(j);
            if follows || joins_null_space {
                doubts[j] = Some(inseparable(j, k));
                undetermined.push(j);
            }
        }
    }
    doubts
}

/// Whether an interval tells more than the bounds did: it is closed, leaves out at least half of a finite range,
/// and keeps off a lone bound, such as a positive quantity's zero.
fn is_informative(parameter: &Parameter, [low, high]: [f64; 2]) -> bool {
    let [lower, upper] = bounds(parameter);
    if (upper - lower).is_finite() {
        return high - low <= 0.5 * (upper - lower);
    }
    let margin = REACHES_BOUND * (high - low);
    margin.is_finite() && low - margin > lower && high + margin < upper
}
