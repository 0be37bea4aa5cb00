//! `energy-imbalance`: a heater's power against the loss that a correlation predicts.

use heatlab_core::keys::{BASE_TEMPERATURE, FLUID_TEMPERATURE, H};
use heatlab_core::numeric::finite;
use heatlab_core::units::*;
use heatlab_core::{Coefficient, Finding, FindingCode, HeatBalance, Result};
use heatlab_estimate::Estimate;
use heatlab_steady::FinArray;

use super::evidence::{Evidence, range};
use super::thresholds::{LEAST_SCATTER, MISSES_ALIKE, THERMOMETER_ERROR};
use crate::words::figure;

/// The share of a correlation's heat that its scatter accounts for.
fn scatter(coefficient: Coefficient) -> f64 {
    coefficient.scatter.unwrap_or(0.0).max(LEAST_SCATTER)
}

fn gap(balance: &HeatBalance) -> f64 {
    balance.imbalance.value().value
}

fn predicted_loss(balance: &HeatBalance) -> f64 {
    (balance.convected + balance.radiated).value
}

fn relative_gap(balance: &HeatBalance) -> f64 {
    gap(balance) / predicted_loss(balance)
}

fn explained_by_scatter(balance: &HeatBalance) -> f64 {
    scatter(balance.state.coefficient) * balance.convected.value.abs()
}

/// Whether the gap is more than the correlation's scatter, the stated errors and the thermometers explain.
fn is_open(balance: &HeatBalance) -> bool {
    let difference = balance.state.conditions.difference().value.abs();
    let thermometers = predicted_loss(balance).abs() * THERMOMETER_ERROR / difference;
    let stated = 2.0 * balance.imbalance.uncertainty().value;
    gap(balance).abs() > explained_by_scatter(balance) + stated + thermometers
}

pub(super) fn of_rows(evidence: &Evidence) -> Option<Finding> {
    let balances = evidence.model.heat_balances(evidence.diagnosis.reference.as_ref()?, evidence.inputs);
    let open = balances.iter().filter(|balance| is_open(balance));
    let worst = open.max_by(|a, b| gap(a).abs().total_cmp(&gap(b).abs()))?;

    // A row that misses by much the same share is no better for being just within its allowance.
    let misses_alike = |balance: &HeatBalance| relative_gap(balance) / relative_gap(worst) >= MISSES_ALIKE;
    let missing = balances.iter().filter(|balance| is_open(balance) || misses_alike(balance));
    let (lines, place) = evidence.diagnosis.name_lines(missing.map(|balance| balance.reading));
    let opening = if balances.len() > 1 && balances.iter().all(misses_alike) {
        let percentages: Vec<f64> =
            balances.iter().map(|balance| 100.0 * relative_gap(balance).abs()).collect();
        let (least, greatest) = range(&percentages);
        let side = if gap(worst) > 0.0 { "above" } else { "below" };
        format!(
            "The balance closes at no row: the power is {least:.0} to {greatest:.0} % {side} the predicted loss in all of \
             them, so the cause is common to all."
        )
    } else {
        format!("The balance does not close at {place}.")
    };
    let message = format!(
        "{opening} At worst the body gets {} and is predicted to lose {}, a gap of {} where the correlation's scatter \
         explains about {}. {}",
        figure(predicted_loss(worst) + gap(worst), "W"),
        figure(predicted_loss(worst), "W"),
        figure(gap(worst).abs(), "W"),
        figure(explained_by_scatter(worst), "W"),
        advice(evidence, worst)
    );
    Some(Finding::new(FindingCode::EnergyImbalance, message).with_value(gap(worst)).with_lines(lines))
}

fn advice(evidence: &Evidence, worst: &HeatBalance) -> String {
    if gap(worst) < 0.0 {
        return "Check the power, the area, the speed and both temperatures.".to_owned();
    }
    match evidence.surfaces.first() {
        Some(run) if worst.radiated.value == 0.0 => {
            let conditions = &worst.state.conditions;
            let black_flux = crate::scale::black_coefficient(conditions) * conditions.difference().value;
            format!(
                "Radiation, which is left out, could account for {} at most. Look for heat lost through the back and \
                 the supports, and check the area and the speed.",
                figure(black_flux * run.surface.geometry().area().value, "W")
            )
        }
        _ => "Look for heat lost through the supports and leads, and check the area, the emissivity and the speed."
            .to_owned(),
    }
}

pub(super) fn of_array(
    array: &FinArray,
    estimate: &Estimate,
    predicted: Coefficient,
    power: Power,
) -> Result<Option<Finding>> {
    let base = estimate.get(BASE_TEMPERATURE)?.value();
    let fluid = estimate.get(FLUID_TEMPERATURE)?.value();
    let loss = array.heat_rate(predicted.h, base, fluid)?.value;
    let gap = finite("power", power)?.value - loss;
    if gap.abs() <= scatter(predicted) * loss.abs() {
        return Ok(None);
    }
    let one_fin = array.fin().solve(estimate.get(H)?.value(), base, fluid)?.heat_rate().value;
    let message = format!(
        "The heater gives {}, but the {} fins and their base would shed {} at the correlation's h, and at the fitted h \
         the fins alone would shed {}. Check the fins' dimensions, the base's temperature and the speed among the fins.",
        figure(power.value, "W"),
        array.count(),
        figure(loss, "W"),
        figure(array.count() as f64 * one_fin, "W"),
    );
    Ok(Some(Finding::new(FindingCode::EnergyImbalance, message).with_value(gap)))
}
