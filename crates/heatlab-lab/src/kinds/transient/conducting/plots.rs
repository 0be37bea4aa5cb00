//! The plots of a conducting body.

use heatlab::PlungeModel;
use heatlab::prelude::*;
use heatlab_report::{Mark, Plot, Point};

use crate::report::figures::{Curve, FIT, FitView, READINGS, SMOOTH_POINTS, spaced};
use crate::report::numbers::{number, span};

/// Below this θ, a logarithm shows only noise.
const LEAST_THETA_SHOWN: f64 = 0.005;
/// The profiles are at these multiples of the slowest time constant, or of a third of the run if that is shorter.
const PROFILE_TIMES: [f64; 5] = [0.05, 0.2, 0.5, 1.0, 2.0];
const PROFILE_POINTS: usize = 60;

/// The readings and the fit. One sensor's curve is drawn between its readings too, since they may be few.
pub(super) fn readings(fit: &FitView, model: &PlungeModel) -> Plot {
    let (Some([start, end]), 1) =
        (span(model.times().unwrap_or_default().iter().copied()), fit.sensors.len())
    else {
        return fit.readings_plot();
    };
    let in_seconds = spaced(start, end, SMOOTH_POINTS);
    let x: Vec<f64> = in_seconds.iter().map(|&time| fit.abscissa.shown(time)).collect();
    let times: Vec<Time> = in_seconds.into_iter().map(seconds).collect();
    let predict =
        |values: &[f64]| Ok(model.readings_at(values, &times)?[0].iter().map(|t| t.value).collect());
    let mut plot = fit.bare_readings_plot();
    let curve = Curve { x: &x, unit: &fit.style.temperature, predict: &predict };
    curve.draw(&mut plot, fit.curve_name(), FIT, fit.estimate);
    plot
}

/// ln θ against Fo, with the straight line of the one-term method.
pub(super) fn log_theta(fit: &FitView, model: &PlungeModel) -> Option<Plot> {
    if fit.fitted.inputs().get(HEATER_FACTOR).is_ok() {
        return None;
    }
    let values = fit.estimate.values();
    let course = model.course(&values).ok()?;
    let numbers = course.numbers().ok()?;
    let fourier = |time: Time| numbers.fourier(time - course.start_time());
    let mut plot = Plot::new("log-theta", "ln θ against Fo", "Fo = α t/L²", "ln θ");
    for (place, sensor) in fit.sensors.iter().enumerate() {
        let mut points = model.log_theta(&values, place).ok()?;
        points.retain(|(_, log)| *log >= LEAST_THETA_SHOWN.ln());
        let points: Vec<Point> = points.into_iter().map(|(time, log)| [fourier(time), log]).collect();
        let (label, ink) =
            if fit.sensors.len() == 1 { ("readings", READINGS) } else { (&*sensor.name, FIT + place) };
        plot.add(label, ink, Mark::Points(points));
    }
    let start = super::views::line_start(Some(fit.fitted));
    plot.say(format!("θ is (T − T∞)/(T₀ − T∞). After {start} it falls along a straight line, with the same slope at every depth."));
    if let Ok(line) = model.one_term(&values) {
        let on_line = |time: Time| {
            [
                fourier(time),
                line.intercept - ((time - course.start_time()) / line.numbers.time_constant).value,
            ]
        };
        let label = format!("one-term line, ζ₁ = {}", number(line.numbers.first_term.zeta, 3));
        plot.add(label, FIT, Mark::Dashed(vec![on_line(course.start_time()), on_line(line.span[1])]));
        plot.say("The line is fitted from there until θ is 0.05, and drawn back to the start.");
    }
    Some(plot)
}

/// The temperature from the surface to the centre, at several times.
pub(super) fn profiles(fit: &FitView, model: &PlungeModel) -> Option<Plot> {
    let values = fit.estimate.values();
    let course = model.course(&values).ok()?;
    let numbers = course.numbers().ok()?;
    let run = span(model.times()?.iter().copied())?[1] - course.start_time().value;
    let unit = numbers.time_constant.value.min(run / 3.0);
    let depths: Vec<Length> =
        spaced(0.0, numbers.length.value, PROFILE_POINTS).into_iter().map(meters).collect();
    let temperature = &fit.style.temperature;
    let mut plot = Plot::new(
        "profiles",
        "Through the body",
        "Depth below the surface (mm)",
        temperature.title("Temperature"),
    );
    for (ink, multiple) in (FIT..).zip(PROFILE_TIMES) {
        let elapsed = seconds(multiple * unit);
        let profile = course.profile(course.start_time() + elapsed, &depths).ok()?;
        let points =
            depths.iter().zip(profile).map(|(depth, t)| [1e3 * depth.value, temperature.value(t.value)]);
        let label = format!(
            "after {}, Fo = {}",
            fit.style.time.rough(elapsed.value, 2),
            number(numbers.fourier(elapsed), 2)
        );
        plot.add(label, ink, Mark::Solid(points.collect()));
    }
    let mut sensors = model.depths(&values).ok()?;
    sensors.dedup();
    for depth in sensors {
        plot.add("", READINGS, Mark::Vertical(1e3 * depth.value));
    }
    plot.say(
        "The profiles follow from the fit, and would be level in a lump. A grey line marks each sensor.",
    );
    Some(plot)
}
