//! Two free parameters together: their joint confidence region, and a grid's error surface.

use heatlab::prelude::*;
use heatlab::{ErrorSurface, Fitted};

use super::curves::{FIT, expanded, freedom, spaced};
use super::{MOST_DOTS, Mark, Marker, Plot, Point};
use crate::CaseResult;
use crate::report::numbers::{Style, number};

/// The radius that holds 95 % of a standard normal distribution in two dimensions, √(−2 ln 0.05).
const RADIUS: f64 = 2.447_746_830_680_816;

/// Two of an estimate's free parameters, and their places among them all.
struct Pair<'a> {
    places: [usize; 2],
    both: [&'a Fitted; 2],
    style: Style,
}

pub(super) fn plots(result: &CaseResult) -> Vec<Plot> {
    let Some(estimate) = result.fitted().and_then(|fitted| fitted.estimate()) else {
        return Vec::new();
    };
    let Some(pair) = Pair::choose(estimate, Style::of(result)) else { return Vec::new() };
    let mut plots: Vec<Plot> =
        pair.region(estimate).into_iter().chain(estimate.surface().map(|s| pair.surface(s))).collect();
    for plot in plots.iter_mut().filter(|_| !result.runs.is_empty()) {
        plot.say("This is run 1.");
    }
    plots
}

impl<'a> Pair<'a> {
    /// The pair most worth a look: one left open, or else of more than a starting value, or else the most entangled.
    fn choose(estimate: &'a Estimate, style: Style) -> Option<Self> {
        let free = estimate.parameters();
        let worth =
            |p: &Fitted| if !p.is_determined() { 4.0 } else { f64::from(p.name != "initial_temperature") };
        let score = |&[i, j]: &[usize; 2]| {
            worth(&free[i]) + worth(&free[j]) + free[i].value.correlation(&free[j].value).abs()
        };
        let pairs = (0..free.len()).flat_map(|j| (0..j).map(move |i| [i, j]));
        let places = pairs.max_by(|a, b| score(a).total_cmp(&score(b)))?;
        Some(Self { places, both: places.map(|i| &free[i]), style })
    }

    fn shown(&self, point: Point) -> Point {
        [0, 1].map(|i| self.style.scale(&self.both[i].name, self.both[i].unit).1(point[i]))
    }

    fn frame(&self, name: &'static str, title: &str) -> Plot {
        let [x, y] = self.both.map(|p| match self.style.scale(&p.name, p.unit).0 {
            "" => p.name.to_string(),
            unit => format!("{} ({unit})", p.name),
        });
        Plot::new(name, &format!("{title} of {} and {}", self.both[0].name, self.both[1].name), x, y)
    }

    fn best(&self) -> Point {
        self.both.map(|p| p.value.value())
    }

    /// `None` if nothing limits the pair, so that there is nothing to draw.
    fn region(&self, estimate: &Estimate) -> Option<Plot> {
        let mut plot = self.frame("confidence-region", "Joint confidence region");
        let is_open = self.both.iter().any(|p| !p.is_determined());
        if is_open {
            plot.say("The readings do not determine this pair: the best fit is only one of many that do about as well.");
        }
        let [x, y] = self.both.map(|p| p.interval);
        let [low, high] = [0, 1].map(|end| self.shown([x[end], y[end]]));
        let is_limited = low.iter().chain(&high).all(|end| end.is_finite());
        let draws = estimate
            .posterior()
            .and_then(|p| p.samples.get(self.places[0]).zip(p.samples.get(self.places[1])));
        if let Some((x, y)) = draws {
            let thinned = x.iter().zip(y).step_by(1 + x.len() / MOST_DOTS).map(|(&x, &y)| self.shown([x, y]));
            plot.add("posterior draws", 0, Mark::Dots(thinned.collect()));
            plot.say(
                "The draws show the scatter's part of the uncertainty, with the fixed inputs as stated.",
            );
        }
        let bounds = self.both.map(|p| {
            let found = estimate.inputs().iter().find(|(known, _)| known.name == p.name);
            found.map_or([f64::NEG_INFINITY, f64::INFINITY], |(known, _)| [known.lower, known.upper])
        });
        // Draws follow a curved or cut-off region better than an ellipse can.
        let outline = ellipse(self.both.map(|p| &p.value), freedom(estimate))
            .filter(|_| is_limited && !(is_open && draws.is_some()));
        let outline = outline.map(|whole| (clipped(whole.clone(), bounds), whole));
        if is_open && outline.as_ref().is_some_and(|(inside, _)| !reaches(inside, [x, y])) {
            let corners = vec![low, [high[0], low[1]], high, [low[0], high[1]]];
            plot.add("span of the two 95 % intervals", FIT, Mark::Areas(vec![corners], 0.15));
            plot.say("The region is too far from an ellipse to be drawn as one. The box shows only how far each parameter may go; the grid and bayesian methods show the shape.");
        } else if let Some((inside, whole)) = outline {
            let name = if is_open { "rough 95 % region" } else { "95 % region" };
            plot.add(name, FIT, Mark::Areas(vec![inside.iter().map(|&p| self.shown(p)).collect()], 0.25));
            let correlation = self.both[0].value.correlation(&self.both[1].value);
            let places = if correlation.abs() > 0.99 { 4 } else { 2 };
            plot.say(format!("The region is the linear approximation about the best fit, from the scatter and the inputs; the correlation is {correlation:.places$}."));
            plot.say(if inside == whole { "" } else { "It is cut off at the physical limits." });
        }
        plot.series.first()?;
        let mut marker = Marker::new(self.shown(self.best()), [0.0; 2]);
        if is_limited {
            marker.bars = [0, 1].map(|i| [low[i], high[i]]);
        }
        plot.add(
            if is_limited { "best fit, with each 95 % interval" } else { "best fit" },
            2,
            Mark::Markers(vec![marker]),
        );
        Some(plot)
    }

    /// The grid's cells, shaded by their misfit, each with the best of any other free parameters.
    fn surface(&self, surface: &ErrorSurface) -> Plot {
        let [xs, ys] = self.places.map(|k| &surface.axes[k]);
        let strides = self.places.map(|k| surface.axes[k + 1..].iter().map(Vec::len).product::<usize>());
        let mut least = vec![vec![f64::INFINITY; ys.len()]; xs.len()];
        for (index, rms) in surface.rms.iter().enumerate() {
            let cell = &mut least[index / strides[0] % xs.len()][index / strides[1] % ys.len()];
            *cell = cell.min(rms.unwrap_or(f64::INFINITY));
        }
        let mut sorted: Vec<f64> = least.iter().flatten().copied().filter(|rms| rms.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        // The edge before cell `i`.
        let edge = |axis: &[f64], i: usize| 0.5 * (axis[i.saturating_sub(1)] + axis[i.min(axis.len() - 1)]);
        let mut plot = self.frame("error-surface", "Error surface");
        for (share, shade) in [(1.0, 0.08), (0.5, 0.22), (0.2, 0.42), (0.05, 0.65), (0.01, 0.95)] {
            let Some(&level) = sorted.get((share * (sorted.len() as f64 - 1.0)) as usize) else { continue };
            let mut cells = Vec::new();
            for (i, column) in least.iter().enumerate() {
                let mut j = 0;
                for run in column.chunk_by(|a, b| (*a <= level) == (*b <= level)) {
                    let corners = [(i, j), (i + 1, j), (i + 1, j + run.len()), (i, j + run.len())];
                    cells.extend(
                        (run[0] <= level)
                            .then(|| corners.map(|(i, j)| self.shown([edge(xs, i), edge(ys, j)])).to_vec()),
                    );
                    j += run.len();
                }
            }
            let name = format!(
                "rms up to {} {}",
                number(self.style.difference(level), 2),
                self.style.difference_unit()
            );
            plot.add(name, FIT, Mark::Areas(cells, shade));
        }
        plot.add("best fit", 0, Mark::readings([self.shown(self.best())].into_iter()));
        plot.say("The rms residual at each point of the grid. A long valley means that one parameter can make up for the other.");
        plot.say(if surface.axes.len() > 2 {
            "The other free parameters take their best values on the grid."
        } else {
            ""
        });
        plot
    }
}

/// The outline of the 95 % region of two values, unless one is exact or unlimited.
fn ellipse(pair: [&Uncertain<f64>; 2], freedom: f64) -> Option<Vec<Point>> {
    // The scatter's radius is √(2 F), with F the 95 % point for 2 and `freedom` degrees of freedom.
    let factors = [(freedom * (RADIUS * RADIUS / freedom).exp_m1()).sqrt(), RADIUS];
    let reach = pair.map(|value| expanded(value, factors));
    reach.iter().all(|reach| reach.is_normal()).then_some(())?;
    // The sum of two values of unit spread has a variance of 2 + 2ρ.
    let scaled =
        |i: usize| pair[i].contributions().map(move |(source, part)| (source.clone(), part / reach[i]));
    let sum = expanded(&Uncertain::from_contributions(0.0, scaled(0).chain(scaled(1))), factors);
    let lag = (0.5 * sum * sum - 1.0).clamp(-1.0, 1.0).acos();
    let point = |angle: f64| {
        [pair[0].value() + reach[0] * angle.cos(), pair[1].value() + reach[1] * (angle + lag).cos()]
    };
    Some(spaced(0.0, std::f64::consts::TAU, 181).into_iter().map(point).collect())
}

/// Whether a region comes within a tenth of each end of each interval, as a true joint region must.
fn reaches(region: &[Point], intervals: [[f64; 2]; 2]) -> bool {
    intervals.iter().enumerate().all(|(i, [low, high])| {
        let slack = 0.1 * (high - low);
        region.iter().any(|p| p[i] <= low + slack) && region.iter().any(|p| p[i] >= high - slack)
    })
}

/// The part of a convex polygon within each axis's bounds, by Sutherland and Hodgman's method.
fn clipped(mut polygon: Vec<Point>, bounds: [[f64; 2]; 2]) -> Vec<Point> {
    for (axis, end, inward) in [(0, 0, 1.0), (0, 1, -1.0), (1, 0, 1.0), (1, 1, -1.0)] {
        let (depth, mut kept) = (|p: &Point| inward * (p[axis] - bounds[axis][end]), Vec::new());
        for (a, b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
            kept.extend((depth(a) >= 0.0).then_some(*a));
            if (depth(a) >= 0.0) != (depth(b) >= 0.0) {
                kept.push([0, 1].map(|i| a[i] + (b[i] - a[i]) * depth(a) / (depth(a) - depth(b))));
            }
        }
        polygon = kept;
    }
    polygon
}

#[cfg(test)]
mod tests {
    use heatlab::Source;

    use super::*;

    fn area(polygon: &[Point]) -> f64 {
        0.5 * polygon
            .iter()
            .zip(polygon.iter().cycle().skip(1))
            .map(|(a, b)| a[0] * b[1] - a[1] * b[0])
            .sum::<f64>()
            .abs()
    }

    /// An ellipse's area is π k² σx σy √(1 − ρ²). From tables, k² is χ²(2) = 5.991, or 2 F(2, 10) = 8.206.
    #[test]
    fn the_region_has_the_textbook_area_and_a_bound_through_its_centre_halves_it() {
        for (name, square) in [("mass", 5.991), ("scatter", 8.206)] {
            let [a, b] = [Source::new(name), Source::new(name)];
            let x = Uncertain::from_contributions(5.0, [(a.clone(), 2.0)]);
            let y = Uncertain::from_contributions(1.0, [(a, -0.6), (b, 0.8)]);
            let whole = ellipse([&x, &y], 10.0).unwrap();
            let expected = std::f64::consts::PI * square * 2.0 * 0.8;
            assert!((area(&whole) / expected - 1.0).abs() < 1e-3);
            assert!(whole[0][0] > 5.0 && whole[0][1] < 1.0, "a negative correlation tilts it down");
            let half = clipped(whole, [[f64::NEG_INFINITY, f64::INFINITY], [f64::NEG_INFINITY, 1.0]]);
            assert!((area(&half) / expected - 0.5).abs() < 1e-3);
        }
    }
}
