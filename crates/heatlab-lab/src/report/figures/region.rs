//! Two free parameters together: their joint confidence region, and a grid's error surface.

use heatlab::{ErrorSurface, Estimate, Fitted, ParameterRole};
use heatlab_report::{Block, Mark, Marker, Plot, Point};

use super::{FIT, READINGS};
use crate::CaseResult;
use crate::report::style::ShownUnit;
use crate::report::{Style, words};

/// More of a posterior's draws than this would be a solid blot.
const MOST_DRAWS: usize = 1000;
/// For each shade of an error surface: the share of the grid's cells that fit at least that well, and how dark it is.
const SHADES: [(f64, f64); 5] = [(1.0, 0.08), (0.5, 0.15), (0.2, 0.26), (0.05, 0.4), (0.01, 0.85)];

/// The joint region of two parameters if the fit is determined, and the error surface where there is one.
pub(crate) fn plots(result: &CaseResult) -> Vec<Block> {
    let Some(estimate) = result.fitted().and_then(|fitted| fitted.estimate()) else { return Vec::new() };
    let style = Style::of(result);
    let Some(pair) = Pair::most_telling(estimate, &style) else { return Vec::new() };
    let mut plots = Vec::new();
    if estimate.is_determined() {
        plots.extend(pair.region(estimate));
    }
    plots.extend(estimate.surface().map(|surface| pair.error_surface(surface, &style)));
    let mut blocks = Vec::new();
    for mut plot in plots {
        if !result.runs.is_empty() {
            plot.say("This is run 1.");
        }
        blocks.push(Block::Plot(plot));
    }
    if !estimate.is_determined() {
        blocks.push(Block::note(
            "No joint confidence region is drawn, because the readings do not determine the fit.",
        ));
    }
    blocks
}

/// Two of an estimate's free parameters.
struct Pair<'a> {
    /// Their places among all the free ones.
    places: [usize; 2],
    both: [&'a Fitted; 2],
    units: [ShownUnit; 2],
}

impl<'a> Pair<'a> {
    /// Any that are left open, then those that are more than a starting value, then the most correlated.
    fn most_telling(estimate: &'a Estimate, style: &Style) -> Option<Self> {
        let free = estimate.parameters();
        let interest = |fitted: &Fitted| {
            if !fitted.is_determined() {
                4.0
            } else if style.role(&fitted.name) == ParameterRole::InitialValue {
                0.0
            } else {
                1.0
            }
        };
        let score = |&[i, j]: &[usize; 2]| {
            interest(&free[i]) + interest(&free[j]) + free[i].value.correlation(&free[j].value).abs()
        };
        let pairs = (0..free.len()).flat_map(|j| (0..j).map(move |i| [i, j]));
        let places = pairs.max_by(|a, b| score(a).total_cmp(&score(b)))?;
        let both = places.map(|place| &free[place]);
        Some(Self { places, both, units: both.map(|fitted| style.unit(&fitted.name, fitted.unit)) })
    }

    fn shown(&self, point: Point) -> Point {
        [0, 1].map(|axis| self.units[axis].value(point[axis]))
    }

    fn best(&self) -> Point {
        self.shown(self.both.map(|fitted| fitted.value.value()))
    }

    fn frame(&self, name: &str, title: &str) -> Plot {
        let [x, y] = [0, 1].map(|axis| self.units[axis].title(&words::label(&self.both[axis].name)));
        let [first, second] = self.both.map(|fitted| words::in_sentence(&fitted.name));
        Plot::new(name, format!("{title} of {first} and {second}"), x, y)
    }

    fn region(&self, estimate: &Estimate) -> Option<Plot> {
        let region = estimate.region(&self.both[0].name, &self.both[1].name).ok()??;
        let mut plot = self.frame("confidence-region", "Joint confidence region");
        let outline = region.outline.iter().map(|&corner| self.shown(corner)).collect();
        plot.add("95 % region", FIT, Mark::Areas(vec![outline], 0.25));
        let decimals = if region.correlation.abs() > 0.99 { 4 } else { 2 };
        plot.say(format!(
            "The region is the linear approximation about the best fit, from the scatter and the inputs; the correlation is {:.decimals$}.",
            region.correlation
        ));
        if region.is_clipped {
            plot.say("It is cut off at the physical limits.");
        }
        if let Some(draws) = self.draws(estimate) {
            plot.add("posterior draws", READINGS, Mark::Dots(draws));
            plot.say(
                "The draws show the scatter's part of the uncertainty, with the fixed inputs as stated.",
            );
        }
        let intervals = [0, 1].map(|axis| self.both[axis].interval.map(|end| self.units[axis].value(end)));
        let marker = Marker::with_intervals(self.best(), intervals);
        plot.add("best fit, with each 95 % interval", FIT + 1, Mark::Markers(vec![marker]));
        Some(plot)
    }

    fn draws(&self, estimate: &Estimate) -> Option<Vec<Point>> {
        let samples = &estimate.posterior()?.samples;
        let x = samples.get(self.places[0])?;
        let y = samples.get(self.places[1])?;
        Some(x.iter().zip(y).step_by(1 + x.len() / MOST_DRAWS).map(|(&x, &y)| self.shown([x, y])).collect())
    }

    /// The grid's cells, shaded by their misfit.
    fn error_surface(&self, surface: &ErrorSurface, style: &Style) -> Plot {
        let least = self.least_misfits(surface);
        let mut sorted: Vec<f64> = least.iter().flatten().copied().filter(|rms| rms.is_finite()).collect();
        sorted.sort_by(f64::total_cmp);
        let mut plot = self.frame("error-surface", "Error surface");
        for (share, shade) in SHADES {
            let Some(&level) = sorted.get((share * (sorted.len() as f64 - 1.0)) as usize) else { continue };
            let label = format!("rms up to {}", style.temperature.difference().rough(level, 2));
            plot.add(label, FIT, Mark::Areas(self.cells_up_to(level, surface, &least), shade));
        }
        plot.add("best fit", READINGS, Mark::Points(vec![self.best()]));
        plot.say("The rms residual at each point of the grid. A long valley means that one parameter can make up for the other.");
        if surface.axes.len() > 2 {
            plot.say("The other free parameters take their best values on the grid.");
        }
        plot
    }

    /// For each column and row of the pair's grid, the least misfit over any other free parameters.
    fn least_misfits(&self, surface: &ErrorSurface) -> Vec<Vec<f64>> {
        let [columns, rows] = self.places.map(|place| surface.axes[place].len());
        let strides =
            self.places.map(|place| surface.axes[place + 1..].iter().map(Vec::len).product::<usize>());
        let mut least = vec![vec![f64::INFINITY; rows]; columns];
        for (index, rms) in surface.rms.iter().enumerate() {
            let cell = &mut least[index / strides[0] % columns][index / strides[1] % rows];
            *cell = cell.min(rms.unwrap_or(f64::INFINITY));
        }
        least
    }

    /// Rectangles that cover the cells whose misfit is at most `level`.
    fn cells_up_to(&self, level: f64, surface: &ErrorSurface, least: &[Vec<f64>]) -> Vec<Vec<Point>> {
        let [xs, ys] = self.places.map(|place| &surface.axes[place]);
        let edge_before =
            |axis: &[f64], cell: usize| 0.5 * (axis[cell.saturating_sub(1)] + axis[cell.min(axis.len() - 1)]);
        let corner = |(column, row)| self.shown([edge_before(xs, column), edge_before(ys, row)]);
        let mut rectangles = Vec::new();
        for (column, misfits) in least.iter().enumerate() {
            let mut bottom = 0;
            for run in misfits.chunk_by(|a, b| (*a <= level) == (*b <= level)) {
                let top = bottom + run.len();
                if run[0] <= level {
                    let corners = [(column, bottom), (column + 1, bottom), (column + 1, top), (column, top)];
                    rectangles.push(corners.map(corner).to_vec());
                }
                bottom = top;
            }
        }
        rectangles
    }
}
