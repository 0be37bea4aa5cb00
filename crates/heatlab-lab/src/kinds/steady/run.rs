//! The result of steady rows.

use std::collections::BTreeMap;
use std::sync::Arc;

use heatlab::prelude::*;

use crate::case::{Exposure, is_among};
use crate::columns::Columns;
use crate::experiment::{Fitted, Subject, no_comparison};
use crate::results::{CaseResult, Quantity, Row, RowComparison};
use crate::speeds;

/// A heated body and its rows.
#[derive(Debug)]
pub(crate) struct SteadyRun {
    pub(crate) model: Arc<SteadyModel>,
    pub(crate) exposure: Exposure,
}

impl Subject for SteadyRun {
    fn model(&self) -> Arc<dyn Model> {
        self.model.clone()
    }

    fn exposure(&self) -> Option<&Exposure> {
        Some(&self.exposure)
    }

    fn complete(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        fitted.note_radiation(result);
        // A constant h has no fluid among its parameters, but the fluid's uncertainties must reach the correlations.
        let inputs =
            self.exposure.uncertainties.extend(fitted.inputs(), &self.exposure.fluid.parameters())?;
        self.add_rows(fitted, &inputs, result)?;
        result.area = Some(Quantity::of(&self.model.area(&inputs)?));

        if self.exposure.law.is_known || fitted.estimate().is_some() {
            result.crossover_temperature = self.crossover_temperature(&inputs);
        } else {
            result.inputs.remove(H.name());
        }
        let is_logged = !fitted.experiment.columns.fluid_temperature.is_empty();
        if is_logged && self.exposure.uncertainties.size(FLUID_TEMPERATURE.name()).is_none() {
            result.inputs.remove(FLUID_TEMPERATURE.name());
        }

        let points: Vec<_> = result.rows.iter().map(speeds::Point::of_row).collect();
        let named = self.exposure.law.correlations.last().map(|correlation| correlation.id());
        result.speed_law = speeds::law(&points, named);
        self.add_findings(fitted, result)
    }

    fn truth(&self, inputs: &Inputs) -> heatlab::Result<Vec<(String, Quantity)>> {
        let crossover = self.crossover_temperature(inputs);
        Ok(crossover.map(|value| ("crossover_temperature".to_owned(), value)).into_iter().collect())
    }
}

impl SteadyRun {
    fn crossover_temperature(&self, inputs: &Inputs) -> Option<Quantity> {
        self.model.crossover_temperature(inputs).ok().flatten().as_ref().map(Quantity::of)
    }

    /// Reduces each row by itself. One that cannot be is skipped, unless none can.
    fn add_rows(&self, fitted: &Fitted, inputs: &Inputs, result: &mut CaseResult) -> heatlab::Result<()> {
        let lines = &fitted.experiment.lines;
        let mut skipped = Vec::new();
        let mut no_correlation = None;
        for (index, &line) in lines.iter().enumerate() {
            match self.row(inputs, index, line, &mut no_correlation) {
                Ok(row) => result.rows.push(row),
                Err(error) if index + 1 == lines.len() && result.rows.is_empty() => return Err(error),
                Err(error) => skipped.push((line, cause(&error))),
            }
        }
        fitted.report_skipped(result, skipped);
        result.notes.extend(no_correlation.as_ref().map(no_comparison));
        if fitted.estimate().is_none() {
            result.observations = result.rows.len();
        }
        Ok(())
    }

    /// `no_correlation` keeps the first reason for which a row had none to compare with.
    fn row(
        &self,
        inputs: &Inputs,
        index: usize,
        line: usize,
        no_correlation: &mut Option<heatlab::Error>,
    ) -> heatlab::Result<Row> {
        let reduced = self.model.reduce(index, inputs)?;
        let candidates = self.exposure.candidates(&reduced.conditions).unwrap_or_else(|error| {
            no_correlation.get_or_insert(error);
            Vec::new()
        });
        let mut correlations = BTreeMap::new();
        for candidate in candidates {
            let loss = self.model.compare(index, &candidate.law, inputs)?;
            let comparison = RowComparison {
                comparison: candidate.comparison(Quantity::of(&loss.h), reduced.h_measured.value()),
                q_convection: Quantity::of(&loss.q_convection),
                q_total: Quantity::of(&loss.q_total),
                closure_error: Quantity::of(&loss.closure_error),
            };
            correlations.insert(candidate.id, comparison);
        }
        Ok(Row {
            line,
            temperature: Quantity::of(&reduced.surface_temperature),
            fluid_temperature: Quantity::exact(reduced.conditions.fluid_temperature()),
            velocity: Quantity::exact(reduced.conditions.velocity()),
            power: Quantity::of(&reduced.power),
            h_measured: Quantity::of(&reduced.h_measured),
            h_radiation: Quantity::of(&reduced.h_radiation),
            q_convection: Quantity::of(&reduced.q_convection),
            q_radiation: Quantity::of(&reduced.q_radiation),
            correlations,
        })
    }

    fn add_findings(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        let (model, diagnosis) = (&*self.model, &fitted.experiment.diagnosis);
        result.findings.extend(match fitted.estimate() {
            Some(estimate) => diagnosis.steady(model, estimate)?,
            None => diagnosis.steady_rows(model, fitted.inputs())?,
        });
        let exact = fitted.inputs().values().into_iter().map(Uncertain::exact).collect();
        let exact = Inputs::from_values(model.parameters(), exact)?;
        let conditions =
            (0..model.readings().len()).filter_map(|row| Some(model.reduce(row, &exact).ok()?.conditions));
        result.findings.extend(self.exposure.wrong_flow(conditions));
        result
            .findings
            .extend(self.exposure.solid.mass.and_then(|mass| diagnosis.mass(self.exposure.geometry(), mass)));
        if !is_among(FLUID_TEMPERATURE, &result.free) {
            result.findings.extend(unheated_offset(&self.exposure, &fitted.experiment.columns));
        }
        fitted.filter_findings(result);
        Ok(())
    }
}

/// An error's cause without its remedy: the finding that lists skipped rows has its own.
pub(super) fn cause(error: &heatlab::Error) -> String {
    error.to_string().split(';').next().unwrap_or_default().to_owned()
}

/// With the heater off, a steady surface is at the fluid's temperature. This is for rows where it is over 1 K from it.
fn unheated_offset(exposure: &Exposure, columns: &Columns) -> Option<Finding> {
    let offset = |row: usize| {
        let fluid = columns.fluid_temperature.get(row).copied().unwrap_or(exposure.ambient.temperature());
        columns.temperature(row).value - fluid.value
    };
    let is_unheated = |row: usize| columns.heater_power(row).is_some_and(|power| power.value == 0.0);
    let rows: Vec<usize> =
        (0..columns.lines.len()).filter(|&row| is_unheated(row) && offset(row).abs() > 1.0 + 1e-9).collect();
    let worst = rows.iter().copied().max_by(|&a, &b| offset(a).abs().total_cmp(&offset(b).abs()))?;
    let (side, fluid, sensor, flow) = if offset(worst) > 0.0 {
        ("above", "warmer", "high", "heating")
    } else {
        ("below", "cooler", "low", "cooling")
    };
    let message = format!(
        "At line {} the power is zero, but the surface reads {:.1} K {side} the fluid. The readings cannot say why: {fluid} fluid or walls at the body, a sensor that reads {sensor}, unrecorded {flow} and a body that has not settled all look the same. If the other rows share that error, their h is wrong. Read both thermometers with the heater off, once they have settled.",
        columns.lines[worst],
        offset(worst).abs()
    );
    let finding = Finding::new(FindingCode::TemperatureOffset, message).with_value(offset(worst));
    Some(finding.with_lines(rows.into_iter().map(|row| columns.lines[row]).collect()))
}
