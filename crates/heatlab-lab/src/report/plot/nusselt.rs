//! The measured Nu against Re or Ra, beside the correlations.

use heatlab::prelude::*;

use super::curves::{COMBINED, FIT, conditions, few, label, spaced};
use super::{Mark, Marker, Plot, Point};
use crate::report::case::{is_determined, leading, leading_of, runs_of};
use crate::report::numbers::fixed;
use crate::results::{BLEND, CaseResult, SpeedLawResult, Steps};

pub(super) fn frame(group: &str) -> Plot {
    let x = if group == "Re" { "Reynolds number, Re" } else { "Rayleigh number, Ra" };
    Plot {
        logarithmic: true,
        ..Plot::new("nusselt", &format!("Nu against {group}"), x, "Nusselt number, Nu")
    }
}

/// Adds the line Nu = C Reᵐ across the points that it was fitted to.
pub(super) fn add_speed_law(plot: &mut Plot, law: &SpeedLawResult) {
    let mut line: Vec<Point> =
        law.points.iter().map(|p| [p[0], law.c.value * p[0].powf(law.m.value)]).collect();
    line.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let ends = line.first().into_iter().chain(line.last()).copied().collect();
    plot.add(format!("Nu = {} Re^{}", fixed(law.c.value, 3), fixed(law.m.value, 3)), FIT, Mark::Solid(ends));
}

fn group(steps: &Steps) -> Option<f64> {
    steps.reynolds.or(steps.rayleigh).filter(|&x| x > 0.0)
}

pub(super) fn plot(result: &CaseResult) -> Option<Plot> {
    // The fastest row or run decides which correlation's length and properties define the numbers.
    let speed = |run: &CaseResult| run.velocity.as_ref().map_or(0.0, |v| v.value);
    let run = runs_of(result).iter().max_by(|a, b| speed(a).total_cmp(&speed(b)))?;
    let row = run.rows.iter().enumerate().max_by(|a, b| a.1.velocity.value.total_cmp(&b.1.velocity.value));
    let (id, comparison) =
        row.map_or_else(|| leading(run, run.correlations.iter()), |(_, row)| leading_of(run, row))?;
    let steps = comparison.steps.as_ref()?;

    let of_rows = result.rows.iter().filter_map(|row| {
        let error = if is_determined(result) { row.h_measured.uncertainty } else { 0.0 };
        Some((row.h_measured.value, error, row.correlations.get(id)?.comparison.steps.as_ref()?))
    });
    let of_runs = runs_of(result).iter().filter_map(|run| {
        let (h, factor) =
            (run.h_compared.as_ref()?.value, run.parameters.get("h").or(run.parameters.get("scale")));
        // Under a power law, h at this temperature does not share the relative uncertainty of h at 50 K.
        let factor = factor.filter(|_| is_determined(run) && !run.parameters.contains_key("exponent"));
        Some((
            h,
            factor.map_or(0.0, |p| h * p.uncertainty / p.value),
            run.correlations.get(id)?.steps.as_ref()?,
        ))
    });
    let marker = |(h, error, steps): (f64, f64, &Steps)| {
        let per_h = steps.length / steps.conductivity;
        let mut marker = Marker::new([group(steps)?, h * per_h], [0.0, error * per_h]);
        marker.bars[1][0] = marker.bars[1][0].max(0.0);
        (h > 0.0).then_some(marker)
    };
    let markers: Vec<Marker> = of_rows.chain(of_runs).filter_map(marker).collect();
    let x = || markers.iter().map(|marker| marker.at[0]);
    let span = [x().reduce(f64::min)? / 2.0, x().reduce(f64::max)? * 2.0];

    let mut plot = frame(if steps.reynolds.is_some() { "Re" } else { "Ra" });
    plot.say(format!(
        "The numbers are based on the {}, with properties at the {}.",
        steps.length_name, steps.properties_at
    ));
    let left_out = result.rows.len().max(result.runs.len()).saturating_sub(markers.len());
    if left_out > 0 {
        plot.say(format!(
            "Left out, for being in still fluid or having no positive h: {left_out} of the measurements."
        ));
    }
    plot.add("measured", 0, Mark::measured(markers));
    result.speed_law.iter().filter(|law| law.textbook == *id).for_each(|law| add_speed_law(&mut plot, law));
    correlations(&mut plot, run, row.map_or(0, |(index, _)| index), steps, span);
    plot.say(if result.combined { COMBINED } else { "" });
    plot.say(if is_determined(result) {
        ""
    } else {
        "The readings do not determine the fit, so the measured Nu is open too."
    });
    plot.explain_bars();
    Some(plot)
}

/// Sweeps Re or Ra by scaling the body, which leaves Pr and every ratio of lengths or properties as measured.
fn correlations(plot: &mut Plot, run: &CaseResult, row: usize, steps: &Steps, span: [f64; 2]) -> Option<()> {
    let case = run.fitted()?.exposure()?;
    let (at, geometry, measured) = (conditions(case, run, row)?, case.surface.geometry(), group(steps)?);
    for (ink, candidate) in (FIT + 1..).zip(few(case, run, row)) {
        let point = |log: f64| {
            let scale = (log.exp() / measured).powf(if steps.reynolds.is_some() { 1.0 } else { 1.0 / 3.0 });
            let scaled = |p: &Parameter| if p.unit == "m" { p.value * scale } else { p.value };
            let body = geometry
                .with_parameters(&geometry.parameters().iter().map(scaled).collect::<Vec<_>>())
                .ok()?;
            let found = candidate.law.coefficient(&*body, &at).ok()?;
            let nusselt = found.h.value * steps.length * scale / steps.conductivity;
            (found.in_range || !candidate.coefficient.in_range).then_some([log.exp(), nusselt])
        };
        // A blend depends on Gr as well, which scaling the body does not hold still.
        if candidate.id != BLEND {
            let points = spaced(span[0].ln(), span[1].ln(), 60).into_iter().filter_map(point).collect();
            plot.add(label(&candidate), ink, Mark::Dashed(points));
        }
    }
    Some(())
}
