//! The result of steady rows.

use std::collections::BTreeMap;
use std::sync::Arc;

use heatlab::prelude::*;
use heatlab::{ParameterRole, ThermalModel};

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
    fn model(&self) -> Arc<dyn ThermalModel> {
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
        result.h_is_measured = true;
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

        self.mark_undetermined(fitted, result);

        let points: Vec<_> = result
            .rows
            .iter()
            .filter(|row| row.h_measured.is_determined())
            .map(speeds::Point::of_row)
            .collect();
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

    /// Marks what rests on a parameter that the readings leave open. Every row rests on the same ones as the first.
    fn mark_undetermined(&self, fitted: &Fitted, result: &mut CaseResult) {
        let exactly = |values: &[f64]| {
            Inputs::from_values(
                self.model.parameters(),
                values.iter().copied().map(Uncertain::exact).collect(),
            )
        };
        let first = result
            .rows
            .first()
            .and_then(|row| fitted.experiment.lines.iter().position(|&line| line == row.line));
        let [knows_h, knows_radiation] = fitted.determines(|values| {
            let row = self.model.reduce(first.unwrap_or(0), &exactly(values)?)?;
            Ok([row.h_measured.value().value, row.q_radiation.value().value])
        });
        for row in &mut result.rows {
            row.h_measured.doubt_unless(knows_h);
            row.q_convection.doubt_unless(knows_h);
            row.h_radiation.doubt_unless(knows_radiation);
            row.q_radiation.doubt_unless(knows_radiation);
            for predicted in row.correlations.values_mut() {
                predicted.q_total.doubt_unless(knows_radiation);
                predicted.closure_error.doubt_unless(knows_h && knows_radiation);
            }
        }
        if let Some(crossover) = &mut result.crossover_temperature {
            let knows_law = fitted.determines_role(ParameterRole::ConvectionFactor);
            crossover.doubt_unless(knows_law && knows_radiation);
        }
    }

    /// The findings that an analysis of a fit does not give: those of rows that are not fitted or cannot be, and the
    /// mass, which is no part of a steady model.
    fn add_findings(&self, fitted: &Fitted, result: &mut CaseResult) -> heatlab::Result<()> {
        let diagnosis = &fitted.experiment.diagnosis;
        if fitted.analysis().is_none() {
            result.findings.extend(diagnosis.steady_rows(&self.model, fitted.inputs())?);
        }
        if let Some(mass) = self.exposure.solid.mass {
            result.findings.extend(diagnosis.mass(self.exposure.geometry(), mass));
        }
        if !is_among(FLUID_TEMPERATURE, &result.free) {
            result.findings.extend(Diagnosis::unheated_rows(self.unheated_rows(&fitted.experiment.columns)));
        }
        Ok(())
    }

    /// The line of each row with no power, and how far the surface is above the fluid there.
    fn unheated_rows(&self, columns: &Columns) -> Vec<(usize, TemperatureDifference)> {
        let mut unheated = Vec::new();
        for (row, &line) in columns.lines.iter().enumerate() {
            if columns.heater_power(row).is_some_and(|power| power.value == 0.0) {
                let fluid = columns
                    .fluid_temperature
                    .get(row)
                    .copied()
                    .unwrap_or(self.exposure.ambient.temperature());
                unheated.push((line, temperature_difference(columns.temperature(row), fluid)));
            }
        }
        unheated
    }
}

/// An error's cause without its remedy: the finding that lists skipped rows has its own.
pub(super) fn cause(error: &heatlab::Error) -> String {
    error.to_string().split(';').next().unwrap_or_default().to_owned()
}
