//! The measured Nu against Re or Ra, beside the correlations.

use heatlab::prelude::*;
use heatlab_report::{Mark, Marker, Plot};

use super::textbook::conditions;
use super::{COMBINED, FIT, READINGS, explain_bars, few_correlations, legend_name, spaced};
use crate::report::comparison::{fits_h, leading};
use crate::report::numbers::{fixed, span};
use crate::results::{BLEND, CaseResult, Row, SpeedLawResult, Steps};

/// The correlations are drawn this many times beyond the measurements' Re or Ra, each way.
const REACH: f64 = 2.0;
const CURVE_POINTS: usize = 60;

pub(super) fn frame(is_forced: bool) -> Plot {
    let (title, x) = if is_forced {
        ("Nu against Re", "Reynolds number, Re")
    } else {
        ("Nu against Ra", "Rayleigh number, Ra")
    };
    Plot::new("nusselt", title, x, "Nusselt number, Nu").with_log_x().with_log_y()
}

/// Adds the line Nu = C Reᵐ across the points that it was fitted to.
pub(super) fn add_speed_law(plot: &mut Plot, law: &SpeedLawResult) {
    let Some(ends) = span(law.points.iter().map(|point| point[0])) else { return };
    let line = ends.map(|reynolds| [reynolds, law.c.value * reynolds.powf(law.m.value)]);
    let label = format!("Nu = {} Re^{}", fixed(law.c.value, 3), fixed(law.m.value, 3));
    plot.add(label, FIT, Mark::Solid(line.to_vec()));
}

/// Re, or else Ra.
fn group(steps: &Steps) -> Option<f64> {
    steps.reynolds.or(steps.rayleigh).filter(|&group| group > 0.0)
}

/// A measured h and its standard uncertainty, in the numbers of one correlation.
struct Measurement<'a> {
    h: f64,
    uncertainty: f64,
    steps: &'a Steps,
}

impl<'a> Measurement<'a> {
    fn of_row(row: &'a Row, id: &str) -> Option<Self> {
        let steps = row.correlations.get(id)?.comparison.steps.as_ref()?;
        Some(Self { h: row.h_measured.value, uncertainty: row.h_measured.uncertainty, steps })
    }

    /// A run has no h at one temperature, so its point is the correlation's times the factor that fits the whole run.
    fn of_run(run: &'a CaseResult, id: &str) -> Option<Self> {
        let comparison = run.correlations.get(id)?;
        let scale = comparison.scale.as_ref().filter(|scale| scale.determined)?;
        let h = comparison.h.value;
        Some(Self {
            h: scale.value * h,
            uncertainty: scale.uncertainty * h,
            steps: comparison.steps.as_ref()?,
        })
    }

    fn point(&self) -> Option<([f64; 2], Marker)> {
        if self.h <= 0.0 {
            return None;
        }
        let per_h = self.steps.length / self.steps.conductivity;
        let at = [group(self.steps)?, self.h * per_h];
        Some((at, Marker::new(at, [0.0, self.uncertainty * per_h])))
    }
}

/// The plot, and how many measurements it has. There is none where no h was measured.
pub(super) fn plot(result: &CaseResult) -> Option<(Plot, usize)> {
    if !result.is_determined() || !(result.free.is_empty() || fits_h(result)) {
        return None;
    }
    // The fastest row or run decides which correlation's length and properties define the numbers.
    let speed = |run: &CaseResult| run.velocity.as_ref().map_or(0.0, |velocity| velocity.value);
    let run = result.each_run().iter().max_by(|a, b| speed(a).total_cmp(&speed(b)))?;
    let row = run.rows.iter().max_by(|a, b| a.velocity.value.total_cmp(&b.velocity.value));
    let (id, comparison) = match row {
        Some(row) => leading(run, row.comparisons())?,
        None => leading(run, run.correlations.iter())?,
    };
    let steps = comparison.steps.as_ref()?;

    let of_rows = result.rows.iter().filter_map(|row| Measurement::of_row(row, id));
    let of_runs = result.each_run().iter().filter_map(|run| Measurement::of_run(run, id));
    let (places, markers): (Vec<[f64; 2]>, Vec<Marker>) =
        of_rows.chain(of_runs).filter_map(|measurement| measurement.point()).unzip();
    let [low, high] = span(places.iter().map(|at| at[0]))?;

    let mut plot = frame(steps.reynolds.is_some());
    plot.say(format!(
        "The numbers are based on the {}, with properties at the {}.",
        steps.length_name, steps.properties_at
    ));
    if row.is_none() {
        plot.say("A measured point is the correlation's Nu times the factor that fits all the readings of its run.");
    }
    let left_out = result.rows.len().max(result.runs.len()).saturating_sub(markers.len());
    if left_out > 0 {
        plot.say(format!(
            "Left out, for being in still fluid or having no positive h: {left_out} of the measurements."
        ));
    }
    plot.add("measured", READINGS, Mark::Markers(markers));
    if let Some(law) = result.speed_law.as_ref().filter(|law| law.textbook == *id) {
        add_speed_law(&mut plot, law);
    }
    add_correlations(&mut plot, run, row, steps, [low / REACH, high * REACH]);
    if result.combined {
        plot.say(COMBINED);
    }
    explain_bars(&mut plot);
    Some((plot, places.len()))
}

/// Sweeps Re or Ra by scaling the body, which leaves Pr and every ratio of lengths or properties as measured.
fn add_correlations(
    plot: &mut Plot,
    run: &CaseResult,
    row: Option<&Row>,
    steps: &Steps,
    [low, high]: [f64; 2],
) -> Option<()> {
    let geometry = run.fitted()?.exposure()?.geometry();
    let at = conditions(run, row)?;
    let measured = group(steps)?;
    let exponent = if steps.reynolds.is_some() { 1.0 } else { 1.0 / 3.0 };
    for (ink, candidate) in (FIT + 1..).zip(few_correlations(run, row)) {
        // A blend depends on Gr as well, which scaling the body does not hold still.
        if candidate.id == BLEND {
            continue;
        }
        let point = |group: f64| {
            let scale = (group / measured).powf(exponent);
            let scaled =
                |size: &Parameter| if size.unit == Length::UNIT { size.value * scale } else { size.value };
            let sizes: Vec<f64> = geometry.parameters().iter().map(scaled).collect();
            let found = candidate.law.coefficient(&*geometry.with_parameters(&sizes).ok()?, &at).ok()?;
            if candidate.coefficient.in_range && !found.in_range {
                return None;
            }
            Some([group, found.h.value * steps.length * scale / steps.conductivity])
        };
        let groups = spaced(low.ln(), high.ln(), CURVE_POINTS).into_iter().map(f64::exp);
        plot.add(legend_name(&candidate), ink, Mark::Dashed(groups.filter_map(point).collect()));
    }
    Some(())
}
