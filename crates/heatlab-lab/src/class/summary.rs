//! What a class's files say together.
//!
//! Some of a class's results are always wild, by a wrong unit or a draught, so the statistics are robust ones: the
//! median, and the median absolute deviation (MAD) from it.

use std::collections::BTreeMap;

use heatlab::numeric::median;

use super::member::Member;
use crate::results::{ClassSummary, FittedParameter, Quantity, SCATTER};

/// The standard deviation of a normal distribution, over its MAD.
const DEVIATIONS_PER_MAD: f64 = 1.482_602_218_505_602;
/// The standard error of a normal sample's median over that of its mean, √(π/2).
const MEDIAN_OVER_MEAN_ERROR: f64 = 1.253_314_137_315_500_3;
/// An outlier is more than this many robust standard deviations from the median. Normal scatter goes that far once in
/// some two thousand times.
const OUTLIER_DEVIATIONS: f64 = 3.5;
/// In judging outliers, the spread is taken as no less than this share of the median. A few files can agree very
/// closely by chance, and no rig repeats to better than a percent.
const LEAST_RELATIVE_SPREAD: f64 = 0.01;
/// The same for a temperature, in K.
const LEAST_TEMPERATURE_SPREAD: f64 = 0.1;
/// Of fewer results than this, none can be told to be the odd one.
const FEWEST_FOR_OUTLIERS: usize = 3;

pub(super) fn of(members: &[Member]) -> ClassSummary {
    let first = members.iter().find_map(Member::answer);
    let mut summary = ClassSummary {
        parameter: first.map(|answer| answer.name.clone()),
        files: members.iter().map(|member| member.name.clone()).collect(),
        median: None,
        spread: None,
        outliers: Vec::new(),
        duplicates: duplicates(members),
    };
    let determined: Vec<(usize, &FittedParameter)> = members
        .iter()
        .enumerate()
        .filter_map(|(place, member)| Some((place, member.determined()?)))
        .collect();
    let (Some(first), false) = (first, determined.is_empty()) else { return summary };

    let median_of = |figure: &dyn Fn(&FittedParameter) -> f64| {
        median(&mut determined.iter().map(|(_, fitted)| figure(fitted)).collect::<Vec<f64>>())
    };
    let centre = median_of(&|fitted| fitted.value);
    let distance = |fitted: &FittedParameter| (fitted.value - centre).abs();
    let spread = DEVIATIONS_PER_MAD * median_of(&distance);
    // Results cannot truly agree better than each one's own readings allow.
    let noise = median_of(&|fitted| fitted.budget.get(SCATTER).copied().flatten().unwrap_or(0.0));

    if let Some((_, nearest)) = determined.iter().min_by(|a, b| distance(a.1).total_cmp(&distance(b.1))) {
        let error = MEDIAN_OVER_MEAN_ERROR * spread.max(noise) / (determined.len() as f64).sqrt();
        summary.median = Some(with_common_errors(centre, error, nearest));
    }
    if determined.len() > 1 {
        let unit = first.fitted.unit.clone();
        summary.spread = Some(Quantity { value: spread, unit, uncertainty: 0.0, budget: BTreeMap::new() });
    }
    if determined.len() >= FEWEST_FOR_OUTLIERS {
        let least = if first.is_absolute_temperature {
            LEAST_TEMPERATURE_SPREAD
        } else {
            LEAST_RELATIVE_SPREAD * centre.abs()
        };
        let limit = OUTLIER_DEVIATIONS * spread.max(noise).max(least);
        let outliers = determined.iter().filter(|(_, fitted)| distance(fitted) > limit);
        summary.outliers = outliers.map(|(place, _)| *place).collect();
    }
    summary
}

/// The median with its standard `error`, and the errors of the inputs, which every file shares with a `typical` one.
fn with_common_errors(value: f64, error: f64, typical: &FittedParameter) -> Quantity {
    let mut budget = typical.budget.clone();
    budget.insert(SCATTER.to_owned(), Some(error));
    let uncertainty = budget.values().flatten().fold(0.0, |sum: f64, part| sum.hypot(*part));
    Quantity { value, unit: typical.unit.clone(), uncertainty, budget }
}

/// The places of the files that have the same readings, group by group.
fn duplicates(members: &[Member]) -> Vec<Vec<usize>> {
    let mut groups: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
    for (place, member) in members.iter().enumerate() {
        if let Some(fingerprint) = member.reduced.as_ref().ok().and_then(|reduced| reduced.fingerprint) {
            groups.entry(fingerprint).or_default().push(place);
        }
    }
    let mut duplicates: Vec<Vec<usize>> = groups.into_values().filter(|group| group.len() > 1).collect();
    duplicates.sort();
    duplicates
}
