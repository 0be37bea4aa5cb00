//! The convective and the radiative h against the surface's temperature.

use heatlab::exchange::Exchange;
use heatlab_report::{Mark, Plot};

use super::textbook::conditions;
use super::{COMBINED, FIT, READINGS, carried, few_correlations, legend_name, spaced};
use crate::CaseResult;
use crate::case::LawForm;
use crate::report::Style;
use crate::report::comparison::fits_h;

const CURVE_POINTS: usize = 80;

/// An empty plot of h against the surface's temperature.
pub(crate) fn coefficient_frame(style: &Style) -> Plot {
    let surface = style.temperature.title("Surface temperature");
    let mut plot = Plot::new("h-temperature", "h against surface temperature", surface, "h (W/(m² K))");
    plot.add("", READINGS, Mark::Horizontal(0.0));
    plot
}

/// Adds the result's own law, radiation and a few correlations, between two temperatures in kelvin. The fluid is that
/// of the first row, or else the one at which the correlations were worked out.
pub(crate) fn add_law_curves(plot: &mut Plot, result: &CaseResult, [low, high]: [f64; 2]) -> Option<()> {
    let fitted = result.fitted()?;
    let exposure = fitted.exposure()?;
    let at = conditions(result, result.rows.first())?;
    let exchange = Exchange::new(&exposure.convecting_surface(), &exposure.ambient).ok()?;
    let inputs = fitted.inputs();
    let mut losses = exchange.at(&carried(inputs, &inputs.values(), exchange.parameters(), |_| true)).ok()?;
    losses.velocity = at.velocity().value;

    let fluid = at.fluid_temperature().value;
    let degrees = Style::of(result).temperature;
    let temperatures = spaced(low, high, CURVE_POINTS);
    let curve = |h: &dyn Fn(f64) -> Option<f64>| {
        temperatures.iter().filter_map(|&surface| Some([degrees.value(surface), h(surface)?])).collect()
    };

    let is_fitted = fits_h(result);
    let is_stated = matches!(exposure.law.form, LawForm::Constant | LawForm::Power) && exposure.law.is_known;
    // A correlation with no factor on it is drawn among the others.
    if is_fitted || is_stated || (exposure.law.is_known && losses.factor != 1.0) {
        let own = curve(&|surface| Some(losses.coefficient(surface, fluid).ok()?.h.value));
        plot.add(if is_fitted { "fitted h" } else { "h as stated" }, FIT, Mark::Solid(own));
    }
    if !result.combined {
        let radiative = curve(&|surface| Some(losses.radiation_coefficient(surface, fluid)));
        plot.add("radiative h", READINGS, Mark::Dashed(radiative));
    }
    for (ink, candidate) in (FIT + 1..).zip(few_correlations(result, result.rows.first())) {
        let h = |surface| {
            let conditions = losses.conditions(surface, fluid).ok()?;
            Some(candidate.law.coefficient(losses.geometry(), &conditions).ok()?.h.value)
        };
        plot.add(legend_name(&candidate), ink, Mark::Dashed(curve(&h)));
        if result.combined {
            plot.say(COMBINED);
        }
    }
    plot.say(format!("The curves are for fluid at {}.", degrees.to_tenths(fluid)));
    Some(())
}
